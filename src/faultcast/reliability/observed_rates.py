"""Take a failure rate from a failure history, or from a growth curve."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from faultcast.errors import InputError, unknown_name
from faultcast.messages import N_, notice, tr
from faultcast.reliability.growth import GrowthOptions
from faultcast.reliability.growth.forecast.model_averaging import futures_of
from faultcast.reliability.growth.forecast.posterior import ModelDraws, PosteriorDraws
from faultcast.reliability.growth.forecast.single_model import UnfittableError, model_forecast
from faultcast.reliability.growth.history import History
from faultcast.reliability.growth.models.nhpp import COMPLEXITY_INDEX
from faultcast.reliability.growth.models.registry import models
from faultcast.reliability.time_units import SECONDS, unit_label, unit_name

# A curve far into its tail gives rates whose mean times to failure would overflow.
_NEGLIGIBLE = 1e-100


@dataclass(frozen=True, eq=False)
class RateCurve:
    """A failure rate that follows testing. Times are in the system model's unit, from now.

    Attributes
    ----------
    estimate : PosteriorDraws
        The futures whose median is the estimate.
    draws : PosteriorDraws or None
        Equally likely futures, unless the curve was stated.
    scale : float
        How many units of the curve's own clock make one of the system model's.
    time_to_find : float
        The mean test time that it takes to find a fault, if the curve was stated.
    """

    estimate: PosteriorDraws
    draws: PosteriorDraws | None
    scale: float = 1.0
    time_to_find: float = 0.0

    @property
    def span(self) -> float:
        """A time over which the rate changes: that of the tests so far, unless it is too short."""
        return max(self.estimate.span / self.scale, self.time_to_find)

    def rates(self, after: ArrayLike) -> np.ndarray:
        """Return the estimate of the rate after each of these test times."""
        return np.median(self._intensities(self.estimate, after), 0)

    def drawn_rates(self, after: float) -> np.ndarray:
        return self._intensities(self.draws or self.estimate, after)[:, 0]

    def failures(self, after: float, ends: np.ndarray) -> np.ndarray:
        """Return the failures expected from `after` until each of `ends` later."""
        means = self.estimate.expected((after + np.append(0, ends)) * self.scale)
        return np.median(np.maximum(means[:, 1:] - means[:, :1], 0), 0)

    def _intensities(self, futures: PosteriorDraws, after: ArrayLike) -> np.ndarray:
        rates = futures.intensity(np.multiply(after, self.scale)) * self.scale
        return np.where(rates > _NEGLIGIBLE, rates, 0)


def present_rates(history: History, time_unit: str | None, seed: int) -> tuple[np.ndarray, str]:
    """Return equally likely values of the intensity at the history's end, and a note on them."""
    curve, note = fitted_curve(history, time_unit, seed)
    return curve.drawn_rates(0), note


def fitted_curve(
    history: History, time_unit: str | None, seed: int, model: str | None = None, place: str = ""
) -> tuple[RateCurve, str]:
    """Return the curve of one `model` or else of the averaged models, and a note on it."""
    history.check_usable()
    if model is None:
        estimate = draws = futures_of(history, seed=seed)
    else:
        estimate, draws = _of_one_model(history, model, seed, place)
    clock_unit, unit = unit_name(history.clock.unit), unit_name(time_unit or "time unit")
    if clock_unit in SECONDS and unit in SECONDS:
        curve = RateCurve(estimate, draws, SECONDS[unit] / SECONDS[clock_unit])
        template = N_(
            "{rate:.3g} failures per {unit} by now; its clock is taken to be running time."
        )
    else:
        curve = RateCurve(estimate, draws)
        template = N_(
            "{rate:.3g} failures per {unit} by now; its clock is taken to be running time, in "
            "{unit}s."
        )
    text = tr(template, rate=curve.rates(0)[0], unit=unit_label(unit))
    return curve, notice(text, place=history.origin)


def stated_curve(a: float, b: float, s: float, tested: float) -> RateCurve:
    """Return the curve a P(s + 1, b t), from the time `tested` on."""
    values = [np.array([[b * tested]]), np.array([[s]])]
    strand = ModelDraws(COMPLEXITY_INDEX, values, np.log([[a]]))
    return RateCurve(PosteriorDraws((strand,), tested, 1.0), None, time_to_find=(s + 1) / b)


def _of_one_model(
    history: History, model: str, seed: int, place: str
) -> tuple[PosteriorDraws, PosteriorDraws]:
    if model not in models():
        raise unknown_name(N_("there is no growth model {name}. {hint}"), model, models(), place)
    try:
        forecast = model_forecast(history, GrowthOptions(model=model, seed=seed))
    except UnfittableError as error:
        reason = error.reason
    else:
        if forecast.best and not forecast.no_estimate:
            return forecast.best, forecast.draws
        reason = forecast.no_estimate or tr("its best fit rules out any further failure")
    text = tr(
        "{model} has no estimate for {history}: {reason}. Name another model, or leave out "
        "`growth` for the average of all models.",
        model=model,
        history=history.origin,
        reason=reason,
    )
    raise InputError(text, kind="insufficient_data", place=place)
