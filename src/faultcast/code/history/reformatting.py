"""Tell whether an edit changes only the layout of code, by comparing its tokens.

A mistake here would hide a real edit, so whatever is in doubt counts as one. A regular expression
finds the tokens, because a hunk is a fragment that no parser can read.
"""

import re
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import pairwise, takewhile

_DOUBLE, _SINGLE = rb'"(?:[^"\\\n]|\\.)*+"?', rb"'(?:[^'\\\n]|\\.)*+'?"
_LONG_QUOTES = rb""""(?:[^"\\]|\\.)*+"?|'(?:[^'\\]|\\.)*+'?"""
_TRIPLE = rb'"""(?:[^\\]|\\.)*?(?:"""|\Z)' + rb"|'''(?:[^\\]|\\.)*?(?:'''|\Z)"
_RAW_TRIPLE = rb'(?P<quotes>"{3,}).*?(?:(?P=quotes)|\Z)'
_BACKTICKS = rb"`(?:[^`\\$]|\\.|\$\{(?:[^{}`]|`[^`]*+`|\{[^{}]*+\})*+\}|\$)*+`?"
_HEREDOC = (
    rb"""<<[<~-]?["'`]?(?P<tag>[A-Za-z_]\w*+)[^\n]*+(?:\n[^\n]*+)*?(?:\n[ \t]*+(?P=tag)\b|\Z)"""
)
# A slash starts a regular expression where it cannot divide.
_REGEX = (
    rb"(?:(?<![\w)\]}<\s\"'`])|(?<=return)|(?<=when)|(?<=if)|(?<=split))\s*+"
    rb"/(?![*/>])(?:[^/\\\n\[]|\\.|\[(?:[^\]\\\n]|\\.)*+\]?)*+/?"
)
_SLASHES, _HASH = rb"//[^\n]*+|/\*.*?(?:\*/|\Z)", rb"#[^\n]*+"
_WORD_OR_OPERATOR = (
    rb"[\w$\x80-\xff]++|\+\+|--|&&|\|\||\*\*|\?[?.:]|->|<-|=>|::|\.\.|[-+*/%&|^<>=!:]=|\\?\n|\S"
)

# Each language's comments, and its other tokens that may hold spaces.
_C = (_SLASHES, rb'R"(?P<fence>\w{0,16})\(.*?(?:\)(?P=fence)"|\Z)|#[ \t]*+define[ \t]++\w++\(')
_SCRIPT = (_SLASHES, b"|".join((_BACKTICKS, _REGEX)))
_SYNTAX = {
    **dict.fromkeys(("c", "cc", "cpp", "cxx", "h", "hh", "hpp", "m", "mm"), _C),
    **dict.fromkeys(("js", "cjs", "mjs", "jsx", "ts", "tsx", "vue", "svelte"), _SCRIPT),
    "cs": (_SLASHES, _RAW_TRIPLE + rb'|@\$?"(?:[^"]|"")*+"?'),
    "dart": (_SLASHES, _TRIPLE),
    "go": (_SLASHES, rb"`[^`]*+`?"),
    "lua": (rb"--(?!\[=*\[)[^\n]*+", rb"\[(?P<level>=*)\[.*?(?:\](?P=level)\]|\Z)"),
    "php": (_SLASHES + rb"|#(?!\[)[^\n]*+", _HEREDOC + rb"|\?>.*?(?:<\?|\Z)|" + _LONG_QUOTES),
    "py": (_HASH, _TRIPLE),
    "rb": (
        _HASH,
        b"|".join((_HEREDOC, _LONG_QUOTES, _BACKTICKS, _REGEX))
        # `puts (a).b`, `puts [1]` and `puts -1` pass an argument.
        + rb"|%[qQwWiIrx]?(?:\([^)]*+|\[[^\]]*+|\{[^}]*+)|(?<=\w) ++(?:[(\[]|[-*&](?=\w))",
    ),
    "rs": (
        _SLASHES,
        rb'b?r(?P<fence>#*+)".*?(?:"(?P=fence)|\Z)|"(?:[^"\\]|\\.)*+"?' + rb"|'\w++(?!')",
    ),
    "zig": (_SLASHES, rb"\\\\[^\n]*+"),
}
_OTHER_SYNTAX = (_SLASHES, _RAW_TRIPLE)

