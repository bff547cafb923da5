"""faultcast evaluate"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

from typer import Argument, Exit, Option

import faultcast
from faultcast.cli import options, source_options
from faultcast.cli.console import ProgressLine, note, say, show
from faultcast.messages import naming_flags, tr
from faultcast.versions import versioned

if TYPE_CHECKING:
    from faultcast.report.risk.backtest import Backtest


@naming_flags
def evaluate(
    table: Annotated[
        str, Argument(metavar="INPUT", help="A git repository, or a labelled table (- for stdin).")
    ],
    model: source_options.AnyModel = None,
    fail_on: Annotated[
        Literal["unclear", "worse"] | None,
        Option(help="Exit with 1 unless it is better than size, or only if it is worse."),
    ] = None,
    fail_below: Annotated[
        float | None, options.flag("AUC", "Exit with 1 if the ROC-AUC is below this.")
    ] = None,
    level: options.Level = None,
    include: options.Include = None,
    exclude: options.Exclude = None,
    all_files: options.AllFiles = False,
    fix_pattern: source_options.FixPattern = None,
    bugs: options.Bugs = None,
    settings: options.UseSettings = True,
    label: options.Label = None,
    positive: options.Positive = None,
    id: options.Id = None,
    size: options.Size = None,
    ignore: options.Ignore = None,
    impute_missing: options.ImputeMissing = False,
    sheet: options.Sheet = None,
    kind: options.Kind = None,
    encoding: options.Encoding = None,
    delimiter: options.Delimiter = None,
    decimal: options.Decimal = None,
    header_row: options.HeaderRow = None,
    as_json: options.AsJson = False,
    report: options.Report = None,
    previous: source_options.Previous = None,
) -> None:
    """Test a model, beside ranking by size alone.

    For a repository, it goes back a year, ranks the code, and compares the ranking with the fixes
    that followed. For a table, it compares the scores with the labels.

    \b
    Example:
      faultcast evaluate .
      faultcast evaluate ant-1.7.csv --model model/model.fcm --fail-on worse
    """
    from faultcast.api import arguments, scoring
    from faultcast.api.repositories import configured_backtest
    from faultcast.api.settings import with_settings
    from faultcast.evaluation.monitoring.evaluation_gate import Gate

    flags = dict(locals())
    given = arguments.given(flags)
    gate = Gate(fail_on, fail_below)
    options.check_outputs([table, model, bugs, previous], report)
    is_code = Path(table).is_dir()
    misplaced = (*scoring.FOR_TABLES, "size") if is_code else (*scoring.FOR_CODE, "include")
    arguments.refuse(given, misplaced, table, is_code)
    if is_code:
        configured = with_settings(table, flags, needs_history=True)
        tested = configured_backtest(table, configured, ProgressLine())
        _show_backtest(tested, Path(table).resolve().name, as_json, report)
        gate = Gate(configured.arguments["fail_on"], configured.arguments["fail_below"])
        _stop_for(gate.of_repository(tested.to_dict()))
        return

    loaded = arguments.for_tables(model)
    from faultcast.tables import RoleOptions
    from faultcast.tables.writing import to_json, write_text

    labelled, earlier = scoring.read_tables(table, given)
    result = faultcast.evaluate(
        loaded,
        labelled,
        roles=RoleOptions(label=label, positive=positive, id=id, size=size, ignore=ignore or ()),
        impute_missing=impute_missing,
        previous=earlier,
        progress=ProgressLine(),
    )
    for text in result.notes:
        note(text)
    if report:
        from faultcast.report.defects.evaluation_page import evaluation_report

        write_text(report, evaluation_report(result, loaded.origin))
    if as_json:
        print(to_json(versioned(result.metrics)), end="")
    else:
        _show_evaluation(result.metrics)
    _stop_for(gate.of_table(result.metrics))


def _stop_for(failure: str | None) -> None:
    if failure:
        note(failure)
        raise Exit(1)


def _show_evaluation(metrics: dict[str, Any]) -> None:
    from faultcast.evaluation import holdout
    from faultcast.report.defects import evaluation_tables

    say(metrics["verdict"]["text"])
    say()
    show(evaluation_tables.against_baselines(metrics["models"], holdout.MODEL))
    if metrics["effort"]:
        show(evaluation_tables.effort(metrics))
    for text in evaluation_tables.fault_totals(metrics):
        say(text)


def _show_backtest(tested: "Backtest", name: str, as_json: bool, report: Path | None) -> None:
    from faultcast.report.common.page import Callout, page
    from faultcast.report.common.table import TextTable
    from faultcast.report.risk.backtest import backtest_blocks, backtest_sections
    from faultcast.report.risk.short_list import paragraph
    from faultcast.tables.writing import to_json, write_text

    for text in tested.notes:
        note(text)
    if report:
        title = tr("Back-test of {name}", name=name)
        subtitle = tr("Scored with {model}", model=tested.model)
        write_text(report, page(title, subtitle, backtest_sections(tested.figures)))
    if as_json:
        print(to_json(tested.to_dict()), end="")
        return
    for block in backtest_blocks(tested.figures):
        if isinstance(block, TextTable):
            show(block)
        else:
            source_options.say_lines(
                [*paragraph(block.text if isinstance(block, Callout) else str(block)), ""]
            )
