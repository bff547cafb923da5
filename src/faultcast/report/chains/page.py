"""The report on a hand-written chain."""

import plotly.graph_objects as go

from faultcast.reliability.chains import ChainResult
from faultcast.reliability.chains.named import NamedChain
from faultcast.report.chains import listings
from faultcast.report.figures import COLOURS, outage_figures
from faultcast.report.graphs import graph_figure, on_a_circle
from faultcast.report.listing import ILLUSTRATION, Listing, quantity
from faultcast.report.page import Callout, Section, page

_MOST_DRAWN = 30
_COLOURS = {"working": COLOURS[2], "down": COLOURS[4], "failed": COLOURS[1]}


def chain_report(result: ChainResult) -> str:
    model, named = result.model, result.model.named
    curves = outage_figures(
        result.times,
        model.document.time_unit,
        {"Availability": result.chance("working"), "R(t)": result.reliability},
        {"Down": result.chance("down"), "Failed": result.chance("failed")},
    )
    marks = [Callout(ILLUSTRATION)] * model.document.illustrative
    parameters = [[name, quantity(value)] for name, value in model.parameters.items()]
    small = len(named.names) <= _MOST_DRAWN
    equations = Listing(
        ["State", "Equation"],
        [*zip(named.names, named.equations(), strict=True)],
        text_columns=(0, 1),
    )
    sections: list[Section] = [
        (
            "Result",
            [*marks, *filter(None, [model.document.description]), listings.system(result), curves],
        ),
        ("States", [*([[_graph(named)]] if small else []), listings.states(result)]),
        ("Equations", [equations] if small else []),
        ("Parameters", [Listing(["Name", "Value"], parameters)] if parameters else []),
    ]
    return page("Markov chain", model.origin, sections)


def _graph(named: NamedChain) -> go.Figure:
    moves, colours = named.moves, [_COLOURS[own] for own in named.types]
    return graph_figure(
        "States: green works, amber is down, red has failed",
        named.names,
        on_a_circle(len(colours)),
        [(source, target, 1.2) for source, target in zip(moves.row, moves.col, strict=True)],
        {"size": 24, "color": colours},
        [f"{name}: {own}" for name, own in zip(named.names, named.types, strict=True)],
    )
