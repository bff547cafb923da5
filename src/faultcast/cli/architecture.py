"""faultcast architecture"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from typer import Argument, Option

from faultcast.cli import options
from faultcast.cli.console import ProgressLine, note, say, show
from faultcast.cli.options import flag
from faultcast.cli.paragraphs import say_wrapped
from faultcast.cli.times import model_time
from faultcast.errors import listed
from faultcast.messages import notice, tr

if TYPE_CHECKING:
    from faultcast.reliability.architecture import ArchitectureResult


def architecture(
    model: Annotated[
        str | None,
        Argument(metavar="[MODEL]", help="A model file, a matrix, or a sequence or class diagram."),
    ] = None,
    order: Annotated[
        int | None, flag("K", "How many of the last modules a state remembers.")
    ] = None,
    time: options.Time = None,
    scores: options.Scores = None,
    traces: Annotated[
        str | None,
        flag("PATH", "A table of runs or symbols, or OpenTelemetry, Jaeger or Zipkin spans."),
    ] = None,
    errors: Annotated[
        Literal["all", "user"],
        Option(help="Count every error in the spans, or only those that reach the user."),
    ] = "all",
    fault_rate: options.FaultRate = None,
    failure_rate: options.FailureRate = None,
    history: options.History = None,
    target_reliability: Annotated[
        float | None, flag("R", "Give each module a budget for this reliability.")
    ] = None,
    target_mttf: Annotated[
        float | None, flag("T", "Give each module a budget for this MTTF.")
    ] = None,
    test_time: Annotated[
        float | None,
        flag("T", "Give the figures after more testing of modules with growth curves."),
    ] = None,
    criterion: Annotated[
        Literal["aic", "aicc", "bic", "hqic"],
        Option(help="The criterion that chooses the order of traces."),
    ] = "hqic",
    max_order: Annotated[
        int, Option(metavar="K", help="The highest order that it may choose.")
    ] = 5,
    module_from: Annotated[
        str | None, flag("KEY", "The span attribute that names a module, or `name`.")
    ] = None,
    matrix: Annotated[
        Literal["links", "probabilities", "rates"] | None,
        Option(help="What an adjacency matrix holds.", show_default=False),
    ] = None,
    time_unit: Annotated[
        str | None, flag("UNIT", "The unit of time, such as hour, if the model has none.")
    ] = None,
    top: Annotated[int, Option(metavar="N", min=1, help="How many modules to list.")] = 10,
    details: Annotated[
        bool, Option("--details", help="Also print every column, and the comparison of orders.")
    ] = False,
    export: options.Export = None,
    seed: options.Seed = 0,
    as_json: options.AsJson = False,
    report: options.Report = None,
) -> None:
    """Compute reliability from control flow, and rank the modules.

    \b
    Example:
      faultcast architecture configs/architecture/shop.yaml --time 100
      faultcast architecture --traces traces.csv --scores scores.csv
      faultcast architecture --traces jaeger.json --errors user
    """
    from faultcast.reliability import architecture as api
    from faultcast.tables.writing import to_json, write_text

    options.check_outputs([model, scores, traces, history], report)
    loaded = api.load_architecture(
        model,
        order=order,
        traces=traces,
        criterion=criterion,
        max_order=max_order,
        module_from=module_from,
        matrix=matrix,
        time_unit=time_unit,
        progress=ProgressLine(),
    )
    result = api.analyse(
        loaded,
        time=model_time(time, loaded.time_unit),
        scores=scores,
        fault_rate=fault_rate,
        failure_rate=failure_rate,
        history=options.open_history(history),
        target_reliability=target_reliability,
        target_mttf=target_mttf,
        test_time=test_time,
        errors=errors,
        seed=seed,
        progress=ProgressLine(),
    )
    for text in result.notes:
        note(text)
    if export:
        from faultcast.reliability.architecture import exports

        inputs = [model, scores, traces, history, _matrix_file(result)]
        options.check_outputs(inputs, *(export / name for name in exports.FILES))
        written = listed(exports.export(result, export))
        note(notice(tr("wrote {files}.", files=written), place=export))
    if report:
        from faultcast.report.architecture.page import architecture_report

        write_text(report, architecture_report(result))
    if as_json:
        print(to_json(api.summary(result)), end="")
    else:
        _print(result, top, details)


def _matrix_file(result: "ArchitectureResult") -> str | None:
    name = result.architecture.document.matrix
    return name and str(Path(result.architecture.folder, name))


def _print(result: "ArchitectureResult", top: int, details: bool) -> None:
    from faultcast.report.architecture import tables
    from faultcast.report.architecture.headlines import headlines

    say_wrapped(*headlines(result))
    say()
    shown = [tables.system(result, details), tables.modules(result, top, details)]
    shown += [tables.testing(result), tables.estimated_moves(result, None if details else top)]
    if details:
        shown += [tables.errors(result, top), tables.orders(result), tables.order_fits(result)]
    for table in filter(None, shown):
        show(table)
