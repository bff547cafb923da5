"""Parse dates as people and trackers spell them. The day is taken as written, in any time zone."""

import re
import unicodedata
from dataclasses import replace
from datetime import date, datetime, timedelta

import numpy as np
import pandas as pd
from dateutil import parser

from faultcast.errors import InputError, quoted
from faultcast.messages import N_, tr
from faultcast.tables.numbers import is_number
from faultcast.tables.table import Table

_ZONE = r"(?: ?(?:[a-z]{1,5} ?)?(?:[+-][\d:]{1,5})?)"
_TIME = rf"(?:(?:t|_|,? +(?:at +)?)\d{{1,2}}[:.]?\d\d[\d:.,]*(?: ?[ap]\.?m\.?)?{_ZONE}?)?"
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? +)?"
_YEAR_FIRST = re.compile(rf"(\d{{4}})(?:[-/.] ?(\d\d?)[-/.] ?(\d\d?)\.?|(\d\d)(\d\d)){_TIME}")
_YEAR_LAST = re.compile(rf"{_WEEKDAY}(\d\d?)[-/.] ?(\d\d?)[-/.] ?(\d{{4}}|\d\d)\.?{_TIME}")
_DAY_MONTH_YEAR = re.compile(r"(\d\d?)/([^\W\d]+)\.?/(\d{4}|\d\d)(?: 12:00(?: ?[ap]m)?)?")
# Whatever could be a date with its year last, once it is normalised.
_DAY_AND_MONTH = r"(?:^|[^\d/.-])\d\d?[-/.]\s*\d\d?[-/.]|[^ -~]"
_SERIAL = re.compile(r"[2-7]\d{4}([.,]\d+)?")
_EPOCH = re.compile(r"(\d{9,10}?)(\d{3})?(\.\d+)?")
# A valid time of day after a date, and the fraction of a spreadsheet's serial number.
_TIME_OF_DAY = r"([T ])(?:[01]?\d|2[0-3]):[0-5]\d(?::[0-5]\d(?:[.,]\d+)?)?"
_SERIAL_TIME = r"^([2-7]\d{4})[.,]\d+$"
_MAX_LENGTH = 60
_YEARS = range(1900, 2200)
_MONTHS = (
    "january february march april may june july august september october november december",
    "січня лютого березня квітня травня червня липня серпня вересня жовтня листопада грудня",
    "januar februar märz april mai juni juli august september oktober november dezember",
    "janvier février mars avril mai juin juillet août septembre octobre novembre décembre",
    "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
    "janeiro fevereiro março abril maio junho julho agosto setembro outubro novembro dezembro",
    "gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre",
    "января февраля марта апреля мая июня июля августа сентября октября ноября декабря",
    "stycznia lutego marca kwietnia maja czerwca lipca sierpnia września października listopada "
    "grudnia",
    "januari februari maart april mei juni juli augustus september oktober november december",
)
_IN_ENGLISH = {
    name[:length]: english
    for language in _MONTHS
    for name, english in zip(language.split(), _MONTHS[0].split(), strict=True)
    for length in (3, 4, 5, len(name))
    if name[:length] != "jui"
} | {"mrz": "march", "mrt": "march", "май": "may"}
_CHINESE_MONTHS = ("一", "二", "三", "四", "五", "六", "七", "八", "九", "十", "十一", "十二")
_EAST_ASIAN_DATE = re.compile(r"(\d{4}) ?[年년] ?(\d\d?) ?[月월] ?(\d\d?) ?[日일]")
_EAST_ASIAN_MONTH = re.compile(r"(?<=/)(\d\d?|[一二三四五六七八九十]{1,2})[月월](?=/)")
# Words for "year" and for the half of the day, which do not change the date.
_ASIDE = re.compile(r" [рг]\.|上午|下午|午前|午後|오전|오후")
_WORD = re.compile(r"([^\W\d]+)\.?")
_OFF_THE_CLOCK = re.compile(r"(?<![\d:])\d++(?!:\d\d(?!\d))|(?<!\d)\d{4}(?!\d)")


class _FixedCentury(parser.parserinfo):
    """Fix the century of a two-digit year, which dateutil would move with today's date."""

    def convertyear(self, year: int, century_specified: bool = False) -> int:
        return year if century_specified or year > 99 else _full_year(year)


_IN_WORDS = parser.parser(_FixedCentury())


def parse_date(text: str, day_first: bool) -> date | None:
    """Parse a whole date, or return `None`. `day_first` matters only for the likes of 01/02/24."""
    text = _normalised(text)
    try:
        found = _parsed(text, day_first) if len(text) <= _MAX_LENGTH else None
    except (ValueError, ArithmeticError):
        return None
    return found if found and found.year in _YEARS else None


