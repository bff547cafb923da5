"""Follow a snapshot's files and functions through later changes, and note which the fixes touch."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from faultcast.code.history.lines import aligned, removed_lines
from faultcast.code.history.patches import Hunk, Patch

Span = tuple[int, int]
"""A function's first and last line, counted from 1."""

_NO_FUNCTION = -1


def line_owners(spans: Sequence[Span], first: int = 0) -> list[int]:
    """Number the functions from `first`, and give each line the innermost that holds it."""
    owners = [_NO_FUNCTION] * max((last for _, last in spans), default=0)
    for number, (start, last) in enumerate(spans, first):
        owners[start - 1 : last] = [number] * (last - start + 1)
    return owners


@dataclass
class _File:
    number: int | None
    owners: list[int] = field(default_factory=list)


class FixTracker:
    """Files and functions are numbered in the order of `spans`, which maps paths to functions.

    `fixed_files` and `fixed_functions` hold, for each fix, the numbers of those that it touched.
    """

    def __init__(self, spans: Mapping[str, Sequence[Span]]) -> None:
        self._files: dict[str, _File] = {}
        self._spans: list[Span] = []
        for number, (path, functions) in enumerate(spans.items()):
            self._files[path] = _File(number, line_owners(functions, len(self._spans)))
            self._spans += functions
        self.fixed_files: list[set[int]] = []
        self.fixed_functions: list[set[int]] = []

    def apply(self, patch: Patch, is_fix: bool) -> None:
        files = [self._files.pop(diff.old_path or "", _File(None)) for diff in patch.files]
        removed: list[int] = []
        for diff, file in zip(patch.files, files, strict=True):
            removed += removed_lines(file.owners, diff.hunks, _NO_FUNCTION)
        touched_files, touched_functions = set(), set()
        for diff, file in zip(patch.files, files, strict=True):
            if diff.path is None:
                continue
            self._files[diff.path] = file
            if diff.is_edited and file.number is not None:
                touched_files.add(file.number)
            for hunk in reversed(diff.hunks):
                touched_functions |= self._apply_hunk(file.owners, hunk, removed)
        if is_fix:
            self.fixed_files.append(touched_files)
            self.fixed_functions.append(touched_functions - {_NO_FUNCTION})

    def follow(self, path: str) -> tuple[int | None, list[int]]:
        """Return the number that a file had in the snapshot, and the function of each line."""
        file = self._files.get(path, _File(None))
        return file.number, file.owners

    def _apply_hunk(self, owners: list[int], hunk: Hunk, removed: list[int]) -> set[int]:
        end = hunk.start + hunk.removed
        old = owners[hunk.start : end] or [self._between(owners, hunk.start)]
        new = aligned(old, hunk.added)
        for offset, length, position in hunk.moves:
            new[offset : offset + length] = removed[position : position + length]
        owners[hunk.start : end] = new
        return set() if hunk.is_reformatting else set(old)

    def _between(self, owners: list[int], at: int) -> int:
        """Return the function that holds the lines on both sides of an insertion."""
        if not 0 < at < len(owners):
            return _NO_FUNCTION
        outer, inner = sorted(owners[at - 1 : at + 1])
        is_nested = outer != _NO_FUNCTION and self._spans[inner][1] <= self._spans[outer][1]
        return outer if is_nested else _NO_FUNCTION
