"""Spans, written in each exporter's format with no help from the product."""

import json

import pandas as pd

MICROSECONDS = 1_750_000_000 * 10**6


def calls(runs=2, failing=()):
    """Spans in the order of their ending. `failing` holds pairs of a run and a service."""
    for run in range(runs):
        for number, service, start, end in (
            (3, "db", 30, 60),
            (2, "cart", 20, 80),
            (1, "web", 0, 100),
        ):
            yield {
                "trace": f"{run + 10:032x}",
                "id": f"{number:016x}",
                "parent": f"{number - 1:016x}" if number > 1 else "",
                "service": service,
                "start": MICROSECONDS + 1000 * (1000 * run + start),
                "length": 1000 * (end - start),
                "failed": (run, service) in failing,
            }


def clock(span, end, form):
    return pd.Timestamp(span["start"] + end * span["length"], unit="us").strftime(form)


def resource_spans(span):
    name = {"key": "service.name", "value": {"stringValue": span["service"]}}
    body = {"traceId": span["trace"], "spanId": span["id"], "parentSpanId": span["parent"]}
    body |= {"name": "get", "startTimeUnixNano": str(span["start"] * 1000)}
    body |= {"endTimeUnixNano": str((span["start"] + span["length"]) * 1000)}
    body |= {"status": {"code": 2 * span["failed"]}}
    return {"resource": {"attributes": [name]}, "scopeSpans": [{"spans": [body]}]}


def collector_file(spans):
    return "".join(json.dumps({"resourceSpans": [resource_spans(span)]}) + "\n" for span in spans)


def java_otlp_log(spans):
    prefix = (
        "[otel.javaagent 2025-06-15 15:06:40:100 +0000] [main] INFO OtlpJsonLoggingSpanExporter"
    )
    lines = (f"{prefix} - {json.dumps(resource_spans(span))}\n" for span in spans)
    return 'Started {app}\n{"traceId": "a", "level": "INFO"}\n' + "".join(lines) + "Stopped {app}"


def jaeger(spans):
    traces = {}
    for span in spans:
        trace = traces.setdefault(
            span["trace"], {"traceID": span["trace"], "spans": [], "processes": {}}
        )
        trace["processes"][span["id"]] = {"serviceName": span["service"], "tags": []}
        link = {"refType": "FOLLOWS_FROM", "traceID": "ff", "spanID": "3"}
        parent = {"refType": "CHILD_OF", "traceID": span["trace"], "spanID": span["parent"]}
        trace["spans"].append(
            {"spanID": span["id"], "operationName": "get", "processID": span["id"]}
            | {"startTime": span["start"], "duration": span["length"]}
            | {"references": [link, parent] if span["parent"] else [link]}
            | {"tags": [{"key": "error", "type": "bool", "value": span["failed"]}]}
        )
    return json.dumps({"data": list(traces.values()), "errors": None}, indent=2)


def zipkin_span(span):
    return (
        {"traceId": span["trace"], "id": span["id"], "parentId": span["parent"] or None}
        | {"name": "get", "timestamp": span["start"], "duration": span["length"]}
        | {"localEndpoint": {"serviceName": span["service"]}}
        | {"tags": {"error": ""} if span["failed"] else {}}
    )


def zipkin(spans):
    return json.dumps([[zipkin_span(span) for span in spans]])


def node_console(spans):
    return "listening {\n" + "".join(
        f"""{{
  resource: {{ attributes: {{ 'service.name': \x1b[32m'{span["service"]}'\x1b[39m }} }},
  traceId: '{span["trace"]}',
  parentSpanContext: {f"{{ spanId: '{span['parent']}' }}" if span["parent"] else "undefined"},
  name: "it's {{\\n" +
    'long',
  id: '{span["id"]}',
  timestamp: {span["start"]},
  duration: {span["length"]},
  attributes: {{ list: [ 1, ... 20 more items ], deep: [Object], state: TraceState {{ a: 1 }} }},
  status: {{ code: {2 * span["failed"]} }},
  links: []
}}
"""
        for span in spans
    )


def collector_debug(spans):
    form = "%Y-%m-%d %H:%M:%S.%f +0000 UTC"
    return "".join(
        f"""2025-06-15T15:06:41.000Z\tinfo\tResourceSpans #0
Resource attributes:
     -> service.name: Str({span["service"]})
ScopeSpans #0
Span #0
    Trace ID       : {span["trace"]}
    Parent ID      : {span["parent"]}
    ID             : {span["id"]}
    Name           : get
    Start time     : {clock(span, 0, form)}
    End time       : {clock(span, 1, form)}
    Status code    : {"Error" if span["failed"] else "Unset"}
SpanEvent #0
     -> service.name: Str(other)
\t{{"kind": "exporter", "data_type": "traces"}}
"""
        for span in spans
    )


def go_console(spans):
    form = "%Y-%m-%dT%H:%M:%S.%fZ"
    return "\n".join(
        json.dumps(
            {"Name": "get", "SpanContext": {"TraceID": span["trace"], "SpanID": span["id"]}}
            | {"Parent": {"SpanID": span["parent"] or "0" * 16}}
            | {"StartTime": clock(span, 0, form), "EndTime": clock(span, 1, form)}
            | {"Status": {"Code": "Error" if span["failed"] else "Unset"}}
            | {"Resource": [{"Key": "service.name", "Value": {"Value": span["service"]}}]},
            indent="\t",
        )
        for span in spans
    )


def compose_log(spans):
    return "".join(f"web-1  | {line}\r\n" for line in node_console(spans).split("\n"))


def docker_json_log(spans):
    return "".join(
        json.dumps({"log": line}) + "\n" for line in node_console(spans).splitlines(True)
    )


LOGS = [collector_file, java_otlp_log, node_console, collector_debug, go_console, compose_log]
