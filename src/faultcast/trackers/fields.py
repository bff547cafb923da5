"""Which columns of an export hold each field, and the values in their cells."""

import ast
import json
import re
import unicodedata
import warnings
from collections import defaultdict
from collections.abc import Sequence
from functools import cache, cached_property, partial
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

from faultcast.tables.table import Table
from faultcast.tables.writing import undefused
from faultcast.trackers import vocabulary
from faultcast.trackers.coded import Coded, coded, combined, constant
from faultcast.trackers.column_names import Field, column_key, field_of

Values = Coded[tuple[str, ...]]
"""The values of one field for each row: none, one, or several."""

# GitLab and Redmine join several values with commas, and Azure DevOps with semicolons.
_LISTS: tuple[Field, ...] = ("labels", "version", "fix_version", "component")
# Every column of these fields is read. Of the others, only the best named one is.
_MERGED: tuple[Field, ...] = (
    *("labels", "resolution", "pull_request", "resolved", "type"),
    *("severity", "priority", "version", "fix_version"),
)
_NAME_KEYS = ("name", "value", "title", "nodes", "edges", "node", "url")
_PLACEHOLDERS = frozenset(
    {"-", "--", "---", "n/a", "none", "null", "nan", "unspecified", "unknown", "(none)"}
)
_NOTHING = [*_PLACEHOLDERS, "", "[]", "{}", "false", "no", "0"]
_LONGEST_LITERAL = 20_000
_MAX_CHOICES = 30


class Fields:
    """The fields of a tracker's export."""

    def __init__(self, table: Table) -> None:
        self.table, self._text = table, cache(table.text)
        self._is_filled = cache(lambda column: bool((self._text(column) != "").any()))
        ranked: dict[Field, list[tuple[int, str]]] = defaultdict(list)
        for column in table.columns:
            if found := field_of(column):
                ranked[found[0]].append((found[1], column))
        self._named = {
            field: [column for _, column in sorted(columns, key=lambda pair: pair[0])]
            for field, columns in ranked.items()
        }
        if not self.columns("type") and (types := self._type_column_by_values()):
            self._named["type"] = [types]

    def has(self, field: Field) -> bool:
        """Whether the export has a column for the field, even an empty one."""
        return field in self._named

    def columns(self, field: Field) -> list[str]:
        """Return the field's filled columns, best first. Jira repeats a column for each value."""
        filled = [name for name in self._named.get(field, []) if self._is_filled(name)]
        if field in _MERGED:
            return filled
        return [name for name in filled if column_key(name) == column_key(filled[0])]

    def values(self, field: Field) -> Values:
        return values_in(self.table, self.columns(field), split=field in _LISTS)

    def first(self, field: Field) -> Coded[str]:
        """Return each row's first value, or an empty string."""
        return self.values(field).map(lambda values: values[0] if values else "")

    def filled(self, field: Field) -> Coded[bool]:
        """Return whether each row has a value that is more than a placeholder or a denial."""
        filled = np.zeros(len(self.table), dtype=bool)
        for column in self.columns(field):
            filled |= ~self._text(column).str.lower().isin(_NOTHING).to_numpy(dtype=bool)
        return Coded(filled * 1, [False, True])

    def texts(self, field: Field) -> pd.Series:
        """Return each row's cell as written, for fields such as the title that hold free text."""
        if not (columns := self.columns(field)):
            return pd.Series([""] * len(self.table), dtype="str")
        texts = self._text(columns[0])
        return undefused(texts) if texts.str.startswith("'").any() else texts

    def state_categories(self) -> Coded[str]:
        """Return Jira's category of each status, which is the same in every workflow."""
        if self.has("state_category") or not self.columns("state"):
            return self.first("state_category")
        cells = coded(self.texts("state"))
        return cells.map(lambda cell: _member(_decoded(cell), "statusCategory", "key"))

    def blocking_flags(self) -> Coded[str | None]:
        """Return what marks each report as blocking in a column of no known field.

        That is a level such as `Blocker` under any heading, or a yes under `Release blocker`.
        """

        def mark(column: str, cell: str) -> str | None:
            if vocabulary.is_only_blocking(cell):
                return cell
            is_yes = vocabulary.is_yes(cell) and vocabulary.names_a_blocking_flag(
                column_key(column)
            )
            return column if is_yes else None

        marks: list[Coded[str | None]] = [constant(None, len(self.table))]
        for column, cells in self._unknown_choices:
            marks.append(cells.map(partial(mark, column)))
        return combined(lambda *row: next(filter(None, row), None), *marks)

    @cached_property
    def _unknown_choices(self) -> list[tuple[str, Coded[str]]]:
        """The columns of no known field that hold only a few distinct values."""
        unknown = (column for column in self.table.columns if not field_of(column))
        columns = ((column, pd.factorize(self.table.text(column))) for column in unknown)
        return [
            (column, Coded(codes, distinct.tolist()))
            for column, (codes, distinct) in columns
            if len(distinct) <= _MAX_CHOICES
        ]

    def _type_column_by_values(self) -> str | None:
        """Find a column of types whose heading is in an unknown language."""
        components = [(name, coded(self._text(name))) for name in self._named.get("component", [])]
        for column, cells in [*self._unknown_choices, *components]:
            names = set(cells.values) - {""}
            if 1 < len(names) <= _MAX_CHOICES and any(map(vocabulary.is_other_work, names)):
                bugs = {name for name in names if vocabulary.is_bug_label(name)}
                known = bugs | set(filter(vocabulary.is_other_work, names))
                if cells.where(known.__contains__).mean() > (0.5 if bugs else 0.9):
                    return column
        return None


def values_in(table: Table, columns: Sequence[str], *, split: bool = False) -> Values:
    """Return each row's distinct values across the columns."""
    parts: list[Values] = [constant((), len(table))]
    for column in columns:
        cells = coded(table.text(column))
        if any(cell.startswith("'") for cell in cells.values):
            cells = coded(undefused(table.text(column)))
        parts.append(cells.map(lambda cell: _unpacked(cell, split)))
    if len(parts) <= 2:
        return parts[-1]
    return combined(lambda *cells: tuple(dict.fromkeys(chain(*cells))), *parts)


def _unpacked(cell: str, split: bool) -> tuple[str, ...]:
    decoded = _decoded(cell)
    if decoded is not None:
        names = _names(decoded)
    else:
        names = re.split(r"[,;|\n]", cell) if split else [cell]
    cleaned = (" ".join(unicodedata.normalize("NFC", name).split()) for name in names)
    return tuple(dict.fromkeys(x for x in cleaned if x and x.casefold() not in _PLACEHOLDERS))


def _decoded(cell: str) -> Any:
    """Return the list or object in a cell, written as JSON or by pandas. Otherwise `None`."""
    if not cell.startswith(("[", "{")):
        return None
    try:
        return json.loads(cell)
    except (ValueError, RecursionError):
        pass
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.literal_eval(cell) if len(cell) <= _LONGEST_LITERAL else None
    except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
        return None


def _names(value: Any) -> list[str]:
    names, pending = [], [value]
    while pending:
        item = pending.pop()
        if isinstance(item, list | tuple | set):
            pending.extend(reversed(list(item)))
        elif isinstance(item, dict):
            pending.extend([item[key] for key in _NAME_KEYS if key in item][:1])
        elif item is not None:
            # JSON can spell half a surrogate pair, which no output could hold.
            names.append(str(item).encode(errors="replace").decode())
    return names


def _member(value: Any, *path: str) -> str:
    for key in path:
        value = value.get(key) if isinstance(value, dict) else None
    return value if isinstance(value, str) else ""
