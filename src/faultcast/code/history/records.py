"""What the pass over history keeps of each change and each file."""

import json
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any, NamedTuple

from faultcast.code.history.dates import DAY
from faultcast.code.history.lines import Line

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


@dataclass(eq=False)
class FileHistory:
    """born: the change that created it. edits: each change's number, lines added and removed.

    kind: why its content is left out, if it is. test_edits: the changes that edited it as a test.

    Lines from a checkpoint stay packed as text until they are needed, as those of tests seldom are.
    """

    born: int
    blob: str = ""
    stored_lines: list[Line] | str = field(default_factory=list)
    edits: list[tuple[int, int, int]] = field(default_factory=list)
    activity: Activity = field(default_factory=Activity)
    kind: str = ""
    test_edits: list[int] = field(default_factory=list)

    @property
    def lines(self) -> list[Line]:
        if isinstance(self.stored_lines, str):
            self.stored_lines = _unpacked(self.stored_lines)
        return self.stored_lines

    def to_lists(self) -> list[Any]:
        lines = self.stored_lines
        packed = lines if isinstance(lines, str) else _packed(lines)
        return [self.born, self.blob, packed, self.edits, self.activity, self.kind, self.test_edits]

    @classmethod
    def from_lists(cls, stored: list[Any]) -> "FileHistory":
        born, blob, packed, edits, activity, *rest = stored
        return cls(born, blob, packed, list(map(tuple, edits)), Activity(*activity), *rest)


def _packed(lines: list[Line]) -> str:
    """Many lines share one history, so each is stored once, and the lines as runs."""
    numbers: dict[Line, int] = {}
    runs = [
        (numbers.setdefault(line, len(numbers)), len(list(run))) for line, run in groupby(lines)
    ]
    distinct = [(writer, origin, *touched) for writer, origin, touched in numbers]
    return json.dumps([distinct, runs], separators=(",", ":"))


def _unpacked(packed: str) -> list[Line]:
    distinct, runs = json.loads(packed)
    known = [(line[0], line[1], frozenset(line[2:])) for line in distinct]
    lines: list[Line] = []
    for number, length in runs:
        lines += [known[number]] * length
    return lines
