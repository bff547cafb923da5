"""The splits of a benchmark, which every method shares."""

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from faultcast.errors import InputError, listed
from faultcast.evaluation.bootstrap import identical_rows
from faultcast.messages import tr
from faultcast.tables.labelled import LabelledTable
from faultcast.tables.projects import project_of
from faultcast.training.data.dataset import Dataset
from faultcast.training.data.ingest import distinct_names, merge_tables
from faultcast.training.data.splits import assign_folds, forward_splits, group_rows, splits_of
from faultcast.training.settings import Settings

GROUPED, BOOTSTRAP = "grouped", "bootstrap"
NEXT_RELEASE, OTHER_PROJECTS = "next-release", "leave-one-project-out"
_DEFAULT_REPEATS = {GROUPED: 5, BOOTSTRAP: 25, NEXT_RELEASE: 1, OTHER_PROJECTS: 1}
_MAX_DRAWS = 100
_SEED_STRIDE = 1_000_003


@dataclass(frozen=True)
class Design:
    """The protocol, with its defaults filled in."""

    protocol: str
    repeats: int
    folds: int | None
    seed: int

    @classmethod
    def of(cls, settings: Settings) -> "Design":
        of_training = next((name for name in settings.split.protocols if name != "auto"), GROUPED)
        protocol = settings.benchmark.protocol or of_training
        repeats = settings.benchmark.repeats or _DEFAULT_REPEATS[protocol]
        folds = settings.split.folds if protocol == GROUPED else None
        return cls(protocol, repeats, folds, settings.seed)

    @property
    def overlap(self) -> float | None:
        """The test rows over the distinct training rows, where splits are drawn at random."""
        if self.folds:
            return 1 / (self.folds - 1)
        return 1 / (np.e - 1) if self.protocol == BOOTSTRAP else None


@dataclass(frozen=True, eq=False)
class Pool:
    """Rows that are split among themselves: a table, a project's releases, or all projects."""

    dataset: Dataset
    groups: np.ndarray

    @cached_property
    def digest(self) -> str:
        data = self.dataset
        digest = hashlib.sha256(repr((data.keys, data.size, data.size_is_stand_in)).encode())
        for array in (data.values, data.label, self.groups):
            digest.update(array.tobytes())
        return digest.hexdigest()


@dataclass(frozen=True, eq=False)
class BenchmarkSplit:
    """Each method is fitted once on `train`, and scored on each table's rows in `tests`."""

    pool: Pool
    repeat: int
    fold: int
    seed: int
    train: np.ndarray
    tests: dict[str, np.ndarray]


@dataclass(frozen=True, eq=False)
class Plan:
    """`left_out` holds the reason for each table that cannot be tested."""

    splits: list[BenchmarkSplit]
    left_out: dict[str, str]
    notes: list[str]


def plan(tables: list[LabelledTable], design: Design, settings: Settings) -> Plan:
    """A table that is too small is left out. Any other fault in a table is an error."""
    result = Plan([], {}, [])
    first_with_rows: dict[bytes, str] = {}
    for named in _pooled(dict(zip(distinct_names(tables), tables, strict=True)), design.protocol):
        try:
            dataset = merge_tables(named, settings.data, [])
            result.notes.extend(dataset.messages)
            _refuse_copies(dataset, first_with_rows)
            splits = list(_splits(Pool(dataset, group_rows(dataset)), design, result.left_out))
        except InputError as error:
            if error.kind != "insufficient_data":
                raise
            result.left_out.update(dict.fromkeys(named, error.cause))
        else:
            result.splits.extend(splits)
    if not result.splits:
        reason = next(iter(result.left_out.values()))
        alike = [name for name, other in result.left_out.items() if other == reason]
        raise InputError(reason, kind="insufficient_data", place=listed(alike))
    return result


def _pooled(tables: dict[str, LabelledTable], protocol: str) -> list[dict[str, LabelledTable]]:
    pools: dict[str, dict[str, LabelledTable]] = {}
    for name, table in tables.items():
        key = {OTHER_PROJECTS: "", NEXT_RELEASE: project_of(name)}.get(protocol, name)
        pools.setdefault(key, {})[name] = table
    return list(pools.values())


