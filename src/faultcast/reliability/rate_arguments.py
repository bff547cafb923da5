"""Checks on numeric arguments, such as the times and rates that all system models take."""

from math import inf, isfinite

from faultcast.errors import InputError
from faultcast.messages import N_, tr

LARGEST = 10**12
"""As the upper end of a range, this stands for no limit that a user would meet."""

MAY_NEVER_FAIL = N_("the system may never fail")
MIXED_RATES = N_(
    "Some failure rates are given and others come from scores, so they cannot be compared "
    "without a fault rate. Give --fault-rate, --failure-rate or --history."
)
NO_FAULT_RATE = N_(
    "there is no fault rate, so only shares and ranks are given. Set --fault-rate, or give the "
    "system's --failure-rate or --history"
)


def check_range(low: float, high: float, /, **values: float | None) -> None:
    """Check that each argument that is given lies in a range. An error names it as its flag."""
    for name, value in values.items():
        if value is not None and not low <= value <= high:
            if high != LARGEST:
                template = N_("{flag} must be from {low:g} to {high:,.12g}; got {value:.12g}.")
            elif 0 < low < 1e-9:
                template = N_("{flag} must be above 0; got {value:.12g}.")
            else:
                template = N_("{flag} must be {low:g} or more; got {value:.12g}.")
            flag = f"--{name.replace('_', '-')}"
            if isinstance(value, int) and abs(value) > 1e300:  # It could not be formatted.
                value = inf if value > 0 else -inf
            raise InputError(tr(template, flag=flag, low=low, high=high, value=value))


def check_rates(
    time: float | None,
    fault_rate: float | None = None,
    failure_rate: float | None = None,
    *,
    scored: bool = False,
) -> None:
    check_range(0, 1e30, time=time)
    check_range(1e-30, 1e30, fault_rate=fault_rate, failure_rate=failure_rate)
    for flag, value in (("--fault-rate", fault_rate), ("--failure-rate", failure_rate)):
        if value is not None and not scored:
            raise InputError(tr("{flag} needs --scores.", flag=flag), kind="missing")
    if fault_rate and failure_rate:
        raise InputError(tr("Give --fault-rate or --failure-rate, not both."), kind="conflict")


def usual_time(mttf: float) -> float:
    """Return a round time of about a tenth of the MTTF."""
    return float(f"{mttf / 10:.1g}") if isfinite(mttf) and mttf > 0 else 1.0
