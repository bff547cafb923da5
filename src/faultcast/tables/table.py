"""A table as it was read. Columns are typed on demand, so an unused one causes no error."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import PurePath
from typing import Literal

import numpy as np
import pandas as pd

from faultcast.errors import InputError, quoted, suggestion
from faultcast.messages import N_, Place, place, tr
from faultcast.tables.names import squash
from faultcast.tables.numbers import Spellings

Kind = Literal["number", "text", "empty"]

_NO_NUMBER = N_("{value} is not a number. Correct it, or leave it empty.")
_NOT_FINITE = N_("{value} is not finite. Correct it, or leave it empty.")
_WRONG_MARK = N_(
    "{value} is not a number with {mark!r} as the decimal mark (see --decimal). "
    "Correct it, or leave it empty."
)
_EITHER_MARK = N_(
    "{value} may hold a decimal mark or a thousands separator. Pass --decimal . or --decimal ,"
)
_NO_PERCENT_SIGN = N_("{value} has no % sign, unlike other cells of its column. Write them alike.")
# Finding the roles reads each column several times. A large table cannot spare the memory.
_MAX_CELLS_TO_KEEP_PARSED = 500_000
_ROW_WORDS = {"line": N_("line {line}"), "row": N_("row {line}"), "record": N_("record {line}")}


def row_place(origin: str, word: str, number: int, column: str | None = None) -> Place:
    """Name a `line` of text, a `row` of a sheet or a `record` of JSON, and perhaps a column."""
    parts = [origin, row_name(word, number)]
    if column is not None:
        parts.append(tr("column {name}", name=quoted(column)))
    return place(origin, line=number, column=column, text=", ".join(parts))


def row_name(word: str, number: int) -> str:
    return tr(_ROW_WORDS[word], line=number)


@dataclass(frozen=True, eq=False, kw_only=True)
class Table:
    """Named columns, with the place of each row in its file. Made by `read_table`.

    origin: the file, as messages name it.
    notes: what was guessed or skipped while reading.
    """

    origin: str
    notes: tuple[str, ...] = ()
    # A column is float64, str, or object where a format with types holds both.
    cells: pd.DataFrame
    places: np.ndarray
    place_word: str = "line"
    decimal: str | None = None
    # Whether 1.234 means what it says when nothing in the table shows the decimal mark.
    point_is_usual: bool = True
    sha256: str | None = None
    # If the rows mix files, classes and functions: the message that says so.
    pooled: str | None = None

    def __len__(self) -> int:
        return len(self.cells)

    @property
    def name(self) -> str:
        """The file's stem."""
        return PurePath(self.origin.replace(".arff.txt", ".arff")).stem

    @property
    def columns(self) -> list[str]:
        return list(self.cells.columns)

    def place(self, row: int, column: str | None = None) -> Place:
        """Say where a row, counted from 0, or one of its cells stands in the file."""
        return row_place(self.origin, self.place_word, int(self.places[row]), column)

    def find(self, name: str, flag: str) -> str:
        """Return the column that a user means by `name`, whatever its case and punctuation."""
        if name in self.cells.columns:
            return name
        alike = [column for column in self.columns if squash(column) == squash(name)]
        if not alike:
            cause = tr(
                "no column {name}, which {flag} names. {hint}",
                name=quoted(name),
                flag=flag,
                hint=suggestion(name, self.columns),
            )
            raise InputError(cause, kind="unknown_name", place=self.origin)
        return max(alike, key=lambda column: column.casefold() == name.casefold())

    def kind(self, column: str) -> Kind:
        """Classify a column by most of its filled cells, so a stray word cannot hide a metric."""
        if column not in self._kinds:
            self._kinds[column] = self._kind(column)
        return self._kinds[column]

    @cached_property
    def _kinds(self) -> dict[str, Kind]:
        return {}

    def _kind(self, column: str) -> Kind:
        native, spellings = self._parts(column)
        numbers, words = int(np.sum(~np.isnan(native))), 0
        if spellings is not None:
            numbers += int(spellings.numeric[spellings.codes].sum())
            words = int((~spellings.numeric & ~spellings.missing)[spellings.codes].sum())
        if numbers + words == 0:
            return "empty"
        return "number" if numbers >= words else "text"

    def text(self, column: str) -> pd.Series:
        """Return a column as trimmed text, with an empty string for an empty cell."""
        cells = self.cells[column]
        if cells.dtype != "str":
            cells = cells.map(_spelled).astype("str")
        return cells.fillna("").str.strip()

    def numbers(self, column: str) -> np.ndarray:
        """Return a column as floats, with NaN for a missing value. Any other cell is an error."""
        values, spellings = self._parts(column)
        if spellings is not None:
            decimal = self.decimal or self._decimal_of(column, spellings)
            bad = ~spellings.fits[decimal] & ~spellings.missing
            if bad.any():
                row = spellings.first_row(bad)
                if spellings.numeric[spellings.codes[row]]:
                    raise self._bad_cell(row, column, _WRONG_MARK, mark=decimal)
                raise self._bad_cell(row, column, _NO_NUMBER)
            values = np.where(np.isnan(values), spellings.values(decimal), values)
            # Beside 85%, 0.9 is a share too, but 90 may have lost its sign.
            is_percent = spellings.percent[spellings.codes]
            if is_percent.any() and (unsigned := ~is_percent & (np.abs(values) > 1)).any():
                raise self._bad_cell(int(np.argmax(unsigned)), column, _NO_PERCENT_SIGN)
        if np.isinf(values).any():
            raise self._bad_cell(int(np.argmax(np.isinf(values))), column, _NOT_FINITE)
        return values

    def to_frame(self) -> pd.DataFrame:
        """Return a data frame in which each column is floats or text."""
        return pd.DataFrame(
            {c: self.text(c) if self.kind(c) == "text" else self.numbers(c) for c in self.columns}
        )

    def _bad_cell(self, row: int, column: str, template: str, **more: str) -> InputError:
        value = quoted(_spelled(self.cells[column].iloc[row]).strip())
        return InputError(
            tr(template, value=value, **more),
            kind="ambiguous" if template in (_EITHER_MARK, _NO_PERCENT_SIGN) else "malformed",
            place=self.place(row, column),
        )

    def _parts(self, column: str) -> tuple[np.ndarray, Spellings | None]:
        """Split a column into the cells stored as numbers and those stored as text."""
        if column in self._kept_parts:
            return self._kept_parts[column]
        parts = self._split(column)
        if parts[1] is not None and self.cells.size <= _MAX_CELLS_TO_KEEP_PARSED:
            self._kept_parts[column] = parts
        return parts

    @cached_property
    def _kept_parts(self) -> dict[str, tuple[np.ndarray, Spellings | None]]:
        return {}

    def _split(self, column: str) -> tuple[np.ndarray, Spellings | None]:
        cells = self.cells[column]
        if cells.dtype == "float64":
            return cells.to_numpy(), None
        if cells.dtype == "str":
            if cells.str.fullmatch("[0-9]{1,15}").all():  # Most metrics are plain counts.
                return cells.astype("float64[pyarrow]").to_numpy(dtype=float), None
            return np.full(len(cells), np.nan), Spellings.of(cells)
        is_text = cells.map(lambda cell: isinstance(cell, str))
        native = cells.where(~is_text, np.nan).to_numpy(dtype=float)
        return native, Spellings.of(cells.where(is_text, "").astype("str"))

    def _decimal_of(self, column: str, spellings: Spellings) -> str:
        proven = spellings.proven_marks()
        if proven:
            return "." if "." in proven else ","
        commas, points = spellings.holding(","), spellings.holding(".")
        if not (commas | points).any():
            return "."
        if len(self._proven_marks) == 1:
            return next(iter(self._proven_marks))
        if self.point_is_usual and not commas.any() and not self._proven_marks:
            return "."
        raise self._bad_cell(spellings.first_row(commas | points), column, _EITHER_MARK)

    @cached_property
    def _proven_marks(self) -> set[str]:
        proven: set[str] = set()
        for column in self.columns:
            spellings = self._parts(column)[1]
            # A version such as 1.3 keeps its point in every locale.
            if spellings and squash(column) != "version" and self.kind(column) == "number":
                proven |= spellings.proven_marks()
        return proven


def _spelled(cell: object) -> str:
    if isinstance(cell, float):
        return "" if np.isnan(cell) else repr(float(cell)).removesuffix(".0")
    return str(cell)
