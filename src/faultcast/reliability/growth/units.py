"""Times and rates in the words that a user would choose: `2 a week`, not 0.285714 a day."""

from datetime import date

import numpy as np

from faultcast.errors import InputError, quoted
from faultcast.messages import N_, tr
from faultcast.reliability.documents import SECONDS, unit_name
from faultcast.reliability.growth.history import Clock, History

# For each unit: an amount of it, one of it, and a rate in it.
_WORDS = {
    "second": (N_("{amount} seconds"), N_("1 second"), N_("{rate} a second")),
    "minute": (N_("{amount} minutes"), N_("1 minute"), N_("{rate} a minute")),
    "hour": (N_("{amount} hours"), N_("1 hour"), N_("{rate} an hour")),
    "day": (N_("{amount} days"), N_("1 day"), N_("{rate} a day")),
    "week": (N_("{amount} weeks"), N_("1 week"), N_("{rate} a week")),
    "month": (N_("{amount} months"), N_("1 month"), N_("{rate} a month")),
    "quarter": (N_("{amount} quarters"), N_("1 quarter"), N_("{rate} a quarter")),
    "year": (N_("{amount} years"), N_("1 year"), N_("{rate} a year")),
    "test": (N_("{amount} tests"), N_("1 test"), N_("{rate} a test")),
    "run": (N_("{amount} runs"), N_("1 run"), N_("{rate} a run")),
    "sprint": (N_("{amount} sprints"), N_("1 sprint"), N_("{rate} a sprint")),
    "build": (N_("{amount} builds"), N_("1 build"), N_("{rate} a build")),
    "cycle": (N_("{amount} cycles"), N_("1 cycle"), N_("{rate} a cycle")),
    "iteration": (N_("{amount} iterations"), N_("1 iteration"), N_("{rate} an iteration")),
    "interval": (N_("{amount} intervals"), N_("1 interval"), N_("{rate} an interval")),
    "time unit": (N_("{amount} time units"), N_("1 time unit"), N_("{rate} a time unit")),
    "unit of effort": (
        N_("{amount} units of effort"),
        N_("1 unit of effort"),
        N_("{rate} a unit of effort"),
    ),
}


def rate_on(clock: Clock, rate: float, per: str | None, flag: str) -> float:
    """Convert a rate to the clock's unit.

    A week holds 7 calendar days, but nothing says how many hours or days of testing it holds.
    """
    unit = unit_name(clock.one_unit)
    if per in (None, unit):
        return rate
    is_calendar = clock.first_day is not None or unit in ("week", "month")
    day = SECONDS["day"]
    if per in SECONDS and unit in SECONDS:
        shorter, longer = sorted((SECONDS[per], SECONDS[unit]))
        if longer < day or (is_calendar and shorter >= day):
            return rate * SECONDS[unit] / SECONDS[per]
    cause = tr(
        "{flag} is per {per}, and the history's clock is in {unit}. Give it on that clock.",
        flag=flag,
        per=quoted(per),
        unit=clock.unit,
    )
    raise InputError(cause, kind="conflict")


def readable_unit(clock: Clock, rate: float) -> str:
    """Return the shortest calendar unit in which a rate is at least 1, or else the clock's unit."""
    if clock.first_day is None:
        return clock.one_unit
    return "day" if rate >= 1 else "week" if 7 * rate >= 0.999 else "month"


def unit_length(clock: Clock, per: str) -> float:
    """Return the length of a unit such as `week` on the clock."""
    return 1.0 if per == clock.one_unit else 1 / rate_on(clock, 1, per, "--target-intensity")


def rate_text(rate: float, clock: Clock, per: str | None = None, digits: int = 2) -> str:
    """Return a rate on the clock as text, such as `2 a week`."""
    per = per or readable_unit(clock, rate)
    return per_unit(rounded_text(rate * unit_length(clock, per), digits), per)


def per_unit(text: str, unit: str) -> str:
    return tr(_WORDS[unit][2], rate=text) if unit in _WORDS else f"{text}/{unit}"


def time_text(time: float, clock: Clock) -> str:
    """Return a time on the clock as text, such as `40 days`."""
    amount = tr("{number:,.7g}", number=time) if time < 1e7 else tr("{number:,.0f}", number=time)
    if clock.one_unit not in _WORDS:
        return f"{amount} {clock.unit}"
    many, one, _ = _WORDS[clock.one_unit]
    return tr(one) if time == 1 else tr(many, amount=amount)


def wait_text(time: float, clock: Clock) -> str:
    """Return a duration as people say it. On a calendar, a long one is in weeks or years."""
    if clock.first_day is None:
        return time_text(float(f"{time:.{3 if time < 100 else 7}g}"), clock)
    for unit, days, digits, shortest in (("years", 365.25, 1, 730), ("weeks", 7, 0, 28)):
        if time >= shortest:
            return time_text(round(time / days, digits), Clock(unit=unit))
    return time_text(round(time, 0 if time >= 3 else 1), clock)


def rounded_text(value: float, digits: int = 2) -> str:
    """Return a number to so many significant digits, but with every digit of its whole part."""
    if value >= 10**digits:
        return tr("{number:,.0f}", number=value)
    return np.format_float_positional(value, digits, fractional=False, trim="-")


def plain_number(value: float) -> float:
    """Return a number for a file: without the noise of sums, and as an integer if it is whole."""
    rounded = float(f"{value:.12g}")
    return int(rounded) if rounded.is_integer() else rounded


def rounded_up(time: float, clock: Clock | None = None) -> float:
    """Round a wait up to two digits, which is all that an estimate has, and to whole days."""
    step = 10 ** (np.floor(np.log10(time)) - 1)
    rounded = float(f"{np.ceil(time / step) * step:.2g}")
    return float(np.ceil(rounded)) if clock and clock.first_day else rounded


def day_after(history: History, wait: float) -> date | None:
    """Return the date at the end of a wait, rounded up as the wait is when it is shown."""
    if np.isinf(wait):
        return None
    return history.clock.day(history.span + (wait and rounded_up(wait, history.clock)))


def percent(chance: float) -> str:
    """Round a chance down, so that a near miss never reads as a pass. It is never a certainty."""
    if chance < 0.01 or chance > 0.995:
        return tr("under 1%") if chance < 0.01 else tr("over 99.5%")
    return f"{np.floor(1000 * chance) / 10:g}%" if chance > 0.99 else f"{np.floor(100 * chance):g}%"
