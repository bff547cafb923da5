"""Each module's failure rate: given, from its failure history, from scores, or from span errors."""

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from faultcast.errors import InputError, listed, quoted
from faultcast.messages import notice, place, tr
from faultcast.reliability.architecture.flow import Flow
from faultcast.reliability.architecture.loading import Architecture
from faultcast.reliability.architecture.solvers.solver import Hazards, Solution
from faultcast.reliability.architecture.solvers.span_errors import (
    Counted,
    SpanErrors,
    UserErrors,
    span_errors,
)
from faultcast.reliability.fault_allocation import Allotment, allot
from faultcast.reliability.rate_arguments import MIXED_RATES

if TYPE_CHECKING:
    from faultcast.reliability.observed_rates import RateCurve

_FAILURE_KEYS = ("failure_rate", "failure_probability", "failures")
# With no fault rate, shares are those of failures so rare that they never cut the flow short.
_RARE = 1e-10


@dataclass(frozen=True, eq=False)
class FailureRates:
    """How each module fails.

    Attributes
    ----------
    given : Hazards
        The part of the hazards that needs no fault rate.
    faults : numpy.ndarray
        The expected faults by module, which are 0 where the scores play no part.
    curves : dict
        The growth curve of each module that has one, or that has a failure history.
    test_time : float
        How much further those modules are taken to have been tested.
    span_errors : SpanErrors or None
        The counts of the modules whose failure probability comes from errors in spans.
    fault_rate : float or None
        The rate at which one fault causes failures, or `None` if it is unknown.
    stand_in : float
        A tiny fault rate that is used for shares when the true one is unknown.
    observed : numpy.ndarray or None
        Equally likely values of the system's failure rate, if the fault rate was solved from it.
    unrated : tuple of str
        The modules of whose failures nothing is known, and which are taken never to fail.
    """

    given: Hazards
    faults: np.ndarray
    allotment: Allotment | None = None
    curves: "dict[int, RateCurve]" = field(default_factory=dict)
    test_time: float = 0.0
    span_errors: SpanErrors | None = None
    fault_rate: float | None = None
    stand_in: float = 0.0
    observed: np.ndarray | None = None
    notes: tuple[str, ...] = ()
    unrated: tuple[str, ...] = ()

    @property
    def counts_user_errors(self) -> bool:
        return isinstance(self.span_errors, UserErrors)

    @property
    def absolute(self) -> bool:
        """Whether the rates are known in full, and not only in proportion to each other."""
        return self.fault_rate is not None or not self.faults.any()

    @property
    def hazards(self) -> Hazards:
        rate = self.stand_in if self.fault_rate is None else self.fault_rate
        return replace(self.given, rates=self.given.rates + rate * self.faults)

    def after(self, test_time: float) -> "FailureRates":
        """Return the rates once each module with a curve is tested for `test_time` from now."""
        rates = self.given.rates.copy()
        for module, curve in self.curves.items():
            rates[module] = curve.rates(test_time)[0]
        return replace(self, given=replace(self.given, rates=rates), test_time=test_time)


def failure_rates(
    architecture: Architecture, scores: pd.DataFrame | None, seed: int, counted: Counted = "all"
) -> FailureRates:
    """Return how each module fails, except for the fault rate, which may depend on the flow."""
    names = architecture.flow.modules
    rating, unstated = _stated_rates(architecture, seed)
    if scores is not None:
        allotment = _allotted(architecture, scores, unstated)
        faults = np.array([allotment.faults.get(name, 0.0) for name in names])
        rating = replace(rating, faults=faults, allotment=allotment)
        unrated, notes = (
            [name for name in unstated if name not in allotment.faults],
            allotment.notes,
        )
    elif errors := span_errors(architecture, unstated, counted):
        given, said = errors.added_to(rating.given), (*rating.notes, *errors.notes)
        return replace(rating, given=given, span_errors=errors, notes=said)
    else:
        _check_needs_no_scores(architecture, unstated)
        unrated, notes = unstated, []
    if 0 < len(unrated) < len(names):
        text = tr(
            "These modules have no failure rate or score, and are taken never to fail: {names}.",
            names=listed(unrated, 6),
        )
        notes = [notice(text, kind="assumed"), *notes]
    return replace(rating, notes=(*rating.notes, *notes), unrated=tuple(unrated))


def _stated_rates(architecture: Architecture, seed: int) -> tuple[FailureRates, list[str]]:
    """Return what the model says of failures, and the modules of which it says nothing."""
    names = architecture.flow.modules
    modules = [architecture.document.module(name) for name in names]
    rates = np.array([module.failure_rate or 0.0 for module in modules])
    chances = np.array([module.failure_probability or 0.0 for module in modules])
    curves, notes, unstated = {}, [], []
    for number, (name, module) in enumerate(zip(names, modules, strict=True)):
        # Beside one of these keys, `sources` only says which traced files make up the module.
        keys = [key for key in _FAILURE_KEYS if getattr(module, key) is not None]
        keys += ["growth"] if module.growth and not module.failures else []
        if len(keys) > 1:
            text = tr("give only one of {keys}.", keys=listed(keys))
            raise InputError(text, kind="conflict", place=_at(architecture.origin, name))
        if keys == ["failure_probability"] and not architecture.flow.discrete:
            text = tr("the transitions have rates, so give a failure_rate instead.")
            raise InputError(text, kind="conflict", place=_at(architecture.origin, name))
        if module.failures or module.growth:
            from faultcast.reliability.architecture.solvers.module_curves import curve_of

            curves[number], said = curve_of(architecture, name, seed)
            notes += said
        elif not keys:
            unstated.append(name)
    given, faults = Hazards(rates, chances), np.zeros(len(names))
    return FailureRates(given, faults, curves=curves, notes=tuple(notes)).after(0), unstated


