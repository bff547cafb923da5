import json
import re
from pathlib import Path

import pandas as pd
import pytest
from typer.testing import CliRunner

from faultcast.cli.main import app
from histories import BELL
from tracker_exports import tracker_export


def flowed(done):
    return " ".join(done.stdout.split())


@pytest.fixture(autouse=True)
def _bell(_temporary_folder):
    pd.DataFrame({"hour": range(1, 26), "failures": BELL}).to_csv("bell.csv", index=False)


def test_json_has_the_documented_keys(cli):
    done = cli("growth", "bell.csv", "--until", 16, "--horizon", 9, "--json")
    result = json.loads(done.stdout)
    assert (result["failures"], result["end"], result["verdict"]) == (122, 16, "inconclusive")
    assert result["forecast"]["low"] <= sum(BELL[16:]) <= result["forecast"]["high"]
    models = {model["name"]: model for model in result["models"]}
    assert models["goel-okumoto"]["total_faults"] == pytest.approx(138.378, abs=1e-3)
    assert models["musa-okumoto"]["total_faults"] is None
    assert "counts by interval in 'failures'" in done.stderr


def test_the_verdict_comes_first_in_the_terminal_and_the_report(cli):
    Path("scores.csv").write_text("module,probability\na,0.5\nb,0.9\n")
    done = cli(
        *("growth", "bell.csv", "--target-intensity", 5, "--scores", "scores.csv"),
        *("--test-cost", 100, "--field-cost", 200, "--drop-first", 2, "--report", "growth.html"),
    )
    assert done.stdout.startswith("Release: it is")
    for text in ("contradicts the scores", "cheapest release", "schneidewind-dropped"):
        assert text in flowed(done) and text in Path("growth.html").read_text()


def test_a_trackers_text_stays_text(cli):
    days = pd.Timestamp("2024-01-01") + pd.to_timedelta([1, 1, 2, 3, 5, 8, 13, 40], "D")
    frame = pd.DataFrame({"Created": days, "Severity": ["<img src=x>"] * 7 + ["[red]low"]})
    done = cli("growth", "-", "--by", "severity", "--report", "r.html", input=frame.to_csv())
    assert "[red]low" in done.stdout and "<img src=x>" not in Path("r.html").read_text()


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--until", "0.5"], "no failure"),
        (["--test-cost", "3"], "--field-cost"),
        (["--horizon", "-1"], "--horizon"),
        (["--scores", "bell.csv"], "expected_faults"),
        (["--report", "bell.csv"], "End the name in .html"),
        (["--target-intensity", "two"], "such as 0.5 or 2/week"),
        (["--require-release"], "needs a target"),
        (["--effort", "E", "--effort", "F"], "--effort takes one value; got E, F"),
    ],
)
def test_bad_usage_gets_one_message(cli, flags, message):
    done = cli("growth", "bell.csv", *flags, code=2)
    assert message in done.stderr.splitlines()[-1] and not done.stdout


def test_a_gate_passes_only_a_release(cli):
    asked = ("growth", "bell.csv", "--require-release", "--confidence", "95%", "--target-intensity")
    passed = flowed(cli(*asked, "0.1 per min"))
    assert "under 0.1 a minute" in passed and "95% was asked for" in passed
    assert "Check the target's unit" not in passed
    assert cli(*asked, "0.1/h", code=1).stdout.startswith("Keep testing")


def test_a_target_that_was_always_met_is_doubted(cli):
    said = cli("growth", "bell.csv", "--target-intensity", 100)
    early = (sum(BELL[:6]) + BELL[6] / 4) / 6.25
    assert f"met the target, at {early:.2g} an hour" in flowed(said)


def test_a_report_never_replaces_the_history(cli):
    content = Path("bell.csv").rename("bell").read_bytes()
    assert "overwritten" in cli("growth", "bell", "--report", "bell", code=2).stderr
    assert Path("bell").read_bytes() == content


def test_a_date_ahead_is_as_many_days_off_as_is_said(cli):
    days = pd.date_range("2020-01-30", periods=len(BELL), freq="30D")
    pd.DataFrame({"date": days, "failures": BELL}).to_csv("dated.csv", index=False)
    done = cli(
        *("growth", "dated.csv", "--target-intensity", "0.02/day"),
        *("--test-cost", 1, "--field-cost", 200),
    )
    waits = re.findall(r"by ([\d-]+) \(([\d.]+) (weeks|years) more\)", flowed(done))
    assert len(waits) >= 2
    for day, length, unit in waits:
        per_unit = {"weeks": 7, "years": 365.25}[unit]
        ahead = (pd.Timestamp(day) - days[-1]).days / per_unit
        assert ahead == pytest.approx(float(length), abs=0.5 if unit == "weeks" else 0.05)


def test_the_first_screen_fits_a_terminal_and_the_rest_is_under_details(cli):
    tracker_export().to_csv("jira.csv", index=False)
    asked = ("growth", "jira.csv", "--end", "2025-05-31", "--target-intensity", "3/week")
    done = cli(*asked, "--require-release", "--export", "clean.csv", code=1)
    lines = done.stdout.splitlines()
    assert len(lines) <= 24 and max(map(len, lines)) <= 80
    assert lines[0].startswith("Not yet") and "AIC" not in done.stdout
    for text in (
        "APP-3",
        "When:",
        "under 3 a week",
        "Not yet found",
        "Found and not fixed: 3 open",
    ):
        assert text in flowed(done)
    assert len(pd.read_csv("clean.csv")) == len(tracker_export())
    allowed = cli(*asked, "--require-release", "--allow-open", "--details").stdout
    assert allowed.startswith("Release") and "AIC" in allowed


def in_process(flags):
    return CliRunner().invoke(app, ["growth", "bell.csv", *flags.split()], catch_exceptions=False)


def test_one_model_answers_beside_its_back_test_and_the_index_over_time():
    done = in_process(
        "--model complexity-index --target-intensity 3 --require-sufficiency --require-release "
        "--report r.html"
    )
    assert done.exit_code == 1
    assert done.stdout.startswith("Keep testing: the target is met, but testing is not sufficient")
    assert re.search(r"back-test error is 0\.\d\d, against 0\.35 for the default", flowed(done))
    assert "The complexity index as testing went on" in done.stdout
    first_screen = Path("r.html").read_text().rpartition("<details")[0]
    assert "Model: complexity-index alone" in first_screen and "ds/dT" in first_screen


def test_a_network_takes_its_published_options():
    done = in_process(
        "--model elman --activation sine --intervals 75 --window 15 --hidden 10 --epochs 8 "
        "--training-error 0.005 --validation 20"
    )
    assert "Intervals 75 Inputs, and hidden units 15, 10 Activation sine Epochs 8" in flowed(done)
    assert "for the last 20 intervals" in flowed(done)
