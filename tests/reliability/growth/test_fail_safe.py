"""Ordinary inputs that do not earn a release, and the flag or field that settles each."""

import json
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from faultcast import InputError
from faultcast.reliability.growth import History, HistoryOptions, assess, read_history, summary
from faultcast.reliability.growth.assessment import with_target
from faultcast.reliability.growth.export import history_rows
from faultcast.reliability.growth.release.backlog import backlog_of
from faultcast.reliability.growth.release.judgement import verdict_alone
from faultcast.report.growth.overview import overview_of
from faultcast.report.growth.page import growth_report
from rewritten_histories import START, WEEKLY, releasable_export

END = START + timedelta(140)
FOUND = WEEKLY[0][0]


def verdict(source, target="2/week", settings=None, **options):
    history = read_history(source, HistoryOptions(**options))
    return verdict_alone(*with_target(history, {"target_intensity": target, **(settings or {})}))


def export(*more, bugs=90):
    """An export that earns a release of 4.2, with further open reports."""
    frame = releasable_export(bugs).rename(columns={"number": "Issue key"})
    extra = [
        frame.iloc[0].to_dict() | {"Issue key": 900 + n, "Status": "Open", "day": 20} | own
        for n, own in enumerate(more)
    ]
    frame = pd.concat([frame, pd.DataFrame(extra)], ignore_index=True)
    created = pd.Timestamp(START) + pd.to_timedelta(frame.pop("day"), "D")
    resolved = (created + pd.Timedelta(days=3)).astype(str).where(frame["Status"] == "Done", "")
    return frame.assign(Created=created.astype(str), Resolved=resolved)


def of_release(frame, settings=None, **options):
    return verdict(frame, settings=settings, **{"end": END, "versions": ["4.2"]} | options)


def item(affects, fix, priority="Blocker", **more):
    return {"Affects Version/s": affects, "Fix Version/s": fix, "Priority": priority, **more}


def weekly(counts, weeks_ahead=0, heading="Week ending"):
    last = date.today() + timedelta(weeks=weeks_ahead, days=-2)
    return pd.DataFrame(
        {heading: pd.date_range(end=last, periods=len(counts), freq="7D"), "Bugs found": counts}
    )


def test_blockers_are_looked_for_in_the_whole_export():
    others = item("4.1", "4.1.1"), item("5.0", "")
    assert of_release(export(*others)).outcome == "release"
    story = item("", "", "Show-stopper", **{"Issue Type": "Story", "Component": "login"})
    frame = export(*others, item("", "4.2"), item("4.1", "4.2"), story)
    found = of_release(frame, types=["Bug"], components=["cart"])
    assert found.cause == "open_blockers"
    assert found.reason.endswith("2 Blocker (#902, #903), 1 Show-stopper (#904).")


@pytest.mark.parametrize("column", [{"Tärkeys": "Critical"}, {"Release blocker": "Yes"}])
def test_a_blocker_under_an_unknown_heading_blocks(column):
    assert of_release(export(item("4.2", "", "Low", **column))).cause == "open_blockers"


def test_an_exported_history_keeps_the_blockers_that_it_did_not_count():
    history = read_history(export(item("", "", **{"Issue Type": "Story"})))
    again = read_history(pd.DataFrame(history_rows(history)))
    assert (again.failures, len(backlog_of(again, None).blockers)) == (90, 1)


@pytest.mark.parametrize("level", ["Hot", "", "1"])
def test_an_open_item_whose_level_is_not_understood_is_named(level):
    frame = export(item("4.2", "4.2", level, Severity="Minor" if level == "1" else ""))
    found = of_release(frame)
    assert (found.outcome, found.cause) == ("inconclusive", "assumption")
    named = {"": "(none)", "1": "at level 1"}.get(level, level)
    assert f"1 {named} (#900)" in found.reason and "--blocking" in found.reason
    assert of_release(frame, blocking=["none"]).outcome == "release"
    assert of_release(frame, {"allow_open": True}).outcome == "release"


def test_a_blocker_with_no_state_may_be_open():
    frame = export(item("4.2", "4.2")).drop(columns=["Status", "Resolved"])
    assert "Export each report's status" in of_release(frame).reason


def test_the_backlog_stands_beside_the_verdict_and_can_be_capped():
    frame = export().assign(Status="Open", Resolved="")
    assert "only the open reports" in of_release(frame).reason
    result = assess(
        read_history(frame, HistoryOptions(end=END, whole_export=True)), target_intensity="2/week"
    )
    assert (
        result.verdict.outcome == "release" and "Still open: 90 of 90" in overview_of(result).reason
    )
    capped = [of_release(frame, {"max_open": n}, whole_export=True).cause for n in (89, 90)]
    assert capped == ["open_backlog", "target_met"]


