from math import gamma
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import linalg

from diagrams import BRIDGE, by_every_state, connects, linked, random_network
from faultcast import InputError
from faultcast.reliability.blocks import analyse, load_system, summary
from faultcast.reliability.blocks.exports import named_chain
from faultcast.reliability.coherent import monte_carlo, state_space

RATES = {"failure_rate": 0.005, "repair_rate": 0.05}
SERIES, PARALLEL = "in>A A>B B>C C>out", "in>A in>B in>C A>out B>out C>out"
FIGURES = ("availability", "failed", "reliability", "mttf")


def solved(model, time=100, **options):
    return summary(analyse(load_system(model), time=time, **options))


def figures(result):
    return {key: result[key] for key in FIGURES}


@pytest.mark.parametrize(
    ("links", "repairs", "counts", "expected"),
    [
        (SERIES, 1, (8, 19), [0.657240513, 0.163014785, 0.179744702, 0.223130160, 66.666667]),
        (PARALLEL, 0, (7, 0), [0.939083816, 0, 0.060916184, 0.939083816, 366.666667]),
        (PARALLEL, 1, (56, 7), [0.997774672, 0.001964255, 0.000261073, 0.989484325, 564.123611]),
        (BRIDGE, 1, (512, 370), [0.962836218, 0.028553264, 0.008610518, 0.850561794, 262.291638]),
    ],
)
def test_figures_match_dense_matrix_exponentials(links, repairs, counts, expected):
    result = solved(linked(links, repairs=repairs, **RATES))
    assert (result["states"]["working"], result["states"]["down"]) == counts
    found = [result[key] for key in ("availability", "down", "failed", "reliability", "mttf")]
    assert found == approx(expected, rel=1e-8, abs=6e-10)


@pytest.mark.parametrize(
    ("repairs", "series", "parallel"), [(1, 244, 1024), (2, 3126, 7776), (10, 4084102, 5153632)]
)
def test_the_published_state_counts_of_five_components(repairs, series, parallel):
    model = {"defaults": RATES | {"repairs": repairs}, "components": dict.fromkeys("abcde")}
    for word, key, count in ((" and ", "series", series), (" or ", "parallel", parallel)):
        entry = solved(model | {"works": word.join("abcde")})["states"]
        assert entry["working"] + entry["down"] + 1 == count
        assert entry[key] == {"working": entry["working"], "down": entry["down"]}


def random_components(names, seed):
    generator, components = np.random.default_rng(seed), {}
    for name in names:
        entry = {"failure_rate": float(generator.choice([0.004, 0.01]))}
        if repairs := [0, 1, "unlimited", "unlimited"][generator.integers(4)]:
            entry |= {"repair_rate": 0.05, "repairs": repairs}
        components[name] = entry | (
            {"failure_probability": 0.1} if generator.random() < 0.2 else {}
        )
    return components


@pytest.mark.parametrize("seed", [1, 2, 4, 5, 7, 8, 10, 11, 13, 14, 16, 17])
def test_random_repairable_systems_agree_with_every_state_listed(seed):
    model, crews = random_network(seed, 5), {"all": 1}
    model["components"] = components = random_components(model["components"], seed)
    if seed % 2:
        model["crews"] = crews
        for entry in components.values():
            entry["crew"] = "all"
    expected = by_every_state(components, lambda up: connects(model, up), 100, crews)
    assert figures(solved(model)) == approx(expected, rel=1e-7, abs=1e-12)


STATION = {
    "crews": {"fitters": 1},
    "components": {
        "mains": {"failure_rate": 0.02, "repair_rate": 0.2},
        "spare": {"failure_rate": 0.05, "standby_while": "mains", "standby_failure_rate": 0.002},
        **{
            f"p{n}": {"failure_rate": 0.01, "repair_rate": 0.1, "crew": "fitters"} for n in range(3)
        },
        "valve": {
            "failure_rate": 0.001,
            "repair_rate": 0.1,
            "repairs": 1,
            "failure_probability": 0.05,
        },
    },
    "works": "(mains or spare) and atleast(2, p0, p1, p2) and valve",
}


