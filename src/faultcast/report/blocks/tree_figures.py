"""The figures of a fault tree's analysis: the tree itself, its curve and its uncertainty."""

from collections import defaultdict
from textwrap import wrap
from typing import Any

import numpy as np
import plotly.graph_objects as go

from faultcast.messages import tr
from faultcast.reliability.fault_trees.analysis import FaultTreeResult
from faultcast.report.blocks.figures import shade
from faultcast.report.blocks.tree_layout import Node
from faultcast.report.common.figures import COLOURS, GREY, label, styled, time_axis
from faultcast.report.common.table import quantity, share

_MIN_COLUMNS = 2.5  # Room for the title.
# Sizes in pixels.
_COLUMN, _ROW = 128, 122
_HALF_BOX, _BOX_HEIGHT, _HALF_SYMBOL, _SYMBOL_HEIGHT = 55, 46, 19, 36
_LETTERS_A_LINE, _LINES = 17, 3
# Outlines of the standard symbols. They run from -1 to 1 across, and from 0 to 1 downwards.
_AND = "M -1,1 L -1,0.5 C -1,-0.16 1,-0.16 1,0.5 L 1,1 Z"
_OR = "M -1,1 C -1,0.4 -0.6,0.15 0,0 C 0.6,0.15 1,0.4 1,1 Q 0,0.7 -1,1 Z"
_HEXAGON = "M 0,0 L 1,0.25 L 1,0.75 L 0,1 L -1,0.75 L -1,0.25 Z"
_GATES = {"and": _AND, "nand": _AND, "or": _OR, "nor": _OR, "xor": _OR, "atleast": _OR}
_SYMBOLS = {
    "transfer": "M 0,0 L 0.8,0.7 L -0.8,0.7 Z",
    "house": "M 0,0 L 0.6,0.25 L 0.6,0.65 L -0.6,0.65 L -0.6,0.25 Z",
    "event": "M -0.6,0.32 C -0.6,-0.1 0.6,-0.1 0.6,0.32 C 0.6,0.74 -0.6,0.74 -0.6,0.32 Z",
}


def sheet_figure(result: FaultTreeResult, root: Node) -> go.Figure:
    """Draw one sheet of the tree, with each basic event shaded by its Fussell-Vesely importance."""
    drawing, nodes = _Drawing(result), root.all()
    for node in nodes:
        drawing.add(node)
    height = int(_ROW * max(node.y for node in nodes)) + _BOX_HEIGHT + _SYMBOL_HEIGHT
    middle, half_width = root.x * _COLUMN, max(root.columns, _MIN_COLUMNS) * _COLUMN / 2 + 4
    is_first = root.name == result.tree.top
    title = tr("The tree, shaded by importance") if is_first else tr("Under {name}", name=root.name)
    figure = styled(
        label(title[:100]),
        # Text keeps its size when a figure shrinks, so a narrow screen scrolls instead.
        width=2 * half_width + 8,
        height=height + 60,
        showlegend=False,
        margin={"l": 4, "r": 4, "b": 10},
        xaxis={"visible": False, "range": [middle - half_width, middle + half_width]},
        yaxis={"visible": False, "range": [height + 5, -5]},
        shapes=[*drawing.wires, *drawing.shapes],
    )
    x, y, texts, hover = zip(*drawing.texts, strict=True)
    return figure.add_scatter(
        x=x, y=y, text=texts, hovertext=hover, mode="text", hoverinfo="text", textfont_size=11
    )


def curve_figure(result: FaultTreeResult) -> go.Figure | None:
    if result.unavailability is None or len(result.times) < 2:
        return None
    figure = styled(
        tr("The top event over time"), time_axis(result.tree.time_unit), tr("Probability")
    )
    figure.add_scatter(x=result.times.tolist(), y=result.unavailability.tolist(), mode="lines")
    return figure.update_yaxes(exponentformat="e")


def uncertainty_figure(result: FaultTreeResult) -> go.Figure | None:
    """Draw the distribution function of the top event's probability, on a logarithmic axis."""
    if (uncertainty := result.uncertainty) is None:
        return None
    levels = np.linspace(0.005, 0.995, 199)
    values = np.quantile(uncertainty.samples, levels)
    figure = styled(
        tr("Uncertainty"), tr("Probability of the top event"), tr("Share of samples below it")
    )
    figure.add_scatter(x=values.tolist(), y=levels.tolist(), mode="lines", line_color=COLOURS[1])
    figure.update_xaxes(type="log" if values[0] > 0 else "linear", exponentformat="e")
    return figure.update_yaxes(tickformat=".0%")


