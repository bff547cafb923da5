"""A change under review, as the commit and patch that it would add to the main line."""

from collections import ChainMap
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from faultcast.code.files.paths import LINK, SUBMODULE, TEST
from faultcast.code.git.changes import current_branch
from faultcast.code.git.checkout import Checkout
from faultcast.code.git.repository import Repository
from faultcast.code.git.trees import (
    LINK_MODE,
    SUBMODULE_MODE,
    Entry,
    Tree,
    merge_heads,
    merged_tree,
)
from faultcast.code.history.commits import PRODUCT
from faultcast.code.history.diffs import with_patches
from faultcast.code.history.mainline import Commit, read_mainline
from faultcast.code.history.patches import FileDiff, Patch
from faultcast.code.history.state import History
from faultcast.code.history.uncommitted import patch_between

Status = Literal["added", "edited", "deleted", "renamed"]

_NO_PLAIN_FILE = {LINK_MODE: LINK, SUBMODULE_MODE: SUBMODULE}


@dataclass(frozen=True, eq=False)
class ProposedChange:
    """staged: the files of the index.

    is_on_disk: the work tree has further edits to source code.
    paths: every changed path, of whatever kind. A renamed source file is under its new path.
    left_out: those of `paths` that are not product code, each with the reason.
    trees: all files before and after the change, with any uncommitted content.
    """

    commit: Commit
    patch: Patch
    commits: int
    staged: Tree
    is_on_disk: bool
    paths: dict[str, Status]
    left_out: dict[str, str]
    trees: tuple[Tree, Tree]

    @property
    def product(self) -> list[FileDiff]:
        return [d for d in self.patch.files if (d.path or d.old_path) not in self.left_out]


def proposed_change(
    repository: Repository, base: str | None, head: str | None, history: History, checkout: Checkout
) -> ProposedChange:
    """`history` ends at `base`. Both that and `head` are `None` before the first commit.

    In an unfinished merge on top of `base`, what the other side brings is added to `history`, and
    the change is the resolution alone.
    """

    def is_source(path: str) -> bool:
        return history.classify(path) in (PRODUCT, TEST)

    before = checkout.committed(base)
    index = after = committed = checkout.committed(head)
    if not repository.is_bare:
        index, after = checkout.staged, checkout.work(is_source)
    commits = read_mainline(repository, head, base) if head and head != base else []
    commit = _as_one(repository, commits, base)
    if head and head == base and merge_heads(repository):
        before = merged_tree(repository, head, committed)
        brought = patch_between(repository, committed, before, history)
        history.apply(commit, brought, history.now)
    is_on_disk = any(map(is_source, after.changed_from(index)))
    is_committed = not is_on_disk and not index.changed_from(committed)
    if commits and is_committed:
        ((_, patch),) = with_patches(repository, [commit], history.scope.other_files)
    else:
        patch = patch_between(repository, before, after, history)
    paths = _statuses(before, after, patch)
    return ProposedChange(
        commit if is_committed else commit._replace(id=""),
        *(patch, len(commits), index, is_on_disk),
        paths=paths,
        left_out=_left_out(history, patch, paths, ChainMap(after.entries, before.entries)),
        trees=(before, after),
    )


def _statuses(before: Tree, after: Tree, patch: Patch) -> dict[str, Status]:
    paths: dict[str, Status] = {}
    for path in after.changed_from(before):
        is_new, is_gone = path not in before.entries, path not in after.entries
        paths[path] = "added" if is_new else "deleted" if is_gone else "edited"
    for diff in patch.files:
        if diff.path and diff.old_path and diff.path != diff.old_path:
            paths[diff.path] = "renamed"
            if diff.old_path not in after.entries:
                paths.pop(diff.old_path, None)
    return paths


def _left_out(
    history: History, patch: Patch, paths: dict[str, Status], entries: Mapping[str, Entry]
) -> dict[str, str]:
    roles = {
        path: _NO_PLAIN_FILE.get(entries[path].mode) or history.classify(path) for path in paths
    }
    for diff in patch.files:
        if roles.get(path := diff.path or diff.old_path or "") == PRODUCT:
            roles[path] = history.role_of(diff)
    return {path: role for path, role in roles.items() if role != PRODUCT}


def _as_one(repository: Repository, commits: list[Commit], base: str | None) -> Commit:
    """Several commits are rated as the merge that would bring them in."""
    if not commits:
        return Commit("", base, 0, "", False, "")
    if len(commits) == 1:
        return commits[0]._replace(parent=base)
    merged = tuple(one for c in commits for one in (c.merged or [(c.id, c.message)]))
    message = f"Merge branch '{current_branch(repository) or 'HEAD'}'"
    return commits[-1]._replace(parent=base, message=message, merged=merged, imports=None)
