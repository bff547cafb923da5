"""The error that stands for bad input, and help with wording it."""

from collections.abc import Callable, Collection, Iterable
from difflib import get_close_matches
from importlib.util import find_spec
from typing import Literal

from faultcast.messages import described, escaped, place, reworded, tr

_MAX_LISTED_LENGTH = 200


ErrorKind = Literal[
    "invalid",  # A value or an option is out of range, or of the wrong type.
    "missing",  # A file, column, key, option or library is needed, and is not there.
    "malformed",  # A file breaks the rules of its format, or is damaged.
    "ambiguous",  # The input can be read in several ways.
    "conflict",  # Two things that were given cannot both hold.
    "unknown_name",  # A name refers to nothing.
    "unsupported",  # The input is valid, and this version of faultcast cannot handle it.
    "too_large",  # The input is past a stated limit.
    "insufficient_data",  # The data cannot support an answer.
    "external",  # The file system, git or a server refused.
]


class InputError(ValueError):
    """Bad input or usage. Its text names the place, the cause and the remedy.

    Attributes
    ----------
    kind : str
        What sort of fault it is, such as `"missing"` or `"too_large"`.
    place : str or None
        Where the fault is. For a place within a file it also has the attributes `file`, `line`,
        `column` and `key`.
    arguments : dict
        The values that the text was made from.

    Examples
    --------
    >>> import faultcast
    >>> try:
    ...     faultcast.read_table("absent.csv")
    ... except faultcast.InputError as error:
    ...     print(error.place)
    absent.csv
    """

    def __init__(self, *args: object, kind: ErrorKind = "invalid", place: object = None) -> None:
        cause = args[0] if args and isinstance(args[0], str) else str(ValueError(*args))
        message = described(cause, "error", kind, place)
        super().__init__(*(args if place is None else [message]))
        self.cause, self.kind = cause, kind
        self.place, self.arguments = message.place, message.arguments

    def reworded(self, change: Callable[[str], str]) -> "InputError":
        """Return a copy with `change` applied to its text, as when a path is to be shortened."""
        result = InputError(change(str(self)), kind=self.kind)
        result.cause, result.arguments = change(self.cause), self.arguments
        result.place = None if self.place is None else reworded(self.place, change)
        return result


def quoted(value: object, limit: int = 60) -> str:
    """Quote a user's value for a message, on one line and cut to `limit` characters."""
    return repr(_shortened(str(value), limit))


def listed(names: Iterable[object], limit: int = 12) -> str:
    """Join names with commas, and count those past `limit`."""
    texts = [_shortened(escaped(str(name)), _MAX_LISTED_LENGTH) for name in names]
    shown = ", ".join(texts[:limit])
    if len(texts) <= limit:
        return shown
    return tr("{names} and {count:,} more", names=shown, count=len(texts) - limit)


def suggestion(name: str, known: Iterable[str]) -> str:
    """Return a sentence that offers the nearest known name, or else lists them all."""
    choices = list(known)
    if nearest := get_close_matches(name, choices, n=1):
        return tr("Did you mean {name}?", name=quoted(nearest[0]))
    return tr("Known: {names}.", names=listed(choices))


def unknown_name(
    template: str, name: str, known: Collection[str], place: object = None, if_none: str = ""
) -> InputError:
    """Return the error for a name that refers to nothing. `template` has {name} and {hint}."""
    hint = suggestion(name, known) if known or not if_none else if_none
    return InputError(tr(template, name=quoted(name), hint=hint), kind="unknown_name", place=place)


def past_limit(template: str, limit: int, place: object = None) -> InputError:
    """Return the error for input that is too large. `template` has {limit}."""
    return InputError(tr(template, limit=limit), kind="too_large", place=place)


def unreadable(path: object, error: OSError) -> InputError:
    """Return the error for a file that could not be opened."""
    is_absent = isinstance(error, FileNotFoundError)
    reason = tr("No such file or directory") if is_absent else error.strerror
    return InputError(
        tr("{reason}. Check the path.", reason=reason),
        kind="missing" if is_absent else "external",
        place=place(path),
    )


def lacking(extra: str) -> InputError:
    return InputError(
        tr(
            "This needs the {extra} extra. Where faultcast is installed, run: "
            "pip install 'faultcast[{extra}]'",
            extra=extra,
        ),
        kind="missing",
    )


def require(extra: str, library: str) -> None:
    if find_spec(library) is None:
        raise lacking(extra)


def _shortened(text: str, limit: int) -> str:
    return text if len(text) <= limit else text[: limit - 3] + "..."
