"""The complexity index and test sufficiency, in words and tables."""

from faultcast.messages import N_, tr
from faultcast.reliability.growth import Growth
from faultcast.reliability.growth.estimation.fit_details import complexity_class
from faultcast.report.common.table import NOTHING, TextTable, amount, number
from faultcast.trackers.selection import value_text

_OUTCOMES = {
    "sufficient": N_("sufficient"),
    "insufficient": N_("insufficient"),
    "inconclusive": N_("inconclusive"),
}


def is_about_the_index(growth: Growth) -> bool:
    """Whether the user asked for the index, so that its picture belongs on the first screen."""
    is_chosen = growth.model is not None and growth.model.name == "complexity-index"
    return is_chosen or growth.target.require_sufficiency


def sufficiency_text(growth: Growth) -> str:
    sufficiency = growth.sufficiency
    parts = [
        tr(
            "The complexity-index model alone finds testing {outcome}: {reason}.",
            outcome=tr(_OUTCOMES[sufficiency.outcome]),
            reason=sufficiency.reason,
        )
    ]
    if (total := sufficiency.refined_total) is not None:
        parts.append(tr("Its successive totals tend to {count} faults.", count=amount(total)))
    if not growth.target.require_sufficiency:
        parts.append(tr("The verdict does not rest on it."))
    return " ".join(parts)


def sufficiency_by_group(growth: Growth) -> TextTable:
    rows = []
    for group in growth.groups:
        if (own := group.sufficiency) is not None:
            kind = NOTHING if own.index is None else tr(complexity_class(own.index))
            outcome = f"{tr(_OUTCOMES[own.outcome])}: {own.reason}"
            rows.append([value_text(group.name), number(own.index, ".2f"), kind, outcome])
    header = [tr("Group"), tr("Index"), tr("Class"), tr("Testing")]
    return TextTable(header, rows, text_columns=(0, 2, 3))
