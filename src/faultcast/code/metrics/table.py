"""A scan as a table of metrics, with a row for each function or for each file."""

from collections import Counter
from collections.abc import Iterator
from math import log2
from operator import itemgetter
from typing import TYPE_CHECKING, Any, Literal

from faultcast.code.metrics.packed import COUNTS, FILE_ONLY, FILE_ROW, FUNCTION_ROW, PackedMetrics
from faultcast.code.metrics.records import FunctionMetrics
from faultcast.code.metrics.scan import Scan

if TYPE_CHECKING:
    import numpy as np
    import pandas as pd

Level = Literal["function", "file"]
Row = tuple[Any, ...]

OUTSIDE = "(outside functions)"
_HALSTEAD = tuple(f"halstead_{name}" for name in ("length", "volume", "difficulty", "effort"))
METRICS = (*FunctionMetrics._fields[4:], *_HALSTEAD)
_LABELS = ("module", "path", "problem")
# These follow `problem`, so that the columns of the first release keep their positions.
_LAST_COLUMNS = ("end_line", "nesting_depth", "cognitive_complexity", "imports")


def columns_of(level: Level) -> list[str]:
    extra = FILE_ONLY if level == "file" else ()
    columns = ["module", "path", "line", "end_line", *METRICS, *extra, "problem"]
    return sorted(columns, key=_LAST_COLUMNS.__contains__)


def metrics_frame(scan: Scan, level: Level, *, with_outside: bool = False) -> "pd.DataFrame":
    """Return `module`, `path`, `line`, `end_line`, the metrics, `problem` and `fingerprint`.

    At function level, `with_outside` adds a row for each file's code that is in no function.
    """
    import pandas as pd

    labels = zip(_LABELS, _labels(scan, level, with_outside), strict=True)
    columns: dict[str, Any] = {name: pd.array(texts, dtype="str") for name, texts in labels}
    columns |= metric_columns(scan, level, with_outside)
    return pd.DataFrame({name: columns[name] for name in (*columns_of(level), "fingerprint")})


def metric_columns(
    scan: Scan, level: Level, with_outside: bool = False
) -> Iterator[tuple[str, "np.ndarray"]]:
    """Yield the numbers of `metrics_frame`, a column at a time."""
    import numpy as np

    from faultcast.tables import halstead

    names = _counted_columns(level)
    counts = np.frombuffer(_counts(scan, level, with_outside), np.int32).reshape(-1, len(names))
    for name, column in zip(names, counts.T, strict=True):
        yield name, (column.view(np.uint32) if name == "fingerprint" else column).astype(int)
    derived = halstead.derive(*(counts[:, names.index(n)].astype(float) for n in halstead.COUNTS))
    yield from ((name, derived[name].round(2)) for name in _HALSTEAD)


def metric_rows(scan: Scan, level: Level) -> list[Row]:
    """Return the rows of `metrics_frame` under `columns_of(level)`, without pandas.

    Importing pandas takes longer than scanning a large project whose metrics are cached.
    """
    counted = _counted_columns(level)
    in_order = itemgetter(*map([*_LABELS, *counted, *_HALSTEAD].index, columns_of(level)))
    first = counted.index("unique_operators")
    rows = (FILE_ROW if level == "file" else FUNCTION_ROW).iter_unpack(_counts(scan, level))
    return [
        in_order(labels + row + _halstead(*row[first : first + 4]))
        for labels, row in zip(zip(*_labels(scan, level), strict=True), rows, strict=True)
    ]


def as_text(path: str) -> str:
    """Return a file name with any bytes that are not UTF-8 written as escapes."""
    return path.encode(errors="surrogateescape").decode(errors="backslashreplace")


def _counted_columns(level: Level) -> list[str]:
    return [*COUNTS, *(FILE_ONLY if level == "file" else ())]


def _counts(scan: Scan, level: Level, with_outside: bool = False) -> bytes:
    files = scan.packed.values()
    if level == "file":
        return b"".join([file.whole for file in files])
    if with_outside:
        return b"".join([file.functions + file.outside * _has_outside(file) for file in files])
    return b"".join([file.functions for file in files])


def _labels(scan: Scan, level: Level, with_outside: bool = False) -> tuple[list[str], ...]:
    """Return the columns that `_LABELS` names."""
    modules: list[str] = []
    paths: list[str] = []
    problems: list[str] = []
    for name, file in scan.packed.items():
        path, problem = as_text(name), file.unpacked_problem()
        if level == "file":
            own = [path]
        else:
            outside = [OUTSIDE] if with_outside and _has_outside(file) else []
            own = [f"{path}::{name}" for name in (*_numbered(file.function_names), *outside)]
        modules += own
        paths += [path] * len(own)
        problems += [str(problem.message) if problem else ""] * len(own)
    return modules, paths, problems


def _numbered(names: list[str]) -> list[str]:
    """Tell overloads apart."""
    if len(set(names)) == len(names):
        return names
    seen: Counter[str] = Counter()
    numbered = []
    for name in names:
        seen[name] += 1
        numbered.append(f"{name}#{seen[name]}" if seen[name] > 1 else name)
    return numbered


def _has_outside(file: PackedMetrics) -> bool:
    return bool(FUNCTION_ROW.unpack(file.outside)[COUNTS.index("loc")] or not file.functions)


def _halstead(
    unique_operators: int, unique_operands: int, total_operators: int, total_operands: int
) -> tuple[float, ...]:
    length = total_operators + total_operands
    volume = length * log2(max(unique_operators + unique_operands, 1))
    difficulty = unique_operands and unique_operators * total_operands / (2 * unique_operands)
    measures = (length, volume, difficulty, difficulty * volume)
    return tuple(round(value * 100) / 100 for value in measures)
