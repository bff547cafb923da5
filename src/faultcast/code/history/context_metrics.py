"""Metrics of a unit's surroundings: its file, its folders, its like, and what changes with it."""

import hashlib
import re
from collections.abc import Sequence
from functools import lru_cache
from posixpath import dirname

import numpy as np
import pandas as pd

from faultcast.code.history.commits import is_peripheral
from faultcast.code.history.process_metrics import ChangeColumns, Columns, Pairs

_FIRST_WORD = re.compile(r"_*([A-Za-z][a-z]*)|")
_MAX_COUPLED_FILES = 15


class Folders:
    """For each file, a number for its `folder` and for the `parent` of that."""

    def __init__(self, paths: Sequence[str]) -> None:
        self.folder, names = _numbered([path[: path.rfind("/") + 1] for path in paths])
        self.parent = _numbered([dirname(dirname(name)) for name in names])[0][self.folder]
        self.is_peripheral = np.array([*map(is_peripheral, names)], dtype=int)[self.folder]


def group_densities(
    touches: Pairs, changes: ChangeColumns, loc: np.ndarray, folders: Folders, file: np.ndarray
) -> Columns:
    """Return the fixes and changes for each line of a unit's groups, where the average is 1.

    `file` gives each unit's position among the files. A group's density is shrunk toward the
    average by as many lines as stand beside it here.
    """
    size_class = np.minimum(np.log2(loc + 1).astype(int), 10)
    groups = {
        "file": _Groups(file, loc, 100),
        "folder": _Groups(folders.folder[file], loc, 500),
        "parent_folder": _Groups(folders.parent[file], loc, 1000),
        "size_class": _Groups(size_class, loc, 1 + loc.sum() / 50, of_others=True),
    }
    for name, weights in (
        ("earlier_fix", changes.faded(730) * changes.is_fix),
        ("commit", changes.faded(180)),
    ):
        amounts = _per_line(touches.shared_total(weights), loc)
        for kind, group in groups.items():
            yield f"{kind}_{name}_density", group.density(amounts)


def name_hashes(name: str) -> bytes:
    """Return two 64-bit numbers: one for a function's own name, and one for its first word."""
    own = name.rpartition(".")[2].rpartition(":")[2].rpartition("#")[2]
    return _hashed(own) + _hashed(_group(_FIRST_WORD.match(own)).lower())


def name_metrics(
    touches: Pairs, changes: ChangeColumns, loc: np.ndarray, hashes: np.ndarray
) -> Columns:
    """Compare a function with those of the same name, or the same first word, such as `parse`."""
    namesakes, verbs = (pd.factorize(column)[0] for column in hashes.T)
    fixes = _per_line(touches.shared_total(changes.faded(1460) * changes.is_fix), loc)
    yield "namesakes", np.bincount(namesakes)[namesakes]
    for name, group, prior in (("namesake", namesakes, 200), ("verb", verbs, 500)):
        yield f"{name}_earlier_fix_density", _Groups(group, loc, prior, True).density(fixes)


def coupling_metrics(touches: Pairs, changes: ChangeColumns, loc: np.ndarray) -> Columns:
    """Return how many files each one changes with, and how busy those have been of late."""
    files = touches.units_of_each_change(len(changes.age))
    weights = changes.faded(730) * (files <= _MAX_COUPLED_FILES) / np.maximum(files, 1)
    activity = touches.shared_total(changes.faded(90)) / (loc + 100)
    activity /= activity.mean() or 1
    of_change = np.bincount(touches.change, activity[touches.unit], len(files))
    of_partners = touches.total(weights * of_change) - activity * touches.total(weights)
    degree = touches.total(weights * (files - 1))
    yield "change_coupling", degree
    yield "coupled_activity", (np.maximum(of_partners, 0) + 0.3) / (degree + 0.3)


def adjacent_totals(touches: Pairs, changes: ChangeColumns, file: np.ndarray) -> Columns:
    """Sum the fixes and the changes of the functions just above and below, within a file."""
    weights, is_same_file = changes.faded(365) * changes.files**-0.5, file[1:] == file[:-1]
    for name, kind in (("earlier_fixes", changes.is_fix), ("commits", 1)):
        own, total = touches.total(weights * kind), np.zeros(len(file))
        total[1:] += own[:-1] * is_same_file
        total[:-1] += own[1:] * is_same_file
        yield f"adjacent_{name}_365d", total


class _Groups:
    """`group` numbers each unit's. With `of_others`, a unit does not count in its own density."""

    def __init__(
        self, group: np.ndarray, loc: np.ndarray, prior: float, of_others: bool = False
    ) -> None:
        self._group, self._prior, self._of_others = group, prior, of_others
        self._lines = self._sums(loc) + prior

    def density(self, amounts: np.ndarray) -> np.ndarray:
        return (np.maximum(self._sums(amounts), 0) + self._prior) / self._lines

    def _sums(self, values: np.ndarray) -> np.ndarray:
        sums = np.bincount(self._group, values)[self._group]
        return sums - values if self._of_others else sums


def _per_line(amounts: np.ndarray, loc: np.ndarray) -> np.ndarray:
    """Scale the amounts to an average of 1 for each line."""
    return amounts * loc.sum() / (amounts.sum() or 1)


def _numbered(keys: Sequence[str]) -> tuple[np.ndarray, list[str]]:
    numbers = {key: number for number, key in enumerate(dict.fromkeys(keys))}
    return np.fromiter(map(numbers.__getitem__, keys), int, len(keys)), list(numbers)


@lru_cache(maxsize=10_000)
def _hashed(text: str) -> bytes:
    return hashlib.blake2b(text.encode(errors="surrogatepass"), digest_size=8).digest()


def _group(found: re.Match[str] | None) -> str:
    return (found and found[1]) or ""
