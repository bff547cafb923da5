"""What a reader had to guess, and the history that the other guess would give."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Generic, Literal, TypeVar

if TYPE_CHECKING:
    from faultcast.reliability.growth.history import History

Kind = Literal[
    "layout",
    "order",
    "effort",
    "missing_rows",
    "empty_rows",
    "future_dates",
    "date_order",
    "unit",
    "pace",
    "results",
    "type",
    "version",
    "component",
    "severity",
    "state",
    "whole",
]
State = TypeVar("State")


@dataclass(frozen=True, eq=False)
class Assumption:
    """A guess that the user did not settle. A release must also hold under its alternative.

    Attributes
    ----------
    assumed, alternative : str
        Each reading, as a clause.
    remedy : str
        A sentence that names the flag or the field that settles it.
    history : History or None
        The history under the alternative, or `None` if the data cannot say what it would be. Its
        own assumptions are the later ones of the same reader, so that every combination is tried.
    target : mapping
        The fields of the `Target` that differ under the alternative.
    """

    kind: Kind
    assumed: str
    alternative: str
    remedy: str
    history: "History | None" = None
    target: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Guess(Generic[State]):
    """An assumption, and how its alternative changes what a reader holds, if that is known."""

    assumption: Assumption
    change: Callable[[State], State] | None = None


def with_alternatives(
    state: State, guesses: Sequence[Guess[State]], history_of: Callable[[State], "History"]
) -> "History":
    """Return the history as it was read, with the history under each other guess."""
    assumptions = []
    for position, guess in enumerate(guesses):
        other = None
        if guess.change:
            later = [own for own in guesses[position + 1 :] if own.change]
            other = with_alternatives(guess.change(state), later, history_of)
        assumptions.append(replace(guess.assumption, history=other))
    history = history_of(state)
    return replace(history, assumptions=tuple(assumptions))
