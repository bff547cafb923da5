"""faultcast train"""

import sys
from contextlib import redirect_stdout
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from faultcast.cli import options
from faultcast.cli.console import ProgressLine, note
from faultcast.cli.options import given
from faultcast.cli.stage import print_block
from faultcast.errors import InputError
from faultcast.messages import tr


def train(
    tables: Annotated[
        list[str] | None,
        Argument(metavar="[TABLE...]", help="Labelled tables. Default: the public PROMISE sets."),
    ] = None,
    out: Annotated[Path, Option(metavar="DIR", help="The folder for the results.")] = Path(
        "faultcast-out"
    ),
    config: options.Config = None,
    label: options.Label = None,
    positive: options.Positive = None,
    module: options.Id = None,
    size: options.Size = None,
    ignore: options.Ignore = None,
    keep: options.Keep = None,
    no_evaluate: Annotated[
        bool, Option("--no-evaluate", help="Skip cross-validation, which is several times quicker.")
    ] = False,
    protocol: Annotated[
        list[str] | None,
        Option(
            metavar="NAME",
            help="How to cross-validate: grouped, leave-one-project-out or next-release. It can be "
            "repeated. Default: next-release for mined history, else grouped.",
        ),
    ] = None,
    tune: Annotated[
        str | None, Option(metavar="METHOD", help="Tune the learners by a grid or random search.")
    ] = None,
    seed: Annotated[
        int | None, Option(metavar="N", help="The random seed. The same seed gives the same model.")
    ] = None,
    name: Annotated[
        str | None, Option("--name", metavar="NAME", help="The model's name in the registry.")
    ] = None,
    holdout: Annotated[
        str | None,
        Option(
            metavar="TABLE",
            help="A labelled table on which to compare this model with the registered champion.",
        ),
    ] = None,
    no_promote: Annotated[
        bool, Option("--no-promote", help="Register the model, but never make it the champion.")
    ] = False,
    no_track: Annotated[bool, Option("--no-track", help="Log nothing to MLflow.")] = False,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
    sheet: options.Sheet = None,
    kind: options.Kind = None,
    encoding: options.Encoding = None,
    delimiter: options.Delimiter = None,
    decimal: options.Decimal = None,
    header_row: options.HeaderRow = None,
    as_json: options.AsJson = False,
    report: options.Report = None,
) -> None:
    """Train a defect model, and evaluate it beside size alone.

    Writes model.fcm, metrics.json, report.html and predictions.csv, and tracks the run.

    \b
    Example:
      faultcast train ant-1.5.csv ant-1.6.csv --out model
    """
    from faultcast import workflow
    from faultcast.report.defects.training_summary import training_summary
    from faultcast.tables.writing import to_json, write_bytes
    from faultcast.training.results import files

    if no_evaluate and protocol:
        raise InputError(
            tr("--no-evaluate and --protocol contradict each other. Give one."), kind="conflict"
        )
    if out.is_file():
        raise InputError(
            tr("this is a file, and --out names a folder. Give another name."), place=out
        )
    outputs = [out / name for name in files.ALL]
    options.check_outputs([*(tables or []), holdout], *dict.fromkeys([report, *outputs]))
    roles = given(label=label, positive=positive, id=module, size=size, ignore=ignore, keep=keep)
    reading = given(sheet=sheet, kind=kind, encoding=encoding, delimiter=delimiter, decimal=decimal)
    changes = given(
        seed=seed,
        data=roles | reading | given(header_row=header_row),
        split={"protocols": []} if no_evaluate else given(protocols=protocol),
        tune=given(method=tune),
        track=given(
            model_name=name,
            holdout=holdout,
            enabled=False if no_track else None,
            promote=False if no_promote else None,
        ),
        run=given(jobs=jobs, scheduler=scheduler),
    )
    tracked: list[str] = []

    def note_now_or_last(text: str) -> None:
        # Whether the model was promoted must not scroll away above the tables.
        (tracked.append if getattr(text, "kind", None) == "tracked" else note)(text)

    with redirect_stdout(sys.stderr):  # An own learner may print.
        run = workflow.train(
            tables or (),
            out,
            config=config,
            settings=changes,
            progress=ProgressLine(),
            note=note_now_or_last,
        )
    if report:
        write_bytes(report, (out / files.REPORT).read_bytes())
    if as_json:
        print(to_json(run.metrics | given(promotion=run.promotion)), end="")
    else:
        for block in training_summary(run.metrics, run.reliability):
            print_block(block)
    wrote = tr("Wrote {model} and {report}.", model=run.model, report=out / files.REPORT)
    for text in (wrote, *tracked):
        note(text)
