"""The main answers for each severity, version or other group of a tracker's bugs."""

from dataclasses import dataclass

from faultcast.messages import tr
from faultcast.progress import Progress, silent
from faultcast.reliability.faults import Range
from faultcast.reliability.growth.forecast.estimates import count_left, forecast_of
from faultcast.reliability.growth.forecast.options import GrowthOptions
from faultcast.reliability.growth.history import History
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
    sufficiency: Sufficiency | None = None


def analyse_groups(
    histories: dict[str, History],
    horizon: float,
    target: Target,
    seed: int = 0,
    progress: Progress = silent,
    *,
    options: GrowthOptions | None = None,
) -> list[Group]:
    """Analyse each history alone, and hold each to the whole target. `options` override `seed`."""
    groups, options = [], options or GrowthOptions(seed=seed)
    for name, history in histories.items():
        groups.append(_group(name, Evidence(history, options), horizon, target))
        progress(tr("Groups"), len(groups), len(histories))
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
