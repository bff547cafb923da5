"""The features of a change, from its patch and from what was known just before it."""

from collections.abc import Mapping, Sequence
from math import log1p, sqrt
from posixpath import dirname
from typing import NamedTuple

from faultcast.code.history.commits import is_peripheral
from faultcast.code.history.dates import DAY, YEAR
from faultcast.code.history.files import FileHistory
from faultcast.code.history.lines import Line
from faultcast.code.history.patches import FileDiff
from faultcast.code.history.records import Activity, Change

# Added to a file's lines, so that one fix does not make a tiny file the densest of all.
_PRIOR_LINES = 100
_NO_ACTIVITY = Activity()


class ChangeFeatures(NamedTuple):
    """Counts are of product code. Code is what is not blank, a comment, moved or reformatted.

    An exposure is the code added to each file times a rate of that file, summed over the files.
    Peripheral code, such as examples, is in `all_code_added` and not in `code_added`.
    Past changes and fixes halve in weight each year, or every 60 days if they are called recent.
    """

    lines_added: float = 0
    lines_deleted: float = 0
    code_added: float = 0
    code_in_new_files: float = 0
    peripheral_code_added: float = 0
    branches_added: float = 0
    hunks: float = 0
    hunk_breadth: float = 0
    files: float = 0
    folders: float = 0
    test_lines_added: float = 0
    is_fix: float = 0
    fix_exposure: float = 0
    recent_fix_exposure: float = 0
    change_exposure: float = 0
    recent_change_exposure: float = 0
    blame_exposure: float = 0
    fix_share_exposure: float = 0
    folder_exposure: float = 0
    file_fixes: float = 0
    file_changes: float = 0
    file_lines: float = 0
    file_idle_days: float = 0
    line_fixes: float = 0
    line_changes: float = 0
    replaced_young_lines: float = 0
    repository_fix_share: float = 0
    repository_recent_fix_share: float = 0
    repository_blamed_share: float = 0
    repository_changes: float = 0
    all_code_added: float = 0


def change_features(
    edits: Sequence[tuple[FileDiff, FileHistory]],
    changes: Sequence[Change],
    folders: Mapping[str, Activity],
    repository: Activity,
    *,
    now: int,
    test_lines_added: int,
    is_fix: bool,
) -> ChangeFeatures:
    """`edits` pairs each edited product file's diff with its history before the change."""
    sums = dict.fromkeys(ChangeFeatures._fields, 0.0)
    nearby: set[Line] = set()
    breadth = 0.0
    for diff, file in edits:
        path = diff.path or ""
        hunks = [hunk for hunk in diff.hunks if not hunk.is_reformatting]
        code = sum(hunk.new_code for hunk in hunks)
        sums["lines_added"] += diff.added
        sums["lines_deleted"] += diff.removed
        if is_peripheral(path):
            sums["peripheral_code_added"] += code
            continue
        past, folder = file.activity.at(now), folders.get(dirname(path), _NO_ACTIVITY).at(now)
        share, weight = code / (len(file.lines) + _PRIOR_LINES), sqrt(code)
        breadth += weight
        sums["code_added"] += code
        sums["code_in_new_files"] += code if diff.old_path is None else 0
        sums["branches_added"] += diff.branches_added
        sums["hunks"] += sum(hunk.new_code > 0 for hunk in hunks)
        sums["hunk_breadth"] += sum(sqrt(hunk.new_code) for hunk in hunks)
        sums["fix_exposure"] += share * past.fixes
        sums["recent_fix_exposure"] += share * past.recent_fixes
        sums["change_exposure"] += share * past.changes
        sums["recent_change_exposure"] += share * past.recent_changes
        sums["blame_exposure"] += weight * past.blamed_changes / (past.changes + 2)
        sums["fix_share_exposure"] += weight * past.fixes / (past.changes + 2)
        sums["folder_exposure"] += weight * folder.blamed_changes / (folder.changes + 4)
        sums["file_fixes"] += weight * past.fixes
        sums["file_changes"] += weight * past.changes
        sums["file_lines"] += weight * log1p(len(file.lines))
        idle = max(now - file.activity.time, 0) if file.edits else 0
        sums["file_idle_days"] += weight * log1p(idle / DAY)
        for hunk in hunks:
            if hunk.new_code:
                replaced = file.lines[hunk.start : hunk.start + hunk.removed]
                nearby.update(replaced or file.lines[max(hunk.start - 1, 0) : hunk.start + 1])
                if replaced:
                    age = now - changes[min(replaced[0][1], len(changes) - 1)].time
                    sums["replaced_young_lines"] += sqrt(len(replaced)) * _faded(4 * age)
    for name in ("file_fixes", "file_changes", "file_lines", "file_idle_days"):
        sums[name] /= breadth or 1
    for number in sorted(set().union(*(line[2] for line in nearby))):
        weight = _faded(now - changes[number].time) / sqrt(changes[number].files or 1)
        sums["line_changes"] += weight
        sums["line_fixes"] += weight * changes[number].is_fix
    whole = repository.at(now)
    return ChangeFeatures(**sums)._replace(
        files=len(edits),
        folders=len({dirname(diff.path or "") for diff, _ in edits}),
        test_lines_added=test_lines_added,
        is_fix=is_fix,
        # Five typical changes stand in for the history that a young repository lacks.
        repository_fix_share=(whole.fixes + 1.5) / (whole.changes + 5),
        repository_recent_fix_share=(whole.recent_fixes + 1.5) / (whole.recent_changes + 5),
        repository_blamed_share=(whole.blamed_changes + 1) / (whole.changes + 5),
        repository_changes=whole.changes,
        all_code_added=sums["code_added"] + sums["peripheral_code_added"],
    )


def _faded(age: int) -> float:
    return 0.5 ** (max(age, 0) / YEAR)
