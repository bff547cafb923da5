"""Parse a file of settings, and find the line of a key in it."""

import codecs
import re
import tomllib
from bisect import bisect_left
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from faultcast.errors import InputError
from faultcast.messages import Place, place, tr
from faultcast.settings.schema import Settings
from faultcast.tables.documents import validate

_TABLE_IN_PYPROJECT = ("tool", "faultcast")
_MENTION_IN_PYPROJECT = re.compile(
    r"""tool["']?\s*\.\s*["']?faultcast|^\s*faultcast\s*[.=]""", re.M
)
_MAY_START_A_STATEMENT = re.compile(r"""\s*(\[|("[^"]*"|'[^']*'|[\w-]+)\s*[.=])""")
# tomllib's time grows with the square of a key's parts.
_LONG_DOTTED_KEY = re.compile(r"""(?:\.[ \t]*+(?:[\w-]++|"[^"\n]*+"|'[^'\n]*+')[ \t]*+){100}""")
# A text of many lines may look like as many statements.
_MAX_TRIES = 20


@dataclass(frozen=True)
class SettingsFile:
    """origin: what messages call the file. table: the keys under which it holds the settings."""

    values: Settings
    origin: str
    text: str
    table: tuple[str, ...]

    def place_of(self, key: str) -> Place:
        return _place(self.origin, self.text, self.table, key)


def parse_settings(content: bytes, origin: str, *, is_pyproject: bool) -> SettingsFile | None:
    """Return `None` for a pyproject.toml that says nothing of faultcast."""
    # Windows PowerShell writes UTF-16, and Notepad has written a byte order mark.
    is_wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    encoding, table = "utf-16" if is_wide else "utf-8-sig", _TABLE_IN_PYPROJECT * is_pyproject
    try:
        text = content.decode(encoding)
        if _LONG_DOTTED_KEY.search(text):
            raise RecursionError
        document = _value_at(tomllib.loads(text), table)
    except (ValueError, RecursionError) as error:
        if is_pyproject and not _MENTION_IN_PYPROJECT.search(content.decode(encoding, "replace")):
            return None
        raise _not_toml(error, content, origin) from None
    if document is None:
        return None
    try:
        return SettingsFile(validate(Settings, document, origin), origin, text, table)
    except InputError as error:
        key, cause = getattr(error.place, "key", None) or "", error.cause
        if error.kind == "unknown_name":
            cause = _misplaced(key) or cause
        raise InputError(cause, kind=error.kind, place=_place(origin, text, table, key)) from None


def _misplaced(key: str) -> str | None:
    """Explain an unknown key that is spelled rightly, and stands under the wrong heading."""
    if key == "tool":
        return tr("only pyproject.toml needs the heading [tool.faultcast]. Remove it here.")
    name = key.rpartition(".")[2]
    if name != key and name.replace("-", "_") in Settings.model_fields:
        return tr("this key belongs to no finding. Move it above the first [[accepted]].")
    return None


def _not_toml(error: Exception, content: bytes, origin: str) -> InputError:
    cause, line = str(error), None
    if isinstance(error, UnicodeDecodeError):
        cause, line = tr("it is not UTF-8"), content.count(b"\n", 0, error.start) + 1
    elif isinstance(error, RecursionError):
        cause = tr("it nests too deeply")
    elif where := re.search(r" \(at (?:line (\d+), column \d+|end of document)\)$", cause):
        cause, line = cause[: where.start()], int(where[1] or len(content.splitlines()))
    message = tr("not valid TOML ({cause}). Correct it.", cause=cause[:200])
    if "\\" in cause:
        message += " " + tr("Put a text that has backslashes in single quotes.")
    return InputError(message, kind="malformed", place=place(origin, line=line))


def _value_at(value: Any, keys: tuple[str, ...]) -> Any:
    """TOML has no null, so `None` means that the key is absent."""
    for key in keys:
        if isinstance(value, list):
            value = dict(zip(map(str, range(len(value))), value, strict=True))
        value = value.get(key) if isinstance(value, dict) else None
    return value


def _place(origin: str, text: str, table: tuple[str, ...], key: str) -> Place:
    document, keys = tomllib.loads(text), (*table, *filter(None, key.split(".")))
    # A key that is missing is looked for at the heading of its table.
    while _value_at(document, keys) is None:
        keys = keys[:-1]
    line = _line_of(text.split("\n"), keys, _value_at(document, keys)) if keys else None
    # An item's number, which counts from zero, would only confuse beside a line's.
    name = ".".join(part for part in key.split(".") if not part.isdigit())
    return place(origin, line=line, key=name or None)


def _line_of(lines: list[str], keys: tuple[str, ...], value: Any) -> int:
    """tomllib gives no positions, so look for the shortest start of the file that has the key."""
    starts = [at for at, line in enumerate(lines) if _MAY_START_A_STATEMENT.match(line)]
    ends = [*starts[1:], len(lines)]

    def is_defined_by(statement: int) -> bool:
        for end in ends[statement : statement + _MAX_TRIES]:
            with suppress(ValueError):
                return _value_at(tomllib.loads("\n".join([*lines[:end], ""])), keys) is not None
        return True

    found = min(bisect_left(range(len(starts)), True, key=is_defined_by), len(starts) - 1)
    # Within a list of several lines, go on to the item or the key.
    word = str(value) if keys[-1].isdigit() else keys[-1]
    within = (at for at in range(starts[found], ends[found]) if word in lines[at])
    return next(within, starts[found]) + 1
