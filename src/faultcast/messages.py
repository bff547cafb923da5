"""Text for people: translated through gettext, and carrying the facts that it was made from.

Code never searches a message for words. It reads `kind`, `severity`, `place` and `arguments`.
A message is translated when it is made, so mark a module's constant with `N_`, and pass it to
`tr` where it is used. A template names an option by its flag, which `naming_arguments` respells.
"""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from gettext import NullTranslations
from inspect import signature
from string import Formatter
from typing import Any, Literal, ParamSpec, TypeVar

_MAX_KEY_LENGTH = 200
# Control characters, line separators, changes of direction, and halves of surrogate pairs.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
# GitHub obeys `::` at a line's start. It, Azure and TeamCity obey `##[` or `##name[` anywhere.
_LOG_COMMAND = re.compile(r"^\s*:(?=:)|#(?=#\w*\[)")
_UNPRINTABLE_IN_JSON = re.compile(
    "[\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]|#(?=#\\w*\\[)"
)
_ENGLISH = NullTranslations()
_translations: ContextVar[NullTranslations] = ContextVar("translations", default=_ENGLISH)
# A quoted command, which is left alone, or a flag with any value that follows it.
_FLAG = re.compile(r"`[^`]*`|--([a-z][a-z-]*)(?: (\{\w+\})| (file\b|all\b|[.,](?!\S)))?")
# The arguments of the public function that is running. With `()`, its caller wants flags.
_arguments: ContextVar[tuple[str, ...] | None] = ContextVar("arguments", default=None)
_P = ParamSpec("_P")
_Result = TypeVar("_Result")


class Place(str):
    """Where in the input something is. It reads as text, such as `a.csv, line 3`."""

    file: str
    line: int | None
    column: str | None
    key: str | None


class Message(str):
    """Finished text, with the template and the arguments that made it."""

    template: str = ""
    arguments: Mapping[str, Any] = {}
    kind: str = "note"
    severity: Literal["note", "warning", "error"] = "note"
    place: str | None = None


def tr(template: str, /, **arguments: Any) -> str:
    """Translate `template`, and fill its `{name}` fields as `str.format` does."""
    return _message(template, _translations.get().gettext(template), arguments)


def tr_plural(singular: str, plural: str, count: int, /, **arguments: Any) -> str:
    """As `tr`, in the form that suits `count`, which the templates may use as `{count}`."""
    translated = _translations.get().ngettext(singular, plural, count)
    return _message(singular, translated, {"count": count, **arguments})


def tr_context(context: str, template: str, /, **arguments: Any) -> str:
    """As `tr`, for a short text whose translation depends on where it stands."""
    return _message(template, _translations.get().pgettext(context, template), arguments)


def N_(template: str) -> str:
    """Mark a template for the catalogue, without translating it yet."""
    return template


def counted(number: int, noun: str) -> str:
    """Return '1 row' or '2,000 rows'. The catalogue holds each noun's plural forms."""
    if is_english():
        return f"{number:,} {noun}{'' if number == 1 else 's'}"
    return f"{number} {_translations.get().ngettext(noun, noun, number)}"


def local_number(text: str) -> str:
    """Drop a formatted number's commas in languages that would read them as decimal marks."""
    return text if is_english() else text.replace(",", "")


def place(
    file: object,
    *,
    line: int | None = None,
    column: str | None = None,
    key: str | None = None,
    text: str | None = None,
) -> Place:
    """Name a file, and a line, a column or a dotted key in it. `text` overrides the wording."""
    parts = [
        str(file),
        *([] if line is None else [tr("line {line}", line=line)]),
        *([] if column is None else [tr("column {column!r}", column=column)]),
        *([] if key is None else [tr("at {key}", key=_short_key(key))]),
    ]
    result = Place(text or ", ".join(parts))
    result.file, result.line, result.column, result.key = str(file), line, column, key
    return result


def notice(message: str, *, kind: str = "note", place: object = None) -> str:
    """Return a note of some kind, which begins with its place if it has one."""
    return described(message, "note", kind, place)


def warning(message: str, *, kind: str, place: object = None) -> str:
    """Return a note that begins with 'Warning:'."""
    return described(message, "warning", kind, place)


