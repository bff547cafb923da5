"""Python, the commands and the workbench give the same answers, each in its caller's words."""

import dataclasses
import json
from io import StringIO
from pathlib import Path

import pandas as pd
import pytest
from typer.testing import CliRunner

import faultcast
from faultcast.cli.main import app
from faultcast.messages import naming_arguments, tr
from faultcast.reliability import architecture, growth
from faultcast.workbench import architecture as architecture_page
from faultcast.workbench import defects
from faultcast.workbench import growth as growth_page
from faultcast.workbench.folder import Folder
from faultcast.workbench.request import TaskRequest
from repositories import buggy_repo
from support import modules

CALLS = {
    "modules": {"pkg/m0.py::hot0": {}, "pkg/m0.py::f0_0": {}},
    "transitions": [
        {"from": "pkg/m0.py::hot0", "to": "pkg/m0.py::f0_0", "rate": 1},
        {"from": "pkg/m0.py::f0_0", "to": "pkg/m0.py::hot0", "rate": 2},
    ],
}
FAILURES = "date,bugs\n" + "".join(f"2021-0{n}-01,{9 - n}\n" for n in range(1, 9))


@pytest.fixture(scope="module")
def repo(tmp_path_factory):
    return buggy_repo(tmp_path_factory.mktemp("api") / "shop", weeks=90).path


def command(*arguments):
    return CliRunner().invoke(app, [*map(str, arguments)], catch_exceptions=False).stdout


def request(repo, **fields):
    return TaskRequest(fields, Folder(repo.parent), lambda *_: None)


def as_csv(frame):
    return pd.read_csv(StringIO(frame if isinstance(frame, str) else frame.to_csv(index=False)))


@pytest.mark.parametrize(
    ("arguments", "flags", "fields"),
    [
        ({}, [], {}),
        (
            {"level": "file", "budget": 0.3, "exclude": "m1.py", "fix_pattern": "^fix"},
            ["--level", "file", "--budget", "30%", "--exclude", "m1.py", "--fix-pattern", "^fix"],
            {"level": "yes", "budget": "30", "exclude": "m1.py", "fix-pattern": "^fix"},
        ),
        ({"model": "starter"}, ["--model", "starter"], {"model": "starter"}),
    ],
)
def test_scores_agree(repo, arguments, flags, fields):
    printed = command("score", repo, "--format", "csv", *flags)
    assert defects.defects_file(request(repo, folder="shop", **fields))["text"] == printed
    pd.testing.assert_frame_equal(as_csv(faultcast.score(repo, **arguments)), as_csv(printed))


def test_a_data_frame_is_scored_as_its_file_is_by_a_model_or_its_address(trained, model):
    table = modules(30, seed=1)
    table.to_csv("next.csv", index=False)
    printed = command("score", "next.csv", "--model", trained.model, "--format=csv", "--top=5")
    for given in (model, trained.model):
        pd.testing.assert_frame_equal(as_csv(faultcast.score(table, given, top=5)), as_csv(printed))


def test_reviews_backtests_and_mined_tables_agree(repo):
    result = faultcast.review(repo, base="HEAD~3", fail_percentile=99)
    assert result.to_dict() == json.loads(
        command("review", repo, "--base", "HEAD~3", "--fail-percentile", 99, "--json")
    )
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.limit = 1
    assert faultcast.review(repo, commits="HEAD~3..").to_dict() == json.loads(
        command("review", repo, "--commits", "HEAD~3..", "--json")
    )
    assert faultcast.backtest(repo).to_dict() == json.loads(command("evaluate", repo, "--json"))
    command("mine", repo, "--out", "mined.csv", "--window", 90)
    mined = faultcast.mine(repo, window=90)
    pd.testing.assert_frame_equal(as_csv(mined), pd.read_csv("mined.csv"))


def test_the_scores_that_the_workbench_sends_give_the_commands_figures(repo, monkeypatch):
    sent = json.loads(json.dumps(defects.defects(request(repo, folder="shop"))["scores"]))
    scores = faultcast.score(repo)
    command("score", repo, "--out", "scores.csv")
    Path("calls.json").write_text(json.dumps(CALLS))
    Path("failures.csv").write_text(FAILURES)
    shown = []
    monkeypatch.setattr(growth_page, "growth_sections", shown.append)
    monkeypatch.setattr(
        architecture_page, "architecture_sections", lambda r, *_: shown.append(r) or [("", [])]
    )

    growth_page.growth(request(repo, scores=sent, file={"name": "f.csv", "text": FAILURES}))
    history = growth.read_history("failures.csv")
    in_python = growth.analyse(history, prior=growth.read_prior(scores, history))
    printed = json.loads(command("growth", "failures.csv", "--scores", "scores.csv", "--json"))
    for result in (shown.pop(), in_python):
        assert growth.summary(result)["prior"] == pytest.approx(printed["prior"])
    assert printed["prior"]["faults"] == pytest.approx(scores["expected_fixes"].sum())

    architecture_page.architecture(request(repo, scores=sent, model=CALLS, **{"fault-rate": 0.1}))
    loaded = architecture.load_architecture(CALLS)
    in_python = architecture.analyse(loaded, scores=scores, fault_rate=0.1)
    flags = ("--scores", "scores.csv", "--fault-rate", 0.1, "--json")
    printed = json.loads(command("architecture", "calls.json", *flags))
    for result in (shown.pop(), in_python):
        assert architecture.summary(result)["modules"] == printed["modules"]


@pytest.mark.parametrize(
    ("arguments", "flags", "name"),
    [
        ({"fix_pattern": "(--level"}, ["--fix-pattern", "(--level"], "fix_pattern"),
        ({"sheet": "a"}, ["--sheet", "a"], "sheet"),
        ({"budget": 7}, ["--budget", "7"], "budget"),
        ({"exclude": ["!"]}, ["--exclude", "!"], "exclude"),
    ],
)
def test_an_error_names_the_argument_in_python_and_the_flag_in_the_command(
    repo, arguments, flags, name
):
    flag = f"--{name.replace('_', '-')}"
    with pytest.raises(faultcast.InputError, match=f"{name}=") as in_python:
        faultcast.score(repo, **arguments)
    assert flag not in str(in_python.value)
    with pytest.raises(faultcast.InputError, match=flag):
        command("score", repo, *flags)


def test_a_note_names_arguments_too(repo):
    [note] = [
        n for n in faultcast.score(repo, fix_pattern="zzz").attrs["notes"] if "no commit" in n
    ]
    assert note.endswith("with fix_pattern= or bugs=.")


def test_users_text_and_other_programs_flags_keep_their_spelling():
    @naming_arguments
    def run(level):
        return tr("{text}: try --level file, `x --level` or --unshallow.", text=level)

    assert run("--level") == "--level: try level='file', `x --level` or --unshallow."
    assert tr("Try --level file.") == "Try --level file."


@pytest.mark.parametrize("arguments", [{"level": "class"}, {"top": 0}])
def test_what_the_parser_of_flags_would_refuse_is_refused(repo, arguments):
    with pytest.raises(faultcast.InputError, match=f"{next(iter(arguments))}="):
        faultcast.score(repo, **arguments)
    with pytest.raises(TypeError, match="levle"):
        faultcast.score(repo, levle="file")
