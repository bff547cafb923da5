"""faultcast study"""

from typing import Annotated

from typer import Argument

from faultcast.cli import options
from faultcast.cli.console import ProgressLine, note, say, show
from faultcast.cli.options import given
from faultcast.versions import versioned


def study(
    tables: Annotated[
        list[str] | None,
        Argument(metavar="[TABLE...]", help="Labelled tables. Default: the public PROMISE sets."),
    ] = None,
    config: options.Config = None,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
    as_json: options.AsJson = False,
    report: options.Report = None,
) -> None:
    """Show how much a leaking protocol inflates scores. Saves and registers no model.

    \b
    Example:
      faultcast study --config configs/leakage-study.yaml --report study.html
    """
    from faultcast.report.defects.study_page import study_report, study_tables
    from faultcast.tables.writing import to_json, write_text
    from faultcast.training.data.ingest import ingest
    from faultcast.training.leakage_study import run_study
    from faultcast.training.parallel import start_workers
    from faultcast.training.settings import load_settings

    options.check_outputs([*(tables or [])], report)
    settings = load_settings(config, given(run=given(jobs=jobs, scheduler=scheduler)))
    dataset = ingest(tables or (), settings.data)
    for text in dataset.messages:
        note(text)
    with start_workers(settings.run, ProgressLine()) as workers:
        result = run_study(dataset, settings, workers)
    for text in result["notes"]:
        note(text)
    if report:
        write_text(report, study_report(result))
    if as_json:
        print(to_json(versioned(result)), end="")
        return
    for heading, table in study_tables(result):
        say(heading)
        show(table)
