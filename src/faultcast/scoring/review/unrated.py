"""The files of a change that the model cannot judge."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

from faultcast.code.files import kinds, paths
from faultcast.code.git.repository import Repository
from faultcast.code.git.trees import SUBMODULE_MODE
from faultcast.code.history.commits import PRODUCT, Classify
from faultcast.code.history.mainline import Commit
from faultcast.code.history.patches import FileDiff
from faultcast.code.history.proposed_change import ProposedChange
from faultcast.code.history.state import History
from faultcast.scoring.review.edits import Edit, edits_of, past_contents, past_patches

DELETION, RENAME, GENERATED, VENDORED = "deletion", "rename", "generated", "vendored"
EXCLUDED, UNPARSED = "excluded", "unparsed"
# What can do most harm comes first.
KINDS = (
    *(
        UNPARSED,
        kinds.MIGRATION,
        DELETION,
        kinds.OTHER_LANGUAGE,
        kinds.SETTINGS,
        kinds.DEPENDENCIES,
    ),
    *(kinds.TEMPLATE, EXCLUDED, VENDORED, GENERATED, RENAME, kinds.OTHER),
)

# A file that gains code too must shrink by this many lines, and by as many as it gains.
_MIN_DELETED_LINES = 10
_KINDS_OF_ROLES = {
    paths.EXCLUDED: EXCLUDED,
    paths.VENDORED: VENDORED,
    paths.GENERATED: GENERATED,
    paths.MINIFIED: GENERATED,
    paths.SUBMODULE: kinds.DEPENDENCIES,
}
# What builds and test runs leave in a checkout. It is no part of a change until git tracks it.
_LEFTOVER = re.compile(
    r"^[^/]+\.(json|xml|html|csv|txt|info|out|lcov)$|\.(log|sarif|pyc|part)$|(^|/)\.coverage[^/]*$"
    r"|^(coverage|htmlcov|reports?|test-results|build|target|[^/]*cache|faultcast-out)/"
)
_RAW_ENTRY = re.compile(r"([0-9a-f]{40,64})\0|:(\d+) (\d+) \w+ \w+ (\w)\0([^\0]*)\0")


@dataclass(frozen=True)
class Unrated:
    """`kind` is one of `KINDS`."""

    path: str
    kind: str


def unrated_files(
    change: ProposedChange, edits: Sequence[Edit], classify: Classify
) -> list[Unrated]:
    """`edits` are those of the change's product code."""

    def is_leftover(path: str) -> bool:
        is_untracked = change.paths[path] == "added" and not change.staged.blob_at(path)
        is_known = kinds.kind_of_path(path) in (None, kinds.DEPENDENCIES, kinds.MIGRATION)
        return is_untracked and not is_known and bool(_LEFTOVER.search(path))

    roles = {p: change.left_out.get(p, PRODUCT) for p in change.paths if not is_leftover(p)}
    deleted = {path for path, status in change.paths.items() if status == "deleted"}
    return _unrated(roles, deleted, change.patch.files, edits, classify)


def past_unrated_files(
    repository: Repository, history: History, numbers: Sequence[int]
) -> Iterator[list[Unrated]]:
    """Yield the same for past changes, by their positions in `history`."""
    past = list(past_patches(repository, history, numbers))
    listings = _listings(repository, [commit for commit, _ in past])
    with past_contents(repository) as read:

        def if_deleting(commit: Commit, diff: FileDiff) -> tuple[bytes | None, bytes | None] | None:
            return read(commit, diff) if _may_delete(diff) else None

        for commit, patch in past:
            listing = listings.get(commit.id, {})
            roles = {path: _role(history, path, mode) for path, (mode, _) in listing.items()}
            deleted = {path for path, (_, status) in listing.items() if status == "D"}
            for diff in patch.files:
                if diff.path and diff.old_path in deleted:
                    del roles[diff.old_path]
                if diff.path and diff.kind and roles.get(diff.path) == PRODUCT:
                    roles[diff.path] = _role_by_content(history, diff.path, diff.kind)
            edits = edits_of(patch, partial(if_deleting, commit))
            yield _unrated(roles, deleted, patch.files, edits, history.classify)


