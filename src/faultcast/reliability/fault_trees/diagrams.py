"""Turn a block diagram into the fault tree of its being down."""

from math import inf
from typing import TYPE_CHECKING

from faultcast.errors import InputError, past_limit, quoted
from faultcast.messages import N_, tr
from faultcast.reliability.fault_trees.formulas import MISSION_TIME, Call, Formula
from faultcast.reliability.fault_trees.tree import BasicEvent, FaultTree, checked

if TYPE_CHECKING:
    from faultcast.reliability.blocks.system import System
    from faultcast.reliability.coherent.components import Component
    from faultcast.reliability.coherent.structure import Gate

_MAX_GATES_FOR_A_NETWORK = 50_000


def from_diagram(system: "System") -> FaultTree:
    """Return the fault tree whose top event is that a block diagram is down.

    A fault tree's events are independent, and are repaired without limit or never. So a diagram
    with a shared crew, a standby spare, limited repairs or a repaired Weibull life is refused.

    Parameters
    ----------
    system : System
        A block diagram, from `blocks.load_system`.

    Examples
    --------
    >>> from faultcast.reliability import blocks, fault_trees
    >>> components = {name: {"failure_rate": 0.001} for name in "abc"}
    >>> system = blocks.load_system({"components": components, "works": "a and (b or c)"})
    >>> fault_trees.to_document(fault_trees.from_diagram(system))["gates"]
    {'system_down': 'a or G1', 'G1': 'b and c'}
    """
    events = {}
    for number, (name, component) in enumerate(zip(system.names, system.components, strict=True)):
        if feature := _unsupported_feature(component, number in system.dependents):
            message = tr(
                "{name} has {feature}, which a fault tree cannot express.",
                name=quoted(name),
                feature=feature,
            )
            raise InputError(message, kind="unsupported", place=system.origin)
        events[name] = _event(component, tuple(system.sources.get(name, ())))
    gates = _Gates(system)
    document = system.document
    tree = FaultTree(
        origin=system.origin,
        top="",
        gates=gates.formulas,
        events=events,
        description=document.description,
        time_unit=document.time_unit,
        mission_time=system.mission_time,
        fault_rate=document.fault_rate,
        illustrative=document.illustrative,
    )
    return checked(tree, gates.top)


def _unsupported_feature(component: "Component", is_dependent: bool) -> str | None:
    if is_dependent:
        return tr("a shared crew") if component.standby is None else tr("a standby condition")
    if 0 < component.repairs < inf:
        return tr("a limited number of repairs")
    return tr("repairs of a Weibull life") if component.weibull and component.repairs else None


def _event(component: "Component", sources: tuple[str, ...]) -> BasicEvent:
    if sources and not component.rate and not component.lost:
        return BasicEvent(None, sources, component.repair_rate)
    life: Formula | None
    if component.weibull:
        shape, scale = component.weibull
        life = Call("weibull", (scale, shape, 0.0, MISSION_TIME))
    elif component.rate:
        life = BasicEvent(repair_rate=component.repair_rate).with_rate(component.rate).probability
    else:
        return BasicEvent(component.lost, sources, component.repair_rate)
    if component.lost and life is not None:
        # A component that is lost from the start is never repaired, unlike a failure on demand.
        life = Call("add", (component.lost, Call("mul", (1 - component.lost, life))))
    return BasicEvent(life)


class _Gates:
    """The dual of a structure function: a gate that needs k of n fails when n - k + 1 do."""

    def __init__(self, system: "System") -> None:
        self._system, self._taken, self._count = system, set(system.names), 0
        structure = system.structure
        names = dict(enumerate(system.names))
        names |= {node: group for group, node in system.groups.items() if node not in names}
        self._taken.update(names.values())
        self.top = "system_down" if "system_down" not in self._taken else self._new_name()
        self.formulas: dict[str, Formula] = {self.top: False}
        if system.root >= len(system.names):
            names[system.root] = self.top
        else:
            self.formulas[self.top] = names[system.root]
        pending = [system.root]
        for node in pending:
            if (joint := structure.nodes[node]) is None or self.formulas.get(names[node]):
                continue
            if joint.kind == "network":
                self._add_network(node, names[node])
                continue
            operands = structure.operands(node)
            names |= {
                other: self._new_name() for other in dict.fromkeys(operands) if other not in names
            }
            pending += operands
            self.formulas[names[node]] = self._dual(joint, [names[other] for other in operands])

    def _dual(self, gate: "Gate", inputs: list[str]) -> Formula:
        if gate.kind != "atleast":
            return Call("or" if gate.kind == "and" else "and", tuple(inputs)) if inputs else False
        # An input that is listed twice counts twice, and needs a gate of its own to say so.
        seen, distinct = set(), []
        for name in inputs:
            distinct.append(self._new_name() if name in seen else name)
            if name in seen:
                self.formulas[distinct[-1]] = name
            seen.add(name)
        return Call("atleast", (float(len(inputs) - gate.needed + 1), *distinct))

    def _add_network(self, node: int, name: str) -> None:
        """A bridge or a mesh has no series-parallel form, so each node of its BDD gets a gate."""
        bdd = self._system.bdd(node)
        if len(bdd) > _MAX_GATES_FOR_A_NETWORK:
            message = N_("Its fault tree would be past the limit of {limit:,} gates.")
            raise past_limit(message, _MAX_GATES_FOR_A_NETWORK, self._system.origin)
        names = ["", "", *(self._new_name() for _ in range(len(bdd) - 3)), name]
        for here in range(len(bdd) - 1, 1, -1):
            failed: Formula = self._system.names[bdd.node_variables[here]]
            if_down, if_up = int(bdd.low[here]), int(bdd.high[here])
            if if_down > 1:
                failed = Call("and", (failed, names[if_down]))
            self.formulas[names[here]] = Call("or", (failed, names[if_up])) if if_up > 1 else failed

    def _new_name(self) -> str:
        while (name := f"G{(count := self._count + 1)}") in self._taken:
            self._count = count
        self._count = count
        return name
