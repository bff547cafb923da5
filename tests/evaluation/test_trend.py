"""`trend`, against git's own log and against scoring a checkout of the past."""

import json
from collections import Counter
from dataclasses import FrozenInstanceError, replace

import numpy as np
import pandas as pd
import pytest
from scipy.stats import binomtest, nbinom, norm, t
from typer.testing import CliRunner

import faultcast
from faultcast import InputError, trend
from faultcast.cli.main import app
from faultcast.evaluation.trend.rates import compare, likely_range
from faultcast.report.trend.page import trend_report
from faultcast.report.trend.text import bars, trend_screen
from repositories import Repo, Script, buggy_repo, function

pytestmark = pytest.mark.xdist_group("trend")

QUARTERS = np.full(8, 3.0)
MARKUP = "<img src=x>"


def printed(*arguments):
    return CliRunner().invoke(app, ["trend", *map(str, arguments)], catch_exceptions=False).stdout


@pytest.fixture(scope="module")
def buggy(tmp_path_factory):
    return buggy_repo(tmp_path_factory.mktemp("trend") / "repo", weeks=130, files=6)


@pytest.fixture(scope="module")
def steady(buggy):
    return trend(buggy.path, top=5)


def body(name, lines):
    """A function with a branch on each line, whose lines are like no other's."""
    return f"def {name}(x):\n" + "".join(f"    x = {line} if x else 0\n" for line in lines) + "\n\n"


@pytest.fixture(scope="module")
def eventful(tmp_path_factory):
    """`parse` is fixed monthly, then renamed, moved to another file, and at last simplified.

    `legacy/` is fixed weekly until it is deleted, and `old/` is renamed to `core/`.
    """
    script, lines = Script(), [f"parse_step(x, {n})" for n in range(12)]
    calm = {f"old/calm{n}.py": function(f"calm{n}", 2) + function(f"idle{n}", 1) for n in range(6)}
    others = function("helper", 1)
    name, path = "parse", "old/a.py"
    script.commit(0, "Start", calm | {path: others + body(name, lines), "old/b.py": others})
    for week in range(1, 150):
        day = 7 * week
        if week < 90:
            legacy = {f"legacy/{MARKUP}.py": body("creaky", [f"creak({week})", "groan(x)"])}
            script.commit(day, "fix: wrong result" if week > 1 else "Add more", legacy)
        elif week == 90:
            script.commit(day, "Drop the old code", {f"legacy/{MARKUP}.py": None})
        elif week == 103:
            name = "read"
            script.commit(day, "Rename a function", {path: others + body(name, lines)})
        elif week == 115:
            path = "old/b.py"
            script.commit(day, "Move it", {"old/a.py": others, path: others + body(name, lines)})
        elif week == 125:
            files = calm | {"old/a.py": others, path: others + body(name, lines)}
            moved = {old.replace("old/", "core/"): text for old, text in files.items()}
            script.commit(day, "Rename a folder", dict.fromkeys(files) | moved)
            path = "core/b.py"
        elif week == 130:
            lines = lines[:3]
            script.commit(day, "Simplify reading", {path: others + body(name, lines)})
        if week % 4 == 0:
            lines[0] = f"mended_step(x, {week})"
            message = "fix: wrong value" if week < 130 else "Read more"
            script.commit(day + 1, message, {path: others + body(name, lines)})
    repo = script.build(tmp_path_factory.mktemp("eventful") / "repo")
    return repo, trend(repo.path, top=3)


def logged_fixes(repo, since, *more):
    days = repo.git("log", "--grep=^fix", "--format=%cs", *more).split()
    return [day for day in days if day >= since]


def test_each_month_has_the_fixes_that_git_lists(buggy, steady):
    by_git = Counter(day[:7] for day in logged_fixes(buggy, steady.since))
    assert {month.month: month.fixes for month in steady.months if month.fixes} == by_git
    assert len(steady.months) == 24 and len(steady.periods) == 8
    assert steady.fixes.before + steady.fixes.after == by_git.total()
    assert sum(period.actual for period in steady.periods) == by_git.total()
    assert steady.fixes.rate_after == pytest.approx(365 / 12 / 14, rel=0.1)
    assert steady.fixes.direction == "unclear"
    with pytest.raises(FrozenInstanceError):
        steady.since = ""


