"""A fault tree as a Boolean graph with constants folded in and equal gates merged.

Nodes are numbered: 0 is the constant false, the events follow, and then the gates, each after its
inputs.
"""

from collections import Counter
from collections.abc import Iterable, Mapping
from functools import reduce

from faultcast.reliability.boolean.builder import Gate, Gates, wanted_literals
from faultcast.reliability.fault_trees.formulas import Call, Formula, counts_of, inputs_of
from faultcast.reliability.fault_trees.probabilities import Events
from faultcast.reliability.fault_trees.solvers.modules import coalesced

FALSE, TRUE = 0, 1
_ROUNDS = 10


class Graph:
    """The graph of a tree's top event. Event `e` is node `e + 1`, and `top` is a literal."""

    def __init__(self, events: Events, fixed: Mapping[int, bool] | None = None) -> None:
        """`fixed` gives the events that are to be treated as constants."""
        tree, fixed = events.tree, fixed or {}
        self.event_count = len(events.names)
        self.gates: Gates = {}
        self._nodes: dict[Gate, int] = {}
        self.literals = {name: int(state) for name, state in tree.house_events.items()}
        for name, causes in events.causes.items():
            self.literals[name] = self._any(int(fixed.get(e, 2 * e + 2)) for e in causes)
        for name in tree.gate_order:
            if name in tree.under_top:
                self.literals[name] = self._literal(tree.gates[name])
        self.top = self.literals[tree.top]

    def simplify(self) -> None:
        """Replace each input by its value, wherever it matters only if it has that value.

        In `a and (a or b)`, the `or` matters only if `a` holds. Every use of a shared node that
        goes this way can halve a BDD, and may free a module.
        """
        for _ in range(_ROUNDS):
            if self.top >> 1 not in self.gates:
                return
            gates = coalesced(self.under_top(), self.top >> 1)
            if not (known := _known_inputs(gates)):
                return
            self.gates, self._nodes, renewed = {}, {}, dict[int, int]()
            for node in sorted(gates):
                gate = gates[node]
                inputs = [
                    known.get(
                        (node, literal), renewed.get(literal & ~1, literal & ~1) ^ literal & 1
                    )
                    for literal in gate.inputs
                ]
                renewed[2 * node] = (
                    self._xor(*inputs)
                    if gate.operator == "xor"
                    else self._at_least(gate.needed or len(inputs), inputs)
                )
            self.top = renewed[self.top & ~1] ^ self.top & 1

    def under_top(self) -> Gates:
        """Return the gates that the top event depends on, each after its inputs."""
        needed, found = {self.top >> 1}, []
        for node, gate in reversed(self.gates.items()):
            if node in needed:
                needed.update(literal >> 1 for literal in gate.inputs)
                found.append((node, gate))
        return dict(reversed(found))

    def is_coherent(self) -> bool:
        """Return whether the gates are such that no failure can undo the top event."""
        gates = self.under_top()
        if any(gate.operator == "xor" for gate in gates.values()):
            return False
        wanted = wanted_literals(gates, self.top)
        return not any(literal & 1 and 1 <= literal >> 1 <= self.event_count for literal in wanted)

    def _literal(self, formula: Formula) -> int:
        if isinstance(formula, str):
            return self.literals[formula]
        if not isinstance(formula, Call):
            return int(formula)
        inputs = [self._literal(operand) for operand in inputs_of(formula)]
        match formula.operator:
            case "and" | "nand" | "not":
                return self._all(inputs) ^ (formula.operator != "and")
            case "or" | "nor":
                return self._any(inputs) ^ (formula.operator == "nor")
            case "xor" | "iff":
                return reduce(self._xor, inputs) ^ (formula.operator == "iff")
            case "imply":
                return self._any([inputs[0] ^ 1, inputs[1]])
            case "atleast":
                return self._at_least(counts_of(formula)[0], inputs)
            case _:
                fewest, most = counts_of(formula)
                too_many = self._at_least(most + 1, inputs)
                return self._all([self._at_least(fewest, inputs), too_many ^ 1])

    def _all(self, literals: Iterable[int]) -> int:
        inputs = dict.fromkeys(literals)
        inputs.pop(TRUE, None)
        if FALSE in inputs or any(literal ^ 1 in inputs for literal in inputs):
            return FALSE
        if len(inputs) < 2:
            return next(iter(inputs), TRUE)
        return self._add(Gate("and", tuple(inputs)))

    def _any(self, literals: Iterable[int]) -> int:
        return self._all(literal ^ 1 for literal in literals) ^ 1

    def _at_least(self, needed: int, literals: list[int]) -> int:
        inputs = [literal for literal in literals if literal > TRUE]
        needed -= literals.count(TRUE)
        if needed <= 0 or needed > len(inputs):
            return int(needed <= 0)
        if needed in (1, len(inputs)):
            return self._any(inputs) if needed == 1 else self._all(inputs)
        return self._add(Gate("atleast", tuple(inputs), needed))

    def _xor(self, first: int, second: int) -> int:
        if min(first, second) <= TRUE or first >> 1 == second >> 1:
            return first ^ second
        return self._add(Gate("xor", (first & ~1, second & ~1))) ^ ((first ^ second) & 1)

    def _add(self, gate: Gate) -> int:
        key = Gate(gate.operator, tuple(sorted(gate.inputs)), gate.needed)
        node = self._nodes.setdefault(key, self.event_count + len(self.gates) + 1)
        self.gates.setdefault(node, gate)
        return 2 * node


def _known_inputs(gates: Gates) -> dict[tuple[int, int], int]:
    """Return, by gate and input, the value that an input has on every path to that gate.

    An input of an `and` gate may assume the inputs with lower numbers, which rules out a circle.
    """
    uses = Counter(literal >> 1 for gate in gates.values() for literal in gate.inputs)
    places = {node: 2 * place for place, node in enumerate(n for n in uses if uses[n] > 1)}
    assumed: dict[int, int] = {}  # For each gate, a bit mask of the shared literals that hold.
    known = {}
    for node in sorted(gates, reverse=True):
        holding = here = assumed.pop(node, 0)
        for literal in sorted(gates[node].inputs):
            if literal >> 1 in gates:
                assumed[literal >> 1] = assumed.get(literal >> 1, holding) & holding
            if (place := places.get(literal >> 1)) is None:
                continue
            if here >> place & 3:
                known[node, literal] = here >> (place + (literal & 1)) & 1
            if gates[node].operator == "and":
                holding |= 1 << (place + (literal & 1))
    return known
