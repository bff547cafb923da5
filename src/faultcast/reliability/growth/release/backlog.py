"""The bugs that are found and not yet fixed, and when that backlog will clear."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date, timedelta

import numpy as np

from faultcast.reliability.faults import Range
from faultcast.reliability.growth.bugs import Bug
from faultcast.reliability.growth.forecast.posterior import LEVELS, PosteriorDraws
from faultcast.reliability.growth.history import Clock, History
from faultcast.reliability.growth.release.targets import Target

# The pace of closing is measured over this share of the history, but over at least four weeks
# and ten closings.
_RECENT_SHARE = 0.25
_MIN_RECENT_DAYS = 28
_MIN_RECENT_CLOSINGS = 10
_FURTHEST_SPANS = 10
_GRID = 60


@dataclass(frozen=True, kw_only=True)
class Backlog:
    """The bugs found so far, by their state. `found` is the sum of the next three.

    Attributes
    ----------
    not_fixed : float
        Real bugs that were closed without a fix.
    blockers : tuple of Bug
        The open bugs that hold up a release, oldest first.
    failing_tests : tuple of str
        The tests that failed in the latest run, which hold up a release too.
    by_level : mapping
        The number of open bugs of each severity, or else priority.
    has_severity : bool
        Whether the export says how severe any open bug is.
    clock, now : Clock, float
        The clock of the times below, and its reading when the states were known.
    closing_rate : float or None
        The bugs closed in a unit of time, lately. `None` where no dates of closing are known.
    time_to_clear : Range or None
        The time until no bug is open, with those still to be found. Infinite if it is not in sight.
    """

    found: float
    fixed: float
    not_fixed: float
    open: float
    blockers: tuple[Bug, ...] = ()
    failing_tests: tuple[str, ...] = ()
    by_level: Mapping[str, int] = field(default_factory=dict)
    has_severity: bool = False
    clock: Clock
    now: float
    closing_rate: float | None = None
    time_to_clear: Range | None = None

    def to_close(self, target: Target) -> float:
        """Return how many must be closed before a release: the blockers, or those over the cap."""
        blocking = 0 if target.allow_open else len(self.blockers) + len(self.failing_tests)
        return max(blocking, 0 if target.max_open is None else self.open - target.max_open)

    def day_after(self, time: float) -> date | None:
        return self.clock.day(self.now + time) if np.isfinite(time) else None


def backlog_of(history: History, draws: PosteriorDraws | None, seed: int = 0) -> Backlog | None:
    """Return the backlog, or `None` where the history does not say what was fixed."""
    if history.tracker is not None:
        measured = _of_tracker(history, history.tracker.known(), history.tracker.cutoff)
    else:
        measured = None if history.fixed is None else _of_counts(history, history.fixed)
    if measured is None:
        return None
    backlog, closed, window = measured
    if closed is None:
        return backlog
    backlog = replace(backlog, closing_rate=closed / window)
    if not backlog.open or draws is None:
        return backlog
    times = backlog.now * _FURTHEST_SPANS * np.linspace(0, 1, _GRID) ** 3
    # On a clock of test effort, nothing says how many bugs the coming days will bring.
    arrivals = draws.expected(times) if backlog.clock == history.clock else np.zeros((1000, _GRID))
    rates = np.random.default_rng(seed).gamma(closed, 1 / window, (len(arrivals), 1))
    waits = _first_zeros(times, backlog.open + arrivals - rates * times)
    quantiles = np.quantile(waits, LEVELS, method="higher")
    return replace(backlog, time_to_clear=Range(*quantiles.tolist()))


def _of_tracker(
    history: History, known: list[Bug], cutoff: date | None
) -> tuple[Backlog, float | None, float] | None:
    """Return the backlog, the bugs closed lately, and the length of that recent window."""
    bugs = [bug for bug in known if bug.counted or bug.is_open]
    if all(bug.is_open is None for bug in bugs):
        return None
    still_open = [bug for bug in bugs if bug.is_open is not False]
    closings = [bug.resolved for bug in known if bug.resolved and bug.is_open is False]
    first_day = history.clock.first_day or min(bug.created for bug in bugs)
    last_day = history.clock.day(history.span) or max(bug.created for bug in bugs)
    today = cutoff or max([last_day, *closings])
    now = (today - first_day).days + 1
    oldest_needed = min(sorted(closings)[-_MIN_RECENT_CLOSINGS:], default=today)
    window = max(round(_RECENT_SHARE * now), _MIN_RECENT_DAYS, (today - oldest_needed).days + 1)
    window = min(window, now)
    fixed = sum(bug.is_fixed for bug in bugs)
    backlog = Backlog(
        found=len(bugs),
        fixed=fixed,
        not_fixed=len(bugs) - fixed - len(still_open),
        open=len(still_open),
        blockers=tuple(bug for bug in still_open if bug.blocking and bug.is_open),
        by_level=dict(
            Counter(
                bug.blocking or bug.severity or bug.priority for bug in still_open
            ).most_common()
        ),
        has_severity=any(bug.severity or bug.priority or bug.blocking for bug in known),
        clock=Clock(unit="days", first_day=first_day),
        now=float(now),
    )
    recent = sum(day > today - timedelta(window) for day in closings)
    return backlog, recent if closings else None, window


def _of_counts(history: History, fixed: np.ndarray) -> tuple[Backlog, float, float]:
    recent = history.times > (1 - _RECENT_SHARE) * history.span
    backlog = Backlog(
        found=history.failures,
        fixed=float(fixed.sum()),
        not_fixed=0,
        open=max(history.failures - float(fixed.sum()), 0),
        failing_tests=history.tests.failing if history.tests else (),
        clock=history.clock,
        now=history.span,
    )
    return backlog, float(fixed[recent].sum()), history.span - float(history.starts[recent][0])


def _first_zeros(times: np.ndarray, levels: np.ndarray) -> np.ndarray:
    """Return the time at which each row first falls to zero, by linear interpolation."""
    rows, after = np.arange(len(levels)), np.maximum((levels <= 0).argmax(axis=1), 1)
    above, below = levels[rows, after - 1], levels[rows, after]
    share = above / np.where(below <= 0, above - below, 1)
    return np.where(below <= 0, times[after - 1] + share * np.diff(times)[after - 1], np.inf)
