"""A sequence diagram as a tree of messages within choices and loops."""

from dataclasses import dataclass, field

from faultcast.errors import InputError, past_limit, quoted
from faultcast.messages import N_, notice, tr
from faultcast.reliability.architecture.diagram_text.statements import Statement
from faultcast.reliability.architecture.sequence_diagrams.labels import chance_in, repeats_in
from faultcast.reliability.documents import SUM_TOLERANCE

DEFAULT_REPEATS = 2
_CHOICES = ("alt", "opt", "break", "critical")
_MAX_DEPTH, _MAX_STEPS, _MAX_BRANCHES = 50, 200_000, 400_000


@dataclass(frozen=True)
class Message:
    """A message between participants. `None` stands for an actor, or the world outside."""

    sender: str | None
    receiver: str | None


@dataclass
class Block:
    """A fragment that runs `repeats` times, and each time takes one branch by `chances`."""

    kind: str
    opening: Statement
    labels: list[str]
    branches: list[list["Message | Block"]] = field(default_factory=lambda: [[]])
    chances: list[float] = field(default_factory=lambda: [1.0])
    repeats: int = 1


class DiagramBuilder:
    """Collects the steps that a language's parser finds. `notes` says what had to be assumed."""

    def __init__(self, origin: str) -> None:
        self.notes: list[str] = []
        self.actors: set[str] = set()
        self._origin = origin
        self._open = [Block("whole", Statement(origin, 0, ""), [""])]

    def send(self, sender: str | None, receiver: str | None) -> None:
        ends = (name if name and name not in self.actors else None for name in (sender, receiver))
        self._open[-1].branches[-1].append(Message(*ends))

    def open(self, kind: str, label: str, statement: Statement) -> None:
        if len(self._open) > _MAX_DEPTH:
            text = tr("blocks nest past the limit of {limit}.", limit=_MAX_DEPTH)
            raise statement.error(text, "too_large")
        self._open.append(Block(kind, statement, [label]))
        self._open[-2].branches[-1].append(self._open[-1])

    def branch(self, label: str, statement: Statement) -> None:
        """Begin a choice's next branch. The branches of any other block run one after another."""
        if (block := self._innermost(statement)).kind in _CHOICES:
            block.branches.append([])
            block.labels.append(label)

    def close(self, statement: Statement) -> None:
        block = self._innermost(statement)
        self._open.pop()
        if block.kind == "loop":
            self._set_repeats(block)
        elif block.kind in _CHOICES:
            self._set_chances(block)

    def finish(self) -> Block:
        if len(self._open) > 1:
            raise self._open[-1].opening.error(tr("this block has no `end`."))
        whole = self._open[0]
        if not (steps := steps_in(whole)):
            raise InputError(tr("it has no messages."), kind="missing", place=self._origin)
        if steps > _MAX_STEPS:
            text = N_("it unrolls past the limit of {limit:,} messages.")
            raise past_limit(text, _MAX_STEPS, self._origin)
        if _branches_in(whole) > _MAX_BRANCHES:
            text = N_("it unrolls past the limit of {limit:,} branches.")
            raise past_limit(text, _MAX_BRANCHES, self._origin)
        return whole

    def _innermost(self, statement: Statement) -> Block:
        if len(self._open) == 1:
            word = quoted(statement.text.partition(" ")[0])
            raise statement.error(tr("{word} has no open block to belong to.", word=word))
        return self._open[-1]

    def _set_repeats(self, block: Block) -> None:
        repeats = repeats_in(block.labels[0])
        block.repeats = DEFAULT_REPEATS if repeats is None else repeats
        if repeats is None:
            text = tr("taken to loop twice. To set the count, write `5 times`.")
            self.notes.append(notice(text, kind="assumed", place=block.opening.place))

    def _set_chances(self, block: Block) -> None:
        given = [chance_in(label) for label in block.labels]
        if len(given) == 1 and block.kind != "critical":
            block.branches.append([])
            given.append(None)
        spare, unset = 1 - sum(filter(None, given)), given.count(None)
        if not spare >= -SUM_TOLERANCE or (spare > SUM_TOLERANCE and not unset):
            text = tr(
                "the probabilities of its branches sum to {total:.4g}, not 1.", total=1 - spare
            )
            raise block.opening.error(text, "invalid")
        chances = [max(spare, 0) / unset if chance is None else chance for chance in given]
        total = sum(chances)
        block.chances = [chance / total for chance in chances]
        if unset > 1:
            text = tr("its branches are taken as equally likely. To set one, write `30%`.")
            self.notes.append(notice(text, kind="assumed", place=block.opening.place))


def steps_in(block: Block) -> int:
    """Count the messages in a block once its loops are unrolled."""
    inner = (step for branch in block.branches for step in branch)
    steps = sum(steps_in(step) if isinstance(step, Block) else 1 for step in inner)
    return block.repeats * max(steps, block.kind == "loop")


def _branches_in(block: Block) -> int:
    """Count the branches once loops are unrolled. Even an empty one takes time to follow."""
    inner = (step for branch in block.branches for step in branch if isinstance(step, Block))
    return block.repeats * (len(block.branches) + sum(map(_branches_in, inner)))
