"""Read `--time`, which may have a unit."""

from faultcast.errors import InputError, quoted
from faultcast.messages import tr


def model_time(text: str | None, time_unit: str | None) -> float | None:
    """Return a time in the model's unit. A bare number is in that unit already."""
    from faultcast.reliability.units import in_model_units, in_seconds

    if text is None:
        return None
    try:
        return float(text)
    except ValueError:
        if in_seconds(text, rate=False) is None:
            cause = tr("give a time, such as 1000 or '18 months'; got {text}.", text=quoted(text))
            raise InputError(cause, kind="malformed", place="--time") from None
    if time_unit is None:
        cause = tr("the model names no `time_unit`. Add one, or give a bare number.")
        raise InputError(cause, kind="missing", place="--time")
    return in_model_units(text, time_unit, "--time", rate=False)
