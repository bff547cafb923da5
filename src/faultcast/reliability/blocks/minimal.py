"""Minimal paths and cuts, the smallest first."""

import heapq
from dataclasses import dataclass

import numpy as np

from faultcast.reliability.blocks.decision import Decision

_MOST_STEPS = 200_000
Chosen = tuple[int, "Chosen"] | None


@dataclass(frozen=True)
class MinimalSets:
    """complete: there are no others."""

    sets: tuple[tuple[int, ...], ...]
    complete: bool


def minimal_sets(decision: Decision, most: int, *, cuts: bool) -> MinimalSets:
    """Best-first over the diagram's paths. Each minimal set is what one of them takes in."""
    taking, leaving = (decision.low, decision.high) if cuts else (decision.high, decision.low)
    fewest = np.array([0, np.inf] if cuts else [np.inf, 0]).repeat([1, len(decision) - 1])
    for _, nodes in decision.levels():
        fewest[nodes] = np.minimum(fewest[taking[nodes]] + 1, fewest[leaving[nodes]])
    found: list[frozenset[int]] = []
    heap: list[tuple[float, int, int, int, Chosen]] = [(fewest[-1], 0, len(decision) - 1, 0, None)]
    for step in range(1, _MOST_STEPS):
        if not heap or len(found) > most:
            break
        _, _, node, size, chosen = heapq.heappop(heap)
        if node < 2:
            members = _unrolled(chosen)
            if not any(own <= members for own in found):
                found.append(members)
            continue
        # Among equals the latest comes first, so that a path is followed to its end.
        for later, (child, taken) in enumerate(((leaving[node], 0), (taking[node], 1))):
            if fewest[child] < np.inf:
                own = (int(decision.deciders[node]), chosen) if taken else chosen
                entry = (size + taken + fewest[child], -2 * step - later, child, size + taken, own)
                heapq.heappush(heap, entry)
    sets = sorted((tuple(sorted(own)) for own in found[:most]), key=lambda own: (len(own), own))
    return MinimalSets(tuple(sets), not heap and len(found) <= most)


def _unrolled(chosen: Chosen) -> frozenset[int]:
    members = []
    while chosen:
        members.append(chosen[0])
        chosen = chosen[1]
    return frozenset(members)
