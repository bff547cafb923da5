"""Plotly figures in one style, and those that several kinds of report share."""

from collections.abc import Mapping, Sequence
from html import escape
from typing import Any

import numpy as np
import plotly.graph_objects as go

from faultcast.messages import N_, tr
from faultcast.reliability.time_units import unit_name

# Okabe and Ito's colours, which stay apart under colour blindness.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
GREY = "#6b7280"
MAX_BARS = 15

_MAX_LABEL_LENGTH = 26
_TIME_UNITS = (
    *(N_("Time"), N_("Millisecond"), N_("Second"), N_("Minute"), N_("Hour")),
    *(N_("Day"), N_("Week"), N_("Month"), N_("Year")),
)


def styled(title: str, x: str = "", y: str = "", **layout: Any) -> go.Figure:
    axis = {"gridcolor": "#e5e7eb", "zeroline": False, "automargin": True, "ticklabelstandoff": 4}
    figure = go.Figure(
        layout={
            "template": "none",
            "title": {"text": title, "x": 0.01, "font": {"size": 15}},
            "font": {"family": "system-ui, sans-serif", "size": 12, "color": "#1f2937"},
            "colorway": COLOURS,
            "height": 400,
            "margin": {"l": 60, "r": 15, "t": 40, "b": 45},
            "legend": {"orientation": "h", "y": -0.2},
            "xaxis": {"title": {"text": x}, **axis},
            "yaxis": {"title": {"text": y}, **axis},
        }
    )
    return figure.update_layout(**layout)


def label(text: str) -> str:
    """Escape a user's text, since Plotly reads tags and links in labels."""
    return escape(text, quote=False)


def shortened(name: str, longest: int = _MAX_LABEL_LENGTH) -> str:
    """Cut a long name at its start, since paths and numbered names differ most at their ends."""
    return name if len(name) <= longest else "…" + name[1 - longest :]


def time_axis(unit: str | None) -> str:
    """Return the title of a time axis. A unit that the user made up is not translated."""
    name = unit_name(unit or "time").capitalize()
    return tr(name) if name in _TIME_UNITS else label(name)


def share_bars(title: str, names: Sequence[str], **layout: Any) -> go.Figure:
    """Return empty axes for horizontal bars of shares, at y = 0, 1 and so on from the top."""
    ticks = {
        "tickvals": list(range(len(names))),
        "ticktext": [label(shortened(name)) for name in names],
    }
    return styled(
        title,
        xaxis={"tickformat": ".0%"},
        yaxis={"autorange": "reversed", "showgrid": False, **ticks},
        **layout,
    )


def outage_figures(
    times: np.ndarray, unit: str | None, good: Mapping[str, Any], bad: Mapping[str, Any]
) -> list[go.Figure]:
    """Plot the probabilities of being up, and of being down. Absent or zero curves are left out."""
    figures = []
    for title, curves, colours in (
        (tr("Availability and reliability"), good, (COLOURS[0], COLOURS[2])),
        (tr("Outages"), bad, (COLOURS[4], COLOURS[1])),
    ):
        figure = styled(title, time_axis(unit), tr("Probability"), showlegend=True)
        for (name, values), colour in zip(curves.items(), colours, strict=True):
            if values is not None and values.any():
                figure.add_scatter(
                    x=times.tolist(), y=values.tolist(), name=name, mode="lines", line_color=colour
                )
        if figure.data:
            figures.append(figure.update_yaxes(exponentformat="e"))
    return figures
