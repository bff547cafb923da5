"""Numbers, times and rates as people type them, on a history's own clock."""

import re
import unicodedata
from dataclasses import dataclass
from datetime import date

import numpy as np

from faultcast.errors import InputError, quoted
from faultcast.messages import N_, tr
from faultcast.reliability.growth.history import Clock
from faultcast.reliability.growth.reading.options import Moment
from faultcast.reliability.growth.units import is_unit, rate_on, time_on, unit_text
from faultcast.reliability.time_units import unit_name
from faultcast.tables.dates import typed_date

_PER = re.compile(r"\s*/\s*|\s+(?:per|an?|each|every|in|на|за|в|у)\s+", re.IGNORECASE)
_AMOUNT = re.compile(
    r"[$€£₴]?\s*(?P<digits>[-+]?(?:inf\b|(?:\d[\d ,.']*\d|\d\.?|[.,]\d+)(?:e[-+]?\d+)?))"
    r"\s*(?P<word>.*)",
    re.IGNORECASE,
)
_MAX_LENGTH = 500
_GROUPED = r"[-+]?[1-9]\d{{0,2}}(?:{mark}\d{{3}})+"
# What may follow a number without changing it: what is counted, or the currency.
_NOUN = re.compile(
    r"(new )?(bug|failure|fault|defect|error|crash|crashe|issue|incident)s?|[$€£₴]|usd|eur|gbp|uah"
    r"|грн\.?|(баг|помил|відмов|дефект|збо|збі)\w*|",
    re.IGNORECASE,
)
_UKRAINIAN = {
    "second": "с|сек\\w*",
    "minute": "хв\\w*",
    "hour": "год\\w*",
    "day": "день|дн\\w*|доб\\w|діб",
    "week": "тиж\\w*",
    "month": "міс\\w*",
    "quarter": "квартал\\w*",
    "year": "рік|рок\\w*|році",
    "test": "тест\\w*",
    "run": "запуск\\w*",
    "sprint": "спринт\\w*",
    "interval": "інтервал\\w*",
}


@dataclass(frozen=True)
class Amount:
    """A typed value. Its `unit` of time is `None` where it was typed with none.

    `as_decimal` is its value were the comma in the likes of 1,500 a decimal mark.
    """

    value: float
    unit: str | None = None
    as_decimal: float | None = None


def number_of(typed: float | str, flag: str) -> float:
    """Parse the likes of `0,9`, `90%`, `5,000`, `$5 000` and `5 faults`."""
    amount = _amount(str(typed))
    if amount is None or amount.unit:
        raise _malformed(flag, typed, N_("{flag} must be a number, such as 0.5; got {text}."))
    return amount.value


def rate_of(typed: float | str, clock: Clock, flag: str) -> Amount:
    """Put the likes of `2 bugs/week`, `5000 a day` and `1 per 100 tests` on the clock."""
    number, *per = _PER.split(str(typed).strip(), maxsplit=1)
    amount, length = (
        _amount(number),
        _amount(per[0]) or _amount(f"1 {per[0]}") if per else Amount(1),
    )
    if (
        amount is None
        or amount.unit
        or length is None
        or not length.value > 0
        or (per and not length.unit)
    ):
        template = N_("{flag} must be a rate, such as 0.5 or 2/week; got {text}.")
        raise _malformed(flag, typed, template)
    scale = rate_on(clock, 1 / length.value, length.unit, flag)
    return Amount(
        amount.value * scale, length.unit, amount.as_decimal and amount.as_decimal * scale
    )


def duration_of(typed: float | str, clock: Clock, flag: str) -> Amount:
    """Put the likes of `30` and `12 months` on the clock."""
    if (amount := _amount(str(typed))) is None:
        template = N_("{flag} must be a time, such as 30 or 4 weeks; got {text}.")
        raise _malformed(flag, typed, template)
    return Amount(time_on(clock, amount.value, amount.unit, flag), amount.unit)


def reading_of(moment: Moment, clock: Clock, flag: str, day_first: bool | None = None) -> float:
    """Return the clock's reading. A date stands for the end of that day."""
    amount = None if isinstance(moment, date) else _amount(str(moment))
    is_date = isinstance(moment, str) and re.search(r"\d[ .]\d+[ .]\d", moment)
    is_time = amount and np.isfinite(amount.value) and (not amount.unit or is_unit(amount.unit))
    if amount and is_time and not is_date:
        return time_on(clock, amount.value, amount.unit, flag)
    if clock.first_day is None:
        cause = tr(
            "{flag} must be a number of {unit}; got {value}.",
            flag=flag,
            unit=unit_text(clock),
            value=quoted(moment),
        )
        raise InputError(cause)
    return float(day_of(moment, flag, day_first) - clock.first_day.toordinal() + 1)


def day_of(moment: Moment, flag: str, day_first: bool | None) -> int:
    """Return a date's ordinal."""
    day = moment if isinstance(moment, date) else typed_date(str(moment), flag, day_first)
    return day.toordinal()


def _amount(text: str) -> Amount | None:
    if len(text) > _MAX_LENGTH:
        return None
    found = _AMOUNT.fullmatch(unicodedata.normalize("NFKC", text).strip())
    if not found:
        return None
    digits, word = found["digits"], found["word"]
    if grouped := re.match(_GROUPED.format(mark="[ ']") + r"(?!\d)", digits):
        digits = re.sub("[ ']", "", grouped[0]) + digits[grouped.end() :]
    as_decimal = None
    if re.fullmatch(_GROUPED.format(mark=",") + r"(\.\d*)?", digits):
        if re.fullmatch(r"\d+,\d+", digits):
            as_decimal = float(digits.replace(",", "."))
        digits = digits.replace(",", "")
    try:
        value = float(digits.replace(",", "."))
    except ValueError:
        return None
    if word == "%":
        return Amount((as_decimal or value) / 100)
    if _NOUN.fullmatch(word):
        return Amount(value, None, as_decimal)
    return Amount(value, _unit(word), as_decimal) if word[0].isalpha() else None


def _unit(word: str) -> str:
    word = word.lower().removesuffix(".")
    known = (unit for unit, forms in _UKRAINIAN.items() if re.fullmatch(forms, word))
    return next(known, None) or {"w": "week", "mo": "month"}.get(word) or unit_name(word)


def _malformed(flag: str, typed: float | str, template: str) -> InputError:
    return InputError(tr(template, flag=flag, text=quoted(typed)))
