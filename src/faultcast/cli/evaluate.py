"""faultcast evaluate"""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument

from faultcast.cli import options, source_options
from faultcast.cli.console import ProgressLine, note, say, show
from faultcast.messages import tr
from faultcast.versions import versioned


def evaluate(
    table: Annotated[
        str, Argument(metavar="INPUT", help="A git repository, or a labelled table (- for stdin).")
    ],
    model: source_options.AnyModel = None,
    label: options.Label = None,
    positive: options.Positive = None,
    module: options.Id = None,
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
    level: options.Level = None,
    exclude: options.Exclude = None,
    all_files: options.AllFiles = False,
    fix_pattern: source_options.FixPattern = None,
    bugs: options.Bugs = None,
) -> None:
    """Test a model, beside ranking by size alone.

    For a repository, it goes back a year, ranks the code, and compares the ranking with the fixes
    that followed. For a table, it compares the scores with the labels.

    \b
    Example:
      faultcast evaluate .
      faultcast evaluate ant-1.7.csv --model model/model.fcm
    """
    options.check_outputs([table, model, bugs, previous], report)
    read_as = options.given(
        sheet=sheet,
        kind=kind,
        encoding=encoding,
        delimiter=delimiter,
        decimal=decimal,
        header_row=header_row,
    )
    roles = {"label": label, "positive": positive, "id": module, "size": size, "ignore": ignore}
    if Path(table).is_dir():
        source_options.refuse_flags(
            table,
            is_code=True,
            **roles,
            **read_as,
            impute_missing=impute_missing,
            previous=previous,
        )
        from faultcast.code.files.paths import Scope
        from faultcast.code.git.repository import Repository
        from faultcast.evaluation.backtest import backtest

        repository = Repository.at(Path(table))
        shipped = source_options.open_repository_model(model)
        rule = source_options.fix_rule(fix_pattern, bugs, shipped)
        scope = Scope(exclude or (), all_files)
        figures = backtest(shipped, repository, level or "function", rule, scope, ProgressLine())
        _show_backtest(figures, Path(table).resolve().name, shipped.origin, as_json, report)
        return
    of_code = {"level": level, "exclude": exclude, "all_files": all_files}
    source_options.refuse_flags(table, is_code=False, **of_code, fix_pattern=fix_pattern, bugs=bugs)

    from faultcast.evaluation import holdout
    from faultcast.report.defects import evaluation_tables
    from faultcast.tables import ReadOptions, RoleOptions, read_table
    from faultcast.tables.writing import to_json, write_text

    loaded, reading = source_options.open_table_model(model), ReadOptions(**read_as)
    earlier = source_options.read_previous(previous, table, reading)
    result = holdout.evaluate(
        loaded,
        read_table(table, reading),
        roles=RoleOptions(
            label=label, positive=positive, id=module, size=size, ignore=ignore or ()
        ),
        impute_missing=impute_missing,
        previous=earlier,
        progress=ProgressLine(),
    )
    for text in result.notes:
        note(text)
    if report:
        from faultcast.report.defects.evaluation_page import evaluation_report

        write_text(report, evaluation_report(result, loaded.origin))
    metrics = result.metrics
    if as_json:
        print(to_json(versioned(metrics)), end="")
        return
    say(metrics["verdict"]["text"])
    say()
    show(evaluation_tables.against_baselines(metrics["models"], holdout.MODEL))
    if metrics["effort"]:
        show(evaluation_tables.effort(metrics))
    for text in evaluation_tables.fault_totals(metrics):
        say(text)


def _show_backtest(
    figures: dict[str, Any], name: str, model: str, as_json: bool, report: Path | None
) -> None:
    from faultcast.report.common.page import Callout, page
    from faultcast.report.common.table import TextTable
    from faultcast.report.risk.backtest import backtest_blocks, backtest_sections, verdict
    from faultcast.report.risk.short_list import paragraph
    from faultcast.tables.writing import to_json, write_text

    if report:
        title = tr("Back-test of {name}", name=name)
        subtitle = tr("Scored with {model}", model=model)
        write_text(report, page(title, subtitle, backtest_sections(figures)))
    if as_json:
        print(to_json(versioned({"verdict": verdict(figures), **figures})), end="")
        return
    for block in backtest_blocks(figures):
        if isinstance(block, TextTable):
            show(block)
        else:
            source_options.say_lines(
                [*paragraph(block.text if isinstance(block, Callout) else str(block)), ""]
            )
