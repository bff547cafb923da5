"""Tables with a row for each interval: its failures, or all failures so far."""

from dataclasses import replace

import numpy as np

from faultcast.errors import InputError, quoted
from faultcast.messages import N_, notice, tr, tr_plural, warning
from faultcast.reliability.growth.history import History
from faultcast.reliability.growth.reading import intervals
from faultcast.reliability.growth.reading.cells import (
    amounts,
    check_never_falls,
    holds_days,
    rows_of,
)
from faultcast.reliability.growth.reading.columns import Columns
from faultcast.reliability.growth.reading.failure_times import ended
from faultcast.reliability.growth.reading.options import HistoryOptions
from faultcast.reliability.growth.trend import CRITICAL_VALUE, laplace
from faultcast.tables.table import Table

_MIN_TO_DOUBT = 4
_COUNT_FALLS = N_(
    "the cumulative count falls from {before} to {after}. Correct it or, if these are counts by "
    "interval, pass --layout counts."
)


def filled_rows(table: Table, columns: Columns) -> Table:
    """Drop the last rows if they have no count yet, as in a sheet that was laid out in advance."""
    filled = np.flatnonzero(table.text(columns.values[0]) != "")
    if not len(filled) or filled[-1] == len(table) - 1:
        return table
    cause = tr("left out this row and any after it, which have no count.")
    note = notice(cause, place=table.place(filled[-1] + 1))
    return replace(rows_of(table, np.arange(filled[-1] + 1)), notes=(*table.notes, note))


def from_counts(
    table: Table, columns: Columns, options: HistoryOptions
) -> tuple[History, np.ndarray]:
    """Return the history, and the time at which each row ends."""
    counts, words, notes = _counts(table, columns)
    if columns.indicator:
        counts = counts + ended(table, columns.indicator)
    if columns.lengths:
        spans = intervals.from_lengths(table, columns.lengths)
    elif columns.clock is None:
        spans = intervals.one_a_row(table)
    elif holds_days(table, columns.clock):
        spans = intervals.from_dates(table, columns.clock, options)
    else:
        spans = intervals.from_readings(table, columns.clock, counts, options)
    if not spans.ends[-1] > 0:
        raise InputError(tr("no time passes in it. Check its clock."), place=table.origin)
    fixed = counts if options.fixed is None else _fixed(table, options.fixed, counts)
    past, row_ends, late_notes = _until_today(table, spans, counts)
    notes += late_notes
    ends, found, fixed = intervals.merged(row_ends[past], counts[past], fixed[past])
    if moved := counts[np.diff(spans.ends, prepend=0) == 0].sum():
        if columns.clock and columns.layout == "cumulative":
            cause = tr("its cumulative counts repeat a time. Keep one series.")
            raise InputError(cause, kind="conflict", place=table.origin)
        cause = tr("added up rows that end together, with {count:g} failures.", count=moved)
        notes += (notice(cause, place=table.origin),)
    if columns.effort and np.nanstd(table.numbers(columns.effort)):
        cause = tr(
            "{column} may be test effort, and it varies. Less testing looks like growth: to allow "
            "for it, pass --effort {column}, or --clock if it is a running total. Times and "
            "targets are then in its unit.",
            column=quoted(columns.effort),
        )
        notes += (warning(cause, kind="varying_effort"),)
    history = History(
        times=ends,
        counts=found,
        span=float(ends[-1]),
        exact=False,
        fixed=None if options.fixed is None else fixed,
        clock=spans.clock,
        layout=f"{words}, {spans.words}",
        notes=(*notes, *spans.notes),
    )
    return history, row_ends


