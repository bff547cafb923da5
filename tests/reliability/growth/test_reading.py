import json
from datetime import date
from itertools import permutations
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from faultcast import InputError
from faultcast.reliability.growth import HistoryOptions, read_history
from faultcast.reliability.growth.export import history_rows
from faultcast.trackers.writing import write_rows
from support import shared

JIRA = """Summary,Issue key,Issue Type,Priority,Resolution,Created,Labels,Labels
Crash,APP-5,Bug,High,,07/Mar/24 9:05 AM,ui,
Again,APP-4,Bug,Low,Duplicate,05/Mar/24 1:00 PM,,
Hang,APP-3,Bug,Low,Won't Fix,04/Mar/24 11:59 PM,ui,net
Export,APP-2,Story,High,Done,20/Feb/24 8:00 AM,,
Leak,APP-1,Bug,High,Fixed,04/Mar/24 12:01 AM,,
Leak,APP-1,Bug,High,Fixed,04/Mar/24 12:01 AM,,
"""


def read(text, name="failures.csv", **options):
    Path(name).write_text(text.replace("/ ", "\n"))
    return read_history(name, HistoryOptions(**options))


@pytest.mark.parametrize(
    ("file", "exact", "failures", "end", "points"),
    [
        ("bell.csv", False, 136, 25, 25),
        ("ds1.csv", False, 54, 17, 17),
        ("model_data.csv", True, 136, 88682, 136),
        ("model_data_DATA2.csv", False, 136, 88682, 28),
        ("ntds.csv", True, 34, 849, 34),
        ("tohma.csv", False, 481, 111, 111),
        ("space.csv", False, 34.875, 1200, 120),
        ("sesd.csv", False, 24.9, 1200, 120),
        ("musa/sys1.csv", True, 136, 91208, 136),
        ("musa/sys1g.csv", False, 136, 96, 96),
    ],
)
def test_each_public_layout_with_no_flag(file, exact, failures, end, points):
    own = read_history(shared(f"failures/{file}"))
    assert (own.exact, own.end, len(own.times)) == (exact, end, points)
    assert own.failures == pytest.approx(failures)


def test_every_musa_set_against_a_plain_reading():
    for path in shared("failures/musa").iterdir():
        plain, own = pd.read_csv(path), read_history(path)
        assert own.failures == plain.drop(columns="time").to_numpy().sum()
        assert own.end == plain["time"].sum()


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("FN,IF,FT/ 1,3,3/ 2,0,3/ 3,7,10", {}),
        ("ft,fn/ 3,1/ 3,2/ 10,3", {}),
        ("IF/ 3/ 0/ 7", {}),
        ("Time between failures (h)/ 3/ 0/ 7", {}),
        ("failure,days_between,day/ 1,3,3/ 2,0,3/ 3,7,10", {}),
        ("Failure time/ 3/ 3/ 10", {}),
        ("time/ 3/ 3/ 10", {}),
        ("failure,hours/ 1,3/ 2,3/ 3,10", {}),
        ("time,fault,indicator/ 3,0,1/ 0,0,1/ 5,0,0/ 2,0,1", {}),
        ("x/ 3/ 0/ 7", {"layout": "gaps"}),
        ("time/ 3/ 0/ 7", {"layout": "gaps"}),
        ("a,b/ 9,103/ 9,103/ 9,110", {"layout": "times", "column": "b", "start": 100}),
    ],
)
def test_ways_to_write_failures_at_3_3_and_10(text, options):
    own = read(text, **options)
    assert (own.exact, own.times.tolist(), own.span) == (True, [3, 3, 10], 10)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("T,FC,CFC/ 2,5,5/ 3,0,5/ 7,2,7", {}),
        ("CFC,T/ 5,2/ 5,3/ 7,7", {}),
        ("Week,Bugs found/ 2,5/ 3,0/ 7,2", {}),
        ("day,Cumulative failures/ 0,0/ 2,5/ 3,5/ 7,7", {}),
        ("time,fault/ 2,5/ 1,0/ 4,2", {}),
        ("time,fault,indicator/ 2,4,1/ 1,0,0/ 4,2,0", {}),
        ("duration,failures/ 2,5/ 1,0/ 4,2", {}),
        ("week,failures,E/ 1,3,2/ 2,2,0/ 3,0,1/ 4,2,4", {"effort": "E"}),
        ("date,failures/ 2024-01-02,5/ 2024-01-03,0/ 2024-01-07,2", {"start": "2024-01-01"}),
        ("x,y/ 2,5/ 3,5/ 7,7", {"layout": "cumulative", "column": "y", "clock": "x"}),
        ("tests,run1,run2/ 2,4,6/ 3,4,6/ 7,8,6", {}),
    ],
)
def test_ways_to_write_5_0_and_2_failures_by_times_2_3_and_7(text, options):
    own = read(text, **options)
    assert (own.exact, own.times.tolist(), own.counts.tolist()) == (False, [2, 3, 7], [5, 0, 2])


