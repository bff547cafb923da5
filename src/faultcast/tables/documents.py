"""Read hand-written YAML and JSON documents, and check them against a pydantic model."""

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

from faultcast.errors import InputError, past_limit, quoted, suggestion, unreadable
from faultcast.messages import N_, place, tr
from faultcast.tables.decoding import decode
from faultcast.tables.schema_rules import broken_rule
from faultcast.versions import is_newer

MAX_DOCUMENT_BYTES = 16 * 1024**2
_MAX_VALUES = 4_000_000  # Keys too.
_MAX_CHARACTERS = 4 * MAX_DOCUMENT_BYTES
_MAX_DEPTH = 100
_MAX_INTEGER_DIGITS = 1000

Schema = TypeVar("Schema", bound=BaseModel)
Advice = dict[str, dict[str, str]]
"""For a wrong key: the keys that may have been meant, each with a hint that is marked by `N_`."""


class _PastLimit(Exception):
    pass


class _Scanner(Scanner):
    def fetch_flow_collection_start(self, *arguments: Any, **options: Any) -> None:
        """Limit the depth of brackets, since the scanner's time grows with its square."""
        if self.flow_level >= _MAX_DEPTH:
            raise _PastLimit(_too_deep())
        super().fetch_flow_collection_start(*arguments, **options)


class _Constructor(SafeConstructor):
    def construct_document(self, node: Node) -> Any:
        """Merge keys are expanded while values are built, so the size is checked first."""
        _expanded_size(node, {}, 0)
        return super().construct_document(node)

    def construct_non_recursive_object(self, node: Node, tag: str | None = None) -> Any:
        """A scalar that does not fit its tag raises whatever its conversion does."""
        try:
            if str(node.tag).endswith(":int") and len(node.value) > _MAX_INTEGER_DIGITS:
                raise ValueError
            return super().construct_non_recursive_object(node, tag)
        except (LookupError, ValueError, OverflowError):
            problem = tr(
                "{value} is no {type}",
                value=quoted(node.value),
                type=str(node.tag).rpartition(":")[2],
            )
            raise ConstructorError(problem=problem, problem_mark=node.start_mark) from None


def read_bytes(path: Path, limit: int) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except OSError as error:
        raise unreadable(path, error) from None
    if len(data) > limit:
        raise past_limit(N_("past the limit of {limit} MB."), limit >> 20, place(path))
    return data


def read_text(path: Path) -> str:
    """Read a text file of at most 16 MB, in whatever encoding it was saved."""
    return decode(read_bytes(path, MAX_DOCUMENT_BYTES), str(path)).open().read()


def read_document(path: Path) -> Any:
    """Parse a file as YAML 1.2, which includes JSON: `1e-5` is a number and `NO` is a name."""
    text, line = read_text(path), None
    try:
        return _loaded(text)
    except _PastLimit as error:
        raise InputError(error.args[0], kind="too_large", place=place(path)) from None
    except RecursionError:
        raise InputError(_too_deep(), kind="too_large", place=place(path)) from None
    except YAMLError as error:
        if mark := getattr(error, "problem_mark", None):
            line = mark.line + 1
        cause = getattr(error, "problem", None) or tr("an unreadable character")
        # ruamel's text for a repeated key goes on to print both values whole.
        cause = cause.partition(" with value")[0][:200]
        cause = "".join(letter if letter.isprintable() else " " for letter in cause)
    # ruamel checks a version, and the keys of an ordered map, with `assert`.
    except (ValueError, TypeError, OverflowError, AssertionError) as error:
        cause = quoted(error) if str(error) else tr("a repeated key")
    raise InputError(
        tr("not valid YAML ({cause}). Correct it.", cause=cause),
        kind="malformed",
        place=place(path, line=line),
    )


def validate(
    schema: type[Schema], document: Any, origin: str, advice: Advice | None = None
) -> Schema:
    """Check a document against a schema, and raise one `InputError` for the first key at fault."""
    version = document.get("format_version") if isinstance(document, dict) else None
    if is_newer(version):
        raise InputError(
            tr(
                "version {version} is newer than this faultcast reads. Upgrade it.", version=version
            ),
            kind="unsupported",
            place=place(origin, key="format_version"),
        )
    try:
        return schema.model_validate(document)
    except ValidationError as error:
        faults = error.errors()
    # A misspelt key also shows as a missing one, and the misspelling is the more useful to hear.
    fault = next((f for f in faults if f["type"] == "extra_forbidden"), faults[0])
    path = fault["loc"]
    where = place(origin, key=".".join(map(str, path)) or None)
    if fault["type"] == "extra_forbidden":
        known, key = _keys_at(schema, path[:-1]), str(path[-1])
        advised = (text for meant, text in (advice or {}).get(key, {}).items() if meant in known)
        hint = tr(next(advised, "") or suggestion(key, known))
        raise InputError(tr("unknown key. {hint}", hint=hint), kind="unknown_name", place=where)
    if fault["type"] == "invalid_key":
        cause = tr("a key must be a word. If a comma split a number, write it as 50000.")
        raise InputError(cause, kind="malformed", place=where)
    if fault["type"] == "value_error":
        raised = fault["ctx"]["error"]
        raise InputError(*raised.args, kind=getattr(raised, "kind", "invalid"), place=where)
    if fault["type"] == "missing":
        raise InputError(tr("this key is required. Add it."), kind="missing", place=where)
    if fault["input"] is None:
        raise InputError(tr("it is empty. Fill it in."), kind="missing", place=where)
    cause = tr("{rule}; got {value}.", rule=broken_rule(fault), value=quoted(fault["input"]))
    raise InputError(cause, place=where)


def _too_deep() -> str:
    return tr("it nests past the limit of {limit} levels.", limit=_MAX_DEPTH)


def _loaded(text: str) -> Any:
    """Large models are written by programs, as JSON, which its own parser reads far quicker."""
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except ValueError:
        yaml = YAML(typ="safe", pure=True)
    yaml.Scanner, yaml.Constructor = _Scanner, _Constructor
    # ruamel warns of what YAML allows, such as an anchor that is defined again.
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
    """Count the values, characters and levels of a node with its aliases expanded.

    A few aliases can stand for billions of values, or for a value that holds itself.
    """
    if isinstance(node, ScalarNode):
        return 1, len(node.value), 0
    if id(node) not in known and depth < _MAX_DEPTH:
        known[id(node)] = _MAX_VALUES + 1, 0, 0  # For an alias within it to find.
        parts = chain.from_iterable(node.value) if isinstance(node, MappingNode) else node.value
        sizes = [_expanded_size(part, known, depth + 1) for part in parts]
        counts, lengths, depths = zip((1, 0, 0), *sizes, strict=True)
        known[id(node)] = sum(counts), sum(lengths), max(depths) + 1
    values, characters, levels = known.get(id(node), (0, 0, 1))
    if depth + levels > _MAX_DEPTH:
        raise _PastLimit(_too_deep())
    if values > _MAX_VALUES or characters > _MAX_CHARACTERS:
        raise _PastLimit(
            tr(
                "its aliases expand past the limit of {values:,} values or {size} MB.",
                values=_MAX_VALUES,
                size=_MAX_CHARACTERS >> 20,
            )
        )
    return values, characters, levels
