"""From a block diagram to its availability, reliability and weakest components."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from math import inf, prod
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from faultcast.errors import listed
from faultcast.messages import notice, tr
from faultcast.progress import Progress, silent
from faultcast.reliability import fault_trees
from faultcast.reliability.blocks.rates_from_scores import RatedSystem, apply_scores
from faultcast.reliability.blocks.structure.expressions import MAX_LENGTH, WORKS, to_text
from faultcast.reliability.blocks.system import System
from faultcast.reliability.boolean import arguments
from faultcast.reliability.boolean.arguments import NOT_WORKED_OUT
from faultcast.reliability.boolean.importance import Importance
from faultcast.reliability.boolean.minimal_sets import MinimalSets, smallest_sets
from faultcast.reliability.coherent.compile_bdd import compile_bdd
from faultcast.reliability.coherent.components import states_at, steady_states
from faultcast.reliability.coherent.probabilities import Probabilities
from faultcast.reliability.coherent.solver import MeanTime, Solver
from faultcast.reliability.fault_trees import FaultTree, FaultTreeResult
from faultcast.reliability.markov.chain import Unsolved
from faultcast.reliability.rate_arguments import MAY_NEVER_FAIL, NO_FAULT_RATE, usual_time

if TYPE_CHECKING:
    from faultcast.reliability.growth import History
    from faultcast.tables.reader import TableSource

_POINTS = 51
_MAX_PATHS_IN_A_FUNCTION = 30
_UNSET: Any = None
Figure = TypeVar("Figure")


@dataclass(frozen=True)
class StateCounts:
    """The states of a system's Markov chain, apart from its one failed state."""

    working: int
    down: int


@dataclass(frozen=True, eq=False, kw_only=True)
class BlocksResult:
    """What `analyse` found for a diagram. A figure that is `None` has its reason in `undefined`.

    Attributes
    ----------
    times : array
        From 0 to the time asked for.
    working, alive, reliability : Probabilities or None
        At those times, the probabilities that the system works, that it has not failed for good,
        and that it has had no outage. Each has the arrays `holds` and `fails`.
    average : Probabilities or None
        The mean of `working` from 0 to the last time. Its `fails` is the PFDavg of IEC 61508.
    steady, outage_rate
        The steady-state availability, and how often the system goes down in the long run.
    own_availability, importance
        Each component's availability and importance measures, at the last time.
    birnbaum, criticality : array
        Two of those measures: the probability that a component's state decides the system's, and
        that it is down and decisive, given an outage. They can be given in place of `importance`.
    states : dict
        The state counts of this `system`, and of its components all in `series` and in `parallel`.
    paths, cuts : MinimalSets
        The smallest minimal path sets and cut sets, as positions in `system.names`.

    Examples
    --------
    >>> from faultcast.reliability import blocks
    >>> system = blocks.load_system({"components": {"a": {"mtbf": 500}}, "works": "a"})
    >>> round(blocks.analyse(system).mttf.value, 3)
    500.0
    """

    rated: RatedSystem
    function: str | None
    times: np.ndarray
    working: Probabilities | None
    alive: Probabilities | None
    steady: Probabilities | None
    outage_rate: float | None
    reliability: Probabilities | None
    mttf: MeanTime | None
    undefined: dict[str, str]
    own_availability: np.ndarray
    importance: Importance = _UNSET
    birnbaum: np.ndarray = _UNSET
    criticality: np.ndarray = _UNSET
    states: dict[str, StateCounts]
    paths: MinimalSets
    cuts: MinimalSets
    notes: tuple[str, ...]
    average: Probabilities | None = None
    # This tells a copy made by `dataclasses.replace` whether `importance` is what was replaced.
    _copied: Importance | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        measures = self.importance
        if measures is None:
            unknown = np.full(len(self.birnbaum), np.nan)
            measures = Importance(self.birnbaum, self.criticality, unknown, unknown, unknown)
        elif measures is self._copied:
            measures = replace(measures, birnbaum=self.birnbaum, fussell_vesely=self.criticality)
        vars(self).update(importance=measures, _copied=measures)
        vars(self).update(birnbaum=measures.birnbaum, criticality=measures.fussell_vesely)

    @property
    def system(self) -> System:
        return self.rated.system

    @property
    def down(self) -> np.ndarray | None:
        """By time, the probability that the system is not working but can still be repaired."""
        if self.working is None or self.alive is None:
            return None
        working, alive = self.working, self.alive
        gaps = np.where(
            working.fails < 0.5, working.fails - alive.fails, alive.holds - working.holds
        )
        return np.maximum(gaps, 0)


