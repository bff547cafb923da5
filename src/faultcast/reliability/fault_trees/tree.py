"""A fault tree as its author wrote it, whichever format it came from."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

from faultcast.errors import InputError, listed, past_limit, quoted, unknown_name
from faultcast.messages import N_, notice, place, tr
from faultcast.reliability.documents import in_dependency_order
from faultcast.reliability.fault_trees.formulas import MISSION_TIME, Call, Formula, names_in

MAX_EVENTS = 50_000
FIRST_TOP = ""
"""As the name of a top event, this takes the first of several."""

Section = Literal["gates", "events", "house_events", "parameters", "common_causes"]


@dataclass(frozen=True)
class BasicEvent:
    """How likely a failure is.

    An event with `sources` takes its failure rate from defect scores, and is repaired at
    `repair_rate`. An event with neither these nor a `probability` still appears in cut sets.
    """

    probability: Formula | None = None
    sources: tuple[str, ...] = ()
    repair_rate: Formula = 0.0

    def with_rate(self, rate: Formula) -> "BasicEvent":
        if self.repair_rate == 0:
            return BasicEvent(Call("exponential", (rate, MISSION_TIME)))
        return BasicEvent(Call("glm", (0.0, rate, self.repair_rate, MISSION_TIME)))


@dataclass(frozen=True)
class CommonCauseGroup:
    """Like components that can fail together. `total` is how likely each is to fail at all."""

    model: str
    members: tuple[str, ...]
    total: BasicEvent
    factors: tuple[Formula, ...]


@dataclass(frozen=True, eq=False, kw_only=True)
class FaultTree:
    """A fault tree, as `load_fault_tree` returns it.

    Attributes
    ----------
    top : str
        The gate to analyse.
    gates, events, house_events, parameters, common_causes : dict
        The definitions, by name.
    labels, attributes : dict
        Descriptions and Open-PSA attributes, by name. They do not affect the analysis.
    mission_time : float or None
        The time at which to give probabilities, unless the analysis is given another.

    Examples
    --------
    >>> from faultcast.reliability import fault_trees
    >>> events = {"a": {"failure_probability": 0.1}, "b": {"failure_probability": 0.2}}
    >>> tree = fault_trees.load_fault_tree({"gates": {"outage": "a and b"}, "events": events})
    >>> tree.top, list(tree.events)
    ('outage', ['a', 'b'])
    """

    origin: str
    top: str
    gates: dict[str, Formula]
    events: dict[str, BasicEvent]
    house_events: dict[str, bool] = field(default_factory=dict)
    parameters: dict[str, Formula] = field(default_factory=dict)
    common_causes: dict[str, CommonCauseGroup] = field(default_factory=dict)
    labels: dict[str, str] = field(default_factory=dict)
    attributes: dict[str, dict[str, str]] = field(default_factory=dict)
    description: str | None = None
    time_unit: str | None = None
    mission_time: float | None = None
    fault_rate: float | None = None
    illustrative: bool = False
    notes: tuple[str, ...] = ()
    lines: Mapping[tuple[str, str], tuple[str, int]] = field(default_factory=dict)

    def place_of(self, section: Section, name: str) -> str:
        """Return where a definition stands: a line of an XML file, or else a key."""
        if (section, name) in self.lines:
            file, line = self.lines[section, name]
            return place(file, line=line)
        return place(self.origin, key=key_of(section, name))

    @cached_property
    def failures(self) -> dict[str, BasicEvent]:
        """The basic events and the totals of the common-cause groups."""
        return self.events | {name: group.total for name, group in self.common_causes.items()}

    @cached_property
    def sources(self) -> dict[str, list[str]]:
        return {name: list(event.sources) for name, event in self.failures.items() if event.sources}

    @cached_property
    def gate_order(self) -> list[str]:
        """The gates, each after those that it takes in."""
        return self._in_dependency_order("gates", self.gates)

    @cached_property
    def parameter_order(self) -> list[str]:
        return self._in_dependency_order("parameters", self.parameters)

    @cached_property
    def under_top(self) -> set[str]:
        """The names of the top gate and of all the gates and events below it."""
        found = {self.top}
        for gate in reversed(self.gate_order):
            if gate in found:
                found.update(names_in(self.gates[gate]))
        return found

    def with_rates(self, rates: Mapping[str, float]) -> "FaultTree":
        """Return the tree with failure rates for the events and groups that have `sources`."""
        rated = {name: self.failures[name].with_rate(float(rate)) for name, rate in rates.items()}
        return replace(
            self,
            events={name: rated.get(name, event) for name, event in self.events.items()},
            common_causes={
                name: replace(group, total=rated.get(name, group.total))
                for name, group in self.common_causes.items()
            },
        )

    def _in_dependency_order(self, section: Section, formulas: dict[str, Formula]) -> list[str]:
        uses = {name: names_in(formula) for name, formula in formulas.items()}
        return in_dependency_order(uses, lambda name: self.place_of(section, name))


def key_of(section: str, name: str) -> str:
    """Return the dotted key of a definition, kept short and on one line."""
    return f"{section}.{name if name.isprintable() else ascii(name)[1:-1]}"[:200]


def checked(tree: FaultTree, top: str | None) -> FaultTree:
    """Check that all the names fit together, and return the tree with its top gate set."""
    members = _check_definitions(tree)
    known = {*tree.gates, *tree.events, *tree.house_events, *members}
    for name, formula in tree.gates.items():
        if unknown := [other for other in names_in(formula) if other not in known]:
            message = N_("There is no gate or event {name}. {hint}")
            raise _undefined(message, unknown[0], known, tree.place_of("gates", name))
    _check_parameters(tree)
    tree = replace(tree, top=_top_gate(tree, top))
    if unused := [name for name in (*tree.gates, *tree.events) if name not in tree.under_top]:
        message = tr(
            "These are not under the top event {top}, so they have no effect: {names}.",
            top=quoted(tree.top),
            names=listed(unused, 6),
        )
        return replace(tree, notes=(*tree.notes, notice(message, kind="unused")))
    return tree


def undefined_parameter(name: str, known: Iterable[str], where: str) -> InputError:
    return _undefined(N_("There is no parameter {name}. {hint}"), name, known, where)


def defined_twice(name: str, where: str) -> InputError:
    message = tr("The name {name} is defined twice. Rename or remove one.", name=quoted(name))
    return InputError(message, kind="conflict", place=where)


def too_many_events(origin: str) -> InputError:
    message = N_("The tree is past the limit of {limit:,} basic events.")
    return past_limit(message, MAX_EVENTS, origin)


def _undefined(template: str, name: str, known: Iterable[str], where: str) -> InputError:
    choices = sorted(other for other in known if other.isprintable() and len(other) <= 60)
    return unknown_name(template, name[:100], choices, where, tr("Define it."))


def _check_definitions(tree: FaultTree) -> list[str]:
    """Return the members of the common-cause groups."""
    if len(tree.events) > MAX_EVENTS:
        raise too_many_events(tree.origin)
    seen, members = set(tree.gates), []
    sections: tuple[Section, ...] = ("events", "house_events", "common_causes")
    for section in sections:
        for name in getattr(tree, section):
            if name in seen:
                raise defined_twice(name, tree.place_of(section, name))
            seen.add(name)
    for name, group in tree.common_causes.items():
        for member in group.members:
            if member in seen:
                message = tr(
                    "The member {name} is defined twice. A group defines its members and gives "
                    "them their probability, so remove the other definition.",
                    name=quoted(member),
                )
                raise InputError(
                    message, kind="conflict", place=tree.place_of("common_causes", name)
                )
            seen.add(member)
            members.append(member)
    return members


def _check_parameters(tree: FaultTree) -> None:
    def check(section: Section, name: str, *formulas: Formula | None) -> None:
        for formula in formulas:
            for parameter in names_in(formula):
                if parameter not in tree.parameters:
                    where = tree.place_of(section, name)
                    raise undefined_parameter(parameter, tree.parameters, where)

    for name in tree.parameter_order:
        check("parameters", name, tree.parameters[name])
    for name, event in tree.events.items():
        check("events", name, event.probability, event.repair_rate)
    for name, group in tree.common_causes.items():
        check(
            "common_causes", name, group.total.probability, group.total.repair_rate, *group.factors
        )


def _top_gate(tree: FaultTree, chosen: str | None) -> str:
    if not tree.gate_order:
        message = tr("The model has no gate, so there is no top event to analyse.")
        raise InputError(message, kind="missing", place=tree.origin)
    if chosen:
        if chosen not in tree.gates:
            message = N_("There is no gate {name} to be the top event. {hint}")
            raise _undefined(message, chosen, tree.gates, tree.origin)
        return chosen
    inputs = {name for formula in tree.gates.values() for name in names_in(formula)}
    tops = [name for name in tree.gates if name not in inputs]
    if len(tops) > 1 and chosen != FIRST_TOP:
        message = tr(
            "The model has several top events: {names}. Choose one with --top-event.",
            names=listed(map(quoted, tops), 8),
        )
        raise InputError(message, kind="ambiguous", place=tree.origin)
    return tops[0]
