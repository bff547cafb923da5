import json
from collections import Counter
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import integrate, linalg

from architectures import random_model, simulate
from faultcast import InputError
from faultcast.reliability.architecture import analyse, load_architecture, summary
from faultcast.reliability.architecture.expansion import expand
from faultcast.reliability.architecture.exports import export, histories
from faultcast.reliability.architecture.solvers.solver import Solution
from faultcast.reliability.growth import History
from faultcast.report.architecture.headlines import headlines
from faultcast.tables.documents import read_document
from faultcast.tables.writing import to_json
from histories import BELL
from support import ROOT

EXAMPLES = ROOT / "configs" / "architecture"


def paths(flow):
    return [history.split(" > ") for history in histories(flow)]


def solved(model, order=None, **options):
    return json.loads(to_json(summary(analyse(load_architecture(model, order=order), **options))))


def by_name(result, key):
    return {module["name"]: module[key] for module in result["modules"]}


def links(text, key, **weights):
    pairs = (pair.split(">") for pair in text.split())
    return [{"from": a, "to": b, key: weights.get(a + b, weights.get("all", 1))} for a, b in pairs]


# The nanosatellite of Symets (2022).
CUBESAT = {
    "start": "CR",
    "modules": {
        name: {"failure_rate": rate * 1e-6}
        for name, rate in {"C": 15, "FP": 1, "H": 50, "CR": 10, "DR": 20, "I": 2, "R": 5}.items()
    },
    "transitions": links(
        "CR>C CR>FP CR>H DR>FP C>CR C>I FP>CR FP>DR FP>I H>CR H>I I>R R>I R>R", "rate", all=0.0012
    ),
    "histories": [
        {"path": path.split(">"), "failure_rate": rate * 1e-6}
        for path, rate in zip(
            ["DR>FP", "FP>CR", "H>CR", "FP>I", "H>I", "R>I", "R>R"],
            [85, 12, 12.5, 1, 90, 95, 6.5],
            strict=True,
        )
    ],
}


@pytest.mark.parametrize(
    ("order", "expected"),
    [
        (1, [7, 14, 1.190829e-5, 0.98626999, 279440.21]),
        (2, [14, 28, 2.641530e-5, 0.97970862, 21725.94]),
        (3, [28, 56, 2.641530e-5, 0.97970862, 21725.94]),
    ],
)
def test_the_cubesat_table(order, expected):
    result = solved(CUBESAT, order, time=1000)
    found = [
        result[key] for key in ("states", "transitions", "failure_rate", "reliability", "mttf")
    ]
    assert found == approx(expected, rel=4e-7)
    assert ("longer than the order" in " ".join(result["notes"])) == (order == 1)


def test_the_shipped_nanosatellite_is_that_model_with_third_order_rates():
    model = read_document(EXAMPLES / "nanosatellite.yaml")
    found = [order["failure_rate"] for order in solved(model)["orders"]]
    assert found[:2] == approx([1.190829e-5, 2.641530e-5], rel=4e-7)
    rates = {(name,): own["failure_rate"] for name, own in model["modules"].items()}
    rates |= {tuple(own["path"]): own["failure_rate"] for own in model["histories"]}
    states, generator = list(rates), np.zeros((len(rates),) * 2)
    for (row, path), step in product(enumerate(states), model["transitions"]):
        if step["from"] == path[-1]:
            generator[row, states.index((*path, step["to"])[-3:])] += step["rate"]
            generator[row, row] -= step["rate"]
    at_1000 = linalg.expm(1000 * generator)[states.index(("commands",))]
    assert (len(states), found[2]) == (7 + 14 + 28, approx(at_1000 @ [*rates.values()]))


def four_modules(order, key):
    """Yakovyna's example. At order 1 it starts in Input, and as rates A = P - I an hour."""
    name = "four-modules.yaml" if key == "probability" else "four-modules-continuous.yaml"
    model = read_document(EXAMPLES / name)
    return model if order == 2 else model | {"order": 1, "start": "Input"}


