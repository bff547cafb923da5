"""faultcast growth"""

import shutil
import textwrap
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

from typer import Argument, Exit, Option

from faultcast.cli import options
from faultcast.cli.console import ProgressLine, note, say, show
from faultcast.cli.options import flag, given, switch
from faultcast.errors import InputError, listed
from faultcast.messages import is_warning, printable, tr

if TYPE_CHECKING:
    from faultcast.reliability.growth import Growth

Whole = int | None
Text = str | None
Names = list[str] | None

_WIDTH = 80
_VERDICT, _BUGS, _HISTORY = "The verdict", "A tracker's bugs", "Reading the history"
_verdict, _history = partial(flag, group=_VERDICT), partial(flag, group=_HISTORY)
_bugs, _cost = partial(flag, group=_BUGS), partial(flag, group="The cheapest release")
_prior = partial(flag, group="Defect scores as a prior")
_model = partial(flag, group="Forecast and models")
_network = partial(flag, group="RBF and Elman networks")


def growth(
    files: Annotated[
        list[str],
        Argument(
            metavar="FILE...",
            help="A tracker's export, test results or a failure history; - for stdin.",
        ),
    ],
    target_intensity: Annotated[
        Text, flag("RATE", "Release when failures come no faster than this, such as 2/week.")
    ] = None,
    target_faults: Annotated[
        Text, flag("N", "Release when at most N faults are not yet found.")
    ] = None,
    end: Annotated[Text, flag("WHEN", "Testing went on until then, with no more failures.")] = None,
    versions: Annotated[
        Names,
        flag("NAME", "Judge this release: a version, milestone or iteration.", "--in-version"),
    ] = None,
    require_release: Annotated[
        bool, switch("--require-release", "Exit with 1 unless the verdict is release.")
    ] = False,
    target_reliability: Annotated[
        Text, _verdict("R", "Release when a mission has no failure with probability R.")
    ] = None,
    mission: Annotated[Text, _verdict("T", "The length of a run that should not fail.")] = None,
    confidence: Annotated[
        Text, _verdict("P", "How sure the verdict must be. Default: 90%.")
    ] = None,
    blocking: Annotated[
        Names, _verdict("NAME", "A further severity, priority or label that blocks, or none.")
    ] = None,
    max_open: Annotated[Text, _verdict("N", "Release only with at most N bugs open.")] = None,
    allow_open: Annotated[
        bool, switch("--allow-open", "Release even with blockers or failing tests.", _VERDICT)
    ] = False,
    require_sufficiency: Annotated[
        bool,
        switch(
            "--require-sufficiency", "Release only once the complexity index has settled.", _VERDICT
        ),
    ] = False,
    types: Annotated[Names, _bugs("NAME", "A type or label to count, or all.", "--type")] = None,
    resolutions: Annotated[
        Names, _bugs("NAME", "A resolution to count, or all.", "--resolution")
    ] = None,
    components: Annotated[
        Names, _bugs("NAME", "Count only the bugs of this component.", "--component")
    ] = None,
    by: Annotated[Names, _bugs("COL", "Also analyse each severity, version or component.")] = None,
    whole_export: Annotated[
        bool,
        switch("--whole-export", "The export holds every report, though it looks cut off.", _BUGS),
    ] = False,
    start: Annotated[Text, _history("WHEN", "When testing began.")] = None,
    until: Annotated[Text, _history("WHEN", "Use only what was known by then.")] = None,
    layout: Annotated[
        Literal["gaps", "times", "counts", "cumulative", "tracker", "tests"] | None,
        Option(help="What the failures' column holds.", rich_help_panel=_HISTORY),
    ] = None,
    column: Annotated[Names, _history("COL", "The failures' column.")] = None,
    clock: Annotated[Names, _history("COL", "The column with each interval's end.")] = None,
    effort: Annotated[
        Names,
        _history("COL|TABLE", "Test effort as the clock: a column, or for a tracker a table."),
    ] = None,
    fixed: Annotated[Text, _history("COL", "The column with each interval's fixes.")] = None,
    day_first: Annotated[
        bool | None, switch("--day-first/--month-first", "How to read 01/02/2024.", _HISTORY)
    ] = None,
    test_cost: Annotated[Text, _cost("COST", "The cost of testing, such as 5000/week.")] = None,
    field_cost: Annotated[Text, _cost("COST", "The cost of a fault found after release.")] = None,
    fix_cost: Annotated[Text, _cost("COST", "The cost of a fault found in testing.")] = None,
    risk_cost: Annotated[Text, _cost("COST", "The cost of a failure in the first mission.")] = None,
    lifetime: Annotated[Text, _cost("WHEN", "When faults stop costing anything.")] = None,
    warranty: Annotated[
        Text, _cost("T", "For how long after release faults cost, such as 12 months.")
    ] = None,
    scores: Annotated[Text, _prior("FILE", "Scores, as `faultcast score --out` writes.")] = None,
    scores_at: Annotated[
        Text, _prior("WHEN", "The scored code's date. Default: as stated, or the start.")
    ] = None,
    scores_window: Annotated[
        Text, _prior("T", "For how long the scores hold. Default: as stated, or inf.")
    ] = None,
    scores_spread: Annotated[
        Text, _prior("FACTOR", "By what factor the scores' total may be off. Default: 3.")
    ] = None,
    model: Annotated[
        Names,
        _model("NAME", "Answer from one model, such as complexity-index, rbf or elman."),
    ] = None,
    intervals: Annotated[
        Text,
        _model("N|published", "Fit each model to N equal intervals, or to 5 log10(failures)."),
    ] = None,
    horizon: Annotated[Text, _model("T", "How far to forecast. Default: 20% of the span.")] = None,
    next_failures: Annotated[
        Whole, _model("N", "Give the time until N more failures. Default: 1.", "--next")
    ] = None,
    every: Annotated[Text, _model("T", "Refit the complexity index this often.")] = None,
    drop_first: Annotated[Whole, _model("N", "Also fit without the first N intervals.")] = None,
    pool_first: Annotated[Whole, _model("N", "Also fit with the first N intervals as one.")] = None,
    easy_share: Annotated[
        float | None, _model("P", "The share of easy faults in two-fault-types. Default: 0.9.")
    ] = None,
    window: Annotated[Whole, _network("N", "Inputs: the last N intervals. Default: 10.")] = None,
    hidden: Annotated[Whole, _network("N", "Hidden units. Default: 30.")] = None,
    activation: Annotated[
        Text,
        _network(
            "NAME",
            "For rbf: inverse-multiquadric (default), gaussian, multiquadric or mexican-hat. "
            "For elman: tanh (default), linear or sine.",
        ),
    ] = None,
    epochs: Annotated[Whole, _network("N", "Train the --model for at most N epochs.")] = None,
    training_error: Annotated[
        float | None, _network("E", "Stop its training at this error, such as 0.005.")
    ] = None,
    validation: Annotated[
        Whole, _network("N", "Check it on the last N intervals. Default: a third of them.")
    ] = None,
    seed: options.Seed = 0,
    sheet: options.Sheet = None,
    encoding: options.Encoding = None,
    delimiter: options.Delimiter = None,
    decimal: options.Decimal = None,
    header_row: options.HeaderRow = None,
    details: Annotated[
        bool, switch("--details", "Also show the estimates, the back-test and each model.")
    ] = False,
    export: Annotated[
        Path | None,
        flag("FILE", "Write the history as counted: .csv, .xlsx or .json.", group=options.OUTPUT),
    ] = None,
    as_json: options.AsJson = False,
    report: options.Report = None,
) -> None:
    """Say whether to release, and when, from bugs or test results.

    \b
    Example:
      faultcast growth failures.csv --target-faults 5
      faultcast growth jira.csv --end 2025-06-30 --target-intensity 2/week --report growth.html
      faultcast growth failures.csv --model complexity-index --target-intensity 3/hour
      faultcast growth nightly/ --target-intensity '1 per 100 tests'
    """
    from faultcast.reliability import growth as api
    from faultcast.reliability.growth.export import history_rows
    from faultcast.report.growth import tables
    from faultcast.tables import ReadOptions
    from faultcast.tables.writing import to_json, write_text
    from faultcast.trackers.exports import read_exports
    from faultcast.trackers.writing import check_suffix, write_rows

    options.check_outputs([*files, scores, *(effort or ())], report, export)
    if export:
        check_suffix(export)
    if scores is None and (scores_at or scores_window or scores_spread):
        raise InputError(
            tr("--scores-at, --scores-window and --scores-spread need --scores."), kind="missing"
        )
    if require_release and not (target_intensity or target_faults or target_reliability):
        cause = tr("--require-release needs a target, such as --target-intensity 2/week.")
        raise InputError(cause, kind="missing")
    reading = api.HistoryOptions(
        **given(layout=layout, fixed=fixed, blocking=blocking, whole_export=whole_export),
        **_one_each(column=column, clock=clock, effort=effort, by=by),
        **given(start=start, end=end, until=until, day_first=day_first),
        **given(types=types, resolutions=resolutions, versions=versions, components=components),
    )
    progress = ProgressLine()
    table = read_exports(
        files,
        ReadOptions(
            sheet=sheet,
            encoding=encoding,
            delimiter=delimiter,
            decimal=decimal,
            header_row=header_row,
        ),
        progress,
    )
    history = api.read_history(table, reading, progress=progress)
    read_as = tr("{file}: read as {layout}.", file=history.origin, layout=history.layout)
    for text in (read_as, *history.notes):
        if not is_warning(text):
            note(text)
    models = given(every=every, drop_first=drop_first, pool_first=pool_first)
    models |= given(easy_share=easy_share, intervals=intervals, window=window, hidden=hidden)
    result = api.assess(
        history,
        **given(target_intensity=target_intensity, target_faults=target_faults, mission=mission),
        **given(target_reliability=target_reliability, confidence=confidence, max_open=max_open),
        **given(test_cost=test_cost, field_cost=field_cost, fix_cost=fix_cost, risk_cost=risk_cost),
        **given(lifetime=lifetime, warranty=warranty, scores=scores, scores_at=scores_at),
        **given(scores_window=scores_window, scores_spread=scores_spread, day_first=day_first),
        **given(allow_open=allow_open, horizon=horizon, next_failures=next_failures, seed=seed),
        **given(activation=activation, epochs=epochs, training_error=training_error),
        **given(validation=validation, require_sufficiency=require_sufficiency),
        **_one_each(model=model),
        **models,
        progress=progress,
    )
    if report:
        from faultcast.report.growth.page import growth_report

        write_text(report, growth_report(result))
    if export:
        write_rows(export, history_rows(history))
    if as_json:
        for text in result.warnings:
            note(tr("Warning: {text}", text=text))
        print(to_json(api.summary(result)), end="")
    else:
        _print_overview(result)
        if details or (models and not model):
            _print_details(result)
        elif not model and (next_failures or (mission and target_reliability is None)):
            show(tables.answers(result))
        else:
            say(tr("Add --details for the evidence, or --report FILE for a page to print."))
    if require_release and result.verdict.outcome != "release":
        raise Exit(1)


