"""Run a stack on all the units of a snapshot, taking their metrics a column at a time.

This gives what `Stack.log_odds` gives for `relative_logarithms`, in a tenth of the memory.
"""

from collections.abc import Callable

import numpy as np

from faultcast.code.history.process_metrics import Columns
from faultcast.model.features import MAX_DEVIATIONS, OF_REPOSITORIES
from faultcast.model.onnx_session import Graphs
from faultcast.model.repository_manifest import Input, StoredLearner, StoredStack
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
    by_learner = {one: tuple(one.metrics or inputs) for one in stack.learners}
    probabilities: dict[StoredLearner, np.ndarray] = {}
    for one, names in by_learner.items():
        if shown is not None and count >= MIN_ROWS_FOR_COLUMNS and not one.reads_sequence:
            found = _by_columns(graphs, one.name, [steps[name] for name in names], shown)
            probabilities |= {} if found is None else {one: found}
    rest = {one: np.empty(count) for one in stack.learners if one not in probabilities}
    in_order = sequences() if any(one.reads_sequence for one in rest) else np.empty(0)
    block = max(CELLS_PER_BLOCK // len(inputs), 1)
    for rows in (slice(start, start + block) for start in range(0, count, block)):
        # Learners often share their inputs.
        shared = {by_learner[one] for one in rest if not one.reads_sequence}
        features = {names: _rows([steps[name] for name in names], rows) for names in shared}
        for one, probability in rest.items():
            given = in_order[rows] if one.reads_sequence else features[by_learner[one]]
            probability[rows] = graphs[one.name].probability(given)
    for one in stack.learners:
        logit += one.weight * OF_REPOSITORIES.log_odds((probabilities | rest)[one])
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
    graphs: Graphs, name: str, columns: list[np.ndarray], shown: np.ndarray
) -> np.ndarray | None:
    """Take the quick way with trees, if onnxruntime agrees on the shown rows and on a sample."""
    from faultcast.model.tree_columns import tree_probability  # It imports protobuf.

    probability = tree_probability(graphs.contents[name], columns, OF_REPOSITORIES.grid)
    if probability is None:
        return None
    sample = np.linspace(0, len(probability) - 1, _ROWS_TO_COMPARE).astype(int)
    rows = np.concatenate([shown, sample])
    exact = graphs[name].probability(_rows(columns, rows))
    if np.abs(exact - probability[rows]).max() > _TOLERANCE:
        return None
    probability[rows] = exact
    return probability
