"""A cell far from a workbook's table costs no memory, and makes no row."""

import io
import re
import struct
import zipfile
from pathlib import Path

import pytest
import xlsxwriter

from faultcast import InputError, read_table

TABLE = {
    (row, column): f"m{column}" if row == 0 else row for row in range(9) for column in range(4)
}


def read(cells, edit=lambda xml: xml):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        sheet = book.add_worksheet()
        for (row, column), value in (TABLE | cells).items():
            sheet.write(row, column, value, book.add_format() if value is None else None)
    with zipfile.ZipFile(content) as source, zipfile.ZipFile("book.xlsx", "w") as copy:
        for name in source.namelist():
            copy.writestr(name, edit(source.read(name)) if "sheet1" in name else source.read(name))
    return read_table(Path("book.xlsx"))


@pytest.mark.parametrize(
    ("cells", "named"),
    [
        ({(1_048_575, 89): "x"}, "CL1048576"),
        ({(1_048_575, 16_383): 1, (900_000, 0): 2}, "A900001, XFD1048576"),
        ({(1_048_575, 0): " "}, "A1048576"),
        ({(300, 20): "x"}, "301"),
    ],
)
def test_stray_cells_are_left_out_and_named(cells, named):
    table = read(cells)
    assert table.to_frame().shape == (8, 4)
    assert named in table.notes[0]


def test_an_empty_cell_with_a_style_is_nothing():
    table = read({(1_048_575, 16_383): None})
    assert (len(table), table.notes) == (8, ())


def test_cells_with_no_references_are_placed_by_their_row():
    table = read({(1_048_575, 0): "x"}, lambda xml: re.sub(rb'<c r="\w+"', b"<c", xml))
    assert len(table) == 8 and "A1048576" in table.notes[0]


def test_many_scattered_cells_are_refused():
    with pytest.raises(InputError, match=r"reaches to CV990001, but is nearly empty"):
        read({(n * 10_000, n): n for n in range(1, 100)})


def test_an_open_document_is_read_unless_a_cell_lies_far_out():
    def row(*values, rows=1, indent=0):
        gap = f'<table:table-cell table:number-columns-repeated="{indent}"/>' * bool(indent)
        cells = "".join(
            f'<table:table-cell office:value-type="string"><text:p>{v}</text:p></table:table-cell>'
            for v in values
        )
        return (
            f'<table:table-row table:number-rows-repeated="{rows}">{gap}{cells}</table:table-row>'
        )

    def opened(rows):
        with zipfile.ZipFile("book.ods", "w") as book:
            book.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
            book.writestr("META-INF/manifest.xml", "<a/>")
            book.writestr("content.xml", f'<a><table:table table:name="s">{rows}</table:table></a>')
        return read_table("book.ods")

    table = row("a", "b") + row(1, 2) + row(rows=1_000_000, indent=1024)
    assert opened(table).numbers("b").tolist() == [2]
    with pytest.raises(InputError, match="reaches to CM1000003"):
        opened(table + row("x", indent=90))


def test_a_binary_workbook_with_a_cell_far_out_is_refused():
    def cell(row, column):
        return struct.pack("<BBI", 0, 4, row) + struct.pack("<BBIId", 5, 16, column, 0, 1.5)

    # A record whose type and length each take two bytes, and whose content looks like a cell.
    other = b"\x94\x01\x80\x01" + cell(2_000_000, 9000).ljust(128, b"\0")
    with zipfile.ZipFile("book.xlsb", "w") as book:
        book.writestr("xl/worksheets/sheet1.bin", other + cell(0, 0) + cell(1_048_575, 89))
    with pytest.raises(InputError, match="reaches to CL1048576"):
        read_table("book.xlsb")
