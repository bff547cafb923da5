"""The usage model: a graph of modules to walk, with the variables that each uses and sets."""

import os
from collections import deque
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import zip_longest
from pathlib import Path
from typing import Any, Literal, get_args

import numpy as np

from faultcast.errors import InputError, listed, quoted, unknown_name
from faultcast.messages import N_, counted, notice, place, tr, warning
from faultcast.reliability.architecture.loading import (
    document_of,
    load_architecture,
    model_and_traces,
    origin_of,
)
from faultcast.reliability.architecture.model_file.schema import ArchitectureDocument
from faultcast.reliability.architecture.traces.merge_with_model import runs_of_model
from faultcast.reliability.architecture.traces.records import Traces
from faultcast.reliability.documents import ModelSource, unknown_module
from faultcast.reliability.scenarios.python_variables import (
    is_parameter,
    python_paths,
    source_variables,
)
from faultcast.tables.documents import validate
from faultcast.tables.reader import TableSource

MAX_MODULES = 20_000
Inputs = Literal["all", "parameters"]


@dataclass(frozen=True, eq=False, kw_only=True)
class Usage:
    """A usage model, as `load_usage` returns it. Each list has an entry for each module.

    Attributes
    ----------
    names : list of str
        The modules. The other lists refer to them by position.
    after : list of list of int
        The modules to which control can pass from each.
    starts : list of int
        The modules in which a run can begin.
    uses, sets : list of list of str
        The variables that each module reads, and those that a tester gives a value there.
    computes : list of list of str
        The variables that only the program sets in each module. It may be empty if there are none.
    notes : tuple of str
        What was read or left out.

    Examples
    --------
    >>> from faultcast.reliability.scenarios import load_usage
    >>> links = [{"from": "basket", "to": "payment"}]
    >>> usage = load_usage({"modules": {"basket": {}, "payment": {}}, "transitions": links})
    >>> usage.names, usage.after
    (['basket', 'payment'], [[1], []])
    """

    origin: str
    document: ArchitectureDocument
    names: list[str]
    after: list[list[int]]
    starts: list[int]
    uses: list[list[str]]
    sets: list[list[str]]
    notes: tuple[str, ...] = ()
    computes: list[list[str]] = field(default_factory=list)

    @cached_property
    def changes(self) -> list[list[str]]:
        """The variables that get a value in each module, from the tester or from the program."""
        return [
            [*own, *computed]
            for own, computed in zip_longest(self.sets, self.computes, fillvalue=())
        ]

    @cached_property
    def before(self) -> list[list[int]]:
        found: list[list[int]] = [[] for _ in self.names]
        for source, targets in enumerate(self.after):
            for target in targets:
                found[target].append(source)
        return found

    @cached_property
    def _from_start(self) -> dict[int, int | None]:
        return dict(search(self.starts, self.after))

    def way_in(self, module: int) -> list[int] | None:
        """Return a shortest walk from the start to `module`, if there is one."""
        return trail(self._from_start, module)[::-1] if module in self._from_start else None

    def as_model(self) -> dict[str, Any]:
        """Return the content of a model file that gives this usage model, for editing by hand."""
        kept = {"sources", "suspects"}
        return {
            "start": {self.names[module]: 1 / len(self.starts) for module in self.starts},
            "modules": {
                name: self.document.module(name).model_dump(include=kept, exclude_none=True)
                | {"uses": uses, "sets": sets}
                | ({"computes": changes[len(sets) :]} if changes != sets else {})
                for name, uses, sets, changes in zip(
                    self.names, self.uses, self.sets, self.changes, strict=True
                )
            },
            "transitions": [
                {"from": name, "to": self.names[target]}
                for name, targets in zip(self.names, self.after, strict=True)
                for target in targets
            ],
            "variables": {name: v.model_dump() for name, v in self.document.variables.items()},
        }


