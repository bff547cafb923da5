"""The forecast's error and coverage on real histories, beside its parts and its baselines.

Each history is cut at 50%, 65% and 80% of its span. The network was trained on simulations alone.
Its weight was chosen on every second system, in the order of their names.
"""

import numpy as np
import pandas as pd

from faultcast.reliability.growth import read_history
from faultcast.reliability.growth.forecast.backtest import (
    best_aic_forecast,
    log_error,
    naive_forecast,
)
from faultcast.reliability.growth.forecast.combination import combined_draws, with_network
from faultcast.reliability.growth.forecast.neural import NETWORKS, NetworkSettings, network_forecast
from growth_data import CUTS, next_stretch, real_histories
from harness import data, header, row

HORIZONS = (0.1, 0.2, 0.35)
WEIGHTS = (0, 0.25, 0.5, 0.75, 1)
SHOWN = {"faultcast": "faultcast", "Naive": "Naive", 0: "Curves alone", 1: "Network alone"}


def cases(history, horizons):
    """Yield each forecaster's error, by name or by the network's weight, for each forecast."""
    for cut in CUTS:
        known = history.until(cut * history.span)
        draws = combined_draws(known)
        blends = {weight: with_network(draws.curves, known, weight) for weight in WEIGHTS}
        for share in (share for share in horizons if cut + share <= 1.001):
            horizon, actual = next_stretch(history, known, share)
            shipped = draws.forecast(horizon)
            values = {w: np.median(blend.expected(horizon)).round(1) for w, blend in blends.items()}
            values |= {"faultcast": shipped.value, "Naive": naive_forecast(known, horizon)}
            errors = {name: log_error(value, actual) for name, value in values.items()}
            held = shipped.low <= actual <= shipped.high
            yield errors | {"held": held, "share": share}, known, horizon, actual


def mean_by_kind(frame, columns):
    """Each kind of history weighs the same, however many series it has."""
    return frame.groupby("kind")[[*columns]].mean().mean()


def on_all_systems() -> None:
    frame = pd.DataFrame(
        {"system": system, "kind": kind, **case}
        for system, kind, history in real_histories()
        for case, *_ in cases(history, HORIZONS)
    )
    systems = sorted(set(frame["system"]))
    subsets = {
        "All": frame,
        "Systems not used to choose the weight": frame[frame["system"].isin(systems[1::2])],
        **dict([*frame.groupby("kind")]),
        **{f"Next {share:.0%} of the span": part for share, part in frame.groupby("share")},
    }
    header("Cases", "Forecasts", *SHOWN.values(), "90% range held")
    for name, part in subsets.items():
        means = mean_by_kind(part, [*SHOWN, "held"])
        row(name, len(part), *(float(means[key]) for key in SHOWN), f"{means['held']:.1%}")
    for system in systems:
        left_out = frame["system"] == system
        weight = mean_by_kind(frame[~left_out], WEIGHTS).idxmin()
        frame.loc[left_out, "nested"] = frame.loc[left_out, weight]
    error = mean_by_kind(frame, ["nested"])["nested"]
    print(f"\nWith the weight chosen anew without each system: {error:.3f}.")


def on_classic_sets() -> None:
    rows = []
    for history in map(read_history, data("failures/musa/*g.csv") + data("failures/tohma.csv")):
        for case, known, horizon, actual in cases(history, [0.2]):
            others = {
                name: network_forecast(name, known, horizon, NetworkSettings()) for name in NETWORKS
            }
            others["Best AIC"] = best_aic_forecast(known, horizon)
            rows.append(case | {name: log_error(value, actual) for name, value in others.items()})
    frame, names = pd.DataFrame(rows), [*SHOWN, "Best AIC", *NETWORKS]
    header(*(SHOWN.get(name, name) for name in names))
    row(*(float(frame[name].mean()) for name in names))
    print(f"\nThe 90% range held in {frame['held'].sum()} of {len(frame)} cases.")


if __name__ == "__main__":
    on_classic_sets()
    on_all_systems()
