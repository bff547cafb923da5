"""Scores with their notes, and ways to choose among them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from faultcast.errors import InputError
from faultcast.messages import tr
from faultcast.tables.provenance import RANKED_AMONG

if TYPE_CHECKING:
    from faultcast.code.snapshot import Snapshot

PRIORITY = "priority"
"""A column that, where it is present, orders the rows: their risk for the effort of reading."""


@dataclass(frozen=True)
class PastFix:
    commit: str
    date: str
    subject: str


@dataclass(frozen=True, eq=False)
class Predictions:
    """`frame` is indexed by position in the input.

    reasons: explains such positions on demand, since that can cost as much as scoring hundreds.
    past_fixes: for source code with history, gives the fixes to one position, the latest first.
    model: what to call the model that scored them.
    has_quick_reasons: whether it is cheap to explain every row.
    snapshot: the whole repository, if its history was read.
    other_snapshot: the same for the files that have no grammar, if any of them are rows.
    other_files: where the rows are functions, scores those files, if there are any.
    left_out: for source code, how many files were left out for each reason.
    """

    frame: pd.DataFrame
    notes: list[str]
    reasons: Callable[[np.ndarray], list[str]]
    past_fixes: Callable[[int], list[PastFix]] | None = None
    model: str = ""
    has_quick_reasons: bool = False
    snapshot: "Snapshot | None" = None
    left_out: Mapping[str, int] = field(default_factory=dict)
    other_snapshot: "Snapshot | None" = None
    other_files: Callable[[], "Predictions | None"] = field(default=lambda: None)

    def riskiest(self, count: int) -> "Predictions":
        """Return the first `count` rows to look at. With a budget, only those that it picked."""
        frame = self.frame[self.frame["review"] == 1] if "review" in self.frame else self.frame
        keys = [key for key in (PRIORITY, "probability", "expected_faults") if key in frame]
        values = -frame[keys].to_numpy(dtype=float).T
        rows = np.arange(len(frame))
        if 0 < count < len(frame):  # Only those that can be among the first are sorted.
            rows = rows[~(values[0] > np.partition(values[0], count)[count])]
        return replace(self, frame=frame.iloc[rows[np.lexsort(values[::-1, rows])][:count]])

    def table(self, top: int | None = None, explain: bool = False) -> pd.DataFrame:
        """Return the rows that `faultcast score` writes, with the notes in `attrs`."""
        kept = self.top(top)
        frame = (kept.explained() if explain else kept).frame.reset_index(drop=True)
        frame.attrs["notes"] = self.notes
        return frame

    def top(self, count: int | None) -> "Predictions":
        """Return the riskiest, marked so that they are not taken for all, or else every row."""
        if count is None:
            return self
        frame = self.riskiest(count).frame
        marks = {"rank": np.arange(1, len(frame) + 1), RANKED_AMONG: len(self.frame)}
        return replace(self, frame=frame.assign(**marks))

    def explained(self) -> "Predictions":
        return replace(
            self, frame=self.frame.assign(reasons=self.reasons(self.frame.index.to_numpy()))
        )

    def followed_by(self, later: "Predictions") -> "Predictions":
        """Add the rows of `later`. Both must still have all their rows."""
        count = len(self.frame)

        def reasons(rows: np.ndarray) -> list[str]:
            own, theirs = (
                self.reasons(rows[rows < count]),
                later.reasons(rows[rows >= count] - count),
            )
            texts = iter(own), iter(theirs)
            return [next(texts[row >= count]) for row in rows.tolist()]

        def past_fixes(row: int) -> list[PastFix]:
            of_row = self.past_fixes if row < count else later.past_fixes
            return of_row(row if row < count else row - count) if of_row else []

        if not (count and len(later.frame)):
            return self if count else later
        frame = pd.concat([self.frame, later.frame], ignore_index=True)
        return replace(self, frame=frame, reasons=reasons, past_fixes=past_fixes)

    def within_budget(self, share: float) -> "Predictions":
        """Mark in `review` the modules that hold most expected faults within a share of all lines.

        Without a priority, opening a module costs a median one's lines, or one-liners would win.
        """
        if "size" not in self.frame:
            message = tr(
                "--budget needs each module's size, and this model was trained without one."
            )
            raise InputError(message, kind="missing")
        size = np.maximum(self.frame["size"].to_numpy(), 0)
        if PRIORITY in self.frame:
            priority = self.frame[PRIORITY].to_numpy()
        else:
            opening = max(float(np.median(size)), 1e-9) if len(size) else 1.0
            priority = self.frame["expected_faults"].to_numpy() / (size + opening)
        review = pick_within_budget(priority, size, share).astype(int)
        return replace(self, frame=self.frame.assign(review=review))


def pick_within_budget(priority: np.ndarray, size: np.ndarray, share: float) -> np.ndarray:
    """Take modules by falling priority, passing over any that no longer fits."""
    picked, left = np.zeros(len(size), dtype=bool), share * size.sum()
    sizes = size.tolist()
    for at in np.argsort(-priority, kind="stable").tolist():
        if 0 < sizes[at] <= left:
            picked[at] = True
            left -= sizes[at]
    return picked
