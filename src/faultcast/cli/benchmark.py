"""faultcast benchmark"""

import sys
from contextlib import redirect_stdout
from pathlib import Path
from typing import Annotated, Any, Literal

from typer import Argument, Option

from faultcast.cli import options
from faultcast.cli.console import ProgressLine, note, say, show
from faultcast.cli.options import OUTPUT, flag, given, switch
from faultcast.cli.paragraphs import say_wrapped
from faultcast.errors import InputError, quoted
from faultcast.messages import naming_flags, tr

_SPLITS = "How to split"
_ROWS_ON_A_SCREEN, _TABLES_ACROSS = 16, 7


@naming_flags
def benchmark(
    tables: Annotated[
        list[str] | None,
        Argument(metavar="[TABLE...]", help="Labelled tables. Default: the public PROMISE sets."),
    ] = None,
    learner: Annotated[
        list[str] | None,
        flag("NAME", "A built-in learner, or yours from --config. Repeat for more. Default: all."),
    ] = None,
    selector: Annotated[
        list[str] | None,
        flag(
            "NAME", "Select metrics by none (the default), prune, vote or one selector. Repeatable."
        ),
    ] = None,
    rebalance: Annotated[
        list[str] | None,
        flag("NAME", "Rebalance by none (the default), over, under or smote. Repeatable."),
    ] = None,
    by: Annotated[
        str | None, flag("MEASURE", "Answer by this, such as mcc or popt. Default: roc_auc.")
    ] = None,
    config: options.Config = None,
    protocol: Annotated[
        Literal["grouped", "bootstrap", "next-release", "leave-one-project-out"] | None,
        flag(
            "NAME",
            "grouped (repeated folds, the default), bootstrap, next-release or "
            "leave-one-project-out.",
            group=_SPLITS,
        ),
    ] = None,
    repeats: Annotated[
        int | None, flag("N", "Default: 5 for folds, 25 for the bootstrap, else 1.", group=_SPLITS)
    ] = None,
    folds: Annotated[int | None, flag("N", "Folds in a repeat. Default: 5.", group=_SPLITS)] = None,
    seed: Annotated[
        int | None, flag("N", "The same seed gives the same result.", group=_SPLITS)
    ] = None,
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
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
    out: Annotated[
        Path,
        Option(metavar="DIR", help="For the exports, and to resume from.", rich_help_panel=OUTPUT),
    ] = Path("faultcast-out/benchmark"),
    details: Annotated[
        bool, switch("--details", "Add effect sizes, other measures and each table.", OUTPUT)
    ] = False,
    no_track: Annotated[bool, switch("--no-track", "Log nothing to MLflow.", OUTPUT)] = False,
    as_json: options.AsJson = False,
    report: options.Report = None,
) -> None:
    """Rank learners over many tables, and test their differences.

    Every learner gets the same splits, and size alone is always among them. Writes CSV, Markdown,
    LaTeX and figures. Run it again to resume.

    \b
    Example:
      faultcast benchmark cm1.arff kc1.arff --learner naive_bayes --learner random_forest
    """
    from faultcast.api import benchmarking
    from faultcast.report.benchmark.exports import FILES
    from faultcast.tables.writing import to_json, write_text

    if out.is_file():
        raise InputError(
            tr("this is a file, and --out names a folder. Give another name."), place=out
        )
    if path := next((name for name in selector or () if "." in name), None):
        raise InputError(
            tr("only a settings file may import code. Put {path} in one.", path=quoted(path)),
            place="--selector",
        )
    options.check_outputs([*(tables or [])], report, *(out / name for name in FILES))
    roles = given(label=label, positive=positive, id=module, size=size, ignore=ignore, keep=keep)
    reading = given(sheet=sheet, kind=kind, encoding=encoding, delimiter=delimiter, decimal=decimal)
    changes = given(
        seed=seed,
        data=roles | reading | given(header_row=header_row),
        track=given(enabled=False if no_track else None),
        run=given(jobs=jobs, scheduler=scheduler),
    )
    with redirect_stdout(sys.stderr):  # An own learner may print.
        result = benchmarking.benchmark(
            tables or (),
            learner,
            selectors=selector,
            rebalance=rebalance,
            protocol=protocol,
            repeats=repeats,
            folds=folds,
            by=by,
            out=out,
            config=config,
            settings=changes,
            progress=ProgressLine(),
            note=note,
        ).to_dict()
    if report:
        from faultcast.report.benchmark.page import benchmark_report

        write_text(report, benchmark_report(result))
    if as_json:
        print(to_json(result), end="")
    else:
        _print(result, details)
    note(tr("Wrote CSV, Markdown, LaTeX and figures to {folder}.", folder=out))


def _print(result: dict[str, Any], details: bool) -> None:
    from faultcast.evaluation.scorecard import SIZE_ALONE
    from faultcast.report.benchmark import tables

    ranks = result["ranks"]
    shown = [
        row
        for at, row in enumerate(ranks)
        if details or at < _ROWS_ON_A_SCREEN or row["learner"] == SIZE_ALONE
    ]
    say_wrapped(result["answer"], tables.design(result))
    say()
    show(tables.short_ranking(result, shown))
    more = tr("--details shows {count} more learners.", count=len(ranks) - len(shown))
    for text in (tables.friedman(result), *result["cautions"], len(shown) < len(ranks) and more):
        say_wrapped(text or "")
    if details:
        say()
        for table in (
            tables.effect_sizes(result),
            *(
                tables.short_ranking(result, rows, factor)
                for factor, rows in result["factors"].items()
            ),
            *filter(None, (tables.measures_table(result, effort=e) for e in (False, True))),
            *tables.by_table(result, result["measure"], _TABLES_ACROSS),
        ):
            show(table)
