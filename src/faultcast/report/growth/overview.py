"""The first screen in words: whether to release, when, and the few facts behind that."""

from dataclasses import dataclass

import numpy as np

from faultcast.messages import N_, tr
from faultcast.reliability.growth import Costs, Growth
from faultcast.reliability.growth.cautions import changes_the_verdict
from faultcast.reliability.growth.history import MIN_FAILURES, Clock, History
from faultcast.reliability.growth.release.backlog import Backlog
from faultcast.reliability.growth.release.verdict import WAITING, trend_verdict
from faultcast.reliability.growth.units import (
    day_after,
    days_since_end,
    last_day,
    per_unit,
    rate_text,
    rounded_text,
    rounded_up,
    time_text,
    unit_length,
    wait_text,
)
from faultcast.report.common.table import amount
from faultcast.report.growth.arrivals import peak_rate, rate_unit
from faultcast.report.growth.chosen_model import model_text


@dataclass(frozen=True)
class Overview:
    """`reason` is the verdict's, with the backlog. `when` is `None` where nothing can be said."""

    reason: str
    when: str | None
    facts: list[str]
    model: str | None = None


def overview_of(growth: Growth) -> Overview:
    backlog, reason = growth.backlog, growth.verdict.reason
    facts = [
        _tests_fact(growth.history),
        _trend_fact(growth),
        _forecast_fact(growth),
        _backlog_fact(backlog, growth.target.allow_open) if backlog else None,
        _cost_fact(growth, growth.costs) if growth.costs else None,
        _prior_fact(growth),
        _assumptions_fact(growth),
    ]
    if backlog and backlog.open and growth.verdict.outcome != "keep testing":
        words = {"reason": reason, "open": amount(backlog.open), "found": amount(backlog.found)}
        if growth.target.max_open is None:
            reason = tr(
                "{reason} Still open: {open} of {found}, with no cap (--max-open).", **words
            )
        else:
            reason = tr("{reason} Still open: {open} of {found}.", **words)
    when = " ".join(filter(None, [_when(growth), _stop(growth.history)]))
    return Overview(reason, when or None, [fact for fact in facts if fact], model_text(growth))


def _stop(history: History) -> str | None:
    """Every date is counted from the end of the data, which can be long past."""
    if (days := days_since_end(history)) is None or days < 1:
        return None
    ago = wait_text(days, Clock(unit="days", first_day=last_day(history)))
    return tr("The data stops on {day}, {time} ago.", day=last_day(history), time=ago)


def _when(growth: Growth) -> str | None:
    history, backlog = growth.history, growth.backlog
    if growth.verdict.cause == "target_met":
        return tr("When: now.")
    if growth.verdict.cause not in WAITING or backlog is None:
        outlook = _outlook(growth, growth.verdict.cause)
        return outlook and tr("When: {outlook}", outlook=outlook)
    text = tr("When: once they pass.") if history.tests else tr("When: once they are closed.")
    if backlog.closing_rate and backlog.clock.first_day:
        days = rounded_up(backlog.to_close(growth.target) / backlog.closing_rate, backlog.clock)
        text = tr(
            "When: once they are closed. Taken first, at the recent pace, that is about {day}.",
            day=backlog.day_after(days),
        )
    alone = trend_verdict(history, growth.trend, growth.target, growth.prospect, growth.objection)
    if alone.outcome == "release" and growth.checks:
        return tr("{when} As it was read, the trend alone would allow a release.", when=text)
    if alone.outcome == "release":
        return tr(
            "{when} The trend alone would allow a release: {reason}", when=text, reason=alone.reason
        )
    if outlook := _outlook(growth, alone.cause):
        return tr("{when} The trend is not ready either: {outlook}", when=text, outlook=outlook)
    return tr("{when} Also, {reason}", when=text, reason=alone.reason)


