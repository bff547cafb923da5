"""The commands in the docs and in --help are real, and the docs' links lead somewhere."""

import inspect
import math
import os
import re
import shlex
import shutil
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pandas as pd
import pytest
from typer.main import get_command

from faultcast.cli.main import app
from repositories import busy_repo
from support import ROOT

PAGES = [ROOT / "README.md", ROOT / "data/README.md", *sorted(ROOT.glob("docs/*.md"))]
TESTS = """\
import importlib, pytest

@pytest.mark.parametrize("first", range(12))
def test_files_call_each_other(first):
    for n in (first, first + 4, 0):
        assert getattr(importlib.import_module(f"pkg.part{n % 3}.m{n}"), f"f{n}")(0) == 0
"""


def commands(text):
    """Each line that starts with the program's name, less comments and what follows a pipe."""
    lines = re.findall(r"^ *(faultcast [a-z-].*)$", text.replace("\\\n", ""), re.MULTILINE)
    return [shlex.split(re.split(r" [|>]", own)[0], comments=True) for own in lines]


def blocks(page, language="sh"):
    return "".join(re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.DOTALL))


def run(words):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(words, capture_output=True, text=True, env=os.environ | {"PATH": path})
    assert done.returncode == 0, done.stderr
    return done.stdout


def leaves(command):
    own = getattr(command, "commands", None)
    return [leaf for child in own.values() for leaf in leaves(child)] if own else [command]


def parse(words):
    command, (_, *rest) = get_command(app), words
    while hasattr(command, "commands") and rest:
        command = command.commands[rest.pop(0)]
    return command.make_context(command.name, rest)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_every_command_on_a_page_parses_and_every_link_has_a_target(page):
    for words in commands(blocks(page, "(?:sh|console)")):
        assert not parse(words).args
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        path = page.parent / target if target else page
        assert path.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


@pytest.mark.parametrize("group", [[], ["estimate"]])
def test_no_summary_in_a_list_of_commands_is_cut_short(cli, group):
    assert "..." not in cli(*group, "--help").stdout.partition("Commands:")[2]


@pytest.mark.parametrize("command", leaves(get_command(app)), ids=lambda own: own.name)
def test_every_help_has_an_example_that_parses(command):
    examples = commands(inspect.cleandoc(command.help).partition("Example:")[2])
    assert command.name in [parse(words).command.name for words in examples]


def needs_only_configs(words):
    outputs = {words[n + 1] for n, own in enumerate(words) if own == "--out"}
    read = {own for own in words if re.search(r"\.(csv|ya?ml|json)$", own)} - outputs
    is_quick = words[1] not in ("train", "study")
    return is_quick and read and all(own.startswith("configs/") for own in read)


@pytest.mark.parametrize(
    "words",
    [words for page in PAGES for words in commands(blocks(page)) if needs_only_configs(words)],
    ids=" ".join,
)
def test_the_analyses_of_the_files_in_configs_run(words):
    shutil.copytree(ROOT / "configs", "configs")
    assert run(words) or Path(words[words.index("--out") + 1]).read_text()


def test_the_python_page_names_all_that_is_public():
    named = set(re.findall(r"`(\w+)`", (ROOT / "docs/python.md").read_text("utf-8")))
    source = ROOT / "src"
    public = {
        name
        for path in source.rglob("__init__.py")
        if "__all__" in path.read_text("utf-8")
        for name in import_module(".".join(path.parent.relative_to(source).parts)).__all__
    }
    assert {"train", "load_system"} <= public <= named


@pytest.mark.parametrize(
    ("page", "printed"),
    [
        ("python", math.exp(-0.04)),
        ("estimators", 25 * 30 / 15),
        ("growth", None),
        ("blocks", None),
        ("architecture", None),
    ],
)
def test_a_page_s_python_runs(page, printed, capsys):
    shutil.copytree(ROOT / "configs", "configs")
    exec(blocks(ROOT / f"docs/{page}.md", "python"), {})
    last = float(capsys.readouterr().out.split()[-1])
    assert last == pytest.approx(printed) if printed else last > 0


def test_the_tutorial_runs_as_written(monkeypatch):
    repo = busy_repo("repo", first_day=800)
    repo.commit(2620, "Add tests", {"test_all.py": TESTS})
    monkeypatch.chdir(repo.path)
    said = {words[1]: run(words) for words in commands(blocks(ROOT / "docs/tutorial.md"))}

    assert list(said) == ["mine", "train", "score", "trace", "architecture", "growth"]
    assert "ROC-AUC" in said["train"].splitlines()[0]
    # Of the files that draw the fixes, this one runs in every test.
    assert said["architecture"].startswith("pkg/part0/m0.py costs the system most")
    assert said["growth"].startswith("Keep testing")  # Its fixes come at a steady rate.
    faults = pd.read_csv("scores.csv")["expected_faults"].sum()
    predicted = re.search(r"scores predict ([\d.]+) faults in the 180 days", said["growth"])
    assert float(predicted[1]) == pytest.approx(faults, rel=0.01)
    assert all(Path(f"{own}.html").exists() for own in ("risk", "architecture", "growth"))
