"""Bayesian model averaging over the curves with finite faults, by importance sampling.

Each curve is weighted by its one-step-ahead predictive likelihood. Unlike a choice among maximum
likelihood fits, this has an answer where a likelihood has no maximum, and it includes the
uncertainty of each model's parameters.
"""

from dataclasses import replace
from functools import partial

import numpy as np

from faultcast.reliability.growth.forecast.drift import Drift
from faultcast.reliability.growth.forecast.posterior import ModelDraws, PosteriorDraws
from faultcast.reliability.growth.forecast.prior import Prior
from faultcast.reliability.growth.forecast.sampling import (
    WeightedDraws,
    failures_per_count,
    resampled,
    sampled,
)
from faultcast.reliability.growth.history import History
from faultcast.reliability.growth.models import nhpp
from faultcast.reliability.growth.models.parameters import from_zero
from faultcast.reliability.growth.models.registry import models
from faultcast.reliability.growth.trend import BINS, dispersion

# A rate that drifts and barely falls. Real histories follow it more often than any other curve.
STEADY = replace(nhpp.GOEL_OKUMOTO, name="steady", coordinates=(from_zero(median=0.1, spread=1),))
# The prior weight of each curve, chosen on other histories, where heavy tails forecast best.
# The truncated logistic has none, because it is the inflection curve under other parameters.
_WEIGHTS = {
    "steady": 10.0,
    **dict.fromkeys(("pareto", "log-logistic", "log-normal"), 2.0),
    **dict.fromkeys(("complexity-index", "delayed-s-shaped", "truncated-normal"), 0.25),
    **dict.fromkeys(("truncated-extreme-value-max", "truncated-extreme-value-min"), 0.25),
    "truncated-logistic": 0.0,
}
CURVES = tuple(
    model
    for model in (*models().values(), STEADY)
    if isinstance(model, nhpp.Curve) and not model.unlimited and _WEIGHTS.get(model.name, 1)
)
_LOG_TINY = -600


@np.errstate(all="ignore")
def futures_of(history: History, prior: Prior | None = None, seed: int = 0) -> PosteriorDraws:
    """Return posterior draws from the averaged curves."""
    share_found = 0.0
    if prior and prior.window is None:
        totals = prior.totals_in(history, futures_of(history, seed=seed))
        share_found = float(np.median(prior.seen_in(history) / np.maximum(totals, 1e-9)))
    generator, binned = np.random.default_rng(seed), history.coarsened(BINS)
    spread = dispersion(history)
    per_count = failures_per_count(history, spread)
    edges = binned.times / binned.span
    drift = Drift(binned.counts / per_count, np.diff(edges, prepend=0))

    def weighted(curve: nhpp.Curve, values: list[np.ndarray]) -> WeightedDraws:
        reached = curve.log_share(edges, *values)
        at_end = reached[:, -1]
        within = np.column_stack([reached[:, 0], nhpp.log_between(reached[:, :-1], reached[:, 1:])])
        log_weights, levels = drift.evaluate(
            np.exp(np.fmax(within - at_end[:, None], _LOG_TINY)), generator
        )
        log_levels = np.log(levels * per_count) - at_end
        log_weights += np.log(_WEIGHTS.get(curve.name, 1))
        if prior:
            to_come = _log_share_ahead(curve, values, 1 + prior.ahead_of(history) / history.span)
            totals = prior.seen_in(history) + np.exp(log_levels + to_come)
            log_weights += prior.log_density(totals, share_found)
        usable = np.isfinite(log_weights) & np.isfinite(at_end)
        return WeightedDraws(values, np.where(usable, log_weights, -np.inf), log_levels)

    drawn = [sampled(curve, partial(weighted, curve), generator) for curve in CURVES]
    has_total = prior is not None and prior.window is None
    return PosteriorDraws(_strands(drawn, generator), history.span, spread, has_total)


def _log_share_ahead(curve: nhpp.Curve, values: list[np.ndarray], ends: np.ndarray) -> np.ndarray:
    """Return the log share of a curve's faults between two times. The second may be infinite."""
    before = curve.log_share(ends[:1], *values)[:, 0]
    if np.isinf(ends[1]):
        return nhpp.log1mexp(-before)
    share = nhpp.log_between(before, curve.log_share(ends[1:], *values)[:, 0])
    return np.where(np.isnan(share), -np.inf, share)


def _strands(drawn: list[WeightedDraws], generator: np.random.Generator) -> tuple[ModelDraws, ...]:
    sources, memories, rows = resampled(np.array([own.log_weights for own in drawn]), generator)
    strands = []
    for model in np.unique(sources):
        draws, chosen = drawn[model], sources == model
        values = [value[rows[chosen]] for value in draws.values]
        log_levels = draws.log_levels[memories[chosen], rows[chosen], None]
        strands.append(ModelDraws(CURVES[model], values, log_levels))
    return tuple(strands)
