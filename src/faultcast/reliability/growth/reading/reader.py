"""The one reader of failure histories."""

from dataclasses import replace
from datetime import date
from functools import partial

import numpy as np

from faultcast.errors import InputError
from faultcast.messages import is_warning, tr, warning
from faultcast.progress import Progress, silent
from faultcast.reliability.growth.assumptions import with_alternatives
from faultcast.reliability.growth.history import History
from faultcast.reliability.growth.reading import failure_counts, failure_times
from faultcast.reliability.growth.reading.cells import holds_days
from faultcast.reliability.growth.reading.columns import find_columns, tracker_column
from faultcast.reliability.growth.reading.count_guesses import count_guesses
from faultcast.reliability.growth.reading.options import HistoryOptions
from faultcast.reliability.growth.reading.row_order import oldest_first
from faultcast.reliability.growth.reading.run_log import from_results
from faultcast.reliability.growth.reading.time_arguments import reading_of
from faultcast.reliability.growth.reading.tracker import read_reports
from faultcast.reliability.growth.reading.tracker_guesses import tracker_history
from faultcast.tables.reader import TableSource
from faultcast.tables.table import Table
from faultcast.trackers.exports import Sources, read_exports
from faultcast.trackers.grouping import groups_of
from faultcast.trackers.results import result_column

_TRACKER_ONLY = {
    "types": "--type",
    "resolutions": "--resolution",
    "versions": "--in-version",
    "components": "--component",
    "blocking": "--blocking",
    "by": "--by",
    "whole_export": "--whole-export",
}
_COUNTS_ONLY = {"clock": "--clock", "fixed": "--fixed"}


def read_history(
    source: Sources, options: HistoryOptions | None = None, *, progress: Progress = silent
) -> History:
    """Read failure times or gaps, counts, a tracker's export or test results.

    Parameters
    ----------
    source : path, pandas.DataFrame or Table, or a list of them
        Anything that `faultcast.read_table` takes, or JUnit XML. Several are parts of one export.
    options : HistoryOptions, optional
        Settles what the table leaves open, and chooses among a tracker's reports.
    progress : callable, optional
        Called with a step's name, the units done and the units in all.

    Returns
    -------
    History
        Its `layout` and `notes` say how the table was read and what was left out, and its
        `assumptions` what had to be guessed.

    Raises
    ------
    InputError
        If the layout cannot be told, or the history is impossible.

    Examples
    --------
    >>> import pandas as pd
    >>> from faultcast.reliability.growth import read_history
    >>> days = ["2025-03-03", "2025-03-04", "2025-03-05"]
    >>> export = pd.DataFrame({"Created": days, "Issue Type": ["Bug", "Story", "Bug"]})
    >>> read_history(export).counts.tolist()
    [1.0, 0.0, 1.0]
    """
    table, options = read_exports(source, progress=progress), options or HistoryOptions()
    if results := _result_column(table, options):
        _refuse(
            table,
            options,
            _TRACKER_ONLY | {"fixed": "--fixed", "effort": "--effort"},
            tr("test results"),
        )
        return from_results(table, results, options)
    if tracker_column(table, options) is None:
        table = oldest_first(table, options)
    columns = find_columns(table, options)
    column, bounded = columns.values[0], partial(_bounded, table=table, options=options)
    if columns.layout == "tracker":
        _refuse(table, options, _COUNTS_ONLY, tr("a tracker's export"))
        progress(tr("Counting reports"), 0, len(table))
        reports = read_reports(table, column, options)
        history = tracker_history(reports, np.ones(len(table), dtype=bool), options, bounded)
        masks = groups_of(reports.selection, options.by, reports.counted()) if options.by else {}
        groups = {
            name: tracker_history(reports, own, options, bounded) for name, own in masks.items()
        }
        progress(tr("Counting reports"), len(table), len(table))
        return replace(history, groups=groups)
    if columns.layout in ("gaps", "times"):
        unused = _TRACKER_ONLY | _COUNTS_ONLY | {"effort": "--effort"}
        _refuse(table, options, unused, tr("the time of each failure"))
        if columns.layout == "gaps":
            return bounded(failure_times.from_gaps(table, column, options, columns.indicator))
        return bounded(failure_times.from_times(table, column, options, columns.cross_check))
    _refuse(table, options, _TRACKER_ONLY, tr("counts by interval"))
    table = failure_counts.filled_rows(table, columns)
    bounded = partial(_bounded, table=table, options=options)
    history, row_ends = failure_counts.from_counts(table, columns, options)
    guesses = count_guesses(table, columns, options, history, bounded(history), row_ends)
    return with_alternatives(bounded(history), guesses, lambda own: own)


