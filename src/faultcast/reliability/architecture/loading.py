"""Load an architecture from a model file, a matrix, diagrams or traces."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from faultcast.errors import InputError, listed
from faultcast.messages import counted, notice, place, tr
from faultcast.progress import Progress, silent
from faultcast.reliability.architecture.class_diagrams.graph import ClassGraph
from faultcast.reliability.architecture.class_diagrams.parser import parse_class_diagram
from faultcast.reliability.architecture.diagram_text.extraction import (
    find_diagram,
    looks_like_diagram,
)
from faultcast.reliability.architecture.expansion import counts
from faultcast.reliability.architecture.flow import Flow
from faultcast.reliability.architecture.model_file.adjacency_matrix import Holds, matrix_model
from faultcast.reliability.architecture.model_file.build_flow import declared_flow
from faultcast.reliability.architecture.model_file.schema import MAX_ORDER, ArchitectureDocument
from faultcast.reliability.architecture.model_file.transitions import Rules
from faultcast.reliability.architecture.sequence_diagrams.build_flow import use_case_flow
from faultcast.reliability.architecture.sequence_diagrams.parser import parse_diagram
from faultcast.reliability.architecture.sequence_diagrams.steps import Block, steps_in
from faultcast.reliability.architecture.symbol_logs.estimate_flow import SymbolFit, symbol_fit
from faultcast.reliability.architecture.traces import estimate_flow
from faultcast.reliability.architecture.traces.from_table import is_trace_table
from faultcast.reliability.architecture.traces.merge_with_model import (
    completed,
    orders_for,
    runs_of_model,
)
from faultcast.reliability.architecture.traces.records import Traces
from faultcast.reliability.documents import ModelSource, check_sum_is_one, checked
from faultcast.reliability.other_formats import read_model
from faultcast.reliability.rate_arguments import check_range
from faultcast.reliability.time_units import unit_name
from faultcast.tables.documents import read_text, validate
from faultcast.tables.reader import TableSource, read_table

_DOCUMENTS, _TABLES = (".yaml", ".yml", ".json"), (".csv", ".tsv", ".xlsx", ".parquet")
_DIAGRAMS = (".md", ".mmd", ".mermaid", ".puml", ".plantuml", ".pu", ".iuml", ".wsd")
_MAX_EXACT_MESSAGES = 10_000

Builder = Callable[[int], tuple[Flow, list[str]]]
"""A function that returns the flow at a given order, and notes on it."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Architecture:
    """A system's modules and the control flow between them, as `load_architecture` returns it.

    Attributes
    ----------
    origin : str
        What messages call the model, which is usually its path.
    folder : pathlib.Path
        Where the files that the model names are looked for.
    order : int
        How many of the last modules a state of the Markov chain remembers.
    states, transitions : int
        The size of the chain, counting only histories of the full length.
    traces : Traces or None
        The recorded runs, if the flow was estimated from traces.
    order_fits, criterion
        With traces, how well each order fits them, and the criterion that chose the order.
    symbol_fit : SymbolFit or None
        The transitions and their ranges, if they were estimated from a log of symbols.
    notes : tuple of str
        What was read, assumed or left out.

    Examples
    --------
    >>> from faultcast.reliability.architecture import load_architecture
    >>> model = load_architecture(
    ...     {
    ...         "modules": {"web": {}, "db": {}},
    ...         "transitions": [{"from": "web", "to": "db", "probability": 1}],
    ...     }
    ... )
    >>> model.order, model.states, model.transitions
    (1, 2, 1)
    """

    origin: str
    folder: Path
    document: ArchitectureDocument
    time_unit: str | None
    order: int
    flow: Flow
    states: int
    transitions: int
    build: Builder
    traces: Traces | None = None
    order_fits: tuple[estimate_flow.OrderFit, ...] = ()
    criterion: str | None = None
    notes: tuple[str, ...] = ()
    symbol_fit: SymbolFit | None = None


