"""Rate each main-line commit in a range, from what was known before it."""

import pandas as pd

from faultcast.code.files.paths import Scope
from faultcast.code.git.fix_commits import FixRule
from faultcast.code.git.fix_messages import parse_message
from faultcast.code.git.repository import Repository
from faultcast.code.history.dates import date_of
from faultcast.code.history.loading import history_settings, load_history
from faultcast.code.mining import require_full_history
from faultcast.errors import InputError, quoted
from faultcast.messages import tr
from faultcast.progress import Progress, silent
from faultcast.scoring.repository.model import RepositoryModel
from faultcast.scoring.review.other_files import past_lanes
from faultcast.scoring.review.percentiles import rated_changes

COLUMNS = ["commit", "probability", "percentile", "lines_added", "files", "date", "subject"]
COLUMNS += ["compared_with", "lane", "unrated_files"]


def review_commits(
    model: RepositoryModel,
    repository: Repository,
    revisions: str,
    rule: FixRule,
    scope: Scope,
    progress: Progress = silent,
) -> pd.DataFrame:
    """Return `COLUMNS`, the oldest commit first."""
    repository.commit()
    require_full_history(repository)
    subjects = _subjects(repository, revisions)
    if not subjects:
        return pd.DataFrame(columns=COLUMNS)
    tip = next(iter(subjects))
    history = load_history(
        repository, tip, history_settings(repository, tip, rule, scope), progress
    )
    rated = rated_changes(model, history, len(subjects))
    if set(rated["commit"]) != set(subjects):
        message = tr(
            "{range} is not one line of commits. Write it as A..B.", range=quoted(revisions)
        )
        raise InputError(message, kind="ambiguous", place=repository.path)
    rated = past_lanes(model, repository, history, rated, progress)
    named = rated.assign(date=rated["time"].map(date_of), subject=rated["commit"].map(subjects))
    counts = {"lines_added": int, "files": int}
    return named[COLUMNS].astype(counts).reset_index(drop=True)


def _subjects(repository: Repository, revisions: str) -> dict[str, str]:
    """Map the range's commits to their titles, the latest first."""
    options = ("-z", "--first-parent", "--no-notes", "--encoding=UTF-8", "--format=%H%B")
    try:
        listing = repository.run("log", *options, "--end-of-options", revisions, "--")
    except InputError:
        message = tr(
            "{range} is no range of commits here. Write it as v1.0..HEAD, or fetch it.",
            range=quoted(revisions),
        )
        raise InputError(message, kind="unknown_name", place=repository.path) from None
    length, subjects = len(repository.commit()), {}
    for entry in listing.encode(errors="replace").decode().split("\0")[:-1]:
        message = entry[length:]
        subjects[entry[:length]] = parse_message(message).title or message.partition("\n")[0]
    return subjects
