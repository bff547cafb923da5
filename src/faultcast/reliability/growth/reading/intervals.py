"""The intervals of a table of counts: from lengths, from a clock's readings, or from dates."""

from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from faultcast.errors import InputError, quoted
from faultcast.messages import N_, notice, tr, warning
from faultcast.reliability.growth.history import Clock
from faultcast.reliability.growth.reading.cells import amounts, check_never_falls
from faultcast.reliability.growth.reading.headings import marks_the_start, unit_of
from faultcast.reliability.growth.reading.options import HistoryOptions
from faultcast.reliability.growth.reading.periods import period_numbers, periods_since
from faultcast.reliability.growth.reading.time_arguments import day_of, reading_of
from faultcast.tables.dates import read_days
from faultcast.tables.table import Table

_PERIODS = ("weeks", "months", "sprints", "iterations")


@dataclass(frozen=True)
class Intervals:
    """Each row's end since the start of testing, and `words` that say where it came from.

    `now` is the time at the end of today, where the rows are dated.
    """

    ends: np.ndarray
    clock: Clock
    words: str
    notes: tuple[str, ...] = ()
    now: float = np.inf


def one_a_row(table: Table) -> Intervals:
    ends = np.arange(1.0, len(table) + 1)
    return Intervals(ends, Clock(unit="intervals"), tr("with each row as one equal interval"))


def from_lengths(table: Table, column: str) -> Intervals:
    ends = np.cumsum(amounts(table, column))
    words = tr("with each interval's length in {column}", column=quoted(column))
    return Intervals(ends, Clock(unit=unit_of(column)), words)


def from_readings(
    table: Table, column: str, counts: np.ndarray, options: HistoryOptions
) -> Intervals:
    if periods := period_numbers([*table.text(column)], column):
        readings, unit = periods
    elif table.kind(column) == "text":
        cause = tr(
            "{column} gives no times. Its rows must run from the earliest.", column=quoted(column)
        )
        return replace(one_a_row(table), notes=(warning(cause, kind="no_times"),))
    else:
        readings, unit = amounts(table, column), unit_of(column)
    template = N_(
        "the time falls from {before} to {after}. Sort the rows by time or, if these are the "
        "intervals' lengths, name the column with --effort."
    )
    if unit in ("weeks", "months"):
        template = N_(
            "the time falls from {before} to {after}. Sort the rows by time. If the numbers start "
            "again each year, write them with it, as 2025-W09 or 2025-03. If they are the "
            "intervals' lengths, name the column with --effort."
        )
    check_never_falls(table, column, readings, template)
    _check_no_repeat(table, column, readings)
    notes: tuple[str, ...] = ()
    if options.start is not None:
        start = reading_of(options.start, Clock(unit=unit), "--start")
        if start > readings[0]:
            cause = tr("this interval ends before --start {start:g}.", start=start)
            raise InputError(cause, kind="conflict", place=table.place(0, column))
    elif start := _likely_start(readings, counts):
        cause = tr(
            "took the first interval to be as long as the others, from {start:g}. If testing "
            "began at another time, give --start.",
            start=start,
        )
        notes = (notice(cause, place=table.origin),)
    if unit in _PERIODS:
        notes += _skipped_rows(table, column, readings)
    words = tr("with each interval's end in {column}", column=quoted(column))
    now = readings.max() + periods_since([*table.text(column)], column, date.today()) - start
    return Intervals(readings - start, Clock(unit=unit, start=start), words, notes, now)


def from_dates(table: Table, column: str, options: HistoryOptions) -> Intervals:
    """A row's date is its interval's last day, unless the column's name says that it starts it."""
    days = filled_days(table, column, options.day_first)
    template = N_("the date falls from {before} to {after}. Sort the rows by date.")
    check_never_falls(table, column, days, template)
    _check_no_repeat(table, column, days)
    distinct, places = np.unique(days, return_inverse=True)
    step = usual_step(distinct)
    # Dates a month apart that are all the 1st stand for their months.
    opens = marks_the_start(column) or all(date.fromordinal(day).day == 1 for day in distinct)
    # Daily rows skip weekends, which is no news.
    notes = _skipped_rows(table, column, days) if step >= 7 else ()
    first = days[0] if opens else days[0] + 1 - step
    if opens:
        days = np.append(distinct[1:], distinct[-1] + step)[places] - 1
    if options.start is not None:
        first = day_of(options.start, "--start", options.day_first)
    if first > days[0]:
        raise InputError(
            tr("this date is before --start."), kind="conflict", place=table.place(0, column)
        )
    clock = Clock(unit="days", first_day=date.fromordinal(first))
    words = (
        tr("with each interval's first day in {column}", column=quoted(column))
        if opens
        else tr("with each interval's last day in {column}", column=quoted(column))
    )
    return Intervals(days - first + 1.0, clock, words, notes, date.today().toordinal() - first + 1)


def filled_days(table: Table, column: str, day_first: bool | None) -> np.ndarray:
    days = read_days(table, column, day_first)
    if not days.all():
        cause = tr("the date is missing. Fill it in, or remove the row.")
        raise InputError(cause, kind="missing", place=table.place(int(days.argmin()), column))
    return days


def usual_step(days: np.ndarray) -> int:
    """Return the median step between days that are distinct and in order."""
    return int(np.median(np.diff(days))) if len(days) > 1 else 1


def merged(ends: np.ndarray, *columns: np.ndarray) -> list[np.ndarray]:
    """Return the ends and the columns' sums, with each empty interval joined to the last."""
    distinct = np.unique(ends[ends > 0])
    places = np.searchsorted(distinct, ends)
    return [distinct, *(np.bincount(places, column, len(distinct)) for column in columns)]


def _check_no_repeat(table: Table, column: str, readings: np.ndarray) -> None:
    """Rows of one time that differ in some label, such as a component, are parts to add up."""
    labels = [other for other in table.columns if other != column and table.kind(other) == "text"]
    repeats = np.flatnonzero(table.cells[labels].assign(**{column: readings}).duplicated()) - 1
    if len(repeats):
        cause = tr(
            "this is the same time as in the row beside it. Give each interval one row or, if "
            "these are lengths, name the column with --effort."
        )
        raise InputError(cause, kind="ambiguous", place=table.place(int(repeats[0]) + 1, column))


def _skipped_rows(table: Table, column: str, readings: np.ndarray) -> tuple[str, ...]:
    """Warn of periods with no row, which may have had no failure or no testing."""
    distinct, rows = np.unique(readings, return_index=True)
    steps = np.diff(distinct)
    skips = steps > 1.5 * min(steps, default=0)
    if not skips.any() or skips.mean() > 0.5:
        return ()
    before = table.text(column).iloc[rows[skips.argmax()]]
    cause = tr(
        "Rows are missing from {column}, first after {before}, and their time counts as testing. "
        "If there was none, give each row's test effort with --effort.",
        column=quoted(column),
        before=quoted(before),
    )
    return (warning(cause, kind="missing_rows"),)


def _likely_start(readings: np.ndarray, counts: np.ndarray) -> float:
    """Return zero, unless the clock plainly starts elsewhere, as weeks 31, 32, 33 do."""
    if len(readings) < 2:
        return 0.0
    steps = np.diff(readings)
    step = float(np.median(steps))
    if readings[0] == 0:
        return -step if counts[0] else 0.0
    late = readings[0] > (1.5 * step if np.allclose(steps, step) else readings[-1] - readings[0])
    # A first row that sums up a long stretch stands far above the others.
    return float(readings[0] - step) if late and counts[0] <= 3 * counts[1:].max() else 0.0
