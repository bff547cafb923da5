"""A classical estimate as a table."""

from math import isinf

from faultcast.messages import N_, tr
from faultcast.reliability.estimators import Estimate
from faultcast.report.common.table import TextTable, chance, quantity

_HEADINGS = {
    "accuracy": N_("Accuracy"),
    "agreement": N_("Agreement"),
    "before_fixes": N_("Before fixes"),
    "centroid": N_("Centroid"),
    "chapman": N_("Chapman"),
    "chi_square": N_("Chi-square"),
    "claim_confidence": N_("Claim confidence"),
    "claim_confidence_by_finds": N_("Claim confidence by finds"),
    "consistency_ratio": N_("Consistency ratio"),
    "constant": N_("Constant"),
    "coverage": N_("Coverage"),
    "failure_rate": N_("Failure rate"),
    "faults_left": N_("Faults left"),
    "field_failure_rate": N_("Field failure rate"),
    "first_efficiency": N_("First efficiency"),
    "fixes_to_target": N_("Fixes to target"),
    "harm": N_("Harm"),
    "limit": N_("Limit"),
    "lower_bound": N_("Lower bound"),
    "modules_with_few_fixes": N_("Modules with few fixes"),
    "modules_with_many_fixes": N_("Modules with many fixes"),
    "profile_p_value": N_("Profile p-value"),
    "quality_index": N_("Quality index"),
    "reliability": N_("Reliability"),
    "run_reliability": N_("Run reliability"),
    "score": N_("Score"),
    "second_efficiency": N_("Second efficiency"),
    "series_reliability": N_("Series reliability"),
    "total_faults": N_("Total faults"),
    "volume": N_("Volume"),
}
_PARTS = {
    "actor_shares": N_("Share of {name}"),
    "membership": N_("Membership at {name}"),
    "path_scores": N_("Score of {name}"),
}


def estimate_table(estimate: Estimate) -> TextTable:
    rows = []
    for name, value in estimate.values.items():
        if isinstance(value, dict):
            for key, part in value.items():
                rows.append(
                    [tr(_PARTS[name], name=key) if name in _PARTS else key, quantity(part, 4), ""]
                )
            continue
        is_chance = "reliability" in name or name == "lower_bound"
        shown = chance if is_chance else lambda x: quantity(x, 4)
        bounds = estimate.intervals.get(name, ())
        ends = [tr("no limit") if isinf(bound) else shown(bound) for bound in bounds]
        rows.append(
            [
                tr(_HEADINGS[name]),
                shown(value),
                tr("{low} to {high}", low=ends[0], high=ends[1]) if ends else "",
            ]
        )
    interval = (
        tr("{percent:g}% interval", percent=100 * estimate.confidence)
        if estimate.confidence
        else tr("Could be")
    )
    width = 3 if estimate.intervals else 2
    return TextTable(["", tr("Estimate"), interval][:width], [row[:width] for row in rows])
