"""Rate the part of a change that has no grammar, among the earlier changes to such files.

A later fix says little of the harm that a migration or a deployment can do. So this rating can
raise a change's lane, and never opens the fast one.
"""

from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress

import numpy as np
import pandas as pd

from faultcast.code.files import kinds
from faultcast.code.files.paths import other_language_of
from faultcast.code.git.repository import Repository
from faultcast.code.history.commits import PRODUCT
from faultcast.code.history.loading import load_history
from faultcast.code.history.patches import Patch
from faultcast.code.history.state import History
from faultcast.errors import InputError
from faultcast.progress import Progress, silent
from faultcast.scoring.repository.model import RepositoryModel
from faultcast.scoring.review.edits import past_patches
from faultcast.scoring.review.percentiles import FAST, STANDARD, rated_changes, with_lanes
from faultcast.scoring.review.unrated import Unrated, past_unrated_files

MIN_EARLIER_CHANGES = 20

# Migrations and settings are still named for a person to look at, as they are in any language.
_FULLY_RATED = (kinds.OTHER_LANGUAGE, kinds.TEMPLATE, kinds.OTHER)
_RATING = ["probability", "percentile", "compared_with"]


def other_history(
    repository: Repository,
    history: History,
    unrated: Iterable[Unrated],
    progress: Progress = silent,
) -> History | None:
    """Read the history of the files that have no grammar, if any of `unrated` is one."""
    head = next((change.id for change in reversed(history.changes) if change.id), None)
    if head and any(other_language_of(file.path) for file in unrated):
        with suppress(InputError):  # A partial clone may lack these files. They stay unrated.
            return load_history(repository, head, history.settings_for_other_files, progress)
    return None


def rated_paths(others: History, patch: Patch) -> set[str]:
    written = (diff for diff in patch.files if diff.is_edited and diff.added)
    return {diff.path for diff in written if diff.path and others.role_of(diff) == PRODUCT}


def with_other_files(
    rated: pd.DataFrame,
    unrated: Sequence[list[Unrated]],
    others: pd.DataFrame,
    paths: Sequence[Collection[str]],
) -> tuple[pd.DataFrame, list[list[Unrated]]]:
    """Return changes with their lanes, and the files that are still not rated.

    `others` has the rating of each change's `paths`. It stands for the change if those files add
    more lines than its other code does, and are no less risky.
    """
    others = others.set_axis(rated.index)
    is_rated = (others["lines_added"] > 0) & (others["compared_with"] >= MIN_EARLIER_CHANGES)
    is_larger = is_rated & (others["lines_added"] > rated["lines_added"])
    decides = is_larger & (others["percentile"] >= rated["percentile"])
    is_alone = decides & (rated["lines_added"] == 0)
    rated = rated.copy()
    rated.loc[decides, _RATING] = others.loc[decides, _RATING]
    rated.loc[is_alone, ["lines_added", "files"]] = others.loc[is_alone, ["lines_added", "files"]]
    left = [
        [f for f in files if not (known and f.path in named and f.kind in _FULLY_RATED)]
        for files, named, known in zip(unrated, paths, is_rated, strict=True)
    ]
    rated = with_lanes(rated, [*map(len, left)])
    is_held = (rated["lane"] == FAST) & np.array([*map(bool, unrated)])
    return rated.assign(lane=rated["lane"].mask(is_held, STANDARD)), left


def past_lanes(
    model: RepositoryModel,
    repository: Repository,
    history: History,
    rated: pd.DataFrame,
    progress: Progress = silent,
) -> pd.DataFrame:
    """Give rows of `rated_changes` the lanes that a review of each would have."""
    unrated = list(past_unrated_files(repository, history, rated.index.tolist()))
    others = other_history(repository, history, (f for files in unrated for f in files), progress)
    if others is None:
        return with_lanes(rated, [*map(len, unrated)])
    positions = {change.id: at for at, change in enumerate(others.changes)}
    numbers = [positions[commit] for commit in rated["commit"]]
    theirs = rated_changes(model, others, len(others.changes) - numbers[0]).loc[numbers]
    paths = [rated_paths(others, patch) for _, patch in past_patches(repository, others, numbers)]
    return with_other_files(rated, unrated, theirs, paths)[0]
