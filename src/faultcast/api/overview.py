"""Score one or more inputs of source code, each under its own repository's settings."""

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import UTC, date, datetime
from functools import cache, partial
from pathlib import Path
from typing import Any

from faultcast.api import arguments
from faultcast.api.settings import with_settings
from faultcast.code.files.codeowners import LOCATIONS, MAX_BYTES, CodeOwners
from faultcast.code.files.other_files import NO_GRAMMAR
from faultcast.code.git.remote import commit_pages
from faultcast.code.git.repository import Repository, is_bare_repository
from faultcast.code.history.revisions import commit_at
from faultcast.code.metrics.table import Level, as_text
from faultcast.messages import notice, tr
from faultcast.progress import silent
from faultcast.scoring.overview.authors import QUIET, quiet_modules
from faultcast.scoring.overview.fix_counts import code_changes, count_fixes
from faultcast.scoring.overview.scores import (
    ACCEPTED,
    Origin,
    Overview,
    OwnersOf,
    accepted_reasons,
    combined,
    gates_of,
)
from faultcast.scoring.predictions import Predictions
from faultcast.scoring.repository.reasons import date_in_words
from faultcast.scoring.source_code import SourceOptions, score_source
from faultcast.settings.patterns import Accepted
from faultcast.settings.sources import Folder, Revision, top_folder

_DORMANT_DAYS = 730


def common_folder(paths: Sequence[Path]) -> Path:
    """Return the folder from which the paths in the scores of these inputs start."""
    return Path(os.path.commonpath([*map(_folder_of, paths)]))


def score_code(paths: Sequence[Path], options: Mapping[str, Any]) -> Overview:
    scored = [_score(path, options) for path in paths]
    if len(paths) == 1:
        return scored[0]
    within = common_folder(paths)
    names = [as_text(path.resolve().relative_to(within).as_posix()) for path in paths]
    return combined(scored, names, [_prefix(path, within) for path in paths])


def _score(path: Path, options: Mapping[str, Any]) -> Overview:
    configured = with_settings(path, options)
    given = arguments.given(configured.arguments)
    rule, notes = arguments.fix_rule(given.get("fix_pattern"), given.get("bugs"))
    reports = [*map(Path, arguments.several(given.get("coverage")))]
    scope, at = given["scope"], given.get("at")
    chosen = SourceOptions(given.get("level"), given.get("since"), scope, rule, reports, at)
    model = arguments.opened(given["model"]) if given.get("model") else None
    scored = score_source(model, path, chosen, given.get("progress", silent))
    top, is_repository = top_folder(path, scope.ceiling)
    prefix = _prefix(path, top)
    owners = cache(partial(_owners, top, prefix, at if is_repository else None))
    pages = cache(lambda: commit_pages(Repository.at(top)))

    def completed(part: Predictions) -> Overview:
        unscored = part.left_out.get(NO_GRAMMAR, 0)
        origin = Origin(gates=gates_of(given), owners=owners, unscored_files=unscored)
        overview = Overview.of(part, origins=[origin])
        return _with_accepted(_with_history(overview, prefix, pages), configured.accepted)

    def other_files() -> Overview | None:
        return completed(whole) if (whole := scored.other_files()) else None

    overview = completed(scored)
    notes = [*configured.notes, *notes, *scored.notes]
    if counts := overview.origins[0].fixes:
        place = Path(top.name) if prefix else path
        notes += [*counts.notes(place), *([] if at else _dormant(counts.last_commit, place))]
    return replace(overview, notes=notes, other_files=cache(other_files))


def _with_history(scored: Overview, prefix: str, pages: Callable[[], str | None]) -> Overview:
    frame, snapshots = scored.frame, [*filter(None, (scored.snapshot, scored.other_snapshot))]
    if not snapshots:
        return scored
    level: Level = "file" if frame["module"].equals(frame["path"]) else "function"
    quiet = {name for one in snapshots for name in quiet_modules(one, level)} if len(frame) else ()
    frame = frame.assign(
        **{QUIET: [int(prefix + name in quiet) for name in frame["module"].tolist()]}
    )
    paths = {prefix + name for name in frame["path"].unique().tolist()}
    # Reading the other files' history takes time, which is worth it where they are most files.
    is_mostly_other = scored.origins[0].unscored_files > len(snapshots[0].scan.files)
    if is_mostly_other and (whole := scored.other_files()) and whole.snapshot:
        snapshots.append(whole.snapshot)
    counts = count_fixes(snapshots, paths)
    changes = code_changes(snapshots)
    origin = replace(scored.origins[0], fixes=counts, changes=changes, commit_pages=pages)
    return replace(scored, frame=frame, origins=[origin])


def _dormant(last_commit: str, place: Path) -> Iterator[str]:
    if (datetime.now(UTC).date() - date.fromisoformat(last_commit)).days > _DORMANT_DAYS:
        text = tr(
            "the last commit is from {day}. The chances are for the year after it, not for today.",
            day=date_in_words(last_commit),
        )
        yield notice(text, kind="dormant", place=place)


def _with_accepted(scored: Overview, accepted: Accepted) -> Overview:
    if not accepted:
        return scored
    reasons = accepted_reasons(scored.frame, accepted)
    return replace(scored, frame=scored.frame.assign(**{ACCEPTED: reasons}))


def _owners(top: Path, prefix: str, at: str | None) -> OwnersOf | None:
    files = Folder(top)
    if at or is_bare_repository(top):
        repository = Repository.at(top)
        files = Revision(repository, commit_at(repository, at or "HEAD"))
    location = next((name for name in LOCATIONS if files.content(name, MAX_BYTES) is not None), "")
    if not location:
        return None
    content = files.content(location, MAX_BYTES) or b""
    owners = CodeOwners(content.decode("utf-8-sig", errors="replace"), location)
    return cache(lambda path: owners.of(prefix + path))


def _folder_of(path: Path) -> Path:
    return path.resolve() if path.is_dir() else path.resolve().parent


def _prefix(path: Path, top: Path) -> str:
    return as_text("".join(f"{part}/" for part in _folder_of(path).relative_to(top).parts))
