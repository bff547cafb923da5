"""Arithmetic formulas over named parameters. They are never run as code."""

import math
import operator
from collections.abc import Callable, Mapping
from functools import reduce

from faultcast.errors import InputError, quoted, unknown_name
from faultcast.messages import N_, tr
from faultcast.reliability.formula_parser import IDENTIFIER, NOTHING, NUMBER, Parser, Syntax, Token

_MAX_VALUE = 1e30
_OPERATORS: dict[str, Callable[..., float]] = {
    "add": operator.add,
    "sub": operator.sub,
    "mul": operator.mul,
    "div": operator.truediv,
    "pow": math.pow,
    "neg": operator.neg,
    "pos": operator.pos,
}
ARITHMETIC = Syntax(
    _OPERATORS,
    IDENTIFIER,
    NUMBER,
    function=NOTHING,
    keywords=(),
    advice=N_("Use numbers, parameters, + - * / ^ and brackets."),
)


class _Calculator(Parser[float]):
    def __init__(self, known: Mapping[str, float], place: str) -> None:
        super().__init__(ARITHMETIC, place)
        self._known = known

    def operand(self, token: Token) -> float:
        name, known = token.text, self._known
        if token.kind == "number":
            return _finite(float(name))
        if name not in known:
            message = N_("There is no parameter {name}. {hint}")
            raise unknown_name(message, name, known, self.place, tr("Add it to `parameters`."))
        return known[name]

    def apply(self, operator: str, arguments: list[float], token: Token) -> float:
        work = _OPERATORS[operator]
        return _finite(reduce(work, arguments) if arguments[1:] else work(arguments[0]))


def _finite(value: float) -> float:
    if not math.isfinite(value):  # At each step, since a later one could hide it.
        raise OverflowError
    return value


def value_of(formula: str, known: Mapping[str, float], place: str) -> float:
    try:
        value = _Calculator(known, place).parse(formula)
    except InputError:
        raise
    except (ArithmeticError, ValueError):
        message = tr(
            "{formula} has no finite value. Check its divisors and powers.", formula=quoted(formula)
        )
        raise InputError(message, place=place) from None
    if abs(value) > _MAX_VALUE:
        message = tr(
            "{formula} comes to {value:g}, past the limit of {limit:g}.",
            formula=quoted(formula),
            value=value,
            limit=_MAX_VALUE,
        )
        raise InputError(message, place=place)
    return value
