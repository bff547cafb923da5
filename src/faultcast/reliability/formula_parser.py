"""The one parser of formulas: `works` expressions, a fault tree's formulas, and a chain's rates.

It keeps a stack of its own and does not recurse, so nesting has no limit.
"""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Generic, NamedTuple, TypeVar

from faultcast.errors import InputError, quoted
from faultcast.messages import N_, tr

NOTHING = "(?!)"
"""A pattern that never matches."""
ANY_WORD = r"""[^\s(),"'&|!]+"""
IDENTIFIER = r"[^\W\d]\w*"
NUMBER = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"

# Each sign has an operator and a precedence.
INFIX = {
    **{"or": ("or", 1), "xor": ("xor", 2), "and": ("and", 3), "+": ("add", 5), "-": ("sub", 5)},
    **{"*": ("mul", 6), "/": ("div", 6), "**": ("pow", 8), "^": ("pow", 8)},
}
PREFIX = {"not": ("not", 4), "-": ("neg", 7), "+": ("pos", 7)}
COUNTS = {"atleast": 1, "cardinality": 2}
"""How many of a function's first arguments are counts."""

Value = TypeVar("Value")


class Token(NamedTuple):
    """`kind` is "word", "name" (in quotes), "number", "count", "end", or else the sign itself."""

    kind: str
    text: str
    position: int

    def error(self, cause: str, place: str) -> InputError:
        message = tr("At character {position}: {cause}", position=self.position + 1, cause=cause)
        return InputError(message, kind="malformed", place=place)


@dataclass(frozen=True)
class Syntax:
    """One kind of formula.

    Attributes
    ----------
    operators : collection of str
        Those of `INFIX` and `PREFIX` that it has, and its functions.
    word, number, function : str
        The patterns of a name, of a number, and of a word that calls a function if `(` follows.
    keywords : tuple of str
        The words that are signs, and so are no names.
    advice : str
        A template that says what to do about a token that is out of place.
    """

    operators: Collection[str]
    word: str
    number: str = NOTHING
    function: str = ".*"
    keywords: tuple[str, ...] = ("and", "or", "xor", "not")
    advice: str = N_("If it is part of a name, put the name in quotes.")

    @cached_property
    def _pattern(self) -> re.Pattern[str]:
        quotes = r""""(?P<double>(?:[^"]|"")*+)"|'(?P<single>[^']*)'"""
        return re.compile(rf"{quotes}|(?P<number>{self.number})|(?P<word>{self.word})|\*\*|\S")

    def tokens(self, text: str) -> list[Token]:
        tokens = []
        for found in self._pattern.finditer(text):
            kind, value = found.lastgroup or found[0], found[found.lastgroup or 0]
            if kind in ("double", "single"):
                kind, value = "name", value.replace('""', '"') if kind == "double" else value
            elif kind == "word" and value.lower() in self.keywords:
                kind = value.lower()
            tokens.append(Token(kind, value, found.start()))
        return tokens

    def names_in(self, text: str) -> list[str]:
        return [token.text for token in self.tokens(text) if token.kind in ("word", "name")]

    def quote(self, name: str, reserved: Collection[str] = ()) -> str:
        """Write a name so that it reads back as one."""
        is_bare = re.fullmatch(self.word, name) and name.lower() not in (*self.keywords, *reserved)
        return name if is_bare else '"' + name.replace('"', '""') + '"'


@dataclass
class _Open(Generic[Value]):
    """An operator that awaits its last argument. A bracket or a function has no precedence."""

    token: Token
    operator: str
    precedence: int = 0
    arguments: list[Value] = field(default_factory=list)


