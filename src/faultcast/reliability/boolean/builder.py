"""Build the BDD of a graph of gates with OxiDD, within limits on memory and work.

Nodes are numbered, and a literal is twice a node's number, plus 1 if it is negated. There is no
`or` gate, since it is the negated `and` of its negated inputs.
"""

import os
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from concurrent.futures import Future, wait
from functools import reduce
from operator import or_
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Thread
from typing import Literal, NamedTuple

import numpy as np
from oxidd.bdd import BDDFunction, BDDManager
from oxidd.util import DDMemoryError

from faultcast.messages import N_
from faultcast.progress import Progress, silent
from faultcast.reliability.boolean.bdd import Bdd

SOURCE, SINK = -1, -2

# OxiDD reserves 1 GB of stack for each manager's thread, which a cap on memory would count.
_STACK_BYTES = 64 * 1024**2
# Work is counted in nodes made, and not timed, so that a result is the same on any machine.
_FREE_WORK = 5_000_000
_MAX_FINAL_NODES = 6_000_000
_FEW_NODES = 100
_FEW_VARIABLES = 16
_SECONDS_BETWEEN_REPORTS = 0.1


class Gate(NamedTuple):
    """A network holds when true inputs link SOURCE to SINK, and is never negated.

    Each of its `links` is a pair of positions in `inputs`.
    """

    operator: Literal["and", "atleast", "xor", "network"]
    inputs: tuple[int, ...]
    needed: int = 0
    links: tuple[tuple[int, int], ...] = ()


Gates = dict[int, Gate]
"""The gate of each node, after those of its inputs."""


