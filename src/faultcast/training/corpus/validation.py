"""Score the held-out repositories with the finished model, beside the trivial rankings."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from faultcast.code.metrics.table import Level
from faultcast.evaluation.backtest import (
    MIN_FIXES,
    MODEL,
    YEARS_OF_CHANGES,
    rankings,
    share_in_riskiest_fifth,
)
from faultcast.evaluation.measures import roc_auc
from faultcast.scoring.repository.model import RepositoryModel, levelled
from faultcast.training.corpus.mining import LEVELS
from faultcast.training.corpus.samples import read_tables, sequences_of
from faultcast.training.corpus.settings import CorpusRepository

SNAPSHOTS = 3
_CALIBRATION_EDGES = (0, 0.01, 0.03, 0.1, 0.2, 0.4, 0.6, 1)


def validate(
    model: RepositoryModel, folder: Path, repositories: tuple[CorpusRepository, ...]
) -> dict[str, Any]:
    """Return, for each kind of unit, each repository's figures and their mean."""
    results: dict[str, Any] = {}
    for level in LEVELS:
        tables = read_tables(folder, repositories, level)
        rates = read_tables(folder, repositories, "rate")
        by_snapshot = pd.concat(rates).set_index(["repository", "snapshot", "level"]).sort_index()
        figures, predictions = [], []
        for table in tables:
            recent = table[table["years_back"].between(1, SNAPSHOTS)]
            for key, rows in recent.groupby(["repository", "snapshot"]):
                rate = by_snapshot.loc[(*key, level)]
                logit = model.rank_rows(level, rows, sequences_of(rows))
                predicted = levelled(model.unit_model(level), logit, logit, rate.to_dict())
                figures.append(_snapshot_figures(rows, predicted, level, int(rate["fixes"])))
                predictions.append(predicted.assign(is_fixed=rows["bugs"].to_numpy() > 0))
        if figures:
            results[level] = _summarised(pd.DataFrame(figures), pd.concat(predictions))
    changes = [
        _change_figures(model, table) for table in read_tables(folder, repositories, "change")
    ]
    if judged := [figures for figures in changes if figures]:
        results["change"] = _with_mean(pd.DataFrame(judged).set_index("repository"))
    return results


def _snapshot_figures(
    rows: pd.DataFrame, predicted: pd.DataFrame, level: Level, fixes: int
) -> dict[str, Any]:
    is_fixed, share = (rows["bugs"].to_numpy() > 0).astype(int), rows["fix_share"].to_numpy()
    figures = {
        "repository": rows["repository"].iloc[0],
        "count.fixes": fixes,
        "count.predicted_fixes": predicted["expected_fixes"].sum(),
        "count.fixed_units": is_fixed.sum(),
        "count.predicted_fixed_units": predicted["probability"].sum(),
    }
    if fixes and not is_fixed.all():
        for name, (score, picked) in rankings(rows, predicted, level).items():
            figures[f"roc_auc.{name}"] = roc_auc(is_fixed, score)
            figures[f"found.{name}"] = share[picked].sum() / share.sum()
    return figures


def _summarised(snapshots: pd.DataFrame, predictions: pd.DataFrame) -> dict[str, Any]:
    by_repository = snapshots.groupby("repository")
    table = by_repository.mean()
    for count in ("fixes", "fixed_units"):
        ratio = (snapshots[f"count.predicted_{count}"] + 0.5) / (snapshots[f"count.{count}"] + 0.5)
        # A year too high and a year too low must not cancel.
        factor = np.exp(np.log(ratio).abs().groupby(snapshots["repository"]).median())
        table[f"factor.{count}"] = factor
    bins = pd.cut(predictions["probability"], _CALIBRATION_EDGES, include_lowest=True)
    calibration = predictions.groupby(bins, observed=True).agg(
        rows=("is_fixed", "size"), predicted=("probability", "mean"), actual=("is_fixed", "mean")
    )
    return {
        **_with_mean(table),
        "median_factor": {
            name: table[f"factor.{name}"].median() for name in ("fixes", "fixed_units")
        },
        "calibration": calibration.round(4).to_dict("records"),
    }


def _change_figures(model: RepositoryModel, table: pd.DataFrame) -> dict[str, Any] | None:
    rows = table[table["years_back"] <= YEARS_OF_CHANGES]
    is_blamed = rows["is_blamed"].to_numpy()
    if min(is_blamed.sum(), (1 - is_blamed).sum()) < MIN_FIXES:
        return None
    probability = model.change_probability(rows)
    figures = {
        "repository": rows["repository"].iloc[0],
        "count.changes": len(rows),
        "count.blamed": is_blamed.sum(),
        "count.predicted_blamed": probability.sum(),
    }
    for name, score in ((MODEL, probability), ("lines_added", rows["lines_added"].to_numpy())):
        figures[f"roc_auc.{name}"] = roc_auc(is_blamed, score)
        figures[f"in_riskiest_fifth.{name}"] = share_in_riskiest_fifth(is_blamed, score)
    return figures


def _with_mean(table: pd.DataFrame) -> dict[str, Any]:
    def known(row: pd.Series) -> dict[str, float]:
        return {str(name): round(float(value), 4) for name, value in row.dropna().items()}

    return {
        "mean": known(table.mean()),
        "repositories": {name: known(row) for name, row in table.iterrows()},
    }
