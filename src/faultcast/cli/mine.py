"""faultcast mine"""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import faultcast
from faultcast.cli import options, source_options
from faultcast.cli.console import note
from faultcast.cli.output import chosen_format, emit
from faultcast.messages import naming_flags, tr

_FORMATS = ("csv", "json", "xlsx")


@naming_flags
def mine(
    repository: Annotated[Path, Argument(metavar="REPO", help="A git repository, bare or not.")],
    out: Annotated[Path, Option(metavar="TABLE", help="The .csv, .json or .xlsx file to write.")],
    fixes: Annotated[
        Path | None, Option(metavar="TABLE", help="Also write each fix and its date, for `growth`.")
    ] = None,
    snapshots: Annotated[
        int, Option(metavar="N", min=1, help="Take this many of the latest snapshots.")
    ] = 8,
    window: Annotated[
        int | None,
        Option(
            metavar="DAYS", min=1, help="Days between snapshots. Default: 180, or less if young."
        ),
    ] = None,
    until: Annotated[
        str, Option(metavar="REV", help="Read history only up to this commit.")
    ] = "HEAD",
    fix_pattern: source_options.FixPattern = None,
    bugs: options.Bugs = None,
    most_files: Annotated[
        int, Option(metavar="N", min=1, help="Never count a commit to more files as a fix.")
    ] = 15,
    include: options.Include = None,
    exclude: options.Exclude = None,
    all_files: options.AllFiles = False,
    level: options.Level = None,
    settings: options.UseSettings = True,
) -> None:
    """Make a labelled table from git history.

    Its rows are files, or with --level functions, at past dates, with the fixes that followed.

    \b
    Example:
      faultcast mine . --out history.csv
      faultcast train history.csv --out model
    """
    arguments = source_options.arguments_of(faultcast.mine, locals())
    import pandas as pd

    form, form_of_fixes = (chosen_format(None, path, _FORMATS) for path in (out, fixes))
    options.check_outputs([bugs], out, fixes)
    table = faultcast.mine(repository, **arguments)
    notes, fix_columns = table.attrs.pop("notes"), table.attrs.pop("fixes")
    emit(table, notes, form, out)
    if fixes:
        emit(pd.DataFrame(fix_columns), [], form_of_fixes, fixes)
    for text in (*notes, tr("Wrote {out}. Next: faultcast train {out}", out=out)):
        note(text)
