"""The page of `monitor`."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from faultcast.evaluation.monitoring import Monitoring, wording
from faultcast.evaluation.monitoring.checks import METRIC, NEW, PROBABILITY, TRAINING
from faultcast.evaluation.monitoring.drift import Drift
from faultcast.messages import N_, counted, tr
from faultcast.report.common.figures import COLOURS, GREY, label, share_bars, shortened, styled
from faultcast.report.common.page import Block, Bullets, Callout, Details, Section, page, present
from faultcast.report.defects.figures import curve_figure
from faultcast.report.monitoring import text

_TONES = {"ok": "good", "drifted": "warn", "decayed": "bad", "broken": "bad"}
_LINES = {
    NEW: (N_("This table"), {"color": COLOURS[0]}),
    TRAINING: (N_("As in training"), {"color": GREY, "dash": "dash"}),
}
_MAX_BARS = 8


def monitoring_report(result: Monitoring) -> str:
    tone = _TONES[result.verdict] if result.conclusive else "warn"
    opening = present(
        Callout(result.advice, tone, result.text),
        Bullets(text.findings(result)),
        *(_metric_figures(result) if result.broken else ()),
    )
    evidence = [_drift(result), _decay(result)]
    if result.verdict == "decayed":
        evidence.reverse()
    sections: list[Section] = [
        ("", opening),
        *evidence,
        (tr("What was not checked"), present(Bullets(text.unchecked(result)))),
        (tr("Notes"), result.notes),
    ]
    subtitle = tr("{model} on {rows}", model=result.model, rows=counted(result.rows, "row"))
    return page(tr("Monitoring on {table}", table=result.table), subtitle, sections)


def _drift(result: Monitoring) -> Section:
    scores = _cumulative(tr("Predicted probability"), result.curves[PROBABILITY])
    scores.update_xaxes(tickformat=".0%", rangemode="tozero")
    if (drift := result.drift) is None:
        return tr("Predictions"), [[scores]]
    caption = tr(
        "Drift and effect are what the metric's change would do alone: to the probabilities, as a "
        "share of their mean, and to the mean itself. The distance is Kolmogorov and Smirnov's."
    )
    table = text.metric_table(drift.metrics, caption)
    return tr("Drift"), [
        wording.of_drift(drift),
        [scores, _responsible(drift)],
        *(() if result.broken else _metric_figures(result)),
        Details(tr("Each metric's figures"), [("", [table])]),
    ]


def _decay(result: Monitoring) -> Section:
    if result.performance is None:
        return "", []
    kinds = [kind for kind in ("roc", "calibration") if kind in result.curves]
    return tr("Ranking and calibration"), present(
        " ".join(wording.of_performance(result.performance)),
        [curve_figure(kind, result.curves[kind]) for kind in kinds],
    )


def _metric_figures(result: Monitoring) -> list[Block]:
    figures = []
    for key, points in result.curves.items():
        if key.startswith(METRIC):
            figure = _cumulative(label(shortened(key.removeprefix(METRIC), 40)), points)
            figures.append(_on_log_scale(figure, points["x"].to_numpy()))
    return [figures[start : start + 2] for start in range(0, len(figures), 2)]


def _cumulative(title: str, points: pd.DataFrame) -> go.Figure:
    figure = styled(title, "", tr("Cumulative share of modules"), height=320, showlegend=True)
    for name, line in points.groupby("line", sort=False):
        words, style = _LINES[str(name)]
        # Markers make Plotly leave a margin, without which a constant would lie on the axis.
        figure.add_scatter(
            x=line["x"].tolist(),
            y=line["y"].tolist(),
            name=tr(words),
            mode="lines+markers",
            line=style,
            marker_size=1,
        )
    return figure.update_yaxes(tickformat=".0%", range=[0, 1])


def _on_log_scale(figure: go.Figure, values: np.ndarray) -> go.Figure:
    """Spread heavy-tailed values by their inverse hyperbolic sine, which also holds 0 and less."""
    sizes = np.abs(values[values != 0])
    if not len(sizes) or sizes.max() < 30 * sizes.min():
        return figure
    low, high = np.floor(np.log10([sizes.min(), sizes.max()]))
    powers = 10 ** np.arange(low, high + 1, np.ceil((high - low + 1) / 7))
    ticks = np.array([*-powers[::-1], 0, *powers])
    for line in figure.data:
        line.update(
            customdata=line.x,
            x=np.arcsinh(np.array(line.x) * 2 / powers[0]).tolist(),
            hovertemplate="%{customdata:.3~g}: %{y:.0%}",
        )
    return figure.update_xaxes(
        tickvals=np.arcsinh(ticks * 2 / powers[0]).tolist(), ticktext=[f"{t:g}" for t in ticks]
    )


def _responsible(drift: Drift) -> go.Figure:
    top = drift.metrics[:_MAX_BARS]
    figure = share_bars(
        tr("The drift that each metric causes alone"), [one.metric for one in top], height=320
    )
    return figure.add_bar(
        x=[one.drift for one in top], y=list(range(len(top))), orientation="h", hoverinfo="x"
    )