@pytest.mark.parametrize(
    ("late", "options", "settled"),
    [
        ({"Issue Type": "Incident"}, {}, {"types": ["Bug"]}),
        (item("", "4.3", "Low"), {}, None),
        ({"Component": ""}, {"components": ["cart"]}, None),
    ],
)
def test_what_a_filter_left_out_on_a_guess_is_tried_too(late, options, settled):
    wave = [late | {"day": day, "Status": "Done"} for day in range(100, 135)]
    assert of_release(export(*wave), **options).cause == "assumption"
    assert of_release(export(*wave[:1]), **options).outcome == "release"
    assert settled is None or of_release(export(*wave), **settled).outcome == "release"


def test_an_export_that_looks_cut_off_gives_no_release():
    whole = export(bugs=632)
    whole.loc[20, ["Status", "Priority", "Resolved"]] = ["New", "Immediate", ""]
    assert verdict(whole, "6/week", end=END + timedelta(20)).cause == "open_blockers"
    for part in (whole[-500:], whole[-550:], whole.drop(range(15, 65))):
        found = verdict(part, "6/week", end=END + timedelta(20))
        assert (found.outcome, found.cause) == ("inconclusive", "partial_export")
    assert (
        verdict(whole[-500:], "6/week", end=END + timedelta(20), whole_export=True).outcome
        == "release"
    )


def test_an_export_may_be_split_over_files_that_overlap():
    frame = export()
    frame[:55].to_csv("a.csv", index=False)
    frame[50:].to_excel("b.xlsx", index=False, engine="xlsxwriter")
    Path("both.csv").write_text(frame[:55].to_csv(index=False) + frame[55:].to_csv(index=False))
    expected = read_history(frame).counts.tolist()
    assert read_history(["b.xlsx", "a.csv"]).counts.tolist() == expected
    assert read_history("both.csv").counts.tolist() == expected
    frame[55:].replace(frame["Created"][60], "soon").to_csv("c.csv", index=False)
    with pytest.raises(InputError, match=r"^c\.csv, line \d+, column 'Created'"):
        read_history(["a.csv", "c.csv"])


def test_an_apis_pages_in_several_files_are_counted_together():
    records = export(bugs=100).rename(columns={"Issue key": "key"}).to_dict("records")
    for name, part in (("1.json", records[:50]), ("2.json", records[50:])):
        Path(name).write_text(json.dumps({"total": 100, "issues": part}))
    assert of_release(["2.json", "1.json"]).outcome == "release"
    assert of_release(["2.json", "2.json"]).cause == "partial_export"


def test_sentrys_issues_are_bugs_and_its_counts_are_not():
    frame = export(item("", "", "high", level="fatal"))
    issues = [
        {"id": n, "shortId": f"SHOP-{n}", "title": "TypeError", "type": "error", "count": "12"}
        | {"status": "unresolved" if n == 90 else "resolved", "firstSeen": f"{day}T02:58:39Z"}
        | {"level": "fatal" if n == 90 else "error", "priority": "high"}
        for n, day in enumerate(frame["Created"])
    ]
    Path("sentry.json").write_text(json.dumps(issues))
    assert read_history("sentry.json").failures == 91
    assert "1 fatal (SHOP-90)" in verdict("sentry.json", end=END).reason


@pytest.mark.parametrize(
    "columns",
    [
        {"Affects Version/s": ["4.2 4.2-RC2", "4.2", "4.1 4.2"] * 30},
        {
            "Affects Version/s": "",
            "Fix Version/s": "",
            "Iteration Path": "Shop\\Release 4.2\\Sprint 1",
        },
        {"Affects Version/s": "20260105.3", "Fix Version/s": "", "Milestone": "v4.2.0"},
    ],
)
def test_a_releases_scope_as_trackers_write_it(columns):
    assert read_history(export().assign(**columns), HistoryOptions(versions=["4.2"])).failures == 90


def test_dates_as_a_spreadsheets_serial_numbers_keep_the_pace_of_closing():
    frame = export(item("4.2", ""))
    serials = {
        name: (pd.to_datetime(frame[name]) - pd.Timestamp("1899-12-30")).dt.days
        for name in ("Created", "Resolved")
    }
    one, other = (backlog_of(read_history(own), None) for own in (frame, frame.assign(**serials)))
    assert one == other and one.closing_rate > 0


def test_dates_that_a_spreadsheet_half_converted_or_that_lie_ahead_are_doubted():
    frame = export()
    days = pd.to_datetime(frame["Created"])
    mixed = frame.assign(
        Created=days.dt.strftime("%d/%m/%Y").where(days.dt.day > 12, frame["Created"])
    )
    assert "swapped day and month" in of_release(mixed).reason
    assert of_release(mixed, day_first=True).outcome == "release"
    typo = export({"day": (date.today() - START).days + 400, "Status": "Done"})
    assert read_history(typo).span == read_history(frame).span
    assert "dated after today" in of_release(typo).reason


@pytest.mark.parametrize("heading", ["Bugs", "Total bugs"])
def test_a_rising_count_gives_both_readings_and_the_flag(heading):
    frame = pd.DataFrame({"Week": range(1, 8), heading: [5, 9, 12, 14, 15, 15, 16]})
    found = verdict(frame, "3/week")
    assert found.outcome == "inconclusive"
    assert all(text in found.reason for text in ("16 in all", "86 in all", "--layout cumulative"))
    assert verdict(frame, "3/week", layout="cumulative").outcome == "release"
    assert "is rising" in verdict(frame, "3/week", layout="counts").reason


