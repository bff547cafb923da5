"""Turn the scores of the newest code into a failure rate and R(t)."""

from faultcast.errors import InputError
from faultcast.messages import tr
from faultcast.report.defects.reliability_tables import reliability_table
from faultcast.stages.table import Context
from faultcast.tables.writing import write_json
from faultcast.training.results import files
from faultcast.training.results.reliability_json import chosen_project, estimate_reliability


def run(context: Context) -> None:
    folder, settings = context.folder, context.settings.reliability
    if not context.settings.split.protocols:
        return
    tested = files.read_predictions(folder / files.PREDICTIONS)
    labelled = tested["source"].unique().tolist()
    scored = sorted((folder / files.SCORES).glob("*.csv")) if "score" in context.dvc_stages else []
    # A release that has labels by now is described by its out-of-fold scores.
    new = {path.stem: path for path in scored if path.stem not in labelled}
    project = chosen_project(labelled, settings, list(new))
    if project in new:
        monitored = files.read_json(folder / files.MONITORING, f"{project}.json") or {}
        if monitored.get("verdict") == "broken":
            page = folder / files.MONITORING / f"{project}.html"
            message = tr(
                "its columns are broken, so its scores give no reliability. See {page}.", page=page
            )
            raise InputError(message, place=project)
        scores = files.read_predictions(new[project])
    else:
        scores = tested[tested["source"] == project]
        if files.read_json(folder, files.METRICS)["protocol"] == "next-release":
            scores = scores[scores["fold"] == scores["fold"].max()]  # The latest snapshot.
    result = estimate_reliability(scores, project, settings)
    write_json(folder / files.RELIABILITY, result)
    context.show(reliability_table(result))
