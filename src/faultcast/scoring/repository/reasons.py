"""Say in words why a function or file is risky, from the facts of its history and code."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import UTC, datetime
from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from faultcast.code.history.dates import DAY, YEAR, date_of
from faultcast.code.metrics.table import Level
from faultcast.code.snapshot import Snapshot
from faultcast.messages import N_, tr, tr_plural
from faultcast.scoring.predictions import PastFix

_DAYS = (
    *(N_("{day} Jan"), N_("{day} Feb"), N_("{day} Mar"), N_("{day} Apr"), N_("{day} May")),
    *(N_("{day} Jun"), N_("{day} Jul"), N_("{day} Aug"), N_("{day} Sep"), N_("{day} Oct")),
    *(N_("{day} Nov"), N_("{day} Dec")),
)
_MAX_LENGTH = 72
_MANY_BRANCHES = 8
_DEEP_NESTING = 4
_MANY_LINES = 50


class _Past(NamedTuple):
    """What is said of a unit's committed changes. Recent is within a year. A day is a time.

    The last fix or change is dated if it is too long ago to go without its year.
    """

    recent_fixes: int
    older_fixes: int
    recent_changes: int
    is_new: bool
    has_uncommitted_edits: bool
    first_day: int
    fix_day: int
    is_fix_dated: bool
    change_day: int
    is_change_dated: bool


def day_in_words(time: int, *, with_year: bool = True) -> str:
    date = datetime.fromtimestamp(time, UTC)
    day = tr(_DAYS[date.month - 1], day=date.day)
    return f"{day} {date.year}" if with_year else day


def date_in_words(date: str) -> str:
    return day_in_words(int(datetime.fromisoformat(date).replace(tzinfo=UTC).timestamp()))


def fix_finder(snapshot: Snapshot, level: Level) -> Callable[[int], list[PastFix]]:
    """Return a function that gives the fixes to a row, the latest first."""

    @cache
    def by_row() -> dict[int, list[int]]:
        columns = snapshot.change_columns
        fixes = snapshot.units(level).touches.where(columns.is_fix)
        order = np.argsort(columns.time[fixes.change], kind="stable")[::-1]
        numbers: dict[int, list[int]] = {}
        for row, number in zip(
            fixes.unit[order].tolist(), fixes.change[order].tolist(), strict=True
        ):
            numbers.setdefault(row, []).append(number)
        return numbers

    @cache
    def fix(number: int) -> PastFix:
        change = snapshot.changes[number]
        return PastFix(change.id, date_of(change.time), change.subject)

    return lambda row: [*map(fix, by_row().get(row, ()))]


def history_reasons(
    snapshot: Snapshot, level: Level, rows: Sequence[int] | np.ndarray
) -> list[str]:
    """A row with nothing that stands out has an empty reason.

    A report explains every function, so the same facts are put into words only once.
    """
    chosen, columns = np.asarray(rows, dtype=int), snapshot.change_columns
    file_fixes = np.zeros(len(chosen), dtype=int)
    if level == "function":
        of_files = snapshot.files.touches.total(columns.is_fix & (columns.age < 365))
        file_fixes = of_files[snapshot.file_of_function[chosen]].astype(int)
    of_history = cache(lambda past: tuple(_history_facts(_Past(*past))))
    of_code, of_file, of_size = cache(_code_facts), cache(_file_facts), cache(_size_fact)
    code = _code_columns(snapshot.units(level).frame, chosen)
    return [
        joined([*of_history(past), *of_code(branches, depth), *of_file(fixes)] or [of_size(lines)])
        for past, (branches, depth, lines), fixes in zip(
            _pasts(snapshot, level, chosen), code, file_fixes.tolist(), strict=True
        )
    ]


def code_reasons(metrics: pd.DataFrame, rows: Iterable[int]) -> list[str]:
    return [
        joined(_code_facts(branches, depth) or [_size_fact(lines)])
        for branches, depth, lines in _code_columns(metrics, np.fromiter(rows, int))
    ]


def _code_columns(frame: pd.DataFrame, rows: np.ndarray) -> Iterator[tuple[int, ...]]:
    branches = frame["cyclomatic_complexity"] - frame.get("functions", 1)
    columns = (branches, frame["nesting_depth"], frame["loc"])
    return zip(*(column.to_numpy(dtype=int)[rows].tolist() for column in columns), strict=True)


def _code_facts(branches: int, depth: int) -> list[str]:
    facts = []
    if branches >= _MANY_BRANCHES:
        facts.append(tr_plural("Has {count:,} branch.", "Has {count:,} branches.", branches))
    if depth >= _DEEP_NESTING:
        facts.append(tr("Nests {depth} deep.", depth=depth))
    return facts


def _file_facts(fixes: int) -> list[str]:
    if fixes <= 1:
        return []
    return [
        tr_plural(
            "Its file had {count} fix in a year.", "Its file had {count} fixes in a year.", fixes
        )
    ]


def _size_fact(lines: int) -> str:
    if lines < _MANY_LINES:
        return ""
    return tr_plural("Has {count:,} line of code.", "Has {count:,} lines of code.", lines)


def joined(facts: list[str]) -> str:
    """Keep the first fact, and as many more as fit on a line."""
    text = facts[0]
    for fact in facts[1:]:
        if len(text) + 1 + len(fact) <= _MAX_LENGTH:
            text += f" {fact}"
    return text


def _pasts(snapshot: Snapshot, level: Level, rows: np.ndarray) -> Iterator[tuple[int, ...]]:
    """Yield the fields of each row's `_Past`."""
    columns, units = snapshot.change_columns, snapshot.units(level)
    touches, time = units.touches.of_units(rows), columns.time
    committed = touches.where(np.array([bool(change.id) for change in snapshot.changes]))
    fixes, is_recent = committed.where(columns.is_fix), time > snapshot.now - YEAR
    last_fix, last_change = (-kind.least(-time, 0) for kind in (fixes, committed))
    # A date from about twelve months ago would be taken for this year's.
    long_ago = snapshot.now - 0.9 * YEAR
    facts = (
        *(fixes.total(is_recent), fixes.total(~is_recent), committed.total(is_recent)),
        (committed.total() > 0) & (units.frame["age_days"].to_numpy()[rows] < 330),
        committed.total() < touches.total(),
        committed.least(time, 0) // DAY * DAY,
        *(last_fix // DAY * DAY, last_fix < long_ago),
        *(last_change // DAY * DAY, last_change < long_ago),
    )
    return zip(*(fact.astype(int).tolist() for fact in facts), strict=True)


def _history_facts(past: _Past) -> Iterator[str]:
    recent_fixes, older, recent_changes, is_new, *_ = past
    fixed = day_in_words(past.fix_day, with_year=past.is_fix_dated) if past.fix_day else ""
    if recent_fixes == 1:
        yield tr("Fixed once in the last year, on {day}.", day=fixed)
    elif recent_fixes == 2:
        yield tr("Fixed twice in the last year, most recently on {day}.", day=fixed)
    elif recent_fixes:
        yield tr_plural(
            "Fixed {count} time in the last year, most recently on {day}.",
            "Fixed {count} times in the last year, most recently on {day}.",
            recent_fixes,
            day=fixed,
        )
    if past.has_uncommitted_edits:
        yield tr("Has uncommitted edits.")
    if is_new and not recent_fixes:
        yield tr("New since {day}.", day=day_in_words(past.first_day, with_year=False))
    if recent_changes == 2 > recent_fixes:
        yield tr("Changed twice in a year.")
    elif recent_changes > max(recent_fixes, 1):
        yield tr_plural(
            "Changed {count} time in a year.", "Changed {count} times in a year.", recent_changes
        )
    elif recent_changes and not recent_fixes and not is_new:
        yield tr(
            "Changed on {day}.", day=day_in_words(past.change_day, with_year=past.is_change_dated)
        )
    if older and recent_fixes:
        yield tr_plural("Had {count} fix before that.", "Had {count} fixes before that.", older)
    elif older:
        yield tr_plural(
            "Had {count} fix, on {day}.",
            "Had {count} fixes, the last on {day}.",
            older,
            day=fixed,
        )
