"""Directed graphs, drawn with Plotly."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from faultcast.report.figures import label, styled

_LONGEST_LABEL = 26
_BEND = 0.12
_CURVE = np.linspace(0, 1, 17)[:, None]


def graph_figure(
    title: str,
    names: Sequence[str],
    places: np.ndarray,
    edges: Sequence[tuple[int, int, float]],
    marker: dict[str, object],
    hover: Sequence[str],
    *,
    height: int = 560,
    bend: float = _BEND,
) -> go.Figure:
    """`places` lie within the unit circle. `edges` are a source, a target and a width."""
    axis: dict[str, object] = {"visible": False}
    figure = styled(
        title,
        height=height,
        showlegend=False,
        xaxis=axis | {"range": [-1.6, 1.6]},
        yaxis=axis | {"range": [-1.2, 1.2]},
    )
    reach = np.ptp(places, axis=0).max() or 1
    for source, target, width in edges:
        start, end = places[source], places[target]
        if source == target:
            turn = 2 * np.pi * _CURVE
            points = start + 0.035 * reach * np.hstack([np.sin(turn), np.cos(turn) - 1])
        else:
            aside = bend * (end - start)[::-1] * [1, -1]
            points = start + _CURVE * (end - start) + 4 * _CURVE * (1 - _CURVE) * aside
        heads = np.where(np.arange(len(points)) == 11, 9 + width, 0)
        figure.add_scatter(
            x=points[:, 0].round(4).tolist(),
            y=points[:, 1].round(4).tolist(),
            mode="lines+markers",
            line={"color": "rgba(107, 114, 128, 0.55)", "width": width, "backoff": 0},
            marker={
                "symbol": "arrow",
                "angleref": "previous",
                "size": heads.tolist(),
                "color": "#6b7280",
            },
            hoverinfo="skip",
        )
    figure.add_scatter(
        x=places[:, 0].tolist(),
        y=places[:, 1].tolist(),
        mode="markers+text",
        text=[label(shortened(name)) for name in names],
        textposition=[_outward(*place) for place in places - places.mean(axis=0)],
        hovertext=[label(text) for text in hover],
        hoverinfo="text",
        marker={"opacity": 1, "line": {"width": 1, "color": "#374151"}, **marker},
        cliponaxis=False,
    )
    return figure


def _outward(x: float, y: float) -> str:
    """Where a label is clear of the lines within the ring."""
    row = "top" if y > 0.3 else "bottom" if y < -0.3 else "middle"
    return f"{row} {'right' if x > 0.3 else 'left' if x < -0.3 or row == 'middle' else 'center'}"


def on_a_circle(count: int) -> np.ndarray:
    turns = 2 * np.pi * np.arange(count) / count
    return np.column_stack([-np.cos(turns), np.sin(turns)])


def shortened(name: str, longest: int = _LONGEST_LABEL) -> str:
    """Paths and numbered names differ most at their ends."""
    return name if len(name) <= longest else "…" + name[1 - longest :]
