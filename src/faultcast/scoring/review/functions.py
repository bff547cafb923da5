"""The functions that a change touches, in the order in which to read them."""

import re
from collections.abc import Callable, Sequence
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from faultcast.code.files.paths import Scope
from faultcast.code.git.checkout import Checkout
from faultcast.code.git.repository import Repository
from faultcast.code.history.commits import is_peripheral
from faultcast.code.history.dates import YEAR
from faultcast.code.history.proposed_change import ProposedChange
from faultcast.code.history.state import History
from faultcast.code.metrics.packed import MeasuredFiles
from faultcast.code.metrics.scan import Scan, scan, scan_blobs
from faultcast.code.metrics.table import metrics_frame
from faultcast.code.snapshot import Snapshot
from faultcast.messages import tr, tr_plural
from faultcast.progress import Progress
from faultcast.scoring.repository.model import RepositoryModel

COLUMNS = ["path", "function", "line", "end_line", "first_changed_line", "last_changed_line"]
COLUMNS += [
    "lines_changed",
    "probability",
    "reason",
    "complexity",
    "complexity_before",
    "fixes",
    "is_worse",
]
MAX_FUNCTIONS = 200

# McCabe's limit. A rise counts if it ends past that, and is of a fifth and at least 3, or of 10.
_COMPLEX, _MIN_RISE = 10, 3
_COMPLEX_WHEN_NEW = 15
_MIN_FIXES = 2


def scans_of(
    repository: Repository,
    change: ProposedChange,
    checkout: Checkout,
    scope: Scope,
    progress: Progress,
) -> tuple[Scan, Scan]:
    """Measure the edited files as they were, under their new paths, and all code as it is."""
    if not any(diff.is_edited for diff in change.product):
        return Scan("", {}, {}), Scan("", {}, {})
    old_paths = {d.path: d.old_path for d in change.product if d.path and d.old_path}
    blobs = {p: blob for p, old in old_paths.items() if (blob := change.trees[0].blob_at(old))}
    before = scan_blobs(repository, blobs, scope, progress)
    if not change.is_on_disk:
        return before, scan_blobs(repository, change.staged.blobs, scope, progress)
    if scope.marks is None:  # Before the first commit, the marks are those on disk.
        return before, scan(repository.path, scope, progress)
    blobs = change.trees[1].blobs
    for path in checkout.not_checked_out:
        blobs.pop(path, None)
    return before, scan_blobs(repository, blobs, scope, progress, change.trees[1].held)


def touched_functions(
    model: RepositoryModel,
    repository: Repository,
    history: History,
    scans: tuple[Scan, Scan],
    reports: Sequence[Path],
    is_on_disk: bool,
) -> tuple[pd.DataFrame, list[str]]:
    """Return the functions, and notes on the coverage reports. `history` ends with the change.

    The order weighs each function's chance of a fix by how much of it the change wrote.
    """
    nothing, number, scanned = pd.DataFrame(columns=COLUMNS), len(history.changes) - 1, scans[1]
    if not scanned.has_functions:
        return nothing, []
    snapshot = Snapshot(repository, history, scanned)
    units = snapshot.functions
    touched = units.touches.unit[units.touches.change == number]
    if not len(touched):
        return nothing, []
    frame, paths = _rows_of(snapshot, touched)
    frame["probability"] = model.probability_of(snapshot, "function", touched)
    changed = {
        row: _changed_lines(history, paths[row], first, last)
        for row, first, last in zip(frame.index, frame["line"], frame["end_line"], strict=True)
    }
    runs = [_first_run(lines) for lines in changed.values()]
    frame = frame.assign(
        function=[
            m.removeprefix(f"{p}::") for m, p in zip(frame["module"], frame["path"], strict=True)
        ],
        first_changed_line=[first for first, _ in runs],
        last_changed_line=[last for _, last in runs],
        lines_changed=[len(lines) for lines in changed.values()],
    )
    order = (frame["probability"] * np.sqrt(frame["lines_changed"])).sort_values(
        ascending=False, kind="stable"
    )
    frame = frame.loc[order.index[:MAX_FUNCTIONS]]
    before = _complexities(scans[0])
    frame = frame.assign(
        complexity=frame["cyclomatic_complexity"].astype(int),
        complexity_before=pd.Series(
            [before(paths[row], name) for row, name in frame["function"].items()],
            frame.index,
            dtype=object,
        ),
        fixes=[_recent_fixes(history, units.touches.of_unit(row)) for row in frame.index],
        is_moved=[len(units.touches.of_unit(row)) > 1 for row in frame.index],
    )
    worse = [*map(_what_got_worse, frame.to_dict("records"))]
    frame = frame.assign(is_worse=[*map(bool, worse)], reason=_reasons(frame, worse))[COLUMNS]
    if not reports:
        return frame, []

    from faultcast.scoring.untested import coverage_of, coverage_shares

    # A report may name files that git ignores, which only a scan of the disk lists.
    listed = scan(repository.path, history.settings.scope) if is_on_disk else scanned
    coverage = coverage_of(reports, listed, {})
    shares = coverage_shares(frame, coverage)
    untested = [
        len(coverage.uncovered(path) & {*changed[row]}) for row, path in frame["path"].items()
    ]
    known = shares.astype(object).where(shares.notna(), None)
    return frame.assign(coverage=known, untested_lines_changed=untested), list(coverage.notes)


