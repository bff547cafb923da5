"""Stacking: weight the learners and size on out-of-fold predictions, and calibrate the blend."""

from dataclasses import dataclass, field, replace

import numpy as np

from faultcast.errors import InputError, listed
from faultcast.evaluation.scorecard import SIZE_ALONE
from faultcast.messages import tr
from faultcast.model.features import logistic
from faultcast.model.manifest import Counts, PreviousWeights
from faultcast.training.data.dataset import Dataset
from faultcast.training.data.splits import FINAL, OuterSplit
from faultcast.training.ensemble.activity_prior import ACTIVITY, activity_weights, toward_activity
from faultcast.training.ensemble.calibration import best_threshold, fit_counts, platt
from faultcast.training.ensemble.meta_learner import SIZE, Inputs, OutOfFold, fit_meta_learner
from faultcast.training.ensemble.previous_weights import fit_previous_weights
from faultcast.training.learners.cross_fit import FitResult
from faultcast.training.learners.learn import FitResults
from faultcast.training.learners.registry import LEARNERS, NEURAL_STACK
from faultcast.training.learners.spec import LearnerSpec
from faultcast.training.settings import StackSettings


@dataclass(frozen=True)
class Blend:
    """Calibrated log-odds as a weighted sum of inputs: a stack, or one learner on its own.

    shares: each input's share of the total weight, with all inputs standardised.
    learned: the part of each weight that was fitted. The rest of it is prior.
    lean: the shrinkage toward weights fitted on held-out tables; `None` with one table.
    target: whether a stack was fitted for the same projects or for others.
    previous: the weights for `--previous`, if the training data has consecutive releases.
    lead_on_other_projects: the mean ROC-AUC on held-out projects, minus that of size.
    """

    intercept: float
    weights: dict[str, float]
    shares: dict[str, float]
    threshold: float
    counts: Counts | None = None
    lean: float | None = None
    target: str | None = None
    previous: PreviousWeights | None = None
    lead_on_other_projects: float | None = None
    learned: dict[str, float] = field(default_factory=dict)

    def logit(self, inputs: Inputs) -> np.ndarray:
        start = np.full(len(inputs[SIZE]), self.intercept)
        return sum((weight * inputs[name] for name, weight in self.weights.items()), start)


Blends = dict[str, dict[str, Blend]]
"""By split, then by model: each learner, `stack_neural`, `stack_full` and size alone."""


def saved_name(settings: StackSettings) -> str:
    return f"stack_{settings.save}"


def check_stack(specs: list[LearnerSpec], settings: StackSettings) -> None:
    allowed = NEURAL_STACK if settings.save == "neural" else [spec.name for spec in specs]
    of_metrics = [spec for spec in specs if spec.options.metrics != "changes"]
    if not any(spec.stacks and spec.name in allowed for spec in of_metrics):
        wanted = listed(
            NEURAL_STACK
            if settings.save == "neural"
            else [n for n in LEARNERS if LEARNERS[n].export]
        )
        raise InputError(
            tr(
                "the {stack} stack is empty. Enable one of {names}.",
                stack=settings.save,
                names=wanted,
            ),
            kind="missing",
            place="stack.save",
        )


def stack(
    dataset: Dataset, splits: list[OuterSplit], learned: FitResults, settings: StackSettings
) -> Blends:
    """Fit every split's stacks for one target, so that the saved stack is the evaluated one."""
    if settings.target == "auto":
        headline = next((split.protocol for split in splits if split.protocol != FINAL), None)
        target = "other-project" if headline == "leave-one-project-out" else "same-project"
        settings = settings.model_copy(update={"target": target})
    return {
        split.name: _stack_split(dataset, split, learned.fitted[split.name], settings)
        for split in splits
    }


