"""Times and rates in the words that a user would choose: `2 a week`, not 0.285714 a day."""

from datetime import date

import numpy as np

from faultcast.errors import InputError, quoted
from faultcast.messages import N_, tr
from faultcast.reliability.growth.history import Clock, History
from faultcast.reliability.time_units import SECONDS, unit_name

_SECONDS = SECONDS | {"quarter": SECONDS["year"] / 4}
# For each unit: an amount of it, one of it, a rate in it, and its name after "in".
_WORDS = {
    "second": (N_("{amount} seconds"), N_("1 second"), N_("{rate} a second"), N_("seconds")),
    "minute": (N_("{amount} minutes"), N_("1 minute"), N_("{rate} a minute"), N_("minutes")),
    "hour": (N_("{amount} hours"), N_("1 hour"), N_("{rate} an hour"), N_("hours")),
    "day": (N_("{amount} days"), N_("1 day"), N_("{rate} a day"), N_("days")),
    "week": (N_("{amount} weeks"), N_("1 week"), N_("{rate} a week"), N_("weeks")),
    "month": (N_("{amount} months"), N_("1 month"), N_("{rate} a month"), N_("months")),
    "quarter": (N_("{amount} quarters"), N_("1 quarter"), N_("{rate} a quarter"), N_("quarters")),
    "year": (N_("{amount} years"), N_("1 year"), N_("{rate} a year"), N_("years")),
    "test": (N_("{amount} tests"), N_("1 test"), N_("{rate} a test"), N_("tests")),
    "run": (N_("{amount} runs"), N_("1 run"), N_("{rate} a run"), N_("runs")),
    "sprint": (N_("{amount} sprints"), N_("1 sprint"), N_("{rate} a sprint"), N_("sprints")),
    "build": (N_("{amount} builds"), N_("1 build"), N_("{rate} a build"), N_("builds")),
    "cycle": (N_("{amount} cycles"), N_("1 cycle"), N_("{rate} a cycle"), N_("cycles")),
    "iteration": (
        N_("{amount} iterations"),
        N_("1 iteration"),
        N_("{rate} an iteration"),
        N_("iterations"),
    ),
    "interval": (
        N_("{amount} intervals"),
        N_("1 interval"),
        N_("{rate} an interval"),
        N_("intervals"),
    ),
    "time unit": (
        N_("{amount} time units"),
        N_("1 time unit"),
        N_("{rate} a time unit"),
        N_("time units"),
    ),
    "unit of effort": (
        N_("{amount} units of effort"),
        N_("1 unit of effort"),
        N_("{rate} a unit of effort"),
        N_("units of effort"),
    ),
}


def rate_on(clock: Clock, rate: float, per: str | None, flag: str) -> float:
    """Convert a rate to the clock's unit."""
    if (length := _length(clock, per)) is None:
        template = N_(
            "{flag} is per {per}, and the history's clock is in {unit}. Give it on that clock."
        )
        raise InputError(
            tr(template, flag=flag, per=quoted(_one(per)), unit=unit_text(clock)), kind="conflict"
        )
    return rate / length


def time_on(clock: Clock, time: float, unit: str | None, flag: str) -> float:
    """Convert a length of time to the clock's unit."""
    if (length := _length(clock, unit)) is None:
        cause = tr(
            "{flag} is in {given}, and the history's clock is in {unit}. Give it on that clock.",
            flag=flag,
            given=unit_text(Clock(unit=f"{unit}s")),
            unit=unit_text(clock),
        )
        raise InputError(cause, kind="conflict")
    return time * length


def _length(clock: Clock, other: str | None) -> float | None:
    """Return the length of another unit on the clock, if it is known.

    A week holds 7 calendar days, but nothing says how many hours or days of testing it holds.
    """
    unit = unit_name(clock.one_unit)
    if other is None or other == unit or {unit, other} == {"test", "run"}:
        return 1.0
    if other not in _SECONDS:
        return None
    day = _SECONDS["day"]
    if clock.per_day and _SECONDS[other] >= day:
        return clock.per_day * _SECONDS[other] / day
    if unit not in _SECONDS:
        return None
    is_calendar = clock.first_day is not None or unit in ("week", "month", "quarter")
    shorter, longer = sorted((_SECONDS[other], _SECONDS[unit]))
    return (
        _SECONDS[other] / _SECONDS[unit]
        if longer < day or (is_calendar and shorter >= day)
        else None
    )


def is_unit(name: str) -> bool:
    return name in _WORDS


def unit_text(clock: Clock) -> str:
    """Return the clock's unit as it is written after `in`."""
    return tr(_WORDS[clock.one_unit][3]) if clock.one_unit in _WORDS else clock.unit


def _one(unit: str | None) -> str:
    return tr(_WORDS[unit][1]).removeprefix("1 ") if unit in _WORDS else str(unit)


def readable_unit(clock: Clock, rate: float) -> str:
    """Return the shortest calendar unit in which a rate is at least 1, or else the clock's unit."""
    if clock.first_day is None:
        return clock.one_unit
    return "day" if rate >= 1 else "week" if 7 * rate >= 0.999 else "month"


def unit_length(clock: Clock, per: str) -> float:
    """Return the length of a unit such as `week` on the clock."""
    return 1.0 if per == clock.one_unit else time_on(clock, 1, per, "--target-intensity")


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
    many, one = _WORDS[clock.one_unit][:2]
    return tr(one) if time == 1 else tr(many, amount=amount)


def wait_text(time: float, clock: Clock) -> str:
    """Return a duration as people say it. On a calendar, a long one is in weeks or years."""
    if clock.one_unit in ("test", "run") and time > 1:
        return time_text(round(time), clock)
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


def last_day(history: History) -> date | None:
    """Return the day on which the data stops, on whichever clock it is counted."""
    if history.tests:
        return history.tests.last_day
    if history.tracker and history.tracker.interval_days:
        return history.tracker.cutoff or history.tracker.interval_days[-1]
    return history.clock.day(history.span)


def days_since_end(history: History) -> int | None:
    return (date.today() - day).days if (day := last_day(history)) else None


def percent(chance: float) -> str:
    """Round a chance down, so that a near miss never reads as a pass. It is never a certainty."""
    if chance < 0.01 or chance > 0.995:
        return tr("under 1%") if chance < 0.01 else tr("over 99.5%")
    return f"{np.floor(1000 * chance) / 10:g}%" if chance > 0.99 else f"{np.floor(100 * chance):g}%"
