"""faultcast monitor"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from typer import Argument, Exit, Option

import faultcast
from faultcast.cli import options
from faultcast.cli.console import ProgressLine, note, say, show
from faultcast.errors import InputError
from faultcast.messages import naming_flags, tr

if TYPE_CHECKING:
    from faultcast.evaluation.monitoring import Monitoring


@naming_flags
def monitor(
    table: Annotated[
        str, Argument(metavar="TABLE", help="Metrics, with or without labels (- for stdin).")
    ],
    model: Annotated[
        str, options.flag("MODEL", "A model.fcm, models:/NAME@champion, or starter.", "--model")
    ],
    fail_on: Annotated[
        Literal["drifted", "decayed", "broken"] | None,
        Option(help="Exit with 1 on this verdict, or on one that is listed after it."),
    ] = None,
    label: options.Label = None,
    positive: options.Positive = None,
    size: options.Size = None,
    ignore: options.Ignore = None,
    sheet: options.Sheet = None,
    kind: options.Kind = None,
    encoding: options.Encoding = None,
    delimiter: options.Delimiter = None,
    decimal: options.Decimal = None,
    header_row: options.HeaderRow = None,
    details: Annotated[
        bool, options.switch("--details", "Show every finding, and each metric's drift.")
    ] = False,
    as_json: options.AsJson = False,
    report: options.Report = None,
) -> None:
    """Say whether a model can still be trusted on new data.

    It looks for broken columns and for drift that moves the predictions. If the table has labels,
    it also checks the model's lead over size and its calibration.

    \b
    Example:
      faultcast monitor ant-1.7.csv --model model/model.fcm
      faultcast monitor new.csv --model model/model.fcm --fail-on decayed
    """
    options.check_outputs([table, model], report)
    if table != "-" and Path(table).is_dir():
        cause = tr(
            "this is a folder, and not a table. To test a model on a repository, run "
            "`faultcast evaluate`."
        )
        raise InputError(cause, kind="unsupported", place=table)
    given = options.given(
        label=label,
        positive=positive,
        size=size,
        ignore=ignore,
        sheet=sheet,
        kind=kind,
        encoding=encoding,
        delimiter=delimiter,
        decimal=decimal,
        header_row=header_row,
    )
    result = faultcast.monitor(table, model, progress=ProgressLine(), **given)
    from faultcast.tables.writing import to_json, write_text

    for text in result.notes:
        note(text)
    if report:
        from faultcast.report.monitoring.page import monitoring_report

        write_text(report, monitoring_report(result))
    if as_json:
        print(to_json(result.to_dict()), end="")
    else:
        _show(result, details)
    if fail_on:
        _gate(result, fail_on)


def _show(result: "Monitoring", details: bool) -> None:
    from faultcast.report.monitoring.text import screen

    for block in screen(result, details):
        if isinstance(block, str):
            say(block)
        else:
            show(block)


def _gate(result: "Monitoring", fail_on: str) -> None:
    if result.reaches(fail_on):
        note(tr("The gate failed: the verdict is {verdict}.", verdict=repr(result.verdict)))
        raise Exit(1)
    # A gate that could not look must not pass.
    if not result.conclusive or (fail_on == "drifted" and result.drift is None):
        cause = tr(
            "--fail-on {verdict} cannot be decided. {reason}",
            verdict=fail_on,
            reason=result.unchecked["drifted"] if result.conclusive else result.text,
        )
        raise InputError(cause, kind="insufficient_data")
