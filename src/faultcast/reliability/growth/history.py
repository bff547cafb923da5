"""A failure history: the time of each failure, or counts over intervals."""

from dataclasses import dataclass, field, replace
from datetime import date, timedelta

import numpy as np
from numpy.typing import ArrayLike

from faultcast.errors import InputError
from faultcast.messages import tr
from faultcast.reliability.growth.assumptions import Assumption
from faultcast.reliability.growth.bugs import RunLog, TrackerBugs

MIN_FAILURES = 5
"""With fewer failures, nothing is said of a trend."""

MAX_POINTS = 100_000
MAX_FAILURES = 10_000_000
_TAIL_STEPS = 10_000
_LONG_TABLE = 1000
# Sums of decimal fractions miss the round number that a user types for them.
_ROUNDING = 1e-9


@dataclass(frozen=True, kw_only=True)
class Clock:
    """How the time since the start of testing is written in the user's file.

    Attributes
    ----------
    start : float
        The file's own reading when testing started.
    first_day : date or None
        The date of the first day, where the clock counts calendar days.
    per_day : float or None
        The mean number of units in a calendar day, where the clock counts tests that are dated.
    """

    unit: str = "time units"
    start: float = 0.0
    first_day: date | None = None
    per_day: float | None = None

    @property
    def one_unit(self) -> str:
        return self.unit.replace("units", "unit").removesuffix("s")

    def day(self, elapsed: float) -> date | None:
        """Return the date of the day that ends after `elapsed` days."""
        if self.first_day is None or elapsed > (date.max - self.first_day).days:
            return None
        return self.first_day + timedelta(days=max(int(np.ceil(elapsed)) - 1, 0))


