"""The files of a commit, of the index, of the work tree, or of an unfinished merge.

`git diff` and `git status` are not used, because they run the filters that a repository configures.
"""

import hashlib
import os
import re
import stat
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple

from faultcast.code.git.blobs import blob_hash, blob_id
from faultcast.code.git.comparing import merged
from faultcast.code.git.repository import Repository
from faultcast.errors import InputError

LINK_MODE, SUBMODULE_MODE = "120000", "160000"

_PLAIN_MODE = "100644"
_MAX_BYTES_TO_HOLD = 8 * 1024**2
_INDEX_ENTRY = re.compile(
    r"(\S) (\d+) (\w+) (\d)\t([^\0]*)\0"
    r"(?:  ctime: (\d+):(\d+)\n  mtime: (\d+):(\d+)\n.*\n.*\n  size: (\d+).*\n)?"
)
_EXPANDED_IDENT = re.compile(rb"\$Id:[^$\n]*\$")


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

    @property
    def blobs(self) -> dict[str, str]:
        return {path: entry.blob for path, entry in self.entries.items() if entry.is_file}

    def changed_from(self, base: "Tree") -> list[str]:
        return sorted({path for path, _ in self.entries.items() ^ base.entries.items()})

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


def staged_and_work_trees(
    repository: Repository, is_wanted: Callable[[str], bool] | None
) -> tuple[Tree, Tree]:
    """Return the index, and the work tree as `git add --all` would stage it.

    Only new files that are wanted are read. Without `is_wanted`, the disk is not looked at.
    """
    top, staged, doubtful = repository.top(), Tree(), []
    written = _index_time(top) if is_wanted else 0
    listing = top.run("ls-files", "-z", "-t", "--stage", "--debug")
    for tag, mode, blob, _, path, *recorded in _INDEX_ENTRY.findall(listing):
        staged.entries[path] = Entry(mode, blob)
        # S marks a file outside a sparse checkout.
        is_in_sight = is_wanted and tag != "S" and mode != SUBMODULE_MODE
        if is_in_sight and not _is_as_staged(f"{top.path}/{path}", recorded, written):
            doubtful.append(path)
    if is_wanted is None:
        return staged, staged
    work = Tree(dict(staged.entries))
    for path in top.run("ls-files", "-z", "--others", "--exclude-standard").split("\0")[:-1]:
        work.entries[path] = Entry(SUBMODULE_MODE if path.endswith("/") else _PLAIN_MODE, "")
        doubtful += [path] if is_wanted(path) else []
    like = next((entry.blob for entry in staged.entries.values()), "")
    attributes = top.attributes(doubtful, "ident", "working-tree-encoding")
    for path in dict.fromkeys(doubtful):
        _read_into(work, f"{top.path}/{path}", path, attributes.get(path, {}), like)
    return staged, work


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


def _index_time(repository: Repository) -> int:
    with suppress(OSError):
        index = repository.path / repository.run("rev-parse", "--git-path", "index").rstrip("\n")
        return index.stat().st_mtime_ns
    return 0


def _is_as_staged(file: str, recorded: Sequence[str], index_time: int) -> bool:
    """As git does, trust a file whose times and size the index has, if it is older than that."""
    try:
        status = os.lstat(file)
    except OSError:
        return False
    facts = (*divmod(status.st_ctime_ns, 10**9), *divmod(status.st_mtime_ns, 10**9), status.st_size)
    return status.st_mtime_ns < index_time and list(map(str, facts)) == list(recorded)


def _read_into(work: Tree, file: str, path: str, attributes: dict[str, str], like: str) -> None:
    """Replace the entry with what is on disk. A file that cannot be read counts as changed."""
    staged = work.entries[path]
    mode = staged.mode if staged.is_file else _PLAIN_MODE
    try:
        status = os.lstat(file)
        if stat.S_ISLNK(status.st_mode):
            target = os.fsencode(os.readlink(file))  # noqa: PTH115 - pathlib would tidy the target.
            work.entries[path] = Entry(LINK_MODE, blob_id(target, like))
        elif not stat.S_ISREG(status.st_mode):
            del work.entries[path]
        else:
            with open(file, "rb") as stream:  # noqa: PTH123
                if status.st_size > _MAX_BYTES_TO_HOLD:
                    digest = hashlib.file_digest(stream, lambda: blob_hash(status.st_size, like))
                    work.entries[path] = Entry(mode, digest.hexdigest())
                    return
                forms = {blob_id(form, like): form for form in _forms(stream.read(), attributes)}
            if staged.blob not in forms:
                blob, content = forms.popitem()
                work.entries[path], work.held[blob] = Entry(mode, blob), content
    except (FileNotFoundError, NotADirectoryError):
        del work.entries[path]
    except OSError:
        work.entries[path] = Entry(mode, "")


def _forms(content: bytes, attributes: dict[str, str]) -> Iterator[bytes]:
    """Yield a file's content, and then undo each conversion that git may make on checkout."""
    yield content
    if encoding := attributes.get("working-tree-encoding"):
        with suppress(LookupError, ValueError):
            content = content.decode(re.sub(r"(?i)[LB]E-BOM$", "", encoding)).encode()
    if attributes.get("ident") == "set":
        content = _EXPANDED_IDENT.sub(b"$Id$", content)
    yield content
    if b"\0" not in content:
        yield content.replace(b"\r\n", b"\n")
