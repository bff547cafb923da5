"""Which columns of a table hold its failure history, and in which layout."""

import re
from dataclasses import dataclass

import numpy as np

from faultcast.errors import InputError, listed, quoted
from faultcast.messages import tr
from faultcast.reliability.growth.reading.cells import holds_days, numbers_rows
from faultcast.reliability.growth.reading.headings import (
    Role,
    dates_a_later_event,
    may_be_effort,
    may_identify,
    may_number_rows,
    names_a_period,
    role_of,
    says_cumulative,
)
from faultcast.reliability.growth.reading.options import HistoryOptions
from faultcast.reliability.growth.reading.periods import period_numbers
from faultcast.tables.dates import parse_date
from faultcast.tables.names import squash
from faultcast.tables.table import Table
from faultcast.trackers.fields import Fields

_ROLES: dict[str, tuple[Role, ...]] = {
    "gaps": ("gaps", "length", "clock"),
    "times": ("times", "clock"),
    "counts": ("counts", "failures", "cumulative"),
    "cumulative": ("cumulative", "failures", "counts"),
    "tracker": ("created",),
}


@dataclass(frozen=True)
class Columns:
    """The columns that hold a history.

    Attributes
    ----------
    layout : str
        As in the options, or `failures` for counts that may be cumulative.
    values : list of str
        One column, or several runs of one experiment.
    cross_check : str or None
        The same data in its other form: gaps beside times, or cumulative counts beside counts.
    effort : str or None
        A column that looks like test effort, and was not asked for as the clock.
    indicator : str or None
        A column that is 1 where a row's time ended in a failure.
    """

    layout: str
    values: list[str]
    cross_check: str | None = None
    clock: str | None = None
    lengths: str | None = None
    indicator: str | None = None
    effort: str | None = None


def tracker_column(table: Table, options: HistoryOptions) -> str | None:
    """Return the column with the date of each report, if the table plainly is a tracker's."""
    if options.layout not in (None, "tracker"):
        return None
    if options.column:
        column = table.find(options.column, "--column")
        return column if options.layout or holds_days(table, column) else None
    fields = Fields(table)
    created = next((name for name in fields.columns("created") if holds_days(table, name)), None)
    is_tracker = bool(fields.columns("id")) and (fields.has("title") or fields.has("state"))
    if created is None and is_tracker and not any(map(role_of, table.columns)):
        dates = [name for name in table.columns if holds_days(table, name)]
        if all(map(dates_a_later_event, dates)):
            cause = tr(
                "it has no column with the date on which each report was created. Export that "
                "too, or name it with --column."
            )
            raise InputError(cause, kind="missing", place=table.origin)
    return created


def find_columns(table: Table, options: HistoryOptions) -> Columns:
    if created := tracker_column(table, options):
        return Columns("tracker", [created])
    named = _by_role(table)
    if options.layout is None and options.column is None and (musa := _musa(table, options)):
        return musa
    layout, values = _values(table, options, named)
    if layout in ("gaps", "times", "tracker"):
        cross_check = (
            _first(named, "gaps") if layout == "times" and options.column is None else None
        )
        return Columns(layout, values, cross_check, indicator=_called(table, "indicator"))
    cross_check = None
    if layout != "cumulative" and options.column is None and options.layout is None:
        cross_check = _first(named, "cumulative")
    if options.effort:
        return Columns(layout, values, cross_check, lengths=table.find(options.effort, "--effort"))
    dates = [
        column for column in table.columns if column not in values and holds_days(table, column)
    ]
    clocks = [
        column for role in ("clock", "times") for column in named[role] if column not in values
    ]
    labels = [
        column
        for column in named[None]
        if role_of(column) == "clock" or _names_periods(table, column)
    ]
    clock: str | None
    lengths: str | None
    if options.clock:
        clock, lengths = table.find(options.clock, "--clock"), None
    else:
        lengths = _first(named, "length")
        clock = None if lengths else _best_clock(table, clocks, dates, labels)
    if not options.clock and clock and clock not in dates + labels and _is_constant(table, clock):
        clock, lengths = None, clock
    if clock is None and lengths is None:
        _refuse_unknown_clock(table, [*values, cross_check, options.fixed])
    others = (
        column for column in table.columns if column != clock and table.kind(column) == "number"
    )
    effort = None if lengths else next(filter(may_be_effort, others), None)
    if cross_check:
        layout = "counts"
    return Columns(layout, values, cross_check, None if lengths else clock, lengths, effort=effort)


