"""faultcast score"""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from typer import Argument, Exit, Option

from faultcast.cli import options, source_options
from faultcast.cli.console import ProgressLine, note, say, show
from faultcast.cli.output import chosen_format, destination, emit
from faultcast.errors import InputError
from faultcast.messages import counted, naming_flags, tr, warning

if TYPE_CHECKING:
    from faultcast.scoring.predictions import Predictions

_ROWS_ON_A_SCREEN = 25
_MAX_FINDINGS = 1000
_GATES = "Gates"


@naming_flags
def score(
    source: Annotated[
        str,
        Argument(
            metavar="INPUT",
            help="A folder or file of code, a repository, or a table (- for stdin).",
        ),
    ],
    model: source_options.AnyModel = None,
    form: Annotated[
        Literal["table", "csv", "json", "sarif"] | None,
        Option("--format", help="A table ranks the modules; csv and json keep the input's order."),
    ] = None,
    out: Annotated[
        Path | None,
        Option(metavar="FILE", help="Write a .csv, .json, .xlsx or .sarif file instead."),
    ] = None,
    explain: Annotated[bool, Option("--explain", help="Give each module's top reasons.")] = False,
    top: Annotated[
        int | None, Option(metavar="N", min=1, help="Keep only the first N of the ranking.")
    ] = None,
    budget: Annotated[
        str | None,
        Option(metavar="20%", help="Pick what to review within this share of the lines."),
    ] = None,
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
    exclude: options.Exclude = None,
    all_files: options.AllFiles = False,
    bugs: options.Bugs = None,
    fix_pattern: source_options.FixPattern = None,
    coverage: source_options.Coverage = None,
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
      faultcast score . --budget 20% --out scores.csv
      faultcast score ant-1.7.csv --model model/model.fcm --explain
    """
    flags = dict(locals())
    from faultcast.api.scoring import predict

    chosen = chosen_format("json" if as_json else form, out, ("csv", "json", "xlsx", "sarif"))
    for flag, limit in (("--fail-above", fail_above), ("--fail-rise", fail_rise)):
        if limit is not None and not 0 <= limit <= 1:
            raise InputError(
                tr("{flag} is a probability, from 0 to 1; got {limit:g}.", flag=flag, limit=limit)
            )
    if fail_rise is not None and since is None:
        raise InputError(
            tr("--fail-rise needs --since: the revision to compare with."), kind="missing"
        )
    options.check_outputs([source, model, bugs, previous, *map(str, coverage or ())], out, report)
    scored = predict(**flags, progress=ProgressLine())
    is_code = "path" in scored.frame
    for text in scored.notes:
        note(text)
    if report:
        from faultcast.report.risk.page import risk_report
        from faultcast.tables.writing import write_text

        name = Path(source).resolve().name
        page = risk_report(scored, name, scored.model, explain=explain or is_code, top=top)
        write_text(report, page)
    gates = {
        column: limit
        for column, limit in (("probability", fail_above), ("change", fail_rise))
        if limit is not None
    }
    if chosen == "sarif":
        _write_sarif(scored, Path(source), out, top, gates)
    elif chosen == "table" and is_code:
        from faultcast.report.risk.short_list import ENTRIES, short_list

        source_options.say_lines(short_list(scored, top or ENTRIES))
    else:
        _present(scored, chosen, out, top, explain)
    if gates:
        from faultcast.report.defects.score_tables import gate_text

        is_broken = any(getattr(text, "kind", "") == "broken_column" for text in scored.notes)
        broken = tr("The gate failed: a column is broken, so these scores cannot be trusted.")
        for column, limit in gates.items():
            note(broken if is_broken else gate_text(scored.frame, column, limit))
        if is_broken or any((scored.frame[name] > limit).any() for name, limit in gates.items()):
            raise Exit(1)


def _present(
    scored: "Predictions", form: str, out: Path | None, top: int | None, explain: bool
) -> None:
    from faultcast.report.defects.score_tables import ranking_listing, totals

    if form == "table":
        if len(scored.frame):
            show(ranking_listing(scored, top or _ROWS_ON_A_SCREEN, explain=explain))
        say(totals(scored.frame))
        return
    table = scored.table(top, explain)
    emit(table, table.attrs.pop("notes"), form, out)
    if out:
        wrote = tr("Wrote {rows} to {out}.", rows=counted(len(table), "row"), out=out)
        note(f"{wrote} {totals(scored.frame)}")


def _write_sarif(
    scored: "Predictions", source: Path, out: Path | None, top: int | None, gates: dict[str, float]
) -> None:
    """Whatever fails a gate is a result, whether or not --top or --budget picks it."""
    import pandas as pd

    from faultcast.report.defects.sarif import sarif
    from faultcast.tables.writing import to_json

    frame = scored.frame.assign(fails=False)
    for column, limit in gates.items():
        frame["fails"] |= frame[column] > limit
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
        note(warning(text, kind="no_files", place=source))
    # Code-scanning tools look for paths from the top of the repository.
    folder = (source if source.is_dir() else source.parent).resolve()
    root = next((above for above in (folder, *folder.parents) if (above / ".git").exists()), folder)
    with destination(out) as stream:
        stream.write(to_json(sarif(findings, scored.notes, folder.relative_to(root))))
