"""The tasks behind the page of block diagrams and fault trees."""

from typing import Any, cast

from faultcast.errors import InputError
from faultcast.messages import tr
from faultcast.reliability import fault_trees
from faultcast.reliability.blocks import BlocksResult, FaultTree, System, analyse, load_system
from faultcast.reliability.blocks.exports import named_chain
from faultcast.reliability.chains.named import MAX_STATES
from faultcast.reliability.fault_trees.loading import is_xml
from faultcast.reliability.fault_trees.tree import FIRST_TOP
from faultcast.reliability.units import in_model_units, in_seconds
from faultcast.report.blocks.page import blocks_sections
from faultcast.report.blocks.tree_figures import importance_by_name
from faultcast.report.blocks.tree_page import fault_tree_sections
from faultcast.workbench import files
from faultcast.workbench.request import TaskRequest, TaskResult

_MAX_COMPONENTS_SOLVED_AT_ONCE = 10
_MAX_NODES_ON_THE_CANVAS = 250


def blocks(request: TaskRequest) -> TaskResult:
    """Analyse the page's model.

    If the request is `hurried`, the slow figures are left for a second request, and the result is
    marked as `unfinished`.
    """
    system = load_system(request.model())
    if isinstance(system, FaultTree):
        return _fault_tree(request, system)
    is_repaired = any(component.repairable for component in system.components)
    is_slow = is_repaired and len(system.names) > _MAX_COMPONENTS_SOLVED_AT_ONCE
    unfinished = is_slow and bool(request.fields.get("hurried"))
    result = _analysed(request, system, first_outage=not unfinished)
    count = result.states["system"]
    return {
        "sections": blocks_sections(result, drawn=False),
        "importance": [*zip(system.names, result.criticality.tolist(), strict=True)],
        "small": count.working + count.down < MAX_STATES,
        "unfinished": unfinished,
    }


def opened_blocks(request: TaskRequest) -> TaskResult:
    """Return an uploaded model's content. Open-PSA is turned into faultcast's own format."""
    with request.upload() as path:
        if is_xml(path):
            tree = fault_trees.load_fault_tree(path, top=FIRST_TOP)
            return {"model": fault_trees.to_document(tree), "note": " ".join(tree.notes)}
    return files.opened(request)


def open_psa_file(request: TaskRequest) -> TaskResult:
    system = load_system(request.model())
    tree = system if isinstance(system, FaultTree) else fault_trees.from_diagram(system)
    return {"text": fault_trees.to_open_psa(tree)}


def states(request: TaskRequest) -> TaskResult:
    result = _analysed(request, _diagram(request), first_outage=False)
    named = named_chain(result)
    moves = named.moves
    return {
        "state_names": named.names,
        "types": named.types,
        "chances": named.probabilities(result.times[-1:])[0].tolist(),
        "equations": named.equations(),
        "edges": [*zip(moves.row.tolist(), moves.col.tolist(), moves.data.tolist(), strict=True)],
    }


def blocks_files(request: TaskRequest) -> TaskResult:
    result = _analysed(request, _diagram(request), first_outage=False)
    return files.zipped(lambda folder: named_chain(result).export(result.times, folder))


def _fault_tree(request: TaskRequest, tree: FaultTree) -> TaskResult:
    result = fault_trees.analyse(tree, **_arguments(request, tree.time_unit))
    is_on_canvas = len(tree.gates) + len(tree.events) <= _MAX_NODES_ON_THE_CANVAS
    return {
        "sections": fault_tree_sections(result, drawn=not is_on_canvas),
        "importance": list(importance_by_name(result).items()),
    }


def _diagram(request: TaskRequest) -> System:
    if isinstance(system := load_system(request.model()), FaultTree):
        raise InputError(tr("A fault tree has no Markov chain."), kind="unsupported")
    return system


def _analysed(request: TaskRequest, system: System, *, first_outage: bool) -> BlocksResult:
    arguments = _arguments(request, system.document.time_unit)
    # The default time follows from the MTTF, so that is needed whenever no time is given.
    needs_mttf = "time" not in arguments and not request.fields.get("hurried")
    return cast(BlocksResult, analyse(system, first_outage=first_outage or needs_mttf, **arguments))


def _arguments(request: TaskRequest, time_unit: str | None) -> dict[str, Any]:
    """Return the arguments of an analysis. The time may have a unit, as an MTBF may."""
    text = request.text("time") or ""
    if in_seconds(text, rate=False) is None:
        return request.rating()
    time = in_model_units(text, time_unit, "--time", rate=False)
    others = TaskRequest(request.fields | {"time": None}, request.folder, request.progress)
    return others.rating() | {"time": time}
