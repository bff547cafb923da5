"""A large table is read by Arrow, and must come out as the row-by-row reader gives it."""

from pathlib import Path

import numpy as np
import pytest

from faultcast import InputError, read_table
from faultcast.tables import delimited

CELLS = ["a", "12", "", " b", "é", '"x,y"', '"two\nlines"', '"say ""hi"""', '5" disk', '"a" ']
ODD_LINES = ["", ",,", "# remark", "a,b", "a,b,c,d", 'a, "b,c",d', 'a,b,"open', "a\rb,c,d"]


def outcome(monkeypatch, large_bytes):
    monkeypatch.setattr(delimited, "_LARGE_BYTES", large_bytes)
    try:
        table = read_table("table.csv")
    except InputError as error:
        return str(error)
    return {name: table.text(name).tolist() for name in table.columns}, table.places.tolist()


@pytest.mark.parametrize("seed", range(32))
def test_both_readers_give_the_same_cells_places_and_errors(seed, monkeypatch):
    random = np.random.default_rng(seed)
    lines = [f"{number},{','.join(random.choice(CELLS, 2))}" for number in range(230)]
    if seed % 2:
        lines.insert(random.choice([215, 230]), ODD_LINES[seed // 2 % len(ODD_LINES)])
    title, end = random.choice(["", "Bugs of March\n\n"]), random.choice(["\n", "\r\n"])
    text = title + end.join(["id,first,second", *lines]) + random.choice(["", end])
    Path("table.csv").write_bytes(text.encode(random.choice(["utf-8", "utf-8-sig"])))
    expected = outcome(monkeypatch, 10**9)
    if seed % 2 == 0:  # A regular table must not fall back on the slow reader.
        fast = delimited._with_regular_rows
        monkeypatch.setattr(delimited, "_with_regular_rows", lambda *own: fast(*own) or 1 / 0)
    assert outcome(monkeypatch, 0) == expected


def test_a_cell_of_140000_characters_is_read():
    Path("table.csv").write_text(f'key,description\nA-1,"{"x" * 140_000}"\nA-2,y\n')
    assert read_table("table.csv").text("description").str.len().tolist() == [140_000, 1]


def test_a_bar_in_every_line_of_a_jira_export_is_no_delimiter():
    rows = [f'A-{n},0|i{n},"see\n!a.png|width=8!\n[x|y]"' for n in range(5)]
    Path("table.csv").write_text("\n".join(["key,rank,description", *rows]))
    assert read_table("table.csv").columns == ["key", "rank", "description"]
