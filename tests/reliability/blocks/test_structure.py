from dataclasses import replace
from itertools import combinations
from math import prod
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

from diagrams import BRIDGE, connects, linked, random_network
from faultcast import InputError
from faultcast.reliability.blocks import BlocksResult, analyse, load_system, summary
from faultcast.reliability.coherent import compile_bdd

TEN = (
    "in>M1 M1>M5 M5>u in>M2 M2>u u>M7 in>M3 in>M4 M3>l M4>l l>M6 "
    "M7>M8 M6>M8 M8>M9 M8>M10 M9>out M10>out"
)


def solved(model, time=100, **options):
    return summary(analyse(load_system(model), time=time, **options))


def expressed(works, names, **defaults):
    defaults = defaults or {"failure_probability": 0.1}
    return {"defaults": defaults, "components": dict.fromkeys(names), "works": works}


def subsets(names):
    return [frozenset(item) for size in range(len(names) + 1) for item in combinations(names, size)]


def test_the_ten_modules_reduce_to_the_published_function():
    result = solved(linked(TEN, "ul", failure_rate=0.005))
    published = "((((M1 and M5) or M2) and M7) or ((M3 or M4) and M6)) and M8 and (M9 or M10)"
    assert sorted(result["function"]) == sorted(published)
    figures = [result[key] for key in ("availability", "down", "failed", "reliability", "mttf")]
    assert figures == approx([0.376634113, 0, 0.623365887, 0.376634113, 92.460317], rel=1e-8)
    assert (result["states"]["working"], result["states"]["down"]) == (219, 0)


@pytest.mark.parametrize("seed", range(60))
def test_random_networks_agree_with_brute_force(seed):
    model = random_network(seed, 4 + seed % 9)
    probabilities = {name: 0.05 + 0.07 * place for place, name in enumerate(model["components"])}
    model["components"] = {
        name: {"failure_probability": item} for name, item in probabilities.items()
    }
    if connects(model, ()):
        with pytest.raises(InputError, match="past every component"):
            load_system(model)
        return
    result, every = solved(model, sets=1000), frozenset(probabilities)
    working = {up for up in subsets(every) if connects(model, up)}

    def probability(ups, but=None):
        return sum(
            prod(1 - q if n in up else q for n, q in probabilities.items() if n != but)
            for up in ups
        )

    assert (result["availability"], result["states"]["working"]) == (
        approx(probability(working)),
        len(working),
    )
    paths = {up for up in working if not any(up - {name} in working for name in up)}
    cuts = {
        out
        for out in subsets(every)
        if every - out not in working and all(every - out | {name} in working for name in out)
    }
    for key, sets in (("minimal_paths", paths), ("minimal_cuts", cuts)):
        assert result[key]["complete"] and set(map(frozenset, result[key]["sets"])) == sets
    for item in result["components"]:
        name = item["name"]
        deciding = probability(
            [up for up in working if name in up and up - {name} not in working], name
        )
        assert item["birnbaum"] == approx(deciding, abs=1e-12)
        assert item["criticality"] == approx(
            deciding * probabilities[name] / result["failed"], abs=1e-12
        )
    if result["function"]:
        spare = " and ".join(model["components"])
        again = {"components": model["components"], "works": f"({result['function']}) or ({spare})"}
        assert solved(again)["availability"] == approx(result["availability"])


trees = st.recursive(
    st.sampled_from(["a", "b", "c", "and", 'd "e"']),
    lambda inner: st.lists(inner, min_size=2, max_size=4).flatmap(
        lambda item: st.tuples(st.integers(1, len(item)), st.just(item))
    ),
    max_leaves=10,
)