class Builder:
    """One attempt, with the variables of the nodes in `order`, from the top level down.

    The variable of a `flipped` node stands for its negation, and a node in `constants` has that
    value. Garbage is collected only if `max_work` allows more nodes than `max_nodes` can hold.
    `max_pairs` limits the product of two operands' sizes: a step can visit that many pairs of
    nodes, and yet make few new ones.
    """

    def __init__(
        self,
        gates: Gates,
        order: list[int],
        max_nodes: int,
        max_work: int = 0,
        *,
        max_pairs: int = 0,
        flipped: Mapping[int, bool] | None = None,
        constants: Mapping[int, bool] | None = None,
    ) -> None:
        self._gates, self._flipped, self._constants = gates, flipped or {}, constants or {}
        self._max_nodes, self._max_work = max_nodes, max_work or max_nodes
        self._max_pairs, self._is_cancelled = max_pairs, False
        os.environ.setdefault("OXIDD_STACK_SIZE", str(_STACK_BYTES))
        # An operation whose steps do not fit in the cache takes many times longer.
        self._manager = BDDManager(max_nodes, min(max_nodes // 4, 64 * len(order) ** 2 + 64), 1)
        self._manager.add_vars(len(order))
        self._levels = {node: level for level, node in enumerate(order)}
        self._functions: dict[int, BDDFunction] = {}
        self._collected, self._next_collection = 0, max_nodes // 4
        self.gates_done = 0

    def build(self, root: int, progress: Progress = silent) -> Bdd | None:
        """Return a literal's BDD over positions in `order`, or `None` if it is too large."""
        total = len(self._gates)
        if self._manager.num_vars() <= _FEW_VARIABLES:
            return self._built(root)
        # One step can take minutes, and Python handles Ctrl-C only between steps.
        built: Future[Bdd | None] = Future()
        Thread(target=self._build_into, args=(built, root), daemon=True).start()
        try:
            while wait([built], _SECONDS_BETWEEN_REPORTS).not_done:
                progress(N_("Building the decision diagram"), self.gates_done, total)
        finally:
            self._is_cancelled = True
        progress(N_("Building the decision diagram"), total, total)
        return built.result()

    def _build_into(self, built: "Future[Bdd | None]", root: int) -> None:
        try:
            built.set_result(self._built(root))
        except BaseException as error:
            built.set_exception(error)

    def _built(self, root: int) -> Bdd | None:
        gates, manager, wanted = self._gates, self._manager, wanted_literals(self._gates, root)
        uses = Counter(literal >> 1 for gate in gates.values() for literal in gate.inputs)
        try:
            for node, gate in gates.items():
                self._levels[node] = min((self._levels[i >> 1] for i in gate.inputs), default=0)
                for literal in wanted & {2 * node, 2 * node + 1}:
                    self._functions[literal] = self._gate(literal)
                for literal in gate.inputs:
                    uses[literal >> 1] -= 1
                    if not uses[literal >> 1]:
                        self._functions.pop(literal, None)
                        self._functions.pop(literal ^ 1, None)
                self.gates_done += 1
        except DDMemoryError:
            return None
        function = self._function(root)
        is_large = manager.approx_num_inner_nodes() > _MAX_FINAL_NODES
        if is_large and function.node_count() > _MAX_FINAL_NODES:
            return None
        return _extract(function)

    def _keep_within_pairs(self, first: BDDFunction, second: BDDFunction) -> None:
        is_possible = self._manager.approx_num_inner_nodes() ** 2 > self._max_pairs > 0
        size = second.node_count() if is_possible else 0
        if size > _FEW_NODES and size * first.node_count() > self._max_pairs:
            raise DDMemoryError

    def _keep_within_limits(self) -> None:
        """Collect garbage when it is due, and raise `DDMemoryError` if the attempt is hopeless."""
        stored = self._manager.approx_num_inner_nodes()
        # The gates near the top cost the most, so much work early on is a lost cause.
        share_done = (self.gates_done + 1) / len(self._gates)
        allowed = max(self._max_work * share_done**1.5, min(self._max_work, _FREE_WORK))
        if self._collected + stored > allowed or self._is_cancelled:
            raise DDMemoryError
        if self._max_work > self._max_nodes and stored > self._next_collection:
            freed = self._manager.gc()
            if stored - freed > self._max_nodes // 2:
                raise DDMemoryError
            self._collected += freed
            self._next_collection = stored - freed + self._max_nodes // 4

    def _gate(self, literal: int) -> BDDFunction:
        gate, negated = self._gates[literal >> 1], literal & 1
        self._keep_within_limits()
        if gate.operator == "xor":
            first, second = map(self._function, gate.inputs)
            return first.equiv(second) if negated else first ^ second
        if gate.operator == "network":
            return _network_function(gate, [*map(self._function, gate.inputs)], self._manager)
        # From the lowest level up, so that each step mostly adds nodes on top.
        ordered = sorted(gate.inputs, key=lambda operand: -self._levels[operand >> 1])
        inputs = [self._function(operand ^ negated) for operand in ordered]
        if gate.operator == "and" and inputs:
            function = inputs[0]
            for other in inputs[1:]:
                self._keep_within_limits()
                self._keep_within_pairs(function, other)
                function = function | other if negated else function & other
            return function
        needed = len(inputs) - gate.needed + 1 if negated else gate.needed
        if needed * (len(inputs) - needed + 1) > self._max_nodes:
            raise DDMemoryError
        return _at_least(needed, inputs, self._manager)

    def _function(self, literal: int) -> BDDFunction:
        if (node := literal >> 1) in self._gates:
            return self._functions[literal]
        if node in self._constants:
            is_true = self._constants[node] != bool(literal & 1)
            return self._manager.true() if is_true else self._manager.false()
        is_plain = bool(literal & 1) == self._flipped.get(node, False)
        return (self._manager.var if is_plain else self._manager.not_var)(self._levels[node])


def wanted_literals(gates: Gates, root: int) -> set[int]:
    """Return the literals that `root` is made of, once its negations are moved to the leaves.

    Negating a BDD would copy it.
    """
    wanted = {root}
    for node, gate in reversed(gates.items()):
        for negated in (0, 1):
            if 2 * node + negated in wanted:
                flip = 0 if gate.operator == "xor" else negated
                wanted.update(literal ^ flip for literal in gate.inputs)
    return wanted


def _at_least(needed: int, inputs: Sequence[BDDFunction], manager: BDDManager) -> BDDFunction:
    """Return the function that holds when at least `needed` of the inputs do."""
    # `reached[count]` holds when that many of the inputs taken so far do.
    reached = [manager.true()] + [manager.false()] * needed
    for taken, function in enumerate(inputs, start=1):
        fewest = max(needed - len(inputs) + taken, 1)
        for count in range(min(taken, needed), fewest - 1, -1):
            reached[count] = function.ite(reached[count - 1], reached[count])
    return reached[-1]


def _network_function(network: Gate, inputs: list[BDDFunction], manager: BDDManager) -> BDDFunction:
    """Find when each block leads on to the sink, working back from it until nothing changes."""
    after, before = defaultdict(list), defaultdict(list)
    for source, target in network.links:
        after[source].append(target)
        before[target].append(source)
    leads = dict.fromkeys(range(len(inputs)), manager.false()) | {SINK: manager.true()}
    stale = set(range(len(inputs)))
    while stale := stale - {SOURCE}:
        for block in reversed(range(len(inputs))):
            if block in stale:
                stale.remove(block)
                onward = reduce(or_, (leads[later] for later in after[block]), manager.false())
                if (function := inputs[block] & onward) != leads[block]:
                    leads[block] = function
                    stale.update(before[block])
    return reduce(or_, (leads[later] for later in reversed(after[SOURCE])))


def _extract(function: BDDFunction) -> Bdd:
    """Copy a function into arrays.

    This goes through OxiDD's dump file, which is many times quicker than a call for each node.
    """
    if function.node_var() is None:
        return Bdd.constant(function.valid())
    with TemporaryDirectory() as folder:
        path = Path(folder, "diagram")
        function.manager.export_dddmp(path, [function], ascii=True)
        head, _, body = path.read_bytes().partition(b".nodes\n")
    keys = {line.split()[0]: line.split()[1:] for line in head.decode().splitlines()}
    body = body.replace(b".end", b"").replace(b"F", b"-1").replace(b"T", b"-2")
    ids, levels, high, low = np.fromstring(body, dtype=np.int32, sep=" ").reshape(-1, 4).T
    variables = np.array(keys[".ids"], dtype=int)
    # False becomes 0 and true becomes 1. The other nodes follow, from the lowest level up.
    rank = np.lexsort((-levels, levels >= 0))
    number = np.zeros(ids.max() + 1, dtype=np.int32)
    number[ids[rank]] = np.arange(len(ids))
    ends = 2 + np.bincount(levels[levels >= 0])[::-1].cumsum()
    return Bdd(
        variables[::-1], np.append(2, ends), number[low[rank]], number[high[rank]], len(ids) - 1
    )
