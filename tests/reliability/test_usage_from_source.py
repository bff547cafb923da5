"""A usage model from traces and Python source, and the advice on when to switch strategy."""

import math
from pathlib import Path

import pandas as pd
import pytest
from pytest import approx

from faultcast import InputError
from faultcast.reliability.scenarios import load_usage, plan

STATE = "LIMIT = 9\nORDERS = []\ncount = 0\n"
CART = """
import state
from state import ORDERS, LIMIT

class Base:
    def __init__(self, owner: str):
        self.owner = owner
        self.items = {}

class Cart(Base):
    def add(self, name, unused=None):
        self.items[name] = LIMIT
        return self.label()

    def label(self):
        count = 1
        return self.owner, count

def pay(cart: "Cart | None"):
    ORDERS.append(cart.items)
    state.count += 1
    def undo():
        cart.owner = None
"""


def usage_of(*names, **options):
    return load_usage(traces=pd.DataFrame({"run": 1, "module": names}), **options)


def test_parameters_attributes_and_globals_are_told_apart_from_locals_and_constants():
    Path("state.py").write_text(STATE)
    Path("cart.py").write_text(CART)
    functions = ("Base.__init__", "Cart.add", "Cart.label", "pay", "pay.undo")
    usage = usage_of(*(f"cart.py::{name}" for name in functions), "state.py::<module>")
    assert [sorted(uses) for uses in usage.uses] == [
        ["Base.__init__(owner)"],
        ["Base.items", "Cart.add(name)"],
        ["Base.owner"],
        ["Base.items", "pay(cart)", "state.ORDERS", "state.count"],
        ["pay(cart)"],
        [],
    ]
    assert [sorted(sets) for sets in usage.sets[1:5]] == [
        ["Base.items", "Cart.add(name)", "Cart.add(unused)"],
        [],
        ["pay(cart)", "state.ORDERS", "state.count"],
        ["Base.owner", "pay(cart)"],
    ]
    result = plan(usage, "white-box")
    assert (result.covered, result.uncovered) == (9, ())
    assert set(usage_of("cart.py", "state.py").uses[0]) == {v for uses in usage.uses for v in uses}


@pytest.mark.parametrize(
    ("source", "valid", "invalid"),
    [
        ("(x): pass", ["any value"], []),
        ("(x=False): pass", ["True", "False"], []),
        ("(x: Optional[str]): pass", ["non-empty", "empty", "None"], []),
        ("(x: Literal['a', 'b']): pass", ["'a'", "'b'"], []),
        ("(x): return x in ('a', 'b')", ["'a'", "'b'", "other text"], []),
        ("(x): return x is None", ["not None", "None"], []),
        ("(x: int):\n if x < 1 or x > 9: raise E", ["1", "2", "8", "9"], ["x < 1", "x > 9"]),
        ("(x: list):\n assert x", ["one item", "several items"], ["not x"]),
        ("(x):\n x = x or 1\n assert x", ["any value"], []),
        ("(x):\n if x and sys.flag: raise E", ["any value"], []),
        ("(x, y):\n if y: return\n assert x", ["any value"], []),
        ("(x: bool, y):\n if y:\n  if x: raise E", ["True", "False"], []),
    ],
)
def test_equivalence_classes_come_from_types_comparisons_and_checks(source, valid, invalid):
    Path("a.py").write_text(f"def f{source}")
    variable = usage_of("a.py::f").document.variables["f(x)"]
    assert (variable.valid, variable.invalid) == (valid, invalid)


def test_source_that_is_broken_or_outside_the_project_is_not_read():
    Path("project").mkdir()
    Path("project/bad.py").write_text("def f(:")
    Path("outside.py").write_text("def f(x): return x")
    usage = usage_of("bad.py::f", "../outside.py::f", root="project")
    assert usage.uses == [[], []] and "bad.py, ../outside.py" in usage.notes[0]


def results(failed, passed):
    outcomes = ["fail"] * failed + ["pass"] * passed + ["blocked"] * 7
    return pd.DataFrame({"scenario": range(len(outcomes)), "module": "m0", "result": outcomes})


HUNDRED = {"modules": {f"m{n}": {} for n in range(100)}}


@pytest.mark.parametrize(("failed", "switch"), [(14, False), (13, True), (0, True)])
def test_the_switch_comes_where_the_published_rule_puts_it(failed, switch):
    rounds = [results(40, 60), results(failed, 1000 - failed)]
    advice = plan(load_usage(HUNDRED), results=rounds, cost_ratio=10, fault_complexity=2).switch
    assert advice.threshold == approx(0.4 / 10 * math.log(100) / (2 * math.log(1000)))
    assert (advice.switch, advice.last_intensity) == (switch, failed / 1000)


def test_a_small_round_is_said_to_prove_little():
    advice = plan(load_usage(HUNDRED), results=[results(4, 6), results(0, 10)]).switch
    assert advice.upper_bound == approx(1 - 0.1 ** (1 / 10)) and "20.6%" in advice.text
    assert plan(load_usage(HUNDRED)).switch.switch is None
    with pytest.raises(InputError, match="--cost-ratio"):
        plan(load_usage(HUNDRED), cost_ratio=0)


def test_with_parameters_as_inputs_the_program_sets_attributes_and_globals():
    Path("state.py").write_text(STATE)
    Path("cart.py").write_text(CART)
    usage = usage_of("cart.py::pay", "state.py::<module>", inputs="parameters")
    assert (usage.sets[0], sorted(usage.computes[0])) == (
        ["pay(cart)"],
        ["state.ORDERS", "state.count"],
    )
    assert (
        plan(load_usage(usage.as_model()), "white-box").scenarios
        == plan(usage, "white-box").scenarios
    )
    assert "--inputs parameters" in usage_of("cart.py::pay", "state.py::<module>").notes[-1]
    for inputs, message in (("parameters", "under `computes`"), ("some", "all or parameters")):
        with pytest.raises(InputError, match=message):
            usage_of("web", inputs=inputs)
