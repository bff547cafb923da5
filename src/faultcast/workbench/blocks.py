"""The tasks behind the page of block diagrams and fault trees."""

from pathlib import Path
from typing import Any, cast

from faultcast.errors import InputError, listed
from faultcast.messages import N_, tr
from faultcast.reliability import fault_trees
from faultcast.reliability.blocks import BlocksResult, FaultTree, System, analyse, load_system
from faultcast.reliability.blocks.exports import named_chain
from faultcast.reliability.blocks.schema import BlocksDocument
from faultcast.reliability.chains.named import MAX_STATES
from faultcast.reliability.documents import checked
from faultcast.reliability.fault_trees.loading import is_xml
from faultcast.reliability.fault_trees.schema import FaultTreeDocument
from faultcast.reliability.fault_trees.tree import FIRST_TOP
from faultcast.reliability.other_formats import read_model
from faultcast.reliability.units import in_model_units, in_seconds
from faultcast.report.blocks.page import blocks_sections
from faultcast.report.blocks.tree_figures import importance_by_name
from faultcast.report.blocks.tree_page import fault_tree_sections
from faultcast.workbench import files
from faultcast.workbench.model_text import as_typed, locating_errors
from faultcast.workbench.request import TaskRequest, TaskResult
from faultcast.workbench.response import with_cautions

_MAX_COMPONENTS_SOLVED_AT_ONCE = 10
_MAX_NODES_ON_THE_CANVAS = 250
_MAX_NAMED = 6
_UNREPAIRED = N_("These have no MTTR, and are taken never to be repaired: {names}.")
_WITHOUT_INPUTS = N_("These gates have no inputs, and are taken never to occur: {names}.")


def blocks(request: TaskRequest) -> TaskResult:
    """Analyse the page's model.

    If the request is `hurried`, the slow figures are left for a second request, and the result is
    marked as `unfinished`.
    """
    request = as_typed(request)
    with locating_errors(request):
        system = load_system(request.model())
        if isinstance(system, FaultTree):
            return _fault_tree(request, system)
        return _block_diagram(request, system)


def opened_blocks(request: TaskRequest) -> TaskResult:
    """Return an uploaded model's content. Open-PSA is turned into faultcast's own format."""
    with request.upload() as path, request.further_uploads() as more:
        if more or is_xml(path):
            tree = fault_trees.load_fault_tree(path, *more, top=FIRST_TOP)
            note = " ".join(note for note in tree.notes if getattr(note, "kind", "") != "unused")
            for file in (path, *more):
                note = note.replace(str(file), file.name)
            return {"model": fault_trees.to_document(tree), "note": note}
    return files.opened_model(request, _content)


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


def _content(path: Path) -> dict[str, Any]:
    """Return a model that is well enough formed to be drawn."""
    try:
        content: dict[str, Any] = read_model(path)
        keys = content.keys() if isinstance(content, dict) else set()
        if "modules" not in keys or keys & {"components", "gates"}:
            schema = BlocksDocument if "components" in keys else FaultTreeDocument
            checked(schema, content, str(path))
            return content
    except InputError:
        load_system(path)  # The command may have more to say, such as the name of the format.
        raise
    message = tr("That is an architecture. Open it on the page “Architecture”.")
    raise InputError(message, kind="conflict", place=path)


def _block_diagram(request: TaskRequest, system: System) -> TaskResult:
    is_repaired = any(component.repairable for component in system.components)
    unfinished = _is_put_off(request, len(system.names), is_repaired)
    result = _analysed(request, system, first_outage=not unfinished)
    count = result.states["system"]
    unrepaired = [
        name
        for name, component in zip(system.names, system.components, strict=True)
        if not component.repairable and (component.rate or name in system.sources)
    ]
    cautions = _naming(_UNREPAIRED, unrepaired)
    return {
        "sections": with_cautions(blocks_sections(result, drawn=False), *cautions),
        "importance": [*zip(system.names, result.criticality.tolist(), strict=True)],
        "fault_rate": result.rated.fault_rate,
        "small": count.working + count.down < MAX_STATES,
        "unfinished": unfinished,
    }


def _fault_tree(request: TaskRequest, tree: FaultTree) -> TaskResult:
    lives = {name: getattr(e.probability, "operator", "") for name, e in tree.failures.items()}
    unfinished = _is_put_off(request, len(lives), "glm" in lives.values())
    arguments = _arguments(request, tree.time_unit)
    result = fault_trees.analyse(tree, first_outage=not unfinished, **arguments)
    is_on_canvas = len(tree.gates) + len(tree.events) <= _MAX_NODES_ON_THE_CANVAS
    unrepaired = [name for name, life in lives.items() if life == "exponential"]
    empty = [name for name, formula in tree.gates.items() if formula is False]
    cautions = [*_naming(_UNREPAIRED, unrepaired), *_naming(_WITHOUT_INPUTS, empty)]
    return {
        "sections": with_cautions(fault_tree_sections(result, drawn=not is_on_canvas), *cautions),
        "importance": list(importance_by_name(result).items()),
        "fault_rate": result.fault_rate,
        "unfinished": unfinished,
    }


def _is_put_off(request: TaskRequest, size: int, is_repaired: bool) -> bool:
    """Return whether R(t) and the MTTF are slow enough to be left for a second request."""
    is_slow = is_repaired and size > _MAX_COMPONENTS_SOLVED_AT_ONCE
    return is_slow and bool(request.fields.get("hurried"))


def _naming(template: str, names: list[str]) -> list[str]:
    return [tr(template, names=listed(names, _MAX_NAMED))] if names else []


def _diagram(request: TaskRequest) -> System:
    if isinstance(system := load_system(request.model()), FaultTree):
        raise InputError(tr("A fault tree has no Markov chain."), kind="unsupported")
    return system


def _analysed(request: TaskRequest, system: System, *, first_outage: bool) -> BlocksResult:
    arguments = _arguments(request, system.document.time_unit)
    # The default time follows from the MTTF, so that is needed whenever no time is given.
    has_time = "time" in arguments or system.document.mission_time is not None
    needs_mttf = not has_time and not request.fields.get("hurried")
    return cast(BlocksResult, analyse(system, first_outage=first_outage or needs_mttf, **arguments))


def _arguments(request: TaskRequest, time_unit: str | None) -> dict[str, Any]:
    """Return the arguments of an analysis. The time may have a unit, as an MTBF may."""
    text = request.text("time") or ""
    if in_seconds(text, rate=False) is None:
        return request.rating()
    time = in_model_units(text, time_unit, "--time", rate=False)
    others = TaskRequest(request.fields | {"time": None}, request.folder, request.progress)
    return others.rating() | {"time": time}
