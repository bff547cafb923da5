"""What is written comes back, and what is damaged fails only with an `InputError`."""

import csv
import io
import json
from contextlib import suppress

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.io import arff

from faultcast import InputError, ReadOptions
from faultcast.tables.numbers import Spellings
from faultcast.tables.reader import _parse

NUMBERS = st.floats(-1e12, 1e12, allow_nan=False, allow_subnormal=False)
NAMES = st.text("abzЖїé ,;|'\"%{}\\/", max_size=10).map(lambda text: f"m{text}x")
ROWS = st.lists(st.tuples(NAMES, NUMBERS, st.integers(-999, 10**6)), min_size=1, max_size=8)
HEADER = ["name", "ratio", "loc"]


def parsed(content, **options):
    return _parse(content, "table", ReadOptions(**options))


def assert_holds(table, rows):
    assert table.columns == HEADER
    assert table.text("name").tolist() == [row[0] for row in rows]
    assert table.numbers("ratio").tolist() == [row[1] for row in rows]
    assert table.numbers("loc").tolist() == [row[2] for row in rows]


@given(ROWS, st.sampled_from(",;\t|"), st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]))
def test_delimited_text_comes_back(rows, delimiter, encoding):
    rows = [*rows, ("proof", 0.5, 1)]
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows([HEADER, *rows])
    assert_holds(parsed(text.getvalue().encode(encoding)), rows)


@given(ROWS, st.booleans())
def test_arff_comes_back(rows, sparse):
    lines = [
        "@relation r",
        "@attribute name string",
        "@attribute ratio real",
        "@attribute loc numeric",
        "@data",
    ]
    for name, ratio, loc in rows:
        cells = ["'" + name.replace("\\", "\\\\").replace("'", "\\'") + "'", ratio, loc]
        entries = ", ".join(f"{index} {cell}" for index, cell in enumerate(cells) if cell)
        lines.append(f"{{{entries}}}" if sparse else ",".join(map(str, cells)))
    assert_holds(parsed("\n".join(lines).encode()), rows)


@given(st.lists(st.tuples(NUMBERS | st.just("?"), NUMBERS), min_size=1, max_size=8))
def test_numeric_arff_agrees_with_scipy(rows):
    text = "@relation r\n@attribute a real\n@attribute b real\n@data\n"
    text += "".join(f"{a},{b}\n" for a, b in rows)
    expected = pd.DataFrame(arff.loadarff(io.StringIO(text))[0])
    pd.testing.assert_frame_equal(parsed(text.encode()).to_frame(), expected)


@given(ROWS, st.booleans())
def test_json_comes_back(rows, as_lines):
    records = [dict(zip(HEADER, row, strict=True)) for row in rows]
    text = "\n".join(map(json.dumps, records)) if as_lines else json.dumps({"modules": records})
    assert_holds(parsed(text.encode()), rows)


@given(
    st.lists(st.integers(-(10**11), 10**11), min_size=1, max_size=6),
    st.sampled_from([",.", ".,", " ,", "'."]),
)
def test_numbers_in_any_locale_come_back(cents, marks):
    typed = [f"{value / 100:,.2f}".translate(str.maketrans(",.", marks)) for value in cents]
    table = parsed(("name\tvalue\n" + "".join(f"m\t{cell}\n" for cell in typed)).encode())
    np.testing.assert_allclose(table.numbers("value"), np.array(cents) / 100)


@pytest.mark.parametrize(
    "whole",
    [
        b'name;loc;ratio\n"a b";1;0,5\nb;2;1,5\n',
        b"@relation r\n@attribute 'a b' {x,y}\n@attribute c real\n@data\nx,1\n{1 2}\n",
        b'{"rows": [{"a": 1, "m": {"b": 2}}, {"a": null}]}',
    ],
)
@given(data=st.data())
def test_damage_never_crashes_a_parser(whole, data):
    start = data.draw(st.integers(0, len(whole)))
    cut = data.draw(st.integers(0, 6))
    junk = data.draw(st.binary(max_size=4) | st.text("\"'{}[],;\n\\%?", max_size=4).map(str.encode))
    with suppress(InputError):
        table = parsed(whole[:start] + junk + whole[start + cut :])
        assert len(table.to_frame()) in (len(table.places), 0)


@given(st.lists(st.text("0123456789.,' +-eE%()x\n٣", max_size=9), min_size=1, max_size=20))
def test_a_cell_is_the_same_number_among_few_cells_as_among_many(cells):
    few, many = (
        Spellings.of(pd.Series([*cells, *(f"word {n}" for n in range(words))], dtype="str"))
        for words in (0, 300)
    )
    for mark in ".,":
        np.testing.assert_array_equal(few.values(mark), many.values(mark)[: len(cells)])