# Elsewhere, single quotes make a character, or a string that is not interpolated.
_EITHER_QUOTE = {"py", "dart", "lua", "rb", "php", *(k for k in _SYNTAX if _SYNTAX[k] is _SCRIPT)}
_INTERPOLATION = re.compile(rb"[\\$#]")
_LINES_END_STATEMENTS = {"kt", "swift", "scala", "rb"}
_JUMPS = {b"return", b"throw", b"yield", b"break", b"continue"}
_OPENERS, _CLOSERS = {b"(", b"[", b"{"}, {b")", b"]", b"}"}
_CONTINUES = _OPENERS | {b",", b".", b"=", b"+", b"&&", b"||", b"->", b"=>", b":", b";", b"\n"}
_CONTINUED = _CLOSERS | {b".", b"?.", b"?:", b"&&", b"||", b"\n"}
_BEFORE_A_TUPLE = {b"return", b"yield", b"in", b"not", b"and", b"or", b"if", b"else", b"let"}
# A statement after a blank line. Where indents and brackets matter, it must not be indented.
_PARAGRAPH = re.compile(rb"\n\n[ \t]*[A-Za-z].*")
_TOP_PARAGRAPH = re.compile(rb"\n\n[A-Za-z].*")
_QUOTES = bytes.maketrans(b"'", b'"')


def has_same_characters(old: bytes, new: bytes) -> bool:
    """A quick test that all reformatting passes. It ignores spaces, commas and kinds of quote."""
    return old.translate(_QUOTES, b" \t\r\n,") == new.translate(_QUOTES, b" \t\r\n,")


def has_same_lines(old: bytes, new: bytes) -> bool:
    """With no grammar, only blank lines and spaces at a line's end are taken for layout."""
    before, after = ([*filter(None, map(bytes.rstrip, text.split(b"\n")))] for text in (old, new))
    return before == after


def has_same_tokens(old: bytes, new: bytes, language: str) -> bool:
    """Compare two fragments. Only the whole file can show what a line break or an indent means."""

    def tokens(text: bytes) -> list[bytes]:
        found = [token for token in _tokens(text, language) if token[0] != ord("\n")]
        # What follows a comma at the very end is unknown, and is nearly always a bracket.
        return list(_without_trailing_commas([*found, b"}"], language))

    return old.strip() == new.strip() or tokens(old) == tokens(new)


def is_same_program(old: bytes, new: bytes, language: str) -> bool:
    """Compare two whole files."""

    def tokens(text: bytes) -> list[bytes]:
        found = list(_tokens(text, language))
        kept = _with_indents(found) if language == "py" else _with_line_ends(found, language)
        return list(_without_trailing_commas(list(kept), language))

    old, new = _differing_parts(_unix(old), _unix(new), language)
    return old == new or tokens(old) == tokens(new)


def _differing_parts(old: bytes, new: bytes, language: str) -> tuple[bytes, bytes]:
    """Drop the paragraphs of code that both begin and end with, which are most of a file."""
    lines = old.split(b"\n"), new.split(b"\n")
    head = _shared_size(*lines)
    tail = _shared_size(*(reversed(side) for side in lines))
    paragraph = _TOP_PARAGRAPH if language in ("py", "rs") else _PARAGRAPH
    start = max((found.start() + 1 for found in paragraph.finditer(old, 0, head)), default=0)
    # The blank line must not lie within a string or a comment.
    tokens = _lexer(language).finditer(old) if start else ()
    if next((found.start() for found in tokens if found.end() > start), 0) != start:
        start = 0
    following = paragraph.search(old, len(old) - min(tail, len(old) - head, len(new) - head))
    dropped = len(old) - following.end() if following else 0
    return old[start : len(old) - dropped], new[start : len(new) - dropped]


def _shared_size(old: Iterable[bytes], new: Iterable[bytes]) -> int:
    shared = takewhile(lambda pair: pair[0] == pair[1], zip(old, new, strict=False))
    return sum(len(line) + 1 for line, _ in shared)


