"""The figures of an architecture analysis."""

from itertools import islice

import numpy as np
import plotly.graph_objects as go

from faultcast.messages import tr
from faultcast.reliability.architecture import ArchitectureResult
from faultcast.reliability.architecture.solvers.more_testing import stage
from faultcast.reliability.architecture.solvers.solver import Solution
from faultcast.reliability.architecture.summary import module_rows
from faultcast.reliability.time_units import unit_label
from faultcast.report.architecture.tables import reliability_name
from faultcast.report.common.figures import (
    COLOURS,
    GREY,
    MAX_BARS,
    label,
    share_bars,
    styled,
    time_axis,
)
from faultcast.report.common.graph_layout import graph_figure
from faultcast.report.common.table import share

MAX_NODES, MAX_EDGES = 20, 80
_TIMES = 41


def share_figure(result: ArchitectureResult) -> go.Figure:
    rows = module_rows(result)[:MAX_BARS]
    places = list(range(len(rows)))
    figure = share_bars(
        tr("Shares of failures and of time"),
        _short_names([row["name"] for row in rows]),
        height=150 + 34 * len(rows),
        legend={"y": 1, "yanchor": "bottom", "x": 1, "xanchor": "right"},
    )
    for key, name, colour in (
        ("share", tr("Failures"), COLOURS[1]),
        ("time_share", tr("Time"), "#b6bcc6"),
    ):
        values = np.nan_to_num([row[key] for row in rows])
        figure.add_bar(x=values.tolist(), y=places, name=name, orientation="h", marker_color=colour)
    if result.ranges and result.solution.can_fail:
        low, high = np.array([row["share_range"] for row in rows]).T
        values = np.array(figure.data[0].x)
        figure.data[0].error_x = {
            "array": np.maximum(high - values, 0).tolist(),
            "arrayminus": np.maximum(values - low, 0).tolist(),
            "thickness": 1,
        }
    return figure


def flow_figure(result: ArchitectureResult) -> go.Figure:
    """Draw the modules with the largest shares, and the busiest transitions among them."""
    flow = result.solution.flow
    rows = {row["name"]: row for row in module_rows(result)[:MAX_NODES]}
    shown = [number for number, name in enumerate(flow.modules) if name in rows]
    position = np.full(len(flow.modules), -1)
    position[shown] = np.arange(len(shown))
    sources, targets = position[flow.module[flow.sources]], position[flow.module[flow.targets]]
    inside, traffic = (sources >= 0) & (targets >= 0), np.zeros((len(shown),) * 2)
    # A start-up step has no share of the long run, and should still be drawn.
    steps = (result.usage[flow.sources] + 1e-12) * flow.weights
    np.add.at(traffic, (sources[inside], targets[inside]), steps[inside])
    busiest = np.column_stack(np.unravel_index(np.argsort(-traffic, axis=None), traffic.shape))
    edges = [
        (source, target, 0.7 + 4 * np.sqrt(traffic[source, target] / traffic.max()))
        for source, target in busiest[: min(MAX_EDGES, (traffic > 0).sum())]
    ]
    nodes = [rows[flow.modules[number]] for number in shown]
    marker = {
        "size": [14 + 36 * row["time_share"] ** 0.5 for row in nodes],
        "color": np.nan_to_num([row["share"] for row in nodes]).tolist(),
        "colorscale": [[0, "#fff7ed"], [1, COLOURS[1]]],
        "cmin": 0,
        "cmax": np.nan_to_num([row["share"] for row in nodes]).max().item() or 1,
        "colorbar": {"title": tr("Failures"), "tickformat": ".0%", "thickness": 12},
    }
    hover = [
        tr(
            "{name}: {failures} of failures, {time} of time",
            name=r["name"],
            failures=share(r["share"]),
            time=share(r["time_share"]),
        )
        for r in nodes
    ]
    names = _short_names([row["name"] for row in nodes])
    return graph_figure(
        tr("Modules, shaded by their share of failures"), names, edges, marker, hover
    )


def time_figures(result: ArchitectureResult) -> list[go.Figure]:
    """Draw R(t) and the failure rate, beside those of order 1."""
    if not result.time:
        return []
    times, unit = np.linspace(0, 2 * result.time, _TIMES), result.architecture.time_unit
    solutions = {
        tr("Order {order}", order=result.figures.order): (result.solution, {"color": COLOURS[0]})
    }
    if result.orders[0].order == 1 < result.figures.order:
        first = Solution(result.architecture.build(1)[0], result.solution.hazards)
        solutions[tr("Order {order}", order=1)] = first, {"color": GREY, "dash": "dash"}
    survival = styled(tr("Reliability"), time_axis(unit), "R(t)")
    rate = styled(tr("Failure rate"), time_axis(unit), yaxis={"exponentformat": "e"})
    for name, (solution, line) in solutions.items():
        for figure, values in (
            (survival, solution.survival(times).remaining),
            (rate, solution.failure_rates(times)),
        ):
            figure.add_scatter(
                x=times.tolist(), y=values.tolist(), name=name, mode="lines", line=line
            )
    return [survival, rate.update_yaxes(rangemode="tozero")]


def testing_figures(result: ArchitectureResult) -> list[go.Figure]:
    """Draw the system's reliability and its modules' failure rates against further testing."""
    if result.testing is None:
        return []
    flow, rating = result.solution.flow, result.rating
    times = np.linspace(0, result.testing.stages[-1].test_time, _TIMES)
    axis = tr("More testing, {unit}s", unit=label(unit_label(result.architecture.time_unit)))
    system = styled(tr("Reliability as testing goes on"), axis, reliability_name(result))
    reached = [stage(flow, rating, result.time, time).reliability for time in times]
    system.add_scatter(x=times.tolist(), y=reached, mode="lines")
    rates = styled(
        tr("Modules' failure rates"), axis, yaxis={"exponentformat": "e"}, showlegend=True
    )
    for module, curve in islice(rating.curves.items(), len(COLOURS)):
        name = label(flow.modules[module])
        rates.add_scatter(x=times.tolist(), y=curve.rates(times).tolist(), name=name, mode="lines")
    return [system, rates.update_yaxes(rangemode="tozero")]


def _short_names(names: list[str]) -> list[str]:
    """Drop the path from `path::function`, unless two names would then be the same."""
    short = [name.rpartition("::")[2] for name in names]
    return [new if short.count(new) == 1 else old for old, new in zip(names, short, strict=True)]
