"""The backlog in one figure, so that its two halves stay side by side on paper."""

from datetime import date

import numpy as np
import plotly.graph_objects as go

from faultcast.messages import tr
from faultcast.reliability.growth import Growth
from faultcast.reliability.growth.bugs import Bug
from faultcast.reliability.growth.release.backlog import Backlog
from faultcast.report.common.figures import COLOURS, label, shortened, styled
from faultcast.report.growth.figures import BAR_COLOUR, with_dates
from faultcast.trackers.vocabulary import level_rank

_GAP = "rgba(213, 94, 0, 0.12)"
_MAX_POINTS, _MAX_LEVELS = 1000, 7


def backlog_figure(growth: Growth) -> go.Figure | None:
    """Plot the bugs created against those resolved, and the open ones by severity."""
    tracker, backlog = growth.history.tracker, growth.backlog
    if tracker is None or backlog is None:
        return None
    bugs = [bug for bug in tracker.known() if bug.counted or bug.is_open]
    has_dates = backlog.closing_rate is not None or backlog.open == backlog.found
    if not has_dates and not backlog.open:
        return None
    title = tr("Created against resolved") if has_dates else tr("Open bugs by severity")
    figure = styled(title, height=200, legend={"y": -0.2, "traceorder": "normal"})
    if has_dates:
        _add_flow(with_dates(figure), bugs, backlog)
    else:
        figure.update_layout(xaxis_visible=False, yaxis_visible=False)
    if backlog.open:
        _add_levels(figure, backlog, is_beside=has_dates)
    return figure


def _add_flow(figure: go.Figure, bugs: list[Bug], backlog: Backlog) -> None:
    created = np.sort([bug.created.toordinal() for bug in bugs])
    end = max(backlog.day_after(0) or date.min, date.fromordinal(created[-1]))
    # A closed bug with no date is taken as closed at the end, so that the last gap is the backlog.
    resolved = np.sort([(bug.resolved or end).toordinal() for bug in bugs if bug.is_open is False])
    days = np.unique(np.linspace(created[0], end.toordinal(), _MAX_POINTS).round().astype(int))
    for name, events, colour, fill in (
        (tr("Created"), created, COLOURS[1], None),
        (tr("Resolved"), resolved, COLOURS[2], "tonexty"),
    ):
        figure.add_scatter(
            x=[str(date.fromordinal(day)) for day in days],
            y=np.searchsorted(events, days, side="right").tolist(),
            name=name,
            mode="lines",
            line={"color": colour, "shape": "hv"},
            fill=fill,
            fillcolor=_GAP,
        )


def _add_levels(figure: go.Figure, backlog: Backlog, is_beside: bool) -> None:
    blocking = {bug.blocking for bug in backlog.blockers}
    levels = sorted(
        backlog.by_level.items(), key=lambda own: (own[0] not in blocking, level_rank(own[0]))
    )
    if len(levels) > _MAX_LEVELS:
        rest = sum(count for _, count in levels[_MAX_LEVELS - 1 :])
        levels[_MAX_LEVELS - 1 :] = [(tr("Others"), rest)]
    names, counts = zip(*levels, strict=True)
    figure.add_bar(
        x=counts,
        text=counts,
        orientation="h",
        textposition="outside",
        hoverinfo="skip",
        showlegend=False,
        marker_color=[COLOURS[1] if name in blocking else BAR_COLOUR for name in names],
        xaxis="x2",
        yaxis="y2",
    )
    left = 0.72 if is_beside else 0.1
    figure.update_layout(
        xaxis2={"domain": [left, 1], "visible": False, "range": [0, 1.25 * max(counts)]},
        yaxis2={
            "anchor": "x2",
            "range": [max(len(names), 4) - 0.5, -0.5],
            "showgrid": False,
            "zeroline": False,
            "ticklabelstandoff": 4,
            "tickvals": [*range(len(names))],
            "ticktext": [label(shortened(name, 14)) or tr("(none)") for name in names],
        },
    )
    if is_beside:
        figure.update_layout(xaxis={"domain": [0, 0.56], "nticks": 4})
        title = {"text": tr("Open bugs by severity"), "font": {"size": 15}, "showarrow": False}
        figure.add_annotation(
            title, xref="paper", yref="paper", x=0.62, y=1.1, xanchor="left", yanchor="bottom"
        )
