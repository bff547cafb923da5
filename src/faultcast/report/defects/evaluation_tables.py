"""A scorecard's figures as tables."""

from collections.abc import Sequence
from typing import Any

from faultcast.evaluation.scorecard import ALL_CLEAN, SIZE_ALONE
from faultcast.messages import N_, tr
from faultcast.report.common.table import NOTHING, TextTable, number, with_range, words

MEASURES = (
    "roc_auc",
    "average_precision",
    "accuracy",
    "precision",
    "recall",
    "f1",
    "mcc",
    "brier",
    "calibration_error",
)
PROTOCOLS = {
    "grouped": N_(
        "Predictions are pooled over stratified folds that keep identical rows together."
    ),
    "leave-one-project-out": N_(
        "Each project is predicted from the others. Scores are means over the tables."
    ),
    "held-out-repositories": N_(
        "Functions are predicted from other repositories. Scores are means over the snapshots."
    ),
    "next-release": N_(
        "Each release is predicted from earlier ones. Scores are means over releases."
    ),
}


def against_baselines(models: dict[str, Any], main: str) -> TextTable:
    scores = models[main]
    rows = [
        [
            words(name),
            with_range(scores[name], scores["intervals"].get(name)),
            number(models[SIZE_ALONE][name]),
            _gap(scores["minus_size"].get(name)),
            number(models[ALL_CLEAN][name]),
        ]
        for name in MEASURES
    ]
    caption = tr(
        "Ranges are 95% bootstrap intervals. Lower is better for the last two. "
        "{dash} is undefined.",
        dash=NOTHING,
    )
    return TextTable(
        ["", words(main), tr("Size"), tr("Difference from size"), tr("All clean")], rows, caption
    )


def all_models(models: dict[str, Any], main: str, measures: Sequence[str] = MEASURES) -> TextTable:
    names = sorted(models, key=lambda name: -(models[name]["roc_auc"] or 0))
    rows = [
        [
            words(name),
            *(number(models[name][measure]) for measure in measures),
            _gap(models[name].get("minus_size", {}).get("roc_auc")),
        ]
        for name in names
    ]
    strong = (names.index(main), names.index(SIZE_ALONE))
    return TextTable(
        [tr("Model"), *map(words, measures), tr("ROC-AUC minus that of size")],
        rows,
        strong_rows=strong,
    )


def by_table(card: dict[str, Any], main: str) -> TextTable:
    def row(name: str, counts: list[str], models: dict[str, Any]) -> list[str]:
        aucs = [number(models[model]["roc_auc"]) for model in (main, SIZE_ALONE)]
        return [name, *counts, *aucs, _gap(models[main]["minus_size"].get("roc_auc"))]

    rows = [
        row(name, [f"{table['rows']:,}", f"{table['defective']:,}"], table["models"])
        for name, table in card["by_project"].items()
    ]
    mean = card["mean_of_projects"]
    rows.append(row(tr("Mean"), ["", ""], mean["models"]))
    return TextTable(
        [
            tr("Table"),
            tr("Rows"),
            tr("Defective"),
            "ROC-AUC",
            tr("Size"),
            tr("Difference from size"),
        ],
        rows,
        tr(
            "Ahead of size on {ahead} of {tables}. The ranges cover chance within these tables, "
            "not how another project might differ.",
            ahead=mean["ahead_of_size"],
            tables=mean["tables"],
        ),
        strong_rows=(len(rows) - 1,),
    )


def effort(card: dict[str, Any]) -> TextTable:
    forms = {"recall_at_20_percent": ".1%", "popt": ".3f", "clean_before_first": ".0f"}
    rows = [
        [
            words(order),
            *(with_range(scores[m], scores["intervals"].get(m), f) for m, f in forms.items()),
        ]
        for order, scores in card["effort"].items()
    ]
    caption = tr(
        "Small modules are cheap to read, which flatters the first two measures. "
        "Check the third too."
    )
    return TextTable([tr("Order of inspection"), *map(words, forms)], rows, caption)


def fault_totals(card: dict[str, Any]) -> list[str]:
    """Return the sentences that follow the tables: the fault totals, and what `--previous` gave."""
    sentences: list[str] = []
    if faults := card.get("faults"):
        sentences.append(tr("Faults: {expected:,.0f} expected, {found:,.0f} found.", **faults))
    if gain := card.get("previous", {}).get("gain"):
        sentences.append(
            tr("Using the previous release changed ROC-AUC by {gain}.", gain=_gap(gain["roc_auc"]))
        )
    return sentences


def _gap(gap: dict[str, Any] | None) -> str:
    return NOTHING if gap is None else with_range(gap["value"], gap["interval"], "+.3f")
