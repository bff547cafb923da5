"""Go back in a repository's history: snapshots at past times, and the fixes that followed each."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd

from faultcast.code.files.paths import Scope
from faultcast.code.git.repository import Repository
from faultcast.code.history.diffs import with_patches
from faultcast.code.history.labels import FixTracker
from faultcast.code.history.loading import commit_times, replay
from faultcast.code.history.mainline import IMPORTED, Commit, read_mainline
from faultcast.code.history.patches import Patch
from faultcast.code.history.records import Change
from faultcast.code.history.state import History, HistorySettings
from faultcast.code.metrics.scan import Scan, scan_blobs
from faultcast.code.metrics.table import Level
from faultcast.code.snapshot import Part, Snapshot
from faultcast.progress import Progress, silent


@dataclass(frozen=True, eq=False)
class LabelledSnapshot:
    """A snapshot before `start`, and what the fixes from then until `end` touched."""

    start: int
    end: int
    snapshot: Snapshot
    tracker: FixTracker

    def fixes(self, level: Level) -> list[set[int]]:
        """Return the rows that each fix touched. A fix to later code alone is left out."""
        touched = self.tracker.fixed_files if level == "file" else self.tracker.fixed_functions
        return [rows for rows in touched if rows]

    def counts(self, level: Level, *, split: bool = False) -> np.ndarray:
        """Count each row's fixes. With `split`, a fix is shared evenly among its rows."""
        counts = np.zeros(len(self.snapshot.units(level).frame))
        for rows in self.fixes(level):
            counts[list(rows)] += 1 / len(rows) if split else 1
        return counts

    def rows(self, level: Level) -> pd.DataFrame:
        """Return each unit's `module`, `path` and metrics, with its number of fixes in `bugs`."""
        frame = self.snapshot.units(level).frame
        metrics = frame.drop(columns=["line", "end_line", "problem", "fingerprint"])
        return metrics.assign(bugs=self.counts(level).astype(int))


class Timeline:
    """The main line up to a commit, in order of time, with any imported projects merged in."""

    def __init__(self, repository: Repository, head: str) -> None:
        commits = read_mainline(repository, head)
        times = commit_times(commits) or []
        # A project is imported after its last commit, whatever its clock said.
        deadlines: dict[str, int] = {}
        for at in reversed(range(len(commits))):
            times[at] = min(times[at], deadlines.get(commits[at].namespace, times[at]))
            if imports := commits[at].imports:
                deadlines[imports[1]] = times[at]
        order = sorted(range(len(commits)), key=times.__getitem__)
        self.repository = repository
        self.commits: list[Commit] = [commits[at] for at in order]
        self.times = [times[at] for at in order]

    def label(
        self,
        settings: HistorySettings,
        windows: Sequence[tuple[int, int]],
        progress: Progress = silent,
        watch: Callable[[History, Patch], None] | None = None,
        *,
        alone: bool = False,
    ) -> tuple[list[LabelledSnapshot], History]:
        """Return a snapshot for each window that holds a commit, and the whole history.

        `watch` is called after each change. A folder's metrics are relative to the whole
        repository, unless it is taken `alone`.
        """
        starts: dict[int, tuple[int, int]] = {}
        for start, end in windows:
            first = bisect_left(self.times, start)
            if 0 < first < bisect_left(self.times, end):
                starts[first] = (start, end)
        history, labelled = History(settings), list[LabelledSnapshot]()
        # Parsing forks, so it runs between the parts, while no thread is reading patches.
        for first, stop in pairwise([0, *sorted(starts), len(self.commits)]):
            if first:
                snapshot = self._snapshot(history, first, progress, alone)
                tracker = FixTracker(snapshot.spans)
                labelled.append(LabelledSnapshot(*starts[first], snapshot, tracker))
            part = replay(self.repository, self.commits, range(first, stop), settings, progress)
            for number, commit, patch in part:
                change = history.apply(commit, patch, self.times[number])
                if watch:
                    watch(history, patch)
                for window in labelled:
                    if change.time < window.end:
                        window.tracker.apply(patch, change.is_fix)
        return labelled, history

    def _snapshot(self, history: History, number: int, progress: Progress, alone: bool) -> Snapshot:
        def taken(paths: dict[str, str], scope: Scope) -> Snapshot:
            blobs = {name: history.files[path].blob for name, path in paths.items()}
            scan = scan_blobs(self.repository, blobs, scope, progress)
            return Snapshot(self.repository, history, scan, paths=paths)

        inside = self._paths_in_the_folder(history, number)
        if alone or not self.repository.prefix:
            return taken(inside, history.settings.scope)
        kept = set(inside.values())
        paths = {path: path for path in history.files if path in kept or IMPORTED not in path}
        whole = taken(paths, history.scope)
        names = {name: path for name, path in sorted(inside.items()) if path in whole.scan.files}
        files = {name: whole.scan.files[path] for name, path in names.items()}
        return Part(whole, Scan(whole.scan.origin, files, {}), names)

    def fixes_in_the_folder(self, history: History) -> list[Change]:
        """Return the fixes to files that are, or ever were, within the folder under study."""
        prefix = self.repository.prefix
        if not prefix:
            return [change for change in history.changes if change.is_fix]
        inside = [file for path, file in history.files.items() if path.startswith(prefix)]
        numbers = {number for file in inside for number, _, _ in file.edits}
        for number, (_, patch) in enumerate(with_patches(self.repository, self.commits)):
            if any(diff.is_edited and (diff.path or "").startswith(prefix) for diff in patch.files):
                numbers.add(number)
        return [history.changes[at] for at in sorted(numbers) if history.changes[at].is_fix]

    def _paths_in_the_folder(self, history: History, number: int) -> dict[str, str]:
        """Map names within the folder under study to paths. Files may have moved in later."""
        prefix = self.repository.prefix

        def is_inside(path: str) -> bool:
            return path.startswith(prefix) and not path.startswith(IMPORTED)

        paths = {path.removeprefix(prefix): path for path in history.files if is_inside(path)}
        outside = {path: path for path in history.files if not is_inside(path)}
        later = self.commits[number:] if outside else []
        for _, patch in with_patches(self.repository, later, history.scope.other_files):
            moved = [(outside.pop(diff.old_path or "", None), diff.path) for diff in patch.files]
            for original, path in moved:
                if original and path and is_inside(path):
                    paths.setdefault(path.removeprefix(prefix), original)
                elif original and path:
                    outside[path] = original
        return paths
