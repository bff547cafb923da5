"""How well a repository model did on repositories that it had not seen."""

from typing import Any

from faultcast.messages import N_, tr
from faultcast.report.common.table import TextTable, number

UNIT_NAMES = {"function": N_("Functions"), "file": N_("Files"), "change": N_("Changes")}


def corpus_table(metrics: dict[str, Any]) -> TextTable:
    rows = []
    for unit, name in UNIT_NAMES.items():
        folds = metrics["cross_validated_roc_auc"][unit]
        held_out = metrics["held_out"].get(unit, {}).get("mean", {})
        size = "lines_added" if unit == "change" else "size"
        areas = [held_out.get("roc_auc.model"), held_out.get(f"roc_auc.{size}")]
        rows.append((tr(name), *map(number, [*areas, folds["stack"], folds["size"]])))
    header = (tr("ROC-AUC"), tr("Held out"), tr("Size there"), tr("In folds"), tr("Size there"))
    caption = tr(
        "The folds also chose the inputs and the weights, so they flatter the model a little."
    )
    return TextTable(header, rows, caption)
