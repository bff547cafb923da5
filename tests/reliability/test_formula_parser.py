"""The three kinds of formula share one parser. Python's own is the oracle."""

import random
from itertools import product

import numpy as np
import pytest

from faultcast import InputError
from faultcast.reliability import blocks, fault_trees
from faultcast.reliability.chains.formulas import value_of


def written(generator, operands, signs, prefixes, depth=3):
    if not depth or generator.random() < 0.25:
        return generator.choice(prefixes) + generator.choice(operands)
    parts = [written(generator, operands, signs, prefixes, depth - 1) for _ in range(3)]
    text = parts[0] + "".join(f" {generator.choice(signs)} {part}" for part in parts[1:])
    return f"{generator.choice(prefixes)}({text})" if generator.random() < 0.5 else text


def test_arithmetic_groups_as_in_python():
    generator = random.Random(0)
    for _ in range(300):
        text = written(generator, ["x", "2.", ".5"], [*"+-*/^", "**"], ["", "", "-", "+"], 2)
        try:
            expected = eval(text.replace("^", "**"), {"x": 1.5})
        except ArithmeticError:
            continue
        if isinstance(expected, float) and abs(expected) < 1e30:
            assert value_of(text, {"x": 1.5}, "here") == expected


@pytest.mark.parametrize("seed", range(10))
def test_logic_groups_as_in_python(seed):
    generator, chances = random.Random(seed), {"a": 0.1, "b": 0.3, "c": 0.8}
    states = [dict(zip("abc", row, strict=True)) for row in product((False, True), repeat=3)]

    def probability(text):
        holding = (state for state in states if eval(text, {}, state))
        return sum(np.prod([p if s[n] else 1 - p for n, p in chances.items()]) for s in holding)

    gate = written(generator, "abc", ["and", "or"], ["", "", "not "])
    events = {name: {"failure_probability": chance} for name, chance in chances.items()}
    tree = fault_trees.load_fault_tree({"gates": {"top": gate}, "events": events})
    assert fault_trees.analyse(tree).probability == pytest.approx(probability(gate))

    works = written(generator, "abc", ["and", "or"], [""]) + " or a and b and c"
    components = {name: {"failure_probability": 1 - chance} for name, chance in chances.items()}
    result = blocks.analyse(blocks.load_system({"components": components, "works": works}))
    assert result.working.holds[-1] == pytest.approx(probability(works))


def test_a_keyword_of_one_kind_of_formula_is_a_name_in_another():
    assert value_of("not * or - true", {"not": 2.0, "or": 3.0, "true": 1.0}, "here") == 5
    components = {name: {"failure_probability": 0.5} for name in ("xor", "true", "nand")}
    system = blocks.load_system({"components": components, "works": "xor or true and nand"})
    assert blocks.analyse(system).working.holds[-1] == 0.625


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("2 * (x + 1", "At character 5: this bracket is never closed"),
        ("x (1 - x)", r"At character 3: '\(' is not expected"),
        ("x, 2", "At character 2: ',' is not expected"),
        ("(x))", r"At character 4: '\)' is not expected"),
        ("x +", "ends too early"),
    ],
)
def test_an_error_points_at_its_character(text, message):
    with pytest.raises(InputError, match=message):
        value_of(text, {"x": 1.0}, "here")
