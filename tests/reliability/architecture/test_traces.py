import json
from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from architectures import traces_of_order
from faultcast import InputError
from faultcast.reliability.architecture import analyse, load_architecture, summary
from faultcast.reliability.architecture.traces.reader import read_traces


def column(architecture, key, **options):
    return {
        item["name"]: item[key] for item in summary(analyse(architecture, **options))["modules"]
    }


def written(name, text):
    Path(name).write_text(text.replace("; ", "\n"))
    return name


@pytest.mark.parametrize("criterion", ["aic", "aicc", "bic", "hqic"])
@pytest.mark.parametrize("order", [1, 2, 3])
def test_simulated_traces_give_back_their_order(order, criterion):
    traces = traces_of_order(order, seed=order)
    assert load_architecture(traces=traces, criterion=criterion).order == order


def test_likelihoods_are_those_of_plain_counting_within_runs():
    traces = traces_of_order(2, seed=0, runs=20)
    for fit in load_architecture(traces=traces, max_order=3).order_fits:
        steps, histories = Counter(), Counter()
        for _, run in traces.groupby("run")["module"]:
            names = [*run, "end"]
            for place in range(1, len(names)):
                history = tuple(names[max(place - fit.order, 0) : place])
                steps[history, names[place]] += 1
                histories[history] += 1
        plain = sum(n * np.log(n / histories[history]) for (history, _), n in steps.items())
        assert fit.log_likelihood == approx(plain)
        assert fit.bic == approx(fit.parameters * np.log(len(traces)) - 2 * plain)


@pytest.mark.parametrize("order", [1, 3])
def test_a_fitted_chain_expects_the_visits_that_were_seen(order):
    traces = traces_of_order(2, seed=1, runs=30)
    seen = (traces["module"].value_counts() / 30).to_dict()
    assert column(load_architecture(traces=traces, order=order), "visits") == approx(seen)


@pytest.mark.parametrize("text", ['{"app": {"version": "1"}}', '[{"module": "a", "loc": 3}]'])
def test_other_json_is_not_taken_for_traces(text):
    with pytest.raises(InputError, match=r"^t\.json: .* looks like a list of modules"):
        read_traces(written("t.json", text))


@pytest.mark.parametrize(
    ("text", "is_doubted"),
    [
        ("module,loc; a,10; b,20", True),
        ("module; a; b", False),
        ("module,step; a,1; b,2; a,3", False),
        ("module,time; a,1; b,2", False),
    ],
)
def test_a_table_of_metrics_given_as_traces_gets_a_warning(text, is_doubted):
    traces = read_traces(written("t.csv", text))
    assert traces.names == ["a", "b"]
    assert any("list of modules" in note for note in traces.notes) == is_doubted


@pytest.mark.parametrize("other", ["Café", "cafe\u0301", "café.", "ｃafé", "cafés"])
def test_names_that_are_almost_alike_stay_apart_with_a_note(other):
    traces = read_traces(pd.DataFrame({"run": 1, "module": ["café", other]}))
    assert traces.names == ["café", other]
    assert any("almost alike" in note for note in traces.notes) == (other != "cafés")


TRACES = (
    "run,module,time_ms; 1,src/a.py,0; 2,src/a.py,0; 1,src/b.py,10; 1,src/a.py,40; "
    "2,lib/c.py,20; 1,lib/c.py,55; 2,src/b.py,25"
)


def test_traces_and_scores_need_no_model():
    scores = pd.DataFrame({"path": ["a.py", "b.py", "x.py"], "probability": [0.5, 0.75, 0.9]})
    architecture = load_architecture(traces=written("t.csv", TRACES), order=1, time_unit="second")
    assert column(architecture, "time") == approx(
        {"src/a.py": 0.0225, "src/b.py": 0.03, "lib/c.py": 0.005}
    )
    shares = column(architecture, "share", scores=scores)
    assert shares == approx({"src/a.py": 0.0225 / 0.0825, "src/b.py": 0.06 / 0.0825, "lib/c.py": 0})


def test_sources_gather_traced_files_into_the_models_modules():
    modules = {
        "app": {"sources": "src/**", "failure_rate": 1},
        "lib": {"sources": "lib/**", "failure_rate": 0},
    }
    architecture = load_architecture({"modules": modules}, traces=written("t.csv", TRACES))
    assert column(architecture, "visits") == approx({"app": 1.5, "lib": 1})
    with pytest.raises(InputError, match=r"'lib/c\.py' runs, but is not among"):
        analyse(load_architecture({"modules": {"app": modules["app"]}}, traces="t.csv"))


def test_ranges_narrow_as_traces_grow():
    modules = {f"m{n}": {"failure_rate": 1e-3 * n} for n in range(4)}
    widths = []
    for runs in (100, 1600):
        result = analyse(
            load_architecture({"modules": modules}, traces=traces_of_order(1, 0, runs))
        )
        assert (
            result.ranges.reliability[0] < result.figures.reliability < result.ranges.reliability[1]
        )
        widths.append(np.ptp(result.ranges.reliability))
    assert widths[0] / widths[1] == approx(4, rel=0.3)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("run,time; 1,2", "no column `module`"),
        (f"run,{'x' * 70}; 1,2", r"among 'run', 'x+\.\.\.'"),
        ("run,module,time; 1,a,1; 1,,2", "line 3.*empty"),
        ("run,module,time; 1,a,1; 1,b,", "line 3.*time is missing"),
        ("run,module,duration; 1,a,-1", "line 2.*negative"),
        ("run,module,time; 1,a,noon", "neither a number nor"),
    ],
)
def test_faulty_traces(text, message):
    with pytest.raises(InputError, match=message):
        read_traces(written("t.csv", text))