def importance_by_name(result: FaultTreeResult) -> dict[str, float]:
    """Return Fussell-Vesely importance by the names that gates use.

    A member of a common-cause group gets the sum over all the events that make it fail.
    """
    if result.importance is None:
        return {}
    shares = result.importance.fussell_vesely
    return {name: min(float(shares[causes].sum()), 1) for name, causes in result.causes.items()}


class _Drawing:
    def __init__(self, result: FaultTreeResult) -> None:
        self._result, self._shares = result, defaultdict(float, importance_by_name(result))
        self._greatest = max([*self._shares.values(), 0]) or 1
        self.wires: list[dict[str, Any]] = []
        self.shapes: list[dict[str, Any]] = []
        self.texts: list[tuple[float, float, str, str]] = []

    def add(self, node: Node) -> None:
        x, top = node.x * _COLUMN, node.y * _ROW
        bottom, hover = top + _BOX_HEIGHT, self._hover(node)
        is_event = node.symbol == "event"
        fill = shade(self._shares[node.name] / self._greatest) if is_event else "#f3f4f6"
        corners = [(-1, top), (1, top), (1, bottom), (-1, bottom)]
        self._shape(_line([(x + side * _HALF_BOX, y) for side, y in corners]) + " Z", fill)
        text = self._result.tree.labels.get(node.name, node.name)
        lines = _lines_of(text)
        self.texts.append((x, top + _BOX_HEIGHT / 2, "<br>".join(map(label, lines)), hover))
        outline = _SYMBOLS.get(node.symbol)
        if node.symbol == "gate":
            self._connect(node)
            outline = node.operator and _GATES.get(node.operator, _HEXAGON)
            self.texts.append((x, bottom + 4 + _SYMBOL_HEIGHT * 0.56, node.inscription, hover))
        if outline:
            self.wires.append(_wire([(x, bottom), (x, bottom + 4)]))
            self._shape(_moved(outline, x, bottom + 4), "#fff")

    def _connect(self, gate: Node) -> None:
        x, bottom = gate.x * _COLUMN, gate.y * _ROW + _BOX_HEIGHT
        rail = (gate.y + 1) * _ROW - 16
        start = [(x, bottom), (x, rail)]
        for child in gate.children:
            end = child.x * _COLUMN
            self.wires.append(_wire([*start, (end, rail), (end, child.y * _ROW)]))
        for event in gate.stacked:
            edge, middle = event.x * _COLUMN - _HALF_BOX, event.y * _ROW + _BOX_HEIGHT / 2
            self.wires.append(_wire([*start, (edge - 8, rail), (edge - 8, middle), (edge, middle)]))

    def _hover(self, node: Node) -> str:
        result, lines = self._result, [node.name[:200]]
        if node.name in result.tree.labels:
            lines += wrap(result.tree.labels[node.name], 60, max_lines=6)
        if node.symbol == "house" and node.name in result.tree.house_events:
            lines.append(str(result.tree.house_events[node.name]).lower())
        if node.name in result.causes and result.probability is not None:
            probability = 1 - np.prod(1 - result.probabilities[result.causes[node.name]])
            lines.append(f"{tr('Probability')}: {quantity(probability, 4)}")
            lines.append(f"{tr('Fussell-Vesely')}: {share(self._shares[node.name])}")
        return "<br>".join(map(label, lines))

    def _shape(self, path: str, fill: str) -> None:
        line = {"width": 1.2, "color": "#374151"}
        self.shapes.append(
            {"type": "path", "path": path, "fillcolor": fill, "line": line, "layer": "below"}
        )


def _lines_of(text: str) -> list[str]:
    """Break a label at its spaces, or else after the underscores of a name."""
    is_name = " " not in text
    spaced = text[:200].replace("_", "_ ") if is_name else text[:200]
    lines = wrap(spaced, _LETTERS_A_LINE, max_lines=_LINES, placeholder="…")
    return [line.replace(" ", "") for line in lines] if is_name else lines


def _line(points: list[tuple[float, float]]) -> str:
    return "M " + " L ".join(f"{x:.1f},{y:.1f}" for x, y in points)


def _wire(points: list[tuple[float, float]]) -> dict[str, Any]:
    line = {"width": 1.2, "color": GREY}
    return {"type": "path", "path": _line(points), "line": line, "layer": "below"}


def _moved(outline: str, x: float, y: float) -> str:
    """Scale a symbol's outline, and move its top to a point."""

    def point(word: str) -> str:
        across, down = map(float, word.split(","))
        return f"{x + across * _HALF_SYMBOL:.1f},{y + down * _SYMBOL_HEIGHT:.1f}"

    return " ".join(point(word) if "," in word else word for word in outline.split())