@dataclass(frozen=True, eq=False, kw_only=True)
class History:
    """A failure history. Build one with `read_history`, `from_times`, `from_gaps` or `from_counts`.

    Attributes
    ----------
    times : numpy.ndarray
        From the start of testing: each failure's time if `exact`, or else each interval's end.
    counts : numpy.ndarray
        The failures at each of those times.
    span : float
        The length of the observation, including any failure-free time at its end.
    fixed : numpy.ndarray or None
        The faults fixed in each interval, where that differs from those found.
    layout : str
        How the file was read, in words.
    notes : tuple of str
        What was guessed or left out while reading.
    tracker : TrackerBugs or None
        The individual bugs and their states, if the history came from a tracker.
    groups : dict
        The history of each group of those bugs, on the same clock.
    tests : RunLog or None
        The runs and the tests that still fail, if the history came from test results.
    assumptions : tuple of Assumption
        What was guessed while reading, each with the history that the other guess would give.

    Examples
    --------
    >>> from faultcast.reliability.growth import History
    >>> history = History.from_gaps([3, 5, 12], tail=10)
    >>> history.failures, history.span
    (3.0, 30.0)
    """

    times: np.ndarray
    counts: np.ndarray
    span: float
    exact: bool
    fixed: np.ndarray | None = None
    clock: Clock = Clock()
    origin: str = "history"
    layout: str = ""
    notes: tuple[str, ...] = ()
    tracker: TrackerBugs | None = None
    groups: dict[str, "History"] = field(default_factory=dict)
    tests: RunLog | None = None
    assumptions: tuple[Assumption, ...] = ()

    @classmethod
    def from_times(cls, times: ArrayLike, end: float | None = None) -> "History":
        """Build a history of failures at `times`, observed until `end` or the last failure."""
        times = _amounts(times, "times")
        if (np.diff(times) < 0).any():
            raise InputError(tr("times must not fall. For gaps between failures, use from_gaps."))
        history = cls(times=times, counts=np.ones(len(times)), span=float(times[-1]), exact=True)
        return history if end is None else history.watched_until(end)

    @classmethod
    def from_gaps(cls, gaps: ArrayLike, tail: float = 0.0) -> "History":
        """Build a history from the time before each failure, and a failure-free `tail`."""
        times = np.cumsum(_amounts(gaps, "gaps"))
        return cls.from_times(times, times[-1] + tail)

    @classmethod
    def from_counts(cls, counts: ArrayLike, ends: ArrayLike | None = None) -> "History":
        """Build a history of counts in intervals that end at `ends`, by default 1, 2, 3."""
        counts = _amounts(counts, "counts")
        times = np.arange(1.0, len(counts) + 1) if ends is None else _amounts(ends, "ends")
        if len(times) != len(counts) or (np.diff(times, prepend=0) <= 0).any():
            raise InputError(
                tr("ends must rise from above 0, and there must be one for each count.")
            )
        return cls(times=times, counts=counts, span=float(times[-1]), exact=False)

    @property
    def failures(self) -> float:
        return float(self.counts.sum())

    @property
    def end(self) -> float:
        """The clock's reading when the history ends."""
        return self.clock.start + self.span

    @property
    def starts(self) -> np.ndarray:
        """The time at which each gap or interval began."""
        return np.concatenate([[0.0], self.times[:-1]])

    def has_note(self, kind: str) -> bool:
        return any(getattr(note, "kind", None) == kind for note in self.notes)

    def check_usable(self) -> None:
        """Raise `InputError` if the history is too small to analyse, or past a limit."""
        if self.failures < 2:
            cause = tr(
                "the history has {found}, and a trend needs several. Come back when testing has "
                "found more.",
                found=tr("no failure") if self.failures == 0 else tr("only one failure"),
            )
            raise InputError(cause, kind="insufficient_data", place=self.origin)
        if self.span == 0 or (not self.exact and len(self.times) < 2):
            cause = tr(
                "the whole history is {extent}, and a trend needs several. Record failures on a "
                "finer clock, or for longer.",
                extent=tr("one instant") if self.exact else tr("one interval"),
            )
            raise InputError(cause, kind="insufficient_data", place=self.origin)
        if len(self.times) > MAX_POINTS or self.failures > MAX_FAILURES:
            cause = tr(
                "it is past the limit of {points:,} times or intervals, and {failures:,} "
                "failures. Count them over longer intervals.",
                points=MAX_POINTS,
                failures=MAX_FAILURES,
            )
            raise InputError(cause, kind="too_large", place=self.origin)

    def found_by(self, time: ArrayLike) -> np.ndarray:
        """Return the cumulative failures. An interval's count is spread evenly over it."""
        cumulative = np.concatenate([[0.0], np.cumsum(self.counts)])
        if self.exact:
            return cumulative[np.searchsorted(self.times, time, side="right")]
        return np.interp(np.asarray(time), np.concatenate([[0.0], self.times]), cumulative)

    def until(self, time: float) -> "History":
        """Return what was known at `time`. An interval that was not yet over is left out."""
        kept = int(np.searchsorted(self.times, time + _ROUNDING * self.span, side="right"))
        last = float(self.times[kept - 1]) if kept else 0.0
        tracker = self.tracker
        if tracker and kept:
            days = tracker.interval_days[kept - 1 : kept]
            tracker = replace(tracker, cutoff=days[0] if days else self.clock.day(last))
        return replace(
            self,
            tracker=tracker,
            groups={name: group.until(time) for name, group in self.groups.items()},
            assumptions=tuple(
                replace(own, history=own.history and own.history.until(time))
                for own in self.assumptions
            ),
            times=self.times[:kept],
            counts=self.counts[:kept],
            fixed=None if self.fixed is None else self.fixed[:kept],
            span=max(min(time, self.span), last) if self.exact else last,
        )

    def since(self, time: float) -> "History":
        """Return the history after `time`, or after the last interval to end by then."""
        before = self.until(time)
        kept = len(before.times)
        return replace(
            self,
            times=self.times[kept:] - before.span,
            counts=self.counts[kept:],
            fixed=None,
            tracker=None,
            tests=None,
            span=self.span - before.span,
        )

    def watched_until(self, end: float) -> "History":
        """Return the same failures, followed by none until `end`."""
        if not self.span * (1 - _ROUNDING) <= end < np.inf:
            cause = tr(
                "the history runs to {last}, past the end given, {end}. To cut it short, use "
                "--until.",
                last=self.clock.day(self.span) or format(self.end, "g"),
                end=(0 < end < np.inf and self.clock.day(end))
                or format(self.clock.start + end, "g"),
            )
            raise InputError(cause, kind="conflict", place=self.origin)
        if end <= self.span * (1 + _ROUNDING):
            return self
        if self.exact:
            return replace(self, span=float(end))
        # In steps like those before, so that the tail can be cut and binned as they can.
        steps = int(np.clip((end - self.span) / self.span * len(self.times) + 0.5, 1, _TAIL_STEPS))
        return replace(
            self,
            times=np.append(self.times, np.linspace(self.span, end, steps + 1)[1:]),
            counts=np.pad(self.counts, (0, steps)),
            fixed=None if self.fixed is None else np.pad(self.fixed, (0, steps)),
            tests=self.tests and replace(self.tests, failed=self.tests.failed + (0,) * steps),
            span=float(end),
        )

    def for_fitting(self) -> "History":
        """Return a very long table of counts in fewer intervals, which tell a curve as much."""
        is_long = not self.exact and len(self.times) > _LONG_TABLE and self.fixed is None
        return self.coarsened(_LONG_TABLE // 4) if is_long else self

    def coarsened(self, most: int) -> "History":
        """Return counts in up to `most` intervals, as equal as can be without splitting one."""
        ends = np.linspace(0, self.span, most + 1)[1:]
        if not self.exact and len(self.times) <= most:
            ends = self.times
        elif not self.exact:
            nearest = np.rint(np.interp(ends, self.times, np.arange(len(self.times))))
            ends = self.times[np.unique(nearest.astype(int))]
        counts = np.diff(self.found_by(ends), prepend=0.0)
        return replace(self, times=ends, counts=counts, exact=False, fixed=None, tests=None)


def _amounts(values: ArrayLike, name: str) -> np.ndarray:
    amounts = np.array(values, dtype=float)
    if amounts.ndim != 1 or not len(amounts):
        raise InputError(tr("{name} must be a list of one or more numbers.", name=name))
    bad = ~(np.isfinite(amounts) & (amounts >= 0))
    if bad.any():
        raise InputError(
            tr(
                "{name} must be finite and not negative; got {value}.",
                name=name,
                value=amounts[bad][0],
            )
        )
    return amounts
