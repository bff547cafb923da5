"""Read fault trees from Open-PSA files. An element that is not supported is refused by name."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from faultcast.errors import InputError, listed, quoted
from faultcast.messages import notice, tr, warning
from faultcast.reliability.fault_trees.common_causes import check_group, first_level
from faultcast.reliability.fault_trees.formulas import (
    GATES,
    LIFE_MODELS,
    MAX_DEPTH,
    MISSION_TIME,
    NUMBERS,
    Call,
    Formula,
    checked_call,
    names_in,
    too_deep,
)
from faultcast.reliability.fault_trees.open_psa import syntax, vocabulary
from faultcast.reliability.fault_trees.open_psa.elements import ROOTS, Element, read_elements
from faultcast.reliability.fault_trees.tree import (
    BasicEvent,
    CommonCauseGroup,
    FaultTree,
    Section,
    checked,
    defined_twice,
    undefined_parameter,
)

_SECTIONS: dict[str, Section] = {
    "define-gate": "gates",
    "define-basic-event": "events",
    "define-house-event": "house_events",
    "define-parameter": "parameters",
    "define-CCF-group": "common_causes",
}
_CONTAINERS = ("define-fault-tree", "define-component")
_REFERENCES = {"gate": "gates", "basic-event": "events", "house-event": "house_events"}
_OPERATORS = {vocabulary.TAGS.get(name, name): name for name in NUMBERS.operators}
_OPERATORS["mission-time"] = "mission_time"
_LIMITS = {"atleast": ("min",), "cardinality": ("min", "max")}
# Each unit of time or of rate, in hours or per hour. A year has 8,760 hours in this field.
_UNITS = {"hours": 1.0, "years": 8760.0, "hours-1": 1.0, "years-1": 1 / 8760, "fit": 1e-9}
_OTHER_UNITS = ("bool", "int", "float", "demands")


@dataclass(frozen=True)
class _Definition:
    """`scope` holds the names of the fault tree and the components that it stands in."""

    element: Element
    section: Section
    name: str
    scope: tuple[str, ...]


def read_open_psa(paths: Sequence[Path], top: str | None = None) -> FaultTree:
    """Read one model from one or more files."""
    reader = _Reader()
    for path in paths:
        root = read_elements(path)
        if root.tag not in ROOTS:
            message = tr(
                "This is not an Open-PSA file: its root element is {element}, not <opsa-mef>.",
                element=root.shown,
            )
            raise InputError(message, kind="unsupported", place=root.place)
        reader.collect(root, (), private=False)
    tree = reader.tree(str(paths[0]))
    return checked(tree, top or reader.settings.get(vocabulary.TOP_EVENT, top))


class _Reader:
    """Collects every definition first, since a name may be used before it is defined."""

    def __init__(self) -> None:
        self.settings: dict[str, str] = {}
        self._definitions: list[_Definition] = []
        # Parameters have names of their own. Each definition is listed under its name and its path.
        self._events: dict[str, _Definition] = {}
        self._parameters: dict[str, _Definition] = {}
        self._labels: dict[str, str] = {}
        self._attributes: dict[str, dict[str, str]] = {}
        self._descriptions: list[str] = []
        self._converted: dict[str, None] = {}
        self._time_units: set[str] = set()

    def collect(self, container: Element, scope: tuple[str, ...], private: bool) -> None:
        label, attributes, children = syntax.described(container)
        if container.tag in ROOTS:
            self.settings |= attributes
        if label:
            self._descriptions.append(label)
        for element in children:
            if element.tag == "model-data":
                self.collect(element, (), private=False)
            elif element.tag in _CONTAINERS:
                syntax.check_attributes(element, "name", "role")
                self.collect(
                    element, (*scope, syntax.name_of(element)), syntax.is_private(element, private)
                )
            elif element.tag in _SECTIONS:
                syntax.check_attributes(element, "name", "role", "unit", "model")
                self._define(
                    element, _SECTIONS[element.tag], scope, syntax.is_private(element, private)
                )
            else:
                raise syntax.unsupported(element)
        pending = [child for child in children if _SECTIONS.get(child.tag, "gates") != "gates"]
        while pending:
            element = pending.pop()
            pending += element.children
            if _OPERATORS.get(element.tag) == "mission_time":
                self._time_units.add(element.attributes.get("unit", "hours").strip())

    def tree(self, origin: str) -> FaultTree:
        if len(self._time_units) > 1 or not self._time_units <= {"hours", "years"}:
            message = tr(
                "The mission time must be always in hours or always in years; got {units}.",
                units=listed(map(quoted, sorted(self._time_units))),
            )
            raise InputError(message, kind="conflict", place=origin)
        unit = "year" if "years" in self._time_units else "hour"
        tree = FaultTree(
            origin=origin,
            top="",
            gates={},
            events={},
            labels=self._labels,
            attributes=self._attributes,
            description=" ".join(self._descriptions) or None,
            time_unit=self.settings.get(vocabulary.TIME_UNIT, unit),
            mission_time=self._setting(vocabulary.MISSION_TIME, origin),
            fault_rate=self._setting(vocabulary.FAULT_RATE, origin),
            illustrative=self.settings.get(vocabulary.ILLUSTRATIVE) == "true",
            lines={
                (d.section, d.name): (d.element.file, d.element.line) for d in self._definitions
            },
        )
        readers = {
            "gates": self._gate,
            "events": self._basic_event,
            "house_events": self._house_event,
            "parameters": self._parameter,
            "common_causes": self._group,
        }
        for definition in self._definitions:
            label, attributes, body = syntax.described(definition.element)
            value = readers[definition.section](definition, body, attributes)
            getattr(tree, definition.section)[definition.name] = value
            if label:
                self._labels.setdefault(definition.name, label)
            if attributes:
                self._attributes.setdefault(definition.name, attributes)
        return replace(tree, notes=tuple(self._unit_notes(tree)))

    def _define(
        self, element: Element, section: Section, scope: tuple[str, ...], private: bool
    ) -> None:
        definition = self._register(element, section, scope, private)
        self._definitions.append(definition)
        if section == "common_causes":
            for members in element.children:
                for member in members.children if members.tag == "members" else ():
                    self._register(member, "events", scope, private)

    def _register(
        self, element: Element, section: Section, scope: tuple[str, ...], private: bool
    ) -> _Definition:
        path = syntax.name_of(element, scope)
        definition = _Definition(
            element, section, path if private else syntax.name_of(element), scope
        )
        known = self._parameters if section == "parameters" else self._events
        for key in {path, definition.name}:
            if known.setdefault(key, definition) is not definition:
                raise defined_twice(definition.name, element.place)
        return definition

    def _gate(self, gate: _Definition, body: list[Element], _: dict[str, str]) -> Formula:
        return self._formula(syntax.only_child(gate.element, body), gate.scope, 0)

    def _house_event(self, event: _Definition, body: list[Element], _: dict[str, str]) -> bool:
        if body and body[0].tag not in ("constant", "bool"):
            raise syntax.unsupported(body[0])
        return syntax.boolean_of(syntax.only_child(event.element, body)) if body else False

    def _parameter(self, parameter: _Definition, body: list[Element], _: dict[str, str]) -> Formula:
        unit = parameter.element.attributes.get("unit", "float")
        if unit not in (*_UNITS, *_OTHER_UNITS):
            message = tr(
                "The unit {unit} is not supported. Use one of {known}.",
                unit=quoted(unit),
                known=listed([*_UNITS, *_OTHER_UNITS]),
            )
            raise InputError(message, kind="unsupported", place=parameter.element.place)
        return self._expression(syntax.only_child(parameter.element, body), parameter.scope, 0)

    def _basic_event(
        self, event: _Definition, body: list[Element], attributes: dict[str, str]
    ) -> BasicEvent:
        """Take the attributes that speak of defect scores out of `attributes`."""
        probability = (
            self._expression(syntax.only_child(event.element, body), event.scope, 0)
            if body
            else None
        )
        if vocabulary.SOURCES not in attributes:
            return BasicEvent(probability)
        sources = tuple(filter(None, map(str.strip, attributes.pop(vocabulary.SOURCES).split(","))))
        if vocabulary.REPAIR_RATE in attributes:
            rate = syntax.number_in(attributes.pop(vocabulary.REPAIR_RATE), event.element.place)
            return BasicEvent(probability, sources, rate)
        if isinstance(probability, Call) and probability.operator == "glm":
            return BasicEvent(probability, sources, probability.arguments[2])
        return BasicEvent(probability, sources)

    def _group(
        self, group: _Definition, body: list[Element], attributes: dict[str, str]
    ) -> CommonCauseGroup:
        parts: dict[str, list[Element]] = {"members": [], "distribution": [], "factors": []}
        for element in body:
            if element.tag == "factor":
                parts["factors"].append(element)
            elif element.tag in parts:
                parts[element.tag] += element.children
            else:
                raise syntax.unsupported(element)
        for part, tag in (("members", "basic-event"), ("factors", "factor")):
            if strangers := [element for element in parts[part] if element.tag != tag]:
                raise syntax.unsupported(strangers[0])
        members = tuple(self._event(element, group.scope) for element in parts["members"])
        model = syntax.attribute_of(group.element, "model")
        factors = syntax.by_level(parts["factors"], first_level(model, len(members)), model)
        result = CommonCauseGroup(
            model,
            members,
            self._basic_event(group, parts["distribution"], attributes),
            tuple(
                self._expression(syntax.only_child(f, f.children), group.scope, 0) for f in factors
            ),
        )
        check_group(result, group.element.place)
        return result

    def _formula(self, element: Element, scope: tuple[str, ...], depth: int) -> Formula:
        if element.tag == "event" or element.tag in _REFERENCES:
            return self._event(element, scope)
        if element.tag == "constant":
            return syntax.boolean_of(element)
        if element.tag not in GATES.operators:
            raise syntax.unsupported(element)
        if depth >= MAX_DEPTH:
            raise too_deep(element.place)
        limits = _LIMITS.get(element.tag, ())
        syntax.check_attributes(element, *limits)
        arguments: list[Formula] = [float(syntax.count_of(element, limit)) for limit in limits]
        arguments += [self._formula(child, scope, depth + 1) for child in element.children]
        if element.tag in ("and", "or") and arguments:
            return Call(element.tag, tuple(arguments))
        return checked_call(element.tag, arguments, element.place)

    def _event(self, element: Element, scope: tuple[str, ...]) -> str:
        syntax.check_leaf(element, "name", "type")
        name, kind = syntax.name_of(element), element.attributes.get("type", element.tag).strip()
        definition = _resolved(name, scope, self._events)
        if definition is None:
            message = tr(
                "The event {name} is not defined. If another file defines it, name that file too.",
                name=quoted(name),
            )
            raise InputError(message, kind="unknown_name", place=element.place)
        if kind != "event" and _REFERENCES.get(kind) != definition.section:
            message = tr(
                "{name} is used as a {kind}, but is defined by {element}.",
                name=quoted(name),
                kind=quoted(kind),
                element=definition.element.shown,
            )
            raise InputError(message, kind="conflict", place=element.place)
        return definition.name

    def _expression(self, element: Element, scope: tuple[str, ...], depth: int) -> Formula:
        if element.tag in ("float", "int"):
            syntax.check_leaf(element, "value")
            return syntax.number_in(syntax.attribute_of(element, "value"), element)
        if element.tag == "bool":
            return float(syntax.boolean_of(element))
        if element.tag == "parameter":
            return self._parameter_name(element, scope)
        if (operator := _OPERATORS.get(element.tag)) is None:
            raise syntax.unsupported(element)
        # One level is kept free for the conversion of a unit.
        if depth >= MAX_DEPTH - 1:
            raise too_deep(element.place)
        if operator == "periodic_test" and len(element.children) == 11:
            message = tr("<periodic-test> with 11 arguments is not supported. Use 4 or 5.")
            raise InputError(message, kind="unsupported", place=element.place)
        syntax.check_attributes(element, *(("unit",) if operator == "mission_time" else ()))
        children = syntax.unwrapped(element, operator)
        arguments = [self._expression(child, scope, depth + 1) for child in children]
        if operator in LIFE_MODELS and arguments[-1:] == [MISSION_TIME]:
            arguments = [self._in_mission_units(argument) for argument in arguments]
        return checked_call(operator, arguments, element.place)

    def _parameter_name(self, element: Element, scope: tuple[str, ...]) -> str:
        syntax.check_leaf(element, "name", "unit")
        if (definition := _resolved(syntax.name_of(element), scope, self._parameters)) is None:
            raise undefined_parameter(syntax.name_of(element), self._parameters, element.place)
        defined = definition.element.attributes.get("unit")
        if element.attributes.get("unit", defined) != defined:
            message = tr(
                "The parameter {name} is used with a unit other than that of its definition.",
                name=quoted(definition.name),
            )
            raise InputError(message, kind="conflict", place=element.place)
        return definition.name

    def _scale(self, parameter: str) -> float:
        """Return the factor that brings a parameter into the unit of the mission time."""
        unit = self._parameters[parameter].element.attributes.get("unit", "")
        hours = _UNITS["years"] if "years" in self._time_units else 1.0
        if unit not in _UNITS:
            return 1.0
        scale = _UNITS[unit] / hours if unit in ("hours", "years") else _UNITS[unit] * hours
        return 1.0 if abs(scale - 1) < 1e-12 else scale

    def _in_mission_units(self, argument: Formula) -> Formula:
        if not isinstance(argument, str) or self._scale(argument) == 1:
            return argument
        self._converted[argument] = None
        return Call("mul", (argument, self._scale(argument)))

    def _unit_notes(self, tree: FaultTree) -> Iterable[str]:
        if self._converted:
            message = tr(
                "These parameters were converted to the unit of the mission time: {names}.",
                names=listed(self._converted, 6),
            )
            yield notice(message, kind="units")
        formulas = [*tree.parameters.values(), *(e.probability for e in tree.failures.values())]
        used = dict.fromkeys(name for formula in formulas for name in names_in(formula))
        unconverted = [n for n in used if self._scale(n) != 1 and n not in self._converted]
        if unconverted and self._time_units:
            message = tr(
                "These parameters are not in the unit of the mission time. They stand within "
                "formulas, so they are used as written: {names}.",
                names=listed(unconverted, 6),
            )
            yield warning(message, kind="units")

    def _setting(self, name: str, origin: str) -> float | None:
        value = syntax.number_in(self.settings[name], origin) if name in self.settings else None
        if value is not None and not 1e-30 <= value <= 1e30:
            message = tr("The attribute `{name}` must be from 1e-30 to 1e+30.", name=name)
            raise InputError(message, place=origin)
        return value


def _resolved(
    name: str, scope: tuple[str, ...], known: dict[str, _Definition]
) -> _Definition | None:
    """Look a name up from the innermost container outwards."""
    for depth in range(len(scope), -1, -1):
        if found := known.get(".".join((*scope[:depth], name))):
            return found
    return None
