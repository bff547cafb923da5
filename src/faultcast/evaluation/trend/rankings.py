"""The ranking at each date of a trend, and what became of the code at its top."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
import pandas as pd

from faultcast.code.history.dates import DAY, date_of
from faultcast.code.history.labels import FixTracker
from faultcast.code.metrics.table import Level, as_text
from faultcast.code.snapshot import Snapshot
from faultcast.evaluation.trend.covered import Covered
from faultcast.evaluation.trend.fixes import ChangeLog
from faultcast.evaluation.trend.lineage import NEW, earlier_rows
from faultcast.evaluation.trend.result import CleanUp, UnitTrend
from faultcast.scoring.overview.scores import accepted_reasons
from faultcast.scoring.repository.model import RepositoryModel
from faultcast.scoring.repository.ranking import score_snapshot
from faultcast.settings.patterns import Accepted

_MIN_BRANCHES_REMOVED = 5


@dataclass(frozen=True, eq=False)
class Ranking:
    """A snapshot's scores, best first, and indexed by a number that a unit keeps through time.

    frame: has `complexity` and the snapshot's `row` beside the columns of `score`.
    tracker: has followed the snapshot up to the next one. The last has none.
    """

    snapshot: Snapshot
    tracker: FixTracker | None
    frame: pd.DataFrame


def rank_in_turn(
    model: RepositoryModel,
    snapshots: Sequence[tuple[Snapshot, FixTracker | None]],
    covered: Covered,
    prefix: str,
    log: ChangeLog,
) -> Iterator[Ranking]:
    """Rank each snapshot as `score` would have then, and keep what ended up under `prefix`."""
    level = covered.level
    numbers, count, last = np.zeros(0, dtype=int), 0, None
    for snapshot, tracker in snapshots:
        metrics = snapshot.units(level).frame
        known, numbers = numbers, np.arange(count, count + len(metrics))
        if last and last.tracker:
            rows = earlier_rows(last.snapshot, last.tracker, snapshot, level)
            numbers[rows != NEW] = known[rows[rows != NEW]]
        count += len(metrics)
        frame = score_snapshot(model, snapshot, level).riskiest(len(metrics)).frame
        frame = frame.assign(complexity=metrics[covered.complexity_metric], row=frame.index)
        paths = log.latest_paths(snapshot).items()
        inside = [as_text(name) for name, path in paths if path.startswith(prefix)]
        frame = frame[frame["path"].isin(inside)]
        frame = frame.assign(
            **{key: frame[key].str.removeprefix(prefix) for key in ("module", "path")}
        )
        last = Ranking(snapshot, tracker, frame.set_index(numbers[frame.index]))
        yield last


def with_accepted_last(rankings: Sequence[Ranking], accepted: Accepted) -> list[Ranking]:
    """Give each unit its `rank`. What the team accepts today is in no top, as in `score`."""
    today = rankings[-1].frame
    units = today.index[np.array(accepted_reasons(today, accepted)) != ""]
    frames = (
        one.frame.iloc[np.argsort(one.frame.index.isin(units), kind="stable")] for one in rankings
    )
    return [
        replace(one, frame=frame.assign(rank=np.arange(1, len(frame) + 1)))
        for one, frame in zip(rankings, frames, strict=True)
    ]


def fixes_that_followed(ranking: Ranking, level: Level, rows: set[int]) -> int:
    """Count the fixes to any of `rows`, up to the next snapshot."""
    if not (tracker := ranking.tracker):
        return 0
    fixes = tracker.fixed_files if level == "file" else tracker.fixed_functions
    return sum(not rows.isdisjoint(touched) for touched in fixes)


@dataclass(frozen=True, eq=False)
class Tops:
    """The first `size` of each of `rankings`, which stood at `times`.

    Each unit's fixes are counted from `since`, on both sides of `halfway`.
    """

    rankings: Sequence[Ranking]
    times: Sequence[int]
    level: Level
    size: int
    since: int
    halfway: int

    @cached_property
    def members(self) -> list[list[int]]:
        return [ranking.frame.index[: self.size].tolist() for ranking in self.rankings]

    def only_in(self, at: int, other: int) -> list[int]:
        return [unit for unit in self.members[at] if unit not in self.members[other]]

    def names(self, at: int, units: list[int]) -> list[str]:
        return self.rankings[at].frame.loc[units, "module"].tolist()

    def trend_of(self, unit: int) -> UnitTrend:
        fixed = self._fix_times(unit)
        return UnitTrend(
            *self._place(unit),
            rank=self._values(unit, "rank"),
            probability=self._values(unit, "probability"),
            complexity=self._values(unit, "complexity"),
            fixes_before=int(((self.since <= fixed) & (fixed < self.halfway)).sum()),
            fixes_after=int((fixed >= self.halfway).sum()),
        )

    def clean_ups(self) -> list[CleanUp]:
        """Return the latest of each unit that had reached the top by then, and still exists."""
        found, reached = {}, set[int]()
        for at, (start, end) in enumerate(pairwise(self.times)):
            reached |= set(self.members[at])
            for unit in sorted(reached):
                complexity = self._values(unit, "complexity")
                before, after = complexity[at : at + 2]
                if None in (before, after, complexity[-1]):
                    continue
                if before - after >= max(before / 3, _MIN_BRANCHES_REMOVED):
                    span, fixed = self.times[-1] - end, self._fix_times(unit)
                    earlier = int(((start - span <= fixed) & (fixed < start)).sum())
                    counts = (span // DAY, earlier, int((fixed >= end).sum()))
                    place = self._place(unit)
                    found[unit] = CleanUp(*place, date_of(end - 1), before, after, *counts)
        return sorted(found.values(), key=lambda one: one.complexity_after - one.complexity_before)

    def _values(self, unit: int, column: str) -> list:
        frames = (ranking.frame for ranking in self.rankings)
        return [frame.at[unit, column].item() if unit in frame.index else None for frame in frames]

    def _last_seen(self, unit: int) -> int:
        return max(at for at, ranking in enumerate(self.rankings) if unit in ranking.frame.index)

    def _place(self, unit: int) -> tuple[str, str, int]:
        row = self.rankings[self._last_seen(unit)].frame.loc[unit]
        return row["module"], row["path"], int(row["line"])

    def _fix_times(self, unit: int) -> np.ndarray:
        """Ask every snapshot, since lines that are deleted or moved out take their past along."""
        times: dict[int, int] = {}
        for ranking in (one for one in self.rankings if unit in one.frame.index):
            row, changes = int(ranking.frame.at[unit, "row"]), ranking.snapshot.change_columns
            touched = ranking.snapshot.units(self.level).touches.of_unit(row)
            times |= {change: changes.time[change] for change in touched[changes.is_fix[touched]]}
        # A unit that is gone had its last fixes after its last snapshot, and that dates them.
        later = [self.times[self._last_seen(unit)]] * fixes_that_followed(
            ranking, self.level, {row}
        )
        return np.array([*times.values(), *later], dtype=int)
