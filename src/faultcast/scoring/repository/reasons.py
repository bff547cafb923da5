"""Say in words why a function or file is risky, from the facts of its history and code."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import UTC, datetime
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from faultcast.code.history.dates import YEAR, date_of
from faultcast.code.metrics.table import Level
from faultcast.code.snapshot import Snapshot
from faultcast.messages import N_, tr, tr_plural
from faultcast.scoring.predictions import PastFix

Metrics = dict[str, Any]

_METRICS_IN_REASONS = (
    *("path", "loc", "functions", "cyclomatic_complexity", "nesting_depth", "age_days"),
)
_DAYS = (
    *(N_("{day} Jan"), N_("{day} Feb"), N_("{day} Mar"), N_("{day} Apr"), N_("{day} May")),
    *(N_("{day} Jun"), N_("{day} Jul"), N_("{day} Aug"), N_("{day} Sep"), N_("{day} Oct")),
    *(N_("{day} Nov"), N_("{day} Dec")),
)
_MAX_LENGTH = 72
_MANY_BRANCHES = 8
_DEEP_NESTING = 4
_MANY_LINES = 50


def day_in_words(time: int, *, with_year: bool = True) -> str:
    date = datetime.fromtimestamp(time, UTC)
    day = tr(_DAYS[date.month - 1], day=date.day)
    return f"{day} {date.year}" if with_year else day


def date_in_words(date: str) -> str:
    return day_in_words(int(datetime.fromisoformat(date).replace(tzinfo=UTC).timestamp()))


def past_fixes(snapshot: Snapshot, level: Level, row: int) -> list[PastFix]:
    changes = (snapshot.changes[at] for at in snapshot.units(level).touches.of_unit(row))
    fixes = sorted((change for change in changes if change.is_fix), key=lambda fix: fix.time)
    return [PastFix(fix.id, date_of(fix.time), fix.subject) for fix in reversed(fixes)]


def history_reasons(snapshot: Snapshot, level: Level, rows: Sequence[int]) -> list[str]:
    """A row with nothing that stands out has an empty reason."""
    file_rows = {path: row for row, path in enumerate(snapshot.files.frame["path"].tolist())}
    file_fixes = cache(lambda path: _file_fixes(snapshot, file_rows[path]))

    def reason(row: int, metrics: Metrics) -> str:
        facts = [*_history_facts(snapshot, level, row, metrics), *code_facts(metrics)]
        if level == "function" and (fixes := file_fixes(metrics["path"])) > 1:
            facts.append(
                tr_plural(
                    "Its file had {count} fix in a year.",
                    "Its file had {count} fixes in a year.",
                    fixes,
                )
            )
        return joined(facts or [size_fact(metrics)])

    return [*map(reason, rows, _metrics_of(snapshot.units(level).frame, rows))]


def code_reasons(metrics: pd.DataFrame, rows: Iterable[int]) -> list[str]:
    return [joined([*code_facts(unit)] or [size_fact(unit)]) for unit in _metrics_of(metrics, rows)]


def _metrics_of(frame: pd.DataFrame, rows: Iterable[int]) -> list[Metrics]:
    """A report explains every function, and a row of a wide frame is slow to take."""
    return frame.filter(_METRICS_IN_REASONS).iloc[list(rows)].to_dict("records")


def code_facts(metrics: Metrics) -> Iterator[str]:
    branches = int(metrics["cyclomatic_complexity"] - metrics.get("functions", 1))
    if branches >= _MANY_BRANCHES:
        yield tr_plural("Has {count:,} branch.", "Has {count:,} branches.", branches)
    if (depth := int(metrics["nesting_depth"])) >= _DEEP_NESTING:
        yield tr("Nests {depth} deep.", depth=depth)


def size_fact(metrics: Metrics) -> str:
    if (lines := int(metrics["loc"])) < _MANY_LINES:
        return ""
    return tr_plural("Has {count:,} line of code.", "Has {count:,} lines of code.", lines)


def joined(facts: list[str]) -> str:
    """Keep the first fact, and as many more as fit on a line."""
    text = facts[0]
    for fact in facts[1:]:
        if len(text) + 1 + len(fact) <= _MAX_LENGTH:
            text += f" {fact}"
    return text


def _history_facts(snapshot: Snapshot, level: Level, row: int, metrics: Metrics) -> Iterator[str]:
    columns, touched = snapshot.change_columns, snapshot.units(level).touches.of_unit(row)
    is_committed = np.array([bool(snapshot.changes[at].id) for at in touched], dtype=bool)
    times, is_fix = columns.time[touched[is_committed]], columns.is_fix[touched[is_committed]]
    is_recent = times > snapshot.now - YEAR
    recent_fixes, recent_changes = int((is_fix & is_recent).sum()), int(is_recent.sum())

    def latest(chosen: np.ndarray) -> str:
        # A date from about twelve months ago would be taken for this year's.
        time = int(times[chosen].max())
        return day_in_words(time, with_year=time < snapshot.now - 0.9 * YEAR)

    if recent_fixes == 1:
        yield tr("Fixed once in the last year, on {day}.", day=latest(is_fix))
    elif recent_fixes == 2:
        yield tr("Fixed twice in the last year, most recently on {day}.", day=latest(is_fix))
    elif recent_fixes:
        yield tr_plural(
            "Fixed {count} time in the last year, most recently on {day}.",
            "Fixed {count} times in the last year, most recently on {day}.",
            recent_fixes,
            day=latest(is_fix),
        )
    if not is_committed.all():
        yield tr("Has uncommitted edits.")
    is_new = len(times) and metrics["age_days"] < 330
    if is_new and not recent_fixes:
        yield tr("New since {day}.", day=day_in_words(int(times.min()), with_year=False))
    if recent_changes == 2 > recent_fixes:
        yield tr("Changed twice in a year.")
    elif recent_changes > max(recent_fixes, 1):
        yield tr_plural(
            "Changed {count} time in a year.", "Changed {count} times in a year.", recent_changes
        )
    elif recent_changes and not recent_fixes and not is_new:
        yield tr("Changed on {day}.", day=latest(is_recent))
    if (older := int(is_fix.sum()) - recent_fixes) and recent_fixes:
        yield tr_plural("Had {count} fix before that.", "Had {count} fixes before that.", older)
    elif older:
        yield tr_plural(
            "Had {count} fix, on {day}.",
            "Had {count} fixes, the last on {day}.",
            older,
            day=latest(is_fix),
        )


def _file_fixes(snapshot: Snapshot, row: int) -> int:
    touched, columns = snapshot.files.touches.of_unit(row), snapshot.change_columns
    return int((columns.is_fix[touched] & (columns.age[touched] < 365)).sum())