def _refuse_copies(dataset: Dataset, first_with_rows: dict[bytes, str]) -> None:
    """A copy of a table, in any format or order, would count as a second piece of evidence."""
    sources = dataset.sources
    for name in dict.fromkeys(table.source for table in dataset.tables):
        rows = np.column_stack([dataset.values, dataset.label])[sources == name]
        digest = hashlib.sha256(rows[np.lexsort(rows.T)].tobytes()).digest()
        if (other := first_with_rows.setdefault(digest, name)) != name:
            cause = tr("the same as {other}. Give it once.", other=other)
            raise InputError(cause, kind="conflict", place=name)


def _splits(pool: Pool, design: Design, left_out: dict[str, str]) -> Iterator[BenchmarkSplit]:
    data, rows = pool.dataset, np.arange(len(pool.groups))
    is_random = design.overlap is not None
    fixed = [] if is_random else _usable(data, _fixed_splits(data, design.protocol), left_out)
    name = data.tables[0].source
    for repeat in range(design.repeats):
        seed = (design.seed + _SEED_STRIDE * repeat) % 2**31
        if design.folds:
            folds = assign_folds(data, rows, pool.groups, design.folds, seed, "--folds")
            drawn = [split for split in splits_of(folds) if _has_both(data, *split)]
        else:
            drawn = [_out_of_sample(pool, seed)] if is_random else []
        pairs = fixed or [(train, {name: test}) for train, test in drawn]
        for fold, (train, tests) in enumerate(pairs, start=1):
            yield BenchmarkSplit(pool, repeat + 1, fold, seed, train, tests)


def _out_of_sample(pool: Pool, seed: int) -> tuple[np.ndarray, np.ndarray]:
    """Draw whole groups with replacement, and test on those that were never drawn."""
    distinct, group = np.unique(pool.groups, return_inverse=True)
    generator, count = np.random.default_rng(seed), len(distinct)
    for _ in range(_MAX_DRAWS):
        times = np.bincount(generator.integers(count, size=count), minlength=count)[group]
        train, test = np.repeat(np.arange(len(group)), times), np.flatnonzero(times == 0)
        if _has_both(pool.dataset, train, test):
            return train, test
    raise InputError(
        tr("too few rows of one class to put some on both sides of a split."),
        kind="insufficient_data",
    )


Fixed = list[tuple[np.ndarray, dict[str, np.ndarray]]]


def _fixed_splits(data: Dataset, protocol: str) -> Fixed:
    if protocol == NEXT_RELEASE:
        if pairs := forward_splits(data, np.arange(len(data.row)), len(data.tables)):
            return [(train, {data.tables[data.table[test[0]]].name: test}) for train, test in pairs]
        cause = tr(
            "next-release needs two releases of one project, named like ant-1.6.csv and "
            "ant-1.7.csv."
        )
        raise InputError(cause, kind="insufficient_data")
    projects = np.array([table.project for table in data.tables])[data.table]
    if len(set(projects)) == 1:
        cause = tr("leave-one-project-out needs tables of two projects or more.")
        raise InputError(cause, kind="insufficient_data")
    identical, sources, splits = identical_rows(data.values), data.sources, []
    for project in dict.fromkeys(projects):
        is_tested = projects == project
        # Projects may share code, and one project may come under two names.
        train = np.flatnonzero(~np.isin(identical, identical[is_tested]))
        names = dict.fromkeys(sources[is_tested].tolist())
        splits.append((train, {name: np.flatnonzero(sources == name) for name in names}))
    return splits


def _usable(data: Dataset, splits: Fixed, left_out: dict[str, str]) -> Fixed:
    usable = []
    for train, tests in splits:
        kept = {name: test for name, test in tests.items() if _has_both(data, train, test)}
        reason = tr("it, or the rows to train on for it, hold one class only.")
        left_out.update({name: reason for name in tests if name not in kept})
        usable += [(train, kept)] if kept else []
    return usable


def _has_both(data: Dataset, *sides: np.ndarray) -> bool:
    return all(0 < np.count_nonzero(data.faults[rows] > 0) < len(rows) for rows in sides)
