"""Load a block diagram as a system: its components and its structure function."""

import os
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from faultcast.errors import InputError, listed, quoted, unknown_name
from faultcast.messages import N_, place, tr
from faultcast.reliability.blocks import component_entries as entries
from faultcast.reliability.blocks.schema import BlocksDocument
from faultcast.reliability.blocks.structure.expressions import WORKS, WorksParser
from faultcast.reliability.blocks.structure.links import ENDS, from_links
from faultcast.reliability.coherent.components import Component
from faultcast.reliability.coherent.structure import Structure
from faultcast.reliability.coherent.system import CoherentSystem
from faultcast.reliability.documents import (
    ModelSource,
    checked,
    content_of,
    in_dependency_order,
)
from faultcast.reliability.fault_trees.loading import is_xml, load_fault_tree
from faultcast.reliability.fault_trees.tree import FaultTree
from faultcast.reliability.units import DEFAULT_UNIT, in_model_units


@dataclass(frozen=True, eq=False, kw_only=True)
class System(CoherentSystem):
    """A block diagram, as `load_system` returns it.

    Attributes
    ----------
    structure, root
        The structure function, and the node of it that holds while the system works.
    components : tuple
        How each component fails and is repaired, in the order of `names`.
    sources : dict
        The path patterns of the components whose failure rates come from defect scores.
    groups : dict
        The node of each named group.

    Examples
    --------
    >>> from faultcast.reliability import blocks
    >>> components = {"mains": {"mtbf": "1 year"}, "battery": {"mtbf": "5 years"}}
    >>> blocks.load_system({"components": components, "works": "mains or battery"}).names
    ['mains', 'battery']
    """

    document: BlocksDocument
    sources: dict[str, list[str]]
    groups: dict[str, int] = field(default_factory=dict)
    mission_time: float | None = None

    @property
    def crews(self) -> Mapping[str, int]:
        return self.document.crews

    def with_rates(self, rates: Mapping[str, float]) -> "System":
        """Return the system with these failure rates for the named components."""
        pairs = zip(self.names, self.components, strict=True)
        return replace(
            self, components=tuple(replace(c, rate=rates[n]) if n in rates else c for n, c in pairs)
        )


def load_system(
    model: ModelSource, *more: str | os.PathLike[str], top: str | None = None
) -> System | FaultTree:
    """Read and check a block diagram or a fault tree.

    Parameters
    ----------
    model : path or dict
        A YAML, JSON or Open-PSA XML file, or the content of a YAML or JSON file as a dict.
    *more, top : optional
        For a fault tree, further Open-PSA files of the same model, and the gate to analyse.

    Examples
    --------
    >>> from faultcast.reliability import blocks
    >>> model = {
    ...     "defaults": {"mtbf": "1000 h", "mttr": "4 h"},
    ...     "components": {"a": {}, "b": {}},
    ...     "links": [["in", "a"], ["in", "b"], ["a", "out"], ["b", "out"]],
    ... }
    >>> blocks.load_system(model).components[0].repair_rate
    0.25
    """
    if more or (not isinstance(model, Mapping) and is_xml(Path(model))):
        return load_fault_tree(model, *more, top=top)
    content, origin = content_of(model, tr("the diagram"))
    keys = content.keys() if isinstance(content, dict) else set()
    if "components" not in keys and keys & {"gates", "events"}:
        from faultcast.reliability.fault_trees.document import from_document

        origin = tr("the fault tree") if isinstance(model, Mapping) else origin
        return from_document(content, origin, top)
    if top is not None:
        message = tr("--top-event is for fault trees, and this is a block diagram.")
        raise InputError(message, kind="conflict", place=origin)
    return _system_from(content, origin)


def _system_from(content: Any, origin: str) -> System:
    document = checked(BlocksDocument, content, origin)
    if document.time_unit is None and entries.uses_units(document):
        document = document.model_copy(update={"time_unit": DEFAULT_UNIT})
    mission_time = document.mission_time
    if mission_time is not None:
        where = place(origin, key="mission_time")
        mission_time = in_model_units(mission_time, document.time_unit, where, rate=False)
    _check_names(document, origin)
    structure = Structure(list(document.components))
    nodes = {name: number for number, name in enumerate(structure.names)}

    def expression(text: str, key: str) -> int:
        where = place(origin, key=key)

        def lookup(name: str) -> int:
            if name not in nodes:
                message = N_("There is no component or group {name}. {hint}")
                raise unknown_name(message, name, [*(nodes | document.groups)], where)
            return nodes[name]

        return WorksParser(structure, lookup, where).parse(text)

    uses = {group: WORKS.names_in(text) for group, text in document.groups.items()}
    for group in in_dependency_order(uses, lambda name: place(origin, key=f"groups.{name}")):
        nodes[group] = expression(document.groups[group], f"groups.{group}")
    if bool(document.links) == (document.works is not None):
        message = tr("Give the structure either as `links` or as `works`.")
        raise InputError(message, kind="conflict" if document.links else "missing", place=origin)
    if document.works is None:
        root = from_links(structure, document.junctions, document.k_of_n, document.links, origin)
    elif document.k_of_n:
        message = tr("`k_of_n` goes with `links`. In `works`, write atleast(2, a, b, c).")
        raise InputError(message, kind="conflict", place=place(origin, key="k_of_n"))
    else:
        root = expression(document.works, "works")

    components, sources = [], {}
    defaults = entries.given_settings(document.defaults, document.time_unit, origin, "defaults")
    for name, entry in document.components.items():
        key = f"components.{name}"
        given = entries.given_settings(entry, document.time_unit, origin, key)
        settings, standby = entries.with_defaults(given, defaults), None
        if "standby_while" in settings:
            standby = expression(settings["standby_while"], f"{key}.standby_while")
        where = place(origin, key=key)
        components.append(entries.make_component(settings, standby, document.crews, where))
        if "sources" in settings:
            sources[name] = settings["sources"]
    if document.works is not None:
        _check_all_are_used(structure, root, components, origin)
    return System(
        origin=origin,
        document=document,
        structure=structure,
        root=root,
        components=tuple(components),
        sources=sources,
        groups={group: nodes[group] for group in document.groups},
        mission_time=mission_time,
    )


def _check_names(document: BlocksDocument, origin: str) -> None:
    names = Counter([*document.components, *document.junctions, *document.k_of_n, *document.groups])
    for name, count in names.items():
        if count > 1:
            message = tr("The name {name} is used twice. Rename one.", name=quoted(name))
            raise InputError(message, kind="conflict", place=origin)
        if name in ENDS and document.links:
            message = tr("{name} is an end of the diagram. Use another name.", name=quoted(name))
            raise InputError(message, kind="conflict", place=origin)


def _check_all_are_used(
    structure: Structure, root: int, components: list[Component], origin: str
) -> None:
    """A component may also matter by waking a spare, or by keeping a crew busy."""
    conditions = [component.standby for component in components if component.standby is not None]
    used = set(structure.components(root, *conditions))
    pairs = enumerate(zip(structure.names, components, strict=True))
    if unused := [quoted(name) for n, (name, c) in pairs if n not in used and not c.crew]:
        message = tr("`works` leaves out {names}. Use it, or remove it.", names=listed(unused))
        raise InputError(message, place=origin)