def search(
    firsts: Iterable[int], links: Sequence[Sequence[int]]
) -> Iterable[tuple[int, int | None]]:
    """Search breadth first, and yield each module with the one that it was reached from."""
    queue: deque[tuple[int, int | None]] = deque((module, None) for module in firsts)
    seen = {module for module, _ in queue}
    while queue:
        yield (found := queue.popleft())
        for module in links[found[0]]:
            if module not in seen:
                seen.add(module)
                queue.append((module, found[0]))


def trail(parents: Mapping[int, int | None], module: int) -> list[int]:
    """Return the walk from `module` back to where its search began."""
    found = [module]
    while (parent := parents[found[-1]]) is not None:
        found.append(parent)
    return found


def load_usage(
    model: ModelSource | None = None,
    *,
    traces: TableSource | None = None,
    root: str | os.PathLike[str] | None = None,
    module_from: str | None = None,
    inputs: Inputs = "all",
) -> Usage:
    """Load a usage model from an architecture model, from traces, or from both.

    Parameters
    ----------
    model : path or mapping, optional
        Any model that `load_architecture` takes. Its transitions need no rate or probability.
    traces : path or DataFrame, optional
        Recorded runs, which give the graph. If they are of a Python project and the model lists
        no variables, each function's variables are taken from the source.
    root : path, optional
        The folder that the traced paths start from. The default is the current folder, or else
        the one that holds the traces.
    module_from : str, optional
        The attribute of a span that names its module.
    inputs : {"all", "parameters"}
        Which of the variables in Python source a tester sets. With `"parameters"`, attributes and
        globals are set by the program.

    Examples
    --------
    >>> from pathlib import Path
    >>> import pandas as pd
    >>> from faultcast.reliability.scenarios import load_usage
    >>> _ = Path("shop.py").write_text("def buy(quantity: int): return 2 * quantity")
    >>> load_usage(traces=pd.DataFrame({"run": [1], "module": ["shop.py::buy"]})).uses
    [['buy(quantity)']]
    """
    if inputs not in get_args(Inputs):
        raise InputError(tr("--inputs is all or parameters; got {value}.", value=quoted(inputs)))
    model, traces = model_and_traces(model, traces)
    if traces is None and (root or module_from):
        raise InputError(tr("--root and --module-from need --traces."), kind="missing")
    origin, folder = origin_of(model)
    document, notes = document_of(model, origin, folder, None)
    if traces is not None:
        runs = runs_of_model(traces, module_from, document)
        origin, notes = origin if model else runs.origin, [*runs.notes] if runs.errors else []
        names, first, links = _graph_of_traces(runs)
    elif document.use_cases:
        flow = load_architecture(model, order=1).flow
        names, running = flow.modules, np.array(flow.modules, dtype=object)[flow.module]
        first = list(running[flow.start > 0])
        links = list(zip(running[flow.sources], running[flow.targets], strict=True))
    else:
        names, notes = list(document.modules), []
        first = [start.path[-1] for start in document.start or [] if start.probability]
        links = [(t.source, t.to) for t in document.transitions if 0 not in (t.rate, t.probability)]
    if not 1 <= len(names) <= MAX_MODULES:
        text = tr("it must have from 1 to {limit:,} `modules`.", limit=MAX_MODULES)
        raise InputError(text, kind="too_large" if names else "missing", place=origin)
    if traces is not None and not document.variables and python_paths(names):
        folders = [Path(root)] if root else [Path(), Path(runs.origin).parent]
        document = _with_source_variables(document, names, folders, inputs, origin, notes)
    elif inputs != "all":
        text = tr(
            "--inputs is for variables that are taken from a traced Python project's source. In a "
            "model file, list those that the program sets under `computes`."
        )
        raise InputError(text, kind="conflict")
    numbers = {name: number for number, name in enumerate(names)}
    _check_names(document, numbers, [name for pair in (*links, first) for name in pair], origin)
    after: list[list[int]] = [[] for _ in names]
    for source, target in dict.fromkeys(links):
        after[numbers[source]].append(numbers[target])
    modules = [document.module(name) for name in names]
    computed = {variable for module in modules for variable in module.computes}
    entered = (
        [v for v in m.uses if v not in computed] if m.sets is None else m.sets for m in modules
    )
    return Usage(
        origin=origin,
        document=document,
        names=names,
        after=after,
        starts=[numbers[name] for name in dict.fromkeys(first)] or [0],
        uses=[list(dict.fromkeys(m.uses)) for m in modules],
        sets=[list(dict.fromkeys(variables)) for variables in entered],
        computes=[list(dict.fromkeys(m.computes)) for m in modules],
        notes=tuple(notes),
    )


