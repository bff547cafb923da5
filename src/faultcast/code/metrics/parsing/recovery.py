"""Parse a file, and recover from the syntax errors that could hide or cut short a function.

Grammars lag behind their languages and know no macros, so valid code has syntax errors too. An
error inside a function's body does no harm. After any other error, the file is split at its braces
into members, and each is parsed alone, so that the error spoils one member at most. If that member
is a function, its name is read from its text and only its body is parsed.
"""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from tree_sitter import Node

from faultcast.code.metrics.parsing.lexer import blanked, code_only
from faultcast.code.metrics.parsing.outline import Function, Outline, Walk, qualifier
from faultcast.code.metrics.parsing.preprocessor import without_directives
from faultcast.code.metrics.parsing.syntax import Language, Role, text_between

_DEEPEST_CONTAINER = 20
_BODIES = {"compound_statement", "block", "statement_block", "function_body", "constructor_body"}
_BLOCK_OR_BREAK = re.compile(rb"\b(?:def|class|end|do)\b|[\n(\[{]")
_FUNCTION_LIKE = re.compile(rb"\)[^;={}()]{0,200}\{|=>|\b(?:function|return)\b")
_CONTINUES = re.compile(rb"\s*(?:[^\w\s@#\[~]|(?:else|catch|finally|while|from|get|set)\b)")
_CONTAINER = re.compile(
    rb"\b(?:(?:enum\s+(?:class|struct)|record\s+(?:class|struct)|class|struct|union|enum|record"
    rb"|interface|object|extension|protocol|actor)\b(?!\s+(?:func|var)\b)|(namespace|extern))"
    rb"\s*([\w.:]*\w)?"
)
_CALLEE = re.compile(
    rb"((?:\w+(?:<[^<>]*>)?::)*(?:operator\b[^()]*(?:\(\s*\))?|~?[A-Za-z_]\w*))\s*(?:<[^()]*>\s*)?$"
)
_NO_FUNCTION = re.compile(
    rb"if|for|foreach|while|switch|catch|using|lock|when|return|noexcept|throw|requires|decltype"
    rb"|alignas|sizeof|function|__attribute__|__declspec"
)


class _Member(NamedTuple):
    """A declaration, and the position of the brace that opens its last block, if it has one."""

    start: int
    block: int | None
    block_end: int
    end: int


def outline_of(source: bytes, languages: Sequence[Language], keep_tests: bool) -> Outline:
    """Parse with the first of the languages that fits, or else recover with the first of all."""
    outline, language = Outline(), languages[0]
    if language.preprocessed:
        source = without_directives(source, outline, has_macros=language.has_macros)
    roots = []
    for candidate in languages:
        roots.append(candidate.parse(source))
        if _first_damage(roots[-1], candidate, source) is None:
            Walk(outline, candidate, source, keep_tests=keep_tests).run(roots[-1])
            return outline
    if language.recovers_by_member and _is_balanced(code := code_only(source)):
        _Recovery(outline, language, source, code).read(0, len(source), "", in_class=False)
    else:
        Walk(outline, language, source, keep_tests=keep_tests).run(roots[0])
        outline.damaged_at = _first_damage(roots[0], language, source)
    return outline


def _first_damage(root: Node, language: Language, source: bytes) -> int | None:
    """Return the position of the first syntax error that may have harmed a function."""
    pending = [(root, False)] if root.has_error else []
    searched = 0  # A line may hold thousands of errors, and is searched only once.
    while pending:
        node, in_body = pending.pop()
        if node.is_error or node.is_missing:
            if (
                _harms_braces(node, in_body, language, source)
                if language.blocks == "braces"
                else _harms_lines(node, source, searched)
            ):
                return node.start_byte
            searched = max(searched, node.end_byte)
        is_function = language.role_of.get(node.type) is Role.FUNCTION
        pending += [
            (child, in_body or (is_function and child.type in _BODIES))
            for child in reversed(node.children)
            if child.has_error
        ]
    return None


