"""faultcast measure"""

import csv
import heapq
import io
import re
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal, cast

from typer import Argument, Option

from faultcast.cli import options
from faultcast.cli.console import ProgressLine, note, show
from faultcast.cli.output import chosen_format, emit
from faultcast.errors import InputError
from faultcast.messages import N_, tr
from faultcast.report.common.table import TextTable, number

if TYPE_CHECKING:
    from faultcast.code.metrics.table import Level, Row

_ROWS_SHOWN = 15
_HEADINGS = {
    "line": N_("Line"),
    "loc": N_("Lines"),
    "cyclomatic_complexity": N_("Cyclomatic"),
    "cognitive_complexity": N_("Cognitive"),
}
_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")


def measure(
    path: Annotated[
        Path, Argument(metavar="PATH", help="A folder or file of code, or a bare repository.")
    ],
    form: Annotated[
        Literal["table", "csv", "json"] | None,
        Option("--format", help="The table shows the largest rows. CSV and JSON give them all."),
    ] = None,
    out: Annotated[
        Path | None, Option(metavar="FILE", help="Write a .csv, .json or .xlsx file instead.")
    ] = None,
    level: options.Level = None,
    exclude: options.Exclude = None,
    include: options.Include = None,
    all_files: options.AllFiles = False,
    settings: options.UseSettings = True,
    as_json: options.AsJson = False,
) -> None:
    """Measure the size and complexity of source code.

    Each function gets its lines, cyclomatic and cognitive complexity, nesting depth and Halstead
    metrics. Use --level file for a row for each file.

    \b
    Example:
      faultcast measure src --level file --out metrics.csv
    """
    flags = dict(locals())
    from faultcast.api.settings import with_settings
    from faultcast.code.metrics.scan import scan
    from faultcast.code.metrics.table import columns_of, metric_rows, metrics_frame

    chosen = chosen_format("json" if as_json else form, out, ("csv", "json", "xlsx"))
    options.check_outputs([str(path)], out)
    configured = with_settings(path, flags)
    scanned = scan(path, configured.arguments["scope"], ProgressLine())
    notes = [*configured.notes, *scanned.notes]
    level = level or cast("Level", configured.arguments["level"] or "function")
    if not scanned.files:
        message = tr("{summary} There is no source code to measure.", summary=" ".join(notes))
        raise InputError(message, kind="insufficient_data")
    for text in notes:
        note(text)
    if chosen == "table":
        _show_largest(columns_of(level), metric_rows(scanned, level), level)
    elif chosen == "csv" and out is None:
        _print_csv(columns_of(level), metric_rows(scanned, level))
    else:
        emit(metrics_frame(scanned, level).drop(columns="fingerprint"), notes, chosen, out)


def _show_largest(columns: list[str], rows: list["Row"], level: "Level") -> None:
    if not rows:
        note(tr("This code has no functions. Use --level file to measure its files."))
        return
    shown = {
        name: tr(text) for name, text in _HEADINGS.items() if (name, level) != ("line", "file")
    }
    loc = columns.index("loc")
    cells = [
        [row[0], *(number(row[columns.index(name)], ",") for name in shown)]
        for row in heapq.nlargest(_ROWS_SHOWN, rows, key=lambda row: row[loc])
    ]
    caption = tr(
        "The largest {shown:,} of {count:,}. Use --format csv for every row and metric.",
        shown=len(cells),
        count=len(rows),
    )
    heading = tr("File") if level == "file" else tr("Function")
    show(TextTable([heading, *shown.values()], cells, caption))


def _print_csv(columns: list[str], rows: list["Row"]) -> None:
    """Print what `tables.writing.print_csv` would, without waiting for pandas to import."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows((_as_cell(row[0]), _as_cell(row[1]), *row[2:]) for row in rows)
    sys.stdout.write(text.getvalue())


def _as_cell(name: str) -> str:
    """Keep a spreadsheet from running a file's name as a formula."""
    text = f"'{name}" if _FORMULA.match(name) else name
    return text.replace("\r\n", "\n").replace("\r", "\n")
