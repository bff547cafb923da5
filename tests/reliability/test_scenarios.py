import json
from collections import Counter
from itertools import combinations, pairwise, product
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from faultcast import InputError
from faultcast.reliability.scenarios import load_usage, plan
from faultcast.report.scenarios import scenario_markdown, scenario_table
from support import ROOT

VARIABLES = {
    "x": {"valid": ["a", "b", "c"], "invalid": ["bad"]},
    "y": {"valid": ["a", "b"]},
    "z": {"valid": ["a", "b"], "invalid": ["bad", "worse"]},
}
some = st.lists(st.sampled_from("xyz"), unique=True)


@st.composite
def models(draw):
    """Any graph: with dead ends, loops and modules that nothing leads to."""
    names = [f"m{n}" for n in range(draw(st.integers(1, 7)))]
    links = draw(st.sets(st.tuples(st.sampled_from(names), st.sampled_from(names))))
    return {
        "modules": {name: {"uses": draw(some), "sets": draw(some)} for name in names},
        "transitions": [{"from": a, "to": b} for a, b in sorted(links)],
        "variables": VARIABLES,
    }


def reached(model, *firsts):
    found = set(firsts)
    while more := {own["to"] for own in model["transitions"] if own["from"] in found} - found:
        found |= more
    return found


def check_walks(model, made, from_start):
    links = {(own["from"], own["to"]) for own in model["transitions"]}
    for scenario in made.scenarios:
        assert set(pairwise(step.module for step in scenario)) <= links
        assert scenario[0].module == "m0" or not from_start
        assert sum(step.invalid is not None for step in scenario) <= 1
        for step in scenario:
            assert set(step.values) <= set(model["modules"][step.module]["sets"])
            bad = {name for name, own in step.values.items() if own not in VARIABLES[name]["valid"]}
            assert bad == {step.invalid} - {None}


def classes(name):
    return VARIABLES[name]["valid"] + VARIABLES[name].get("invalid", [])


@given(models(), st.booleans(), st.sampled_from(["each", "pairs"]), st.integers(1, 4))
def test_black_box_walks_the_graph_and_meets_its_coverage(model, from_start, values, coverage):
    made = plan(load_usage(model), values=values, coverage=coverage, from_start=from_start)
    check_walks(model, made, from_start)
    within = reached(model, "m0") if from_start else set(model["modules"])
    assert set(made.uncovered) == set(model["modules"]) - within
    times = Counter(name for own in made.scenarios for name in {step.module for step in own})
    for name in within:
        assert times[name] >= coverage
        rows = [step.values for own in made.scenarios for step in own if step.module == name]
        for group in combinations(model["modules"][name]["sets"], 1 + (values == "pairs")):
            wanted = {
                own for own in product(*map(classes, group)) if sum(len(c) > 1 for c in own) < 2
            }
            assert wanted <= {tuple(row[variable] for variable in group) for row in rows}


@given(models(), st.booleans())
def test_white_box_covers_all_that_any_walk_could_with_every_class(model, from_start):
    modules = model["modules"]
    if not any(own["uses"] for own in modules.values()):
        return
    made = plan(load_usage(model), "white-box", length=3, from_start=from_start)
    check_walks(model, made, from_start)
    within = reached(model, "m0") if from_start else set(modules)
    uses = {(name, variable) for name, own in modules.items() for variable in own["uses"]}
    possible = {
        (n, v)
        for n, v in uses
        if n in reached(model, *(s for s in within if v in modules[s]["sets"]))
    }
    seen = set()
    for scenario in made.scenarios:
        known = {}
        for step in scenario:
            known |= step.values
            seen |= {(step.module, v, known[v]) for v in modules[step.module]["uses"] if v in known}
    assert seen == {(name, v, label) for name, v in possible for label in classes(v)}
    assert (set(made.uncovered), made.covered) == (uses - possible, len(possible))


def test_white_box_crosses_modules_that_gain_nothing_and_sets_a_variable_once():
    modules = {
        "a": {"sets": ["y"]},
        "b": {},
        "c": {},
        **{n: {"uses": ["y"], "sets": []} for n in "de"},
    }
    links = [{"from": a, "to": b} for a, b in pairwise("abcde")]
    made = plan(
        load_usage({"modules": modules, "transitions": links, "variables": VARIABLES}), "white-box"
    )
    assert [[step.values for step in own] for own in made.scenarios] == [
        [{"y": c}, {}, {}, {}, {}] for c in "ab"
    ]


def test_the_counts_of_tests():
    model = {
        "modules": {"m": {"uses": ["x", "y"], "sets": ["z"]}, "n": {"uses": ["y"]}},
        "variables": VARIABLES,
    }
    assert plan(load_usage(model)).counts == {"exhaustive": 32 + 2, "each": 12, "pairs": 8 + 16 + 8}


RING = {
    "modules": {f"m{n}": {"uses": ["y"]} for n in range(40)},
    "transitions": [
        {"from": f"m{n}", "to": f"m{(n + s) % 40}"} for n in range(40) for s in (1, 3, 39)
    ],
    "variables": VARIABLES,
}


def visits(made, name):
    return sum(step.module == name for own in made.scenarios for step in own) / len(made.scenarios)


def test_failures_and_scores_steer_the_next_round():
    usage = load_usage(RING)
    first = plan(usage)
    table = scenario_table(first).assign(result="pass")
    table.loc[table["module"] == "m7", "result"] = "FAIL"
    assert visits(plan(usage, results=table), "m7") > 2 * visits(first, "m7")
    assert plan(usage, "white-box", results=table).covered < 20
    scores = pd.DataFrame({"module": ["m20", "m1"], "probability": [0.9, 0.01]})
    assert visits(plan(usage, scores=scores), "m20") > 2 * visits(first, "m20")
    assert plan(usage) == first != plan(usage, seed=1)
    with pytest.raises(InputError, match="write pass or fail"):
        plan(usage, results=table.assign(result="maybe"))


