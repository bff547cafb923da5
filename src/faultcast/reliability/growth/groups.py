"""The main answers for each severity, version or other group of a tracker's bugs."""

from dataclasses import dataclass

from faultcast.messages import tr
from faultcast.progress import Progress, silent
from faultcast.reliability.faults import Range
from faultcast.reliability.growth.forecast.combination import combined_draws
from faultcast.reliability.growth.forecast.estimates import count_left, why_no_count
from faultcast.reliability.growth.history import History
from faultcast.reliability.growth.release.backlog import backlog_of
from faultcast.reliability.growth.release.judgement import judged
from faultcast.reliability.growth.release.targets import Target, prospect_of
from faultcast.reliability.growth.release.verdict import Verdict, verdict_of
from faultcast.reliability.growth.trend import Trend, trend_of


@dataclass(frozen=True)
class Group:
    """The answers for one group of bugs, as `faultcast growth --by` gives them.

    Attributes
    ----------
    forecast : Range or None
        The new failures within the horizon. It is `None` with fewer than two failures.
    faults_left : Range or None
        If it is `None`, `withheld` says why.
    open : float or None
        The bugs that are still open, where the export says.

    Examples
    --------
    >>> from faultcast.reliability.growth import History, Target
    >>> from faultcast.reliability.growth.groups import analyse_groups
    >>> (group,) = analyse_groups({"high": History.from_counts([1, 0, 0])}, 1, Target(faults=5))
    >>> group.name, group.verdict.outcome
    ('high', 'inconclusive')
    """

    name: str
    failures: float
    trend: Trend
    forecast: Range | None
    faults_left: Range | None
    withheld: str | None
    verdict: Verdict
    open: float | None = None


def analyse_groups(
    histories: dict[str, History],
    horizon: float,
    target: Target,
    seed: int = 0,
    progress: Progress = silent,
) -> list[Group]:
    """Analyse each history alone, and hold each to the whole target."""
    groups = []
    for name, history in histories.items():
        trend, backlog = trend_of(history), backlog_of(history, None)
        withheld = why_no_count(history, trend)
        forecast = left = prospect = None
        if history.failures >= 2:
            draws = combined_draws(history, seed=seed)
            forecast = draws.forecast(horizon)
            prospect = prospect_of(target, draws) if target and not withheld else None
            left, withheld = count_left(draws, history.failures, withheld, forecast)
        verdict = verdict_of(history, trend, target, prospect, backlog)
        verdict = judged(history, verdict, target, seed=seed)[0] if target else verdict
        still_open = backlog.open if backlog else None
        groups.append(
            Group(name, history.failures, trend, forecast, left, withheld, verdict, still_open)
        )
        progress(tr("Groups"), len(groups), len(histories))
    return groups
