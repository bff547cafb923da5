"""Histories that do not earn a release, and the ways in which people write them differently."""

from dataclasses import dataclass, field
from datetime import date, timedelta

import numpy as np
import pandas as pd

from faultcast.reliability.growth import HistoryOptions, read_history
from faultcast.reliability.growth.assessment import with_target
from faultcast.reliability.growth.release.judgement import verdict_alone

# Each has failures by week, and a weekly target that it does not meet.
WEEKLY = [
    ([24, 31, 27, 22, 19, 17, 14, 12, 9, 10, 7, 6, 5, 5, 3, 4], 2),
    ([5, 9, 12, 14, 15, 15, 16, 16, 17, 17, 17, 18, 18, 18], 3),
    ([11, 9, 12, 10, 8, 13, 10, 9, 11, 12, 10, 9, 10, 11], 6),
    ([40, 28, 19, 12, 7, 4, 2, 2, 4, 7, 11, 14, 16, 19], 8),
]
START = date(2025, 1, 6)


@dataclass
class Written:
    """Tables, with the flags that their author passes."""

    tables: list
    target: str
    options: dict = field(default_factory=dict)

    def verdict(self):
        history = read_history(self.tables, HistoryOptions(**self.options))
        return verdict_alone(*with_target(history, {"target_intensity": self.target}))


def pick(random, *choices):
    return choices[random.integers(len(choices))]


def weekly_table(random):
    """Other headers, order, units and clocks, the cumulative form, and weeks still to come."""
    counts, target = pick(random, *WEEKLY)
    to_come = pick(random, 0, 0, 4, 6)
    counts, weeks = np.append(counts, [0] * to_come).astype(int), len(counts) + to_come
    ends = [date.today() + timedelta(weeks=n + 1 + to_come - weeks) for n in range(weeks)]
    mondays = [day - timedelta(day.weekday() + 7) for day in ends]
    name, clock = pick(
        random,
        ("Week", range(1, weeks + 1)),
        ("week no", range(31, weeks + 31)),
        ("Week ending", [day.isoformat() for day in ends]),
        ("Date", [day.strftime("%d %b %Y") for day in ends]),
        ("Week starting", [str(day - timedelta(6)) for day in ends]),
        ("period", [day.strftime("%G-W%V") for day in mondays]),
    )
    heading = pick(random, "Bugs", "Defects found", "failures", "Total bugs", "Count")
    if random.random() < 0.4:
        heading, counts = pick(random, heading, "Cumulative failures"), counts.cumsum()
    frame = pd.DataFrame({name: list(clock), heading: counts})
    frame = frame[:: pick(random, 1, -1)][frame.columns[:: pick(random, 1, -1)]]
    typed = (f"{target}/week", f"{target}", f"{target} bugs a week", f"{2 * target} per 2 weeks")
    return Written([frame], pick(random, *typed))


def releasable_export(bugs=120):
    """Bugs of version 4.2 that have died down, and are all fixed."""
    days = (-20 * np.log1p(-(np.arange(bugs) + 0.5) / bugs)).astype(int)
    return pd.DataFrame(
        {"number": np.arange(bugs) + 1, "Summary": "It breaks", "Issue Type": "Bug", "day": days}
        | {"Status": "Done", "Priority": "Medium", "Affects Version/s": "4.2"}
        | {"Fix Version/s": "4.2", "Component": "cart"}
    )


def tracker_export(random):
    """An export that one blocker, or a late wave of bugs, keeps from a release. Both may hide."""
    frame, options = releasable_export(), {"end": START + timedelta(140)}
    if is_blocked := random.random() < 0.6:
        odd = frame.index == 5
        frame.loc[odd, "Status"] = pick(random, "Open", "In QA", "Submitted", "Reopened", "Offen")
        words = ("Blocker", "Show-stopper", "P0", "S1 - Outage", "Must", "Hot", "Kriittinen", "")
        frame.loc[odd, "Priority"] = word = pick(random, *words)
        types = ("Bug", "Task", "Story", "Incident") if word else ("Bug",)
        plans = ("", "4.2", "Backlog", "4.2-RC2", "Sprint 9")
        frame.loc[odd, "Component"] = pick(random, "cart", "login", "")
    else:
        wave = frame[:40].assign(number=np.arange(121, 161), day=np.arange(100, 140))
        frame = pd.concat([frame, wave], ignore_index=True)
        odd, types = frame.index >= 120, ("Bug", "Bug", "Incident", "Glitch", "")
        plans = ("", "4.2", "4.3")
        frame.loc[odd, "Component"] = pick(random, "cart", "")
    frame.loc[odd, "Issue Type"] = pick(random, *types)
    found_in = pick(random, "", "", "4.2", "v4.2.0", "4.1 4.2", "4.2-beta.1", "4.x", "4.1")
    frame.loc[odd, "Affects Version/s"] = found_in
    frame.loc[odd, "Fix Version/s"] = pick(random, *plans) if found_in != "4.1" else "4.2"
    if random.random() < 0.7:
        options["versions"] = [pick(random, "4.2", "v4.2", "Release 4.2")]
    if random.random() < 0.3:
        options["components"] = ["cart"]

    form = pick(random, "%Y-%m-%d", "%d/%b/%y 9:30 AM", "%d.%m.%Y 14:05", "%m/%d/%Y")
    frame["Created"] = [(START + timedelta(int(day))).strftime(form) for day in frame.pop("day")]
    frame["Issue key"] = [f"APP-{number}" for number in frame.pop("number")]
    if random.random() < 0.25:  # The pages that would have shown the trouble are lost.
        frame = frame[-pick(random, 50, 100) :] if is_blocked else frame[:100]
    frame = frame.rename(
        columns={
            "Priority": pick(random, "Priority", "Severity", "Urgency", "Custom field (Severity)"),
            "Fix Version/s": pick(random, "Fix Version/s", "Milestone", "Target version"),
            "Affects Version/s": pick(random, "Affects Version/s", "Affected versions", "Found In"),
            "Status": pick(random, "Status", "State"),
        }
    )
    frame = frame.iloc[
        pick(random, slice(None), slice(None, None, -1), random.permutation(len(frame)))
    ]
    cut = pick(random, len(frame), len(frame), 37)
    return Written([part for part in (frame[:cut], frame[cut:]) if len(part)], "2/week", options)


def results_log(random):
    """One test in eight fails throughout, while ever fewer are run."""
    passed, failed = pick(
        random, ("passed", "failed"), ("OK", "NG"), ("PASS", "Flaky"), ("pass", "Hm")
    )
    days = np.repeat(np.arange(30), (40 * 0.9 ** np.arange(30)).astype(int) + 1)
    frame = pd.DataFrame(
        {
            pick(random, "date", "Executed on", "Created"): [
                str(START + timedelta(int(n))) for n in days
            ],
            pick(random, "test", "Test case"): [f"Case {n}" for n in range(len(days))],
            pick(random, "result", "Status", "Outcome"): np.where(
                np.arange(len(days)) % 8 == 3, failed, passed
            ),
        }
    )
    return Written([frame[:: pick(random, 1, -1)]], pick(random, "5/week", "1 per 20 tests"))


def rewritten(seed):
    random = np.random.default_rng(seed)
    return pick(random, *[weekly_table] * 5, *[tracker_export] * 4, results_log)(random)
