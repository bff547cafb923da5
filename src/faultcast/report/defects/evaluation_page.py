"""The report of `evaluate`, and the sections that the training report shares with it."""

from typing import Any

from faultcast.evaluation import verdict
from faultcast.evaluation.curves import Curves
from faultcast.evaluation.holdout import MODEL, Evaluation
from faultcast.messages import tr
from faultcast.report.common.page import Block, Callout, Section, page
from faultcast.report.defects import evaluation_tables
from faultcast.report.defects.figures import curve_figures
from faultcast.scoring.data_checks.findings import BROKEN_COLUMN

_TONES = {verdict.BETTER: "good", verdict.WORSE: "bad", verdict.CHANCE: "bad"}


def evaluation_report(evaluation: Evaluation, model: str) -> str:
    metrics = evaluation.metrics
    broken = [note for note in evaluation.notes if getattr(note, "kind", "") == BROKEN_COLUMN]
    opening: list[Block] = [
        *(Callout(note, "bad") for note in broken),
        verdict_callout(metrics),
        evaluation_tables.against_baselines(metrics["models"], MODEL),
    ]
    sections: list[Section] = [
        (tr("Verdict"), [*opening, *evaluation_tables.fault_totals(metrics)]),
        curve_section(metrics, evaluation.curves),
        (tr("Notes"), [note for note in evaluation.notes if note not in broken]),
    ]
    subtitle = tr(
        "{model} on {rows:,} modules, {defective:,} defective",
        model=model,
        rows=metrics["rows"],
        defective=metrics["defective"],
    )
    return page(tr("Evaluation on {table}", table=metrics["table"]), subtitle, sections)


def verdict_callout(card: dict[str, Any]) -> Callout:
    return Callout(card["verdict"]["text"], _TONES.get(card["verdict"]["outcome"], "warn"))


def curve_section(card: dict[str, Any], curves: Curves) -> Section:
    if not curves:
        return tr("Curves"), []
    effort = (
        evaluation_tables.effort(card)
        if card["effort"]
        else tr("No effort curve: the table has no size column. Name one with --size.")
    )
    return tr("Curves"), [list(curve_figures(curves).values()), effort]
