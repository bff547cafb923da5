"""The work behind the pages of growth, architecture and block diagrams."""

import base64
import shutil
from collections.abc import Callable
from dataclasses import replace
from io import StringIO
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from ruamel.yaml import YAML

from faultcast.errors import InputError
from faultcast.reliability import architecture as architectures
from faultcast.reliability import blocks as diagrams
from faultcast.reliability import growth as growths
from faultcast.reliability.architecture import exports
from faultcast.reliability.architecture.expansion import expand
from faultcast.reliability.architecture.loading import document_of
from faultcast.reliability.blocks.exports import named_chain
from faultcast.reliability.chains.named import MOST_STATES
from faultcast.reliability.scores import read_scores
from faultcast.report.architecture.page import architecture_sections
from faultcast.report.blocks.page import blocks_sections
from faultcast.report.growth.page import growth_sections
from faultcast.tables.documents import read_document
from faultcast.workbench.asking import Asking

MOST_DRAWN = 120


def growth(asking: Asking) -> dict[str, Any]:
    order = {"day": True, "month": False}.get(asking.text("day-first") or "")
    texts: dict[str, Any] = {key: asking.text(key) for key in ("layout", "column", "until", "end")}
    with asking.upload() as path:
        history = growths.read_history(path, growths.HistoryOptions(**texts, day_first=order))
        notes = tuple(own.replace(str(path), path.name) for own in history.notes)
    target = asking.numbers(faults="target-faults", intensity="target-intensity", mission="mission")
    target |= asking.numbers(reliability="target-reliability", confidence="confidence")
    costs, scores = (
        asking.numbers(test="test-cost", field="field-cost", fix="fix-cost"),
        asking.scores(),
    )
    result = growths.analyse(
        replace(history, origin=path.name, notes=notes),
        target=growths.Target(**target),
        costs=growths.Costs(**costs) if {"test", "field"} <= set(costs) else None,
        prior=None
        if scores is None
        else growths.Prior(read_scores(scores)["expected_faults"].sum()),
        options=growths.GrowthOptions(horizon=asking.number("horizon")),
        progress=asking.progress,
    )
    return {"sections": growth_sections(result)}


def architecture(asking: Asking) -> dict[str, Any]:
    result = _architecture(asking)
    sizes = {"states": result.architecture.states, "transitions": result.architecture.transitions}
    graph = None
    if (
        sizes["states"] <= MOST_DRAWN
        and len(flow := expand(result.solution.flow)) <= 2 * MOST_DRAWN
    ):
        edges = zip(
            flow.sources.tolist(), flow.targets.tolist(), flow.weights.tolist(), strict=True
        )
        graph = {"names": exports.histories(flow), "full": flow.full.tolist(), "edges": [*edges]}
    return {"sections": architecture_sections(result), "expanded": sizes | {"graph": graph}}


def architecture_files(asking: Asking) -> dict[str, Any]:
    return _zipped(lambda folder: exports.export(_architecture(asking), folder))


def blocks(asking: Asking) -> dict[str, Any]:
    result = _blocks(asking)
    count = result.states["system"]
    small = count.working + count.down < MOST_STATES
    return {
        "sections": blocks_sections(result, drawn=not result.system.document.links),
        "small": small,
    }


def states(asking: Asking) -> dict[str, Any]:
    result = _blocks(asking)
    named = named_chain(result)
    moves = named.moves
    return {
        "names": named.names,
        "types": named.types,
        "chances": named.probabilities(result.times[-1:])[0].tolist(),
        "equations": named.equations(),
        "edges": [*zip(moves.row.tolist(), moves.col.tolist(), moves.data.tolist(), strict=True)],
    }


def blocks_files(asking: Asking) -> dict[str, Any]:
    result = _blocks(asking)
    return _zipped(lambda folder: named_chain(result).export(result.times, folder))


def opened(asking: Asking) -> dict[str, Any]:
    """A model file's content. An adjacency matrix becomes a model."""
    with asking.upload() as path:
        if path.suffix.lower() in (".csv", ".tsv", ".xlsx"):
            document = document_of(path, path.name, path.parent, None)[0]
            return {
                "model": document.model_dump(by_alias=True, exclude_unset=True, exclude={"matrix"})
            }
        if not isinstance(model := read_document(path), dict):
            raise InputError("A model must be keys and values.")
    return {"model": _plain(model)}


def saved(asking: Asking) -> dict[str, Any]:
    writer, text = YAML(typ="safe", pure=True), StringIO()
    writer.sort_base_mapping_type_on_output = False  # type: ignore[assignment]
    writer.dump(asking.model(), text)
    return {"text": text.getvalue()}


def _architecture(asking: Asking) -> architectures.ArchitectureResult:
    model = asking.model()
    parts = [model.get("modules"), model.get("use_cases")]
    holders = [
        own for part in parts for own in (part.values() if isinstance(part, dict) else part or ())
    ]
    for holder in (own for own in (model, *holders) if isinstance(own, dict)):
        for key in holder.keys() & {"matrix", "failures", "diagram"}:
            holder[key] = holder[key] and str(asking.folder.inside(holder[key]))
    loaded = architectures.load_architecture(model)
    rates = asking.numbers(time="time", fault_rate="fault-rate")
    return architectures.analyse(loaded, scores=asking.scores(), progress=asking.progress, **rates)


def _blocks(asking: Asking) -> diagrams.BlocksResult:
    system, rates = (
        diagrams.load_system(asking.model()),
        asking.numbers(time="time", fault_rate="fault-rate"),
    )
    return diagrams.analyse(system, scores=asking.scores(), progress=asking.progress, **rates)


def _zipped(write: Callable[[Path], object]) -> dict[str, Any]:
    with TemporaryDirectory() as scratch:
        write(Path(scratch, "chain"))
        archive = shutil.make_archive(f"{scratch}/chain", "zip", Path(scratch, "chain"))
        return {"bytes": base64.b64encode(Path(archive).read_bytes()).decode()}


def _plain(value: Any) -> Any:
    """YAML has dates, infinity and keys that are numbers, and JSON has not."""
    if isinstance(value, dict):
        return {str(key): _plain(own) for key, own in value.items()}
    if isinstance(value, list):
        return [*map(_plain, value)]
    is_json = value is None or (isinstance(value, int | float) and abs(value) < float("inf"))
    return value if is_json else str(value)