def _harms_lines(error: Node, source: bytes, searched: int) -> bool:
    start = max(searched, source.rfind(b"\n", searched, error.start_byte) + 1)
    return error.is_missing or bool(_BLOCK_OR_BREAK.search(source, start, error.end_byte))


def _harms_braces(error: Node, in_body: bool, language: Language, source: bytes) -> bool:
    if language.recovers_by_member and not in_body:
        return True
    if error.is_missing:
        return error.type in ("{", "}")
    if not in_body:
        return source.find(b"{", error.start_byte, error.end_byte) >= 0 or _has_brace(error)
    return _has_brace(error)


def _has_brace(error: Node) -> bool:
    return any(child.type in ("{", "}") for child in error.children)


def _is_balanced(code: bytes) -> bool:
    return all(code.count(pair[:1]) == code.count(pair[1:]) for pair in (b"{}", b"()", b"[]"))


class _Recovery:
    def __init__(self, outline: Outline, language: Language, source: bytes, code: bytes) -> None:
        self._outline, self._language, self._source, self._code = outline, language, source, code

    def read(self, start: int, end: int, scope: str, *, in_class: bool, depth: int = 0) -> None:
        for member in _members(self._code, start, end, self._language):
            before, after = (b"class _ {\n", b"\n};") if in_class else (b"", b"\n")
            text = before + self._source[member.start : member.end] + after
            root = self._language.parse(text)
            damage = _first_damage(root, self._language, text)
            if damage is not None and self._read_parts(member, scope, depth):
                continue
            offset = member.start - len(before)
            Walk(self._outline, self._language, text, offset=offset).run(root, scope)
            if damage is not None and self._may_hide_function(member, root):
                self._report(max(damage + offset, member.start))

    def _read_parts(self, member: _Member, scope: str, depth: int) -> bool:
        """Read a container or a function whose header is told from its text, if it is one."""
        if member.block is None:
            return False
        header = _without_templates(self._code[member.start : member.block])
        calls = list(_calls(header))
        found = _CONTAINER.search(header)
        # In C, `struct point *origin(void)` is a function. Elsewhere a class may have parameters.
        last_start = 0 if calls and self._language.has_macros else len(header)
        if found and found.start() < min([last_start, *(call[0] for call in calls[:1])]):
            if depth >= _DEEPEST_CONTAINER:
                return False
            is_class = not found[1]
            if found[2] and (is_class or self._language.role_of.get("namespace_definition")):
                scope = qualifier(scope + found[2].decode(errors="replace"), self._language)
            self._skim(member.start, member.block)
            inside = (member.block + 1, member.block_end - 1)
            self.read(*inside, scope, in_class=is_class, depth=depth + 1)
        elif calls:
            # Of several candidates, those in capitals are macros that annotate the function.
            named = [call for call in calls if not header[call[0] : call[1]].isupper()] or calls
            self._skim(member.start, member.block)
            self._read_function(member, scope, *named[-1])
        else:
            return False
        self._skim(member.block_end, member.end)
        return True

    def _read_function(self, member: _Member, scope: str, start: int, end: int, count: int) -> None:
        assert member.block is not None
        start, end = member.start + start, member.start + end
        name = text_between(start, end, self._source)
        function = Function(
            name=scope + name,
            scope=qualifier(scope + name, self._language),
            own_name=name.rpartition("::")[2],
            start=start,
            tokens_start=start if self._language.tokens_from == "name" else end,
            header_end=member.block,
            end=member.block_end,
            parameters=count,
        )
        self._outline.functions.append(function)
        body = self._source[member.block : member.block_end]
        walk = Walk(self._outline, self._language, body, offset=member.block)
        walk.run(self._language.parse(body), function.scope, function)

    def _skim(self, start: int, end: int) -> None:
        """Read text that is not a whole member, for its comments, literals and short functions."""
        text = self._source[start:end]
        if text.strip():
            Walk(self._outline, self._language, text, offset=start).run(self._language.parse(text))

    def _may_hide_function(self, member: _Member, root: Node) -> bool:
        if self._language.has_macros or not _FUNCTION_LIKE.search(
            self._code, member.start, member.end
        ):
            return False
        pending = [root]
        while pending:
            node = pending.pop()
            if (node.is_error and _has_brace(node)) or (node.is_missing and node.type == "}"):
                return True
            pending += [child for child in node.children if child.has_error]
        return False

    def _report(self, position: int) -> None:
        if self._outline.damaged_at is None:
            self._outline.damaged_at = position


