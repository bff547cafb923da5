"""From a fault tree to its top-event probability, cut sets, importance and uncertainty."""

from dataclasses import dataclass, field, replace
from math import inf
from typing import TYPE_CHECKING

import numpy as np

from faultcast.errors import InputError, listed
from faultcast.messages import notice, tr, warning
from faultcast.progress import Progress, silent
from faultcast.reliability.boolean import arguments
from faultcast.reliability.boolean.importance import Importance
from faultcast.reliability.boolean.minimal_sets import MinimalSets
from faultcast.reliability.boolean.quadrature import integral
from faultcast.reliability.fault_trees.probabilities import Events
from faultcast.reliability.fault_trees.solvers.bounds import probability_bounds
from faultcast.reliability.fault_trees.solvers.cut_sets import most_probable_cut_sets
from faultcast.reliability.fault_trees.solvers.graph import Graph
from faultcast.reliability.fault_trees.solvers.modular_bdd import ModularBdd
from faultcast.reliability.fault_trees.tree import BasicEvent, FaultTree
from faultcast.reliability.fault_trees.uncertainty import Uncertainty, sample_top_event
from faultcast.reliability.rate_arguments import MAY_NEVER_FAIL, NO_FAULT_RATE, check_range
from faultcast.reliability.time_units import SECONDS, unit_name

if TYPE_CHECKING:
    from faultcast.reliability.fault_allocation import Allotment
    from faultcast.reliability.growth import History
    from faultcast.tables.reader import TableSource

MAX_SAMPLES = 1_000_000
_USUAL_MISSION_HOURS = 8760.0
_POINTS, _POINTS_WITH_TESTS = 51, 2001
# A curve, and the MTTF, take one pass over the BDD for each of their times.
_MAX_NODE_VISITS = 5e7
_MAX_NODES_FOR_MTTF = 300_000
_FOR_EVER = 1e200
_AGEING = {"exponential", "weibull"}


@dataclass(frozen=True, eq=False, kw_only=True)
class FaultTreeResult:
    """What `analyse` found. A figure that is `None` has its reason in `undefined`.

    Attributes
    ----------
    times : array
        From 0 to the mission time, or only that time if nothing depends on time.
    unavailability, availability : array or None
        The probabilities that the top event holds and that it does not, at those times.
    bounds : tuple or None
        A lower and an upper bound on the probability, if the tree is too large to solve exactly.
    names, probabilities : list, array
        The basic events, with common-cause groups expanded, and their probabilities.
    causes : dict
        For each basic event that a gate names, the positions in `names` of what makes it occur.
    cuts : MinimalSets
        The most probable minimal cut sets, as positions in `names`.
    is_coherent, is_permanent : bool
        Whether the tree has no negation; and whether its top event, once it occurs, lasts for
        good, so that its availability is also its reliability.

    Examples
    --------
    >>> from faultcast.reliability import fault_trees
    >>> events = {"a": {"failure_probability": 0.5}, "b": {"failure_probability": 0.25}}
    >>> tree = fault_trees.load_fault_tree({"gates": {"outage": "a and b"}, "events": events})
    >>> result = fault_trees.analyse(tree)
    >>> result.probability, result.cut_sets
    (0.125, [['a', 'b']])
    """

    tree: FaultTree
    names: list[str]
    causes: dict[str, list[int]]
    probabilities: np.ndarray
    times: np.ndarray
    depends_on_time: bool
    is_coherent: bool
    unavailability: np.ndarray | None = None
    availability: np.ndarray | None = None
    bounds: tuple[float, float] | None = None
    steady_unavailability: float | None = None
    mttf: float | None = None
    is_permanent: bool = False
    importance: Importance | None = None
    cuts: MinimalSets = field(default_factory=lambda: MinimalSets((), complete=False))
    uncertainty: Uncertainty | None = None
    allotment: "Allotment | None" = None
    fault_rate: float | None = None
    ranks_only: bool = False
    undefined: dict[str, str] = field(default_factory=dict)
    notes: tuple[str, ...] = ()

    @property
    def probability(self) -> float | None:
        """The exact probability of the top event at the mission time."""
        return None if self.unavailability is None else float(self.unavailability[-1])

    @property
    def cut_sets(self) -> list[list[str]]:
        return [[self.names[event] for event in members] for members in self.cuts.sets]


