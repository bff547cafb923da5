"""Mistakes in units, dates and rows, each of which would wrongly speak for a release."""

from datetime import date, timedelta

import pandas as pd
import pytest

from faultcast import InputError
from faultcast.reliability.growth import HistoryOptions, read_history
from faultcast.reliability.growth.history import Clock
from faultcast.reliability.growth.reading.reader import read_plain_history
from faultcast.reliability.growth.reading.time_arguments import duration_of, number_of, rate_of

CALENDAR = Clock(unit="days", first_day=date(2024, 1, 1))
COUNTS = [9, 7, 8, 4, 2]


def rate(text, clock):
    return rate_of(text, clock, "--target-intensity").value


def warnings(history):
    return " ".join(note for note in history.notes if note.startswith("Warning"))


@pytest.mark.parametrize(
    ("text", "clock", "expected"),
    [
        ("2", CALENDAR, 2),
        ("14/week", CALENDAR, 2),
        ("1 a day", Clock(unit="weeks"), 7),
        ("12 per year", Clock(unit="months"), 1),
        ("1e-3 / s", Clock(unit="hours"), 3.6),
        ("2/sprint", Clock(unit="sprints"), 2),
        ("14 bugs/week", CALENDAR, 2),
        ("14/тиждень", CALENDAR, 2),
        ("0,5 помилки на добу", CALENDAR, 0.5),
        ("$7,000 a Week", CALENDAR, 1000),
        ("3 per 2 weeks", Clock(unit="weeks"), 1.5),
        ("1 per 100 runs", Clock(unit="tests"), 0.01),
        ("7/week", Clock(unit="tests", per_day=50), 0.02),
    ],
)
def test_a_rate_is_put_on_the_clock(text, clock, expected):
    assert rate(text, clock) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        *{"5,000": 5000, "5 000": 5000, "1,234,567.5": 1234567.5, "90%": 0.9}.items(),
        *{"99,5 %": 0.995, "0,025": 0.025, "€12,5": 12.5, "5 faults": 5, "1e3": 1000}.items(),
    ],
)
def test_numbers_as_people_type_them(text, value):
    assert number_of(text, "--field-cost") == pytest.approx(value)


@pytest.mark.parametrize("text", ["5k", "1,2,3", "2 weeks", "5 00", "", "1-2"])
def test_what_is_no_plain_number_is_refused(text):
    with pytest.raises(InputError, match="--field-cost must be a number"):
        number_of(text, "--field-cost")


def test_a_time_is_put_on_the_clock():
    for text in ("12 months", "1 year", "12 місяців", "365.25"):
        assert duration_of(text, CALENDAR, "--warranty").value == pytest.approx(365.25)
    with pytest.raises(InputError, match="--warranty is in months, and the history's clock is in"):
        duration_of("12 months", Clock(unit="hours"), "--warranty")


@pytest.mark.parametrize("clock", [Clock(unit="hours"), Clock(unit="days"), Clock()])
def test_a_week_holds_no_known_amount_of_testing(clock):
    with pytest.raises(InputError, match=f"per 'week', and the history's clock is in {clock.unit}"):
        rate("2/week", clock)


def test_an_end_to_come_is_refused_and_a_long_silence_is_doubted():
    today = date.today()
    reports = pd.DataFrame({"created": [str(today - timedelta(ago)) for ago in (90, 80, 60)]})

    def until(days_ahead):
        return read_history(reports, HistoryOptions(end=today + timedelta(days_ahead)))

    assert not warnings(until(-40))
    assert "Over half of the history" in warnings(until(0))
    with pytest.raises(InputError, match="has not come yet"):
        until(2)


@pytest.mark.parametrize(
    ("clock", "first_gap"),
    [
        ({"week": [1, 2, 3, 7, 8]}, "3"),
        ({"week": [1, 2, 3, 4, 5]}, None),
        ({"date": [f"2024-01-{day:02}" for day in (2, 9, 23, 30)] + ["2024-02-06"]}, "2024-01-09"),
        ({"date": [f"2024-{month:02}-01" for month in range(1, 6)]}, None),
        ({"date": [f"2024-01-{day:02}" for day in (3, 4, 5, 8, 9)]}, None),
        ({"hours": [1, 2, 3, 7, 8]}, None),
    ],
)
def test_periods_with_no_row_are_pointed_out(clock, first_gap):
    said = warnings(read_history(pd.DataFrame({**clock, "bugs": COUNTS})))
    assert f"first after '{first_gap}'" in said if first_gap else not said


def test_a_total_of_severities_is_no_running_total():
    frame = pd.DataFrame({"week": range(1, 6), "major": [4, 3, 1, 1, 0], "minor": [5, 4, 7, 3, 2]})
    assert read_history(frame.assign(total=COUNTS)).counts.tolist() == COUNTS


def test_a_command_without_the_flags_is_told_which_names_do_as_well():
    frame = pd.DataFrame({"week": range(1, 6), "bugs": COUNTS, "test hours": [8, 8, 4, 2, 2]})
    assert "`duration` for test effort" in warnings(read_plain_history(frame))
    renamed = frame.set_axis(["time", "failures", "duration"], axis=1)
    assert read_plain_history(renamed).times.tolist() == [8, 16, 20, 22, 24]
    with pytest.raises(InputError, match="Only `faultcast growth` takes such flags"):
        read_plain_history(frame.set_axis(["a", "b", "c"], axis=1))
