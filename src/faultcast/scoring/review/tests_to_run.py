"""Rank a repository's test files by how likely each is to concern a change."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from heapq import nsmallest

import numpy as np

from faultcast.code.files.paths import TEST
from faultcast.code.git.repository import Repository
from faultcast.code.history.patches import FileDiff
from faultcast.code.history.proposed_change import ProposedChange
from faultcast.code.history.state import History
from faultcast.scoring.review.relevance import Relevance, Signals, is_runnable

# benchmarks/tests_to_run.py fits both sets of weights, on the tests that authors edited.
WEIGHTS = {
    "same_stem": 0.27,
    "name": 0.53,
    "path": 1.07,
    "same_folder": 0.29,
    "mentions_it": 0.82,
    "edited_lines": 2.14,
    "edited_functions": 1.07,
    "functions_in_name": 0.33,
    "whole_file": 0.71,
    "name_words": -0.93,
    "size": -0.21,
    "defines_a_test": 1.55,
    "co_change": 1.24,
    "line_co_change": 1.49,
    "activity": -0.86,
    "recent_activity": 0.76,
}
WEIGHTS_OF_NAMES = {
    "same_stem": 1.06,
    "name": 2.05,
    "path": 2.19,
    "same_folder": 1.08,
    "name_words": -1.81,
}

FIRST = 3
"""So many tests are always named, if the repository has them."""
_MAX_TESTS, _MIN_PROBABILITY = 10, 0.01


@dataclass(frozen=True)
class RankedTest:
    """A test file to run for a change.

    probability: the chance that an author who edited one existing test would choose this one. It
    is 0 for a test that the change adds.
    is_edited: whether the change edits or adds it.
    """

    path: str
    probability: float
    is_edited: bool


def tests_to_run(
    repository: Repository, history: History, change: ProposedChange
) -> list[RankedTest]:
    """Return the tests that the change edits or adds, and then the likeliest of the others.

    `history` ends just before the change. Paths are those after it.
    """
    if not change.product:
        return []
    before, after = change.trees

    def read(diffs: Sequence[FileDiff]) -> list[tuple[bytes | None, bytes | None]]:
        old = before.contents(repository, [diff.old_path or "" for diff in diffs])
        new = after.contents(repository, [diff.path or "" for diff in diffs])
        return [(old.get(diff.old_path or ""), new.get(diff.path or "")) for diff in diffs]

    relevance, chances = Relevance(repository, history), {}
    if tests := relevance.runnable_tests():
        signals = relevance.signals(tests, change.product, read)
        chances = dict(zip(tests, probabilities(signals, WEIGHTS).tolist(), strict=True))
    changed = [d for d in change.patch.files if change.left_out.get(d.path or "") == TEST]
    contents = after.contents(repository, [diff.path or "" for diff in changed])
    ranked = [
        RankedTest(diff.path, round(chances.pop(diff.old_path or "", 0), 4), diff.is_edited)
        for diff in changed
        if diff.path and is_runnable(diff.path, contents.get(diff.path) or b"")
    ]
    rest = [(-round(chance, 4), p) for p, chance in chances.items() if p in after.entries]
    ranked += [RankedTest(path, -chance, False) for chance, path in nsmallest(_MAX_TESTS, rest)]
    ranked.sort(key=lambda test: (-test.probability, test.path))
    others = [test for test in ranked if not test.is_edited]
    likely = [test for test in others[FIRST:_MAX_TESTS] if test.probability >= _MIN_PROBABILITY]
    return [*(test for test in ranked if test.is_edited), *others[:FIRST], *likely]


def probabilities(signals: Signals, weights: Mapping[str, float]) -> np.ndarray:
    """A conditional logit: the tests' chances sum to 1."""
    score = np.sum([weight * signals[name] for name, weight in weights.items()], axis=0)
    odds = np.exp(score - score.max())
    return odds / odds.sum()
