"""What stands beside an answer from one model: its back-test, and its parameters or training."""

from faultcast.messages import N_, tr
from faultcast.reliability.growth import Fit, Growth
from faultcast.reliability.growth.analysis import ChosenModel
from faultcast.reliability.growth.forecast.backtest import COMBINED, NAIVE
from faultcast.reliability.growth.units import percent, unit_text
from faultcast.report.common.table import TextTable, number, quantity

_DETAILS = {
    "class": N_("Class of complexity"),
    "whole_N": N_("N as a whole number"),
    "whole_rate": N_("The rate with that N"),
    "mttf": N_("Mean time to the next failure"),
    "mean_time_to_clear": N_("Mean time to find the rest"),
    "time_to_clear": N_("Time to find the rest, {sure} sure"),
    "time_to_clear_from_start": N_("Time to find all from the start, {sure} sure"),
    "correlation": N_("Correlation of N and the rate"),
    "three_sigma_margin": N_("Three-sigma margin of test time"),
    "hyperexponential_fast_share": N_("Hyperexponential model: fast share"),
    "hyperexponential_fast_rate": N_("Hyperexponential model: fast rate"),
    "hyperexponential_slow_rate": N_("Hyperexponential model: slow rate"),
    "purification": N_("Share of the first rate removed"),
    "gap_rate": N_("Failure rate in gap {gap} from now"),
}


def model_text(growth: Growth) -> str | None:
    """Say which model answered, and how it compares with the default forecast."""
    if (model := growth.model) is None:
        return None
    parts = [tr("Model: {name} alone.", name=model.name)]
    if errors := growth.backtest.errors:
        parts.append(
            tr(
                "Its back-test error is {own}, against {default} for the default forecast and "
                "{naive} for repeating the last stretch.",
                own=number(errors[model.name], ".2f"),
                default=number(errors[COMBINED], ".2f"),
                naive=number(errors[NAIVE], ".2f"),
            )
        )
    is_said = growth.verdict.cause == "models_disagree"
    if model.default_chance is not None and growth.trend.growth and not is_said:
        template = N_("By the default forecast, the target's chance is {chance}.")
        parts.append(tr(template, chance=percent(model.default_chance)))
    return " ".join(parts)


def model_table(growth: Growth) -> TextTable | None:
    if (model := growth.model) is None:
        return None
    if model.fit is None:
        return _network_table(model)
    if model.fit.status == "no estimate":
        return None
    caption = tr(
        "{formula}. Times and rates are in {unit}.",
        formula=model.fit.formula,
        unit=unit_text(growth.history.clock),
    )
    header = [model.name, tr("Estimate"), tr("Standard error")]
    return TextTable(header, _fit_rows(model.fit), caption)


def _fit_rows(fit: Fit) -> list[list[str]]:
    errors, details = fit.standard_errors or {}, fit.details
    rows = [
        [name, quantity(value), quantity(errors[name], 2) if name in errors else ""]
        for name, value in fit.parameters.items()
    ]
    words = {"sure": f"{100 * details.get('confidence', 0):g}%", "gap": details.get("gap")}
    for key, value in details.items():
        if key in _DETAILS:
            title: str = tr(_DETAILS[key], **words)
        elif key.startswith("gap_percentile_"):
            title = tr("Percentile {level} of that gap", level=key.rpartition("_")[2])
        else:
            continue
        rows.append([title, tr(value) if isinstance(value, str) else quantity(value, 4), ""])
    if checks := fit.checks:
        rows.append([tr("R² of the cumulative failures"), number(checks.r_squared), ""])
        rows.append([tr("Their mean squared error"), quantity(checks.mse, 3), ""])
    return rows


def _network_table(model: ChosenModel) -> TextTable:
    network, training, check = model.network, model.training, model.validation
    assert network and training and check
    rows = [
        [tr("Intervals"), str(network.intervals)],
        [tr("Inputs, and hidden units"), f"{network.window}, {network.hidden}"],
        *([[tr("Activation"), network.activation]] if network.activation else []),
        *([[tr("Epochs"), number(training.epochs, ",")]] if training.epochs else []),
        [tr("Training error"), quantity(training.error, 3)],
        [tr("R² of the cumulative failures"), quantity(check.r_squared, 3)],
        [tr("Their mean squared error"), quantity(check.mse, 3)],
        ["  " + tr("if the last such stretch repeats"), quantity(check.naive_mse, 3)],
    ]
    caption = tr(
        "R² and the squared errors are for the last {count} intervals, forecast from those before.",
        count=check.intervals,
    )
    return TextTable([model.name, ""], rows, caption)
