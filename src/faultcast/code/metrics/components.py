"""Tell the scripts of a Vue or Svelte component from its markup."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from faultcast.code.metrics.parsing.lexer import COMMENT_OR_LITERAL, blanked
from faultcast.code.metrics.parsing.outline import Outline, Span

COMPONENTS = ("vue", "svelte")

# An attribute may hold `>`, as in generic="T extends Item<string>".
_COMMENT_OR_SCRIPT = re.compile(
    rb"<!--.*?(?:-->|\Z)"
    rb"""|<script(?P<attributes>(?:\s(?:[^<>"']|"[^"]*+"|'[^']*+')*+)?)(?<!/)>"""
    rb"(?P<code>.*?)(?:</script\s*>|\Z)",
    re.DOTALL,
)
_LANGUAGE = re.compile(rb"""\b(?:lang|type)\s*=\s*["']?(?:text/|application/)?([\w+-]+)""")
_SUFFIXES = {"typescript": "ts", "ts": "ts", "tsx": "tsx"}
_JAVASCRIPT = ("js", "jsx", "javascript", "babel", "module")
_BRANCH = re.compile(rb"\sv-(?:if|else-if|for)=|\{(?:#if|#each|:else if|:catch)\b")
# Svelte writes functions in its markup too, as in onclick={() => save()}.
_HANDLER = re.compile(rb"(?<=[\s:])(?P<name>\w++)(?:\|\w++)*+=\{")
_BRACE = re.compile(rb"[{}]|" + COMMENT_OR_LITERAL, re.DOTALL)
_FUNCTION = re.compile(rb"=>|\bfunction\b")
_LINE = re.compile(rb"\S[^\n]*")


class Component(NamedTuple):
    """`scripts` is the file with all else blanked, and `markup` is the rest less its comments."""

    scripts: bytes
    language: str
    markup: bytes
    comments: list[Span]

    def add_markup(self, outline: Outline) -> None:
        """Each line of markup counts as a literal, outside any function."""
        outline.comments += self.comments
        outline.literals += [line.span() for line in _LINE.finditer(self.markup)]
        outline.branches += [found.start() for found in _BRANCH.finditer(self.markup)]


def split_component(source: bytes) -> Component:
    scripts: list[Span] = []
    comments, language = [], "js"
    for found in _COMMENT_OR_SCRIPT.finditer(source):
        if found["code"] is None:
            comments.append(found.span())
            continue
        named = _LANGUAGE.search(found["attributes"])
        name = named[1].decode() if named else "js"
        if name in _SUFFIXES or name in _JAVASCRIPT:
            language = _SUFFIXES.get(name, language)
            scripts.append(found.span("code"))
    ends = [0, *(end for span in scripts for end in span), len(source)]
    code = bytearray(blanked(source, zip(ends[::2], ends[1::2], strict=True)))
    markup, handlers = blanked(source, [*scripts, *comments]), []
    for found, end in _handlers(markup):
        # It becomes an assignment, `;onclick=(() => save())`, with every byte in its place.
        start = found.end()
        code[slice(*found.span("name"))] = found["name"]
        code[start - 2 : end + 1] = b"=(%b)" % source[start:end]
        if code[found.start() - 1] != ord("\n"):
            code[found.start() - 1] = ord(";")
        handlers.append((start, end))
    return Component(bytes(code), language, blanked(markup, handlers), comments)


def _handlers(markup: bytes) -> Iterator[tuple[re.Match[bytes], int]]:
    """Yield each attribute that holds a function, with the position of its closing brace."""
    position = 0
    while found := _HANDLER.search(markup, position):
        depth = 1
        for brace in _BRACE.finditer(markup, found.end()):
            depth += (brace[0] == b"{") - (brace[0] == b"}")
            if not depth:
                break
        if depth:
            return
        position = brace.start()
        if _FUNCTION.search(markup, found.end(), position):
            yield found, position
