"""`score REPO` and `evaluate REPO` with the shipped model."""

import io
import json
import re
from importlib.resources import files
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import faultcast
from coverage_reports import lcov
from faultcast import InputError
from faultcast.code.files.paths import Scope
from faultcast.code.git.fix_commits import FixRule
from faultcast.code.git.repository import Repository
from faultcast.code.history.loading import history_settings
from faultcast.code.past_snapshots import Timeline
from faultcast.evaluation.backtest import share_in_riskiest_fifth
from faultcast.reliability.scores import read_scores
from faultcast.report.risk.backtest import verdict
from faultcast.report.risk.short_list import entry, short_list
from faultcast.scoring.models import repository_model
from faultcast.scoring.source_code import SourceOptions, score_source
from repositories import DAY, START, Repo, Script, buggy_repo, function

pytestmark = pytest.mark.xdist_group("repository model")

RELEASED = [
    "module",
    "path",
    "line",
    "size",
    "probability",
    "expected_faults",
    "predicted",
    "flags",
]


@pytest.fixture(scope="module")
def buggy(tmp_path_factory):
    return buggy_repo(tmp_path_factory.mktemp("buggy") / "repo")


def scored(path, **options):
    return score_source(None, Path(path), SourceOptions(**options))


def clone_at(source, revision="main", name="clone"):
    clone = Repo(name)
    clone.git("fetch", "-q", str(source.path), "main")
    clone.git("reset", "-q", "--hard", source.git("rev-parse", revision))
    clone.day = source.day
    return clone


def test_the_first_screen_names_the_small_functions_that_keep_being_fixed(cli, buggy):
    lines = cli("score", ".", cwd=buggy.path).stdout.splitlines()
    assert len(lines) <= 24 and max(map(len, lines)) <= 80
    assert {tuple(line.split()[1:]) for line in (lines[2], lines[4])} == {
        ("pkg/m0.py:29", "hot0"),
        ("pkg/m1.py:29", "hot1"),
    }
    name = lines[2].split()[-1]
    since = START + (7 * 160 - 365) * DAY
    dates = buggy.git("log", f"--since={since + 1}", f"--grep=in {name}$", "--format=%cs").split()
    latest = pd.Timestamp(dates[0])
    assert (
        lines[3]
        .strip()
        .startswith(
            f"Fixed {len(dates)} times in the last year, most recently on {latest.day} {latest:%b}."
        )
    )


def test_the_model_is_small_and_keeps_the_released_columns(buggy):
    assert len(files("faultcast.scoring.repository").joinpath("repository.fcm").read_bytes()) < 3e6
    for level, rows in (("function", 60), ("file", 13)):  # One is schema.sql.
        frame = scored(buggy.path, level=level).frame
        assert (len(frame), list(frame)[:9]) == (rows, [*RELEASED, "end_line"])
        assert (frame["expected_faults"] >= frame["probability"]).all()
        # There is a fix every second week.
        assert 26 / 1.5 < frame["expected_fixes"].sum() < 26 * 1.5


@pytest.mark.parametrize("level", ["function", "file"])
def test_no_score_at_a_commit_changes_when_later_commits_are_added(buggy, level, monkeypatch):
    early = Repo("early")
    buggy.git("branch", "-f", "then", "main~70")
    early.git("pull", "-q", str(buggy.path), "then")
    with monkeypatch.context() as patch:
        patch.setenv("FAULTCAST_CACHE", "knows nothing later")
        alone = scored(early.path, level=level).frame

    scored(buggy.path, level=level)
    checked_out = scored(clone_at(buggy, "then").path, level=level).frame
    pd.testing.assert_frame_equal(checked_out, alone)

    # The back-test's and the corpus's snapshots, taken within the whole history, agree too.
    repository = Repository.at(buggy.path)
    head, after = repository.commit(), int(buggy.git("log", "-1", "--format=%ct", "then")) + 1
    settings = history_settings(repository, head, FixRule(), Scope())
    timeline, year = Timeline(repository, head), [(after, after + 365 * DAY)]
    windows, history = timeline.label(settings, year)
    if level == "file":
        windows += timeline.label(history.settings_for_other_files, year)[0]
    predicted = [repository_model().predict(window.snapshot, level) for window in windows]
    inside = pd.concat(predicted, ignore_index=True)
    pd.testing.assert_frame_equal(inside, alone[list(inside)])