class Parser(Generic[Value]):
    """Reads one formula. A subclass says what its operands and operators come to."""

    def __init__(self, syntax: Syntax, place: str) -> None:
        self.syntax, self.place = syntax, place
        self._tokens: list[Token] = []
        self._open: list[_Open[Value]] = []

    @property
    def depth(self) -> int:
        """How many brackets and operators are open."""
        return len(self._open)

    def operand(self, token: Token) -> Value:
        """Return the value of a word, a name, a number or a count."""
        raise NotImplementedError

    def apply(self, operator: str, arguments: list[Value], token: Token) -> Value:
        """Return the value of an operator or a function. `a + b + c` is one call."""
        raise NotImplementedError

    def parse(self, text: str) -> Value:
        self._tokens = [Token("end", "", len(text)), *reversed(self.syntax.tokens(text))]
        stack, value = self._open, self._next_operand()
        while True:
            token = self._tokens.pop()
            operator, precedence = self._sign(token, INFIX)
            while stack and stack[-1].precedence >= max(precedence, 1):
                if stack[-1].operator == operator:
                    break
                value = self._close(value)
            inner = stack[-1] if stack else None
            # Powers group from the right, so each is an operator of its own.
            goes_on = inner and inner.precedence and inner.operator == operator != "pow"
            if inner and (goes_on or (token.kind == "," and inner.operator != "(")):
                inner.arguments.append(value)
            elif precedence:
                stack.append(_Open(token, operator, precedence, [value]))
            elif inner and token.kind == ")":
                value = self._close(value)
                continue
            elif token.kind != "end":
                raise self.unexpected(token)
            elif inner:
                raise inner.token.error(tr("this bracket is never closed."), self.place)
            else:
                return value
            value = self._next_operand()

    def unexpected(self, token: Token) -> InputError:
        if token.kind == "end":
            message = tr("The formula ends too early. An operand or a closing bracket is missing.")
            return InputError(message, kind="malformed", place=self.place)
        cause = tr("{found} is not expected.", found=quoted(token.text))
        return token.error(f"{cause} {tr(self.syntax.advice)}", self.place)

    def _next_operand(self) -> Value:
        """Open any brackets, functions and prefixes, and return the operand that follows them."""
        while True:
            token = self._tokens.pop()
            operator, precedence = self._sign(token, PREFIX)
            is_word = token.kind == "word" or token.kind in self.syntax.keywords
            if precedence or token.kind == "(":
                self._open.append(_Open(token, operator or "(", precedence))
            elif is_word and self._tokens[-1].kind == "(" and self._is_function(token):
                self._tokens.pop()
                call = _Open(token, token.text.lower(), 0, self._counts(token))
                if self._tokens[-1].kind == ")" and not call.arguments:
                    self._tokens.pop()
                    return self.apply(call.operator, call.arguments, token)
                self._open.append(call)
            elif token.kind in ("word", "name", "number"):
                return self.operand(token)
            else:
                raise self.unexpected(token)

    def _sign(self, token: Token, signs: Mapping[str, tuple[str, int]]) -> tuple[str, int]:
        sign = signs.get(token.kind)
        return sign if sign and sign[0] in self.syntax.operators else ("", 0)

    def _is_function(self, token: Token) -> bool:
        return bool(re.fullmatch(self.syntax.function, token.text, re.IGNORECASE))

    def _counts(self, function: Token) -> list[Value]:
        counts, name = [], function.text.lower()
        for _ in range(COUNTS.get(name, 0) if name in self.syntax.operators else 0):
            count = self._tokens.pop()
            if not re.fullmatch("[0-9]{1,9}", count.text) or self._tokens.pop().kind != ",":
                example = "atleast(2, a, b, c)" if name == "atleast" else f"{name}(1, 2, a, b, c)"
                cause = tr("the counts come first, as in {example}.", example=example)
                raise function.error(cause, self.place)
            counts.append(self.operand(count._replace(kind="count")))
        return counts

    def _close(self, last: Value) -> Value:
        inner = self._open.pop()
        if inner.operator == "(":
            return last
        return self.apply(inner.operator, [*inner.arguments, last], inner.token)
