"""Excel workbooks (xlsx)."""

import re
import zipfile
import zlib
from dataclasses import replace
from io import BytesIO

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetVisibleEnum

from faultcast.errors import InputError, listed, quoted, suggestion
from faultcast.tables.grid import table_from_grid
from faultcast.tables.limits import check_shape, check_unpacked_size
from faultcast.tables.numbers import is_number
from faultcast.tables.options import ReadOptions
from faultcast.tables.table import Table

_CELL_REFERENCE = re.compile(rb"""\br=["']([A-Za-z]{1,7})([0-9]{1,10})["']""")
_BLOCK = 1 << 22


def read_workbook(data: bytes, origin: str, options: ReadOptions) -> Table:
    try:
        _check_size(data, origin)
        book = CalamineWorkbook.from_filelike(BytesIO(data))
        sheet = _choose_sheet(book, origin, options.sheet)
        rows = sheet.to_python()
    except (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
        raise InputError(
            f"{origin}: not a whole, unlocked xlsx workbook ({error}). Save it again."
        ) from None
    first_row = sheet.start[0] + 1 if sheet.start else 1
    table = table_from_grid(enumerate(rows, first_row), origin, options.header_row, all_text=False)
    if options.sheet is None and len(book.sheet_names) > 1:
        note = f"{origin}: read the sheet {quoted(sheet.name)}. Choose another with --sheet."
        return replace(table, notes=(note, *table.notes))
    return table


def _check_size(data: bytes, origin: str) -> None:
    """The parser fills a sheet's whole rectangle, so one far cell could exhaust memory."""
    with zipfile.ZipFile(BytesIO(data)) as archive:
        check_unpacked_size(origin, sum(entry.file_size for entry in archive.infolist()))
        for entry in archive.infolist():
            rows = columns = 0
            with archive.open(entry) as part:
                tail = b""
                while block := part.read(_BLOCK):
                    references = _CELL_REFERENCE.findall(tail + block)
                    letters = {reference[0] for reference in references}
                    rows = max([rows, *(int(reference[1]) for reference in references)])
                    columns = max([columns, *map(_column_number, letters)])
                    tail = block[-32:]
            check_shape(origin, rows, columns)


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(letters.upper()[::-1]))


def _choose_sheet(book: CalamineWorkbook, origin: str, wanted: str | None) -> CalamineSheet:
    names = book.sheet_names
    if wanted is not None:
        for name in names:
            if name.casefold() == wanted.casefold():
                return book.get_sheet_by_name(name)
        if wanted.isdecimal() and 1 <= int(wanted) <= len(names):
            return book.get_sheet_by_index(int(wanted) - 1)
        raise InputError(f"{origin}: no sheet {quoted(wanted)}. {suggestion(wanted, names)}")
    visible = [s.name for s in book.sheets_metadata if s.visible == SheetVisibleEnum.Visible]
    sheets = [book.get_sheet_by_name(name) for name in visible or names]
    if not sheets:
        raise InputError(f"{origin}: the workbook has no sheets.")
    tables = [sheet for sheet in sheets if _holds_a_table(sheet)]
    if len(tables) > 1:
        raise InputError(
            f"{origin}: several sheets hold tables ({listed(sheet.name for sheet in tables)}). "
            "Choose one with --sheet."
        )
    return tables[0] if tables else max(sheets, key=lambda sheet: sheet.height * sheet.width)


def _holds_a_table(sheet: CalamineSheet) -> bool:
    """Cover pages and notes have no two rows with several numbers each."""
    return sum(sum(map(is_number, row)) > 1 for row in sheet.to_python(nrows=100)) > 1