def test_the_published_formula_gives_the_four_module_examples_reliability():
    result = solved(four_modules(2, "probability"))
    of_modules = {m["name"]: np.exp(-m["failure_rate"] * m["time"]) for m in result["modules"]}
    printed = {"Input": 0.93, "Calculation": 0.86, "Output": 0.94, "Exit": 0.98}
    assert of_modules == approx(printed, abs=1e-4)
    assert round(result["approximate_reliability"], 2) == 0.74


def test_the_four_module_examples_recomputed_visits():
    first = solved(four_modules(1, "probability"))
    visits = {name[0]: own for name, own in by_name(first, "visits").items()}
    assert visits == approx({"I": 5.175, "C": 3.6079, "O": 3.3346, "E": 1}, 1e-4)
    second = analyse(load_architecture(four_modules(2, "probability")))
    flow = second.solution.flow
    initials = ("".join(name[0] for name in path) for path in paths(flow))
    visits = dict(zip(initials, second.usage, strict=True))
    expected = {"II": 1.2795, "IC": 2.8571, "CI": 0.6455, "CC": 0.2303, "CO": 1.9352, "OI": 1.4638}
    assert visits == approx(expected | {"OO": 1.0887, "E": 1}, abs=2e-4)


@pytest.mark.parametrize(("order", "exact", "published"), [(1, 42.75, 30.08), (2, 50.32, 37.52)])
def test_the_four_module_examples_recomputed_mttf(order, exact, published):
    result = analyse(load_architecture(four_modules(order, "rate")))
    assert result.figures.mttf == approx(exact, abs=0.01)
    approximation = integrate.quad(
        result.solution.approximate_reliability, 0, 3000, (None,), limit=99
    )
    assert approximation[0] == approx(published, abs=0.01)


def test_order_one_is_cheungs_model():
    chances = np.array([[0, 0.7, 0.3], [0.4, 0, 0.6], [0, 0, 0]])
    reliable = np.array([0.99, 0.9, 0.95])
    model = {
        "modules": {n: {"failure_probability": 1 - own} for n, own in enumerate(reliable.tolist())},
        "transitions": [
            {"from": a, "to": b, "probability": chances[a, b]}
            for a, b in np.argwhere(chances).tolist()
        ],
    }
    result = solved(model)
    cheung = np.linalg.inv(np.eye(3) - reliable[:, None] * chances)[0, 2] * reliable[2]
    assert result["reliability"] == approx(cheung, rel=1e-12)
    assert result["mttf"] is None and "duration" in result["undefined"]["mttf"]


@pytest.mark.parametrize(("seed", "discrete"), list(product(range(2), (False, True))))
def test_a_simulation_agrees_on_random_models(seed, discrete):
    model, generator = random_model(seed, discrete=discrete), np.random.default_rng(seed)
    times, failed, runs = zip(*(simulate(model, generator) for _ in range(5000)), strict=True)
    result = solved(model, time=None if discrete else 5)
    assert result["mttf"] == approx(np.mean(times), abs=4 * np.std(times) / 5000**0.5)
    survived = np.mean(np.array(runs) > 1) if discrete else np.mean(np.array(times) > 5)
    assert result["reliability"] == approx(survived, abs=0.025)
    shares = {name: count / 5000 for name, count in Counter(failed).items()}
    assert by_name(result, "share") == approx(shares, abs=0.025)


@pytest.mark.parametrize("seed", range(4))
def test_the_expansion_holds_just_the_reachable_histories_and_changes_no_answer(seed):
    model = random_model(seed, discrete=False, size=3)
    model["order"] = 4
    for history in model["histories"][::2]:
        del history["transitions"][seed % 3]
    architecture = load_architecture(model)
    rules = {
        tuple(own["path"]): [s["to"] for s in own["transitions"]] for own in model["histories"]
    }
    seen, pending, steps = set(), [("m0",)], 0
    while pending:
        if (path := pending.pop()) not in seen:
            seen.add(path)
            nexts = next((rules[path[n:]] for n in range(4) if path[n:] in rules), model["modules"])
            pending += [(*path, to)[-4:] for to in nexts]
            steps += len(nexts) * (len(path) == 4)
    full = expand(architecture.flow)
    assert set(map(tuple, paths(full))) == seen
    assert (architecture.states, architecture.transitions) == (
        sum(len(p) == 4 for p in seen),
        steps,
    )
    least = analyse(architecture, time=3).solution
    whole = Solution(full, least.hazards)
    assert (whole.mttf, whole.reliability(3)) == approx((least.mttf, least.reliability(3)), 1e-9)


