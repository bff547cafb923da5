"""The formulas of a fault tree, and their text form.

A gate has a Boolean formula over events, and a probability has a numeric formula over parameters.
Both are trees of `Call`s whose operators have their Open-PSA meaning.
"""

import re
from collections.abc import Iterator
from math import inf, isfinite
from typing import NamedTuple

from faultcast.errors import InputError, past_limit, quoted, unknown_name
from faultcast.messages import N_, tr
from faultcast.reliability.formula_parser import (
    ANY_WORD,
    COUNTS,
    IDENTIFIER,
    INFIX,
    NUMBER,
    PREFIX,
    Parser,
    Syntax,
    Token,
)

MAX_DEPTH = 100


class Call(NamedTuple):
    operator: str
    arguments: "tuple[Formula, ...]" = ()


Formula = Call | str | float | bool
"""A string is the name of an event or a parameter."""

MISSION_TIME = Call("mission_time")

# Each operator has its fewest and most arguments.
Arities = dict[str, tuple[int, float]]
_GATE_OPERATORS: Arities = {
    **dict.fromkeys(("and", "or", "nand", "nor"), (1, inf)),
    **{"not": (1, 1), "xor": (2, inf), "iff": (2, 2), "imply": (2, 2)},
    # The first arguments of these two are counts.
    **{"atleast": (2, inf), "cardinality": (3, inf)},
}
DISTRIBUTIONS = {
    **dict.fromkeys(("uniform", "normal", "gamma", "beta"), (2, 2)),
    **{"lognormal": (2, 3), "histogram": (3, inf)},
}
LIFE_MODELS = {"exponential": (2, 2), "glm": (4, 4), "weibull": (4, 4), "periodic_test": (4, 5)}
_NUMBER_OPERATORS: Arities = {
    **DISTRIBUTIONS,
    **LIFE_MODELS,
    **dict.fromkeys(("add", "sub", "mul", "div", "min", "max", "mean", "and", "or"), (1, inf)),
    **dict.fromkeys(("neg", "abs", "exp", "log", "log10", "sqrt", "ceil", "floor"), (1, 1)),
    **dict.fromkeys(("sin", "cos", "tan", "sinh", "cosh", "tanh", "not"), (1, 1)),
    **dict.fromkeys(("asin", "acos", "atan"), (1, 1)),
    **dict.fromkeys(("mod", "pow", "eq", "df", "lt", "gt", "leq", "geq"), (2, 2)),
    **{"ite": (3, 3), "switch": (1, inf), "pi": (0, 0), "mission_time": (0, 0)},
}
_DYNAMIC_GATE = (
    r"p(riority[-_]?)?(and|or)|seq(uence|and)?|sand|[cwh]sp|((cold|warm|hot)[-_]?)?spare|[fpr]dep"
    r"|mutex"
)
_ARITIES = _GATE_OPERATORS | _NUMBER_OPERATORS
GATES = Syntax(_GATE_OPERATORS, ANY_WORD)
_NUMBER_ADVICE = N_(
    "A formula takes no units, so write times in the model's time unit. If it is part of a name, "
    "put the name in quotes."
)
NUMBERS = Syntax(_NUMBER_OPERATORS, IDENTIFIER, NUMBER, advice=_NUMBER_ADVICE)

_SIGNS = {operator: (sign, precedence) for sign, (operator, precedence) in INFIX.items()}
_NOT = PREFIX["not"][1]
_CONSTANTS: dict[str, Formula] = {"true": True, "false": False}


def parse(text: str, language: Syntax, place: str) -> Formula:
    """Parse a formula. `and` binds tighter than `xor`, and `xor` tighter than `or`."""
    formula = _TreeParser(language, place).parse(text)
    if _depth(formula) > MAX_DEPTH:
        raise too_deep(place)
    return formula


def checked_call(operator: str, arguments: list[Formula], place: str) -> Call:
    """Return the call, if the operator can take these arguments."""
    fewest, most = _ARITIES[operator]
    needs_odd = operator in ("switch", "histogram")
    if not fewest <= len(arguments) <= most or (needs_odd and len(arguments) % 2 == 0):
        message = tr(
            "`{operator}` has the wrong number of arguments ({count}).",
            operator=operator,
            count=len(arguments),
        )
        raise InputError(message, kind="malformed", place=place)
    if counts := COUNTS.get(operator):
        limits, inputs = counts_of(Call(operator, tuple(arguments))), arguments[counts:]
        if not limits[0] <= min(limits[-1], len(inputs)):
            message = tr(
                "`{operator}` needs {needed} of its inputs, which {count} inputs cannot give.",
                operator=operator,
                needed="..".join(map(str, limits)),
                count=len(inputs),
            )
            raise InputError(message, place=place)
        if (repeated := _repeated_name(inputs)) is not None:
            message = tr(
                "`{operator}` lists {name} twice, so it would count twice. Remove one.",
                operator=operator,
                name=quoted(repeated),
            )
            raise InputError(message, place=place)
    return Call(operator, tuple(arguments))


