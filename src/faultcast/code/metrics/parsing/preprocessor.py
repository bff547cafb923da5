"""Hide the preprocessor of C, C++ and C# from the parser, without moving any byte.

A grammar accepts `#if` only between whole statements, and cannot know what a macro stands for.
So directives are blanked before parsing. The parser sees every arm of a conditional where the arms
can follow one another, and only the first arm where they cannot. Hidden arms still count as code,
except that an `#if 0` arm counts as a comment.
"""

import re
from bisect import bisect_left
from dataclasses import dataclass, field

from faultcast.code.metrics.parsing.lexer import COMMENT_OR_LITERAL, blanked
from faultcast.code.metrics.parsing.outline import Outline, Span

_DIRECTIVE = (
    rb"""#[ \t]*(?P<name>\w*)(?:[^\n\\/"]+|\\[ \t]*\n|"[^"\n]*"|//[^\n]*|/\*.*?\*/|[^\n])*+"""
)
_PIECES = re.compile(
    rb"""^[ \t]*(?P<directive>%b)|(?=[/"'@$R])(?:%b)""" % (_DIRECTIVE, COMMENT_OR_LITERAL),
    re.DOTALL | re.MULTILINE,
)
_OPENING = (b"if", b"ifdef", b"ifndef")
_NEXT_ARM = (b"elif", b"elifdef", b"elifndef", b"else")
_COUNTED = (b"if", b"ifdef", b"elif")
_NEVER = re.compile(rb"#\s*if\s+(?:0|false)\s*(?:/[/*]|$)")
_INCLUDED = re.compile(rb"""#\s*(?:include\w*|import)\s*("[^"\n]*"|<[^>\n]*>|\w*)""")
_BRANCH = re.compile(rb"\b(?:if|for|foreach|while|case|catch)\b|&&|\|\|")
_MACRO = rb"[A-Z_][A-Z0-9_]{2,}+(?:[ \t]*\((?:[^()\n]|\([^()\n]*\))*+\))?"
# `class EXPORT Name {`, and a macro such as `Q_OBJECT` that stands as a statement with no `;`.
_EXPORT_MACRO = re.compile(
    rb"(?:class|struct)\s+((?:%b\s+)+)(?!final\b)\w+\s*(?:final\s*)?[:{]" % _MACRO
)
_MACRO_LINE = re.compile(rb"\n[ \t]*(%b)[ \t]*(?=\n)" % _MACRO)
_CONTINUES = re.compile(rb"\s*(?:[^\w\s}~#\[]|(?!if|for|while|switch)[a-z_][\w:]*\s*\()")


@dataclass
class _Conditional:
    start: int
    is_disabled: bool
    arms: list[Span] = field(default_factory=list)


def without_directives(source: bytes, outline: Outline, *, has_macros: bool) -> bytes:
    """Return the text for the parser, and note in the outline what was hidden from it."""
    directives = []
    comments: list[Span] = []
    literals: list[Span] = []
    for piece in _PIECES.finditer(source):
        if piece["directive"] is not None:
            directives.append(piece)
        else:
            (comments if piece[0].startswith(b"/") else literals).append(piece.span())
    spans = [piece.span() for piece in directives]
    bare = blanked(source, [*spans, *comments, *literals])
    hidden, disabled = _hidden_arms(directives, bare)
    for piece in directives:
        start, end = piece.span("directive")
        if piece["name"] in _COUNTED:
            outline.branches.append(start)
        if included := _INCLUDED.match(source, start, end):
            outline.imports += 1
            outline.literals.append(included.span(1))
            start = included.end()
        outline.ignored.append((start, end))
    for start, end in hidden:
        if (start, end) in disabled:
            outline.comments.append((start + 1, end))
            continue
        outline.branches += [found.start() for found in _BRANCH.finditer(bare, start, end)]
        for found, known in ((comments, outline.comments), (literals, outline.literals)):
            known += found[bisect_left(found, (start, 0)) : bisect_left(found, (end, 0))]
    return blanked(source, [*spans, *hidden, *(_macros(bare) if has_macros else ())])


def _hidden_arms(directives: list[re.Match[bytes]], bare: bytes) -> tuple[list[Span], set[Span]]:
    """Return the outermost arms to hide, and all the arms that `#if 0` disables."""
    disabled: set[Span] = set()
    visible = bytearray(bare)
    hidden: list[Span] = []
    open_conditionals: list[_Conditional] = []
    for piece in directives:
        name = piece["name"]
        if name in _OPENING:
            open_conditionals.append(
                _Conditional(piece.end(), bool(_NEVER.match(piece["directive"])))
            )
        elif open_conditionals and (name in _NEXT_ARM or name == b"endif"):
            current = open_conditionals[-1]
            current.arms.append((current.start, piece.start()))
            current.start = piece.end()
            if name == b"endif":
                disabled.update(current.arms[: current.is_disabled])
                for start, end in _arms_to_hide(open_conditionals.pop(), visible):
                    visible[start:end] = b" " * (end - start)
                    hidden.append((start, end))
    outermost: list[Span] = []
    for start, end in sorted(hidden):
        if not outermost or start >= outermost[-1][1]:
            outermost.append((start, end))
    return outermost, disabled


def _arms_to_hide(conditional: _Conditional, visible: bytearray) -> list[Span]:
    skipped = int(conditional.is_disabled)
    disabled, arms = conditional.arms[:skipped], conditional.arms[skipped:]
    if len(arms) < 2 or all(_is_whole(visible[start:end]) for start, end in arms):
        return disabled
    return disabled + arms[1:]


def _is_whole(arm: bytearray) -> bool:
    """Return whether an arm holds whole statements, so that another arm can follow it."""
    is_balanced = arm.count(b"{") == arm.count(b"}") and arm.count(b"(") == arm.count(b")")
    text = arm.strip()
    return is_balanced and text[-1:] in b";}" and not text.startswith((b"else", b"=>", b"{"))


def _macros(bare: bytes) -> list[Span]:
    spans = [found.span(1) for found in _EXPORT_MACRO.finditer(bare)]
    for found in _MACRO_LINE.finditer(bare):
        start, end = found.span(1)
        follows_macro = spans and spans[-1][1] < start and bare[spans[-1][1] : start].isspace()
        before = bare[max(start - 2000, 0) : start].rstrip()[-1:]
        if (follows_macro or before in b";{}") and not _CONTINUES.match(bare, end):
            spans.append((start, end))
    return spans
