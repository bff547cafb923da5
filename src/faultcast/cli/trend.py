"""faultcast trend"""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from faultcast.cli import options, source_options
from faultcast.cli.console import note, say, show
from faultcast.messages import naming_flags, tr

if TYPE_CHECKING:
    from faultcast.evaluation.trend.result import Trend

Depth = Annotated[
    int | None,
    Option(
        metavar="N",
        min=1,
        help="Take folders N levels deep. By default, large folders are split.",
        show_default=False,
    ),
]
At = Annotated[
    str | None,
    options.flag(
        "REV", "Go back to a commit, or to a date such as 2026-01-31.", group=options.CODE
    ),
]


@naming_flags
def trend(
    repo: Annotated[
        str, Argument(metavar="REPO", help="A git repository, or a folder in one.")
    ] = ".",
    months: Annotated[int, Option(metavar="N", min=1, help="How far back to go.")] = 24,
    top: Annotated[int, Option(metavar="N", min=1, help="Follow the first N of the ranking.")] = 10,
    depth: Depth = None,
    model: Annotated[
        str | None, options.flag("MODEL", "A repository model. The default is the shipped one.")
    ] = None,
    level: options.Level = None,
    at: At = None,
    include: options.Include = None,
    exclude: options.Exclude = None,
    all_files: options.AllFiles = False,
    bugs: options.Bugs = None,
    fix_pattern: source_options.FixPattern = None,
    settings: options.UseSettings = True,
    details: Annotated[
        bool, options.switch("--details", "Print every table.", options.OUTPUT)
    ] = False,
    as_json: options.AsJson = False,
    report: options.Report = None,
) -> None:
    """Show fixes and risk over time.

    It counts the fixes of each month and folder, compares them with those that were expected, and
    follows the riskiest code. It reads the git history, and needs nothing stored.

    \b
    Example:
      faultcast trend .
      faultcast trend . --months 12 --report trend.html
    """
    flags = dict(locals())
    from faultcast.api import trends
    from faultcast.report.trend.text import trend_screen
    from faultcast.report.trend.wording import cautions
    from faultcast.tables.writing import to_json, write_text

    options.check_outputs([repo, model, bugs], report)
    result = trends.trend(**source_options.arguments_of(trends.trend, flags))
    for text in (*result.notes, *cautions(result)):
        note(text)
    if report:
        from faultcast.report.trend.page import trend_report

        write_text(report, trend_report(result, Path(repo).resolve().name))
    if as_json:
        print(to_json(result.to_dict()), end="")
    elif details:
        _show_details(result)
    else:
        source_options.say_lines(trend_screen(result))


def _show_details(result: "Trend") -> None:
    from faultcast.report.risk.short_list import paragraph
    from faultcast.report.trend import tables, wording

    answer = f"{wording.answer(result)} {wording.ratio(result) or ''}"
    parts = [(answer, tables.folder_table(result))]
    if result.periods:
        parts.append((wording.forecast_error(result), tables.period_table(result)))
    parts.append((wording.turnover(result), tables.unit_table(result, result.top + result.left)))
    parts.append((tr(wording.CLEAN_UP), tables.clean_up_table(result)))
    for text, table in parts:
        source_options.say_lines(paragraph(text))
        if table.rows:
            say()
            rows = [[cell.replace("\n", "  ") for cell in row] for row in table.rows]
            show(replace(table, rows=rows, caption=""))
            source_options.say_lines([*paragraph(table.caption), ""])
