"""Point estimates and ranges for the software as it stands, all from one set of draws."""

from dataclasses import astuple, dataclass

import numpy as np

from faultcast.messages import tr
from faultcast.reliability.faults import Range
from faultcast.reliability.growth.forecast.backtest import naive_forecast
from faultcast.reliability.growth.forecast.combination import NETWORK_NAME, CombinedDraws
from faultcast.reliability.growth.forecast.model_averaging import STEADY
from faultcast.reliability.growth.forecast.posterior import PosteriorDraws, range_of
from faultcast.reliability.growth.history import MIN_FAILURES, History
from faultcast.reliability.growth.trend import Trend

# A count of faults over this many times the failures seen means only that the data set no limit.
_NO_LIMIT = 100


@dataclass(frozen=True)
class Forecast:
    """The new failures within the horizon.

    Attributes
    ----------
    naive : float
        The baseline: as many failures as in the last stretch of the same length.
    network : str or None
        The network that was combined with the curves, if any.
    """

    horizon: float
    failures: Range
    naive: float
    network: str | None


@dataclass(frozen=True)
class Answers:
    """Estimates with their 90% ranges.

    Attributes
    ----------
    faults_left : Range or None
        The faults not yet found. If it is `None`, `withheld` says why. Its high end may be
        infinite.
    reliability : Range
        The probability of no failure within `mission`.
    wait : Range
        The test time until `next_failures` more have come.
    """

    faults_left: Range | None
    withheld: str | None
    intensity: Range
    mission: float
    reliability: Range
    next_failures: int
    wait: Range


def forecast_of(
    history: History, draws: PosteriorDraws, horizon: float, best: PosteriorDraws | None = None
) -> Forecast:
    """`best` is the one future of a fitted model. Where it is given, it sets each estimate."""
    network = NETWORK_NAME if isinstance(draws, CombinedDraws) else None
    failures = _around(draws.forecast(horizon), best.expected(horizon) if best else None)
    if best:  # The range was widened to hold the estimate, but failures come whole.
        failures = Range(
            failures.value, float(np.floor(failures.low)), float(np.ceil(failures.high))
        )
    return Forecast(horizon, failures, naive_forecast(history, horizon), network)


def answers_of(
    draws: PosteriorDraws,
    known_faults: float,
    withheld: str | None,
    forecast: Range,
    mission: float,
    next_failures: int,
    best: PosteriorDraws | None = None,
) -> Answers:
    """`known_faults` is the larger of the failures seen and the faults that a prior predicts."""
    return Answers(
        *count_left(draws, known_faults, withheld, forecast, best),
        _around(range_of(draws.intensity()), best.intensity() if best else None),
        mission,
        _around(range_of(draws.reliability(mission)), best.reliability(mission) if best else None),
        next_failures,
        draws.wait_for(next_failures),
    )


def why_no_count(history: History, trend: Trend) -> str | None:
    if history.failures < MIN_FAILURES:
        return tr("there are too few failures")
    return None if trend.growth else tr("there is no reliability growth")


def count_left(
    draws: PosteriorDraws,
    known_faults: float,
    withheld: str | None,
    forecast: Range,
    best: PosteriorDraws | None = None,
) -> tuple[Range | None, str | None]:
    """Return the faults left, or else the reason why they are not given."""
    if withheld:
        return None, withheld
    left, limit = (
        _around(faults_left(draws), best.left() if best else None),
        _NO_LIMIT * known_faults,
    )
    if left.value > limit:
        return None, tr("the failures thin out too slowly to point to any total")
    # Each failure that is forecast needs a fault that is left.
    value, low, high = np.maximum(astuple(left), astuple(forecast)).tolist()
    return Range(
        value if best else float(round(value)), low, high if high <= limit else np.inf
    ), None


def faults_left(draws: PosteriorDraws) -> Range:
    """Return the range over all draws, and the estimate over those in which growth goes on.

    The data cannot say how many faults a steady rate stands for, unless a prior does.
    """
    means = draws.left()
    rare = np.broadcast_to(draws.rare_faults, means.shape)
    whole = draws.counts(means, rare)
    growing = np.array([s.curve is not STEADY for s in draws.strands for _ in s.log_levels])
    if draws.has_total or not growing.any():
        return whole
    median = draws.quantile(means[growing], 0.5, rare[growing])
    return Range(float(np.clip(median, whole.low, whole.high)), whole.low, whole.high)


def _around(found: Range, estimate: np.ndarray | None) -> Range:
    """Put a fit's own estimate in place of the median, and widen the range to hold it."""
    if estimate is None:
        return found
    value = float(estimate[0, 0])
    return Range(value, min(found.low, value), max(found.high, value))