def _unix(text: bytes) -> bytes:
    return text.replace(b"\r\n", b"\n").rstrip()


@cache
def _lexer(language: str) -> re.Pattern[bytes]:
    comment, literal = _SYNTAX.get(language, _OTHER_SYNTAX)
    indent = rb"\n[ \t]*+|" if language == "py" else b""
    tokens = b"|".join((literal, _DOUBLE, _SINGLE, indent + _WORD_OR_OPERATOR))
    return re.compile(b"(?P<comment>%b)|%b" % (comment, tokens), re.DOTALL)


def _tokens(text: bytes, language: str) -> Iterator[bytes]:
    """Yield the tokens and line breaks, with comments and quotes each spelled in one way."""
    last, depth = b":", 0
    for found in _lexer(language).finditer(b"\n" + _unix(text)):
        token = found[0]
        if found.lastgroup == "comment":
            yield b"#" + b"".join(token.split())
            continue
        if token[0] in b"'\"" and language in _EITHER_QUOTE:
            token = _requoted(token, language)
            # A formatter indents the text of a docstring with the code around it.
            if language == "py" and token.startswith(b'"""') and last == b":" and depth <= 0:
                token = b'"""%b"""' % b" ".join(token[3:-3].split())
        elif token[0] in b" \t\n" and token.lstrip().startswith(b"/"):
            token = token.lstrip()
        if token[0] != ord("\n"):
            last, depth = token, depth + (token in _OPENERS) - (token in _CLOSERS)
        if token != b"\\\n":
            yield token


def _requoted(string: bytes, language: str) -> bytes:
    if language in ("rb", "php") and _INTERPOLATION.search(string):
        return string
    size = 3 if string.startswith(b"'''") else 1
    is_closed = len(string) >= 2 * size and string[0] == string[-1] == ord("'")
    return b'"' * size + string[size:-size] + b'"' * size if is_closed else string


def _with_indents(tokens: list[bytes]) -> Iterator[bytes]:
    """Replace Python's line breaks with the depth of each statement's block."""
    indents, depth = [0], 0
    for token, following in pairwise([*tokens, b"\n"]):
        if token[0] != ord("\n"):
            depth += (token in _OPENERS) - (token in _CLOSERS)
            yield token
        elif depth <= 0 and following[0] not in b"\n#":
            width = len(token.expandtabs()) - 1
            indents = [*(outer for outer in indents if outer < width), width]
            yield b"\n%d" % len(indents)


def _with_line_ends(tokens: list[bytes], language: str) -> Iterator[bytes]:
    """Keep only the line breaks that end a statement or a preprocessor's directive."""
    last, is_directive = b"\n", False
    for token, following in pairwise([*tokens, b"\n"]):
        if token != b"\n":
            is_directive |= token == b"#" or (token.startswith(b"#") and token.endswith(b"("))
            last = token
            yield token
        elif is_directive and _SYNTAX.get(language) is _C:
            last, is_directive = token, False
            yield token
        elif following not in _CONTINUED and (
            last not in _CONTINUES
            if language in _LINES_END_STATEMENTS
            else last in _JUMPS or following in (b"++", b"--")
        ):
            yield token


def _without_trailing_commas(tokens: list[bytes], language: str) -> Iterator[bytes]:
    """A comma before a closing bracket is layout, unless it makes a tuple of one or a hole."""
    is_lone_comma_meant, last = [True], b"("
    for token, following in pairwise([*tokens, b""]):
        if token in _OPENERS:
            is_applied = last[-1:].isalnum() or last[-1:] in b"_)]>!"
            is_call = is_applied and last not in _BEFORE_A_TUPLE
            is_lone_comma_meant.append(token == (b"[" if is_call else b"("))
        elif token in _CLOSERS and len(is_lone_comma_meant) > 1:
            is_lone_comma_meant.pop()
        elif token == b",":
            makes_a_tuple = is_lone_comma_meant[-1] and language in ("py", "rs")
            is_lone_comma_meant[-1] = False
            if following in _CLOSERS and not makes_a_tuple and last not in (b",", b"["):
                continue
        last = token
        yield token
