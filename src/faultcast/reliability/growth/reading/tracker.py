"""A failure history from a tracker's export: its bugs, counted by the day they were reported."""

from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

import numpy as np

from faultcast.errors import InputError, listed, quoted
from faultcast.garbage import collector_paused
from faultcast.messages import notice, tr
from faultcast.reliability.growth.bugs import Bug, TrackerBugs
from faultcast.reliability.growth.history import Clock, History
from faultcast.reliability.growth.reading.cells import amounts, holds_days, rows_of
from faultcast.reliability.growth.reading.headings import unit_of
from faultcast.reliability.growth.reading.intervals import filled_days, merged, usual_step
from faultcast.reliability.growth.reading.options import HistoryOptions
from faultcast.reliability.growth.reading.time_arguments import day_of, reading_of
from faultcast.tables.dates import day_order, holds_dates, read_days
from faultcast.tables.reader import read_table
from faultcast.tables.table import Table
from faultcast.trackers.blockers import Levels, levels_of
from faultcast.trackers.coded import Coded
from faultcast.trackers.selection import Filters, Selection, select_bugs


@dataclass(frozen=True, eq=False, kw_only=True)
class DatedReports:
    """Reports placed in intervals, so that any subset of them gives a history on the same clock.

    Attributes
    ----------
    created, resolved : numpy.ndarray
        The ordinal of each report's days, or 0 where there is none.
    intervals : numpy.ndarray
        The index of each report's interval, or -1 if it lies outside the time that is counted.
    empty : History
        The history with no failures.
    """

    selection: Selection
    levels: Levels
    column: str
    created: np.ndarray
    resolved: np.ndarray
    intervals: np.ndarray
    empty: History
    interval_days: tuple[date, ...]

    def counted(self, doubtful: frozenset[str] = frozenset()) -> np.ndarray:
        """Return a mask of the failures, with the reports that are doubtful for these reasons."""
        return self.selection.counted_with(doubtful) & (self.intervals >= 0)

    def history(self, chosen: np.ndarray, doubtful: frozenset[str] = frozenset()) -> History:
        """Return the history of the chosen reports. It ends with the last failure of any report."""
        counted, empty = self.counted(doubtful), self.empty
        if empty.clock.first_day:
            days = self.intervals[counted].max() + 1
            empty = replace(empty, times=np.arange(1.0, days + 1), span=float(days))
        counts = np.bincount(self.intervals[chosen & counted], minlength=len(empty.times))
        rows, bugs = self._own_bugs
        if not chosen.all():
            bugs = tuple(bugs[position] for position in np.flatnonzero(chosen[rows]))
        more = chosen & counted & ~self._is_own & self.selection.reports.is_open.where()
        tracker = TrackerBugs(
            bugs=(*bugs, *self.bugs(np.flatnonzero(more))) if more.any() else bugs,
            reports=len(chosen),
            left_out=self.selection.left_out,
            interval_days=self.interval_days,
            filters=self.selection.filters,
        )
        return replace(empty, counts=counts.astype(float), tracker=tracker)

    def bugs(self, rows: np.ndarray) -> tuple[Bug, ...]:
        if not len(rows):
            return ()
        reports, first = self.selection.reports, self.created[self.created > 0].min()
        columns = (
            reports.ids.iloc[rows].tolist(),
            reports.titles.iloc[rows].tolist(),
            _dates(np.where(self.created > 0, self.created, first)[rows]),
            _dates(self.resolved[rows]),
            reports.is_open.at(rows),
            reports.is_fixed[rows].tolist(),
            reports.resolution.at(rows),
            reports.severity.at(rows),
            reports.priority.at(rows),
            self.levels.blocking.at(rows),
            reports.versions.at(rows),
            reports.components.at(rows),
            self.counted()[rows].tolist(),
        )
        with collector_paused():
            return tuple(map(Bug._make, zip(*columns, strict=True)))

    @cached_property
    def _is_own(self) -> np.ndarray:
        """The release's bugs, and whatever else in the export could block it."""
        return self.selection.bugs | (self.selection.could_block & self.levels.blocking.where())

    @cached_property
    def _own_bugs(self) -> tuple[np.ndarray, tuple[Bug, ...]]:
        rows = np.flatnonzero(self._is_own)
        rows = rows[np.argsort(self.created[rows], kind="stable")]
        return rows, self.bugs(rows)


