"""Mermaid and PlantUML sequence diagrams, as messages within choices and loops."""

import re
from dataclasses import dataclass, field

from faultcast.errors import InputError, quoted

_NAME = r'(?:"[^"]+"|\w(?:[\w./ ]|-(?=\w))*?)'
_ARROW = r"(?:<<|[xo]?<)?-{1,2}(?:\[[^\]]*\])?-?(?:>>?[xo]?(?=\W)|>>?|[x)]|\\\\?|//?)?"
_MESSAGE = re.compile(
    rf"(?P<left>{_NAME}|\[)?\s*(?P<arrow>{_ARROW})\s*[+-]?\s*(?P<right>{_NAME}|\])?"
    r"\s*(?:[+*!-]{2,4}\s*)?(?:#\w+\s*)?(?::.*)?"
)
_DECLARED = re.compile(
    r"(?:create\s+)?(?P<kind>participant|actor|boundary|control|entity|database|collections|queue)"
    r'\s+(?P<first>"[^"]+"|[^\s@]+(?: (?!as |order |#|<<)[^\s@]+)*)(?:@\{.*\})?'
    r'(?:\s+as\s+(?P<second>"[^"]+"|\S+))?.*'
)
_OPENERS = ("alt", "opt", "loop", "par", "par_over", "break", "critical", "group", "rect", "box")
_BRANCHES = ("else", "and", "option", "also")
_DECORATION = re.compile(
    r"(?:sequencediagram|@startuml|@enduml|autonumber|title|activate|deactivate|destroy|create|hide"
    r"|show|skinparam|header|footer|caption|newpage|links?|acctitle|accdescr|autoactivate|scale"
    r"|mainframe)\b|%%|'|!|==|\.\.\.|\|\||```",
    re.IGNORECASE,
)
_NOTE = re.compile(r"(?:[hr]?note|ref|legend)\b", re.IGNORECASE)
_CHANCE = re.compile(r"(?<![\d.,])(\d+(?:[.,]\d+)?)\s*%|\bp\s*=\s*(\d*[.,]?\d+)")
# `disk > 95%` is a condition, and no chance.
_CONDITION = re.compile(
    r"(?i)(?:[<>≤≥]=?|==|\b(?:than|over|above|below|under|least|most))\s*[\d.,]+\s*%"
)
_COUNT = r"(?<![\d.,])(\d{1,3}(?:[, _]\d{3})+|\d+)(?![.,]?\d)"
_TIMES = re.compile(rf"^{_COUNT}$|{_COUNT}\s*(?:times|x\b|×)|\b[x×]\s*{_COUNT}")
_DEEPEST, _MOST_STEPS, _LONGEST_LINE = 50, 200_000, 2000
USUAL_LOOPS = 2


@dataclass(frozen=True)
class Message:
    """`None` stands for the world outside, and for an actor."""

    sender: str | None
    receiver: str | None


@dataclass
class Block:
    """One of `branches` is taken, by `chances`, and that `repeats` times."""

    kind: str
    line: int
    labels: list[str]
    branches: list[list["Message | Block"]] = field(default_factory=lambda: [[]])
    chances: list[float] = field(default_factory=lambda: [1.0])
    repeats: int = 1


class _Calls:
    """Those still unanswered. PlantUML's `return` answers the latest that was activated."""

    def __init__(self) -> None:
        self._open: list[tuple[Message, bool]] = []

    def add(self, message: Message, *, activates: bool) -> None:
        if self._open and self._open[-1][0] == Message(message.receiver, message.sender) != message:
            self._open.pop()
        else:
            self._open.append((message, activates))

    def activate(self, name: str) -> None:
        if self._open and self._open[-1][0].receiver == name:
            self._open[-1] = self._open[-1][0], True

    def returned(self) -> Message | None:
        if not self._open:
            return None
        place = max((n for n, (_, active) in enumerate(self._open) if active), default=-1)
        call = self._open[place][0]
        del self._open[place:]
        return Message(call.receiver, call.sender)


def looks_like_diagram(text: str) -> bool:
    return re.search(r"^\s*(sequenceDiagram|@startuml)\b", text[:5000], re.MULTILINE) is not None


