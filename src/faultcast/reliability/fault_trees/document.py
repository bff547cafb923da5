"""Read and write fault trees in faultcast's own format."""

from typing import Any

from faultcast.errors import InputError
from faultcast.messages import place, tr
from faultcast.reliability.documents import checked as validated
from faultcast.reliability.documents import only_one_of
from faultcast.reliability.fault_trees.common_causes import MODELS, check_group
from faultcast.reliability.fault_trees.formulas import (
    GATES,
    MISSION_TIME,
    NUMBERS,
    Call,
    Formula,
    parse,
    to_text,
)
from faultcast.reliability.fault_trees.schema import EventEntry, FaultTreeDocument, GroupEntry
from faultcast.reliability.fault_trees.tree import (
    BasicEvent,
    CommonCauseGroup,
    FaultTree,
    checked,
    key_of,
)
from faultcast.reliability.units import DEFAULT_UNIT, in_model_units, in_seconds
from faultcast.versions import FORMAT_VERSION

_LIVES = ("failure_rate", "mtbf", "weibull", "sources")
_REPAIRS = ("repair_rate", "mttr")


def from_document(content: Any, origin: str, top: str | None = None) -> FaultTree:
    document = validated(FaultTreeDocument, content, origin)
    reader = _Reader(origin, document.time_unit)
    mission_time = document.mission_time
    if isinstance(mission_time, str):
        mission_time = reader.with_unit(mission_time, "mission_time", rate=False)
    events = {name: reader.event(e, key_of("events", name)) for name, e in document.events.items()}
    groups = {
        name: reader.group(entry, key_of("common_causes", name))
        for name, entry in document.common_causes.items()
    }
    tree = FaultTree(
        origin=origin,
        top="",
        gates={
            name: parse(text, GATES, place(origin, key=key_of("gates", name)))
            for name, text in document.gates.items()
        },
        events=events,
        house_events=dict(document.house_events),
        parameters={
            name: parse(text, NUMBERS, place(origin, key=key_of("parameters", name)))
            for name, text in document.parameters.items()
        },
        common_causes=groups,
        labels=dict(document.labels),
        attributes=dict(document.attributes),
        description=document.description,
        time_unit=reader.time_unit,
        mission_time=mission_time,
        fault_rate=document.fault_rate,
        illustrative=document.illustrative,
    )
    return checked(tree, top or document.top)


def to_document(tree: FaultTree) -> dict[str, Any]:
    """Return a fault tree as the content of a YAML or JSON file.

    Examples
    --------
    >>> from faultcast.reliability import fault_trees
    >>> events = {"a": {"failure_rate": 0.001}, "b": {"failure_probability": 0.2}}
    >>> tree = fault_trees.load_fault_tree({"gates": {"outage": "a or b"}, "events": events})
    >>> fault_trees.to_document(tree)["events"]
    {'a': {'failure_rate': 0.001}, 'b': {'failure_probability': 0.2}}
    """
    content = {
        "format_version": FORMAT_VERSION,
        "description": tree.description,
        "illustrative": tree.illustrative,
        "time_unit": tree.time_unit,
        "mission_time": tree.mission_time,
        "fault_rate": tree.fault_rate,
        "top": tree.top,
        "gates": {name: to_text(formula, GATES) for name, formula in tree.gates.items()},
        "events": {name: _entry(event) for name, event in tree.events.items()},
        "house_events": dict(tree.house_events),
        "common_causes": {
            name: {
                "model": group.model,
                "members": list(group.members),
                **_entry(group.total),
                "factors": [_value(factor) for factor in group.factors],
            }
            for name, group in tree.common_causes.items()
        },
        "parameters": {name: _value(formula) for name, formula in tree.parameters.items()},
        "labels": dict(tree.labels),
        "attributes": dict(tree.attributes),
    }
    return {key: value for key, value in content.items() if value}


