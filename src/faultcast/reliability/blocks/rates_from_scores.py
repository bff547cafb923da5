"""Failure rates for the components that take theirs from defect scores."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from faultcast.reliability.blocks.system import System
from faultcast.reliability.boolean import arguments
from faultcast.reliability.coherent.components import Component
from faultcast.reliability.coherent.solver import Solver

if TYPE_CHECKING:
    from faultcast.reliability.fault_allocation import Allotment
    from faultcast.tables.reader import TableSource


@dataclass(frozen=True)
class RatedSystem:
    """A system in which every component has its failure rate.

    If `ranks_only`, no fault rate is known. The rates are then right only in proportion to each
    other, which is enough to rank the components.
    """

    system: System
    allotment: "Allotment | None" = None
    fault_rate: float | None = None
    ranks_only: bool = False


def apply_scores(
    system: System, scores: "TableSource | None", fault_rate: float | None, observed: float | None
) -> RatedSystem:
    """`observed` is the system's failure rate, 1 over its MTTF, to solve the fault rate from."""
    if scores is None:
        if system.sources:
            raise arguments.scores_needed(system.origin)
        return RatedSystem(system)
    rates, allotment, fault_rate = arguments.rates_from_scores(
        scores,
        system.sources,
        fault_rate or system.document.fault_rate,
        observed,
        lambda rates: Solver(system.with_rates(rates)).mttf().value,
        has_other_failures=any(c.can_fail or c.lost for c in system.components),
        origin=system.origin,
    )
    system = system.with_rates(rates)
    if fault_rate:
        return RatedSystem(system, allotment, fault_rate)
    unrepaired = tuple(Component(rate=component.rate) for component in system.components)
    return RatedSystem(replace(system, components=unrepaired), allotment, ranks_only=True)