def holds_dates(table: Table, column: str) -> bool:
    """Tell whether most of a column's first cells are dates. Numbers must look like 20240325."""
    texts = [text for text in _head(table, column) if text][:20]
    if not any(character.isdecimal() for text in texts for character in text):
        return False
    dates = sum(bool(parse_date(text, True) or parse_date(text, False)) for text in texts)
    if texts and sum(map(is_number, texts)) >= len(texts) / 2:
        return dates == len(texts) and all(len(text) == 8 and text.isdecimal() for text in texts)
    return dates > len(texts) / 2


def day_order(table: Table, column: str) -> bool | None:
    """Tell whether the column's days come before their months, or `None` if no cell shows it."""
    import pyarrow as pa  # Scoring a repository imports this file, and needs no Arrow.
    import pyarrow.compute as pc

    texts = table.text(column)
    # Most columns spell no date that way, which Arrow finds out at once.
    if not pc.any(
        pc.match_substring_regex(pa.array(texts, pa.large_string()), _DAY_AND_MONTH)
    ).as_py():
        return None
    return _order(table, column, _distinct_days(texts)[1])


def read_days(table: Table, column: str, day_first: bool | None = None) -> np.ndarray:
    """Return each cell's day as an ordinal, or 0 if it is empty. Any other cell is an error."""
    texts = table.text(column)
    codes, distinct = _distinct_days(texts)
    if day_first is None and (day_first := _order(table, column, distinct)) is None:
        for row, (first, second, _) in _parts(distinct).items():
            if first != second and max(first, second) <= 12:
                raise _ambiguous(table.place(row, column), texts.iloc[row])
    days = np.zeros(len(distinct), dtype=int)
    for code, (row, text) in enumerate(distinct.items()):
        if found := parse_date(text, bool(day_first)):
            days[code] = found.toordinal()
        elif text:
            raise _no_date(table.place(row, column), texts.iloc[row], bool(day_first))
    return days[codes]


def may_be_half_swapped(table: Table, column: str, days: np.ndarray) -> bool:
    """Whether a spreadsheet may have swapped day and month wherever the day is 12 or less.

    One that expects the other order converts those dates, and leaves the rest as text.
    """
    _, rows = np.unique(days, return_index=True)
    rows = rows[days[rows] > 0]
    spellings: dict[bool, list[bool]] = {True: [], False: []}
    for text, day in zip(table.text(column).iloc[rows], days[rows], strict=True):
        spellings[date.fromordinal(day).day > 12].append(bool(_YEAR_LAST.match(text.casefold())))
    late, early = spellings[True], spellings[False]
    return min(len(late), len(early)) >= 3 and all(late) and not any(early)


def typed_date(text: str, flag: str, day_first: bool | None) -> date:
    """Parse a date given on the command line."""
    readings = {parse_date(text, order) for order in (True, False)} - {None}
    if day_first is None and len(readings) == 2:
        raise _ambiguous(flag, text)
    order = parse_date(text, True) is not None if day_first is None else day_first
    if found := parse_date(text, order):
        return found
    raise _no_date(flag, text, order)


def _no_date(place: str, text: str, day_first: bool) -> InputError:
    if not parse_date(text, not day_first):
        template = N_("{text} is not a date. Write it as 2024-03-25.")
    elif day_first:
        template = N_("{text} is not a date with the day first. Write it as 2024-03-25.")
    else:
        template = N_("{text} is not a date with the month first. Write it as 2024-03-25.")
    return InputError(tr(template, text=quoted(text)), kind="malformed", place=place)


def _ambiguous(place: str, text: str) -> InputError:
    cause = tr(
        "{text} may have the day or the month first, and no other date shows which. "
        "Pass --day-first or --month-first.",
        text=quoted(text),
    )
    return InputError(cause, kind="ambiguous", place=place)


def _head(table: Table, column: str) -> list[str]:
    if len(table) > 2000:  # Trimming every cell would take longer than cutting the table.
        table = replace(table, cells=table.cells[[column]].head(200))
    return table.text(column).tolist()[:200]


def _distinct_days(texts: pd.Series) -> tuple[np.ndarray, dict[int, str]]:
    """Return each cell's code, and each code's text by the row in which it first stands.

    Every time of day is made the same, so that each day is parsed once and not each minute.
    """
    import pyarrow as pa
    import pyarrow.compute as pc

    cells = pa.array(texts, pa.large_string())
    if len(texts) and ":" not in texts.iloc[0]:
        cells = pc.replace_substring_regex(cells, _SERIAL_TIME, r"\1", max_replacements=1)
    cells = pc.replace_substring_regex(cells, _TIME_OF_DAY, r"\112:00", max_replacements=1)
    codes, distinct = pd.factorize(pd.array(cells, dtype="str"))
    rows = np.unique(codes, return_index=True)[1]
    return codes, dict(zip(rows.tolist(), distinct.tolist(), strict=True))