def test_budget_and_top_pick_the_same_rows_in_every_format(cli, buggy):
    asked = ("score", buggy.path, "--budget", "10%", "--top", 4, "--format")
    by_csv = pd.read_csv(io.StringIO(cli(*asked, "csv").stdout))
    by_sarif = json.loads(cli(*asked, "sarif").stdout)["runs"][0]["results"]
    screen = "\n".join(short_list(scored(buggy.path).within_budget(0.1), 4))
    assert by_csv["review"].tolist() == [1] * 4
    assert [
        result["locations"][0]["logicalLocations"][0]["fullyQualifiedName"] for result in by_sarif
    ] == by_csv["module"].tolist()
    assert [f"{p}::{n}" for p, n in re.findall(r"(\S+):\d+  (\w+)", screen)] == list(
        by_csv["module"]
    )


def test_top_never_drops_a_result_that_fails_the_gate(cli, buggy):
    limit = scored(buggy.path).frame["probability"].nlargest(6).iloc[-1]
    asked = ("score", buggy.path, "--format", "sarif", "--top", 1, "--fail-above", limit)
    (run,) = json.loads(cli(*asked, code=1).stdout)["runs"]
    assert [result["level"] for result in run["results"]] == ["error"] * 5
    assert run["tool"]["driver"]["rules"][0]["help"]["text"]


def test_uncommitted_edits_shift_lines_and_keep_history(buggy):
    clone, before = clone_at(buggy), scored(buggy.path)
    file = clone.path / "pkg/m0.py"
    file.write_bytes((function("fresh", 2) + file.read_text()).replace("\n", "\r\n").encode())
    after = scored(clone.path)
    (old,), (new,) = (
        one.frame.index[one.frame["module"].str.endswith("hot0")] for one in (before, after)
    )
    assert after.frame["line"][new] == before.frame["line"][old] + 8
    assert after.past_fixes(new) == before.past_fixes(old) != []
    assert "uncommitted" in after.reasons(np.array([0]))[0]


def test_since_scores_both_sides_at_one_date(buggy):
    clone = clone_at(buggy)
    text = (clone.path / "pkg/m5.py").read_text()
    (clone.path / "pkg/m5.py").write_text(text.replace("if x:", "if x > 0:", 1))
    clone.commit(buggy.day + 700, "Tighten a condition")
    (row,) = scored(clone.path, since="HEAD~1").frame.to_dict("records")
    assert row["module"] == "pkg/m5.py::f5_0"
    # Two quiet years lower the risk before the edit as well, so what is left is the edit's.
    assert row["change"] > 0


def test_since_agrees_with_git_on_what_changed(buggy):
    clone, library = clone_at(buggy), Repo("library")
    library.commit(0, "Start", {"lib.py": function("theirs", 1)})
    clone.git("-c", "protocol.file.allow=always", "submodule", "-q", "add", str(library.path))
    clone.append(".gitignore", "m3.py\n")
    clone.commit(buggy.day, "Add a submodule")
    Path("ignored").write_text("scratch.py\n")
    clone.git("config", "core.excludesFile", str(Path("ignored").resolve()))
    clone.append("scratch.py", function("mine", 1))
    assert scored(clone.path, since="HEAD").frame.empty
    clone.append("pkg/m3.py", function("added", 1))
    assert scored(clone.path, since="HEAD").frame["module"].tolist() == ["pkg/m3.py::added"]