def _one_each(**flags: Names) -> dict[str, Any]:
    """Refuse a repeat of a flag that takes one value, which would drop the earlier in silence."""
    for name, values in flags.items():
        if values and len(values) > 1:
            cause = tr(
                "--{flag} takes one value; got {values}. Choose one.",
                flag=name,
                values=listed(values),
            )
            raise InputError(cause, kind="conflict")
    return {name: values[0] for name, values in flags.items() if values}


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


def _print_overview(result: "Growth") -> None:
    from faultcast.report.growth import tables
    from faultcast.report.growth.chosen_model import model_table
    from faultcast.report.growth.overview import overview_of
    from faultcast.report.growth.sufficiency import is_about_the_index, sufficiency_by_group
    from faultcast.report.growth.text_chart import arrivals_chart

    overview = overview_of(result)
    _paragraph(f"{result.verdict.heading}: {overview.reason}")
    if overview.when:
        _paragraph(overview.when)
    if overview.model:
        _paragraph(overview.model)
    for text in result.warnings:
        _paragraph(tr("Warning: {text}", text=text))
    for line in ("", *arrivals_chart(result), ""):
        say(line)
    for fact in overview.facts:
        _paragraph(fact, "- ")
    say()
    if result.model:
        show(tables.answers(result))
    if table := model_table(result):
        show(table)
    if is_about_the_index(result):
        _print_index(result)
        say()
    if result.groups:
        show(tables.groups(result))
        show(sufficiency_by_group(result))


def _print_details(result: "Growth") -> None:
    from faultcast.report.growth import tables
    from faultcast.report.growth.sufficiency import is_about_the_index

    if blockers := tables.blockers(result):
        show(blockers)
    for check in result.checks:
        _paragraph(check.full_text, "- ")
    _paragraph(f"{tables.history_text(result)} {result.trend.text}")
    say()
    if not result.model:
        show(tables.answers(result))
    if result.backtest.trials:
        show(tables.backtest(result))
    show(tables.fits(result))
    if not is_about_the_index(result):
        _print_index(result)


def _print_index(result: "Growth") -> None:
    from faultcast.report.growth.sufficiency import sufficiency_text
    from faultcast.report.growth.text_chart import index_chart

    for line in index_chart(result):
        say(line)
    _paragraph(sufficiency_text(result))
