"""A labelled table from history: files or functions at past snapshots, and the fixes after each."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd

from faultcast.code.files.paths import Scope
from faultcast.code.git.fix_commits import FixRule
from faultcast.code.git.repository import Repository, lacks_history
from faultcast.code.history.dates import DAY, date_of
from faultcast.code.history.loading import history_settings
from faultcast.code.metrics.table import Level
from faultcast.code.mining_settings import labelling_text
from faultcast.code.past_snapshots import LabelledSnapshot, Timeline
from faultcast.code.snapshot import Snapshot
from faultcast.errors import InputError
from faultcast.messages import counted, tr, tr_plural
from faultcast.progress import Progress, silent
from faultcast.tables.provenance import LABELLING, SNAPSHOT

BASELINE_RISK = "baseline_risk"
MIN_FIXED_ROWS = 10
_WINDOW_DAYS = (180, 90, 30, 14, 7, 1)
_MIN_WINDOWS = 3


@dataclass(frozen=True, eq=False)
class Mined:
    """`fixes` lists every fix since the first commit, as a failure history."""

    table: pd.DataFrame
    fixes: pd.DataFrame
    notes: list[str]


def mine(
    repository: Repository,
    rule: FixRule,
    scope: Scope,
    *,
    level: Level = "file",
    snapshots: int = 8,
    window_days: int | None = None,
    until: str = "HEAD",
    baseline: Callable[[Snapshot, Level], np.ndarray] | None = None,
    progress: Progress = silent,
) -> Mined:
    """`baseline` gives the column `baseline_risk`, which a trained model starts from."""
    head = repository.commit(until)
    require_full_history(repository)
    timeline = Timeline(repository, head)
    days, times = _snapshot_times(timeline, snapshots, window_days)
    settings = history_settings(repository, head, rule, scope)
    windows, history = timeline.label(settings, list(pairwise(times)), progress, alone=True)
    windows = [w for w in windows if w.snapshot.scan.files and len(w.snapshot.units(level).frame)]
    frames = [_labelled_rows(window, level, baseline) for window in windows]
    table = pd.concat(frames, ignore_index=True) if frames else pd.DataFrame({"bugs": []})
    fixed = int((table["bugs"] > 0).sum())
    if fixed < MIN_FIXED_ROWS:
        message = tr(
            "too few fixes to learn from: from {first} to {last}, {rows} had a fix, and {needed} "
            "are needed. Say how fixes are marked with --fix-pattern or --bugs, reach further back "
            "with --snapshots, or use `faultcast score` with no model of your own.",
            first=date_of(times[0]),
            last=date_of(times[-1]),
            rows=counted(fixed, "row"),
            needed=MIN_FIXED_ROWS,
        )
        raise InputError(message, kind="insufficient_data", place=repository.path)
    table[LABELLING] = ""
    table.loc[0, LABELLING] = labelling_text(rule, scope, days, level, not repository.prefix)
    notes = [*windows[-1].snapshot.scan.notes, *_summary(table, days, len(times) - 1 - len(frames))]
    fixes = [
        (fix.id, date_of(fix.time), fix.subject) for fix in timeline.fixes_in_the_folder(history)
    ]
    return Mined(table, pd.DataFrame(fixes, columns=["commit", "created", "subject"]), notes)


def require_full_history(repository: Repository) -> None:
    if repository.is_shallow:
        raise InputError(lacks_history(), kind="missing", place=repository.path)


def _labelled_rows(
    window: LabelledSnapshot, level: Level, baseline: Callable[[Snapshot, Level], np.ndarray] | None
) -> pd.DataFrame:
    frame = window.rows(level)
    frame.insert(0, SNAPSHOT, date_of(window.start))
    frame.insert(1, "commit", window.snapshot.commit)
    if baseline:
        frame.insert(frame.shape[1] - 1, BASELINE_RISK, baseline(window.snapshot, level))
    return frame


def _summary(table: pd.DataFrame, days: int, idle: int) -> list[str]:
    notes: list[str] = [
        tr(
            "{snapshots} {days} days apart from {first}: {rows}, {fixed:,} with a fix in the "
            "{days} days that followed.",
            snapshots=counted(table[SNAPSHOT].nunique(), "snapshot"),
            days=days,
            first=table[SNAPSHOT].iloc[0],
            rows=counted(len(table), "row"),
            fixed=int((table["bugs"] > 0).sum()),
        )
    ]
    if idle:  # Nobody worked then, so the lack of fixes shows nothing.
        notes.append(
            tr_plural(
                "Left out {count} window with no commit or no code.",
                "Left out {count} windows with no commit or no code.",
                idle,
            )
        )
    caution = tr("These labels are heuristic: they miss some fixes, and claim some falsely.")
    return [*notes, caution]


def _snapshot_times(
    timeline: Timeline, most: int, window_days: int | None
) -> tuple[int, list[int]]:
    """Return the window's days, and the bounds of the latest whole windows.

    They lie on a grid fixed in the calendar, so that later commits move no snapshot.
    """
    first, last = timeline.times[0], timeline.times[-1]
    for days in [window_days] if window_days else _WINDOW_DAYS:
        step = days * DAY
        times = range((first // step + 1) * step, last + 1, step)
        if len(times) > (1 if window_days else _MIN_WINDOWS):
            return days, list(times[-most - 1 :])
    message = tr(
        "its history spans {span}, too short to hold a snapshot and the fixes after it. Use "
        "`faultcast score` with no model of your own for now, or shorten --window.",
        span=counted((last - first) // DAY, "day"),
    )
    raise InputError(message, kind="insufficient_data", place=timeline.repository.path)
