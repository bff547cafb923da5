"""Settings that settle how a failure history is read."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Literal, get_args

from faultcast.errors import InputError, listed, quoted
from faultcast.messages import tr

Layout = Literal["gaps", "times", "counts", "cumulative", "tracker", "tests"]
Moment = float | str | date
"""A reading of the history's clock; where that is the calendar, a date or a number of days."""


@dataclass(frozen=True, kw_only=True)
class HistoryOptions:
    """How to read a failure history. Whatever is `None` is worked out from the table.

    Parameters
    ----------
    layout : {"gaps", "times", "counts", "cumulative", "tracker", "tests"}, optional
        What `column` holds. For a tracker, that is the date of each report, and for tests
        the result of each.
    column : str, optional
        The column of the failures.
    clock : str, optional
        The column with the time, or the date, at the end of each interval.
    effort : str, optional
        The column with each interval's length or test effort, which then is the clock. For a
        tracker, it is the path of a table of dates and effort.
    fixed : str, optional
        The column with the faults fixed in each interval.
    start, end : float, str or date, optional
        When testing began, and until when it went on.
    until : float, str or date, optional
        Use only what was known by then.
    day_first : bool, optional
        Whether 01/02/2024 is in February.
    types, resolutions, versions, components : sequence of str
        The tracker's reports to count. `"all"` keeps every one.
    blocking : sequence of str
        Further severities, priorities or labels that hold up a release. `"none"` says that the
        levels which are not understood do not.
    whole_export : bool
        The export holds every report, although it looks cut off or filtered.
    by : str, optional
        A column or a label by which a tracker's bugs are also split into groups.

    Examples
    --------
    >>> from faultcast.reliability.growth import HistoryOptions
    >>> HistoryOptions(types="Defect", end="2025-06-30").types
    ('Defect',)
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
    versions: Sequence[str] = ()
    components: Sequence[str] = ()
    blocking: Sequence[str] = ()
    whole_export: bool = False
    by: str | None = None

    def __post_init__(self) -> None:
        if self.layout not in (None, *get_args(Layout)):
            raise InputError(
                tr(
                    "--layout must be one of {names}; got {value}.",
                    names=listed(get_args(Layout)),
                    value=quoted(self.layout),
                )
            )
        for name in ("types", "resolutions", "versions", "components", "blocking"):
            if isinstance(value := getattr(self, name), str):
                object.__setattr__(self, name, (value,))
