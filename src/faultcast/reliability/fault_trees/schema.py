"""The YAML or JSON file of a fault tree. docs/fault-trees.md describes it."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field, StrictBool

from faultcast.reliability.documents import (
    Document,
    Duration,
    Name,
    NumericText,
    Patterns,
    Positive,
    StrictModel,
    optional,
    or_empty,
)


def _constant_as_text(value: Any) -> Any:
    return str(value).lower() if type(value) in (int, bool) else value


def _as_list(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


GateText = Annotated[str, BeforeValidator(_constant_as_text, str | int | bool)]


class WeibullEntry(StrictModel):
    """The event has not occurred by time t with probability exp(-(t / scale) ^ shape)."""

    shape: NumericText
    scale: NumericText


class EventEntry(StrictModel):
    """How likely a basic event is. Each value is a number or a formula."""

    failure_probability: NumericText | None = None
    failure_rate: NumericText | None = None
    mtbf: NumericText | None = optional("1 / failure_rate.")
    weibull: WeibullEntry | None = None
    sources: Patterns | None = optional("Its paths among the defect scores.")
    repair_rate: NumericText | None = None
    mttr: NumericText | None = optional("1 / repair_rate.")


class GroupEntry(EventEntry):
    """A common-cause group. Its failure keys give each member's total probability."""

    model: str = Field(description="beta-factor, MGL, alpha-factor or phi-factor.")
    members: list[Name]
    factors: Annotated[
        list[NumericText], BeforeValidator(_as_list, float | str | list[float | str])
    ]


class FaultTreeDocument(Document):
    """Gates, and the events that they combine."""

    mission_time: Duration | None = optional("The default is 8,760 hours.")
    fault_rate: Positive | None = optional("The failure rate of one fault.")
    top: Name | None = optional("The default is the gate that none uses.")
    gates: dict[Name, GateText] = Field(description="When each occurs, such as `a and not b`.")
    events: dict[Name, Annotated[EventEntry, BeforeValidator(or_empty, EventEntry | None)]] = {}
    house_events: dict[Name, StrictBool] = optional("Fixed conditions.", {})
    common_causes: dict[Name, GroupEntry] = {}
    parameters: dict[Name, NumericText] = optional("Named numbers.", {})
    labels: dict[Name, NumericText] = optional("A description for any name.", {})
    attributes: dict[Name, dict[Name, NumericText]] = optional(
        "Open-PSA attributes, which are kept but not used.", {}
    )
