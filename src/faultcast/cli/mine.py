"""faultcast mine"""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from faultcast.cli import options, source_options
from faultcast.cli.console import ProgressLine, note
from faultcast.cli.output import chosen_format, emit
from faultcast.messages import tr

_FORMATS = ("csv", "json", "xlsx")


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
    exclude: options.Exclude = None,
    all_files: options.AllFiles = False,
    level: options.Level = "file",
) -> None:
    """Make a labelled table from git history.

    Its rows are files or functions at past dates, with the fixes that followed.

    \b
    Example:
      faultcast mine . --out history.csv
      faultcast train history.csv --out model
    """
    from faultcast.code import mining
    from faultcast.code.files.paths import Scope
    from faultcast.code.git.fix_commits import FixRule
    from faultcast.code.git.repository import Repository
    from faultcast.scoring.models import baseline_model

    form, form_of_fixes = (chosen_format(None, path, _FORMATS) for path in (out, fixes))
    options.check_outputs([bugs], out, fixes)
    mined = mining.mine(
        Repository.at(repository),
        FixRule(fix_pattern, source_options.bug_ids(bugs), most_files),
        Scope(exclude or (), all_files),
        level=level or "file",
        baseline=baseline_model().baseline_risk,
        snapshots=snapshots,
        window_days=window,
        until=until,
        progress=ProgressLine(),
    )
    emit(mined.table, mined.notes, form, out)
    if fixes:
        emit(mined.fixes, [], form_of_fixes, fixes)
    for text in (*mined.notes, tr("Wrote {out}. Next: faultcast train {out}", out=out)):
        note(text)