def described(
    message: str, severity: Literal["note", "warning", "error"], kind: str, place: object
) -> Message:
    if isinstance(place, str) and place.startswith("--"):
        place = _respelled(place)
    text = message if place is None else f"{place}: {message}"
    result = Message(tr("Warning: {text}", text=text) if severity == "warning" else text)
    result.template = getattr(message, "template", "")
    result.arguments = getattr(message, "arguments", {})
    result.severity, result.kind = severity, kind
    result.place = place if place is None or isinstance(place, str) else str(place)
    return result


def reworded(text: str, change: Callable[[str], str]) -> str:
    """Apply `change`, such as shortening a path, to a message or a place, and keep its facts."""
    if not isinstance(text, Message | Place):
        return change(text)
    result = type(text)(change(text))
    vars(result).update(vars(text))
    for name in vars(text).keys() & {"file", "place"}:
        if getattr(text, name) is not None:
            setattr(result, name, reworded(getattr(text, name), change))
    return result


def is_warning(note: str) -> bool:
    return isinstance(note, Message) and note.severity == "warning"


def is_english() -> bool:
    return _translations.get() is _ENGLISH


@contextmanager
def translating(translations: NullTranslations | None) -> Iterator[None]:
    """Make this thread's messages with a gettext catalogue, or in English with `None`."""
    token = _translations.set(translations or _ENGLISH)
    try:
        yield
    finally:
        _translations.reset(token)


def naming_arguments(function: Callable[_P, _Result]) -> Callable[_P, _Result]:
    """While `function` runs, messages say `fix_pattern=` where a template says `--fix-pattern`.

    Only its own arguments and those for reading a table are respelled, so git's flags stay.
    """
    reading = ("sheet", "kind", "encoding", "delimiter", "decimal", "header_row")
    return _naming((*signature(function).parameters, *reading), function)


def naming_flags(function: Callable[_P, _Result]) -> Callable[_P, _Result]:
    """Keep flags in the messages of the public functions that a command or a page calls."""
    return _naming((), function)


def spelled(argument: str) -> str:
    """Name an argument as the caller knows it."""
    return _respelled(f"--{argument.replace('_', '-')}")


def _naming(names: tuple[str, ...], function: Callable[_P, _Result]) -> Callable[_P, _Result]:
    @wraps(function)
    def named(*args: _P.args, **kwargs: _P.kwargs) -> _Result:
        outer = _arguments.get()
        token = _arguments.set(names if outer is None else outer)
        try:
            return function(*args, **kwargs)
        finally:
            _arguments.reset(token)

    return named


def _respelled(template: str) -> str:
    def as_argument(flag: re.Match[str]) -> str:
        name = (flag[1] or "").replace("-", "_")
        value = flag[2] or (repr(flag[3]) if flag[3] else "")
        return f"{name}={value}" if name in (names or ()) else flag[0]

    return _FLAG.sub(as_argument, template) if (names := _arguments.get()) else template


def printable(text: str) -> str:
    """Escape what could move or hide a printed line, or make a CI service take it for a command."""
    shown = _UNPRINTABLE.sub(lambda found: repr(found[0])[1:-1], text)
    return _LOG_COMMAND.sub(lambda found: f"{found[0][:-1]}\\x{ord(found[0][-1]):x}", shown)


def printable_json(text: str) -> str:
    """As `printable`, with JSON's own escapes, so that a parser still reads the same values."""
    return _UNPRINTABLE_IN_JSON.sub(lambda found: f"\\u{ord(found[0]):04x}", text)


def escaped(name: str) -> str:
    """Show a name as it is, or as Python writes it if it holds a character that cannot be seen."""
    return name if name.isprintable() else repr(name)[1:-1]


def _short_key(key: str) -> str:
    """Escape and shorten a user's key, so that a message stays one short line."""
    text = escaped(key)
    return text if len(text) <= _MAX_KEY_LENGTH else text[: _MAX_KEY_LENGTH - 3] + "..."


class _LocalFormatter(Formatter):
    def format_field(self, value: Any, format_spec: str) -> str:
        return format(value, format_spec.replace(",", ""))


def _message(template: str, translated: str, arguments: dict[str, Any]) -> Message:
    translated = _respelled(translated)  # Before users' text is filled in, which stays as it is.
    if not arguments:
        text = translated
    elif is_english():
        text = translated.format_map(arguments)
    else:
        text = _LocalFormatter().vformat(translated, (), arguments)
    result = Message(text)
    result.template, result.arguments = template, arguments
    return result
