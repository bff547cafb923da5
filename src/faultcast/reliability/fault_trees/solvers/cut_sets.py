"""The most probable minimal cut sets of a top event.

A cut set is a set of events that causes the top event when no other event occurs. This is also
the definition for trees with negation, where it leaves out the events that must not occur.
"""

import heapq
from dataclasses import dataclass
from math import inf

import numpy as np

from faultcast.reliability.boolean.minimal_sets import MinimalSets, MinimalSetSearch
from faultcast.reliability.fault_trees.solvers.modular_bdd import ModularBdd

_WEIGHT_OF_A_FACTOR_E = 2**26


@dataclass(frozen=True)
class _Ranking:
    """Weights and sets, the lightest first. No set that is left out is lighter than `sure_to`."""

    sets: list[tuple[float, tuple[int, ...]]]
    sure_to: float = inf


def most_probable_cut_sets(
    diagram: ModularBdd, probabilities: np.ndarray, limit: int
) -> MinimalSets:
    """Return up to `limit` minimal cut sets, none of them less probable than one left out."""
    # Each event adds at least 1, so that a set is always lighter than its supersets.
    weights = np.round(-np.log(np.maximum(probabilities, 1e-300)) * _WEIGHT_OF_A_FACTOR_E) + 1
    weights = np.append(weights, np.zeros(len(diagram.modules)))
    searches = {}
    for row, bdd, rows in diagram.bdds:
        searches[row] = MinimalSetSearch(bdd, weights[rows], value=True)
        weights[row] = searches[row].least_weight

    # From the top down, search only the modules that stand in a set that was found.
    found, needed = {}, {len(weights) - 1}
    for row, _, rows in reversed(diagram.bdds):
        if row in needed:
            local = searches[row].lightest(limit)
            found[row] = [rows[list(members)].tolist() for members in local.sets], local.complete
            needed.update(member for members in found[row][0] for member in members)

    rankings = {e: _Ranking([(weights[e], (e,))]) for e in needed if e < diagram.event_count}
    for row, (sets, complete) in reversed(found.items()):
        sure_to = inf if complete else weights[sets[-1]].sum() if sets else 0
        products = [[rankings[member] for member in members] for members in sets]
        rankings[row] = _lightest_products(products, limit, sure_to)
    top = rankings[len(weights) - 1]
    ranked = [tuple(sorted(members)) for _, members in top.sets]
    ranked.sort(key=lambda s: (-float(f"{probabilities[list(s)].prod():.12e}"), len(s), s))
    return MinimalSets(tuple(ranked), top.sure_to == inf)


def _lightest_products(products: list[list[_Ranking]], limit: int, sure_to: float) -> _Ranking:
    """Rank the sets that are made by choosing one set from each factor of some product."""
    heap = []
    for number, factors in enumerate(products):
        if all(factor.sets for factor in factors):
            weight = sum(factor.sets[0][0] for factor in factors)
            heap.append((weight, number, (0,) * len(factors), 0))
            for factor in factors:
                sure_to = min(sure_to, weight - factor.sets[0][0] + factor.sure_to)
        else:
            sure_to = 0
    heapq.heapify(heap)
    sets: list[tuple[float, tuple[int, ...]]] = []
    while heap and len(sets) < limit and heap[0][0] <= sure_to:
        weight, number, choices, first_free = heapq.heappop(heap)
        factors = products[number]
        chosen = (factor.sets[choice][1] for factor, choice in zip(factors, choices, strict=True))
        sets.append((weight, tuple(event for members in chosen for event in members)))
        # Only later factors advance from here, so that each combination is reached once.
        for position in range(first_free, len(factors)):
            options, choice = factors[position].sets, choices[position]
            if choice + 1 < len(options):
                following = (*choices[:position], choice + 1, *choices[position + 1 :])
                heavier = weight + options[choice + 1][0] - options[choice][0]
                heapq.heappush(heap, (heavier, number, following, position))
    return _Ranking(sets, min(sure_to, heap[0][0]) if heap else sure_to)
