"""Split a system into independent subsystems in series, so that each is solved on its node."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from faultcast.reliability.coherent.system import CoherentSystem


@dataclass(frozen=True)
class Subsystem:
    """A node of the structure function, with the components that affect it.

    The `members` include any that only share a crew with its components or wake its spares. It is
    `dependent` if some member can wait for a crew or stands by.
    """

    root: int
    members: tuple[int, ...]
    dependent: bool


def series_subsystems(system: CoherentSystem) -> list[Subsystem]:
    structure, dependent = system.structure, system.dependents
    is_series = structure.kind(system.root) == "and"
    operands = structure.operands(system.root) if is_series else [system.root]
    watched = {n: c.standby for n, c in enumerate(system.components) if c.standby is not None}
    below = structure.below(*operands, *watched.values())
    ties = [(n, node) for n, inputs in below.items() for node in inputs if node != structure.always]
    ties += watched.items()
    crews: dict[str, int] = {}
    for number in sorted(dependent):
        if crew := system.components[number].crew:
            ties.append((number, crews.setdefault(crew, number)))
    ends = np.array(ties, dtype=int).reshape(-1, 2).T
    graph = sparse.coo_array((np.ones(len(ties)), tuple(ends)), (len(structure.nodes),) * 2)
    labels = connected_components(graph, directed=False)[1].tolist()
    groups: dict[int, tuple[list[int], list[int]]] = {labels[node]: ([], []) for node in operands}
    for operand in operands:
        groups[labels[operand]][0].append(operand)
    for number in range(len(system.components)):
        if labels[number] in groups:
            groups[labels[number]][1].append(number)
    return [
        Subsystem(
            system.root if len(groups) == 1 else structure.gate(len(roots), roots),
            tuple(members),
            not dependent.isdisjoint(members),
        )
        for roots, members in groups.values()
    ]


def joined(system: CoherentSystem, parts: tuple[Subsystem, ...]) -> int:
    """Return the node that holds when all these subsystems do."""
    return system.structure.gate(len(parts), [part.root for part in parts])
