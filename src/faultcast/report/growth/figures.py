"""The figures of a growth analysis."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from faultcast.messages import tr
from faultcast.reliability.faults import Range
from faultcast.reliability.growth import Growth
from faultcast.reliability.growth.estimation.fit_result import CURVE
from faultcast.reliability.growth.release.sufficiency import LATE_SHARE, Window
from faultcast.reliability.growth.units import unit_text
from faultcast.report.common.figures import COLOURS, GREY, label, styled
from faultcast.report.growth.arrivals import arrivals_of
from faultcast.trackers.selection import value_text

_BAND = "rgba(0, 114, 178, 0.18)"
_STEPS = 12
_MILLISECONDS_A_DAY = 86_400_000
BAR_COLOUR = "#9aa5b1"
_MAX_POINTS = 1000
_FITS_SHOWN = 4


def forecast_figure(growth: Growth) -> go.Figure:
    history, forecast, futures = growth.history, growth.forecast, growth.futures
    figure = _observed(growth, tr("Failures so far, and the forecast"))
    after = np.linspace(0, forecast.horizon, _STEPS + 1)
    ranges = [futures.forecast(time) for time in after[1:-1]]
    ranges = [Range(0, 0, 0), *ranges, forecast.failures]
    counts = np.array([[r.value, r.low, r.high] for r in ranges]).T
    counts[0] = np.minimum(counts[0], forecast.failures.value)
    _band(figure, _axis(growth, history.span + after), history.failures + counts, tr("Forecast"))
    return figure.add_scatter(
        x=_axis(growth, history.span + after[[0, -1]]),
        y=[history.failures, history.failures + forecast.naive],
        name=tr("Naive"),
        mode="lines",
        line={"color": GREY, "dash": "dash"},
    )


def arrivals_figure(growth: Growth) -> go.Figure:
    """Plot the one picture of the first screen: the rate so far, its forecast, and the target."""
    arrivals, is_dated = arrivals_of(growth), growth.history.clock.first_day is not None
    figure = _styled(growth, label(arrivals.title), "")
    lengths = np.diff(arrivals.edges)
    figure.add_bar(
        x=_axis(growth, arrivals.edges[:-1] + lengths / 2),
        y=arrivals.rates.tolist(),
        width=(0.9 * lengths * (_MILLISECONDS_A_DAY if is_dated else 1)).tolist(),
        name=tr("So far"),
        marker_color=BAR_COLOUR,
    )
    ahead = _axis(growth, growth.history.span + arrivals.after)
    _band(figure, ahead, arrivals.forecast, tr("Forecast"))
    if arrivals.target is not None:
        figure.add_scatter(
            x=[_axis(growth, arrivals.edges[:1])[0], ahead[-1]],
            y=[arrivals.target] * 2,
            name=tr("Target"),
            mode="lines",
            line={"color": COLOURS[1], "dash": "dash"},
        )
    top = 1.1 * max(arrivals.rates.max(), arrivals.forecast[0].max(), arrivals.target or 0)
    top = max(top, min(arrivals.forecast.max(), 1.5 * top))
    height = 220 if is_dated else 320  # Dates need no title, which leaves room for the backlog.
    # At the foot of the whole figure, a legend that wraps pushes the axis up and covers nothing.
    legend = {"yref": "container", "y": 0, "yanchor": "bottom"}
    return figure.update_layout(height=height, yaxis_range=[0, top], legend=legend)


def fits_figure(growth: Growth) -> go.Figure:
    figure, shown = _observed(growth, tr("The curves of least AIC")), _thinned(growth)
    curves = [fit for fit in growth.fits if fit.family == CURVE and fit.expected is not None]
    for fit, colour in zip(curves[:_FITS_SHOWN], COLOURS, strict=False):
        figure.add_scatter(
            x=_axis(growth, np.append(0, growth.history.times[shown])),
            y=np.append(0, np.asarray(fit.expected)[shown]).tolist(),
            name=fit.name,
            mode="lines",
            line={"color": colour, "width": 1.5},
        )
    return figure


def index_figures(growth: Growth) -> list[go.Figure]:
    """Plot the index, its slope, the total that it pointed to, and the index of each group."""
    windows = growth.sufficiency.windows
    index = _styled(growth, tr("The complexity index, refitted as testing went on"), tr("Index s"))
    _index_line(index, growth, windows)
    slope = _styled(growth, tr("Its slope, which should settle at zero"), "ds/dT")
    slope.update_yaxes(rangemode="normal").add_scatter(
        x=_axis(growth, np.array([window.end for window in windows])),
        y=[window.slope for window in windows],
        mode="lines+markers",
    )
    figures = [index, slope, *([_totals_figure(growth)] if growth.trend.growth else [])]
    if growth.groups:
        figures.append(_styled(growth, tr("The index of each group"), tr("Index s")))
        for group in growth.groups:
            own = group.sufficiency.windows if group.sufficiency else ()
            _index_line(figures[-1], growth, own, label(value_text(group.name)))
        figures[-1].update_layout(showlegend=True)
    late = _axis(growth, growth.history.span * np.array([1 - LATE_SHARE, 1]))
    for figure in figures:
        figure.add_vrect(*late, fillcolor=GREY, opacity=0.12, line_width=0, layer="below")
    return figures


def _index_line(
    figure: go.Figure, growth: Growth, windows: Sequence[Window], name: str | None = None
) -> None:
    figure.update_yaxes(range=[-0.1, 2.85]).add_scatter(
        x=_axis(growth, np.array([window.end for window in windows])),
        y=[window.index for window in windows],
        name=name,
        mode="lines+markers",
        marker={"symbol": ["circle" if w.status == "ok" else "circle-open" for w in windows]},
    )


def _totals_figure(growth: Growth) -> go.Figure:
    windows, history = growth.sufficiency.windows, growth.history
    ends = np.array([window.end for window in windows])
    totals = _styled(growth, tr("The total that it pointed to"), tr("Faults"))
    for name, values, colour in (
        (tr("Estimated total"), [window.total for window in windows], COLOURS[0]),
        (tr("Found"), history.found_by(ends).tolist(), COLOURS[-1]),
    ):
        totals.add_scatter(
            x=_axis(growth, ends), y=values, name=name, mode="lines+markers", line={"color": colour}
        )
    if (refined := growth.sufficiency.refined_total) is not None:
        totals.add_scatter(
            x=_axis(growth, ends[[0, -1]]),
            y=[refined] * 2,
            name=tr("Refined total"),
            mode="lines",
            line={"color": COLOURS[1], "dash": "dot"},
        )
    # An early estimate can be a hundred times the rest, and would flatten them.
    highest = max((window.total or 0 for window in windows), default=0)
    top = min(highest, 3 * (windows[-1].total or history.failures))
    return totals.update_yaxes(range=[0, 1.1 * max(top, history.failures, refined or 0)])


def decision_figures(growth: Growth) -> list[go.Figure]:
    """Plot the probability of the target, and the cost, as testing goes on."""
    figures, span, prospect = [], growth.history.span, growth.prospect
    if prospect:
        known = [time for time in (prospect.even_time, prospect.sure_time) if np.isfinite(time)]
        after = np.linspace(0, max(growth.forecast.horizon, 1.3 * max(known, default=span)), 40)
        figure = _styled(growth, tr("The chance that the target holds at release"), tr("Chance"))
        figure.add_scatter(
            x=_axis(growth, span + after),
            y=growth.target.chance(growth.futures, after).tolist(),
            mode="lines",
        )
        figure.add_hline(growth.target.confidence, line={"color": COLOURS[1], "dash": "dot"})
        figures.append(figure.update_yaxes(range=[0, 1.02], tickformat=".0%"))
    if cost := growth.cost:
        figure = _styled(
            growth, tr("Expected cost by release time"), tr("Less the cost of releasing now")
        )
        figure.add_scatter(x=_axis(growth, span + cost.times), y=cost.extra.tolist(), mode="lines")
        if np.isfinite(cost.best_time):
            best = _axis(growth, np.array([span + cost.best_time]))
            figure.add_scatter(x=best, y=[-cost.saving], mode="markers", marker={"size": 10})
        figures.append(figure.update_layout(showlegend=False))
    return figures


def _styled(growth: Growth, title: str, y: str) -> go.Figure:
    clock = growth.history.clock
    figure = styled(
        title, "" if clock.first_day else label(tr("Time, in {unit}", unit=unit_text(clock))), y
    )
    return with_dates(figure) if clock.first_day else figure.update_yaxes(rangemode="tozero")


def with_dates(figure: go.Figure) -> go.Figure:
    """Write dates as the text does. Plotly's names of months are English in every language."""
    figure.update_xaxes(tickformat="%Y-%m-%d", hoverformat="%Y-%m-%d", nticks=4, tickangle=0)
    return figure.update_yaxes(rangemode="tozero")


