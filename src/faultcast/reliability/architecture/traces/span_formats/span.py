"""The span that every format is read into, and checks on its fields."""

import re
from collections.abc import Mapping
from datetime import UTC, datetime, timedelta
from typing import Any, NamedTuple

from faultcast.errors import quoted
from faultcast.messages import tr

SERVICE, NAME = "service.name", "name"

_HEX = re.compile(r"(?:0x)?([0-9a-fA-F]+)")
_TIMESTAMP = re.compile(
    r"(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d:\d\d)(?:\.(\d{1,9}))? ?(Z|[-+]\d\d:?\d\d)?(?: \S+)?", re.ASCII
)
_HTTP_SERVER_ERROR = re.compile(r"5\d\d(?:\.0)?")
# The codes that OpenTelemetry's conventions count against a gRPC server.
_GRPC_SERVER_ERRORS = ("2", "4", "12", "13", "14", "15")
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


class InvalidSpan(Exception):
    """One span breaks the rules of its format. The reader adds its place."""


class Span(NamedTuple):
    """One timed operation.

    `start` and `end` are in nanoseconds, and `start` is negative if the span has no times.
    `labels` holds its name, its attributes and those of its resource. `shared` marks the
    server's half of a call in Zipkin, which has the same id as the client's half. `server_error`
    marks a reply with a server's error code, which not every tracer records as an error.
    """

    trace: str
    id: str
    parent: str
    start: int
    end: int
    labels: Mapping[str, Any]
    failed: bool
    shared: bool = False
    server_error: bool = False


def make_span(
    trace: Any,
    span_id: Any,
    parent: Any,
    name: Any,
    times: tuple[int, int] | None,
    attributes: Mapping[str, Any],
    *,
    failed: bool,
    shared: bool = False,
) -> Span:
    """Check the fields of a span, and write its ids in one spelling."""
    if not text_of(trace):
        raise InvalidSpan(tr("its traceId is empty"))
    start, end = times or (-1, -1)
    if end < start:
        raise InvalidSpan(tr("it ends before it starts"))
    labels = {**attributes, NAME: text_of(name) or "(unnamed)"}
    ids = identifier(trace) or "0", identifier(span_id), identifier(parent)
    return Span(*ids, start, end, labels, failed, shared, _is_server_error(attributes))


def identifier(value: Any) -> str:
    """Return an id without its prefix and padding. An id of all zeros means that there is none."""
    text = text_of(value)
    return found[1].lower().lstrip("0") if (found := _HEX.fullmatch(text)) else text


def text_of(value: Any) -> str:
    """Return a value as text. JSON can hold half a surrogate pair, which no output could."""
    if isinstance(value, bool):
        return str(value).lower()
    return "" if value is None else str(value).encode(errors="replace").decode()


def nanoseconds(value: Any, per_unit: int = 1) -> int:
    """Convert a count of some unit, which may be written as text or have a fraction."""
    if not isinstance(value, bool):
        number = int(value) if isinstance(value, str) and value.isdecimal() else value
        if isinstance(number, int | float) and 0 <= number < 2**64 / per_unit:
            return int(number) * per_unit + round(number % 1 * per_unit)
    raise InvalidSpan(tr("{value} is no time", value=quoted(value)))


def microsecond_times(start: Any, duration: Any) -> tuple[int, int]:
    began = nanoseconds(start, 1000)
    return began, began + nanoseconds(duration or 0, 1000)


def timestamp(value: Any) -> int:
    """Convert an ISO 8601 or Go timestamp to nanoseconds since 1970, keeping all nine digits."""
    if not (found := _TIMESTAMP.fullmatch(str(value))):
        raise InvalidSpan(tr("{value} is no time", value=quoted(value)))
    day, clock, fraction, zone = found.groups()
    seconds = (datetime.fromisoformat(f"{day}T{clock}{zone or 'Z'}") - _EPOCH) // timedelta(0, 1)
    return nanoseconds(seconds, 10**9) + int((fraction or "").ljust(9, "0"))


def is_error_status(code: Any) -> bool:
    """Recognise OpenTelemetry's error status, whether it is written as a number or a name."""
    return str(code).upper() in ("2", "ERROR", "STATUS_CODE_ERROR", "STATUSCODE.ERROR")


def _is_server_error(attributes: Mapping[str, Any]) -> bool:
    http = attributes.get("http.response.status_code", attributes.get("http.status_code"))
    grpc = attributes.get("rpc.grpc.status_code")
    return bool(_HTTP_SERVER_ERROR.fullmatch(str(http))) or str(grpc) in _GRPC_SERVER_ERRORS


def has_error_tag(tags: Mapping[str, Any]) -> bool:
    """Recognise an error in Jaeger's or Zipkin's tags. Zipkin's `error` holds any message."""
    if "error" in tags and str(tags["error"]).lower() not in ("false", "0", "none"):
        return True
    return is_error_status(tags.get("otel.status_code"))
