import csv
import io
import zipfile
from pathlib import Path

import pandas as pd
import pytest

from faultcast import InputError, read_table
from faultcast.tables.writing import print_csv, replacing, undefused, write_xlsx

NAMES = ["=1+1", "+x", "-x", "@SUM(A1)", "\t=x", "{=1}", "plain"]
FRAME = pd.DataFrame({"module": NAMES, "delta": -1.5})


def test_names_stay_text_in_csv_and_numbers_stay_numbers():
    stream = io.StringIO()
    print_csv(FRAME, stream)
    rows = list(csv.reader(io.StringIO(stream.getvalue())))[1:]
    assert not any(name.lstrip().startswith(tuple("=+-@")) for name, _ in rows)
    assert {delta for _, delta in rows} == {"-1.5"}
    assert undefused(pd.Series([name for name, _ in rows])).tolist() == NAMES


def test_names_stay_text_in_xlsx():
    write_xlsx(Path("scores.xlsx"), FRAME)
    assert b"<f" not in zipfile.ZipFile("scores.xlsx").read("xl/worksheets/sheet1.xml")
    assert read_table("scores.xlsx").text("module").tolist() == [name.strip() for name in NAMES]


def test_an_interrupted_write_leaves_the_old_file_and_no_scrap():
    Path("kept").write_text("old")
    with pytest.raises(KeyboardInterrupt), replacing(Path("kept")) as scratch:
        scratch.write_text("half")
        raise KeyboardInterrupt
    assert {path.name: path.read_text() for path in Path().iterdir()} == {"kept": "old"}


def test_an_unwritable_place_is_named():
    Path("file").touch()
    with pytest.raises(InputError, match="cannot be written"), replacing(Path("file/below")):
        pass
