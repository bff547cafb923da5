"""Go back a year, rank the code as it stood, and compare the ranking with the fixes that came."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from faultcast.code.files.paths import Scope
from faultcast.code.git.fix_commits import FixRule
from faultcast.code.git.repository import Repository
from faultcast.code.history.change_table import labelled_changes
from faultcast.code.history.dates import DAY, YEAR, date_of
from faultcast.code.history.loading import history_settings
from faultcast.code.history.state import History
from faultcast.code.metrics.table import Level
from faultcast.code.mining import require_full_history
from faultcast.code.past_snapshots import LabelledSnapshot, Timeline
from faultcast.errors import InputError
from faultcast.evaluation.bootstrap import BootstrapScores, draw, summarise
from faultcast.evaluation.measures import INSPECTED_SHARE, ranking, roc_auc
from faultcast.evaluation.named_tests import named_test_figures
from faultcast.messages import counted, tr
from faultcast.progress import Progress, silent
from faultcast.scoring.predictions import pick_within_budget
from faultcast.scoring.repository.model import RepositoryModel
from faultcast.scoring.repository.priority import per_kloc, priority
from faultcast.scoring.repository.ranking import MIN_DAYS
from faultcast.scoring.review.other_files import past_lanes
from faultcast.scoring.review.percentiles import FAST, LANES, rated_changes

MODEL = "model"
MIN_FIXES = 10
YEARS_OF_CHANGES = 3
_DRAWS = 1000
_BASELINES = {"recent_changes": "recent_commits", "recent_fixes": "recent_earlier_fixes"}


def rankings(
    metrics: pd.DataFrame, predicted: pd.DataFrame, level: Level
) -> dict[str, tuple[np.ndarray, np.ndarray]]:
    """Return each way of ranking: its score, and the units that it picks within 20% of the lines.

    Size picks the largest first. The others pick by their score for each line to be read.
    """
    size = metrics["loc"].to_numpy(dtype=float)
    faults = predicted["expected_faults"].to_numpy()
    orders = {
        MODEL: (predicted["probability"].to_numpy(), priority(faults, metrics, level)),
        "size": (size, size),
    }
    for name, column in _BASELINES.items():
        counts = metrics[column].to_numpy(dtype=float)
        orders[name] = (counts, per_kloc(counts, metrics, level))
    return {
        name: (score, pick_within_budget(order, size, INSPECTED_SHARE))
        for name, (score, order) in orders.items()
    }


def share_in_riskiest_fifth(is_blamed: np.ndarray, score: np.ndarray) -> float:
    """Changes that tie at the boundary count in proportion."""
    boundary = np.quantile(score, 0.8, method="higher")
    above, tied = score > boundary, score == boundary
    part = (0.2 * len(score) - above.sum()) / tied.sum()
    return float((is_blamed[above].sum() + part * is_blamed[tied].sum()) / is_blamed.sum())


def backtest_figures(
    model: RepositoryModel,
    repository: Repository,
    level: Level,
    rule: FixRule,
    scope: Scope,
    progress: Progress = silent,
) -> dict[str, Any]:
    """Return the figures that `evaluate REPO --json` prints."""
    head = repository.commit()
    require_full_history(repository)
    timeline = Timeline(repository, head)
    end = timeline.times[-1] + 1
    if (days := (end - timeline.times[0]) // DAY) < 365 + MIN_DAYS:
        message = tr(
            "its history spans {span}. A back-test needs a year of fixes, and {days} days of "
            "history before that year.",
            span=counted(days, "day"),
            days=MIN_DAYS,
        )
        raise InputError(message, kind="insufficient_data", place=repository.path)
    settings = history_settings(repository, head, rule, scope)
    year = [(end - YEAR, end)]
    (window,), history = timeline.label(settings, year, progress)
    others = None
    if level == "file" or len(window.fixes(level)) < MIN_FIXES:
        with suppress(InputError):  # A partial clone may lack these files.
            settings = history.settings_for_other_files
            (others,), other_history = timeline.label(settings, year, progress)
        others = others if others and _has_units(others, "file") else None
    if others and not window.snapshot.scan.files:
        window, history, level, others = others, other_history, "file", None
    if not _has_units(window, level):
        message = tr("it had no code to score on {date}.", date=date_of(window.start))
        raise InputError(message, kind="insufficient_data", place=repository.path)
    has_named_tests = not (repository.prefix or history.scope.other_files)
    commits = {commit.id for commit in timeline.commits}
    return {
        "level": level,
        "snapshot": date_of(window.start),
        "until": date_of(history.now),
        "commit": window.snapshot.commit,
        "in_training_corpus": any(s.first_commit in commits for s in model.manifest.corpus),
        **_unit_figures(model, window, level),
        "other_files": others and _unit_figures(model, others, "file"),
        "changes": None if repository.prefix else _change_figures(model, repository, history),
        "tests": named_test_figures(repository, history) if has_named_tests else None,
    }


def _has_units(window: LabelledSnapshot, level: Level) -> bool:
    return bool(window.snapshot.scan.files) and not window.snapshot.units(level).frame.empty


def _unit_figures(model: RepositoryModel, window: LabelledSnapshot, level: Level) -> dict[str, Any]:
    metrics, fixes = window.snapshot.units(level).frame, window.fixes(level)
    predicted, is_fixed = model.predict(window.snapshot, level), window.counts(level) > 0
    figures: dict[str, Any] = {
        "units": len(metrics),
        "fixes": len(fixes),
        "predicted_fixes": float(predicted["expected_fixes"].sum()),
        "fixed_units": int(is_fixed.sum()),
        "predicted_fixed_units": float(predicted["probability"].sum()),
    }
    if len(fixes) < MIN_FIXES:
        return figures | {"rankings": None}
    ranked = rankings(metrics, predicted, level)
    found = {
        name: np.array([picked[list(rows)].mean() for rows in fixes])
        for name, (_, picked) in ranked.items()
    }
    results = _with_intervals("found", found, lambda shares, w: shares @ w / w.sum(axis=0), _DRAWS)
    for name, (score, _) in ranked.items():
        results[name]["roc_auc"] = None if is_fixed.all() else roc_auc(is_fixed.astype(int), score)
    return figures | {"rankings": results}


def change_rankings(model: RepositoryModel, changes: pd.DataFrame) -> dict[str, Any] | None:
    """Judge the model and the lines added on `labelled_changes`, if enough were later fixed."""
    is_blamed = changes["is_blamed"].to_numpy()
    if min(is_blamed.sum(), (1 - is_blamed).sum()) < MIN_FIXES:
        return None
    lines = changes["lines_added"].to_numpy()
    scores = {MODEL: model.change_probability(changes), "lines_added": lines}
    results = _with_intervals(
        "roc_auc", scores, lambda score, w: ranking(score, is_blamed, w)["roc_auc"], _DRAWS // 4
    )
    for name, score in scores.items():
        results[name]["in_riskiest_fifth"] = share_in_riskiest_fifth(is_blamed, score)
    return results


def _change_figures(
    model: RepositoryModel, repository: Repository, history: History
) -> dict[str, Any]:
    changes = labelled_changes(history, YEARS_OF_CHANGES)
    counts = {"count": len(changes), "blamed": int(changes["is_blamed"].sum())}
    has_lanes = len(changes) and not history.scope.other_files  # Those never take the fast lane.
    lanes = _lane_figures(model, repository, history, changes) if has_lanes else None
    return {**counts, "rankings": change_rankings(model, changes), "lanes": lanes}


def _lane_figures(
    model: RepositoryModel, repository: Repository, history: History, changes: pd.DataFrame
) -> dict[str, Any]:
    """Give each change the lane that `review --commits` does, and count the later-fixed in each.

    `smallest` is a fast lane of the same size for the changes that add fewest lines.
    """
    from scipy.stats import binomtest  # Kept off the start-up path of `score`.

    rated = rated_changes(model, history, len(history.changes) - changes.index[0])
    laned = past_lanes(model, repository, history, rated.loc[changes.index])
    lanes = laned["lane"]
    members = {lane: (lanes == lane).to_numpy() for lane in LANES}
    all_rated = changes["lines_added"][laned["unrated_files"] == 0]
    members["smallest"] = changes.index.isin(all_rated.nsmallest(members[FAST].sum()).index)
    is_blamed = changes["is_blamed"].to_numpy() == 1
    figures: dict[str, dict[str, Any]] = {
        name: {
            "count": int(is_in.sum()),
            "share": float(is_in.mean()),
            "blamed": int(is_in[is_blamed].sum()),
            "share_of_blamed": None,
            "share_of_blamed_interval": None,
        }
        for name, is_in in members.items()
    }
    if is_blamed.sum() >= MIN_FIXES:
        for name, is_in in members.items():
            # Wilson's interval, since a bootstrap would give a lane with no such change no doubt.
            wilson = binomtest(figures[name]["blamed"], is_blamed.sum()).proportion_ci(
                method="wilson"
            )
            figures[name]["share_of_blamed"] = float(is_in[is_blamed].mean())
            figures[name]["share_of_blamed_interval"] = [float(end) for end in wilson]
    return figures


def _with_intervals(
    key: str,
    rows: dict[str, np.ndarray],
    measure: Callable[[np.ndarray, np.ndarray], np.ndarray],
    draws: int,
) -> dict[str, dict[str, Any]]:
    """Measure each ranking's `rows` on the same resamples, and the model's lead over each."""

    def measured(weights: np.ndarray) -> BootstrapScores:
        return {name: {key: measure(values, weights)} for name, values in rows.items()}

    drawn, results = draw(measured, np.arange(len(rows[MODEL])), draws, seed=0), {}
    for name, own in drawn.items():
        summary, lead = summarise(own, {}), summarise(drawn[MODEL], {"lead": own})["lead"]
        results[name] = {
            key: summary[key],
            f"{key}_interval": summary["intervals"][key],
            "model_lead_interval": lead[key]["interval"],
        }
    return results