def _order(table: Table, column: str, distinct: dict[int, str]) -> bool | None:
    proofs: dict[bool, int] = {}
    parts = _parts(distinct)
    for row, (first, second, _) in parts.items():
        if (first > 12) != (second > 12):
            proofs.setdefault(first > 12, row)
    texts = table.text(column)
    if len(proofs) == 2:
        early, late = sorted(proofs.values())
        cause = tr(
            "{late} and the earlier {early} have day and month in different orders. "
            "Spell them alike.",
            late=quoted(texts.iloc[late]),
            early=quoted(texts.iloc[early]),
        )
        raise InputError(cause, kind="conflict", place=table.place(late, column))
    firsts, _, lasts = zip(*parts.values(), strict=True) if parts else ((), (), ())
    # Read as written, 26/01/05 and 26/01/30 would be the same day of years far apart.
    if lasts and max(lasts) <= 31 and np.ptp(lasts) > 15 and np.ptp(firsts) < 5 < min(firsts) < 28:
        row = next(iter(parts))
        cause = tr(
            "{text} may begin with its year. Write years with four digits, as in 2024-03-25.",
            text=quoted(texts.iloc[row]),
        )
        raise InputError(cause, kind="ambiguous", place=table.place(row, column))
    return next(iter(proofs), None)


def _parts(distinct: dict[int, str]) -> dict[int, tuple[int, ...]]:
    """Return, by row, the three numbers of each date that ends in its year."""
    found = {
        row: _YEAR_LAST.fullmatch(_normalised(text)[:_MAX_LENGTH])
        for row, text in distinct.items()
        if re.search(_DAY_AND_MONTH, text)
    }
    return {row: tuple(map(int, match.groups())) for row, match in found.items() if match}


def _normalised(text: str) -> str:
    plain = unicodedata.normalize("NFKC", text).casefold().removeprefix("'")
    if not plain.isascii():
        plain = _ASIDE.sub(" ", re.sub("[‐-―−]", "-", plain))
        plain = _EAST_ASIAN_MONTH.sub(_month_name, _EAST_ASIAN_DATE.sub(r"\1-\2-\3 ", plain))
    plain = " ".join(plain.split())
    return re.sub(r"\b([ap])\. m\.", r"\1m", plain) if ". m." in plain else plain


def _month_name(found: re.Match[str]) -> str:
    names = _MONTHS[0].split()
    by_number = {f"{number:02}": name for number, name in enumerate(names, start=1)}
    by_numeral = dict(zip(_CHINESE_MONTHS, names, strict=True))
    return by_number.get(found[1].zfill(2)) or by_numeral.get(found[1], found[0])


def _parsed(text: str, day_first: bool) -> date | None:
    if found := _YEAR_FIRST.fullmatch(text):
        return date(*(int(part) for part in found.groups() if part))
    if found := _YEAR_LAST.fullmatch(text):
        first, second, year = map(int, found.groups())
        year = year if len(found[3]) == 4 else _full_year(year)
        return date(year, second, first) if day_first else date(year, first, second)
    if _SERIAL.fullmatch(text):  # A spreadsheet's own count of days.
        return date(1899, 12, 30) + timedelta(days=int(text[:5]))
    if found := _EPOCH.fullmatch(text):
        return date(1970, 1, 1) + timedelta(days=int(found[1]) // 86400)
    found = _DAY_MONTH_YEAR.fullmatch(text)  # Jira's spelling, which dateutil is slow to read.
    if found and found[2] in _IN_ENGLISH:
        year = int(found[3]) if len(found[3]) == 4 else _full_year(int(found[3]))
        return date(year, _MONTHS[0].split().index(_IN_ENGLISH[found[2]]) + 1, int(found[1]))
    return _with_named_month(text)


def _full_year(year: int) -> int:
    return year + (1900 if year >= 69 else 2000)


def _with_named_month(text: str) -> date | None:
    if sum(word in _IN_ENGLISH for word in _WORD.findall(text)) != 1:
        return None
    english = _WORD.sub(lambda word: _IN_ENGLISH.get(word[1], word[0]), text.replace(" de ", " "))
    # dateutil fills in what is missing, so a whole date is one that two defaults agree on. They
    # are weeks apart, since a weekday moves each to the next such day.
    one, other = (
        _IN_WORDS.parse(english.upper(), default=default, ignoretz=True).date()
        for default in (datetime(2001, 1, 1), datetime(2004, 3, 20))
    )
    # It also takes for the year a number that fits nowhere else, as in 32 March 24.
    numbers = [int(digits) for digits in _OFF_THE_CLOCK.findall(text)]
    years = [number for number in numbers if number in _YEARS]
    as_written = one.year in years if years else numbers[:1] == [one.day]
    return one if one == other and as_written else None