def test_order_can_vary_by_module():
    model = CUBESAT | {
        "order": 1,
        "modules": {n: m | {"order": 2} if n == "I" else m for n, m in CUBESAT["modules"].items()},
    }
    only = CUBESAT | {"histories": [own for own in CUBESAT["histories"] if own["path"][1] == "I"]}
    assert solved(model)["mttf"] == approx(solved(only, 2)["mttf"])
    assert solved(model)["states"] == expand(load_architecture(model).flow).full.sum() == 6 + 4


def test_an_order_too_high_for_any_machine_number_still_expands():
    ring = {"modules": dict.fromkeys("abc"), "transitions": links("a>b b>c c>a", "rate")}
    full = expand(load_architecture(ring, order=60).flow)
    assert (len(full), paths(full)[-1][-3:]) == (62, ["c", "a", "b"])


PAIR = {
    "modules": {"api": {"sources": "src/api/**"}, "db": {"sources": ["src/db/**", "*.sql"]}},
    "transitions": links("api>db db>api", "rate", apidb=3e6, dbapi=1e6),
}
SCORES = pd.DataFrame(
    {
        "module": ["f", "g", "h", "i"],
        "path": ["src/api/a.py", "src/api/v1/b.py", "src/db/c.py", "tools/d.py"],
        "expected_faults": [4, 2, 1, 9],
    }
)


def test_scores_with_no_fault_rate_give_shares_and_no_absolute_figure():
    result = solved(PAIR, scores=SCORES)
    assert by_name(result, "share") == approx({"api": 6 / 9, "db": 3 / 9})
    assert result["reliability"] is result["mttf"] is result["modules"][0]["failure_rate"] is None
    assert result["unmatched"] == ["tools/d.py"] and "fault rate" in result["undefined"]["mttf"]


def test_a_fault_rate_given_solved_or_fitted():
    given = solved(PAIR, scores=SCORES, fault_rate=1e-5, time=1000)
    assert (given["mttf"], given["reliability"]) == approx((1 / 2.25e-5, np.exp(-0.0225)))
    low, high = given["ranges"]["mttf"]
    assert low < given["mttf"] / 2.5 and high > 2.5 * given["mttf"]
    observed = solved(PAIR, scores=SCORES, failure_rate=2.25e-5)
    assert observed["fault_rate"] == approx(1e-5)
    assert observed["ranges"]["mttf"] == approx([1 / 2.25e-5] * 2)
    fitted = solved(PAIR, scores=SCORES, history=History.from_counts(BELL))
    assert 0.7 < fitted["failure_rate"] < 2 and fitted["advice"]["model"] == "a growth model alone"


def test_a_module_takes_its_rate_from_its_own_history_in_the_models_unit():
    pd.DataFrame({"hour": range(1, 26), "failures": BELL}).to_csv("bell.csv", index=False)
    model = {"time_unit": "day", "modules": {"only": {"failures": "bell.csv"}}}
    assert 0.7 * 24 < solved(model)["modules"][0]["failure_rate"] < 2 * 24


def test_gains_and_budgets():
    result = solved(PAIR, scores=SCORES, fault_rate=1e-5, target_mttf=1e5)
    assert by_name(result, "if_fixed")["api"]["mttf"] == approx(1 / 0.75e-5)
    assert by_name(result, "budget_failure_rate") == approx({"api": 2e-5, "db": 0.5e-5 / 0.75})
    easy = solved(PAIR, scores=SCORES, fault_rate=1e-5, time=100, target_reliability=0.998)
    assert by_name(easy, "budget_factor")["db"] == 1
    rates = by_name(easy, "budget_failure_rate")
    met = PAIR | {"modules": {name: {"failure_rate": own} for name, own in rates.items()}}
    assert 0.998 <= solved(met, time=100)["reliability"] < 0.998001


