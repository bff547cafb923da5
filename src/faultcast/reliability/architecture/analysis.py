"""Solve an architecture for its reliability, and rank modules by their share of failures."""

from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from faultcast.errors import InputError
from faultcast.messages import N_, place, tr
from faultcast.progress import Progress, silent
from faultcast.reliability.architecture.expansion import counts
from faultcast.reliability.architecture.loading import Architecture
from faultcast.reliability.architecture.model_advice import Advice, advice_for
from faultcast.reliability.architecture.solvers import allocation
from faultcast.reliability.architecture.solvers.failure_rates import (
    FailureRates,
    failure_rates,
    long_run_rate,
    with_durations,
    with_fault_rate,
)
from faultcast.reliability.architecture.solvers.more_testing import Outlook, outlook, rising_rates
from faultcast.reliability.architecture.solvers.solver import Solution, usage_of
from faultcast.reliability.architecture.solvers.span_errors import Counted, check_counted
from faultcast.reliability.architecture.solvers.uncertainty import Ranges, ranges_of
from faultcast.reliability.rate_arguments import NO_FAULT_RATE, check_range, check_rates, usual_time
from faultcast.reliability.scores import read_scores
from faultcast.reliability.units import in_model_units
from faultcast.tables.reader import TableSource

if TYPE_CHECKING:
    from faultcast.reliability.growth import History

NO_RATES = N_("no module has a failure rate. Give them some in a model file, or pass --scores")
NO_ERRORS = N_(
    "no span carries an error, and no module has a failure rate. Give them some in a model file, "
    "or pass --scores"
)
_MAX_COMPARED = 6


@dataclass(frozen=True)
class Figures:
    """The system's figures at one order. An unknown value is NaN, and `mttf` may be infinite."""

    order: int
    states: int
    transitions: int
    reliability: float
    failure_rate: float
    mttf: float


@dataclass(frozen=True, eq=False, kw_only=True)
class ArchitectureResult:
    """The reliability of an architecture, as `analyse` returns it.

    Attributes
    ----------
    figures : Figures
        The system's reliability, failure rate and MTTF.
    time : float or None
        The time at which the figures hold. In discrete time it is `None`, and the figures are
        those of one run.
    withheld : str or None
        Why there are no absolute figures, if there are none.
    usage : numpy.ndarray
        For each state, the mean visits in a run, or its long-run share of time.
    approximation : float
        The published approximation of reliability, exp(-expected failures).
    orders : tuple of Figures
        The figures at each lower order, and last at the order in use.
    ranges : Ranges or None
        The 90% ranges, if anything in the model was estimated.
    notes : tuple of str
        What was read, assumed or left out.
    testing : Outlook or None
        How the figures grow with further testing, if any module has a growth curve.

    Examples
    --------
    >>> from faultcast.reliability.architecture import analyse, load_architecture
    >>> model = load_architecture({"modules": {"app": {"failure_probability": 0.02}}})
    >>> result = analyse(model)
    >>> round(result.figures.reliability, 4), result.withheld
    (0.98, None)
    """

    architecture: Architecture
    rating: FailureRates
    solution: Solution
    usage: np.ndarray
    time: float | None
    withheld: str | None
    figures: Figures
    approximation: float
    orders: tuple[Figures, ...]
    gains: dict[int, allocation.Gain]
    ranges: Ranges | None
    budget: allocation.Budget | None
    advice: Advice | None
    notes: tuple[str, ...]
    testing: Outlook | None = None

    @property
    def surely_meets_target(self) -> bool | None:
        """Whether the whole 90% range meets the target and goes on doing so, if there is one."""
        if self.budget is None:
            return None
        lowest = getattr(self.ranges, self.budget.measure)[0] if self.ranges else np.inf
        return self.budget.met and bool(lowest >= self.budget.target) and not self.needs_testing

    @property
    def needs_testing(self) -> bool:
        """Whether the target takes more testing than the figures assume."""
        needed = self.testing.needed_test_time if self.testing else None
        # The needed time is rounded up.
        return needed is not None and needed > 1.001 * self.rating.test_time


