"""The tables of a growth analysis, which stand behind its first screen."""

import numpy as np

from faultcast.messages import N_, tr, tr_context, tr_plural
from faultcast.reliability.faults import Range
from faultcast.reliability.growth import Fit, Growth
from faultcast.reliability.growth.forecast.backtest import BEST_AIC, COMBINED, CURVES, NAIVE
from faultcast.reliability.growth.units import (
    per_unit,
    time_text,
    unit_length,
    unit_text,
    wait_text,
)
from faultcast.report.common.table import NOTHING, TextTable, amount, number
from faultcast.report.growth.arrivals import rate_unit
from faultcast.trackers.selection import value_text

_FORECASTERS = {
    COMBINED: N_("This forecast"),
    CURVES: N_("Curves alone"),
    NAIVE: N_("Naive: as the last stretch"),
    BEST_AIC: N_("Best AIC"),
}
_STATUSES = {"ok": N_("ok"), "boundary": N_("boundary"), "no estimate": N_("no estimate")}
_MAX_BLOCKERS = 50


def history_text(growth: Growth) -> str:
    history, clock = growth.history, growth.history.clock
    count = tr("{number:,.6g}", number=history.failures)
    if clock.first_day is None:
        return tr("{count} failures in {time}.", count=count, time=time_text(history.span, clock))
    return tr(
        "{count} failures from {first} to {last}.",
        count=count,
        first=clock.first_day,
        last=clock.day(history.span),
    )


def answers(growth: Growth) -> TextTable:
    found, forecast, clock = growth.answers, growth.forecast, growth.history.clock
    unit, rate = rate_unit(growth), found.intensity
    scale = unit_length(clock, unit)
    wait = tr_plural(
        "Time until {count:,} more failure, in {unit}",
        "Time until {count:,} more failures, in {unit}",
        found.next_failures,
        unit=unit_text(clock),
    )
    rows = [
        [
            tr("Failures in the next {time}", time=wait_text(forecast.horizon, clock)),
            *_cells(forecast.failures),
        ],
        ["  " + tr("if the last such stretch repeats"), amount(forecast.naive), ""],
        [tr("Faults not yet found"), *_cells(found.faults_left)],
        [
            per_unit(tr("Failure intensity,"), unit),
            *_cells(Range(scale * rate.value, scale * rate.low, scale * rate.high)),
        ],
        [
            tr("Chance of no failure in {time}", time=time_text(found.mission, clock)),
            *_cells(found.reliability, chances=True),
        ],
        [wait, *_cells(found.wait, N_("never"))],
    ]
    caption: str = tr("From the averaged curves.")
    if forecast.network:
        caption = tr("From the averaged curves, combined with the forecast network.")
    if model := growth.model:
        caption = tr("From {name} alone.", name=model.name)
        if model.network:
            caption += " " + tr("The ranges come from its errors in the back-test.")
    if found.withheld:
        caption += " " + tr(
            "The faults not yet found are not given: {reason}.", reason=found.withheld
        )
    return TextTable(["", tr("Estimate"), tr("90% range")], rows, caption)


def blockers(growth: Growth) -> TextTable | None:
    if not (growth.backlog and (bugs := growth.backlog.blockers)):
        return None
    rows = [[bug.id, bug.blocking or "", str(bug.created), bug.title] for bug in bugs]
    caption = ""
    if len(rows) > _MAX_BLOCKERS:
        caption = tr("The oldest {shown} of {count:,}.", shown=_MAX_BLOCKERS, count=len(rows))
    header = [tr("Blocker"), tr("Severity"), tr("Reported"), tr("Title")]
    return TextTable(header, rows[:_MAX_BLOCKERS], caption, text_columns=(0, 1, 2, 3))


def backtest(growth: Growth) -> TextTable:
    trials, clock = growth.backtest.trials, growth.history.clock
    rows = [[tr("What happened"), *(amount(trial.actual) for trial in trials), ""]]
    for name, error in growth.backtest.errors.items():
        title = tr(_FORECASTERS[name]) if name in _FORECASTERS else name
        if growth.model and name == COMBINED:
            title = tr("Default forecast")
        rows.append([title, *(_count(trial.forecasts[name]) for trial in trials), f"{error:.2f}"])
    caption: str = tr(
        "Failures in the next {time}. Error is the mean of |ln(1 + forecast) - ln(1 + actual)|.",
        time=wait_text(trials[-1].end - trials[-1].origin, clock),
    )
    if not growth.model:
        template = N_("The 90% range held in {covered} of {trials}.")
        caption += " " + tr(template, covered=growth.backtest.covered, trials=len(trials))
    if winner := growth.backtest.earned:
        caption += " " + tr("On this history, {name} did clearly best.", name=winner)
    origins = [
        str(clock.day(own.origin) or number(clock.start + own.origin, ",.6g")) for own in trials
    ]
    title = (
        tr("Forecast on")
        if clock.first_day
        else tr("Forecast at, in {unit}", unit=unit_text(clock))
    )
    header = [title, *origins, tr("Error")]
    return TextTable(header, rows, caption, strong_rows=(0,))