def inputs_of(
    dataset: Dataset, split: OuterSplit, rows: np.ndarray, probabilities: dict[str, np.ndarray]
) -> Inputs:
    values, scaling = dataset.filled(split.train), dataset.scaling
    inputs = {SIZE: scaling.logarithm(values[rows, dataset.keys.index(dataset.size)])}
    if weights := activity_weights(dataset, split.train):
        logs = scaling.logarithm(values[rows][:, dataset.columns(list(weights))])
        inputs[ACTIVITY] = logs @ list(weights.values())
    return inputs | {name: scaling.log_odds(p) for name, p in probabilities.items()}


def _stack_split(
    dataset: Dataset, split: OuterSplit, fitted: dict[str, FitResult], settings: StackSettings
) -> dict[str, Blend]:
    inner = inputs_of(dataset, split, split.train, {n: fit.inner for n, fit in fitted.items()})
    across = inputs_of(dataset, split, split.train, {n: fit.transfer for n, fit in fitted.items()})
    label, table = dataset.label[split.train], dataset.table[split.train]
    projects = {dataset.tables[index].project for index in np.unique(table)}
    across_projects = bool(split.transfer) and len(projects) > 1
    # Several projects with no releases have no next one, and mined history has its own prior.
    are_releases = len(projects) == 1 or all(dataset.tables[at].release for at in np.unique(table))
    has_next = are_releases and settings.target == "same-project" and ACTIVITY not in inner
    across_or_none = across if split.transfer else None
    weight = dataset.weights(split.train)
    rows = OutOfFold(label, table, inner, across_or_none, across_projects, has_next, weight)

    blends = {name: _calibrated({name: 1.0}, rows, settings) for name in fitted}
    members = [name for name, fit in fitted.items() if fit.stacks]
    size = [SIZE] if settings.anchor and not dataset.size_is_stand_in else []
    stacks = {"neural": [name for name in members if name in NEURAL_STACK], "full": size + members}
    for kind, names in stacks.items():
        if not names:
            continue
        weights, shrinkage = fit_meta_learner(names, rows, settings)
        if not settings.anchor and len(names) == 1:  # A learner by itself, however weak.
            weights = {names[0]: 1.0}
        if kind == "full" and ACTIVITY in inner and settings.anchor:
            weights = toward_activity(weights, dataset, rows, settings.activity_share)
        blend = _calibrated(weights, rows, settings)
        logit = blend.logit(inner)
        counts = _counts(dataset, split, logit)
        blend = replace(blend, counts=counts, target=settings.target, **vars(shrinkage))
        if split.protocol == FINAL:
            lead = rows.lead_over_size(blend.logit(across)) if across_projects else np.nan
            blend = replace(
                blend,
                previous=fit_previous_weights(dataset, split.train, logit),
                lead_on_other_projects=None if np.isnan(lead) else round(lead, 4),
            )
        blends[f"stack_{kind}"] = blend
    return blends | {SIZE_ALONE: _calibrated({SIZE: 1.0}, rows, settings)}


def _calibrated(weights: dict[str, float], rows: OutOfFold, settings: StackSettings) -> Blend:
    inner, label = rows.inner, rows.label
    score = Blend(0.0, weights, {}, 0.5).logit(inner)
    intercept, slope = platt(score, label, rows.weight)
    scaled = {name: weight * _spread(inner[name]) for name, weight in weights.items()}
    return Blend(
        intercept=intercept,
        weights={name: slope * weight for name, weight in weights.items() if slope > 0},
        shares={name: scaled[name] / sum(scaled.values()) for name in scaled if slope > 0},
        threshold=best_threshold(
            logistic(intercept + slope * score), label, settings.threshold, rows.weight
        ),
    )


def _spread(values: np.ndarray) -> float:
    return max(float(values.std()), 1e-6)


def _counts(dataset: Dataset, split: OuterSplit, logit: np.ndarray) -> Counts | None:
    counted = np.array([table.are_counts for table in dataset.tables])[dataset.table[split.train]]
    faults = dataset.faults[split.train][counted]
    return fit_counts(logit[counted], faults) if (faults > 0).any() else None
