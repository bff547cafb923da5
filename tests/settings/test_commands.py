"""The settings serve each command as its flags would, and the flags win."""

import json
import os
from io import StringIO
from pathlib import Path

import pandas as pd
import pytest
from typer.testing import CliRunner

import faultcast
from faultcast import InputError
from faultcast.api.settings import with_settings
from faultcast.cli.main import app as program
from faultcast.code.metrics.scan import scan
from faultcast.workbench import defects
from faultcast.workbench.folder import Folder
from faultcast.workbench.request import TaskRequest
from repositories import buggy_repo
from reviewing import edit

pytestmark = pytest.mark.xdist_group("settings")

UNSET = dict.fromkeys(("include", "exclude", "model", "fix_pattern", "bugs", "coverage", "level"))


def command(*arguments):
    return CliRunner().invoke(program, [*map(str, arguments)], catch_exceptions=False)


def filled(path, **flags):
    return with_settings(path, UNSET | flags)


def test_mine_and_evaluate_give_what_the_same_flags_would():
    repo = buggy_repo(weeks=90, files=6)
    text = "exclude = ['m1.py']\nfix-pattern = 'wrong'\nlevel = 'file'\nfail-below = 1\n"
    repo.append("pyproject.toml", f"[tool.faultcast]\n{text}")
    flags = {"exclude": "m1.py", "fix_pattern": "wrong", "level": "file", "settings": False}
    mined = faultcast.mine(repo.path, window=60)
    expected = faultcast.mine(repo.path, window=60, **flags)
    assert mined.attrs["notes"][0] == "Settings from pyproject.toml: exclude, level, fix-pattern."
    pd.testing.assert_frame_equal(mined.iloc[:, :-1], expected.iloc[:, :-1])
    done = command("evaluate", repo.path, "--json")
    assert done.exit_code == 1 and "fix-pattern, fail-below." in done.stderr
    figures = faultcast.backtest(repo.path, **flags).to_dict()
    assert json.loads(done.stdout)["rankings"] == figures["rankings"]


def test_review_says_which_settings_applied_and_flags_win(app):
    text = "fail-percentile = 0\nreviewers = false\nexclude = 'web/'\nfail-above = 0.1\n"
    app.commit(300, "Agree", {"faultcast.toml": text})
    edit(app, "shop/cart.py", "round(amount, 2)", "round(amount, 3)")
    done = command("review", app.path, "--json")
    assert done.exit_code == 1 and json.loads(done.stdout)["reviewers"] == []
    assert "Settings from HEAD:faultcast.toml: exclude, reviewers, fail-percentile." in done.stderr
    done = command("review", app.path, "--json", "--fail-percentile=100", "--reviewers")
    assert done.exit_code == 0 and json.loads(done.stdout)["reviewers"]
    assert "exclude. Flags override reviewers, fail-percentile" in done.stderr
    assert command("review", app.path, "--no-settings").stderr == ""


def test_patterns_start_at_the_top_and_a_flag_replaces_or_overrules_them(app):
    app.append("faultcast.toml", "exclude = ['/shop/m*.py']\ninclude = 'tests/'\n")

    def scanned(folder, **flags):
        scope = filled(app.path / folder, **flags).arguments["scope"]
        return {path for path in scan(app.path / folder, scope).files if path.endswith(".py")}

    assert scanned("") == {"shop/cart.py", "tests/test_cart.py", "tests/test_other.py"}
    assert scanned("shop") == {"cart.py"}
    assert scanned("shop", include=["/m1.py"]) == {"cart.py", "m1.py"}
    assert scanned("shop", exclude=["m[012].py"]) == {"cart.py", "m3.py"}


def test_score_measure_and_the_workbench_read_the_same_settings(app):
    app.append("faultcast.toml", "exclude = ['web/', 'shop/m*.py']\n")
    asked = TaskRequest({"folder": "app"}, Folder(app.path.parent), lambda *_: None)
    for text in (
        command("score", app.path, "--format=csv").stdout,
        command("measure", app.path, "--format=csv").stdout,
        defects.defects_file(asked)["text"],
    ):
        paths = set(pd.read_csv(StringIO(text))["path"])
        assert paths == {"cmd/join.go", "shop/cart.py", "src/Join.java"}


