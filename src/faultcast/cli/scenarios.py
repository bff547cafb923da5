"""faultcast scenarios"""

import sys
from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Option

from faultcast.cli import options
from faultcast.cli.console import ProgressLine, note
from faultcast.cli.output import chosen_format, destination, emit
from faultcast.errors import InputError
from faultcast.messages import tr


def scenarios(
    model: Annotated[
        str | None, Argument(metavar="[MODEL]", help="An architecture model, or a table of traces.")
    ] = None,
    traces: Annotated[
        str | None, options.flag("PATH", "Traces or spans that give the graph of modules.")
    ] = None,
    root: Annotated[
        Path | None, options.flag("DIR", "The traced Python project. Default: this folder.")
    ] = None,
    module_from: Annotated[
        str | None, options.flag("KEY", "The span attribute that names a module, or `name`.")
    ] = None,
    inputs: Annotated[
        Literal["all", "parameters"],
        Option(help="Which of the Python project's variables a tester sets."),
    ] = "all",
    strategy: Annotated[
        Literal["black-box", "white-box"], Option(help="Cover modules, or their variables.")
    ] = "black-box",
    values: Annotated[
        Literal["each", "pairs"], Option(help="Try each class once, or all pairs.")
    ] = "each",
    coverage: Annotated[int, Option(metavar="N", help="How many scenarios each module is in.")] = 5,
    length: Annotated[int, Option(metavar="N", help="The steps in a scenario.")] = 6,
    from_start: Annotated[
        bool, Option("--from-start", help="Begin at the model's start, not at any module.")
    ] = False,
    results: Annotated[
        list[str] | None,
        options.flag("FILE", "A round with `result` filled in. Repeat, oldest first."),
    ] = None,
    cost_ratio: Annotated[
        float, Option(metavar="W", help="The cost of a white-box test, in black-box tests.")
    ] = 15.0,
    fault_complexity: Annotated[
        float, Option(metavar="N", help="How many unrelated places a typical fix changes.")
    ] = 1.0,
    scores: options.Scores = None,
    seed: options.Seed = 0,
    form: Annotated[
        Literal["csv", "json", "markdown"] | None, Option("--format", help="Default: markdown.")
    ] = None,
    out: Annotated[
        Path | None, options.flag("FILE", "Write a .csv, .json, .md or .xlsx file.")
    ] = None,
    save_model: Annotated[
        Path | None, options.flag("FILE", "Also write the usage model as YAML, to edit by hand.")
    ] = None,
    as_json: options.AsJson = False,
) -> None:
    """Write test scenarios from a usage model.

    \b
    Example:
      faultcast scenarios configs/architecture/shop.yaml --out round-1.csv
      faultcast scenarios configs/architecture/shop.yaml --results round-1.csv --out round-2.csv
      faultcast scenarios --traces traces.csv --strategy white-box
    """
    from faultcast.reliability import scenarios as api
    from faultcast.reliability.scenarios.steering import has_results
    from faultcast.report.scenarios import overview, scenario_markdown, scenario_table
    from faultcast.tables.writing import to_json, to_yaml, write_text

    options.check_outputs([model, traces, *(results or ()), scores], out, save_model)
    chosen = chosen_format("json" if as_json else form, out, ("csv", "json", "md", "xlsx"))
    if out and out.is_file() and has_results(out):
        text = tr("it holds results, which would be lost. Name a new file.")
        raise InputError(text, kind="conflict", place=out)
    if save_model and save_model.exists():
        text = tr("it exists, and may hold edits that would be lost. Name a new file.")
        raise InputError(text, kind="conflict", place=save_model)
    usage = api.load_usage(model, traces=traces, root=root, module_from=module_from, inputs=inputs)
    plan = api.plan(
        usage,
        strategy,
        values=values,
        coverage=coverage,
        length=length,
        from_start=from_start,
        results=results,
        scores=scores,
        seed=seed,
        cost_ratio=cost_ratio,
        fault_complexity=fault_complexity,
        progress=ProgressLine(),
    )
    if save_model:
        write_text(save_model, to_yaml(usage.as_model(), width=100))
    if chosen in ("csv", "xlsx"):
        emit(scenario_table(plan), [], chosen, out)
    else:
        with destination(out) as stream:
            stream.write(
                to_json(api.summary(plan)) if chosen == "json" else scenario_markdown(plan)
            )
    is_shown = chosen == "markdown" and out is None and sys.stdout.isatty()
    for line in (*plan.notes, *([] if is_shown else overview(plan))):
        note(line)
