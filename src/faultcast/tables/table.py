"""A table as read. Columns are typed on demand, so one that nobody uses cannot fail a read."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import PurePath
from typing import Literal

import numpy as np
import pandas as pd

from faultcast.errors import InputError, quoted, suggestion
from faultcast.tables.names import squash
from faultcast.tables.numbers import Spellings

Kind = Literal["number", "text", "empty"]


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

    def __len__(self) -> int:
        return len(self.cells)

    @property
    def name(self) -> str:
        """The file's stem."""
        return PurePath(self.origin.replace(".arff.txt", ".arff")).stem

    @property
    def columns(self) -> list[str]:
        return list(self.cells.columns)

    def place(self, row: int, column: str | None = None) -> str:
        """Where a row, counted from 0, stands in the file."""
        where = f"{self.origin}, {self.place_word} {self.places[row]}"
        return where if column is None else f"{where}, column {quoted(column)}"

    def find(self, name: str, flag: str) -> str:
        """The column that a user means by `name`, whatever its case and punctuation."""
        if name in self.cells.columns:
            return name
        alike = [column for column in self.columns if squash(column) == squash(name)]
        if not alike:
            raise InputError(
                f"{self.origin}: no column {quoted(name)}, which {flag} names. "
                + suggestion(name, self.columns)
            )
        return alike[0]

    def kind(self, column: str) -> Kind:
        """`number` where most filled cells are numbers, so a stray word cannot hide a metric."""
        native, spellings = self._parts(column)
        numbers, words = int(np.sum(~np.isnan(native))), 0
        if spellings is not None:
            numbers += int(spellings.numeric[spellings.codes].sum())
            words = int((~spellings.numeric & ~spellings.missing)[spellings.codes].sum())
        if numbers + words == 0:
            return "empty"
        return "number" if numbers >= words else "text"

    def text(self, column: str) -> pd.Series:
        """A column as written, trimmed; an empty string where a cell is empty."""
        cells = self.cells[column]
        if cells.dtype != "str":
            cells = cells.map(_spelled).astype("str")
        return cells.fillna("").str.strip()

    def numbers(self, column: str) -> np.ndarray:
        """A column as floats, NaN where missing. Any other cell is an error."""
        values, spellings = self._parts(column)
        if spellings is not None:
            decimal = self.decimal or self._decimal_of(column, spellings)
            bad = ~spellings.fits[decimal] & ~spellings.missing
            if bad.any():
                row = spellings.first_row(bad)
                cause = "is not a number"
                if spellings.numeric[spellings.codes[row]]:
                    cause += f" with {decimal!r} as the decimal mark (see --decimal)"
                raise self._bad_cell(row, column, f"{cause}. Correct it, or leave it empty.")
            values = np.where(np.isnan(values), spellings.values(decimal), values)
        if np.isinf(values).any():
            row = int(np.argmax(np.isinf(values)))
            raise self._bad_cell(row, column, "is not finite. Correct it, or leave it empty.")
        return values

    def to_frame(self) -> pd.DataFrame:
        """Every column typed: floats or text."""
        return pd.DataFrame(
            {c: self.text(c) if self.kind(c) == "text" else self.numbers(c) for c in self.columns}
        )

    def _bad_cell(self, row: int, column: str, cause: str) -> InputError:
        value = _spelled(self.cells[column].iloc[row]).strip()
        return InputError(f"{self.place(row, column)}: {quoted(value)} {cause}")

    def _parts(self, column: str) -> tuple[np.ndarray, Spellings | None]:
        """The cells stored as numbers, and those stored as text."""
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
        raise self._bad_cell(
            spellings.first_row(commas | points),
            column,
            "may hold a decimal mark or a thousands separator. Pass --decimal . or --decimal ,",
        )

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
