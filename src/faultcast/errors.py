"""The error that stands for bad input, and help with wording it."""

from collections.abc import Iterable
from difflib import get_close_matches
from importlib.util import find_spec

_LONGEST_LISTED = 200


class InputError(ValueError):
    """Bad input or usage. The message names the file, the place, the cause and the remedy."""


def quoted(value: object, limit: int = 60) -> str:
    """A user's value as a message shows it: on one line, and short."""
    return repr(_shortened(str(value), limit))


def listed(names: Iterable[object], limit: int = 12) -> str:
    """Names joined by commas, with a count in place of a long tail."""
    texts = [_shortened(str(name), _LONGEST_LISTED) for name in names]
    tail = f" and {len(texts) - limit:,} more" if len(texts) > limit else ""
    return ", ".join(texts[:limit]) + tail


def suggestion(name: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known name, or else lists them."""
    choices = list(known)
    nearest = get_close_matches(name, choices, n=1)
    return f"Did you mean {quoted(nearest[0])}?" if nearest else f"Known: {listed(choices)}."


def counted(number: int, noun: str) -> str:
    """'1 row', '2,000 rows'."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def lacking(extra: str) -> InputError:
    return InputError(
        f"This needs the {extra} extra. Where faultcast is installed, run: "
        f"pip install 'faultcast[{extra}]'"
    )


def require(extra: str, library: str) -> None:
    if find_spec(library) is None:
        raise lacking(extra)


def _shortened(text: str, limit: int) -> str:
    return text if len(text) <= limit else text[: limit - 3] + "..."
