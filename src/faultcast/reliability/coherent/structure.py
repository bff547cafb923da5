"""A structure function as a list of nodes, each built from earlier ones.

Nodes are numbered, the components first. Nothing here recurses, so nesting has no limit.
"""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import ClassVar, Literal


@dataclass(frozen=True)
class Gate:
    """A gate that holds when `needed` of its inputs do. One that needs none always holds."""

    needed: int
    inputs: tuple[int, ...]

    @property
    def kind(self) -> Literal["and", "or", "atleast"]:
        return "and" if self.needed == len(self.inputs) else "or" if self.needed == 1 else "atleast"


@dataclass(frozen=True)
class Network:
    """A network that holds when working inputs link SOURCE to SINK.

    Each link is a pair of positions in `inputs`.
    """

    inputs: tuple[int, ...]
    links: tuple[tuple[int, int], ...]
    kind: ClassVar[Literal["network"]] = "network"


class Structure:
    """The nodes of a structure function. A component's node is `None`."""

    def __init__(self, names: list[str]) -> None:
        self.names = names
        self.nodes: list[Gate | Network | None] = [None] * len(names)
        self.always = self.add(Gate(0, ()))

    def add(self, node: Gate | Network) -> int:
        self.nodes.append(node)
        return len(self.nodes) - 1

    def gate(self, needed: int, inputs: Iterable[int]) -> int:
        """Return the node of a gate, which is an existing node if the gate is trivial."""
        every = list(inputs)
        kept = tuple(node for node in every if node != self.always)
        needed -= len(every) - len(kept)
        if needed <= 0:
            return self.always
        if needed in (1, len(kept)):  # In an `or` or an `and`, a repeated input changes nothing.
            kept = tuple(dict.fromkeys(kept))
            needed = min(needed, len(kept))
        return kept[0] if len(kept) == 1 else self.add(Gate(needed, kept))

    def inputs(self, node: int) -> tuple[int, ...]:
        definition = self.nodes[node]
        return definition.inputs if definition else ()

    def kind(self, node: int) -> str:
        definition = self.nodes[node]
        return definition.kind if definition else "component"

    def operands(self, node: int) -> list[int]:
        """Return a node's inputs, flattening an `and` within an `and` or an `or` within an `or`."""
        kind = self.kind(node)
        if kind not in ("and", "or"):
            return list(self.inputs(node))
        found, pending, seen = [], [node], set()
        while pending:
            if (inner := pending.pop()) not in seen:
                seen.add(inner)
                if self.kind(inner) == kind:
                    pending += reversed(self.inputs(inner))
                else:
                    found.append(inner)
        return found

    def below(self, *roots: int) -> dict[int, list[int]]:
        """Return each node that the roots depend on, with its operands, earlier nodes first."""
        found: dict[int, list[int]] = {}
        pending = list(roots)
        while pending:
            if (node := pending.pop()) not in found:
                found[node] = self.operands(node)
                pending += found[node]
        return dict(sorted(found.items()))

    def components(self, *roots: int) -> list[int]:
        return [node for node in self.below(*roots) if node < len(self.names)]

    def siblings(self, *roots: int) -> list[list[int]]:
        """Return the sets of interchangeable components: those that only the same one gate uses."""
        below = self.below(*roots)
        uses = Counter([*roots, *(operand for operands in below.values() for operand in operands)])
        return [
            [operand for operand in operands if operand < len(self.names) and uses[operand] == 1]
            for node, operands in below.items()
            if isinstance(self.nodes[node], Gate)
        ]