def _without_templates(header: bytes) -> bytes:
    """Blank `template <...>`, and type arguments with brackets, which would pass for a header."""
    spans, depth, start = [], 0, 0
    for found in re.finditer(rb"\btemplate\s*<|\boperator\s*[<>=]+|->|[<>]", header):
        if found[0] == b">" and depth:
            depth -= 1
            text = b"" if depth else header[start : found.end()]
            if text.startswith(b"template") or b"(" in text:
                spans.append((start, found.end()))
        elif found[0] == b"<" or found[0].startswith(b"template"):
            start = start if depth else found.start()
            depth += 1
    return blanked(header, spans)


def _members(code: bytes, start: int, end: int, language: Language) -> Iterator[_Member]:
    """Split code after each `;`, brace or line that is in no bracket and ends a declaration."""
    marks = rb"[(){}\[\];]"
    if language.declaration_start:
        marks += rb"|\n(?=[ \t]*(?:[a-z]+ ){0,5}(?:%b) )" % language.declaration_start
    depth, block, block_end = 0, None, 0
    for found in re.compile(marks).finditer(code, start, end):
        bracket, position = found[0], found.end()
        if bracket in b"({[":
            if bracket == b"{" and not depth:
                block = found.start()
            depth += 1
        elif bracket in b")}]":
            depth = max(depth - 1, 0)
        if depth or bracket not in b";}\n":
            continue
        if bracket == b"}":
            block_end = position
        if bracket != b"}" or not _CONTINUES.match(code, position, end):
            yield _Member(start, block if block_end else None, block_end, position)
            start, block, block_end = position, None, 0
    if start < end:
        yield _Member(start, block if block_end > (block or 0) else None, block_end, end)


def _calls(header: bytes) -> Iterator[tuple[int, int, int]]:
    """Find each `name(parameters)` in a header: where the name starts and ends, and the count."""
    depth, opened, searched, has_name = 0, 0, 0, False
    for found in re.finditer(rb"[()\[\]]|(?<![:=!<>])[:=](?![:=])|->", header):
        mark = found[0]
        if mark in b"([":
            opened = opened if depth else found.start()
            depth += 1
        elif mark in b")]":
            depth = max(depth - 1, 0)
            if depth or mark == b"]":
                continue
            callee = _CALLEE.search(header, max(searched, opened - 200), opened)
            if callee and callee[1].rstrip().endswith(b"operator"):
                continue  # These are the brackets of `operator()`, and its parameters come next.
            searched = found.end()
            is_annotation = callee and header[: callee.start()].endswith(b"@")
            if callee and not is_annotation and not _NO_FUNCTION.fullmatch(callee[1]):
                has_name = has_name or not callee[1].isupper()
                yield *callee.span(1), _count_parameters(header[opened + 1 : found.start()])
        elif not depth and (has_name or mark == b"="):
            is_operator = header[: found.start()].rstrip(b" +-*/|&^%").endswith(b"operator")
            if not is_operator:
                return  # An initialiser, a return type or a value follows, and it names nothing.


def _count_parameters(text: bytes) -> int:
    for _ in range(4):
        text = re.sub(rb"\([^()]*\)|<[^<>]*>|\[[^\[\]]*\]|\{[^{}]*\}", b"", text)
    return sum(item.strip() not in (b"", b"void") for item in text.split(b","))
