"""Read history once, rank the code every quarter, and set the fixes that followed beside that."""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from math import ceil

import numpy as np
import pandas as pd

from faultcast.code.files.paths import Scope
from faultcast.code.git.fix_commits import FixRule
from faultcast.code.git.repository import Repository
from faultcast.code.history.dates import DAY, YEAR, date_of
from faultcast.code.history.labels import FixTracker
from faultcast.code.metrics.scan import scan_commit
from faultcast.code.metrics.table import Level
from faultcast.code.mining import require_full_history
from faultcast.code.past_snapshots import Timeline
from faultcast.code.snapshot import Snapshot
from faultcast.errors import InputError
from faultcast.evaluation.trend.covered import Covered, covered_code
from faultcast.evaluation.trend.fixes import ChangeLog
from faultcast.evaluation.trend.rankings import (
    Ranking,
    Tops,
    fixes_that_followed,
    rank_in_turn,
    with_accepted_last,
)
from faultcast.evaluation.trend.rates import MIN_EVENTS, compare, likely_range
from faultcast.evaluation.trend.result import FolderTrend, Month, Period, Trend
from faultcast.messages import N_, tr
from faultcast.progress import Progress, silent
from faultcast.scoring.overview.fix_counts import count_fixes, few_fixes_warning
from faultcast.scoring.overview.folders import folder_finder
from faultcast.scoring.repository.model import WINDOW_DAYS, RepositoryModel
from faultcast.scoring.repository.ranking import why_too_short
from faultcast.settings.patterns import Accepted

MAX_MONTHS = 120
_MAX_PERIODS = 12


@dataclass(frozen=True)
class TrendOptions:
    months: int
    top: int
    level: Level | None
    depth: int | None
    rule: FixRule
    scope: Scope
    accepted: Accepted


@dataclass(frozen=True, eq=False)
class _Calendar:
    """The times at which months and periods start. Each list closes with the end of the last."""

    months: np.ndarray
    periods: np.ndarray

    @classmethod
    def of(cls, first: int, last: int, months: int) -> "_Calendar":
        """Take the calendar months up to the time `last`, and nothing before the time `first`."""
        oldest, latest = np.array([first, last], "datetime64[s]").astype("datetime64[M]")
        names = np.arange(max(oldest, latest - (months - 1)), latest + 1)
        starts = np.maximum(names.astype("datetime64[s]").astype(int), first)
        step = 1 if len(starts) < 12 else max(3, ceil(len(starts) / _MAX_PERIODS))
        return cls(np.append(starts, last + 1), np.append(starts[::step], last + 1))

    @property
    def split(self) -> int:
        """The number of periods in the first half."""
        return (len(self.periods) - 1) // 2

    @property
    def lengths(self) -> np.ndarray:
        """Each period's length in months."""
        return 12 * np.diff(self.periods) / YEAR


def repository_trend(
    model: RepositoryModel,
    repository: Repository,
    head: str,
    options: TrendOptions,
    progress: Progress = silent,
) -> Trend:
    """A folder is ranked within its whole repository, as `score` does."""
    require_full_history(repository)
    timeline = Timeline(repository.top(), head)
    calendar = _Calendar.of(timeline.times[0], timeline.times[-1], options.months)
    since, halfway, end = calendar.periods[[0, calendar.split, -1]].tolist()
    log = ChangeLog(since)
    covered = covered_code(repository, head, options.level, options.rule, options.scope, progress)
    tops = _tops(model, repository, timeline, calendar, log, covered, options, progress)
    today = tops.rankings[-1].frame
    changes = log.table(
        repository.prefix, folder_finder(today["path"], today["size"], options.depth)
    )
    fixes = changes[changes["is_fix"]]
    by_month = zip(
        calendar.months.tolist(),
        *(_counts(table, calendar.months).tolist() for table in (fixes, changes)),
        strict=False,
    )
    then, commits = bisect_left(tops.times, halfway), {commit.id for commit in timeline.commits}
    are_too_few = count_fixes([tops.rankings[-1].snapshot], ()).are_too_few
    return Trend(
        level=tops.level,
        complexity_metric=covered.complexity_metric,
        model=model.origin,
        in_training_corpus=any(s.first_commit in commits for s in model.manifest.corpus),
        commit=head,
        since=date_of(since),
        halfway=date_of(halfway),
        until=date_of(end - 1),
        fixes=compare(_counts(fixes, calendar.periods), calendar.lengths, calendar.split),
        changes=compare(_counts(changes, calendar.periods), calendar.lengths, calendar.split),
        months=[Month(date_of(start)[:7], *counts) for start, *counts in by_month],
        folders=_folders(fixes, calendar),
        periods=[*_periods(tops, fixes)],
        dates=[*map(date_of, tops.times[:-1]), date_of(end - 1)],
        compared_with=date_of(min(tops.times[then], end - 1)),
        top=[*map(tops.trend_of, tops.members[-1])],
        entered=[*map(tops.trend_of, tops.only_in(-1, then))],
        left=[*map(tops.trend_of, tops.only_in(then, -1))],
        clean_ups=tops.clean_ups(),
        notes=[
            *model.manifest.cautions,
            *covered.notes,
            *[few_fixes_warning(repository.path)] * are_too_few,
        ],
    )


