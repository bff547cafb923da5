"""How a system's reliability grows as the modules that have growth curves are tested further."""

from dataclasses import dataclass, replace
from decimal import ROUND_CEILING, Context

import numpy as np

from faultcast.errors import listed
from faultcast.messages import tr, warning
from faultcast.reliability.architecture.flow import Flow
from faultcast.reliability.architecture.solvers.failure_rates import FailureRates
from faultcast.reliability.architecture.solvers.solver import Solution, bare_chain
from faultcast.reliability.markov.transient import course

# In multiples of a curve's span.
_SHOWN = (0.5, 1, 2)
_SEARCHED = np.append(0, np.geomspace(1e-3, 100, 26))
# The edges of the steps over a mission. They are short at its start, where the flow settles.
_EDGES = np.union1d(np.linspace(0, 1, 101), np.geomspace(1e-6, 0.1, 51))
_DIGITS = 4


@dataclass(frozen=True)
class Stage:
    """The system's figures once each module with a curve is tested for `test_time` more."""

    test_time: float
    reliability: float
    mttf: float


@dataclass(frozen=True)
class Outlook:
    """What further testing would bring.

    Attributes
    ----------
    modules : tuple of str
        The modules that have a growth curve.
    reliability_along_curves : float
        The published approximation, in which their rates follow the curves during the mission too.
    needed_test_time : float or None
        With a target, the further testing from which it stays met. It may be infinite.
    """

    modules: tuple[str, ...]
    stages: tuple[Stage, ...]
    reliability_along_curves: float
    needed_test_time: float | None


def stage(flow: Flow, rating: FailureRates, time: float | None, test_time: float) -> Stage:
    solution = Solution(flow, rating.after(test_time).hazards)
    return Stage(test_time, solution.reliability(time), solution.mttf)


def outlook(
    flow: Flow,
    rating: FailureRates,
    usage: np.ndarray,
    time: float | None,
    target: tuple[str, float] | None,
) -> Outlook:
    """`target` is a field of `Stage`, and the value that it should reach."""
    longest = max(curve.span for curve in rating.curves.values())
    times = {0, rating.test_time, *(float(f"{longest * factor:.2g}") for factor in _SHOWN)}
    return Outlook(
        modules=tuple(flow.modules[module] for module in rating.curves),
        stages=tuple(stage(flow, rating, time, test_time) for test_time in sorted(times)),
        reliability_along_curves=_along_curves(flow, rating, usage, time),
        needed_test_time=_needed(flow, rating, time, longest, *target) if target else None,
    )


def rising_rates(flow: Flow, rating: FailureRates) -> list[str]:
    """Return a warning if some curves have yet to peak, since their rates then flatter."""
    rising = []
    for module, curve in rating.curves.items():
        rates = curve.rates(rating.test_time + curve.span * _SEARCHED)
        if rates.max() > 1.1 * rates[0]:
            rising.append(flow.modules[module])
    text = tr(
        "the failure rate of {names} has yet to peak, so the figures may be too good.",
        names=listed(rising, 6),
    )
    return [warning(text, kind="doubtful_estimate")] if rising else []


def _needed(
    flow: Flow, rating: FailureRates, time: float | None, longest: float, measure: str, goal: float
) -> float:
    def falls_short(test_time: float) -> bool:
        return not getattr(stage(flow, rating, time, test_time), measure) >= goal

    grid = longest * _SEARCHED
    last = next((step for step in reversed(range(len(grid))) if falls_short(grid[step])), None)
    if last is None or last == len(grid) - 1:
        return 0.0 if last is None else np.inf
    low, high = grid[last : last + 2]
    for _ in range(14):
        middle = (low + high) / 2
        low, high = (middle, high) if falls_short(middle) else (low, middle)
    # It is rounded up, so that the time as it is printed does meet the target.
    return float(Context(prec=_DIGITS, rounding=ROUND_CEILING).create_decimal(float(high)))


def _along_curves(flow: Flow, rating: FailureRates, usage: np.ndarray, time: float | None) -> float:
    """Return exp(-expected failures), by equations 3.2 and 3.4 of Yakovyna's thesis."""
    modules, curves = list(rating.curves), list(rating.curves.values())
    running = (flow.module == np.array(modules)[:, None]) & np.isnan(flow.own_rates)
    rates = rating.hazards.rates.copy()
    rates[modules] = 0
    others = Solution(flow, replace(rating.hazards, rates=rates))
    if time is None:
        ends = (running @ (usage * np.nan_to_num(flow.durations)))[:, None]
        shares = np.ones_like(ends)
    else:
        ends = np.tile(time * _EDGES[1:], (len(modules), 1))
        middles = time * (_EDGES[1:] + _EDGES[:-1]) / 2
        shares = course(bare_chain(flow), middles, running.astype(float)).values.T
    failures = sum(
        share @ np.diff(curve.failures(rating.test_time, end), prepend=0)
        for curve, share, end in zip(curves, shares, ends, strict=True)
    )
    rest = others.approximate_reliability(time, usage) if others.can_fail else 1.0
    return rest * float(np.exp(-failures))
