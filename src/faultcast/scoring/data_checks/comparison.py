"""A new table's metrics beside those of one training table."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from faultcast.model import summary
from faultcast.model.manifest import PAIRED_METRICS, Distribution, Manifest, TableSummary

_CLOSE_CORRELATION = 0.5
# A metric follows its peers if their mean ranks moved the same way, and at least this far.
_FOLLOWED = 0.12


@dataclass(frozen=True, eq=False)
class Sample:
    """Rows of a model's metrics, with NaN for a missing value."""

    values: np.ndarray

    def __len__(self) -> int:
        return len(self.values)

    @cached_property
    def columns(self) -> list[np.ndarray]:
        """Each metric's known values, sorted."""
        return [np.sort(column[~np.isnan(column)]) for column in self.values.T]

    @cached_property
    def varies(self) -> np.ndarray:
        return np.array([len(one) >= summary.MIN_ROWS and one[0] < one[-1] for one in self.columns])

    @cached_property
    def correlations(self) -> np.ndarray:
        return summary.correlations(self.values[:, :PAIRED_METRICS])

    @cached_property
    def larger(self) -> np.ndarray:
        return summary.larger(self.values[:, :PAIRED_METRICS])


@dataclass(frozen=True, eq=False)
class Comparison:
    sample: Sample
    trained: TableSummary

    @cached_property
    def distances(self) -> np.ndarray:
        """Each metric's Kolmogorov-Smirnov distance from its training values."""
        pairs = zip(self.sample.columns, self.trained.metrics, strict=True)
        return np.array([distances(column, [one])[0] for column, one in pairs])

    @property
    def distance(self) -> float:
        """The mean of `distances`, without the largest quarter, which may be of broken columns."""
        return float(np.sort(self.distances)[: len(self.distances) * 3 // 4 + 1].mean())

    @cached_property
    def correlations(self) -> np.ndarray:
        """The correlations in training, with 0 for a metric and itself."""
        matrix = summary.square(self.trained.correlations)
        np.fill_diagonal(matrix, 0)
        return matrix

    @cached_property
    def moves(self) -> np.ndarray:
        """How far each metric's mean rank among the training values lies from the middle."""
        return np.array(
            [
                np.mean(summary.shares_up_to(one, column)) - 0.5 if len(column) and one.known else 0
                for column, one in zip(self.sample.columns, self.trained.metrics, strict=True)
            ]
        )

    @property
    def noise(self) -> float:
        """The scale of chance differences between the two tables, in shares of their rows."""
        return float(np.sqrt(1 / len(self.sample) + 1 / self.trained.rows))

    @cached_property
    def misfits(self) -> np.ndarray:
        """For each paired column and each metric, their distance in values and in correlations."""
        count = len(self.correlations)
        trained = list(self.trained.metrics[:count])
        result = np.array([distances(column, trained) for column in self.sample.columns[:count]])
        is_known = self.sample.varies[:count] & self.correlations.any(axis=0)
        for column, new in enumerate(self.sample.correlations):
            # The two metrics in question are no evidence about each other.
            counted = is_known & ~np.eye(count, dtype=bool) & (np.arange(count) != column)
            squares = (new - self.correlations) ** 2 * counted
            result[column] += np.sqrt(squares.sum(axis=1) / np.maximum(counted.sum(axis=1), 1))
        return result

    def follows_peers(self, metric: int, distrusted: Collection[int], one_will_do: bool) -> bool:
        """Tell whether most related metrics moved with this one, as when all modules are larger.

        With `one_will_do`, it is enough that any of them moved, in either direction.
        """
        if metric >= len(self.correlations):
            return False
        ties = self.correlations[metric]
        peers = [p for p in np.flatnonzero(abs(ties) >= _CLOSE_CORRELATION) if p not in distrusted]
        along = self.moves[peers] * np.sign(ties[peers] * self.moves[metric])
        least = max(_FOLLOWED, abs(self.moves[metric]) / 3)
        return bool(peers and (abs(along).max() if one_will_do else np.median(along)) >= least)


def comparisons(sample: Sample, manifest: Manifest, unused: Sequence[str] = ()) -> list[Comparison]:
    """Compare a sample with each training table, the most alike first.

    The sample holds the model's metrics, and then those in `unused`.
    """
    own = len(manifest.keys)
    positions = [*range(own), *(own + manifest.unused.index(key) for key in unused)]
    every = [Comparison(sample, summary.of_metrics(one, positions)) for one in manifest.summary]
    return sorted(every, key=lambda one: one.distance) if len(every) > 1 else every


def distances(column: np.ndarray, distributions: list[Distribution]) -> np.ndarray:
    """Return a sorted column's Kolmogorov-Smirnov distance from each, or 0 if either is empty."""
    result = np.zeros(len(distributions))
    for position, one in enumerate(distributions):
        if len(column) and one.known:
            below = np.array(one.below)
            found = [np.searchsorted(column, one.values, side) for side in ("left", "right")]
            gaps = np.array(found) / len(column) - np.array([below, below + one.at]) / one.known
            result[position] = np.abs(gaps).max()
    return result
