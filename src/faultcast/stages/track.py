"""Log the run to MLflow and register its model."""

from typing import Any

from faultcast.messages import notice, tr
from faultcast.model.archive import REPOSITORY_FILE
from faultcast.report.defects.training_page import tracked_figures
from faultcast.stages.table import Context
from faultcast.training.data.dataset import Dataset
from faultcast.training.results import files


def run(context: Context, dataset: Dataset) -> Any:
    """Return what `tracking.runs.track` does, or `None` if tracking is turned off."""
    folder, tracked = context.folder, None
    if context.settings.track.enabled:
        from faultcast.training.tracking.runs import track  # MLflow takes seconds to import.

        metrics = files.read_json(folder, files.METRICS)
        figures = tracked_figures(metrics, files.read_curves(folder))
        outputs = files.present(folder, REPOSITORY_FILE if dataset.corpus else files.MODEL)
        tracked = track(dataset, metrics, outputs, figures, context.settings)
        text = tr("Tracked as {uri}. {reason}", uri=tracked.model_uri, reason=tracked.reason)
        context.note(notice(text, kind="tracked"))
    if context.under_dvc:
        context.note(tr("The model and its report are in {folder}/.", folder=folder))
    return tracked
