"""Which release a version, a milestone or an iteration path names."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from faultcast.trackers.column_names import folded, key_of

_NUMBER = re.compile(r"(?<![\d.])\d+(?:\.(?:\d+|x\b|\*))*")
_STAGE = re.compile(
    r"[-._ ]?\(?(rc|cr|alpha|beta|pre|preview|dev|snapshot|build|[abm](?=\d))\W*(\d*)"
)
_SEVERAL = re.compile(r"[vV]?\d+\.\d\S*(?: [vV]?\d+\.\d\S*)+")
_FILLERS = frozenset({"v", "r", "ver", "version", "rel", "release", "milestone", "ga", "final"})
_NO_RELEASE = frozenset({"backlog", "future", "next", "later", "tbd", "triage", "unscheduled"})
_PERIODS = frozenset({"sprint", "iteration", "week", "pi", "q", "build", "спринт"})


class Version(NamedTuple):
    """`ios 4.2.0-RC1` has the word ios, the numbers 4 and 2, and the stage rc1."""

    words: frozenset[str]
    numbers: tuple[int, ...]
    stage: str
    is_series: bool  # As 4.x is.


class Release:
    """The versions that a user asked for."""

    def __init__(self, names: Sequence[str]) -> None:
        self._paths = [_path(name) for name in names]
        self._versions = [version for name in names for version in _versions(name)]
        # A path such as `Release 4.2\Sprint 1` is narrower than either of its numbers.
        self._plain = [found[0] for name in names if len(found := _versions(name)) == 1]

    def includes(self, name: str) -> bool:
        """Whether a value is this release, a candidate of it, or an iteration within it."""
        path = _path(name)
        if any(_holds(path, own) for own in self._paths):
            return True
        return any(
            own.numbers == other.numbers
            and own.stage in ("", other.stage)
            and own.words <= other.words
            for own, other in self._pairs(name)
            if own in self._plain
        )

    def overlaps(self, name: str) -> bool:
        """Whether a value may be this release: 4.2.1 or 4.x for 4.2, and 4.2 for 4.2-RC1."""
        return self.includes(name) or any(
            _begins(other, own) or (other.is_series and _begins(own, other))
            for own, other in self._pairs(name)
        )

    def is_blocked_by(self, affected: Sequence[str], planned: Sequence[str]) -> bool:
        """Whether an open item could block this release, and does not clearly belong to another.

        It belongs to another if it does not affect this one, and is planned for another or was
        found only in later ones. An unplanned bug of an earlier version may be in this one too.
        """
        if any(map(self.overlaps, affected)):
            return True
        if plans := [name for name in planned if self.is_comparable(name)]:
            return any(self.overlaps(name) and not self._is_later(name) for name in plans)
        return not (affected and all(map(self._is_later, affected)))

    def is_comparable(self, name: str) -> bool:
        """Whether a value names a release at all, as `Backlog` and `Sprint 7` do not."""
        if not self._versions:  # Releases have names, such as `Hazel`.
            return key_of(name) not in _NO_RELEASE
        return self.includes(name) or any(self._pairs(name))

    def _is_later(self, name: str) -> bool:
        pairs = list(self._pairs(name))
        return bool(pairs) and all(other.numbers > own.numbers for own, other in pairs)

    def _pairs(self, name: str) -> Iterable[tuple[Version, Version]]:
        for own in self._versions:
            for other in _versions(name):
                # `March 2026` and `Phase 3` are not later versions of 4.2.
                is_alike = (own.numbers[0] > 999) == (other.numbers[0] > 999) and (
                    not other.is_series or other.words <= own.words
                )
                if is_alike and own.words & _PERIODS == other.words & _PERIODS:
                    yield own, other


def split_versions(names: tuple[str, ...]) -> tuple[str, ...]:
    """Split the likes of `4.1 4.2-RC2`, as Jira's spreadsheet exports join versions."""
    parts = (
        part for name in names for part in (name.split() if _SEVERAL.fullmatch(name) else [name])
    )
    return tuple(dict.fromkeys(parts))


def value_key(value: str) -> str:
    """Return a value without case or punctuation, except that `1.10` and `11.0` stay apart."""
    parts = [key_of(part) for part in value.strip().split(".") if part]
    return ".".join(parts).removesuffix(".0")


def _path(name: str) -> tuple[str, ...]:
    return tuple(value_key(part) for part in re.split(r"[\\/]", name) if part.strip())


def _holds(path: tuple[str, ...], part: tuple[str, ...]) -> bool:
    return bool(part) and any(path[at : at + len(part)] == part for at in range(len(path)))


def _begins(longer: Version, shorter: Version) -> bool:
    # 4.0 is held as 4, and 4.1 does not begin with it.
    size = max(len(shorter.numbers), 1 if shorter.is_series else 2)
    return (*longer.numbers, 0)[:size] == (*shorter.numbers, 0)[:size]


@lru_cache(maxsize=4096)
def _versions(name: str) -> tuple[Version, ...]:
    versions = []
    for segment in re.split(r"[\\/]", folded(name)[:200]):
        position, found_here = 0, []
        while found := _NUMBER.search(segment, position):
            parts, stage = found[0].split("."), _STAGE.match(segment, found.end())
            numbers = [int(part) for part in parts if part.isdecimal()]
            while len(numbers) > 1 and numbers[-1] == 0:
                numbers.pop()
            words = (
                frozenset(re.findall(r"[^\W\d_]+", segment[position : found.start()])) - _FILLERS
            )
            position = stage.end() if stage else found.end()
            is_series = not parts[-1].isdecimal() or len(parts) == 1
            version = Version(
                words, tuple(numbers), "".join(stage.groups()) if stage else "", is_series
            )
            found_here.append((len(parts) > 1, version))
        # In `4.2 Sprint 3` and `Log4j 2.1`, a bare number is no version.
        versions += [own for is_dotted, own in found_here if is_dotted] or [
            own for _, own in found_here[:1]
        ]
    return tuple(versions)
