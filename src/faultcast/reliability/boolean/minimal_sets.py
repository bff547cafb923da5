"""Minimal path sets and minimal cut sets, found in order of their weight by a search of a BDD.

A BDD is a binary decision diagram, in which nodes 0 and 1 are the terminals false and true. A set's
weight is the sum of its variables' weights, so with equal weights the smallest sets come first.
"""

import heapq
from dataclasses import dataclass
from math import inf

import numpy as np

from faultcast.reliability.boolean.bdd import Bdd

# The search stops after `_MAX_STEPS`, plus `_STEPS_A_SET` for each set that is asked for.
_MAX_STEPS, _STEPS_A_SET = 200_000, 100
LinkedList = tuple[int, "LinkedList"] | None


@dataclass(frozen=True)
class MinimalSets:
    """Some minimal sets, as tuples of variables. They are `complete` if there are no others."""

    sets: tuple[tuple[int, ...], ...]
    complete: bool


def smallest_sets(bdd: Bdd, limit: int, *, cuts: bool) -> MinimalSets:
    """Return the smallest minimal cut sets or path sets of a structure function."""
    weights = np.ones(bdd.variables.max(initial=0) + 1)
    found = MinimalSetSearch(bdd, weights, value=not cuts).lightest(limit)
    return MinimalSets(tuple(sorted(found.sets, key=lambda s: (len(s), s))), found.complete)


class MinimalSetSearch:
    """Finds the minimal sets of variables that give the function `value` when only they have it.

    Each such set is what one path through the BDD takes in, so this is an A* search over paths. A
    path carries a shadow for each member: the node where it would be without that member. If it
    meets a shadow, that member makes no difference, and the path is dropped.

    `weights` must be positive whole numbers, so that equal sums compare as equal.
    """

    def __init__(self, bdd: Bdd, weights: np.ndarray, *, value: bool) -> None:
        self._bdd, self._weights = bdd, weights.tolist()
        # Each node's child when its variable is taken into the set, and when it is left out.
        taking, leaving = (bdd.high, bdd.low) if value else (bdd.low, bdd.high)
        # The least weight on any path from each node to the wanted terminal.
        least = np.full(len(bdd), inf)
        least[int(value)] = 0
        for variable, nodes in bdd.levels():
            least[nodes] = np.minimum(
                least[taking[nodes]] + weights[variable], least[leaving[nodes]]
            )
        self._taking, self._leaving, self._least = taking.data, leaving.data, least.data
        self.least_weight = float(least[bdd.root])

    def lightest(self, limit: int) -> MinimalSets:
        """Return up to `limit` sets, the lightest first."""
        taking, leaving, least = self._taking, self._leaving, self._least
        variables = self._bdd.node_variables.data

        def advanced(shadow: int, node: int, child: int, taken: int) -> int:
            if shadow > 1 and taken and variables[shadow] == variables[node]:
                shadow = taking[shadow]
            while shadow > 1 and shadow > child:
                if child > 1 and variables[shadow] == variables[child]:
                    break
                shadow = leaving[shadow]
            return shadow

        found = _Antichain()
        heap: list[tuple[float, int, int, float, LinkedList, set[int]]] = []
        if self.least_weight < inf:
            heap.append((self.least_weight, 0, self._bdd.root, 0, None, set()))
        for step in range(1, _MAX_STEPS + _STEPS_A_SET * limit):
            if not heap or len(found.sets) > limit:
                break
            _, _, node, weight, members, shadows = heapq.heappop(heap)
            if node < 2:
                found.add(_unlinked(members))
                continue
            for taken, child in enumerate((leaving[node], taking[node])):
                if least[child] == inf:
                    continue
                moved = {advanced(shadow, node, child, taken) for shadow in shadows}
                if taken:
                    moved.add(advanced(leaving[node], node, child, 0))
                    weight += self._weights[variables[node]]
                    members = (variables[node], members)
                if child not in moved:
                    alive = {shadow for shadow in moved if least[shadow] < inf}
                    # Among equals the latest comes first, so that a path is followed to its end.
                    rank = (weight + least[child], -2 * step - taken)
                    heapq.heappush(heap, (*rank, child, weight, members, alive))
        return MinimalSets(tuple(found.sets[:limit]), not heap and len(found.sets) <= limit)


class _Antichain:
    """Keeps a set unless it contains an earlier one.

    Shadows try the removal of one member at a time, which is not enough where there is negation.
    """

    def __init__(self) -> None:
        self.sets: list[tuple[int, ...]] = []
        self._masks: dict[int, list[int]] = {}

    def add(self, members: tuple[int, ...]) -> None:
        mask = sum(1 << member for member in members)
        # A superset that the shadows let through has at least two members too many.
        smaller = (masks for size, masks in self._masks.items() if size < len(members) - 1)
        if not any(known & mask == known for masks in smaller for known in masks):
            self.sets.append(members)
            self._masks.setdefault(len(members), []).append(mask)


def _unlinked(members: LinkedList) -> tuple[int, ...]:
    found = []
    while members:
        found.append(members[0])
        members = members[1]
    return tuple(sorted(found))
