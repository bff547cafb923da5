"""The report of a training run, from the content of its metrics.json."""

from io import StringIO
from typing import Any

import pandas as pd

from faultcast.errors import listed
from faultcast.evaluation.curves import Curves
from faultcast.evaluation.scorecard import headline_models
from faultcast.messages import N_, counted, tr
from faultcast.report.common.page import Block, Callout, Section, page
from faultcast.report.common.table import TextTable, words
from faultcast.report.defects import evaluation_tables
from faultcast.report.defects.corpus import UNIT_NAMES, corpus_table
from faultcast.report.defects.evaluation_page import curve_section, verdict_callout
from faultcast.report.defects.figures import correlation_figure, curve_figures
from faultcast.report.defects.reliability_tables import ILLUSTRATIVE, reliability_table, share_table
from faultcast.report.defects.training_summary import describe_stack
from faultcast.tables.writing import print_csv

_MAX_TERMS = 40
_READS = {
    "voted": N_("What won the vote (inputs: {count})"),
    "pruned": N_("What pruning kept (inputs: {count})"),
    "all": N_("Every metric (inputs: {count})"),
    "changes": N_("The last changes, in order"),
    "size": N_("The logarithm of size"),
    "size_and_activity": N_("A risk that was set beforehand, from size and history"),
}


def training_report(
    metrics: dict[str, Any], curves: Curves, reliability: dict[str, Any] | None
) -> str:
    data, is_corpus = metrics["data"], "stacks" in metrics
    sections: list[Section] = [
        (tr("Verdict"), [*_verdict(metrics, metrics["main"]), *map(Callout, data["warnings"])]),
        *(
            (words(name), _verdict(card, metrics["main"]))
            for name, card in metrics["other_protocols"].items()
        ),
        (tr("Functions, files and changes"), [corpus_table(metrics)] if is_corpus else []),
        curve_section(metrics, curves),
        (tr("Learners"), _learners(metrics)),
        (tr("Correlation"), _correlation(metrics["pruning"])),
        (tr("The vote"), _vote(metrics["selection"])),
        (tr("Logistic equation"), [] if is_corpus else _equation(metrics["equation"])),
        (tr("Data quality"), [] if is_corpus else _quality(data)),
        (tr("Reliability"), _reliability(reliability)),
    ]
    subtitle = tr(
        "{tables}: {modules}, {defective:,} defective, {metrics}",
        tables=listed(table["name"] for table in data["tables"]),
        modules=counted(data["rows"], "module"),
        defective=data["defective"],
        metrics=counted(len(data["metrics"]), "metric"),
    )
    return page(tr("Defect model"), subtitle, sections)


def tracked_figures(metrics: dict[str, Any], curves: Curves) -> dict[str, str]:
    """Return the vote and each figure as the contents of files, by file name."""
    selection, votes = metrics["selection"], StringIO()
    rows = [
        {"metric": name, **{s: int(s in voters) for s in selection["selectors"]}}
        | {"votes": len(voters), "kept": int(name in selection["kept"])}
        for name, voters in selection["votes"].items()
    ]
    print_csv(pd.DataFrame(rows), votes)
    figures = curve_figures(curves) | {
        "correlation": correlation_figure(metrics["pruning"]["correlation"])
    }
    files = {f"figures/{name}.plotly.json": figure.to_json() for name, figure in figures.items()}
    return files | {"votes.csv": votes.getvalue()}


def _verdict(card: dict[str, Any], main: str) -> list[Block]:
    if card["models"] is None:
        return [verdict_callout(card)]
    return [
        verdict_callout(card),
        tr(evaluation_tables.PROTOCOLS[card["protocol"]])
        + " "
        + tr("Every step was refitted without the test rows."),
        evaluation_tables.against_baselines(headline_models(card), main),
        *([evaluation_tables.by_table(card, main)] if len(card["by_project"]) > 1 else []),
        *evaluation_tables.fault_totals(card),
    ]


def _learners(metrics: dict[str, Any]) -> list[Block]:
    blocks: list[Block] = [*describe_stack(metrics)]
    for unit, stack in metrics.get("stacks", {None: metrics["stack"]}).items():
        blocks.append(_members(stack.get("members", []), unit))
    if metrics["models"] is not None:
        blocks.append(evaluation_tables.all_models(headline_models(metrics), metrics["main"]))
    return blocks


def _members(members: list[dict[str, Any]], unit: str | None) -> TextTable:
    rows = [
        [
            words(member["name"]),
            tr(_READS.get(member["reads"], "–"), count=len(member["features"])),
            *(f"{member[part]:.0%}" for part in ("share", "learned", "prior")),
        ]
        for member in members
    ]
    title = tr(UNIT_NAMES[unit]) if unit else tr("Member")
    caption = tr(
        "The learned part of a weight was fitted on out-of-fold predictions. The prior part was "
        "set beforehand. metrics.json lists each member's inputs."
    )
    header = [title, tr("Reads"), tr("Weight"), tr("Learned"), tr("Prior")]
    return TextTable(header, rows, caption, text_columns=(0, 1))


