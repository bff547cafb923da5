"""Cross-validation splits: the rows that each model is trained on and tested on.

Every later stage runs once for each outer split, and sees only that split's training rows.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from faultcast.errors import InputError, listed
from faultcast.evaluation.bootstrap import identical_rows
from faultcast.messages import N_, tr
from faultcast.training.data.dataset import Dataset
from faultcast.training.serialization import Array
from faultcast.training.settings import SplitSettings

FINAL = "final"
HELD_OUT_REPOSITORIES = "held-out-repositories"
_MIN_CLASS_ROWS_TO_TRANSFER = 5
_MAX_SHARE_OF_ONE_NAME = 0.05
_TOO_FEW = {
    0: N_(
        "too few clean rows for {folds} folds: {count} to train on, counting each group once. "
        "Check the label, add data, or lower {setting}."
    ),
    1: N_(
        "too few defective rows for {folds} folds: {count} to train on, counting each group once. "
        "Check the label, add data, or lower {setting}."
    ),
}

Split = tuple[Array, Array]


@dataclass(frozen=True, eq=False)
class OuterSplit:
    """The training and test rows of one fold. `FINAL` trains on all rows, for the saved model.

    inner: the inner fold of each training row.
    transfer: splits of the training rows, by position, that hold out whole projects or releases.
    """

    protocol: str
    fold: int
    train: Array
    test: Array
    inner: Array
    transfer: list[Split]

    @property
    def name(self) -> str:
        return FINAL if self.protocol == FINAL else f"{self.protocol}-{self.fold}"

    @property
    def inner_splits(self) -> list[Split]:
        return splits_of(self.inner)


def make_splits(dataset: Dataset, settings: SplitSettings, seed: int) -> list[OuterSplit]:
    """Return the final split, followed by the folds of each protocol."""
    groups = group_rows(dataset)
    all_rows = np.arange(len(groups))
    is_dated = sum(table.is_snapshot for table in dataset.tables) > len(set(dataset.sources))
    default = HELD_OUT_REPOSITORIES if dataset.corpus else "next-release" if is_dated else "grouped"
    by_protocol = {FINAL: [(all_rows, all_rows[:0])]} | {
        protocol: _outer_splits(protocol, dataset, groups, settings, seed)
        for protocol in (default if name == "auto" else name for name in settings.protocols)
    }
    return [
        OuterSplit(
            protocol,
            fold,
            train,
            test,
            _inner_folds(dataset, train, groups, settings.inner_folds, seed),
            _transfer_splits(dataset, train, settings.transfer_folds),
        )
        for protocol, splits in by_protocol.items()
        for fold, (train, test) in enumerate(splits, start=1)
    ]


def group_rows(dataset: Dataset) -> np.ndarray:
    """Number the groups that must share a fold: identical rows, and one module's releases."""
    identical = identical_rows(dataset.values)
    project = np.array([table.project for table in dataset.tables])[dataset.table]
    rows = pd.DataFrame({"project": project, "module": dataset.modules, "table": dataset.table})
    # A row number does not identify a module, and nor does a text that fills much of a table.
    # A name that repeats less often may be one module in several releases.
    repeats = rows.groupby(["table", "module"])["table"].transform("size")
    table_rows = np.bincount(dataset.table)[dataset.table]
    is_rare = repeats <= np.maximum(_MAX_SHARE_OF_ONE_NAME * table_rows, 1)
    named = (rows["module"] != dataset.row.astype(str)) & is_rare
    module = rows[named].groupby(["project", "module"]).ngroup().to_numpy()
    nodes = 2 * len(rows)
    links = coo_array(
        (np.ones(len(module)), (identical[named], len(rows) + module)), (nodes, nodes)
    )
    return connected_components(links, directed=False)[1][identical]


def splits_of(folds: np.ndarray) -> list[Split]:
    """Return the training and test positions for each distinct value in `folds`."""
    return [(np.flatnonzero(folds != k), np.flatnonzero(folds == k)) for k in np.unique(folds)]


