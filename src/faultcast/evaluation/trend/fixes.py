"""Count the changes and fixes of each month and folder, as the pass over history goes by."""

from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

import pandas as pd

from faultcast.code.history.files import FileHistory
from faultcast.code.history.mainline import IMPORTED
from faultcast.code.history.patches import Patch
from faultcast.code.history.records import Change
from faultcast.code.history.state import History
from faultcast.code.metrics.table import as_text
from faultcast.code.snapshot import Snapshot


class _Edits(NamedTuple):
    change: Change
    lines: dict[FileHistory, int]


class ChangeLog:
    """The changes to product code from `since` on. A file counts under its latest path.

    A snapshot knows only the files that still exist, so fixes would seem to rise if taken from it.
    """

    def __init__(self, since: int) -> None:
        self._since = since
        self._edits: list[_Edits] = []
        self._paths: dict[FileHistory, str] = {}
        self._renames: list[tuple[int, dict[str, str | None]]] = []

    def watch(self, history: History, patch: Patch) -> None:
        number, change = len(history.changes) - 1, history.changes[-1]
        if change.time < self._since:
            return
        files = {history.files[diff.path]: diff.path for diff in patch.files if diff.path}
        self._paths |= files
        if moved := {
            d.old_path: d.path for d in patch.files if d.old_path and d.old_path != d.path
        }:
            self._renames.append((number, moved))
        edited = [file for file in files if file.edits and file.edits[-1][0] == number]
        self._edits.append(_Edits(change, {file: sum(file.edits[-1][1:]) for file in edited}))

    def latest_paths(self, snapshot: Snapshot) -> dict[str, str]:
        """Map each of a snapshot's files to where it is today, or was when it was deleted."""
        alive = {path: name for name, path in snapshot.paths.items()}
        deleted: dict[str, str] = {}
        for moved in (moved for number, moved in self._renames if number >= len(snapshot.changes)):
            names = {old: alive.pop(old) for old in moved if old in alive}
            alive |= {new: name for old, name in names.items() if (new := moved[old])}
            deleted |= {name: old for old, name in names.items() if not moved[old]}
        return {name: path for path, name in alive.items()} | deleted

    def table(self, prefix: str, folder_of: Callable[[str], str]) -> pd.DataFrame:
        """Return the `time`, `is_fix` and `folder` of each change to the code under `prefix`.

        A change counts once, in the folder where it edited most lines.
        """
        rows = []
        for change, lines in self._edits:
            by_folder: Counter[str] = Counter()
            for file, count in lines.items():
                path = self._paths[file]
                if path.startswith(prefix) and not path.startswith(IMPORTED):
                    by_folder[folder_of(as_text(path.removeprefix(prefix)))] += count
            if by_folder:
                rows.append((change.time, change.is_fix, by_folder.most_common(1)[0][0]))
        frame = pd.DataFrame(rows, columns=["time", "is_fix", "folder"])
        return frame.astype({"time": int, "is_fix": bool})
