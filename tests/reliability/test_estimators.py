import itertools
import json
import re
from math import comb
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats
from typer.testing import CliRunner

from faultcast import InputError
from faultcast.cli.estimate import app
from faultcast.reliability import estimators as e
from faultcast.reliability.architecture import analyse, load_architecture, summary
from faultcast.reliability.estimators.junit import failure_types, read_junit
from faultcast.reliability.estimators.pairwise import use_case_model
from faultcast.reliability.estimators.profiles import read_profile
from support import ROOT

EXAMPLE = {"loop_ifs": (1, 1, 0), "loops": (12, 8, 1), "branches": 2, "system_links": 5, "io": 26}
EXAMPLE |= {"arithmetic": 10, "assignments": 53, "comments": 9, "run_time": 3.41}


def test_the_nine_metric_example():
    printed = e.early("computation", **EXAMPLE, printed_weights=True).values
    assert printed == approx(
        {"total_faults": 15.5091, "failure_rate": 0.022741, "run_reliability": 0.92538}, rel=2e-5
    )
    assert e.early("computation", **EXAMPLE)["total_faults"] == approx(15.3528, abs=1e-4)
    negative = e.early("control", comments=900)
    assert negative["total_faults"] == 0 and negative.warnings


def test_the_other_formulas_before_testing():
    assert e.regression(1000, 40)["total_faults"] == approx(141.1)
    assert e.halstead(900, 600, 24, 40)["total_faults"] == approx(1500 * 6 / 3000)
    assert e.halstead()["total_faults"] == 0
    release = e.ibm(20, 100, fixed=200)
    assert (release["total_faults"], release["faults_left"]) == approx((105 + 138, 43))
    assert release.intervals["total_faults"] == approx((24.3, 2430)) and "OS/360" in release.assumes


def test_mills_and_the_quality_index_on_the_published_example():
    assert e.mills(37, 30, 31)["total_faults"] == approx(38.2, abs=0.05)
    assert e.quality(37, 31.3, 31, 37.9)["quality_index"] == approx(0.692, abs=5e-4)
    assert e.quality(37, 30.2, 31, 34.7)["quality_index"] == approx(0.729, abs=5e-4)
    assert e.quality(30, 31.3, 31, 37.9).warnings


def test_mills_confidence_in_a_claim():
    assert e.mills(19, 19, 0, claim=0)["claim_confidence"] == approx(0.95)
    assert e.mills(10, 8, 1, claim=3)["claim_confidence"] == approx(comb(10, 7) / comb(14, 11))
    assert e.mills(10, 10, 4, claim=3)["claim_confidence"] == 0


@pytest.mark.parametrize(("native_found", "claim"), [(0, 0), (1, 3), (3, 3), (2, 4), (4, 3)])
def test_the_confidence_by_finds_against_every_order_of_finding(native_found, claim):
    seeded, seeded_found = 6, 4
    orders = list(itertools.combinations(range(seeded + claim + 1), seeded))
    more = sum(order[seeded_found - 1] - (seeded_found - 1) > native_found for order in orders)
    found = e.mills(seeded, seeded_found, native_found, claim=claim)
    assert found["claim_confidence_by_finds"] == approx(more / len(orders))
    assert (found["claim_confidence"] == approx(more / len(orders))) == (native_found >= claim)


def test_basin_is_the_hypergeometric_maximum():
    totals = np.arange(7, 500)
    likeliest = totals[stats.hypergeom.pmf(7, 1900, totals, 280).argmax()]
    assert e.basin(2000, 100, 300, 20, 7)["total_faults"] == likeliest


def test_two_teams():
    own = e.two_teams(25, 30, 15).values
    assert [own[key] for key in ("total_faults", "faults_left", "chapman")] == approx(
        [50, 10, 49.375]
    )
    apart = e.two_teams(3, 4, 0)
    assert apart["total_faults"] == 19 and apart.summary()["intervals"]["total_faults"][1] is None


