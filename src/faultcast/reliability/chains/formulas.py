"""Arithmetic over named parameters. It is walked as a tree, and never run as code."""

import ast
import math
import operator
import re
from collections.abc import Callable, Mapping

from faultcast.errors import InputError, quoted, suggestion

_NAME = re.compile(r"(?<![\w.])[^\W\d]\w*")
_LONGEST = 500
_OPERATORS: dict[type, Callable[..., float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: math.pow,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}


def names_in(formula: str) -> list[str]:
    return _NAME.findall(formula)


def value_of(formula: str, known: Mapping[str, float], place: str) -> float:
    for name in (name for name in names_in(formula) if name not in known):
        hint = suggestion(name, known) if known else "Add it to `parameters`."
        raise InputError(f"{place}: there is no parameter {quoted(name)}. {hint}")

    def walk(node: ast.AST) -> float:
        if isinstance(node, ast.Constant) and isinstance(node.value, int | float):
            return float(node.value)
        if isinstance(node, ast.BinOp):
            return _OPERATORS[type(node.op)](walk(node.left), walk(node.right))
        if isinstance(node, ast.UnaryOp):
            return _OPERATORS[type(node.op)](walk(node.operand))
        raise SyntaxError

    # Values go in first, so that a parameter may be called `lambda`.
    numbers = _NAME.sub(lambda name: f"({known[name[0]]!r})", formula.strip()).replace("^", "**")
    try:
        if len(formula) > _LONGEST or re.search(r"[^-+*/().\deE\s]", numbers):
            raise SyntaxError
        value = walk(ast.parse(numbers, mode="eval").body)
    except (SyntaxError, KeyError, RecursionError, MemoryError):
        raise InputError(
            f"{place}: {quoted(formula)} is no formula. Use numbers, parameters, + - * / ^ and "
            f"brackets, in up to {_LONGEST} characters."
        ) from None
    except (ArithmeticError, ValueError):
        value = math.nan
    if not abs(value) <= 1e30:
        raise InputError(
            f"{place}: {quoted(formula)} has no finite value. Check what it divides by."
        )
    return value