def station_by_every_state():
    def works(up):
        return bool(up & {"mains", "spare"}) and len(up & {"p0", "p1", "p2"}) > 1 and "valve" in up

    idle = {"spare": lambda up: "mains" in up}
    return by_every_state(STATION["components"], works, 100, STATION["crews"], idle)


@pytest.mark.parametrize("table", [0, 2**20])
def test_spares_crews_and_parts_in_series(table, monkeypatch):
    monkeypatch.setattr("faultcast.reliability.coherent.state_encoding._MAX_IN_A_TABLE", table)
    result = solved(STATION)
    assert figures(result) == approx(station_by_every_state(), rel=1e-7)
    assert "2 Markov chains" in result["methods"]["reliability"]


def test_past_the_limit_a_simulation_gives_ranges_that_hold_the_exact_figures(monkeypatch):
    monkeypatch.setattr(state_space, "MAX_STATES", 1)
    result, exact = solved(STATION), station_by_every_state()
    for key in ("availability", "reliability", "mttf"):
        low, high = result["ranges"][key]
        assert "simulation" in result["methods"][key] and high - low < 0.05 * exact[key]
        assert result[key] == approx(exact[key], abs=high - low)
    assert result["failed"] == approx(exact["failed"], abs=0.01)
    assert (
        result["steady_availability"] is None
        and "has over" in result["undefined"]["steady_availability"]
    )


def test_what_no_method_reaches_is_withheld_and_the_rest_still_given(monkeypatch):
    monkeypatch.setattr(state_space, "MAX_STATES", 1)
    monkeypatch.setattr(monte_carlo, "_MAX_WORK", 1e6)
    result = solved(linked(PARALLEL, failure_rate=1e-3, repair_rate=1), time=1e6)
    assert result["reliability"] is result["mttf"] is None
    assert result["availability"] == approx(1 - (1 / 1001) ** 3, rel=1e-13)


def test_cold_spares_give_an_erlang_life():
    spares = {"b": {"standby_while": "a"}, "c": {"standby_while": "a or b"}}
    model = {
        "defaults": {"failure_rate": 0.01},
        "components": {"a": {}, **spares},
        "works": "a or b or c",
    }
    assert [solved(model)[key] for key in ("mttf", "reliability")] == approx([300, 2.5 / np.e])


def test_a_hundred_alike_are_a_birth_and_death_chain():
    names = [f"disk{n}" for n in range(100)]
    model = {
        "defaults": {"failure_rate": 1e-6, "repair_rate": 0.5},
        "components": dict.fromkeys(names),
    }
    result, passage, mttf = solved(model | {"works": f"atleast(95, {','.join(names)})"}), 0, 0
    for down in range(6):
        passage = (1 + 0.5 * down * passage) / (1e-6 * (100 - down))
        mttf += passage
    assert (result["mttf"], result["methods"]["mttf"]) == (approx(mttf), "Markov chain of 6 states")
    assert 1 / result["outage_rate"] == approx(mttf, rel=1e-3)


def test_steady_availability_with_and_without_a_shared_crew():
    model, ratio = linked("in>A in>B A>out B>out", crew="c", **RATES), 0.1
    shared, ample = (solved(model | {"crews": {"c": size}}) for size in (1, 2))
    assert 1 - shared["steady_availability"] == approx(
        2 * ratio**2 / (1 + 2 * ratio + 2 * ratio**2)
    )
    assert ample["downtime_hours_a_year"] == approx(8766 / 121)
    assert ample["methods"]["availability"] == "decision diagram"


@pytest.mark.parametrize("shape", [0.5, 2, 12])
def test_weibull_lives_in_parallel(shape):
    result = solved(linked("in>A in>B A>out B>out", weibull={"shape": shape, "scale": 90}))
    assert result["reliability"] == approx(1 - np.expm1(-((100 / 90) ** shape)) ** 2)
    assert result["mttf"] == approx(90 * gamma(1 + 1 / shape) * (2 - 2 ** (-1 / shape)))