def assign_folds(
    dataset: Dataset, rows: np.ndarray, groups: np.ndarray, folds: int, seed: int, setting: str
) -> np.ndarray:
    """Return a stratified, grouped fold for each of `rows`. An error names `setting`.

    Each group, the largest first, goes to the fold that has the fewest rows of its class so far.
    scikit-learn's `StratifiedGroupKFold` balances no better, and takes seconds for each split.
    """
    label = dataset.label[rows]
    group = np.unique(groups[rows], return_inverse=True)[1]
    sizes, defective = np.bincount(group), np.bincount(group, label)
    shuffled = np.random.default_rng(seed).permutation(len(sizes))
    order = shuffled[np.lexsort((-sizes[shuffled], -defective[shuffled]))]
    loads, chosen = ([0.0] * folds, [0.0] * folds), []
    for size, found in zip(sizes[order].tolist(), defective[order].tolist(), strict=True):
        load = loads[found > 0]
        chosen.append(fold := load.index(min(load)))
        loads[0][fold] += size - found
        loads[1][fold] += found
    fold_of = np.empty(len(sizes), dtype=np.int8)
    fold_of[order] = chosen

    groups_by_class = np.array([(defective < sizes).sum(), (defective > 0).sum()])
    if groups_by_class.min() >= folds and ((np.array(loads) > 0).sum(axis=1) >= 2).all():
        return fold_of[group]
    rarer = int(groups_by_class.argmin())
    raise InputError(
        tr(_TOO_FEW[rarer], folds=folds, count=int(groups_by_class[rarer]), setting=setting),
        kind="insufficient_data",
        place=listed(dataset.tables[index].name for index in np.unique(dataset.table[rows])),
    )


def _inner_folds(
    dataset: Dataset, rows: np.ndarray, groups: np.ndarray, folds: int, seed: int
) -> np.ndarray:
    """A corpus's folds hold whole repositories, wherever two of them have both classes."""
    if dataset.corpus:
        fold = _projects(dataset, rows) % folds
        if (pd.Series(dataset.label[rows]).groupby(fold).nunique() == 2).sum() >= 2:
            return fold
    return assign_folds(dataset, rows, groups, folds, seed, "split.inner_folds")


def _outer_splits(
    protocol: str, dataset: Dataset, groups: np.ndarray, settings: SplitSettings, seed: int
) -> list[Split]:
    rows = np.arange(len(groups))
    names = listed(table.name for table in dataset.tables)
    if protocol == "grouped":
        return splits_of(assign_folds(dataset, rows, groups, settings.folds, seed, "split.folds"))

    def learnable(splits: list[Split]) -> list[Split]:
        enough = 2 * settings.inner_folds
        return [s for s in splits if _rarer_class_groups(dataset, groups, s[0]) >= enough]

    if protocol == HELD_OUT_REPOSITORIES:
        return learnable(splits_of(_projects(dataset, rows) % settings.folds))
    if protocol == "next-release":
        if splits := forward_splits(dataset, rows, settings.folds):
            # Skip early releases that are too small to learn from. The last is always kept, so
            # that too little data gets an error and not an empty evaluation.
            return learnable(splits) or splits[-1:]
        raise InputError(
            tr(
                "next-release needs two releases of one project, named like ant-1.6.csv and "
                "ant-1.7.csv."
            ),
            kind="insufficient_data",
            place=names,
        )
    projects = _projects(dataset, rows)
    if projects.max() == 0:
        raise InputError(
            tr("leave-one-project-out needs tables of two projects or more."),
            kind="insufficient_data",
            place=names,
        )
    return splits_of(projects)


def _rarer_class_groups(dataset: Dataset, groups: np.ndarray, rows: np.ndarray) -> int:
    return min(len(np.unique(groups[rows][dataset.label[rows] == value])) for value in (0, 1))


def _projects(dataset: Dataset, rows: np.ndarray) -> np.ndarray:
    of_table = pd.factorize(np.array([table.project for table in dataset.tables]))[0]
    return np.unique(of_table[dataset.table[rows]], return_inverse=True)[1]


def forward_splits(dataset: Dataset, rows: np.ndarray, count: int) -> list[Split]:
    """Test on each of a project's last `count` releases, after training on its earlier ones."""
    table = dataset.table[rows]
    releases = sorted(
        (dataset.tables[index].project, release, index)
        for index in np.unique(table)
        if (release := dataset.tables[index].release)
    )
    splits = []
    for project, release, index in releases:
        earlier = [i for p, r, i in releases if p == project and r < release]
        if earlier and sum(p == project and r > release for p, r, _ in releases) < count:
            splits.append((np.flatnonzero(np.isin(table, earlier)), np.flatnonzero(table == index)))
    return splits


def _transfer_splits(dataset: Dataset, rows: np.ndarray, count: int) -> list[Split]:
    """Hold out whole projects or, where there is only one project, its later releases."""
    if count == 0:
        return []
    projects = _projects(dataset, rows)
    if projects.max() == 0:
        splits = forward_splits(dataset, rows, count)
    else:
        sizes, loads = np.bincount(projects), np.zeros(max(count, 2))
        fold_of = np.empty(len(sizes), dtype=int)
        for project in np.argsort(-sizes, kind="stable"):
            fold_of[project] = loads.argmin()
            loads[fold_of[project]] += sizes[project]
        splits = splits_of(fold_of[projects])
    label = dataset.label[rows]
    return [
        split
        for split in splits
        if min(np.bincount(label[side], minlength=2).min() for side in split)
        >= _MIN_CLASS_ROWS_TO_TRANSFER
    ]
