"""Place a change among the same repository's earlier changes to code, and give it a lane."""

from bisect import bisect_left
from collections.abc import Sequence

import numpy as np
import pandas as pd

from faultcast.code.history.change_table import change_table
from faultcast.code.history.dates import YEAR
from faultcast.code.history.state import History
from faultcast.scoring.repository.model import RepositoryModel

MIN_WINDOW, MAX_WINDOW = 150, 500
"""A change is compared with the last year's changes in which people wrote product code, within
these bounds on their number. A longer window would lag behind a project that calms down."""

FAST, STANDARD, CAREFUL = LANES = ("fast", "standard", "careful")
FAST_BELOW, CAREFUL_FROM = 31, 90

# With fewer earlier changes than this, `review --fail-percentile` always passes.
MIN_CHANGES_FOR_A_GATE = 10
MIN_CHANGES_FOR_THE_FAST_LANE = 20
# The changes that the model was trained on count as this many of the repository's own. That
# steadies the percentile in a young repository.
_PRIOR_CHANGES = 5


def rated_changes(model: RepositoryModel, history: History, last: int) -> pd.DataFrame:
    """Return the `last` changes, with `probability`, `percentile` and `compared_with`.

    `probability` is the chance that a change will need a fix. `percentile`, from 0 to 100, places
    that among the changes before it, and `compared_with` says how many those are.
    """
    changes = change_table(history)
    by_people = np.array([history.changes[at].author is not None for at in changes.index])
    peers = changes[(changes["lines_added"] > 0) & by_people]
    changes = changes.tail(last)
    peers = peers.iloc[max(int(peers.index.searchsorted(changes.index[0])) - MAX_WINDOW, 0) :]
    chances = model.change_probability(pd.concat([peers, changes]))
    earlier, probability = chances[: len(peers)], chances[len(peers) :]
    ends, typical = peers.index.searchsorted(changes.index), model.manifest.change_quantiles
    in_the_year = ends - np.searchsorted(peers["time"].cummax(), changes["time"] - YEAR)
    counts = np.minimum(in_the_year.clip(MIN_WINDOW, MAX_WINDOW), ends)
    percentiles = [
        _percentile(chance, earlier[end - count : end], typical)
        for chance, end, count in zip(probability, ends, counts, strict=True)
    ]
    return changes.assign(probability=probability, percentile=percentiles, compared_with=counts)


def with_lanes(rated: pd.DataFrame, unrated_files: Sequence[int]) -> pd.DataFrame:
    """Add `lane`, and `unrated_files`, the number of each change's files that are not rated."""
    is_known = rated["compared_with"] >= MIN_CHANGES_FOR_THE_FAST_LANE
    is_light = (rated["lines_added"] == 0) | (is_known & (rated["percentile"] < FAST_BELOW))
    is_fast = is_light & (np.array(unrated_files) == 0)
    is_risky = rated["percentile"] >= CAREFUL_FROM
    is_careful = is_risky & (rated["compared_with"] >= MIN_CHANGES_FOR_A_GATE)
    lanes = np.select([is_fast, is_careful], [FAST, CAREFUL], STANDARD)
    return rated.assign(lane=lanes, unrated_files=list(unrated_files))


def fails_gate(changes: pd.DataFrame, limit: float) -> pd.Series:
    return (changes["percentile"] > limit) & (changes["compared_with"] >= MIN_CHANGES_FOR_A_GATE)


def _percentile(probability: float, earlier: np.ndarray, typical: Sequence[float]) -> float:
    # `typical` holds evenly spaced quantiles of the probabilities of the training changes.
    prior = bisect_left(typical, probability) / (len(typical) + 1)
    lower = np.count_nonzero(earlier < probability) + _PRIOR_CHANGES * prior
    return round(100 * lower / (len(earlier) + _PRIOR_CHANGES), 1)