@pytest.mark.parametrize(
    ("repairs", "repair_rate"), [(2, 0.05), ("unlimited", 0.05), ("unlimited", 900)]
)
def test_a_repaired_weibull_of_shape_one_is_the_exponential(repairs, repair_rate):
    shared = {"repair_rate": repair_rate, "repairs": repairs}
    weibull = solved(linked(SERIES, weibull={"shape": 1, "scale": 200}, **shared), 500)
    plain = solved(linked(SERIES, failure_rate=0.005, **shared), 500)
    for key in ("down", "failed", "mttf", "steady_availability"):
        assert weibull[key] == approx(plain[key], rel=1e-3)


def test_a_repaired_weibull_on_the_grid_agrees_with_its_simulation():
    model = linked("in>A A>out", weibull={"shape": 3, "scale": 40}, repair_rate=0.1, repairs=2)
    generator = np.random.default_rng(0)
    spells = np.stack(
        [40 * generator.weibull(3, (10**5, 3)), generator.exponential(10, (10**5, 3))], 2
    )
    passed = (spells.reshape(-1, 6)[:, :5].cumsum(1) < 100).sum(1)
    result = solved(model)
    assert (result["availability"], result["failed"]) == approx(
        (np.mean(passed % 2 == 0), np.mean(passed == 5)), abs=0.005
    )


def test_a_component_that_says_how_it_fails_takes_no_failure_from_the_defaults():
    entry = {"a": {"failure_probability": 0.25}, "b": {"repair_rate": 0}}
    result = solved({"defaults": RATES | {"repairs": 3}, "components": entry, "works": "a and b"})
    assert (result["availability"], result["mttf"]) == approx((0.75 * np.exp(-0.5), 150))


def test_mean_times_stand_for_rates():
    assert solved(linked(SERIES, mtbf=200, mttr=20)) == solved(linked(SERIES, **RATES))


def test_a_system_that_may_never_fail_has_no_mttf():
    entry = {"a": {"failure_probability": 0.25}, "b": RATES}
    for more in ({}, {"repairs": 0}):
        result = solved({"components": entry | {"b": RATES | more}, "works": "a or b"})
        assert (result["mttf"], result["undefined"]["mttf"]) == (None, "the system may never fail")


def test_failure_rates_from_scores():
    scores = pd.DataFrame(
        {"path": ["api/a.py", "api/b.py", "db/c.py"], "expected_faults": [1, 2, 1]}
    )
    model = {
        "components": {name: {"sources": f"{name}/**"} for name in ("api", "db")},
        "works": "api and db",
    }
    assert solved(model, scores=scores, fault_rate=1e-3)["mttf"] == approx(250)
    assert solved(model, scores=scores, failure_rate=0.02)["fault_rate"] == approx(0.005)
    ranks = solved(model, scores=scores)
    assert [entry["criticality"] for entry in ranks["components"]] == approx([0.75, 0.25], rel=1e-5)
    assert ranks["availability"] is ranks["mttf"] is ranks["components"][0]["failure_rate"] is None
    with pytest.raises(InputError, match="Give --scores"):
        solved(model)


def test_the_exported_chain_has_the_counted_states_and_its_equations_give_the_availability():
    result = analyse(load_system(linked(PARALLEL, repairs=1, **RATES)), time=100)
    named_chain(result).export(result.times, Path())
    types = pd.read_csv("states.csv")["type"]
    assert types.value_counts().to_dict() == {"working": 56, "down": 7, "failed": 1}
    rates = np.zeros((64, 64))
    for state, line in enumerate(Path("equations.txt").read_text().splitlines()):
        for term in line.partition(" = ")[2].split(" + "):
            rate, source = term.split(" P")
            rates[state, int(source)] = float(rate)
    probabilities = linalg.expm(100 * rates)[:, 0]
    assert probabilities[types == "working"].sum() == approx(0.997774672)
    assert pd.read_csv("probabilities.csv").iloc[-1, 1:].to_numpy() == approx(
        probabilities, abs=1e-10
    )
