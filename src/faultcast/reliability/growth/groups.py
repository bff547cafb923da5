"""The main answers for each severity, version or other group of a tracker's bugs."""

from dataclasses import dataclass, replace

from faultcast.messages import tr
from faultcast.reliability.faults import Range
from faultcast.reliability.growth.forecast.estimates import count_left, forecast_of
from faultcast.reliability.growth.release.backlog import backlog_of
from faultcast.reliability.growth.release.conditions import sufficiency_given
from faultcast.reliability.growth.release.evidence import Evidence
from faultcast.reliability.growth.release.judgement import as_read, judged
from faultcast.reliability.growth.release.sufficiency import Sufficiency
from faultcast.reliability.growth.release.targets import Target
from faultcast.reliability.growth.release.verdict import Verdict
from faultcast.reliability.growth.trend import Trend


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
    sufficiency : Sufficiency or None
        The group's complexity `index`, and the `outcome` of the test of sufficiency.

    Examples
    --------
    >>> from dataclasses import replace
    >>> from faultcast.reliability.growth import History, Target, analyse
    >>> groups = {"high": History.from_counts([1, 0, 0])}
    >>> history = replace(History.from_counts([5, 3, 1]), groups=groups)
    >>> (group,) = analyse(history, target=Target(faults=5)).groups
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
    sufficiency: Sufficiency | None = None


def analyse_groups(whole: Evidence, horizon: float, target: Target) -> list[Group]:
    """Analyse each of the history's groups alone, and hold each to the whole target."""
    groups, histories = [], whole.history.groups
    for name, history in histories.items():
        groups.append(_group(name, replace(whole.on(history), prior=None), horizon, target))
        whole.progress(tr("Groups"), len(groups), len(histories))
    return groups


def _group(name: str, evidence: Evidence, horizon: float, target: Target) -> Group:
    history, backlog = evidence.history, backlog_of(evidence.history, None)
    forecast, left, withheld = None, None, evidence.why_no_outlook(needs_total=True)
    if history.failures >= 2 and (draws := evidence.draws):
        best = evidence.model.best if evidence.model else None
        forecast = forecast_of(history, draws, horizon, best).failures
        left, withheld = count_left(draws, history.failures, withheld, forecast, best)
    verdict = as_read(evidence, target, backlog)[0]
    verdict = judged(evidence, verdict, target)[0] if target else verdict
    return Group(
        name,
        history.failures,
        evidence.trend,
        forecast,
        left,
        withheld,
        verdict,
        backlog.open if backlog else None,
        sufficiency_given(evidence, target, verdict),
    )