def _allotted(architecture: Architecture, scores: pd.DataFrame, names: list[str]) -> Allotment:
    allotment = allot(scores, {name: architecture.document.module(name).sources for name in names})
    if not allotment.faults:
        text = tr(
            "no module takes its failure rate from the scores. Give modules `sources` that match "
            "paths such as {path}, and no rate of their own.",
            path=quoted(scores["path"].iloc[0]),
        )
        raise InputError(text, kind="unknown_name", place=architecture.origin)
    return allotment


def _check_needs_no_scores(architecture: Architecture, unstated: list[str]) -> None:
    document = architecture.document
    if scored := [name for name in unstated if document.module(name).sources]:
        text = tr("its failure rate comes from its sources. Give --scores.")
        raise InputError(text, kind="missing", place=_at(architecture.origin, scored[0]))
    unlisted = [name for name in unstated if name not in document.modules]
    if unlisted and len(unstated) < len(architecture.flow.modules):
        text = tr(
            "{name} runs, but is not among its modules. Add it, or add a `sources` pattern that "
            "matches it.",
            name=quoted(unlisted[0]),
        )
        raise InputError(text, kind="unknown_name", place=architecture.origin)


def with_durations(flow: Flow, rating: FailureRates, origin: str) -> tuple[Flow, list[str]]:
    """Return the flow with a duration wherever a failure rate needs one, and notes on it."""
    unknown = np.isnan(flow.durations)
    if not flow.discrete or not unknown.any():
        return flow, []
    needed = ((rating.given.rates + rating.faults)[flow.module] > 0) | (flow.own_rates > 0)
    needed |= np.isin(flow.module, list(rating.curves))
    if unknown.all():
        if not needed.any():
            return flow, []
        note = tr("No durations are known, so each visit is taken to last one unit of time.")
        return replace(flow, durations=np.ones(len(flow))), [notice(note, kind="assumed")]
    if (unknown & needed).any():
        name = flow.modules[flow.module[(unknown & needed).argmax()]]
        text = tr("a failure rate needs a `duration`. Add it.")
        raise InputError(text, kind="missing", place=_at(origin, name))
    return replace(flow, durations=np.nan_to_num(flow.durations)), []


def long_run_rate(flow: Flow, hazards: Hazards, usage: np.ndarray) -> float:
    """Return the mean failures in a unit of time, supposing that no failure stops the flow."""
    time = usage @ flow.durations if flow.discrete else np.float64(1)
    with np.errstate(all="ignore"):
        return float(Solution(flow, hazards).expected_failures(usage).sum() / time)


def solved_fault_rate(
    flow: Flow, rating: FailureRates, usage: np.ndarray, observed: float
) -> float:
    """Return the fault rate that gives the `observed` failure rate, or at most 0 if none does."""
    rest = long_run_rate(flow, rating.given, usage)
    exposed = _exposed_faults(flow, rating.faults, usage)
    return (observed - rest) / exposed if exposed > 0 else 0.0


def with_fault_rate(
    rating: FailureRates,
    flow: Flow,
    usage: np.ndarray,
    given: float | None,
    observed: np.ndarray | None,
) -> FailureRates:
    """Add the fault rate that is given, or solve it from the system's observed failure rate."""
    if not rating.faults.any():
        return rating
    if observed is not None:
        given = solved_fault_rate(flow, rating, usage, float(np.median(observed)))
        if given <= 0:
            text = tr(
                "The observed failure rate of {observed:.3g} leaves nothing for the scores to "
                "explain, because the model's other failures come to {other:.3g}. Check its unit.",
                observed=np.median(observed),
                other=long_run_rate(flow, rating.given, usage),
            )
            raise InputError(text, kind="conflict")
    if given is not None:
        return replace(rating, fault_rate=given, observed=observed)
    if Solution(flow, rating.given).failing.any():
        raise InputError(tr(MIXED_RATES), kind="missing")
    slowest = usage @ flow.durations if flow.discrete else 1 / flow.weights.min(initial=1)
    return replace(rating, stand_in=_RARE / (slowest or 1) / rating.faults.max())


def _exposed_faults(flow: Flow, faults: np.ndarray, usage: np.ndarray) -> float:
    """Return the faults of the running module, averaged over time."""
    time = usage * flow.durations if flow.discrete else usage
    exposed = np.where(np.isnan(flow.own_rates), faults[flow.module], 0)
    return float(time @ exposed / time.sum()) if time.sum() else 0.0


def _at(origin: str, module: str) -> str:
    return place(origin, key=f"modules.{module}")
