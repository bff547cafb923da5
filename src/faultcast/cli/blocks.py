"""The `blocks` command, for block diagrams and fault trees."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from faultcast.cli import options
from faultcast.cli.console import ProgressLine, note, say, show
from faultcast.cli.paragraphs import say_wrapped
from faultcast.cli.times import model_time
from faultcast.errors import InputError, listed
from faultcast.messages import tr

if TYPE_CHECKING:
    from faultcast.reliability.blocks import BlocksResult, FaultTreeResult

# How many sets and components fit the first screen, and how many the fuller outputs list.
_FEW, _USUAL_SETS, _USUAL_COMPONENTS = 5, 20, 15


def blocks(
    model: Annotated[
        str,
        Argument(
            metavar="MODEL", help="A block diagram or a fault tree: YAML, JSON or Open-PSA XML."
        ),
    ],
    more: Annotated[
        list[str] | None,
        Argument(
            metavar="[MORE]...", help="Further files of an Open-PSA model.", show_default=False
        ),
    ] = None,
    time: Annotated[
        str | None,
        options.flag(
            "T",
            "The mission time, such as 1000 or '18 months'. Default: the file's, or else a tenth "
            "of a diagram's MTTF or a year for a tree.",
        ),
    ] = None,
    scores: options.Scores = None,
    fault_rate: options.FaultRate = None,
    failure_rate: options.FailureRate = None,
    history: options.History = None,
    sets: Annotated[int | None, options.flag("N", "How many minimal sets to list.")] = None,
    top: Annotated[
        int | None,
        Option(
            metavar="N", min=1, help="How many components or events to list.", show_default=False
        ),
    ] = None,
    top_event: Annotated[str | None, options.flag("GATE", "The gate of a tree to analyse.")] = None,
    samples: Annotated[
        int | None, options.flag("N", "How many samples of a tree's uncertain parameters to draw.")
    ] = None,
    save: Annotated[
        Path | None,
        options.flag(
            "FILE", "Only write the model as a fault tree: Open-PSA .xml, .yaml or .json."
        ),
    ] = None,
    export: options.Export = None,
    seed: options.Seed = 0,
    details: Annotated[
        bool, Option("--details", help="Show longer lists, and what each measure means.")
    ] = False,
    as_json: options.AsJson = False,
    report: options.Report = None,
) -> None:
    """Analyse a block diagram or a fault tree.

    \b
    Example:
      faultcast blocks configs/blocks/plant.yaml --time 1000
      faultcast blocks configs/fault-trees/cooling.yaml --report cooling.html
      faultcast blocks configs/fault-trees/cooling.yaml --save cooling.xml
    """
    from faultcast.reliability import blocks as api
    from faultcast.reliability import fault_trees
    from faultcast.tables.writing import to_json

    inputs = [model, *(more or ()), scores, history]
    options.check_outputs(inputs, report, save, *_exported_files(export))
    system = api.load_system(model, *(more or ()), top=top_event)
    if save:
        if as_json or report or export or scores or time is not None:
            message = tr("--save only converts the model. Analyse it with a second command.")
            raise InputError(message, kind="conflict")
        if not isinstance(system, fault_trees.FaultTree):
            system = fault_trees.from_diagram(system)
        fault_trees.save_fault_tree(system, save)
        for text in system.notes:
            note(text)
        say(tr("{path}: wrote the fault tree.", path=save))
        return

    is_brief = not (details or as_json or report)
    described = system if isinstance(system, fault_trees.FaultTree) else system.document
    arguments: dict[str, Any] = {
        "time": model_time(time, described.time_unit),
        "scores": scores,
        "fault_rate": fault_rate,
        "failure_rate": failure_rate,
        "history": options.open_history(history),
        "sets": _USUAL_SETS if sets is None else sets,
        "seed": seed,
        "progress": ProgressLine(),
    }
    result: BlocksResult | FaultTreeResult
    if isinstance(system, fault_trees.FaultTree):
        if export:
            message = tr("--export writes a block diagram's Markov chain. For a tree, use --save.")
            raise InputError(message, kind="conflict")
        if is_brief and sets is None:
            arguments["sets"] = _FEW
        result = fault_trees.analyse(system, samples=samples, **arguments)
    else:
        if samples is not None:
            message = tr("--samples is for fault trees, and this is a block diagram.")
            raise InputError(message, kind="conflict")
        result = api.analyse(system, **arguments)
    for text in result.notes:
        note(text)
    _write_files(result, export, report)
    if as_json:
        print(to_json(api.summary(result)), end="")
    else:
        _print(result, top or (_USUAL_COMPONENTS if details else _FEW), details)


def _exported_files(export: Path | None) -> list[Path]:
    if export is None:
        return []
    from faultcast.reliability.chains.named import FILES

    return [export / name for name in FILES]


def _write_files(
    result: "BlocksResult | FaultTreeResult", export: Path | None, report: Path | None
) -> None:
    from faultcast.reliability.fault_trees import FaultTreeResult
    from faultcast.tables.writing import write_text

    if isinstance(result, FaultTreeResult):
        if report:
            from faultcast.report.blocks.tree_page import fault_tree_report

            write_text(report, fault_tree_report(result))
        return
    if export:
        from faultcast.reliability.blocks.exports import named_chain

        files = listed(named_chain(result).export(result.times, export))
        note(tr("{path}: wrote {files}.", path=export, files=files))
    if report:
        from faultcast.report.blocks.page import blocks_report

        write_text(report, blocks_report(result))


def _print(result: "BlocksResult | FaultTreeResult", top: int, details: bool) -> None:
    from faultcast.reliability.fault_trees import FaultTreeResult

    if isinstance(result, FaultTreeResult):
        from faultcast.report.blocks import tree_tables

        opening, closing = [tree_tables.answer(result), *tree_tables.headlines(result)], []
        shown = [
            tree_tables.figures(result),
            tree_tables.cut_sets(result, details=details),
            tree_tables.events(result, top, details=details),
        ]
    else:
        from faultcast.report.blocks import tables

        opening = [tables.answer(result), *tables.headlines(result)]
        shown = [
            tables.system(result, details=details),
            tables.components(result, top, details=details),
        ]
        closing = tables.structure(result, details=details)
    say_wrapped(*filter(None, opening))
    say()
    for table in filter(None, shown):
        show(table)
    say_wrapped(*closing)