@given(trees)
def test_an_expression_means_what_it_says_and_is_written_back_the_same(tree):
    def text(node):
        if isinstance(node, str):
            return f"'{node}'"
        needed, parts = node[0], [*map(text, node[1])]
        word = {1: " OR ", len(parts): " and "}.get(needed)
        return f"({word.join(parts)})" if word else f"atleast({needed},{','.join(parts)})"

    def holds(node, up):
        return (
            node in up if isinstance(node, str) else sum(holds(o, up) for o in node[1]) >= node[0]
        )

    def leaves(node):
        return {node} if isinstance(node, str) else set().union(*map(leaves, node[1]))

    names = sorted(leaves(tree))
    result = solved(expressed(text(tree), names))
    assert result["states"]["working"] == sum(holds(tree, up) for up in subsets(names))
    assert solved(expressed(result["function"], names))["availability"] == approx(
        result["availability"]
    )


@given(
    st.lists(st.sampled_from([*"ab(),12'\" ", " and ", " or ", "atleast"]), max_size=14).map(
        "".join
    )
)
def test_any_text_is_an_expression_or_one_clear_error(text):
    try:
        assert len(load_system(expressed(text, "ab")).bdd()) > 2
    except InputError as error:
        assert "works" in str(error)


def test_and_binds_tighter_and_groups_may_come_in_any_order():
    model = expressed("top", "abc") | {"groups": {"top": "a or pair", "pair": "b and c"}}
    assert solved(model)["availability"] == approx(1 - 0.1 * 0.19)
    assert solved(expressed("a or b and c", "abc"))["availability"] == approx(1 - 0.1 * 0.19)


def test_a_failure_probability_of_1e_12_keeps_its_digits():
    result = solved(expressed("(a or b) and c", "abc", failure_probability=1e-12))
    assert result["failed"] == approx(1e-12 + 1e-24, rel=1e-14, abs=0)
    pair = solved(expressed("a or b", "ab", failure_rate=1e-14))
    assert pair["unreliability"] == approx(1e-24, rel=1e-11, abs=0)
    assert pair["components"][0]["birnbaum"] == approx(1e-12, rel=1e-11, abs=0)


def test_the_few_cuts_of_wide_groups_in_series_are_all_found():
    groups = [[f"c{group}_{n}" for n in range(5)] for group in range(12)]
    works = " and ".join(f"({' or '.join(item)})" for item in groups)
    cuts = solved(expressed(works, [name for item in groups for name in item]))["minimal_cuts"]
    assert cuts["complete"] and sorted(map(sorted, cuts["sets"])) == sorted(groups)


def test_k_out_of_n_is_binomial():
    names = [f"n{n}" for n in range(200)]
    result = solved(expressed(f"atleast(170, {', '.join(names)})", names))
    assert result["failed"] == approx(stats.binom(200, 0.9).cdf(169))
    assert not result["minimal_cuts"]["complete"] and len(result["minimal_cuts"]["sets"][0]) == 31


def test_thousands_of_components_need_no_recursion():
    names = [f"n{n}" for n in range(3000)]
    chain = " ".join(f"{a}>{b}" for a, b in zip(["in", *names], [*names, "out"], strict=True))
    assert solved(linked(chain, failure_rate=1e-6))["mttf"] == approx(1e6 / 3000)
    words, expected = [" and ", " or "] * 1500, 0.9
    ladder = (
        "(" * 2999 + names[0] + "".join(f"{w}{n})" for w, n in zip(words, names[1:], strict=False))
    )
    for word in words[:-1]:
        expected = 0.9 * expected if word == " and " else 1 - 0.1 * (1 - expected)
    assert solved(expressed(ladder, names), sets=2)["availability"] == approx(expected)


def test_a_bridge_is_written_as_its_paths_and_a_mesh_not_at_all():
    assert solved(linked(BRIDGE, failure_rate=1))["function"].count(" or ") == 3
    links = [f"in>x0_{r} x7_{r}>out" for r in range(4)]
    links += [
        f"x{c}_{r}>x{c + 1}_{(r + s) % 4}" for c in range(7) for r in range(4) for s in (0, 1)
    ]
    result = solved(linked(" ".join(links), failure_probability=0.3))
    assert result["function"] is None and "function" in result["undefined"]
    ups = np.random.default_rng(0).random((40_000, 8, 4)) > 0.3
    reached = ups[:, 0]
    for column in range(1, 8):
        reached = ups[:, column] & (reached | np.roll(reached, 1, axis=1))
    assert result["availability"] == approx(reached.any(1).mean(), abs=0.01)


