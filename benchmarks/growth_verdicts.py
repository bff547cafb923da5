"""How often `release` is earned on real histories, and how often it is then wrong.

The baseline is the averaged curves alone, with no network and no allowance for rare faults.
`unchecked` is the forecast alone, with no check of guesses or of the history's length.
"""

from collections import Counter

import numpy as np
import pandas as pd

from faultcast.reliability.growth import History, HistoryOptions, Target, read_history
from faultcast.reliability.growth.forecast.combination import combined_draws
from faultcast.reliability.growth.release.judgement import verdict_alone
from faultcast.reliability.growth.release.verdict import SHORT_INTERVALS
from faultcast.reliability.growth.trend import trend_of
from growth_data import CUTS, next_stretch, real_histories
from harness import data, header, row

KNOWN_TOTALS = {"space": 36, "sesd": 25}
FAULT_TARGETS = (1, 3, 5, 10)
RATE_SHARES = (0.5, 0.25, 0.1)
TIGHTEST = "The tightest that earns release"
SOURCES = ("faultcast", "unchecked", "baseline")

counts: Counter = Counter()


def record(key, source, earned, wrong) -> None:
    counts[key, source, "earned"] += bool(earned)
    counts[key, source, "wrong"] += bool(earned and wrong)


def as_a_table(history: History) -> History:
    """Read the history back from the table that a user would keep, with no flag."""
    is_even = np.ptp(history.times - history.starts) == 0
    clock = "week" if is_even and history.times[0] == 1 else "time"
    return read_history(pd.DataFrame({clock: history.times, "failures": history.counts}))


def judge(name, known, faults_left, next_rate=None) -> None:
    """With no growth there is no release, whatever the target."""
    counts[name] += 1
    if not trend_of(known).growth:
        return
    combined, table = combined_draws(known), as_a_table(known)
    needs_checks = table.assumptions or len(table.times) < SHORT_INTERVALS
    for source, draws in (("unchecked", combined), ("baseline", combined.curves)):
        tightest = draws.quantile(draws.left(), 0.9, draws.rare_faults)
        targets = {("Faults", faults): Target(faults=faults) for faults in FAULT_TARGETS}
        targets["Faults", TIGHTEST] = Target(faults=tightest)
        if next_rate is not None:
            for share in RATE_SHARES:
                rate = share * known.failures / known.span
                targets["Intensity", f"{share:.0%} of the mean rate so far"] = Target(
                    intensity=rate
                )
            tightest = np.quantile(draws.intensity(), 0.9, method="higher")
            targets["Intensity", TIGHTEST] = Target(intensity=tightest)
        for key, target in targets.items():
            earned = target.chance(draws)[0] >= 0.9
            wrong = (
                next_rate > target.intensity if target.intensity else faults_left > target.faults
            )
            record((name, *key), source, earned, wrong)
            if source == "unchecked":
                if earned and needs_checks:
                    earned = verdict_alone(table, target).outcome == "release"
                record((name, *key), "faultcast", earned, wrong)


def main() -> None:
    for name, total in KNOWN_TOTALS.items():
        (path,) = data(f"failures/{name}.csv")
        for run in range(1, 41):
            history = read_history(path, HistoryOptions(column=f"run{run}"))
            for known in map(history.until, (100, 300, 600, 1200)):
                judge(name, known, total - known.failures)
    for _, _, history in real_histories():
        for known in (history.until(cut * history.span) for cut in CUTS):
            length, failures = next_stretch(history, known, 0.2)
            # Only the faults found before the record ends are known, so this is a lower bound.
            judge("histories", known, history.failures - known.failures, failures / length)
    header("Data", "Kind", "Target", "Cases", *(f"{source}: earned (wrong)" for source in SOURCES))
    keys = dict.fromkeys(key[0] for key in counts if isinstance(key, tuple))
    for key in keys:
        cells = [f"{counts[key, own, 'earned']} ({counts[key, own, 'wrong']})" for own in SOURCES]
        row(*key, counts[key[0]], *cells)
    header("All targets", "Right releases", "Wrong releases")
    for own in SOURCES:
        earned, wrong = (
            sum(counts[key, own, what] for key in keys) for what in ("earned", "wrong")
        )
        row(own, earned - wrong, wrong)


if __name__ == "__main__":
    main()
