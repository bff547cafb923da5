"""The meta-learner: how much each learner, and size, should count in a stack.

It starts from a logistic regression on out-of-fold predictions. Those weights are noisy and suit
only the training data, so they are shrunk three times: toward a prior blend, toward size alone, and
toward the weights that do best on held-out tables.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from faultcast.evaluation.measures import ranking, roc_auc
from faultcast.training.ensemble.calibration import fit_logistic
from faultcast.training.settings import StackSettings

SIZE = "size"
# Shrinkage may cost this much out-of-fold ROC-AUC, divided by the rows of the rarer class.
_TOLERANCE = 0.5
# The most shrinkage toward size. It halves once the rarer class has this many rows.
_MAX_SIZE_SHARE, _ROWS_TO_HALVE_IT = 0.6, 300
_LEAN_FOR_OTHER_PROJECTS = 0.8
# In ROC-AUC. A stack further behind size on held-out projects has learned a contradiction.
_MAX_LAG_ON_OTHER_PROJECTS = 0.1
# With a handful of releases, no shrinkage can look best by luck, so there is always some.
_LEANS_FOR_LATER_RELEASES = np.linspace(0.2, 1, 9)
_STEPS = np.linspace(0, 1, 11)

Inputs = dict[str, np.ndarray]
"""Each learner's log-odds, and the logarithm of size under `SIZE`."""


@dataclass(frozen=True, eq=False)
class OutOfFold:
    """The training rows of one split, as predicted by learners that did not see them.

    inner: predictions from the other inner folds.
    across: predictions from other tables, or NaN. It is `None` if no table can be held out.
    across_projects: whether those tables are other projects, and not earlier releases.
    """

    label: np.ndarray
    table: np.ndarray
    inner: Inputs
    across: Inputs | None
    across_projects: bool = False

    def mean_over_held_out_tables(
        self, measure: Callable[[np.ndarray, np.ndarray], float], score: np.ndarray
    ) -> float:
        """Average `measure(label, score)` over the tables in which `score` is known."""
        tables = (self.table == table for table in np.unique(self.table[~np.isnan(score)]))
        return float(np.nanmean([measure(self.label[rows], score[rows]) for rows in tables]))

    def lead_over_size(self, score: np.ndarray) -> float:
        """Return the mean ROC-AUC of `score` on held-out tables, minus that of size."""
        size = np.where(np.isnan(score), np.nan, self.inner[SIZE])
        ours, theirs = (self.mean_over_held_out_tables(roc_auc, s) for s in (score, size))
        return ours - theirs


def fit_meta_learner(
    names: list[str], rows: OutOfFold, settings: StackSettings
) -> tuple[dict[str, float], float | None]:
    """Return non-negative weights, and their shrinkage toward those fitted on held-out tables."""
    raw = np.column_stack([rows.inner[name] for name in names])
    mean, spread = raw.mean(axis=0), np.maximum(raw.std(axis=0), 1e-6)
    within = (raw - mean) / spread
    is_size = np.array(names) == SIZE

    shares = _fitted_shares(within, rows.label, None, is_size, settings)
    prior = np.array([settings.prior.get(name, 0.0) for name in names])
    if prior.any() and shares[~is_size].any():
        path = [_toward(shares, prior / prior.sum(), settings.prior_share * s) for s in _STEPS]
        best_member = max(roc_auc(rows.label, column) for column in within.T)
        shares = _last_within_tolerance(path, within, rows.label, best_member)
    is_for_later_releases = rows.across is not None and not rows.across_projects
    if is_size.any() and (settings.target == "other-project" or not is_for_later_releases):
        shares = _toward_size(shares, within, is_size, rows, settings)

    lean = None
    if rows.across is not None:
        transfer_inputs = (np.column_stack([rows.across[name] for name in names]) - mean) / spread
        held_out = ~np.isnan(transfer_inputs).any(axis=1)
        table = np.unique(rows.table[held_out], return_inverse=True)[1]
        transfer_weights = _fitted_shares(
            transfer_inputs[held_out], rows.label[held_out], table, is_size, settings
        )
        if not transfer_weights.any():
            transfer_weights = is_size if is_size.any() else shares
        lean = _lean(shares, transfer_weights, within, transfer_inputs, rows, settings)
        shares = _toward(shares, transfer_weights, lean)
    shares[~is_size & (shares < min(settings.least_share, shares.max()))] = 0
    return {n: float(w) for n, w in zip(names, shares / spread, strict=True) if w > 0}, lean


