"""One walk over a syntax tree, which finds the functions, comments, literals and control flow.

Cognitive complexity follows G. Ann Campbell, "Cognitive Complexity: a new way of measuring
understandability" (SonarSource). The walk keeps its own stack, so no input is nested too deeply.
"""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cache
from itertools import groupby

from tree_sitter import Node

from faultcast.code.metrics.parsing.anonymous import CALLED_AT_ONCE
from faultcast.code.metrics.parsing.syntax import Header, Language, Role, Visit, field_of, text_of

Span = tuple[int, int]

_LONGEST_SCOPE = 300
_DEEPEST_MACRO = 4
_ELSE = {"else", "else_clause", "else_statement"}
# Here `else` is a default or part of the structure's own syntax, and adds no complexity.
_ELSE_IS_FREE = {"case", "case_match", "guard_statement", "conditional_expression"}
_INTERPOLATIONS = {"interpolation", "template_substitution", "interpolated_expression"}
_BRANCHES_IN_MACROS = {"if", "for", "while", "loop", "&&", "||", "?"}
_HOLDS_FUNCTION = re.compile(rb"\bfn\s+\$?\w+\s*[(<]")
_TEST_ATTRIBUTE = re.compile(
    rb"#!?\[(?:(?:\w+::)*(?:test|bench|rstest)\b"
    rb"|cfg\((?:test\)|all\((?:(?:[^()]|\([^()]*\))*,)?test[,)]))"
)


@dataclass(slots=True)
class Function:
    """A function as the walk finds it. Positions are byte offsets in the file."""

    name: str
    scope: str = ""  # The prefix of the names of functions inside it.
    own_name: str = ""  # The name by which it would call itself.
    is_method: bool = False
    start: int = 0
    tokens_start: int = 0
    header_end: int = 0
    end: int = 0
    parameters: int = 0
    branches: int = 0
    cognitive: int = 0
    depth: int = 0


@dataclass
class Outline:
    """What is known of a file, apart from its plain tokens.

    `ignored` holds what is neither code nor comment: directives and inline tests. `branches` holds
    the positions of the branches that are not in the syntax tree, such as `#if`. `damaged_at` is
    the position of the first syntax error that may have hidden a function.
    """

    functions: list[Function] = field(default_factory=list)
    outside: Function = field(default_factory=lambda: Function(""))
    comments: list[Span] = field(default_factory=list)
    literals: list[Span] = field(default_factory=list)
    ignored: list[Span] = field(default_factory=list)
    branches: list[int] = field(default_factory=list)
    imports: int = 0
    damaged_at: int | None = None
    is_test: bool = False


