"""A repository at one moment: the metrics of its files and functions, from code and history."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
import pandas as pd

from faultcast.code.git.repository import Repository
from faultcast.code.history.commits import is_peripheral
from faultcast.code.history.context_metrics import (
    adjacent_totals,
    coupling_metrics,
    group_densities,
    name_metrics,
)
from faultcast.code.history.labels import Span, line_owners
from faultcast.code.history.lines import Line
from faultcast.code.history.mainline import canonical_authors
from faultcast.code.history.process_metrics import (
    ChangeColumns,
    Columns,
    Pairs,
    activity_metrics,
    churn_metrics,
    line_metrics,
)
from faultcast.code.history.records import FileHistory
from faultcast.code.history.state import History
from faultcast.code.metrics.scan import Scan
from faultcast.code.metrics.table import Level, metrics_frame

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


@dataclass(frozen=True, eq=False)
class Units:
    """A row of metrics for each file or function, and the changes that touched each."""

    frame: pd.DataFrame
    touches: Pairs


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
        # A file that git does not know, as in a submodule, is as new as the last change.
        files = [history.files.get(path, FileHistory(-1)) for path in self.paths.values()]
        self._files = [FileHistory(f.born, f.blob, f.lines[:], f.edits[:]) for f in files]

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
        return {name: self.changes[file.edits[-1][0]].time for name, file in files if file.edits}

    @property
    def whole(self) -> "Snapshot":
        """The snapshot that the metrics are relative to."""
        return self

    def rows(self, level: Level) -> np.ndarray:
        """Return the position of each unit among those of `whole`."""
        return np.arange(len(self.units(level).frame))

    def units(self, level: Level) -> Units:
        return self.files if level == "file" else self.functions

    @cached_property
    def files(self) -> Units:
        changes = self.change_columns
        touches = Pairs.of([[number for number, _, _ in file.edits] for file in self._files])
        origins = Pairs.of([[line[1] for line in file.lines] for file in self._files])
        born = changes.age[[file.born for file in self._files]]
        metrics = activity_metrics(touches, changes, born) | churn_metrics(self._files, changes)
        code = metrics_frame(self.scan, "file")
        paths, loc = list(self.scan.files), code["loc"].to_numpy(dtype=float)
        metrics |= line_metrics(origins, changes) | coupling_metrics(touches, changes, loc)
        metrics |= group_densities(touches, changes, loc, paths, np.arange(len(paths)))
        metrics["is_peripheral"] = np.array([is_peripheral(path) for path in paths], dtype=int)
        return Units(_joined(code, metrics), touches)

    @cached_property
    def functions(self) -> Units:
        changes, spans = self.change_columns, list(self.spans.values())
        lines: list[list[Line]] = []
        for history, functions in zip(self._files, spans, strict=True):
            lines += _lines_by_function(history.lines, functions)
        touches = Pairs.of([frozenset().union(*{line[2] for line in part}) for part in lines])
        origins = Pairs.of([[line[1] for line in part] for part in lines])
        oldest = -np.minimum(touches.least(-changes.age, 0), origins.least(-changes.age, 0))
        metrics = activity_metrics(touches, changes, oldest) | line_metrics(origins, changes)
        file = np.repeat(np.arange(len(spans)), [len(functions) for functions in spans])
        code, of_files = metrics_frame(self.scan, "function"), self.files.frame
        loc = code["loc"].to_numpy(dtype=float)
        names = [f.name for measured in self.scan.files.values() for f in measured.functions]
        metrics |= adjacent_totals(metrics, file) | name_metrics(touches, changes, loc, names)
        metrics |= group_densities(touches, changes, loc, list(self.scan.files), file)
        metrics |= {FILE_PREFIX + name: of_files[name].to_numpy()[file] for name in _OF_THE_FILE}
        metrics["is_peripheral"] = of_files["is_peripheral"].to_numpy()[file]
        return Units(_joined(code, metrics), touches)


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
        if level == "file":
            return np.array(self._positions, dtype=int)
        starts = np.cumsum([0, *(len(file.functions) for file in self._whole.scan.files.values())])
        return np.array([n for at in self._positions for n in range(*starts[at : at + 2])], int)

    @cached_property
    def files(self) -> Units:
        return self._taken("file")

    @cached_property
    def functions(self) -> Units:
        return self._taken("function")

    def _taken(self, level: Level) -> Units:
        units, rows = self._whole.units(level), self.rows(level)
        named = metrics_frame(self.scan, level)
        frame = units.frame.iloc[rows].reset_index(drop=True)
        touches = Pairs.of([units.touches.of_unit(row).tolist() for row in rows])
        return Units(frame.assign(module=named["module"], path=named["path"]), touches)


def part_at(whole: Snapshot, folder: str, name: str = "", origin: str = "") -> Snapshot:
    """Return the part in `folder`, or the one file there that is called `name`."""
    if not (folder or name):
        return whole
    scan = whole.scan.within(folder, name, origin)
    return Part(whole, scan, {path: folder + path for path in scan.files})


def _lines_by_function(lines: list[Line], spans: list[Span]) -> list[list[Line]]:
    """A line of a nested function is its own, and not its parent's."""
    if all(before[1] < after[0] for before, after in pairwise(spans)):
        return [lines[first - 1 : last] for first, last in spans]
    grouped: list[list[Line]] = [[] for _ in range(len(spans) + 1)]
    for line, owner in zip(lines, line_owners(spans), strict=False):
        grouped[owner].append(line)
    return [
        part or lines[first - 1 : first] for part, (first, _) in zip(grouped, spans, strict=False)
    ]


def _joined(code: pd.DataFrame, metrics: Columns) -> pd.DataFrame:
    """Round as a table on disk would, so that a model sees the same numbers from either."""
    rounded = {name: values.round(3) for name, values in metrics.items()}
    columns = {
        name: values.astype(int) if name.removeprefix(FILE_PREFIX) in _WHOLE else values
        for name, values in rounded.items()
    }
    return pd.concat([code, pd.DataFrame(columns)], axis=1)
