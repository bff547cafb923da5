"""Turn the `X` and `y` of a scikit-learn estimator into the dataset that the stages work on."""

from collections import Counter
from dataclasses import dataclass
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd
from sklearn.utils import check_consistent_length, check_random_state, column_or_1d
from sklearn.utils.multiclass import check_classification_targets

from faultcast.errors import InputError, listed, quoted, unknown_name
from faultcast.evaluation.bootstrap import identical_rows
from faultcast.messages import N_, tr
from faultcast.tables.labels import read_labels
from faultcast.tables.metric_names import in_standard_order, metric_keys
from faultcast.tables.metrics import category_key
from faultcast.tables.reader import read_table
from faultcast.tables.roles import RoleOptions, find_roles
from faultcast.training.data.dataset import Dataset, TableRecord
from faultcast.training.data.ingest import stand_in_for_size
from faultcast.training.data.splits import FINAL, OuterSplit, assign_folds

_TABLE = "X"


@dataclass(frozen=True)
class ColumnMap:
    """Where in `X` each metric comes from. A categorical column gives one for each category.

    names: what the columns of `X` are called.
    code_of: for the metric of a category, the number that stands for it in its column.
    """

    names: list[str]
    column_of: dict[str, int]
    code_of: dict[str, int]

    def values(self, X: np.ndarray, keys: list[str]) -> np.ndarray:
        values = X[:, [self.column_of[key] for key in keys]].astype(float)
        for column, key in zip(values.T, keys, strict=True):
            if key in self.code_of:
                column[:] = column == self.code_of[key]
        return values

    def mask(self, keys: list[str]) -> np.ndarray:
        """Return a boolean for each column of `X`, true for those that give one of `keys`."""
        return np.isin(np.arange(len(self.names)), [self.column_of[key] for key in keys])


def array_data(
    estimator: Any,
    X: np.ndarray,
    label: np.ndarray,
    size: str | int | None = None,
    weight: np.ndarray | None = None,
) -> tuple[Dataset, ColumnMap]:
    """Wrap what `categories.validated` returned. An array's columns are called `x0`, `x1`, ..."""
    is_named = hasattr(estimator, "feature_names_in_")
    names = list(estimator.feature_names_in_) if is_named else [f"x{n}" for n in range(X.shape[1])]
    column_keys = _distinct(list(map(metric_keys(names).__getitem__, names)))
    columns, metric_names = ColumnMap(names, {}, {}), {}
    for at, (name, key) in enumerate(zip(names, column_keys, strict=True)):
        if at not in estimator.categories_:
            columns.column_of[key], metric_names[key] = at, name
        for code, category in enumerate(estimator.categories_.get(at, ())):
            own = category_key(key, category)
            columns.column_of[own], columns.code_of[own] = at, code
            metric_names[own] = f"{name}={category}"
    keys = in_standard_order([*metric_names]) if is_named else [*metric_names]
    values = columns.values(X, keys)
    size_column = _size_column(names) if size is None else column_number(size, names, "size")
    if size_column in estimator.categories_:
        if size is not None:
            raise InputError(tr("this column holds categories, and not numbers."), place="size")
        size_column = None
    record = TableRecord(_TABLE, _TABLE, _TABLE, "y", len(X), int(label.sum()))
    rows = np.arange(1, len(X) + 1)
    dataset = Dataset(
        values=values,
        keys=keys,
        names={key: metric_names[key] for key in keys},
        size=keys[stand_in_for_size(values)] if size_column is None else column_keys[size_column],
        size_is_stand_in=size_column is None,
        labelling=None,
        faults=label.astype(float),
        table=np.zeros(len(X), dtype=int),
        row=rows,
        modules=rows.astype(str).tolist(),
        tables=[record],
        weight=weight,
    )
    return dataset, columns


def check_binary(y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the two sorted classes, and each row's position among them."""
    check_classification_targets(y)
    classes, encoded = np.unique(y, return_inverse=True)
    if len(classes) == 1:
        raise InputError(
            tr("y holds one class only. Training needs both defective and clean modules."),
            kind="insufficient_data",
        )
    if len(classes) > 2:
        raise InputError(
            tr(
                "Only binary classification is supported. y holds {count} classes; if it counts "
                "defects, pass `y > 0`.",
                count=len(classes),
            ),
            kind="unsupported",
        )
    return classes, encoded


def binary_labels(y: np.ndarray, pos_label: Any = None) -> tuple[np.ndarray, int, np.ndarray]:
    """Return the sorted classes, the position of the defective one, and `y` as 0 and 1."""
    classes, encoded = check_binary(y)
    if pos_label is None:
        defective = _defective_class(classes)
    elif pos_label in classes.tolist():
        defective = classes.tolist().index(pos_label)
    else:
        raise InputError(
            tr(
                "pos_label is {value}, but y holds {classes}.",
                value=quoted(pos_label),
                classes=listed(map(quoted, classes)),
            ),
            kind="unknown_name",
        )
    return classes, defective, (encoded == defective).astype(int)


def final_split(dataset: Dataset, groups: Any, folds: int, seed: int) -> OuterSplit:
    """Return the split that trains on every row, with fewer inner folds if the data is small.

    Rows of one group share an inner fold. Without `groups`, rows with identical metrics do.
    """
    rows, label = np.arange(len(dataset.values)), dataset.label
    if groups is None:
        groups = identical_rows(dataset.values)
        if min(len(np.unique(groups[label == value])) for value in (0, 1)) == 1:
            groups = rows  # A class is copies of one row, which every fold needs.
    else:
        check_consistent_length(rows, groups)
        groups = pd.factorize(column_or_1d(groups), use_na_sentinel=False)[0]
    rarer = min(len(np.unique(groups[label == value])) for value in (0, 1))
    inner = assign_folds(dataset, rows, groups, min(folds, max(rarer, 2)), seed, "inner_folds")
    return OuterSplit(FINAL, 1, rows, rows[:0], inner, [])


def column_number(column: str | int, names: list[str], parameter: str) -> int:
    """Return the position of a column that a parameter gives by name or by position."""
    if isinstance(column, Integral) and -len(names) <= int(column) < len(names):
        return int(column) % len(names)
    if column in names:
        return names.index(str(column))
    raise unknown_name(N_("X has no column {name}. {hint}"), str(column), names, parameter)


def seed_from(random_state: Any) -> int:
    if isinstance(random_state, Integral):
        return int(random_state) % 2**31
    return int(check_random_state(random_state).randint(2**31 - 1))


def _defective_class(classes: np.ndarray) -> int:
    """Know words such as `buggy` and `clean` as a table's reader does; else take the last class."""
    try:
        faults = read_labels(read_table(pd.DataFrame({"y": classes})), "y").faults
    except InputError:
        return 1
    return 0 if faults[0] > faults[1] else 1


def _size_column(names: list[str]) -> int | None:
    """Find the size column by the rule that applies to a table's header."""
    label = "_" * (max(map(len, names)) + 1)
    header = read_table(pd.DataFrame(1.0, index=[0], columns=[*names, label]))
    try:
        size = find_roles(header, RoleOptions(label=header.columns[-1])).size
    except InputError:
        return None
    return None if size is None else list(header.columns).index(size)


def _distinct(keys: list[str]) -> list[str]:
    """Keep columns such as `loc` and `LOC` apart, although they name one metric."""
    seen: Counter[str] = Counter()
    distinct = []
    for key in keys:
        seen[key] += 1
        distinct.append(key if seen[key] == 1 else f"{key}#{seen[key]}")
    return distinct