def test_filling_twice_changes_nothing(app):
    app.append("faultcast.toml", "exclude = 'a'\nfix-pattern = 'b'\n")
    once = filled(app.path).arguments
    assert with_settings(app.path, once).arguments == once and once["fix_pattern"] == "b"


def test_what_a_model_of_tables_cannot_use_is_left_out(app):
    app.append("faultcast.toml", "fix-pattern = 'b'\nmodel = 'starter'\n")
    assert filled(app.path).arguments["fix_pattern"] is None
    assert filled(app.path, model="repository").arguments["fix_pattern"] == "b"
    for_history = with_settings(app.path, UNSET, needs_history=True).arguments
    assert (for_history["model"], for_history["fix_pattern"]) == (None, "b")


def test_an_absent_coverage_report_is_named_and_is_no_error(app):
    app.append("faultcast.toml", "coverage = ['a.info', 'b.info']\n")
    app.append("b.info", "SF:shop/cart.py\nDA:2,0\nend_of_record\n")
    configured = filled(app.path / "shop" / "cart.py")
    assert configured.arguments["coverage"] == [app.path / "b.info"]
    assert configured.notes[1].startswith("a.info: this coverage report is absent")
    assert filled(app.path, commits="HEAD").arguments["coverage"] is None


@pytest.mark.parametrize("key", ["model", "bugs", "coverage"])
def test_no_link_leads_outside_and_no_pipe_is_waited_for(app, key):
    Path("outside").mkdir()
    Path("outside/x.csv").write_text("key\nAPP-1\n")
    (app.path / "linked").symlink_to(Path("outside").resolve())
    app.append("faultcast.toml", f"{key} = 'linked/x.csv'")
    with pytest.raises(InputError, match="links are not followed"):
        filled(app.path)
    (app.path / "linked").unlink()
    (app.path / "linked").mkdir()
    os.mkfifo(app.path / "linked/x.csv")
    if key == "coverage":
        assert filled(app.path).arguments["coverage"] is None
    else:
        with pytest.raises(InputError, match="there is no file"):
            filled(app.path)


def test_the_settings_themselves_are_no_link_and_not_huge(app):
    Path("outside.toml").write_text("exclude = 'a'")
    (app.path / "faultcast.toml").symlink_to(Path("outside.toml").resolve())
    app.commit(300, "Link")
    for base in (None, "HEAD"):
        with pytest.raises(InputError, match="links are not followed"):
            with_settings(app.path, UNSET, base=base)
    (app.path / "faultcast.toml").unlink()
    app.commit(301, "Fill", {"faultcast.toml": "#" * 2**21})
    for base in (None, "HEAD"):
        with pytest.raises(InputError, match="limit of 1 MB"):
            with_settings(app.path, UNSET, base=base)


def test_where_the_settings_are_looked_for(app):
    first = app.commit(300, "Agree", {"faultcast.toml": "level = 'file'"})
    app.git("clone", "-q", "--bare", ".", "../bare")
    assert filled("bare").arguments["level"] == "file"
    assert filled(app.path, at=f"{first}~1").arguments["level"] is None
    assert filled(app.path / "shop", ceiling=app.path / "shop").arguments["level"] is None
    Path("faultcast.toml").write_text("level = 'function'")
    assert filled(".").arguments["level"] == "function"
    app.append("shop/faultcast.toml", "level = 'function'")
    app.append("pyproject.toml", "[tool.faultcast]\nlevel = 'function'")
    configured = filled(app.path / "shop")
    assert configured.arguments["level"] == "file"
    assert [note.place for note in configured.notes[1:]] == [
        "shop/faultcast.toml",
        "pyproject.toml",
    ]


def test_an_accepted_functions_past_is_not_brought_up_again(app):
    text = "[[accepted]]\npath = 'shop/cart.py'\nfunction = 'total'\nreason = 'Goes in May'\n"
    app.commit(300, "Agree", {"faultcast.toml": text})
    accepted = filled(app.path / "shop").accepted
    assert [accepted.reason("cart.py", name) for name in ("total#2", "ship", None)] == [
        *("Goes in May", None, None)
    ]
    edit(app, "shop/cart.py", "round(amount, 2)", "round(amount, 3)")
    [before] = faultcast.review(app.path, settings=False).to_dict()["functions"]
    [after] = faultcast.review(app.path).to_dict()["functions"]
    assert before["reason"] and (after["reason"], after["accepted"]) == ("", "Goes in May")
