"""What the pass over history keeps of each change, and its counts of activity."""

from typing import NamedTuple

from faultcast.code.history.dates import DAY

_LONG_HALF_LIFE = 365 * DAY
_SHORT_HALF_LIFE = 60 * DAY


class Change(NamedTuple):
    """A main-line commit. Lines and files refer to it by its position in `History.changes`.

    time: `recorded_time`, repaired if it was wrong. files: the product files that it edited.
    subject: kept for fixes alone. blames: the changes that wrote the lines that a fix replaced.
    names: the changes that its `Fixes:` trailers name, or that it reverts.
    signal: what made it a fix.
    """

    id: str
    recorded_time: int
    time: int
    author: str | None
    is_imported: bool
    is_fix: bool
    files: int
    has_tests: bool
    subject: str
    blames: list[int]
    names: list[int]
    signal: str = ""


class Activity(NamedTuple):
    """Counts that halve in weight each year, or every 60 days if they are called recent."""

    time: int = 0
    changes: float = 0.0
    fixes: float = 0.0
    blamed_changes: float = 0.0
    recent_changes: float = 0.0
    recent_fixes: float = 0.0

    def at(self, now: int, changes: int = 0, fixes: int = 0, blamed: int = 0) -> "Activity":
        """Fade the counts until `now`, and add to them."""
        elapsed = max(now - self.time, 0)
        slow, fast = 0.5 ** (elapsed / _LONG_HALF_LIFE), 0.5 ** (elapsed / _SHORT_HALF_LIFE)
        return Activity(
            now,
            self.changes * slow + changes,
            self.fixes * slow + fixes,
            self.blamed_changes * slow + blamed,
            self.recent_changes * fast + changes,
            self.recent_fixes * fast + fixes,
        )
