"""Review a change, back-test a repository, and mine its history."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Literal

import pandas as pd

from faultcast.api import arguments
from faultcast.api.arguments import AnyPath
from faultcast.code.git.repository import Repository
from faultcast.errors import InputError
from faultcast.messages import naming_arguments, tr
from faultcast.progress import Progress, silent

if TYPE_CHECKING:
    from faultcast.report.review.results import Review
    from faultcast.report.risk.backtest import Backtest
    from faultcast.scoring.repository.model import RepositoryModel
    from faultcast.tables.reader import TableSource


@naming_arguments
def review(
    repo: AnyPath = ".",
    base: str | None = None,
    *,
    staged: bool = False,
    commits: str | None = None,
    fail_percentile: float | None = None,
    reviewers: bool = True,
    coverage: AnyPath | Sequence[AnyPath] = (),
    model: "AnyPath | RepositoryModel | None" = None,
    exclude: Sequence[str] = (),
    fix_pattern: str | None = None,
    bugs: "TableSource | None" = None,
    progress: Progress = silent,
) -> "Review":
    """Rate a branch and the work tree together, against their merge base.

    Parameters
    ----------
    repo, base : optional
        The repository, and the revision to compare with. The default is the pull request's target
        in CI, and otherwise the default branch.
    staged, commits : optional
        Rate only the staged changes, or each main-line commit in a range such as `v1.0..HEAD`.
    fail_percentile : float, optional
        Fail the result's `gate` if riskier than this percentage of the repository's own changes.
    reviewers : bool
        Whether to name the people who know the touched code.
    coverage, model, exclude, fix_pattern, bugs, progress : optional
        As in `score`.

    Returns
    -------
    Review
        A frozen result with a `lane`, a `gate` and `notes`. `to_dict()` gives the command's JSON,
        `to_frame()` its CSV, and `to_text(format)` any of its formats.

    Examples
    --------
    >>> import faultcast
    >>> result = faultcast.review("shop", base="HEAD~1")
    >>> result.lane in ("fast", "standard", "careful"), result.to_dict()["kind"]
    (True, 'code')
    """
    from faultcast.report.review.results import Review
    from faultcast.scoring.review.change import ReviewOptions, review_change
    from faultcast.scoring.review.commits import review_commits

    if fail_percentile is not None and not 0 <= fail_percentile <= 100:
        raise InputError(
            tr("--fail-percentile is from 0 to 100; got {limit:g}.", limit=fail_percentile)
        )
    if commits is not None and (base or staged or coverage):
        message = tr("--commits cannot be combined with --base, --staged or --coverage.")
        raise InputError(message, kind="conflict")
    whole, loaded = Repository.at(Path(repo)).top(), arguments.for_repositories(model)
    rule, notes = arguments.fix_rule(fix_pattern, bugs, version=loaded.manifest.fix_rule)
    scope, reports = arguments.scope_of(exclude), [*map(Path, arguments.several(coverage))]
    if commits is not None:
        rated = review_commits(loaded, whole, commits, rule, scope, progress)
        return Review(rated, None, fail_percentile, [*notes, *loaded.manifest.cautions])
    options = ReviewOptions(base, staged, rule, scope, reports, reviewers)
    change = review_change(loaded, whole, options, progress)
    change = replace(change, notes=[*notes, *change.notes])
    return Review(change.rating, change, fail_percentile, change.notes)


@naming_arguments
def backtest(
    repo: AnyPath = ".",
    *,
    model: "AnyPath | RepositoryModel | None" = None,
    level: Literal["function", "file"] = "function",
    exclude: Sequence[str] = (),
    all_files: bool = False,
    fix_pattern: str | None = None,
    bugs: "TableSource | None" = None,
    ceiling: AnyPath | None = None,
    progress: Progress = silent,
) -> "Backtest":
    """Go back a year, rank the code as it stood, and compare that with the fixes that followed.

    Parameters
    ----------
    repo : path
        A git repository, or a folder in one.
    model, level, exclude, all_files, fix_pattern, bugs, ceiling, progress : optional
        As in `score`.

    Examples
    --------
    >>> import faultcast
    >>> faultcast.backtest("shop").to_dict()["level"]
    'function'
    """
    from faultcast.evaluation.backtest import backtest_figures
    from faultcast.report.risk.backtest import Backtest
    from faultcast.scoring.source_code import readable_repository

    arguments.check(level)
    scope = arguments.scope_of(exclude, all_files, ceiling)
    repository, loaded = readable_repository(Path(repo), scope), arguments.for_repositories(model)
    rule, notes = arguments.fix_rule(fix_pattern, bugs, version=loaded.manifest.fix_rule)
    figures = backtest_figures(loaded, repository, level, rule, scope, progress)
    return Backtest(figures, loaded.origin, notes)


@naming_arguments
def mine(
    repo: AnyPath = ".",
    *,
    level: Literal["function", "file"] = "file",
    snapshots: int = 8,
    window: int | None = None,
    until: str = "HEAD",
    most_files: int = 15,
    exclude: Sequence[str] = (),
    all_files: bool = False,
    fix_pattern: str | None = None,
    bugs: "TableSource | None" = None,
    progress: Progress = silent,
) -> pd.DataFrame:
    """Make a labelled table of files or functions at past dates, with the fixes that followed.

    Parameters
    ----------
    repo, until : optional
        A git repository, bare or not, and the last commit to read.
    snapshots, window : int, optional
        How many of the latest snapshots to take, and the days between them: 180, or less if young.
    most_files : int
        A commit to more files than this is never a fix.
    level, exclude, all_files, fix_pattern, bugs, progress : optional
        As in `score`.

    Returns
    -------
    DataFrame
        What `faultcast mine` writes as CSV. `attrs` holds the `notes`, and under `fixes` the
        columns of a failure history for `growth`.

    Examples
    --------
    >>> import faultcast
    >>> faultcast.mine("shop", window=90, snapshots=5)["snapshot"].nunique()
    5
    """
    from faultcast.code import mining
    from faultcast.scoring.models import baseline_model

    arguments.check(level, snapshots=snapshots, window=window, most_files=most_files)
    rule, notes = arguments.fix_rule(fix_pattern, bugs, most_files=most_files)
    mined = mining.mine(
        Repository.at(Path(repo)),
        rule,
        arguments.scope_of(exclude, all_files),
        level=level,
        baseline=baseline_model().baseline_risk,
        snapshots=snapshots,
        window_days=window,
        until=until,
        progress=progress,
    )
    mined.table.attrs = {"notes": [*notes, *mined.notes], "fixes": mined.fixes.to_dict("list")}
    return mined.table
