"""Build the binary decision diagram (BDD) of a structure function."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from faultcast.errors import past_limit
from faultcast.messages import N_
from faultcast.reliability.boolean import builder
from faultcast.reliability.boolean.bdd import Bdd
from faultcast.reliability.coherent.structure import Gate, Network, Structure

MAX_NODES = 3_000_000


def compile_bdd(
    structure: Structure, root: int, origin: str, constants: Mapping[int, bool] | None = None
) -> Bdd:
    """Return the BDD of a node. The components in `constants` are fixed as working or failed."""
    below = structure.below(root)
    order = _variable_order(structure, below, root)
    literals = {node: 2 * node + (structure.kind(node) == "or") for node in below}
    gates: builder.Gates = {}
    for node, operands in below.items():
        inputs = tuple(literals[operand] ^ (literals[node] & 1) for operand in operands)
        if isinstance(joint := structure.nodes[node], Network):
            gates[node] = builder.Gate("network", inputs, links=joint.links)
        elif joint is not None:
            is_vote = joint.kind == "atleast"
            gates[node] = builder.Gate("atleast" if is_vote else "and", inputs, joint.needed)
    bdd = builder.Builder(gates, order, MAX_NODES, constants=constants).build(literals[root])
    if bdd is None:
        message = N_(
            "Its decision diagram is past the limit of {limit:,} nodes. A wide mesh does that, as "
            "do many components that recur far apart. Merge some, or split the system."
        )
        raise past_limit(message, MAX_NODES, origin)
    return replace(bdd, variables=np.array(order, dtype=int)[bdd.variables])


def _variable_order(structure: Structure, below: dict[int, list[int]], root: int) -> list[int]:
    """Return the components as written, but with a gate's dominant operand last.

    The nodes of the last operand are shared by all the paths through those before it.
    """
    sizes: dict[int, float] = {}
    for node, operands in below.items():
        sizes[node] = min(1 + sum(sizes[operand] for operand in operands), 1e100)
    order, pending, seen = [], [root], set()
    while pending:
        if (node := pending.pop()) not in seen:
            seen.add(node)
            if node < len(structure.names):
                order.append(node)
            half = sizes[node] / 2 if isinstance(structure.nodes[node], Gate) else np.inf
            pending += sorted(below[node], key=lambda operand: sizes[operand] > half)[::-1]
    return order
