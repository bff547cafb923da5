"""Tell, in milliseconds, whether anything has changed that an answer depends on."""

import hashlib
import os
import stat
import time
from collections.abc import Hashable, Iterable
from contextlib import suppress
from typing import NamedTuple

from faultcast.code.git.repository import Repository, run_git

# Some file systems keep times to two seconds, so a newer file may change again and keep its times.
_RECENT_NANOSECONDS = 3 * 10**9
_MAX_BYTES_TO_HASH = 8 * 1024**2
_GIT_FILES = ("HEAD", "MERGE_HEAD", "config", "shallow", "info/attributes")


class _Seen(NamedTuple):
    """is_settled: no later edit can leave `status` as it is."""

    status: tuple[int, ...]
    digest: Hashable
    is_settled: bool


class Watcher:
    """Looks at the branches, the index, and every file that git does not ignore."""

    def __init__(self, repository: Repository) -> None:
        self._repository = repository
        asked = (word for name in _GIT_FILES for word in ("--git-path", name))
        self._extra = set(repository.run("rev-parse", *asked).splitlines())
        self._seen: dict[str, _Seen] = {}

    def watch(self, paths: Iterable[str]) -> bool:
        """Look at these files too, which git may ignore. Say whether any of them is new."""
        new = {*paths} - self._extra
        self._extra |= new
        return bool(new)

    def state(self) -> object:
        """Return a value that differs after any change, however soon that follows."""
        repository, listing = self._repository, ""
        references = run_git(repository.path, ["show-ref", "--head"], success=(0, 1))
        if not repository.is_bare:
            asked = ("-z", "-t", "--stage", "--cached", "--others", "--exclude-standard")
            listing = repository.run("ls-files", *asked)
        entries = listing.split("\0")[:-1]
        paths = [entry[2:] if entry[0] == "?" else entry.partition("\t")[2] for entry in entries]
        recent, top = time.time_ns() - _RECENT_NANOSECONDS, os.fspath(repository.path)
        self._seen = {
            path: seen
            for path in (*paths, *sorted(self._extra))
            if (seen := self._look(os.path.join(top, path), self._seen.get(path), recent))  # noqa: PTH118
        }
        return references, listing, {path: seen[:2] for path, seen in self._seen.items()}

    @staticmethod
    def _look(file: str, before: _Seen | None, recent: int) -> _Seen | None:
        try:
            found = os.lstat(file)
        except OSError:
            return None
        if not stat.S_ISREG(found.st_mode):
            target = os.readlink(file) if stat.S_ISLNK(found.st_mode) else None  # noqa: PTH115
            return _Seen((found.st_mode,), target, True)
        status = (found.st_mtime_ns, found.st_ctime_ns, found.st_size, found.st_ino, found.st_mode)
        is_same, is_old = before and before.status == status, max(status[:2]) < recent
        if before and is_same and before.is_settled:
            return before
        # What was hashed while it was recent is hashed once more, to see that it stayed the same.
        return _Seen(status, None if is_old and not is_same else _digest(file, found), is_old)


def _digest(file: str, found: os.stat_result) -> Hashable:
    """A file that cannot be hashed gets a value that equals no other."""
    with suppress(OSError):
        if found.st_size <= _MAX_BYTES_TO_HASH:
            with open(file, "rb") as stream:  # noqa: PTH123
                return hashlib.file_digest(stream, "sha256").digest()
    return object()
