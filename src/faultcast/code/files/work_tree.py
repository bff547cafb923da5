"""The source files under a folder. Within a repository, git says which belong to the work tree."""

import os
import stat
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path

from faultcast.code.files.paths import (
    GENERATED,
    IGNORED,
    LINK,
    NESTED_REPOSITORY,
    NOT_CHECKED_OUT,
    SUBMODULE,
    UNREADABLE,
    VENDORED,
    Scope,
    language_of,
)
from faultcast.code.git.repository import Repository
from faultcast.code.git.trees import SUBMODULE_MODE
from faultcast.errors import InputError

# Relative paths, each with the reason why it is left out, if it is. A folder's ends in a slash.
Listing = dict[str, str | None]

_SPARSE_TAG = "S"
_UNTRACKED_TAG = "?"
_LINGUIST = {"linguist-vendored": VENDORED, "linguist-generated": GENERATED}


def source_files(root: Path, scope: Scope) -> Listing:
    """List the source files under `root`, without following links."""
    if (listing := _listed_by_git(root, scope)) is not None:
        return listing

    from faultcast.code.files.walk import walk  # It imports pathspec, which git makes needless.

    return dict(walk(root, scope.ceiling, lambda folder: _listed_by_git(folder, scope)))


def _listed_by_git(root: Path, scope: Scope) -> Listing | None:
    """Return `None` outside a repository, in an ignored folder, and where git fails."""
    top = _top_of_work_tree(root.resolve(), scope.ceiling)
    if top is None:
        return None
    try:
        repository = Repository.at(root)
        if scope.ceiling and not repository.git_folder.is_relative_to(scope.ceiling):
            return None
        entries = _ls_files(repository, "-t", "--stage", "--cached", "--others")
        if not entries:
            return None
        ignored = _ls_files(repository, "--others", "--ignored", "--directory")
        listing: Listing = {p: IGNORED for p in ignored if p.endswith("/") or language_of(p)}
        listing |= _present(root, entries, scope)
        if not scope.all_files and _mentions_linguist(top, root, entries):
            listing |= marked_for_linguist(repository, [p for p in listing if not listing[p]])
    except InputError:
        return None
    return listing


def _top_of_work_tree(folder: Path, ceiling: Path | None) -> Path | None:
    for candidate in (folder, *folder.parents):
        if os.path.lexists(candidate / ".git"):
            return candidate
        if candidate == ceiling:
            break
    return None


def _ls_files(repository: Repository, *options: str) -> list[str]:
    return repository.run("ls-files", "-z", "--exclude-standard", *options).split("\0")[:-1]


def _present(root: Path, entries: list[str], scope: Scope) -> Listing:
    base = f"{root}/"

    @cache
    def is_behind_link(folder: str) -> bool:
        parent, _, name = folder.rpartition("/")
        return bool(folder) and (
            name == ".." or os.path.islink(base + folder) or is_behind_link(parent)  # noqa: PTH114
        )

    listing: Listing = {}
    for entry in entries:
        tag, path = entry[0], entry[2:]
        if tag != _UNTRACKED_TAG:
            description, _, path = path.partition("\t")
            if description.startswith(SUBMODULE_MODE):
                listing[f"{path}/"] = SUBMODULE
                continue
        if path.endswith("/"):
            listing[path] = NESTED_REPOSITORY
        elif not language_of(path):
            continue
        elif reason := scope.why_left_out(path):
            listing[path] = reason
        else:
            try:
                is_plain = stat.S_ISREG(os.lstat(base + path).st_mode)
            except (FileNotFoundError, NotADirectoryError):
                # A deleted file is simply gone, unlike one that a sparse checkout omits.
                listing |= {path: NOT_CHECKED_OUT} if tag == _SPARSE_TAG else {}
            except OSError:
                listing[path] = UNREADABLE
            else:
                is_reachable = is_plain and not is_behind_link(path.rpartition("/")[0])
                listing[path] = None if is_reachable else LINK
    return listing


def _mentions_linguist(top: Path, root: Path, entries: list[str]) -> bool:
    """Look before asking git about attributes, because most repositories set none of these."""
    inner = [root / entry.partition("\t")[2] for entry in entries if entry.endswith("attributes")]
    for path in (top / ".gitattributes", *inner):
        with suppress(OSError):
            if path.is_file() and not path.is_symlink() and b"linguist-" in path.read_bytes():
                return True
    return False


def marked_for_linguist(repository: Repository, paths: Sequence[str]) -> dict[str, str]:
    """Return the reason for each of `paths` that .gitattributes marks as vendored or generated."""
    return {
        path: _LINGUIST[name]
        for path, values in repository.attributes(paths, *_LINGUIST).items()
        for name, value in values.items()
        if value in ("set", "true")
    }
