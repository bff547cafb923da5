"""The leakage study's protocols side by side."""

from typing import Any

from faultcast.errors import listed
from faultcast.messages import N_, tr
from faultcast.report.common.page import Callout, page
from faultcast.report.common.table import TextTable, number, words

_WARNING = N_(
    "A protocol marked (leaks) tests on copies of its training rows. Its scores show how much that "
    "inflates a result, and say nothing of how a model would do on new modules."
)
_CELL = N_("Each cell is balanced accuracy / ROC-AUC.")
_AT_A_HALF = ("accuracy", "precision", "recall", "f1")


def study_tables(study: dict[str, Any]) -> list[tuple[str, TextTable]]:
    protocols = study["protocols"]
    names = [name.capitalize() for name in protocols]
    first = next(iter(protocols.values()))["scores"]
    facts = {
        tr("Test rows with a copy in training"): ("test_rows_with_a_copy_in_training", ".0%"),
        tr("Accuracy of calling all clean"): ("all_clean_accuracy", ".3f"),
        tr("ROC-AUC of size alone"): ("size_alone_roc_auc", ".3f"),
    }
    baselines = [
        [fact, *(format(p[key], form) for p in protocols.values())]
        for fact, (key, form) in facts.items()
    ]
    side_by_side = [
        [
            words(learner),
            metrics,
            *(_cell(p["scores"][metrics][learner]) for p in protocols.values()),
        ]
        for learner in first["all"]
        for metrics in ("vote", "pinned", "all")
        if metrics in first
    ]
    tables = [
        (tr("Baselines"), TextTable(["", *names], baselines, tr(_WARNING))),
        (
            tr("Learners"),
            TextTable([tr("Learner"), tr("Metrics"), *names], side_by_side, tr(_CELL), (0, 1)),
        ),
        *_at_a_half(study),
    ]
    classical = [learner for learner in first["all"] if learner not in study["networks"]]
    for name, protocol in protocols.items() if classical else ():
        rows = [
            [words(m), *(_cell(scores[c]) for c in classical)]
            for m, scores in protocol["scores"].items()
        ]
        tables.append(
            (
                tr("Selectors: {protocol}", protocol=name),
                TextTable([tr("Metrics"), *map(words, classical)], rows, tr(_CELL)),
            )
        )
    return tables


def _at_a_half(study: dict[str, Any]) -> list[tuple[str, TextTable]]:
    """Return the scores at a threshold of 0.5, beside the printed ones where there are any."""
    protocols, tables = study["protocols"], []
    printed = {(r["protocol"], r["metrics"], r["learner"]): r["printed"] for r in study["printed"]}
    header = [tr("Learner"), tr("Metrics"), *map(words, _AT_A_HALF)]
    for name, protocol in protocols.items():
        scores, is_printed = protocol["scores"], any(key[0] == name for key in printed)
        rows = [
            [words(learner), metrics, *_beside(scores[metrics][learner], printed.get(key, {}))]
            for learner in scores["all"]
            for metrics in ("pinned" if "pinned" in scores else "vote", "all")
            if (key := (name, metrics, learner)) in printed or not is_printed
        ]
        caption = tr(
            "Calling every module clean has an accuracy of {accuracy:.3f}.",
            accuracy=protocol["all_clean_accuracy"],
        )
        if is_printed:
            caption = " ".join(
                [tr("Where a cell has two figures, the second is the printed one."), caption]
            )
        tables.append((name.capitalize(), TextTable(header, rows, caption, (0, 1))))
    if equation := study["equation"]:
        cells = _beside(equation, {"accuracy": equation["printed_accuracy"]})
        caption = tr(
            "On every row. Calling every module clean has an accuracy of {accuracy:.3f}, and size "
            "alone has a ROC-AUC of {size:.3f}.",
            accuracy=equation["all_clean_accuracy"],
            size=equation["size_alone_roc_auc"],
        )
        row = [*cells, number(equation["roc_auc"])]
        table = TextTable([*header[2:], words("roc_auc")], [row], caption, ())
        tables.append((tr("The logistic equation"), table))
    return tables


def study_report(study: dict[str, Any]) -> str:
    sections = [(heading, [table]) for heading, table in study_tables(study)]
    return page(
        tr("Leakage study"),
        listed(study["tables"]),
        [(tr("Before comparing"), [Callout(tr(_WARNING))]), *sections],
    )


def _cell(scores: dict[str, float]) -> str:
    return f"{scores['balanced_accuracy']:.3f} / {scores['roc_auc']:.3f}"


def _beside(ours: dict[str, Any], printed: dict[str, Any]) -> list[str]:
    return [
        "/".join(number(side[name]) for side in (ours, printed) if side.get(name) is not None)
        for name in _AT_A_HALF
    ]
