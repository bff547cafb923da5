"""Times and rates that the user types, on a history's own clock."""

import re
from datetime import date

import numpy as np

from faultcast.errors import InputError, quoted
from faultcast.messages import tr
from faultcast.reliability.documents import unit_name
from faultcast.reliability.growth.history import Clock
from faultcast.reliability.growth.reading.options import Moment
from faultcast.tables.dates import typed_date

_PER = re.compile(r"\s*/\s*|\s+(?:per|an?)\s+")


def reading_of(moment: Moment, clock: Clock, flag: str, day_first: bool | None = None) -> float:
    """Return the clock's reading. A date stands for the end of that day."""
    if (number := _as_number(moment)) is not None:
        return number
    if clock.first_day is None:
        raise InputError(
            tr(
                "{flag} must be a number of {unit}; got {value}.",
                flag=flag,
                unit=clock.unit,
                value=quoted(moment),
            )
        )
    return float(day_of(moment, flag, day_first) - clock.first_day.toordinal() + 1)


def split_rate(text: str) -> tuple[str, str | None]:
    """Return the number and the unit in `2/week` or `2 per week`."""
    number, *unit = _PER.split(text.strip(), maxsplit=1)
    return number, unit_name(unit[0]) if unit else None


def number_of(value: float | str, name: str) -> float:
    """Parse a typed number, which may have a decimal comma or a % sign."""
    text = str(value).strip()
    # A lone comma before three digits could be either mark, and is refused.
    digits = re.sub(r"^(0|\d+(?!,\d{3}$)),(?=\d+$)", r"\1.", text.removesuffix("%"))
    try:
        return float(digits) / (100 if text.endswith("%") else 1)
    except ValueError:
        cause = tr(
            "--{flag} must be a number, such as {example}; got {text}.",
            flag=name.replace("_", "-"),
            example=tr("0.5 or 2/week") if name == "target_intensity" else 0.5,
            text=quoted(text),
        )
        raise InputError(cause) from None


def day_of(moment: Moment, flag: str, day_first: bool | None) -> int:
    """Return a date's ordinal."""
    day = moment if isinstance(moment, date) else typed_date(str(moment), flag, day_first)
    return day.toordinal()


def _as_number(moment: Moment) -> float | None:
    try:
        number = np.nan if isinstance(moment, date) else float(moment)
    except ValueError:
        return None
    return number if np.isfinite(number) else None