class Walk:
    """Adds the syntax tree of `source` to an outline. `source` starts at `offset` in the file."""

    def __init__(
        self,
        outline: Outline,
        language: Language,
        source: bytes,
        *,
        offset: int = 0,
        keep_tests: bool = True,
        macro_depth: int = 0,
    ) -> None:
        self._outline, self._language, self._source = outline, language, source
        self._offset, self._keep_tests, self._macro_depth = offset, keep_tests, macro_depth
        self._pending: list[Visit] = []
        self._enter = self._pending.append
        # For each expression of logical operators: its function, and the operators by position.
        self._sequences: dict[int, tuple[Function, list[tuple[int, str]]]] = {}
        self._sequence_of: dict[int, int] = {}

    def run(self, root: Node, scope: str = "", function: Function | None = None) -> None:
        handlers, pending = _handlers(self._language), self._pending
        pending.append((root, None, function or self._outline.outside, 0, scope))
        while pending:
            parent = pending.pop()
            node, _, function, nesting, scope = parent
            skipped_to = None
            for child in node.named_children:
                if skipped_to and child.start_byte < skipped_to:
                    continue
                if child.kind_id in handlers:
                    visit = (child, parent, function, nesting, scope)
                    skipped_to = handlers[child.kind_id](self, visit)
                elif child.named_child_count:
                    pending.append((child, parent, function, nesting, scope))
        for owner, operators in self._sequences.values():
            owner.cognitive += sum(1 for _ in groupby(kind for _, kind in sorted(operators)))

    def _function(self, visit: Visit) -> None:
        if header := self._language.header(visit, self._source):
            self._add_function(visit, header)
        else:
            self._enter(visit)

    def _closure(self, visit: Visit) -> None:
        node, _, function, nesting, _ = visit
        is_free = function is self._outline.outside and not nesting
        is_long = is_free and self._source.find(b"\n", node.start_byte, node.end_byte) >= 0
        if is_long and (header := self._language.header(visit, self._source)):
            self._add_function(visit, header)
        else:
            self._block(visit)

    def _block(self, visit: Visit) -> None:
        node, parent, function, nesting, scope = visit
        self._enter((node, parent, function, nesting + 1, scope))

    def _add_function(self, visit: Visit, header: Header) -> None:
        node, parent, around, _, scope = visit
        language, offset = self._language, self._offset
        tokens_start = header.start if language.tokens_from == "name" else header.end
        if language.tokens_from == "after bracket" and (listed := field_of(node, "parameters")):
            tokens_start = listed.start_byte + 1
        name = scope + header.name
        body = node.child_by_field_name("body")
        function = Function(
            name=name,
            scope=scope if header.name == CALLED_AT_ONCE else qualifier(name, language),
            own_name=header.name.rpartition("::")[2].rpartition(".")[2],
            is_method="method" in node.type or (scope != around.scope),
            start=header.start + offset,
            tokens_start=tokens_start + offset,
            header_end=(body.start_byte if body else header.end) + offset,
            end=(_end_of_code(node) if language.has_open_ends else node.end_byte) + offset,
            parameters=header.parameters,
        )
        self._outline.functions.append(function)
        self._enter((node, parent, function, 0, function.scope))

    def _container(self, visit: Visit) -> None:
        node, parent, function, nesting, scope = visit
        if name := self._language.container_name(visit, self._source):
            # `recovery.py` wraps the members of a class in a class of this name.
            scope = scope if name == "_" else qualifier(scope + name, self._language)
        self._enter((node, parent, function, nesting, scope))

    def _if(self, visit: Visit) -> None:
        node, parent, function, nesting, scope = visit
        function.branches += 1
        follows_else = self._follows_else(visit)
        if not follows_else:
            function.cognitive += 1 + nesting
        self._nest((node, parent, function, nesting - follows_else, scope))

    def _follows_else(self, visit: Visit) -> bool:
        """Return whether this is the `if` of an `else if`, whose `else` has been counted."""
        node, around = visit[0], visit[1][0]
        if around.type == "else_clause":
            return bool(visit[3])
        if around.kind_id != node.kind_id:
            return False
        before = [child for child in around.children if child.end_byte <= node.start_byte]
        return next((c.type for c in reversed(before) if not c.is_extra), "") == "else"

    def _else_if(self, visit: Visit) -> None:
        node, parent, function, nesting, scope = visit
        function.branches += 1
        function.cognitive += 1
        self._nest((node, parent, function, max(nesting - 1, 0), scope))

    def _structure(self, visit: Visit) -> None:
        visit[2].branches += 1
        visit[2].cognitive += 1 + visit[3]
        self._nest(visit)

    def _switch(self, visit: Visit) -> None:
        visit[2].branches -= self._language.first_case_is_free
        visit[2].cognitive += 1 + visit[3]
        self._nest(visit)

    def _nest(self, visit: Visit) -> None:
        node, parent, function, nesting, scope = visit
        function.depth = max(function.depth, nesting + 1)
        if node.type in self._language.condition_lists:
            commas = sum(child.type == "," for child in node.children)
            function.branches += commas
            function.cognitive += commas > 0
        if node.type not in _ELSE_IS_FREE:
            function.cognitive += not _ELSE.isdisjoint([child.type for child in node.children])
        self._enter((node, parent, function, nesting + 1, scope))

    def _branch(self, visit: Visit) -> None:
        visit[2].branches += 1
        self._enter(visit)

    def _operation(self, visit: Visit) -> None:
        node, parent, function, _, _ = visit
        self._enter(visit)
        for child in node.children:
            kind = child.type
            if kind == "operator_identifier":  # To Scala, `&&` is a method like any other.
                kind = text_of(child, self._source)
            if kind in self._language.coalescing:
                function.branches += 1
            elif kind in self._language.logical:
                function.branches += 1
                while parent[0].type.startswith("parenthesized_") and parent[1]:
                    parent = parent[1]
                root = self._sequence_of[node.id] = self._sequence_of.get(parent[0].id, node.id)
                operators = self._sequences.setdefault(root, (function, []))[1]
                operators.append((child.start_byte, kind))

    def _jump(self, visit: Visit) -> None:
        visit[2].cognitive += 1
        self._enter(visit)

    def _import(self, visit: Visit) -> None:
        self._outline.imports += 1
        self._enter(visit)

    def _comment(self, visit: Visit) -> None:
        node, offset = visit[0], self._offset
        self._outline.comments.append((node.start_byte + offset, node.end_byte + offset))

    def _literal(self, visit: Visit) -> None:
        node, _, function, nesting, scope = visit
        start, end = node.start_byte + self._offset, node.end_byte + self._offset
        if self._language.blocks == "indentation" and _is_docstring(visit):
            self._outline.comments.append((start, end))
            return
        for part in node.named_children:
            if part.type in _INTERPOLATIONS and (inner := part.named_children):
                self._outline.literals.append((start, inner[0].start_byte + self._offset))
                start = inner[-1].end_byte + self._offset
                self._enter((part, visit, function, nesting, scope))
        self._outline.literals.append((start, end))

    def _macro(self, visit: Visit) -> None:
        """Read the items that a Rust macro wraps, or else count the branches among its tokens."""
        node, parent, function, _, scope = visit
        start, end = node.start_byte + 1, node.end_byte - 1
        if (
            function is self._outline.outside
            and parent[0].type != node.type
            and self._macro_depth < _DEEPEST_MACRO
            and _HOLDS_FUNCTION.search(self._source, start, end)
        ):
            inner = self._source[start:end]
            Walk(
                self._outline,
                self._language,
                inner,
                offset=self._offset + start,
                keep_tests=self._keep_tests,
                macro_depth=self._macro_depth + 1,
            ).run(self._language.parse(inner), scope)
            return
        if function is not self._outline.outside:
            function.branches += len([c for c in node.children if c.type in _BRANCHES_IN_MACROS])
        self._enter(visit)

    def _attribute(self, visit: Visit) -> int | None:
        """Leave out a Rust item that is marked `#[test]` or `#[cfg(test)]`, and return its end."""
        node, around = visit[0], visit[1][0]
        text = b"".join(self._source[node.start_byte : node.end_byte].split())
        if self._keep_tests or not _TEST_ATTRIBUTE.match(text):
            self._enter(visit)
        elif node.type == "inner_attribute_item":
            self._outline.is_test |= around.type == "source_file" and not self._macro_depth
        elif around.type in ("source_file", "declaration_list"):
            item: Node | None = node
            while item is not None and (item.is_extra or item.type == node.type):
                item = item.next_named_sibling
            self._outline.ignored.append((self._span(node)[0], self._span(item or node)[1]))
            return (item or node).end_byte
        else:
            self._enter(visit)
        return None

    def _test(self, visit: Visit) -> None:
        if self._keep_tests:
            self._enter(visit)
        else:
            self._outline.ignored.append(self._span(visit[0]))

    def _span(self, node: Node) -> Span:
        return node.start_byte + self._offset, node.end_byte + self._offset


