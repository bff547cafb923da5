"""What `trend` finds. Dates are in UTC, and written as 2026-01-31."""

from dataclasses import asdict, dataclass
from typing import Any

from faultcast.code.metrics.table import Level
from faultcast.evaluation.trend.rates import Comparison
from faultcast.versions import versioned


@dataclass(frozen=True)
class Month:
    """The `changes` to code in a calendar month, and the `fixes` among them."""

    month: str
    fixes: int
    changes: int


@dataclass(frozen=True)
class FolderTrend:
    folder: str
    fixes_by_month: list[int]
    fixes: Comparison


@dataclass(frozen=True)
class Period:
    """The fixes that were `expected` from the history up to `commit`, and those that came.

    actual: the fixes to code that existed at `start`. `fixes` counts those to later code too.
    baseline: the forecast that the year before gives, if its rate had simply gone on.
    entered, left: how the top differed at the period's end from the top at its start.
    """

    start: str
    end: str
    commit: str
    expected: float
    expected_interval: tuple[int, int]
    baseline: float
    actual: int
    fixes: int
    entered: list[str]
    left: list[str]


@dataclass(frozen=True)
class UnitTrend:
    """A function or file under its latest name, with a value for each of the trend's `dates`.

    A value is `None` where it did not exist. The fixes are those before and after `halfway`.
    """

    module: str
    path: str
    line: int
    rank: list[int | None]
    probability: list[float | None]
    complexity: list[int | None]
    fixes_before: int
    fixes_after: int


@dataclass(frozen=True)
class CleanUp:
    """A function or file of the top whose complexity fell by a third in the period up to `end`.

    Its fixes are counted for as many `days` before that period as after it.
    """

    module: str
    path: str
    line: int
    end: str
    complexity_before: int
    complexity_after: int
    days: int
    fixes_before: int
    fixes_after: int


@dataclass(frozen=True, eq=False)
class Trend:
    """A repository's fixes and risk, from `since` until the day of `commit`.

    complexity_metric: what each `complexity` counts, which is `loc` in files with no grammar.
    fixes, changes: their rates before and after `halfway`.
    dates: the start of each of `periods`, and then `until`.
    top: the first of today's ranking. left: what was in the top on `compared_with`, and is not now.
    """

    level: Level
    complexity_metric: str
    model: str
    in_training_corpus: bool
    commit: str
    since: str
    halfway: str
    until: str
    fixes: Comparison
    changes: Comparison
    months: list[Month]
    folders: list[FolderTrend]
    periods: list[Period]
    dates: list[str]
    compared_with: str
    top: list[UnitTrend]
    entered: list[UnitTrend]
    left: list[UnitTrend]
    clean_ups: list[CleanUp]
    notes: list[str]

    def to_dict(self) -> dict[str, Any]:
        """Return what `faultcast trend --json` prints."""
        return versioned(_plain(asdict(self)))


def _plain(value: Any) -> Any:
    """JSON has no tuples."""
    if isinstance(value, dict):
        return {key: _plain(one) for key, one in value.items()}
    return [*map(_plain, value)] if isinstance(value, list | tuple) else value
