"""Score every model on its test rows, beside the baselines."""

from pathlib import Path
from typing import Any

from faultcast.report.defects.training_summary import training_summary
from faultcast.stages.table import Context
from faultcast.tables.writing import write_csv, write_json
from faultcast.training.data.dataset import Dataset
from faultcast.training.data.splits import OuterSplit
from faultcast.training.ensemble.stacking import Blends, saved_name
from faultcast.training.learners.learn import FitResults
from faultcast.training.results import files
from faultcast.training.results.cross_validation import assess, inner_verdict
from faultcast.training.results.metrics_json import headline, summarise
from faultcast.training.selection.correlation import Pruning
from faultcast.training.selection.voting import Vote


def run(
    context: Context,
    dataset: Dataset,
    splits: list[OuterSplit],
    prunings: dict[str, Pruning],
    votes: dict[str, Vote],
    classical: FitResults,
    networks: FitResults,
    blends: Blends,
) -> None:
    settings, learned = context.settings, classical.joined(networks)
    main = saved_name(settings.stack)
    assessments = assess(dataset, splits, learned, blends, settings, context.workers)
    metrics = summarise(
        dataset, prunings, votes, learned, blends, assessments, main, settings.prune.coefficient
    )
    if not assessments and settings.track.enabled and not dataset.corpus:
        # All the evidence that there is for making it the first champion.
        metrics["inner_folds"] = {
            "verdict": inner_verdict(dataset, splits[0], learned, blends, settings)
        }
    files.write_evaluation(context.folder / (context.unit or ""), metrics, assessments)
    if context.under_dvc:
        _write_dvc_metrics_and_plots(context.folder, metrics)
        for block in training_summary(metrics):
            context.show(block)


def _write_dvc_metrics_and_plots(folder: Path, metrics: dict[str, Any]) -> None:
    write_json(folder / files.SUMMARY, headline(metrics))
    for kind, points in files.read_curves(folder).items():
        # DVC draws one line for each file.
        for name, line in points.groupby("line"):
            stem = "model" if name == metrics["main"] else name
            write_csv(folder / "plots" / kind / f"{stem}.csv", line[["x", "y"]])
