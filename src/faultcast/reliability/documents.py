"""The types and checks that all hand-written model files share."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Literal, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from faultcast.errors import InputError
from faultcast.messages import N_, tr
from faultcast.reliability.time_units import HOURS_A_YEAR as HOURS_A_YEAR
from faultcast.reliability.time_units import SECONDS as SECONDS
from faultcast.reliability.time_units import unit_name as unit_name
from faultcast.tables.documents import Advice, read_document, validate

ModelSource = str | os.PathLike[str] | Mapping[str, Any]
"""A model's file, or its content."""

SUM_TOLERANCE = 1e-3
"""How far from 1 probabilities may sum. Published tables are rounded to four or five digits."""

# A kind of file is known by its main key together with any of some others.
_KINDS = {
    "components": ({"works", "links"}, N_("a block diagram"), "blocks"),
    "gates": ({"events", "top"}, N_("a fault tree"), "blocks"),
    "up": ({"transitions"}, N_("a Markov chain"), "chain"),
    "modules": (
        {"transitions", "matrix", "use_cases", "class_diagram"},
        N_("an architecture model"),
        "architecture",
    ),
}


def _advice() -> Advice:
    """Return advice for keys whose nearest spelling would mislead, such as `mttr` for `mttf`."""
    mean_life = {
        "mtbf": tr("Write it as `mtbf`."),
        "failure_rate": tr("Give 1 over it as `failure_rate`."),
    }
    complement = {"failure_probability": tr("Give 1 minus it as `failure_probability`.")}
    repairable = tr("Give `mtbf` and `mttr`, or else 1 minus it as `failure_probability`.")
    return {
        "mttf": mean_life,
        "mtbf": mean_life,
        "reliability": complement,
        "availability": {"mtbf": repairable, **complement},
    }


def _as_text(value: Any) -> Any:
    """Accept a whole number as a name, since YAML reads a module called 7 as a number."""
    return str(value) if type(value) is int else value


def _no_truth_value(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError(tr("expected a number; got {value}.", value=str(value).lower()))
    return value


def _as_list(value: Any) -> Any:
    return [value] if isinstance(value, str) else value


def or_empty(value: Any) -> Any:
    """Read `A:` with nothing after it as `A: {}`."""
    return {} if value is None else value


MAX_NAME_LENGTH = 500
Name = Annotated[
    str, Field(min_length=1, max_length=MAX_NAME_LENGTH), BeforeValidator(_as_text, str | int)
]
Amount = Annotated[float, Field(ge=0, le=1e30), BeforeValidator(_no_truth_value)]
Positive = Annotated[float, Field(ge=1e-30, le=1e30), BeforeValidator(_no_truth_value)]
Probability = Annotated[float, Field(ge=0, le=1), BeforeValidator(_no_truth_value)]
Patterns = Annotated[list[Name], BeforeValidator(_as_list, str | list[str])]


class StrictModel(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class Document(StrictModel):
    format_version: Literal[1] = Field(
        default=1, description="The version of the file format. It may be left out."
    )
    description: str | None = None
    time_unit: Name | None = Field(
        default=None, description="The unit of every rate, duration and time."
    )
    illustrative: bool = Field(default=False, description="Mark every result as an illustration.")


Schema = TypeVar("Schema", bound=Document)


def load_document(schema: type[Schema], model: ModelSource, unnamed: str) -> tuple[Schema, str]:
    """Return the document, and what messages call it: its path, or else `unnamed`."""
    if isinstance(model, Mapping):
        return checked(schema, dict(model), unnamed), unnamed
    origin = os.fspath(model)
    return checked(schema, read_document(Path(model)), origin), origin


def checked(schema: type[Schema], content: Any, origin: str) -> Schema:
    """Validate a model. If it is of another kind, name the command that takes it."""
    keys = set(content) if isinstance(content, dict) else set()
    for mark, (others, kind, command) in _KINDS.items():
        is_foreign = mark in keys and mark not in schema.model_fields
        if is_foreign and keys & others and not keys & (_KINDS.keys() - {mark}):
            text = tr(
                "this is {kind}. Give it to `faultcast {command}`.", kind=tr(kind), command=command
            )
            raise InputError(text, kind="conflict", place=origin)
    return validate(schema, content, origin, _advice())


def check_sum_is_one(whole: float, place: str) -> None:
    if abs(whole - 1) > SUM_TOLERANCE:
        text = tr("the probabilities sum to {total:.6g}. They must sum to 1.", total=whole)
        raise InputError(text, place=place)
