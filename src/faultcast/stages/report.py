"""Write report.html from the run's other files."""

from faultcast.messages import tr
from faultcast.report.defects.training_page import training_report
from faultcast.stages.table import Context
from faultcast.tables.writing import write_text
from faultcast.training.results import files


def run(context: Context) -> None:
    folder = context.folder
    metrics = files.read_json(folder, files.earlier(folder / files.METRICS).name)
    reliability = files.read_json(folder, files.RELIABILITY)
    page = training_report(metrics, files.read_curves(folder), reliability)
    write_text(folder / files.REPORT, page)
    if context.under_dvc:
        context.note(tr("The model and its report are in {folder}/.", folder=folder))
