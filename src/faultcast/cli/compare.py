"""faultcast compare"""

from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from faultcast.cli import options
from faultcast.cli.console import ProgressLine, note, say, show
from faultcast.errors import InputError
from faultcast.messages import tr, warning
from faultcast.versions import versioned

if TYPE_CHECKING:
    from faultcast.training.tracking.comparison import RunIndex


def compare(
    runs: Annotated[
        list[str] | None,
        Argument(
            metavar="[RUN...]",
            help="Runs to decide between, each as its name, its id, MODEL/VERSION or `champion`. "
            "A single run is compared with the champion. Default: rank all runs.",
        ),
    ] = None,
    on: Annotated[
        str | None,
        options.flag(
            "TABLE",
            "Judge the runs' models on this labelled table, or on a git repository's past. They "
            "may then have been trained on different data.",
        ),
    ] = None,
    label: options.Label = None,
    positive: options.Positive = None,
    by: Annotated[
        str,
        Option(
            metavar="MEASURE",
            help="Rank by roc_auc, average_precision, mcc, f1, precision, recall, accuracy, brier, "
            "calibration_error, recall_at_20_percent or popt.",
        ),
    ] = "roc_auc",
    experiment: Annotated[
        str | None, Option(metavar="NAME", help="Read only the runs of this MLflow experiment.")
    ] = None,
    top: Annotated[int, Option(metavar="N", min=1, help="Show at most N runs of a group.")] = 20,
    as_json: options.AsJson = False,
    report: options.Report = None,
) -> None:
    """Rank tracked runs, or say which of a few is better.

    Runs with different data or protocols are ranked against each other only with --on.

    \b
    Example:
      faultcast compare --by average_precision --report runs.html
      faultcast compare faultcast/3 champion
      faultcast compare faultcast/3 champion --on app-2.1.csv
    """
    from faultcast.report.experiments import page
    from faultcast.tables.writing import to_json, write_text
    from faultcast.training.tracking import comparison, decision, promotions

    options.check_outputs([on], report)
    if on is None and (label or positive):
        message = tr("--label and --positive describe the table in --on. Give that too.")
        raise InputError(message, kind="missing")
    if on and not runs:
        raise InputError(tr("Name the runs to judge on {table}.", table=on), kind="missing")
    comparison.check_measure(by)
    index = comparison.read_index(experiment)
    picked = _picked(index, runs) if runs else decision.default_pick(index, index.runs, by)
    tested = None
    if on:
        from faultcast.tables import RoleOptions
        from faultcast.training.parallel import Workers
        from faultcast.training.tracking.on_new_data import tested_on

        roles, workers = RoleOptions(label=label, positive=positive), Workers(1, ProgressLine())
        tested, notes = tested_on([*dict.fromkeys(picked)], on, roles, workers)
        for text in notes:
            note(text)
    decided = decision.decide(index, picked, by, tested)
    result = decided if runs else comparison.ranking(index, by, top, with_curves=bool(report))
    for text in result["warnings"]:
        note(warning(text, kind="not_comparable"))
    histories = promotions.champion_history() if report or as_json else []
    if report and runs:
        write_text(report, page.decision_report(decided, histories))
    elif report:
        write_text(report, page.comparison_report(result, decided, histories))
    if as_json:
        left_out = {"curves", "dataset"} | (set() if runs else {"votes", "selected"})
        listed = [{k: v for k, v in run.items() if k not in left_out} for run in result["runs"]]
        added = {"runs": listed, "verdicts": decided["verdicts"], "champions": histories}
        print(to_json(versioned(result | added)), end="")
    elif runs:
        _show_decision(decided)
    else:
        _show_ranking(result, decided)


def _picked(index: "RunIndex", names: list[str]) -> list[Any]:
    from faultcast.training.tracking.search import pick_run

    picked = [pick_run(index.runs, name, index.champions) for name in names]
    if len(picked) == 1:
        picked += [
            r for r in index.runs if r.run_id in index.champions and r.model == picked[0].model
        ]
    return picked


def _show_answers(decision: dict[str, Any]) -> None:
    from textwrap import wrap

    from faultcast.report.experiments.verdicts import answers

    for answer in answers(decision):
        for line in (*wrap(answer.text, 80, break_on_hyphens=False), ""):
            say(line)


def _show_ranking(result: dict[str, Any], decision: dict[str, Any]) -> None:
    from faultcast.report.experiments import tables

    _show_answers(decision)
    for (heading, runs), group in zip(tables.groups(result), result["groups"], strict=True):
        say(heading)
        show(tables.ranking_table(runs, result["by"], group["runs"]))
    if result["other_runs"]:
        say(tr("Other runs"))
        show(tables.other_runs_table(result["other_runs"]))


def _show_decision(decision: dict[str, Any]) -> None:
    from faultcast.report.common.table import TextTable
    from faultcast.report.experiments import page, tables

    _show_answers(decision)
    for (heading, runs), verdict in zip(tables.groups(decision), decision["verdicts"], strict=True):
        say(heading)
        show(tables.picked_table(runs, verdict, decision["by"]))
    for block in page.differences(decision["runs"]):
        if isinstance(block, TextTable):
            show(block)
        else:
            say(str(block))
