"""Process metrics: what has happened to each file and function, as of the last change."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from faultcast.code.history.dates import DAY
from faultcast.code.history.state import MASS_CHANGE_FILES, History

HALF_LIVES = (30, 120, 365, 1460)
SEQUENCE_LENGTH = 8
SEQUENCE_FEATURES = ("is_present", "log_age", "is_fix", "log_files", "has_tests")

Columns = Iterator[tuple[str, np.ndarray]]
"""Metrics come one at a time, so that a caller need not hold them all."""


@dataclass(frozen=True, eq=False)
class Pairs:
    """Which changes concern which of `count` units: `unit[i]` goes with `change[i]`.

    They are in order of unit and then of change, so that sums do not depend on the order of a set.
    """

    count: int
    unit: np.ndarray
    change: np.ndarray

    @classmethod
    def of(cls, sizes: np.ndarray, changes: np.ndarray) -> "Pairs":
        """Each unit in turn has as many of `changes` as `sizes` says."""
        return cls(len(sizes), np.repeat(np.arange(len(sizes)), sizes), changes.astype(int))

    def of_units(self, units: np.ndarray) -> "Pairs":
        starts, ends = (np.searchsorted(self.unit, units, side) for side in ("left", "right"))
        sizes = ends - starts
        shifts = np.repeat(ends - np.cumsum(sizes), sizes)
        return Pairs.of(sizes, self.change[np.arange(len(shifts)) + shifts])

    def where(self, is_wanted: np.ndarray) -> "Pairs":
        kept = is_wanted[self.change]
        return Pairs(self.count, self.unit[kept], self.change[kept])

    def total(
        self, weights: np.ndarray | None = None, times: np.ndarray | None = None
    ) -> np.ndarray:
        """Sum a weight of each change, `times` a number for each pair, or else count them."""
        chosen = None if weights is None else weights[self.change]
        chosen = chosen if times is None else chosen * times
        return np.bincount(self.unit, chosen, self.count).astype(float, copy=False)

    def units_of_each_change(self, changes: int) -> np.ndarray:
        return np.pad(self._units_of_each_change, (0, changes - len(self._units_of_each_change)))

    @cached_property
    def _units_of_each_change(self) -> np.ndarray:
        return np.bincount(self.change)

    def shared_total(self, weights: np.ndarray) -> np.ndarray:
        """As `total`, with each change's weight split evenly among its units."""
        return self.total(weights / np.maximum(self.units_of_each_change(len(weights)), 1))

    def least(self, values: np.ndarray, default: np.ndarray | float) -> np.ndarray:
        result = np.full(self.count, np.inf)
        np.minimum.at(result, self.unit, values[self.change])
        return np.where(np.isfinite(result), result, default)

    def of_unit(self, unit: int) -> np.ndarray:
        return self.change[self.unit.searchsorted(unit) : self.unit.searchsorted(unit + 1)]


def packed_pairs(records: Sequence[bytes], width: int) -> tuple[Pairs, np.ndarray]:
    """Each unit's record has `width` integers for each pair, of which the change is the first.

    The others are returned beside the pairs, with a row for each kind.
    """
    sizes = np.fromiter(map(len, records), int, len(records)) // (4 * width)
    columns = np.frombuffer(b"".join(records), np.int32).reshape(-1, width).T
    return Pairs.of(sizes, columns[0]), columns[1:]


class ChangeColumns:
    """The facts of every change, as arrays. `people` maps each author to one address."""

    def __init__(self, history: History, people: Mapping[str, str], now: int) -> None:
        changes = history.changes
        self.time = np.array([change.time for change in changes])
        self.age = np.maximum(now - self.time, 0) / DAY
        self.is_fix = np.array([change.is_fix for change in changes], dtype=bool)
        self.has_tests = np.array([change.has_tests for change in changes], dtype=bool)
        self.files = np.array([max(change.files, 1) for change in changes])
        self.is_blamed = np.zeros(len(changes), dtype=bool)
        self.is_blamed[[number for change in changes for number in change.blames]] = True
        numbers = {address: n for n, address in enumerate(dict.fromkeys(people.values()))}
        self.author = np.array([numbers.get(people.get(c.author or "", ""), -1) for c in changes])

    def faded(self, half_life: int) -> np.ndarray:
        return 0.5 ** (self.age / half_life)