def test_intervals_cover_the_truth_in_simulated_searches():
    generator, covered = np.random.default_rng(0), []
    for _ in range(20):
        one, two, seeds = (generator.random(size) < 0.4 for size in (80, 80, 30))
        estimates = (
            e.mills(30, int(seeds.sum()), int(one.sum())),
            e.two_teams(int(one.sum()), int(two.sum()), int((one & two).sum())),
            e.basin(5000, 0, 1000, 0, int(generator.hypergeometric(80, 4920, 1000))),
        )
        covered.append(
            [low <= 80 <= high for low, high in (x.intervals["total_faults"] for x in estimates)]
        )
    assert (np.mean(covered, axis=0) >= 0.85).all()
    spells = generator.poisson([80, 30 * 2], (1000, 2)).tolist()
    ends = np.array([e.shooman(a, 1, 0, b, 2, 50).intervals["total_faults"] for a, b in spells])
    assert np.mean((ends[:, 0] <= 80) & (ends[:, 1] >= 80)) >= 0.89


def test_nelsons_bound_is_clopper_and_pearsons():
    assert e.nelson(299, 0, confidence=0.95)["lower_bound"] == approx(0.05 ** (1 / 299))
    own = e.nelson(500, 3, series=10)
    peer = stats.binomtest(497, 500, alternative="greater").proportion_ci(0.9).low
    assert (own["lower_bound"], own["series_reliability"]) == approx((peer, 0.994**10))


def test_nelson_with_a_profile_weighs_partitions_and_its_bound_holds():
    def of(common, rare):
        return e.nelson(
            profile=[e.Partition("a", 0.9, 50, common), e.Partition("b", 0.1, 150, rare)]
        )

    own = of(1, 30)
    assert own["reliability"] == approx(1 - 0.018 - 0.02)
    assert own["chi_square"] == approx(stats.chisquare([50, 150], [180, 20]).statistic)
    draws = np.random.default_rng(0).binomial([50, 150], [0.02, 0.2], (500, 2))
    assert np.mean([of(*row)["lower_bound"] <= 0.962 for row in draws]) >= 0.9


def test_corcoran():
    assert e.corcoran(100, [(5, 0.9), (1, 1), (4, 0)])["reliability"] == approx(0.9 + 0.036)


def test_volkovs_example():
    values = [e.volkov(0.2, 0.25, fixes, limit=0.95)["reliability"] for fixes in (1, 2, 5, 10)]
    assert values == approx([0.3974, 0.5428, 0.7871, 0.9146], abs=5e-5)
    own = e.volkov(0.2, 0.25, 0, limit=0.95, target=0.9146)
    assert (own["harm"], own["fixes_to_target"]) == (approx(0.013158, rel=1e-4), 10)


def test_two_point_shooman_recovers_the_line_through_its_rates():
    own = e.shooman(45, 100, 10, 20, 100, 60, instructions=1000, mission=5).values
    expected = {"total_faults": 100, "faults_left": 40, "failure_rate": 0.2, "constant": 5}
    assert own == approx(expected | {"reliability": np.exp(-1)})


@pytest.mark.parametrize(
    ("rule", "scores"),
    [
        ("min", [0.267, 0.423, 0.5, 0.5, 0.577, 0.733]),
        ("max", [0.267, 0.360, 0.5, 0.5, 0.640, 0.733]),
        ("sum", [0.324, 0.372, 0.5, 0.5, 0.628, 0.676]),
    ],
)
def test_the_fuzzy_table(rule, scores):
    terms = {"L": "low", "M": "Medium", "H": "high"}
    pairs = [[terms[own] for own in pair] for pair in ("LL", "ML", "LH", "MM", "MH", "HH")]
    assert [e.fuzzy(pair, rule)["score"] for pair in pairs] == approx(scores, abs=6e-4)


