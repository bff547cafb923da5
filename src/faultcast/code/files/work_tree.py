"""The source files under a folder. Within a repository, git says which belong to the work tree."""

import os
import stat
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from functools import cache
from pathlib import Path

from faultcast.code.files.linguist import ATTRIBUTES_FILE, Mark, read_marks
from faultcast.code.files.paths import (
    IGNORED,
    LINK,
    NESTED_REPOSITORY,
    NOT_CHECKED_OUT,
    SUBMODULE,
    UNREADABLE,
    Scope,
)
from faultcast.code.files.roles import MEASURED, roles_of
from faultcast.code.git.checkout import SPARSE_TAG, Checkout
from faultcast.code.git.repository import Repository
from faultcast.code.git.trees import SUBMODULE_MODE, committed_tree
from faultcast.errors import InputError

# Relative paths, each with the reason why it is left out, if it is. A folder's ends in a slash.
Listing = dict[str, str | None]

_UNTRACKED_TAG = "?"


def placed(
    scope: Scope,
    repository: Repository,
    commit: str | None = None,
    checkout: Checkout | None = None,
) -> Scope:
    """Tell `scope` where its folder lies, and the marks at `commit` or else in the work tree.

    A scope is placed once, so that history and each scan that goes with it leave out the same.
    A caller that has a `checkout` spares listing the files again.
    """
    if scope.marks is not None:
        return scope
    if commit is None and not repository.is_bare:
        files = _attribute_files(repository, checkout or Checkout(repository, staged_only=True))
    else:
        revision = commit or "HEAD"
        tree = checkout.committed(revision) if checkout else committed_tree(repository, revision)
        names = _named_as_attributes(tree.entries)
        files = {name: text or b"" for name, text in tree.contents(repository, names).items()}
    return replace(scope, marks=read_marks(files), prefix=repository.prefix, root=repository.prefix)


def placed_since(
    scope: Scope,
    repository: Repository,
    base: str,
    commit: str | None = None,
    checkout: Checkout | None = None,
) -> Scope:
    """As `placed`, but the marks that were added since `base` can only bring files back."""
    then, now = (placed(scope, repository, end, checkout) for end in (base, commit))
    earlier = then.marks or ()
    added = (mark for mark in now.marks or () if mark.value is False and mark not in earlier)
    return replace(then, marks=(*earlier, *added))


def source_files(root: Path, scope: Scope) -> tuple[Listing, Scope]:
    """List the files under `root`, without following links, and place the scope."""
    if found := _listed_by_git(root, scope):
        return found

    from faultcast.code.files.walk import walk  # It imports pathspec, which git makes needless.

    def list_repository(folder: Path) -> Listing | None:
        # The patterns count from `root`, so only the repository's own marks are judged here.
        if not (found := _listed_by_git(folder, Scope(all_files=True, ceiling=scope.ceiling))):
            return None
        inside = f"{folder.relative_to(root.resolve()).as_posix()}/"
        marks.extend(mark._replace(folder=inside + mark.folder) for mark in found[1].marks or ())
        return found[0]

    marks: list[Mark] = []
    listing = dict(walk(root, scope.ceiling, list_repository))
    return listing, scope if scope.marks is not None else replace(scope, marks=tuple(marks))


def _listed_by_git(root: Path, scope: Scope) -> tuple[Listing, Scope] | None:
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
        scope = placed(scope, repository)
    except InputError:
        return None
    listing: Listing = {p: IGNORED for p in ignored if p.endswith("/") or scope.language_of(p)}
    return listing | _present(root, entries, scope), scope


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

    paths = [e[2:] if e[0] == _UNTRACKED_TAG else e.partition("\t")[2] for e in entries]
    listing: Listing = {}
    roles = roles_of(paths, scope, root)
    for entry, path in zip(entries, paths, strict=True):
        tag = entry[0]
        if tag != _UNTRACKED_TAG and entry.startswith(SUBMODULE_MODE, 2):
            listing[f"{path}/"] = SUBMODULE
        elif path.endswith("/"):
            listing[path] = NESTED_REPOSITORY
        elif not roles[path].startswith(MEASURED):
            listing[path] = roles[path]
        else:
            try:
                is_plain = stat.S_ISREG(os.lstat(base + path).st_mode)
            except (FileNotFoundError, NotADirectoryError):
                # A deleted file is simply gone, unlike one that a sparse checkout omits.
                listing |= {path: NOT_CHECKED_OUT} if tag == SPARSE_TAG else {}
            except OSError:
                listing[path] = UNREADABLE
            else:
                is_reachable = is_plain and not is_behind_link(path.rpartition("/")[0])
                listing[path] = None if is_reachable else LINK
    return listing


def _named_as_attributes(paths: Iterable[str]) -> list[str]:
    ending = [path for path in paths if path.endswith(ATTRIBUTES_FILE)]
    return [path for path in ending if path.rpartition("/")[2] == ATTRIBUTES_FILE]


def _attribute_files(repository: Repository, checkout: Checkout) -> dict[str, bytes]:
    top, files = repository.top(), {}
    for name in _named_as_attributes([*checkout.staged.entries, *checkout.untracked]):
        with suppress(OSError):
            if (top.path / name).is_file() and not (top.path / name).is_symlink():  # As git does.
                files[name] = (top.path / name).read_bytes()
    return files
