"""Damage to valid inputs, by the token and by the byte."""

import re

from hypothesis import strategies as st

_TOKEN = re.compile(r"\d+(?:\.\d+)?|\w+|\s|.")
_NUMBERS = [
    *("0", "-1", "00", "007", ".5", "1e308", "-1e308", "1e-320", "1e999", "nan", "inf"),
    *("999999999", str(2**63), "9" * 400, "9" * 5000, "²", "٣", "１"),
]
_MARKS = [*"\"'\\()[]{}<>,;:.%#-+*&!?|= \t\n\r", *"\0\x0c\x85\xa0\u2028\ufeffİß", "\\ud800"]
# Enough copies to show recursion and backtracking; the smaller stay within limits on length.
_COPIES = [2, 3, 25, 60, 180, 1500, 20_000]
_LARGEST = 50_000


@st.composite
def mutants(draw, seeds, words):
    """A seed with up to four faults, as bytes. `words` are those of its language."""
    text = draw(st.sampled_from(seeds))
    pieces = st.sampled_from(words) | st.sampled_from(_MARKS) | st.sampled_from(_NUMBERS)
    for _ in range(draw(st.integers(1, 4))):
        text = draw(_edited(text, pieces))[:_LARGEST]
    content = text.encode()
    if draw(st.integers(0, 5)) == 5:
        at = draw(st.integers(0, len(content)))
        content = content[:at] + draw(st.binary(max_size=3)) + content[at + 1 :]
    return content


@st.composite
def _edited(draw, text, pieces):
    edit = draw(st.sampled_from(["insert", "replace", "number", "drop", "move", "repeat", "flood"]))
    by_line = edit in ("drop", "move", "repeat") and draw(st.booleans())
    parts = (text.splitlines(keepends=True) if by_line else _TOKEN.findall(text)) or [""]
    numbers = [place for place, part in enumerate(parts) if part[:1].isdigit()]
    at = draw(st.sampled_from(numbers if edit == "number" and numbers else range(len(parts))))
    chosen = slice(at, at + draw(st.integers(1, 3)))
    match edit:
        case "insert":
            parts.insert(at, draw(pieces))
        case "replace":
            parts[at] = draw(pieces)
        case "number":
            parts[at] = draw(st.sampled_from(_NUMBERS))
        case "drop":
            del parts[chosen]
        case "move":
            moved, parts[chosen] = "".join(parts[chosen]), []
            parts.insert(draw(st.integers(0, len(parts))), moved)
        case "repeat":
            parts[chosen] = [draw(_copies("".join(parts[chosen])))]
        case "flood":
            parts.insert(at, draw(pieces.flatmap(_copies)))
    return "".join(parts)


def _copies(piece):
    most = max(_LARGEST // 2 // max(len(piece), 1), 1)
    return st.sampled_from(_COPIES).map(lambda count: piece * min(count, most))
