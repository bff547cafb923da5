"""However people write a history that does not earn a release, it never gets one."""

from collections import Counter
from datetime import timedelta

import pandas as pd

from faultcast import InputError
from faultcast.reliability.growth.release import evidence
from rewritten_histories import START, WEEKLY, Written, releasable_export, rewritten


def test_none_of_a_thousand_rewritten_histories_becomes_a_release(monkeypatch):
    draws, forecast, causes = {}, evidence.combined_draws, Counter()

    def remembered(history, prior, seed):
        key = history.times.tobytes(), history.counts.tobytes()
        if key not in draws:
            draws[key] = forecast(history, prior, seed)
        return draws[key]

    monkeypatch.setattr(evidence, "combined_draws", remembered)
    for seed in range(1000):
        try:
            verdict = rewritten(seed).verdict()
        except InputError:
            causes["refused"] += 1
            continue
        assert verdict.outcome != "release", seed
        causes[verdict.cause] += 1
    # The rewriting does hide the trouble, so that only the check of a guess stops a release.
    assert causes["assumption"] > 100 and causes["partial_export"] > 30
    assert causes["refused"] < 100  # With a clear error, as when `Total bugs` falls.


def test_the_same_histories_earn_a_release_without_their_trouble():
    frame = releasable_export()
    frame["Created"] = [str(START + timedelta(int(day))) for day in frame.pop("day")]
    options = {"end": START + timedelta(140), "versions": ["4.2"], "components": ["cart"]}
    assert Written([frame], "2/week", options).verdict().outcome == "release"
    weekly = pd.DataFrame({"Week": range(1, 17), "Bugs": WEEKLY[0][0]})
    assert Written([weekly], "9/week").verdict().outcome == "release"