def test_coverage_puts_the_untested_first(buggy):
    frame = scored(buggy.path).frame.set_index("module")
    hits = {path: dict.fromkeys(range(1, 58), 1) for path in frame["path"]}
    spot = frame.loc["pkg/m1.py::hot1"]
    hits["pkg/m1.py"] |= dict.fromkeys(range(spot["line"], spot["end_line"] + 1), 0)
    del hits["pkg/m7.py"]
    Path("lcov.info").write_text(lcov(hits))
    result = scored(buggy.path, coverage=[Path("lcov.info")])
    first = result.riskiest(1).frame.iloc[0]
    assert (first["module"], first["coverage"]) == ("pkg/m1.py::hot1", 0)
    assert short_list(result, 1)[3].strip().startswith("Untested. Fixed")
    by_name = result.frame.set_index("module")
    assert by_name["probability"].equals(frame["probability"])
    assert by_name.loc["pkg/m7.py::f7_0", "coverage"] is None
    assert by_name.loc["pkg/m7.py::f7_0", "priority"] == frame.loc["pkg/m7.py::f7_0", "priority"]


def test_without_enough_history_the_starter_is_used_and_says_why(buggy):
    Path("plain").mkdir()
    Path("plain/a.py").write_text(function("f", 1))
    buggy.git("clone", "-q", "--depth=1", buggy.path.as_uri(), str(Path("shallow").resolve()))
    for path, why in (("plain", "not a git repository"), ("shallow", "fetch --unshallow")):
        result = scored(path)
        assert result.model == "the starter model"
        assert any(why in note and "starter model was used" in note for note in result.notes)
        with pytest.raises(InputError, match=why):
            score_source(repository_model(), Path(path), SourceOptions())


def test_the_shipped_models_can_be_named(cli, buggy):
    starter = cli("score", buggy.path, "--model", "starter", "--out", "starter.csv")
    assert "trained on other projects" in starter.stderr
    cli("score", buggy.path, "--model", "repository", "--out", "scores.json")
    assert len(read_scores("scores.json")) == 60
    assert "not tables" in cli("score", "starter.csv", "--model", "repository", code=2).stderr


def test_a_long_path_is_never_broken():
    place = f"src/{'deep/' * 20}file.py:12"
    assert entry("9%", place, "name", "Why.") == [f"  9%  {place}", "      name", "      Why."]


def run_backtest(path):
    return faultcast.backtest(path).figures


def test_the_backtest_counts_as_a_reader_of_the_log_would(cli, buggy):
    figures = json.loads(cli("evaluate", buggy.path, "--json").stdout)
    subjects = buggy.git("log", f"{figures['commit']}..", "--grep=^fix", "--format=%s").splitlines()
    then = scored(clone_at(buggy, figures["commit"]).path).within_budget(0.2).frame
    picked = set(then.loc[then["review"] == 1, "module"].str.partition("::")[2])
    found = figures["rankings"]["model"]
    assert figures["fixes"] == len(subjects)
    assert found["found"] == pytest.approx(np.mean([s.split()[-1] in picked for s in subjects]))
    assert found["found_interval"][0] < found["found"] < found["found_interval"][1]
    assert figures["verdict"]["outcome"] == "better than size"
    assert figures["changes"]["blamed"] >= figures["changes"]["count"] // 3
    assert not figures["in_training_corpus"]


def test_the_backtest_admits_a_miss_and_withholds_a_verdict_on_few_fixes():
    def history(name, fixes):
        """The largest function lies quiet for a year, and then draws every fix."""
        script, small = Script(), {f"s{n}.py": function(f"s{n}", 3) for n in range(40)}
        script.commit(0, "Start", small | {"big.py": function("big", 30)})
        for step in range(1, 60):
            edited = small[f"s{step % 12}.py"].replace("+= 1", f"+= {step + 1}")
            script.commit(6 * step, "fix: overflow", {f"s{step % 12}.py": edited})
        for step in range(fixes):
            edited = function("big", 30).replace("+= 29", f"+= {100 + step}")
            script.commit(730 - 10 * (fixes - step), "fix: overflow", {"big.py": edited})
        return script.build(name).path

    assert verdict(run_backtest(history("missed", 15)))["outcome"] == "worse than size"
    assert verdict(run_backtest(history("quiet", 3)))["outcome"] == "too few fixes"


def test_the_riskiest_fifth_splits_a_tie():
    score = np.array([9, 5, 5, 5, 5, 1, 1, 1, 1, 1])
    assert share_in_riskiest_fifth(np.array([1, 1, 1, 0, 0, 0, 0, 0, 0, 1]), score) == 1.5 / 4
