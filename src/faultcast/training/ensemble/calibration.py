"""Small convex fits on out-of-fold predictions: weights, calibration, threshold and counts."""

import numpy as np
from scipy.optimize import minimize

from faultcast.evaluation.measures import by_rank, from_confusion
from faultcast.model.features import logistic
from faultcast.model.manifest import Counts

# Just above zero: a useless model then stays near the base rate, and still ranks.
_MIN_SLOPE = 0.01
_TIGHT = {"ftol": 1e-13, "gtol": 1e-7, "maxiter": 1000}


def fit_logistic(
    inputs: np.ndarray,
    target: np.ndarray,
    ridge: np.ndarray | float = 0.0,
    minimum: float = 0.0,
    strata: np.ndarray | None = None,
    row_weight: np.ndarray | None = None,
) -> tuple[np.ndarray, np.ndarray]:
    """Fit a logistic regression, and return its weights and an intercept for each stratum.

    No weight is below `minimum`. scikit-learn cannot bound weights.
    """
    strata = np.zeros(len(target), dtype=int) if strata is None else strata
    width, levels = inputs.shape[1], strata.max() + 1
    share = _mean_of_one(row_weight, len(target))

    def loss(parameters: np.ndarray) -> tuple[float, np.ndarray]:
        weights = parameters[:width]
        logit = inputs @ weights + parameters[width:][strata]
        error = share * (logistic(logit) - target)
        losses = share * (np.logaddexp(0, logit) - target * logit)
        value = losses.sum() + (ridge * weights**2).sum() / 2
        gradient = np.append(error @ inputs + ridge * weights, np.bincount(strata, error, levels))
        return value / len(target), gradient / len(target)

    start = np.append(np.full(width, minimum), np.zeros(levels))
    bounds = [(minimum, None)] * width + [(None, None)] * levels
    found = minimize(loss, start, jac=True, method="L-BFGS-B", bounds=bounds, options=_TIGHT).x
    return found[:width], found[width:]


def platt(
    score: np.ndarray, label: np.ndarray, weight: np.ndarray | None = None
) -> tuple[float, float]:
    """Return the intercept and slope that turn a score into log-odds, by Platt scaling."""
    clean, defective = np.bincount(label, _mean_of_one(weight, len(label)), minlength=2)
    target = np.where(label == 1, (defective + 1) / (defective + 2), 1 / (clean + 2))
    mean, spread = score.mean(), score.std()
    if spread < 1e-9:
        rate = np.average(target, weights=weight)
        return float(np.log(rate / (1 - rate))), 0.0
    scaled = (score - mean) / spread
    (slope,), (intercept,) = fit_logistic(
        scaled[:, None], target, minimum=_MIN_SLOPE, row_weight=weight
    )
    return float(intercept - slope * mean / spread), float(slope / spread)


def best_threshold(
    probability: np.ndarray, label: np.ndarray, measure: str, weight: np.ndarray | None = None
) -> float:
    """Return the threshold that maximises `measure`, midway between two probabilities."""
    levels = np.unique(probability)[::-1]
    if len(levels) == 1:
        return 0.5
    share = _mean_of_one(weight, len(label))
    tp, fp = (s.cumsum() for s in by_rank(probability, share, label, 1 - label))
    scores = from_confusion(tp, fp, tp[-1] - tp, fp[-1] - fp)[measure]
    peak = int(np.nanargmax(scores[:-1]))
    return float(levels[peak : peak + 2].mean())


def fit_counts(logit: np.ndarray, faults: np.ndarray) -> Counts:
    """Fit a Poisson regression to the faults beyond the first in defective modules."""
    defective = faults > 0
    extra = faults[defective] - 1
    mean = float(logit[defective].mean())
    centred = logit[defective] - mean

    def level(slope: float) -> float:
        return float(np.log(max(extra.sum(), 0.5) / np.exp(slope * centred).sum()))

    def loss(parameters: np.ndarray) -> float:
        # The ridge holds the slope near zero while there are only a few counts.
        return float(-extra @ (level(parameters[0]) + parameters[0] * centred) + parameters[0] ** 2)

    slope = float(minimize(loss, [0.0], bounds=[(0, 3)]).x[0])
    intercept = level(slope) - slope * mean
    return Counts(intercept=intercept, slope=slope, highest_log_odds=float(logit.max()))


def _mean_of_one(weight: np.ndarray | None, rows: int) -> np.ndarray:
    return np.ones(rows) if weight is None else weight / weight.mean()