def analyse(
    system: System | FaultTree,
    *,
    time: float | None = None,
    scores: "TableSource | None" = None,
    fault_rate: float | None = None,
    failure_rate: float | None = None,
    history: "History | None" = None,
    sets: int = 20,
    first_outage: bool = True,
    seed: int = 0,
    progress: Progress = silent,
) -> BlocksResult | FaultTreeResult:
    """Work out a system's availability, reliability, minimal sets and importance measures.

    Parameters
    ----------
    system : System or FaultTree
        From `load_system`. A fault tree is passed on to `fault_trees.analyse`.
    time : float, optional
        When to give the figures. The default is the model's own, or a tenth of a diagram's MTTF.
    scores : table, optional
        Defect scores, for the components that have `sources`.
    fault_rate, failure_rate, history : optional
        The failure rate of one fault; or the system's observed failure rate, or its failure
        history, to solve that from.
    sets : int
        How many minimal path sets, and how many minimal cut sets, to list.
    first_outage : bool
        Whether to work out R(t) and the MTTF, which take most of the time if there are repairs.
    seed : int
        The seed of any simulation.

    References
    ----------
    M. Rausand and A. Høyland, "System Reliability Theory", second edition, 2004.

    Examples
    --------
    >>> from faultcast.reliability import blocks
    >>> model = {
    ...     "defaults": {"mtbf": "90 h", "mttr": "10 h"},
    ...     "components": {"a": {}, "b": {}, "c": {}},
    ...     "works": "atleast(2, a, b, c)",
    ... }
    >>> result = blocks.analyse(blocks.load_system(model), time=100)
    >>> round(blocks.summary(result)["steady_availability"], 6)
    0.972
    """
    if isinstance(system, FaultTree):
        return fault_trees.analyse(
            system,
            time=time,
            scores=scores,
            fault_rate=fault_rate,
            failure_rate=failure_rate,
            history=history,
            sets=sets,
            first_outage=first_outage,
            seed=seed,
            progress=progress,
        )
    arguments.check_arguments(time, scores, fault_rate, failure_rate, history, sets)
    time = system.mission_time if time is None else time
    bdd, notes, undefined = system.bdd(), [], dict[str, str]()
    if history is not None:
        failure_rate, note = arguments.rate_from_history(history, system.document.time_unit, seed)
        notes.append(note)
    rated = apply_scores(system, scores, fault_rate, failure_rate)
    system, solver = rated.system, Solver(rated.system, seed, progress)

    def attempt(solve: Callable[[], Figure], *names: str) -> Figure | None:
        """Return a figure, or record under its names why there is none."""
        if names[0] in undefined:
            return None
        try:
            if rated.ranks_only:
                raise Unsolved(tr(NO_FAULT_RATE))
            return solve()
        except Unsolved as limit:
            undefined.update(dict.fromkeys(names, limit.reason))
            return None

    if not first_outage:
        undefined |= dict.fromkeys(("reliability", "mttf"), tr(NOT_WORKED_OUT))
    mttf = attempt(solver.mttf, "mttf") if time is None else None
    if time is None or rated.ranks_only:
        shortest = min(component.mean_life for component in system.components)
        time = 1.0 if rated.ranks_only else usual_time(mttf.value if mttf else shortest)
    times = np.linspace(0, time, _POINTS)
    reliability = attempt(lambda: solver.reliability(times), "reliability")
    mttf = mttf or attempt(solver.mttf, "mttf")
    if mttf and mttf.value == inf:
        undefined["mttf"] = tr(MAY_NEVER_FAIL)
    availability = attempt(lambda: solver.availability(times), "availability", "down", "failed")
    average = None
    if availability:
        average_of = partial(solver.average_availability, times, availability[0])
        average = attempt(average_of, "average_unavailability")
    steady = attempt(solver.steady_availability, "steady_availability")

    up, down, lost = states_at(system.components, times[-1:])[:, :, 0]
    dependent, own_availability = system.dependents, up.copy()
    if dependent:
        own_availability[list(dependent)] = np.nan
        message = tr(
            "The importance measures treat spares as running and repairs as never waiting for a "
            "crew. Spares and components that share a crew get no availability of their own."
        )
        notes.append(notice(message, kind="dependent"))
    if irrelevant := np.delete(np.array(system.names, dtype=object), bdd.variables).tolist():
        message = tr("Whether the system works never depends on {names}.", names=listed(irrelevant))
        notes.append(notice(message, kind="unused"))
    paths, cuts = _minimal_sets(system, sets)
    return BlocksResult(
        rated=rated,
        function=_function(system),
        times=times,
        working=availability[0] if availability else None,
        alive=availability[1] if availability else None,
        average=average,
        steady=steady,
        outage_rate=_outage_rate(system) if steady and not dependent else None,
        reliability=reliability,
        mttf=mttf,
        undefined=undefined,
        own_availability=own_availability,
        importance=_importance(system, up, down + lost),
        states=_state_counts(system),
        paths=paths,
        cuts=cuts,
        notes=(*notes, *(rated.allotment.notes if rated.allotment else ())),
    )


