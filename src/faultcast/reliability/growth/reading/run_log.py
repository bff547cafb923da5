"""A failure history from test results, with the tests that were run as the clock.

A test that keeps failing is one failure, until it has passed again.
"""

import re
from dataclasses import dataclass, replace
from datetime import date
from functools import partial

import numpy as np
import pandas as pd

from faultcast.errors import InputError, quoted
from faultcast.messages import notice, tr
from faultcast.reliability.growth.assumptions import Assumption, Guess, with_alternatives
from faultcast.reliability.growth.bugs import RunLog
from faultcast.reliability.growth.history import Clock, History
from faultcast.reliability.growth.reading.cells import holds_days, rows_of
from faultcast.reliability.growth.reading.count_guesses import future_guess
from faultcast.reliability.growth.reading.intervals import filled_days
from faultcast.reliability.growth.reading.options import HistoryOptions
from faultcast.reliability.growth.reading.time_arguments import day_of, reading_of
from faultcast.tables.names import squash
from faultcast.tables.table import Table
from faultcast.trackers.coded import Coded, coded
from faultcast.trackers.results import naming_columns, results_in
from faultcast.trackers.selection import with_counts

_RUN = re.compile("(test|ci)?(run|build|cycle|pipeline|job|day|week|sprint)(no|number|id|name|#)?")
_RUN_DATE = re.compile("tested|executed|run|start|finish|complet|timestamp|^date$")
_TIME_OF_DAY = r"(?i)(?:^|[T ])(\d\d?):(\d\d)(?::(\d\d))?[.,\d]* ?([ap]m)?"
# With fewer days than this, each run within a day is an interval of its own.
_ENOUGH_DAYS = 10


@dataclass(frozen=True)
class _Runs:
    """A row for each result, oldest first, with its `test`, `result`, `interval` and `day`."""

    rows: pd.DataFrame
    counts_unknown: bool = False


def from_results(table: Table, column: str, options: HistoryOptions) -> History:
    if (results := results_in(table, column)) is None or set(results.values) <= {
        "unknown",
        "not run",
    }:
        cause = tr(
            "the results in {column} are not understood. Write them as passed and failed.",
            column=quoted(column),
        )
        raise InputError(cause, kind="ambiguous", place=table.origin)
    ran = results.where(lambda result: result != "not run")
    tests = rows_of(table, ran)
    rows = pd.DataFrame(
        {"result": results.at(np.flatnonzero(ran)), "cell": tests.text(column).array}
    )
    rows["test"] = _test_names(tests)
    rows, clock_column = _in_order(rows, tests, column, options)
    is_late = rows["day"] > date.today().toordinal() + 1
    rows = _within(rows[~is_late], table, options)

    layout = tr("test results in {column}, with the tests run as the clock", column=quoted(column))
    notes = [
        notice(
            tr("left out {count:,} that were not run.", count=int((~ran).sum())), place=table.origin
        )
    ]
    history_of = partial(_history, table, layout, (*table.notes, *(notes if not ran.all() else ())))
    guesses: list[Guess[_Runs]] = future_guess(bool(is_late.any()), options)
    if unknown := rows["cell"][rows["result"] == "unknown"].value_counts().to_dict():
        values = with_counts(unknown, 4)
        assumption = Assumption(
            "results",
            tr(
                "the results that are not understood ({values}) are tests that did not run",
                values=values,
            ),
            tr("they are failures"),
            tr("Write them as passed, failed or skipped."),
        )
        guesses.append(Guess(assumption, lambda runs: replace(runs, counts_unknown=True)))
    if clock_column is None and options.layout is None:
        assumption = Assumption(
            "order",
            tr("the results run from the oldest"),
            tr("they are in another order"),
            tr("Give each a date or a run number, or confirm the order with --layout tests."),
        )
        guesses.append(Guess(assumption))
    return with_alternatives(_Runs(rows), guesses, history_of)


def _test_names(table: Table) -> np.ndarray:
    """Where a row names no test, nothing shows that its failure repeats another."""
    names = pd.Series([""] * len(table), dtype="str")
    for column in naming_columns(table):
        names = (names + " " + table.text(column).array).str.strip()
    return np.where(names == "", [f"#{number + 1}" for number in range(len(table))], names)


