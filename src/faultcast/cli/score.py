"""faultcast score"""

import sys
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, TextIO

from typer import Argument, Option

from faultcast.cli import options
from faultcast.cli.console import ProgressLine, note, say, show
from faultcast.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

_ROWS_ON_A_SCREEN = 40
_ROWS_A_BLOCK = 50_000


class Format(StrEnum):
    TABLE = "table"
    CSV = "csv"
    JSON = "json"


def score(
    source: Annotated[str, Argument(metavar="INPUT", help="A table of metrics; - for stdin.")],
    model: options.ModelFile = None,
    form: Annotated[
        Format | None,
        Option("--format", help="A table ranks the modules; csv and json keep the input's order."),
    ] = None,
    out: Annotated[
        Path | None, Option(metavar="FILE", help="Write a .csv, .json or .xlsx file instead.")
    ] = None,
    explain: Annotated[bool, Option("--explain", help="Give each module's top reasons.")] = False,
    top: Annotated[
        int | None, Option(metavar="N", min=1, help="Only the N riskiest, ranked.")
    ] = None,
    module: options.Id = None,
    ignore: options.Ignore = None,
    impute_missing: options.ImputeMissing = False,
    sheet: options.Sheet = None,
    encoding: options.Encoding = None,
    delimiter: options.Delimiter = None,
    decimal: options.Decimal = None,
    header_row: options.HeaderRow = None,
    as_json: options.AsJson = False,
    report: options.Report = None,
) -> None:
    """Give each module its probability of a defect, and its expected faults.

    \b
    Example:
      faultcast score ant-1.7.csv --model model/model.fcm --explain
    """
    from faultcast.report import ranking
    from faultcast.tables import ReadOptions, read_table
    from faultcast.tables.writing import print_csv, write_text

    chosen = _format(Format.JSON if as_json else form, out)
    options.refuse_overwriting([source, model], out, report)
    loaded = options.open_model(model)
    reading = ReadOptions(
        sheet=sheet, encoding=encoding, delimiter=delimiter, decimal=decimal, header_row=header_row
    )
    # A screen shows few rows, and explaining the rest would be slow and unseen.
    on_screen = chosen == Format.TABLE and explain and report is None
    scores = loaded.score(
        read_table(source, reading),
        id=module,
        ignore=ignore or (),
        explain=explain,
        top=top or (_ROWS_ON_A_SCREEN if on_screen else None),
        impute_missing=impute_missing,
        progress=ProgressLine(),
    )
    for text in scores.attrs["notes"]:
        note(text)
    if report:
        write_text(report, ranking.ranking_report(scores, Path(source).name, loaded.origin))
    if out:
        _write(out, scores, chosen)
    elif chosen == Format.TABLE:
        show(ranking.ranking_listing(scores, top or _ROWS_ON_A_SCREEN))
        say(ranking.totals(scores))
    else:
        (print_csv if chosen == Format.CSV else _print_json)(scores, sys.stdout)


def _format(form: Format | None, out: Path | None) -> str:
    if out is None:
        return form or Format.TABLE
    by_name = out.suffix.lower().removeprefix(".")
    known = by_name in ("csv", "json", "xlsx")
    if form == Format.TABLE or (known and form not in (None, by_name)) or not (known or form):
        raise InputError(
            f"{out}: name a .csv, .json or .xlsx file, and let --format agree with it."
        )
    return form or by_name


def _write(out: Path, scores: "pd.DataFrame", form: str) -> None:
    from faultcast.tables.writing import replacing, write_csv, write_xlsx

    if form == Format.JSON:
        with replacing(out) as scratch, scratch.open("w", encoding="utf-8") as stream:
            _print_json(scores, stream)
    else:
        (write_csv if form == Format.CSV else write_xlsx)(out, scores)


def _print_json(scores: "pd.DataFrame", stream: TextIO) -> None:
    """A module a line, in blocks, so that a million rows never stand in memory as text."""
    import json

    stream.write(
        f'{{"notes": {json.dumps(scores.attrs["notes"], ensure_ascii=False)}, "modules": ['
    )
    for start in range(0, len(scores), _ROWS_A_BLOCK):
        records = scores.iloc[start : start + _ROWS_A_BLOCK].to_dict("records")
        lines = (json.dumps(record, ensure_ascii=False, allow_nan=False) for record in records)
        stream.write((",\n" if start else "\n") + ",\n".join(lines))
    stream.write("\n]}\n")
