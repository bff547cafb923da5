"""The same calls, written in each exporter's format, give the same visits."""

import gzip
import json
from pathlib import Path

import pandas as pd
import pytest
from pytest import approx

from faultcast import InputError
from faultcast.reliability.architecture import analyse, load_architecture, summary
from faultcast.reliability.architecture.traces.reader import read_traces
from span_exports import (
    LOGS,
    calls,
    collector_file,
    docker_json_log,
    jaeger,
    java_otlp_log,
    node_console,
    zipkin,
    zipkin_span,
)


def read(content, name="spans.log"):
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_traces(name)


def visits(traces):
    pairs = zip(traces.modules, traces.durations, strict=True)
    return " ".join(f"{traces.names[module]}:{1000 * time:.0f}" for module, time in pairs)


ONE_RUN = "web:20 cart:10 db:30 cart:20 web:20"


@pytest.mark.parametrize("write", [*LOGS, jaeger, zipkin, docker_json_log])
def test_each_format_gives_the_same_visits_and_errors(write):
    traces = read(write(list(calls(failing={(1, "cart"), (1, "web")}))))
    assert (visits(traces), traces.firsts.sum()) == (f"{ONE_RUN} {ONE_RUN}", 2)
    assert (traces.errors.calls.tolist(), traces.errors.errors.tolist()) == ([2, 2, 2], [0, 1, 0])
    assert len(traces.notes) == 1


@pytest.mark.parametrize("write", LOGS)
def test_a_cut_file_keeps_its_whole_traces_and_says_so(write):
    text = write(list(calls(3)))
    traces = read(text[: text.rindex(f"{12:032x}") - 3])
    assert visits(traces) == f"{ONE_RUN} {ONE_RUN}"
    assert "cut_short" in [note.kind for note in traces.notes]


@pytest.mark.parametrize("indent", [None, 2])
def test_no_span_of_a_damaged_list_is_lost_in_silence(indent):
    text = json.dumps([zipkin_span(span) for span in calls()], indent=indent)
    assert visits(read(f"{text[:-1].rstrip()},]")) == f"{ONE_RUN} {ONE_RUN}"
    cut = read(text[:-30])
    assert visits(cut) == ONE_RUN and "cut_short" in [note.kind for note in cut.notes]


def test_a_damaged_record_is_refused_unless_it_is_one_of_very_many():
    lines = collector_file(calls(50)).splitlines(keepends=True)
    lines[1] = lines[1][:250] + "\n"
    with pytest.raises(InputError, match="line 2: the record") as raised:
        read("".join(lines[:9]))
    assert raised.value.kind == "malformed"
    traces = read("".join(lines))
    assert traces.firsts.sum() == 49 and "damaged" in [note.kind for note in traces.notes]
    with pytest.raises(InputError, match="line 1: the record"):
        read(jaeger(calls())[:-50])


@pytest.mark.parametrize(
    "encode", [lambda t: t.encode("utf-16"), lambda t: gzip.compress(t.encode())]
)
def test_a_file_may_be_utf_16_or_compressed(encode):
    assert visits(read(encode(jaeger(calls(1))))) == ONE_RUN


def test_a_folder_joins_each_services_own_log_and_counts_a_span_once():
    Path("logs").mkdir()
    db, cart, web = calls(1)
    for name, text in {
        "a": node_console([db]),
        "b": zipkin([cart, db]),
        "c": java_otlp_log([web]),
    }.items():
        Path("logs", name).write_text(text)
    traces = read_traces("logs")
    assert (visits(traces), traces.errors.calls.tolist()) == (ONE_RUN, [1, 1, 1])


def test_a_server_with_its_clients_id_and_a_slow_clock_is_put_within_the_call():
    db, cart, web = calls(1)
    client = cart | {"service": "web", "start": cart["start"] - 5000, "length": 70_000}
    late = [span | {"start": span["start"] - 900_000} for span in (cart, db | {"service": "cart"})]
    spans = [zipkin_span(span) for span in (web, client, *late)]
    spans[2]["shared"] = True
    assert visits(read(json.dumps(spans))) == "web:20 cart:60 web:20"


def test_javas_plain_log_gives_untimed_visits_and_a_warning():
    lines = (
        f"INFO LoggingSpanExporter - '{span['service']} - 'a'' : {span['trace']} {span['id']} "
        "SERVER [tracer: shop:1.0] AttributesMap{data={thread.id=1}, capacity=128}\n"
        for span in calls()
    )
    traces = read("".join(lines))
    assert (traces.names[0], len(traces.modules), traces.unit) == ("db - 'a'", 6, None)
    assert traces.notes[-1].kind == "untimed_spans"


def test_a_json_table_with_a_trace_id_is_still_a_table():
    rows = [{"traceId": "t", "id": n, "module": name, "time": n} for n, name in enumerate("ab")]
    assert read(json.dumps(rows), "rows.json").errors is None


def analysed(failing, model=None, **options):
    Path("spans.json").write_text(jaeger(calls(50, failing)))
    return summary(analyse(load_architecture(model, traces="spans.json", order=2), **options))


def test_an_error_is_blamed_where_it_began_and_gives_the_observed_reliability():
    passed_up = {(run, name) for run in range(5) for name in ("db", "cart", "web")}
    result = analysed(passed_up | {(run, "cart") for run in range(5, 15)})
    rows = {row["name"]: row for row in result["modules"]}
    assert [rows[name]["errors"] for name in ("web", "cart", "db")] == [0, 10, 5]
    assert rows["db"]["observed_failure_rate"] == approx(5 / (50 * 0.030))
    assert result["observed"] == {"runs": 50, "runs_with_errors": 15, "failed_runs": 5}
    assert result["reliability"] == approx(0.8 * 0.9)
    low, high = result["ranges"]["reliability"]
    assert 0.55 < low < 0.7 < high < 0.85


def test_stated_rates_and_scores_come_before_errors():
    failing = {(0, "db"), (1, "cart")}
    stated = analysed(failing, {"modules": {"db": {"failure_probability": 0.5}}})
    assert stated["reliability"] == approx(0.5 * 0.98)
    scored = analysed(failing, scores=pd.DataFrame({"path": ["web/a.py"], "expected_faults": [1]}))
    assert (scored["modules"][0]["name"], scored["modules"][0]["share"]) == ("web", approx(1))
    assert analysed(set())["reliability"] is None