def test_faulty_models_and_names_that_stay_text():
    with pytest.raises(InputError, match=r"modules\.m: no variable 'xx'\. Did you mean 'x'"):
        load_usage({"modules": {"m": {"uses": ["xx"]}}, "variables": VARIABLES})
    text = scenario_markdown(plan(load_usage({"modules": {"<b>[x](y)\n# z": {}}})))
    assert r"\<b\>\[x\](y) \# z" in text


def test_the_command_writes_each_format_and_reads_its_own_table_back(cli):
    model = ROOT / "configs/architecture/shop.yaml"
    cli("scenarios", model, "--out", "round.csv")
    Path("done.csv").write_text(Path("round.csv").read_text().replace(",\n", ",fail\n", 1))
    assert "would be lost" in cli("scenarios", model, "--out", "done.csv", code=2).stderr
    assert "## Scenario 1" in cli("scenarios", model, "--results", "done.csv").stdout
    result = json.loads(cli("scenarios", model, "--strategy", "white-box", "--json").stdout)
    assert (result["covered"], result["uncovered"]) == (9, [])


@given(models(), st.booleans())
def test_only_white_box_reaches_what_the_program_sets(model, from_start):
    modules = {
        name: own | {"sets": own["sets"][1:], "computes": own["sets"][:1]}
        for name, own in model["modules"].items()
    }
    usage = load_usage(model | {"modules": modules})
    check_walks({**model, "modules": modules}, plan(usage, from_start=from_start), from_start)
    if any(usage.uses):
        made = plan(usage, "white-box", from_start=from_start)
        check_walks(model, made, from_start)
        assert (
            made.uncovered == plan(load_usage(model), "white-box", from_start=from_start).uncovered
        )
        for step in (step for scenario in made.scenarios for step in scenario):
            assert set(step.computed) == set(step.values) & set(modules[step.module]["computes"])


TOTAL = {
    "modules": {"basket": {"uses": ["x"], "computes": ["y"]}, "pay": {"uses": ["y"]}},
    "transitions": [{"from": "basket", "to": "pay"}],
    "variables": VARIABLES,
}


def test_a_computed_variable_is_no_input_and_is_shown_apart():
    usage = load_usage(TOTAL)
    assert usage.sets == [["x"], []]
    assert "only the program sets: y." in plan(usage).notes[-1]
    assert "computed" not in scenario_table(plan(usage))
    made = plan(usage, "white-box")
    assert scenario_table(made).loc[0, ["values", "computed"]].tolist() == ["x = a", "y = a"]
    assert "x = a; make the program set y = a" in scenario_markdown(made)
    for settings, message in (
        ({"sets": ["y"], "computes": ["y"]}, "both `sets` and `computes`"),
        ({"computes": ["w"]}, "no variable 'w'"),
    ):
        with pytest.raises(InputError, match=message):
            load_usage(TOTAL | {"modules": {"basket": settings, "pay": {}}})


def failures_with(*cells, result="fail"):
    rows = {"scenario": range(len(cells)), "module": "pay", "result": result, "variables": cells}
    return pd.DataFrame(rows)


@pytest.mark.parametrize(
    ("cells", "verdict"),
    [
        (["3", *["2"] * 98], True),
        (["3", *["2"] * 99], False),
        (["x; y, z", "", ""], True),
        (["x; y; x", "z", "0"], False),
        (["1", ""], None),
        (["", *["1"] * 99], False),
    ],
)
def test_the_one_percent_rule(cells, verdict):
    rounds = [failures_with(*cells[:1]), failures_with(*cells[1:])]
    made = plan(load_usage(TOTAL), "white-box", results=rounds)
    assert made.complex_failures.analyse_code is verdict
    assert made.complex_failures.text in scenario_markdown(made).replace("\\", "")


@pytest.mark.parametrize("count", [229, 230])
def test_few_failures_cannot_show_a_share_below_one_percent(count):
    rule = plan(load_usage(TOTAL), results=failures_with(*[1] * count)).complex_failures
    assert rule.upper_bound == pytest.approx(1 - 0.1 ** (1 / count))
    assert ("could be up to" in rule.text) == (count == 229)


def test_a_failures_variables_add_up_over_its_steps_and_slips_are_refused():
    usage, steps = load_usage(TOTAL), failures_with("x; y", "z").assign(scenario=1)
    assert plan(usage, results=steps).complex_failures.complex == 1
    for table, message in (
        (failures_with("x; w"), "'w' is neither"),
        (failures_with("-1"), "'-1' is neither"),
        (failures_with("2.5"), "'2.5' is neither"),
        (failures_with("3", result="pass"), "did not fail"),
    ):
        with pytest.raises(InputError, match=message):
            plan(usage, results=table)


@pytest.mark.parametrize("strategy", ["black-box", "white-box"])
def test_each_step_of_planning_reports_from_its_start_to_its_end(strategy):
    modules = {name: {"uses": ["x", "z"], "sets": ["x", "z"]} for name in "abc"}
    usage, steps = load_usage({"modules": modules, "variables": VARIABLES}), {}

    def progress(step, done, total):
        steps.setdefault((step, total), []).append(done)

    assert plan(usage, strategy, progress=progress) == plan(usage, strategy)
    assert len(steps) >= 2
    assert all(done == list(range(total + 1)) for (_, total), done in steps.items())