def fits(growth: Growth) -> TextTable:
    weights, rows, family = growth.weights, [], growth.fits[0].family
    for fit in growth.fits:
        if fit.family != family:
            family = fit.family
            rows.append([f"{tr(family).capitalize()}:", *[""] * 7])
        checks = fit.checks
        rows.append(
            [
                fit.name,
                tr(_STATUSES[fit.status]),
                number(fit.aic, ".1f"),
                _total(fit) if growth.trend.growth else NOTHING,
                number(checks.ks if checks else None),
                number(checks.r_squared if checks else None),
                amount(checks.mse) if checks else NOTHING,
                f"{weights[fit.name]:.0%}" if fit.name in weights else "",
            ]
        )
    caption: str = tr(
        "Each model is fitted alone by maximum likelihood, so its total can differ from the "
        "forecast. AIC compares only within a block. Weight is the model's share of the "
        "averaged curves; a rate that barely falls has the other {share:.0%}.",
        share=weights.get("steady", 0),
    )
    if growth.intervals:
        caption += " " + tr("The fits use {count:,} intervals.", count=growth.intervals)
    return TextTable(
        [
            tr("Model"),
            tr("Status"),
            "AIC",
            tr("Total faults (95%)"),
            "KS",
            "R²",
            "MSE",
            tr("Weight"),
        ],
        rows,
        caption,
        text_columns=(0, 1),
        strong_rows=tuple(n for n, row in enumerate(rows) if not row[1]),
    )


def parameters(growth: Growth) -> TextTable:
    rows = []
    for fit in growth.fits:
        errors = fit.standard_errors or {}
        values = [
            f"{name} = {value:.5g}" + (f" ± {errors[name]:.2g}" if name in errors else "")
            for name, value in fit.parameters.items()
        ]
        values += [
            f"{name} = {value if isinstance(value, str) else format(value, '.4g')}"
            for name, value in fit.details.items()
        ]
        rows.append([fit.name, fit.formula, "; ".join([*values, *filter(None, [fit.reason])])])
    header = [tr("Model"), tr("Formula"), tr("Parameters, ± a standard error")]
    return TextTable(header, rows, text_columns=(0, 1, 2))


def groups(growth: Growth) -> TextTable:
    analysed = growth.groups
    columns: dict[str, list[str]] = {
        tr("Group"): [value_text(group.name) for group in analysed],
        tr("Found"): [amount(group.failures) for group in analysed],
        tr_context("bugs", "Open"): [
            NOTHING if group.open is None else amount(group.open) for group in analysed
        ],
        tr("Slowing"): [tr("yes") if group.trend.growth else tr("no") for group in analysed],
        tr("Forecast"): [_with_range(group.forecast) for group in analysed],
        tr("Not yet found"): [_with_range(group.faults_left) for group in analysed],
        tr("Verdict"): [group.verdict.heading for group in analysed],
    }
    caption = tr("Each group is analysed alone.")
    if growth.target:
        caption = tr("Each group is analysed alone, and held to the whole target.")
    return TextTable.of_columns(columns, caption, text_columns=(0, 6))


def _cells(
    estimate: Range | None, endless: str = N_("no limit"), *, chances: bool = False
) -> list[str]:
    if estimate is None:
        return [NOTHING, NOTHING]
    value, low, high = (
        tr(endless) if np.isinf(x) else _chance(x) if chances else amount(x)
        for x in (estimate.value, estimate.low, estimate.high)
    )
    return [value, low if np.isinf(estimate.low) else tr("{low} to {high}", low=low, high=high)]


def _with_range(estimate: Range | None) -> str:
    return NOTHING if estimate is None else "{} ({})".format(*_cells(estimate))


def _chance(value: float) -> str:
    return "> 0.9999" if value > 0.9999 else f"{value:.4f}" if value > 0.99 else f"{value:.3g}"


def _count(value: float) -> str:
    return f"{value:.1f}".removesuffix(".0") if value < 100 else amount(value)


def _total(fit: Fit) -> str:
    if fit.total_faults is None or fit.total_interval is None:
        return NOTHING if fit.status == "no estimate" else tr("unlimited")
    return _with_range(Range(fit.total_faults, *fit.total_interval))
