"""Tell a change in a rate from noise, and say how far a count may fall from its forecast."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.special import nbdtrik, stdtrit

Direction = Literal["rose", "fell", "unclear", "too few"]

CLEAR = ("rose", "fell")
MIN_EVENTS = 10
MIN_PERIODS = 4
_FALSE_ALARMS = 0.05
# The variance of the true rate over the forecast. benchmarks/trend.py checks the range it gives.
_FORECAST_VARIANCE = 0.5


@dataclass(frozen=True)
class Comparison:
    """Counts `before` and `after` a date, each also as a rate for a month.

    ratio_interval: for the later rate over the earlier one. It is `None` if there are too few,
    and has no upper end if there were none before.
    """

    before: int
    after: int
    rate_before: float
    rate_after: float
    ratio_interval: tuple[float, float | None] | None
    direction: Direction


def compare(counts: np.ndarray, months: np.ndarray, split: int, tests: int = 1) -> Comparison:
    """Compare the periods from `split` on with those before it. `months` has each one's length.

    Fixes come in bursts, so this is a quasi-Poisson test: the periods' scatter within each half
    is the noise. With several `tests`, Bonferroni's correction widens the interval.
    """
    totals = np.array([counts[:split].sum(), counts[split:].sum()])
    lengths = np.array([months[:split].sum(), months[split:].sum()])
    rates = totals / np.where(lengths > 0, lengths, 1)
    counted = (int(totals[0]), int(totals[1]), float(rates[0]), float(rates[1]))
    if totals.sum() < MIN_EVENTS or len(counts) < MIN_PERIODS:
        return Comparison(*counted, None, "too few")
    fitted = months * np.repeat(rates, [split, len(counts) - split])
    # A half with no event has no scatter, and says nothing about that of the other.
    scatter = (counts - fitted)[fitted > 0] ** 2 / fitted[fitted > 0]
    dispersion = max(scatter.sum() / (len(scatter) - np.count_nonzero(totals)), 1)
    quantile = stdtrit(len(counts) - 2, 1 - _FALSE_ALARMS / tests / 2)
    # The score interval's ends are the roots r of (after - r * before) ** 2 = spread * r.
    before, after = totals.tolist()
    spread = quantile**2 * dispersion * (before + after)
    larger = (2 * before * after + spread + np.sqrt(spread * (spread + 4 * before * after))) / 2
    scale = lengths[0] / lengths[1]
    low = float(after**2 / larger * scale)
    high = float(larger / before**2 * scale) if before else None
    direction: Direction = "rose" if low > 1 else "unclear" if high is None or high >= 1 else "fell"
    return Comparison(*counted, (low, high), direction)


def likely_range(expected: float) -> tuple[int, int]:
    """Return the range that holds nine counts in ten, under a negative binomial distribution."""
    shape = 1 / _FORECAST_VARIANCE
    low, high = np.ceil(nbdtrik([0.05, 0.95], shape, shape / (shape + max(expected, 1e-9))))
    return int(low), int(high)
