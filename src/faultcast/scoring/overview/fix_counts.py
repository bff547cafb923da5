"""How many changes were taken for fixes, and whether that can be believed."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from faultcast.code.history.dates import YEAR, date_of
from faultcast.code.history.records import Change
from faultcast.code.snapshot import Snapshot
from faultcast.messages import notice, tr, warning

_LEAST_SHARE = 0.05
_MIN_CHANGES = 40


@dataclass(frozen=True)
class FixCounts:
    """The whole repository's changes to code and the fixes among them. Recent is within a year.

    last_fix: the date of the last fix to a scored file, if any. last_commit: the repository's.
    """

    fixes: int
    changes: int
    recent_fixes: int
    recent_changes: int
    last_fix: str | None
    last_commit: str

    @property
    def are_too_few(self) -> bool:
        """A team may have changed how it writes messages, so the last year is judged as well."""
        spans = ((self.fixes, self.changes), (self.recent_fixes, self.recent_changes))
        return any(count >= _MIN_CHANGES and fixes < _LEAST_SHARE * count for fixes, count in spans)

    def notes(self, place: object) -> Iterator[str]:
        text = tr(
            "{fixes:,} of the repository's {changes:,} changes to code were taken for fixes, and "
            "{recent_fixes:,} of {recent_changes:,} in the last year. --list-fixes lists them.",
            **vars(self),
        )
        yield notice(text, kind="fix_counts", place=place)
        if self.fixes and self.are_too_few:  # No fix at all has a warning of its own.
            yield few_fixes_warning(place)


def few_fixes_warning(place: object) -> str:
    text = tr(
        "under {share:.0%} of changes is implausibly few fixes, so the figures may be far too low. "
        "Say how fixes are marked with --fix-pattern or --bugs.",
        share=_LEAST_SHARE,
    )
    return warning(text, kind="few_fixes", place=place)


def code_changes(snapshots: Sequence[Snapshot]) -> list[Change]:
    """Return the commits that edited code, in order. The snapshots are of one commit's files."""
    edited = {one.id: one for snapshot in snapshots for one in snapshot.changes if one.files}
    return [edited[one.id] for one in snapshots[0].changes if one.id and one.id in edited]


def count_fixes(snapshots: Sequence[Snapshot], paths: Collection[str]) -> FixCounts:
    """`paths` are those of the scored files, from the repository's top."""
    changes, now, times = code_changes(snapshots), snapshots[0].now, list[int]()
    recent = [change for change in changes if change.time > now - YEAR]
    for snapshot in snapshots:
        files, columns = snapshot.files, snapshot.change_columns
        fixes = files.touches.where(columns.is_fix)
        is_scored = np.array([path in paths for path in files.frame["path"].tolist()], dtype=bool)
        times += columns.time[fixes.change[is_scored[fixes.unit]]].tolist()
    return FixCounts(
        fixes=sum(change.is_fix for change in changes),
        changes=len(changes),
        recent_fixes=sum(change.is_fix for change in recent),
        recent_changes=len(recent),
        last_fix=date_of(max(times)) if times else None,
        last_commit=date_of(now),
    )
