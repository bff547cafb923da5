"""faultcast growth"""

import shutil
import textwrap
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from typer import Argument, Exit, Option

from faultcast.cli import options
from faultcast.cli.console import ProgressLine, note, say, show
from faultcast.cli.options import flag, given
from faultcast.errors import InputError, quoted
from faultcast.messages import is_warning, printable, tr

if TYPE_CHECKING:
    from faultcast.reliability.growth import Growth
    from faultcast.reliability.growth.groups import Group
    from faultcast.reliability.growth.history import Clock

Number = float | None
Text = str | None
Names = list[str] | None

_WIDTH = 80


def growth(
    file: Annotated[
        str,
        Argument(
            metavar="FILE", help="A tracker's export or another failure history; - for stdin."
        ),
    ],
    target_faults: Annotated[
        Number, flag("N", "Release when at most N faults are not yet found.")
    ] = None,
    target_intensity: Annotated[
        Text,
        flag("RATE", "Release when failures come no faster than this, such as 2/week."),
    ] = None,
    target_reliability: Annotated[
        Number, flag("R", "Release when a mission has no failure with probability R.")
    ] = None,
    require_release: Annotated[
        bool, Option("--require-release", help="Exit with 1 unless the verdict is release.")
    ] = False,
    allow_open: Annotated[
        bool, Option("--allow-open", help="Judge the trend alone, whatever bugs are still open.")
    ] = False,
    blocking: Annotated[
        Names, flag("NAME", "A further severity, priority or label that holds up a release.")
    ] = None,
    details: Annotated[
        bool, Option("--details", help="Also show the estimates, the back-test and each model.")
    ] = False,
    export: Annotated[
        Path | None, flag("FILE", "Write the history as it was counted: .csv, .xlsx or .json.")
    ] = None,
    mission: Annotated[
        Number, flag("T", "The length of a run that should have no failure.")
    ] = None,
    confidence: Annotated[
        float, options.confidence("How sure it must be that the target is met.")
    ] = 0.9,
    horizon: Annotated[Number, flag("T", "How far to forecast. Default: 20% of the span.")] = None,
    next_failures: Annotated[
        int, Option("--next", metavar="N", help="Give the time until N more failures.")
    ] = 1,
    scores: options.Scores = None,
    scores_at: Annotated[
        Text, flag("WHEN", "The scored code's date. Default: as stated, or the start.")
    ] = None,
    scores_window: Annotated[
        Number, flag("T", "For how long the scores hold. Default: as stated, or inf.")
    ] = None,
    scores_spread: Annotated[
        Number, flag("FACTOR", "By what factor the scores' total may be off. Default: 3.")
    ] = None,
    test_cost: Annotated[Number, flag("COST", "The cost of a unit of test time.")] = None,
    field_cost: Annotated[Number, flag("COST", "The cost of a fault found after release.")] = None,
    fix_cost: Annotated[Number, flag("COST", "The cost of a fault found in testing.")] = None,
    risk_cost: Annotated[
        Number, flag("COST", "The cost of any failure in the first mission.")
    ] = None,
    lifetime: Annotated[Text, flag("WHEN", "When faults stop costing anything.")] = None,
    warranty: Annotated[Number, flag("T", "For how long after release faults cost.")] = None,
    start: Annotated[Text, flag("WHEN", "When testing began.")] = None,
    end: Annotated[Text, flag("WHEN", "Testing went on until then, with no more failures.")] = None,
    until: Annotated[Text, flag("WHEN", "Use only what was known by then.")] = None,
    layout: Annotated[
        Literal["gaps", "times", "counts", "cumulative", "tracker"] | None,
        Option(help="What the failures' column holds.", show_default=False),
    ] = None,
    column: Annotated[Text, flag("COL", "The failures' column.")] = None,
    clock: Annotated[Text, flag("COL", "The column with each interval's end.")] = None,
    effort: Annotated[
        Text,
        flag("COL|TABLE", "Test effort as the clock: a column, or for a tracker a table."),
    ] = None,
    fixed: Annotated[
        Text, flag("COL", "The column with the faults fixed in each interval.")
    ] = None,
    types: Annotated[
        Names, flag("NAME", "An issue type or label to count, or all.", "--type")
    ] = None,
    resolutions: Annotated[
        Names, flag("NAME", "A resolution to count, or all.", "--resolution")
    ] = None,
    versions: Annotated[
        Names, flag("NAME", "Count only the bugs of this version.", "--in-version")
    ] = None,
    components: Annotated[
        Names, flag("NAME", "Count only the bugs of this component.", "--component")
    ] = None,
    by: Annotated[Text, flag("COL", "Also analyse each severity, version or component.")] = None,
    day_first: Annotated[
        bool | None,
        Option("--day-first/--month-first", help="How to read 01/02/2024.", show_default=False),
    ] = None,
    every: Annotated[Number, flag("T", "Refit the complexity index this often.")] = None,
    drop_first: Annotated[int | None, flag("N", "Also fit without the first N intervals.")] = None,
    pool_first: Annotated[
        int | None, flag("N", "Also fit with the first N intervals as one.")
    ] = None,
    easy_share: Annotated[
        Number, flag("P", "The share of easy faults in two-fault-types. Default: 0.9.")
    ] = None,
    window: Annotated[
        int | None, flag("N", "The inputs of the back-test's networks. Default: 10.")
    ] = None,
    hidden: Annotated[
        int | None, flag("N", "The hidden units of those networks. Default: 30.")
    ] = None,
    seed: options.Seed = 0,
    sheet: options.Sheet = None,
    encoding: options.Encoding = None,
    delimiter: options.Delimiter = None,
    decimal: options.Decimal = None,
    header_row: options.HeaderRow = None,
    as_json: options.AsJson = False,
    report: options.Report = None,
) -> None:
    """Say whether to release, and when, from bugs or failures.

    \b
    Example:
      faultcast growth failures.csv --target-faults 5
      faultcast growth jira.csv --end 2025-06-30 --target-intensity 2/week --report growth.html
    """
    from faultcast.reliability import growth as api
    from faultcast.reliability.growth.export import history_rows
    from faultcast.reliability.growth.groups import analyse_groups
    from faultcast.reliability.growth.reading import read_groups
    from faultcast.reliability.growth.reading.time_arguments import reading_of
    from faultcast.reliability.growth.release.costs import costs_of
    from faultcast.tables import ReadOptions
    from faultcast.tables.writing import to_json, write_text
    from faultcast.trackers.api_pages import read_export
    from faultcast.trackers.writing import check_suffix, write_rows

    options.check_outputs([file, scores, effort], report, export)
    if export:
        check_suffix(export)
    if scores is None and (scores_at or scores_window or scores_spread):
        raise InputError(
            tr("--scores-at, --scores-window and --scores-spread need --scores."), kind="missing"
        )
    settings = api.GrowthOptions(
        **given(horizon=horizon, next_failures=next_failures, window=window, hidden=hidden),
        **given(every=every, easy_share=easy_share, drop_first=drop_first, pool_first=pool_first),
        seed=seed,
    )
    reading = api.HistoryOptions(
        **given(layout=layout, column=column, clock=clock, effort=effort, fixed=fixed),
        **given(start=start, end=end, until=until, day_first=day_first),
        **given(types=types, resolutions=resolutions, versions=versions, components=components),
        **given(blocking=blocking),
    )
    table = read_export(
        file,
        ReadOptions(
            sheet=sheet,
            encoding=encoding,
            delimiter=delimiter,
            decimal=decimal,
            header_row=header_row,
        ),
    )
    history = api.read_history(table, reading)
    histories = read_groups(table, by, reading) if by else {}
    read_as = tr("{file}: read as {layout}.", file=history.origin, layout=history.layout)
    for text in (read_as, *history.notes):
        if not is_warning(text):
            note(text)

    intensity, per = _rate(target_intensity, history.clock)
    target = api.Target(
        faults=target_faults,
        intensity=intensity,
        per=per,
        allow_open=allow_open,
        reliability=target_reliability,
        mission=mission,
        confidence=confidence,
    )
    if require_release and not target:
        raise InputError(
            tr("--require-release needs a target, such as --target-intensity 2/week."),
            kind="missing",
        )
    belief = given(at=scores_at, window=scores_window, spread=scores_spread, day_first=day_first)
    prior = api.read_prior(scores, history, **belief) if scores else None
    ceases = reading_of(lifetime, history.clock, "--lifetime", day_first) if lifetime else None
    costs = costs_of(
        given(test=test_cost, field=field_cost, fix=fix_cost, risk=risk_cost, warranty=warranty)
        | given(lifetime=ceases)
    )
    progress = ProgressLine()
    result = api.analyse(
        history, target=target, costs=costs, prior=prior, options=settings, progress=progress
    )
    groups = analyse_groups(histories, result.forecast.horizon, target, seed, progress)
    if report:
        from faultcast.report.growth.page import growth_report

        write_text(report, growth_report(result, groups))
    if export:
        write_rows(export, history_rows(history))
    if as_json:
        for text in result.warnings:
            note(tr("Warning: {text}", text=text))
        print(to_json(api.summary(result, groups)), end="")
    else:
        _print_overview(result, groups)
        model_flags = (every, drop_first, pool_first, easy_share, window, hidden)
        if details or any(value is not None for value in model_flags):
            _print_details(result)
        elif next_failures != 1 or (mission and target_reliability is None):
            _print_estimates(result)
        else:
            say(tr("Add --details for the evidence, or --report FILE for a page to print."))
    if require_release and result.verdict.outcome != "release":
        raise Exit(1)


