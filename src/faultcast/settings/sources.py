"""Where settings, and the files that they name, are read from: a folder, a commit or the index."""

import hashlib
import os
import re
from pathlib import Path, PurePosixPath
from typing import TYPE_CHECKING

from faultcast.code.git.checkout import Checkout
from faultcast.code.git.repository import Repository, is_bare_repository
from faultcast.code.git.trees import LINK_MODE, Entry, Tree
from faultcast.errors import InputError, past_limit, quoted, unreadable
from faultcast.messages import N_, tr

if TYPE_CHECKING:
    from faultcast.settings.parsing import SettingsFile

OWN_FILE, PYPROJECT = FILES = ("faultcast.toml", "pyproject.toml")
MAX_SETTINGS_BYTES = 1024**2

_MAX_NAMED_BYTES = 1024**3
_LFS_POINTER = re.compile(rb"version https://git-lfs\S*\noid sha256:(\w+)\n")


def top_folder(path: Path, ceiling: Path | None = None) -> tuple[Path, bool]:
    """Return the top of the repository that holds `path`, or else its folder, and say which."""
    folder = path.resolve() if path.is_dir() else path.resolve().parent
    for above in (folder, *folder.parents):
        if os.path.lexists(above / ".git") or is_bare_repository(above):
            return above, True
        if above == ceiling:
            break
    return folder, False


class Folder:
    """The files on disk. `name` is what messages call any other source."""

    def __init__(self, top: Path, name: str = "") -> None:
        self.top, self.name = top, name

    def settings(self) -> "SettingsFile | None":
        return next(filter(None, map(self.settings_in, FILES)), None)

    def settings_in(self, file: str) -> "SettingsFile | None":
        if self._is_link(file):
            if file == PYPROJECT:
                return None
            raise _behind_a_link(file, self.origin(file))
        content = self.content(file, MAX_SETTINGS_BYTES)
        if content is None or (file == PYPROJECT and b"faultcast" not in content):
            return None
        from faultcast.settings.parsing import parse_settings  # It imports pydantic.

        return parse_settings(content, self.origin(file), is_pyproject=file == PYPROJECT)

    def named_file(self, path: str, place: str) -> bytes:
        """Return the content of a file that the settings name at `place`."""
        if self.on_disk(path, place) is None:
            cause = tr("there is no file {path} in the repository.", path=quoted(path))
            raise InputError(cause, kind="missing", place=place)
        return Folder(self.top).content(path, _MAX_NAMED_BYTES) or b""

    def on_disk(self, path: str, place: str) -> Path | None:
        """Return a plain file of the work tree, or `None` if it is absent."""
        file = self.top / path
        if Path(os.path.realpath(file)) != file:
            raise _behind_a_link(path, place)
        return file if os.path.isfile(file) else None  # noqa: PTH113 - any name is allowed.

    def origin(self, file: str) -> str:
        return f"{self.name}:{file}" if self.name else file

    def _is_link(self, path: str) -> bool:
        return os.path.islink(self.top / path)  # noqa: PTH114

    def content(self, path: str, limit: int) -> bytes | None:
        """Read a plain file of at most `limit` bytes, or return `None` if there is none."""
        if (file := self.on_disk(path, path)) is None:
            return None
        try:
            self._check_size(path, file.stat().st_size, limit)
            return file.read_bytes()
        except OSError as error:
            raise unreadable(path, error) from None

    def _check_size(self, path: str, size: int, limit: int) -> None:
        if size > limit:
            raise past_limit(N_("past the limit of {limit} MB."), limit >> 20, self.origin(path))


class Revision(Folder):
    """The files of a commit. With no `revision`, those that are staged."""

    def __init__(self, repository: Repository, revision: str | None) -> None:
        self._repository, self.commit = repository, revision and repository.commit(revision)
        self._entries: dict[str, Entry | None] = {}
        name = (revision or "")[: 8 if revision == self.commit else None]
        super().__init__(repository.path.resolve(), name)

    def named_file(self, path: str, place: str) -> bytes:
        """Take from the disk only what a change cannot have chosen."""
        if self._is_link(path):
            raise _behind_a_link(path, place)
        if (content := self.content(path, _MAX_NAMED_BYTES)) is None:
            if self._is_tracked(path):
                cause = tr(
                    "{base} lacks {path}, and a change cannot bring its own. Merge the file first.",
                    base=self.name,
                    path=quoted(path),
                )
                raise InputError(cause, kind="conflict", place=place)
            return super().named_file(path, place)  # An earlier step of the job may download it.
        if pointer := _LFS_POINTER.match(content):
            content = super().named_file(path, place)
            if hashlib.sha256(content).hexdigest().encode() != pointer[1]:
                cause = tr(
                    "{path} is kept in Git LFS, and the copy here is not that of {base}.",
                    base=self.name,
                    path=quoted(path),
                )
                raise InputError(cause, kind="conflict", place=place)
        return content

    def _is_tracked(self, path: str) -> bool:
        """A submodule brings files too, and many file systems ignore case."""
        names = {str(part).casefold() for part in (path, *PurePosixPath(path).parents)}
        staged = Tree() if self._repository.is_bare else self._index()
        return any(name.casefold() in names for name in staged.entries)

    def _index(self) -> Tree:
        return Checkout(self._repository, staged_only=True).staged

    def _entry(self, path: str) -> Entry | None:
        if path not in self._entries:
            self._entries[path] = self._looked_up(path)
        return self._entries[path]

    def _looked_up(self, path: str) -> Entry | None:
        if not self.commit:
            return self._index().entries.get(path)
        asked = ("--literal-pathspecs", "ls-tree", "--full-tree", self.commit, "--", path)
        mode, _, blob, *_ = self._repository.run_bare(*asked).split() or [""] * 3
        return Entry(mode, blob) if mode else None

    def _is_link(self, path: str) -> bool:
        return (entry := self._entry(path)) is not None and entry.mode == LINK_MODE

    def content(self, path: str, limit: int) -> bytes | None:
        if (entry := self._entry(path)) is None or not entry.is_file:
            return None
        self._check_size(path, int(self._repository.run("cat-file", "-s", entry.blob)), limit)
        return self._repository.output_bare(["cat-file", "blob", entry.blob])


def _behind_a_link(path: str, place: str) -> InputError:
    cause = tr("{path} is a link, or behind one, and links are not followed.", path=quoted(path))
    return InputError(cause, kind="unsupported", place=place)
