"""From a fault tree to its top-event probability, cut sets, importance and uncertainty."""

from dataclasses import dataclass, field, replace
from functools import partial
from math import inf
from typing import TYPE_CHECKING

import numpy as np

from faultcast.errors import InputError, listed
from faultcast.messages import notice, tr, warning
from faultcast.progress import Progress, silent
from faultcast.reliability.boolean import arguments
from faultcast.reliability.boolean.arguments import NOT_WORKED_OUT
from faultcast.reliability.boolean.importance import Importance
from faultcast.reliability.boolean.minimal_sets import MinimalSets
from faultcast.reliability.boolean.quadrature import integral, mean_with_jumps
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
_MAX_NODE_VISITS_FOR_AVERAGE, _MAX_POINTS_FOR_AVERAGE = 5e8, 5e6
_MAX_NODES_FOR_MTTF = 300_000
_MAX_EVENTS_FOR_AVERAGE_SHARES = 200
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
    average_unavailability : float or None
        The mean of `unavailability` over the mission: the PFDavg of IEC 61508.
    average_shares : array or None
        For a small tree with periodic tests: the share of that mean that would go without each
        basic event. `importance` is that of the mission's last moment.
    mttf, mttf_interval, outage_rate : optional
        The mean time until the top event first occurs, its 90% interval if it was simulated, and
        how often the top event occurs in the long run.
    bounds : tuple or None
        A lower and an upper bound on the probability, if the tree is too large to solve exactly.
    names, probabilities : list, array
        The basic events, with common-cause groups expanded, and their probabilities.
    causes : dict
        For each basic event that a gate names, the positions in `names` of what makes it occur.
    cuts : MinimalSets
        The most probable minimal cut sets, as positions in `names`.
    is_coherent, is_permanent, is_tested : bool
        Whether the tree has no negation; whether its top event, once it occurs, lasts for good, so
        that its availability is also its reliability; and whether it has periodic tests.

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
    average_unavailability: float | None = None
    average_shares: np.ndarray | None = None
    mttf: float | None = None
    mttf_interval: tuple[float, float] | None = None
    outage_rate: float | None = None
    is_permanent: bool = False
    is_tested: bool = False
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
    first_outage: bool = True,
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
    first_outage : bool
        Whether to work out the MTTF of a tree with repairs, which can take most of the time.
    seed : int
        The seed of those samples, and of any simulation.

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
    solver = _Solver(events, seed, progress)
    allotment, ranks_only = None, False
    if scores is not None:
        allotment, fault_rate = solver.take_scores(scores, fault_rate, failure_rate)
        notes += allotment.notes
        if ranks_only := fault_rate is None:
            time = 1.0
    result = solver.solve(time, sets, ranks_only)
    if result.unavailability is not None:
        result = solver.with_long_run(solver.with_average(result), first_outage)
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

    def __init__(self, events: Events, seed: int, progress: Progress) -> None:
        self.events, self._seed, self._progress = events, seed, progress
        self._graph = graph = Graph(events)
        self._is_coherent, self.diagram = graph.is_coherent(), ModularBdd(graph, progress)

    def take_scores(
        self, scores: "TableSource", fault_rate: float | None, observed: float | None
    ) -> tuple["Allotment", float | None]:
        """Give failure rates to the events with `sources`. Return their faults and the rate."""
        tree = self.events.tree

        def mttf_with(rates: arguments.Rates) -> float:
            self.events = Events(tree.with_rates(rates))
            mttf, _, reason = self._mttf()
            if mttf is None:
                message = tr(
                    "The fault rate is solved from the MTTF, and there is none: {reason}. Give "
                    "--fault-rate.",
                    reason=reason,
                )
                raise InputError(message, kind="unsupported", place=tree.origin)
            return mttf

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
            is_tested="periodic_test" in events.operators,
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
        return replace(result, unavailability=occurs, availability=does_not)

    def _times(self, time: float) -> np.ndarray:
        if not self.events.depends_on_time or not self.diagram.is_exact:
            return np.array([time])
        most = _POINTS_WITH_TESTS if "periodic_test" in self.events.operators else _POINTS
        return np.linspace(0, time, int(np.clip(_MAX_NODE_VISITS / self._work_a_time, 6, most)))

    @property
    def _work_a_time(self) -> int:
        return self.diagram.size + 10 * len(self.events.names)

    def _cut_sets(self, probabilities: np.ndarray, sets: int) -> MinimalSets:
        """An event that is certain, or impossible, acts as a house event and stands in no set."""
        diagram = self.diagram
        if certain := self.events.certain(probabilities):
            diagram = ModularBdd(Graph(self.events, certain), self._progress)
        if not diagram.is_exact:
            return MinimalSets((), complete=False)
        return most_probable_cut_sets(diagram, probabilities, sets)

    def with_average(self, result: FaultTreeResult) -> FaultTreeResult:
        end = result.times[-1]
        if len(result.times) == 1 or not end:
            return replace(result, average_unavailability=result.probability)
        most = min(_MAX_NODE_VISITS_FOR_AVERAGE / self._work_a_time, _MAX_POINTS_FOR_AVERAGE)
        schedules, average = self.events.test_schedules(), None
        if sum(max(end - first, 0) / interval for interval, first in schedules) < most:
            tests = [np.arange(min(first, end), end, interval) for interval, first in schedules]
            edges = np.unique(np.concatenate([np.linspace(0, end, 9), *tests]))
            average = mean_with_jumps(lambda at: self._top_at(at)[0], edges, most)
        if average is None:
            reason = tr("the mission has too many tests or changes for a tree of this size")
            return replace(result, undefined={"average_unavailability": reason})
        shares = self._average_shares(average, edges, most) if result.is_tested else None
        return replace(result, average_unavailability=average, average_shares=shares)

    def _average_shares(self, average: float, edges: np.ndarray, most: float) -> np.ndarray | None:
        count, shares = len(self.events.names), []
        if not average or count > _MAX_EVENTS_FOR_AVERAGE_SHARES:
            return None
        for event in range(count):
            curve = partial(self._top_without, event)
            if (without := mean_with_jumps(curve, edges, most / count)) is None:
                return None
            shares.append(1 - without / average)
        return np.array(shares)

    def _top_without(self, event: int, times: np.ndarray) -> np.ndarray:
        return self._top_at(times, without=(event,))[0]

    def with_long_run(self, result: FaultTreeResult, first_outage: bool) -> FaultTreeResult:
        models, steady, outages = self.events.life_models, None, None
        is_repaired = "glm" in models and models <= {"glm", *_AGEING}
        is_put_off = is_repaired and not first_outage
        mttf, interval, reason = (None, None, tr(NOT_WORKED_OUT)) if is_put_off else self._mttf()
        if is_repaired:
            from faultcast.reliability.fault_trees.repairs import outage_rate

            steady = self._in_the_long_run()[0]
            if self._is_coherent:
                outages = outage_rate(self.diagram, self.events)
        return replace(
            result,
            is_permanent=bool(models) and models <= _AGEING and self._is_coherent,
            mttf=mttf,
            mttf_interval=interval,
            steady_unavailability=steady,
            outage_rate=outages,
            undefined=result.undefined | ({"mttf": reason} if reason else {}),
        )

    def _mttf(self) -> tuple[float | None, tuple[float, float] | None, str | None]:
        """Return the MTTF, its interval if it was simulated, and the reason if it is not finite."""
        if reason := self._why_no_mttf():
            return None, None, reason
        if "glm" not in self.events.life_models:
            mttf, interval = self._mttf_without_repairs(), None
        else:
            # These import SciPy, which a tree without repairs should not wait for.
            from faultcast.reliability.fault_trees.repairs import mean_time_to_outage
            from faultcast.reliability.markov.chain import Unsolved

            try:
                found = mean_time_to_outage(self._graph, self.events, self._seed, self._progress)
            except Unsolved as limit:
                return None, None, limit.reason
            mttf, interval = found.value, found.interval
        return mttf, interval, tr(MAY_NEVER_FAIL) if mttf == inf else None

    def _why_no_mttf(self) -> str | None:
        models = self.events.life_models
        if not models:
            return tr("no event has a failure rate")
        if not models <= {"glm", *_AGEING} or not self._is_coherent:
            return tr("the top event can end again, through a test, a formula or negation")
        if self.events.has_ageing_groups:
            return tr("common-cause models hold only while failures are unlikely")
        if not self.diagram.is_exact or self.diagram.size > _MAX_NODES_FOR_MTTF:
            return tr("the tree is too large to follow over all time")
        return None

    def _mttf_without_repairs(self) -> float:
        # The integration starts from the time at which the first event becomes likely.
        times = np.append(0, np.logspace(-30, 30, 61))
        probabilities = self.events.at(times, strict=False)
        has_aged = (probabilities - probabilities[:, :1]).sum(axis=0) > 0.01
        if not has_aged.any() or self._in_the_long_run()[1] > 0:
            return inf
        return integral(lambda at: self._top_at(at)[1], times[has_aged.argmax()] or 1.0)

    def _in_the_long_run(self) -> tuple[float, float]:
        occurs, does_not = self.diagram.probability(self.events.in_the_long_run()[:, None])
        return float(occurs[0]), float(does_not[0])

    def _top_at(
        self, times: np.ndarray, without: tuple[int, ...] = ()
    ) -> tuple[np.ndarray, np.ndarray]:
        batches = np.array_split(times, 1 + int(len(times) * self._work_a_time / _MAX_NODE_VISITS))
        may_occur = ~np.isin(np.arange(len(self.events.names)), without)[:, None]
        found = [
            self.diagram.probability(self.events.at(at, strict=False) * may_occur) for at in batches
        ]
        occurs, does_not = np.concatenate(found, axis=1)
        return occurs, does_not
