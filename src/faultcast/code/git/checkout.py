"""The files of the index and of the work tree.

`git diff` and `git status` are not used, because they run the filters that a repository configures.
"""

import hashlib
import os
import re
import stat
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cached_property, lru_cache, partial
from sys import intern
from typing import NamedTuple

from faultcast.code.git.blobs import blob_hash, blob_id
from faultcast.code.git.repository import Repository
from faultcast.code.git.trees import LINK_MODE, SUBMODULE_MODE, Entry, Tree, committed_tree

SPARSE_TAG = "S"
"""Marks a file outside a sparse checkout."""

_PLAIN_MODE, _ABSENT_MODE = "100644", "000000"
_MAX_BYTES_TO_HOLD = 8 * 1024**2
_INDEX_ENTRY = re.compile(
    r"(\S) (\d+) (\w+) \d\t([^\0]*)\0(?:  (ctime: .*\n.*)\n.*\n.*\n  size: (\d+).*\n)?"
)
_DIFFERENCE = re.compile(r":(\d+) \d+ (\w+) \w+ (\w)\0([^\0]*)\0")
_EXPANDED_IDENT = re.compile(rb"\$Id:[^$\n]*\$")


class _Index(NamedTuple):
    """written: its time. doubtful: files that may differ on disk. sparse: those that it omits."""

    tree: Tree
    written: int
    doubtful: list[str]
    sparse: list[str]


class Checkout:
    """A repository's index and work tree. Each is listed once, when it is first asked for.

    With `staged_only`, the work tree is taken to be as the index has it.
    """

    def __init__(self, repository: Repository, *, staged_only: bool = False) -> None:
        self._top, self._staged_only = repository.top(), staged_only
        self._committed: dict[str | None, Tree] = {}

    @property
    def staged(self) -> Tree:
        return self._index.tree

    @cached_property
    def untracked(self) -> list[str]:
        return self._top.run("ls-files", "-z", "--others", "--exclude-standard").split("\0")[:-1]

    @property
    def not_checked_out(self) -> list[str]:
        return [p for p in self._index.sparse if not os.path.lexists(f"{self._top.path}/{p}")]

    def work(self, is_wanted: Callable[[str], bool]) -> Tree:
        """Return the work tree as `git add --all` would stage it. Of new files, read the wanted."""
        if self._staged_only:
            return self.staged
        work, doubtful = Tree(dict(self.staged.entries)), self._index.doubtful[:]
        for path in self.untracked:
            work.entries[path] = Entry(SUBMODULE_MODE if path.endswith("/") else _PLAIN_MODE, "")
            doubtful += [path] if is_wanted(path) else []
        like = next((entry.blob for entry in self.staged.entries.values()), "")
        attributes = self._top.attributes(doubtful, "ident", "working-tree-encoding")
        for path in dict.fromkeys(doubtful):
            _read_into(work, f"{self._top.path}/{path}", path, attributes.get(path, {}), like)
        return work

    def committed(self, commit: str | None) -> Tree:
        """As `committed_tree`. git is much quicker to say how a commit differs from the index."""
        if commit not in self._committed:
            tree = self._from_the_index(commit) if commit and not self._top.is_bare else None
            self._committed[commit] = tree or committed_tree(self._top, commit)
        return self._committed[commit]

    def _from_the_index(self, commit: str) -> Tree | None:
        written = self._index.written
        options = ("-z", "--cached", "--raw", "--no-renames", "--ignore-submodules=none")
        differences = _DIFFERENCE.findall(self._top.run("diff-index", *options, commit, "--"))
        is_unmerged = any(status == "U" for _, _, status, _ in differences)
        if is_unmerged or self._index_time() != written:
            return None
        if not differences:
            return self.staged
        tree = Tree(dict(self.staged.entries))
        for mode, blob, _, path in differences:
            if mode == _ABSENT_MODE:
                del tree.entries[path]
            else:
                tree.entries[path] = Entry(mode, blob)
        return tree

    @cached_property
    def _index(self) -> _Index:
        index, folder = _Index(Tree(), self._index_time(), [], []), f"{self._top.path}/"
        entries, entry = index.tree.entries, partial(tuple.__new__, Entry)
        facts = () if self._staged_only else ("--debug",)
        for found in _INDEX_ENTRY.finditer(
            self._top.run("ls-files", "-z", "-t", "--stage", *facts)
        ):
            tag, mode, blob, path, times, size = found.groups()
            entries[path] = entry((intern(mode), blob))
            if tag == SPARSE_TAG:
                index.sparse.append(path)
            elif self._staged_only or mode == SUBMODULE_MODE:
                continue
            elif not _is_as_staged(folder + path, times, size, index.written):
                index.doubtful.append(path)
        return index

    @cached_property
    def _index_file(self) -> str:
        return self._top.run("rev-parse", "--git-path", "index").rstrip("\n")

    def _index_time(self) -> int:
        with suppress(OSError):
            return (self._top.path / self._index_file).stat().st_mtime_ns
        return 0


def _is_as_staged(file: str, times: str | None, size: str | None, index_time: int) -> bool:
    """As git does, trust a file whose times and size the index has, if it is older than that."""
    try:
        status = os.lstat(file)
    except OSError:
        return False
    return (
        _as_listed(status.st_ctime_ns, status.st_mtime_ns) == times
        and str(status.st_size) == size
        and status.st_mtime_ns < index_time
    )


# A file system's clock ticks slowly, so files that were checked out together share their times.
@lru_cache(maxsize=1)
def _as_listed(ctime: int, mtime: int) -> str:
    return "ctime: {}:{}\n  mtime: {}:{}".format(*divmod(ctime, 10**9), *divmod(mtime, 10**9))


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