Handler = Callable[[Walk, Visit], int | None]
"""It may return a position, up to which the node's later siblings are skipped."""

_HANDLERS: dict[Role, Handler] = {role: getattr(Walk, f"_{role.name.lower()}") for role in Role}


def qualifier(name: str, language: Language) -> str:
    """Return the prefix for names inside `name`. Absurd nesting keeps only the innermost part."""
    return name[-_LONGEST_SCOPE:] + language.separator


@cache
def _handlers(language: Language) -> dict[int, Handler]:
    """Map the grammar's numeric node kinds, of which a type may have several, to handlers."""
    grammar = language.compiled
    kinds: Iterable[tuple[int, str]] = (
        (number, grammar.node_kind_for_id(number) or "")
        for number in range(grammar.node_kind_count)
        if grammar.node_kind_is_named(number)
    )
    return {
        number: _guarded(_HANDLERS[language.role_of[kind]], language.only_if.get(kind))
        for number, kind in kinds
        if kind in language.role_of
    }


def _guarded(handler: Handler, applies: Callable[[Node], object] | None) -> Handler:
    if applies is None:
        return handler
    return lambda walk, visit: handler(walk, visit) if applies(visit[0]) else walk._enter(visit)


def _end_of_code(node: Node) -> int:
    """Return where a node ends, without the comments after it that the tree counts as its own."""
    while last := next((child for child in reversed(node.children) if not child.is_extra), None):
        if last.start_byte == last.end_byte or "string" in node.type:
            break
        node = last
    return node.end_byte


def _is_docstring(visit: Visit) -> bool:
    """Return whether a Python string is a statement by itself, and so documents the code."""
    statement = visit[1][0]
    return bool(statement.type == "expression_statement" and statement.child_count == 1)
