"""The verdict: whether a model ranks modules better than their size alone does."""

from typing import Any

from faultcast.evaluation.scorecard import SIZE_ALONE
from faultcast.messages import N_, tr

MIN_OF_A_CLASS = 10
MAX_LAG_UNMENTIONED = 0.01
BETTER = "better than size"
UNCLEAR = "no clear difference from size"
WORSE = "worse than size"
CHANCE = "no better than chance"
TOO_FEW = "too few rows to tell"
_OPENINGS = {
    BETTER: N_("Better than size"),
    UNCLEAR: N_("No clear difference from size"),
    WORSE: N_("Worse than size"),
    CHANCE: N_("No better than chance"),
}


def verdict(
    models: dict[str, Any], main: str, rows: int, defective: int, stand_in: str | None
) -> dict[str, str]:
    """`stand_in` names the column that took the place of size, where there was none."""
    scores = models[main]
    if scores["roc_auc"] is None or min(defective, rows - defective) < MIN_OF_A_CLASS:
        text = tr(
            "Too few rows to tell: {defective:,} defective and {clean:,} clean, where "
            "a verdict needs {needed} of each, together in a table.",
            defective=defective,
            clean=rows - defective,
            needed=MIN_OF_A_CLASS,
        )
        return {"outcome": TOO_FEW, "text": text}
    gap = scores["minus_size"]["roc_auc"]
    low, high = gap["interval"]
    if scores["intervals"]["roc_auc"][0] <= 0.5:
        outcome = CHANCE
    else:
        outcome = BETTER if low > 0 else WORSE if high < 0 else UNCLEAR
    baseline = (
        tr("size alone")
        if stand_in is None
        else tr("{name} alone, standing in for size", name=stand_in)
    )
    text = tr(
        "{outcome}: ROC-AUC {auc:.3f} against {baseline_auc:.3f} for {baseline} "
        "({gap:+.3f}; 95% interval {low:+.3f} to {high:+.3f}).",
        outcome=tr(_OPENINGS[outcome]),
        auc=scores["roc_auc"],
        baseline_auc=models[SIZE_ALONE]["roc_auc"],
        baseline=baseline,
        gap=gap["value"],
        low=low,
        high=high,
    )
    return {"outcome": outcome, "text": text}


def other_project_cautions(target: str | None, lead: float | None) -> list[str]:
    """Warn if a stack that was fitted for its own projects fell behind size on held-out ones."""
    if target != "same-project" or lead is None or lead >= -MAX_LAG_UNMENTIONED:
        return []
    text = tr(
        "This model is fitted for the projects that it was trained on. On a held-out project, its "
        "ROC-AUC was {lag:.3f} below that of size. To score other projects, train with --protocol "
        "leave-one-project-out.",
        lag=-lead,
    )
    return [text]
