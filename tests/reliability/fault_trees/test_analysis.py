"""Fault trees give what brute force and closed forms give."""

import threading
from math import exp, expm1, log, sqrt

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import linalg, stats

from diagrams import BRIDGE, linked
from faultcast import InputError
from faultcast.reliability import blocks
from faultcast.reliability.boolean import builder
from faultcast.reliability.fault_trees import analyse, from_diagram, load_fault_tree, summary
from faultcast.reliability.fault_trees.probabilities import Events
from faultcast.reliability.fault_trees.solvers import bounds, compile_module, modular_bdd
from faultcast.reliability.fault_trees.solvers.graph import Graph
from random_trees import RandomTree


def solved(model, **options):
    return summary(analyse(load_fault_tree(model), **options))


def tree(top, **events):
    entries = {
        name: entry if isinstance(entry, dict) else {"failure_probability": entry}
        for name, entry in events.items()
    }
    return {"gates": {"top": top}, "events": entries}


@pytest.mark.parametrize("seed", range(48))
def test_random_trees_agree_with_brute_force(seed):
    oracle = RandomTree(seed)
    result, total = solved(oracle.model, sets=1000), oracle.probability()
    assert result["probability"] == result["unavailability"] == approx(total, abs=1e-14)
    cuts, expected = result["minimal_cuts"], oracle.cut_sets()
    assert cuts["complete"] and set(map(frozenset, cuts["sets"])) == set(expected)
    ranked = sorted(expected.values(), reverse=True)
    assert cuts["probabilities"] == approx(ranked)
    first = solved(oracle.model, sets=3)["minimal_cuts"]
    assert first["probabilities"] == approx(ranked[:3]) and first["complete"] == (len(ranked) <= 3)
    for row in result["components"] if total else ():
        without, given = (oracle.probability({row["name"]: value}) for value in (0, 1))
        assert row["birnbaum"] == approx(given - without, abs=1e-12)
        assert row["fussell_vesely"] == approx(1 - without / total, abs=1e-10)
        assert row["raw"] == approx(given / total)
        assert row["rrw"] == (approx(total / without) if without else None)


@pytest.mark.parametrize("seed", range(24))
def test_bounds_hold_the_exact_probability_and_close_on_it(seed, monkeypatch):
    oracle = RandomTree(seed)
    exact = oracle.probability()
    monkeypatch.setattr(modular_bdd, "compile_module", lambda *_: None)
    monkeypatch.setattr(bounds, "_CASES_KEPT", 1 + seed)
    for work in (1, 300_000):
        monkeypatch.setattr(bounds, "_MAX_INPUTS_VISITED", work)
        result = solved(oracle.model)
        lower, upper = (
            result["bounds"].values() if result["bounds"] else [result["probability"]] * 2
        )
        assert lower - 1e-12 <= exact <= upper + 1e-12
    assert upper - lower < 0.2


def test_a_tree_past_the_limit_gets_bounds_and_no_exact_figure(monkeypatch):
    monkeypatch.setattr(compile_module, "MAX_NODES", 100)
    names = [f"e{n}" for n in range(30)]
    result = solved(tree(f"atleast(8, {', '.join(names)})", **dict.fromkeys(names, 0.1)))
    assert result["probability"] is result["unavailability"] is None
    assert result["methods"] == {"probability": "bounds"} and "limits" in str(result["undefined"])
    assert result["bounds"]["lower"] <= stats.binom(30, 0.1).sf(7) <= result["bounds"]["upper"]


def test_a_tiny_probability_and_its_risk_reduction_worth_keep_their_digits():
    result = solved(tree("a or (b and c and d)", a=1e-3, b=1e-9, c=1e-9, d=1e-9))
    assert result["components"][0]["rrw"] == approx(1e24, rel=1e-12)
    assert solved(tree("a and b", a=1e-15, b=1e-15))["probability"] == approx(1e-30, abs=0)


def test_a_cut_set_with_negation_is_minimal_even_past_a_set_that_is_none():
    # {a, b, c} causes the top event and no two of them do, but it contains {a}.
    model = tree("(a and iff(b, c)) or (d and b and not a)", a=0.1, b=0.2, c=0.3, d=0.1)
    assert solved(model)["minimal_cuts"]["sets"] == [["a"], ["b", "d"]]


def test_certain_and_impossible_events_stand_in_no_cut_set():
    never = {"failure_rate": 0}
    model = tree("(pump and bypass) or valve or pipe", pump=0.1, bypass=1, valve=0.2, pipe=never)
    assert solved(model)["minimal_cuts"]["sets"] == [["valve"], ["pump"]]


def test_an_event_that_a_gate_may_assume_is_dropped_from_it_and_frees_its_modules():
    names = [f"e{n}" for n in range(40)]
    crossed = " or ".join(f"(e{n} and e{n + 20} and not e{(n + 7) % 20})" for n in range(20))
    model = tree(f"{' or '.join(names[:20])} or ({crossed})", **dict.fromkeys(names, 0.1))
    diagram = modular_bdd.ModularBdd(Graph(Events(load_fault_tree(model))))
    assert [len(module.nodes) for module in diagram.modules] == [20]
    assert solved(model)["probability"] == approx(1 - 0.9**20)


