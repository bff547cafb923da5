"""From a failure history to fitted models, a forecast and a verdict."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from faultcast.errors import InputError
from faultcast.messages import tr
from faultcast.progress import Progress, silent
from faultcast.reliability.growth.cautions import contradiction, warnings_of
from faultcast.reliability.growth.estimation.fit_details import Question
from faultcast.reliability.growth.estimation.fit_result import Fit, fit_all, schneidewind
from faultcast.reliability.growth.forecast.backtest import Backtest, backtest
from faultcast.reliability.growth.forecast.combination import DEFAULT_HORIZON
from faultcast.reliability.growth.forecast.estimates import (
    Answers,
    Forecast,
    answers_of,
    forecast_of,
)
from faultcast.reliability.growth.forecast.neural import NetworkSettings, Training, Validation
from faultcast.reliability.growth.forecast.options import GrowthOptions
from faultcast.reliability.growth.forecast.posterior import FURTHEST_SPANS, PosteriorDraws
from faultcast.reliability.growth.forecast.prior import Prior
from faultcast.reliability.growth.forecast.single_model import (
    UnfittableError,
    as_fitted,
    network_validation,
)
from faultcast.reliability.growth.groups import Group, analyse_groups
from faultcast.reliability.growth.history import History
from faultcast.reliability.growth.release.backlog import Backlog, backlog_of
from faultcast.reliability.growth.release.conditions import doubts_of, sufficiency_given
from faultcast.reliability.growth.release.costs import CostCurve, Costs, cost_curve
from faultcast.reliability.growth.release.evidence import Evidence
from faultcast.reliability.growth.release.judgement import Check, as_read, judged
from faultcast.reliability.growth.release.sufficiency import Sufficiency, check_every
from faultcast.reliability.growth.release.targets import Target, TargetOutlook
from faultcast.reliability.growth.release.verdict import Verdict
from faultcast.reliability.growth.trend import Trend
from faultcast.reliability.growth.units import unit_text

_MISSION_SHARE = 0.01
_COST_SPANS = 10


@dataclass(frozen=True, eq=False, kw_only=True)
class ChosenModel:
    """The model that gave the answers, and how far it can be trusted on this history.

    Attributes
    ----------
    fit : Fit or None
        It is `None` for a network, which has `network`, `training` and `validation` instead.
    doubts : tuple of str
        Each reason not to trust its figures here, whatever the target.
    default_chance : float or None
        The probability of the target under the default forecast.
    default_weights : dict
        Each curve's share of the default forecast.
    """

    name: str
    fit: Fit | None
    doubts: tuple[str, ...]
    default_chance: float | None
    default_weights: dict[str, float]
    network: NetworkSettings | None = None
    training: Training | None = None
    validation: Validation | None = None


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
        Each model fitted alone. The verdict rests on one only if it is the chosen `model`.
    groups : sequence of Group
        The answers for each of the history's groups.
    checks : tuple of Check
        Each of the history's assumptions, with the verdict under its alternative.
    model : ChosenModel or None
        The model that gave the answers, if `GrowthOptions` named one.
    objection : Verdict or None
        What the verdict is in place of a release, for want of a sound model or of sufficiency.
    intervals : int or None
        The number of intervals to which the `fits` were fitted, if that was chosen.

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
    model: ChosenModel | None = None
    objection: Verdict | None = None
    intervals: int | None = None

    @property
    def weights(self) -> dict[str, float]:
        """Each curve's share of the default forecast."""
        return self.model.default_weights if self.model else self.futures.weights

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
        The model to answer from, the horizon, the seed and other settings.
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
    _check_times(history, horizon, target, costs, prior)
    options = _checked(options, history, prior)
    evidence, seed = Evidence(history, options, prior, progress), options.seed
    networks, trend = NetworkSettings(options.window, options.hidden), evidence.trend
    fits = _fits(history, options, target, progress)
    if not (trend.growth or trend.laplace < 0):
        fits = [_without_total(fit) for fit in fits]
    if isinstance(evidence.chosen, UnfittableError):
        raise evidence.chosen
    model = evidence.model
    draws, best = (model.draws, model.best) if model else (evidence.default, None)
    backlog = backlog_of(history, draws, seed)
    if backlog is None and target.max_open is not None:
        cause = tr(
            "--max-open needs to know which bugs are open. Export their states, or give --fixed."
        )
        raise InputError(cause, kind="missing")
    verdict, prospect, objection = as_read(evidence, target, backlog)
    verdict, checks = judged(evidence, verdict, target)
    shortest = 0 if history.exact else np.median(history.times - history.starts)
    mission = target.mission or float(f"{max(_MISSION_SHARE * history.span, shortest):.1g}")
    known = max(history.failures, prior.faults if prior else 0)
    forecast = forecast_of(history, draws, horizon, best)
    withheld = evidence.why_no_outlook(needs_total=True)
    has_cost = costs and not evidence.why_no_outlook(needs_total=False)
    return Growth(
        history=history,
        trend=trend,
        fits=tuple(fits),
        futures=draws,
        forecast=forecast,
        answers=answers_of(
            draws, known, withheld, forecast.failures, mission, options.next_failures, best
        ),
        backtest=evidence.model_backtest
        if model
        else backtest(history, horizon, networks, seed, progress),
        sufficiency=sufficiency_given(evidence, target, verdict),
        target=target,
        prospect=prospect,
        costs=costs,
        cost=_cost(history, draws, costs, target, backlog) if costs and has_cost else None,
        prior=prior,
        contradiction=contradiction(history, prior, seed) if prior else None,
        verdict=verdict,
        backlog=backlog,
        checks=checks,
        groups=analyse_groups(history.groups, horizon, target, progress=progress, options=options),
        model=_chosen_model(evidence, fits, target),
        objection=objection,
        intervals=len(as_fitted(history, options).times)
        if options.intervals and not options.is_network
        else None,
    )


