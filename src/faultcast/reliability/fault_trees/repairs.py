"""The MTTF and the outage rate of a coherent tree whose events are repaired."""

from math import inf

import numpy as np

from faultcast.errors import InputError, quoted
from faultcast.messages import tr
from faultcast.progress import Progress
from faultcast.reliability.boolean.builder import wanted_literals
from faultcast.reliability.coherent.components import Component
from faultcast.reliability.coherent.solver import MeanTime, Solver
from faultcast.reliability.coherent.structure import Structure
from faultcast.reliability.coherent.system import CoherentSystem
from faultcast.reliability.fault_trees.probabilities import Events, Life
from faultcast.reliability.fault_trees.solvers.graph import Graph
from faultcast.reliability.fault_trees.solvers.modular_bdd import ModularBdd
from faultcast.reliability.markov.chain import Unsolved


def outage_rate(diagram: ModularBdd, events: Events) -> float:
    """In the long run, outages begin as often as the repair of a decisive event ends one."""
    repair_rates = [life.repair_rate if life else 0 for life in events.lives()]
    steady = events.in_the_long_run()
    birnbaum, _ = diagram.sensitivities(steady)
    return float(np.maximum(birnbaum, 0) @ (steady * repair_rates))


def mean_time_to_outage(graph: Graph, events: Events, seed: int, progress: Progress) -> MeanTime:
    """Solve the tree's dual, a block diagram. Raise `Unsolved`, with the reason, if nothing can."""
    gates, works = graph.under_top(), graph.top ^ 1
    wanted = wanted_literals(gates, works)
    used = sorted((literal >> 1) - 1 for literal in wanted if 0 < literal >> 1 <= graph.event_count)
    if not used:
        return MeanTime(inf if works else 0.0, tr("decision diagram"))
    structure = Structure([events.names[event] for event in used])
    nodes = {2 * event + 3: number for number, event in enumerate(used)}
    for node, gate in gates.items():
        size, needed = len(gate.inputs), gate.needed or len(gate.inputs)
        for literal in wanted & {2 * node, 2 * node + 1}:
            inputs = [nodes[operand ^ literal & 1] for operand in gate.inputs]
            nodes[literal] = structure.gate(size - needed + 1 if literal & 1 else needed, inputs)
    lives, at_start = events.lives(), events.at(np.zeros(1))[:, 0]
    components = tuple(_component(events.names[e], lives[e], at_start[e]) for e in used)
    system = CoherentSystem(
        origin=events.tree.origin, structure=structure, root=nodes[works], components=components
    )
    try:
        return Solver(system, seed, progress).mttf()
    except InputError:
        raise Unsolved(tr("the tree is too large to follow over all time")) from None


def _component(name: str, life: Life | None, at_start: float) -> Component:
    match life:
        case None:
            return Component(lost=at_start)
        case ("exponential", (rate,)) | ("glm", (_, rate, 0)):
            return Component(rate=rate, lost=at_start)
        case ("glm", (0, rate, repair_rate)):
            return Component(rate=rate, repair_rate=repair_rate, repairs=inf)
        case ("weibull", (scale, shape, 0)):
            return Component(weibull=(shape, scale))
    raise Unsolved(
        tr("{name} has a repaired failure on demand, or a delayed life", name=quoted(name))
    )