def read_plain_history(source: TableSource) -> History:
    """Read a history for a command that has none of the flags that the messages advise."""
    remedy = tr(
        "Only `faultcast growth` takes such flags. Here, name the columns `time` and `failures` or "
        "`cumulative failures`, with `duration` for test effort, or use a file that "
        "`faultcast growth --export` wrote."
    )
    try:
        history = read_history(source)
    except InputError as error:
        if error.kind != "ambiguous":
            raise
        raise InputError(f"{error.cause} {remedy}", kind=error.kind, place=error.place) from None
    if any(map(is_warning, history.notes)):
        return replace(history, notes=(*history.notes, warning(remedy, kind="no_flags")))
    return history


def _result_column(table: Table, options: HistoryOptions) -> str | None:
    if options.layout not in (None, "tests"):
        return None
    found, named = result_column(table), options.column and table.find(options.column, "--column")
    if options.layout is None:
        # Naming the dates of a log does not make its passed tests bugs.
        return found if not named or named == found or holds_days(table, named) else None
    if not (named or found):
        cause = tr(
            "no column suits --layout {layout}. Name it with --column.", layout=options.layout
        )
        raise InputError(cause, kind="missing", place=table.origin)
    return named or found


def _refuse(table: Table, options: HistoryOptions, flags: dict[str, str], content: str) -> None:
    for name, flag in flags.items():
        if getattr(options, name):
            cause = tr(
                "it holds {content}, for which {flag} has no use.", content=content, flag=flag
            )
            raise InputError(cause, kind="conflict", place=table.origin)


def _bounded(history: History, table: Table, options: HistoryOptions) -> History:
    """Extend the history to `end`, and cut it at `until`."""
    history = replace(history, origin=table.origin, notes=(*table.notes, *history.notes))
    clock = history.clock
    if options.end is not None:
        end = reading_of(options.end, clock, "--end", options.day_first)
        history = _extended(history, end - clock.start)
    if options.until is None:
        return history
    until = reading_of(options.until, clock, "--until", options.day_first)
    if until <= clock.start:
        raise InputError(tr("--until is not after the history's start."), place=table.origin)
    if until - clock.start > history.span * (1 + 1e-9):
        cause = tr(
            "--until is past the history's end, {end}. If testing went on that long with no "
            "failure, say so with --end.",
            end=clock.day(history.span) or format(history.end, "g"),
        )
        raise InputError(cause, kind="conflict", place=table.origin)
    return history.until(until - clock.start)


def _extended(history: History, span: float) -> History:
    """Time with no failure speaks for a release, so a mistake in --end is costly."""
    first_day = history.clock.first_day
    # In some time zone it is already tomorrow.
    if first_day and span > (date.today() - first_day).days + 2:
        cause = tr(
            "--end is {end}, which has not come yet. Give the last day of testing so far.",
            end=history.clock.day(span) or format(span, "g"),
        )
        raise InputError(cause)
    longer = history.watched_until(span)
    if span <= 2 * history.span:
        return longer
    cause = tr(
        "Over half of the history is the time up to --end, with no failure. Check that testing "
        "went on all that time."
    )
    return replace(longer, notes=(*longer.notes, warning(cause, kind="long_silence")))
