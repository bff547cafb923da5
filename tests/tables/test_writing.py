import csv
import gc
import io
import os
import resource
import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path

import pandas as pd
import pytest

from faultcast import InputError, read_table
from faultcast.tables.scratch import scratch_folder
from faultcast.tables.writing import print_csv, replacing, undefused, write_text, write_xlsx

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


def test_the_next_write_clears_what_a_killed_process_left_but_not_a_running_ones():
    script = (
        "import os, pathlib; from faultcast.tables.scratch import scratch_path as path\n"
        "path(pathlib.Path(), '.out.csv.', '.part').touch()\n"
        "path(pathlib.Path(), '.unfinished-').mkdir(); os.kill(os.getpid(), 9)"
    )
    subprocess.run([sys.executable, "-c", script])
    for name, days in ((".out.csv.0123abcd.part", 2), (".out.csv.4567abcd.part", 0)):
        Path(name).touch()
        os.utime(name, (time.time() - days * 86400,) * 2)
    assert len(list(Path().iterdir())) == 4
    with scratch_folder(Path()), replacing(Path("out.csv")) as running:
        running.write_text("first")
        write_text(Path("out.csv"), "second")
    assert {path.name for path in Path().iterdir()} == {"out.csv", ".out.csv.4567abcd.part"}


@pytest.mark.parametrize("limit", [100, 5_000, 200_000])
def test_a_sheet_on_a_full_disk_gives_one_error_and_leaves_nothing(limit, monkeypatch, tmp_path):
    (tmp_path / "temporary").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "temporary"))
    frame = pd.DataFrame({"module": [f"m{n}" for n in range(limit // 50)]})
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (limit, before[1]))
    try:
        with pytest.raises(InputError, match="cannot be written"):
            write_xlsx(tmp_path / "out.xlsx", frame)
        gc.collect()
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)
    assert [path.name for path in tmp_path.rglob("*")] == ["temporary"]
