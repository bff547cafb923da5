"""Stack: weigh the learners and size on held-out predictions, then calibrate the blend."""

from dataclasses import dataclass, replace

import numpy as np

from faultcast.errors import InputError, listed
from faultcast.scoring.features import log_odds, logistic, signed_log
from faultcast.scoring.manifest import Counts
from faultcast.scoring.measures import roc_auc
from faultcast.scoring.scorecard import SIZE_ALONE
from faultcast.training.calibration import best_threshold, fit_counts, fit_logistic, platt
from faultcast.training.dataset import Dataset
from faultcast.training.fitting import Fitted
from faultcast.training.learners import Recipe
from faultcast.training.learners.catalogue import NEURAL_STACK
from faultcast.training.learning import Learned
from faultcast.training.parts import Part
from faultcast.training.settings import StackSettings

SIZE = "size"
_LEANS = np.linspace(0, 1, 11)

Inputs = dict[str, np.ndarray]
"""Each learner's log-odds, and the logarithm of size under `SIZE`."""


@dataclass(frozen=True)
class Blend:
    """Calibrated log-odds as a weighted sum of inputs: a stack, or one learner on its own.

    shares: each input's part of the whole weight, once all are on one scale.
    lean: how far the weights moved toward those that carry across tables; `None` with one table.
    """

    intercept: float
    weights: dict[str, float]
    shares: dict[str, float]
    threshold: float
    counts: Counts | None = None
    lean: float | None = None

    def odds(self, inputs: Inputs) -> np.ndarray:
        start = np.full(len(inputs[SIZE]), self.intercept)
        return sum((weight * inputs[name] for name, weight in self.weights.items()), start)


Blends = dict[str, dict[str, Blend]]
"""By part, then by model: each learner, `stack_neural`, `stack_full` and size alone."""


def saved_name(settings: StackSettings) -> str:
    return f"stack_{settings.save}"


def check_stack(recipes: list[Recipe], settings: StackSettings) -> None:
    allowed = NEURAL_STACK if settings.save == "neural" else [recipe.name for recipe in recipes]
    if not any(recipe.stacks and recipe.name in allowed for recipe in recipes):
        wanted = f"one of {listed(NEURAL_STACK)}" if settings.save == "neural" else "a learner"
        raise InputError(f"stack.save: the {settings.save} stack is empty. Enable {wanted}.")


def stack(dataset: Dataset, parts: list[Part], learned: Learned, settings: StackSettings) -> Blends:
    return {p.name: _stack_part(dataset, p, learned.fitted[p.name], settings) for p in parts}


def inputs_of(
    dataset: Dataset, part: Part, rows: np.ndarray, probabilities: dict[str, np.ndarray]
) -> Inputs:
    size = dataset.filled(part.train)[rows, dataset.keys.index(dataset.size)]
    return {SIZE: signed_log(size)} | {name: log_odds(p) for name, p in probabilities.items()}


def _stack_part(
    dataset: Dataset, part: Part, fitted: dict[str, Fitted], settings: StackSettings
) -> dict[str, Blend]:
    inner = inputs_of(dataset, part, part.train, {n: own.inner for n, own in fitted.items()})
    across = inputs_of(dataset, part, part.train, {n: own.transfer for n, own in fitted.items()})
    label, table = dataset.label[part.train], dataset.table[part.train]

    def blend(weights: dict[str, float]) -> Blend:
        return _calibrated(weights, inner, label, settings)

    blends = {name: blend({name: 1.0}) for name in fitted}
    members = [name for name, own in fitted.items() if own.stacks]
    size = [] if dataset.size_is_stand_in else [SIZE]
    stacks = {"neural": [name for name in members if name in NEURAL_STACK], "full": size + members}
    for kind, names in stacks.items():
        if names:
            weights, lean = _weigh(
                names, inner, across if part.transfer else None, label, table, settings
            )
            stacked = blend(weights)
            counts = _counts(dataset, part, stacked.odds(inner))
            blends[f"stack_{kind}"] = replace(stacked, counts=counts, lean=lean)
    return blends | {SIZE_ALONE: blend({SIZE: 1.0})}


def _weigh(
    names: list[str],
    inner: Inputs,
    across: Inputs | None,
    label: np.ndarray,
    table: np.ndarray,
    settings: StackSettings,
) -> tuple[dict[str, float], float | None]:
    """The meta-learner. No weight is negative: a learner that does harm is left out."""
    raw = np.column_stack([inner[name] for name in names])
    mean, spread = raw.mean(axis=0), np.maximum(raw.std(axis=0), 1e-6)
    within = (raw - mean) / spread
    is_size = np.array(names) == SIZE
    weights, lean = _sparse_weights(within, label, None, is_size, settings), None
    if across is not None:
        away = (np.column_stack([across[name] for name in names]) - mean) / spread
        held = ~np.isnan(away).any(axis=1)
        strata = np.unique(table[held], return_inverse=True)[1]
        carried = _sparse_weights(away[held], label[held], strata, is_size, settings)

        def merit(lean: float) -> float:
            mixed = (1 - lean) * weights + lean * carried
            scores = away[held] @ mixed
            tables = [roc_auc(scores[strata == s], label[held][strata == s]) for s in set(strata)]
            return roc_auc(within @ mixed, label) + float(np.nanmean(tables))

        lean = round(float(max(_LEANS, key=merit)), 2)
        weights = (1 - lean) * weights + lean * carried
        weights[~is_size & (weights < settings.least_share * weights.sum())] = 0
    elif is_size.any():
        anchor = fit_logistic(within[:, is_size], label, settings.ridge)[0]
        weights = (1 - settings.size_share) * weights + settings.size_share * anchor * is_size
    return {n: float(w) for n, w in zip(names, weights / spread, strict=True) if w > 0}, lean


def _sparse_weights(
    inputs: np.ndarray,
    label: np.ndarray,
    strata: np.ndarray | None,
    is_size: np.ndarray,
    settings: StackSettings,
) -> np.ndarray:
    """Drop the least learner and refit while it adds too little to be worth its place."""
    kept = np.ones(inputs.shape[1], dtype=bool)
    while True:
        weights = np.zeros(len(kept))
        weights[kept] = fit_logistic(inputs[:, kept], label, settings.ridge, strata=strata)[0]
        slight = ~is_size & (weights > 0) & (weights < settings.least_share * weights.sum())
        if not slight.any():
            return weights
        kept &= is_size | (weights > weights[slight].min())


def _calibrated(
    weights: dict[str, float], inner: Inputs, label: np.ndarray, settings: StackSettings
) -> Blend:
    score = Blend(0.0, weights, {}, 0.5).odds(inner)
    intercept, slope = platt(score, label)
    reach = {name: weight * max(float(inner[name].std()), 1e-6) for name, weight in weights.items()}
    return Blend(
        intercept=intercept,
        weights={name: slope * weight for name, weight in weights.items() if slope > 0},
        shares={name: own / sum(reach.values()) for name, own in reach.items() if slope > 0},
        threshold=best_threshold(logistic(intercept + slope * score), label, settings.threshold),
    )


def _counts(dataset: Dataset, part: Part, odds: np.ndarray) -> Counts | None:
    counted = np.array([table.are_counts for table in dataset.tables])[dataset.table[part.train]]
    faults = dataset.faults[part.train][counted]
    return fit_counts(odds[counted], faults) if (faults > 0).any() else None
