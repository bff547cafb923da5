"""Join the modules that traces and diagrams name to the settings in a model file."""

from dataclasses import replace

import numpy as np

from faultcast.errors import listed
from faultcast.messages import notice, place, tr
from faultcast.reliability.architecture.flow import Flow, closed_orders
from faultcast.reliability.architecture.model_file.schema import ArchitectureDocument
from faultcast.reliability.architecture.traces.reader import read_traces
from faultcast.reliability.architecture.traces.records import Traces
from faultcast.reliability.documents import unknown_module
from faultcast.reliability.fault_allocation import matching
from faultcast.tables.reader import TableSource


def runs_of_model(
    source: TableSource,
    module_from: str | None,
    document: ArchitectureDocument,
    *,
    symbols: bool = False,
) -> Traces:
    """Read traces, and give each traced name to the first module whose `sources` match it."""
    traces = read_traces(source, module_from, symbols=symbols)
    if traces.are_symbols:
        return traces
    names = np.array(traces.names, dtype=object)
    free = ~np.isin(names, list(document.modules))
    for name, module in document.modules.items():
        if module.sources and free.any():
            taken = free & matching(module.sources, traces.names, name)
            names[taken], free = name, free & ~taken
    return traces if names.tolist() == traces.names else traces.renamed(names.tolist())


def orders_for(traces: Traces, document: ArchitectureDocument, order: int) -> np.ndarray:
    """Return each traced module's order, which is `order` unless the model sets another."""
    wanted = np.array([document.module(name).order or order for name in traces.names])
    steps = np.flatnonzero(~traces.firsts)
    return closed_orders(wanted, traces.modules[steps - 1], traces.modules[steps])


def completed(flow: Flow, document: ArchitectureDocument, origin: str) -> tuple[Flow, list[str]]:
    """Add the model's other modules, its histories, and its durations where none is known."""
    running = set(flow.modules)
    idle = [name for name in document.modules if name not in running]
    notes: list[str] = []
    if idle:
        text = tr(
            "these modules were never seen to run, and get no share: {names}.", names=listed(idle)
        )
        notes.append(notice(text, place=origin))
    names = flow.modules + idle
    numbers = {name: number for number, name in enumerate(names)}
    stated = np.array([document.module(name).duration for name in names], dtype=float)
    durations = np.where(np.isnan(flow.durations), stated[flow.module], flow.durations)
    if flow.visits is not None and 0 < (unknown := np.isnan(durations)).sum() < len(flow):
        durations[unknown] = np.average(durations[~unknown], weights=flow.visits[~unknown])
        untimed = listed(names[module] for module in np.unique(flow.module[unknown]))
        text = tr(
            "No visit to {names} has a known end, so the mean of all visits is used.", names=untimed
        )
        notes.append(notice(text, kind="assumed"))
    rates = flow.own_rates.copy()
    for history in sorted(document.histories, key=lambda history: len(history.path)):
        label = " > ".join(history.path)
        if history.transitions is not None or history.exit is not None:
            text = tr("the transitions of {path} are ignored.", path=label)
            notes.append(notice(text, kind="left_out", place=origin))
        if unknown_names := [name for name in history.path if name not in numbers]:
            raise unknown_module(unknown_names[0], names, place(origin, key="histories"))
        path = [numbers[name] for name in history.path]
        if len(path) > flow.paths.shape[1]:
            text = tr("left out {path}, which is longer than the order.", path=label)
            notes.append(notice(text, kind="left_out", place=origin))
            continue
        states = (flow.paths[:, -len(path) :] == path).all(axis=1)
        for values, value in ((rates, history.failure_rate), (durations, history.duration)):
            if value is not None:
                values[states] = value
    orders = np.pad(flow.orders, (0, len(idle)), constant_values=1)
    return replace(flow, modules=names, orders=orders, durations=durations, own_rates=rates), notes
