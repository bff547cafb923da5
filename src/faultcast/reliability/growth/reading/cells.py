"""Columns of amounts, checked cell by cell so that an error can name its place."""

import numpy as np

from faultcast.errors import InputError
from faultcast.tables.table import Table

_LARGEST = 1e15


def amounts(table: Table, column: str, what: str) -> np.ndarray:
    values = table.numbers(column)
    for wrong, cause in (
        (np.isnan(values), f"the {what} is missing. Fill it in, or remove the row."),
        (values < 0, f"a {what} cannot be negative. Correct it."),
        (values > _LARGEST, f"a {what} must be under {_LARGEST:g}. Use a larger unit."),
    ):
        if wrong.any():
            raise InputError(f"{table.place(int(wrong.argmax()), column)}: {cause}")
    return values


def check_never_falls(
    table: Table, column: str, values: np.ndarray, what: str, remedy: str
) -> None:
    falls = np.flatnonzero(np.diff(values) < 0)
    if len(falls):
        row, texts = int(falls[0]) + 1, table.text(column)
        raise InputError(
            f"{table.place(row, column)}: the {what} falls from {texts.iloc[row - 1]} to "
            f"{texts.iloc[row]}. {remedy}"
        )


def numbers_rows(table: Table, column: str) -> bool:
    """Whether a column just counts 1, 2, 3, or 0, 1, 2."""
    if table.kind(column) != "number":
        return False
    values = table.numbers(column)
    return len(values) > 1 and values[0] in (0, 1) and bool((np.diff(values) == 1).all())
