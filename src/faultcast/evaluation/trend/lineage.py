"""Find each function or file of a snapshot in the snapshot before it, through renames and moves."""

from collections import Counter

import numpy as np

from faultcast.code.history.labels import FixTracker, line_owners
from faultcast.code.metrics.table import Level
from faultcast.code.snapshot import Snapshot

NEW = -1


def earlier_rows(
    before: Snapshot, tracker: FixTracker, after: Snapshot, level: Level
) -> np.ndarray:
    """Return the row in `before` of each row of `after`, or `NEW`. `tracker` spans the two.

    A function is the one of the same name in the same file. Failing that, it is the one with which
    it shares most of its lines. So a function that is split keeps its past, and its parts are new.
    """
    followed = [tracker.follow(path) for path in after.paths.values()]
    if level == "file":
        return np.array([NEW if number is None else number for number, _ in followed], dtype=int)
    files = [file.functions for file in before.scan.files.values()]
    starts = np.cumsum([0, *map(len, files)]).tolist()
    sizes = [one.end_line - one.line + 1 for functions in files for one in functions]
    rows: list[int] = []
    candidates: list[tuple[bool, int, int, int]] = []
    for (number, owners), file in zip(followed, after.scan.files.values(), strict=True):
        first, functions = len(rows), file.functions
        if number is not None and functions == files[number]:
            rows += range(starts[number], starts[number + 1])
            continue
        rows += [NEW] * len(functions)
        own = line_owners([(one.line, one.end_line) for one in functions], first)
        shared, lines = Counter(zip(own, owners, strict=False)), Counter(own)
        namesakes: dict[str, list[int]] = {}
        if number is not None:
            for old, one in enumerate(files[number], starts[number]):
                namesakes.setdefault(one.name, []).append(old)
        for new, one in enumerate(functions, first):
            candidates += [
                (True, shared[new, old], new, old) for old in namesakes.get(one.name, ())
            ]
        candidates += [
            (False, count, new, old)
            for (new, old), count in shared.items()
            if min(new, old) >= 0 and 2 * count > lines[new] and 4 * count > sizes[old]
        ]
    taken = set(rows)
    for _, _, new, old in sorted(candidates, key=lambda pair: pair[:2], reverse=True):
        if rows[new] == NEW and old not in taken:
            rows[new] = old
            taken.add(old)
    return np.array(rows, dtype=int)