def test_weeks_still_to_come_are_no_evidence():
    frame = weekly([*FOUND, *[0] * 6], weeks_ahead=6)
    assert read_history(frame).counts.tolist() == FOUND
    assert verdict(frame) == verdict(weekly(FOUND))
    assert read_history(frame.replace(0, np.nan)).counts.tolist() == FOUND
    months = pd.period_range(end=pd.Period(date.today(), "M") + 3, periods=8).astype(str)
    monthly = pd.DataFrame({"Month": months, "Bugs": [9, 7, 8, 5, 0, 0, 0, 0]})
    assert read_history(monthly).counts.tolist()[:4] == [9, 7, 8, 5]
    assert read_history(monthly).span in (4, 5)  # This month is over only on its last day.


def test_a_week_that_has_just_begun_counts_only_its_days():
    history = read_history(weekly(FOUND, heading="Week starting"))
    assert (history.counts[-1], history.clock.day(history.span)) == (4, date.today())
    assert [own.kind for own in read_history(weekly(FOUND, heading="Week")).assumptions] == [
        "empty_rows"
    ]


def test_undated_zeros_after_a_busy_week_must_be_confirmed():
    frame = pd.DataFrame({"Week": range(1, 23), "Bugs": [*FOUND, *[0] * 6]})
    assert "--end 22" in verdict(frame).reason
    assert verdict(frame, end=22).outcome == "release"


def test_less_testing_and_missing_weeks_do_not_pass_for_growth():
    frame = pd.DataFrame({"week": range(1, 17), "bugs": FOUND, "test hours": np.multiply(FOUND, 2)})
    assert "--effort 'test hours'" in verdict(frame, "9/week").reason
    assert verdict(frame, "9/week", clock="week").outcome == "release"
    gappy = pd.DataFrame({"week": [*range(1, 13), 20, 30, 31, 60], "bugs": [9, 10] * 8})
    assert "no testing then" in verdict(gappy, "3/week").reason


def test_a_bare_number_beside_weekly_rows_must_hold_in_both_units():
    found = verdict(weekly(FOUND), "2")
    assert found.outcome == "inconclusive" and "--target-intensity 2/week" in found.reason
    assert (
        verdict(weekly(FOUND), "2/day").outcome == verdict(weekly(FOUND), "9").outcome == "release"
    )
    assert verdict(export(), "0.3", end=END).outcome == "release"  # A day, for a tracker.
    assert "no comma" in verdict(weekly(FOUND), "1,500/week").reason


def test_a_short_history_earns_no_release_or_needs_a_margin():
    def weeks(counts):
        return pd.DataFrame({"week": range(1, len(counts) + 1), "new bugs": counts})

    assert verdict(weeks([12, 3]), "8/week").cause == "short_history"
    assert verdict(weeks([60, 20, 4, 1]), "50/week").cause == "short_history"
    assert "must be 97.5% sure" in verdict(weeks([5, 4, 3, 2, 1, 0, 1]), "2.2/week").reason
    days = pd.DataFrame({"date": pd.date_range(START, periods=14), "new bugs": FOUND[:14]})
    assert "it covers 14 days" in verdict(days, "20/day").reason


def test_every_figure_has_its_unit_and_old_dates_say_where_the_data_stops():
    history = read_history(weekly(FOUND, weeks_ahead=-30))
    typed = {"field_cost": "5,000", "target_intensity": "2/week", "warranty": "12 months"}
    result = assess(history, test_cost="5000/week", **typed)
    assert (result.costs.test, result.costs.warranty) == pytest.approx((5000 / 7, 365.25))
    overview = overview_of(result)
    assert "5,000 a week for testing" in overview.facts[-1]
    assert f"The data stops on {history.clock.day(history.span)}, 30 weeks ago" in overview.when


def test_the_page_shows_a_manager_the_scope_the_blockers_and_the_backlog():
    frame = export(
        item("", "4.2", Summary="Data <loss>"), item("4.2", "", "Low"), item("5.0", "5.0")
    )
    history = read_history(frame, HistoryOptions(versions=["4.2"], end=END))
    result = assess(history, target_intensity="2/week", test_cost=1000, field_cost=1)
    first_screen = growth_report(result).partition("<details>")[0]
    for text in (
        "Release readiness: 4.2",
        "Counted: 92 of the export&#39;s 93 reports (release 4.2;",
        "Left out 1 by version (5.0: 1).",
        "Data &lt;loss&gt;",
        "Created against resolved",
        "Open bugs by severity",
        "as soon as what holds it up is closed",
    ):
        assert text in first_screen
    plain = summary(result)
    assert plain["backlog"]["open_by_level"] == {"Blocker": 1, "Low": 1}
    assert plain["cost"]["more_testing"] == pytest.approx(1 / result.backlog.closing_rate)


def test_an_unknown_setting_is_refused():
    with pytest.raises(TypeError, match="'target'"):
        assess(History.from_counts(FOUND), target=2)
