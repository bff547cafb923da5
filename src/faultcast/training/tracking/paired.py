"""Paired bootstrap intervals for the differences between runs that share their test rows."""

import hashlib
import json
from collections.abc import Sequence
from io import BytesIO
from itertools import combinations
from typing import get_args

import numpy as np
import pandas as pd
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from faultcast.evaluation import bootstrap, measures
from faultcast.training.settings import Measure

LOWER_IS_BETTER = ("brier", "calibration_error")
EFFORT_MEASURES = ("recall_at_20_percent", "popt")
RANKING_MEASURES = ("roc_auc", "average_precision")
_DECISION_MEASURES = ("mcc", "f1", "precision", "recall", "accuracy")
MEASURES: tuple[str, ...] = get_args(Measure)

RESAMPLING = "resampling.json"
"""The artifact that gives the `table` and the resampling `group` of each predicted row."""

RESAMPLES = 1000
_NUMBERS = ["row", "fold", "label", "size", "probability", "predicted"]
_MAX_SHARE_OF_A_NAME = 0.05


def read_test_rows(predictions: bytes, resampling: bytes | None = None) -> pd.DataFrame:
    """Read predictions.csv, with each row's `table` and `group`.

    The rows are put in an order that does not depend on the names or the order of the tables, so
    that two runs on the same data line up. Raises `ValueError` if a file is damaged.
    """
    types = {"source": "str", "module": "str"} | dict.fromkeys(_NUMBERS, "float64")
    rows = pd.read_csv(
        BytesIO(predictions), usecols=list(types), dtype=types, keep_default_na=False
    )
    if rows.empty:
        raise ValueError("no predictions")
    if resampling is None:
        rows = rows.assign(table=rows.groupby(["source", "fold"]).ngroup(), group=_groups(rows))
    else:
        stored = pd.DataFrame(json.loads(resampling), columns=["table", "group"]).astype(int)
        rows = rows.assign(table=stored["table"].to_numpy(), group=stored["group"].to_numpy())
    rows = rows.sort_values(["source", "row"])
    digests = {source: _digest(table) for source, table in rows.groupby("source")}
    rows["digest"] = rows["source"].map(digests)
    return rows.sort_values(["digest", "source", "row"], ignore_index=True)


def rows_digest(rows: pd.DataFrame) -> str:
    """Return a digest that two results of `read_test_rows` share if their rows and labels do."""
    return _digest(rows)


def score(run: pd.DataFrame, measure: str) -> float:
    return float(bootstrap_scores([run], measure, pooled=False, resamples=0)[0, 0])


def bootstrap_scores(
    runs: Sequence[pd.DataFrame], measure: str, *, pooled: bool, resamples: int = RESAMPLES
) -> np.ndarray:
    """Score every run on the same resamples. Column 0 holds the scores on the rows as they are.

    Unless `pooled`, a score is the mean over the tables that hold both classes, as in training.
    """
    groups = _linked([run["group"].to_numpy() for run in runs])
    y_true = runs[0]["label"].to_numpy()
    strata = [np.arange(len(y_true))]
    if not pooled and measure not in EFFORT_MEASURES:
        tables = list(runs[0].groupby("table").indices.values())
        strata = [rows for rows in tables if np.ptp(y_true[rows]) > 0] or tables
    scores = [
        _draw([run.iloc[rows] for run in runs], groups[rows], measure, resamples, seed)
        for seed, rows in enumerate(strata)
    ]
    # A resample of a table with few defects may have none, and the other tables then stand alone.
    return np.ma.masked_invalid(scores).mean(axis=0).filled(np.nan)


def simultaneous_margins(scores: np.ndarray) -> np.ndarray:
    """Return the half-width of the interval of the difference between each pair of runs.

    The intervals hold for all pairs at once (the bootstrap max-t method). Intervals for one pair
    at a time would often crown whichever of several equal runs happened to score best.
    """
    resampled = scores[:, 1:][:, ~np.isnan(scores[:, 1:]).any(axis=0)]
    if resampled.shape[1] < RESAMPLES / 2:
        return np.full((len(scores), len(scores)), np.nan)
    errors = resampled - scores[:, :1]
    standard_errors = np.zeros((len(scores), len(scores)))
    largest_t = np.zeros(errors.shape[1])
    for i, j in combinations(range(len(scores)), 2):
        error = errors[i] - errors[j]
        if (spread := error.std()) > 1e-12:
            standard_errors[i, j] = standard_errors[j, i] = spread
            largest_t = np.maximum(largest_t, np.abs(error) / spread)
    return np.quantile(largest_t, bootstrap.CONFIDENCE) * standard_errors


def _draw(
    runs: list[pd.DataFrame], groups: np.ndarray, measure: str, resamples: int, seed: int
) -> np.ndarray:
    def score_all(weights: np.ndarray) -> bootstrap.BootstrapScores:
        return {str(n): {measure: _score(run, measure, weights)} for n, run in enumerate(runs)}

    draws = bootstrap.draw(score_all, groups, resamples, seed)
    return np.array([scores[measure] for scores in draws.values()])


def _score(run: pd.DataFrame, measure: str, weights: np.ndarray) -> np.ndarray:
    y_true, probability = run["label"].to_numpy(), run["probability"].to_numpy()
    if measure in RANKING_MEASURES:
        return measures.ranking(probability, y_true, weights)[measure]
    if measure in _DECISION_MEASURES:
        return measures.decisions(run["predicted"].to_numpy(), y_true, weights)[measure]
    if measure in EFFORT_MEASURES:
        size = run["size"].to_numpy()
        lines = np.maximum(size, size[size > 0].min() if (size > 0).any() else 1)
        return measures.effort(probability, y_true, lines, weights)[measure]
    return measures.calibration(probability, y_true, weights)[measure]


def _groups(rows: pd.DataFrame) -> np.ndarray:
    """Infer the groups of a run that stored none: rows predicted alike, or of one module."""
    alike = rows.groupby(["fold", "size", "probability"]).ngroup().to_numpy()
    repeats = rows.groupby(["source", "module"])["row"].transform("size")
    limit = np.maximum(_MAX_SHARE_OF_A_NAME * rows.groupby("source")["row"].transform("size"), 1)
    is_name = ~rows["module"].str.isdigit() & (repeats <= limit)
    named = rows.groupby(["fold", "module"]).ngroup().to_numpy()
    return _linked([alike, np.where(is_name, named, -1 - np.arange(len(rows)))])


def _linked(groupings: list[np.ndarray]) -> np.ndarray:
    """Merge groupings of the same rows: two rows share a group if they do in any of them."""
    count = len(groupings[0])
    first_rows = []
    for groups in groupings:
        _, first, member = np.unique(groups, return_index=True, return_inverse=True)
        first_rows.append(first[member])
    ends = np.tile(np.arange(count), len(groupings)), np.concatenate(first_rows)
    links = coo_array((np.ones(len(ends[0])), ends), (count, count))
    return connected_components(links, directed=False)[1]


def _digest(rows: pd.DataFrame) -> str:
    return hashlib.sha256(rows[["row", "label"]].to_numpy("<i8").tobytes()).hexdigest()