def test_a_clock_that_numbers_its_intervals_from_elsewhere():
    for first in (0, 31):
        own = read(f"week,failures/ {first},5/ {first + 1},4/ {first + 2},1", until=first + 1)
        assert (own.times.tolist(), own.end, own.clock.unit) == ([1, 2], first + 1, "weeks")
    assert read("week,failures/ 10,50/ 11,4/ 12,1").times.tolist() == [10, 11, 12]


def test_a_plain_column_that_only_rises_is_read_by_its_shape_and_said_so():
    def of(values):
        return read("day,failures/ " + "/ ".join(f"{n},{v}" for n, v in enumerate(values, 1)))

    levelling, rising = of([9, 15, 18, 20, 22, 24, 24, 25, 27, 27]), of(range(1, 11))
    assert levelling.failures == 27 and "--layout counts" in levelling.notes[0]
    assert rising.failures == 55 and "--layout cumulative" in rising.notes[0]
    with pytest.raises(InputError, match=r"line 6.*cumulative count falls from 20 to 19"):
        of([9, 15, 18, 20, 19, 24, 24, 25, 27, 27])


def test_until_and_end_are_on_the_files_own_clock():
    assert read("IF/ 3/ 4/ 5", end=20).span == 20
    cut = read("IF/ 3/ 4/ 5", until=10)
    assert (cut.failures, cut.end) == (2, 10)
    assert read("T,FC/ 2,5/ 4,3/ 6,1", until=5).end == 4
    assert read("T,FC/ 2,5/ 4,3/ 6,1", end=10).counts.tolist() == [5, 3, 1, 0, 0]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("IF/ 3/ -1/ 5", {}, r"line 3, column 'IF': a time or a count cannot be negative"),
        ("FT/ 3/ 9/ 5", {}, r"line 4, column 'FT': the time falls from 9 to 5.*--layout gaps"),
        ("time,failures/ 1,3/ 3,2/ 2,1", {}, "line 4.*time falls"),
        ("time,fault/ 1,3/ 2,2/ 4,1/ 3,1/ 5,0/ 6,1", {}, "line 5.*time falls"),
        ("T,CFC/ 1,3/ 2,5/ 3,4", {}, "line 4.*cumulative count falls from 5 to 4"),
        ("T,FC,CFC/ 1,3,3/ 2,2,6", {}, "line 3.*adds up to 5"),
        ("IF,FT/ 3,3/ 20,7/ 3,10", {}, "line 3.*moves by 4"),
        ("T,FC/ 1,3/ 2,/ 3,1", {}, "line 3.*missing"),
        ("T,FC/ 1,3/ 1,2/ 2,1", {}, "line 3.*same time"),
        ("a,b/ 1,3/ 2,2", {}, "--column"),
        ("hours,date/ 20,2025-01-06/ 24,2025-01-13", {}, "--column"),
        ("hours,date,failures/ 20,2025-01-06,/ 24,2025-01-13,", {}, "'failures' is empty"),
        ("week,bugs,errors/ 1,3,1/ 2,2,0", {}, "several columns"),
        ("odometer,failures/ 10,3/ 15,2/ 40,1", {}, "--clock"),
        ("IF/ 3/ 4", {"until": 9}, "past the history's end, 7.*--end"),
        ("IF/ 3/ 4", {"end": 5}, "--until"),
        ("IF/ 3/ 4", {"until": "2024-01-01"}, "must be a number"),
        ("IF/ 3/ 4", {"types": ["Bug"]}, "--type has no use"),
        ("T,FC,mended/ 1,3,4/ 2,1,0", {"fixed": "mended"}, "more faults are fixed than found"),
        ("Created/ 01/02/2024/ 03/02/2024", {}, "line 2.*--day-first or --month-first"),
        ("Created/ 13/02/2024/ 02/14/2024", {}, "line 3.*different orders"),
        ("Created/ 2024-02-01/ soon/ 2024-02-03", {}, "line 3.*'soon' is not a date"),
        ("Created,Type/ 2024-02-01,Task", {}, "none of its types"),
        (JIRA, {"types": ["Bugg"]}, "Did you mean 'Bug'"),
    ],
)
def test_bad_input_names_its_place_and_cause(text, options, message):
    with pytest.raises(InputError, match=message):
        read(text, **options)


