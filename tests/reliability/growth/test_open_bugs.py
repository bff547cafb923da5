from datetime import date

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

from faultcast import InputError
from faultcast.reliability.growth import HistoryOptions, Target, analyse, read_history, summary
from faultcast.reliability.growth.forecast.posterior import ModelDraws, PosteriorDraws
from faultcast.reliability.growth.models.nhpp import GOEL_OKUMOTO
from faultcast.reliability.growth.release.backlog import backlog_of
from faultcast.reliability.growth.release.judgement import verdict_alone
from faultcast.reliability.growth.release.targets import TargetOutlook
from faultcast.reliability.growth.release.verdict import verdict_of
from faultcast.reliability.growth.trend import trend_of
from faultcast.tables.writing import to_json
from tracker_exports import tracker_export

TARGET = Target(intensity=3 / 7)


def read(frame=None, **options):
    frame = tracker_export() if frame is None else frame
    return read_history(frame, HistoryOptions(**{"end": "2025-05-31"} | options))


def verdict(history, target=TARGET):
    """The verdict where the trend alone would earn a release."""
    met = TargetOutlook(0.99, 0, 0)
    return verdict_of(history, trend_of(history), target, met, backlog_of(history, None))


def test_an_open_blocker_means_not_yet_by_name():
    result = analyse(read(), target=TARGET)
    assert result.prospect.chance > 0.9
    assert (result.verdict.outcome, result.verdict.cause) == ("keep testing", "open_blockers")
    assert result.verdict.text.startswith("Not yet") and "1 Blocker (APP-3)" in result.verdict.text
    backlog = summary(result)["backlog"]
    assert [backlog[key] for key in ("found", "fixed", "closed_without_fix", "open")] == [
        90,
        86,
        1,
        3,
    ]
    assert backlog["clear_date"] > "2025-05-31" and to_json(summary(result))


def test_allow_open_judges_the_trend_alone():
    assert verdict(read(), Target(intensity=1, allow_open=True)).outcome == "release"


@pytest.mark.parametrize("options", [{"start": "2025-01-20"}, {"resolutions": ["Fixed"]}])
def test_a_blocker_outside_the_counted_history_still_blocks(options):
    history = read(**options)
    backlog = backlog_of(history, None)
    assert verdict(history).cause == "open_blockers"
    assert backlog.found == history.failures + 3 == backlog.fixed + backlog.not_fixed + backlog.open


def test_until_gives_the_states_of_that_day():
    frame, day = tracker_export(), "2025-01-14"
    backlog = backlog_of(read(until=day), None)
    known = frame[frame["Created"] <= day]
    assert (backlog.found, backlog.open) == (len(known), len(known))
    assert [bug.id for bug in backlog.blockers] == ["APP-2", "APP-3"]


def test_a_team_can_name_further_blocking_levels():
    frame = tracker_export().replace("Blocker", "Must")
    assert "1 Must (APP-3)" in verdict_alone(read(frame), TARGET).reason
    assert verdict_alone(read(frame, blocking=["none"]), TARGET).outcome == "release"
    assert verdict(read(frame, blocking=["must"])).cause == "open_blockers"
    with pytest.raises(InputError, match="Did you mean 'Must'"):
        read(frame, blocking=["Mustt"])


def test_an_export_that_cannot_tell_bugs_from_other_work_gets_no_verdict():
    frame = tracker_export().drop(columns=["Issue Type", "Priority"])
    unknown = verdict(read(frame))
    assert (unknown.outcome, unknown.cause) == ("inconclusive", "unknown_types")
    assert "--type all" in unknown.reason
    assert verdict(read(frame, types=["all"])).outcome == "release"
    assert verdict(read(frame[["Created"]])).outcome == "release"


def test_each_group_answers_for_its_own_blockers():
    groups = {group.name: group for group in analyse(read(by="severity"), target=TARGET).groups}
    assert (groups["Blocker"].verdict.cause, groups["Blocker"].open) == ("open_blockers", 1)
    assert (groups["Minor"].verdict.outcome, groups["Minor"].open) == ("release", 2)


@pytest.mark.parametrize("arrivals", [0, 1, 9])
def test_the_backlog_clears_as_a_fluid_queue_does(arrivals):
    frame = pd.DataFrame({"week": range(1, 41), "failures": 10, "mended": 8})
    history = read_history(frame, HistoryOptions(fixed="mended"))
    decay = np.full((4000, 1), 1e-6)
    steady = ModelDraws(GOEL_OKUMOTO, [decay], np.log((arrivals + 1e-9) * 40 / decay))
    backlog = backlog_of(history, PosteriorDraws((steady,), 40, 1))
    assert (backlog.open, backlog.closing_rate) == (80, 8)
    rate = stats.gamma(80, scale=1 / 10).median()
    expected = 80 / (rate - arrivals) if rate > arrivals else np.inf
    assert backlog.time_to_clear.value == approx(expected, rel=0.02)


def test_the_state_of_the_backlog_is_dated_by_the_last_closing():
    backlog = backlog_of(read(end=None), None)
    assert backlog.day_after(0) == date.fromisoformat(tracker_export()["Resolved"].max())
