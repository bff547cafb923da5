"""A model's text: the line that an error concerns, and the text once the model is edited."""

import math
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from io import StringIO
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from ruamel.yaml import YAML, YAMLError
from ruamel.yaml.comments import CommentedMap, CommentedSeq
from ruamel.yaml.util import load_yaml_guess_indent

from faultcast.errors import InputError, quoted
from faultcast.messages import place, tr
from faultcast.tables.documents import read_document, read_text
from faultcast.tables.writing import to_yaml
from faultcast.tables.yaml_locations import line_of_key
from faultcast.workbench.request import TaskRequest

_MAX_COMMENTED_LENGTH = 100_000
_MAX_LINE_LENGTH = 4096
_MAX_EXACT_INTEGER = 2**53
_DEFINITIONS = ("components", "k_of_n", "groups", "modules", "gates", "events", "house_events")


def as_typed(request: TaskRequest) -> TaskRequest:
    """Take the model from its text while it is unedited, since a browser reorders numeric keys."""
    if not request.fields.get("as_typed"):
        return request
    with request.upload() as path:
        content = read_document(path)
    if isinstance(content, dict) and (time := request.model().get("mission_time")) is not None:
        content["mission_time"] = time
    return replace(request, fields=request.fields | {"model": content})


@contextmanager
def locating_errors(request: TaskRequest) -> Iterator[None]:
    """Place an error in the model at its line in the field `file`, if the page sent its text."""
    try:
        yield
    except InputError as error:
        unnamed = (tr("the diagram"), tr("the fault tree"), tr("the model"))
        if "file" not in request.fields or _file_of(error) not in unnamed:
            raise
        with request.upload() as path:
            located = at_its_line(error, path, request.model())
        raise located from None


def at_its_line(error: InputError, path: Path, content: Any) -> InputError:
    """Return an error in a model's file with its line, and worded as the command words it."""
    if getattr(error.place, "line", None):
        return error
    key = getattr(error.place, "key", None)
    sought = key or _first_named(error, content)
    with _as_yaml_file(read_text(path)) as copy:
        line = line_of_key(copy, sought) if sought else None
    where = str(error.place).replace(str(_file_of(error)), path.name, 1)
    numbered = tr("line {line}", line=line)
    text = f"{where} ({numbered})" if key and line else where
    located = InputError(
        error.cause, kind=error.kind, place=place(path.name, line=line, key=key, text=text)
    )
    located.arguments = error.arguments
    return located


def written(model: dict[str, Any], earlier: str) -> str:
    """Return a model as YAML, with the comments of the `earlier` text that it was edited from."""
    plain = to_yaml(model)
    if "#" not in earlier or max(len(earlier), len(plain)) > _MAX_COMMENTED_LENGTH:
        return plain
    # ruamel's round trip fails on some valid YAML, and an alias can carry an edit to other keys.
    with suppress(InputError, YAMLError, ValueError, TypeError, LookupError, AttributeError):
        _content(earlier)  # This checks the limits, which the round trip does not.
        merged = _merged(earlier, plain)
        if _content(merged) == json_values(model):
            return merged
    return plain


def json_values(value: Any) -> Any:
    """Turn what a browser would lose into text: dates, infinities, huge integers, numeric keys."""
    if isinstance(value, dict):
        return {str(key): json_values(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [*map(json_values, value)]
    limit = _MAX_EXACT_INTEGER if isinstance(value, int) else math.inf
    is_json = value is None or (isinstance(value, int | float) and abs(value) < limit)
    return value if is_json else str(value)


def _file_of(error: InputError) -> str | None:
    return getattr(error.place, "file", error.place)


def _first_named(error: InputError, content: Any) -> str | None:
    """Return the key that defines the first of the names that an error quotes."""
    named = " ".join(str(value) for name, value in error.arguments.items() if name != "hint")
    sections = content if isinstance(content, dict) else {}
    return next(
        (
            f"{section}.{name}"
            for section in _DEFINITIONS
            if isinstance(sections.get(section), dict)
            for name in sections[section]
            if quoted(name) in named
        ),
        None,
    )


@contextmanager
def _as_yaml_file(text: str) -> Iterator[Path]:
    with TemporaryDirectory() as scratch:
        path = Path(scratch, "model.yaml")
        path.write_bytes(text.encode())
        yield path


def _content(text: str) -> Any:
    with _as_yaml_file(text) as path:
        return json_values(read_document(path))


def _merged(earlier: str, plain: str) -> str:
    yaml, text = YAML(pure=True), StringIO()
    yaml.preserve_quotes, yaml.width = True, _MAX_LINE_LENGTH
    document, indent, offset = load_yaml_guess_indent(earlier, yaml=yaml)
    if offset:
        yaml.indent(sequence=indent, offset=offset)
    yaml.dump(_updated(document, yaml.load(plain)), text)
    return text.getvalue()


def _updated(old: Any, new: Any) -> Any:
    """Return `new`, made of whatever parts of `old` still hold, since comments hang on those."""
    if isinstance(old, CommentedMap) and isinstance(new, CommentedMap):
        gone = [key for key in old if key not in new]
        added = [key for key in new if key not in old]
        if len(gone) == len(added) == 1 and old[gone[0]] == new[added[0]]:  # It was renamed.
            old[added[0]] = old[gone[0]]
            if gone[0] in old.ca.items:
                old.ca.items[added[0]] = old.ca.items[gone[0]]
        for key in gone:
            del old[key]
        for key, value in new.items():
            old[key] = _updated(old.get(key), value)
            old.move_to_end(key)
        return old
    if isinstance(old, CommentedSeq) and isinstance(new, CommentedSeq):
        for index, item in enumerate(new):
            while len(old) > len(new) and old[index] != item:
                del old[index]
            if index < len(old):
                old[index] = _updated(old[index], item)
            else:
                old.append(item)
        while len(old) > len(new):
            old.pop()
        return old
    return old if old == new and isinstance(old, bool) == isinstance(new, bool) else new
