"""Keep a far-out cell from filling memory: the xlsx parser allocates a sheet's whole rectangle."""

import re
import zipfile
from array import array
from io import BytesIO

import numpy as np

from faultcast.errors import InputError, listed, quoted
from faultcast.messages import notice, tr
from faultcast.tables.limits import check_shape, check_unpacked_size
from faultcast.tables.xml_reader import XmlReader

_REFERENCE = re.compile(rb"""\br\s*=\s*["']([A-Za-z]{1,7})([0-9]{1,10})["']""")
_BLOCK_BYTES = 1 << 22
# A sheet's rectangle may have this many cells, and so many more for each cell that is filled.
_FREE_CELLS, _CELLS_PER_FILLED = 1_000_000, 50
# A few cells beyond a gap this long are strays.
_ROW_GAP, _COLUMN_GAP, _MAX_STRAYS = 1000, 50, 20
# The types of xlsb records that begin with a row's index, and with a filled cell's column.
_ROW_RECORD, _CELL_RECORDS = 0, range(2, 12)


def without_stray_cells(data: bytes, origin: str) -> tuple[bytes, list[str]]:
    """Return a workbook that is safe to parse, and a note for each sheet that lost stray cells."""
    trimmed, notes = {}, []
    with zipfile.ZipFile(BytesIO(data)) as archive:
        check_unpacked_size(origin, sum(entry.file_size for entry in archive.infolist()))
        for entry in archive.infolist():
            if entry.filename == "content.xml":
                _check_open_document(archive, entry, origin)
            if entry.filename.lower().endswith(".bin") and "sheets/" in entry.filename.lower():
                _check_binary_sheet(archive.read(entry), origin)
                continue
            if _is_compact(archive, entry, origin):
                continue
            strays = _strays(_filled_cells(archive, entry, origin), origin)
            if len(strays):
                content = bytearray(archive.read(entry))
                for start, end in strays[::-1, 2:]:
                    del content[start : content.index(b">", end) + 1]
                trimmed[entry] = bytes(content)
                cells = listed((_reference(row, column) for row, column, *_ in strays), 5)
                cause = tr("left out stray cells far from the table: {cells}.", cells=cells)
                notes.append(notice(cause, kind="left_out", place=origin))
        if not trimmed:
            return data, []
        result = BytesIO()
        with zipfile.ZipFile(result, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as copy:
            for entry in archive.infolist():
                copy.writestr(entry.filename, trimmed.get(entry) or archive.read(entry))
    return result.getvalue(), list(notes)


def _fits(rows: int, columns: int, filled: int) -> bool:
    return rows * columns <= _FREE_CELLS + _CELLS_PER_FILLED * filled


def _is_compact(archive: zipfile.ZipFile, entry: zipfile.ZipInfo, origin: str) -> bool:
    """Clear an ordinary part by a scan of its cell references, which is quicker than parsing."""
    rows = columns = filled = references = 0
    is_sheet, tail = False, b""
    with archive.open(entry) as part:
        while block := part.read(_BLOCK_BYTES):
            found = _REFERENCE.findall(tail + block)
            rows = max([rows, *map(int, {row for _, row in found})])
            columns = max([columns, *map(_column_number, {letters for letters, _ in found})])
            references += len(found)
            filled += block.count(b"</c>") + block.count(b":c>")
            is_sheet = is_sheet or b"sheetData" in tail + block
            tail = block[-32:]
    # Cells may leave out their references, and then only parsing can place them.
    if is_sheet and (references < filled or not _fits(rows, columns, filled)):
        return False
    if is_sheet:
        check_shape(origin, rows, min(columns, filled))
    return True


def _filled_cells(archive: zipfile.ZipFile, entry: zipfile.ZipInfo, origin: str) -> np.ndarray:
    """Return the row, the column, and the offsets of the two tags of each cell with content."""
    reader, cells = _reader(entry, origin), array("q")
    row = column = start = 0
    has_content = False

    def open_tag(tag: str, attributes: dict[str, str]) -> None:
        nonlocal row, column, start, has_content
        name = tag.rpartition(":")[2]
        if name == "row":
            row, column = int(attributes.get("r", row + 1)), 0
        elif name == "c":
            found = _REFERENCE.fullmatch(f'r="{attributes.get("r")}"'.encode())
            row, column = (int(found[2]), _column_number(found[1])) if found else (row, column + 1)
            start = reader.offset
        has_content = name not in ("row", "c")

    def close_tag(tag: str) -> None:
        if has_content and tag.rpartition(":")[2] == "c":
            cells.extend((row, column, start, reader.offset))

    with archive.open(entry) as part:
        reader.read(part, open_tag, close_tag, verbatim=True)
    return np.array(cells, dtype=np.int64).reshape(-1, 4)


def _check_open_document(archive: zipfile.ZipFile, entry: zipfile.ZipInfo, origin: str) -> None:
    """Refuse such a sheet in an ods file, which the parser reads too."""
    row = column = last_row = last_column = filled = 0

    def open_tag(tag: str, attributes: dict[str, str]) -> None:
        nonlocal row, column, last_row, last_column, filled
        if tag == "table:table":
            row = last_row = last_column = 0
        elif tag == "table:table-row":
            row, column = row + int(attributes.get("table:number-rows-repeated", 1)), 0
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            column += int(attributes.get("table:number-columns-repeated", 1))
            if any(name.startswith(("office:", "table:formula")) for name in attributes):
                last_row, last_column, filled = row, max(column, last_column), filled + 1

    def close_tag(tag: str) -> None:
        if tag == "table:table" and not _fits(last_row, last_column, filled):
            raise _nearly_empty(origin, last_row, last_column)

    with archive.open(entry) as part:
        _reader(entry, origin).read(part, open_tag, close_tag, verbatim=True)


def _check_binary_sheet(content: bytes, origin: str) -> None:
    """Refuse such a sheet in an xlsb file. A record is a type, a length and that many bytes."""
    at = row = last_row = last_column = filled = 0
    while at < len(content):
        kind, at = _varint(content, at, 2)
        length, at = _varint(content, at, 4)
        position = int.from_bytes(content[at : at + 4], "little") + 1
        if kind == _ROW_RECORD:
            row = position
        elif kind in _CELL_RECORDS:
            last_row, last_column = max(row, last_row), max(position, last_column)
            filled += 1
        at += length
    if not _fits(max(last_row, 1), last_column, filled):
        raise _nearly_empty(origin, last_row, last_column)


def _varint(content: bytes, at: int, most_bytes: int) -> tuple[int, int]:
    """Return a number that has seven bits in each byte, and the offset after it."""
    value = 0
    for shift, byte in enumerate(content[at : at + most_bytes]):
        value, at = value | (byte & 0x7F) << 7 * shift, at + 1
        if byte < 0x80:
            break
    return value, at


def _reader(entry: zipfile.ZipInfo, origin: str) -> XmlReader:
    part = quoted(entry.filename)
    return XmlReader(origin, tr("The fault is in its part {part}. Save it again.", part=part))


def _nearly_empty(origin: str, row: int, column: int) -> InputError:
    cause = tr(
        "a sheet reaches to {corner}, but is nearly empty. Delete the rows and columns "
        "outside the table, or save it as CSV.",
        corner=_reference(row, column),
    )
    return InputError(cause, kind="too_large", place=origin)


def _strays(cells: np.ndarray, origin: str) -> np.ndarray:
    """Return the cells to drop so that the rest fit. Refuse a sheet that would still not fit."""
    if not len(cells):
        return cells
    is_stray = np.zeros(len(cells), dtype=bool)
    if not _fits(*_shape(cells), len(cells)):
        is_stray = _beyond_gap(cells[:, 0], _ROW_GAP) | _beyond_gap(cells[:, 1], _COLUMN_GAP)
    kept = cells[~is_stray]
    if not len(kept) or not _fits(*_shape(kept), len(kept)):
        raise _nearly_empty(origin, *cells[:, :2].max(axis=0))
    check_shape(origin, *_shape(kept))
    return cells[is_stray]


def _shape(cells: np.ndarray) -> tuple[int, int]:
    rows, columns = np.ptp(cells[:, :2], axis=0) + 1
    return int(rows), int(columns)


def _beyond_gap(positions: np.ndarray, gap: int) -> np.ndarray:
    """Mark the few positions, if any, that follow a long gap."""
    last = np.sort(positions)[-min(_MAX_STRAYS, len(positions) // 2) - 1 :]
    gaps = np.flatnonzero(np.diff(last) > gap)
    return positions > last[gaps[0] if len(gaps) else -1]


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(letters.upper()[::-1]))


def _reference(row: int, column: int) -> str:
    from xlsxwriter.utility import xl_col_to_name

    return f"{xl_col_to_name(int(column) - 1)}{row}"