def _correlation(pruning: dict[str, Any]) -> list[Block]:
    blocks: list[Block] = [[correlation_figure(pruning["correlation"])]]
    shown = len(pruning["correlation"]["metrics"])
    known = len(pruning["kept"]) + len(pruning["dropped"])
    if shown < known:
        blocks.append(
            tr(
                "The matrix shows {shown} of the {count} metrics that vary.",
                shown=shown,
                count=known,
            )
        )
    rows = [
        [n, drop["follows"], f"{drop['correlation']:.3f}"] for n, drop in pruning["dropped"].items()
    ]
    if rows:
        blocks.append(
            TextTable(
                [tr("Pruned"), tr("In favour of"), tr("Correlation")], rows, text_columns=(0, 1)
            )
        )
    if pruning["constant"]:
        blocks.append(tr("Left out as constant: {names}.", names=listed(pruning["constant"], 50)))
    return blocks


def _vote(selection: dict[str, Any]) -> list[Block]:
    votes, folds = selection["votes"], selection["folds"]
    names = sorted(votes, key=lambda name: -len(votes[name]))
    rows = [
        [
            name,
            *("●" if s in votes[name] else "" for s in selection["selectors"]),
            str(len(votes[name])),
        ]
        + (
            [tr("{count} of {total}", count=selection["kept_in_folds"][name], total=folds)]
            if folds
            else []
        )
        for name in names
    ]
    header = [tr("Metric"), *map(words, selection["selectors"]), tr("Votes")]
    if folds:
        header.append(tr("Folds that kept it"))
    caption = tr("A metric needs {count} votes; those kept are shaded.", count=selection["needed"])
    if selection["mean_overlap"] is not None:
        caption += " " + tr(
            "Two folds agree on {share:.0%} of what either keeps.", share=selection["mean_overlap"]
        )
    kept = tuple(at for at, name in enumerate(names) if name in selection["kept"])
    return [TextTable(header, rows, caption, strong_rows=kept), *selection["notes"]]


def _equation(equation: dict[str, Any] | None) -> list[Block]:
    if equation is None:
        return []
    terms = equation["terms"]
    rows = [[tr("1 (intercept)"), f"{equation['intercept']:+.4f}", ""]] + [
        [term["term"], f"{term['coefficient']:+.4f}", f"{term['standardised']:+.3f}"]
        for term in terms[:_MAX_TERMS]
    ]
    caption = (
        tr("metrics.json has all {count} terms.", count=len(terms))
        if len(terms) > _MAX_TERMS
        else ""
    )
    return [
        tr(
            "The logistic regression's log-odds, before calibration, are the sum of each term "
            "times its coefficient, where log(x) is ln(1 + |x|) with the sign of x. The terms are "
            "correlated, so a coefficient's sign does not show cause and effect."
        ),
        TextTable([tr("Term"), tr("Coefficient"), tr("For one standard deviation")], rows, caption),
    ]


def _quality(data: dict[str, Any]) -> list[Block]:
    rows = [
        [
            table["name"],
            f"{table['rows']:,}",
            f"{table['defective']:,} ({table['defective'] / table['rows']:.0%})",
            table["label"],
            "; ".join(
                f"{listed(numbers, 5)}: {tr(why)}" for why, numbers in table["dropped"].items()
            ),
            listed(sorted({row for numbers in table["imputed"].values() for row in numbers}), 5),
            "; ".join(f"{name}: {tr(why)}" for name, why in table["left_out"].items()),
        ]
        for table in data["tables"]
    ]
    header = [
        tr("Table"),
        tr("Rows"),
        tr("Defective"),
        tr("Label"),
        tr("Rows dropped"),
        tr("Rows imputed"),
        tr("Columns left out"),
    ]
    return [
        TextTable(
            header,
            rows,
            tr("metrics.json lists every row, and each file's SHA-256."),
            (0, 3, 4, 5, 6),
        ),
        tr(
            "Rows that repeat another's metrics: {repeated:,}. Rows with the same metrics as a "
            "row of the other class, which no model can tell apart: {conflicting:,}.",
            repeated=data["repeated_rows"],
            conflicting=data["rows_with_conflicting_labels"],
        ),
    ]


def _reliability(reliability: dict[str, Any] | None) -> list[Block]:
    if reliability is None:
        return []
    warning = [Callout(tr(ILLUSTRATIVE))] if reliability["illustrative"] else []
    return [*warning, reliability_table(reliability), share_table(reliability)]