@pytest.mark.parametrize(
    ("text", "message"),
    [("IF/ 3", "only one failure"), ("T,FC/ 1,0/ 2,0", "no failure"), ("IF/ 0/ 0", "one instant")],
)
def test_too_little_to_say_anything(text, message):
    with pytest.raises(InputError, match=message):
        read(text).check_usable()


def test_a_jira_export_counts_bugs_by_day_and_says_what_it_left_out():
    own = read(JIRA)
    assert (own.counts.tolist(), own.clock.first_day) == ([2, 0, 0, 1], date(2024, 3, 4))
    assert all(word in " ".join(own.notes) for word in ("twice", "Story 1", "Duplicate 1", "--end"))
    assert read(JIRA, resolutions=["all"]).counts.tolist() == [2, 1, 0, 1]
    assert read(JIRA, resolutions=["fixed", "unresolved"]).counts.tolist() == [1, 0, 0, 1]
    assert read(JIRA, types=["bug,story"]).failures == 4
    assert read(JIRA, start="2024-03-05", end="8 March 2024").counts.tolist() == [0, 0, 1, 0]
    assert read(JIRA, until="2024-03-05").counts.tolist() == [2, 0]


def test_the_same_export_as_a_workbook_with_real_dates():
    read(JIRA)
    frame = pd.read_csv("failures.csv")
    frame["Created"] = pd.to_datetime(frame["Created"], format="%d/%b/%y %I:%M %p")
    frame.to_excel("jira.xlsx", index=False, engine="xlsxwriter")
    assert read_history("jira.xlsx").counts.tolist() == [2, 0, 0, 1]


def test_groups_share_the_clock_of_the_whole():
    groups = read(JIRA, by="severity").groups
    counts = {name: own.counts.tolist() for name, own in groups.items()}
    assert counts == {"High": [1, 0, 0, 1], "Low": [1, 0, 0, 0]}


def test_github_issues_by_their_labels():
    issues = [
        (4, "2024-03-06T23:00:00Z", ["type: bug", "severity: low"], ""),
        (3, "2024-03-05T10:00:00Z", ["enhancement", "debugger"], "COMPLETED"),
        (2, "2024-03-05T09:00:00Z", ["type: bug"], "DUPLICATE"),
        (1, "2024-03-04T08:00:00Z", ["type: bug", "severity: high"], "COMPLETED"),
    ]
    records = [
        {"number": n, "createdAt": at, "labels": [{"name": x} for x in names], "stateReason": why}
        for n, at, names, why in issues
    ]
    assert read(json.dumps(records), "issues.json").counts.tolist() == [1, 0, 1]
    assert set(read_history("issues.json", HistoryOptions(by="severity")).groups) == {"low", "high"}


def test_ambiguous_dates_are_settled_by_a_flag_or_by_another_column():
    text = "Created/ 01/02/2024/ 03/02/2024"
    assert (read(text, day_first=True).span, read(text, day_first=False).span) == (3, 61)
    assert read("Created,Updated/ 01/02/2024,25/02/2024/ 03/02/2024,26/02/2024").span == 3


def test_test_effort_as_a_trackers_clock():
    Path("effort.csv").write_text("date,tester hours\n2024-03-04,8\n2024-03-05,0\n2024-03-06,2\n")
    with pytest.raises(InputError, match=r"line 2.*outside the dates of effort\.csv"):
        read(JIRA, effort="effort.csv")
    with Path("effort.csv").open("a") as file:
        file.write("2024-03-07,5\n2024-03-08,8\n")
    own = read(JIRA, effort="effort.csv", resolutions=["all"])
    assert np.array_equal([own.times, own.counts], [[8, 10, 15, 23], [3, 0, 1, 0]])
    assert own.clock.unit == "hours"


