"""The files of a commit, or of an unfinished merge."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple

from faultcast.code.git.blobs import blob_id
from faultcast.code.git.comparing import merged
from faultcast.code.git.repository import Repository
from faultcast.errors import InputError

LINK_MODE, SUBMODULE_MODE = "120000", "160000"


class Entry(NamedTuple):
    mode: str
    blob: str

    @property
    def is_file(self) -> bool:
        return self.mode.startswith("100")


@dataclass(frozen=True, eq=False)
class Tree:
    """entries: by path in the whole repository. held: the content of blobs that git lacks."""

    entries: dict[str, Entry] = field(default_factory=dict)
    held: dict[str, bytes] = field(default_factory=dict)
    _changes: dict["Tree", list[str]] = field(default_factory=dict, init=False, repr=False)

    @property
    def blobs(self) -> dict[str, str]:
        return {path: blob for path, (mode, blob) in self.entries.items() if mode[:3] == "100"}

    def blob_at(self, path: str) -> str | None:
        """Return the id of a plain file's content, if there is such a file."""
        entry = self.entries.get(path)
        return entry.blob if entry and entry.is_file else None

    def changed_from(self, base: "Tree") -> list[str]:
        """The answer is kept, so both trees must be complete."""
        if base is self:
            return []
        if base not in self._changes:
            self._changes[base] = sorted(
                {p for p, _ in self.entries.items() ^ base.entries.items()}
            )
        return self._changes[base][:]

    def contents(self, repository: Repository, paths: Sequence[str]) -> dict[str, bytes | None]:
        """Read those of `paths` that are plain files here. `None` says that one is out of reach."""
        found = ((path, self.entries.get(path)) for path in paths)
        blobs = {path: entry.blob for path, entry in found if entry and entry.is_file}
        stored = [blob for blob in blobs.values() if blob and blob not in self.held]
        known = dict(zip(stored, repository.contents(stored), strict=True)) | self.held
        return {path: known.get(blob) for path, blob in blobs.items()}


def committed_tree(repository: Repository, commit: str | None) -> Tree:
    listing = repository.run_bare("ls-tree", "-r", "-z", "--full-tree", commit) if commit else ""
    entries = (entry.partition("\t") for entry in listing.split("\0")[:-1])
    return Tree({path: Entry(head[:6], head.rpartition(" ")[2]) for head, _, path in entries})


def merge_heads(repository: Repository) -> list[str]:
    """Return the commits that an unfinished merge brings in."""
    with suppress(OSError):
        return re.findall(
            r"\b[0-9a-f]{40,64}\b", (repository.git_folder / "MERGE_HEAD").read_text()
        )
    return []


def merged_tree(repository: Repository, head: str, ours: Tree) -> Tree:
    """Return what an unfinished merge gives by itself, with our side of each conflict."""
    result = Tree(dict(ours.entries))
    for other in merge_heads(repository):
        base, theirs = Tree(), committed_tree(repository, other)
        with suppress(InputError):  # Unrelated histories have no base.
            base = committed_tree(repository, repository.run("merge-base", head, other).strip())
        for path in theirs.changed_from(base):
            _merge_into(result, repository, path, base, theirs)
    return result


def _merge_into(ours: Tree, repository: Repository, path: str, base: Tree, theirs: Tree) -> None:
    mine, old, new = (tree.entries.get(path) for tree in (ours, base, theirs))
    if new is None:
        ours.entries.pop(path, None)
    elif mine == old:
        ours.entries[path] = new
    elif mine and mine != new:
        texts = [tree.contents(repository, [path]).get(path) for tree in (ours, base, theirs)]
        with suppress(InputError):  # Binary files cannot be merged.
            content = merged(*(text or b"" for text in texts))
            ours.entries[path] = mine._replace(blob=blob_id(content, mine.blob))
            ours.held[ours.entries[path].blob] = content
