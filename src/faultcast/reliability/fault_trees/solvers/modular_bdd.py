"""A top event as a hierarchy of BDDs, one for each module, and the exact figures that it gives."""

from dataclasses import dataclass

import numpy as np

from faultcast.progress import Progress, silent
from faultcast.reliability.boolean.bdd import Bdd
from faultcast.reliability.boolean.builder import Gate, Gates
from faultcast.reliability.fault_trees.solvers.compile_module import compile_module
from faultcast.reliability.fault_trees.solvers.graph import TRUE, Graph
from faultcast.reliability.fault_trees.solvers.modules import modularise


@dataclass(frozen=True, eq=False)
class Module:
    """`bdd` is that of the last of `gates`, negated if `negated`. It is `None` if too large.

    `nodes` has the graph's node for each of its variables, and `rows` has that variable's row.
    """

    gates: Gates
    negated: bool
    bdd: Bdd | None
    nodes: list[int]
    rows: np.ndarray


class ModularBdd:
    """Arrays of probabilities have a row for each event, and then one for each module.

    An inner module is negated where need be, so that it is false while no event has occurred. It
    then acts just like an event, even in the cut sets of a tree with negation.
    """

    def __init__(self, graph: Graph, progress: Progress = silent) -> None:
        self.event_count = graph.event_count
        self.modules: list[Module] = []
        graph.simplify()
        # The value of each node while no event has occurred.
        self.at_rest = dict.fromkeys(range(graph.event_count + 1), False)
        if graph.top <= TRUE:
            constant = Bdd.constant(graph.top == TRUE)
            self.modules.append(Module({}, False, constant, [], np.zeros(0, dtype=int)))
            return
        gates, root = graph.under_top(), graph.top
        if not gates:
            gates, root = {graph.event_count + 1: Gate("and", (root,))}, 2 * graph.event_count + 2
        rows = {event + 1: event for event in range(graph.event_count)}
        is_exact = True
        for module in modularise(gates, root >> 1):
            for node, gate in module.items():
                self.at_rest[node] = self._value_at_rest(gate)
            negated = bool(root & 1) if node == root >> 1 else self.at_rest[node]
            # After one large module has failed, the others of any size are not worth the wait.
            is_worth_trying = is_exact or len(module) < 50
            found = is_worth_trying and compile_module(module, negated, self.at_rest, progress)
            bdd, nodes = found or (None, _variables(module))
            is_exact = is_exact and bdd is not None
            variables = np.array([rows[variable] for variable in nodes])
            rows[node] = graph.event_count + len(self.modules)
            self.modules.append(Module(module, negated, bdd, nodes, variables))

    @property
    def is_exact(self) -> bool:
        return all(module.bdd for module in self.modules)

    @property
    def size(self) -> int:
        return sum(len(module.bdd) for module in self.modules if module.bdd)

    @property
    def bdds(self) -> list[tuple[int, Bdd, np.ndarray]]:
        """Each module's row, its BDD and the rows of its variables, inner modules first."""
        numbered = enumerate(self.modules, start=self.event_count)
        return [(row, module.bdd, module.rows) for row, module in numbered if module.bdd]

    def probability(self, events: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the probabilities that the top event occurs and that it does not, by column."""
        true, false = self._all_rows(events)
        return true[-1], false[-1]

    def sensitivities(self, events: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return each event's Birnbaum importance, and two conditional top-event probabilities.

        The first column is given that the event does not occur, and the second given that it does.
        """
        true, false = (values[:, 0] for values in self._all_rows(events[:, None]))
        birnbaum, conditional = np.zeros(len(true)), np.full((len(true), 2), true[-1])
        birnbaum[-1], conditional[-1] = 1, (0, 1)
        for row, bdd, rows in reversed(self.bdds):
            inner_birnbaum, inner_conditional = bdd.sensitivities(true[rows], false[rows])
            birnbaum[rows] = birnbaum[row] * inner_birnbaum
            conditional[rows] = inner_conditional @ conditional[row]
        return birnbaum[: self.event_count], conditional[: self.event_count]

    def _all_rows(self, events: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        true = np.vstack([events, np.zeros((len(self.modules), events.shape[1]))])
        false = 1 - true
        for row, bdd, rows in self.bdds:
            true[row], false[row] = bdd.probabilities(true[rows], false[rows])
        return true, false

    def _value_at_rest(self, gate: Gate) -> bool:
        count = sum(self.at_rest[literal >> 1] ^ (literal & 1) for literal in gate.inputs)
        if gate.operator == "xor":
            return count == 1
        return count >= (gate.needed or len(gate.inputs))


def _variables(gates: Gates) -> list[int]:
    inputs = dict.fromkeys(literal >> 1 for gate in gates.values() for literal in gate.inputs)
    return [node for node in inputs if node not in gates]