def analyse(
    tree: FaultTree,
    *,
    time: float | None = None,
    scores: "TableSource | None" = None,
    fault_rate: float | None = None,
    failure_rate: float | None = None,
    history: "History | None" = None,
    sets: int = 20,
    samples: int | None = None,
    seed: int = 0,
    progress: Progress = silent,
) -> FaultTreeResult:
    """Solve a fault tree exactly, or bound its probability if it is too large for that.

    Parameters
    ----------
    tree : FaultTree
        From `load_fault_tree`.
    time : float, optional
        The mission time. The default is the tree's own, or else 8,760 hours.
    scores : table, optional
        Defect scores, for the events that have `sources`.
    fault_rate, failure_rate, history : optional
        The failure rate of one fault; or the system's observed failure rate, or its failure
        history, to solve that from.
    sets : int
        How many minimal cut sets to list.
    samples : int, optional
        How many samples to draw, if parameters have distributions. The default is 10,000, or
        fewer for a large tree.
    seed : int
        The seed of those samples.

    References
    ----------
    A. Rauzy, "New algorithms for fault trees analysis", Reliability Engineering and System Safety
    40(3), 1993.

    Examples
    --------
    >>> from faultcast.reliability import fault_trees
    >>> pumps = {"model": "beta-factor", "members": ["p1", "p2"], "factors": 0.1}
    >>> model = {
    ...     "gates": {"no_flow": "p1 and p2"},
    ...     "common_causes": {"pumps": pumps | {"failure_probability": 0.01}},
    ... }
    >>> result = fault_trees.analyse(fault_trees.load_fault_tree(model))
    >>> round(result.probability, 6), result.cut_sets
    (0.001081, [['pumps[p1, p2]'], ['p1', 'p2']])
    """
    arguments.check_arguments(time, scores, fault_rate, failure_rate, history, sets)
    check_range(2, MAX_SAMPLES, samples=samples)
    notes = list(tree.notes)
    if history is not None:
        failure_rate, note = arguments.rate_from_history(history, tree.time_unit, seed)
        notes.append(note)
    events = Events(tree)
    if scores is None and not tree.sources.keys().isdisjoint(events.unquantified):
        raise arguments.scores_needed(tree.origin)
    time = _mission_time(tree) if time is None else time
    events.at(np.array([time]))  # A value out of range is reported before the long work.
    solver = _Solver(events, progress)
    allotment, ranks_only = None, False
    if scores is not None:
        allotment, fault_rate = solver.take_scores(scores, fault_rate, failure_rate)
        notes += allotment.notes
        if ranks_only := fault_rate is None:
            time = 1.0
    result = solver.solve(time, sets, ranks_only)
    if result.unavailability is not None and solver.events.is_uncertain:
        uncertainty = sample_top_event(solver.diagram, solver.events, time, samples, seed, progress)
        result = replace(result, uncertainty=uncertainty)
    return replace(
        result,
        allotment=allotment,
        fault_rate=fault_rate,
        notes=(*notes, *_notes_on(result)),
    )


def _mission_time(tree: FaultTree) -> float:
    if tree.mission_time is not None:
        return tree.mission_time
    seconds = SECONDS.get(unit_name(tree.time_unit or "hour"), SECONDS["hour"])
    is_in_years = seconds == SECONDS["year"]
    return 1.0 if is_in_years else _USUAL_MISSION_HOURS * SECONDS["hour"] / seconds


def _notes_on(result: FaultTreeResult) -> list[str]:
    notes: list[str] = []
    if not result.is_coherent and result.cuts.sets:
        message = tr(
            "The tree has negation. Its probability is exact, but a cut set lists only the events "
            "that must occur, and not those that must not."
        )
        notes.append(notice(message, kind="negation"))
    if (uncertainty := result.uncertainty) and uncertainty.clipped > 0.001 * len(
        uncertainty.samples
    ):
        message = tr(
            "In {share:.1%} of the samples a draw was out of its range, such as a probability over "
            "1, and was moved to the nearest limit.",
            share=uncertainty.clipped / len(uncertainty.samples),
        )
        notes.append(warning(message, kind="clipped"))
    return notes


