"""What is guessed in reading a table of counts, and what each other guess would make of it."""

import re
from dataclasses import replace
from datetime import date

import numpy as np

from faultcast.errors import quoted
from faultcast.messages import tr
from faultcast.reliability.growth.assumptions import Assumption, Guess
from faultcast.reliability.growth.history import History
from faultcast.reliability.growth.reading.columns import Columns
from faultcast.reliability.growth.reading.headings import marks_the_start, says_cumulative
from faultcast.reliability.growth.reading.options import HistoryOptions
from faultcast.reliability.growth.trend import chance_of_silence
from faultcast.reliability.growth.units import rounded_text
from faultcast.tables.names import squash
from faultcast.tables.table import Table

# A run of zeros that is less likely than this may be rows that nobody has filled in yet.
_SUDDEN_SILENCE = 0.005

Guesses = list[Guess[History]]


def count_guesses(
    table: Table,
    columns: Columns,
    options: HistoryOptions,
    as_read: History,
    history: History,
    ends: np.ndarray,
) -> Guesses:
    """`history` is `as_read` with --end and --until applied. `ends` holds each row's end."""
    return [
        *_cumulative(columns, options, history, len(as_read.times)),
        *_order(columns, options, history),
        *_effort(table, columns, options, as_read, ends),
        *_missing_rows(history),
        *_unfinished(columns, options, history),
        *_empty_rows(options, history),
        *future_guess(history.has_note("future_failures"), options),
    ]


def future_guess(has_future_failures: bool, options: HistoryOptions) -> list[Guess]:
    if not has_future_failures or options.until is not None:
        return []
    assumption = Assumption(
        "future_dates",
        tr("the failures that are dated after today do not matter"),
        tr("their dates are mistyped"),
        tr("Correct those dates, or pass --until."),
    )
    return [Guess(assumption)]


def _cumulative(columns: Columns, options: HistoryOptions, history: History, rows: int) -> Guesses:
    name = columns.values[0]
    is_total = columns.layout == "cumulative" and not options.layout and not says_cumulative(name)
    is_cumulative = is_total or history.has_note("read_as_cumulative")
    if not is_cumulative and not history.has_note("rising_counts"):
        return []

    def change(own: History) -> History:
        counts = own.counts[:rows]  # Any later intervals are the silence up to --end.
        counts = np.cumsum(counts) if is_cumulative else np.maximum(np.diff(counts, prepend=0), 0)
        return replace(own, counts=np.append(counts, own.counts[rows:]), fixed=None)

    totals = [rounded_text(own.failures, 4) for own in (history, change(history))]
    low, high = totals if is_cumulative else totals[::-1]
    readings = [
        tr("{column} is cumulative ({total} in all)", column=quoted(name), total=low),
        tr("{column} holds counts by interval ({total} in all)", column=quoted(name), total=high),
    ]
    assumed, alternative = readings if is_cumulative else readings[::-1]
    remedy = tr("Pass --layout cumulative or --layout counts.")
    return [Guess(Assumption("layout", assumed, alternative, remedy), change)]


def _order(columns: Columns, options: HistoryOptions, history: History) -> Guesses:
    if not history.has_note("no_times") or options.clock:
        return []
    assumption = Assumption(
        "order",
        tr("the rows run from the oldest"),
        tr("they run from the newest"),
        tr("Number them, or name {column} with --clock.", column=quoted(columns.clock)),
    )
    return [Guess(assumption, lambda own: replace(own, counts=own.counts[::-1], fixed=None))]


def _effort(
    table: Table, columns: Columns, options: HistoryOptions, history: History, ends: np.ndarray
) -> Guesses:
    if not columns.effort or not history.has_note("varying_effort") or options.clock:
        return []
    spent = table.numbers(columns.effort)
    spent = np.maximum(np.where(np.isnan(spent), np.nanmean(spent), spent), 0)
    if (np.diff(spent) >= 0).all():  # It may be a running total, which is the harsher reading.
        spent = np.diff(spent, prepend=0)
    rows = np.searchsorted(history.times, np.minimum(ends, history.span))
    spent = np.bincount(rows, spent * (ends <= history.span), len(history.times))

    def change(own: History) -> History:
        """Stretch each interval by its effort, and keep the span, so that the target applies."""
        effort = np.append(spent, [spent[-1]] * len(own.times))[: len(own.times)]
        effort = np.maximum(effort, 1e-6 * spent.max() or 1)
        return replace(own, times=np.minimum(own.span * np.cumsum(effort) / effort.sum(), own.span))

    column = quoted(columns.effort)
    assumption = Assumption(
        "effort",
        tr("testing went on at an even pace"),
        tr("{column} is the test effort", column=column),
        tr("Pass --effort {column}, or name the time with --clock.", column=column),
    )
    return [Guess(assumption, change)]


def _missing_rows(history: History) -> Guesses:
    if not history.has_note("missing_rows"):
        return []
    step = np.median(history.times - history.starts)

    def change(own: History) -> History:
        lengths = own.times - own.starts
        is_long = np.zeros(len(lengths), dtype=bool)
        skipped = (history.times - history.starts > 1.5 * step)[: len(lengths)]
        is_long[: len(skipped)] = skipped
        times = np.cumsum(np.where(is_long, np.minimum(lengths, step), lengths))
        return replace(own, times=times, span=float(times[-1]))

    assumption = Assumption(
        "missing_rows",
        tr("testing went on in the periods that have no row"),
        tr("there was no testing then"),
        tr("Add those rows, or give each row's test effort with --effort."),
    )
    return [Guess(assumption, change)]


def _unfinished(columns: Columns, options: HistoryOptions, history: History) -> Guesses:
    """A date such as that under `Week` may begin its interval, which is then not yet over."""
    last_day, name = history.clock.day(history.span), columns.clock or ""
    is_stated = marks_the_start(name) or re.search("end|until|^to$", squash(name))
    if last_day is None or is_stated or options.end is not None or options.until is not None:
        return []
    if not 0 <= (date.today() - last_day).days < history.span - history.starts[-1] - 1:
        return []
    assumption = Assumption(
        "empty_rows",
        tr("the last row's interval is over"),
        tr("it only began on {day}", day=last_day),
        tr("Call the column `week ending` or `week starting`, or pass --end."),
    )
    return [Guess(assumption, lambda own: own.until(own.starts[-1]))]


def _empty_rows(options: HistoryOptions, history: History) -> Guesses:
    if options.end is not None or options.until is not None or not history.counts.any():
        return []
    rows = int(np.flatnonzero(history.counts)[-1]) + 1
    if options.effort or chance_of_silence(history) >= _SUDDEN_SILENCE:
        return []
    end = history.clock.day(history.span) or format(history.end, "g")
    assumption = Assumption(
        "empty_rows",
        tr("the last rows, which have no failures, were tested"),
        tr("they are not filled in yet"),
        tr("Remove them, or confirm them with --end {end}.", end=end),
    )
    return [Guess(assumption, lambda own: own.until(own.times[:rows][-1]))]
