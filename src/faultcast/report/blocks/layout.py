"""Lay a block diagram out from left to right, with a column for each step from `in`."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from faultcast.messages import tr
from faultcast.reliability.boolean.builder import SINK, SOURCE
from faultcast.reliability.coherent.structure import Gate, Network, Structure

MAX_BLOCKS = 80


@dataclass(frozen=True)
class Layout:
    """A node is a component's number, or the text beside a junction, which may be empty."""

    nodes: list[int | str]
    places: np.ndarray
    links: list[tuple[int, int]]


@dataclass(frozen=True)
class _Piece:
    """Nodes whose places start at x = 0 and are centred on y = 0, with one way in and one out."""

    members: list[int]
    entry: int
    exit: int
    width: float
    height: float


def layout_of(structure: Structure, root: int) -> Layout | None:
    """Return the layout, or `None` if it would have too many blocks to read."""
    sizes: dict[int, int] = {}
    for node, operands in structure.below(root).items():
        sizes[node] = min(sum(sizes[operand] for operand in operands) or 1, MAX_BLOCKS + 1)
    if sizes[root] > MAX_BLOCKS:
        return None
    drawing = _Drawing(structure)
    drawing.series([drawing.point("in"), drawing.piece(root), drawing.point("out")])
    return Layout(drawing.nodes, np.array(drawing.places), drawing.links)


class _Drawing:
    def __init__(self, structure: Structure) -> None:
        self._structure = structure
        self.nodes: list[int | str] = []
        self.places: list[np.ndarray] = []
        self.links: list[tuple[int, int]] = []

    def point(self, node: int | str) -> _Piece:
        number, width = len(self.nodes), 0.3 if isinstance(node, str) else 1.0
        self.nodes.append(node)
        self.places.append(np.array([width / 2, 0]))
        return _Piece([number], number, number, width, 1)

    def piece(self, node: int) -> _Piece:
        definition = self._structure.nodes[node]
        if definition is None or not definition.inputs:
            return self.point("" if definition else node)
        pieces = [self.piece(operand) for operand in self._structure.operands(node)]
        if isinstance(definition, Gate) and definition.kind == "and":
            return self.series(pieces)
        if isinstance(definition, Network):
            return self._columns(pieces, definition.links, "")
        links = [link for n in range(len(pieces)) for link in ((SOURCE, n), (n, SINK))]
        text = tr("{k} of {n}", k=definition.needed, n=len(pieces)) if definition.needed > 1 else ""
        return self._columns(pieces, links, text)

    def series(self, pieces: list[_Piece]) -> _Piece:
        self.links += [(a.exit, b.entry) for a, b in pairwise(pieces)]
        return self._side_by_side([[piece] for piece in pieces])

    def _columns(self, pieces: list[_Piece], links: Sequence[tuple[int, int]], text: str) -> _Piece:
        """A block stands one column past the furthest of the earlier blocks that feed it."""
        depths, ends = {SOURCE: 0}, {SOURCE: self.point(""), SINK: self.point(text)}
        for block in range(len(pieces)):
            depths[block] = 1 + max(depths[a] for a, b in links if b == block and a in depths)
        columns = defaultdict(list)
        for block, piece in enumerate(pieces):
            columns[depths[block]].append(piece)
        every = dict(enumerate(pieces)) | ends
        self.links += [(every[a].exit, every[b].entry) for a, b in links]
        inner = [columns[depth] for depth in sorted(columns)]
        return self._side_by_side([[ends[SOURCE]], *inner, [ends[SINK]]])

    def _side_by_side(self, columns: list[list[_Piece]]) -> _Piece:
        left, heights = 0.0, [sum(piece.height for piece in column) for column in columns]
        for column, height in zip(columns, heights, strict=True):
            width, top = max(piece.width for piece in column), height / 2
            for piece in column:
                for member in piece.members:
                    self.places[member] += [
                        left + (width - piece.width) / 2,
                        top - piece.height / 2,
                    ]
                top -= piece.height
            left += width + 0.1
        members = [member for column in columns for piece in column for member in piece.members]
        return _Piece(members, columns[0][0].entry, columns[-1][0].exit, left - 0.1, max(heights))
