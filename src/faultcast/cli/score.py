"""faultcast score"""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from typer import Argument, Exit, Option

from faultcast.cli import options, source_options
from faultcast.cli.console import ProgressLine, note, say, show
from faultcast.cli.output import chosen_format, destination, emit
from faultcast.cli.trend import At, Depth
from faultcast.errors import InputError, listed
from faultcast.messages import counted, naming_flags, printable, tr, warning

if TYPE_CHECKING:
    from faultcast.scoring.overview.roll_up import RollUp
    from faultcast.scoring.overview.scores import Overview

_FORMATS = ("csv", "json", "xlsx", "md", "sarif")
_MAX_FINDINGS = 1000
_GATES = "Gates"


@naming_flags
def score(
    source: Annotated[
        list[str],
        Argument(
            metavar="INPUT...",
            help="Repositories, folders or files of code, or one table (- for stdin).",
        ),
    ],
    model: source_options.AnyModel = None,
    form: Annotated[
        Literal["table", "csv", "json", "markdown", "sarif"] | None,
        Option("--format", help="A table ranks the modules; csv and json keep the input's order."),
    ] = None,
    out: Annotated[
        Path | None,
        Option(metavar="FILE", help="Write a .csv, .json, .xlsx, .md or .sarif file instead."),
    ] = None,
    explain: Annotated[bool, Option("--explain", help="Give each module's top reasons.")] = False,
    top: Annotated[
        int | None, Option(metavar="N", min=1, help="Keep only the first N of the ranking.")
    ] = None,
    budget: Annotated[
        str | None,
        Option(metavar="20%", help="Pick what to review within this share of the lines."),
    ] = None,
    by: Annotated[
        Literal["folder", "owner", "repository"] | None,
        Option(help="Sum the risk by folder, by CODEOWNERS, or by input."),
    ] = None,
    depth: Depth = None,
    fail_above: Annotated[
        float | None, options.flag("P", "Exit with 1 if any probability is above P.", group=_GATES)
    ] = None,
    fail_rise: Annotated[
        float | None,
        options.flag("P", "With --since, exit with 1 if any rose by more than P.", group=_GATES),
    ] = None,
    level: options.Level = None,
    since: Annotated[
        str | None, options.flag("REV", "Keep only the code that changed since REV.")
    ] = None,
    at: At = None,
    include: options.Include = None,
    exclude: options.Exclude = None,
    all_files: options.AllFiles = False,
    bugs: options.Bugs = None,
    fix_pattern: source_options.FixPattern = None,
    list_fixes: Annotated[
        bool,
        options.switch("--list-fixes", "List the changes taken for fixes, and why.", options.CODE),
    ] = False,
    coverage: source_options.Coverage = None,
    settings: options.UseSettings = True,
    previous: source_options.Previous = None,
    label: options.Label = None,
    positive: options.Positive = None,
    id: options.Id = None,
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
) -> None:
    """Say what to review or test first.

    Each function, file or row of a table gets its probability of a defect.

    \b
    Example:
      faultcast score .
      faultcast score . --by owner
      faultcast score . --budget 20% --out scores.csv
      faultcast score ant-1.7.csv --model model/model.fcm --explain
    """
    flags = dict(locals())
    from faultcast.api.scoring import predict

    chosen = chosen_format("json" if as_json else form, out, _FORMATS)
    _check_flags(chosen, bool(by or list_fixes), since, fail_above, fail_rise)
    options.check_outputs([*source, model, bugs, previous, *map(str, coverage or ())], out, report)
    scored = predict(**flags, progress=ProgressLine())
    is_code, summed = "path" in scored.frame, None
    if by or (len(source) > 1 and (report or chosen in ("table", "markdown"))):
        from faultcast.scoring.overview.roll_up import roll_up

        summed = roll_up(scored, by or "repository", depth)
    for text in scored.notes:
        note(text)
    if report:
        from faultcast.report.risk.page import risk_report
        from faultcast.tables.writing import write_text

        name = listed((Path(one).resolve().name for one in source), 4)
        count = None if by else top
        page = risk_report(
            scored, name, scored.model, explain=explain or is_code, top=count, summed=summed
        )
        write_text(report, page)
    if list_fixes:
        _list_fixes(scored, chosen, out, top)
    elif chosen == "sarif":
        _write_sarif(scored, [*map(Path, source)], out, top)
    elif chosen == "markdown":
        from faultcast.report.risk.markdown import risk_markdown

        with destination(out) as stream:
            stream.write(risk_markdown(scored, top, explain, summed, has_list=not by))
    elif chosen == "table":
        _show(scored, top, explain, summed, has_list=not by)
    else:
        _write_rows(scored, chosen, out, top, explain, summed if by else None)
    _stop_for_gates(scored)


