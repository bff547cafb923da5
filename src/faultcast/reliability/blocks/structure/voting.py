"""The structure function of links that pass through k-out-of-n junctions.

A block is reached when it works and enough of the blocks before it are reached. Written out, that
would repeat all that lies upstream in every branch. So each block's condition is given relative to
its immediate dominator: the last block that every path to it passes through.
"""

from graphlib import CycleError, TopologicalSorter

from faultcast.errors import InputError
from faultcast.messages import tr
from faultcast.reliability.boolean.builder import SINK, SOURCE
from faultcast.reliability.coherent.structure import Structure


def with_voting(
    structure: Structure,
    conditions: dict[int, int],
    before: dict[int, set[int]],
    needed: dict[int, int],
    origin: str,
) -> int:
    """Return the node that holds when the sink is reached.

    `conditions` has the node under which each block works, and `needed` has each voter's k.
    """
    try:
        order = list(TopologicalSorter(before).static_order())
    except CycleError:
        message = tr("The links of a diagram with `k_of_n` cannot form a cycle. Remove a link.")
        raise InputError(message, kind="unsupported", place=origin) from None
    position = {block: number for number, block in enumerate(order)}
    dominator: dict[int, int] = {}
    # For each block, the node that holds when it is reached, given that its dominator is.
    relative: dict[int, int] = {}

    def reached_from(start: int, block: int) -> int:
        steps = []
        while block != start:
            steps.append(relative[block])
            block = dominator[block]
        return structure.gate(len(steps), reversed(steps))

    for block in order[1:]:
        common, *others = feeders = sorted(before[block])
        for other in others:
            while common != other:
                earlier, later = sorted((common, other), key=position.__getitem__)
                common, other = earlier, dominator[later]
        dominator[block] = common
        fed = structure.gate(needed.get(block, 1), [reached_from(common, f) for f in feeders])
        relative[block] = structure.gate(2, [fed, conditions.get(block, structure.always)])
    return reached_from(SOURCE, SINK)
