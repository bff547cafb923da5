"""`score` and `review` give the same results without the libraries that a light install lacks."""

import json
import re
import subprocess
import sys
import tomllib
from pathlib import Path

from typer.testing import CliRunner

from coverage_reports import lcov
from faultcast.cli.main import app
from faultcast.light import LEFT_OUT, light_requirements
from reviewing import shop, small_edit
from support import AS_IF_LIGHT, ROOT

SAME = [
    "score repo",
    "score repo --format csv --explain --coverage lines.info",
    "score repo --level file --by folder --format markdown",
    "score repo --since HEAD~3 --fail-rise 0.9 --format sarif",
    "review repo --base HEAD~3 --json --coverage lines.info",
    "review repo --format markdown",
    "review repo --commits HEAD~3.. --format csv",
    "measure repo --json",
]
LACKING = {
    "score repo --report page.html": "plotly",
    "score repo --out rows.xlsx": "xlsxwriter",
    "review repo --bugs bugs.csv": "pyarrow",
    "score table.json": "pyarrow",
}
SCRIPT = f"""{AS_IF_LIGHT}
import contextlib, io, json
from faultcast.cli.console import reporting_errors
from faultcast.cli.main import app
def run(line):
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        try:
            with reporting_errors():
                app(line.split())
        except SystemExit as end:
            return end.code, out.getvalue(), err.getvalue()
print(json.dumps({{line: run(line) for line in sys.argv[1:]}}))
"""


def test_the_results_are_the_same_and_what_needs_more_names_the_remedy():
    small_edit(shop("repo"))
    Path("lines.info").write_text(lcov({"shop/cart.py": {2: 0, 4: 1}}))
    Path("bugs.csv").write_text("id,type\n12,bug\n")
    metrics = ("loc", "cyclomatic_complexity", "unique_operands", "total_operands")
    Path("table.json").write_text(json.dumps([dict.fromkeys(metrics, "12")]))
    command = [sys.executable, "-c", SCRIPT, *SAME, *LACKING]
    light = json.loads(subprocess.check_output(command))
    for line in SAME:
        assert light[line][:2] == [0, CliRunner().invoke(app, line).stdout], line
    for line, library in LACKING.items():
        code, _, said = light[line]
        assert code == 2 and f"This needs {library}" in said and "pip install faultcast" in said
    assert not [*Path().glob("*page*"), *Path().glob("*rows*")]


def test_the_requirements_are_the_projects_less_those_left_out():
    declared = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    light = light_requirements([*declared, "flask>=3.1; extra == 'workbench'"])
    dropped = [re.match(r"[\w-]+", line)[0] for line in declared if line not in light]
    assert set(light) < set(declared)
    assert sorted(name.replace("-", "_") for name in dropped) == sorted(LEFT_OUT)
    page = (ROOT / "docs/ci.md").read_text().partition("| Left out |")[2].lower()
    assert all(name in page for name in dropped)
