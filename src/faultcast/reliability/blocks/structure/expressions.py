"""Read and write `works` expressions: names joined by `and`, `or` and `atleast(k, ...)`."""

from collections.abc import Callable, Iterable

from faultcast.errors import InputError
from faultcast.messages import N_, tr
from faultcast.reliability.coherent.structure import Gate, Structure
from faultcast.reliability.formula_parser import ANY_WORD, Parser, Syntax, Token

WORKS = Syntax(
    ("and", "or", "atleast"),
    ANY_WORD,
    function="atleast",
    keywords=("and", "or", "not", "atleast"),
    advice=N_("Use names, `and`, `or` and atleast(2, a, b, c). Quote a name with spaces."),
)
MAX_LENGTH = 30_000


class WorksParser(Parser[int]):
    """Adds an expression to a structure, and gives its node. `lookup` finds a name's node."""

    def __init__(self, structure: Structure, lookup: Callable[[str], int], place: str) -> None:
        super().__init__(WORKS, place)
        self._structure, self._lookup = structure, lookup

    def operand(self, token: Token) -> int:
        return int(token.text) if token.kind == "count" else self._lookup(token.text)

    def apply(self, operator: str, arguments: list[int], token: Token) -> int:
        if operator != "atleast":
            return self._structure.gate(len(arguments) if operator == "and" else 1, arguments)
        needed, *inputs = arguments
        if not 1 <= needed <= len(inputs):
            cause = tr(
                "atleast needs from 1 to {most}; got {needed}.", most=len(inputs), needed=needed
            )
            raise token.error(cause, self.place)
        return self._structure.gate(needed, inputs)

    def unexpected(self, token: Token) -> InputError:
        if token.kind in ("not", "!"):
            return token.error(tr("a diagram has no `not`. A fault tree has one."), self.place)
        return super().unexpected(token)


def to_text(structure: Structure, root: int) -> str | None:
    """Return a node as an expression, or `None` if it holds a network or is too long to read."""
    pieces, length = [], 0
    pending: list[int | str] = [root]
    while pending and length <= MAX_LENGTH:
        item = pending.pop()
        if isinstance(item, str) or item < len(structure.names):
            pieces.append(item if isinstance(item, str) else WORKS.quote(structure.names[item]))
            length += len(pieces[-1])
            continue
        if not isinstance(gate := structure.nodes[item], Gate):
            return None
        if gate.kind == "atleast":
            parts = [
                f"atleast({gate.needed}, ",
                *_between(", ", ([node] for node in gate.inputs)),
                ")",
            ]
        else:
            operands = (
                ["(", node, ")"] if structure.kind(node) in ("and", "or") else [node]
                for node in structure.operands(item)
            )
            parts = _between(f" {gate.kind} ", operands)
        pending += reversed(parts)
    return "".join(pieces) if length <= MAX_LENGTH else None


def _between(separator: str, items: Iterable[list]) -> list[int | str]:
    return [piece for item in items for piece in (separator, *item)][1:]
