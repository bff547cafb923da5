"""The result that every estimator returns, and the checks on its arguments."""

from dataclasses import dataclass, field
from math import isinf
from typing import Any

from faultcast.errors import InputError
from faultcast.messages import tr
from faultcast.reliability.json_values import json_result
from faultcast.reliability.rate_arguments import LARGEST, check_range


@dataclass(frozen=True, kw_only=True)
class Estimate:
    """The result of a classical estimator. `estimate[name]` gives one of its values.

    Attributes
    ----------
    values : dict
        The values by name, with the main one first.
    assumes : str
        What must hold for the estimate to be right.
    intervals : dict
        The lower and upper ends for the values that have an interval. An upper end may be infinite.
    confidence : float or None
        The confidence level of the intervals, or `None` if they are only a rule of thumb.
    warnings : tuple of str
        Reasons to doubt this estimate.

    Examples
    --------
    >>> from faultcast.reliability import estimators
    >>> estimate = estimators.two_teams(25, 30, 15)
    >>> estimate["total_faults"], estimate.confidence
    (50.0, 0.9)
    """

    name: str
    values: dict[str, Any]
    assumes: str
    intervals: dict[str, tuple[float, float]] = field(default_factory=dict)
    confidence: float | None = None
    warnings: tuple[str, ...] = ()

    def __getitem__(self, name: str) -> Any:
        return self.values[name]

    def summary(self) -> dict[str, Any]:
        """Return what `faultcast estimate --json` prints."""
        endless = [name for name, (_, high) in self.intervals.items() if isinf(high)]
        return json_result(
            estimator=self.name,
            **self.values,
            intervals=self.intervals,
            confidence=self.confidence,
            undefined=dict.fromkeys(endless, tr("the data set no upper end to its interval")),
            assumes=self.assumes,
            warnings=self.warnings,
        )


def check_amounts(**values: float | None) -> None:
    check_range(0, LARGEST, **values)


def check_positive(**values: float | None) -> None:
    check_range(1e-12, LARGEST, **values)


def check_confidence(confidence: float) -> None:
    check_range(0.5, 0.999999, confidence=confidence)


def no_answer(reason: str) -> InputError:
    return InputError(tr("There is no estimate: {reason}", reason=reason), kind="insufficient_data")