def _fitted_shares(
    inputs: np.ndarray,
    label: np.ndarray,
    table: np.ndarray | None,
    is_size: np.ndarray,
    settings: StackSettings,
) -> np.ndarray:
    """Fit logistic weights that sum to 1, dropping the weakest learner while its share is small."""
    kept = np.ones(inputs.shape[1], dtype=bool)
    while True:
        weights = np.zeros(len(kept))
        weights[kept] = fit_logistic(inputs[:, kept], label, settings.ridge, strata=table)[0]
        shares = weights / (weights.sum() or 1)
        slight = ~is_size & (shares > 0) & (shares < min(settings.least_share, shares.max()))
        if not slight.any():
            return shares
        kept &= is_size | (shares > shares[slight].min())


def _toward_size(
    shares: np.ndarray,
    within: np.ndarray,
    is_size: np.ndarray,
    rows: OutOfFold,
    settings: StackSettings,
) -> np.ndarray:
    """Size keeps its meaning when the code changes, so take as much of it as comes cheaply."""
    if settings.size_share is not None:
        return _toward(shares, is_size, settings.size_share)
    if not rows.across_projects and settings.target == "other-project":
        return _toward(shares, is_size, _MAX_SIZE_SHARE)
    most = _MAX_SIZE_SHARE * _ROWS_TO_HALVE_IT / (_ROWS_TO_HALVE_IT + _rarer_class(rows.label))
    path = [_toward(shares, is_size, most * step) for step in _STEPS]
    return _last_within_tolerance(path, within, rows.label, np.inf)


def _last_within_tolerance(
    path: list[np.ndarray], inputs: np.ndarray, label: np.ndarray, enough: float
) -> np.ndarray:
    """Return the last shares whose ROC-AUC is near `enough`, or near the best on the path."""
    aucs = np.array([roc_auc(label, inputs @ shares) for shares in path])
    floor = min(enough, aucs.max()) - _TOLERANCE / _rarer_class(label)
    return path[np.flatnonzero(aucs >= floor)[-1]]


def _lean(
    shares: np.ndarray,
    transfer_weights: np.ndarray,
    within: np.ndarray,
    transfer_inputs: np.ndarray,
    rows: OutOfFold,
    settings: StackSettings,
) -> float:
    """Choose how far to move from `shares` toward `transfer_weights`."""

    def objective(lean: float) -> float:
        mixed = _toward(shares, transfer_weights, lean)
        held_out = rows.mean_over_held_out_tables(_skill, transfer_inputs @ mixed)
        return _skill(rows.label, within @ mixed) + held_out

    if not rows.across_projects:
        return round(float(max(_LEANS_FOR_LATER_RELEASES, key=objective)), 2)
    lags = rows.lead_over_size(transfer_inputs @ shares) < -_MAX_LAG_ON_OTHER_PROJECTS
    return _LEAN_FOR_OTHER_PROJECTS if lags or settings.target == "other-project" else 0.0


def _toward(shares: np.ndarray, target: np.ndarray, step: float) -> np.ndarray:
    return (1 - step) * shares + step * target


def _rarer_class(label: np.ndarray) -> int:
    return int(np.bincount(label, minlength=2).min())


def _skill(label: np.ndarray, score: np.ndarray) -> float:
    """Return ROC-AUC plus average precision."""
    measures = ranking(score, label, np.ones((len(label), 1)))
    return float(measures["roc_auc"][0] + measures["average_precision"][0])
