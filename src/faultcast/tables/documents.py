"""Hand-written YAML and JSON documents, checked against a pydantic model."""

import json
import typing
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError
from ruamel.yaml import YAML, YAMLError

from faultcast.errors import InputError, quoted, suggestion
from faultcast.tables.decoding import decode

MAX_DOCUMENT_BYTES = 16 * 1024**2
_MAX_VALUES = 2_000_000

Schema = TypeVar("Schema", bound=BaseModel)


def read_text(path: Path) -> str:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_DOCUMENT_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Check the path.") from None
    if len(data) > MAX_DOCUMENT_BYTES:
        raise InputError(f"{path}: past the limit of {MAX_DOCUMENT_BYTES >> 20} MB.")
    return decode(data, str(path)).open().read()


def read_document(path: Path) -> Any:
    """YAML 1.2, of which JSON is a part: `1e-5` is a number and `NO` is a name."""
    text = read_text(path)
    try:
        document = _loaded(text)
    except YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        place = f"{path}, line {mark.line + 1}" if mark else str(path)
        cause = getattr(error, "problem", None) or "an unreadable character"
        cause = cause.partition(" with value")[0]
        raise InputError(f"{place}: not valid YAML ({cause}). Correct it.") from None
    except (RecursionError, ValueError, TypeError) as error:
        raise InputError(f"{path}: not valid YAML ({quoted(error)}). Correct it.") from None
    _check_expanded_size(document, path)
    return document


def validate(schema: type[Schema], document: Any, origin: str) -> Schema:
    """Raise one `InputError` that names the first key at fault."""
    try:
        return schema.model_validate(document)
    except ValidationError as error:
        faults = error.errors()
    # A misspelt key also shows as a missing one, and the misspelling is the more useful to hear.
    fault = next((f for f in faults if f["type"] == "extra_forbidden"), faults[0])
    path = fault["loc"]
    place = f"{origin}, at {'.'.join(map(str, path))}" if path else origin
    if fault["type"] == "extra_forbidden":
        known = _keys_at(schema, path[:-1])
        raise InputError(f"{place}: unknown key. {suggestion(str(path[-1]), known)}")
    if fault["type"] == "value_error":
        raise InputError(f"{place}: {fault['ctx']['error']}")
    if fault["type"] == "missing":
        raise InputError(f"{place}: this key is required. Add it.")
    rule = "expected keys and values" if fault["type"] == "model_type" else fault["msg"]
    raise InputError(f"{place}: {rule[0].lower()}{rule[1:]}; got {quoted(fault['input'])}.")


def _loaded(text: str) -> Any:
    """Large models are written by programs, as JSON, which its own parser reads far quicker."""
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except ValueError:
        return YAML(typ="safe", pure=True).load(text)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(found := dict(pairs)) < len(pairs):
        raise ValueError("YAML's parser will name the repeated key and its line")
    return found


def _keys_at(schema: type[BaseModel], path: tuple[int | str, ...]) -> list[str]:
    for step in path:
        if field := schema.model_fields.get(str(step)):
            schema = _model_within(field.annotation) or schema
    return [field.alias or name for name, field in schema.model_fields.items()]


def _model_within(annotation: Any) -> type[BaseModel] | None:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(_model_within, typing.get_args(annotation))), None)


def _check_expanded_size(document: Any, path: Path) -> None:
    """A few aliases can stand for billions of values, or for a value that holds itself."""
    pending, seen = [document], 0
    while pending:
        value = pending.pop()
        if isinstance(value, dict | list):
            pending.extend(value.values() if isinstance(value, dict) else value)
            seen += len(value)
        if seen > _MAX_VALUES:
            raise InputError(
                f"{path}: its aliases expand past the limit of {_MAX_VALUES:,} values."
            )
