"""Draws of the future for the models that have no mean curve: fix-by-fix models and networks."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import exprel, stdtrit

from faultcast.reliability.faults import Range
from faultcast.reliability.growth.forecast.posterior import (
    FURTHEST_SPANS,
    HUGE,
    LEVELS,
    PosteriorDraws,
)
from faultcast.reliability.growth.history import History
from faultcast.reliability.growth.models.hazard_rate import Hazard, Stretches

# The times from now, in spans, at which a future is tabulated.
_GRID = np.append(0, np.geomspace(1e-4, FURTHEST_SPANS, 240))
_NUDGE = 1e-4


@dataclass(frozen=True, kw_only=True)
class TabulatedDraws(PosteriorDraws):
    """Draws that are known at fixed times, and go on at their last rate after those.

    Attributes
    ----------
    means, rates : numpy.ndarray
        The failures expected by each time and the intensity then, with a row for each draw.
    unfound : numpy.ndarray or float
        A column of the faults that are not yet found. It is huge where there is no total.
    """

    means: np.ndarray
    rates: np.ndarray
    unfound: np.ndarray | float = HUGE

    @property
    def size(self) -> int:
        return len(self.means)

    def expected(self, after: ArrayLike) -> np.ndarray:
        beyond = np.maximum(np.atleast_1d(after) - _GRID[-1] * self.span, 0)
        return np.minimum(self._read(self.means, after) + beyond * self.rates[:, -1:], HUGE)

    def left(self, after: ArrayLike = 0.0) -> np.ndarray:
        return np.maximum(self.unfound - self.expected(after), 0)

    def intensity(self, after: ArrayLike = 0.0) -> np.ndarray:
        return self._read(self.rates, after)

    def _read(self, table: np.ndarray, after: ArrayLike) -> np.ndarray:
        places = np.interp(np.atleast_1d(after) / self.span, _GRID, np.arange(len(_GRID)))
        before = np.minimum(places.astype(int), len(_GRID) - 2)
        return table[:, before] + (places - before) * (table[:, before + 1] - table[:, before])


@dataclass(frozen=True, kw_only=True)
class HazardDraws(TabulatedDraws):
    """The draws of a fix-by-fix model. The time to the next failure has its exact distribution."""

    model: Hazard
    past: Stretches
    values: list[np.ndarray]
    factors: np.ndarray

    @np.errstate(all="ignore")
    def reliability(self, mission: ArrayLike, after: ArrayLike = 0.0) -> np.ndarray:
        after = np.atleast_1d(after)
        # Only now is it known how long ago the last failure was.
        since = np.where(after > 0, 0, self.past.length[-1])
        fixed = self.past.fixed[-1] + self.expected(after) / self.past.failures
        gone = replace(self.past, start=1 + after / self.span - since, length=since, fixed=fixed)
        whole = replace(gone, length=since + np.divide(mission, self.span))
        exposures = [self.model.exposure(own, *self.values) for own in (whole, gone)]
        return np.exp(-self.factors * np.fmax(exposures[0] - exposures[1], 0))

    def wait_for(self, count: int) -> Range:
        if count > 1:
            return super().wait_for(count)
        return Range(*self.times_to(lambda times: 1 - self.reliability(times).mean(0), LEVELS))


@np.errstate(all="ignore")
def hazard_draws(
    model: Hazard,
    history: History,
    values: list[np.ndarray],
    factors: np.ndarray,
    dispersion: float,
) -> HazardDraws:
    """Follow each draw's rate as its expected failures come and are fixed.

    That gives the exact mean where the rate falls by the same amount at each fix.
    """
    past = Stretches.of(history)
    total = HUGE if model.unlimited else past.failures / values[0]
    unfixed = total - past.failures * past.fixed[-1]

    def rate(after: float, failures: np.ndarray) -> np.ndarray:
        fixed = past.fixed[-1] + failures / past.failures
        then = replace(past, start=np.array(1 + after), length=np.zeros(1), fixed=fixed)
        if model.pace:
            return model.pace(then, factors, *values)
        return factors * model.rate(then, *values)

    means, rates = [np.zeros_like(factors)], [rate(0, np.zeros_like(factors))]
    for end, step in zip(_GRID[1:], np.diff(_GRID), strict=True):
        middle = end - step / 2
        pace = rate(middle, means[-1])
        fall = (pace - rate(middle, means[-1] + _NUDGE)) / _NUDGE
        # An exponential step, which cannot overshoot however long it is.
        more = np.fmax(pace * step * exprel(-fall * step), 0)
        means.append(np.minimum(means[-1] + more, unfixed))
        rates.append(rate(end, means[-1]))
    return HazardDraws(
        (),
        history.span,
        dispersion,
        means=np.hstack(means),
        rates=np.fmax(np.hstack(rates), 0) / history.span,
        unfound=total - past.failures,
        model=model,
        past=past,
        values=values,
        factors=factors,
    )


def path_draws(
    counts: np.ndarray,
    step: float,
    smoothing: int,
    factors: np.ndarray,
    horizon: float,
    span: float,
    dispersion: float,
) -> TabulatedDraws:
    """Spread a forecast of `counts`, in intervals `step` long, by each of the `factors`.

    A factor multiplies one plus the failures within `horizon`, which is the scale of the
    back-test's errors. The intensity is the mean over the next `smoothing` intervals.
    """
    times, ends = _GRID * span, step * np.arange(len(counts) + 1)
    last_rate = counts[-smoothing:].mean() / step

    def path(after: np.ndarray) -> np.ndarray:
        beyond = np.maximum(after - ends[-1], 0)
        return np.interp(after, ends, np.cumsum([0, *counts])) + last_rate * beyond

    def spread(rates: np.ndarray) -> np.ndarray:
        return np.clip(factors[:, None] * (rates + 1 / horizon) - 1 / horizon, 0, HUGE)

    lengths, ahead = np.diff(times), smoothing * step
    means = np.cumsum(spread(np.diff(path(times)) / lengths) * lengths, axis=1)
    rates = spread((path(times + ahead) - path(times)) / ahead)
    return TabulatedDraws((), span, dispersion, means=np.pad(means, ((0, 0), (1, 0))), rates=rates)


def error_factors(errors: list[float], size: int) -> np.ndarray:
    """Return equally likely factors by which a forecast is off, from its earlier log errors."""
    scale = np.sqrt(np.mean(np.square(errors)))
    return np.exp(np.minimum(scale * stdtrit(len(errors), (np.arange(size) + 0.5) / size), 30))
