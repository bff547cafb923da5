"""Rank several methods from their scores on the same splits of several tables.

Scores are arrays with a row for each observation and a column for each method. Higher is better.
docs/comparing-learners.md explains the tests.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import stats

ALPHA = 0.05
NEGLIGIBLE_D = 0.2
# With fewer, the differences between tables give a test almost no power.
MIN_TABLES_TO_GENERALISE = 5
_ROTATIONS = 4999
# Scores that agree to so many decimals are tied.
_DECIMALS = 12


@dataclass(frozen=True)
class Friedman:
    """Friedman's test, and Nemenyi's critical difference between two mean ranks."""

    statistic: float
    degrees_of_freedom: int
    p_value: float
    critical_difference: float


@dataclass(frozen=True, eq=False)
class Evidence:
    """What the tests work from.

    by_table: each table's mean over its splits.
    variances: of a method's score from split to split, apart from how hard each table is.
    units: rows that may be treated as independent, with the methods' means as their means...
    inflation: ...once the variance of those means is multiplied by this.
    unit: `tables`, `splits`, or `None` if there is nothing to test with.
    """

    by_table: np.ndarray
    variances: np.ndarray
    units: np.ndarray
    inflation: float
    unit: str | None

    @classmethod
    def of(cls, tables: Sequence[np.ndarray], overlap: float | None) -> "Evidence":
        """`overlap` is the test rows over the training rows, if the splits were drawn at random."""
        by_table = np.array([splits.mean(axis=0) for splits in tables])
        variances = np.mean([_variance(splits) for splits in tables], axis=0)
        variances += _variance(by_table - by_table.mean(axis=1, keepdims=True))
        splits = min(map(len, tables))
        if overlap is None or len(tables) >= MIN_TABLES_TO_GENERALISE or splits < 2:
            return cls(by_table, variances, by_table, 1.0, "tables" if len(tables) > 1 else None)
        # Splits of one table share rows, so repeats never shrink the variance below `overlap`
        # of one split's (Nadeau and Bengio, 2003).
        units = np.mean([scores[:splits] for scores in tables], axis=0)
        units += by_table.mean(axis=0) - units.mean(axis=0)
        return cls(by_table, variances, units, 1 + splits * overlap, "splits")

    @property
    def means(self) -> np.ndarray:
        return self.by_table.mean(axis=0)

    def scott_knott_ranks(self) -> np.ndarray:
        """Return Scott-Knott ESD ranks in which every split is also significant."""

        def is_significant(group: np.ndarray) -> bool:
            return partition_p_value(self.units[:, group], self.inflation) <= ALPHA

        return _partition(self.means, self.variances, is_significant)

    def interval(self, one: int, other: int) -> tuple[float, float] | None:
        """Return the 95% interval of the mean difference between two methods."""
        if self.unit is None:
            return None
        gaps = self.units[:, one] - self.units[:, other]
        error = np.sqrt(gaps.var(ddof=1) * self.inflation / len(gaps))
        reach = stats.t.ppf(1 - ALPHA / 2, len(gaps) - 1) * error
        return float(gaps.mean() - reach), float(gaps.mean() + reach)


def scott_knott_esd(scores: np.ndarray) -> np.ndarray:
    """Return each method's rank, from 1, as version 2 of the ScottKnottESD package gives it."""
    return _partition(scores.mean(axis=0), _variance(scores), lambda group: True)


def cohens_d(means: np.ndarray, variances: np.ndarray, one: int, other: int) -> float:
    gap = round(float(means[one] - means[other]), _DECIMALS)
    spread = np.sqrt((variances[one] + variances[other]) / 2)
    return float(gap / spread if spread > 10.0**-_DECIMALS else gap and np.sign(gap) * np.inf)


def cliffs_delta(one: np.ndarray, other: np.ndarray) -> float:
    """Return the chance that a score of `one` is above a score of `other`, less the reverse."""
    one, ordered = one.round(_DECIMALS), np.sort(other.round(_DECIMALS))
    below, not_above = (np.searchsorted(ordered, one, side) for side in ("left", "right"))
    return float((below + not_above).mean() / len(ordered) - 1)


def partition_p_value(units: np.ndarray, inflation: float = 1.0) -> float:
    """Test whether the methods' means are equal, by the sum of squares of their best partition.

    Scott and Knott's chi-square test assumes that all methods vary alike and independently, which
    two forests and a baseline do not. A rotation test (Langsrud, 2005) is exact for normal rows of
    any covariance. For two methods it is the paired t-test.
    """
    count = len(units)
    centred = units - units.mean(axis=1, keepdims=True)
    mean = centred.mean(axis=0)
    observed = mean * np.sqrt(count / inflation)
    if count < 2 or not observed.round(_DECIMALS).any():
        return 1.0
    _, lengths, axes = np.linalg.svd(centred - mean + observed / np.sqrt(count), False)
    # Only the part of a random direction that lies along the data's own axes matters.
    generator = np.random.default_rng(0)
    along = generator.normal(size=(_ROTATIONS, len(lengths)))
    rest = generator.gamma((count - len(lengths)) / 2, 2, _ROTATIONS)
    directions = along / np.sqrt((along**2).sum(axis=1) + rest)[:, None]
    rotated = _between_groups(np.sort(directions * lengths @ axes)).max(axis=-1)
    return float(
        (1 + (rotated >= _between_groups(np.sort(observed)).max()).sum()) / (1 + _ROTATIONS)
    )


def ranks_within(by_table: np.ndarray) -> np.ndarray:
    """Rank the methods on each table, from 1. Those that tie share their ranks."""
    return stats.rankdata(-by_table.round(_DECIMALS), axis=1)


def friedman(ranks: np.ndarray) -> Friedman | None:
    """Test the result of `ranks_within`, with the correction for ties. It needs two tables."""
    tables, methods = ranks.shape
    if tables < 2 or methods < 2:
        return None
    centred = ranks - (methods + 1) / 2
    # SciPy's own function refuses two methods.
    statistic = (methods - 1) * (centred.sum(axis=0) ** 2).sum() / ((centred**2).sum() or 1)
    quantile = stats.studentized_range.ppf(1 - ALPHA, methods, np.inf)
    return Friedman(
        float(statistic),
        methods - 1,
        float(stats.chi2.sf(statistic, methods - 1)),
        float(quantile * np.sqrt(methods * (methods + 1) / (12 * tables))),
    )


def _partition(
    means: np.ndarray, variances: np.ndarray, is_significant: Callable[[np.ndarray], bool]
) -> np.ndarray:
    """Cut the sorted means where the two sides differ most, until each group's ends are alike."""
    ranks, rank = np.zeros(len(means), dtype=int), 0
    waiting = [np.argsort(-means, kind="stable")]
    while waiting:
        group = waiting.pop()
        if cohens_d(means, variances, group[0], group[-1]) >= NEGLIGIBLE_D and is_significant(
            group
        ):
            cut = int(_between_groups(means[group]).argmax()) + 1
            waiting += [group[cut:], group[:cut]]
        else:
            ranks[group] = rank = rank + 1
    return ranks


def _between_groups(means: np.ndarray) -> np.ndarray:
    """Return the sum of squares between the two sides of each cut of the sorted last axis."""
    count = means.shape[-1]
    before = np.arange(1, count)
    sums = (means - means.mean(axis=-1, keepdims=True)).cumsum(axis=-1)[..., :-1]
    return sums**2 * count / (before * (count - before))


def _variance(scores: np.ndarray) -> np.ndarray:
    return scores.var(axis=0, ddof=1) if len(scores) > 1 else np.zeros(scores.shape[1])