def test_a_build_can_be_cancelled_in_the_middle_of_one_step(monkeypatch):
    released = threading.Event()
    monkeypatch.setattr(builder, "_at_least", lambda *_: released.wait(60) and 1 / 0)

    def cancel(*_):
        raise KeyboardInterrupt

    names = [f"e{n}" for n in range(30)]
    with pytest.raises(KeyboardInterrupt):
        solved(
            tree(f"atleast(8, {', '.join(names)})", **dict.fromkeys(names, 0.1)), progress=cancel
        )
    released.set()


def test_thousands_of_nested_gates_need_no_recursion():
    gates, expected = {"g0": "e0"}, 0.5
    for n in range(1, 1200):
        gates[f"g{n}"] = f"e{n} {'and' if n % 2 else 'or'} g{n - 1}"
        expected = expected / 2 if n % 2 else (1 + expected) / 2
    events = {f"e{n}": {"failure_probability": 0.5} for n in range(1200)}
    assert solved({"gates": gates, "events": events}, sets=2)["probability"] == approx(expected)


@pytest.mark.parametrize(
    ("entry", "expected"),
    [
        ({"mtbf": "1000 h"}, -expm1(-0.1)),
        ({"failure_rate": "1e6 FIT"}, -expm1(-0.1)),
        ({"weibull": {"shape": 2, "scale": "10 days"}}, -expm1(-((100 / 240) ** 2))),
        ({"mtbf": 90, "mttr": 10}, -0.1 * expm1(-100 / 9)),
        ({"failure_rate": 0.01, "failure_probability": 0.2}, 1 - 0.8 / exp(1)),
        ("weibull(50, 3, 60, mission_time)", -expm1(-(0.8**3))),
        ("periodic_test(1e-3, 30, 5, mission_time)", -expm1(-5e-3)),
        ("-2 ^ 2 / -8 - 0.1 - 0.1", 0.3),
        ("switch(gt(1, 2), 0.9, geq(mission_time, 100), 0.4, 0.1)", 0.4),
        ("histogram(0, 0.2, 3, 0.6, 1)", 0.175),
        ("lognormal(-3, 1)", exp(-2.5)),
    ],
)
def test_an_event_has_the_probability_of_its_model(entry, expected):
    assert solved(tree("a", a=entry), time=100, samples=2)["probability"] == approx(expected)


def test_a_periodic_test_with_repair_matches_its_markov_chain():
    rates = np.array([[-0.01, 0.01, 0], [0, 0, 0], [0.05, 0, -0.05]])  # Up, hidden, in repair.
    test = np.array([[1, 0, 0], [0, 0, 1], [0, 0, 1]])
    state = np.eye(3)[0] @ linalg.expm(rates * 20)
    for span in (30, 30, 20):
        state = state @ test @ linalg.expm(rates * span)
    model = tree("a", a="periodic_test(0.01, 0.05, 30, 20, mission_time)")
    assert solved(model, time=100)["probability"] == approx(1 - state[0])


@pytest.mark.parametrize(
    ("formula", "distribution"),
    [
        ("uniform(0.1, 0.3)", stats.uniform(0.1, 0.2)),
        ("normal(0.5, 0.05)", stats.norm(0.5, 0.05)),
        ("gamma(4, 0.01)", stats.gamma(4, scale=0.01)),
        ("beta(2, 30)", stats.beta(2, 30)),
        ("histogram(0, 0.1, 1, 0.2, 3)", stats.rv_histogram(([1, 3], [0, 0.1, 0.2]))),
        (
            "lognormal(0.01, 3, 0.95)",
            stats.lognorm(log(3) / 1.644854, scale=0.01 / sqrt(exp((log(3) / 1.644854) ** 2))),
        ),
    ],
)
def test_uncertainty_follows_the_distribution(formula, distribution):
    result = solved(tree("a", a=formula), samples=50_000)
    assert result["probability"] == approx(distribution.mean())
    percentiles = list(result["uncertainty"]["percentiles"].values())
    assert percentiles == approx(distribution.ppf([0.05, 0.5, 0.95]), rel=0.04)


def test_events_that_share_a_parameter_move_together_and_a_seed_repeats():
    model = tree("a and b", a="p", b="p") | {"parameters": {"p": "uniform(0, 1)"}}
    result = solved(model)
    assert (result["probability"], result["uncertainty"]["mean"]) == (0.25, approx(1 / 3, rel=0.03))
    assert result == solved(model) != solved(model, seed=1)
    assert "out of its range" in solved(tree("a", a="normal(0.9, 0.2)"))["notes"][0]


