"""Arithmetic over named parameters. It is walked as a tree, and never run as code."""

import ast
import math
import operator
import re
from collections.abc import Callable, Mapping

from faultcast.errors import InputError, quoted, suggestion

_NAME = re.compile(r"(?<![\w.])[^\W\d]\w*")
_LEADING_ZEROS = re.compile(r"(?<![\w.])0+(?=\d)")
_LONGEST, _LARGEST = 500, 1e30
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
    if strangers := [name for name in names_in(formula) if name not in known]:
        name = strangers[0]
        hint = suggestion(name, known) if known else "Add it to `parameters`."
        raise InputError(f"{place}: there is no parameter {quoted(name)}. {hint}")

    def walk(node: ast.AST) -> float:
        if isinstance(node, ast.Constant) and isinstance(node.value, int | float):
            value = float(node.value)
        elif isinstance(node, ast.BinOp):
            value = _OPERATORS[type(node.op)](walk(node.left), walk(node.right))
        elif isinstance(node, ast.UnaryOp):
            value = _OPERATORS[type(node.op)](walk(node.operand))
        else:
            raise SyntaxError
        if not math.isfinite(value):  # At each step, since a later one could hide it.
            raise OverflowError
        return value

    # Python would refuse a line break, a no-break space and 05.
    plain = _LEADING_ZEROS.sub("", " ".join(formula.split()))
    # Values go in first, so that a parameter may be called `lambda`.
    numbers = _NAME.sub(lambda name: f"({known[name[0]]!r})", plain).replace("^", "**")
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
        raise InputError(
            f"{place}: {quoted(formula)} has no finite value. Check its divisors and powers."
        ) from None
    if abs(value) > _LARGEST:
        raise InputError(
            f"{place}: {quoted(formula)} comes to {value:g}, past the limit of {_LARGEST:g}."
        )
    return value