def test_a_forecast_and_a_top_are_those_of_a_clone_that_ends_there(buggy, steady, monkeypatch):
    monkeypatch.setenv("FAULTCAST_CACHE", "knows nothing later")
    at = steady.dates.index(steady.compared_with)
    period, early = steady.periods[at], Repo("early")
    buggy.git("branch", "-f", "then", period.commit)
    early.git("pull", "-q", str(buggy.path), "then")
    assert early.git("log", "-1", "--format=%cs") < period.start
    days = (pd.Timestamp(period.end) - pd.Timestamp(period.start)).days + 1
    then = faultcast.score(early.path, top=1000).set_index("module")
    assert period.expected == pytest.approx(then["expected_fixes"].sum() * days / 365, abs=0.01)
    year_before = str((pd.Timestamp(period.start) - pd.Timedelta(days=365)).date())
    fixes = len(logged_fixes(early, year_before))
    assert period.baseline == pytest.approx(fixes * days / 365, abs=0.01)
    now, before = list(faultcast.score(buggy.path, top=5)["module"]), list(then.index[:5])
    assert [unit.module for unit in steady.top] == now
    assert [unit.rank[at] for unit in steady.top] == list(then.loc[now, "rank"])
    assert [unit.module for unit in steady.entered] == [one for one in now if one not in before]
    assert [unit.module for unit in steady.left] == [one for one in before if one not in now]


def test_a_trend_takes_a_date_and_the_settings(buggy, steady):
    clone = Repo()
    clone.git("pull", "-q", str(buggy.path), "main")
    clone.append("faultcast.toml", 'exclude = ["m0.py"]\n')
    assert not any("m0.py" in unit.path for unit in trend(clone.path, months=3).top)
    clone.append("faultcast.toml", '[[accepted]]\npath = "m1.py"\nreason = "Known."\n')
    ranked = faultcast.score(clone.path, top=10)["module"].tolist()
    assert [unit.module for unit in trend(clone.path, months=3).top] == ranked
    past = trend(clone.path, months=3, at=steady.periods[3].end)
    assert past.months == steady.months[9:12] and past.commit == steady.periods[4].commit


def test_deleted_code_keeps_its_fixes_and_a_renamed_folder_its_past(eventful):
    repo, result = eventful
    folders = {one.folder: one for one in result.folders}
    assert set(folders) == {"legacy", "core"}
    legacy = logged_fixes(repo, result.since, "--", "legacy")
    assert sum(folders["legacy"].fixes_by_month) == len(legacy)
    by_month = np.sum([one.fixes_by_month for one in result.folders], axis=0)
    assert by_month.tolist() == [month.fixes for month in result.months]
    assert result.fixes.direction == folders["legacy"].fixes.direction == "fell"
    assert f"legacy/{MARKUP}.py::creaky" in [name for one in result.periods for name in one.left]


def test_a_function_is_followed_through_renames_and_moves_to_its_clean_up(eventful):
    repo, result = eventful
    (read,) = (unit for unit in result.top if unit.module == "core/b.py::read")
    assert set(read.complexity) == {13, 4} and read.complexity[0] == 13
    assert read not in result.entered
    fixes = logged_fixes(repo, result.since, "--grep=wrong value", "--all-match")
    assert read.fixes_before + read.fixes_after == len(fixes)
    (clean_up,) = result.clean_ups
    assert (clean_up.module, clean_up.complexity_after) == (read.module, 4)
    assert clean_up.fixes_before > clean_up.fixes_after == 0


def test_a_folder_has_its_own_fixes_even_from_before_it_was_renamed(eventful):
    repo, whole = eventful
    result = trend(repo.path / "core", months=24, level="file")
    (core,) = (one for one in whole.folders if one.folder == "core")
    assert [month.fixes for month in result.months] == core.fixes_by_month
    assert {"a.py", "b.py"} < {unit.module for unit in result.top}
    assert sum(period.actual for period in result.periods) == sum(core.fixes_by_month)


