"""Modules whose failure rates follow growth curves, against closed forms and quadrature."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import integrate, linalg, stats

from faultcast import InputError
from faultcast.reliability.architecture import analyse, load_architecture, summary
from faultcast.report.architecture.page import architecture_report
from histories import BELL

CURVE = {"a": 40, "b": 0.02, "tested": 200}


def solved(model, **options):
    return summary(analyse(load_architecture(model), **options))


def alone(**module):
    """A module that runs for ever."""
    loop = [{"from": "app", "to": "app", "rate": 1}]
    return {"time_unit": "hour", "modules": {"app": module}, "transitions": loop}


@pytest.fixture
def bell():
    pd.DataFrame({"hour": range(1, 26), "failures": BELL}).to_csv("bell.csv", index=False)
    return "bell.csv"


def test_one_module_has_goel_and_okumotos_closed_forms():
    result = solved(alone(growth=CURVE), time=10, test_time=50, target_reliability=0.99)
    rate = 40 * 0.02 * np.exp(-0.02 * 250)
    assert (result["reliability"], result["mttf"]) == approx((np.exp(-10 * rate), 1 / rate))
    testing = result["testing"]
    expected = 40 * (np.exp(-0.02 * 250) - np.exp(-0.02 * 260))
    assert testing["reliability_along_curves"] == approx(np.exp(-expected))
    needed = np.log(10 * 40 * 0.02 / -np.log(0.99)) / 0.02 - 200
    assert needed <= testing["needed_test_time"] < needed * 1.001
    for stage in testing["stages"]:
        assert stage["mttf"] == approx(np.exp(0.02 * (200 + stage["test_time"])) / 0.8)
    assert result["ranges"] is None


def test_the_fit_to_musas_data_is_the_published_one_in_the_models_unit(bell):
    model = alone(failures=bell, growth="goel-okumoto") | {"time_unit": "minute"}
    result = solved(model, test_time=600)
    assert 60 / result["mttf"] == approx(142.315 * 0.1246 * np.exp(-0.1246 * 35), rel=1e-3)
    low, high = result["ranges"]["mttf"]
    assert result["testing"]["stages"][0]["mttf"] < low < result["mttf"] < high


def test_a_rate_too_small_to_invert_is_zero():
    result = solved(alone(growth=CURVE), test_time=715 / 0.02 - 200)
    assert (result["reliability"], result["mttf"], result["modules"][0]["failure_rate"]) == (
        1,
        None,
        0,
    )


def test_a_history_alone_follows_the_averaged_models(bell):
    stages = solved(alone(failures=bell), time=1)["testing"]["stages"]
    assert all(np.diff([stage["reliability"] for stage in stages]) > 0)


def test_in_continuous_time_the_published_formula_is_an_integral_over_the_flow():
    model = {
        "modules": {
            "a": {"growth": CURVE | {"s": 1.5}},
            "b": {"growth": CURVE | {"b": 0.03}},
            "c": {"failure_rate": 0.004},
        },
        "transitions": [
            {"from": a, "to": b, "rate": rate}
            for a, b, rate in (("a", "b", 0.5), ("b", "c", 0.1), ("c", "a", 2))
        ],
    }
    generator = np.array([[-0.5, 0.5, 0], [0, -0.1, 0.1], [2, 0, -2]])

    def rates(t):
        return np.array([*40 * stats.gamma.pdf(200 + t, [2.5, 1], scale=[50, 1 / 0.03]), 0.004])

    expected = integrate.quad(lambda t: linalg.expm(generator * t)[0] @ rates(t), 0, 40)[0]
    result = solved(model, time=40)
    assert result["testing"]["reliability_along_curves"] == approx(np.exp(-expected), rel=5e-4)
    assert result["reliability"] == approx(
        linalg.expm(40 * (generator - np.diag(rates(0))))[0].sum()
    )


def test_in_discrete_time_a_curve_runs_for_its_modules_mean_time():
    model = {
        "modules": {
            "a": {"growth": CURVE, "duration": 5, "exit": 0.25},
            "b": {"failure_probability": 0.01, "duration": 1},
        },
        "transitions": [
            {"from": "a", "to": "b", "probability": 0.75},
            {"from": "b", "to": "a", "probability": 1},
        ],
    }
    result = analyse(load_architecture(model), target_reliability=0.99)
    expected = 40 * (np.exp(-0.02 * 200) - np.exp(-0.02 * 220)) + 3 * 0.01
    assert result.testing.reliability_along_curves == approx(np.exp(-expected))
    assert summary(result)["testing"]["needed_test_time"] is None
    assert "Testing alone does not meet" in architecture_report(result)


def test_a_target_is_met_only_after_the_peak_and_a_rising_rate_gets_a_warning():
    result = solved(alone(growth=CURVE | {"s": 2, "tested": "1 min"}), target_mttf=1000)
    assert "yet to peak" in result["notes"][-1]
    assert (result["budget"]["met"], result["budget"]["surely_met"]) == (True, False)
    after = result["testing"]["needed_test_time"] + 1 / 60
    assert after > 100 and 40 * stats.gamma.pdf(after, 3, scale=50) == approx(0.001, rel=2e-3)


def test_the_fault_rate_is_solved_from_the_present_rates():
    model = {
        "modules": {"a": {"growth": CURVE}, "b": {"sources": "*.py"}},
        "transitions": [{"from": "a", "to": "b", "rate": 1}, {"from": "b", "to": "a", "rate": 1}],
    }
    scores = pd.DataFrame({"path": ["b.py"], "expected_faults": [2]})
    result = solved(model, scores=scores, failure_rate=0.02, test_time=500)
    assert result["fault_rate"] == approx((0.04 - 0.8 * np.exp(-4)) / 2)


@pytest.mark.parametrize(
    ("module", "options", "message"),
    [
        ({"growth": "goel-okumoto"}, {}, "app.growth: give either"),
        ({"growth": {"a": 1, "b": 1}}, {}, "give either"),
        ({"growth": CURVE, "failures": "bell.csv"}, {}, "give either"),
        ({"growth": CURVE, "failure_rate": 1}, {}, "only one of failure_rate, growth"),
        ({"growth": CURVE | {"b": -1}}, {}, "app.growth.b"),
        ({"growth": CURVE | {"tesetd": 1}}, {}, "Did you mean 'tested'"),
        ({"growth": "goel-okumotto", "failures": "bell.csv"}, {}, "Did you mean 'goel-okumoto'"),
        ({"growth": "jelinski-moranda", "failures": "bell.csv"}, {}, "time of each failure"),
        ({"growth": "goel-okumoto", "failures": "flat.csv"}, {}, "no estimate for flat.csv"),
        ({"growth": CURVE}, {"test_time": -1}, "--test-time must be"),
        ({"failure_rate": 1}, {"test_time": 1}, "--test-time needs"),
    ],
)
def test_bad_input_is_refused(bell, module, options, message):
    pd.DataFrame({"hour": range(1, 9), "failures": [5, 4] * 2 + [4, 5] * 2}).to_csv(
        "flat.csv", index=False
    )
    with pytest.raises(InputError, match=message):
        solved(alone(**module), **options)