class _Reader:
    """`time_unit` becomes the hour if the file names none and a value has a unit."""

    def __init__(self, origin: str, time_unit: str | None) -> None:
        self._origin, self.time_unit = origin, time_unit

    def with_unit(self, text: str, key: str, *, rate: bool) -> float:
        self.time_unit = self.time_unit or DEFAULT_UNIT
        return in_model_units(text, self.time_unit, place(self._origin, key=key), rate=rate)

    def group(self, entry: GroupEntry, key: str) -> CommonCauseGroup:
        spellings = {
            spelling.lower(): model for model in MODELS for spelling in (model, model.split("-")[0])
        }
        group = CommonCauseGroup(
            spellings.get(entry.model.lower().replace("_", "-").replace(" ", "-"), entry.model),
            tuple(entry.members),
            self.event(entry, key),
            tuple(self._formula(factor, f"{key}.factors") for factor in entry.factors),
        )
        check_group(group, place(self._origin, key=key))
        return group

    def event(self, entry: EventEntry, key: str) -> BasicEvent:
        where = place(self._origin, key=key)
        lives, repairs = (
            [name for name in names if getattr(entry, name) is not None]
            for names in (_LIVES, _REPAIRS)
        )
        for given in (lives, repairs):
            if len(given) > 1:
                raise only_one_of(given, where)
        if repairs and lives in ([], ["weibull"]):
            message = tr("A repair needs `failure_rate`, `mtbf` or `sources` beside it.")
            raise InputError(message, kind="conflict", place=where)
        probability = None
        if entry.failure_probability is not None:
            probability = self._formula(entry.failure_probability, f"{key}.failure_probability")
        repair_rate = self._rate(entry, key, "repair_rate", "mttr") if repairs else 0.0
        if entry.sources is not None:
            return BasicEvent(probability, tuple(entry.sources), repair_rate)
        if entry.weibull:
            if probability is not None:
                raise only_one_of(["weibull", "failure_probability"], where)
            scale = self._quantity(entry.weibull.scale, f"{key}.weibull.scale", rate=False)
            shape = self._formula(entry.weibull.shape, f"{key}.weibull.shape")
            return BasicEvent(Call("weibull", (scale, shape, 0.0, MISSION_TIME)))
        if not lives:
            return BasicEvent(probability)
        rate = self._rate(entry, key, "failure_rate", "mtbf")
        if probability is None:
            return BasicEvent(repair_rate=repair_rate).with_rate(rate)
        return BasicEvent(Call("glm", (probability, rate, repair_rate, MISSION_TIME)))

    def _rate(self, entry: EventEntry, key: str, rate_key: str, mean_key: str) -> Formula:
        if (text := getattr(entry, rate_key)) is not None:
            return self._quantity(text, f"{key}.{rate_key}", rate=True)
        mean = self._quantity(getattr(entry, mean_key), f"{key}.{mean_key}", rate=False)
        if not isinstance(mean, float):
            return Call("div", (1.0, mean))
        if mean < 1e-30:
            where = place(self._origin, key=f"{key}.{mean_key}")
            raise InputError(tr("A mean time must be greater than 0."), place=where)
        return 1 / mean

    def _quantity(self, text: str, key: str, *, rate: bool) -> Formula:
        if in_seconds(text, rate=rate) is None:
            return self._formula(text, key)
        return self.with_unit(text, key, rate=rate)

    def _formula(self, text: str, key: str) -> Formula:
        return parse(text, NUMBERS, place(self._origin, key=key))


def _value(formula: Formula) -> float | str:
    return formula if isinstance(formula, float) else to_text(formula, NUMBERS)


def _rate(formula: Formula) -> float | str:
    """Keep a formula such as `2 / day`, where `day` is a parameter, from reading as a unit."""
    text = _value(formula)
    return (
        f"({text})" if isinstance(text, str) and in_seconds(text, rate=True) is not None else text
    )


def _entry(event: BasicEvent) -> dict[str, Any]:
    """Return an event's keys, with a rate or a Weibull life where its formula is just that."""
    formula, entry = event.probability, dict[str, Any]()
    if event.sources:
        entry["sources"] = list(event.sources)
        if event.repair_rate != 0:
            entry["repair_rate"] = _rate(event.repair_rate)
    elif isinstance(formula, Call) and formula.arguments[-1:] == (MISSION_TIME,):
        first, *others = formula.arguments
        if formula.operator == "exponential":
            return {"failure_rate": _rate(first)}
        if formula.operator == "glm":
            rates = {"failure_rate": _rate(others[0]), "repair_rate": _rate(others[1])}
            return rates if first == 0 else rates | {"failure_probability": _value(first)}
        if formula.operator == "weibull" and others[1] == 0:
            return {"weibull": {"shape": _value(others[0]), "scale": _value(first)}}
    return entry if formula is None else entry | {"failure_probability": _value(formula)}
