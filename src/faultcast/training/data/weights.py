"""An estimator's `sample_weight`."""

from typing import Any

import numpy as np
from sklearn.utils import check_consistent_length, column_or_1d
from sklearn.utils.validation import _check_sample_weight

from faultcast.errors import InputError
from faultcast.messages import tr

_MAX_MEAN_COPIES = 10


def weighted_rows(
    X: np.ndarray, y: np.ndarray, groups: Any, sample_weight: Any
) -> tuple[np.ndarray, np.ndarray, Any, np.ndarray | None]:
    """Check the weights, and drop the rows that have none."""
    if sample_weight is None:
        return X, y, groups, None
    weight = _check_sample_weight(sample_weight, X, dtype=float, ensure_non_negative=True)
    if not weight.any():
        raise InputError(tr("every weight is zero."), place="sample_weight")
    check_consistent_length(X, groups)
    kept = weight > 0
    return X[kept], y[kept], None if groups is None else column_or_1d(groups)[kept], weight[kept]


def resampled_by_weight(y: np.ndarray, weight: np.ndarray, seed: int) -> np.ndarray:
    """Return rows that repeat in proportion to their weights, for a learner that takes none.

    Small whole weights are counts of copies. Otherwise systematic sampling keeps each count within
    one of its expectation, and loses no class.
    """
    if (weight == weight.round()).all() and weight.mean() <= _MAX_MEAN_COPIES:
        return np.repeat(np.arange(len(y)), weight.astype(int))
    rows = []
    for members in (np.flatnonzero(y == value) for value in np.unique(y)):
        reached = weight[members].cumsum()
        count = max(round(len(y) * reached[-1] / weight.sum()), 1)
        marks = (np.arange(count) + np.random.default_rng(seed).random()) * reached[-1] / count
        rows.append(members[np.searchsorted(reached, marks)])
    return np.sort(np.concatenate(rows))
