"""How often the ranks of `benchmark` split equal learners, and how often they find a real gap.

A simulated score is the table's level, plus the learner's luck on that table, which lasts through
all its splits, plus noise in each split. Beside our ranks stand those of the ScottKnottESD rule
alone, given every split's score less its table's mean.
"""

from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
from scipy.stats import norm
from sklearn.base import BaseEstimator

import faultcast
from faultcast.evaluation.ranks import Evidence, scott_knott_esd
from harness import header, row

RUNS, SPLITS, OVERLAP, GAP = 1000, 25, 1 / 4, 0.03
# How ROC-AUC varied between splits in the manual's benchmark: for all learners alike, and for each.
SHARED_NOISE, OWN_NOISE = 0.09, 0.047


def simulated(generator, gaps: np.ndarray, tables: int, luck: np.ndarray) -> np.ndarray:
    scores = generator.uniform(0.65, 0.9, (tables, 1, 1)) + gaps
    scores = scores + generator.normal(0, luck, (tables, 1, len(gaps)))
    scores = scores + generator.normal(0, SHARED_NOISE, (tables, SPLITS, 1))
    return scores + generator.normal(0, OWN_NOISE, scores.shape)


def ours(scores: np.ndarray) -> np.ndarray:
    return Evidence.of(list(scores), OVERLAP).scott_knott_ranks()


def package(scores: np.ndarray) -> np.ndarray:
    return scott_knott_esd(np.concatenate(scores - scores.mean(axis=(1, 2), keepdims=True)))


def measure(learners: int, tables: int, luck: float | tuple[float, float]) -> None:
    generator, spreads = np.random.default_rng(0), np.linspace(*np.broadcast_to(luck, 2), learners)
    gaps = GAP * (np.arange(learners) == learners // 2)
    equal = [simulated(generator, 0 * gaps, tables, spreads) for _ in range(RUNS)]
    ranks = [ours(simulated(generator, gaps, tables, spreads)) for _ in range(RUNS)]
    found = np.mean([rank[gaps > 0] < rank[gaps == 0].min() for rank in ranks])
    above_one = np.mean([rank[gaps > 0] < rank[gaps == 0] for rank in ranks])
    split = [np.mean([rule(scores).max() > 1 for scores in equal]) for rule in (ours, package)]
    luck_text = " to ".join(map(str, np.atleast_1d(luck)))
    row(learners, tables, luck_text, *(f"{share:.1%}" for share in (*split, above_one, found)))


class OneMetric(BaseEstimator):
    """Ranks by one column, so that its luck on a table is the same in every repeat."""

    def __init__(self, column: int) -> None:
        self.column = column

    def fit(self, X, y):
        return self

    def decision_function(self, X):
        return X[:, self.column]


def whole_run(generator, tables: int, repeats: int) -> np.ndarray:
    """Return the ranks of four learners, whose true ROC-AUCs are 0.78 and three times 0.75."""
    shifts = np.sqrt(2) * norm.ppf([0.75 + GAP, 0.75, 0.75, 0.75])
    frames = []
    for _ in range(tables):
        bugs = generator.random(500) < 0.25
        noise = (generator.normal(size=(500, 1)) + generator.normal(size=(500, 4))) / np.sqrt(2)
        frame = pd.DataFrame(10 + noise + np.outer(bugs, shifts), columns=[*"abcd"])
        frames.append(frame.assign(loc=generator.integers(1, 999, 500), bugs=bugs))
    learners = {name: OneMetric(column) for column, name in enumerate("abcd", start=1)}
    settings = {"track": {"enabled": False}, "run": {"jobs": 1}}
    with TemporaryDirectory() as out:
        result = faultcast.benchmark(frames, learners, repeats=repeats, out=out, settings=settings)
    return result.ranks["scott_knott_rank"][[*"abcd"]].to_numpy()


def measure_whole_runs(tables: int, repeats: int, runs: int) -> None:
    generator = np.random.default_rng(0)
    ranks = np.array([whole_run(generator, tables, repeats) for _ in range(runs)])
    split, found = np.ptp(ranks[:, 1:], axis=1) > 0, ranks[:, 0] < ranks[:, 1:].min(axis=1)
    row(tables, repeats, runs, f"{split.mean():.0%}", f"{found.mean():.0%}")


if __name__ == "__main__":
    header("Tables", "Repeats", "Runs", "The three equal ones split", "Above all")
    measure_whole_runs(10, 1, 60)
    measure_whole_runs(1, 5, 100)
    header("Learners", "Tables", "Luck", "Equal split", "By the package", "Above one", "Above all")
    for learners in (2, 5, 15):
        measure(learners, 10, 0.016)
    measure(5, 10, (0.005, 0.03))
    measure(5, 10, 0.023)
    measure(5, 5, 0.016)
    measure(5, 3, 0.016)
    measure(5, 1, 0.023)