def _outlook(growth: Growth, cause: str) -> str | None:
    if cause == "no_growth":
        return tr("no date can be given until failures clearly slow down.")
    if cause != "target_not_met" or (prospect := growth.prospect) is None:
        return None
    words = {
        "likely": _by(growth, prospect.even_time),
        "sure": _by(growth, prospect.sure_time),
        "asked": f"{100 * growth.target.confidence:g}%",
    }
    if np.isinf(prospect.even_time):
        return tr("the target is too far off for this history to give a date.")
    if np.isinf(prospect.sure_time):
        if prospect.even_time == 0:
            return tr(
                "the target is probably met, but it is too early to be {asked} sure.", **words
            )
        return tr("the target is likely met {likely}; it is too early to be {asked} sure.", **words)
    if prospect.even_time == 0:
        return tr("the target is probably met already, and {asked} sure {sure}.", **words)
    if words["likely"] == words["sure"]:
        return tr("the target is likely met {likely}.", **words)
    return tr("the target is likely met {likely}, and {asked} sure {sure}.", **words)


def _by(growth: Growth, wait: float) -> str:
    if not 0 < wait < np.inf:
        return ""
    clock = growth.history.clock
    time = wait_text(rounded_up(wait, clock), clock)
    if day := day_after(growth.history, wait):
        return tr("by {day} ({time} more)", day=day, time=time)
    return tr("after another {time}", time=time)


def _tests_fact(history: History) -> str | None:
    if (log := history.tests) is None:
        return None
    text = tr("Tests: {failed:,} failures in {runs:,} runs.", failed=sum(log.failed), runs=log.runs)
    if sum(log.failed) == history.failures:
        return text
    template = N_("{text} A test that keeps failing counts once, which leaves {count:,.0f}.")
    return tr(template, text=text, count=history.failures)


def _assumptions_fact(growth: Growth) -> str | None:
    """Name the guesses that neither the verdict nor a warning does."""
    quiet = [own for own in growth.checks if not changes_the_verdict(own, growth)]
    if not quiet:
        return None
    assumed = "; ".join(check.assumption.assumed for check in quiet)
    if growth.target and growth.verdict.outcome != "inconclusive":
        return tr("Assumed, with no effect on the verdict: {assumed}.", assumed=assumed)
    return tr("Assumed: {assumed}.", assumed=assumed)


def _trend_fact(growth: Growth) -> str:
    history, unit = growth.history, rate_unit(growth)
    peak, now = peak_rate(history), growth.answers.intensity.value
    words = {
        "count": amount(history.failures),
        "time": wait_text(history.span, history.clock),
        "now": rate_text(now, history.clock, unit),
        "peak": rate_text(peak, history.clock, unit),
    }
    if history.failures < MIN_FAILURES:
        return tr("Trend: {count} found in {time}, which shows no trend yet.", **words)
    if growth.trend.growth and now < peak:
        return tr(
            "Trend: slowing. {count} found in {time}; about {now} now, down from {peak}.", **words
        )
    if growth.trend.growth:
        return tr("Trend: slowing. {count} found in {time}; about {now} now.", **words)
    if growth.trend.rising:
        return tr("Trend: rising. {count} found in {time}; about {now} now.", **words)
    return tr("Trend: not clearly slowing. {count} found in {time}; about {now} now.", **words)


def _forecast_fact(growth: Growth) -> str:
    forecast, clock = growth.forecast, growth.history.clock
    text = tr(
        "Not yet found: expect about {count} more in the next {time} "
        "(very likely {low} to {high}).",
        count=amount(round(forecast.failures.value)),
        time=wait_text(forecast.horizon, clock),
        low=amount(forecast.failures.low),
        high=amount(forecast.failures.high),
    )
    if forecast.horizon <= growth.history.span:
        naive = amount(round(forecast.naive))
        text = tr("{text} The last such stretch brought {naive}.", text=text, naive=naive)
    left, target = growth.answers.faults_left, growth.target
    if left is None or (target.faults is None and growth.prior is None):
        return text
    draws = growth.futures
    # The bound is at the verdict's own confidence, so that the two cannot disagree.
    bound = draws.quantile(draws.left(), target.confidence, draws.rare_faults)
    if np.isinf(left.high):
        return tr(
            "{text} In all, about {count} remain, or many more.",
            text=text,
            count=amount(round(left.value)),
        )
    return tr(
        "{text} In all, about {count} remain, and it is {asked:g}% sure that at most {bound} do.",
        text=text,
        count=amount(round(left.value)),
        asked=100 * target.confidence,
        bound=amount(max(bound, round(left.value))),
    )


