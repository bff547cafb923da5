"""A history as it was counted, in rows that `read_history` reads back."""

from typing import Any

import numpy as np

from faultcast.reliability.growth.bugs import Bug
from faultcast.reliability.growth.history import History
from faultcast.reliability.growth.units import plain_number
from faultcast.trackers.vocabulary import is_blocking


def history_rows(history: History) -> list[dict[str, Any]]:
    """Return a row for each counted bug of a tracker, or else for each failure or interval.

    An open blocker that was not counted is written too, so that the file still shows it.
    """
    if history.tracker is not None:
        rows = [
            _bug_row(bug)
            for bug in history.tracker.known()
            if bug.counted or (bug.is_open and bug.blocking)
        ]
        # An empty column of states or resolutions would read as if every bug were open.
        filled = [name for name in rows[0] if any(row[name] for row in rows)] if rows else []
        return [{name: row[name] for name in filled} for row in rows]
    unit = history.clock.unit
    suffix = "" if unit == "time units" else f" ({unit})"
    if history.exact:
        gaps = np.diff(history.times, prepend=0, append=history.span)
        rows = [{f"gap{suffix}": plain_number(gap), "indicator": 1} for gap in gaps]
        return [*rows[:-1], rows[-1] | {"indicator": 0}] if gaps[-1] else rows[:-1]
    columns: dict[str, Any] = {
        f"duration{suffix}": map(plain_number, history.times - history.starts)
    }
    if history.clock.first_day:
        columns = {"date": [str(history.clock.day(time)) for time in history.times]}
    columns["new failures"] = map(plain_number, history.counts)
    if history.fixed is not None:
        columns["fixed"] = map(plain_number, history.fixed)
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def _bug_row(bug: Bug) -> dict[str, Any]:
    return {
        "key": bug.id,
        "title": bug.title,
        "type": "Bug" if bug.counted else "Task",
        "created": bug.created.isoformat(),
        "resolved": bug.resolved.isoformat() if bug.resolved else "",
        "state": {True: "open", False: "closed", None: ""}[bug.is_open],
        "resolution": bug.resolution,
        "severity": bug.severity,
        "priority": bug.priority,
        "labels": ["blocker"]
        if bug.blocking and not is_blocking(f"{bug.severity} {bug.priority}")
        else [],
        "versions": list(bug.versions),
        "components": list(bug.components),
    }
