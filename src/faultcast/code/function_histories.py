"""Sum the history of each function's lines. That is done once for each state of a file."""

from collections import Counter
from collections.abc import Sequence
from itertools import chain, pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from faultcast.code import cache
from faultcast.code.bundles import bundled, integers
from faultcast.code.history.context_metrics import name_hashes
from faultcast.code.history.files import PackedHistory
from faultcast.code.history.labels import Span, line_owners
from faultcast.code.history.lines import Line
from faultcast.code.history.process_metrics import Pairs
from faultcast.code.metrics.packed import FUNCTION_ROW, PackedMetrics


class FunctionHistories(NamedTuple):
    """touches: the changes to each function. origins: those that wrote its present lines.

    lines: how many lines each of `origins` wrote. name_hashes: a row for each function.
    """

    touches: Pairs
    origins: Pairs
    lines: np.ndarray
    name_hashes: np.ndarray


class _OfOneFile(NamedTuple):
    """`sizes` says how many of `touches` and of `origins` each function has."""

    sizes: bytes
    touches: bytes
    origins: bytes
    name_hashes: bytes


def function_histories(
    place: Path, metrics: Sequence[PackedMetrics], histories: Sequence[PackedHistory]
) -> FunctionHistories:
    """Both sequences have an item for each of the files in `place`."""
    keys = [(m.digest + h.digest).decode() for m, h in zip(metrics, histories, strict=True)]

    def find(missing: list[str]) -> dict[str, _OfOneFile]:
        positions = dict(zip(keys, range(len(keys)), strict=True))
        return {key: _summed(metrics[positions[key]], histories[positions[key]]) for key in missing}

    known = bundled(cache.key_of("functions", place.resolve()), keys, _OfOneFile, find)
    columns = [*map(b"".join, zip(*map(known.__getitem__, keys), strict=True))] or [b""] * 4
    sizes, touches, origins = (np.frombuffer(column, np.int32) for column in columns[:3])
    return FunctionHistories(
        Pairs.of(sizes[::2], touches),
        Pairs.of(sizes[1::2], origins[::2]),
        origins[1::2],
        np.frombuffer(columns[3], np.int64).reshape(-1, 2),
    )


def _summed(metrics: PackedMetrics, history: PackedHistory) -> _OfOneFile:
    spans = [(row[0], row[1]) for row in FUNCTION_ROW.iter_unpack(metrics.functions)]
    sizes: list[int] = []
    touches: list[int] = []
    origins: list[int] = []
    for lines in _lines_by_function(history.unpacked().lines, spans) if spans else ():
        touched = frozenset().union(*{line[2] for line in lines})
        written = Counter([line[1] for line in lines])
        sizes += (len(touched), len(written))
        touches += sorted(touched)
        origins += chain.from_iterable(sorted(written.items()))
    hashes = b"".join(map(name_hashes, metrics.function_names))
    return _OfOneFile(integers(sizes), integers(touches), integers(origins), hashes)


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
