"""The meta-learner: how much each learner, and size, should count in a stack.

It starts from a logistic regression on out-of-fold predictions. Those weights are noisy and suit
only the training data, so they are shrunk: toward a prior blend, toward the weights that do best on
held-out tables, and toward size alone. docs/training.md says what each step earns.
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
# With one release, size gets up to this share first. It halves at so many rows of the rarer class.
_MAX_SIZE_SHARE, _ROWS_TO_HALVE_IT = 0.6, 300
# Folds within a release flatter the learners, so for the next one size gets this share on top.
_SIZE_SHARE_FOR_THE_NEXT_RELEASE = 0.35
# In out-of-fold ROC-AUC. Where that share would cost more, size says little in this data.
_MAX_COST_OF_SIZE = 0.05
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
    has_next_release: whether the stack is expected to score a later release of these projects.
    weight: each row's `sample_weight`, which comes only with a single table.
    """

    label: np.ndarray
    table: np.ndarray
    inner: Inputs
    across: Inputs | None
    across_projects: bool = False
    has_next_release: bool = False
    weight: np.ndarray | None = None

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


@dataclass(frozen=True)
class Shrinkage:
    """learned: the part of each weight that was fitted. The rest of it is prior.

    lean: the step toward the weights fitted on held-out tables, if there are any.
    """

    learned: dict[str, float]
    lean: float | None


def fit_meta_learner(
    names: list[str], rows: OutOfFold, settings: StackSettings
) -> tuple[dict[str, float], Shrinkage]:
    """Return non-negative weights, and where they came from."""
    raw = np.column_stack([rows.inner[name] for name in names])
    mean, spread = raw.mean(axis=0), np.maximum(raw.std(axis=0), 1e-6)
    within = (raw - mean) / spread
    is_size = np.array(names) == SIZE

    shares = learned = _fitted_shares(within, rows.label, None, is_size, settings, rows.weight)
    prior = np.array([settings.prior.get(name, 0.0) for name in names]) * settings.prior_share
    if prior.any() and shares[~is_size].any():
        # Always one step at least, so that the members which read the vote keep a say.
        steps, target = settings.prior_share * _STEPS[1:], prior / prior.sum()
        best_member = max(roc_auc(rows.label, column, rows.weight) for column in within.T)
        step = _last_step(shares, target, steps, within, rows, enough=best_member)
        shares, learned = _toward(shares, target, step), (1 - step) * learned
    if is_size.any():
        step = _size_share(shares, within, is_size, rows, settings)
        shares, learned = _toward(shares, is_size, step), (1 - step) * learned

    lean = None
    if rows.across is not None:
        transfer_inputs = (np.column_stack([rows.across[name] for name in names]) - mean) / spread
        held_out = ~np.isnan(transfer_inputs).any(axis=1)
        table = np.unique(rows.table[held_out], return_inverse=True)[1]
        fitted = _fitted_shares(
            transfer_inputs[held_out], rows.label[held_out], table, is_size, settings
        )
        target = fitted if fitted.any() else is_size if is_size.any() else shares
        lean = _lean(shares, target, within, transfer_inputs, rows, settings)
        shares, learned = _toward(shares, target, lean), _toward(learned, fitted, lean)
    if is_size.any() and rows.has_next_release and settings.size_share is None:
        steps = _SIZE_SHARE_FOR_THE_NEXT_RELEASE * _STEPS
        step = _last_step(shares, is_size, steps, within, rows, _MAX_COST_OF_SIZE)
        shares, learned = _toward(shares, is_size, step), (1 - step) * learned
    is_slight = ~is_size & (prior == 0) & (shares < min(settings.least_share, shares.max()))
    shares = np.where(is_slight, 0, shares)
    weights = {n: float(w) for n, w in zip(names, shares / spread, strict=True) if w > 0}
    parts = {name: float(learned[at] / shares[at]) for at, name in enumerate(names) if shares[at]}
    return weights, Shrinkage(parts, lean)


def _fitted_shares(
    inputs: np.ndarray,
    label: np.ndarray,
    table: np.ndarray | None,
    is_size: np.ndarray,
    settings: StackSettings,
    row_weight: np.ndarray | None = None,
) -> np.ndarray:
    """Fit logistic weights that sum to 1, dropping the weakest learner while its share is small."""
    kept = np.ones(inputs.shape[1], dtype=bool)
    while True:
        weights = np.zeros(len(kept))
        weights[kept] = fit_logistic(
            inputs[:, kept], label, settings.ridge, strata=table, row_weight=row_weight
        )[0]
        shares = weights / (weights.sum() or 1)
        slight = ~is_size & (shares > 0) & (shares < min(settings.least_share, shares.max()))
        if not slight.any():
            return shares
        kept &= is_size | (shares > shares[slight].min())


def _size_share(
    shares: np.ndarray,
    within: np.ndarray,
    is_size: np.ndarray,
    rows: OutOfFold,
    settings: StackSettings,
) -> float:
    """Size keeps its meaning when the code changes, so take as much of it as comes cheaply."""
    is_for_others = settings.target == "other-project"
    if settings.size_share is not None:
        return settings.size_share
    if rows.across_projects or (rows.across is not None and not is_for_others):
        return 0.0
    if is_for_others:
        return _MAX_SIZE_SHARE
    most = _MAX_SIZE_SHARE * _ROWS_TO_HALVE_IT / (_ROWS_TO_HALVE_IT + _rarer_class(rows.label))
    return _last_step(shares, is_size, most * _STEPS, within, rows)


def _last_step(
    shares: np.ndarray,
    target: np.ndarray,
    steps: np.ndarray,
    inputs: np.ndarray,
    rows: OutOfFold,
    tolerance: float | None = None,
    enough: float = np.inf,
) -> float:
    """Return the last step toward `target` whose ROC-AUC is near `enough`, or near the best's."""
    blends = (inputs @ _toward(shares, target, step) for step in steps)
    aucs = np.array([roc_auc(rows.label, blend, rows.weight) for blend in blends])
    floor = min(enough, aucs.max()) - (tolerance or _TOLERANCE / _rarer_class(rows.label))
    return float(steps[np.flatnonzero(aucs >= floor)[-1]])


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
