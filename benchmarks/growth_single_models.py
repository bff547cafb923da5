"""How well one model forecasts under `--model`, and how many of its releases are wrong.

Each model is asked at the tightest target that it finds met, and at fixed ones. The releases that
its own probability would give are then split by whether the default forecast agrees.
"""

import numpy as np
import pandas as pd

from faultcast.reliability.growth import GrowthOptions, HistoryOptions, Target, read_history
from faultcast.reliability.growth.forecast.backtest import log_error, naive_forecast
from faultcast.reliability.growth.forecast.estimates import forecast_of
from faultcast.reliability.growth.release.conditions import doubts_of
from faultcast.reliability.growth.release.evidence import Evidence
from growth_data import CUTS, next_stretch, real_histories
from growth_verdicts import KNOWN_TOTALS, RATE_SHARES
from harness import data, header, row

MODELS = (
    *("goel-okumoto", "complexity-index", "delayed-s-shaped", "weibull", "musa-okumoto"),
    *("grouped-jelinski-moranda", "rbf", "elman"),
)
FAULT_TARGETS = (3, 5, 10)
CONFIDENCE = 0.9


def under_each_model(default: Evidence):
    for name in MODELS:
        evidence = Evidence(default.history, GrowthOptions(model=name))
        # These two are most of the work, and are the same under every model.
        vars(evidence).update(default=default.default, default_backtest=default.default_backtest)
        if evidence.model:
            yield name, evidence


def releases(name, evidence, targets, is_wrong):
    for target in targets:
        if target.chance(evidence.draws)[0] >= CONFIDENCE:
            yield {
                "model": name,
                "wrong": is_wrong(target),
                "sound": not doubts_of(evidence),
                "default": evidence.default_chance(target),
            }


def on_intensity() -> tuple[pd.DataFrame, pd.DataFrame]:
    forecasts, earned = [], []
    for _, _, history in real_histories():
        for known in (history.until(cut * history.span) for cut in CUTS):
            if not (default := Evidence(known)).trend.growth:
                continue
            length, actual = next_stretch(history, known, 0.2)
            ranges = {"default": default.default.forecast(length)}
            for name, evidence in under_each_model(default):
                model = evidence.model
                ranges[name] = forecast_of(known, model.draws, length, model.best).failures
                rates = [share * known.failures / known.span for share in RATE_SHARES]
                rates.append(np.quantile(model.draws.intensity(), CONFIDENCE, method="higher"))
                targets = [Target(intensity=max(rate, 1e-12)) for rate in rates]
                earned += releases(
                    name, evidence, targets, lambda own, rate=actual / length: rate > own.intensity
                )
            forecasts.append(
                {"model": "naive", "error": log_error(naive_forecast(known, length), actual)}
            )
            forecasts += [
                {"model": name, "error": log_error(own.value, actual)}
                | {"held": float(own.low <= actual <= own.high)}
                for name, own in ranges.items()
            ]
    return pd.DataFrame(forecasts), pd.DataFrame(earned)


def on_faults() -> pd.DataFrame:
    earned = []
    for file, total in KNOWN_TOTALS.items():
        (path,) = data(f"failures/{file}.csv")
        for run in range(1, 41):
            known = read_history(path, HistoryOptions(column=f"run{run}")).until(300)
            left, targets = total - known.failures, [Target(faults=n) for n in FAULT_TARGETS]
            if (default := Evidence(known)).trend.growth:
                for name, evidence in under_each_model(default):
                    if not evidence.why_no_answer(True):
                        earned += releases(
                            name, evidence, targets, lambda own, left=left: left > own.faults
                        )
    return pd.DataFrame(earned)


def show(title: str, earned: pd.DataFrame) -> None:
    header(title, "The model alone", "The default agrees", "It does not", "With no warning")
    for name, own in [*earned.groupby("model", sort=False), ("All", earned)]:
        agreed = own["default"] >= CONFIDENCE
        parts = (own, own[agreed], own[~agreed], own[~agreed & own["sound"]])
        row(name, *(f"{len(part)} ({part['wrong'].sum()})" for part in parts))
    agreed = earned[earned["default"] >= CONFIDENCE].groupby("sound")["wrong"].mean()
    print(
        f"\nWrong where it agrees: {agreed[False]:.1%} with a warning, {agreed[True]:.1%} without."
    )


def main() -> None:
    forecasts, earned = on_intensity()
    header("Model", "Forecasts", "Error", "90% range held")
    for name, own in forecasts.groupby("model", sort=False):
        held = "" if name == "naive" else f"{own['held'].mean():.0%}"
        row(name, len(own), float(own["error"].mean()), held)
    show("On intensity", earned)
    show("On faults", on_faults())


if __name__ == "__main__":
    main()