def _until_today(
    table: Table, spans: intervals.Intervals, counts: np.ndarray
) -> tuple[np.ndarray, np.ndarray, tuple[str, ...]]:
    """Return a mask of the rows that are evidence, each row's end, and a note on the other rows.

    An interval that is not over counts only if it has failures, and then only up to today.
    """
    is_over = spans.ends <= spans.now + 1e-9
    if is_over.all():
        return is_over, spans.ends, ()
    is_current = spans.ends == spans.ends[~is_over].min()
    is_current &= counts[is_current].any() and spans.now > spans.ends[is_over].max(initial=0)
    past = is_over | is_current
    if not past.any():
        raise InputError(tr("all its dates are still to come. Correct them."), place=table.origin)
    cause = tr_plural(
        "left out {count:,} row that lies in the future, and so is no evidence.",
        "left out {count:,} rows that lie in the future, and so are no evidence.",
        int((~past).sum()),
    )
    note = warning(
        cause, kind="future_failures" if counts[~past].any() else "future_rows", place=table.origin
    )
    return past, np.where(is_current, spans.now, spans.ends), () if past.all() else (note,)


def _counts(table: Table, columns: Columns) -> tuple[np.ndarray, str, tuple[str, ...]]:
    """Return the failures in each row, how they were read, and any doubt about that."""
    every = [amounts(table, column) for column in columns.values]
    values, name = np.mean(every, axis=0), quoted(columns.values[0])
    layout = columns.layout
    notes: tuple[str, ...] = ()
    if layout == "failures":
        layout, notes = _guessed(table, columns.values[0], values)
    if layout == "cumulative":
        for column, run in zip(columns.values, every, strict=True):
            check_never_falls(table, column, run, _COUNT_FALLS)
    if len(every) > 1:
        name = tr("the mean of {count} runs", count=len(every))
        cause = tr(
            "a mean is smoother than any one run. For one, give --column {column}.",
            column=columns.values[0],
        )
        notes += (notice(cause, place=table.origin),)
    if layout == "cumulative":
        return np.diff(values, prepend=0), tr("cumulative counts in {column}", column=name), notes
    if columns.cross_check:
        _check_agreement(table, columns.values[0], values, columns.cross_check)
    return values, tr("counts by interval in {column}", column=name), notes


def _guessed(table: Table, column: str, values: np.ndarray) -> tuple[str, tuple[str, ...]]:
    """Guess counts, unless the column only rises, and by ever less, as a cumulative one does."""
    steps = np.diff(values)
    falls = int((steps < 0).sum())
    if len(np.unique(values)) < _MIN_TO_DOUBT or falls > max(len(steps) // 10, 1):
        return "counts", ()
    rises = np.maximum(steps, 0)
    levels_off = (
        laplace(History.from_counts(np.append(values[0], rises))) < -CRITICAL_VALUE
        and laplace(History.from_counts(rises)) < -0.5
        and values[-1] == values.max()
    )
    if levels_off:
        cause = tr(
            "{column} was read as cumulative. If it is not, pass --layout counts.",
            column=quoted(column),
        )
        return "cumulative", (notice(cause, kind="read_as_cumulative", place=table.origin),)
    if falls and values[-1] < values.max():
        return "counts", ()
    cause = tr(
        "{column} keeps rising, and was read as counts by interval. If it is cumulative, pass "
        "--layout cumulative.",
        column=quoted(column),
    )
    return "counts", (warning(cause, kind="rising_counts", place=table.origin),)


def _check_agreement(table: Table, column: str, counts: np.ndarray, cumulative: str) -> None:
    given, sums = amounts(table, cumulative), np.cumsum(counts)
    check_never_falls(table, cumulative, given, _COUNT_FALLS)
    if (wrong := ~np.isclose(given, sums, rtol=1e-3)).any():
        row = int(wrong.argmax())
        cause = tr(
            "it is {given:g}, but {column} adds up to {total:g}. Correct one, or choose one with "
            "--column.",
            given=given[row],
            column=quoted(column),
            total=sums[row],
        )
        raise InputError(cause, kind="conflict", place=table.place(row, cumulative))


def _fixed(table: Table, name: str, counts: np.ndarray) -> np.ndarray:
    column = table.find(name, "--fixed")
    fixed = amounts(table, column)
    if (early := np.cumsum(fixed) > np.cumsum(counts) + 1e-9).any():
        cause = tr(
            "by now more faults are fixed than found. --fixed takes those fixed within each "
            "interval."
        )
        raise InputError(cause, kind="conflict", place=table.place(int(early.argmax()), column))
    return fixed
