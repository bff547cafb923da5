"""Apply to a review what only the settings can say: critical paths and accepted findings."""

from collections.abc import Iterable
from dataclasses import replace

import pandas as pd

from faultcast.api.settings import Configured
from faultcast.code.git.repository import Repository
from faultcast.errors import InputError
from faultcast.messages import warning
from faultcast.report.review.results import Review
from faultcast.scoring.review.percentiles import FAST, STANDARD
from faultcast.settings.patterns import Accepted, literal, matcher
from faultcast.settings.sources import FILES, OWN_FILE, PYPROJECT, Folder, Revision


def with_critical_paths(review: Review, repository: Repository, configured: Configured) -> Review:
    """For the review of one change."""
    change = review.change
    assert change
    if change.is_staged or repository.is_bare:
        proposed: Folder = Revision(repository, "HEAD" if repository.is_bare else None)
    else:
        proposed = Folder(repository.path.resolve())
    review, is_changed = _checked(review, proposed, change.paths, configured)
    critical = _critical(change.paths, configured, is_changed)
    rating = _out_of_the_fast_lane(review.rating, [bool(critical)])
    functions = _with_accepted(change.functions, configured.accepted)
    change = replace(change, rating=rating, critical=critical, functions=functions)
    return replace(review, rating=rating, change=change)


def with_critical_commits(review: Review, repository: Repository, configured: Configured) -> Review:
    """For the review of a range."""
    if not (commits := review.rating["commit"].tolist()):
        return review
    paths = _changed_paths(repository, commits)
    everything = {path for changed in paths for path in changed}
    review, is_changed = _checked(review, Revision(repository, commits[-1]), everything, configured)
    is_critical = [bool(_critical(changed, configured, is_changed)) for changed in paths]
    return replace(review, rating=_out_of_the_fast_lane(review.rating, is_critical))


def _checked(
    review: Review, proposed: Folder, paths: Iterable[str], configured: Configured
) -> tuple[Review, bool]:
    """Read the settings as the change leaves them, and say whether it alters them."""
    if {*FILES}.isdisjoint(paths):
        return review, False
    try:
        file, base = proposed.settings(), configured.file
    except InputError as error:
        said = warning(error.cause, kind="invalid_settings", place=error.place)
        notes = [note for note in review.notes if getattr(note, "kind", "") != "invalid_settings"]
        name = OWN_FILE if OWN_FILE in str(error.place) else PYPROJECT
        return replace(review, notes=[*notes, said], broken_settings=name), True
    return review, (file and file.values) != (base and base.values)


def _critical(paths: Iterable[str], configured: Configured, edits_settings: bool) -> list[str]:
    """The settings and the files that they name decide later gates, so they are critical too."""
    own, patterns = [OWN_FILE, *([PYPROJECT] if edits_settings else [])], []
    if file := configured.file:
        own += filter(None, (file.values.model, file.values.bugs))
        patterns = file.values.critical or []
    return sorted(filter(matcher((*patterns, *map(literal, own))), paths))


def _out_of_the_fast_lane(rating: pd.DataFrame, is_critical: list[bool]) -> pd.DataFrame:
    is_held = (rating["lane"] == FAST).to_numpy() & is_critical
    return rating.assign(lane=rating["lane"].mask(is_held, STANDARD))


def _with_accepted(functions: pd.DataFrame, accepted: Accepted) -> pd.DataFrame:
    """A function's past is accepted. That the change makes it worse is still said."""
    rows = functions.to_dict("records")
    reasons = [accepted.reason(row["path"], row["function"]) or "" for row in rows]
    said = [
        "" if why and not row["is_worse"] else row["reason"]
        for row, why in zip(rows, reasons, strict=True)
    ]
    return functions.assign(reason=said, accepted=reasons)


def _changed_paths(repository: Repository, commits: list[str]) -> list[list[str]]:
    """List each commit's paths against its first parent. The commits are one line, oldest first."""
    options = ("--first-parent", "-m", "-z", "--name-only", "--no-renames", "--format=%x2f")
    listing = repository.run_bare("log", *options, f"--max-count={len(commits)}", commits[-1], "--")
    # No path is a slash, and a line break ends each commit's heading.
    entries = f"\0{listing}".split("\0/")[:0:-1]
    return [[*filter(None, entry.removeprefix("\0\n").split("\0"))] for entry in entries]
