"""Durations and rates that are written with a unit, such as `4 h`, `2/year` or `150 FIT`."""

import re

from faultcast.errors import InputError, quoted
from faultcast.messages import tr
from faultcast.reliability.formula_parser import NUMBER
from faultcast.reliability.time_units import SECONDS, unit_name

DEFAULT_UNIT = "hour"
_NUMBER = rf"\s*({NUMBER})\s*"
_DURATION = re.compile(rf"{_NUMBER}([a-z]+)\s*", re.IGNORECASE)
_RATE = re.compile(rf"{_NUMBER}(?:(?:/|per\s)\s*([a-z]+)|fit)\s*", re.IGNORECASE)
_FIT_SECONDS = 1e9 * SECONDS["hour"]
_SMALLEST, _LARGEST = 1e-30, 1e30


def in_seconds(text: str, *, rate: bool) -> float | None:
    """Return a duration in seconds or a rate per second, or `None` if the text is neither."""
    if not (found := (_RATE if rate else _DURATION).fullmatch(text)):
        return None
    seconds = SECONDS.get(unit_name(found[2])) if found[2] else _FIT_SECONDS
    if seconds is None:
        return None
    return float(found[1]) / seconds if rate else float(found[1]) * seconds


def in_model_units(value: float | str, time_unit: str | None, place: str, *, rate: bool) -> float:
    """Convert a value to the model's time unit. A bare number is in that unit already."""
    if not isinstance(value, str):
        return value
    seconds, amount = (
        SECONDS.get(unit_name(time_unit or DEFAULT_UNIT)),
        in_seconds(value, rate=rate),
    )
    if seconds is None or amount is None:
        message = tr(
            "{value} cannot be converted to the model's time unit, {unit}. Give a bare number.",
            value=quoted(value),
            unit=quoted(time_unit),
        )
        raise InputError(message, kind="conflict", place=place)
    converted = amount * seconds if rate else amount / seconds
    if not (0 if rate else _SMALLEST) <= converted <= _LARGEST:
        message = tr("{value} is too small or too large.", value=quoted(value))
        raise InputError(message, place=place)
    return converted
