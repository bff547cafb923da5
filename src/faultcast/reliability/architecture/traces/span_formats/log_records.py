"""Find the JSON and Node.js objects in a file, which may also hold a program's other output."""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple

from faultcast.reliability.architecture.traces.span_formats.node_objects import parse_node_object
from faultcast.tables.records import after_space

_COLOUR = re.compile(r"\x1b\[[0-9;]{0,20}m")
# What `docker compose logs` and `kubectl logs --timestamps` put before each line.
_PREFIX = re.compile(
    r"^(?:[\w.-]{1,80} {1,80}\|(?: |$)|\d{4}-\d\d-\d\dT[\d:]{8}\.\d{9}(?:Z|[-+][\d:]{5}) )", re.M
)
# A line that opens a bracket and the indented lines under it, or else a single line.
_CHUNK = re.compile(
    r"(?P<head>[^\n]*+)(?P<body>(?<=[{\[])\n(?:[ \t][^\n]*+\n?|\n)++[}\]]?)?\n?",
)
_OPENING = re.compile(r"""\[*+\{ ?["\w]""")
# A trace id alone is no sign of a span, because programs add one to their own log lines.
_SPAN_WORDS = re.compile(
    r'"(?:resource_?[sS]pans|scope_?[sS]pans|spanID|localEndpoint|binaryAnnotations|SpanContext)"'
    r'|"context": ?\{\s{0,20}"trace_id"|"traceId": ?"\w++", ?"(?:id|parentId)"|\n  traceId: '
)
_JSON_OPENING = re.compile(r'\{ ?(?:"|$)')
_NEXT_OBJECT = re.compile(r"[\s,\[\]]*+(?=\{)")
_MAX_OPENINGS_A_LINE = 5
_DECODER = json.JSONDecoder(strict=False)


class Record(NamedTuple):
    """A value and the line where it starts. If it is `damaged`, the value is its raw text."""

    line: int
    value: Any
    damaged: bool = False
    is_last: bool = False


def without_decoration(text: str) -> str:
    """Remove colours, Windows line ends and the prefixes that container tools add."""
    text = text.replace("\r\n", "\n")
    text = _COLOUR.sub("", text) if "\x1b" in text else text
    return _PREFIX.sub("", text) if _PREFIX.search(text[:20_000]) else text


def records_in(text: str) -> Iterator[Record]:
    """Yield each value. Text that is not a value is passed over, unless it is part of a span."""
    position, line = 0, 1
    # Most files are JSON from end to end, and need no search.
    with suppress(ValueError, RecursionError):
        while (start := after_space(text, position)) < len(text) and text[start] in "{[":
            value, end = _DECODER.raw_decode(text, start)
            yield Record(line + text.count("\n", position, start), value)
            line, position = line + text.count("\n", position, end), end
    last = len(text.rstrip())
    for chunk in _CHUNK.finditer(text, position):
        if "{" in chunk[0]:
            yield from _records_of(chunk, line, is_last=chunk.end() >= last)
        line += chunk[0].count("\n")


def _records_of(chunk: re.Match[str], line: int, *, is_last: bool) -> Iterator[Record]:
    head, body, text = chunk["head"], chunk["body"] or "", chunk[0]
    openings = (found.start() for found in _OPENING.finditer(head))
    starts = [start for start, _ in zip(openings, range(_MAX_OPENINGS_A_LINE), strict=False)]
    if body:
        starts.append(len(head) - 1)
    for start in starts:
        values, end = _values_at(text, start)
        if values:
            yield from (Record(line, value) for value in values)
            head = text = text[end:]
            break
        if head[start:].lstrip("[{ ").startswith('"'):
            break  # This is damaged JSON, and the objects within it are not records.
    is_cut = is_last and _JSON_OPENING.search(head) and not text.rstrip().endswith("}")
    if is_cut or _SPAN_WORDS.search(text):
        yield Record(line, text, damaged=True, is_last=is_last)


def _values_at(text: str, position: int) -> tuple[list[Any], int]:
    """Return the objects that follow one another, even in a damaged list, and where they end."""
    values = []
    with suppress(ValueError, RecursionError):
        while found := _NEXT_OBJECT.match(text, position):
            value, position = _DECODER.raw_decode(text, found.end())
            values.append(value)
    if not values and "traceId: " in text:
        with suppress(ValueError):
            return [parse_node_object(text[position:])], len(text)
    return values, position
