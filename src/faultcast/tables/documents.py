"""Hand-written YAML and JSON documents, checked against a pydantic model."""

import json
import typing
import warnings
from itertools import chain
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError
from ruamel.yaml import YAML, YAMLError
from ruamel.yaml.constructor import ConstructorError, SafeConstructor
from ruamel.yaml.error import YAMLWarning
from ruamel.yaml.nodes import MappingNode, Node, ScalarNode
from ruamel.yaml.scanner import Scanner

from faultcast.errors import InputError, quoted, suggestion
from faultcast.tables.decoding import decode
from faultcast.versions import is_newer

MAX_DOCUMENT_BYTES = 16 * 1024**2
_MAX_VALUES = 4_000_000  # Keys too.
_MAX_CHARACTERS = 4 * MAX_DOCUMENT_BYTES
_DEEPEST = 100
_LONGEST_INTEGER = 1000
_TOO_DEEP = f"it nests past the limit of {_DEEPEST} levels"

Schema = TypeVar("Schema", bound=BaseModel)
Advice = dict[str, dict[str, str]]
"""By wrong key, the keys that may be meant, each with what to say where it is allowed."""


class _PastLimit(Exception):
    pass


class _Scanner(Scanner):
    def fetch_flow_collection_start(self, *arguments: Any, **options: Any) -> None:
        """Its time grows with the square of the depth of brackets."""
        if self.flow_level >= _DEEPEST:
            raise _PastLimit(_TOO_DEEP)
        super().fetch_flow_collection_start(*arguments, **options)


class _Constructor(SafeConstructor):
    def construct_document(self, node: Node) -> Any:
        """Merge keys are expanded while values are built, so the size is checked first."""
        _expanded_size(node, {}, 0)
        return super().construct_document(node)

    def construct_non_recursive_object(self, node: Node, tag: str | None = None) -> Any:
        """A scalar that does not fit its tag raises whatever its conversion does."""
        try:
            if str(node.tag).endswith(":int") and len(node.value) > _LONGEST_INTEGER:
                raise ValueError
            return super().construct_non_recursive_object(node, tag)
        except (LookupError, ValueError, OverflowError):
            problem = f"{quoted(node.value)} is no {str(node.tag).rpartition(':')[2]}"
            raise ConstructorError(problem=problem, problem_mark=node.start_mark) from None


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
        return _loaded(text)
    except _PastLimit as error:
        raise InputError(f"{path}: {error}.") from None
    except RecursionError:
        raise InputError(f"{path}: {_TOO_DEEP}.") from None
    except YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        place = f"{path}, line {mark.line + 1}" if mark else str(path)
        cause = getattr(error, "problem", None) or "an unreadable character"
        cause = cause.partition(" with value")[0][:200]
        cause = "".join(letter if letter.isprintable() else " " for letter in cause)
        raise InputError(f"{place}: not valid YAML ({cause}). Correct it.") from None
    # ruamel checks a version, and the keys of an ordered map, with `assert`.
    except (ValueError, TypeError, OverflowError, AssertionError) as error:
        cause = quoted(error) if str(error) else "a repeated key"
        raise InputError(f"{path}: not valid YAML ({cause}). Correct it.") from None


def validate(
    schema: type[Schema], document: Any, origin: str, advice: Advice | None = None
) -> Schema:
    """Raise one `InputError` that names the first key at fault."""
    version = document.get("format_version") if isinstance(document, dict) else None
    if is_newer(version):
        raise InputError(
            f"{origin}, at format_version: version {version} is newer than this faultcast reads. "
            "Upgrade it."
        )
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
        key = str(path[-1])
        advised = (text for meant, text in (advice or {}).get(key, {}).items() if meant in known)
        raise InputError(f"{place}: unknown key. {next(advised, suggestion(key, known))}")
    if fault["type"] == "invalid_key":
        raise InputError(
            f"{place}: a key must be a word. If a comma split a number, write it as 50000."
        )
    if fault["type"] == "value_error":
        raise InputError(f"{place}: {fault['ctx']['error']}")
    if fault["type"] == "missing":
        raise InputError(f"{place}: this key is required. Add it.")
    if fault["input"] is None:
        raise InputError(f"{place}: it is empty. Fill it in.")
    rule = "expected keys and values" if fault["type"] == "model_type" else fault["msg"]
    raise InputError(f"{place}: {rule[0].lower()}{rule[1:]}; got {quoted(fault['input'])}.")


def _loaded(text: str) -> Any:
    """Large models are written by programs, as JSON, which its own parser reads far quicker."""
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except ValueError:
        yaml = YAML(typ="safe", pure=True)
    yaml.Scanner, yaml.Constructor = _Scanner, _Constructor
    # It warns of what YAML allows, such as an anchor that is defined again.
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", YAMLWarning)
        return yaml.load(text)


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


def _expanded_size(
    node: Node, known: dict[int, tuple[int, int, int]], depth: int
) -> tuple[int, int, int]:
    """Its values, characters and levels.

    A few aliases can stand for billions of values, or for a value that holds itself.
    """
    if isinstance(node, ScalarNode):
        return 1, len(node.value), 0
    if id(node) not in known and depth < _DEEPEST:
        known[id(node)] = _MAX_VALUES + 1, 0, 0  # For an alias within it to find.
        parts = chain.from_iterable(node.value) if isinstance(node, MappingNode) else node.value
        sizes = [_expanded_size(part, known, depth + 1) for part in parts]
        counts, lengths, heights = zip((1, 0, 0), *sizes, strict=True)
        known[id(node)] = sum(counts), sum(lengths), max(heights) + 1
    values, characters, levels = known.get(id(node), (0, 0, 1))
    if depth + levels > _DEEPEST:
        raise _PastLimit(_TOO_DEEP)
    if values > _MAX_VALUES or characters > _MAX_CHARACTERS:
        raise _PastLimit(
            f"its aliases expand past the limit of {_MAX_VALUES:,} values or "
            f"{_MAX_CHARACTERS >> 20} MB"
        )
    return values, characters, levels
