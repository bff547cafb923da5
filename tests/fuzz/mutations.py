"""Damage to valid inputs, by the token and by the byte."""

import re

_TOKEN = re.compile(r"\d+(?:\.\d+)?|\w+|\s|.")
_NUMBERS = [
    *("0", "-1", "00", "007", ".5", "1e308", "-1e308", "1e-320", "1e999", "nan", "inf"),
    *("999999999", str(2**63), "9" * 400, "9" * 5000, "²", "٣", "１"),
]
_MARKS = [*"\"'\\()[]{}<>,;:.%#-+*&!?|= \t\n\r", *"\0\x0c\x85\xa0\u2028\ufeffİß", "\\ud800"]
# Enough copies to show recursion and backtracking; the smaller stay within limits on length.
_COPIES = [2, 3, 25, 60, 180, 1500, 20_000]
_LARGEST = 50_000
_EDITS = ["insert", "replace", "number", "drop", "move", "borrow", "repeat", "flood"]


def mutant(random, seeds, words):
    """A seed with up to four faults, as bytes. `words` are those of its language."""
    text = random.choice(seeds)
    for _ in range(random.choice([1, 1, 1, 2, 2, 3, 4])):
        piece = random.choice(random.choice([words, _MARKS, _NUMBERS]))
        text = _edited(random, text, piece)[:_LARGEST]
    content = text.encode()
    if random.randrange(6) == 5:
        at = random.randint(0, len(content))
        content = content[:at] + random.randbytes(random.randrange(4)) + content[at + 1 :]
    return content


def _edited(random, text, piece):
    edit = random.choice(_EDITS)
    by_line = edit in ("drop", "move", "repeat") and random.randrange(2)
    parts = (text.splitlines(keepends=True) if by_line else _TOKEN.findall(text)) or [""]
    numbers = [place for place, part in enumerate(parts) if part[:1].isdigit()]
    at = random.choice(numbers if edit == "number" and numbers else range(len(parts)))
    chosen = slice(at, at + random.randint(1, 3))
    match edit:
        case "insert":
            parts.insert(at, piece)
        case "replace":
            parts[at] = piece
        case "number":
            parts[at] = random.choice(_NUMBERS)
        case "drop":
            del parts[chosen]
        case "move":
            moved, parts[chosen] = "".join(parts[chosen]), []
            parts.insert(random.randint(0, len(parts)), moved)
        case "borrow":
            parts[at] = random.choice(parts)
        case "repeat":
            parts[chosen] = [_copies(random, "".join(parts[chosen]))]
        case "flood":
            parts.insert(at, _copies(random, piece))
    return "".join(parts)


def _copies(random, piece):
    return piece * min(random.choice(_COPIES), max(_LARGEST // 2 // max(len(piece), 1), 1))
