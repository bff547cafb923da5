"""What follows from Jelinski and Moranda's two parameters, fitted or given."""

from dataclasses import dataclass

import numpy as np
from scipy.special import digamma

from faultcast.errors import InputError
from faultcast.messages import tr
from faultcast.reliability.growth.argument_checks import (
    check_at_least,
    check_positive,
    check_share,
)
from faultcast.reliability.growth.history import History

_SIGMAS = 3


@dataclass(frozen=True)
class Hyperexponential:
    """A time to failure that is a mixture of two exponential times, a fast and a slow one.

    Attributes
    ----------
    fast_share : float
        The probability of the fast one.
    fast_rate, slow_rate : float
        The rate of each.

    Examples
    --------
    >>> from faultcast.reliability.growth import Hyperexponential
    >>> mixture = Hyperexponential.matching(0.0075, 0.0026, 206.26)
    >>> round(mixture.fast_share, 4), round(mixture.reliability(100), 4)
    (0.6151, 0.5106)
    """

    fast_share: float
    fast_rate: float
    slow_rate: float

    @classmethod
    def matching(cls, first_rate: float, last_rate: float, mean_time: float) -> "Hyperexponential":
        """Return the mixture with this mean, whose failure rate falls from one rate to another."""
        check_positive("first_rate", first_rate)
        check_positive("last_rate", last_rate)
        if not 1 / first_rate < mean_time < 1 / last_rate:
            cause = tr(
                "No hyperexponential model has these rates and a mean time of {mean:.4g}. The mean "
                "must be above {low:.4g} and below {high:.4g}.",
                mean=mean_time,
                low=1 / first_rate,
                high=1 / last_rate,
            )
            raise InputError(cause, kind="conflict")
        fast_rate = (first_rate - last_rate) / (1 - mean_time * last_rate)
        return cls((first_rate - last_rate) / (fast_rate - last_rate), fast_rate, last_rate)

    def reliability(self, time: float) -> float:
        """Return the probability of no failure within `time`."""
        fast, slow = np.exp(-time * np.array([self.fast_rate, self.slow_rate]))
        return float(self.fast_share * fast + (1 - self.fast_share) * slow)


@dataclass(frozen=True)
class JelinskiMoranda:
    """Jelinski and Moranda's model of a history, at parameters that you give.

    `fit(history, "jelinski-moranda")` finds the parameters, and has these results in its `details`.

    Parameters
    ----------
    history : History
        The time of each failure.
    faults : float
        The total of faults, including those found.
    rate : float
        The rate at which one fault shows.

    Examples
    --------
    >>> from faultcast.reliability.growth import History, JelinskiMoranda
    >>> model = JelinskiMoranda(History.from_gaps([10, 15, 50, 200, 800]), 5, 0.00098)
    >>> round(model.correlation, 3), round(model.margin), round(model.time_to_clear(0.999))
    (-0.389, 2154, 8691)
    """

    history: History
    faults: float
    rate: float

    def __post_init__(self) -> None:
        if not self.history.exact:
            cause = tr("Jelinski and Moranda's model needs the time of each failure.")
            raise InputError(cause, kind="conflict", place=self.history.origin)
        check_at_least("faults", self.faults, self.history.failures)
        check_positive("rate", self.rate)

    @property
    def variances(self) -> tuple[float, float]:
        """The variances of `faults` and of `rate`, from the observed information."""
        of_faults, of_rate = np.diag(self._covariance()).tolist()
        return of_faults, of_rate

    @property
    def correlation(self) -> float:
        """The correlation between the estimates of `faults` and of `rate`."""
        return float(self._covariance()[0, 1] / np.sqrt(np.prod(self.variances)))

    @property
    def margin(self) -> float:
        """The further test time for three standard errors of faults, each taking the last gap."""
        return float(self._spare_faults * (self.history.times - self.history.starts)[-1])

    def time_to_clear(self, confidence: float, found: float = 0) -> float:
        """Return the time within which all the faults but the `found` show, with this chance."""
        check_share("confidence", confidence)
        if (left := self.faults - found) <= 0:
            return 0.0
        return float(-np.log(-np.expm1(np.log(confidence) / left)) / self.rate)

    def mean_time_to_clear(self, found: float = 0) -> float:
        """Return the mean time until all the faults but the `found` have shown."""
        return float((digamma(max(self.faults - found, 0) + 1) + np.euler_gamma) / self.rate)

    def hyperexponential(self, mean_time: float | None = None) -> Hyperexponential:
        """Smooth the steps of the failure rate, allowing for three standard errors of faults.

        The mixture's mean is `mean_time`, or else the history's mean time between failures.
        """
        if mean_time is None:
            mean_time = self.history.span / self.history.failures
        last_rate = self._spare_faults * self.rate
        return Hyperexponential.matching(self.faults * self.rate + last_rate, last_rate, mean_time)

    @property
    def _spare_faults(self) -> float:
        return _SIGMAS * self.variances[0] ** 0.5

    def _covariance(self) -> np.ndarray:
        found, span = self.history.failures, self.history.span
        of_faults = ((self.faults - np.arange(found)) ** -2.0).sum()
        of_rate = found / self.rate**2
        if (determinant := of_faults * of_rate - span**2) <= 0:
            cause = tr("These parameters have no variances: the likelihood has no peak near them.")
            raise InputError(cause, kind="insufficient_data", place=self.history.origin)
        return np.array([[of_rate, -span], [-span, of_faults]]) / determinant
