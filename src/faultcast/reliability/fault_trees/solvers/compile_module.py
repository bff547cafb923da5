"""Build the BDD of one module, within limits on memory and work."""

from collections.abc import Mapping

import numpy as np

from faultcast.progress import Progress
from faultcast.reliability.boolean.bdd import Bdd
from faultcast.reliability.boolean.builder import Builder, Gates
from faultcast.reliability.fault_trees.solvers.ordering import variable_orders

MAX_NODES = 16_000_000
"""The nodes that may be in memory at once."""

_MAX_WORK = 40_000_000
_TRIAL_NODES, _TRIAL_PAIRS = 500_000, 10_000_000


def compile_module(
    gates: Gates, negated: bool, flipped: Mapping[int, bool], progress: Progress
) -> tuple[Bdd, list[int]] | None:
    """Return the BDD of a module's root and the node of each variable, or `None` if too large.

    The variable of a `flipped` node stands for that node's negation.
    """
    first = next(iter(gates.values()))
    nodes = [literal >> 1 for literal in first.inputs]
    if len(gates) == 1 and first.operator == "and" and len(set(nodes)) == len(nodes):
        passes_if = [bool(literal & 1) == flipped[literal >> 1] for literal in first.inputs]
        return _chain(np.array(passes_if), negated), nodes
    # Each order gets a short trial. If none finishes, the one that got furthest gets the rest.
    furthest, best_order = -1, []
    root = 2 * next(reversed(gates)) + negated
    for order in variable_orders(gates):
        builder = Builder(
            gates, order, min(_TRIAL_NODES, MAX_NODES), max_pairs=_TRIAL_PAIRS, flipped=flipped
        )
        if bdd := builder.build(root, progress):
            return bdd, order
        if builder.gates_done > furthest:
            furthest, best_order = builder.gates_done, order
    bdd = Builder(gates, best_order, MAX_NODES, _MAX_WORK, flipped=flipped).build(root, progress)
    return (bdd, best_order) if bdd else None


def _chain(passes_if: np.ndarray, negated: bool) -> Bdd:
    """Return the BDD of one `and` gate, which is quicker to write down than to build."""
    size = len(passes_if)
    onward = np.append(int(not negated), np.arange(2, size + 1))
    low, high = (
        np.append([0, 0], np.where(passes_if == value, onward, int(negated))).astype(np.int32)
        for value in (False, True)
    )
    return Bdd(np.arange(size), np.arange(2, size + 3), low, high, size + 1)