def _checked(options: GrowthOptions, history: History, prior: Prior | None) -> GrowthOptions:
    """Check the settings against the history, and return them as its groups are to use them."""
    check_every(options.every, history)
    if options.model and prior:
        cause = tr("--model answers from the history alone, so it cannot take --scores.")
        raise InputError(cause, kind="conflict")
    if options.is_network:
        return replace(options, intervals=options.network(history).intervals)
    count = len(history.times)
    if isinstance(options.intervals, int) and options.intervals > count and not history.exact:
        cause = tr(
            "--intervals cannot split an interval, and the history has {count:,}; got {value}.",
            count=count,
            value=options.intervals,
        )
        raise InputError(cause, kind="conflict", place=history.origin)
    return options


def _chosen_model(evidence: Evidence, fits: list[Fit], target: Target) -> ChosenModel | None:
    if (model := evidence.model) is None:
        return None
    history, options = evidence.history, evidence.options
    return ChosenModel(
        name=model.name,
        fit=next((fit for fit in fits if fit.name == model.name), None),
        doubts=tuple(doubts_of(evidence)),
        default_chance=evidence.default_chance(target) if target else None,
        default_weights=evidence.default.weights,
        network=options.network(history) if options.is_network else None,
        training=model.training,
        validation=network_validation(history, options) if options.is_network else None,
    )


def _fits(
    history: History, options: GrowthOptions, target: Target, progress: Progress
) -> list[Fit]:
    short = as_fitted(history, options)
    partial_fits = [
        schneidewind(short if options.intervals else history, first, pool=pool)
        for first, pool in ((options.drop_first, False), (options.pool_first, True))
        if first is not None
    ]
    question = Question(target.confidence, options.next_failures)
    fits = fit_all(short, options.easy_share, progress, question, options.model)
    if short is not history:
        times = np.append(0, short.times)
        fits = [
            fit
            if fit.expected is None
            else replace(fit, expected=np.interp(history.times, times, np.append(0, fit.expected)))
            for fit in fits
        ]
    return [*fits, *partial_fits]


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