def test_hedges_sharpen_and_blur():
    ratings = ("more or less high", "almost high", "high", "fairly high", "very-high")
    assert (np.diff([e.fuzzy([own])["score"] for own in ratings]) > 0).all()


def test_pairwise_gives_back_consistent_ratios_and_measures_a_contradiction():
    exact = {("a", "b"): 2, ("c", "a"): 1 / 6, ("b", "c"): 3}
    assert e.pairwise(exact).values == {
        "probabilities": approx({"a": 0.6, "b": 0.3, "c": 0.1}),
        "consistency_ratio": approx(0, abs=1e-9),
    }
    # For three items, the largest eigenvalue is 1 + d + 1 / d, with d the cube root of the cycle.
    cycle = e.pairwise({("a", "b"): 2, ("b", "c"): 2, ("c", "a"): 2})
    assert cycle["consistency_ratio"] == approx((3.5 - 3) / 2 / 0.58) and cycle.warnings
    mixed = e.pairwise(exact, {("a", "d"): 1}, shares=[3, 1])["probabilities"]
    assert (mixed["a"], mixed["d"]) == approx((0.575, 0.125))


@pytest.mark.parametrize(
    ("estimate", "message"),
    [
        (lambda: e.shooman(3, 13, 3, 7, 12, 10), "no estimate.*0.231 to 0.583, and must fall"),
        (lambda: e.shooman(5, 1, 3, 1, 1, 3), "no fault was fixed"),
        (lambda: e.mills(10, 0, 5), "no seeded fault was found"),
        (lambda: e.mills(10, 11, 5), "--seeded-found must be from 0 to 10"),
        (lambda: e.two_teams(5, 3, 4), "--both"),
        (lambda: e.basin(100, 10, 5, 5, 0), "no estimate"),
        (lambda: e.nelson(10, 11), "--failures"),
        (lambda: e.nelson(profile=[e.Partition("a", 1, 0, 0)]), "never run"),
        (lambda: e.nelson(profile=[e.Partition("a", 0.5, 1, 0)]), "sum to 0.5"),
        (lambda: e.corcoran(5, [(4, 1), (3, 1)]), "--failures"),
        (lambda: e.volkov(0.2, 0.25, 1, limit=0.9, target=0.95), "no number of fixes"),
        (lambda: e.volkov(0.2, 0.7, 1, harm=0.6), "swing"),
        (lambda: e.halstead(5, 5, 9, 1), "--distinct-operators"),
        (lambda: e.fuzzy(["superb"]), "no rating"),
        (lambda: e.pairwise({("a", "b"): 2, ("b", "a"): 2}), "reverse"),
        (lambda: e.pairwise({("a", "b"): 2, ("b", "c"): 2}), "not compared"),
    ],
)
def test_refusals(estimate, message):
    with pytest.raises(InputError, match=message):
        estimate()


JUNIT = """<?xml version="1.0"?><testsuites><testsuite tests="99">
<testcase classname="shop.Pay" name="a"><failure type="Timeout"/></testcase>
<testcase classname="shop.Pay" name="b"><flakyFailure type="Timeout"/></testcase>
<testcase classname="shop.Pay" name="c"><skipped/></testcase>
<testcase classname="shop.Browse" name="payload"/>
<testcase classname="other" name="e"><error message="KeyError: 3"/></testcase>
</testsuite></testsuites>"""


