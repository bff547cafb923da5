"""Posterior draws of the future failure process, and the estimates taken from them."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betainc, gammaincc

from faultcast.reliability.faults import Range
from faultcast.reliability.growth.models.nhpp import Curve, log1mexp, log_between

LEVELS = (0.5, 0.05, 0.95)
"""The quantile levels of a `Range`: its value, its low end and its high end."""

FURTHEST_SPANS = 100
"""No forecast reaches further ahead than this many times the history's span."""

HUGE = 1e15
"""No count or rate is larger. It also stands for the faults left where a model has no total."""

_LOG_HUGE = np.log(HUGE)
_NOW = np.ones(1)


@dataclass(frozen=True)
class ModelDraws:
    """The draws that follow one curve, one in each row. exp(`log_levels`) is the curve's `a`."""

    curve: Curve
    values: list[np.ndarray]
    log_levels: np.ndarray


@dataclass(frozen=True)
class PosteriorDraws:
    """Equally likely draws of the future failure process.

    In every method, `after` is test time from now. Results have a row for each draw and a column
    for each time.

    Attributes
    ----------
    strands : tuple of ModelDraws
        The draws, grouped by their curve.
    has_total : bool
        Whether a prior on the total number of faults was used.
    rare_faults : numpy.ndarray or float
        For each draw, the faults that are too rare for testing to find in any foreseeable time.
    """

    strands: tuple[ModelDraws, ...]
    span: float
    dispersion: float
    has_total: bool = False
    rare_faults: np.ndarray | float = 0.0

    @property
    def size(self) -> int:
        return sum(len(strand.log_levels) for strand in self.strands)

    @property
    def weights(self) -> dict[str, float]:
        sizes = {strand.curve.name: len(strand.log_levels) for strand in self.strands}
        return {name: size / sum(sizes.values()) for name, size in sizes.items()}

    def expected(self, after: ArrayLike) -> np.ndarray:
        """Return the failures expected from now until then."""

        def log_rise(curve: Curve, u: np.ndarray, values: list[np.ndarray]) -> np.ndarray:
            return log_between(curve.log_share(_NOW, *values), curve.log_share(u, *values))

        return self._along(after, log_rise)

    def left(self, after: ArrayLike = 0.0) -> np.ndarray:
        """Return the expected faults that testing has still to find then, without rare ones."""

        def log_rest(curve: Curve, u: np.ndarray, values: list[np.ndarray]) -> np.ndarray:
            return np.where(curve.unlimited, np.inf, log1mexp(-curve.log_share(u, *values)))

        return self._along(after, log_rest)

    def intensity(self, after: ArrayLike = 0.0) -> np.ndarray:
        return self._along(after, lambda curve, u, values: curve.log_slope(u, *values)) / self.span

    def reliability(self, mission: float, after: ArrayLike = 0.0) -> np.ndarray:
        """Return the probability of no failure in a mission that starts then."""
        return np.exp(np.minimum(self.expected(after) - self.expected(np.add(after, mission)), 0))

    def at_most(self, count: np.ndarray | float, means: np.ndarray) -> np.ndarray:
        """Return P(N <= `count`), where N is Poisson or, with bursts, negative binomial."""
        whole = np.floor(np.maximum(count, 0))
        if self.dispersion < 1.001:
            chances = gammaincc(whole + 1, means)
        else:
            shapes = np.maximum(means, 1e-300) / (self.dispersion - 1)
            chances = betainc(shapes, whole + 1, 1 / self.dispersion)
        return chances * np.greater_equal(count, 0)

    def counts(self, means: np.ndarray, plus: np.ndarray | float = 0.0) -> Range:
        """Return the median and the 90% range of a count that has these means."""
        return Range(*(self.quantile(means, level, plus) for level in LEVELS))

    def forecast(self, after: float) -> Range:
        """Return the median of the failures expected by then, and the 90% range of their count."""
        means = self.expected(after)
        counts, median = self.counts(means), np.median(means).round(1)
        return Range(float(np.clip(median, counts.low, counts.high)), counts.low, counts.high)

    def wait_for(self, count: int) -> Range:
        """Return the test time until `count` more failures, or infinity if they may not come."""

        def chance(after: np.ndarray) -> np.ndarray:
            return 1 - self.at_most(count - 1, self.expected(after)).mean(0)

        return Range(*self.times_to(chance, LEVELS))

    def times_to(
        self, chance: Callable[[np.ndarray], np.ndarray], levels: tuple[float, ...]
    ) -> list[float]:
        """Return, for each level, the test time from which `chance` stays at or above it."""
        grid = self.span * np.append(0, np.geomspace(1e-6, FURTHEST_SPANS, 17))
        chances, found = chance(grid), []
        for level in levels:
            short = np.flatnonzero(chances < level)
            if not len(short) or short[-1] == len(grid) - 1:
                found.append(np.inf if len(short) else 0.0)
                continue
            low, high = grid[short[-1] : short[-1] + 2]
            for _ in range(10):
                middle = (low + high) / 2
                if chance(np.array([middle]))[0] < level:
                    low = middle
                else:
                    high = middle
            found.append(float(high))
        return found

    def quantile(self, means: np.ndarray, level: float, plus: np.ndarray | float = 0.0) -> float:
        """Return a quantile of a count that has these means, with `plus` added to each draw."""
        low, high = -1, 1
        while self.at_most(high - plus, means).mean() < level:
            low, high = high, 4 * high
        while high - low > 1 + high // 2000:
            middle = (low + high) // 2
            if self.at_most(middle - plus, means).mean() < level:
                low = middle
            else:
                high = middle
        return float(high)

    @np.errstate(all="ignore")
    def _along(self, after: ArrayLike, log_value: Callable[..., np.ndarray]) -> np.ndarray:
        u = 1 + np.atleast_1d(after) / self.span
        logs = np.vstack([s.log_levels + log_value(s.curve, u, s.values) for s in self.strands])
        # A curve that has run its course can round to just past its ceiling, and give NaN.
        return np.exp(np.minimum(np.where(np.isnan(logs), -np.inf, logs), _LOG_HUGE))


def range_of(values: np.ndarray) -> Range:
    return Range(*np.quantile(values, LEVELS).tolist())
