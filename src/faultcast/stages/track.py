"""Log the run to MLflow and register its model."""

from typing import Any

from faultcast.errors import InputError
from faultcast.messages import notice, tr
from faultcast.model.archive import REPOSITORY_FILE
from faultcast.report.defects.training_page import tracked_figures, training_report
from faultcast.stages.table import Context
from faultcast.tables.labelled import LabelledTable
from faultcast.tables.writing import write_json
from faultcast.training.data.dataset import Dataset
from faultcast.training.data.ingest import read_labelled
from faultcast.training.results import files
from faultcast.training.tracking.dvc_workspace import copy_untracked_tables, watch_holdout
from faultcast.versions import versioned


def run(context: Context, dataset: Dataset) -> Any:
    """Return what `tracking.runs.track` does, or `None` if tracking is turned off."""
    folder, settings, tracked = context.folder, context.settings, None
    if context.under_dvc:
        copy_untracked_tables()
        located = settings.track.model_copy(
            update={"holdout": watch_holdout(settings.track.holdout)}
        )
        settings = settings.model_copy(update={"track": located})
    promotion = versioned({"promoted": False, "cause": "not_tracked"})
    if settings.track.enabled:
        # MLflow takes seconds to import.
        from faultcast.training.tracking.evidence import Challenger
        from faultcast.training.tracking.runs import check_tracking, track

        if context.under_dvc:
            check_tracking(dataset, settings)
        metrics = files.read_json(folder, files.METRICS)
        figures = tracked_figures(metrics, files.read_curves(folder))
        outputs = files.present(folder, REPOSITORY_FILE if dataset.corpus else files.MODEL)
        if "register" in context.dvc_stages:  # Those two files are still the last run's.
            outputs = [p for p in outputs if p.name not in (files.REPORT, files.RELIABILITY)]
            figures[files.REPORT] = training_report(metrics, files.read_curves(folder), None)
        tables = [] if dataset.corpus else _training_tables(context, dataset)
        tracked = track(Challenger(dataset, metrics, outputs, settings, tables), figures)
        promotion = tracked.promotion
        text = tr("Tracked as {uri}. {reason}", uri=tracked.model_uri, reason=promotion["text"])
        context.note(notice(text, kind="tracked"))
    write_json(folder / files.PROMOTION, promotion)
    return tracked


def _training_tables(context: Context, dataset: Dataset) -> list[LabelledTable]:
    """Read the tables again, since the champion may need columns that this run left out."""
    tables, _ = read_labelled(context.tables, context.settings.data)
    if {one.table.sha256 for one in tables} != {one.sha256 for one in dataset.tables}:
        raise InputError(tr("A table changed during training. Train again."), kind="conflict")
    return tables
