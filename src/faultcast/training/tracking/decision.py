"""Decide between a few chosen runs: which is better, by how much, and what differs."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from string import ascii_uppercase
from typing import Any

import numpy as np
import pandas as pd

from faultcast.errors import InputError
from faultcast.evaluation.verdict import MIN_OF_A_CLASS
from faultcast.messages import tr
from faultcast.training.tracking import paired
from faultcast.training.tracking.client import connected
from faultcast.training.tracking.comparison import (
    RunIndex,
    comparability_warnings,
    stored_details,
)
from faultcast.training.tracking.manual import registered_version
from faultcast.training.tracking.promotions import current_champion
from faultcast.training.tracking.search import TrackedRun, load_test_rows

MAX_PICKED = 12


def decide(
    index: RunIndex,
    picked: Sequence[TrackedRun],
    by: str,
    tested: Mapping[TrackedRun, pd.DataFrame] | None = None,
) -> dict[str, Any]:
    """Return the picked runs as JSON, lettered from A, with a verdict for each of their groups.

    `tested` has the same runs with their predictions of new data, by which they are then judged.
    """
    if len(set(picked)) > MAX_PICKED:
        raise InputError(
            tr("Compare at most {count} runs at once.", count=MAX_PICKED), kind="too_large"
        )
    if tested:
        picked = list(tested)
        index = replace(index, runs=picked, group_of={run.run_id: 1 for run in picked})
    groups = index.ranked_groups(list(dict.fromkeys(picked)), by)
    with connected(create=False) as client:

        def rows_of(run: TrackedRun) -> pd.DataFrame | None:
            return tested[run] if tested else load_test_rows(client, run.run_id)

        runs: list[dict[str, Any]] = [
            index.describe(run, position, by)
            | stored_details(client, run.run_id)
            | ({"curves": {}} if tested else {})
            for group in groups
            for position, run in enumerate(group)
        ]
        verdicts = [_verdict(rows_of, index, group, by) for group in groups]
    for letter, run in zip(ascii_uppercase, runs, strict=False):
        run["letter"] = letter
    keys = {key for run in runs for key in run["settings"]}
    differing = sorted(key for key in keys if len({run["settings"].get(key) for run in runs}) > 1)
    for run in runs:
        run["settings"] = {key: run["settings"].get(key) for key in differing}
    warnings = comparability_warnings(groups, by)
    return {"by": by, "warnings": warnings, "runs": runs, "verdicts": verdicts}


def default_pick(index: RunIndex, runs: Sequence[TrackedRun], by: str) -> list[TrackedRun]:
    """Return the best run of the latest ranked group, with its champion or else the runner-up."""
    groups = index.ranked_groups(runs, by)
    if not groups:
        return []
    best, *others = next((group for group in groups if by in group[0].metrics), groups[0])
    champions = [run for run in others if run.run_id in index.champions]
    return [best, *(champions or others)[:1]]


def against_champion(index: RunIndex, run: TrackedRun, by: str) -> dict[str, Any]:
    """Return what promoting a run would replace, and the `decision` between the two."""
    with connected(create=False) as client:
        version = registered_version(client, run)
        champion = current_champion(client, version.name)
        champion_run = champion and client.get_model_version(version.name, champion).run_id
    rivals = [
        other
        for other in index.runs
        if other.run_id == champion_run and other is not run and other.is_training
    ]
    return {
        "model": version.name,
        "version": str(version.version),
        "replaces": champion,
        "decision": decide(index, [run, *rivals], by) if rivals else None,
    }


def _verdict(
    rows_of: Callable[[TrackedRun], pd.DataFrame | None],
    index: RunIndex,
    group: list[TrackedRun],
    by: str,
) -> dict[str, Any]:
    """Compare the best run of a group with each of the others.

    The outcome is "better" if it beats them all and "unclear" if not. Where no interval can be
    had, it says why: "alone", "no_predictions", "different_rows" or "too_few_rows".
    """
    scored = [run for run in group if by in run.metrics]
    number = index.group_of[group[0].run_id]
    verdict: dict[str, Any] = {"group": number, "best": None, "differences": []}
    if len(scored) < 2:
        return verdict | {"outcome": "alone"}
    verdict["best"] = scored[0].run_id
    rows = [found for run in scored if (found := rows_of(run)) is not None]
    if len(rows) < len(scored):
        return verdict | {"outcome": "no_predictions"}
    if len({paired.rows_digest(found) for found in rows}) > 1:
        return verdict | {"outcome": "different_rows"}
    count, defective = len(rows[0]), int(rows[0]["label"].sum())
    verdict |= {"rows": count, "defective": defective}
    if min(defective, count - defective) < MIN_OF_A_CLASS:
        return verdict | {"outcome": "too_few_rows"}

    scores = paired.bootstrap_scores(rows, by, pooled=scored[0].protocol == "grouped")
    margins = paired.simultaneous_margins(scores)[0, 1:]
    gaps = scores[0, 0] - scores[1:, 0]
    if np.isnan([*margins, *gaps]).any():
        return verdict | {"outcome": "too_few_rows"}
    sign = -1 if by in paired.LOWER_IS_BETTER else 1
    differences = [
        {
            "run_id": run.run_id,
            "value": gap,
            "interval": [gap - margin, gap + margin],
            "is_clear": sign * gap > margin + 1e-12,
        }
        for run, gap, margin in zip(scored[1:], gaps.tolist(), margins.tolist(), strict=True)
    ]
    outcome = "better" if all(gap["is_clear"] for gap in differences) else "unclear"
    return verdict | {"outcome": outcome, "differences": differences}
