"""The figures of a defect model: its curves, its metrics' correlation, and its lead over size."""

from typing import Any

import pandas as pd
import plotly.graph_objects as go

from faultcast.evaluation.curves import Curves
from faultcast.messages import N_, tr
from faultcast.report.common.figures import GREY, label, styled
from faultcast.report.common.table import words

_CURVES = {
    "roc": (
        N_("ROC"),
        N_("Share of clean modules flagged"),
        N_("Share of defective modules found"),
    ),
    "precision_recall": (N_("Precision and recall"), N_("Recall"), N_("Precision")),
    "calibration": (N_("Calibration"), N_("Predicted probability"), N_("Share that is defective")),
    "effort": (
        N_("Effort"),
        N_("Share of lines inspected"),
        N_("Share of defective modules found"),
    ),
}
_BASELINES = {"size_alone": "dash", "largest_first": "dash", "smallest_first": "dot"}


def curve_figures(curves: Curves) -> dict[str, go.Figure]:
    return {kind: curve_figure(kind, points) for kind, points in curves.items()}


def curve_figure(kind: str, points: pd.DataFrame, *, own_names: bool = True) -> go.Figure:
    figure = styled(*map(tr, _CURVES[kind]))
    top = min(1.1 * points[["x", "y"]].max(axis=None), 1) if kind == "calibration" else 1
    if kind != "precision_recall":
        figure.add_shape(
            type="line", x0=0, y0=0, x1=top, y1=top, line={"color": "#d1d5db", "width": 1}
        )
    for name, line in points.groupby("line", sort=False):
        figure.add_scatter(
            x=line["x"].tolist(),
            y=line["y"].tolist(),
            name=words(name) if own_names or name in _BASELINES else label(name),
            mode="lines+markers" if kind == "calibration" else "lines",
            line={"color": GREY, "dash": _BASELINES[name]} if name in _BASELINES else {},
        )
    return figure.update_layout(xaxis_range=[0, top], yaxis_range=[0, 1.02 * top])


def correlation_figure(correlation: dict[str, Any]) -> go.Figure:
    names = [label(name) for name in correlation["metrics"]]
    axis = {"type": "category", "showgrid": False, "dtick": 1}
    figure = styled(
        tr("{coefficient} correlation", coefficient=correlation["coefficient"].capitalize()),
        height=max(420, 15 * len(names) + 220),
        xaxis=axis | {"tickangle": -45},
        yaxis=axis | {"autorange": "reversed"},
    )
    return figure.add_heatmap(
        z=correlation["matrix"], x=names, y=names, zmin=-1, zmax=1, colorscale="RdBu"
    )


def gap_figure(title: str, gaps: dict[str, dict[str, Any]]) -> go.Figure:
    """Plot differences in ROC-AUC from size alone with their intervals, the first on top."""
    figure = styled(
        title,
        tr("ROC-AUC minus that of size alone, with its 95% interval"),
        height=120 + 24 * len(gaps),
        yaxis={"autorange": "reversed", "type": "category", "dtick": 1},
        xaxis={"zeroline": True, "zerolinecolor": GREY, "rangemode": "tozero"},
    )
    return figure.add_scatter(
        x=[gap["value"] for gap in gaps.values()],
        y=[label(name) for name in gaps],
        mode="markers",
        error_x={
            "array": [gap["interval"][1] - gap["value"] for gap in gaps.values()],
            "arrayminus": [gap["value"] - gap["interval"][0] for gap in gaps.values()],
            "thickness": 1.5,
        },
    )