def _best_clock(table: Table, clocks: list[str], dates: list[str], labels: list[str]) -> str | None:
    """Choose among the columns that could be the clock, by what they hold and not by their order.

    Dates come first, then numbered periods. A rising column such as `hours` may only be each row's
    effort, so it is the clock where nothing else is.
    """
    numbers = [
        column for column in clocks if table.kind(column) == "number" and column not in dates
    ]
    periods = [name for name in numbers if names_a_period(name) and not _is_constant(table, name)]
    if dates:
        first = next(iter(clocks), None)
        # Weeks 1, 2, 3 beside their dates give the same history, in the unit that was put first.
        if first in periods and _is_even(table, first) and _has_even_dates(table, dates[0]):
            return first
        return next((column for column in clocks if column in dates), dates[0])
    named_periods = [column for column in labels if _names_periods(table, column)]
    unmistakable = [
        column
        for column in numbers
        if not may_be_effort(column) or re.match("cum|total|elapsed", squash(column))
    ]
    rising = [name for name in unmistakable if (np.diff(table.numbers(name)) >= 0).all()]
    return next(iter(periods + rising + named_periods + unmistakable + clocks + labels), None)


def _has_even_dates(table: Table, column: str) -> bool:
    days = [parse_date(text, True) or parse_date(text, False) for text in table.text(column)]
    steps = np.diff([day.toordinal() if day else 0 for day in days])
    return bool(np.ptp(steps) <= 0.11 * np.median(steps))  # Months have 28 to 31 days.


def _names_periods(table: Table, column: str) -> bool:
    return table.kind(column) == "text" and bool(period_numbers([*table.text(column)], column))


def _by_role(table: Table) -> dict[Role | None, list[str]]:
    named: dict[Role | None, list[str]] = {
        r: [] for roles in _ROLES.values() for r in (*roles, None)
    }
    for column in table.columns:
        role, kind = role_of(column), table.kind(column)
        if kind == "text" and role not in ("created", "gaps", None):
            # A failure's date is a report; `Time Spent` and `Sprint` are no clocks.
            if not holds_days(table, column):
                role = None
            elif role != "clock":
                role = "created"
        elif role == "created" and kind == "number" and np.nanmax(table.numbers(column)) < 20_000:
            role = "failures"  # So many were reported, and not on such a day.
        elif role == "cumulative" and _totals_its_row(table, column):
            role = "failures"
        if kind != "empty" and not (may_number_rows(column) and _numbers_failures(table, column)):
            named[role].append(column)
    return named


def _totals_its_row(table: Table, column: str) -> bool:
    """Whether a column is the sum of others, as `Total` is beside `Major` and `Minor`."""
    if table.kind(column) != "number" or says_cumulative(column):
        return False
    parts = [
        table.numbers(other)
        for other in table.columns
        if role_of(other) is None and table.kind(other) == "number" and not may_be_effort(other)
    ]
    return len(parts) > 1 and np.allclose(np.nansum(parts, axis=0), table.numbers(column))


def _numbers_failures(table: Table, column: str) -> bool:
    """Whether a column numbers the failures. Beside `day`, `failures` 1, 2, 3 are counts."""
    others = (other for other in table.columns if other != column and role_of(other) == "clock")
    return numbers_rows(table, column) and not (
        squash(column).endswith("s") and all(_is_even(table, other) for other in others)
    )


