"""The lines that the Java SDK's `LoggingSpanExporter` logs.

They give each span's name, ids and attributes, but not its times, its parent or its service.
"""

import re
from collections.abc import Iterator

from faultcast.reliability.architecture.traces.span_formats.span import Span, make_span

TITLE = "OpenTelemetry Java"
MARK = "[tracer:"

_IDS = re.compile(r"' : ([0-9a-f]{32}) ([0-9a-f]{16}) ([A-Z]+) \[tracer:[^\]]{0,500}\]")
_NAME_OPENS = re.compile(r"(?:^|[-:] )'")
_ATTRIBUTE = re.compile(r"(?:\{|, )(?:data=\{)?([\w.-]++)=([^,}]*+)")


def spans(text: str) -> Iterator[Span]:
    for line in text.split("\n"):
        if MARK in line and (found := _IDS.search(line)):
            before = line[: found.start()]
            opening = _NAME_OPENS.search(before)
            name = before[opening.end() :] if opening else before.partition("'")[2]
            attributes = dict(_ATTRIBUTE.findall(line, found.end()))
            failed, served = "error.type" in attributes, found[3] == "SERVER"
            yield make_span(
                found[1], found[2], None, name, None, attributes, failed=failed, shared=served
            )