def _rows_of(snapshot: Snapshot, rows: np.ndarray) -> tuple[pd.DataFrame, dict[int, str]]:
    """Return the metrics of some functions' code, and the path of each by its row."""
    file, every_path = snapshot.file_of_function, list(snapshot.scan.files)
    paths = {row: every_path[file[row]] for row in rows.tolist()}
    files = MeasuredFiles({path: snapshot.scan.packed[path] for path in paths.values()})
    frame = metrics_frame(Scan("", files, {}), "function")
    frame = frame.set_axis(np.flatnonzero(np.isin(file, file[rows]))).loc[rows]
    return frame.assign(is_peripheral=[*map(is_peripheral, paths.values())]), paths


def _complexities(scanned: Scan) -> Callable[[str, str], int | None]:
    """Return a function from a path and a function's name to its complexity, if it is there."""
    known: dict[tuple[str, str], list[int]] = {}
    for path, file in scanned.files.items():
        for function in file.functions:
            known.setdefault((path, function.name), []).append(function.cyclomatic_complexity)
    # An edit may renumber overloads, and the largest of them shows no false rise.
    return lambda path, name: max(known.get((path, re.sub(r"#\d+$", "", name)), ()), default=None)


def _recent_fixes(history: History, numbers: np.ndarray) -> int:
    """Count the last year's fixes, without the change under review."""
    past = (history.changes[at] for at in numbers if at < len(history.changes) - 1)
    return sum(change.is_fix and history.now - change.time < YEAR for change in past)


def _reasons(frame: pd.DataFrame, worse: list[str]) -> list[str]:
    """Past fixes alone are a reason only for the most fixed function, since one fix edits many."""
    reasons = worse.copy()
    fixes = frame["fixes"].where(frame["is_peripheral"] == 0, 0).to_numpy()
    if fixes.max() >= _MIN_FIXES and not reasons[most := int(fixes.argmax())]:
        reasons[most] = tr_plural(
            "Fixed {count} time in the last year.",
            "Fixed {count} times in the last year.",
            int(fixes[most]),
        )
    return reasons


def _what_got_worse(row: dict[str, Any]) -> str:
    now, before, fixes = row["complexity"], row["complexity_before"], row["fixes"]
    if (
        before is not None
        and now >= _COMPLEX
        and now - before >= min(max(_MIN_RISE, before / 5), _COMPLEX)
    ):
        if not fixes:
            return tr("Complexity rose from {before} to {now}.", before=before, now=now)
        return tr_plural(
            "Complexity rose from {before} to {now}, in a function fixed once in the last year.",
            "Complexity rose from {before} to {now}, in a function fixed {count} times in the "
            "last year.",
            fixes,
            before=before,
            now=now,
        )
    if before is None and now >= _COMPLEX_WHEN_NEW and not row["is_moved"]:
        return tr("New, with a complexity of {now}.", now=now)
    return ""


def _changed_lines(history: History, path: str, first: int, last: int) -> list[int]:
    """Return the function's lines that the last change wrote, or marked by a deletion."""
    number, lines = len(history.changes) - 1, history.files[path].lines[first - 1 : last]
    return [at for at, line in enumerate(lines, first) if number in line[2]] or [first]


def _first_run(lines: list[int]) -> tuple[int, int]:
    _, run = next(groupby(enumerate(lines), key=lambda pair: pair[1] - pair[0]))
    return lines[0], list(run)[-1][1]
