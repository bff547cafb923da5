"""Show a repository's fixes and risk over time."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from faultcast.api import arguments
from faultcast.api.arguments import AnyPath
from faultcast.errors import InputError
from faultcast.messages import naming_arguments, tr
from faultcast.progress import Progress, silent

if TYPE_CHECKING:
    from faultcast.evaluation.trend.result import Trend
    from faultcast.scoring.repository.model import RepositoryModel
    from faultcast.tables.reader import TableSource


@naming_arguments
def trend(
    repo: AnyPath = ".",
    *,
    months: int = 24,
    top: int = 10,
    depth: int | None = None,
    model: "AnyPath | RepositoryModel | None" = None,
    level: Literal["function", "file"] | None = None,
    at: str | None = None,
    include: Sequence[str] = (),
    exclude: Sequence[str] = (),
    all_files: bool = False,
    fix_pattern: str | None = None,
    bugs: "TableSource | None" = None,
    settings: bool = True,
    ceiling: AnyPath | None = None,
    progress: Progress = silent,
) -> "Trend":
    """Count fixes by month and folder, and rank the code as it stood each quarter.

    Parameters
    ----------
    repo : path
        A git repository, or a folder in one. Uncommitted edits are left out.
    months : int
        How many calendar months to cover, up to the last commit.
    top : int
        How many of the first in the ranking to follow.
    depth, model, level, at, include, exclude, all_files, fix_pattern, bugs : optional
        As in `score`.
    settings, ceiling, progress : optional
        As in `score`.

    Returns
    -------
    Trend
        A frozen result. `to_dict()` gives the command's JSON.

    Examples
    --------
    >>> import faultcast
    >>> result = faultcast.trend("shop", months=12)
    >>> len(result.months), result.fixes.direction in ("rose", "fell", "unclear", "too few")
    (12, True)
    """
    flags = dict(locals())
    from faultcast.api.settings import with_settings
    from faultcast.code.history.revisions import commit_at
    from faultcast.code.source import readable_repository
    from faultcast.evaluation.trend.analysis import MAX_MONTHS, TrendOptions, repository_trend

    arguments.check(level, months=months, top=top, depth=depth)
    if months > MAX_MONTHS:
        message = tr("--months is at most {limit}; got {count}.", limit=MAX_MONTHS, count=months)
        raise InputError(message, kind="too_large")
    configured = with_settings(repo, flags, needs_history=True)
    given, scope = configured.arguments, configured.arguments["scope"]
    repository = readable_repository(Path(repo), scope)
    loaded = arguments.for_repositories(given["model"])
    version = loaded.manifest.fix_rule
    rule, notes = arguments.fix_rule(given["fix_pattern"], given["bugs"], version=version)
    options = TrendOptions(months, top, given["level"], depth, rule, scope, configured.accepted)
    head = commit_at(repository, at or "HEAD")
    result = repository_trend(loaded, repository, head, options, progress)
    return replace(result, notes=[*configured.notes, *notes, *result.notes])
