"""Units, k-out-of-n junctions, constants in cut sets, and many unlike subsystems in series."""

from itertools import product
from math import prod

import numpy as np
import pytest
from pytest import approx

from diagrams import by_every_state, linked
from faultcast import InputError
from faultcast.reliability.blocks import analyse, load_system, summary
from faultcast.reliability.coherent import solver


def solved(model, time=100, **options):
    return summary(analyse(load_system(model), time=time, **options))


@pytest.mark.parametrize(
    ("unit", "entry", "rates"),
    [
        (None, {"mtbf": "2 days", "mttr": "30min"}, (1 / 48, 2)),
        ("days", {"mtbf": "1 year", "mttr": 2}, (1 / 365.25, 0.5)),
        ("hour", {"failure_rate": "150 FIT", "repair_rate": "6 per day"}, (1.5e-7, 0.25)),
    ],
)
def test_times_and_rates_may_have_units(unit, entry, rates):
    system = load_system(linked("in>A A>out", **entry) | {"time_unit": unit})
    assert (system.components[0].rate, system.components[0].repair_rate) == approx(rates)
    assert system.document.time_unit == (unit or "hour")


@pytest.mark.parametrize(
    ("unit", "entry", "message"),
    [
        ("hour", {"mtbf": "3 m"}, r"defaults\.mtbf: expected a number"),
        ("hour", {"mtbf": "1,500 h"}, "expected a number"),
        ("hour", {"failure_rate": "3 h"}, "2/year"),
        ("hour", {"mtbf": "0 h"}, "too small"),
        ("cycle", {"mtbf": "3 h"}, "cannot be converted"),
    ],
)
def test_a_unit_that_cannot_be_understood_is_refused(unit, entry, message):
    with pytest.raises(InputError, match=message):
        load_system(linked("in>A A>out", **entry) | {"time_unit": unit})


def test_a_k_of_n_junction_is_the_atleast_of_its_branches():
    model = linked("in>R R>A R>B R>C C>D A>v B>v D>v v>out", "v", failure_rate=0.01)
    result = solved(model | {"junctions": [], "k_of_n": {"v": 2}})
    assert result["function"] == "R and atleast(2, A, B, C and D)"
    with pytest.raises(InputError, match=r"k_of_n\.v: 'v' needs 4 working links, but only 3"):
        load_system(model | {"junctions": [], "k_of_n": {"v": 4}})


@pytest.mark.parametrize("seed", range(12))
def test_random_diagrams_with_k_of_n_junctions_agree_with_brute_force(seed):
    generator, feeders = np.random.default_rng(seed), {"a": ["in"], "b": ["in"]}
    for name in "cdvefw":
        choices = [*feeders, *([] if name in "vw" else ["in"])]
        size = 3 if name in "vw" else generator.integers(1, 3)
        feeders[name] = generator.choice(choices, size, replace=False).tolist()
    feeders["out"] = [name for name in feeders if all(name not in f for f in feeders.values())]
    needed, failing = (
        {"v": 2, "w": 2 + seed % 2},
        dict(zip("abcdef", generator.random(6), strict=True)),
    )
    expected = 0
    for states in product((False, True), repeat=6):
        up, reached = dict(zip(failing, states, strict=True)), {"in": True}
        for name, before in feeders.items():
            reached[name] = up.get(name, True) and sum(map(reached.get, before)) >= needed.get(
                name, 1
            )
        expected += reached["out"] * prod(1 - q if up[name] else q for name, q in failing.items())
    model = {
        "components": {name: {"failure_probability": float(q)} for name, q in failing.items()},
        "k_of_n": needed,
        "links": [(source, name) for name, before in feeders.items() for source in before],
    }
    assert solved(model)["availability"] == approx(expected)


@pytest.mark.parametrize(
    ("works", "cuts", "paths"),
    [
        ("(a or dead) and b and sound", [["a"], ["b"]], [["a", "b"]]),
        ("atleast(2, a, b, dead, sound)", [["a", "b"]], [["a"], ["b"]]),
        ("a or b or dead or sound", [], [[]]),
        ("a and b and dead and sound", [[]], []),
    ],
)
@pytest.mark.parametrize("sound", [{"failure_probability": 0}, {"failure_rate": 0}])
def test_a_component_that_is_constant_stands_in_no_minimal_set(works, cuts, paths, sound):
    components = {"a": {}, "b": {}, "dead": {"failure_probability": 1}, "sound": sound}
    result = solved({"defaults": {"failure_rate": 0.01}, "components": components, "works": works})
    assert result["minimal_cuts"] == {"complete": True, "sets": cuts}
    assert result["minimal_paths"] == {"complete": True, "sets": paths}


def unlike_groups(count, width, **repair):
    generator = np.random.default_rng(0)
    groups = [[f"c{group}_{n}" for n in range(width)] for group in range(count)]
    components = {
        name: {"failure_rate": generator.uniform(2e-3, 1e-2), **repair}
        for group in groups
        for name in group
    }
    works = " and ".join(f"({' or '.join(group)})" for group in groups)
    return groups, {"components": components, "works": works}


def test_groups_that_differ_only_in_rates_each_keep_their_own():
    groups, model = unlike_groups(2, 2, repair_rate=0.05, repairs=1)
    expected = by_every_state(
        model["components"], lambda up: all(up & set(g) for g in groups), 100, {}
    )
    result = solved(model)
    assert {key: result[key] for key in expected} == approx(expected, rel=1e-8)


@pytest.mark.parametrize("repair_rate", [0.05, 50])
def test_the_chebyshev_expansion_gives_the_mttf_of_the_other_methods(repair_rate, monkeypatch):
    _, model = unlike_groups(3, 3, repair_rate=repair_rate, repairs=2)
    expanded = solved(model)["mttf"]
    monkeypatch.setattr(solver, "_STATES_FOR_CHEBYSHEV", ())
    assert expanded == approx(solved(model)["mttf"], rel=1e-8)
