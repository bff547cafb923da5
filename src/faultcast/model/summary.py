"""Summarise training data for the model file, and read that summary. It holds no row."""

from collections.abc import Sequence
from math import isqrt
from typing import Protocol

import numpy as np
import pandas as pd

from faultcast.model.manifest import PAIRED_METRICS, Distribution, TableSummary

MIN_ROWS = 30
"""Fewer rows than this say too little about a distribution, in training or later."""
_MAX_TABLES = 16
_MAX_DISTRIBUTIONS = 1000
_MAX_PAIRED_ROWS = 20_000
_LEVELS = np.array([*np.linspace(0, 1, 21), 0.01, 0.025, 0.975, 0.99, 0.997])


class TrainingTable(Protocol):
    @property
    def name(self) -> str: ...
    @property
    def project(self) -> str: ...
    @property
    def release(self) -> tuple[int, ...] | None: ...


def summary_of(
    values: np.ndarray, table_of_row: np.ndarray, tables: Sequence[TrainingTable]
) -> tuple[TableSummary, ...]:
    """Summarise all rows, and then each table, since a later one resembles its own project's.

    `values` has a column for each of the manifest's metrics and then each unused one.
    """
    if len(tables) == 1:
        return (summarise(values, tables[0].name),)
    rows = np.bincount(table_of_row, minlength=len(tables))
    chosen = [number for number in _latest_first(tables) if rows[number] >= MIN_ROWS]
    room = min(_MAX_TABLES, max(_MAX_DISTRIBUTIONS // values.shape[1], 1))
    return (
        summarise(values, None),
        *(summarise(values[table_of_row == n], tables[n].name) for n in chosen[:room]),
    )


def summarise(values: np.ndarray, name: str | None) -> TableSummary:
    paired = values[sample_of(len(values), _MAX_PAIRED_ROWS), :PAIRED_METRICS]
    return TableSummary(
        name=name,
        rows=len(values),
        metrics=tuple(map(_distribution, values.T)),
        correlations=np.rint(100 * correlations(paired)).astype(int).ravel().tolist(),
        # Rounded up, so that 0 means never.
        larger=np.ceil(100 * larger(paired)).astype(int).ravel().tolist(),
    )


def of_metrics(table: TableSummary, positions: Sequence[int]) -> TableSummary:
    """Keep the metrics at `positions`, which rise."""
    if len(positions) == len(table.metrics):
        return table
    paired = [position for position in positions if position < PAIRED_METRICS]
    count = isqrt(len(table.larger))
    cells = [row * count + column for row in paired for column in paired]
    return table.model_copy(
        update={
            "metrics": tuple(table.metrics[position] for position in positions),
            "correlations": tuple(table.correlations[cell] for cell in cells),
            "larger": tuple(table.larger[cell] for cell in cells),
        }
    )


def sample_of(rows: int, most: int, seed: int = 0) -> np.ndarray:
    """Return the positions of all rows, or of `most` random ones, in order."""
    if rows <= most:
        return np.arange(rows)
    return np.sort(np.random.default_rng(seed).choice(rows, most, replace=False))


def correlations(values: np.ndarray) -> np.ndarray:
    """Return Spearman's correlations. A gap takes the middle rank, and a constant gives 0."""
    ranks = pd.DataFrame(values).rank()
    centred = np.nan_to_num((ranks - ranks.mean()).to_numpy())
    scaled = centred / np.maximum(np.linalg.norm(centred, axis=0), 1e-12)
    return scaled.T @ scaled


def larger(values: np.ndarray) -> np.ndarray:
    """Return, for each two columns, the share of rows in which the first exceeds the second."""
    return np.array([(column[:, None] > values).mean(axis=0) for column in values.T])


def square(percents: Sequence[int]) -> np.ndarray:
    """Return a stored matrix as shares."""
    return np.reshape(percents, (-1, isqrt(len(percents)))) / 100


def shares_up_to(distribution: Distribution, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the share of training rows below each value, and the share below or at it."""
    stored, below = np.array(distribution.values), np.array(distribution.below)
    through = below + distribution.at
    after = np.minimum(np.searchsorted(stored, values), len(stored) - 1)
    before = np.maximum(after - 1, 0)
    part = np.interp(values, stored, np.arange(len(stored))) - before
    between = through[before] + part * (below[after] - through[before])
    between = np.where(values < stored[0], 0, np.where(values > stored[-1], through[-1], between))
    is_stored = stored[after] == values
    return (
        np.where(is_stored, below[after], between) / distribution.known,
        np.where(is_stored, through[after], between) / distribution.known,
    )


def quantiles(distribution: Distribution, levels: np.ndarray) -> np.ndarray:
    """Invert the distribution, which is taken as linear between the values that it stores."""
    below = np.array(distribution.below)
    steps = np.column_stack([below, below + distribution.at]).ravel() / distribution.known
    values = np.interp(levels, steps, np.repeat(distribution.values, 2))
    return values.round() if distribution.is_whole else values


def _distribution(column: np.ndarray) -> Distribution:
    known = np.sort(column[~np.isnan(column)])
    # A metric that is mostly 0 shows its unit only in the other rows.
    picks = [
        np.quantile(part, levels, method="inverted_cdf")
        for part, levels in ((known, _LEVELS), (known[known != 0], _LEVELS[:21:2]))
        if len(part)
    ]
    values = np.unique(np.concatenate([[], *picks]))
    below = np.searchsorted(known, values)
    return Distribution(
        values=values.tolist(),
        below=below.tolist(),
        at=(np.searchsorted(known, values, side="right") - below).tolist(),
        known=len(known),
        is_whole=bool((known % 1 == 0).all()),
    )


def _latest_first(tables: Sequence[TrainingTable]) -> list[int]:
    """Order the tables: each project's latest release, then each one's release before, and on."""
    newest = sorted(range(len(tables)), key=lambda n: (tables[n].release or (), n), reverse=True)
    projects = [tables[number].project for number in newest]
    ages = [projects[:at].count(project) for at, project in enumerate(projects)]
    return [newest[at] for at in np.argsort(ages, kind="stable")]
