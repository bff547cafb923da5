"""A trend's charts."""

from typing import Any

import numpy as np
import plotly.graph_objects as go

from faultcast.evaluation.trend.result import Trend
from faultcast.messages import tr
from faultcast.report.common.figures import COLOURS, GREY, label, shortened, styled
from faultcast.report.risk.short_list import name_of
from faultcast.report.trend import wording

_FOLDERS, _UNITS = 5, 6
_LIGHT_GREY = "#c4c9d1"


def fixes_figure(trend: Trend) -> go.Figure:
    """Stack the folders' fixes, under a line at each half's average."""
    figure = _over_time(tr("Fixes by month"), tr("Fixes"), barmode="stack")
    middles = [f"{month.month}-16" for month in trend.months]
    parts = [
        (label(shortened(one.folder, 34)), one.fixes_by_month, colour)
        for one, colour in zip(trend.folders[:_FOLDERS], COLOURS, strict=False)
    ]
    if rest := [one.fixes_by_month for one in trend.folders[_FOLDERS:]]:
        parts.append((tr("Other folders"), np.sum(rest, axis=0).tolist(), _LIGHT_GREY))
    for name, counts, colour in parts:
        figure.add_bar(x=middles, y=counts, name=name, marker_color=colour, xhoverformat="%Y-%m")
    before, after = trend.fixes.rate_before, trend.fixes.rate_after
    return figure.add_scatter(
        x=[trend.since, trend.halfway, None, trend.halfway, trend.until],
        y=[before, before, None, after, after],
        name=tr("Average"),
        mode="lines",
        line={"color": COLOURS[6], "dash": "dot"},
        hoverinfo="skip",
    )


def forecast_figure(trend: Trend) -> go.Figure:
    figure, periods = _over_time(tr("Expected and actual fixes"), tr("Fixes")), trend.periods
    figure.update_xaxes(type="category", showgrid=False, tickangle=0, nticks=5)
    starts = [period.start[:7] for period in periods]
    figure.add_bar(
        x=starts, y=[period.actual for period in periods], name=tr("Actual"), opacity=0.55
    )
    figure.add_scatter(
        x=starts,
        y=[period.expected for period in periods],
        name=tr("Expected (90% range)"),
        mode="markers",
        marker={"color": COLOURS[1], "size": 9},
        error_y={
            "array": [max(p.expected_interval[1] - p.expected, 0) for p in periods],
            "arrayminus": [p.expected - p.expected_interval[0] for p in periods],
            "color": COLOURS[1],
        },
    )
    return figure.add_scatter(
        x=starts,
        y=[period.baseline for period in periods],
        name=tr("At last year's rate"),
        mode="markers",
        marker={"color": GREY, "symbol": "diamond-open", "size": 9},
    )


def top_figures(trend: Trend) -> list[go.Figure]:
    """Plot the complexity and the rank of the first of today's top."""
    complexity = _over_time(tr("Complexity of today's top"), wording.complexity(trend))
    rank = _over_time(tr("Rank of today's top"), tr("Rank"))
    rank.update_yaxes(type="log", autorange="reversed", dtick=1, rangemode="normal")
    for unit in trend.top[:_UNITS]:
        name = label(shortened(name_of(vars(unit)) or unit.path, 34))
        for figure, values in ((complexity, unit.complexity), (rank, unit.rank)):
            figure.add_scatter(x=trend.dates, y=values, name=name, mode="lines+markers")
    return [complexity, rank]


def _over_time(title: str, y: str, **layout: Any) -> go.Figure:
    return styled(
        title,
        y=y,
        showlegend=True,
        legend={"traceorder": "normal", "y": -0.14, "yanchor": "top"},
        xaxis={"type": "date", "tickformat": "%Y-%m"},
        yaxis_rangemode="tozero",
        **layout,
    )
