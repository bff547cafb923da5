"""Only the errors that reach the user count, whatever was retried or caught on the way."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

from faultcast import InputError
from faultcast.reliability.architecture import analyse, load_architecture, summary
from faultcast.reliability.architecture.traces.reader import read_traces
from faultcast.report.architecture.headlines import headlines
from faultcast.report.architecture.page import architecture_report
from span_exports import LOGS, MICROSECONDS, jaeger, zipkin, zipkin_span


def spans_of(*requests):
    """A request is nested as `(service, call...)`. A service that ends in ! has an error."""
    spans, clock = [], iter(range(10**9))

    def add(call, run, parent):
        name, *inner = (call,) if isinstance(call, str) else call
        start = next(clock)
        own = f"{start + 1:016x}"
        for child in inner:
            add(child, run, own)
        spans.append(
            {"trace": f"{run + 10:032x}", "id": own, "parent": parent, "service": name.rstrip("!")}
            | {"start": MICROSECONDS + 1000 * start, "length": 1000 * (next(clock) - start)}
            | {"failed": name.endswith("!")}
        )

    for run, request in enumerate(requests):
        add(request, run, "")
    return spans


def analysed(text, model=None, errors="user", **options):
    Path("spans.log").write_text(text)
    return analyse(load_architecture(model, traces="spans.log"), errors=errors, **options)


def blamed(text):
    Path("spans.log").write_text(text)
    traces = read_traces("spans.log")
    return dict(zip(traces.names, traces.errors.user_errors, strict=True))


@pytest.mark.parametrize(
    ("request_", "module"),
    [
        (("web", ("orders", "db!", "db!", "db")), None),
        (("web", ("orders", "cache!", "db")), None),
        (("web", ("orders!", "db!")), None),
        (("web!", ("orders!", "db!", "db!", "db!")), "db"),
        (("web!", ("orders!", "cache!", "db!")), "db"),
        (("web!", ("orders!", "db!", "db")), "orders"),
        (("web!", ("orders", "db!")), "web"),
        (("web!", ("orders!", "db!", "audit")), "db"),
        (("web!", ("web", ("orders!", "db"))), "orders"),
        (("web!", ("web!", "db!"), ("web", "audit")), "db"),
        (("web!", ("web!", "db!"), ("web", "db")), "web"),
    ],
)
def test_a_failed_request_is_blamed_once_on_the_error_that_nothing_made_good(request_, module):
    counts = blamed(jaeger(spans_of(request_)))
    assert {name: n for name, n in counts.items() if n} == ({module: 1} if module else {})


MIXED = [
    *[("web", ("orders", "db!", "db"))] * 4,
    ("web", ("orders", "cache!", "db")),
    *[("web!", ("orders!", "db!", "db!", "db!"))] * 2,
    ("web!", ("orders", "db")),
]


@pytest.mark.parametrize("write", [*LOGS, jaeger, zipkin])
def test_each_format_gives_the_same_failed_requests(write):
    assert blamed(write(spans_of(*MIXED))) == {"db": 2, "web": 1, "orders": 0, "cache": 0}


@pytest.mark.parametrize("seed", range(3))
def test_the_figures_are_those_observed_at_any_order_and_however_calls_repeat(seed):
    generator, requests = np.random.default_rng(seed), []
    for _ in range(40):
        tries = ["db!"] * generator.geometric(0.4)
        is_lost = generator.random() < (0.3, 0.8, 1)[seed]
        requests.append(("web!", *tries) if is_lost else ("web", *tries, "db"))
    spans, failed = spans_of(*requests), sum(request[0] == "web!" for request in requests)
    result = analysed(jaeger(spans))
    seconds = sum(span["length"] for span in spans if not span["parent"]) / 1e6
    for figures in result.orders:
        assert figures.reliability == approx(1 - failed / 40)
        assert (figures.mttf, figures.failure_rate) == approx((seconds / failed, failed / seconds))
    jeffreys = stats.beta(40 - failed + 0.5, failed + 0.5).ppf([0.05, 0.95])
    assert result.ranges.reliability == approx(jeffreys, abs=0.03)
    assert summary(result)["modules"][0]["if_fixed"]["reliability"] == 1


def test_retried_errors_are_offered_first_and_few_successes_prove_no_target():
    text = jaeger(spans_of(*[("web", "cache!", "cache")] * 10))
    every = analysed(text, errors="all")
    assert every.figures.reliability < 0.5
    assert "0 of 10 requests failed" in (offer := headlines(every)[1]) and "--errors user" in offer
    result = analysed(text, target_reliability=0.99)
    found = summary(result)
    assert (found["reliability"], found["errors"], found["failed_requests"]) == (1, "user", 0)
    assert found["ranges"]["reliability"] == approx([stats.beta(10.5, 0.5).ppf(0.05), 1], abs=0.03)
    assert found["budget"]["surely_met"] is False
    assert "too few" in architecture_report(result)


@pytest.mark.parametrize(
    ("tags", "failed"),
    [
        ({"http.status_code": "503"}, 1),
        ({"http.response.status_code": 500}, 1),
        ({"rpc.grpc.status_code": 14}, 1),
        ({"http.status_code": "404"}, 0),
        ({"rpc.grpc.status_code": 5}, 0),
    ],
)
def test_a_server_error_with_no_error_tag_reaches_the_user(tags, failed):
    child, root = map(zipkin_span, spans_of(("web", "db")))
    assert blamed(json.dumps([child, root | {"tags": tags}]))["web"] == failed


def test_a_span_whose_parent_is_lost_counts_only_if_the_root_is_lost_too():
    db, _, web = spans_of(("web", ("orders", "db!")))
    assert blamed(jaeger([db, web])) == {"web": 0, "db": 0}
    assert blamed(jaeger([db])) == {"get": 1}


def test_a_failed_root_with_no_module_still_counts():
    child, root = map(zipkin_span, spans_of(("web!", "db")))
    Path("spans.json").write_text(json.dumps([child | {"tags": {"class": "Store"}}, root]))
    loaded = load_architecture(traces="spans.json", module_from="class")
    assert analyse(loaded, errors="user").figures.reliability == 0


def test_javas_plain_log_is_judged_by_its_server_spans():
    lines = [
        f"'{name}' : {run:032x} {n + 1:016x} {kind} [tracer: t:1] AttributesMap{{data={{{tags}}}}}"
        for n, (run, name, kind, tags) in enumerate(
            [
                (1, "SELECT", "CLIENT", "error.type=Timeout"),
                (1, "GET /", "SERVER", "a=b"),
                (1, "mail", "INTERNAL", "error.type=Timeout"),
                (2, "SELECT", "CLIENT", "error.type=Timeout"),
                (2, "GET /", "SERVER", "error.type=500"),
            ]
        )
    ]
    assert blamed("\n".join(lines)) == {"SELECT": 1, "GET /": 0, "mail": 0}


def test_a_module_keeps_the_figure_that_the_model_states():
    text = jaeger(spans_of(("web!", "db!"), ("web!", "db"), ("web", "db"), ("web", "db")))
    Path("spans.log").write_text(text)
    model = {"modules": {"db": {"failure_probability": 0.1}}}
    result = analyse(load_architecture(model, traces="spans.log", order=2), errors="user")
    assert result.figures.reliability == approx(0.9 * 0.75)
    assert "left_out" in [note.kind for note in result.notes]


def test_it_is_refused_where_spans_do_not_decide():
    text, scores = jaeger(spans_of(("web", "db"))), pd.DataFrame({"path": ["web/a.py"]})
    stated = {"modules": {name: {"failure_probability": 0.1} for name in ("web", "db")}}
    visits = load_architecture(traces=pd.DataFrame({"run": [1], "module": ["web"]}))
    for message, call in {
        "one of all, user": lambda: analysed(text, errors="root"),
        "not both": lambda: analysed(text, scores=scores),
        "no span counts": lambda: analysed(text, stated),
        "needs --traces with spans": lambda: analyse(visits, errors="user"),
    }.items():
        with pytest.raises(InputError, match=message):
            call()
