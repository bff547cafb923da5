"""Check a model file's transitions and histories, and arrange them as rules by path."""

from dataclasses import dataclass, replace

from faultcast.errors import ErrorKind, InputError
from faultcast.messages import place, tr
from faultcast.reliability.architecture.model_file.schema import (
    ArchitectureDocument,
    HistoryRule,
    Step,
)
from faultcast.reliability.documents import SUM_TOLERANCE, check_sum_is_one, unknown_module

Path = tuple[int, ...]


@dataclass(frozen=True)
class Rule:
    """The settings of one path. Where one is `None`, a shorter path decides.

    `moves` holds, for each next module, the transition's weight and its probability of failing.
    """

    moves: dict[int, tuple[float, float]] | None = None
    exit: float = 0.0
    duration: float | None = None
    failure_rate: float | None = None


class Rules:
    """The rules of a model. `by_path` has one for each module and one for each history."""

    def __init__(self, document: ArchitectureDocument, origin: str) -> None:
        self._origin, self.names = origin, list(document.modules)
        self._numbers = {name: number for number, name in enumerate(self.names)}
        if not self.names:
            raise InputError(tr("it has no `modules`. List them."), kind="missing", place=origin)
        if len(self.names) > 1 and not (document.transitions or document.class_diagram):
            text = tr("it has no `transitions`. Add them, or give --traces.")
            raise InputError(text, kind="missing", place=origin)
        self.discrete = not document.transitions or document.transitions[0].rate is None
        steps: dict[int, list[tuple[str, Step]]] = {n: [] for n in range(len(self.names))}
        for index, step in enumerate(document.transitions):
            at = f"transitions.{index}"
            steps[self.number(step.source, f"{at}.from")].append((at, step))
        self.by_path: dict[Path, Rule] = {}
        for number, (name, module) in enumerate(document.modules.items()):
            self._check_timing(f"modules.{name}", module.duration, module.exit)
            rule = self._moving(steps[number], module.exit, f"modules.{name}", {})
            self.by_path[(number,)] = replace(rule, duration=module.duration)
        seen: set[Path] = set()
        for index, history in enumerate(document.histories):
            path = self.path(history.path, f"histories.{index}.path")
            if path in seen:
                raise self._error(
                    f"histories.{index}",
                    tr("this path has a history already. Join them."),
                    "conflict",
                )
            seen.add(path)
            self.by_path[path] = self._of_history(history, path, f"histories.{index}")
        self.start = self._start(document)

    def number(self, name: str, at: str) -> int:
        if name not in self._numbers:
            raise unknown_module(name, self.names, place(self._origin, key=at))
        return self._numbers[name]

    def path(self, names: list[str], at: str) -> Path:
        return tuple(self.number(name, at) for name in names)

    def _of_history(self, history: HistoryRule, path: Path, at: str) -> Rule:
        self._check_timing(at, history.duration, history.exit)
        rule = self.by_path[path] if len(path) == 1 else Rule()
        if history.transitions is not None or history.exit is not None:
            steps = [
                (f"{at}.transitions.{n}", step) for n, step in enumerate(history.transitions or [])
            ]
            moving = self._moving(steps, history.exit, at, self.by_path[path[-1:]].moves or {})
            rule = replace(rule, moves=moving.moves, exit=moving.exit)
        duration = rule.duration if history.duration is None else history.duration
        return replace(rule, duration=duration, failure_rate=history.failure_rate)

    def _moving(
        self,
        steps: list[tuple[str, Step]],
        leaving: float | None,
        owner: str,
        usual: dict[int, tuple[float, float]],
    ) -> Rule:
        moves: dict[int, tuple[float, float]] = {}
        for at, step in steps:
            weight = step.probability if self.discrete else step.rate
            other = step.rate if self.discrete else step.probability
            if weight is None or other is not None:
                raise self._error(
                    at,
                    tr("give every transition a `rate`, or every one a `probability`."),
                    "conflict",
                )
            target = self.number(step.to, f"{at}.to")
            if target in moves:
                raise self._error(at, tr("this transition is listed twice. Keep one."), "conflict")
            failing = step.failure_probability
            moves[target] = (weight, usual.get(target, (0, 0))[1] if failing is None else failing)
        if not self.discrete:
            return Rule(moves)
        leaving = float(not moves) if leaving is None else leaving
        whole = leaving + sum(weight for weight, _ in moves.values())
        if abs(whole - 1) > SUM_TOLERANCE:
            raise self._error(
                owner,
                tr(
                    "the probabilities of its transitions sum to {total:.6g}. They must sum to 1.",
                    total=whole,
                ),
            )
        return Rule(
            {to: (p / whole, failing) for to, (p, failing) in moves.items()}, leaving / whole
        )

    def _start(self, document: ArchitectureDocument) -> dict[Path, float]:
        if document.start is None:
            return {(0,): 1.0}
        whole = sum(entry.probability for entry in document.start)
        check_sum_is_one(whole, place(self._origin, key="start"))
        start: dict[Path, float] = {}
        for entry in document.start:
            path = self.path(entry.path, "start")
            start[path] = start.get(path, 0) + entry.probability / whole
        return {path: chance for path, chance in start.items() if chance}

    def _check_timing(self, at: str, duration: float | None, leaving: float | None) -> None:
        if not self.discrete and (duration is not None or leaving is not None):
            raise self._error(
                at,
                tr("`duration` and `exit` go with probabilities. With rates, leave them out."),
                "conflict",
            )

    def _error(self, at: str, text: str, kind: ErrorKind = "invalid") -> InputError:
        return InputError(text, kind=kind, place=place(self._origin, key=at))
