"""What a language declares about its syntax tree, for the shared walk in `outline.py`."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cached_property
from importlib import import_module
from threading import get_ident
from time import monotonic, thread_time
from typing import Any, Literal, NamedTuple

import tree_sitter
from tree_sitter import Node

# The processor time allowed for a parse, which is some ten times what ordinary code needs.
SECONDS_PER_PARSE, SECONDS_PER_MEGABYTE = 1.0, 5.0
_CHUNK_BYTES = 1 << 16
# A character literal, 'å' or Ruby's ?å, must stay one character long.
_OTHER_LETTERS = re.compile(r"(?<!['?])[^\W\x00-\x7f]++")


class Role(Enum):
    """What a type of node means for the metrics."""

    FUNCTION = auto()  # It is a row of its own, if it has a body.
    CLOSURE = auto()  # It is part of the function around it. With none around it, it is a row.
    BLOCK = auto()  # It is a closure that is never a row.
    CONTAINER = auto()  # It is a class, module or namespace, whose name qualifies its functions.
    IF = auto()
    ELSE_IF = auto()
    STRUCTURE = auto()  # It branches and nests: a loop, a catch or a conditional expression.
    SWITCH = auto()  # It nests, and its cases branch.
    BRANCH = auto()  # It adds to cyclomatic complexity alone, as a case does.
    OPERATION = auto()  # It branches if its operator is `&&`, `||` or the like.
    JUMP = auto()  # It is a `goto`, or a `break` or `continue` to a label.
    COMMENT = auto()
    LITERAL = auto()
    IMPORT = auto()
    MACRO = auto()  # It holds tokens that the grammar does not parse.
    ATTRIBUTE = auto()  # It may mark the next item as test code.
    TEST = auto()  # It is a test that stands among the product's code.


# A node as the walk meets it: (node, the visit of its parent, its function, nesting level, the
# prefix of qualified names). A plain tuple, because one is made for most nodes of a file.
Visit = tuple[Node, Any, Any, int, str]


class Header(NamedTuple):
    """A function's own name, the bytes that this name spans, and its number of parameters."""

    name: str
    start: int
    end: int
    parameters: int


@dataclass(frozen=True, eq=False)
class Language:
    """A tree-sitter grammar, and the roles of its node types.

    Attributes
    ----------
    grammar
        The grammar's Python module and, after a dot, the function in it that loads the grammar.
    roles
        The node types that have each role, separated by spaces.
    header
        Reads a function's header. It returns `None` for a declaration that has no body.
    container_name
        Reads the name of a container. An empty name qualifies nothing.
    only_if
        For node types that have their role only in some forms, the test for those forms.
    first_case_is_free
        Whether a switch lists its default among its cases, so that n cases are n - 1 branches.
    separator
        What joins the parts of a qualified name.
    logical, coalescing
        The operators that branch. Only the logical ones add to cognitive complexity.
    condition_lists
        The node types in which a comma joins conditions, as `&&` does.
    tokens_from
        Where a function's Halstead counts start: at its name, after its name, or after the
        bracket that opens its parameters. Stored models were trained on these starting points.
    words
        A pattern for the tokens that only this language has.
    imports
        A pattern for imports that are ordinary calls in the grammar.
    implicit_self
        Whether a method can call itself by its bare name.
    blocks
        What delimits a block.
    has_open_ends
        Whether a function's node may run on over the blank lines and comments after it.
    needs_ascii
        Whether the grammar misreads some names, such as labels, that have other letters.
    preprocessed
        Whether the language has `#if` directives.
    has_macros
        Whether macros may stand anywhere, so that valid code often has syntax errors.
    recovers_by_member
        Whether a file with syntax errors can be split at its braces and parsed piece by piece.
    declaration_start
        Where declarations need no semicolon, a pattern for the keywords that start one.
    """

    grammar: str
    roles: Mapping[Role, str]
    header: Callable[[Visit, bytes], Header | None]
    container_name: Callable[[Visit, bytes], str]
    only_if: Mapping[str, Callable[[Node], object]] = field(default_factory=dict)
    first_case_is_free: bool = False
    separator: str = "."
    logical: frozenset[str] = frozenset({"&&", "||", "and", "or"})
    coalescing: frozenset[str] = frozenset()
    condition_lists: frozenset[str] = frozenset()
    tokens_from: Literal["name", "after name", "after bracket"] = "after name"
    words: bytes = b""
    imports: bytes = b""
    implicit_self: bool = False
    blocks: Literal["braces", "indentation", "keywords"] = "braces"
    has_open_ends: bool = False
    needs_ascii: bool = False
    preprocessed: bool = False
    has_macros: bool = False
    recovers_by_member: bool = False
    declaration_start: bytes = b""

    @cached_property
    def compiled(self) -> tree_sitter.Language:
        module, _, function = self.grammar.partition(".")
        return tree_sitter.Language(getattr(import_module(module), function or "language")())

    @cached_property
    def _parsers(self) -> dict[int, tree_sitter.Parser]:
        return {}

    @cached_property
    def role_of(self) -> dict[str, Role]:
        return {kind: role for role, kinds in self.roles.items() for kind in kinds.split()}

    def parse(self, source: bytes) -> Node:
        """Raise `TimeoutError` if it takes too long, as recovery from a syntax error can."""
        # Kotlin's scanner never returns from an annotation that ends the input.
        ended = source if source.endswith(b"\n") else source + b"\n"
        if self.needs_ascii and not ended.isascii():
            text = _OTHER_LETTERS.sub(_in_ascii, ended.decode(errors="surrogateescape"))
            ended = text.encode(errors="surrogateescape")
        allowed = SECONDS_PER_PARSE + SECONDS_PER_MEGABYTE * len(ended) / 1e6
        # The wall clock is much quicker to read, and never runs behind the processor's.
        earliest, deadline = monotonic() + allowed, thread_time() + allowed
        # A parser serves one thread at a time, and one that was cancelled is not used again.
        parser = self._parsers.pop(get_ident(), None) or tree_sitter.Parser(self.compiled)
        try:
            # A parse can be cancelled only if its source comes from a function.
            tree = parser.parse(
                lambda start, _: ended[start : start + _CHUNK_BYTES],
                progress_callback=lambda _, __: monotonic() > earliest and thread_time() > deadline,
            )
        except ValueError:
            raise TimeoutError from None
        except SystemError as error:
            # The binding wraps whatever is raised in a callback, such as the user's Ctrl-C.
            cause: BaseException = error
            while isinstance(cause, SystemError) and cause.__cause__:
                cause = cause.__cause__
            raise cause from None
        self._parsers[get_ident()] = parser
        return tree.root_node


def _in_ascii(letters: re.Match[str]) -> str:
    """Return as many bytes, so that names are still read from the source by their positions."""
    return ("X" if letters[0][0].isupper() else "x") * len(letters[0].encode())


def node_types(names: str) -> frozenset[str]:
    return frozenset(names.split())


def text_of(node: Node | None, source: bytes) -> str:
    """Return the start of a node's text on one line, which is enough for any name."""
    return "" if node is None else text_between(node.start_byte, node.end_byte, source)


def text_between(start: int, end: int, source: bytes) -> str:
    return " ".join(source[start : min(end, start + 200)].decode(errors="replace").split())


def child_of_type(node: Node, *types: str) -> Node | None:
    return next((child for child in node.children if child.type in types), None)


def field_of(node: Node, *fields: str) -> Node | None:
    """Return the child in the first of `fields` that the node has."""
    return next(filter(None, map(node.child_by_field_name, fields)), None)