def _unrated(
    roles: Mapping[str, str],
    deleted: set[str],
    diffs: Sequence[FileDiff],
    edits: Sequence[Edit],
    classify: Classify,
) -> list[Unrated]:
    by_path = {diff.path: diff for diff in diffs}
    lost = dict.fromkeys(by_path, 0)
    for edit in edits:
        lost[edit.diff.path] += edit.lost.total()

    def kind_of(path: str, role: str) -> str | None:
        kind, diff = kinds.kind_of_path(path), by_path.get(path)
        if kind == kinds.DOCUMENTATION:
            return None
        if role == paths.TEST and diff and diff.old_path and classify(diff.old_path) == PRODUCT:
            return RENAME
        # Maven's layout says that `src/main/java/BloodTest.java` is no test, whatever its name.
        if paths.TEST in (kind, role) and "/src/main/" not in f"/{path}":
            return DELETION if path in deleted and role == paths.TEST else None
        if role == paths.GENERATED and path.endswith(".d.ts"):  # These are often written by hand.
            return kinds.OTHER
        if role in _KINDS_OF_ROLES or kind in KINDS:
            return _KINDS_OF_ROLES.get(role, kind)
        if path in deleted:
            return DELETION
        # A file with no hunk and no new name changed its mode, or could not be compared.
        if role != PRODUCT or diff is None or (diff.old_path == path and not diff.hunks):
            return kinds.OTHER
        if lost[path] and _may_delete(diff, lost[path]):
            return DELETION
        return RENAME if diff.old_path not in (None, path) and not diff.is_edited else None

    found = [Unrated(path, kind) for path, role in roles.items() if (kind := kind_of(path, role))]
    return sorted(found, key=lambda file: (KINDS.index(file.kind), file.path))


def _may_delete(diff: FileDiff, lines: int | None = None) -> bool:
    """Whether to lose these `lines` of code, or at most all that are removed, is a deletion."""
    if lines is None:
        lines = sum(hunk.removed for hunk in diff.hunks if not hunk.is_reformatting)
    written = sum(hunk.new_code for hunk in diff.hunks)
    least = written + max(_MIN_DELETED_LINES, written) if written else 1
    return diff.path is not None and lines >= least


def _role(history: History, path: str, mode: str) -> str:
    if not mode.startswith("100"):
        return paths.SUBMODULE if mode == SUBMODULE_MODE else paths.LINK
    role, file = history.classify(path), history.files.get(path)
    return _role_by_content(history, path, file.kind) if role == PRODUCT and file else role


def _role_by_content(history: History, path: str, kind: str) -> str:
    is_kept = kind in (paths.GENERATED, paths.MINIFIED) and history.scope.keeps_generated(path)
    return kind if kind and not is_kept else PRODUCT


def _listings(
    repository: Repository, commits: Sequence[Commit]
) -> dict[str, dict[str, tuple[str, str]]]:
    """Return, by commit and changed path, the file's mode and git's letter for what happened."""
    given = "".join(f"{commit.id} {commit.parent or ''}".strip() + "\n" for commit in commits)
    options = ("--stdin", "-r", "-z", "--root", "--raw", "--no-renames", "--ignore-submodules=none")
    output = repository.output_bare(["diff-tree", *options], given).decode(errors="surrogateescape")
    listings: dict[str, dict[str, tuple[str, str]]] = {}
    listing: dict[str, tuple[str, str]] = {}
    for commit, old_mode, mode, status, path in _RAW_ENTRY.findall(output):
        if commit:
            listing = listings[commit] = {}
        else:
            listing[path] = (old_mode if status == "D" else mode, status)
    return listings
