"""Write a fault tree as an Open-PSA file."""

import re
from collections.abc import Iterable
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from faultcast.errors import InputError, quoted
from faultcast.messages import tr
from faultcast.reliability.fault_trees.common_causes import first_level
from faultcast.reliability.fault_trees.formulas import Call, Formula, counts_of, inputs_of
from faultcast.reliability.fault_trees.open_psa import vocabulary
from faultcast.reliability.fault_trees.tree import BasicEvent, CommonCauseGroup, FaultTree

# Letters of the Latin, Greek and Cyrillic alphabets that every XML parser takes in a name.
_LETTERS = "A-Za-z_À-ÖØ-öø-ÿΑ-ΡΣ-Ωα-ωЁ-ЌЎ-яё-ќў-џҐґ"
_IDENTIFIER = re.compile(f"[{_LETTERS}][{_LETTERS}0-9]*(?:-[{_LETTERS}0-9]+)*")
_NOT_XML = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")


def to_open_psa(tree: FaultTree) -> str:
    """Return a fault tree as the text of an Open-PSA file.

    A name that the format does not allow, such as one with a space, gets underscores, and the
    original becomes its label unless it has one.

    References
    ----------
    The Open-PSA Model Exchange Format, version 2.0.

    Examples
    --------
    >>> from faultcast.reliability import fault_trees
    >>> events = {"a": {"failure_probability": 0.1}, "b": {"failure_probability": 0.2}}
    >>> tree = fault_trees.load_fault_tree({"gates": {"outage": "a and b"}, "events": events})
    >>> '<define-gate name="outage">' in fault_trees.to_open_psa(tree)
    True
    """
    root = _Writer(tree).model()
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, encoding="unicode")}\n'


