"""The tasks behind the workbench's architecture page."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from faultcast.errors import InputError
from faultcast.messages import tr
from faultcast.reliability.architecture import ArchitectureResult, analyse, load_architecture
from faultcast.reliability.architecture.analysis import NO_RATES
from faultcast.reliability.architecture.diagram_text.extraction import looks_like_diagram
from faultcast.reliability.architecture.expansion import expand
from faultcast.reliability.architecture.exports import export, histories
from faultcast.reliability.architecture.model_file.schema import ArchitectureDocument
from faultcast.reliability.documents import checked
from faultcast.reliability.other_formats import read_model
from faultcast.report.architecture.page import architecture_sections
from faultcast.tables.documents import read_text
from faultcast.workbench.files import opened_model, zipped
from faultcast.workbench.folder import Folder
from faultcast.workbench.model_text import as_typed, locating_errors
from faultcast.workbench.request import TaskRequest, TaskResult
from faultcast.workbench.response import with_cautions

MAX_DRAWN = 120
_FILE_KEYS = ("matrix", "failures", "diagram", "class_diagram")


def architecture(request: TaskRequest) -> TaskResult:
    request = as_typed(request)
    with locating_errors(request):
        result = _analysed(request)
    if getattr(result.withheld, "template", "") == NO_RATES:
        remedy = tr("no module has a failure rate. Select each in the drawing, and give it one")
        result = replace(result, withheld=remedy)
    loaded = result.architecture
    sizes = {"states": loaded.states, "transitions": loaded.transitions}
    graph = _graph(result) if loaded.states <= MAX_DRAWN else None
    return {
        "sections": with_cautions(architecture_sections(result)),
        "expanded": sizes | {"graph": graph},
        "fault_rate": result.rating.fault_rate,
    }


def opened_architecture(request: TaskRequest) -> TaskResult:
    """Return an uploaded model, if it is well enough formed to be drawn."""
    return opened_model(request, _content)


def architecture_files(request: TaskRequest) -> TaskResult:
    result = _analysed(request)
    return zipped(lambda folder: export(result, folder))


def _content(path: Path) -> dict[str, Any]:
    if path.suffix.lower() not in (".yaml", ".yml", ".json") and looks_like_diagram(
        read_text(path)
    ):
        message = tr(
            "This is a diagram, which the page cannot edit. Analyse it with "
            "`faultcast architecture`, or name it in a model's text."
        )
        raise InputError(message, kind="unsupported", place=path)
    content: dict[str, Any] = read_model(path)
    keys = content.keys() if isinstance(content, dict) else set()
    if keys & {"components", "gates"} and "modules" not in keys:
        message = tr("That is no architecture. Open it on the page “Block diagram”.")
        raise InputError(message, kind="conflict", place=path)
    checked(ArchitectureDocument, content, str(path))
    return content


def _analysed(request: TaskRequest) -> ArchitectureResult:
    loaded = load_architecture(_confined(request.model(), request.folder))
    return analyse(loaded, **request.rating(), **request.numbers(test_time="test-time"))


def _confined(model: dict[str, Any], folder: Folder) -> dict[str, Any]:
    """Resolve each file that the model names within the server's folder, or refuse it."""
    modules, cases = model.get("modules"), model.get("use_cases")
    holders = [model]
    holders += modules.values() if isinstance(modules, dict) else ()
    holders += cases if isinstance(cases, list) else ()
    for holder in (item for item in holders if isinstance(item, dict)):
        for key in _FILE_KEYS:
            if holder.get(key) is not None:
                holder[key] = str(folder.inside(holder[key]))
    return model


def _graph(result: ArchitectureResult) -> dict[str, Any] | None:
    flow = expand(result.solution.flow)
    if len(flow) > 2 * MAX_DRAWN:  # The short histories at the start of a run add to the count.
        return None
    edges = zip(flow.sources.tolist(), flow.targets.tolist(), flow.weights.tolist(), strict=True)
    return {"names": histories(flow), "full": flow.full.tolist(), "edges": [*edges]}
