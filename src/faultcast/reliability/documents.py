"""The types and checks that all hand-written model files share."""

import os
from collections.abc import Callable, Collection, Mapping
from graphlib import CycleError, TopologicalSorter
from pathlib import Path
from typing import Annotated, Any, Literal, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, WrapValidator

from faultcast.errors import InputError, listed, quoted, unknown_name
from faultcast.messages import N_, tr
from faultcast.reliability.other_formats import read_model
from faultcast.reliability.time_units import SECONDS as SECONDS
from faultcast.reliability.time_units import unit_name as unit_name
from faultcast.reliability.units import in_seconds
from faultcast.tables.documents import Advice, validate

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


def number_as_text(value: Any) -> Any:
    return repr(value) if type(value) in (int, float) else value


def _with_unit(number: Any, *, rate: bool) -> WrapValidator:
    """Let text with a unit through, to be converted once the model's time unit is known."""

    def validate(value: Any, check: Callable[[Any], Any]) -> Any:
        if not isinstance(value, str):
            return check(value)
        if in_seconds(value, rate=rate) is not None:
            return value
        try:
            float(value)
        except ValueError:
            examples = "0.001, 2/year, 150 FIT" if rate else "500, 30 min, 4 h, 2 years"
            message = tr(
                "expected a number, with or without a unit ({examples}); got {value}.",
                examples=examples,
                value=quoted(value),
            )
            raise ValueError(message) from None
        return check(value)

    return WrapValidator(validate, json_schema_input_type=number | str)


def _no_truth_value(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError(tr("expected a number; got {value}.", value=str(value).lower()))
    return value


def _as_list(value: Any) -> Any:
    return [value] if isinstance(value, str) else value


def or_empty(value: Any) -> Any:
    """Read `A:` with nothing after it as `A: {}`."""
    return {} if value is None else value


def optional(description: str, default: Any = None) -> Any:
    """Declare a key that may be left out, with its description for the JSON Schema."""
    return Field(default=default, description=description)


MAX_NAME_LENGTH = 500
Name = Annotated[
    str, Field(min_length=1, max_length=MAX_NAME_LENGTH), BeforeValidator(_as_text, str | int)
]
Amount = Annotated[float, Field(ge=0, le=1e30), BeforeValidator(_no_truth_value)]
Positive = Annotated[float, Field(ge=1e-30, le=1e30), BeforeValidator(_no_truth_value)]
Probability = Annotated[float, Field(ge=0, le=1), BeforeValidator(_no_truth_value)]
Patterns = Annotated[list[Name], BeforeValidator(_as_list, str | list[str])]
Duration = Annotated[Positive, _with_unit(Positive, rate=False)]
Rate = Annotated[Amount, _with_unit(Amount, rate=True)]
NumericText = Annotated[str, BeforeValidator(number_as_text, float | str)]


class StrictModel(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class Document(StrictModel):
    format_version: Literal[1] = optional("The version of the file format. It may be left out.", 1)
    description: str | None = None
    time_unit: Name | None = optional("The unit of every rate, duration and time.")
    illustrative: bool = optional("Mark every result as an illustration.", False)
    positions: dict[Name, tuple[float, float]] = optional(
        "Where the workbench draws each node. No analysis reads it.", {}
    )


Schema = TypeVar("Schema", bound=Document)


def content_of(model: ModelSource, unnamed: str) -> tuple[Any, str]:
    """Return a model's content, and what messages call it: its path, or else `unnamed`."""
    if isinstance(model, Mapping):
        return dict(model), unnamed
    return read_model(Path(model)), os.fspath(model)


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


def unknown_module(name: str, known: Collection[str], place: str) -> InputError:
    return unknown_name(N_("there is no module {name}. {hint}"), name, known, place)


def in_dependency_order(
    uses: Mapping[str, Collection[str]], place_of: Callable[[str], str]
) -> list[str]:
    """Return the defined names, each after those that its definition uses."""
    needs = {name: [other for other in used if other in uses] for name, used in uses.items()}
    try:
        return list(TopologicalSorter(needs).static_order())
    except CycleError as error:
        cycle = error.args[1][::-1]
        message = tr(
            "These definitions form a cycle: {cycle}. Break it.",
            cycle=" > ".join(map(quoted, cycle[:12])),
        )
        raise InputError(message, place=place_of(cycle[0])) from None


def check_sum_is_one(whole: float, place: str) -> None:
    if abs(whole - 1) > SUM_TOLERANCE:
        text = tr("the probabilities sum to {total:.6g}. They must sum to 1.", total=whole)
        raise InputError(text, place=place)


def only_one_of(keys: list[str], place: str) -> InputError:
    message = tr("Give only one of {keys}.", keys=listed(keys))
    return InputError(message, kind="conflict", place=place)