def otlp(*spans):
    return {
        "resourceSpans": [
            {
                "resource": {
                    "attributes": [{"key": "service.name", "value": {"stringValue": name}}]
                },
                "scopeSpans": [
                    {
                        "spans": [
                            {
                                "traceId": trace,
                                "name": f"{name}.work",
                                "startTimeUnixNano": str(1_700_000_000 * 10**9 + start),
                                "endTimeUnixNano": str(1_700_000_000 * 10**9 + end),
                            }
                        ]
                    }
                ],
            }
            for trace, name, start, end in spans
        ]
    }


def test_nested_spans_become_visits_with_their_own_time():
    lines = [
        otlp(("x", "db", 20, 50), ("y", "api", 0, 7)),
        otlp(("x", "api", 0, 100), ("x", "log", 50, 60)),
    ]
    traces = read_traces(written("spans.jsonl", "\n".join(map(json.dumps, lines))))
    assert [traces.names[item] for item in traces.modules] == ["api", "db", "log", "api", "api"]
    assert traces.durations * 1e9 == approx([20, 30, 10, 40, 7])
    assert traces.firsts.tolist() == [True, False, False, False, True]
    assert "db.work" in read_traces("spans.jsonl", "name").names
    with pytest.raises(InputError, match="span 1: not valid OTLP"):
        read_traces(written("bad.json", json.dumps(otlp(("x", "db", 5, 1)))))


@given(
    st.lists(st.tuples(st.sampled_from("abc"), st.integers(0, 30), st.integers(0, 15)), min_size=1)
)
def test_spans_share_out_just_the_time_that_they_cover(spans):
    traces = read_traces(
        written("s.json", json.dumps(otlp(*(("x", n, a, a + d) for n, a, d in spans))))
    )
    covered = {moment for _, start, length in spans for moment in range(start, start + length)}
    assert traces.durations.sum() * 1e9 == approx(len(covered))


def test_epoch_times_give_the_unit_and_nested_rows_are_not_counted_twice():
    rows = "1,A,1735725600000,1000; 1,B,1735725600100,800"
    traces = written("t.csv", f"run,module,timestamp,duration; {rows}")
    architecture = load_architecture(traces=traces, time_unit="second")
    assert column(architecture, "time") == approx({"A": 0.2, "B": 0.8})


@pytest.mark.parametrize(
    ("text", "modules", "durations", "unit"),
    [
        ("module,start,end; a,2024-12-31T23:59:59Z,2025-01-01T00:00:01Z", "a", [2], "second"),
        ("module,start,end; a,2024-03-25T14:05Z,", "a", [np.nan], "second"),
        ("module,start_s,end_ms; a,1,3000", "a", [2], "second"),
        ("module,start,end; a,0,100; b,50,60", "aba", [50, 10, 40], None),
        ("module,time,duration; a,0,0.8; b,0.1,0.7", "ab", [0.1, 0.7], None),
        ("module,timestamps; a,1735725600000; b,1735725600007", "ab", [7, np.nan], "millisecond"),
        ('module,duration; "batches",1', ["batches"], [1], None),
    ],
)
def test_the_clock_of_a_trace(text, modules, durations, unit):
    traces = read_traces(written("t.csv", text))
    assert [traces.names[item] for item in traces.modules] == list(modules)
    assert (traces.durations, traces.unit) == (approx(durations, nan_ok=True), unit)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("module,time; a,now", "line 2.*neither a number nor"),
        ("module,time; a,-1-03-25T14:05:09Z", "line 2.*neither a number nor"),
        ("module,time; a,1677-09-22T00:00:00.123456789", "line 2.*outside the years"),
        ("module,start,end; a,2024-03-25T14:05:09Z,1711375510", "a number among timestamps"),
        ("module,start,end; a,5,2024-03-25T14:05:09Z", "'end'.*not a number"),
        ("module,duration; a,2024-03-25", "'duration'.*not a number"),
        ("module,time; a,-1e308; b,1e308", "line 2.*past the limit"),
    ],
)
def test_a_faulty_clock(text, message):
    with pytest.raises(InputError, match=message):
        read_traces(written("t.csv", text))


def from_spans(*changes):
    usual = {"traceId": "t", "startTimeUnixNano": 0, "endTimeUnixNano": 9}
    scope = {"spans": [usual | item for item in changes]}
    return read_traces(written("s.json", json.dumps({"resourceSpans": [{"scopeSpans": [scope]}]})))


@pytest.mark.parametrize(
    ("family", "names"), [(["cb", "ba", "a"], "abc"), (["ca", "a?"], "ac"), (["aa"], "a")]
)
def test_of_spans_with_the_same_times_the_descendant_has_control(family, names):
    spans = ({"name": item[0], "spanId": item[0], "parentSpanId": item[1:]} for item in family)
    assert from_spans(*spans).names == list(names)


@pytest.mark.parametrize(
    ("name", "read"), [(None, "(unnamed)"), ("", "(unnamed)"), ("\ud800", "?")]
)
def test_a_span_always_has_a_name_that_can_be_printed(name, read):
    assert from_spans({"name": name, "attributes": None}).names == [read]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"traceId": None}, "traceId is empty"),
        ({"startTimeUnixNano": True}, "is no time"),
        ({"startTimeUnixNano": -1}, "is no time"),
    ],
)
def test_a_faulty_span(change, message):
    with pytest.raises(InputError, match=f"span 2.*{message}"):
        from_spans({}, change)