def test_the_screen_the_details_the_json_and_the_page(eventful):
    repo, result = eventful
    lines = trend_screen(result)
    assert len(lines) <= 24 and max(map(len, lines)) <= 80
    assert lines[0].startswith("Fixes fell to") and "clean-up counts" in " ".join(lines)
    assert json.loads(printed(repo.path, "--top", 3, "--json")) == result.to_dict()
    assert "13 → 4" in printed(repo.path, "--top", 3, "--details")
    assert MARKUP not in trend_report(result, MARKUP)
    assert bars([0, 1, 4, 8]) == "·▁▄█" and len(bars([1] * 120)) == 24


def test_a_young_repository_with_a_quiet_spell_claims_no_trend():
    script = Script()
    for day in (*range(0, 50, 2), 230):
        script.commit(day, "fix: overflow" if day > 44 else "More", {"a.py": body("f", [day])})
    result = trend(script.build().path)
    assert result.fixes.direction == "too few" and result.since == "2019-04-14"
    assert [period.actual for period in result.periods] == [1, 0, 0, 0, 0, 1]
    assert "too little" in trend_screen(result)[0] and "Expected" in trend_report(result, "r")


def test_a_burst_is_named_and_too_few_fixes_are_doubted(buggy, steady):
    last = replace(steady.periods[-1], actual=40)
    said = " ".join(trend_screen(replace(steady, periods=[last]))[:3])
    assert said.startswith("There is no clear trend") and "existing code had 40 fixes" in said
    assert "few_fixes" not in [note.kind for note in steady.notes]
    blind = trend(buggy.path, months=1, fix_pattern="no such words")
    assert blind.notes[-1].kind == "few_fixes"
    assert "too little" in trend_screen(blind)[0] and "too little" in trend_report(blind, "r")


@pytest.mark.parametrize(
    ("options", "said"),
    [({"months": 0}, "months= must be 1"), ({"months": 121}, "at most 120"), ({}, "20 over 30")],
)
def test_bad_input_is_refused(options, said):
    repo = Repo()
    repo.commit(0, "Start", {"a.py": function("f", 1)})
    with pytest.raises(InputError, match=said):
        trend(repo.path, **options)


def test_the_interval_is_wilson_s_for_as_many_events_as_the_scatter_is_worth():
    counts = np.array([100, 160, 80, 120, 260, 180, 300, 220])
    means = np.repeat([115, 240], 4)
    dispersion = ((counts - means) ** 2 / means).sum() / 6
    level = 2 * norm.cdf(t.ppf(0.975, 6)) - 1
    worth = binomtest(round(960 / dispersion), round(1420 / dispersion))
    shares = np.array(worth.proportion_ci(level, method="wilson"))
    found = compare(counts, QUARTERS, 4)
    assert found.ratio_interval == pytest.approx(shares / (1 - shares), rel=0.03)
    assert found.direction == "rose"
    assert compare(counts, QUARTERS, 4, tests=20).direction == "unclear"


def test_fixes_that_start_or_stop_are_a_trend_and_one_burst_is_none():
    started, burst = np.array([0, 0, 0, 0, 3, 4, 2, 3]), np.array([0, 0, 0, 0, 0, 30, 0, 0])
    found = [compare(counts, QUARTERS, 4) for counts in (started, started[::-1], burst)]
    assert [one.direction for one in found] == ["rose", "fell", "unclear"]
    assert found[0].ratio_interval[1] is None


@pytest.mark.parametrize("mean", [3, 50])
def test_bursts_are_seldom_taken_for_a_trend(mean):
    histories = np.random.default_rng(0).negative_binomial(4, 4 / (4 + mean), (1000, 8))
    called = [compare(counts, QUARTERS, 4).direction in ("rose", "fell") for counts in histories]
    assert np.mean(called) < 0.065


@pytest.mark.parametrize("expected", [0, 0.4, 7, 300])
def test_the_range_of_a_forecast(expected):
    assert likely_range(expected) == nbinom.interval(0.9, 2, 2 / (2 + max(expected, 1e-9)))


def test_measuring_reports_progress_and_so_can_be_cancelled(buggy, monkeypatch):
    monkeypatch.setenv("FAULTCAST_CACHE", "empty-cache")
    steps = []
    trend(buggy.path, progress=lambda *report: steps.append(report))
    assert [*dict.fromkeys(step for step, *_ in steps)] == ["measure", "read history", "rank"]
    # While a past snapshot is measured, the count of the commits read is repeated.
    assert max(Counter(report for report in steps if report[0] == "read history").values()) > 2