def load_architecture(
    model: ModelSource | None = None,
    *,
    order: int | None = None,
    traces: TableSource | None = None,
    criterion: estimate_flow.Criterion = "hqic",
    max_order: int = 5,
    module_from: str | None = None,
    matrix: Holds | None = None,
    time_unit: str | None = None,
    progress: Progress = silent,
) -> Architecture:
    """Load a system's control flow as a Markov chain of some order.

    Parameters
    ----------
    model : path or mapping, optional
        A model file or its content, an adjacency matrix, or a sequence or class diagram.
    order : int, optional
        How many modules a state remembers. By default, the model or the traces decide.
    traces : path or DataFrame, optional
        A table of run, module and time, or a file or folder of exported spans. Traces replace
        the model's transitions. A table of run and symbol gives their probabilities, if the model
        says what each module `emits`.
    criterion : {"aic", "aicc", "bic", "hqic"}
        The information criterion that chooses the order of traces.
    max_order : int
        The highest order that the criterion may choose.
    module_from : str, optional
        The attribute of a span that names its module.
    matrix : {"links", "probabilities", "rates"}, optional
        What the cells of an adjacency matrix hold.
    time_unit : str, optional
        The unit of the rates and the results, if the model names none.
    progress : callable, optional
        Called with a step's name, the work done and the total.

    Examples
    --------
    >>> import pandas as pd
    >>> from faultcast.reliability.architecture import load_architecture
    >>> visits = pd.DataFrame({"run": [1, 1, 2, 2], "module": ["web", "db", "web", "cache"]})
    >>> load_architecture(traces=visits).flow.modules
    ['web', 'db', 'cache']
    """
    check_range(1, MAX_ORDER, order=order, max_order=max_order)
    if criterion not in estimate_flow.CRITERIA:
        known = listed(estimate_flow.CRITERIA)
        raise InputError(tr("--criterion must be one of {known}.", known=known))
    model, traces = model_and_traces(model, traces)
    origin, folder = origin_of(model)
    document, notes = document_of(model, origin, folder, matrix)
    units = {unit_name(name) for name in (document.time_unit, time_unit) if name}
    if len(units) > 1:
        text = tr("it sets a different time_unit. Leave out --time-unit.")
        raise InputError(text, kind="conflict", place=origin)
    unit, order = next(iter(units), None), order or document.order
    fits: list[estimate_flow.OrderFit] = []
    runs = chooser = hidden = None
    if traces is not None:
        runs = runs_of_model(traces, module_from, document, symbols=document.has_symbols)
        runs = runs.in_unit(unit)

    if runs and runs.are_symbols:
        _check_first_order(document, order)
        hidden = symbol_fit(runs, document, origin, progress)
        notes += [*runs.notes, *hidden.notes]
        build, unit, runs = _from_symbols(hidden, document, origin), runs.unit, None
    elif runs:
        is_file = model is not None and not isinstance(model, Mapping)
        origin, unit = origin if is_file else runs.origin, runs.unit
        # What was assumed of the model's own control flow no longer applies.
        notes = [note for note in notes if getattr(note, "kind", "") != "assumed"]
        notes += runs.notes
        if document.transitions or document.use_cases:
            text = tr("its control flow is replaced by that of the traces.")
            notes.append(notice(text, place=origin))
        fits = estimate_flow.order_fits(runs, max(max_order, order or 1))
        if order is None:
            order, chooser = estimate_flow.best_order(fits, criterion), criterion
        build = _from_traces(runs, document, origin)
    elif document.use_cases:
        build = _from_use_cases(document, folder, origin, notes, is_merged=order is not None)
    else:
        build = _from_transitions(document, origin)

    order = order or max((len(history.path) for history in document.histories), default=1)
    flow, flow_notes = build(order)
    states, transitions = counts(flow)
    return Architecture(
        origin=origin,
        folder=folder,
        document=document,
        time_unit=unit,
        order=order,
        flow=flow,
        states=states,
        transitions=transitions,
        build=build,
        traces=runs,
        order_fits=tuple(fits),
        criterion=chooser,
        notes=(*notes, *flow_notes),
        symbol_fit=hidden,
    )


def model_and_traces(
    model: ModelSource | None, traces: TableSource | None
) -> tuple[ModelSource | None, TableSource | None]:
    """Take a table of traces that was given as the model for the traces."""
    if traces is not None or isinstance(model, Mapping):
        return model, traces
    if model is None:
        raise InputError(tr("Give a model file, or --traces."), kind="missing")
    if Path(model).suffix.lower() in _TABLES and is_trace_table(read_table(model)):
        return None, str(model)
    return model, None


def origin_of(model: ModelSource | None) -> tuple[str, Path]:
    """Return what messages call a model, and the folder in which its files are looked for."""
    if model is None or isinstance(model, Mapping):
        return tr("the model"), Path()
    return str(Path(model)), Path(model).parent