def _tops(
    model: RepositoryModel,
    repository: Repository,
    timeline: Timeline,
    calendar: _Calendar,
    log: ChangeLog,
    covered: Covered,
    options: TrendOptions,
    progress: Progress,
) -> Tops:
    """Rank the code at the start of each period that has enough history before it, and today."""
    whole, head, edges = timeline.repository, timeline.commits[-1].id, calendar.periods.tolist()
    settings, level = covered.settings, covered.level

    reading = ("read history", 0, len(timeline.commits))

    def one_step(step: str, done: int, total: int) -> None:
        """Reading and measuring take turns, and each turn would add a line to a log."""
        nonlocal reading
        reading = reading if step == "measure" else (step, done, total)
        progress(*reading)

    windows, history = timeline.label(settings, [*pairwise(edges)], one_step, log.watch)
    today = Snapshot(whole, history, scan_commit(whole, head, settings.scope, one_step))
    if lacking := why_too_short(history):
        raise InputError(lacking, kind="insufficient_data", place=repository.path)
    snapshots: dict[int, tuple[Snapshot, FixTracker | None]] = {edges[-1]: (today, None)}
    first = edges[0]
    for window in reversed(windows):
        if why_too_short(window.snapshot) or not _has_code(window.snapshot, level):
            first = window.end
            break
        snapshots = {window.start: (window.snapshot, window.tracker)} | snapshots
    rankings: list[Ranking] = []
    if _has_code(today, level):
        in_order = [*snapshots.values()]
        for ranking in rank_in_turn(model, in_order, covered, repository.prefix, log):
            rankings.append(ranking)
            progress(N_("rank"), len(rankings), len(snapshots))
    if not rankings or rankings[-1].frame.empty:
        message = (
            tr("There is no file to score.")
            if level == "file"
            else tr("There is no function to score. Try --level file.")
        )
        raise InputError(message, kind="insufficient_data", place=repository.path)
    rankings = with_accepted_last(rankings, options.accepted)
    # A period with no commit has no snapshot. Its code is that of the next, and no fix followed.
    times = [time for time in edges if time >= first and time > timeline.times[0]]
    later = [rankings[bisect_left([*snapshots], time)] for time in times]
    dated = [
        ranking if time in snapshots else Ranking(ranking.snapshot, None, ranking.frame)
        for time, ranking in zip(times, later, strict=True)
    ]
    return Tops(dated, times, level, options.top, edges[0], edges[calendar.split])


def _has_code(snapshot: Snapshot, level: Level) -> bool:
    return bool(snapshot.scan.files) and not snapshot.units(level).frame.empty


def _counts(changes: pd.DataFrame, edges: np.ndarray) -> np.ndarray:
    return np.diff(np.searchsorted(changes["time"].to_numpy(), edges))


def _folders(fixes: pd.DataFrame, calendar: _Calendar) -> list[FolderTrend]:
    groups = dict(iter(fixes.groupby("folder")))
    tests = max(sum(len(own) >= MIN_EVENTS for own in groups.values()), 1)
    folders = [
        FolderTrend(
            str(folder),
            _counts(own, calendar.months).tolist(),
            compare(_counts(own, calendar.periods), calendar.lengths, calendar.split, tests),
        )
        for folder, own in groups.items()
    ]
    return sorted(folders, key=lambda one: -sum(one.fixes_by_month))


def _periods(tops: Tops, fixes: pd.DataFrame) -> Iterator[Period]:
    for at, (start, end) in enumerate(pairwise(tops.times)):
        ranking = tops.rankings[at]
        snapshot, rows = ranking.snapshot, ranking.frame["row"].to_numpy()
        expected = float(ranking.frame["expected_fixes"].sum()) * (end - start) / WINDOW_DAYS / DAY
        changes, touches = snapshot.change_columns, snapshot.units(tops.level).touches
        touched = np.unique(touches.change[np.isin(touches.unit, rows)])
        year = min(start - int(changes.time.min()), YEAR)
        last_year = (changes.is_fix[touched] & (changes.time[touched] >= start - year)).sum()
        yield Period(
            start=date_of(start),
            end=date_of(end - 1),
            commit=snapshot.commit,
            expected=round(expected, 2),
            expected_interval=likely_range(expected),
            baseline=round(float(last_year * (end - start) / year), 2),
            actual=fixes_that_followed(ranking, tops.level, set(rows.tolist())),
            fixes=int(_counts(fixes, np.array([start, end]))[0]),
            entered=tops.names(at + 1, tops.only_in(at + 1, at)),
            left=tops.names(at, tops.only_in(at, at + 1)),
        )