@pytest.mark.parametrize(
    ("model", "message"),
    [
        (linked("in>A B>out", failure_rate=1), "No path of links leads from `in` to `out`"),
        (linked("in>A A>out A>B", failure_rate=1), "No path to `out` leaves 'B'"),
        (linked("in>A A>out B>A", failure_rate=1), "No path from `in` reaches 'B'"),
        (linked("in>A A>out out>A", failure_rate=1), r"links\.2.*leave `out`"),
        (linked("in>A A>out"), r"components\.A: Say how it fails"),
        (linked("in>A A>out", failure_rate=1, repairs=2), "needs a `repair_rate`"),
        (
            linked("in>A A>out", failure_rate=1, repair_rate=1, repairs=1.5),
            "`unlimited`, or a whole",
        ),
        (linked("in>A A>out", failure_rate=-1), r"defaults\.failure_rate"),
        (linked("in>A A>out", failure_rate=1) | {"junctions": ["A"]}, "'A' is used twice"),
        (linked("in>A A>out", failure_rate=1) | {"works": "A"}, "either as `links` or as `works`"),
        (expressed("a", "ab"), "leaves out 'b'"),
        (expressed("a and bb", "ab"), "Did you mean 'b'"),
        (expressed("a and (b", "ab"), "At character 7: this bracket is never closed"),
        (expressed("a and not b", "ab"), "no `not`"),
        (expressed("atleast(3, a, b)", "ab"), "from 1 to 2; got 3"),
        (expressed("__import__('os')", "a"), "no component or group"),
        (expressed("g", "a") | {"groups": {"g": "a or h", "h": "g"}}, "form a cycle"),
        (expressed("a", "a", failure_rate=1, crew="x"), "no crew 'x'"),
    ],
)
def test_a_faulty_diagram_gets_its_place_and_cause(model, message):
    with pytest.raises(InputError, match=message):
        load_system(model)


@pytest.mark.parametrize(
    "text", ["components:\n  a: {}\n  a: {}\n", '{"components":\n{"a": {},\n"a": {}}}']
)
def test_a_repeated_component_in_a_file(text):
    Path("model.yaml").write_text(text)
    with pytest.raises(InputError, match=r'line 3.*duplicate key "a"'):
        load_system("model.yaml")


def test_a_decision_diagram_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(compile_bdd, "MAX_NODES", 5000)
    left, right = [f"a{n}" for n in range(16)], [f"b{n}" for n in range(16)]
    pairs = " or ".join(f"{a} and {b}" for a, b in zip(left, right, strict=True))
    with pytest.raises(InputError, match="past the limit of 5,000 nodes"):
        solved(
            expressed(
                f"atleast(2, {', '.join(left + right)}) and atleast(1, {pairs}, a0)", left + right
            )
        )


def test_a_result_is_constructed_as_in_either_release():
    result = analyse(load_system(expressed("a and (b or c)", "abc")))
    names = ["rated", "function", "times", "working", "alive", "steady", "outage_rate", "mttf"]
    names += ["reliability", "undefined", "own_availability", "states", "paths", "cuts", "notes"]
    common = {name: getattr(result, name) for name in names}
    birnbaum, criticality = np.array([0.1, 0.2, 0.3]), np.array([0.2, 0.7, 0.1])

    first = BlocksResult(**common, birnbaum=birnbaum, criticality=criticality)
    weakest = summary(first)["components"][0]
    assert [weakest[key] for key in ("name", "birnbaum", "criticality")] == ["b", 0.2, 0.7]
    assert weakest["raw"] is None
    second = BlocksResult(**common, importance=result.importance)
    assert second.birnbaum == approx([0.99, 0.09, 0.09])

    assert replace(second, importance=first.importance).criticality is criticality
    changed = replace(second, birnbaum=birnbaum)
    assert changed.importance.birnbaum is birnbaum and changed.importance.raw[0] > 1
