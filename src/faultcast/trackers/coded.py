"""Columns that hold each distinct value once, so that a rule is applied once to each."""

from collections import Counter
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import numpy as np
import pandas as pd

T = TypeVar("T", bound=Hashable)
R = TypeVar("R", bound=Hashable)


@dataclass(frozen=True, eq=False)
class Coded(Generic[T]):
    """The value of row `n` is `values[codes[n]]`."""

    codes: np.ndarray
    values: list[T]

    def map(self, function: Callable[[T], R]) -> "Coded[R]":
        return _merged(self.codes, [*map(function, self.values)])

    def where(self, test: Callable[[T], object] = bool) -> np.ndarray:
        """Return a mask of the rows whose value passes a test."""
        return np.array([bool(test(value)) for value in self.values])[self.codes]

    def at(self, rows: np.ndarray) -> list[T]:
        return np.fromiter(self.values, object, len(self.values))[self.codes[rows]].tolist()

    def counts(self, rows: np.ndarray) -> Counter[T]:
        """Count the values in the chosen rows."""
        sizes = np.bincount(self.codes[rows], minlength=len(self.values)).tolist()
        return Counter(
            {value: size for value, size in zip(self.values, sizes, strict=True) if size}
        )


def coded(texts: pd.Series) -> Coded[str]:
    codes, distinct = pd.factorize(texts)
    return Coded(codes, distinct.tolist())


def constant(value: T, rows: int) -> Coded[T]:
    return Coded(np.zeros(rows, dtype=int), [value])


def combined(function: Callable[..., R], *columns: Coded[Any]) -> Coded[R]:
    """Apply a function to each combination of the columns' values that some row has."""
    codes = np.zeros(len(columns[0].codes), dtype=int)
    for column in columns:
        if len(column.values) > 1:
            codes = pd.factorize(codes * len(column.values) + column.codes)[0]
    examples = np.empty(codes.max() + 1, dtype=int)
    examples[codes] = np.arange(len(codes))
    return _merged(codes, [*map(function, *(column.at(examples) for column in columns))])


def _merged(codes: np.ndarray, values: list[R]) -> Coded[R]:
    positions: dict[R, int] = {}
    merged = np.array([positions.setdefault(value, len(positions)) for value in values])
    return Coded(merged[codes], list(positions))