def _values(
    table: Table, options: HistoryOptions, named: dict[Role | None, list[str]]
) -> tuple[str, list[str]]:
    if options.column:
        column = table.find(options.column, "--column")
        role = "created" if holds_days(table, column) else role_of(column)
        layout = options.layout or {"created": "tracker", "clock": "times"}.get(str(role), role)
        if layout in (None, "length"):
            cause = tr(
                "say what {column} holds, with --layout gaps, times, counts or cumulative.",
                column=quoted(column),
            )
            raise InputError(cause, kind="ambiguous", place=table.origin)
        return str(layout), [column]
    if options.layout:
        return options.layout, _for_layout(table, options.layout, named)
    if named["created"]:
        return "tracker", named["created"][:1]
    if role := next((role for role in ("counts", "failures", "cumulative") if named[role]), None):
        return role, _one_or_runs(table, named[role])
    if named["times"] or named["gaps"]:
        times = named["times"] or [
            name for name in named["clock"] if _sums(table, named["gaps"][0], name)
        ]
        return ("times", times[:1]) if times else ("gaps", _one_or_runs(table, named["gaps"]))
    for column in table.columns:
        if role_of(column) in _ROLES["counts"] and table.kind(column) == "empty":
            cause = tr("the column {column} is empty. Fill it in.", column=quoted(column))
            raise InputError(cause, kind="missing", place=table.origin)
    # A lone column of dates or times lists the failures, if nothing beside it could count them.
    if not any(table.kind(name) == "number" and not may_identify(name) for name in named[None]):
        dates, clocks = [name for name in table.columns if holds_days(table, name)], named["clock"]
        if len(dates) == 1 and not any(map(may_be_effort, clocks)):
            return "tracker", dates
        if not dates and len(clocks) == 1 and not numbers_rows(table, clocks[0]):
            return "times", clocks
    cause = tr(
        "cannot tell which of its columns ({columns}) holds the failures. Name it with --column, "
        "and say with --layout whether it holds gaps, times, counts, cumulative counts or a "
        "tracker's dates.",
        columns=listed(table.columns),
    )
    raise InputError(cause, kind="ambiguous", place=table.origin)


def _for_layout(table: Table, layout: str, named: dict[Role | None, list[str]]) -> list[str]:
    if layout == "tracker":
        found = named["created"] or [
            column for column in table.columns if holds_days(table, column)
        ]
    else:
        numbers = [column for column in named[None] if table.kind(column) == "number"]
        found = next((named[role] for role in _ROLES[layout] if named[role]), numbers)
        found = found or named["gaps"] + named["times"]
    if not found:
        cause = tr("no column suits --layout {layout}. Name it with --column.", layout=layout)
        raise InputError(cause, kind="missing", place=table.origin)
    return _one_or_runs(table, found)


def _one_or_runs(table: Table, found: list[str]) -> list[str]:
    if len(found) > 1 and not all(re.fullmatch(r"run\d+", squash(column)) for column in found):
        cause = tr(
            "several columns could hold the failures ({columns}). Choose one with --column.",
            columns=listed(found),
        )
        raise InputError(cause, kind="ambiguous", place=table.origin)
    return found


def _musa(table: Table, options: HistoryOptions) -> Columns | None:
    """Recognise Rsrat's `time, fault[, indicator]`, where `time` is a gap or a length."""
    time, fault, indicator = (_called(table, name) for name in ("time", "fault", "indicator"))
    if time is None or options.clock or options.effort or table.kind(time) != "number":
        return None
    if indicator and (fault is None or not np.nan_to_num(table.numbers(fault)).any()):
        return Columns("gaps", [time], indicator=indicator)
    steps = np.diff(table.numbers(time))
    # A clock with a row out of place is an error, and no list of lengths.
    if fault and (indicator or (len(steps) and (steps > 0).mean() < 0.75)):
        return Columns("counts", [fault], lengths=time, indicator=indicator)
    return None


def _refuse_unknown_clock(table: Table, used: list[str | None]) -> None:
    """Refuse to assume equal intervals beside a column that rises unevenly, as a clock does."""
    for column in (
        name for name in table.columns if name not in used and table.kind(name) == "number"
    ):
        rises = len(table) > 2 and (np.diff(table.numbers(column)) > 0).all()
        if rises and not _is_even(table, column):
            cause = tr(
                "is {column} the clock? If so, name it with --clock; if not, add a column "
                "`interval` that numbers the rows.",
                column=quoted(column),
            )
            raise InputError(cause, kind="ambiguous", place=table.origin)


def _first(named: dict[Role | None, list[str]], role: Role) -> str | None:
    return next(iter(named[role]), None)


def _called(table: Table, name: str) -> str | None:
    return next((column for column in table.columns if squash(column) == name), None)


def _is_constant(table: Table, column: str) -> bool:
    return len(table) > 1 and not np.diff(table.numbers(column)).any()


def _is_even(table: Table, column: str) -> bool:
    if table.kind(column) != "number":
        return False
    steps = np.diff(table.numbers(column))
    return len(steps) > 1 and bool(np.allclose(steps, steps[0]))


def _sums(table: Table, gaps: str, clock: str) -> bool:
    """Whether a clock beside the gaps ends about where they do, and so is in their unit."""
    if table.kind(clock) != "number":
        return False
    return bool(
        np.isclose(np.nansum(table.numbers(gaps)), np.nanmax(table.numbers(clock)), rtol=0.01)
    )
