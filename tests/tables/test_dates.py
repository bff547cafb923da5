from datetime import date, datetime

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from faultcast import InputError, read_table
from faultcast.tables.dates import holds_dates, parse_date, read_days

FORMS = [
    *("%Y-%m-%d", "%Y/%m/%d %H:%M", "%Y-%m-%dT%H:%M:%S.000+0200", "%Y-%m-%dT%H:%M:%SZ", "%Y%m%d"),
    *("%d/%b/%y %I:%M %p", "%d-%b-%Y", "%d %B %Y", "%B %d, %Y", "%a, %d %b %Y %H:%M:%S GMT"),
    *("%d.%m.%Y", "%d/%m/%y %H:%M", "%d-%m-%Y %I:%M:%S %p", "%a %b %d %H:%M:%S %Y -0700"),
]


@given(st.datetimes(datetime(1990, 1, 1), datetime(2060, 1, 1)))
def test_every_spelling_gives_back_its_day(moment):
    for form in FORMS:
        assert parse_date(moment.strftime(form), day_first=True) == moment.date(), form
    assert parse_date(moment.strftime("%m/%d/%Y %H:%M"), day_first=False) == moment.date()


@pytest.mark.parametrize(
    "text",
    [
        "5 березня 2024 р.",
        "05/бер/24",
        "5. März 2024",
        "March 5th, 2024",
        "45356.5",
        "1709640000000",
    ],
)
def test_other_languages_serials_and_epochs(text):
    assert parse_date(text, day_first=False) == date(2024, 3, 5)


@pytest.mark.parametrize(
    "text",
    ["March 2024", "5 March", "2024-02-30", "12", "1.2.3", "10:30", "Major", "Marketing 5 7"],
)
def test_what_is_no_whole_date_is_not_filled_in(text):
    assert parse_date(text, day_first=True) is None


@given(st.text("0123456789-/.: TZ+marjun,ap", max_size=30))
@pytest.mark.filterwarnings("error")
def test_no_text_raises(text):
    found = parse_date(text, day_first=True)
    assert found is None or 1900 <= found.year < 2200


@pytest.mark.parametrize(
    ("text", "day"),
    [
        ("Monday March 2024", None),
        ("5-6 March 2024", None),
        ("32 March 24", None),
        ("March 45 5", None),
        ("5 March 2024 1:" + "9" * 35, None),
        ("5 Mar 70", date(1970, 3, 5)),
        ("5 Mar 68", date(2068, 3, 5)),
    ],
)
def test_beside_a_named_month_no_day_or_year_is_guessed(text, day):
    assert parse_date(text, day_first=True) == day


def test_numbers_below_a_long_gap_are_no_dates():
    table = read_table(pd.DataFrame({"hours": [None] * 200 + [3.0], "day": [20240325] * 201}))
    assert [holds_dates(table, column) for column in table.columns] == [False, True]


@pytest.mark.parametrize(
    ("text", "month"),
    [
        *(("06/out/25 9:30 AM", 10), ("06/янв/25 09:30", 1), ("06/ene/25 9:30 a. m.", 1)),
        *(("06/三月/25 9:30 上午", 3), ("06/十一月/25", 11), ("06/3월/25 오후 9:30", 3)),
        *(("06/Mrz/25 09:30", 3), ("2025年3月6日 9:30", 3), ("2025년 3월 6일", 3)),
        *(("6 мая 2025 г.", 5), ("6 paź 2025", 10), ("6 set 2025", 9), ("6 mei 2025", 5)),
    ],
)
def test_months_as_trackers_name_them_in_other_languages(text, month):
    assert parse_date(text, day_first=True) == date(2025, month, 6)


def test_a_column_gives_the_days_that_each_cell_gives_alone():
    moments = pd.date_range("2023-12-30 00:07", periods=150, freq="731min")
    forms = ("%d/%b/%y %I:%M %p", "%Y-%m-%dT%H:%M:%S.000+0100", "%d.%m.%Y %H:%M", "%a %b %d %X %Y")
    for form in forms:
        table = read_table(pd.DataFrame({"created": moments.strftime(form)}))
        assert read_days(table, "created").tolist() == [day.toordinal() for day in moments]


def test_dates_that_may_begin_with_a_short_year_are_refused():
    table = read_table(pd.DataFrame({"created": ["25/01/05", "25/01/30", "26/02/11"]}))
    with pytest.raises(InputError, match="may begin with its year"):
        read_days(table, "created")