def activity_metrics(touches: Pairs, changes: ChangeColumns, age_days: np.ndarray) -> Columns:
    """Count the changes that touched each unit. A weight halves with each half-life of age."""
    focus = changes.files**-0.5
    usual = touches.where(changes.files <= MASS_CHANGE_FILES)
    fixes, year = touches.where(changes.is_fix), changes.faded(365)
    authors, main_author_commits = _authors(usual, changes)
    human_commits = usual.total(changes.author >= 0)
    yield "commits", usual.total()
    yield "authors", authors
    yield "ownership", np.where(human_commits, main_author_commits / human_commits.clip(1), 1)
    yield "age_days", np.floor(age_days)
    yield "days_since_change", np.floor(usual.least(changes.age, age_days))
    yield "earlier_fixes", fixes.total()
    yield "recent_commits", usual.total(year)
    yield "recent_earlier_fixes", fixes.total(year)
    yield "recent_authors", _authors(usual.where(changes.age <= 365), changes)[0]
    yield "days_since_earlier_fix", np.floor(fixes.least(changes.age, age_days + 3650))
    yield "recent_tested_commits", usual.total(year * changes.has_tests * focus)
    for half_life in HALF_LIVES:
        weights = changes.faded(half_life) * focus
        yield f"commits_{half_life}d", touches.total(weights)
        yield f"earlier_fixes_{half_life}d", fixes.total(weights)
    long_ago = changes.faded(1460)
    yield "commit_share_14d", touches.shared_total(changes.faded(14))
    yield "commit_share_365d", touches.shared_total(year)
    yield "earlier_fix_share_120d", fixes.shared_total(changes.faded(120))
    yield "earlier_fix_share_1460d", fixes.shared_total(long_ago)
    # One and a half typical changes stand in for the history that new code lacks.
    yield "earlier_fix_ratio", (fixes.total(long_ago) + 0.3) / (touches.total(long_ago) + 1.5)
    yield "blamed_commits", touches.total(changes.faded(730) * changes.is_blamed * focus)


def churn_metrics(
    edits: Pairs, added: np.ndarray, deleted: np.ndarray, changes: ChangeColumns
) -> Columns:
    """`added` and `deleted` count the lines of each of `edits`."""
    is_usual = changes.files <= MASS_CHANGE_FILES
    yield "lines_added", edits.total(is_usual, added)
    yield "lines_deleted", edits.total(is_usual, deleted)
    yield "recent_churn", edits.total(changes.faded(365) * is_usual, added + deleted)


def line_metrics(origins: Pairs, lines: np.ndarray, changes: ChangeColumns) -> Columns:
    """Describe each unit's present lines. `lines` says how many come from each of `origins`."""
    year = changes.faded(365)
    yield "young_lines_120d", origins.total(changes.faded(120), lines)
    yield "young_lines_365d", origins.total(year, lines)
    yield "line_origins", np.bincount(origins.unit, minlength=origins.count)
    yield "lines_from_earlier_fixes", origins.total(changes.faded(1460) * changes.is_fix, lines)
    blamed = year * changes.is_blamed * changes.files**-0.5
    yield "lines_from_blamed_commits", origins.total(blamed, lines)


def change_sequences(touches: Pairs, changes: ChangeColumns) -> np.ndarray:
    """Return each unit's last changes in order, padded with zeros in front, for a recurrent net."""
    ends = np.cumsum(np.bincount(touches.unit, minlength=touches.count))
    step = SEQUENCE_LENGTH - (ends[touches.unit] - np.arange(len(touches.unit)))
    facts = np.column_stack(
        [
            np.ones(len(changes.age)),
            np.log1p(changes.age / 30) / 2,
            changes.is_fix,
            np.log(changes.files) / 2,
            changes.has_tests,
        ]
    )
    sequences = np.zeros((touches.count, SEQUENCE_LENGTH, len(SEQUENCE_FEATURES)), np.float32)
    kept = step >= 0
    sequences[touches.unit[kept], step[kept]] = facts[touches.change[kept]]
    return sequences


def _authors(touches: Pairs, changes: ChangeColumns) -> tuple[np.ndarray, np.ndarray]:
    """Return how many people changed each unit, and how many commits its main author made."""
    human = touches.where(changes.author >= 0)
    people = changes.author.max(initial=0) + 1
    keys, counts = np.unique(human.unit * people + changes.author[human.change], return_counts=True)
    most = np.zeros(touches.count, dtype=int)
    np.maximum.at(most, keys // people, counts)
    return np.bincount(keys // people, minlength=touches.count), most
