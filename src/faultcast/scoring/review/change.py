"""Rate one change: the work tree, the staged changes or a branch, against its base."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

import numpy as np
import pandas as pd

from faultcast.code.files.paths import Scope
from faultcast.code.git.changes import default_base, fork_point
from faultcast.code.git.fix_commits import FixRule
from faultcast.code.git.repository import Repository, lacks_history, shallow_warning
from faultcast.code.history.change_table import change_table
from faultcast.code.history.co_change import Coupling, couplings
from faultcast.code.history.commits import PRODUCT
from faultcast.code.history.dates import YEAR
from faultcast.code.history.loading import history_settings, load_history
from faultcast.code.history.proposed_change import ProposedChange, proposed_change
from faultcast.code.history.state import History, HistorySettings
from faultcast.errors import InputError
from faultcast.progress import Progress, silent
from faultcast.scoring.repository.model import RepositoryModel
from faultcast.scoring.review.functions import touched_functions
from faultcast.scoring.review.percentiles import WINDOW, rated_changes

Kind = Literal["code", "empty", "no_product_code", "renames", "reformatting", "deletions"]

_MIN_SHALLOW_CHANGES = 100


@dataclass(frozen=True)
class ReviewOptions:
    base: str | None = None
    staged: bool = False
    rule: FixRule = field(default_factory=FixRule)
    scope: Scope = field(default_factory=Scope)
    coverage: Sequence[Path] = ()


@dataclass(frozen=True, eq=False)
class RatedChange:
    """base: the commit compared with. base_name: the revision that it is the merge base of.

    rating: one row of `rated_changes`. typical_lines: what a median change to code adds here.
    most_fixed: the edited file with most fixes in the last year, and their number.
    functions: those that the change touches, the one to read first at the top.
    first_hunk: the path and line of its first added code, for when it touches no function.
    """

    base: str | None
    base_name: str
    commit: str | None
    commits: int
    is_staged: bool
    kind: Kind
    rating: pd.DataFrame
    typical_lines: int | None
    most_fixed: tuple[str, int] | None
    functions: pd.DataFrame
    first_hunk: tuple[str, int] | None
    left_out: list[Coupling]
    notes: list[str]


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
    if head or options.base:
        base = fork_point(repository, base_name)
        settings = history_settings(repository, base, options.rule, options.scope)
        history = load_history(repository, base, settings, progress)
    notes = _shallow_notes(repository, history)
    change = proposed_change(repository, base, head, history, staged=options.staged)
    edited = [
        diff.old_path
        for diff in change.patch.files
        if diff.old_path and diff.is_edited and history.classify(diff.old_path) == PRODUCT
    ]
    most_fixed = _most_fixed(history, edited)
    left_out = [
        coupling
        for coupling in couplings(repository, history, edited)
        if coupling.path in change.before and coupling.path not in change.paths
    ]
    typical_lines = _typical_lines(history)
    history.apply(change.commit, change.patch, max(history.now, change.commit.time))
    rating = rated_changes(model, history, 1)
    functions, coverage_notes = touched_functions(
        model, repository, history, change, options.coverage, progress
    )
    return RatedChange(
        *(base, base_name, change.commit.id or None, change.commits, options.staged),
        _kind(change, history, rating.iloc[0]),
        *(rating, typical_lines, most_fixed, functions, _first_hunk(change, history)),
        *(left_out, [*notes, *coverage_notes]),
    )


def _shallow_notes(repository: Repository, history: History) -> list[str]:
    if not repository.is_shallow:
        return []
    if len(history.changes) < _MIN_SHALLOW_CHANGES:
        raise InputError(lacks_history(), kind="missing", place=repository.path)
    return [shallow_warning(repository)]


def _most_fixed(history: History, paths: list[str]) -> tuple[str, int] | None:
    def fixes(path: str) -> int:
        changes = (history.changes[number] for number, _, _ in history.files[path].edits)
        return sum(change.is_fix and history.now - change.time < YEAR for change in changes)

    counts = [(path, fixes(path)) for path in paths if path in history.files]
    return max((pair for pair in counts if pair[1]), key=lambda pair: pair[1], default=None)


def _typical_lines(history: History) -> int | None:
    if not history.changes:
        return None
    lines = change_table(history)["lines_added"].tail(WINDOW)
    return int(np.median(lines[lines > 0])) if lines.any() else None


def _first_hunk(change: ProposedChange, history: History) -> tuple[str, int] | None:
    for diff in change.patch.files:
        shift = 0
        for hunk in diff.hunks if diff.path and history.classify(diff.path) == PRODUCT else ():
            if hunk.added:
                return diff.path or "", hunk.start + shift + 1
            shift -= hunk.removed
    return None


def _kind(change: ProposedChange, history: History, rating: pd.Series) -> Kind:
    if rating["lines_added"]:
        return "code"
    product = [
        diff
        for diff in change.patch.files
        if history.classify(diff.path or diff.old_path or "") == PRODUCT
    ]
    if any(diff.path is None or (diff.is_edited and not diff.added) for diff in product):
        return "deletions"
    if any(diff.hunks for diff in product):
        return "reformatting"
    if any(diff.old_path and diff.old_path != diff.path for diff in product):
        return "renames"
    return "no_product_code" if change.patch.files or change.before != change.after else "empty"
