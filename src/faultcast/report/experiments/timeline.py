"""A model's life on one time line: each release's score and drift, and who was the champion."""

from typing import Any

import plotly.graph_objects as go

from faultcast.messages import tr
from faultcast.report.common.figures import COLOURS, GREY, label, shortened, styled
from faultcast.report.common.table import NOTHING, TextTable, number

_MAX_EVENTS = 30
_ALARM = COLOURS[1]


def timeline_figure(history: dict[str, Any]) -> go.Figure:
    """Events are spaced evenly, since a year of releases may be trained in a minute."""
    events = history["timeline"][-_MAX_EVENTS:]
    releases = {at: event for at, event in enumerate(events) if "table" in event}
    ticks = [f"{_name(event)}<br>{event['time'][:10]}" for event in events]
    figure = styled(
        tr("Releases, promotions and rollbacks"),
        height=460,
        xaxis={
            "tickvals": list(range(len(events))),
            "ticktext": ticks,
            "anchor": "y2",
            "showgrid": False,
            "range": [-0.5, len(events) - 0.5],
        },
        yaxis={
            "title": {"text": tr("ROC-AUC")},
            "domain": [0.4, 1],
            "autorangeoptions": {"include": [0.5, 1]},
        },
        yaxis2={
            "title": {"text": tr("Drift")},
            "domain": [0, 0.3],
            "tickformat": ".0%",
            "rangemode": "tozero",
            "gridcolor": "#e5e7eb",
            "automargin": True,
        },
        legend={"yref": "container", "yanchor": "bottom", "y": 0},
        showlegend=True,
    )
    lines = (
        ("roc_auc", tr("The champion then"), COLOURS[0]),
        ("size_roc_auc", tr("Size alone"), GREY),
    )
    for key, name, colour in lines:
        known = {at: one[key] for at, one in releases.items() if one.get(key) is not None}
        figure.add_scatter(
            x=list(known),
            y=list(known.values()),
            name=name,
            mode="lines+markers",
            line_color=colour,
        )
    for name, colour, is_wanted in (
        (tr("Drift"), COLOURS[5], lambda one: one["verdict"] in ("ok", None)),
        (tr("Drift, with an alarm"), _ALARM, lambda one: one["verdict"] not in ("ok", None)),
    ):
        if known := {at: one for at, one in releases.items() if is_wanted(one)}:
            figure.add_bar(
                x=list(known),
                y=[one.get("drift") or 0 for one in known.values()],
                text=[_verdict(one) if one["verdict"] != "ok" else "" for one in known.values()],
                textposition="outside",
                cliponaxis=False,
                name=name,
                yaxis="y2",
                width=0.4,
                marker_color=colour,
            )
    for at, event in enumerate(events):
        if at not in releases:
            colour = _ALARM if event["how"] == "rollback" else COLOURS[2]
            line = {"color": colour, "dash": "dot", "width": 2}
            figure.add_shape(type="line", x0=at, x1=at, yref="paper", y0=0, y1=1, line=line)
    return figure.update_layout(barmode="overlay")


def releases_table(history: dict[str, Any]) -> TextTable:
    rows = [
        [
            one["table"],
            one["version"],
            number(one["roc_auc"]),
            number(one["size_roc_auc"]),
            NOTHING if one["drift"] is None else f"{one['drift']:.0%}",
            _verdict(one),
        ]
        for one in reversed(history["timeline"][-_MAX_EVENTS:])
        if "table" in one
    ]
    header = [
        tr("Release"),
        tr("Champion"),
        tr("ROC-AUC"),
        tr("Size alone"),
        tr("Drift"),
        tr("Verdict"),
    ]
    caption = tr(
        "Each release was scored by the champion of its day, before any model had learned from it. "
        "Drift is how far the probabilities moved. A release with no labels yet has no ROC-AUC."
    )
    return TextTable(header, rows, caption, text_columns=(0, 5))


def _name(event: dict[str, Any]) -> str:
    if "table" in event:
        return f"<b>{label(shortened(event['table'], 18))}</b>"
    version = label(str(event["version"]))
    if event["how"] == "rollback":
        return tr("Back to v{version}", version=version)
    return tr("v{version} promoted", version=version)


def _verdict(release: dict[str, Any]) -> str:
    words = {
        "ok": tr("ok"),
        "drifted": tr("drifted"),
        "decayed": tr("decayed"),
        "broken": tr("broken"),
    }
    return words.get(release["verdict"], tr("too few rows"))
