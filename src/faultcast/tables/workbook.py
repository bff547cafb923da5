"""Read Excel workbooks (xlsx)."""

import zipfile
import zlib
from dataclasses import replace
from io import BytesIO

from python_calamine import (
    CalamineError,
    CalamineSheet,
    CalamineWorkbook,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from faultcast.errors import InputError, listed, quoted, unknown_name
from faultcast.messages import N_, notice, tr
from faultcast.tables.grid import table_from_grid
from faultcast.tables.numbers import is_number
from faultcast.tables.options import ReadOptions
from faultcast.tables.sheet_extents import without_stray_cells
from faultcast.tables.table import Table

_DAMAGE = (
    *(CalamineError, zipfile.BadZipFile, zlib.error),
    *(EOFError, OSError, RuntimeError, OverflowError, LookupError, ValueError),
)


def read_workbook(data: bytes, origin: str, options: ReadOptions) -> Table:
    try:
        data, notes = without_stray_cells(data, origin)
        book = CalamineWorkbook.from_filelike(BytesIO(data))
        sheet = _choose_sheet(book, origin, options.sheet)
        rows = sheet.to_python()
    except InputError:
        raise
    except BaseException as error:
        # The parser's panics are no `Exception`, and their class cannot be imported.
        if not isinstance(error, _DAMAGE) and type(error).__name__ != "PanicException":
            raise
        cause = tr(
            "not a whole, unlocked xlsx workbook ({cause}). Save it again.",
            cause=quoted(error, 120),
        )
        raise InputError(cause, kind="malformed", place=origin) from None
    first_row = sheet.start[0] + 1 if sheet.start else 1
    table = table_from_grid(enumerate(rows, first_row), origin, options.header_row, all_text=False)
    if options.sheet is None and len(book.sheet_names) > 1:
        note = tr("read the sheet {name}. Choose another with --sheet.", name=quoted(sheet.name))
        notes.insert(0, notice(note, kind="layout", place=origin))
    return replace(table, notes=(*notes, *table.notes))


def _choose_sheet(book: CalamineWorkbook, origin: str, wanted: str | None) -> CalamineSheet:
    names = book.sheet_names
    if wanted is not None:
        for name in names:
            if name.casefold() == wanted.casefold():
                return book.get_sheet_by_name(name)
        if wanted.isdecimal() and 1 <= int(wanted) <= len(names):
            return book.get_sheet_by_index(int(wanted) - 1)
        raise unknown_name(N_("no sheet {name}. {hint}"), wanted, names, origin)
    with_cells = [s for s in book.sheets_metadata if s.typ != SheetTypeEnum.ChartSheet]
    visible = [s for s in with_cells if s.visible == SheetVisibleEnum.Visible]
    sheets = [book.get_sheet_by_name(sheet.name) for sheet in visible or with_cells]
    if not sheets:
        raise InputError(tr("the workbook has no sheets."), kind="malformed", place=origin)
    tables = [sheet for sheet in sheets if _holds_a_table(sheet)]
    if len(tables) > 1:
        cause = tr(
            "several sheets hold tables ({names}). Choose one with --sheet.",
            names=listed(sheet.name for sheet in tables),
        )
        raise InputError(cause, kind="ambiguous", place=origin)
    return tables[0] if tables else max(sheets, key=lambda sheet: sheet.height * sheet.width)


def _holds_a_table(sheet: CalamineSheet) -> bool:
    """Tell a table from a cover page or notes, by two rows with several numbers each."""
    return sum(sum(map(is_number, row)) > 1 for row in sheet.to_python(nrows=100)) > 1
