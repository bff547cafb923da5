"""Count the lines and tokens of each function in a file's outline, in any language.

Tokens are cut by one pattern from the text in which comments are blanked and each literal is a
single mark. A keyword, a bracket or any other punctuation is a Halstead operator. A name, a number
or a literal is an operand.
"""

import keyword
import re
import string
import zlib
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import accumulate, chain, compress
from operator import not_, sub

from faultcast.code.metrics.parsing.lexer import blanked
from faultcast.code.metrics.parsing.outline import Function, Outline, Span
from faultcast.code.metrics.parsing.syntax import Language
from faultcast.code.metrics.records import FileMetrics, FunctionMetrics, Problem

# Stored models were trained on these sets. So `<<` and `>>` are two operators each, and every
# language but Python has the keywords of the C family.
_SYMBOLS = "<<= >>= === !== ... || && == != <= >= -> => ++ -- += -= *= /= ^= &= |= := :: ** ??"
_KEYWORDS = """
    and async auto await bool boolean break case catch char class const continue default delete do
    double else enum extends extern finally float for function goto if implements import in inline
    instanceof int interface let long namespace new not of operator or package private protected
    public register return short signed sizeof static struct switch synchronized template throw
    throws try typedef typename typeof union unsigned using var virtual void volatile while xor
    yield
"""
_PUNCTUATION = {*_SYMBOLS.split(), *string.punctuation, "?.", "?:", "//", "//=", "#include"} - {
    "_",
    "$",
}
_OPERATORS = frozenset(token.encode() for token in _PUNCTUATION | set(_KEYWORDS.split()))
_PYTHON_OPERATORS = frozenset(
    token.encode()
    for token in (_PUNCTUATION | set(keyword.kwlist)) - {"True", "False", "None", "..."}
)
# A literal is overwritten with one mark and then padding, which is code but no token.
_MARK, _PADDING = b"\x02", b"\x01"
_TO_PADDING = bytes(byte if byte == ord("\n") else _PADDING[0] for byte in range(256))
_DELIMITERS = b"{}()$#\\\"'`"
_OWN_RECEIVERS = (b"self.", b"this.", b"$this->", b"this->", b"Self::", b"self::")
_ANOTHER_NAME = re.compile(rb"(?:[\w$.]|::|->|\bnew |\bdef |\bfun |\bfunc |\bfn |\bfunction )\Z")
_MAX_STRAY_RETURNS = 2


@dataclass(slots=True)
class _Unit:
    """A function's share of the file: everything in its span but the functions nested in it."""

    function: Function
    first: int = 0
    last: int = 0
    nested_loc: int = 0
    is_recursive: bool = False
    tokens: list[bytes] = field(default_factory=list)
    literals: list[bytes] = field(default_factory=list)


def count(source: bytes, outline: Outline, language: Language) -> FileMetrics:
    return _Counter(source, outline, language).file_metrics()


