"""The growth report: one page for a manager, with the evidence folded away beneath it."""

from faultcast.messages import is_warning, tr
from faultcast.reliability.growth import Growth
from faultcast.report.common.page import Bullets, Callout, Details, Section, page, present
from faultcast.report.growth import figures, tables
from faultcast.report.growth.overview import overview_of

_TONES = {"release": "good", "keep testing": "bad", "inconclusive": "warn"}


def growth_report(growth: Growth) -> str:
    history = growth.history
    subtitle = f"{history.origin} · {tables.history_text(growth)}"
    return page(tr("Release readiness"), subtitle, growth_sections(growth))


def growth_sections(growth: Growth) -> list[Section]:
    verdict, overview = growth.verdict, overview_of(growth)
    reason = verdict.reason[:1].upper() + verdict.reason[1:]
    assumption = tr(
        "This assumes that testing goes on as before, on the same code. If less testing was done "
        "lately, failures slow down with no gain in reliability."
    )
    blocks = present(
        Callout(reason, _TONES[verdict.outcome], verdict.heading),
        Callout(overview.when, "plain") if overview.when else None,
        [figures.arrivals_figure(growth)],
        Bullets(overview.facts),
        *map(Callout, growth.warnings),
        tables.groups(growth) if growth.groups else None,
        assumption,
        Details(tr("Details: the data, the forecast and the models"), _details(growth)),
    )
    return [("", blocks)]


def _details(growth: Growth) -> list[Section]:
    history = growth.history
    read_as = tr("Read as {layout}.", layout=history.layout) if history.layout else None
    sufficiency_key = tr(
        "An open circle is a fit on the edge of the index's range, and a gap is a stretch with no "
        "estimate."
    )
    return [
        (tr("Open bugs that block a release"), present(tables.blockers(growth))),
        (
            tr("What was counted"),
            present(
                read_as,
                *(note for note in history.notes if not is_warning(note)),
                growth.trend.text,
            ),
        ),
        (
            tr("Forecast"),
            [
                tables.answers(growth),
                [figures.forecast_figure(growth), *figures.decision_figures(growth)],
            ],
        ),
        (tr("Back-test"), [tables.backtest(growth)] if growth.backtest.trials else []),
        (tr("Each model alone"), [[figures.fits_figure(growth)], tables.fits(growth)]),
        (
            tr("The index over time"),
            [tables.sufficiency_text(growth), figures.index_figures(growth), sufficiency_key],
        ),
        (tr("Parameters"), [tables.parameters(growth)]),
    ]
