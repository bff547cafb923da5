"""Test results as a history, with the tests that were run as the clock."""

from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from faultcast import InputError
from faultcast.reliability.growth import HistoryOptions, assess, read_history
from faultcast.report.growth.overview import overview_of
from rewritten_histories import Written

# A row for each test, and a column for each run: passed, failed or skipped.
RUNS = {"a": "FFFP", "b": "PFPF", "c": "PFS.", "d": "PPPP"}
WORDS = {"P": "passed", "F": "failed", "S": "skipped"}


def day(number):
    return str(date(2025, 1, 6) + timedelta(int(number)))


def log():
    rows = [
        (day(run), test, WORDS[marks[run]])
        for run in range(4)
        for test, marks in RUNS.items()
        if marks[run] != "."
    ]
    return pd.DataFrame(rows, columns=["date", "test", "result"])


def suite(rows, timestamp=""):
    tags = {"passed": "", "failed": "<failure/>", "skipped": "<skipped/>"}
    cases = "".join(
        f'<testcase name="{row.test}">{tags[row.result]}</testcase>' for row in rows.itertuples()
    )
    return f'<testsuite timestamp="{timestamp}">{cases}</testsuite>'


def junit_file(frame):
    suites = [suite(rows, f"{when}T02:00:00") for when, rows in frame.groupby("date")]
    Path("junit.xml").write_text(f"<testsuites>{''.join(suites[::-1])}</testsuites>")
    return "junit.xml"


def junit_folder(frame):
    Path("runs").mkdir()
    for number, (_, rows) in enumerate(frame.groupby("date"), start=8):
        Path(f"runs/build-{number}.xml").write_text(suite(rows))
    return "runs"


@pytest.mark.parametrize(
    "written",
    [
        lambda frame: frame,
        lambda frame: frame.sample(frac=1, random_state=0),
        lambda frame: frame.set_axis(["Created", "Test case", "Status"], axis=1),
        lambda frame: frame.replace({"passed": "OK", "failed": "Error", "skipped": "Not run"}),
        lambda frame: frame.assign(date=frame["date"].str[-2:]).rename(columns={"date": "build"}),
        lambda frame: frame.replace(
            {day(n): f"2025-01-06 {n * 3 % 12 or 12}:30 PM" for n in range(4)}
        ),
        lambda frame: frame[frame["result"] != "skipped"].assign(
            passed=lambda own: own.pop("result") == "passed"
        ),
        lambda frame: frame.replace({"passed": "true", "failed": "false"}),
        junit_file,
        junit_folder,
    ],
)
def test_a_test_that_keeps_failing_is_one_failure(written):
    history = read_history(written(log()))
    assert (history.times.tolist(), history.counts.tolist()) == ([4, 8, 11, 14], [1, 2, 0, 1])
    assert (history.clock.unit, history.assumptions) == ("tests", ())
    assert (sum(history.tests.failed), history.tests.failing, history.tests.not_rerun) == (
        6,
        ("b",),
        ("c",),
    )


def test_dates_bound_a_log_and_days_with_no_tests_add_nothing():
    options = HistoryOptions(start=day(1), until=day(2), end=day(99))
    assert read_history(log(), options).times.tolist() == [4, 7]


def test_a_rising_share_of_failures_in_ever_fewer_tests_is_called_rising():
    days = np.repeat(np.arange(40), np.ceil(40 * 0.89 ** np.arange(40)).astype(int))
    fails = np.random.default_rng(1).random(len(days)) < 0.01 * 1.12**days
    frame = pd.DataFrame({"date": map(day, days), "result": np.where(fails, "failed", "passed")})
    result = assess(read_history(frame), target_intensity="20/week", allow_open=True)
    assert result.verdict.outcome == "keep testing" and "is rising" in result.verdict.reason
    assert f"{fails.sum()} failures in {len(days)} runs" in overview_of(result).facts[0]


def test_real_growth_earns_a_release_unless_the_latest_run_fails():
    days, tests = np.divmod(np.arange(1500), 50)
    fails = np.random.default_rng(0).random(1500) < 0.3 * 0.8**days
    frame = pd.DataFrame(
        {"date": map(day, days), "test": tests, "result": np.where(fails, "F", "P")}
    )
    assert Written([frame], "1 per 100 tests").verdict().outcome == "release"
    assert "--layout tests" in Written([frame[["test", "result"]]], "0.01/test").verdict().reason
    odd = frame.replace({"P": "passed"}).assign(
        result=lambda own: own["result"].mask((days > 20) & (tests == days), "Hm")
    )
    assert "not understood (Hm 9)" in Written([odd], "0.005/test").verdict().reason
    frame.loc[(days > 20) & (tests == 7), "result"] = "F"
    assert Written([frame], "1 per 100 tests").verdict().cause == "failing_tests"


def test_results_in_unknown_words_and_other_xml_are_refused():
    with pytest.raises(InputError, match="results in 'result' are not understood"):
        read_history(log().replace({"passed": "hyvä", "failed": "huono"}))
    Path("jira.xml").write_text('<?xml version="1.0"?><rss><item/></rss>')
    with pytest.raises(InputError, match="no <testcase>"):
        read_history("jira.xml")


def test_a_tracker_with_a_field_for_the_retest_is_no_log():
    frame = log().rename(columns={"date": "Created"}).assign(Type="Bug")
    assert read_history(frame).tests is None
