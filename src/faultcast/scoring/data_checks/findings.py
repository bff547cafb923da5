"""What can be wrong with a column, and how it is said."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from faultcast.errors import listed, quoted
from faultcast.messages import N_, local_number, tr, warning

Kind = Literal["missing", "constant", "unit", "negative", "swapped", "copied", "misaligned"]

BROKEN_COLUMN = "broken_column"
"""The `kind` of the warning."""
_MAX_DESCRIBED = 5

ABSENT = N_("{column} is not in the table.")
MISSING = N_("{column} is empty in {share:.0%} of the rows.")
CONSTANT = N_("{column} is {value:g} in every row, and it varied in training.")
FILLED = N_("{column} is {value:g} in {share:.0%} of the rows, against {usual:.0%} in training.")
LARGER = N_("{column} is about {factor} times as large as in training, as if its unit had changed.")
SMALLER = N_(
    "{column} is about {factor} times smaller than in training, as if its unit had changed."
)
NEGATIVE = N_("{column} is negative in {share:.0%} of the rows, and it never was in training.")
SWAPPED = N_("{column} and {other} seem to be swapped.")
DISPLACED = N_("{column} holds values like those that {other} had in training.")
COPIED = N_("{column} equals {other} in every row, and they differed in training.")
MISALIGNED = N_("{column} no longer varies with {other}, as if it were joined to the wrong rows.")
_KINDS: dict[str, Kind] = {
    ABSENT: "missing",
    MISSING: "missing",
    CONSTANT: "constant",
    FILLED: "constant",
    LARGER: "unit",
    SMALLER: "unit",
    NEGATIVE: "negative",
    SWAPPED: "swapped",
    DISPLACED: "swapped",
    COPIED: "copied",
    MISALIGNED: "misaligned",
}


@dataclass(frozen=True)
class BrokenColumn:
    """A column that no real change in the code explains.

    other: the column that it was swapped with, copies, or no longer varies with.
    is_used: whether the model reads it.
    """

    column: str
    kind: Kind
    text: str
    other: str | None = None
    is_used: bool = True


@dataclass(frozen=True)
class Finding:
    """What a check saw in one metric. `other` is the position of a second metric."""

    template: str
    figures: Mapping[str, object] = field(default_factory=dict)
    other: int | None = None

    def about(self, metric: int, names: list[str]) -> BrokenColumn:
        other = None if self.other is None else names[self.other]
        named = [names[metric], other]
        if self.template == SWAPPED and self.other is not None and self.other < metric:
            named.reverse()  # Both columns of a swap get one sentence.
        text = tr(self.template, column=quoted(named[0]), other=quoted(named[1]), **self.figures)
        return BrokenColumn(names[metric], _KINDS[self.template], text, other)


def warnings_of(broken: Sequence[BrokenColumn], origin: str) -> list[str]:
    """Return the one warning that `score` and `evaluate` give, or none."""
    if not broken:
        return []
    texts = list(dict.fromkeys(one.text for one in broken))
    if rest := [one for one in broken if one.text in texts[_MAX_DESCRIBED:]]:
        more = tr("Also check {columns}.", columns=listed((quoted(one.column) for one in rest), 50))
        texts[_MAX_DESCRIBED:] = [more]
    text = tr(
        "the table looks broken, so do not trust these scores. {findings}", findings=" ".join(texts)
    )
    return [warning(text, kind=BROKEN_COLUMN, place=origin)]


def changed_unit(factor: float) -> Finding:
    rounded = float(f"{max(factor, 1 / factor):.2g}")
    return Finding(LARGER if factor > 1 else SMALLER, {"factor": local_number(f"{rounded:,.12g}")})
