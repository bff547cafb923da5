"""Intervals that are named and not timed: 2025-03, 2025-W09, Q1 2025, March, Sprint 12."""

import re
from calendar import monthrange
from datetime import date

import numpy as np

from faultcast.reliability.growth.reading.headings import unit_of
from faultcast.tables.dates import parse_date

_YEAR = r"(?P<year>(?:19|20)\d\d)"
_NUMBERED = re.compile(r"(?P<word>[^\W\d][^\d]*?)\s*(?P<number>\d{1,6})")
_WITHIN_A_YEAR = (
    re.compile(rf"{_YEAR}[-/. ]?(?P<mark>[wqm]?)(?P<number>\d\d?)"),
    re.compile(rf"(?P<mark>[wqm]?)(?P<number>\d\d?)[-/. ]{_YEAR}"),
)
_MARKS = {"w": "weeks", "q": "quarters", "m": "months"}


def period_numbers(labels: list[str], column: str) -> tuple[np.ndarray, str] | None:
    """Return numbers that rise by 1 a period, and their unit, if all the labels have one form."""
    if (found := _numbered(labels, column)) is None:
        return None
    return found[:2]


def periods_since(labels: list[str], column: str, day: date) -> float:
    """Return the periods from the end of the last label to the end of a day.

    It is infinite where the labels have no year, and so cannot lie in the future.
    """
    _, unit, last = _numbered(labels, column) or (None, None, None)
    if last is None:
        return np.inf
    if unit == "weeks":
        return day.toordinal() / 7 - last
    months = 12 * day.year + day.month - 1 + day.day / monthrange(day.year, day.month)[1]
    return (months if unit == "months" else months / 3) - last


def _numbered(labels: list[str], column: str) -> tuple[np.ndarray, str, float | None] | None:
    """Also return the number of the last period on the calendar, if the labels have years."""
    labels = [label.casefold() for label in labels]
    for form in _WITHIN_A_YEAR:
        found = [parsed for label in labels if len(label) > 5 and (parsed := form.fullmatch(label))]
        if len(found) == len(labels):
            return _of_years(found, column)
    months = [
        parse_date(f"1 {label}", True) or parse_date(f"1 {label} 2000", True) for label in labels
    ]
    if all(months) and not any(label.isdecimal() for label in labels):
        numbers = np.array(
            [12 * parsed.year + parsed.month for parsed in months if parsed], dtype=float
        )
        has_years = not all(label.isalpha() for label in labels)
        if not has_years:  # With no year, January follows December.
            numbers += 12 * np.cumsum(np.diff(numbers, prepend=numbers[0]) < -6)
        return numbers - numbers.min() + 1, "months", numbers.max() if has_years else None
    numbered = [parsed for label in labels if (parsed := _NUMBERED.fullmatch(label))]
    if len(numbered) == len(labels) and len({parsed["word"] for parsed in numbered}) == 1:
        unit = unit_of(numbered[0]["word"], unit_of(column, "intervals"))
        return np.array([parsed["number"] for parsed in numbered], dtype=float), unit, None
    return None


def _of_years(found: list[re.Match[str]], column: str) -> tuple[np.ndarray, str, float] | None:
    years, parts = (
        np.array([period[key] for period in found], dtype=int) for key in ("year", "number")
    )
    weekly = unit_of(column) == "weeks" or parts.max() > 12
    unit = _MARKS.get(found[0]["mark"], "weeks" if weekly else "months")
    if parts.min() < 1 or parts.max() > {"weeks": 53, "months": 12, "quarters": 4}[unit]:
        return None
    if unit == "weeks":
        numbers = (
            np.array([date.fromisocalendar(year, 1, 1).toordinal() // 7 for year in years]) + parts
        )
    else:
        numbers = years * (12 if unit == "months" else 4) + parts
    return numbers - numbers.min() + 1.0, unit, float(numbers.max())
