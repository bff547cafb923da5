"""The release criterion, and the probability that it holds."""

from dataclasses import dataclass
from math import ceil, log2

import numpy as np
from numpy.typing import ArrayLike

from faultcast.errors import InputError
from faultcast.messages import tr, tr_plural
from faultcast.reliability.growth.argument_checks import (
    check_at_least,
    check_positive,
    check_range,
    check_share,
)
from faultcast.reliability.growth.forecast.posterior import PosteriorDraws
from faultcast.reliability.growth.history import Clock
from faultcast.reliability.growth.units import rate_text, time_text


@dataclass(frozen=True, kw_only=True)
class Target:
    """What a release must meet. All the parts that are given must hold together.

    Parameters
    ----------
    faults : float, optional
        At most this many faults are not yet found.
    intensity : float, optional
        At most this many failures come in one unit of the history's clock.
    reliability, mission : float, optional
        A run as long as `mission` has no failure, with at least the probability `reliability`.
    confidence : float
        The probability with which the target must hold.
    allow_open : bool
        Judge the trend alone, even while blocking bugs are open.
    per : str, optional
        The unit in which rates are worded, such as `"week"`. It does not change `intensity`.
    max_open : float, optional
        At most this many bugs are found and still open, of any severity.
    require_sufficiency : bool
        The complexity index and its total must also have settled.

    Examples
    --------
    >>> from faultcast.reliability.growth import Target
    >>> print(Target(faults=5))
    at most 5 faults are not yet found
    """

    faults: float | None = None
    intensity: float | None = None
    reliability: float | None = None
    mission: float | None = None
    confidence: float = 0.9
    allow_open: bool = False
    per: str | None = None
    max_open: float | None = None
    require_sufficiency: bool = False

    def __post_init__(self) -> None:
        check_at_least("--target-faults", self.faults, 0)
        check_positive("--target-intensity", self.intensity)
        check_at_least("--max-open", self.max_open, 0)
        check_positive("--mission", self.mission)
        check_share("--target-reliability", self.reliability)
        if self.reliability is not None and self.mission is None:
            cause = tr("--target-reliability needs --mission: the time to run with no failure.")
            raise InputError(cause, kind="missing")
        if self.require_sufficiency and not self:
            cause = tr("--require-sufficiency needs a target, such as --target-intensity 2/week.")
            raise InputError(cause, kind="missing")
        # The draws cannot vouch for more. With no target, it serves only closed formulas.
        check_range("--confidence", self.confidence, 0.5, 0.995 if self else 0.999999)

    def __bool__(self) -> bool:
        return any(part is not None for part in (self.faults, self.intensity, self.reliability))

    def __str__(self) -> str:
        return self.text()

    @property
    def fewest_faults(self) -> int:
        """The smallest target on faults that any history can support at this confidence.

        Beyond those that testing could find, there are more than k rare faults with a probability
        of 2 ** -(k + 1).
        """
        return ceil(-log2(1 - self.confidence) + 1e-9) - 1

    @property
    def is_supportable(self) -> bool:
        return self.faults is None or self.faults >= self.fewest_faults

    def text(self, unit: str | None = None) -> str:
        """Return the target as a clause, with times in `unit`, such as `"hour"`."""
        return self.clause(Clock(unit=f"{unit}s") if unit else Clock())

    def clause(self, clock: Clock, of_bugs: bool = False) -> str:
        """Return the target as a clause, such as `bugs now arrive at under 2 a week`."""
        parts = []
        if self.faults is not None:
            parts.append(
                tr_plural(
                    "at most {count:,} fault is not yet found",
                    "at most {count:,} faults are not yet found",
                    int(self.faults),
                )
            )
        if self.intensity is not None:
            rate = rate_text(self.intensity, clock, self.per, digits=4)
            parts.append(
                tr("bugs now arrive at under {rate}", rate=rate)
                if of_bugs
                else tr("failures now come at under {rate}", rate=rate)
            )
        if self.reliability is not None and self.mission is not None:
            parts.append(
                tr(
                    "a run of {time} has a {chance:.10g}% chance or more of no failure",
                    time=time_text(self.mission, clock),
                    chance=100 * self.reliability,
                )
            )
        return tr(" and ").join(parts)

    def chance(self, futures: PosteriorDraws, after: ArrayLike = 0.0) -> np.ndarray:
        """Return the probability that the target holds after each length of further testing."""
        holds = np.ones(1)
        if self.faults is not None:
            holds = holds * futures.at_most(self.faults - futures.rare_faults, futures.left(after))
        if self.intensity is not None:
            holds = holds * (futures.intensity(after) <= self.intensity)
        if self.reliability is not None and self.mission is not None:
            holds = holds * (futures.reliability(self.mission, after) >= self.reliability)
        return holds.mean(0)


@dataclass(frozen=True)
class TargetOutlook:
    """The probability that the target holds now, and the test time until it will.

    Attributes
    ----------
    even_time, sure_time : float
        The test time until the probability is one half, and until it is the confidence that was
        asked for. Each is infinite where that is too far off to tell.
    """

    chance: float
    even_time: float
    sure_time: float


def prospect_of(target: Target, futures: PosteriorDraws) -> TargetOutlook:
    times = futures.times_to(lambda after: target.chance(futures, after), (0.5, target.confidence))
    return TargetOutlook(float(target.chance(futures)[0]), *times)
