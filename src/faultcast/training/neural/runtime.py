"""Train small Keras models quickly. Only workers import this: TensorFlow is slow to load.

Tracing a graph takes longer than a whole fit of these models, so each shape is traced once, with
the loop over batches inside the graph, and is then reused with new weights.
"""

import math
import os
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from faultcast.code.cache_folder import keep_keras_out_of_home

keep_keras_out_of_home()
os.environ["KERAS_BACKEND"] = "tensorflow"
os.environ.setdefault("TF_CPP_MIN_LOG_LEVEL", "3")
os.environ.setdefault("TF_ENABLE_ONEDNN_OPTS", "0")

import keras  # noqa: E402
import tensorflow as tf  # noqa: E402

tf.get_logger().setLevel("ERROR")
with suppress(RuntimeError):  # Too late where the caller has used TensorFlow already.
    tf.config.threading.set_intra_op_parallelism_threads(1)
    tf.config.threading.set_inter_op_parallelism_threads(1)

Weights = list[np.ndarray]
_ONNX_OPSET = 17
_in_use = threading.RLock()


@dataclass(frozen=True)
class Design:
    """Everything that shapes the traced graph. `build` makes the model from a design and a seed.

    steps: the length of the sequence that a recurrent network reads its inputs as.
    bins: the number of quantile bins that each input is encoded in, or 0 for none.
    anneal: lower the learning rate linearly to zero over the training.
    members: how many networks of this design the model averages. Each is trained on its own.
    """

    build: Callable[["Design", int], Any]
    width: int
    units: int
    layers: int = 1
    activation: str = "tanh"
    steps: int = 1
    loss: str = "binary_crossentropy"
    optimiser: str = "adam"
    learning_rate: float | None = None
    weight_decay: float | None = None
    bins: int = 0
    anneal: bool = False
    members: int = 1


class _Traced:
    def __init__(self, design: Design) -> None:
        model = self.model = design.build(design, 0) if design.members == 1 else _averaged(design)
        rate = {} if design.learning_rate is None else {"learning_rate": design.learning_rate}
        optimiser = self.optimiser = keras.optimizers.get(
            {
                "class_name": design.optimiser,
                "config": {"weight_decay": design.weight_decay, **rate},
            }
        )
        optimiser.build(model.trainable_variables)
        self.fresh_state = [variable.numpy() for variable in optimiser.variables]
        loss = keras.losses.get(design.loss)
        first_rate = float(optimiser.learning_rate)

        def step(index: Any, inputs: Any, targets: Any, batches: Any) -> list[Any]:
            rows = batches[index]
            if design.anneal:
                done = tf.cast(index / tf.shape(batches)[0], tf.float32)
                optimiser.learning_rate.assign(first_rate * (1 - done))
            with tf.GradientTape() as tape:
                errors = loss(tf.gather(targets, rows), model(tf.gather(inputs, rows)))
                error = tf.reduce_mean(errors) + sum(model.losses)
            optimiser.apply(tape.gradient(error, model.trainable_variables))
            return [index + 1]

        def train(inputs: Any, targets: Any, batches: Any) -> Any:
            return tf.while_loop(
                lambda index: index < tf.shape(batches)[0],
                lambda index: step(index, inputs, targets, batches),
                [0],
                parallel_iterations=1,
            )

        features = tf.TensorSpec([None, design.width], tf.float32, name="features")
        targets = tf.TensorSpec([None, model.output_shape[-1]], tf.float32)
        batches = tf.TensorSpec([None, None], tf.int32)
        self.train = tf.function(
            train, input_signature=[features, targets, batches], autograph=False
        )
        self.predict = tf.function(lambda x: model(x), input_signature=[features], autograph=False)


def _averaged(design: Design) -> Any:
    """Build a model whose weights are those of each member in turn."""
    features = keras.Input((design.width,))
    outputs = [design.build(design, seed)(features) for seed in range(design.members)]
    return keras.Model(features, keras.layers.Average()(outputs))


_traced = lru_cache(maxsize=16)(_Traced)


@contextmanager
def _holding(design: Design, weights: Weights) -> Iterator[_Traced]:
    with _in_use:
        traced = _traced(design)
        traced.model.set_weights(weights)
        yield traced


def first_weights(design: Design, seed: int) -> Weights:
    return [weights.copy() for weights in _initial_weights(design, seed)]


@lru_cache(maxsize=32)
def _initial_weights(design: Design, seed: int) -> Weights:
    with _in_use:
        return design.build(design, seed).get_weights()


def shuffled_batches(rows: int, size: int, epochs: int, fewest: int, seed: int) -> np.ndarray:
    """Return the row numbers for each step. A small table gets extra epochs, for `fewest` steps."""
    size = min(size, rows)
    steps = max(epochs * math.ceil(rows / size), fewest)
    generator = np.random.default_rng(seed)
    passes = [generator.permutation(rows) for _ in range(math.ceil(steps * size / rows))]
    return np.concatenate(passes)[: steps * size].reshape(steps, size).astype(np.int32)


def fit(
    design: Design, weights: Weights, inputs: np.ndarray, targets: np.ndarray, batches: np.ndarray
) -> Weights:
    with _holding(design, weights) as traced:
        traced.optimiser.set_weights(traced.fresh_state)
        traced.train(inputs.astype(np.float32), targets.astype(np.float32), batches)
        return traced.model.get_weights()


def predict(design: Design, weights: Weights, inputs: np.ndarray) -> np.ndarray:
    with _holding(design, weights) as traced:
        return traced.predict(inputs.astype(np.float32)).numpy()


def to_onnx(design: Design, weights: Weights) -> Any:
    """Convert as tf2onnx's `from_function` does, but without its rewriting of transposes.

    That rewriting is not deterministic, so equal weights would give different files.
    """
    from tf2onnx import optimizer, tf_loader, tfonnx

    with _holding(design, weights) as traced:
        function = traced.predict.get_concrete_function()
        inputs, outputs = [function.inputs[0].name], [function.outputs[0].name]
        frozen = tf_loader.from_function(function, inputs, outputs)
        with tf.Graph().as_default() as imported:
            tf.import_graph_def(frozen, name="")
        graph = tfonnx.process_tf_graph(
            imported, opset=_ONNX_OPSET, input_names=inputs, output_names=outputs
        )
        steps = {
            "fold": optimizer.ConstFoldOptimizer,
            "merge": optimizer.MergeDuplicatedNodesOptimizer,
            "shorten": optimizer.IdentityOptimizer,
        }
        return optimizer.optimize_graph(graph, catch_errors=False, optimizers=steps).make_model("")
