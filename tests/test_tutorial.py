"""The tutorial runs as it is written."""

import re
from pathlib import Path

import pandas as pd
import pytest

from manual import blocks, commands, run
from repositories import buggy_repo
from support import ROOT

TESTS = """\
import importlib, pytest

@pytest.mark.parametrize("first", range(8))
def test_files_call_each_other(first):
    for n in (first, first + 4, 0):
        assert getattr(importlib.import_module(f"pkg.m{n}"), f"f{n}_0")(0) == 0
"""


def test_the_tutorial_runs_as_written(monkeypatch):
    repo = buggy_repo("repo", weeks=380)
    repo.commit(repo.day, "Add tests", {"test_all.py": TESTS, "pkg/m0.py": "LIMIT = 1\n"})
    monkeypatch.chdir(repo.path)
    written = commands(blocks(ROOT / "docs/tutorial.md"))
    said = {words[1]: " ".join(run(words).split()) for words in written}

    assert list(said) == ["score", "evaluate", "review", "trace", "architecture", "mine", "growth"]
    assert "better than size here" in said["evaluate"]
    assert " lane This change is riskier than" in said["review"]
    # Of the files that draw the fixes, this one runs in every test.
    assert said["architecture"].startswith("pkg/m0.py costs the system most")
    assert said["growth"].startswith("Keep testing")  # Its fixes come at a steady rate.
    fixes = pd.read_csv("scores.csv")["expected_fixes"].sum()
    predicted = re.search(r"they predict ([\d.]+) faults in the 52 weeks", said["growth"])
    assert float(predicted[1]) == pytest.approx(fixes, rel=0.01)
    assert all(Path(f"{name}.html").exists() for name in ("risk", "architecture", "growth"))
