"""Which run is better, and why the champion changed, as sentences."""

from typing import Any

from faultcast.errors import listed
from faultcast.messages import N_, tr
from faultcast.report.common.page import Callout

Run = dict[str, Any]

MEASURE_NAMES = {
    "roc_auc": N_("ROC-AUC"),
    "average_precision": N_("Average precision"),
    "mcc": N_("MCC"),
    "f1": N_("F1"),
    "precision": N_("Precision"),
    "recall": N_("Recall"),
    "accuracy": N_("Accuracy"),
    "brier": N_("Brier score"),
    "calibration_error": N_("Calibration error"),
    "recall_at_20_percent": N_("Recall at 20% of lines"),
    "popt": N_("Popt"),
}
_NO_INTERVAL = {
    "no_predictions": N_(
        "No verdict on {runs}: a run's predictions.csv is missing or damaged, so the difference "
        "has no interval."
    ),
    "different_rows": N_("No verdict on {runs}: they were tested on different rows or labels."),
    "too_few_rows": N_(
        "No verdict on {runs}: there are too few defective or clean rows to give an interval."
    ),
}


def measure_name(key: str) -> str:
    return tr(MEASURE_NAMES[key])


def run_name(run: Run) -> str:
    """Return a run's name with its registered version, such as `tuned (app/3, champion)`."""
    if not run["model"]:
        return run["name"]
    if run["champion"]:
        return tr("{name} ({model}, champion)", name=run["name"], model=run["model"])
    return f"{run['name']} ({run['model']})"


def answers(decision: dict[str, Any]) -> list[Callout]:
    """Return a verdict for each group of the picked runs that can have one."""
    groups = {verdict["group"] for verdict in decision["verdicts"]}
    callouts = []
    if len(groups) > 1:
        text = tr(
            "These runs were not all evaluated on the same rows, so they are not ranked against "
            "each other. A higher score may only mean easier data. `faultcast compare --on` "
            "judges them on one table."
        )
        callouts.append(Callout(text))
    for verdict in decision["verdicts"]:
        runs = [run for run in decision["runs"] if run["group"] == verdict["group"]]
        if verdict["outcome"] != "alone":
            callouts.append(_answer(verdict, runs, decision["by"]))
        elif len(groups) == 1 and len(runs) > 1:
            text = tr(
                "No verdict: fewer than two of these runs have a score for {measure}.",
                measure=measure_name(decision["by"]),
            )
            callouts.append(Callout(text))
    return callouts


def _answer(verdict: dict[str, Any], runs: list[Run], by: str) -> Callout:
    if verdict["outcome"] in _NO_INTERVAL:
        names = listed(map(run_name, runs))
        return Callout(tr(_NO_INTERVAL[verdict["outcome"]], runs=names))
    best, others = runs[0], {run["run_id"]: run for run in runs}
    unclear = [gap for gap in verdict["differences"] if not gap["is_clear"]]
    gap = (unclear or verdict["differences"])[0]
    rival = others[gap["run_id"]]
    evidence = tr(
        "{measure} is {best:.3f} against {rival:.3f} on the same {rows:,} rows (difference "
        "{gap:+.3f}; 95% interval {low:+.3f} to {high:+.3f}).",
        measure=measure_name(by),
        best=best["scores"][by],
        rival=rival["scores"][by],
        rows=verdict["rows"],
        gap=gap["value"],
        low=gap["interval"][0],
        high=gap["interval"][1],
    )
    pair = {"best": run_name(best), "rival": run_name(rival)}
    if unclear:
        answer = tr("There is no clear difference between {best} and {rival}.", **pair)
    elif len(verdict["differences"]) > 1:
        answer = tr("{best} is better than all the others, of which {rival} is closest.", **pair)
    else:
        answer = tr("{best} is better than {rival}.", **pair)
    return Callout(f"{answer} {evidence}", "warn" if unclear else "good")


def promotion_reason(promotion: dict[str, Any]) -> str:
    evidence = promotion["evidence"]
    if promotion["how"] == "first":
        return tr("There was no champion.")
    if promotion["how"] == "shipped":
        return tr("The shipped model is the first champion.")
    if promotion["how"] == "restored":
        return tr("This champion came with the project's files.")
    if promotion["how"] == "contest":
        return tr(
            "{measure} was {new:.3f} against {old:.3f} on {rows:,} rows that neither had seen.",
            **evidence | {"measure": measure_name(evidence.get("measure", "roc_auc"))},
        )
    if promotion["how"] == "rollback":
        reason = evidence.get("reason")
        return tr("Rolled back: {reason}", reason=reason) if reason else tr("Rolled back.")
    if evidence.get("reason"):
        return tr("Promoted by hand: {reason}", reason=evidence["reason"])
    return tr("Promoted by hand.")
