"""Replay past changes, and count how often a test that the author edited was named first."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from faultcast.code.files.paths import TEST
from faultcast.code.git.repository import Repository
from faultcast.code.history.commits import PRODUCT
from faultcast.code.history.diffs import with_patches
from faultcast.code.history.mainline import read_mainline
from faultcast.code.history.patches import FileDiff
from faultcast.code.history.state import MASS_CHANGE_FILES, History
from faultcast.scoring.review.relevance import Relevance, Signals
from faultcast.scoring.review.tests_to_run import FIRST, WEIGHTS, WEIGHTS_OF_NAMES, probabilities

MIN_CHANGES, MAX_CHANGES = 10, 300

Case = tuple[Signals, np.ndarray]
"""The signals of the tests that existed before a change, and which of those it edited."""


def named_test_figures(repository: Repository, history: History) -> dict[str, Any]:
    """Return the share of changes with an edited test among the first three, and that by names."""
    rankings = {"model": WEIGHTS, "names": WEIGHTS_OF_NAMES}
    hits = [
        [is_hit(case, w) for w in rankings.values()] for case in past_cases(repository, history)
    ]
    shares = np.mean(hits, axis=0).tolist() if len(hits) >= MIN_CHANGES else [None, None]
    return {"count": len(hits), **dict(zip(rankings, shares, strict=True))}


def is_hit(case: Case, weights: Mapping[str, float]) -> bool:
    signals, is_edited = case
    return bool(
        is_edited[np.argsort(-probabilities(signals, weights), kind="stable")[:FIRST]].any()
    )


def past_cases(repository: Repository, history: History, most: int = MAX_CHANGES) -> Iterator[Case]:
    """Yield the last changes that edited product code and an existing test, as seen before each."""
    changes = [change for change in history.changes if not change.is_imported]
    tested = [c.id for c in changes if c.has_tests and 0 < c.files <= MASS_CHANGE_FILES]
    wanted, times = set(tested[-most:]), {change.id: change.time for change in history.changes}
    if not wanted:
        return
    past = History(history.settings)
    relevance = Relevance(repository, past)
    with repository.blob_reader() as read_blob:

        def read(diffs: Sequence[FileDiff]) -> Iterable[tuple[bytes, bytes]]:
            for diff in diffs:
                old = past.files.get(diff.old_path or "")
                yield read_blob(old.blob) if old else b"", read_blob(diff.blob)

        for commit, patch in with_patches(repository, read_mainline(repository, tested[-1])):
            if commit.id in wanted:
                roles = [(diff, past.role_of(diff)) for diff in patch.files if diff.is_edited]
                edited = {diff.old_path for diff, role in roles if role == TEST}
                product = [diff for diff, role in roles if role == PRODUCT]
                tests = relevance.runnable_tests()
                if product and not edited.isdisjoint(tests):
                    is_edited = np.array([path in edited for path in tests])
                    yield relevance.signals(tests, product, read), is_edited
            past.apply(commit, patch, times[commit.id])