def document_of(
    model: ModelSource | None, origin: str, folder: Path, holds: Holds | None
) -> tuple[ArchitectureDocument, list[str]]:
    """Return the model's content, with its matrix or class diagram written out as transitions."""
    content = _content_of(model)
    document = checked(ArchitectureDocument, content, origin)
    flows = (document.transitions, document.matrix, document.use_cases or document.class_diagram)
    if sum(map(bool, flows)) > 1:
        text = tr("give only one of `transitions`, `matrix` and `use_cases` or `class_diagram`.")
        raise InputError(text, kind="conflict", place=origin)
    if document.matrix is not None:
        derived, note = matrix_model(read_table(folder / document.matrix), holds)
        notes = [note]
    elif document.class_diagram is not None:
        path = folder / document.class_diagram
        graph, notes = parse_class_diagram(read_text(path), str(path))
        derived = _model_of_classes(graph, document, str(path), notes)
    else:
        return document, []
    for name, module in document.modules.items():
        given = module.model_dump(exclude_none=True, warnings=False)
        derived["modules"][name] = derived["modules"].get(name, {}) | given
    return validate(ArchitectureDocument, {**content, **derived}, origin), notes


def _content_of(model: ModelSource | None) -> Any:
    if model is None or isinstance(model, Mapping):
        return dict(model or {})
    path = Path(model)
    if path.suffix.lower() in _TABLES:
        return {"matrix": path.name}
    if path.suffix.lower() not in _DOCUMENTS:
        if looks_like_diagram(text := read_text(path)):
            if find_diagram(text, str(path)).kind == "class":
                return {"class_diagram": path.name}
            return {"use_cases": [{"diagram": path.name, "probability": 1}]}
        if path.suffix.lower() in _DIAGRAMS:
            message = tr(
                "it holds no sequence or class diagram. One begins with `sequenceDiagram`, "
                "`classDiagram` or `@startuml`."
            )
            raise InputError(message, kind="unsupported", place=path)
    return read_model(path)


def _model_of_classes(
    graph: ClassGraph, document: ArchitectureDocument, origin: str, notes: list[str]
) -> dict[str, Any]:
    """With use cases, a class diagram only lists the modules. Alone, it gives the flow too."""
    if document.use_cases:
        return {"modules": {name: {} for name in graph.classes}}
    if document.start is None:
        derived = graph.as_model()
    else:
        graph = graph.reached_from(start.path[-1] for start in document.start)
        derived = {key: value for key, value in graph.as_model().items() if key != "start"}
    text = tr(
        "read {modules} and {transitions}. A class diagram does not say how often each is used, "
        "so all ways out of a class are taken as equally likely.",
        modules=counted(len(derived["modules"]), "module"),
        transitions=counted(len(derived["transitions"]), "transition"),
    )
    notes.append(notice(text, kind="assumed", place=origin))
    return derived


def _from_traces(runs: Traces, document: ArchitectureDocument, origin: str) -> Builder:
    def build(order: int) -> tuple[Flow, list[str]]:
        flow = estimate_flow.estimated_flow(runs, orders_for(runs, document, order))
        return completed(flow, document, origin)

    return build


def _check_first_order(document: ArchitectureDocument, order: int | None) -> None:
    orders = [order, *(module.order for module in document.modules.values())]
    orders += [len(history.path) for history in document.histories]
    if max(filter(None, orders), default=1) > 1 or document.use_cases:
        text = tr(
            "A log of symbols gives transitions of order 1. Leave out any other order, and the "
            "model's `histories` and `use_cases`."
        )
        raise InputError(text, kind="unsupported")


def _from_symbols(fit: SymbolFit, document: ArchitectureDocument, origin: str) -> Builder:
    return lambda _: completed(fit.flow, document, origin)


def _from_transitions(document: ArchitectureDocument, origin: str) -> Builder:
    if document.has_symbols and not any(t.probability or t.rate for t in document.transitions):
        text = tr("its transitions come from a log of the symbols in `emits`. Give --traces.")
        raise InputError(text, kind="missing", place=origin)
    rules = Rules(document, origin)

    def build(order: int) -> tuple[Flow, list[str]]:
        wanted = np.array([module.order or order for module in document.modules.values()])
        return declared_flow(rules, wanted, origin)

    return build


def _from_use_cases(
    document: ArchitectureDocument, folder: Path, origin: str, notes: list[str], *, is_merged: bool
) -> Builder:
    total = sum(case.probability for case in document.use_cases)
    check_sum_is_one(total, place(origin, key="use_cases"))
    cases: list[tuple[Block, float]] = []
    for case in document.use_cases:
        path = folder / case.diagram
        diagram, assumed = parse_diagram(read_text(path), str(path))
        cases.append((diagram, case.probability / total))
        notes += assumed
    if is_merged := is_merged or sum(steps_in(case) for case, _ in cases) > _MAX_EXACT_MESSAGES:
        text = tr("steps with the same history are merged, so only the mean visits are exact.")
        notes.append(notice(text, place=origin))

    def build(order: int) -> tuple[Flow, list[str]]:
        flow = use_case_flow(cases, order, origin, stepwise=not is_merged)
        return completed(flow, document, origin)

    return build
