"""From a failure history to fitted models, a forecast and a verdict."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from faultcast.errors import InputError
from faultcast.messages import tr
from faultcast.progress import Progress, silent
from faultcast.reliability.growth.argument_checks import (
    check_at_least,
    check_positive,
    check_range,
)
from faultcast.reliability.growth.cautions import contradiction, warnings_of
from faultcast.reliability.growth.estimation.fit_result import Fit, fit_all, schneidewind
from faultcast.reliability.growth.forecast.backtest import Backtest, backtest
from faultcast.reliability.growth.forecast.combination import DEFAULT_HORIZON, combined_draws
from faultcast.reliability.growth.forecast.estimates import (
    Answers,
    Forecast,
    answers_of,
    forecast_of,
    why_no_count,
)
from faultcast.reliability.growth.forecast.neural import NetworkSize
from faultcast.reliability.growth.forecast.posterior import FURTHEST_SPANS, PosteriorDraws
from faultcast.reliability.growth.forecast.prior import Prior
from faultcast.reliability.growth.groups import Group, analyse_groups
from faultcast.reliability.growth.history import History
from faultcast.reliability.growth.models.registry import EASY_SHARE
from faultcast.reliability.growth.release.backlog import Backlog, backlog_of
from faultcast.reliability.growth.release.costs import CostCurve, Costs, cost_curve
from faultcast.reliability.growth.release.judgement import Check, judged
from faultcast.reliability.growth.release.sufficiency import Sufficiency, sufficiency_of
from faultcast.reliability.growth.release.targets import Target, TargetOutlook, prospect_of
from faultcast.reliability.growth.release.verdict import Verdict, verdict_of
from faultcast.reliability.growth.trend import Trend, trend_of
from faultcast.reliability.growth.units import unit_text

_MISSION_SHARE = 0.01
_COST_SPANS = 10


@dataclass(frozen=True, kw_only=True)
class GrowthOptions:
    """Settings of `analyse`. Times are in the unit of the history's clock.

    Parameters
    ----------
    horizon : float, optional
        How far ahead to forecast. The default is a fifth of the history's span.
    next_failures : int
        The number of further failures to give the waiting time for.
    window, hidden : int
        The inputs and hidden units of the RBF and Elman networks in the back-test.
    every : float, optional
        The test time between refits of the complexity index. The default is 5% of the span.
    easy_share : float
        The share of easy faults in the model with two fault types.
    drop_first, pool_first : int, optional
        The first intervals to leave out, or to join into one, in Schneidewind's model.
    seed : int
        The same seed gives the same result.

    Examples
    --------
    >>> from faultcast.reliability.growth import GrowthOptions
    >>> GrowthOptions(horizon=30).horizon
    30
    """

    horizon: float | None = None
    next_failures: int = 1
    window: int = NetworkSize.window
    hidden: int = NetworkSize.hidden
    every: float | None = None
    easy_share: float = EASY_SHARE
    drop_first: int | None = None
    pool_first: int | None = None
    seed: int = 0

    def __post_init__(self) -> None:
        check_positive("--horizon", self.horizon)
        check_positive("--every", self.every)
        check_range("--next", self.next_failures, 1, 1_000_000)
        check_at_least("--seed", self.seed, 0)


@dataclass(frozen=True, eq=False, kw_only=True)
class Growth:
    """The result of `analyse`.

    Attributes
    ----------
    verdict : Verdict
        Its `outcome` is `release`, `keep testing` or `inconclusive`, and `reason` says why.
    futures : PosteriorDraws
        The draws from which the forecast, the answers, the outlook and the cost are all taken.
    forecast, answers
        The failures within the horizon; and the faults left, the intensity and the reliability.
    prospect : TargetOutlook or None
        The probability of the target, and the time until it is met.
    backlog : Backlog or None
        The bugs found, fixed and open, where the history says.
    cost : CostCurve or None
        The cheapest release time, if `costs` were given and there is growth.
    fits : tuple of Fit
        Each model fitted alone. The verdict does not rest on them.
    groups : sequence of Group
        The answers for each of the history's groups.
    checks : tuple of Check
        Each of the history's assumptions, with the verdict under its alternative.

    Examples
    --------
    >>> from faultcast.reliability.growth import History, analyse
    >>> result = analyse(History.from_counts([27, 16, 11, 10, 11, 7, 2, 5, 3, 1]))
    >>> result.trend.growth, result.forecast.naive
    (True, 4.0)
    """

    history: History
    trend: Trend
    fits: tuple[Fit, ...]
    futures: PosteriorDraws
    forecast: Forecast
    answers: Answers
    backtest: Backtest
    sufficiency: Sufficiency
    target: Target
    prospect: TargetOutlook | None
    costs: Costs | None
    cost: CostCurve | None
    prior: Prior | None
    contradiction: str | None
    verdict: Verdict
    backlog: Backlog | None = None
    groups: Sequence[Group] = ()
    checks: tuple[Check, ...] = ()

    @property
    def warnings(self) -> list[str]:
        return warnings_of(self)


def analyse(
    history: History,
    *,
    target: Target | None = None,
    costs: Costs | None = None,
    prior: Prior | None = None,
    options: GrowthOptions | None = None,
    progress: Progress = silent,
) -> Growth:
    """Test a failure history for growth, forecast it, and judge it against a target.

    Parameters
    ----------
    history : History
        The failures so far.
    target : Target, optional
        What a release must meet.
    costs : Costs, optional
        The costs from which to find the cheapest release time.
    prior : Prior, optional
        The faults that defect scores predict.
    options : GrowthOptions, optional
        The horizon, the seed and other settings.
    progress : callable, optional
        Called with a step's name, the units done and the units in all.

    Returns
    -------
    Growth

    Examples
    --------
    >>> from faultcast.reliability.growth import History, Target, analyse
    >>> history = History.from_counts([27, 16, 11, 10, 11, 7, 2, 5, 3, 1])
    >>> analyse(history, target=Target(intensity=8)).verdict.outcome
    'release'
    """
    target, options = Target() if target is None else target, options or GrowthOptions()
    history.check_usable()
    horizon = options.horizon or DEFAULT_HORIZON * history.span
    size, seed = NetworkSize(options.window, options.hidden), options.seed
    _check_times(history, horizon, target, costs, prior)
    trend = trend_of(history)
    partial_fits = [
        schneidewind(history, first, pool=pool)
        for first, pool in ((options.drop_first, False), (options.pool_first, True))
        if first is not None
    ]
    fits = [*_fits(history, options.easy_share, progress), *partial_fits]
    draws = combined_draws(history, prior, seed)
    withheld = None if draws.has_total else why_no_count(history, trend)
    prospect = prospect_of(target, draws) if target and not withheld else None
    backlog = backlog_of(history, draws, seed)
    if backlog is None and target.max_open is not None:
        cause = tr(
            "--max-open needs to know which bugs are open. Export their states, or give --fixed."
        )
        raise InputError(cause, kind="missing")
    as_read = verdict_of(history, trend, target, prospect, backlog)
    verdict, checks = judged(history, as_read, target, prior, seed)
    met = verdict.outcome == "release" if target else None
    sufficiency = sufficiency_of(history.for_fitting(), met, options.every, progress)
    if not trend.growth:
        reason = tr("there is no reliability growth")
        sufficiency = Sufficiency("insufficient", reason, sufficiency.windows, None)
    shortest = 0 if history.exact else np.median(history.times - history.starts)
    mission = target.mission or float(f"{max(_MISSION_SHARE * history.span, shortest):.1g}")
    known = max(history.failures, prior.faults if prior else 0)
    forecast = forecast_of(history, draws, horizon)
    return Growth(
        history=history,
        trend=trend,
        fits=tuple(fits if trend.growth or trend.laplace < 0 else map(_without_total, fits)),
        futures=draws,
        forecast=forecast,
        answers=answers_of(
            draws, known, withheld, forecast.failures, mission, options.next_failures
        ),
        backtest=backtest(history, horizon, size, seed, progress),
        sufficiency=sufficiency,
        target=target,
        prospect=prospect,
        costs=costs,
        cost=_cost(history, draws, costs, target, backlog) if costs and not withheld else None,
        prior=prior,
        contradiction=contradiction(history, prior, seed) if prior else None,
        verdict=verdict,
        backlog=backlog,
        checks=checks,
        groups=analyse_groups(history.groups, horizon, target, seed, progress),
    )


def _fits(history: History, easy_share: float, progress: Progress) -> list[Fit]:
    short = history.for_fitting()
    fits = fit_all(short, easy_share, progress)
    if short is history:
        return fits
    times = np.append(0, short.times)
    return [
        fit
        if fit.expected is None
        else replace(fit, expected=np.interp(history.times, times, np.append(0, fit.expected)))
        for fit in fits
    ]


def _without_total(fit: Fit) -> Fit:
    if fit.total_faults is None:
        return fit
    return replace(fit, total_faults=None, total_interval=None, total_withheld=True)


def _cost(
    history: History, draws: PosteriorDraws, costs: Costs, target: Target, backlog: Backlog | None
) -> CostCurve:
    longest = _COST_SPANS * history.span if costs.lifetime is None else costs.lifetime - history.end
    earliest = 0.0
    if backlog and (count := backlog.to_close(target)) > 0:
        earliest = float(history.span - history.starts[-1])  # The least that can be said.
        if backlog.closing_rate and backlog.clock == history.clock:
            earliest = backlog.now - history.span + count / backlog.closing_rate
    return cost_curve(draws.expected, costs, target.mission, longest, earliest)


def _check_times(
    history: History, horizon: float, target: Target, costs: Costs | None, prior: Prior | None
) -> None:
    if horizon > FURTHEST_SPANS * history.span:
        cause = tr(
            "--horizon {horizon:g} is over {limit} times the history's span of {span:g} {unit}. "
            "Give it in that unit.",
            horizon=horizon,
            limit=FURTHEST_SPANS,
            span=history.span,
            unit=unit_text(history.clock),
        )
        raise InputError(cause)
    if costs and costs.risk and target.mission is None:
        cause = tr("--risk-cost needs --mission: the time in which a failure costs that.")
        raise InputError(cause, kind="missing")
    if costs and costs.lifetime is not None and costs.lifetime <= history.end:
        cause = tr(
            "--lifetime is on the history's clock, so it must be past {end:g}; got {value:g}.",
            end=history.end,
            value=costs.lifetime,
        )
        raise InputError(cause)
    if prior and prior.stretch(history)[1] <= 0:
        cause = tr("The scores speak of a time before the history. Check --scores-at.")
        raise InputError(cause, kind="conflict")
    if prior and not prior.window and prior.time is not None and not prior.time <= history.end:
        cause = tr(
            "--scores-at must not be past the history's end, {end:g}; got {value:g}.",
            end=history.end,
            value=prior.time,
        )
        raise InputError(cause)
