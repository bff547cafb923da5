"""A repository at one moment: the metrics of its files and functions, from code and history."""

from collections.abc import Callable, Iterable, Mapping
from functools import cached_property
from itertools import chain

import numpy as np
import pandas as pd

from faultcast.code.function_histories import function_histories
from faultcast.code.git.repository import Repository
from faultcast.code.history.context_metrics import (
    Folders,
    adjacent_totals,
    coupling_metrics,
    group_densities,
    name_metrics,
)
from faultcast.code.history.labels import Span
from faultcast.code.history.mainline import canonical_authors
from faultcast.code.history.process_metrics import (
    ChangeColumns,
    Columns,
    Pairs,
    activity_metrics,
    churn_metrics,
    line_metrics,
    packed_pairs,
)
from faultcast.code.history.state import History
from faultcast.code.metrics.scan import Scan
from faultcast.code.metrics.table import Level, metric_columns, metrics_frame

FILE_PREFIX = "file_"
# What a function's row repeats of its file's row.
_OF_THE_FILE = (
    *("loc", "functions", "imports", "cyclomatic_complexity", "age_days", "days_since_change"),
    *("commits", "earlier_fixes", "recent_authors", "days_since_earlier_fix", "young_lines_365d"),
    *("commits_30d", "commits_120d", "commits_365d", "commits_1460d", "recent_tested_commits"),
    *("earlier_fixes_120d", "earlier_fixes_365d", "earlier_fixes_1460d"),
    *("earlier_fix_ratio", "change_coupling", "coupled_activity"),
)
_WHOLE = {
    *("commits", "age_days", "days_since_change", "earlier_fixes", "days_since_earlier_fix"),
    *("lines_added", "lines_deleted"),
}


class Units:
    """A row of metrics for each file or function, and the changes that touched each.

    `of_history` computes the metrics that `scan` does not hold.
    """

    def __init__(
        self, scan: Scan, level: Level, touches: Pairs, of_history: Callable[[], Columns]
    ) -> None:
        self.touches, self._scan, self._level = touches, scan, level
        self._of_history = of_history

    @cached_property
    def history(self) -> pd.DataFrame:
        return pd.DataFrame(dict(self._of_history()), copy=False)

    @cached_property
    def frame(self) -> pd.DataFrame:
        return pd.concat([metrics_frame(self._scan, self._level), self.history], axis=1)

    def columns(self) -> Columns:
        """Yield the numbers of `frame`. To hold them all takes 700 bytes for each unit."""
        if "history" not in vars(self):
            return chain(metric_columns(self._scan, self._level), self._of_history())
        held = ((str(name), column.to_numpy()) for name, column in self.history.items())
        return chain(metric_columns(self._scan, self._level), held)


