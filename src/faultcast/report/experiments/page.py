"""The pages of tracked runs: a ranking of all, and the decision between a few."""

from collections.abc import Sequence
from typing import Any

from faultcast.messages import tr
from faultcast.report.common.figures import COLOURS
from faultcast.report.common.page import Block, Callout, Section, page, present
from faultcast.report.defects.figures import gap_figure
from faultcast.report.experiments import tables
from faultcast.report.experiments.figures import difference_figure, overlaid_curves
from faultcast.report.experiments.timeline import releases_table, timeline_figure
from faultcast.report.experiments.verdicts import Run, answers, measure_name


def comparison_report(
    comparison: dict[str, Any],
    decision: dict[str, Any] | None = None,
    histories: Sequence[dict[str, Any]] = (),
) -> str:
    sections = [
        (tr("Which is better"), answers(decision) if decision else []),
        *comparison_sections(comparison),
        *history_sections(histories),
    ]
    subtitle = tr("Ranked by: {measure}", measure=measure_name(comparison["by"]))
    return page(tr("Tracked runs"), subtitle, sections)


def decision_report(decision: dict[str, Any], histories: Sequence[dict[str, Any]]) -> str:
    subtitle = tr("Ranked by: {measure}", measure=measure_name(decision["by"]))
    sections = [*decision_sections(decision), *history_sections(histories)]
    return page(tr("Tracked runs"), subtitle, sections)


def comparison_sections(comparison: dict[str, Any]) -> list[Section]:
    sections: list[Section] = [(tr("Before comparing"), [*map(Callout, comparison["warnings"])])]
    totals = {group["group"]: group["runs"] for group in comparison.get("groups", ())}
    for heading, runs in tables.groups(comparison):
        best = runs[: len(COLOURS)]
        blocks = present(
            tables.ranking_table(runs, comparison["by"], totals.get(runs[0]["group"], 0)),
            _against_size(runs),
            overlaid_curves([run for run in best if run["rank"]]),
            tables.selection_table(best, only_differences=False),
        )
        sections.append((heading, blocks))
    if others := comparison.get("other_runs"):
        sections.append((tr("Other runs"), [tables.other_runs_table(others)]))
    return sections


def decision_sections(decision: dict[str, Any]) -> list[Section]:
    """Return the answer first, then what differs, then each group's curves and scores."""
    by, groups = decision["by"], tables.groups(decision)
    answer: list[Block] = [*answers(decision)]
    details: list[Section] = []
    for (heading, runs), verdict in zip(groups, decision["verdicts"], strict=True):
        answer += present(
            heading,
            tables.picked_table(runs, verdict, by),
            [difference_figure(runs, verdict, by)] if verdict["differences"] else None,
        )
        title = tr("Curves and scores") if len(groups) == 1 else heading
        details.append((title, present(overlaid_curves(runs), tables.scores_table(runs))))
    return [
        (tr("Which is better"), [*answer, *decision["warnings"]]),
        (tr("What differs"), differences(decision["runs"])),
        *details,
    ]


def differences(runs: list[Run]) -> list[Block]:
    """Return how the runs differ in their settings, data and selected metrics."""
    if len(runs) < 2:
        return []
    return present(
        tables.settings_table(runs) or tr("The settings are the same."),
        tables.data_table(runs) or _same_data(runs),
        tables.selection_table(runs, only_differences=True) or _same_selection(runs),
    )


def history_sections(histories: Sequence[dict[str, Any]]) -> list[Section]:
    return [
        (
            tr("The champions of {model}", model=history["model"]),
            present(_changed_elsewhere(history), *_life(history), tables.history_table(history)),
        )
        for history in histories
    ]


def _life(history: dict[str, Any]) -> list[Block]:
    has_releases = any("table" in event for event in history["timeline"])
    return [[timeline_figure(history)], releases_table(history)] if has_releases else []


def _same_data(runs: list[Run]) -> str:
    if len({run["group"] for run in runs}) > 1:
        return tr("The tables look alike, but the runs were tested on different rows or labels.")
    return tr("The data is the same.")


def _same_selection(runs: list[Run]) -> str | None:
    return tr("The same metrics were selected.") if all(run["votes"] for run in runs) else None


def _changed_elsewhere(history: dict[str, Any]) -> Callout | None:
    if not history["changed_elsewhere"]:
        return None
    if history["champion"] is None:
        return Callout(tr("There is no champion now: the alias was removed in MLflow."))
    text = tr(
        "Version {version} is the champion now: it was set in MLflow.", version=history["champion"]
    )
    return Callout(text)


def _against_size(runs: list[Run]) -> Block | None:
    gaps = {tables.short_name(r): r["roc_auc_minus_size"] for r in runs if r["roc_auc_minus_size"]}
    return [gap_figure(tr("Against size"), gaps)] if gaps else None