def test_junit_reports_as_runs_and_partitions():
    Path("report.xml").write_text(JUNIT)
    Path("usage.csv").write_text("partition,probability\npay,25%\n*.Browse.*,75%\n")
    runs = read_junit(".")
    assert (len(runs), failure_types(runs)) == (5, {"Timeout": 2, "KeyError": 1})
    profile, notes = read_profile("usage.csv", runs)
    assert [(own.runs, own.failures) for own in profile] == [
        (3, 2),
        (1, 0),
    ] and "in no partition: 1 run, 1 failed" in notes[-1]
    for text, message in (
        (JUNIT[:200], "line 3"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><a/>', "entity"),
    ):
        Path("report.xml").write_text(text)
        with pytest.raises(InputError, match=message):
            read_junit("report.xml")


def test_the_command_lists_estimators_and_calls_a_total_total_faults(cli):
    assert "Runs that passed or failed\n  nelson" in cli("estimate").stdout
    counts = ("--seeded", 37, "--seeded-found", 30, "--native-found", 31)
    assert json.loads(cli("estimate", "mills", *counts, "--json").stdout)["total_faults"] == approx(
        31 * 37 / 30
    )
    refused = cli("estimate", "shooman", "--first", 3, 13, 3, "--second", 7, 12, 10, code=2)
    assert "must fall" in refused.stderr


def test_halstead_from_source_is_that_of_its_counts(cli):
    Path("a.c").write_text("int f(int a) { return a + 1; }\n")
    (row,) = json.loads(cli("measure", "a.c", "--level", "file", "--format", "json").stdout)[
        "modules"
    ]
    counts = (row[f"{a}_{b}"] for a in ("total", "unique") for b in ("operators", "operands"))
    found = json.loads(cli("estimate", "halstead", "a.c", "--json").stdout)
    assert found["total_faults"] == approx(e.halstead(*counts)["total_faults"], rel=1e-3)


def test_comparisons_become_a_model_that_architecture_takes(cli):
    Path("pairs.csv").write_text(",browse,pay\nbrowse,1,\npay,1/3,1\n")
    for name in ("browse", "pay"):
        Path(f"{name}.mmd").write_text(f"sequenceDiagram\nweb->>{name}: go")
    cli("estimate", "pairwise", "pairs.csv", "--out", "usage.yaml")
    modules = summary(analyse(load_architecture("usage.yaml")))["modules"]
    assert {own["name"]: own["visits"] for own in modules} == approx(
        {"web": 1, "browse": 0.75, "pay": 0.25}
    )


@pytest.mark.parametrize(
    ("text", "failures"),
    [
        ('<testcase status="failed"/>', ["failure"]),
        ('<testcase status="fail"><error type="E"/></testcase>', ["E"]),
        ("<testcase/><flakyFailure/>", [None]),
    ],
)
def test_a_junit_outcome_belongs_to_its_own_test(text, failures):
    Path("report.xml").write_text(f"<testsuite>{text}</testsuite>")
    assert [run.failure for run in read_junit("report.xml")] == failures


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("<testcase><failure/><testcase/></testcase>", "line 1: a <testcase> within another"),
        (f'<?xml version="1.0" encoding="{"x" * 200}"?><a/>', r"encoding, 'x{1,60}\.{3}'"),
    ],
)
def test_a_faulty_junit_report(text, message):
    Path("report.xml").write_text(text)
    with pytest.raises(InputError, match=message):
        read_junit("report.xml")


@pytest.mark.parametrize("content", ["- name: a\n", "7\n", "use_cases: []\norder: 2\n"])
def test_use_cases_replace_no_file_that_holds_anything_else(content):
    estimate, path = e.pairwise({("a", "b"): 3}), Path("model.yaml")
    path.write_text(content)
    with pytest.raises(InputError, match="holds more than use cases"):
        use_case_model(estimate, path)
    path.write_text("use_cases: []\n")
    cases = json.loads(use_case_model(estimate, path))["use_cases"]
    assert [case["probability"] for case in cases] == [0.75, 0.25]


EXAMPLES = ROOT / "configs" / "estimators"


def printed(*arguments):
    return CliRunner().invoke(app, [*map(str, arguments)], catch_exceptions=False).stdout


def test_the_field_failure_rate_is_a_share_of_the_faults_a_statement():
    estimate = e.regression(5000, 120)
    assert estimate.intervals["field_failure_rate"] == approx((1.1622e-4, 1.1622e-3))
    assert estimate["field_failure_rate"] == approx(1.1622e-4 * 10**0.5)