def _rate(text: str | None, clock: "Clock") -> tuple[float | None, str | None]:
    """Return a typed rate on the history's clock, and the unit in which it was typed."""
    from faultcast.reliability.growth.reading.time_arguments import split_rate
    from faultcast.reliability.growth.units import rate_on

    if text is None:
        return None, None
    digits, per = split_rate(text)
    try:
        rate = float(digits)
    except ValueError:
        cause = tr(
            "--target-intensity must be a rate, such as 0.5 or 2/week; got {value}.",
            value=quoted(text),
        )
        raise InputError(cause) from None
    return rate_on(clock, rate, per, "--target-intensity"), per


def _paragraph(text: str, bullet: str = "") -> None:
    width = min(shutil.get_terminal_size().columns, _WIDTH)
    indent = " " * len(bullet)
    print(
        textwrap.fill(
            printable(text),
            max(width, 40),
            initial_indent=bullet,
            subsequent_indent=indent,
            break_on_hyphens=False,
        )
    )


def _print_overview(result: "Growth", groups: "list[Group]") -> None:
    from faultcast.report.growth import tables
    from faultcast.report.growth.overview import overview_of
    from faultcast.report.growth.text_chart import arrivals_chart

    overview = overview_of(result)
    _paragraph(result.verdict.text)
    if overview.when:
        _paragraph(overview.when)
    for text in result.warnings:
        _paragraph(tr("Warning: {text}", text=text))
    for line in ("", *arrivals_chart(result), ""):
        say(line)
    for fact in overview.facts:
        _paragraph(fact, "- ")
    say()
    if groups:
        show(tables.groups(groups, result))


def _print_estimates(result: "Growth") -> None:
    from faultcast.report.growth import tables

    show(tables.answers(result))


def _print_details(result: "Growth") -> None:
    from faultcast.report.growth import tables

    if blockers := tables.blockers(result):
        show(blockers)
    _paragraph(f"{tables.history_text(result)} {result.trend.text}")
    say()
    _print_estimates(result)
    if result.backtest.trials:
        show(tables.backtest(result))
    show(tables.fits(result))
    _paragraph(tables.sufficiency_text(result))