@pytest.mark.parametrize(
    ("name", "labels", "unit"),
    [
        ("date", ["20250130", "20250131", "20250201"], "days"),
        ("week", ["202451", "202452", "202501"], "weeks"),
        ("period", ["2024-W52", "2025-W01", "2025-W02"], "weeks"),
        ("Month", ["2024-11", "2024-12", "2025-01"], "months"),
        ("when", ["Nov 2024", "Dec 2024", "Jan 2025"], "months"),
        ("Month", ["November", "December", "January"], "months"),
        ("period", ["Q3 2024", "Q4 2024", "Q1 2025"], "quarters"),
        ("Sprint", ["Sprint 9", "Sprint 10", "Sprint 11"], "sprints"),
    ],
)
def test_named_periods_follow_one_another_oldest_or_newest_first(name, labels, unit):
    rows = [f"{label},{count}" for label, count in zip(labels, (5, 0, 2), strict=True)]
    own = read("/ ".join([f"{name},bugs", *rows]))
    assert (own.times.tolist(), own.clock.unit) == ([1, 2, 3], unit)
    assert read("/ ".join([f"{name},bugs", *rows[::-1]])).counts.tolist() == [5, 0, 2]
    if not labels[0].isalpha():  # With no year, any month can follow any other.
        with pytest.raises(InputError, match="falls"):
            read("/ ".join([f"{name},bugs", rows[0], rows[2], rows[1]]))


def test_more_of_the_ways_in_which_people_keep_failures():
    weekly = read("week starting,bugs/ 2025-01-06,5/ 2025-01-13,2")
    assert (weekly.clock.first_day, weekly.times.tolist()) == (date(2025, 1, 6), [7, 14])
    assert read("date,bugs/ 45663,5/ 45664,2").clock.first_day == date(2025, 1, 6)
    parts = read("date,part,failures/ 2025-01-06,ui,5/ 2025-01-06,db,1/ 2025-01-07,ui,2")
    assert parts.counts.tolist() == [6, 2]
    log = read("timestamp,error code/ 2025-01-06 10:00,500/ 2025-01-08 11:00,404")
    assert log.counts.tolist() == [1, 0, 1]
    assert "--effort 'test hours'" in read("week,test hours,failures/ 1,80,9/ 2,8,1").notes[0]
    issues = [
        {"createdAt": "2025-01-06", "labels": own}
        for own in (["bug"], ["not a bug"], ["bug", "duplicate"])
    ]
    assert read(json.dumps(issues), "issues.json").failures == 1


@pytest.mark.parametrize(
    "text",
    [
        "date,failures/ 2025-01-20,2/ 2025-01-13,0/ 2025-01-06,5",
        "week,cumulative failures/ 3,7/ 2,5/ 1,5",
        "T,FC,CFC/ 30,2,7/ 20,0,5/ 10,5,5",
        "week,test hours,failures/ 3,10,2/ 2,20,0/ 1,30,5",
    ],
)
def test_rows_may_run_newest_first(text):
    history = read(text)
    assert history.counts.tolist() == [5, 0, 2] and "newest first" in history.notes[0]


def test_falling_effort_is_not_taken_for_rows_in_reverse():
    with pytest.raises(InputError, match="--effort"):
        read("hours,failures/ 40,9/ 30,4/ 20,1")
    assert read("week,hours,failures/ 1,40,9/ 2,30,4/ 3,20,1").counts.tolist() == [9, 4, 1]


@pytest.mark.parametrize(
    ("clock", "span"),
    [
        ({"date": pd.date_range("2025-01-06", periods=4, freq="7D").astype(str)}, 28),
        ({"week": [1, 2, 3, 4]}, 4),
        ({"Sprint": [f"Sprint {n}" for n in (1, 2, 3, 4)]}, 4),
    ],
)
def test_the_order_of_columns_does_not_choose_the_clock(clock, span):
    frame = pd.DataFrame({"hours": [20, 24, 25, 28], **clock, "failures": [27, 16, 11, 3]})
    assert {read_history(frame[[*order]]).span for order in permutations(frame)} == {span}


@pytest.mark.parametrize(
    "text",
    [
        "gap (hours),indicator/ 3,1/ 0,1/ 7.5,1/ 4,0",
        "FT/ 3/ 9/ 10",
        "week,bugs/ 1,1/ 2,2/ 3,5/ 4,6",
        "time,fault/ 2,5/ 1,0/ 4,2",
        "week starting,bugs/ 2025-01-06,5/ 2025-01-13,2",
        JIRA,
    ],
)
@pytest.mark.parametrize("name", ["clean.csv", "clean.xlsx", "clean.json"])
def test_an_exported_history_reads_back_the_same(text, name):
    history = read(text)
    write_rows(Path(name), history_rows(history))
    again = read_history(name)
    assert np.array_equal([again.times, again.counts], [history.times, history.counts])
    assert (again.span, again.clock, again.exact) == (history.span, history.clock, history.exact)