def _graph_of_traces(runs: Traces) -> tuple[list[str], list[str], list[tuple[str, str]]]:
    """Return the modules, those that begin a run, and each pair that ran one after the other."""
    names, steps = runs.names, np.flatnonzero(~runs.firsts)
    pairs = np.unique(runs.modules[steps - 1] * len(names) + runs.modules[steps])
    links = [(names[pair // len(names)], names[pair % len(names)]) for pair in pairs]
    return names, [names[module] for module in np.unique(runs.modules[runs.firsts])], links


def _with_source_variables(
    document: ArchitectureDocument,
    names: list[str],
    folders: list[Path],
    inputs: Inputs,
    origin: str,
    notes: list[str],
) -> ArchitectureDocument:
    paths = python_paths(names)
    root = max(folders, key=lambda folder: sum(os.path.isfile(folder / p) for p in paths))  # noqa: PTH113
    found = source_variables(names, root)
    if found.unreadable:
        text = tr(
            "these files are missing or are not valid Python, so they have no variables: {names}. "
            "Give the project's folder with --root.",
            names=listed(found.unreadable, 5),
        )
        notes.append(warning(text, kind="left_out", place=root.resolve()))
    if found.variables:
        text = tr(
            "Took {variables} of {modules} from the source. To edit them, write the model with "
            "--save-model.",
            variables=counted(len(found.variables), "variable"),
            modules=counted(len(found.modules), "module"),
        )
        notes.append(notice(text))
    modules = {
        name: m.model_dump(exclude_none=True, warnings=False)
        for name, m in document.modules.items()
    }
    for name, variables in found.modules.items():
        state = [variable for variable in variables["sets"] if not is_parameter(variable)]
        modules[name] = modules.get(name, {}) | variables
        if inputs == "parameters":
            modules[name] |= {"sets": [*filter(is_parameter, variables["sets"])], "computes": state}
    if inputs == "all" and not all(map(is_parameter, found.variables)):
        text = tr(
            "The scenarios set attributes and globals directly. To leave those to the program, "
            "give --inputs parameters."
        )
        notes.append(notice(text))
    return validate(
        ArchitectureDocument, {"modules": modules, "variables": found.variables}, origin
    )


def _check_names(
    document: ArchitectureDocument, numbers: dict[str, int], linked: list[str], origin: str
) -> None:
    if unknown := [name for name in linked if name not in numbers]:
        raise unknown_module(unknown[0], numbers, origin)
    for name in numbers:
        module, known = document.module(name), document.variables
        named = (*module.uses, *(module.sets or ()), *module.computes, *(module.suspects or ()))
        if unknown := [variable for variable in named if variable not in known]:
            text, where = N_("no variable {name}. {hint}"), place(origin, key=f"modules.{name}")
            raise unknown_name(text, unknown[0], known, where, tr("Add `variables`."))
        if both := [variable for variable in module.computes if variable in (module.sets or ())]:
            text = tr(
                "{name} is in both `sets` and `computes`. If a tester can set it, keep it in "
                "`sets`.",
                name=quoted(both[0]),
            )
            raise InputError(text, kind="conflict", place=place(origin, key=f"modules.{name}"))
