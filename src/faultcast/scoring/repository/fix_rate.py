"""A repository's own rate of fixes, which sets the level of its probabilities."""

from collections.abc import Mapping

import numpy as np

from faultcast.code.history.process_metrics import ChangeColumns, Pairs
from faultcast.model.repository_manifest import Rate

PRIOR = 0.5
"""The fixes and changes a year that are assumed beside those that were seen."""


def rate_features(touches: Pairs, changes: ChangeColumns, prior: float = PRIOR) -> dict[str, float]:
    """Describe the past of the code that exists now, in logarithms of yearly rates."""
    span = max(float(changes.age.max()), 30.0)
    fixes = touches.where(changes.is_fix)

    def years(half_life: int) -> float:
        """The length of history that the faded weights add up to."""
        return half_life / np.log(2) * (1 - 0.5 ** (span / half_life)) / 365

    is_seen = touches.units_of_each_change(len(changes.age)) > 0
    features = {
        f"{name}_count_{days}d": changes.faded(days)[is_counted].sum() / years(days)
        for name, is_counted in (("fix", is_seen & changes.is_fix), ("change", is_seen))
        for days in (90, 365)
    }
    fixed_units = 0.5 ** (fixes.least(changes.age, np.inf) / 365)
    features |= {"fix_units_365d": fixed_units.sum() / years(365), "age": min(span, 1460) / 365}
    return {name: float(np.log(value + prior)) for name, value in features.items()}


def predicted_count(rate: Rate, features: Mapping[str, float]) -> float:
    linear = rate.intercept + sum(weight * features[name] for name, weight in rate.weights.items())
    return float(np.exp(linear))


def levelling_offset(logit: np.ndarray, total: float) -> float:
    """Return what to add to `logit` so that the probabilities sum to `total`."""
    low, high = -40.0, 40.0
    odds_against, probabilities = (
        np.exp(-np.maximum(logit, -600), dtype=float),
        np.empty(len(logit)),
    )
    for _ in range(50):
        middle = (low + high) / 2
        factor = np.exp(middle)
        np.divide(factor, np.add(odds_against, factor, out=probabilities), out=probabilities)
        low, high = (middle, high) if probabilities.sum() < total else (low, middle)
    return low
