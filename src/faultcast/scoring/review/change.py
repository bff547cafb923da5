"""Rate one change: the work tree, the staged changes or a branch, against its base."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

import pandas as pd

from faultcast.code.files.kinds import DEPENDENCIES, kind_of_path
from faultcast.code.files.paths import TEST, Scope
from faultcast.code.files.work_tree import placed_since
from faultcast.code.git.changes import default_base, fork_point
from faultcast.code.git.checkout import Checkout
from faultcast.code.git.fix_commits import FixRule
from faultcast.code.git.repository import Repository, lacks_history, shallow_warning
from faultcast.code.history.co_change import Coupling, couplings
from faultcast.code.history.loading import history_settings, load_history
from faultcast.code.history.patches import FileDiff
from faultcast.code.history.proposed_change import ProposedChange, proposed_change
from faultcast.code.history.state import History, HistorySettings
from faultcast.code.metrics.scan import Scan
from faultcast.code.metrics.table import as_text
from faultcast.errors import InputError
from faultcast.progress import Progress, silent
from faultcast.scoring.repository.model import RepositoryModel
from faultcast.scoring.review.earlier_fixes import EarlierFix, earlier_fixes
from faultcast.scoring.review.edits import Edit, edits_of
from faultcast.scoring.review.functions import scans_of, touched_functions
from faultcast.scoring.review.other_files import other_history, rated_paths, with_other_files
from faultcast.scoring.review.percentiles import CAREFUL, STANDARD, rated_changes, with_lanes
from faultcast.scoring.review.reviewers import Reviewer, reviewers_of
from faultcast.scoring.review.tests_to_run import RankedTest, tests_to_run
from faultcast.scoring.review.unrated import UNPARSED, Unrated, unrated_files

Kind = Literal["code", "empty", "no_product_code", "renames", "reformatting", "deletions"]

_MIN_SHALLOW_CHANGES = 100
# A wider change is a sweep, which edits its files for other reasons than the usual ones.
_MAX_FILES_TO_FORGET_ONE = 15
# Rust keeps unit tests beside the code.
_INLINE_TEST = re.compile(r"#\[(\w+::|rs)?test\b|assert_(eq|ne)!")


@dataclass(frozen=True)
class ReviewOptions:
    base: str | None = None
    staged: bool = False
    rule: FixRule = field(default_factory=FixRule)
    scope: Scope = field(default_factory=Scope)
    coverage: Sequence[Path] = ()
    reviewers: bool = True


@dataclass(frozen=True)
class Place:
    path: str
    line: int


@dataclass(frozen=True, eq=False)
class RatedChange:
    """base: the commit compared with. base_name: the revision that it is the merge base of.

    rating: one row of `with_lanes`.
    functions: those that the change touches, the one to read first at the top.
    outside_functions: in each file, the first edited code that is in no function.
    left_out: files that usually change with the edited ones, and did not.
    paths: every changed path. A renamed file is there under both names.
    critical: the paths that the team's settings keep out of the fast lane.
    """

    base: str | None
    base_name: str
    commit: str | None
    commits: int
    is_staged: bool
    kind: Kind
    rating: pd.DataFrame
    unrated: list[Unrated]
    earlier_fixes: list[EarlierFix]
    functions: pd.DataFrame
    outside_functions: list[Place]
    tests: list[RankedTest]
    has_test_edits: bool
    reviewers: list[Reviewer]
    left_out: list[Coupling]
    notes: list[str]
    paths: list[str] = field(default_factory=list)
    critical: Sequence[str] = ()

    @property
    def lane(self) -> str:
        return str(self.rating["lane"].iloc[0])


def review_change(
    model: RepositoryModel,
    repository: Repository,
    options: ReviewOptions,
    progress: Progress = silent,
) -> RatedChange:
    head = base = None
    with suppress(InputError):  # Before the first commit, everything is new.
        head = repository.commit()
    base_name = options.base or (
        default_base(repository) if head and not options.staged else "HEAD"
    )
    history = History(HistorySettings(options.rule, options.scope))
    checkout = Checkout(repository, staged_only=options.staged)
    if head or options.base:
        base = fork_point(repository, base_name)
        scope = placed_since(options.scope, repository, base, checkout=checkout)
        settings = history_settings(repository, base, options.rule, scope)
        history = load_history(repository, base, settings, progress)
    change = proposed_change(repository, base, head, history, checkout)
    kind = _kind(change)
    # What is staged does not depend on the history, and only its code needs that for a rating.
    notes = [] if options.staged and kind != "code" else _shallow_notes(repository, history)
    edits = _edits(repository, change)
    edited = [diff.old_path for diff in change.product if diff.old_path and diff.is_edited]
    is_focused = len(edited) <= _MAX_FILES_TO_FORGET_ONE
    left_out = [
        coupling
        for coupling in couplings(repository, history, edited if is_focused else [])
        if change.trees[0].blob_at(coupling.path)
        and coupling.path not in change.paths
        # A package manager, and not the author, knows when these must change.
        and kind_of_path(coupling.path) != DEPENDENCIES
    ]
    fixes = earlier_fixes(repository, history, edits)
    scans = scans_of(repository, change, checkout, history.settings.scope, progress)
    unrated = unrated_files(change, edits, history.classify)
    unrated[:0] = _unparsed(change, *scans, unrated)
    tests = tests_to_run(repository, history, change)
    people = reviewers_of(repository, history, change, edits, head) if options.reviewers else []
    others = other_history(repository, history, unrated, progress)

    history.apply(change.commit, change.patch, max(history.now, change.commit.time))
    rating, other_edits = with_lanes(rated_changes(model, history, 1), [len(unrated)]), []
    if others:
        theirs = proposed_change(repository, base, head, others, checkout)
        other_edits, paths = _edits(repository, theirs), rated_paths(others, theirs.patch)
        fixes = sorted(
            [*fixes, *earlier_fixes(repository, others, other_edits)], key=lambda f: not f.is_undone
        )
        if options.reviewers and not edits:
            people = reviewers_of(repository, others, theirs, other_edits, head)
        # A change to both kinds of file has one verdict, as it will once it is history.
        others.settings = history.settings_for_other_files
        others.apply(theirs.commit, theirs.patch, max(others.now, theirs.commit.time))
        rating, (unrated,) = with_other_files(
            rating, [unrated], rated_changes(model, others, 1), [paths]
        )
        other_edits = [e for e in other_edits if e.diff.path not in {f.path for f in unrated}]
        if rating["lines_added"].iloc[0]:
            kind = "code"
    if any(fix.is_undone for fix in fixes):
        rating = rating.assign(lane=CAREFUL)
    elif kind == "empty":  # In CI that is more often a wrong base than a harmless change.
        rating = rating.assign(lane=STANDARD)
    functions, coverage_notes = touched_functions(
        model, repository, history, scans, options.coverage, change.is_on_disk
    )
    return RatedChange(
        *(base, base_name, change.commit.id or None, change.commits, options.staged, kind, rating),
        unrated=unrated,
        earlier_fixes=fixes,
        functions=functions,
        outside_functions=_outside(functions, [*edits, *other_edits]),
        tests=tests,
        has_test_edits=_edits_tests(change, edits),
        reviewers=people,
        left_out=left_out,
        notes=[*notes, *model.manifest.cautions, *coverage_notes],
        paths=change.trees[1].changed_from(change.trees[0]),
    )


def _shallow_notes(repository: Repository, history: History) -> list[str]:
    if not repository.is_shallow:
        return []
    if len(history.changes) < _MIN_SHALLOW_CHANGES:
        raise InputError(lacks_history(), kind="missing", place=repository.path)
    return [shallow_warning(repository)]


def _edits(repository: Repository, change: ProposedChange) -> list[Edit]:
    product = [diff for diff in change.product if diff.hunks]
    old = change.trees[0].contents(repository, [d.old_path for d in product if d.old_path])
    new = change.trees[1].contents(repository, [d.path for d in product if d.path])

    def contents(diff: FileDiff) -> tuple[bytes | None, bytes | None] | None:
        if (diff.path or diff.old_path) in change.left_out:
            return None
        return old.get(diff.old_path or ""), new.get(diff.path or "")

    return edits_of(change.patch, contents)


def _unparsed(
    change: ProposedChange, before: Scan, after: Scan, listed: Sequence[Unrated]
) -> list[Unrated]:
    """Name the files that are not parsed at all, or that the change makes unreadable in part.

    Macros make many files so from the start.
    """

    def had_problem(path: str) -> bool:
        return path in before.files and bool(before.files[path].problem)

    paths = {diff.path for diff in change.product if diff.path} - {file.path for file in listed}
    return [
        Unrated(path, UNPARSED)
        for path in sorted(paths & after.packed.keys())
        if (problem := after.files[path].problem)
        and (problem.hides_all_functions or not had_problem(path))
    ]


def _edits_tests(change: ProposedChange, edits: Sequence[Edit]) -> bool:
    in_files = (TEST in (role, kind_of_path(path)) for path, role in change.left_out.items())
    inline = (_INLINE_TEST.match(text) for edit in edits for text in edit.added.values())
    return any(in_files) or any(inline)


def _outside(functions: pd.DataFrame, edits: Sequence[Edit]) -> list[Place]:
    """The file with most such lines comes first."""
    spans: dict[str, list[range]] = {}
    for row in functions.to_dict("records"):
        spans.setdefault(row["path"], []).append(range(row["line"], row["end_line"] + 1))
    lines: dict[str, list[int]] = {}
    for edit in edits:
        path = as_text(edit.diff.path or "")
        for line in edit.added:
            if not any(line in span for span in spans.get(path, ())):
                lines.setdefault(path, []).append(line)
    return [Place(path, lines[path][0]) for path in sorted(lines, key=lambda p: -len(lines[p]))]


def _kind(change: ProposedChange) -> Kind:
    product = change.product
    if any(diff.is_edited and diff.added for diff in product):
        return "code"
    if any(diff.path is None or diff.is_edited for diff in product):
        return "deletions"
    if any(diff.hunks for diff in product):
        return "reformatting"
    if any(diff.old_path and diff.old_path != diff.path for diff in product):
        return "renames"
    return "no_product_code" if change.paths else "empty"
