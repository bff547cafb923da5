"""The arguments that diagrams and fault trees share, and the fault rate that follows from them."""

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING

import numpy as np

from faultcast.errors import InputError
from faultcast.messages import N_, tr
from faultcast.reliability.rate_arguments import MIXED_RATES, check_range, check_rates

if TYPE_CHECKING:
    from faultcast.reliability.fault_allocation import Allotment
    from faultcast.reliability.growth import History
    from faultcast.tables.reader import TableSource

MAX_SETS = 10_000
_RARE = 1e-6
"""With no fault rate, failures are ranked as they would be while they are this rare in all."""

Rates = dict[str, float]
NOT_WORKED_OUT = N_("it has not been worked out yet")


def check_arguments(
    time: float | None,
    scores: "TableSource | None",
    fault_rate: float | None,
    failure_rate: float | None,
    history: "History | None",
    sets: int,
) -> None:
    check_rates(time, fault_rate, failure_rate, scored=scores is not None)
    check_range(0, MAX_SETS, sets=sets)
    if history is not None and (scores is None or fault_rate or failure_rate):
        message = tr("--history needs --scores, and takes the place of the other rates.")
        raise InputError(message, kind="conflict")


def scores_needed(origin: str) -> InputError:
    return InputError(tr("The model has `sources`. Give --scores."), kind="missing", place=origin)


def rate_from_history(history: "History", time_unit: str | None, seed: int) -> tuple[float, str]:
    """Return the system's present failure rate according to its history, and a note on it."""
    from faultcast.reliability.observed_rates import present_rates

    rates, note = present_rates(history, time_unit, seed)
    return float(np.median(rates)), note


def rates_from_scores(
    scores: "TableSource",
    sources: Mapping[str, list[str]],
    fault_rate: float | None,
    observed: float | None,
    mttf_with: Callable[[Rates], float],
    *,
    has_other_failures: bool,
    origin: str,
) -> tuple[Rates, "Allotment", float | None]:
    """Return the failure rates of the parts that have `sources`, their faults, and the fault rate.

    If the system's failure rate was `observed`, the fault rate is solved from that. If there is no
    fault rate, the failure rates are right only in proportion to each other.
    """
    from faultcast.reliability.fault_allocation import allot
    from faultcast.reliability.scores import read_scores

    if not sources:
        message = tr("The model has no `sources` for --scores to apply to.")
        raise InputError(message, kind="missing", place=origin)
    allotment = allot(read_scores(scores), sources)
    faults = sum(allotment.faults.values()) or 1.0

    def rates_at(rate: float) -> Rates:
        return {name: rate * count for name, count in allotment.faults.items()}

    if observed is not None:
        fault_rate = _solve_fault_rate(lambda rate: mttf_with(rates_at(rate)), observed, faults)
    if not fault_rate and has_other_failures:
        raise InputError(tr(MIXED_RATES), kind="missing", place=origin)
    return rates_at(fault_rate or _RARE / faults), allotment, fault_rate


def _solve_fault_rate(mttf_at: Callable[[float], float], observed: float, faults: float) -> float:
    """Return the fault rate at which the system's MTTF is 1 over its `observed` failure rate."""
    from scipy.optimize import brentq

    def gap(log_rate: float) -> float:
        return float(np.log(np.clip(mttf_at(np.exp(log_rate)) * observed, 1e-300, 1e300)))

    low, high = np.log(observed / faults) + np.array([-15, 25])
    if gap(low) < 0 or gap(high) > 0:
        message = tr(
            "No fault rate gives the observed failure rate: the other components alone make the "
            "system fail more often than that, or keep it from doing so. Check its unit."
        )
        raise InputError(message, kind="conflict")
    return float(np.exp(brentq(gap, low, high, xtol=1e-7)))
