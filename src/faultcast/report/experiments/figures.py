"""The curves of several runs, overlaid, and the intervals of their differences."""

from typing import Any

import pandas as pd
import plotly.graph_objects as go

from faultcast.evaluation.scorecard import SIZE_ALONE
from faultcast.messages import tr
from faultcast.report.common.figures import COLOURS, GREY, label, shortened, styled
from faultcast.report.defects.figures import curve_figure
from faultcast.report.experiments.tables import short_name
from faultcast.report.experiments.verdicts import Run, measure_name

_BASELINES = {
    "roc": SIZE_ALONE,
    "precision_recall": SIZE_ALONE,
    "effort": "largest_first",
    "calibration": SIZE_ALONE,
}
_LEGEND = {"yref": "container", "yanchor": "bottom", "y": 0}


def overlaid_curves(runs: list[Run]) -> list[go.Figure]:
    """Return a figure for each kind of curve, in which a run always has the same colour."""
    figures = []
    for kind, baseline in _BASELINES.items():
        drawn = {n: run for n, run in enumerate(runs) if kind in run["curves"]}
        if not drawn:
            continue
        frames = [pd.DataFrame(run["curves"][kind]) for run in drawn.values()]
        # A run's first line is its saved model's.
        lines = [
            frame[frame["line"] == frame["line"].iloc[0]].assign(line=_legend(run))
            for frame, run in zip(frames, drawn.values(), strict=True)
        ]
        points = pd.concat([*lines, frames[0][frames[0]["line"] == baseline]])
        figure = curve_figure(kind, points, own_names=False)
        for n, trace in zip(drawn, figure.data, strict=False):
            dash = "solid" if n < len(COLOURS) else "dot"
            trace.update(line={"color": COLOURS[n % len(COLOURS)], "dash": dash})
        figures.append(figure.update_layout(height=380 + 20 * len(drawn), legend=_LEGEND))
    return figures


def difference_figure(runs: list[Run], verdict: dict[str, Any], by: str) -> go.Figure:
    """Return the difference between the best run and each other, with its interval."""
    gaps = verdict["differences"]
    position = {run["run_id"]: n for n, run in enumerate(runs)}
    figure = styled(
        tr("{letter} minus each other run", letter=runs[0]["letter"]),
        tr("{measure}: the difference and its 95% interval", measure=measure_name(by)),
        height=120 + 28 * len(gaps),
        yaxis={"autorange": "reversed", "type": "category", "dtick": 1},
        xaxis={"zeroline": True, "zerolinecolor": GREY, "rangemode": "tozero"},
    )
    return figure.add_scatter(
        x=[gap["value"] for gap in gaps],
        y=[label(_legend(runs[position[gap["run_id"]]])) for gap in gaps],
        mode="markers",
        marker={"size": 9, "color": [COLOURS[position[g["run_id"]] % len(COLOURS)] for g in gaps]},
        error_x={"array": [gap["interval"][1] - gap["value"] for gap in gaps], "color": GREY},
    )


def _legend(run: Run) -> str:
    return f"{run['letter']}: {shortened(run['name'])}" if "letter" in run else short_name(run)
