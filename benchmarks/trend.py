"""Time `trend` beside `score`, and check its ranges and its test for a trend.

Usage: trend.py time REPO...
       trend.py forecasts REPO...
       trend.py noise

`time` compares the CPU time of a two-year trend with that of `score`, each with an empty cache.
`forecasts` judges three years of quarterly forecasts. `noise` simulates two years of fixes.
"""

import os
import shutil
import sys
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

import faultcast
from faultcast.evaluation.trend.rates import compare
from harness import FAULTCAST, header, row, run

_HISTORIES = 4000


def cold_cpu(*arguments):
    shutil.rmtree(os.environ["FAULTCAST_CACHE"], ignore_errors=True)
    before = sum(os.times()[2:4])
    run([*FAULTCAST, *arguments])
    return sum(os.times()[2:4]) - before


def time(repositories):
    header("Repository", "`score`, CPU seconds", "`trend`", "Ratio")
    with TemporaryDirectory() as scratch:
        os.environ["FAULTCAST_CACHE"] = f"{scratch}/cache"
        for path in repositories:
            score, trend = cold_cpu("score", path), cold_cpu("trend", path)
            row(path, f"{score:.1f}", f"{trend:.1f}", f"{trend / score:.2f}")


def forecasts(repositories):
    """The error is the mean absolute difference of ln(1 + fixes)."""
    header("Repository", "Actual", "Expected", "In range", "Log error", "Baseline's")
    tables = {}
    for path in repositories:
        tables[path] = pd.DataFrame(faultcast.trend(path, months=36).to_dict()["periods"])
        _forecast_row(path, tables[path])
    _forecast_row("All", pd.concat(tables.values()))


def _forecast_row(name, periods):
    actual, expected = periods["actual"], periods["expected"]
    low, high = np.array(periods["expected_interval"].tolist()).T
    errors = (
        (np.log1p(periods[column]) - np.log1p(actual)).abs().mean()
        for column in ("expected", "baseline")
    )
    inside = f"{actual.between(low, high).sum()} of {len(actual)}"
    row(name, actual.sum(), round(expected.sum()), inside, *errors)


def noise():
    """Each month's log rate is normal, and may be correlated with that of the month before."""
    header("Fixes a month", "Spread", "Correlation", "Steady", "Poisson test", "Doubled", "Tripled")
    generator = np.random.default_rng(0)
    for rate, spread, correlation in (
        (2, 0, 0),
        (20, 0, 0),
        (2, 0.6, 0),
        (20, 0.6, 0),
        (20, 0.6, 0.4),
    ):
        swings = generator.normal(0, spread, (_HISTORIES, 24))
        for month in range(1, 24):
            fresh = np.sqrt(1 - correlation**2) * swings[:, month]
            swings[:, month] = correlation * swings[:, month - 1] + fresh
        called = []
        for factor in (1, 2, 3):
            months = generator.poisson(rate * np.exp(swings) * np.repeat([1, factor], 12))
            quarters = months.reshape(-1, 8, 3).sum(axis=2)
            found = [compare(counts, np.full(8, 3.0), 4).direction for counts in quarters]
            called.append(np.isin(found, ("rose", "fell") if factor == 1 else "rose").mean())
            if factor == 1:
                before, after = quarters[:, :4].sum(axis=1), quarters[:, 4:].sum(axis=1)
                called.append((abs(after - before) > 1.96 * np.sqrt(after + before)).mean())
        row(rate, f"{spread:g}", f"{correlation:g}", *(f"{share:.0%}" for share in called))


if __name__ == "__main__":
    if sys.argv[1] == "noise":
        noise()
    else:
        {"time": time, "forecasts": forecasts}[sys.argv[1]](sys.argv[2:])