def counts_of(call: Call) -> list[int]:
    """Return the counts that open an `atleast` or a `cardinality` gate."""
    counts = call.arguments[: COUNTS.get(call.operator, 0)]
    return [int(count) for count in counts if isinstance(count, float)]


def inputs_of(call: Call) -> tuple[Formula, ...]:
    """Return a gate's inputs, without its counts."""
    return call.arguments[COUNTS.get(call.operator, 0) :]


def too_deep(place: str) -> InputError:
    message = N_("The formula nests past the limit of {limit} levels. Give a part of it a name.")
    return past_limit(message, MAX_DEPTH, place)


def parts_of(formula: Formula | None) -> Iterator[Formula]:
    """Yield the formula and all that it contains, in the order written."""
    pending = [] if formula is None else [formula]
    while pending:
        yield (part := pending.pop())
        if isinstance(part, Call):
            pending += reversed(part.arguments)


def names_in(formula: Formula | None) -> list[str]:
    return [part for part in parts_of(formula) if isinstance(part, str)]


def to_text(formula: Formula, language: Syntax, outer: int = 0) -> str:
    """Write a formula so that `parse` reads it back. `outer` is the precedence around it."""
    if isinstance(formula, bool):
        return str(formula).lower()
    if isinstance(formula, str):
        return language.quote(formula, (*_CONSTANTS, MISSION_TIME.operator))
    if not isinstance(formula, Call):
        text = repr(formula).removesuffix(".0")
        return f"({text})" if text.startswith("-") and outer else text
    operator, arguments = formula
    if formula == MISSION_TIME:
        return operator
    if operator == "not":
        text, precedence = f"not {to_text(arguments[0], language, _NOT)}", _NOT
    elif operator in _SIGNS and len(arguments) > 1:
        sign, precedence = _SIGNS[operator]
        # An `and` within an `or` needs no brackets, but is easier to read with them.
        inner = max(precedence + 1, _NOT)
        text = f" {sign} ".join(to_text(argument, language, inner) for argument in arguments)
    else:
        return f"{operator}({', '.join(to_text(argument, language) for argument in arguments)})"
    return f"({text})" if precedence < outer else text


def _depth(formula: Formula) -> int:
    depth, level = 0, [formula]
    while level := [part for call in level if isinstance(call, Call) for part in call.arguments]:
        depth += 1
    return depth


def _repeated_name(inputs: list[Formula]) -> str | None:
    seen = set()
    for name in inputs:
        if isinstance(name, str):
            if name in seen:
                return name
            seen.add(name)
    return None


class _TreeParser(Parser[Formula]):
    def operand(self, token: Token) -> Formula:
        if self.depth > 2 * MAX_DEPTH + 2:  # A level may take both a bracket and a sign.
            raise too_deep(self.place)
        if token.kind in ("number", "count"):
            if not isfinite(float(token.text)):
                raise self.unexpected(token)
            return float(token.text)
        word = token.text.lower() if token.kind == "word" else ""
        if word == MISSION_TIME.operator and self.syntax is NUMBERS:
            return MISSION_TIME
        return _CONSTANTS.get(word, token.text)

    def apply(self, operator: str, arguments: list[Formula], token: Token) -> Formula:
        if self.syntax is GATES and re.fullmatch(_DYNAMIC_GATE, operator):
            message = tr(
                "`{gate}` is a dynamic gate, and those are not supported. Model a spare with "
                "`standby_while` in a block diagram, or an order of events with `faultcast chain`.",
                gate=operator,
            )
            raise InputError(message, kind="unsupported", place=self.place)
        if operator not in self.syntax.operators:
            message = N_("There is no function {name}. {hint}")
            raise unknown_name(message, operator[:100], self.syntax.operators, self.place)
        if token.text == "-" and operator == "neg" and isinstance(arguments[0], float):
            return -arguments[0]
        return checked_call(operator, arguments, self.place)
