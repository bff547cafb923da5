"""Heuristic variable orders for a module's BDD.

The size of a BDD can differ a thousandfold between orders, and no one heuristic suits every tree.
All of these are depth-first walks, and differ in which input of a gate they enter next.
"""

from collections import Counter
from collections.abc import Callable, Iterator

from faultcast.reliability.boolean.builder import Gates

# Choosing each input afresh takes time that grows with the square of a gate's width.
_MAX_INPUTS_TO_RECONSIDER = 100

Priority = Callable[[int, int], tuple[float, ...]]
"""Takes the number of variables under an input, and how many of those have no place yet."""

_PRIORITIES: tuple[Priority | None, ...] = (
    lambda size, unplaced: (unplaced / size, size),
    lambda size, unplaced: (unplaced,),
    lambda size, unplaced: (-size,),
    None,  # The inputs as they were written.
)


def variable_orders(gates: Gates) -> Iterator[list[int]]:
    """Yield distinct orders of the module's variables, the most promising first."""
    uses = Counter(literal >> 1 for gate in gates.values() for literal in gate.inputs)
    supports, found = supports_of(gates), []
    for priority in _PRIORITIES:
        if (order := _walk(gates, supports, uses, priority)) not in found:
            found.append(order)
            yield order


def supports_of(gates: Gates) -> dict[int, int]:
    """Return the variables under each node, as a bit mask."""
    supports: dict[int, int] = {}
    variables = 0
    for node, gate in gates.items():
        support = 0
        for literal in gate.inputs:
            if literal >> 1 not in supports:
                supports[literal >> 1], variables = 1 << variables, variables + 1
            support |= supports[literal >> 1]
        supports[node] = support
    return supports


def _walk(
    gates: Gates, supports: dict[int, int], uses: Counter[int], priority: Priority | None
) -> list[int]:
    order, seen, unplaced = [], set(), -1

    def rank(node: int) -> tuple[float, ...]:
        if priority is None:
            return ()
        size, new = supports[node].bit_count(), (supports[node] & unplaced).bit_count()
        return (*priority(size, new), -uses[node])

    path = [[next(reversed(gates))]]
    while path:
        if not (waiting := path[-1]):
            path.pop()
            continue
        if len(waiting) > _MAX_INPUTS_TO_RECONSIDER:
            node = waiting.pop()
        else:
            waiting.remove(node := min(reversed(waiting), key=rank))
        if node in seen:
            continue
        seen.add(node)
        if node in gates:
            inputs = [literal >> 1 for literal in gates[node].inputs]
            is_wide = len(inputs) > _MAX_INPUTS_TO_RECONSIDER
            path.append((sorted(inputs, key=rank) if is_wide else inputs)[::-1])
        else:
            order.append(node)
            unplaced &= ~supports[node]
    return order