def _check_flags(
    form: str, has_other_rows: bool, since: str | None, above: float | None, rise: float | None
) -> None:
    for flag, limit in (("--fail-above", above), ("--fail-rise", rise)):
        if limit is not None and not 0 <= limit <= 1:
            raise InputError(
                tr("{flag} is a probability, from 0 to 1; got {limit:g}.", flag=flag, limit=limit)
            )
    if rise is not None and since is None:
        raise InputError(
            tr("--fail-rise needs --since: the revision to compare with."), kind="missing"
        )
    if has_other_rows and form == "sarif":
        raise InputError(
            tr("SARIF holds places in the code. Leave out --by and --list-fixes."), kind="conflict"
        )


def _show(
    scored: "Overview", top: int | None, explain: bool, summed: "RollUp | None", has_list: bool
) -> None:
    from faultcast.report.defects.score_tables import ROWS_ON_A_SCREEN, ranking_listing, totals
    from faultcast.report.risk import roll_ups, short_list

    if "path" not in scored.frame:
        if len(scored.frame):
            show(ranking_listing(scored, top or ROWS_ON_A_SCREEN, explain=explain))
        say(totals(scored.frame))
    elif summed is None or summed.frame.empty:
        source_options.say_lines(short_list.short_list(scored, top))
    elif has_list:
        source_options.say_lines(roll_ups.above_the_list(scored, summed, top))
    else:
        source_options.say_lines(roll_ups.screen(scored, summed, top or roll_ups.ROWS))


def _list_fixes(scored: "Overview", form: str, out: Path | None, top: int | None) -> None:
    from faultcast.report.risk.fixes import fix_lines, fix_markdown

    fixes = scored.fix_list()
    if form == "table":
        source_options.say_lines(fix_lines(fixes, top))
    elif form == "markdown":
        with destination(out) as stream:
            stream.write(fix_markdown(fixes, top))
    else:
        if form == "csv" and out is None:  # A log must not take a subject for a command.
            fixes["subject"] = fixes["subject"].map(printable)
        emit(fixes.iloc[:top], scored.notes, form, out, _counts_of_fixes(scored), "fixes")


def _counts_of_fixes(scored: "Overview") -> dict[str, object]:
    """They are keyed by input, since a reader of tables would take a list for the scores."""
    counts = {one.name or ".": vars(one.fixes) for one in scored.origins if one.fixes}
    return {"history": counts} if counts else {}


def _write_rows(
    scored: "Overview",
    form: str,
    out: Path | None,
    top: int | None,
    explain: bool,
    summed: "RollUp | None",
) -> None:
    from faultcast.report.defects.score_tables import totals

    facts = _counts_of_fixes(scored)
    if summed:
        table, facts = summed.frame.iloc[:top], {**facts, "by": summed.by, "total": summed.total}
    else:
        table = scored.table(top, explain)
        del table.attrs["notes"]  # pandas would copy them for every block of rows.
    emit(table, scored.notes, form, out, facts, "groups" if summed else "modules")
    if out:
        wrote = tr("Wrote {rows} to {out}.", rows=counted(len(table), "row"), out=out)
        note(f"{wrote} {totals(scored.frame)}")


def _write_sarif(scored: "Overview", inputs: list[Path], out: Path | None, top: int | None) -> None:
    """Whatever fails a gate is a result, whether or not --top or --budget picks it."""
    import pandas as pd

    from faultcast.api.overview import common_folder
    from faultcast.report.defects.sarif import sarif
    from faultcast.settings.sources import top_folder
    from faultcast.tables.writing import to_json

    failed = [row for gate in scored.gates() for row in gate.failing]
    frame = scored.frame.assign(fails=scored.frame.index.isin(failed))
    is_picked = top is not None or "review" in frame
    candidates = frame if is_picked else frame[frame["predicted"] == 1]
    picked = replace(scored, frame=candidates).riskiest(top or _MAX_FINDINGS).frame
    failing = frame[frame["fails"]].sort_values("probability", ascending=False, kind="stable")
    # The failing rows must not be the ones that the limit on findings cuts.
    others = picked.index.difference(failing.index, sort=False)
    cut = others[max(max(top or 0, _MAX_FINDINGS) - len(failing), 0) :]
    rows = pd.concat([picked.drop(cut), failing.drop(picked.index, errors="ignore")])
    findings = replace(scored, frame=rows.head(max(top or 0, _MAX_FINDINGS))).explained().frame
    if len(findings) and "path" not in findings:
        text = tr("a table names no files, and GitHub refuses SARIF results that have none.")
        note(warning(text, kind="no_files", place=inputs[0]))
    # Code-scanning tools look for paths from the top of the repository.
    folder = common_folder(inputs)
    with destination(out) as stream:
        within = folder.relative_to(top_folder(folder)[0])
        stream.write(to_json(sarif(findings, scored.notes, within)))


def _stop_for_gates(scored: "Overview") -> None:
    from faultcast.report.defects.score_tables import gate_results

    results = gate_results(scored)
    for _, text in results:
        note(text)
    if any(has_failed for has_failed, _ in results):
        raise Exit(1)