def test_the_textbooks_paths_and_its_transposed_matrix():
    found = json.loads(printed("fuzzy", "--paths", EXAMPLES / "paths.csv", "--json"))
    assert found["membership"] == approx({"0.7": 0.04, "0.8": 0.018, "0.9": 0.01})
    assert (found["score"], found["centroid"]) == approx((0.0214, 0.756), rel=1e-3)
    swapped = pd.read_csv(EXAMPLES / "paths.csv")
    rows = [(0.8, 0.4, 0.2), (0.9, 0.1, 0.3), (0.2, 0.1, 0.1)]
    swapped["probability"] = [f"{a}/0.7 + {b}/0.8 + {c}/0.9" for a, b, c in rows]
    estimate = e.fuzzy_paths(swapped)
    assert [*estimate["membership"].values()] == approx([0.09, 0.01, 0.03])
    assert round(estimate["score"], 2) == 0.04


def test_ratings_along_a_path_give_the_scores_that_the_textbook_prints():
    Path("paths.csv").write_text("path,ratings,probability\na,low; low,high\nb,medium > low,low\n")
    estimate = e.fuzzy_paths("paths.csv")
    assert estimate["path_scores"] == approx({"a": 0.267, "b": 0.423}, abs=5e-4)
    ends = [estimate["membership"][x] for x in ("0", "0.5", "1")]
    assert ends == approx([0.423, 0.423 / 2, 0.267], abs=5e-4)
    shown = printed("fuzzy", "--paths", "paths.csv", "--rule", "max")
    assert re.search(r"Score of b +0\.36", shown)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("path,score\na,0.1", "probability"),
        ("path,score,ratings,probability\na,0.1,low,low", "either a column"),
        ("path,score,probability\na,0.1,1/1.5", "line 2.*'1.5' is not a number from 0 to 1"),
        ("path,score,probability\na,0.1,1/0.5 + 0.2/0.50", "listed twice"),
        ("path,score,probability\na,,low", "line 2.*from 0 to 1"),
        ("path,score,probability\na,0.1,low\na,0.2,low", "line 3.*name of its own"),
        ("path,ratings,probability\na,lwo,high", "line 2.*no rating"),
        ("path,score,probability\na,0,0.5", "no estimate"),
    ],
)
def test_bad_paths_are_refused(text, message):
    Path("paths.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        e.fuzzy_paths("paths.csv")


def test_actors_shares_come_from_their_comparisons_by_name():
    tables, actors = [EXAMPLES / "member.csv", EXAMPLES / "guest.csv"], EXAMPLES / "actors.csv"
    found = json.loads(printed("pairwise", *tables, "--actors", actors, "--json"))
    assert found["actor_shares"] == approx({"guest": 0.75, "member": 0.25})
    expected = {"browse": 0.75 * 0.8 + 1 / 7, "search": 0.75 * 0.2 + 0.5 / 7, "pay": 0.25 / 7}
    assert found["probabilities"] == approx(expected)
    for arguments, message in (
        (("pairwise", tables[0], "--actors", actors), "one table for each actor"),
        (("pairwise", *tables, "--actors", actors, "--share", 1), "not both"),
        (("fuzzy", "low", "--paths", actors), "or else --paths"),
    ):
        with pytest.raises(InputError, match=message):
            printed(*arguments)


def test_actors_that_contradict_each_other_get_a_warning():
    circle = {("a", "b"): 5, ("b", "c"): 5, ("c", "a"): 5}
    estimate = e.pairwise(*[{("x", "y"): 1}] * 3, shares=circle, names=["a", "b", "c"])
    assert estimate["consistency_ratio"] == approx((1 + 5 + 1 / 5 - 3) / 2 / 0.58)
    assert estimate.warnings
