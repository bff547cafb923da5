"""Correlation pruning: keep one metric of each group of nearly collinear ones."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from faultcast.errors import InputError, unknown_name
from faultcast.messages import N_, tr
from faultcast.tables.metric_names import KNOWN_METRICS, key_of
from faultcast.training.data.dataset import BASELINE_RISK, Dataset
from faultcast.training.data.splits import OuterSplit
from faultcast.training.settings import PruneSettings


@dataclass(frozen=True)
class Pruning:
    """`dropped` maps a metric to the kept one that replaces it, and their correlation."""

    kept: list[str]
    dropped: dict[str, tuple[str, float]]
    constant: list[str]


def prune(
    dataset: Dataset, splits: list[OuterSplit], settings: PruneSettings
) -> dict[str, Pruning]:
    """Prune on each split's training rows. The result is keyed by the split's name."""
    for name in settings.prefer:
        # A standard metric may be absent, so that one settings file suits any table.
        if key_of(name) not in (*dataset.keys, *KNOWN_METRICS):
            template = N_("the tables share no metric {name}. {hint}")
            raise unknown_name(template, name, dataset.names.values(), "prune.prefer")
    return {split.name: prune_rows(dataset, split.train, settings) for split in splits}


def prune_rows(
    dataset: Dataset, train: np.ndarray, settings: PruneSettings, first: Sequence[str] = ()
) -> Pruning:
    """Visit the metrics in order of preference, starting with the keys in `first`."""
    keys, values = dataset.keys, dataset.filled(train)[train]
    varies = values.min(axis=0) < values.max(axis=0)
    if not varies.any():
        raise InputError(
            tr("every metric is constant. Add one that varies."),
            kind="insufficient_data",
            place=dataset.tables[0].name,
        )
    matrix = correlations(values, settings.coefficient)
    size = [] if dataset.size_is_stand_in else [dataset.size]
    order = dict.fromkeys([*first, *map(key_of, settings.prefer), *size, *keys])

    kept: list[int] = []
    dropped = {}
    for metric in dataset.columns([key for key in order if key in keys]):
        nearest = kept[int(np.abs(matrix[metric, kept]).argmax())] if kept else None
        is_protected = keys[metric] == BASELINE_RISK
        if (
            nearest is not None
            and not is_protected
            and abs(matrix[metric, nearest]) > settings.threshold
        ):
            dropped[keys[metric]] = (keys[nearest], round(float(matrix[metric, nearest]), 3))
        elif varies[metric]:
            kept.append(metric)
    constant = [keys[metric] for metric in np.flatnonzero(~varies)]
    return Pruning([keys[metric] for metric in sorted(kept)], dropped, constant)


def correlations(values: np.ndarray, coefficient: str) -> np.ndarray:
    """Return the correlation matrix of the columns, with zeros for a constant column."""
    scores = pd.DataFrame(values).rank().to_numpy() if coefficient == "spearman" else values
    with np.errstate(all="ignore"):
        return np.nan_to_num(np.atleast_2d(np.corrcoef(scores, rowvar=False)))