def test_the_reliability_is_given_only_where_the_top_event_is_permanent():
    life = {"failure_rate": 0.01}
    assert solved(tree("atleast(2, a, b, c)", a=life, b=life, c=life))["mttf"] == approx(500 / 6)
    repaired = solved(tree("a and b", a=life | {"mttr": 25}, b=life | {"mttr": 25}))
    assert repaired["reliability"] is None and repaired["mttf"] == approx(0.07 / 0.0002)
    assert repaired["steady_availability"] == approx(0.96)


def test_events_with_no_probability_still_give_cut_sets():
    result = solved(tree("a or (b and c)", a={}, b={}, c=0.1))
    assert result["probability"] is None and "a, b" in result["undefined"]["probability"]
    assert result["minimal_cuts"]["sets"] == [["a"], ["b", "c"]]


def test_basic_events_take_defect_scores():
    scores = pd.DataFrame({"path": ["api/a.py", "db/c.py"], "expected_faults": [3, 1]})
    model = tree("api or db", api={"sources": "api/**"}, db={"sources": "db/**"})
    result = solved(model, scores=scores, fault_rate=1e-3, time=100)
    assert (result["probability"], result["mttf"]) == approx((-expm1(-0.4), 250))
    assert solved(model, scores=scores, failure_rate=0.02)["fault_rate"] == approx(0.005)
    ranks = solved(model, scores=scores)
    assert [row["fussell_vesely"] for row in ranks["components"]] == approx([0.75, 0.25], rel=1e-5)
    assert ranks["probability"] is ranks["components"][0]["probability"] is None
    with pytest.raises(InputError, match="Give --scores"):
        solved(model)


@pytest.mark.parametrize(
    "diagram",
    [
        linked(BRIDGE, mtbf=200, mttr=20, failure_probability=0.05),
        linked("in>A A>out", weibull={"shape": 2, "scale": 90}),
        {
            "defaults": {"failure_rate": 0.004},
            "components": dict.fromkeys(["a", "b", "c", "G1"]),
            "groups": {"pair": "a or b"},
            "works": "G1 and atleast(3, pair, c, c, a and G1)",
        },
    ],
)
def test_a_diagram_and_its_fault_tree_agree(diagram):
    system = blocks.load_system(diagram)
    direct, dual = (
        blocks.summary(blocks.analyse(m, time=100)) for m in (system, from_diagram(system))
    )
    assert dual["unavailability"] == approx(direct["unavailability"], rel=1e-12)
    assert sorted(dual["minimal_cuts"]["sets"]) == sorted(direct["minimal_cuts"]["sets"])
    for key in ("birnbaum", "fussell_vesely", "raw", "rrw"):
        first, second = ({row["name"]: row[key] for row in r["components"]} for r in (direct, dual))
        assert first == approx(second)


def test_a_diagram_that_no_tree_can_express_is_refused_by_name():
    with pytest.raises(InputError, match="'A' has a limited number of repairs"):
        from_diagram(blocks.load_system(linked("in>A A>out", mtbf=9, mttr=1, repairs=2)))


GROUP = {"model": "MGL", "members": ["p", "q"], "failure_probability": 0.1, "factors": [0.1]}


@pytest.mark.parametrize(
    ("model", "message"),
    [
        (tree("a or bb", a=0.1, b=0.1), r"gates\.top: There is no gate or event 'bb'. Did you"),
        (tree("a or top", a=0.1), "form a cycle"),
        (tree("a b", a=0.1), "At character 3: 'b' is not expected"),
        (tree("atleast(3, a, b)", a=0.1, b=0.1), "needs 3 of its inputs"),
        (tree("atleast(2, a, a, b)", a=0.1, b=0.1), "lists 'a' twice"),
        (tree("(" * 500 + "a" + ")" * 500, a=0.1), "nests past the limit"),
        (tree("a", a=1.5), r"events\.a: 'a' has a probability or factor of 1.5"),
        (tree("a", a="1 / 0"), "of inf"),
        (tree("a", a={"failure_rate": -1}), "Argument 1 of `exponential` is -1"),
        (tree("a", a="lognormal(0.1, 0.5, 0.95)"), "Argument 2 of `lognormal`"),
        (tree("a", a="uniform(0.3, 0.1)"), "must rise"),
        (tree("a", a="lambda"), "There is no parameter 'lambda'"),
        (tree("a", a={"mttr": 4}), "A repair needs"),
        (tree("a", a={"mtbf": 4, "failure_rate": 1}), "only one of failure_rate, mtbf"),
        (tree("a", a=0.1) | {"gates": {"x": "a", "y": "a"}}, "several top events: 'x', 'y'"),
        (tree("p", p=0.1) | {"common_causes": {"g": GROUP}}, "member 'p' is defined twice"),
        (tree("p") | {"common_causes": {"g": GROUP | {"factors": [0.1, 0.1]}}}, "from 1 to 1"),
        (tree("p") | {"common_causes": {"g": GROUP | {"model": "shock"}}}, "'shock' is not supp"),
    ],
)
def test_a_faulty_tree_gets_its_place_and_cause(model, message):
    with pytest.raises(InputError, match=message):
        solved(model)
