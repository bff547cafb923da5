import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from faultcast import InputError
from faultcast.reliability.chains import analyse, load_chain, summary
from faultcast.reliability.chains.formulas import value_of
from support import ROOT

UNIT = {
    "parameters": {"mu": "1 / mttr", "lambda": 1e-3, "mttr": 8},
    "up": ["ok"],
    "down": ["broken"],
    "transitions": [
        {"from": "ok", "to": "broken", "rate": "lambda"},
        {"from": "broken", "to": "ok", "rate": "mu"},
    ],
}


def solved(model, time=None, **parameters):
    return summary(analyse(load_chain(model, parameters), time=time))


def test_one_repairable_unit_in_closed_form():
    result, both = solved(UNIT, 10), 0.126
    assert result["availability"] == approx((0.125 + 1e-3 * np.exp(-10 * both)) / both)
    assert (result["reliability"], result["mttf"]) == approx((np.exp(-0.01), 1000))
    assert solved(UNIT, mttr="2 ^ 2")["steady_availability"] == approx(0.25 / 0.251)


def test_a_rate_of_zero_turns_a_transition_off():
    assert solved(UNIT, 100, mu=0)["failed"] == approx(-np.expm1(-0.1))
    never = solved(UNIT, **{"lambda": 0})
    assert (never["mttf"], never["availability"]) == (None, 1)
    assert solved(UNIT | {"start": "broken"}, 8)["reliability"] == 0


def test_the_updated_system_settles_at_its_last_versions_availability_after_a_dip():
    result = solved(ROOT / "configs/chains/updates.yaml", 2000)
    assert result["steady_availability"] == approx(1 / (1 + 1e-4 * 200 + 1e-2 * 0.1))
    assert result["mttf"] == approx(1 / (1e-4 + 1e-2 + 1.221e-3 + 1e-2))
    assert min(result["curves"]["availability"]) < 0.96 and len(result["states"]) == 11


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"parameters": {"mu": "1 / mtr", "lambda": 1, "mttr": 1}}, "no parameter 'mtr'"),
        ({"parameters": {"mu": "1 / 0", "lambda": 1}}, "no finite value"),
        ({"parameters": {"mu": "9 ^ 9 ^ 9", "lambda": 1}}, "no finite value"),
        ({"parameters": {"mu": "lambda", "lambda": "mu"}}, "cycle"),
        ({"parameters": {"mu": "-1", "lambda": 1}}, r"transitions\.1.*negative"),
        (
            {"parameters": {"mu": "lambda.real", "lambda": 1}},
            "'.' is not expected. Use numbers, parameters",
        ),
        ({"down": ["brokn"]}, "neither `up` nor `down`"),
        ({"down": ["broken", "spare"]}, "Nothing leads to 'spare'"),
        ({"down": ["broken", "ok"]}, "listed twice"),
    ],
)
def test_a_faulty_chain_gets_its_place_and_cause(changes, message):
    with pytest.raises(InputError, match=message):
        load_chain(UNIT | changes)


@given(st.text("x0123.e+-*/^() [,_", max_size=12))
@pytest.mark.filterwarnings("error")
def test_any_text_is_a_number_or_one_clear_error(text):
    try:
        assert np.isfinite(value_of(text, {"x": -2.0}, "here"))
    except InputError as error:
        assert str(error).startswith("here")


@pytest.mark.parametrize(
    ("text", "value"), [("1 +\n 2", 3), ("1\xa0+ 2", 3), ("010 * 0.05", 0.5), ("100e-02", 1)]
)
def test_line_breaks_and_leading_zeros_in_a_formula(text, value):
    assert value_of(text, {}, "here") == value


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1e308 / (1e308 * 10)", "no finite value"),
        ("(1e999 - 1e999) ^ 0", "no finite value"),
        ("1e31", "past the limit of 1e"),
    ],
)
def test_an_overflow_is_not_hidden(text, message):
    with pytest.raises(InputError, match=message):
        value_of(text, {}, "here")
