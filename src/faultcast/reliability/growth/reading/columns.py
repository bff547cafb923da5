"""Which columns of a table hold its failure history, and in which layout."""

import re
from dataclasses import dataclass

import numpy as np

from faultcast.errors import InputError, listed, quoted
from faultcast.reliability.growth.reading.cells import numbers_rows
from faultcast.reliability.growth.reading.headings import (
    Role,
    may_be_effort,
    may_identify,
    may_number_rows,
    role_of,
)
from faultcast.reliability.growth.reading.options import HistoryOptions
from faultcast.reliability.growth.reading.periods import period_numbers
from faultcast.tables.dates import holds_dates
from faultcast.tables.names import squash
from faultcast.tables.table import Table

_ROLES: dict[str, tuple[Role, ...]] = {
    "gaps": ("gaps", "length", "clock"),
    "times": ("times", "clock"),
    "counts": ("counts", "failures", "cumulative"),
    "cumulative": ("cumulative", "failures", "counts"),
    "tracker": ("created",),
}


@dataclass(frozen=True)
class Columns:
    """layout: as in the options, or `failures` for counts that may be cumulative.

    values: one column, or several runs of one experiment.
    twin: the same in the other form: the gaps beside times, or the sums beside counts.
    effort: a column that looks like test effort, and was not asked for as the clock.
    indicator: 1 where a row's time ended in a failure.
    """

    layout: str
    values: list[str]
    twin: str | None = None
    clock: str | None = None
    lengths: str | None = None
    indicator: str | None = None
    effort: str | None = None


def find_columns(table: Table, options: HistoryOptions) -> Columns:
    named = _by_role(table)
    if options.layout is None and options.column is None and (musa := _musa(table, options)):
        return musa
    layout, values = _values(table, options, named)
    if layout in ("gaps", "times", "tracker"):
        twin = _first(named, "gaps") if layout == "times" and options.column is None else None
        return Columns(layout, values, twin, indicator=_called(table, "indicator"))
    twin = None
    if layout != "cumulative" and options.column is None and options.layout is None:
        twin = _first(named, "cumulative")
    if options.effort:
        return Columns(layout, values, twin, lengths=table.find(options.effort, "--effort"))
    dates = [
        column for column in table.columns if column not in values and holds_dates(table, column)
    ]
    clocks = [
        column for role in ("clock", "times") for column in named[role] if column not in values
    ]
    labels = [
        column
        for column in named[None]
        if role_of(column) == "clock" or _names_periods(table, column)
    ]
    clock, lengths = next(iter(clocks + dates + labels), None), _first(named, "length")
    if options.clock:
        clock, lengths = table.find(options.clock, "--clock"), None
    elif clock and clock not in dates + labels and _is_constant(table, clock):
        clock, lengths = None, clock
    if clock is None and lengths is None:
        _refuse_unknown_clock(table, [*values, twin, options.fixed])
    others = (
        column for column in table.columns if column != clock and table.kind(column) == "number"
    )
    effort = None if lengths else next(filter(may_be_effort, others), None)
    if twin:
        layout = "counts"
    return Columns(layout, values, twin, None if lengths else clock, lengths, effort=effort)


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
            if not holds_dates(table, column):
                role = None
            elif role != "clock":
                role = "created"
        elif role == "created" and kind == "number" and np.nanmax(table.numbers(column)) < 20_000:
            role = "failures"  # So many were reported, and not on such a day.
        elif role == "cumulative" and _totals_its_row(table, column):
            role = "failures"
        if (
            kind == "empty"
            and role in ("counts", "cumulative", "failures")
            and len(table.columns) == 2
        ):
            raise InputError(f"{table.origin}: the column {quoted(column)} is empty. Fill it in.")
        if kind != "empty" and not (may_number_rows(column) and _numbers_failures(table, column)):
            named[role].append(column)
    return named


def _totals_its_row(table: Table, column: str) -> bool:
    """As `Total` does beside `Major` and `Minor`."""
    if table.kind(column) != "number" or re.search("cum|running|sofar|todate", squash(column)):
        return False
    parts = [
        table.numbers(other)
        for other in table.columns
        if role_of(other) is None and table.kind(other) == "number" and not may_be_effort(other)
    ]
    return len(parts) > 1 and np.allclose(np.nansum(parts, axis=0), table.numbers(column))


def _numbers_failures(table: Table, column: str) -> bool:
    """`failure` 1, 2, 3 numbers the rows. Beside `day` 1, 2, 3 a plural is a count that rises."""
    others = (other for other in table.columns if other != column and role_of(other) == "clock")
    return numbers_rows(table, column) and not (
        squash(column).endswith("s") and all(_is_even(table, other) for other in others)
    )


def _values(
    table: Table, options: HistoryOptions, named: dict[Role | None, list[str]]
) -> tuple[str, list[str]]:
    if options.column:
        column = table.find(options.column, "--column")
        role = "created" if holds_dates(table, column) else role_of(column)
        layout = options.layout or {"created": "tracker", "clock": "times"}.get(str(role), role)
        if layout in (None, "length"):
            raise InputError(
                f"{table.origin}: say what {quoted(column)} holds, with --layout gaps, times, "
                "counts or cumulative."
            )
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
    # A lone column of dates or times lists the failures, if nothing beside it could count them.
    if not any(table.kind(name) == "number" and not may_identify(name) for name in named[None]):
        dates, clocks = [name for name in table.columns if holds_dates(table, name)], named["clock"]
        if len(dates) == 1:
            return "tracker", dates
        if not dates and len(clocks) == 1 and not numbers_rows(table, clocks[0]):
            return "times", clocks
    raise InputError(
        f"{table.origin}: cannot tell which of its columns ({listed(table.columns)}) holds the "
        "failures. Name it with --column, and say with --layout whether it holds gaps, times, "
        "counts, cumulative counts or a tracker's dates."
    )


def _for_layout(table: Table, layout: str, named: dict[Role | None, list[str]]) -> list[str]:
    if layout == "tracker":
        found = named["created"] or [
            column for column in table.columns if holds_dates(table, column)
        ]
    else:
        numbers = [column for column in named[None] if table.kind(column) == "number"]
        found = next((named[role] for role in _ROLES[layout] if named[role]), numbers)
        found = found or named["gaps"] + named["times"]
    if not found:
        raise InputError(
            f"{table.origin}: no column suits --layout {layout}. Name it with --column."
        )
    return _one_or_runs(table, found)


def _one_or_runs(table: Table, found: list[str]) -> list[str]:
    if len(found) > 1 and not all(re.fullmatch(r"run\d+", squash(column)) for column in found):
        raise InputError(
            f"{table.origin}: several columns could hold the failures ({listed(found)}). "
            "Choose one with --column."
        )
    return found


def _musa(table: Table, options: HistoryOptions) -> Columns | None:
    """In `time, fault[, indicator]`, as Rsrat has it, `time` is a gap or an interval's length."""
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
    """Equal intervals are no safe guess beside a column that rises unevenly, as a clock does."""
    for column in (
        name for name in table.columns if name not in used and table.kind(name) == "number"
    ):
        rises = len(table) > 2 and (np.diff(table.numbers(column)) > 0).all()
        if rises and not _is_even(table, column):
            raise InputError(
                f"{table.origin}: is {quoted(column)} the clock? If so, name it with --clock; "
                "if not, add a column `interval` that numbers the rows."
            )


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
