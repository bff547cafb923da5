"""Keras networks as a scikit-learn estimator."""

from dataclasses import KW_ONLY, dataclass, replace
from numbers import Integral, Real
from typing import Any, ClassVar

import numpy as np
from sklearn.utils._param_validation import Interval, StrOptions

from faultcast.training.learners.base import BinaryLearner
from faultcast.training.neural.quantile_bins import fit_bins

OPTIMISERS = ("sgd", "rmsprop", "adagrad", "adadelta", "adam", "adamax", "nadam")
ACTIVATIONS = (
    "softmax",
    "softplus",
    "softsign",
    "relu",
    "tanh",
    "sigmoid",
    "hard_sigmoid",
    "linear",
)
_MAX_ENCODED_WIDTH = 2000
_SEED_STRIDE = 1000
_FIRST_LOG_SHARPNESS = 0.5
_COUNT = [Interval(Integral, 1, None, closed="left")]


@dataclass(repr=False, eq=False)
class NetworkClassifier(BinaryLearner):
    """An average of small networks. Once fitted it holds their weights, and no Keras object.

    shape: the function in `neural/architectures.py` that builds a network.
    bins: encode each feature in this many quantile bins. A wide table gets fewer.
    members: how many networks to train from different seeds, and average.
    metric_a_step: feed a recurrent network one metric at each step, instead of all in one step.
    steps: the inputs are so many steps of a sequence, one after another.
    learning_rate: `None` takes the optimiser's default.
    anneal: lower the learning rate linearly to zero over the training.
    fewest_steps: a small table gets extra epochs, so that there are at least this many updates.
    """

    _parameter_constraints: ClassVar[dict[str, Any]] = {
        "shape": [StrOptions({"mlp", "rbf", "rnn", "lstm"})],
        "units": _COUNT,
        "layers": _COUNT,
        "activation": [StrOptions(set(ACTIVATIONS))],
        "bins": [Interval(Integral, 0, None, closed="left")],
        "members": _COUNT,
        "anneal": ["boolean"],
        "metric_a_step": ["boolean"],
        "steps": _COUNT,
        "optimiser": [StrOptions(set(OPTIMISERS))],
        "learning_rate": [Interval(Real, 0, None, closed="neither"), None],
        "weight_decay": [Interval(Real, 0, None, closed="left"), None],
        "epochs": _COUNT,
        "batch_size": _COUNT,
        "fewest_steps": [Interval(Integral, 0, None, closed="left")],
    }

    shape: str = "mlp"
    _: KW_ONLY
    units: int = 20
    layers: int = 1
    activation: str = "tanh"
    bins: int = 0
    members: int = 1
    metric_a_step: bool = False
    steps: int = 1
    optimiser: str = "adam"
    learning_rate: float | None = 0.003
    weight_decay: float | None = None
    anneal: bool = False
    epochs: int = 15
    batch_size: int = 128
    fewest_steps: int = 100
    random_state: int = 0

    def _fit(self, X: np.ndarray, y: np.ndarray) -> None:
        from faultcast.training.neural import runtime

        design, is_radial = self._design(), self.shape == "rbf"
        bins = fit_bins(X, design.bins, as_quantiles=is_radial) if design.bins else None
        self.weights_ = []
        for member in range(self.members):
            seed = (self.random_state + _SEED_STRIDE * member) % 2**31
            start = runtime.first_weights(design, seed)
            # Starting at the base rate leaves all of a short training for the metrics.
            start[-1][:] = np.log(y.mean() / (1 - y.mean()))
            if bins:
                start[: len(bins)] = bins
            if is_radial:
                centres = np.random.default_rng(seed).choice(X, self.units)
                if bins:
                    first_centres, log_sharpness, _, output, _ = start[len(bins) :]
                    first_centres[:] = bins.encode(centres).sum(axis=1)
                    log_sharpness[:], output[:] = _FIRST_LOG_SHARPNESS, 0
                else:
                    start[0] = centres
            batches = runtime.shuffled_batches(
                len(X), self.batch_size, self.epochs, self.fewest_steps, seed
            )
            self.weights_.append(runtime.fit(design, start, X, y[:, None], batches))

    def _probability(self, X: np.ndarray) -> np.ndarray:
        from faultcast.training.neural import runtime

        members = [runtime.predict(self._design(), weights, X)[:, 0] for weights in self.weights_]
        return np.mean(members, axis=0, dtype=float)

    def to_onnx(self) -> Any:
        from faultcast.training.neural import runtime

        weights = [array for member in self.weights_ for array in member]
        return runtime.to_onnx(replace(self._design(), members=len(self.weights_)), weights)

    def _design(self) -> Any:
        from faultcast.training.neural import architectures, runtime

        return runtime.Design(
            getattr(architectures, self.shape),
            width=self.n_features_in_,
            units=self.units,
            layers=self.layers,
            activation=self.activation,
            steps=self.n_features_in_ if self.metric_a_step else self.steps,
            optimiser=self.optimiser,
            learning_rate=self.learning_rate,
            weight_decay=self.weight_decay,
            bins=min(self.bins, max(_MAX_ENCODED_WIDTH // self.n_features_in_, 1)),
            anneal=self.anneal,
        )
