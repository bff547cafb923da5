"""OpenTelemetry spans, in OTLP JSON, as traces. Control is with the latest span that is open."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from faultcast.errors import InputError, quoted
from faultcast.reliability.architecture.nesting import visits_of
from faultcast.reliability.architecture.traces import Traces

_SERVICE, _NAME = "service.name", "name"


class Span(NamedTuple):
    trace: str
    start: int
    end: int
    is_child: bool
    labels: dict[str, str]


def traces_from_spans(documents: list[Any], origin: str, attribute: str | None) -> Traces:
    """A span's module is the value of `attribute`: by default its service, or its own name."""
    spans: list[Span] = []
    try:
        spans.extend(span for document in documents for span in _spans(document))
    except (KeyError, TypeError, ValueError, AttributeError, OverflowError) as error:
        raise InputError(
            f"{origin}, span {len(spans) + 1}: not valid OTLP JSON ({quoted(error)}). Each span "
            "needs traceId, startTimeUnixNano and an endTimeUnixNano that is no earlier."
        ) from None
    services = {span.labels.get(_SERVICE) for span in spans}
    attribute = attribute or (_SERVICE if len(services) > 1 else _NAME)
    runs = defaultdict(list)
    for span in spans:
        if attribute in span.labels:
            runs[span.trace].append(span)
    if not runs:
        raise InputError(f"{origin}: no span has {quoted(attribute)}. See --module-from.")
    visits = [_visits(own, attribute) for own in runs.values()]
    modules, names = pd.factorize(np.array([m for run in visits for m, _ in run], dtype=object))
    note = f"{origin}: a span's module is its {attribute}"
    if skipped := len(spans) - sum(map(len, runs.values())):
        note += f", and {skipped:,} with none count toward the span around them"
    return Traces(
        names=list(names),
        modules=modules,
        firsts=np.array([place == 0 for run in visits for place in range(len(run))]),
        durations=np.array([nanoseconds for run in visits for _, nanoseconds in run]) / 1e9,
        unit="second",
        origin=origin,
        notes=(f"{note}. To change that, give --module-from.",),
    )


def _spans(document: Any) -> Iterator[Span]:
    for resource in document.get("resourceSpans") or document.get("batches") or []:
        shared = _attributes(resource.get("resource", {}))
        for scope in (
            resource.get("scopeSpans") or resource.get("instrumentationLibrarySpans") or []
        ):
            for span in scope.get("spans", []):
                start, end = int(span["startTimeUnixNano"]), int(span["endTimeUnixNano"])
                if not 0 <= start <= end < 2**64:
                    raise ValueError("it ends before it starts")
                labels = shared | _attributes(span) | {_NAME: str(span.get("name", "(unnamed)"))}
                yield Span(str(span["traceId"]), start, end, bool(span.get("parentSpanId")), labels)


def _attributes(holder: Any) -> dict[str, str]:
    return {
        own["key"]: str(next(iter(own["value"].values())))
        for own in holder.get("attributes", [])
        if own.get("value")
    }


def _visits(spans: list[Span], attribute: str) -> list[tuple[str, float]]:
    # Of two that start and end together, the child is the inner one.
    ordered = sorted(spans, key=lambda own: own.is_child)
    return visits_of((own.start, own.end, own.labels[attribute]) for own in ordered)
