"""Columns of amounts, checked cell by cell so that an error can name its place."""

import re
from dataclasses import replace

import numpy as np

from faultcast.errors import InputError
from faultcast.messages import tr
from faultcast.tables.dates import holds_dates
from faultcast.tables.names import squash
from faultcast.tables.table import Table
from faultcast.trackers.column_names import field_of

_EPOCH = r"1\d{9}(?:\d{3})?(?:\.\d+)?"
_LARGEST = 1e15
_SERIAL = r"[3-5]\d{4}(?:[.,]\d+)?"


def amounts(table: Table, column: str) -> np.ndarray:
    """Return a column of times or counts, each of which must be present and not negative."""
    values = table.numbers(column)
    for wrong, cause in (
        (np.isnan(values), tr("the value is missing. Fill it in, or remove the row.")),
        (values < 0, tr("a time or a count cannot be negative. Correct it.")),
        (values > _LARGEST, tr("a value must be under 1e15. Use a larger unit.")),
    ):
        if wrong.any():
            raise InputError(cause, place=table.place(int(wrong.argmax()), column))
    return values


def check_never_falls(table: Table, column: str, values: np.ndarray, template: str) -> None:
    """Raise an error at the first fall. `template` takes the cells `before` and `after` it."""
    falls = np.flatnonzero(np.diff(values) < 0)
    if len(falls):
        row, texts = int(falls[0]) + 1, table.text(column)
        cause = tr(template, before=texts.iloc[row - 1], after=texts.iloc[row])
        raise InputError(cause, kind="ambiguous", place=table.place(row, column))


def numbers_rows(table: Table, column: str) -> bool:
    """Whether a column only counts 1, 2, 3, or 0, 1, 2."""
    if table.kind(column) != "number":
        return False
    values = table.numbers(column)
    return len(values) > 1 and values[0] in (0, 1) and bool((np.diff(values) == 1).all())


def holds_days(table: Table, column: str) -> bool:
    """Whether a column holds dates, which a spreadsheet may have left as its serial numbers."""
    if holds_dates(table, column):
        return True
    is_field = (field_of(column) or (None,))[0] in ("created", "resolved")
    if not is_field and not re.search("(?<!to)date$|^weekof|starting$|ending$", squash(column)):
        return False
    texts = table.text(column)
    is_stamp = texts.str.fullmatch(_SERIAL) | (is_field & texts.str.fullmatch(_EPOCH))
    return bool(is_stamp.any() and (is_stamp | (texts == "")).all())


def rows_of(table: Table, chosen: np.ndarray) -> Table:
    """Return the rows that a mask or a list of positions picks, each with its place in the file."""
    return replace(table, cells=table.cells.iloc[chosen], places=table.places[chosen])
