"""The average over a mission, and the figures of a repaired tree."""

from math import expm1

import numpy as np
import pytest
from pytest import approx
from scipy import integrate

from diagrams import BRIDGE, linked
from faultcast import InputError
from faultcast.reliability import blocks, chains
from faultcast.reliability.fault_trees import from_diagram
from faultcast.report.blocks.tree_tables import headlines


def solved(model, **options):
    return blocks.summary(blocks.analyse(blocks.load_system(model), **options))


def one_event(formula):
    return {"gates": {"top": "a"}, "events": {"a": {"failure_probability": formula}}}


def mean_unreliability(hazard):
    return 1 + expm1(-hazard) / hazard


@pytest.mark.parametrize(
    ("formula", "time", "expected"),
    [
        ("periodic_test(2e-6, 8760, 8760, mission_time)", 87600, mean_unreliability(0.01752)),
        ("periodic_test(1e-4, 24, 0, mission_time)", 87600, mean_unreliability(0.0024)),
        ("exponential(1e-3, mod(mission_time, 70))", 700, mean_unreliability(0.07)),
        ("glm(0, 1e-4, 1, mission_time)", 1e4, 1e-4 / 1.0001 * mean_unreliability(10001)),
        ("ite(lt(mission_time, 31.7), 0.5, 0.1)", 100, 0.317 * 0.5 + 0.683 * 0.1),
        ("0.25", 100, 0.25),
        ("exponential(1, mission_time)", 0, 0),
    ],
)
def test_the_average_has_its_closed_form(formula, time, expected):
    assert solved(one_event(formula), time=time)["average_unavailability"] == approx(expected, 1e-5)


def test_the_average_agrees_with_scram():
    # The first figure is in SCRAM's tests. The second is what it gives for its HIPPS example.
    single = solved(one_event("exponential(1e-5, mission_time)"))
    assert single["average_unavailability"] == approx(0.04255, rel=1e-3)
    tested = {"s1 s2 s3": (7e-7, 720), "all": (3.5e-8, 720), "v1 v2": (4.1e-6, 2160)}
    events = {
        name: {"failure_probability": f"periodic_test({rate}, {hours}, 0, mission_time)"}
        for names, (rate, hours) in (tested | {"w1 w2": (2.6e-6, 1440)}).items()
        for name in names.split()
    }
    events["logic"] = {"failure_rate": 1e-6, "repair_rate": 0.1}
    top = "atleast(2, s1, s2, s3) or all or logic or v1 or v2 or w1 or w2"
    hipps = solved({"gates": {"top": top}, "events": events})
    assert hipps["probability"] == approx(0.0016209, rel=1e-4)
    assert hipps["average_unavailability"] == approx(0.012366, rel=1e-4)


def test_too_many_tests_give_a_reason_and_no_average():
    result = solved(one_event("periodic_test(1, 1e-9, 0, mission_time)"))
    assert result["average_unavailability"] is None
    assert "too many tests" in result["undefined"]["average_unavailability"]


@pytest.mark.parametrize(
    "keys",
    [
        {"mtbf": 200, "mttr": 2, "crew": "one"},
        {"mtbf": 50, "mttr": 10, "repairs": 3},
        {"weibull": {"shape": 3, "scale": 150}},
    ],
)
def test_a_diagrams_average_is_the_integral_of_its_unavailability(keys):
    model = {"defaults": keys, "components": {"a": {}, "b": {}}, "works": "a or b"}
    system = blocks.load_system(model | {"crews": {"one": 1}})

    def down(time):
        return blocks.analyse(system, time=time, first_outage=False).working.fails[-1]

    expected = integrate.quad(down, 0, 300, epsrel=1e-6, points=[10])[0] / 300
    assert blocks.analyse(system, time=300).average.fails[0] == approx(expected, rel=1e-5)


def test_a_repaired_pair_has_the_mttf_and_the_outage_rate_of_its_closed_form():
    a, b, repair = 0.09, 0.12, 1.3
    events = {n: {"failure_rate": r, "repair_rate": repair} for n, r in (("a", a), ("b", b))}
    result = solved({"gates": {"top": "a and b"}, "events": events}, time=10)
    assert result["mttf"] == approx(74.78, abs=0.005)
    assert result["outage_rate"] == approx(2 * repair * a * b / (a + repair) / (b + repair))


