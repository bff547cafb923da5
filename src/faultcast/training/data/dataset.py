"""The labelled rows of all tables, in the form that every stage of training uses."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from faultcast.messages import warning
from faultcast.model.features import OF_REPOSITORIES, OF_TABLES, Scaling
from faultcast.model.repository_manifest import Input
from faultcast.tables.names import squash
from faultcast.training.serialization import Array

BASELINE_RISK = squash("baseline_risk")
"""The key of the column in which `mine` writes the baseline repository model's odds."""
OVER = " / "
"""Joins the keys of two metrics into the key of their ratio."""


@dataclass(frozen=True)
class TableRecord:
    """How one table, or one snapshot in it, was read. Rows are numbered from 1, as in the file."""

    name: str
    source: str
    project: str
    label: str
    rows: int
    defective: int
    release: tuple[int, ...] | None = None
    is_snapshot: bool = False
    sha256: str | None = None
    are_counts: bool = False
    left_out: dict[str, str] = field(default_factory=dict)
    dropped: dict[str, list[int]] = field(default_factory=dict)
    imputed: dict[str, list[int]] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class CorpusRows:
    """What the functions, files or changes of a corpus have that a table's rows do not.

    inputs: how each metric was turned into the dataset's values, which are logarithms.
    sequences: each row's last changes, in order. A change has none.
    sizes: each row's size in lines.
    offsets: for each table, what turns the log-odds in its sample into those in all its rows.
    """

    inputs: list[Input]
    sequences: Array
    sizes: Array
    offsets: Array


@dataclass(frozen=True, eq=False)
class Dataset:
    """The rows of all tables.

    values: a column for each of `keys`. Missing values stay NaN, because each fold imputes its own.
    names: for each key, what the user's table calls that metric.
    size: the key of the size metric, or of the metric that stands in for it.
    labelling: for mined history, the settings by which fixes were found.
    faults: each row's count of defects, or 1 and 0.
    table, row: each row's position in `tables`, and its row number in that file.
    weight: each row's `sample_weight`, which only an estimator is given.
    """

    values: Array
    keys: list[str]
    names: dict[str, str]
    size: str
    size_is_stand_in: bool
    labelling: str | None
    faults: Array
    table: Array
    row: Array
    modules: list[str]
    tables: list[TableRecord]
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    corpus: CorpusRows | None = None
    weight: Array | None = None

    @property
    def scaling(self) -> Scaling:
        return OF_REPOSITORIES if self.corpus else OF_TABLES

    def name_of(self, key: str) -> str:
        """Return what the user's table calls a metric, or the two metrics of a ratio."""
        return OVER.join(self.names[part] for part in key.split(OVER))

    @property
    def messages(self) -> list[str]:
        """The notes and then the warnings, as a terminal shows them."""
        return [
            *self.notes,
            *(warning(text, kind=getattr(text, "kind", "data")) for text in self.warnings),
        ]

    @property
    def label(self) -> np.ndarray:
        return (self.faults > 0).astype(int)

    @property
    def sources(self) -> np.ndarray:
        return np.array([table.source for table in self.tables])[self.table]

    def weights(self, rows: np.ndarray) -> np.ndarray | None:
        return None if self.weight is None else self.weight[rows]

    def medians(self, train: np.ndarray) -> np.ndarray:
        return pd.DataFrame(self.values[train]).median().fillna(0).to_numpy()

    def filled(self, train: np.ndarray) -> np.ndarray:
        """Return every row, with missing values replaced by the medians of the `train` rows."""
        gaps = np.isnan(self.values)
        return np.where(gaps, self.medians(train), self.values) if gaps.any() else self.values

    def sizes(self, train: np.ndarray) -> np.ndarray:
        """Return every row's size, imputed as in `filled`."""
        if self.corpus:
            return self.corpus.sizes
        return self.filled(train)[:, self.keys.index(self.size)]

    def columns(self, keys: Sequence[str]) -> list[int]:
        return [self.keys.index(key) for key in keys]
