"""Learn from consecutive releases how much a module's history adds to the stack's score."""

from itertools import pairwise

import numpy as np
from scipy.optimize import minimize

from faultcast.model.features import logistic
from faultcast.model.manifest import PreviousWeights
from faultcast.scoring.module_matching import match_modules
from faultcast.scoring.previous_release import DEFAULT_WEIGHTS, ModuleHistory
from faultcast.training.data.dataset import Dataset

# A Gaussian prior around the default weights. Releases differ more than their rows suggest, so it
# is tighter than the spread of the weights among projects.
_PRIOR_PRECISION = 150.0
_MIN_SLOPE = 0.1


def fit_previous_weights(
    dataset: Dataset, train: np.ndarray, logit: np.ndarray
) -> PreviousWeights | None:
    """Fit on the stack's out-of-fold `logit` for the `train` rows, with an intercept per release.

    Return `None` if those rows hold no two releases of a project with modules in common.
    """
    modules = np.array(dataset.modules, dtype=object)[train]
    modules[[name.isdigit() for name in modules]] = ""
    sizes, faults = dataset.values[train, dataset.keys.index(dataset.size)], dataset.faults[train]
    inputs, labels = [], []
    for old, new in _consecutive_releases(dataset, train):
        matching = match_modules(
            modules[new].tolist(), sizes[new], modules[old].tolist(), sizes[old]
        )
        label = faults[new] > 0
        if matching.matched.any() and 0 < label.mean() < 1:
            history = ModuleHistory.of(matching, sizes[new], sizes[old], faults[old])
            inputs.append(np.column_stack([logit[new], history.features]))
            labels.append(label)
    if not inputs:
        return None
    release = np.repeat(np.arange(len(labels)), [len(label) for label in labels])
    weights = _fit(np.vstack(inputs), np.hstack(labels), release)
    slope, of_faults, of_new, unchanged, change = weights
    return PreviousWeights(
        slope=slope,
        faults=of_faults,
        new=of_new,
        unchanged=unchanged,
        change=change,
        pairs=len(labels),
    )


def _consecutive_releases(
    dataset: Dataset, train: np.ndarray
) -> list[tuple[np.ndarray, np.ndarray]]:
    """Mined snapshots are left out, because their columns already hold each file's history."""
    table = dataset.table[train]
    releases = sorted(
        (record.project, record.release, index)
        for index in np.unique(table)
        if (record := dataset.tables[index]).release and not record.is_snapshot
    )
    return [
        (np.flatnonzero(table == old[2]), np.flatnonzero(table == new[2]))
        for old, new in pairwise(releases)
        if old[0] == new[0] and old[1] < new[1]
    ]


def _fit(X: np.ndarray, y: np.ndarray, release: np.ndarray) -> list[float]:
    prior = np.array([DEFAULT_WEIGHTS.slope, *DEFAULT_WEIGHTS.of_features])
    width, releases = len(prior), release.max() + 1

    def loss(parameters: np.ndarray) -> tuple[float, np.ndarray]:
        weights, intercepts = parameters[:width], parameters[width:]
        logit = X @ weights + intercepts[release]
        error, pull = logistic(logit) - y, _PRIOR_PRECISION * (weights - prior)
        value = (np.logaddexp(0, logit) - y * logit).sum() + pull @ (weights - prior) / 2
        return value, np.append(error @ X + pull, np.bincount(release, error))

    bounds = [(_MIN_SLOPE, None)] + [(None, None)] * (width - 1 + releases)
    start = np.append(prior, np.zeros(releases))
    return minimize(loss, start, jac=True, bounds=bounds).x[:width].round(4).tolist()
