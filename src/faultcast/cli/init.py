"""faultcast init, and the stages of the project that it writes"""

import shutil
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from faultcast.cli import options
from faultcast.cli.console import note
from faultcast.cli.options import given
from faultcast.errors import require
from faultcast.messages import tr


def init(
    tables: Annotated[
        list[Path] | None,
        Argument(metavar="[TABLE...]", help="Labelled tables. Default: the public PROMISE sets."),
    ] = None,
    out: Annotated[Path, Option(metavar="DIR", help="The project's folder.")] = Path(),
    label: options.Label = None,
    positive: options.Positive = None,
    module: options.Id = None,
    size: options.Size = None,
    ignore: options.Ignore = None,
    keep: options.Keep = None,
    sheet: options.Sheet = None,
    kind: options.Kind = None,
    encoding: options.Encoding = None,
    delimiter: options.Delimiter = None,
    decimal: options.Decimal = None,
    header_row: options.HeaderRow = None,
) -> None:
    """Set up a DVC project that trains on your own tables.

    \b
    Example:
      faultcast init ant-1.6.csv ant-1.7.csv --out project
      cd project && dvc repro
    """
    require("train", "dvc")
    from faultcast.project.scaffold import CONFIG, create_project

    data = given(label=label, positive=positive, id=module, size=size, ignore=ignore, keep=keep)
    data |= given(sheet=sheet, kind=kind, encoding=encoding, delimiter=delimiter, decimal=decimal)
    for text in create_project(out, tables or (), data | given(header_row=header_row)):
        note(text)
    if not tables:
        note(
            tr(
                "To use your own tables, put them in data/raw/ and list them in {file}.",
                file=CONFIG,
            )
        )
    if shutil.which("faultcast") is None:
        note(
            tr("The stages call `faultcast`, which is not on your path. Activate its environment.")
        )
    note(
        tr(
            "Wrote the project. Its settings are in {file}. Next, in {folder}/: dvc repro",
            file=out / CONFIG,
            folder=out,
        )
    )


def stage(name: Annotated[str, Argument(metavar="NAME", help="A stage in dvc.yaml.")]) -> None:
    """Run one stage of a project from `init`. DVC calls this.

    \b
    Example:
      faultcast stage ingest
    """
    from faultcast.cli.stage import run_stage

    run_stage(name)
