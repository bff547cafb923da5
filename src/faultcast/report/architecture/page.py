"""The architecture report: which modules cost most, then the figures behind that."""

from faultcast.messages import N_, tr
from faultcast.reliability.architecture import ArchitectureResult
from faultcast.report.architecture import figures, tables
from faultcast.report.architecture.headlines import headlines
from faultcast.report.common.page import Callout, Section, page, present

_MODULES_LISTED = 50
_GRAPH = N_(
    "A module's size shows its share of time, and a line's width shows how often control passes. "
    "At most the {modules} costliest modules and their {transitions} busiest transitions are drawn."
)
_ASSUMED = N_(
    "The model assumes that any module's failure is the system's, that one module runs at a time, "
    "and that the flow is that of real use. Traces of tests stand for real use only as far as the "
    "tests resemble it."
)


def architecture_report(result: ArchitectureResult) -> str:
    return page(
        tr("Architecture reliability"), result.architecture.origin, architecture_sections(result)
    )


def architecture_sections(result: ArchitectureResult) -> list[Section]:
    texts = headlines(result)
    # The mark of an illustration comes first, and must not take the finding's place.
    stressed = 2 if result.architecture.document.illustrative else 1
    opening = present(*map(Callout, texts[:stressed]), *texts[stressed:])
    modules = tables.modules(result, _MODULES_LISTED), tables.errors(result, _MODULES_LISTED)
    graph = tr(_GRAPH, modules=figures.MAX_NODES, transitions=figures.MAX_EDGES)
    moves = tables.estimated_moves(result, None)
    return [
        (tr("Result"), present(*opening, tables.system(result))),
        (tr("Modules"), present([figures.share_figure(result)], *modules)),
        (tr("Further testing"), present(figures.testing_figures(result), tables.testing(result))),
        (tr("Control flow"), present([figures.flow_figure(result)], graph, moves)),
        (tr("Over time"), present(figures.time_figures(result))),
        (tr("Orders"), present(tables.orders(result), tables.order_fits(result))),
        (tr("Notes"), [*result.notes, tr(_ASSUMED)]),
    ]
