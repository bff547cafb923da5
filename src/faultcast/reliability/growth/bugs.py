"""The individual bugs or test results behind a history."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from faultcast.errors import listed
from faultcast.messages import tr
from faultcast.trackers.selection import Filters

_NAMED = 8


class Bug(NamedTuple):
    """One bug. It is a tuple, since an export can hold hundreds of thousands.

    Attributes
    ----------
    is_open : bool or None
        `None` where the export does not say.
    blocking : str or None
        The severity or priority for which it would hold up a release.
    counted : bool
        Whether it is in the history. One that is not, such as a bug from before the start of
        testing or a blocker of another type, still belongs to the backlog while it is open.
    """

    id: str
    title: str
    created: date
    resolved: date | None
    is_open: bool | None
    is_fixed: bool
    resolution: str
    severity: str
    priority: str
    blocking: str | None
    versions: tuple[str, ...]
    components: tuple[str, ...]
    counted: bool


@dataclass(frozen=True, kw_only=True)
class TrackerBugs:
    """What a tracker's export says beyond the number of failures on each day.

    Attributes
    ----------
    reports : int
        The rows of the export.
    left_out : mapping
        For each reason, the number of reports left out for each value.
    interval_days : tuple of date
        The last day of each interval, where the history's clock is test effort.
    cutoff : date or None
        The day at which the history was cut short.
    filters : Filters
        The types, resolutions, versions and components that the user chose.
    """

    bugs: tuple[Bug, ...]
    reports: int
    left_out: Mapping[str, Mapping[str, int]]
    interval_days: tuple[date, ...] = ()
    cutoff: date | None = None
    filters: Filters = field(default_factory=Filters)

    def known(self) -> list[Bug]:
        """Return the bugs as they stood at the cutoff, or else when they were exported."""
        if (cutoff := self.cutoff) is None:
            return list(self.bugs)
        return [
            bug._replace(resolved=None, is_open=True, is_fixed=False, resolution="")
            if bug.resolved and bug.resolved > cutoff
            else bug
            for bug in self.bugs
            if bug.created <= cutoff
        ]


@dataclass(frozen=True, kw_only=True)
class RunLog:
    """What a log of test results says beyond its failures.

    Attributes
    ----------
    runs : int
        The tests that were run.
    failed : tuple of int
        Those of them that failed in each interval, with every repeat.
    failing, not_rerun : tuple of str
        The tests whose last result is a failure: in the latest run, and in an earlier one.
    busiest_pace : float or None
        The tests run a day in the busiest quarter of the log.
    """

    runs: int
    failed: tuple[int, ...]
    failing: tuple[str, ...]
    not_rerun: tuple[str, ...]
    last_day: date | None
    busiest_pace: float | None


def named_by_level(blockers: Iterable[Bug]) -> str:
    """Return the likes of `2 Blocker (APP-1, APP-7), 1 P0 (#12)`."""
    by_level: dict[str, list[str]] = {}
    for bug in blockers:
        name = f"#{bug.id}" if bug.id.isdecimal() else bug.id or bug.title or str(bug.created)
        level = bug.blocking or ""
        level = tr("at level {number}", number=level) if level.isdecimal() else level
        by_level.setdefault(level, []).append(name)
    limit = max(_NAMED // len(by_level), 2)
    groups = (
        f"{len(names):,} {level} ({listed(names, limit)})"
        for level, names in sorted(by_level.items())
    )
    return listed(groups, _NAMED)
