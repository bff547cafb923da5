"""The YAML or JSON file of a block diagram. docs/blocks.md describes it."""

from collections.abc import Callable
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, WrapValidator

from faultcast.messages import tr
from faultcast.reliability.documents import (
    Document,
    Duration,
    Name,
    Patterns,
    Positive,
    Probability,
    Rate,
    StrictModel,
    number_as_text,
    optional,
    or_empty,
)

MAX_COMPONENTS = 50_000
MAX_LINKS = 500_000
MAX_REPAIRS = 100


def _check_repairs(value: Any, check: Callable[[Any], Any]) -> Any:
    try:
        return check(value)
    except ValueError:
        message = tr("give `unlimited`, or a whole number from 0 to {limit}.", limit=MAX_REPAIRS)
        raise ValueError(message) from None


Repairs = Annotated[
    Annotated[int, Field(ge=0, le=MAX_REPAIRS, strict=True)] | Literal["unlimited"],
    WrapValidator(_check_repairs),
]


class Weibull(StrictModel):
    """The component survives to age t with probability exp(-(t / scale) ^ shape)."""

    shape: float = Field(ge=0.1, le=50)
    scale: Duration


class ComponentEntry(StrictModel):
    """How a component fails and is repaired."""

    failure_rate: Rate | None = None
    mtbf: Duration | None = optional("The mean up time: 1 / failure_rate.")
    weibull: Weibull | None = None
    sources: Patterns | None = optional("Its paths among the defect scores.")
    failure_probability: Probability | None = optional(
        "The probability that it has failed for good from the start."
    )
    repair_rate: Rate | None = None
    mttr: Duration | None = optional("The mean down time: 1 / repair_rate.")
    repairs: Repairs | None = optional("The default is unlimited.")
    crew: Name | None = optional("The crew that repairs it.")
    standby_while: str | None = optional("It is idle while this holds.")
    standby_failure_rate: Rate | None = optional("The default is 0.")


class BlocksDocument(Document):
    """Components, and which of them must work."""

    mission_time: Duration | None = optional("The default is a tenth of the MTTF.")
    fault_rate: Positive | None = optional("The failure rate of one fault.")
    defaults: ComponentEntry = ComponentEntry()
    components: dict[
        Name, Annotated[ComponentEntry, BeforeValidator(or_empty, ComponentEntry | None)]
    ] = Field(min_length=1, max_length=MAX_COMPONENTS)
    junctions: list[Name] = optional("They join links, and never fail.", [])
    k_of_n: dict[Name, Annotated[int, Field(ge=1, strict=True)]] = optional(
        "Junctions that need this many of their incoming links to work.", {}
    )
    links: list[tuple[Name, Name]] = Field(default=[], max_length=MAX_LINKS)
    groups: dict[Name, str] = optional("Expressions that others can name.", {})
    works: Annotated[str, BeforeValidator(number_as_text)] | None = optional(
        "When the system works, in place of links."
    )
    crews: dict[Name, Annotated[int, Field(ge=1)]] = optional(
        "The number of repairers in each crew.", {}
    )
