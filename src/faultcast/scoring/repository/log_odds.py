"""Run a stack on all the units of a snapshot, taking their metrics a column at a time.

This gives what `Stack.log_odds` gives for `relative_logarithms`, in a tenth of the memory.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from faultcast.code.history.process_metrics import Columns
from faultcast.model.features import MAX_DEVIATIONS, OF_REPOSITORIES
from faultcast.model.onnx_session import Graph, Graphs
from faultcast.model.repository_manifest import Input, StoredStack
from faultcast.model.stack import CELLS_PER_BLOCK

MIN_ROWS_FOR_COLUMNS = 20_000
_ROWS_TO_COMPARE = 256
_TOLERANCE = 1e-5


class UnknownMetricError(Exception):
    """The stack needs a metric that is not among those given."""


def log_odds(
    stack: StoredStack,
    graphs: Graphs,
    metrics: Columns,
    sequences: Callable[[], np.ndarray],
    shown: np.ndarray | None = None,
) -> np.ndarray:
    """If only some rows are `shown`, the others may differ in the last digit of a float32."""
    inputs, steps, weighted = {one.metric: one for one in stack.inputs}, {}, {}
    for name, column in metrics:
        if name in inputs:
            values = _relative_logarithm(column, inputs[name])
            if name in stack.metric_weights:
                weighted[name] = stack.metric_weights[name] * values
            steps[name] = _on_the_grid(values, inputs[name])
    if unknown := [name for name in inputs if name not in steps]:
        raise UnknownMetricError(unknown[0])
    count = len(steps[stack.inputs[0].metric])
    logit = sum((weighted[name] for name in stack.metric_weights), np.full(count, stack.intercept))
    block = max(CELLS_PER_BLOCK // len(inputs), 1)
    for learner in stack.learners:
        graph, probability = graphs[learner.name], None
        columns = [steps[name] for name in learner.metrics or inputs]
        features = sequences().__getitem__ if learner.reads_sequence else partial(_rows, columns)
        if shown is not None and count >= MIN_ROWS_FOR_COLUMNS and not learner.reads_sequence:
            probability = _by_columns(graph, graphs.contents[learner.name], columns, shown)
        if probability is None:
            blocks = (slice(start, start + block) for start in range(0, count, block))
            probability = np.concatenate([[], *(graph.probability(features(b)) for b in blocks)])
        logit += learner.weight * OF_REPOSITORIES.log_odds(probability)
    return logit


def _relative_logarithm(column: np.ndarray, one: Input) -> np.ndarray:
    values = np.add(column.astype(np.float32), one.floor, dtype=float)
    np.log(values, out=values)
    if one.is_relative and len(values):
        values -= values.mean()
    return values


def _on_the_grid(values: np.ndarray, one: Input) -> np.ndarray:
    """Standardise `values` in place, and count the steps of the grid."""
    values -= one.mean
    values /= one.spread / OF_REPOSITORIES.grid
    most = MAX_DEVIATIONS * OF_REPOSITORIES.grid
    return np.rint(values.clip(-most, most, out=values), out=values).astype(np.int16)


def _rows(columns: list[np.ndarray], rows: slice | np.ndarray) -> np.ndarray:
    features = np.array([column[rows] for column in columns]).T.astype(np.float32, order="C")
    features /= OF_REPOSITORIES.grid
    return features


def _by_columns(
    graph: Graph, content: bytes, columns: list[np.ndarray], shown: np.ndarray
) -> np.ndarray | None:
    """Take the quick way with trees, if onnxruntime agrees on the shown rows and on a sample."""
    from faultcast.model.tree_columns import tree_probability  # It imports protobuf.

    probability = tree_probability(content, columns, OF_REPOSITORIES.grid)
    if probability is None:
        return None
    sample = np.linspace(0, len(probability) - 1, _ROWS_TO_COMPARE).astype(int)
    rows = np.concatenate([shown, sample])
    exact = graph.probability(_rows(columns, rows))
    if np.abs(exact - probability[rows]).max() > _TOLERANCE:
        return None
    probability[rows] = exact
    return probability
