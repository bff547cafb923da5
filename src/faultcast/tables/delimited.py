"""Read CSV, TSV and other delimited text."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from faultcast.errors import InputError
from faultcast.messages import place, tr
from faultcast.tables import limits
from faultcast.tables.columns import Row
from faultcast.tables.decoding import Text
from faultcast.tables.grid import HEAD_ROWS, lizard_header, table_from_grid
from faultcast.tables.numbers import is_number
from faultcast.tables.options import ReadOptions
from faultcast.tables.table import Table

_DELIMITERS = ("\t", ";", ",", "|")
_EXCEL_HINT = re.compile(r'"?sep=(.)"?\s*', re.IGNORECASE)
_LARGE_BYTES = 1 << 20


def read_delimited(text: Text, origin: str, options: ReadOptions) -> Table:
    # The module's own limit is shorter than a stack trace in a bug report.
    csv.field_size_limit(max(csv.field_size_limit(), limits.MAX_CELL_CHARACTERS))
    hint = _EXCEL_HINT.fullmatch(text.open().readline(100))
    delimiter = options.delimiter or (hint and hint.group(1)) or _find_delimiter(text, origin)

    def first(count: int | None) -> Table:
        rows = islice(_rows(text, delimiter, origin), 1 if hint else 0, count)
        return table_from_grid(rows, origin, options.header_row, all_text=True)

    table = None
    if len(text.data) > _LARGE_BYTES and text.encoding.startswith("utf-8") and delimiter.isascii():
        with suppress(InputError):  # Reading every row names the fault.
            head = first(2 * HEAD_ROWS + (options.header_row or 0))
            table = _with_regular_rows(head, text.data, delimiter) if len(head) > 10 else None
    return replace(table or first(None), point_is_usual=delimiter != ";")


def _with_regular_rows(head: Table, data: bytes, delimiter: str) -> Table | None:
    """Read all of a large table with Arrow, whose `head` has shown where it begins.

    Return `None` at anything that Arrow might read differently from `_rows`.
    """
    from pyarrow import csv as arrow_csv

    data, names = data if data.endswith(b"\n") else data + b"\n", head.columns
    first_line, start = int(head.places[0]), 0
    for _ in range(first_line - 1):
        start = data.find(b"\n", start) + 1
    lines = data.count(b"\n", start)
    has_lone_returns = b"\r" in data and data.count(b"\r") != data.count(b"\r\n")
    if len(names) < 2 or lines * len(names) > limits.MAX_CELLS or has_lone_returns:
        return None
    try:
        columns = arrow_csv.read_csv(
            pa.BufferReader(pa.py_buffer(data)[start:]),
            arrow_csv.ReadOptions(column_names=names, use_threads=False, block_size=1 << 22),
            arrow_csv.ParseOptions(
                delimiter=delimiter, newlines_in_values=True, ignore_empty_lines=False
            ),
            arrow_csv.ConvertOptions(column_types=dict.fromkeys(names, pa.large_string())),
        ).columns
    except pa.ArrowInvalid:
        return None
    heights, blank = np.ones(len(columns[0]), dtype=np.int64), np.ones(len(columns[0]), dtype=bool)
    for position, column in enumerate(columns):
        if len(heights) != lines:
            heights += pc.count_substring(column, "\n").to_numpy()
        if pc.any(pc.starts_with(column, " ")).as_py():
            if pc.any(pc.match_substring_regex(column, '^ +"')).as_py():
                return None
            columns[position] = pc.utf8_ltrim(column, " ")
        if blank.any():
            blank &= pc.equal(pc.utf8_trim_whitespace(column), "").to_numpy()
    if heights.sum() != lines or pc.any(pc.ends_with(columns[-1][-1:], "\n")).as_py():
        return None  # A quote may never be closed.
    cells = pd.DataFrame(
        {name: pd.array(column, dtype="str") for name, column in zip(names, columns, strict=True)}
    )
    places = first_line + np.cumsum(heights) - heights
    if blank.any():
        cells, places = cells[~blank].reset_index(drop=True), places[~blank]
    return replace(head, cells=cells, places=places)


def _rows(text: Text, delimiter: str, origin: str) -> Iterator[Row]:
    ended = False

    def lines() -> Iterator[str]:
        nonlocal ended
        yield from text.open()
        ended = True

    # Not `strict`, which would refuse a space after a closing quote.
    reader = csv.reader(lines(), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if ended:
                raise csv.Error  # The file ends within quotes.
            if not _is_remark(cells):
                yield line, cells
            line = reader.line_num + 1
    except csv.Error:
        cause = tr(
            "a quote is never closed, or a cell is far too long. Close the quote, and double any "
            "quote within a value."
        )
        raise InputError(cause, kind="malformed", place=place(origin, line=line)) from None


def _is_remark(cells: list[str]) -> bool:
    """Tell whether a line is a comment, or the fence round a table copied from Markdown."""
    return len(cells) == 1 and cells[0].startswith(("# ", "```"))


def _find_delimiter(text: Text, origin: str) -> str:
    return max(_DELIMITERS, key=lambda delimiter: _evenness(text, delimiter, origin))


def _evenness(text: Text, delimiter: str, origin: str) -> tuple[bool, bool, int, int]:
    """Score how well a delimiter cuts the first lines into a header and rows of its width."""
    rows, lines = [], 0
    try:
        for _, cells in islice(_rows(text, delimiter, origin), HEAD_ROWS):
            lines += any(cells)
            if len(cells) > 1:
                rows.append(cells)
    except InputError:
        lines += (
            1  # A wrong delimiter can put a quote out of place; the right one reports it later.
        )
    if not rows:
        return False, False, 0, 0
    width, count = Counter(map(len, rows)).most_common(1)[0]
    even = [cells for cells in rows if len(cells) == width]
    # Decimal commas also cut lines evenly, but they leave the header whole.
    has_header = any(not any(map(is_number, cells)) for cells in rows[:10])
    has_header = has_header or lizard_header(rows[0]) is not None
    # A wrong delimiter can cut more lines than there are rows, where quoted cells hold several.
    cuts_every_line = count == lines > 2
    return has_header, cuts_every_line, count, sum(is_number(cell) for row in even for cell in row)