@pytest.mark.parametrize("seed", range(6))
def test_a_repaired_tree_and_its_diagram_agree(seed):
    generator, diagram = np.random.default_rng(seed), linked(BRIDGE, mtbf=1)
    if seed % 2:
        del diagram["links"]
        a, b, c, d, e = diagram["components"]
        diagram["works"] = f"atleast(2, {a}, {b}, {c} or {d}) and ({e} or {a} and {d})"
    for name in diagram["components"]:
        mtbf, mttr = generator.uniform([50, 1], [500, 20]).tolist()
        diagram["components"][name] = {"mtbf": mtbf, "mttr": mttr}
    system = blocks.load_system(diagram | {"mission_time": "2 days"})
    direct, dual = (blocks.summary(blocks.analyse(m)) for m in (system, from_diagram(system)))
    assert direct["time"] == dual["time"] == 48
    for key in ("mttf", "outage_rate", "average_unavailability"):
        assert dual[key] == approx(direct[key], rel=1e-5)


def test_a_repaired_common_cause_fails_at_its_share_of_the_rate():
    group = {"model": "beta-factor", "members": ["a", "b"], "factors": 0.1, "mtbf": 1e6, "mttr": 1}
    result = solved({"gates": {"top": "a and b"}, "common_causes": {"pumps": group}})
    assert result["mttf"] == approx(1e7, rel=1e-4) == 1 / result["outage_rate"]


def test_a_repaired_failure_on_demand_is_named_as_the_reason_for_no_mttf():
    result = solved(one_event("glm(0.1, 1e-3, 1, mission_time)"))
    assert result["mttf"] is None and "on demand" in result["undefined"]["mttf"]


@pytest.mark.parametrize("load", [blocks.load_system, chains.load_chain])
@pytest.mark.parametrize(
    ("text", "name"),
    [
        ('toplevel "S";\n"S" wsp "P" "B";\n"P" lambda=0.5 dorm=0.3;\n', "Galileo"),
        ("// A spare\r\ntoplevel S;\r\nS or A B;\r\n", "Galileo"),
        ('{"toplevel": "2", "nodes": []}', "Galileo"),
        ("ctmc\nmodule M\n  up : bool init true;\n  [] up -> 1 : (up'=false);\nendmodule", "PRISM"),
        ("// A die\ndtmc\nconst int N = 3;\n", "PRISM"),
        ('{"jani-version": 1, "type": "ctmc"}', "JANI"),
        ("gates: {top: a}\nevent_trees: {fire: []}", "event trees"),
    ],
)
def test_another_tools_format_is_refused_by_name(load, text, name, tmp_path):
    (tmp_path / "model.txt").write_text(text)
    with pytest.raises(InputError, match=name):
        load(tmp_path / "model.txt")


@pytest.mark.parametrize("gate", ["pand", "PAND", "por", "seq", "wsp", "cold_spare", "fdep"])
def test_a_dynamic_gate_is_refused_by_name(gate):
    with pytest.raises(InputError, match="dynamic gate"):
        blocks.load_system({"gates": {"top": f"{gate}(a, b)"}, "events": {"a": {}, "b": {}}})


def test_a_tested_tree_names_what_matters_to_the_average_and_not_just_after_a_test():
    model = one_event("periodic_test(2e-6, 8760, 8760, mission_time)")
    model["gates"]["top"], model["events"]["b"] = "a or b", {"failure_probability": 1e-3}
    result = blocks.analyse(blocks.load_system(model), time=87_660)
    assert blocks.summary(result)["components"][0]["name"] == "b"
    share = result.average_shares[result.names.index("a")]
    assert share == approx(1 - 1e-3 / (1e-3 + 0.999 * mean_unreliability(0.01752)), rel=1e-3)
    assert headlines(result)[1].startswith("a matters most: without it that average")


def test_a_unit_in_a_formula_is_refused_with_the_remedy():
    with pytest.raises(InputError, match="takes no units"):
        solved(one_event("periodic_test(2e-6, 1 year, 0, mission_time)"))
