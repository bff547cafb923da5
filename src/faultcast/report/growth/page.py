"""The growth report: one page for a manager, with the evidence folded away beneath it."""

from faultcast.errors import listed
from faultcast.messages import N_, is_warning, tr
from faultcast.reliability.growth import Growth
from faultcast.reliability.growth.units import last_day
from faultcast.report.common.page import Block, Bullets, Callout, Details, Section, page, present
from faultcast.report.growth import figures, tables
from faultcast.report.growth.backlog_figure import backlog_figure
from faultcast.report.growth.chosen_model import model_table
from faultcast.report.growth.overview import overview_of
from faultcast.report.growth.sufficiency import (
    is_about_the_index,
    sufficiency_by_group,
    sufficiency_text,
)
from faultcast.trackers.selection import left_out_text

_TONES = {"release": "good", "keep testing": "bad", "inconclusive": "warn"}


def growth_report(growth: Growth) -> str:
    history, title = growth.history, tr("Release readiness")
    if history.tracker and history.tracker.filters.versions:
        title = tr("Release readiness: {release}", release=listed(history.tracker.filters.versions))
    return page(title, f"{history.origin} · {tables.history_text(growth)}", growth_sections(growth))


def growth_sections(growth: Growth) -> list[Section]:
    verdict, overview = growth.verdict, overview_of(growth)
    reason = overview.reason[:1].upper() + overview.reason[1:]
    assumption = tr(
        "This assumes that testing goes on as before, on the same code. If less testing was done "
        "lately, failures slow down with no gain in reliability."
    )
    blocks = present(
        Callout(reason, _TONES[verdict.outcome], verdict.heading),
        Callout(overview.when, "plain") if overview.when else None,
        overview.model,
        _filters(growth),
        tables.blockers(growth),
        [figures.arrivals_figure(growth)],
        [backlog] if (backlog := backlog_figure(growth)) else None,
        Bullets([*overview.facts, *_left_out(growth)]),
        *map(Callout, growth.warnings),
        *([tables.answers(growth), model_table(growth)] if growth.model else []),
        *(_index_blocks(growth) if is_about_the_index(growth) else []),
        *([tables.groups(growth), sufficiency_by_group(growth)] if growth.groups else []),
        None if growth.history.tests else assumption,
        Details(tr("Details: the data, the forecast and the models"), _details(growth)),
    )
    return [("", blocks)]


def _filters(growth: Growth) -> str | None:
    if (tracker := growth.history.tracker) is None:
        return None
    own, clock = tracker.filters, growth.history.clock
    chosen = (
        (N_("release {names}"), own.versions),
        (N_("component {names}"), own.components),
        (N_("type {names}"), own.types),
        (N_("resolution {names}"), own.resolutions),
    )
    parts = [tr(template, names=listed(names)) for template, names in chosen if names]
    if clock.first_day:
        parts.append(
            tr("from {first} to {last}", first=clock.first_day, last=last_day(growth.history))
        )
    return tr(
        "Counted: {count:,.0f} of the export's {total:,} reports ({filters}).",
        count=growth.history.failures,
        total=tracker.reports,
        filters="; ".join(parts) or tr("no filter"),
    )


def _left_out(growth: Growth) -> list[str]:
    tracker = growth.history.tracker
    if tracker is None:
        return []
    texts = [left_out_text(reason, values) for reason, values in tracker.left_out.items()]
    dropped = sum(sum(values.values()) for values in tracker.left_out.values())
    if outside := tracker.reports - dropped - int(growth.history.failures):
        texts.append(tr("Left out {count:,} from outside those dates.", count=outside))
    return [" ".join(texts)] if texts else []


def _index_blocks(growth: Growth) -> list[Block]:
    key = tr(
        "An open circle is a fit on the edge of the index's range, and a gap is a stretch with no "
        "estimate."
    )
    shaded = tr("Sufficiency is judged on the shaded last quarter.")
    return [sufficiency_text(growth), figures.index_figures(growth), f"{key} {shaded}"]


def _details(growth: Growth) -> list[Section]:
    history = growth.history
    read_as = tr("Read as {layout}.", layout=history.layout) if history.layout else None
    return [
        (tr("What was guessed"), present(Bullets([check.full_text for check in growth.checks]))),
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
            present(
                None if growth.model else tables.answers(growth),
                [figures.forecast_figure(growth), *figures.decision_figures(growth)],
            ),
        ),
        (tr("Back-test"), [tables.backtest(growth)] if growth.backtest.trials else []),
        (tr("Each model alone"), [[figures.fits_figure(growth)], tables.fits(growth)]),
        (tr("The index over time"), [] if is_about_the_index(growth) else _index_blocks(growth)),
        (tr("Parameters"), [tables.parameters(growth)]),
    ]