class _Counter:
    def __init__(self, source: bytes, outline: Outline, language: Language) -> None:
        self._source, self._outline, self._language = source, outline, language
        self._is_python = language.blocks == "indentation"
        self._operators = _PYTHON_OPERATORS if self._is_python else _OPERATORS
        lines = source.removesuffix(b"\n").split(b"\n") if source else []
        self._line_starts = list(accumulate([len(line) + 1 for line in lines], initial=0))
        self._last_line = len(lines) - 1
        self._literal_starts: list[int] = []
        self._literals: list[bytes] = []
        self._long_literals: list[Span] = []
        self._code = self._masked()
        code_lines = self._code.split(b"\n")[: len(lines)]
        is_code = list(map(bool, map(bytes.strip, code_lines)))
        is_comment, is_blank = [False] * len(lines), list(map(not_, map(bytes.strip, lines)))
        self._mark(is_code, self._long_literals, True)
        self._mark(is_comment, outline.comments, True)
        self._mark(is_blank, outline.ignored, False)
        self._code_before = list(accumulate(is_code, initial=0))
        self._comments_before = list(accumulate(is_comment, initial=0))
        self._blanks_before = list(accumulate(is_blank, initial=0))
        # The indentation of each line that is not blank, and how many of those precede a line.
        texts = list(map(bytes.lstrip, code_lines)) if self._is_python else []
        self._depths = list(compress(map(sub, map(len, code_lines), map(len, texts)), texts))
        self._depths_before = list(accumulate(map(bool, texts), initial=0))

    def file_metrics(self) -> FileMetrics:
        outline, last = self._outline, self._last_line
        outside = _Unit(outline.outside, 0, last)
        functions = sorted(outline.functions, key=lambda f: (f.tokens_start, -f.end))
        units = [self._unit(function) for function in functions]
        tokens = self._share_out(outside, units)
        names = [function.name for function in functions]
        overloaded = {a for a, b in zip(sorted(names), sorted(names)[1:], strict=False) if a == b}
        for unit in units:
            # Without types, a call to an overload cannot be told from recursion.
            unit.function.cognitive += unit.is_recursive and unit.function.name not in overloaded
        rows = sorted(map(self._metrics, units), key=lambda row: row.line)
        rest = self._metrics(outside)._replace(comment_loc=0, blank_loc=0)
        everything = _Unit(Function(""), 0, last, tokens=tokens, literals=self._literals)
        operators = sum(row.total_operators for row in (*rows, rest))
        whole = self._metrics(everything, operators)._replace(
            cyclomatic_complexity=max(
                sum(row.cyclomatic_complexity for row in (*rows, rest)) - 1, 1
            ),
            parameter_count=sum(row.parameter_count for row in rows),
            nesting_depth=max(row.nesting_depth for row in (*rows, rest)),
            cognitive_complexity=sum(row.cognitive_complexity for row in (*rows, rest)),
        )
        imports = outline.imports
        if self._language.imports:
            imports += len(re.findall(self._language.imports, self._code))
        return FileMetrics(None, self._problem(outside), whole, rest, tuple(rows), imports)

    def _masked(self) -> bytes:
        source, outline = self._source, self._outline
        code = bytearray(blanked(source, chain(outline.comments, outline.ignored)))
        for start, end in sorted(outline.literals):
            whole = source[start:end]
            text = whole.strip()
            if not text:
                continue
            if len(text) < len(whole):
                start += len(whole) - len(whole.lstrip())
            code[start : start + len(text)] = text.translate(_TO_PADDING)
            if b"\n" in text:
                self._long_literals.append((start, start + len(text)))
            # What stands between two interpolations may be nothing but their delimiters.
            if text.strip(_DELIMITERS) not in (b"", b"f") or (text[0] == text[-1] and text[1:]):
                code[start] = _MARK[0]
                self._literal_starts.append(start)
                self._literals.append(text)
        return bytes(code)

    def _line_of(self, position: int) -> int:
        return min(bisect_right(self._line_starts, position) - 1, self._last_line)

    def _mark(self, flags: list[bool], spans: list[Span], value: bool) -> None:
        starts, last_line = self._line_starts, self._last_line
        for start, end in spans:
            first = bisect_right(starts, start) - 1
            if start >= end or not 0 <= first <= last_line:
                continue
            if end <= starts[first + 1]:
                flags[first] = value
            else:
                last = self._line_of(end - 1)
                flags[first : last + 1] = [value] * (last + 1 - first)

    def _unit(self, function: Function) -> _Unit:
        first = self._line_of(function.start)
        return _Unit(function, first, max(self._line_of(function.end - 1), first))

    def _share_out(self, outside: _Unit, units: Sequence[_Unit]) -> list[bytes]:
        """Give each token to the innermost function that holds it, and return all the tokens."""
        everything: list[bytes] = []
        pattern, branches = _token_pattern(self._language), sorted(self._outline.branches)
        starts = self._literal_starts
        for unit, start, end in self._stretches(outside, units):
            tokens = list(filter(None, pattern.findall(self._code, start, end)))
            everything += tokens
            unit.tokens += tokens
            unit.literals += self._literals[bisect_left(starts, start) : bisect_left(starts, end)]
            if branches:
                unit.function.branches += bisect_left(branches, end) - bisect_left(branches, start)
            unit.is_recursive = unit.is_recursive or self._calls_itself(unit.function, start, end)
        return everything

    def _stretches(
        self, outside: _Unit, units: Sequence[_Unit]
    ) -> Iterator[tuple[_Unit, int, int]]:
        """Cut the file where functions start and end, and take their lines from their parents."""
        open_units, position, counted_to = [outside], 0, -1
        outside.function.end = len(self._source)
        for unit in (*units, None):
            start = unit.function.tokens_start if unit else len(self._source)
            while len(open_units) > 1 and (unit is None or open_units[-1].function.end <= start):
                closed = open_units.pop()
                if position < closed.function.end:
                    yield closed, position, closed.function.end
                    position = closed.function.end
            parent = open_units[-1]
            if position < start:
                yield parent, position, start
                position = start
            if unit is None:
                return
            if parent is outside:
                parent.nested_loc += self._loc(max(unit.first, counted_to + 1), unit.last)
                counted_to = max(counted_to, unit.last)
            else:
                parent.nested_loc += self._loc(unit.first + 1, unit.last)
            open_units.append(unit)

    def _calls_itself(self, function: Function, start: int, end: int) -> bool:
        if not function.own_name:
            return False
        call, position = function.own_name.encode() + b"(", max(start, function.header_end)
        while (position := self._code.find(call, position, end)) >= 0:
            before = self._code[max(position - 10, 0) : position]
            if before.endswith(_OWN_RECEIVERS):
                return True
            can_be_bare = self._language.implicit_self or not function.is_method
            if can_be_bare and not _ANOTHER_NAME.search(before):
                return True
            position += len(call)
        return False

    def _loc(self, first: int, last: int) -> int:
        return max(self._code_before[last + 1] - self._code_before[first], 0)

    def _metrics(self, unit: _Unit, operators: int | None = None) -> FunctionMetrics:
        function, tokens, first, last = unit.function, unit.tokens, unit.first, unit.last
        if operators is None:
            operators = len(list(filter(self._operators.__contains__, tokens)))
        distinct = set(tokens)
        unique_operators = len(distinct & self._operators)
        distinct.discard(_MARK)
        spelling = b"\0".join([*tokens, *unit.literals, self._indentation(first, last)])
        return FunctionMetrics(
            name=function.name,
            line=first + 1,
            end_line=max(first, last) + 1,
            fingerprint=zlib.crc32(spelling),
            loc=max(self._loc(first, last) - unit.nested_loc, 1 if function.name else 0),
            comment_loc=self._comments_before[last + 1] - self._comments_before[first],
            blank_loc=self._blanks_before[last + 1] - self._blanks_before[first],
            cyclomatic_complexity=1 + max(function.branches, 0),
            parameter_count=function.parameters,
            unique_operators=unique_operators,
            unique_operands=len(distinct) - unique_operators + len(set(unit.literals)),
            total_operators=operators,
            total_operands=len(tokens) - operators,
            nesting_depth=function.depth,
            cognitive_complexity=function.cognitive,
        )

    def _indentation(self, first: int, last: int) -> bytes:
        """Spell out Python's indentation, which is code but no token."""
        if not self._is_python:
            return b""
        depths = self._depths[self._depths_before[first] : self._depths_before[last + 1]]
        return str([depth - depths[0] for depth in depths]).encode()

    def _problem(self, outside: _Unit) -> Problem | None:
        if self._outline.damaged_at is not None:
            return Problem("syntax", max(self._line_of(self._outline.damaged_at), 0) + 1)
        if self._language.has_macros and outside.tokens.count(b"return") > _MAX_STRAY_RETURNS:
            return Problem("stray statements")
        return None


@cache
def _token_pattern(language: Language) -> re.Pattern[bytes]:
    """A match takes the blanks before its token, which is quicker than failing at each of them.

    The end, and a backslash that continues a line, give an empty token.
    """
    symbols = b"|".join(re.escape(symbol.encode()) for symbol in _SYMBOLS.split())
    own = language.words + b"|" if language.words else b""
    return re.compile(
        rb"[\t-\r \x01]*+(?:\\\n|(%b[A-Za-z_$\x80-\xff][0-9A-Za-z_$\x80-\xff]*+|[(){}\[\],;]"
        rb"|\d[\w']*(?:\.\d\w*)?|%b|.)|\Z)" % (own, symbols)
    )