class _Writer:
    def __init__(self, tree: FaultTree) -> None:
        self._tree = tree
        members = [member for group in tree.common_causes.values() for member in group.members]
        self._names = _identifiers(
            [*tree.gates, *tree.failures, *tree.house_events, *members, *tree.parameters]
        )

    def model(self) -> Element:
        tree, root = self._tree, Element("opsa-mef")
        has_other_gates = not tree.under_top.issuperset(tree.gates)
        settings = {
            vocabulary.TIME_UNIT: tree.time_unit != "hour" and tree.time_unit,
            vocabulary.MISSION_TIME: tree.mission_time is not None and repr(tree.mission_time),
            vocabulary.FAULT_RATE: tree.fault_rate and repr(tree.fault_rate),
            vocabulary.TOP_EVENT: has_other_gates and self._names[tree.top],
            vocabulary.ILLUSTRATIVE: tree.illustrative and "true",
        }
        _describe(root, tree.description, {k: str(v) for k, v in settings.items() if v})
        gates = SubElement(root, "define-fault-tree", name=self._names[tree.top])
        for name, formula in tree.gates.items():
            self._formula(self._definition(gates, "define-gate", name), formula)
        for name, group in tree.common_causes.items():
            self._group(root, name, group)
        data = SubElement(root, "model-data")
        for name, event in tree.events.items():
            element = self._definition(data, "define-basic-event", name, event)
            if event.probability is not None:
                self._expression(element, event.probability)
        for name, state in tree.house_events.items():
            self._formula(self._definition(data, "define-house-event", name), state)
        for name, formula in tree.parameters.items():
            self._expression(self._definition(data, "define-parameter", name), formula)
        return root

    def _definition(
        self, parent: Element, tag: str, name: str, event: BasicEvent | None = None
    ) -> Element:
        element = SubElement(parent, tag, name=self._names[name])
        attributes = dict(self._tree.attributes.get(name, {}))
        if event and event.sources:
            attributes[vocabulary.SOURCES] = ", ".join(event.sources)
            if event.repair_rate != 0 and event.probability is None:
                if not isinstance(event.repair_rate, float):
                    message = tr(
                        "{name} has `sources`, so Open-PSA needs its repair rate as a number.",
                        name=quoted(name),
                    )
                    raise InputError(message, kind="unsupported", place=self._tree.origin)
                attributes[vocabulary.REPAIR_RATE] = repr(event.repair_rate)
        original = None if self._names[name] == name else name
        _describe(element, self._tree.labels.get(name, original), attributes)
        return element

    def _group(self, parent: Element, name: str, group: CommonCauseGroup) -> None:
        element = self._definition(parent, "define-CCF-group", name, group.total)
        element.set("model", group.model)
        members = SubElement(element, "members")
        for member in group.members:
            SubElement(members, "basic-event", name=self._names[member])
        if group.total.probability is not None:
            self._expression(SubElement(element, "distribution"), group.total.probability)
        factors = SubElement(element, "factors")
        for level, factor in enumerate(group.factors, first_level(group.model, len(members))):
            self._expression(SubElement(factors, "factor", level=str(level)), factor)

    def _formula(self, parent: Element, formula: Formula) -> None:
        if isinstance(formula, str):
            is_gate, is_house = formula in self._tree.gates, formula in self._tree.house_events
            tag = "gate" if is_gate else "house-event" if is_house else "basic-event"
            SubElement(parent, tag, name=self._names[formula])
        elif not isinstance(formula, Call):
            SubElement(parent, "constant", value=str(bool(formula)).lower())
        else:
            tag, counts, inputs = formula.operator, counts_of(formula), inputs_of(formula)
            # Other tools refuse an `atleast` that is a plain gate, and a gate with one input.
            if tag == "atleast" and counts[0] in (1, len(inputs)):
                tag, counts = "or" if counts[0] == 1 else "and", []
            if tag not in ("and", "or") or len(inputs) > 1:
                limits = dict(zip(("min", "max"), map(str, counts), strict=False))
                parent = SubElement(parent, tag, limits)
            for operand in inputs:
                self._formula(parent, operand)

    def _expression(self, parent: Element, formula: Formula) -> None:
        if isinstance(formula, str):
            SubElement(parent, "parameter", name=self._names[formula])
        elif not isinstance(formula, Call):
            SubElement(parent, "float", value=repr(float(formula)))
        else:
            operator, arguments = formula
            element = holder = SubElement(parent, vocabulary.TAGS.get(operator, operator))
            # A histogram has one argument before its pairs, and a switch has one after them.
            lone = 0 if operator == "histogram" else len(arguments) - 1
            for position, argument in enumerate(arguments):
                if operator not in vocabulary.PAIRS or position == lone:
                    holder = element
                elif holder is element or len(holder) == 2:
                    holder = SubElement(element, vocabulary.PAIRS[operator])
                self._expression(holder, argument)


def _describe(element: Element, label: str | None, attributes: dict[str, str]) -> None:
    if label := _NOT_XML.sub(" ", label or "").strip():
        SubElement(element, "label").text = label
    values = {name: _NOT_XML.sub(" ", value).strip() for name, value in attributes.items()}
    if values := {name: value for name, value in values.items() if value}:
        holder, names = SubElement(element, "attributes"), _identifiers(values)
        for name, value in values.items():
            SubElement(holder, "attribute", name=names[name], value=value)


def _identifiers(names: Iterable[str]) -> dict[str, str]:
    """Give each name a distinct identifier that the format allows."""
    distinct = dict.fromkeys(names)
    found = {name: name for name in distinct if _IDENTIFIER.fullmatch(name)}
    taken, counts = set(found), dict[str, int]()
    for name in distinct:
        if name not in found:
            stem = re.sub(f"[^{_LETTERS}0-9]", "_", name)
            identifier = stem = stem if _IDENTIFIER.fullmatch(stem) else f"_{stem}"
            while identifier in taken:
                counts[stem] = counts.get(stem, 1) + 1
                identifier = f"{stem}_{counts[stem]}"
            found[name] = identifier
            taken.add(identifier)
    return found
