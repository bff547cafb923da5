"""Review a change, back-test a repository, and mine its history."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Literal

import pandas as pd

from faultcast.api import arguments
from faultcast.api.arguments import AnyPath
from faultcast.api.settings import Configured, with_settings
from faultcast.code.git.changes import default_base
from faultcast.code.git.repository import Repository
from faultcast.errors import InputError
from faultcast.messages import naming_arguments, tr
from faultcast.progress import Progress, silent

if TYPE_CHECKING:
    from faultcast.code.git.fix_commits import FixRule
    from faultcast.code.metrics.table import Level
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
    reviewers: bool | None = None,
    coverage: AnyPath | Sequence[AnyPath] = (),
    model: "AnyPath | RepositoryModel | None" = None,
    include: Sequence[str] = (),
    exclude: Sequence[str] = (),
    fix_pattern: str | None = None,
    bugs: "TableSource | None" = None,
    settings: bool = True,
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
    reviewers : bool, optional
        Whether to name the people who know the touched code, as is the default.
    settings : bool
        Whether to fill what is not given from the base's faultcast.toml.
    coverage, model, include, exclude, fix_pattern, bugs, progress : optional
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
    given = dict(locals())
    from faultcast.api.critical import with_critical_commits, with_critical_paths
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
    whole = Repository.at(Path(repo)).top()
    base = _base_of_range(whole, commits) if commits is not None else base_of(whole, base, staged)
    configured = with_settings(whole.path, given, base=base, needs_history=True)
    given = configured.arguments
    loaded, scope = arguments.for_repositories(given["model"]), given["scope"]
    rule, notes = _fix_rule(configured, version=loaded.manifest.fix_rule)
    limit, reports = given["fail_percentile"], [*map(Path, arguments.several(given["coverage"]))]
    if commits is not None:
        rated = review_commits(loaded, whole, commits, rule, scope, progress)
        result = Review(rated, None, limit, [*notes, *loaded.manifest.cautions])
        return with_critical_commits(result, whole, configured) if settings else result
    options = ReviewOptions(base, staged, rule, scope, reports, given["reviewers"] is not False)
    change = review_change(loaded, whole, options, progress)
    result = Review(change.rating, change, limit, [*notes, *change.notes])
    return with_critical_paths(result, whole, configured) if settings else result


def base_of(repository: Repository, named: str | None, staged: bool = False) -> str | None:
    """Name the revision that a change is compared with. Before the first commit there is none."""
    try:
        repository.commit()
    except InputError:
        return named
    return named or ("HEAD" if staged else default_base(repository))


def _base_of_range(repository: Repository, revisions: str) -> str | None:
    """Name the revision that a range starts after. A whole history has only its end."""
    start, dots, _ = revisions.partition("..")
    with suppress(InputError):  # The review says what is wrong with the range.
        ends = repository.run("rev-parse", "--revs-only", "--end-of-options", revisions).split()
        if ends := sorted(ends, key=lambda end: not end.startswith("^")):
            return (start or "HEAD") if dots else ends[0].removeprefix("^")
    return None


def _fix_rule(configured: Configured, **others: int) -> "tuple[FixRule, list[str]]":
    given = configured.arguments
    rule, notes = arguments.fix_rule(given["fix_pattern"], given["bugs"], **others)
    return rule, [*configured.notes, *notes]


@naming_arguments
def backtest(
    repo: AnyPath = ".",
    *,
    model: "AnyPath | RepositoryModel | None" = None,
    level: Literal["function", "file"] | None = None,
    include: Sequence[str] = (),
    exclude: Sequence[str] = (),
    all_files: bool = False,
    fix_pattern: str | None = None,
    bugs: "TableSource | None" = None,
    ceiling: AnyPath | None = None,
    settings: bool = True,
    progress: Progress = silent,
) -> "Backtest":
    """Go back a year, rank the code as it stood, and compare that with the fixes that followed.

    Parameters
    ----------
    repo : path
        A git repository, or a folder in one.
    model, level, include, exclude, all_files, fix_pattern, bugs : optional
        As in `score`.
    ceiling, settings, progress : optional
        As in `score`.

    Examples
    --------
    >>> import faultcast
    >>> faultcast.backtest("shop").to_dict()["level"]
    'function'
    """
    return configured_backtest(repo, with_settings(repo, locals(), needs_history=True), progress)


def configured_backtest(repo: AnyPath, configured: Configured, progress: Progress) -> "Backtest":
    """As `backtest`, for a caller that has gates to fill from the settings too."""
    from faultcast.code.source import readable_repository
    from faultcast.evaluation.backtest import backtest_figures
    from faultcast.report.risk.backtest import Backtest

    given = configured.arguments
    arguments.check(given["level"])
    scope = given["scope"]
    repository = readable_repository(Path(repo), scope)
    loaded = arguments.for_repositories(given["model"])
    rule, notes = _fix_rule(configured, version=loaded.manifest.fix_rule)
    level: Level = given["level"] or "function"
    figures = backtest_figures(loaded, repository, level, rule, scope, progress)
    return Backtest(figures, loaded.origin, notes)


@naming_arguments
def mine(
    repo: AnyPath = ".",
    *,
    level: Literal["function", "file"] | None = None,
    snapshots: int = 8,
    window: int | None = None,
    until: str = "HEAD",
    most_files: int = 15,
    include: Sequence[str] = (),
    exclude: Sequence[str] = (),
    all_files: bool = False,
    fix_pattern: str | None = None,
    bugs: "TableSource | None" = None,
    settings: bool = True,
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
    level, include, exclude, all_files, fix_pattern, bugs, settings, progress : optional
        As in `score`, but the default `level` is `file`.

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
    configured = with_settings(repo, locals())
    from faultcast.code import mining
    from faultcast.scoring.models import baseline_model

    arguments.check(level, snapshots=snapshots, window=window, most_files=most_files)
    rule, notes = _fix_rule(configured, most_files=most_files)
    mined = mining.mine(
        Repository.at(Path(repo)),
        rule,
        configured.arguments["scope"],
        level=configured.arguments["level"] or "file",
        baseline=baseline_model().baseline_risk,
        snapshots=snapshots,
        window_days=window,
        until=until,
        progress=progress,
    )
    mined.table.attrs = {"notes": [*notes, *mined.notes], "fixes": mined.fixes.to_dict("list")}
    return mined.table
