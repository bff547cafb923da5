"""A growth analysis as plain values, fit for strict JSON."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from faultcast.reliability.faults import Range
from faultcast.reliability.growth.analysis import Growth
from faultcast.reliability.growth.estimation.fit_details import complexity_class
from faultcast.reliability.growth.estimation.fit_result import Fit
from faultcast.reliability.growth.forecast.backtest import COMBINED, NAIVE
from faultcast.reliability.growth.groups import Group
from faultcast.reliability.growth.release.backlog import Backlog
from faultcast.reliability.growth.release.judgement import Check
from faultcast.reliability.growth.release.sufficiency import Sufficiency
from faultcast.reliability.growth.units import day_after, days_since_end, plain_number
from faultcast.reliability.json_values import finite
from faultcast.versions import FORMAT_VERSION

_FAR = "null: too far off for this history to tell"


def summary(growth: Growth, groups: Sequence[Group] = ()) -> dict[str, Any]:
    """Return an analysis as the plain values that `faultcast growth --json` prints.

    Parameters
    ----------
    growth : Growth
        The result of `analyse`.
    groups : sequence of Group
        The analyses of groups, in place of those that `growth` holds.

    Examples
    --------
    >>> from faultcast.reliability.growth import History, analyse, summary
    >>> result = summary(analyse(History.from_counts([9, 5, 4, 1])))
    >>> result["failures"], result["verdict"], result["cause"]
    (19, 'inconclusive', 'no_target')
    """
    history, answers, forecast = growth.history, growth.answers, growth.forecast
    last_day, start = history.clock.day(history.span), history.clock.start
    return finite(
        {
            "format_version": FORMAT_VERSION,
            "verdict": growth.verdict.outcome,
            "reason": growth.verdict.reason,
            "cause": growth.verdict.cause,
            "warnings": growth.warnings,
            "assumptions": [_assumption(check) for check in growth.checks],
            "failures": plain_number(history.failures),
            "start": start,
            "end": history.end,
            "end_date": last_day and last_day.isoformat(),
            "days_since_end": days_since_end(history),
            "unit": history.clock.unit,
            "layout": history.layout,
            "notes": history.notes,
            "tracker": history.tracker
            and {
                "reports": history.tracker.reports,
                "left_out": history.tracker.left_out,
                "filters": asdict(history.tracker.filters),
            },
            "tests": history.tests
            and {
                "runs": history.tests.runs,
                "failed": sum(history.tests.failed),
                "failing": history.tests.failing,
                "not_rerun": history.tests.not_rerun,
                "per_day": history.clock.per_day,
            },
            "backlog": growth.backlog and _backlog(growth.backlog),
            "trend": asdict(growth.trend)
            | {"growth": growth.trend.growth, "rising": growth.trend.rising},
            "forecast": {
                "horizon": forecast.horizon,
                **_counts(forecast.failures),
                "naive": forecast.naive,
                "network": forecast.network,
            },
            "faults_left": _range(answers.faults_left, answers.withheld),
            "intensity": _range(answers.intensity),
            "reliability": {"mission": answers.mission} | _range(answers.reliability),
            "time_to_next": {"failures": answers.next_failures}
            | _range(answers.wait, unbounded="null: they may never come"),
            "target": _target(growth),
            "cost": _cost(growth),
            "prior": growth.prior
            and asdict(growth.prior) | {"contradiction": growth.contradiction},
            "model": _chosen_model(growth),
            "intervals": growth.intervals,
            "sufficiency": _sufficiency(growth.sufficiency, start),
            "backtest": {
                "errors": growth.backtest.errors,
                "covered": growth.backtest.covered,
                "trials": [
                    asdict(trial) | {"origin": start + trial.origin, "end": start + trial.end}
                    for trial in growth.backtest.trials
                ],
            },
            "models": [_model(fit, growth.weights) for fit in growth.fits],
            "groups": [_group(group, start) for group in groups or growth.groups],
        }
    )


def _assumption(check: Check) -> dict[str, Any]:
    own, verdict = check.assumption, check.verdict
    return {
        "kind": own.kind,
        "assumed": own.assumed,
        "alternative": own.alternative,
        "remedy": own.remedy,
        "verdict": verdict.outcome if verdict else "inconclusive",
        "reason": check.text,
    }


def _model(fit: Fit, weights: dict[str, float]) -> dict[str, Any]:
    plain = asdict(fit) | {"weight": weights.get(fit.name, 0.0)}
    del plain["expected"], plain["total_withheld"]
    if fit.total_faults is None and fit.status != "no estimate":
        plain["total_reason"] = (
            "there is no reliability growth" if fit.total_withheld else "its faults are unlimited"
        )
    elif fit.total_interval and np.isinf(fit.total_interval[1]):
        plain["total_reason"] = "the data set no upper end to its interval"
    return plain


def _group(group: Group, start: float) -> dict[str, Any]:
    return {
        "name": group.name,
        "failures": plain_number(group.failures),
        "verdict": group.verdict.outcome,
        "reason": group.verdict.reason,
        "open": group.open,
        "trend": asdict(group.trend) | {"growth": group.trend.growth},
        "forecast": group.forecast and _counts(group.forecast),
        "faults_left": _range(group.faults_left, group.withheld),
        "sufficiency": group.sufficiency and _sufficiency(group.sufficiency, start),
    }


def _sufficiency(sufficiency: Sufficiency, start: float) -> dict[str, Any]:
    index = sufficiency.index
    return asdict(sufficiency) | {
        "index": index,
        "class": None if index is None else complexity_class(index),
        "windows": [asdict(own) | {"end": start + own.end} for own in sufficiency.windows],
    }


def _chosen_model(growth: Growth) -> dict[str, Any] | None:
    if (model := growth.model) is None:
        return None
    errors = growth.backtest.errors
    return {
        "name": model.name,
        "doubts": model.doubts,
        "default_chance": model.default_chance,
        "backtest": {
            "trials": len(growth.backtest.trials),
            "error": errors.get(model.name),
            "default_error": errors.get(COMBINED),
            "naive_error": errors.get(NAIVE),
        },
        "fit": model.fit and _model(model.fit, growth.weights),
        "network": model.network and asdict(model.network),
        "training": model.training and asdict(model.training),
        "validation": model.validation and asdict(model.validation),
    }


def _backlog(backlog: Backlog) -> dict[str, Any]:
    clear, day = backlog.time_to_clear, None
    withheld = "no bug is open" if not backlog.open else "no dates of closing are known"
    if clear:
        day = backlog.day_after(clear.value)
    return {
        "found": plain_number(backlog.found),
        "fixed": plain_number(backlog.fixed),
        "closed_without_fix": plain_number(backlog.not_fixed),
        "open": plain_number(backlog.open),
        "blockers": [
            {
                "id": bug.id,
                "title": bug.title,
                "severity": bug.blocking,
                "created": str(bug.created),
            }
            for bug in backlog.blockers
        ],
        "open_by_level": dict(backlog.by_level),
        "unit": backlog.clock.unit,
        "closing_rate": backlog.closing_rate,
        "time_to_clear": _range(clear, withheld, "null: bugs may come as fast as they are closed"),
        "clear_date": day and day.isoformat(),
    }


def _counts(counts: Range) -> dict[str, float]:
    return {
        "failures": plain_number(counts.value),
        "low": plain_number(counts.low),
        "high": plain_number(counts.high),
    }


def _range(
    estimate: Range | None,
    withheld: str | None = None,
    unbounded: str = "null: the data set no limit",
) -> dict[str, Any]:
    if estimate is None:
        return {"value": None, "low": None, "high": None, "reason": withheld}
    return asdict(estimate) | {"reason": unbounded if np.isinf(estimate.high) else None}


def _target(growth: Growth) -> dict[str, Any] | None:
    if not growth.target:
        return None
    asked = asdict(growth.target) | {"supportable": growth.target.is_supportable}
    if growth.prospect is None:
        nothing = dict.fromkeys(("chance", "even_time", "sure_time", "even_date", "sure_date"))
        return asked | nothing | {"reason": growth.answers.withheld}
    far = np.isinf(growth.prospect.sure_time)
    times = {"even_date": growth.prospect.even_time, "sure_date": growth.prospect.sure_time}
    days = {key: day_after(growth.history, time) for key, time in times.items()}
    asked |= {key: day and day.isoformat() for key, day in days.items()}
    return asked | asdict(growth.prospect) | {"reason": _FAR if far else None}


def _cost(growth: Growth) -> dict[str, Any] | None:
    if growth.costs is None:
        return None
    asked = asdict(growth.costs) | {"unit": growth.history.clock.unit}
    if (cost := growth.cost) is None:
        nothing = dict.fromkeys(("more_testing", "release_at", "saving"))
        return asked | nothing | {"reason": growth.answers.withheld}
    return asked | {
        "more_testing": cost.best_time,
        "release_at": growth.history.end + cost.best_time,
        "saving": cost.saving,
        "waits_for_backlog": cost.waits_for_backlog,
        "reason": _FAR if np.isinf(cost.best_time) else None,
    }