class Snapshot:
    """Join a scan with the history of its lines. Later changes to `history` leave it as it is.

    paths: where the history has each scanned file, if not under the repository's prefix.
    now: the time from which ages count, by default that of the last change.
    """

    def __init__(
        self,
        repository: Repository,
        history: History,
        scan: Scan,
        *,
        paths: Mapping[str, str] | None = None,
        now: int | None = None,
    ) -> None:
        self.scan, self.now = scan, now or history.now
        self.settings, self.changes = history.settings, list(history.changes)
        self.commit = next((change.id for change in reversed(self.changes) if change.id), "")
        authors = dict.fromkeys(change.author for change in self.changes if change.author)
        people = canonical_authors(repository, self.commit, authors) if authors else {}
        self.change_columns = ChangeColumns(history, people, self.now)
        self.paths = {
            name: paths[name] if paths else repository.prefix + name for name in scan.files
        }
        self._place, self._files = repository.path, history.files.packed(self.paths.values())

    @property
    def spans(self) -> dict[str, list[Span]]:
        """The functions of each file, by the path that the history knows."""
        return {
            self.paths[name]: [(function.line, function.end_line) for function in file.functions]
            for name, file in self.scan.files.items()
        }

    @property
    def changed_at(self) -> dict[str, int]:
        """The time of each file's last edit."""
        files = zip(self.paths, self._files, strict=True)
        return {name: self.changes[file.last_edit].time for name, file in files if file.edits}

    @property
    def whole(self) -> "Snapshot":
        """The snapshot that the metrics are relative to."""
        return self

    def rows(self, level: Level) -> np.ndarray:
        """Return the position of each unit among those of `whole`."""
        return np.arange(self.units(level).touches.count)

    def units(self, level: Level) -> Units:
        return self.files if level == "file" else self.functions

    @cached_property
    def file_of_function(self) -> np.ndarray:
        counts = _column(self.scan, "file", "functions")
        return np.repeat(np.arange(len(counts)), counts)

    @cached_property
    def files(self) -> Units:
        changes, folders = self.change_columns, self._folders
        touches, (added, deleted) = packed_pairs([file.edits for file in self._files], 3)
        origins, (lines,) = packed_pairs([file.origins for file in self._files], 2)
        born = np.frombuffer(b"".join([file.born for file in self._files]), np.int32)
        loc = _column(self.scan, "file", "loc").astype(float)

        def metrics() -> Columns:
            yield from activity_metrics(touches, changes, changes.age[born])
            yield from churn_metrics(touches, added, deleted, changes)
            yield from line_metrics(origins, lines, changes)
            yield from coupling_metrics(touches, changes, loc)
            yield from group_densities(touches, changes, loc, folders, np.arange(len(loc)))
            yield "is_peripheral", folders.is_peripheral

        return Units(self.scan, "file", touches, lambda: _rounded(metrics()))

    @cached_property
    def functions(self) -> Units:
        changes, folders, file = self.change_columns, self._folders, self.file_of_function
        past = function_histories(self._place, [*self.scan.packed.values()], self._files)
        touches, origins, files = past.touches, past.origins, self.files
        loc = _column(self.scan, "function", "loc").astype(float)

        def metrics() -> Columns:
            oldest = -np.minimum(touches.least(-changes.age, 0), origins.least(-changes.age, 0))
            yield from _rounded(activity_metrics(touches, changes, oldest))
            yield from _rounded(line_metrics(origins, past.lines, changes))
            yield from _rounded(adjacent_totals(touches, changes, file))
            yield from _rounded(name_metrics(touches, changes, loc, past.name_hashes))
            yield from _rounded(group_densities(touches, changes, loc, folders, file))
            of_files = {name: column for name, column in files.columns() if name in _OF_THE_FILE}
            yield from ((FILE_PREFIX + name, of_files[name][file]) for name in _OF_THE_FILE)
            yield "is_peripheral", folders.is_peripheral[file]

        return Units(self.scan, "function", touches, metrics)

    @cached_property
    def _folders(self) -> Folders:
        return Folders(list(self.scan.files))


class Part(Snapshot):
    """Some files of a snapshot, such as a folder's, with the metrics that they have in the whole.

    `names` maps the name of each file here to its name in `whole`.
    """

    def __init__(self, whole: Snapshot, scan: Scan, names: Mapping[str, str]) -> None:
        self._whole, self.scan, self.now = whole, scan, whole.now
        self.changes, self.commit = whole.changes, whole.commit
        self.settings, self.change_columns = whole.settings, whole.change_columns
        positions = {name: at for at, name in enumerate(whole.scan.files)}
        self._positions = [positions[names[name]] for name in scan.files]
        self.paths = {name: whole.paths[names[name]] for name in scan.files}
        self._files = [whole._files[at] for at in self._positions]

    @property
    def whole(self) -> Snapshot:
        return self._whole

    def rows(self, level: Level) -> np.ndarray:
        rows = np.array(self._positions, dtype=int)
        if level == "file":
            return rows
        file = self._whole.file_of_function
        return Pairs(len(self._whole.paths), file, np.arange(len(file))).of_units(rows).change

    @cached_property
    def files(self) -> Units:
        return self._taken("file")

    @cached_property
    def functions(self) -> Units:
        return self._taken("function")

    def _taken(self, level: Level) -> Units:
        units, rows = self._whole.units(level), self.rows(level)

        def metrics() -> Columns:
            return ((str(name), column.to_numpy()[rows]) for name, column in units.history.items())

        return Units(self.scan, level, units.touches.of_units(rows), metrics)


def part_at(whole: Snapshot, folder: str, name: str = "", origin: str = "") -> Snapshot:
    """Return the part in `folder`, or the one file there that is called `name`."""
    if not (folder or name):
        return whole
    scan = whole.scan.within(folder, name, origin)
    return Part(whole, scan, {path: folder + path for path in scan.files})


def _column(scan: Scan, level: Level, metric: str) -> np.ndarray:
    return next(column for name, column in metric_columns(scan, level) if name == metric)


def _rounded(metrics: Iterable[tuple[str, np.ndarray]]) -> Columns:
    """Round as a table on disk would, so that a model sees the same numbers from either."""
    for name, values in metrics:
        yield name, values.astype(int) if name in _WHOLE else values.round(3)
