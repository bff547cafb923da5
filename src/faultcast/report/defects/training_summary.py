"""What a terminal shows after a training run."""

from typing import Any

from faultcast.evaluation.scorecard import headline_models
from faultcast.evaluation.verdict import other_project_cautions
from faultcast.messages import tr
from faultcast.report.common.table import TextTable, words
from faultcast.report.defects import evaluation_tables
from faultcast.report.defects.reliability_tables import reliability_table


def training_summary(
    metrics: dict[str, Any], reliability: dict[str, Any] | None = None
) -> list[str | TextTable]:
    """Return lines and tables for the contents of metrics.json and reliability.json."""
    blocks: list[str | TextTable] = []
    for card in (metrics, *metrics["other_protocols"].values()):
        blocks.append(card["verdict"]["text"])
        if card["models"] is not None:
            blocks += [tr(evaluation_tables.PROTOCOLS[card["protocol"]]), ""]
            blocks.append(
                evaluation_tables.against_baselines(headline_models(card), metrics["main"])
            )
            if len(card["by_project"]) > 1:
                blocks.append(evaluation_tables.by_table(card, metrics["main"]))
    blocks += describe_stack(metrics)
    if reliability and reliability["fault_rate"] is not None:
        blocks += ["", reliability_table(reliability)]
    return blocks


def describe_stack(metrics: dict[str, Any]) -> list[str]:
    shares = sorted(metrics["stack"]["shares"].items(), key=lambda item: -item[1])
    members = ", ".join(f"{words(name)} {share:.0%}" for name, share in shares)
    text = tr(
        "The saved {stack}: {members}. It predicts a defect from a probability of {threshold:.3f}.",
        stack=words(metrics["main"]).lower(),
        members=members or tr("no learner was given any weight"),
        threshold=metrics["stack"]["threshold"],
    )
    sentences: list[str] = [text]
    stack = metrics["stack"]
    sentences += other_project_cautions(stack.get("target"), stack.get("lead_on_other_projects"))
    if metrics.get("previous_weights"):
        sentences.append(
            tr(
                "It also learned from these releases how much a module's history counts. To use "
                "that, give `score` the latest labelled release with --previous."
            )
        )
    return sentences