def _axis(growth: Growth, elapsed: np.ndarray) -> Sequence[float | str]:
    clock = growth.history.clock
    if clock.first_day is None:
        return (clock.start + elapsed).tolist()
    hours = (24 * elapsed).astype("timedelta64[h]")
    return np.datetime_as_string(np.datetime64(clock.first_day, "m") + hours).tolist()


def _thinned(growth: Growth) -> np.ndarray:
    last = len(growth.history.times) - 1
    return np.unique(np.linspace(0, last, _MAX_POINTS).round().astype(int))


def _observed(growth: Growth, title: str) -> go.Figure:
    history = growth.history
    times = np.append(history.times[_thinned(growth)], history.span)
    return _styled(growth, title, tr("Failures")).add_scatter(
        x=_axis(growth, np.append(0, times)),
        y=np.append(0, history.found_by(times)).tolist(),
        name=tr("Observed"),
        mode="lines",
        line={"color": COLOURS[-1], "shape": "hv" if history.exact else "linear"},
    )


def _band(figure: go.Figure, x: Sequence[float | str], rows: np.ndarray, name: str) -> None:
    middle, low, high = rows.tolist()
    figure.add_scatter(
        x=[*x, *reversed(x)],
        y=[*high, *reversed(low)],
        name=tr("90% range"),
        mode="none",
        fill="toself",
        fillcolor=_BAND,
        hoverinfo="skip",
    )
    figure.add_scatter(x=x, y=middle, name=name, mode="lines", line={"color": COLOURS[0]})