def parse_diagram(text: str, origin: str) -> tuple[Block, list[str]]:
    """The whole diagram as a block, and notes on what had to be assumed."""
    opened, notes = [Block("whole", 0, [""])], list[str]()
    actors, calls, closer = set[str](), _Calls(), None
    for number, line in _lines(text):
        place, word = f"{origin}, line {number}", line.split()[0].lower()
        rest = line[len(word) :].strip()
        if closer:
            closer = None if re.search(closer, line, re.IGNORECASE) else closer
        elif len(line) > _LONGEST_LINE:
            raise InputError(f"{place}: past the limit of {_LONGEST_LINE:,} characters.")
        elif (declared := _DECLARED.fullmatch(line)) and not _message(line, set()):
            if declared["kind"] == "actor":
                actors |= {own.strip('"') for own in (declared["first"], declared["second"]) if own}
        elif word in _OPENERS:
            if len(opened) > _DEEPEST:
                raise InputError(f"{place}: blocks nest past the limit of {_DEEPEST}.")
            opened.append(Block(word, number, [rest]))
            opened[-2].branches[-1].append(opened[-1])
        elif word in (*_BRANCHES, "end"):
            if len(opened) == 1:
                raise InputError(f"{place}: {quoted(word)} has no open block to belong to.")
            if word == "end":
                notes += _settle(opened.pop(), origin)
            elif opened[-1].kind in ("alt", "opt", "critical"):
                opened[-1].branches.append([])
                opened[-1].labels.append(rest)
        elif _NOTE.match(line) and ":" not in line and '"' not in line and ">" not in line:
            closer = r"^end\s*([hr]?note|ref|legend)"
        elif line.startswith("/'") or (word == "skinparam" and line.endswith("{")):
            closer = None if line.endswith("'/") else r"'/$|^\}"
        elif word == "activate":
            calls.activate(rest.strip('"'))
        elif word == "return" and (reply := calls.returned()):
            opened[-1].branches[-1].append(reply)
        elif word not in ("title", "note") and (message := _message(line, actors)):
            calls.add(message, activates="++" in line.partition(":")[0])
            opened[-1].branches[-1].append(message)
        elif not (_DECORATION.match(line) or _NOTE.match(line)):
            raise InputError(
                f"{place}: {quoted(line)} is not understood. A message is written A->>B: text."
            )
    if len(opened) > 1:
        raise InputError(f"{origin}, line {opened[-1].line}: this block has no `end`.")
    if not 0 < steps_in(opened[0]) <= _MOST_STEPS:
        raise InputError(f"{origin}: it must unroll to between 1 and {_MOST_STEPS:,} messages.")
    return opened[0], notes


def _lines(text: str) -> list[tuple[int, str]]:
    """From the diagram's first line to its last, so that it may stand within a Markdown page."""
    lines = [(n, line.strip().removesuffix(";")) for n, line in enumerate(text.splitlines(), 1)]
    first = next((place for place, (_, own) in enumerate(lines) if looks_like_diagram(own)), 0)
    ends = (n for n, (_, own) in enumerate(lines) if n > first and own.startswith(("```", "@end")))
    return [(number, line) for number, line in lines[first : next(ends, None)] if line]


def _message(line: str, actors: set[str]) -> Message | None:
    head, colon, _ = line.partition(":")
    # Mermaid's -x arrow would be taken for a hyphen in the sender's name.
    head = head if ">" in head or "<" in head else re.sub(r"--?x", "->", head, count=1)
    found = _MESSAGE.fullmatch(head + colon) if len(head) < 200 else None
    if not found or not found["arrow"].strip("-") or not (found["left"] or found["right"]):
        return None
    left, right = ((own or "").strip('" []') for own in (found["left"], found["right"]))
    ends = [name if name and name not in actors else None for name in (left, right)]
    backward = "<" in found["arrow"] and ">" not in found["arrow"]
    return Message(*(ends[::-1] if backward else ends))


def _settle(block: Block, origin: str) -> list[str]:
    """Read a closed block's chances or repeats from its labels."""
    place = f"{origin}, line {block.line}"
    if block.kind == "loop":
        found = _TIMES.search(block.labels[0])
        block.repeats = int(re.sub(r"\D", "", found[0])) if found else USUAL_LOOPS
        return [] if found else [f"{place}: taken to loop twice. To set it, write `5 times`."]
    if block.kind not in ("alt", "opt", "break", "critical"):
        return []
    stated = [_CHANCE.search(_CONDITION.sub("", label).replace(",", ".")) for label in block.labels]
    given = [own and (float(own[1]) / 100 if own[1] else float(own[2])) for own in stated]
    if len(given) == 1 and block.kind != "critical":
        block.branches.append([])
        given.append(None)
    spare, unset = 1 - sum(filter(None, given)), given.count(None)
    if spare < -1e-3 or (spare > 1e-3 and not unset):
        raise InputError(f"{place}: the chances of its branches sum to {1 - spare:.4g}, not 1.")
    chances = [max(spare, 0) / unset if own is None else own for own in given]
    block.chances = [own / sum(chances) for own in chances]
    return [f"{place}: branches taken as equally likely. To set one, write `30%`."] * (unset > 1)


def steps_in(block: Block) -> int:
    inner = (own for branch in block.branches for own in branch)
    steps = sum(steps_in(own) if isinstance(own, Block) else 1 for own in inner)
    return block.repeats * max(steps, block.kind == "loop")