def analyse(
    architecture: Architecture,
    *,
    time: float | None = None,
    scores: TableSource | None = None,
    fault_rate: float | None = None,
    failure_rate: float | None = None,
    history: "History | None" = None,
    target_reliability: float | None = None,
    target_mttf: float | None = None,
    test_time: float | None = None,
    errors: Counted = "all",
    seed: int = 0,
    progress: Progress = silent,
) -> ArchitectureResult:
    """Compute a system's reliability, and each module's share of its failures.

    Parameters
    ----------
    architecture : Architecture
        The result of `load_architecture`.
    time : float, optional
        The time at which to give R(t). The default is the model's `mission_time`, or else about a
        tenth of the MTTF.
    scores : path or DataFrame, optional
        Expected faults by file or by function, as `faultcast score` writes them.
    fault_rate : float, optional
        The rate at which one fault causes failures while its code runs.
    failure_rate : float, optional
        The system's observed failure rate, from which the fault rate is solved.
    history : History, optional
        The system's failure history, whose present intensity stands for `failure_rate`.
    target_reliability, target_mttf : float, optional
        A target for which each module gets a failure budget.
    test_time : float, optional
        Give the figures after this much more testing of each module that has a growth curve.
    errors : {"all", "user"}
        Whether every error in traced spans is a failure, or only those that reach the user.
    seed : int
        The seed of the random draws behind the 90% ranges.
    progress : callable, optional
        Called with a step's name, the work done and the total.

    References
    ----------
    R. C. Cheung, "A user-oriented software reliability model", IEEE Transactions on Software
    Engineering, 1980.

    Examples
    --------
    >>> from faultcast.reliability.architecture import analyse, load_architecture
    >>> model = load_architecture(
    ...     {
    ...         "modules": {
    ...             "web": {"failure_probability": 0.01},
    ...             "db": {"failure_probability": 0.1},
    ...         },
    ...         "transitions": [{"from": "web", "to": "db", "probability": 1}],
    ...     }
    ... )
    >>> round(analyse(model).figures.reliability, 4)
    0.891
    """
    check_rates(time, fault_rate, failure_rate, scored=scores is not None)
    _check_targets(target_reliability, target_mttf)
    check_range(0, 1e30, test_time=test_time)
    check_counted(architecture, errors, scored=scores is not None)
    faults = None if scores is None else read_scores(scores)
    rating = failure_rates(architecture, faults, seed, errors)
    if test_time is not None and not rating.curves:
        text = tr("--test-time needs a module that has `failures` or `growth` in the model.")
        raise InputError(text, kind="missing")
    flow, notes = with_durations(architecture.flow, rating, architecture.origin)
    usage = usage_of(flow, progress)
    observed = None if failure_rate is None else np.array([failure_rate])
    if history and scores is not None and fault_rate is None and observed is None:
        from faultcast.reliability.observed_rates import present_rates

        observed, note = present_rates(history, architecture.time_unit, seed)
        notes.append(note)
    rate = fault_rate or architecture.document.fault_rate
    rating = with_fault_rate(rating, flow, usage, rate, observed)
    solution = Solution(flow, rating.hazards, progress)
    modules = architecture.document.modules.values()
    stated = any(m.failure_rate is not None or m.failure_probability is not None for m in modules)
    withheld = None if rating.absolute else tr(NO_FAULT_RATE)
    has_evidence = solution.can_fail or rating.counts_user_errors or bool(rating.curves)
    if not (stated or has_evidence):
        has_spans = architecture.traces and architecture.traces.errors and scores is None
        withheld = tr(NO_ERRORS if has_spans else NO_RATES)
    if flow.discrete and time is not None:
        notes.append(tr("In discrete time, reliability is that of one run, so --time is ignored."))
    if flow.discrete or withheld:
        time = None
    elif time is None:
        time = _mission_time(architecture) or usual_time(solution.mttf)
    if test_time:
        rating = rating.after(test_time)
        solution = Solution(flow, rating.hazards, progress)

    def figures(order: int, size: tuple[int, int], solved: Solution, usage: np.ndarray) -> Figures:
        if withheld:
            return Figures(order, *size, np.nan, np.nan, np.nan)
        if time is None:
            rate = long_run_rate(solved.flow, solved.hazards, usage)
        else:
            rate = float(solved.failure_rates(np.array([time]))[0])
        return Figures(order, *size, solved.reliability(time), rate, solved.mttf)

    orders = []
    for order in range(1, min(architecture.order, _MAX_COMPARED)):
        with suppress(InputError):  # A lower order can leave a module out of reach.
            lower = with_durations(architecture.build(order)[0], rating, architecture.origin)[0]
            solved = Solution(lower, rating.hazards)
            if lower.modules == flow.modules:
                orders.append(figures(order, counts(lower), solved, usage_of(lower)))
    size = architecture.states, architecture.transitions
    orders.append(figures(architecture.order, size, solution, usage))
    if withheld and (target_reliability or target_mttf):
        raise InputError(tr("There can be no budget: {reason}.", reason=withheld), kind="missing")
    budget = _budget(solution, time, target_reliability, target_mttf)
    target = (budget.measure, budget.target) if budget else None
    return ArchitectureResult(
        architecture=architecture,
        rating=rating,
        solution=solution,
        usage=usage,
        time=time,
        withheld=withheld,
        figures=orders[-1],
        approximation=np.nan if withheld else solution.approximate_reliability(time, usage),
        orders=tuple(orders),
        gains={} if withheld else allocation.gains(solution, time),
        ranges=ranges_of(flow, rating, usage, time, seed, progress) if has_evidence else None,
        budget=budget,
        advice=advice_for(history) if history else None,
        notes=(*architecture.notes, *rating.notes, *notes, *rising_rates(flow, rating)),
        testing=outlook(flow, rating, usage, time, target)
        if rating.curves and not withheld
        else None,
    )


def _mission_time(architecture: Architecture) -> float | None:
    if (stated := architecture.document.mission_time) is None:
        return None
    where = place(architecture.origin, key="mission_time")
    return in_model_units(stated, architecture.time_unit, where, rate=False)


def _budget(
    solution: Solution, time: float | None, reliability: float | None, mttf: float | None
) -> allocation.Budget | None:
    if reliability is not None:
        return allocation.budget(
            solution, "reliability", reliability, lambda s: s.reliability(time)
        )
    if mttf is not None and np.isnan(solution.mttf):
        text = tr("--target-mttf needs each module's `duration`. Use --target-reliability.")
        raise InputError(text, kind="missing")
    return None if mttf is None else allocation.budget(solution, "mttf", mttf, lambda s: s.mttf)


def _check_targets(reliability: float | None, mttf: float | None) -> None:
    check_range(1e-30, 1e30, target_mttf=mttf)
    if reliability is not None and not 0 < reliability < 1:
        raise InputError(
            tr("--target-reliability must be between 0 and 1; got {value:g}.", value=reliability)
        )
    if reliability and mttf:
        raise InputError(
            tr("Give --target-reliability or --target-mttf, not both."), kind="conflict"
        )