def test_the_exported_matrix_is_the_same_chain():
    export(analyse(load_architecture(CUBESAT)), Path())
    states, matrix = pd.read_csv("states.csv"), pd.read_csv("matrix.csv", index_col=0).to_numpy()
    leaving = np.diag(matrix.sum(1) + states["failure_rate"]) - matrix
    assert states["start"] @ np.linalg.inv(leaving).sum(1) == approx(21725.94)
    assert states["full_length"].sum() == 14
    assert Path("graph.dot").read_text().count("->") == len(pd.read_csv("transitions.csv")) == 31


RUN = {"modules": dict.fromkeys("abc"), "transitions": links("a>b b>c", "probability")}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"transitions": links("a>b a>c", "probability", all=0.6)}, r"modules\.a.*sum to 1\.2"),
        ({"transitions": links("a>b b>cc", "probability")}, r"transitions\.1\.to.*mean 'c'"),
        ({"transitions": links("a>b", "probability")}, "no run can reach 'c'"),
        ({"transitions": links("a>b b>c", "rate", all=-1)}, r"transitions\.0\.rate.*got '-1'"),
        ({"transitions": links("a>b a>c b>b", "probability", ab=0.5, ac=0.5)}, "never end.*'b'"),
        ({"transitions": links("a>b", "rate") + links("b>c", "probability")}, "every transition"),
        ({"transitions": links("a>b b>c b>c", "rate")}, "listed twice"),
        ({"start": {"a": 0.5}}, r"start.*sum to 0\.5"),
        ({"modules": RUN["modules"] | {"a": {"failure_rat": 1}}}, "mean 'failure_rate'"),
        ({"modules": RUN["modules"] | {"a": {"sources": "x"}}}, "--scores"),
        (
            {"modules": RUN["modules"] | {"a": {"failure_rate": 1}, "b": {"duration": 1}}},
            "needs a `duration`",
        ),
        ({"format_version": 2}, "newer"),
        (CUBESAT | {"order": 40}, "past the limits"),
    ],
)
def test_a_faulty_model_gets_its_place_and_cause(changes, message):
    with pytest.raises(InputError, match=message):
        solved(RUN | changes)


def test_sources_that_match_nothing_and_rates_that_cannot_be_weighed_are_errors():
    with pytest.raises(InputError, match="match no scored module"):
        solved(PAIR, scores=SCORES[:2])
    with pytest.raises(InputError, match="without a fault rate"):
        solved(PAIR | {"modules": PAIR["modules"] | {"db": {"failure_rate": 1}}}, scores=SCORES)


def test_yaml_traps():
    Path("m.yaml").write_text(
        "modules: {NO: {failure_rate: 1e-5}, on: , 7: }\n"
        "transitions: [{from: NO, to: on, rate: 1}, {from: on, to: 7, rate: 1}]"
    )
    result = solved("m.yaml")
    assert by_name(result, "failure_rate") == {"NO": 1e-5, "on": 0, "7": 0}
    assert result["mttf"] is None and result["undefined"]["mttf"] == "the system may never fail"


def test_the_model_may_state_its_mission_time():
    model = PAIR | {"modules": {name: {"failure_rate": 0.01} for name in PAIR["modules"]}}
    model |= {"time_unit": "hour", "mission_time": "2 days"}
    assert solved(model)["reliability"] == approx(np.exp(-0.48))
    assert solved(model, time=10)["time"] == 10


def test_a_module_with_no_failure_rate_is_named_beside_the_result():
    model = RUN | {"modules": {"a": {"failure_probability": 0.1}, "b": {}, "c": {}}}
    assert solved(model)["unrated"] == ["b", "c"]
    assert "no failure rate: b, c." in headlines(analyse(load_architecture(model)))[1]


@pytest.mark.parametrize("steps", ["a>b", "a>c c>b b>c"])
def test_an_error_in_the_graph_is_placed_at_a_module(steps):
    model = {"modules": dict.fromkeys("acb"), "transitions": links(steps, "probability")}
    with pytest.raises(InputError) as error:
        load_architecture(model)
    assert error.value.place.key == ("modules.c" if steps == "a>b" else "modules.a")
