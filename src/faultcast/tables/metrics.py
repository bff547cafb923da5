"""Look up a table's metrics by key, whatever the table calls them."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from unicodedata import normalize
from urllib.parse import quote, unquote

import numpy as np

from faultcast.errors import InputError, listed, quoted
from faultcast.messages import counted, notice, tr, warning
from faultcast.tables import halstead
from faultcast.tables.exports import export_of
from faultcast.tables.metric_names import metric_keys
from faultcast.tables.names import squash
from faultcast.tables.table import Table


def category_key(column_key: str, category: str) -> str:
    """Return the key of the metric that is 1 where a column holds `category`, and else 0."""
    return f"{column_key}={quote(category, safe='', errors='replace')}"


def _loosely(category: str) -> str:
    """Drop case, spacing and the Unicode form, but not the signs that tell C# from C++."""
    return "".join(
        normalize("NFKC", category).casefold().replace("_", " ").replace("-", " ").split()
    )


@dataclass(frozen=True)
class MetricValues:
    """A column for each key, with NaN for missing values, and notes on what was derived."""

    values: np.ndarray
    notes: tuple[str, ...]


class MetricColumns:
    """Looks up metrics among some of a table's columns."""

    def __init__(self, table: Table, columns: Collection[str]) -> None:
        self._table = table
        self._columns: dict[str, list[str]] = {}
        for column, key in metric_keys(table.columns).items():
            if column in columns:
                self._columns.setdefault(key, []).append(column)
        # A model may ask for `loc` where a tool wrote `NLOC`. Models of the first release also
        # knew `lcom*` as `lcom`.
        spelled = {squash(column): column for column in table.columns if column in columns}
        synonyms = {"lcom": "lcom", **export_of(table.columns).synonyms}
        self._stand_ins = {
            key: spelled[name]
            for key, name in synonyms.items()
            if name in spelled and key not in self._columns and table.kind(spelled[name]) != "empty"
        }

    @property
    def names(self) -> dict[str, str]:
        """The column for each key that the table holds."""
        return {key: columns[0] for key, columns in self._columns.items()}

    def has(self, key: str) -> bool:
        return self._is_stored(key) or self._can_derive(key)

    def read(self, keys: Sequence[str]) -> MetricValues:
        values = np.full((len(self._table), len(keys)), np.nan)
        derived: dict[str, np.ndarray] = {}
        notes = []
        for position, key in enumerate(keys):
            column = values[:, position]
            if self._is_stored(key):
                column[:] = self._stored(key)
            if key in self._stand_ins:
                notes.append(
                    tr(
                        "read {column} as {metric}.",
                        column=quoted(self._stand_ins[key]),
                        metric=key,
                    )
                )
            gaps = np.isnan(column)
            if gaps.any() and self._can_derive(key):
                derived = derived or halstead.derive(*map(self._stored, halstead.COUNTS))
                column[gaps] = derived[key][gaps]
                if filled := int(gaps.sum() - np.isnan(column).sum()):
                    notes.append(
                        tr(
                            "derived {metric} from the operator and operand counts in {rows}.",
                            metric=key,
                            rows=counted(filled, "row"),
                        )
                    )
        origin = self._table.origin
        doubts = (warning(d, kind="category", place=origin) for d in self._category_doubts(keys))
        return MetricValues(
            values, (*doubts, *(notice(n, kind="derived", place=origin) for n in notes))
        )

    def _category_doubts(self, keys: Sequence[str]) -> Iterator[str]:
        """A value that sets no indicator is scored all the same, so name the likely mistakes."""
        categories: dict[str, set[str]] = {}
        for key in keys:
            column_key, _, category = key.partition("=")
            if category and key not in self._columns and column_key in self._columns:
                categories.setdefault(self._columns[column_key][0], set()).add(unquote(category))
        for column, known in categories.items():
            found = set(self._table.text(column).unique()) - {""}
            if not found:
                yield tr("{column} is empty, so no row has a category.", column=quoted(column))
            meant = {_loosely(category): category for category in sorted(known)}
            if alike := sorted(value for value in found - known if _loosely(value) in meant):
                yield tr(
                    "{column} has {values}, where the model knows {known}. Spell them alike, or "
                    "those rows get no category.",
                    column=quoted(column),
                    values=listed(map(quoted, alike)),
                    known=listed(quoted(meant[_loosely(value)]) for value in alike),
                )

    def _is_stored(self, key: str) -> bool:
        return (
            any(name in self._columns for name in (key, key.partition("=")[0]))
            or key in self._stand_ins
        )

    def _can_derive(self, key: str) -> bool:
        return key in halstead.DERIVED and all(map(self._is_stored, halstead.COUNTS))

    def _stored(self, key: str) -> np.ndarray:
        column_key, _, category = key.partition("=")
        if category and key not in self._columns:
            return (self._table.text(self._columns[column_key][0]) == unquote(category)).to_numpy(
                float
            )
        first, *others = self._columns.get(key) or [self._stand_ins[key]]
        values = self._table.numbers(first)
        for other in others:
            if not np.array_equal(values, self._table.numbers(other), equal_nan=True):
                cause = tr(
                    "the columns {first} and {other} name one metric but differ. Leave one out, "
                    "as in --ignore {other}.",
                    first=quoted(first),
                    other=quoted(other),
                )
                raise InputError(cause, kind="conflict", place=self._table.origin)
        return values