def _backlog_fact(backlog: Backlog, allow_open: bool) -> str:
    words = {
        name: amount(getattr(backlog, name)) for name in ("found", "fixed", "not_fixed", "open")
    }
    if backlog.not_fixed:
        text = tr(
            "Found and not fixed: {open} open, of {found} found ({fixed} fixed, {not_fixed} closed "
            "without a fix).",
            **words,
        )
    else:
        text = tr("Found and not fixed: {open} open, of {found} found ({fixed} fixed).", **words)
    parts: list[str] = [text]
    if allow_open and (count := len(backlog.blockers) + len(backlog.failing_tests)):
        parts.append(tr("Blocking, but allowed by --allow-open: {count:,}.", count=count))
    if backlog.time_to_clear is not None:
        parts.append(_clearing(backlog, backlog.time_to_clear.value))
    return " ".join(parts)


def _clearing(backlog: Backlog, wait: float) -> str:
    clock = backlog.clock
    if not backlog.closing_rate:
        return tr("None was closed lately, so the backlog is not clearing.")
    pace = rate_text(backlog.closing_rate, clock, "week" if clock.first_day else None)
    if np.isinf(wait):
        return tr("Closing {pace}, the backlog is not on course to clear.", pace=pace)
    if day := backlog.day_after(wait):
        return tr("Closing {pace}, the backlog clears about {day}.", pace=pace, day=day)
    time = time_text(rounded_up(wait), clock)
    return tr("Closing {pace}, the backlog clears in about {time}.", pace=pace, time=time)


def _cost_fact(growth: Growth, costs: Costs) -> str:
    if (cost := growth.cost) is None:
        reason = growth.answers.withheld
        finding = tr("the cheapest release time is not given, as {reason}.", reason=reason)
    elif cost.waits_for_backlog:
        finding = tr(
            "the cheapest release is as soon as what holds it up is closed, and no sooner."
        )
    elif cost.best_time == 0 and growth.target and growth.verdict.outcome != "release":
        finding = tr("more testing does not pay, but the verdict does not yet allow a release.")
    elif cost.best_time == 0:
        finding = tr("releasing now is cheapest.")
    elif np.isinf(cost.best_time):
        finding = tr("more testing pays for as far ahead as this history can tell.")
    else:
        when = _by(growth, cost.best_time)
        finding = tr("the cheapest release is {when}.", when=when)
        if cost.saving > 0:
            template = N_(
                "the cheapest release is {when}, which saves {saving} against releasing now."
            )
            finding = tr(template, when=when, saving=amount(cost.saving))
    return tr(
        "Cost: {finding} That is at {prices}.", finding=finding, prices=_prices(growth, costs)
    )


def _prices(growth: Growth, costs: Costs) -> str:
    clock, per = growth.history.clock, costs.per or growth.history.clock.one_unit
    parts = [
        tr("{cost} for testing", cost=per_unit(amount(costs.test * unit_length(clock, per)), per))
    ]
    if costs.fix:
        parts.append(tr("{cost} for a fault found in testing", cost=amount(costs.fix)))
    if costs.field:
        text = tr("{cost} for a fault in the field", cost=amount(costs.field))
        if costs.warranty is not None:
            text = tr(
                "{cost} within {time} of release", cost=text, time=wait_text(costs.warranty, clock)
            )
        elif costs.lifetime is not None:
            time = wait_text(costs.lifetime - growth.history.end, clock)
            text = tr("{cost} for another {time}", cost=text, time=time)
        parts.append(text)
    if costs.risk and growth.target.mission:
        time = wait_text(growth.target.mission, clock)
        parts.append(
            tr("{cost} for any failure in the first {time}", cost=amount(costs.risk), time=time)
        )
    return ", ".join(parts)


def _prior_fact(growth: Growth) -> str | None:
    if (prior := growth.prior) is None:
        return None
    clock = growth.history.clock
    since: str = tr("the start")
    if prior.time is not None:
        since = str((prior.time > 0 and clock.day(prior.time)) or format(prior.time, "g"))
    period = tr("from {since} on", since=since)
    if prior.window:
        period = tr("in the {time} after {since}", time=wait_text(prior.window, clock), since=since)
    return tr(
        "Scores: they predict {count} faults {period}, taken to be right within a factor of "
        "{spread:g}.",
        count=rounded_text(prior.faults, 3),
        period=period,
        spread=prior.spread,
    )
