"""Times that the user types, on a history's own clock."""

from datetime import date

import numpy as np

from faultcast.errors import InputError, quoted
from faultcast.reliability.growth.history import Clock
from faultcast.reliability.growth.reading.options import Moment
from faultcast.tables.dates import typed_date


def reading_of(moment: Moment, clock: Clock, flag: str, day_first: bool | None = None) -> float:
    """The clock's reading. A date stands for the end of that day."""
    if (number := _as_number(moment)) is not None:
        return number
    if clock.first_day is None:
        raise InputError(f"{flag} must be a number of {clock.unit}; got {quoted(moment)}.")
    return float(day_of(moment, flag, day_first) - clock.first_day.toordinal() + 1)


def day_of(moment: Moment, flag: str, day_first: bool | None) -> int:
    """A date's ordinal."""
    day = moment if isinstance(moment, date) else typed_date(str(moment), flag, day_first)
    return day.toordinal()


def _as_number(moment: Moment) -> float | None:
    try:
        number = np.nan if isinstance(moment, date) else float(moment)
    except ValueError:
        return None
    return number if np.isfinite(number) else None