def _importance(system: System, up: np.ndarray, not_up: np.ndarray) -> Importance:
    unavailability = system.bdd().probabilities(up[:, None], not_up[:, None])[1][0]
    birnbaum, conditional = system.bdd().sensitivities(up, not_up)
    # The structure function speaks of working, and the measures of failing.
    return Importance.of(unavailability, not_up, np.maximum(birnbaum, 0), conditional[:, ::-1, 0])


def _minimal_sets(system: System, limit: int) -> tuple[MinimalSets, MinimalSets]:
    """Return paths and cuts. A component that always works, or never does, stands in neither."""
    constants = {
        number: not component.lost
        for number, component in enumerate(system.components)
        if component.lost == 1 or not (component.lost or component.can_fail)
    }
    bdd = system.bdd()
    if constants:
        bdd = compile_bdd(system.structure, system.root, system.origin, constants)
    return smallest_sets(bdd, limit, cuts=False), smallest_sets(bdd, limit, cuts=True)


def _function(system: System) -> str | None:
    """Return the structure function as text. A small network is written as its minimal paths."""
    if text := to_text(system.structure, system.root):
        return text
    if len(system.bdd()) > 50 * _MAX_PATHS_IN_A_FUNCTION:
        return None
    paths = smallest_sets(system.bdd(), _MAX_PATHS_IN_A_FUNCTION, cuts=False)
    terms = (" and ".join(WORKS.quote(system.names[n]) for n in path) for path in paths.sets)
    text = " or ".join(f"({term})" for term in terms)
    return text if paths.complete and len(text) <= MAX_LENGTH else None


def _outage_rate(system: System) -> float:
    """The system goes down when a component fails at a moment when its state is decisive."""
    up, down, lost = steady_states(system.components)[:, :, 0]
    failure_frequencies = up / np.array([component.mean_life for component in system.components])
    birnbaum, _ = system.bdd().sensitivities(up, down + lost)
    return float(np.maximum(birnbaum, 0) @ failure_frequencies)


def _state_counts(system: System) -> dict[str, StateCounts]:
    counts = [component.state_counts for component in system.components]
    ups, downs, losts = zip(*counts, strict=True)
    not_lost = [up + down for up, down, _ in counts]
    not_up = [down + lost for _, down, lost in counts]
    working = system.bdd().count(ups, not_up)
    awaiting_repair = system.bdd().count(not_lost, losts) - working if any(downs) else 0
    total = prod(map(sum, counts))
    return {
        "system": StateCounts(working, awaiting_repair),
        "series": StateCounts(prod(ups), prod(not_lost) - prod(ups)),
        "parallel": StateCounts(total - prod(not_up), prod(not_up) - prod(losts)),
    }
