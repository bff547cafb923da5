"""The YAML or JSON file of a Markov chain. docs/chains.md describes it."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from faultcast.reliability.documents import (
    Document,
    Name,
    NumericText,
    Probability,
    StrictModel,
    optional,
)


def _as_probabilities(start: Any) -> Any:
    return {start: 1} if isinstance(start, str | int) else start


class Transition(StrictModel):
    source: Name = Field(alias="from")
    to: Name
    rate: NumericText


class ChainDocument(Document):
    """States, and the rates between them."""

    parameters: dict[Name, NumericText] = optional("Named numbers or formulas.", {})
    up: list[Name] = Field(min_length=1, description="The states in which the system works.")
    down: list[Name] = optional("The states in which it does not.", [])
    start: (
        Annotated[
            dict[Name, Probability],
            BeforeValidator(_as_probabilities, Name | dict[Name, Probability]),
        ]
        | None
    ) = optional("The default is the first up state.")
    transitions: list[Transition]