def _in_order(
    rows: pd.DataFrame, table: Table, results: str, options: HistoryOptions
) -> tuple[pd.DataFrame, str | None]:
    """Sort the results by time, and give each its interval. Also return the column of time."""
    named = [table.find(options.clock, "--clock")] if options.clock else table.columns
    dates = [name for name in named if name != results and holds_days(table, name)]
    runs = [name for name in named if options.clock or _RUN.fullmatch(squash(name))]
    column = min(dates, key=lambda name: not _RUN_DATE.search(squash(name)), default=None)
    rows = rows.assign(day=0, moment=np.arange(len(rows)))
    if column:
        rows["day"] = filled_days(table, column, options.day_first)
        rows["moment"] = rows["day"] * 86_400 + _seconds(coded(table.text(column)))
        if rows["moment"].is_monotonic_decreasing and rows["moment"].nunique() > 1:
            rows = rows[::-1]
    if runs and (column is None or rows["moment"].nunique() == 1):
        column, cells = runs[0], coded(table.text(runs[0]))
        numbers = [tuple(map(int, re.findall(r"\d{1,18}", cell))) for cell in cells.values]
        ranks = {own: rank for rank, own in enumerate(sorted(numbers))}
        if len(ranks) < len(numbers):  # Their names do not put them in order.
            rows["moment"], column = cells.codes, options.clock
        else:
            rows["moment"] = np.array([ranks[own] for own in numbers])[cells.codes]
    rows = rows.sort_values("moment", kind="stable")
    by_day = rows["day"].nunique() >= _ENOUGH_DAYS
    return rows.assign(interval=rows["day" if by_day else "moment"]), column


def _seconds(cells: Coded[str]) -> np.ndarray:
    """Return each cell's time of day, or 0 where it has none."""
    parts = pd.Series(cells.values, dtype=object).str.extract(_TIME_OF_DAY)
    hours, minutes, seconds = (parts[n].fillna(0).astype(int).to_numpy() for n in range(3))
    half = parts[3].fillna("").astype(str).str.lower().to_numpy()
    hours = np.where(half == "", hours, hours % 12 + 12 * (half == "pm"))
    return (3600 * hours + 60 * minutes + seconds)[cells.codes]


def _within(rows: pd.DataFrame, table: Table, options: HistoryOptions) -> pd.DataFrame:
    """Keep the results from --start to --until. --end adds no tests, and so no evidence."""
    kept, is_dated = np.ones(len(rows), dtype=bool), rows["day"].any()
    for flag, moment, sign in (("--start", options.start, 1), ("--until", options.until, -1)):
        if moment is None:
            continue
        if is_dated and not str(moment).replace(".", "", 1).isdecimal():
            kept &= sign * (rows["day"].to_numpy() - day_of(moment, flag, options.day_first)) >= 0
        else:
            tests = reading_of(moment, Clock(unit="tests"), flag)
            kept &= sign * (np.arange(len(rows)) + 0.5 - tests) > 0
    if not (rows["result"][kept] != "unknown").any():
        cause = tr("no test result is left to count. Check its dates, --start and --until.")
        raise InputError(cause, kind="insufficient_data", place=table.origin)
    return rows[kept]


def _history(table: Table, layout: str, notes: tuple[str, ...], runs: _Runs) -> History:
    rows = runs.rows if runs.counts_unknown else runs.rows[runs.rows["result"] != "unknown"]
    fails = rows["result"] != "passed"
    failed_before = fails.groupby(rows["test"]).shift(fill_value=False)
    intervals = pd.factorize(rows["interval"])[0]
    is_last = ~rows["test"].duplicated(keep="last")
    in_last_run = intervals == intervals[-1]
    days = rows["day"].to_numpy()
    log = RunLog(
        runs=len(rows),
        failed=tuple(np.bincount(intervals, fails).astype(int).tolist()),
        failing=tuple(rows["test"][fails & is_last & in_last_run]),
        not_rerun=tuple(rows["test"][fails & is_last & ~in_last_run]),
        last_day=date.fromordinal(days[-1]) if days.any() else None,
        busiest_pace=_busiest_pace(days),
    )
    return History(
        times=np.cumsum(np.bincount(intervals)).astype(float),
        counts=np.bincount(intervals, fails & ~failed_before),
        fixed=np.bincount(intervals, ~fails & failed_before),
        span=float(len(rows)),
        exact=False,
        clock=Clock(unit="tests", per_day=len(rows) / (np.ptp(days) + 1) if days.any() else None),
        origin=table.origin,
        layout=layout,
        notes=notes,
        tests=log,
    )


def _busiest_pace(days: np.ndarray) -> float | None:
    """Return the tests run a day in the busiest quarter of the log, taken in whole weeks."""
    if not days.any():
        return None
    daily = np.bincount(days - days.min())
    window = min(7 * -(-len(daily) // 28), len(daily))
    return float(np.convolve(daily, np.ones(window), "valid").max() / window)