class _Solver:
    """Holds the BDD, which stays the same while the events' probabilities change."""

    def __init__(self, events: Events, progress: Progress) -> None:
        self.events, self._progress = events, progress
        graph = Graph(events)
        self._is_coherent, self.diagram = graph.is_coherent(), ModularBdd(graph, progress)

    def take_scores(
        self, scores: "TableSource", fault_rate: float | None, observed: float | None
    ) -> tuple["Allotment", float | None]:
        """Give failure rates to the events with `sources`. Return their faults and the rate."""
        tree = self.events.tree

        def mttf_with(rates: arguments.Rates) -> float:
            self.events = Events(tree.with_rates(rates))
            if reason := self._why_no_mttf():
                message = tr(
                    "The fault rate is solved from the MTTF, and there is none: {reason}. Give "
                    "--fault-rate.",
                    reason=reason,
                )
                raise InputError(message, kind="unsupported", place=tree.origin)
            return self._mttf()

        rates, allotment, fault_rate = arguments.rates_from_scores(
            scores,
            tree.sources,
            fault_rate or tree.fault_rate,
            observed,
            mttf_with,
            has_other_failures=any(not event.sources for event in tree.failures.values()),
            origin=tree.origin,
        )
        if not fault_rate:
            unrepaired = {name: BasicEvent(sources=e.sources) for name, e in tree.events.items()}
            tree = replace(tree, events=unrepaired)
        self.events = Events(tree.with_rates(rates))
        return allotment, fault_rate

    def solve(self, time: float, sets: int, ranks_only: bool) -> FaultTreeResult:
        events, diagram = self.events, self.diagram
        times = self._times(time)
        curves = events.at(times)
        probabilities = curves[:, -1]
        result = FaultTreeResult(
            tree=events.tree,
            names=events.names,
            causes=events.causes,
            probabilities=probabilities,
            times=times,
            depends_on_time=events.depends_on_time,
            is_coherent=self._is_coherent,
            ranks_only=ranks_only,
        )
        if events.unquantified:
            reason = tr("no probability is given for {names}", names=listed(events.unquantified, 6))
            by_size = np.full(len(probabilities), 0.5)
            return replace(
                result,
                probabilities=by_size * np.nan,
                cuts=most_probable_cut_sets(diagram, by_size, sets)
                if diagram.is_exact
                else result.cuts,
                undefined={"probability": reason},
            )
        if not diagram.is_exact:
            reason = tr("its decision diagram is past the limits on memory and work")
            bounds = (
                None if ranks_only else probability_bounds(diagram, probabilities, self._progress)
            )
            return replace(result, bounds=bounds, undefined={"probability": reason})
        occurs, does_not = diagram.probability(curves)
        result = replace(
            result,
            importance=Importance.of(
                occurs[-1], probabilities, *diagram.sensitivities(probabilities)
            ),
            cuts=self._cut_sets(probabilities, sets),
        )
        if ranks_only:
            return replace(result, undefined={"probability": tr(NO_FAULT_RATE)})
        return self._with_long_run(replace(result, unavailability=occurs, availability=does_not))

    def _times(self, time: float) -> np.ndarray:
        if not self.events.depends_on_time or not self.diagram.is_exact:
            return np.array([time])
        most = _POINTS_WITH_TESTS if "periodic_test" in self.events.operators else _POINTS
        affordable = _MAX_NODE_VISITS / (self.diagram.size + 10 * len(self.events.names))
        return np.linspace(0, time, int(np.clip(affordable, 6, most)))

    def _cut_sets(self, probabilities: np.ndarray, sets: int) -> MinimalSets:
        """An event that is certain, or impossible, acts as a house event and stands in no set."""
        diagram = self.diagram
        if certain := self.events.certain(probabilities):
            diagram = ModularBdd(Graph(self.events, certain), self._progress)
        if not diagram.is_exact:
            return MinimalSets((), complete=False)
        return most_probable_cut_sets(diagram, probabilities, sets)

    def _with_long_run(self, result: FaultTreeResult) -> FaultTreeResult:
        models, undefined, mttf, steady = self.events.life_models, {}, None, None
        is_permanent = bool(models) and models <= _AGEING and self._is_coherent
        if reason := self._why_no_mttf():
            undefined["mttf"] = reason
        elif (mttf := self._mttf()) == inf:
            undefined["mttf"] = tr(MAY_NEVER_FAIL)
        if "glm" in models and models <= {"glm", *_AGEING}:
            steady = float(self._top_at(np.array([_FOR_EVER]))[0][0])
        return replace(
            result,
            is_permanent=is_permanent,
            mttf=mttf,
            steady_unavailability=steady,
            undefined=undefined,
        )

    def _why_no_mttf(self) -> str | None:
        models = self.events.life_models
        if not models:
            return tr("no event has a failure rate")
        if not models <= _AGEING or not self._is_coherent:
            return tr("the top event can end again, through a repair, a formula or negation")
        if self.events.has_ageing_groups:
            return tr("common-cause models hold only while failures are unlikely")
        if not self.diagram.is_exact or self.diagram.size > _MAX_NODES_FOR_MTTF:
            return tr("the tree is too large to follow over all time")
        return None

    def _mttf(self) -> float:
        # The integration starts from the time at which the first event becomes likely.
        times = np.append(0, np.logspace(-30, 30, 61))
        probabilities = self.events.at(times, strict=False)
        has_aged = (probabilities - probabilities[:, :1]).sum(axis=0) > 0.01
        if not has_aged.any() or self._top_at(np.array([_FOR_EVER]))[1][0] > 0:
            return inf
        return integral(lambda at: self._top_at(at)[1], times[has_aged.argmax()] or 1.0)

    def _top_at(self, times: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return self.diagram.probability(self.events.at(times, strict=False))