def read_reports(table: Table, column: str, options: HistoryOptions) -> DatedReports:
    filters = Filters(
        types=options.types,
        resolutions=options.resolutions,
        versions=options.versions,
        components=options.components,
    )
    selection = select_bugs(table, filters)
    levels = levels_of(selection, options.blocking)
    notes, origin, counted = list(selection.notes), table.origin, selection.counted
    order = _day_order(table, column) if options.day_first is None else options.day_first
    is_severe = selection.could_block & (levels.blocking.where() | levels.unknown.where())
    needed = selection.bugs | selection.counted_with(selection.doubtful) | is_severe
    days = _days(table, column, needed, order)
    if not days[counted].all():
        filled_days(rows_of(table, counted), column, order)  # This names the empty cell.
    first = (
        days[counted].min() if options.start is None else day_of(options.start, "--start", order)
    )
    if early := int((counted & (days < first)).sum()):
        if early == counted.sum():
            raise InputError(tr("every failure is before --start."), kind="conflict", place=origin)
        notes.append(
            notice(tr("left out {count:,} from before --start.", count=early), place=origin)
        )
    # In some time zone it is already tomorrow.
    is_timely = (days >= first) & (days <= date.today().toordinal() + 1)
    if late := int((counted & (days >= first) & ~is_timely).sum()):
        if not (counted & is_timely).any():
            raise InputError(tr("all its dates are still to come. Correct them."), place=origin)
        cause = tr("left out {count:,} that are dated after today.", count=late)
        notes.append(notice(cause, kind="future_failures", place=origin))
    counted = counted & is_timely
    interval_days: tuple[date, ...] = ()
    if options.effort:
        ends, intervals, clock, interval_days = _by_effort(
            options.effort, days, counted, order, table, column
        )
        layout = tr(
            "a tracker's reports, dated by {column}, on the effort in {file}",
            column=quoted(column),
            file=options.effort,
        )
    else:
        ends, intervals = np.ones(1), days - first
        clock = Clock(unit="days", first_day=date.fromordinal(first))
        layout = tr("a tracker's reports, counted by the day in {column}", column=quoted(column))
        if options.end is not None:
            is_timely &= counted | (intervals < reading_of(options.end, clock, "--end", order))
        elif options.until is None:
            cause = tr(
                "the history ends with its last bug, on {day}. If testing went on, give the day "
                "with --end.",
                day=date.fromordinal(days[counted].max()),
            )
            notes.append(notice(cause, place=origin))
    return DatedReports(
        selection=selection,
        levels=levels,
        column=column,
        created=days,
        resolved=_closing_days(selection, days, order),
        intervals=np.where(is_timely, intervals, -1),
        empty=History(
            times=ends,
            counts=np.zeros(len(ends)),
            span=float(ends[-1]),
            exact=False,
            clock=clock,
            layout=layout,
            notes=tuple(notes),
        ),
        interval_days=interval_days,
    )


def _dates(days: np.ndarray) -> list[date | None]:
    distinct, codes = np.unique(days, return_inverse=True)
    dates = [date.fromordinal(day) if day else None for day in distinct.tolist()]
    return Coded(codes, dates).at(np.arange(len(days)))


def _days(table: Table, column: str, rows: np.ndarray, day_first: bool | None) -> np.ndarray:
    """Read the chosen rows alone, so that a bad date in a row that does not matter is no error."""
    days = np.zeros(len(table), dtype=int)
    days[rows] = read_days(
        rows_of(replace(table, cells=table.cells[[column]]), rows), column, day_first
    )
    return days


def _closing_days(selection: Selection, created: np.ndarray, day_first: bool | None) -> np.ndarray:
    """Return the day on which each closed report was resolved, or 0 where that is not known."""
    table, days = selection.fields.table, np.zeros(len(created), dtype=int)
    closed = (created > 0) & selection.reports.is_open.where(lambda flag: flag is False)
    for column in selection.fields.columns("resolved"):
        # A sheet can hold `-` or `n/a` where there is no date.
        rows = closed & (days == 0) & table.text(column).str.contains(r"\d").to_numpy(dtype=bool)
        if rows.any() and holds_days(rows_of(table, np.flatnonzero(rows)[:200]), column):
            days += _days(table, column, rows, day_first)
    return np.where(days > 0, np.maximum(days, created), 0)


def _day_order(table: Table, column: str) -> bool | None:
    """One export spells all its dates alike, so `Updated` can settle what `Created` leaves open."""
    others = (name for name in table.columns if name != column and holds_dates(table, name))
    day_first = day_order(table, column)
    while day_first is None and (other := next(others, None)):
        day_first = day_order(table, other)
    return day_first


def _by_effort(
    path: str,
    days: np.ndarray,
    counted: np.ndarray,
    day_first: bool | None,
    reports: Table,
    column: str,
) -> tuple[np.ndarray, np.ndarray, Clock, tuple[date, ...]]:
    """Return the intervals' ends, each report's interval, the clock, and each interval's last day.

    A row of the effort table covers the days since the row before, up to its own date.
    """
    table = read_table(path)
    dates = [name for name in table.columns if holds_dates(table, name)]
    numbers = [name for name in table.columns if table.kind(name) == "number"]
    if len(dates) != 1 or len(numbers) != 1:
        cause = tr(
            "--effort needs one column of dates and one of the effort spent; it has {columns}.",
            columns=listed(table.columns),
        )
        raise InputError(cause, kind="malformed", place=table.origin)
    dated, rows = np.unique(filled_days(table, dates[0], day_first), return_inverse=True)
    spent = np.bincount(rows, amounts(table, numbers[0]))
    if not spent.any():
        raise InputError(tr("it records no effort."), kind="insufficient_data", place=table.origin)
    outside = counted & ((days > dated[-1]) | (days <= dated[0] - usual_step(dated)))
    if outside.any():
        cause = tr(
            "this failure is outside the dates of {file}. Extend that table, or leave out early "
            "failures with --start.",
            file=table.origin,
        )
        raise InputError(cause, kind="conflict", place=reports.place(int(outside.argmax()), column))
    reached = np.cumsum(spent)
    (ends,) = merged(reached)
    intervals = np.searchsorted(
        ends, reached[np.minimum(np.searchsorted(dated, days), len(dated) - 1)]
    )
    last_days = dated[np.searchsorted(reached, ends, side="right") - 1]
    clock = Clock(unit=unit_of(numbers[0], "units of effort"))
    return ends, intervals, clock, tuple(map(date.fromordinal, last_days))
