"""Settings that settle how a failure history is read."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Literal, get_args

from faultcast.errors import InputError, listed, quoted

Layout = Literal["gaps", "times", "counts", "cumulative", "tracker"]
Moment = float | str | date
"""A reading of the history's clock; where that is the calendar, a date or a number of days."""


@dataclass(frozen=True, kw_only=True)
class HistoryOptions:
    """Whatever is `None` is worked out from the table.

    layout: what `column` holds: gaps between failures, their times, counts by interval, cumulative
        counts, or the date of each report in a tracker.
    clock: the column with the reading, or the date, at each interval's end.
    effort: the column with each interval's length or test effort, which then is the clock. For a
        tracker, the path of a table of dates and effort.
    fixed: the column with the faults fixed in each interval.
    start, end: when testing began, and until when it went on. `until` cuts the history short.
    day_first: whether 01/02/2024 is in February.
    types, resolutions: the tracker's issues to keep; `all` keeps every one.
    """

    layout: Layout | None = None
    column: str | None = None
    clock: str | None = None
    effort: str | None = None
    fixed: str | None = None
    start: Moment | None = None
    end: Moment | None = None
    until: Moment | None = None
    day_first: bool | None = None
    types: Sequence[str] = ()
    resolutions: Sequence[str] = ()

    def __post_init__(self) -> None:
        if self.layout not in (None, *get_args(Layout)):
            raise InputError(
                f"--layout must be one of {listed(get_args(Layout))}; got {quoted(self.layout)}."
            )
        for name in ("types", "resolutions"):
            if isinstance(value := getattr(self, name), str):
                object.__setattr__(self, name, (value,))
