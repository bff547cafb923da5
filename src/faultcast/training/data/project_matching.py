"""Recognise releases of one project by their modules, where the file names do not show it."""

import re
import zlib
from collections.abc import Collection, Iterable
from dataclasses import replace
from itertools import combinations

import numpy as np
import pandas as pd

from faultcast.errors import quoted
from faultcast.messages import counted, notice, tr
from faultcast.tables.projects import project_of, release_of
from faultcast.training.data.dataset import TableRecord

_MIN_SHARED = 10
# A share of the smaller project. Unrelated projects share a few, such as `main` and `setup.py`.
_MIN_SHARE = 0.3


def by_shared_modules(
    records: list[TableRecord], table_of_row: np.ndarray, modules: list[str], notes: list[str]
) -> list[TableRecord]:
    """Return the records, with one project for the tables that share many module names."""
    projects = {record.project: record.project for record in records}
    if len(projects) == 1:
        return records
    of_row = np.array([record.project for record in records])[table_of_row]
    names = {project: set(group) for project, group in pd.Series(modules).groupby(of_row)}
    for first, second in combinations(projects, 2):
        shared = names[first] & names[second]
        smaller = min(len(names[first]), len(names[second]))
        is_same = len(shared) >= _MIN_SHARE * smaller and _are_names(shared)
        if is_same and (old := projects[second]) != (new := projects[first]):
            projects = {key: new if value == old else value for key, value in projects.items()}
            text = tr(
                "{first} and {second} share {modules}, so they count as one project. To put them "
                "in order, name them like app-1.0.csv.",
                first=quoted(first),
                second=quoted(second),
                modules=counted(len(shared), "module"),
            )
            notes.append(notice(text, kind="same_project"))
    # The version numbers of differently named tables cannot be put in one order.
    return [
        record
        if projects[record.project] == record.project
        else replace(record, project=projects[record.project], release=None)
        for record in records
    ]


def _are_names(shared: set[str]) -> bool:
    """Tell real names from those like `17` and `module_17`, which only number the rows."""
    stems = pd.Series(list(shared), dtype="str").str.replace(r"\d+", "", regex=True)
    return stems.nunique() >= _MIN_SHARED


def name_digests(modules: Iterable[str]) -> list[int]:
    """Digest the modules' own names, which outlast a renamed package or a moved folder."""
    return sorted({name_digest(module) for module in set(modules)} - {0})


def is_same_project(
    table: str, names: Collection[int], known_tables: Collection[str], known: Collection[int]
) -> bool | None:
    """Tell whether a table belongs with known ones, by `name_digests` or else by tables' names.

    Return `None` if nothing shows it either way.
    """
    shared, smaller = len(set(names) & set(known)), min(len(names), len(known))
    if smaller >= _MIN_SHARED:
        return shared >= _MIN_SHARE * smaller
    if project_of(table) in map(project_of, known_tables):
        return True
    if release_of(table) and all(map(release_of, known_tables)):
        return False
    return True if shared else None


def name_digest(module: str) -> int:
    """Return 0 for a mere number."""
    without_suffix = re.sub(r"\.[a-z+]{1,5}$|\(.*", "", module)
    own = re.sub(r"\d+", "", re.split(r"[./\\:]", without_suffix)[-1])
    return zlib.crc32(own.casefold().encode(errors="replace"))
