"""faultcast scenarios"""

import sys
from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Option

from faultcast.cli import options
from faultcast.cli.console import note
from faultcast.cli.output import chosen_format, destination, emit
from faultcast.errors import InputError


def scenarios(
    model: Annotated[str, Argument(metavar="MODEL", help="An architecture model.")],
    strategy: Annotated[
        Literal["black-box", "white-box"], Option(help="Cover modules, or their variables.")
    ] = "black-box",
    values: Annotated[
        Literal["each", "pairs"], Option(help="Try each class once, or all pairs.")
    ] = "each",
    coverage: Annotated[int, Option(metavar="N", help="Scenarios that each module is in.")] = 5,
    length: Annotated[int, Option(metavar="N", help="Steps in a scenario.")] = 6,
    from_start: Annotated[
        bool, Option("--from-start", help="Begin at the model's start, not at any module.")
    ] = False,
    results: Annotated[
        str | None, options.flag("FILE", "The last round's table, with `result` filled in.")
    ] = None,
    scores: options.Scores = None,
    seed: options.Seed = 0,
    form: Annotated[
        Literal["csv", "json", "markdown"] | None, Option("--format", help="Default: markdown.")
    ] = None,
    out: Annotated[
        Path | None, options.flag("FILE", "Write a .csv, .json, .md or .xlsx file.")
    ] = None,
    as_json: options.AsJson = False,
) -> None:
    """Write test scenarios from a usage model.

    \b
    Example:
      faultcast scenarios configs/architecture/shop.yaml --out round-1.csv
      faultcast scenarios configs/architecture/shop.yaml --results round-1.csv --out round-2.csv
    """
    from faultcast.reliability import scenarios as api
    from faultcast.reliability.scenarios.steering import has_results
    from faultcast.report.scenarios import overview, scenario_markdown, scenario_table
    from faultcast.tables.writing import to_json

    options.check_outputs([model, results, scores], out)
    chosen = chosen_format("json" if as_json else form, out, ("csv", "json", "md", "xlsx"))
    if out and out.is_file() and has_results(out):
        raise InputError(f"{out}: it holds results, which would be lost. Name a new file.")
    plan = api.plan(
        api.load_usage(model),
        strategy,
        values=values,
        coverage=coverage,
        length=length,
        from_start=from_start,
        results=results,
        scores=scores,
        seed=seed,
    )
    if chosen in ("csv", "xlsx"):
        emit(scenario_table(plan), [], chosen, out)
    else:
        with destination(out) as stream:
            stream.write(
                to_json(api.summary(plan)) if chosen == "json" else scenario_markdown(plan)
            )
    is_shown = chosen == "markdown" and out is None and sys.stdout.isatty()
    for text in (*plan.notes, *([] if is_shown else overview(plan))):
        note(text)
