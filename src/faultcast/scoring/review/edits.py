"""The lines of code that each hunk of a patch removes and adds, with moved lines left aside."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass

from faultcast.code.files.content import decode_source
from faultcast.code.git.repository import Repository
from faultcast.code.history.diffs import with_patches
from faultcast.code.history.mainline import Commit
from faultcast.code.history.patches import FileDiff, Hunk, Patch
from faultcast.code.history.state import History
from faultcast.errors import InputError

Contents = Callable[[FileDiff], tuple[bytes | None, bytes | None] | None]
"""Gives a file's content before and after a diff, or `None` for a diff that is not wanted."""

# A blank line, a comment, or a line that only closes a block.
_NO_CODE = re.compile(r"\s*(#(?![a-z\[]|$)|#$|//|/\*|\*(/|\s|$)|--\s|<!--|(end|[\s\W]*)$)")


@dataclass(frozen=True, eq=False)
class Edit:
    """line: where the hunk begins in the new file, from 1.

    removed: each line of code that goes, by its position in the old file, from 0.
    added: each line of code that comes, by its line in the new file. Both lose their indentation.
    """

    diff: FileDiff
    hunk: Hunk
    line: int
    removed: dict[int, str]
    added: dict[int, str]

    @property
    def lost(self) -> Counter[str]:
        return Counter(self.removed.values()) - Counter(self.added.values())

    @property
    def gained(self) -> Counter[str]:
        return Counter(self.added.values()) - Counter(self.removed.values())


def edits_of(patch: Patch, contents: Contents) -> list[Edit]:
    """Return the hunks that do more than reformat."""
    moves = (move for diff in patch.files for hunk in diff.hunks for move in hunk.moves)
    moved = {position + step for _, length, position in moves for step in range(length)}
    edits, position = [], 0
    for diff in patch.files:
        if not diff.hunks or (both := contents(diff)) is None:
            position += diff.removed
            continue
        old, new = ((decode_source(content or b"") or "").split("\n") for content in both)
        shift = 0
        for hunk in diff.hunks:
            first = hunk.start + shift
            if not hunk.is_reformatting:
                came = {start + step for start, length, _ in hunk.moves for step in range(length)}
                gone = [hunk.start + at for at in range(hunk.removed) if position + at not in moved]
                added = _code(new, [first + at for at in range(hunk.added) if at not in came])
                line = max(min(first + 1, len(new) - (not new[-1])), 1)
                by_line = {at + 1: text for at, text in added.items()}
                edits.append(Edit(diff, hunk, line, _code(old, gone), by_line))
            position, shift = position + hunk.removed, shift + hunk.added - hunk.removed
    return edits


def past_patches(
    repository: Repository, history: History, numbers: Sequence[int]
) -> Iterator[tuple[Commit, Patch]]:
    """Yield main-line changes again, by their positions in `history`. The cache has the patches."""
    mainline = [at for at, change in enumerate(history.changes) if not change.is_imported]
    parents = dict(zip(mainline[1:], (history.changes[at].id for at in mainline), strict=False))
    commits = [Commit(history.changes[at].id, parents.get(at), 0, "", False, "") for at in numbers]
    return with_patches(repository, commits, history.scope.other_files)


@contextmanager
def past_contents(
    repository: Repository,
) -> Iterator[Callable[[Commit, FileDiff], tuple[bytes | None, bytes | None]]]:
    """Give a function that reads a file before and after a commit, if the clone has it."""
    with repository.blob_reader() as read_blob:

        def read(name: str | None) -> bytes | None:
            with suppress(InputError, OSError):
                return read_blob(name) if name and name.isprintable() else None
            return None

        yield lambda commit, diff: (
            read(diff.old_path and f"{commit.parent}:{diff.old_path}"),
            read(diff.path and diff.blob),
        )


def _code(lines: list[str], positions: list[int]) -> dict[int, str]:
    found = ((at, lines[at]) for at in positions if at < len(lines))
    return {at: " ".join(text.split()) for at, text in found if not _NO_CODE.match(text)}
