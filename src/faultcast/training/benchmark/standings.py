"""From every split's scores to the ranks and tests of each measure, as JSON."""

from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from faultcast.evaluation import ranks
from faultcast.evaluation.scorecard import SIZE_ALONE
from faultcast.training.benchmark import LOWER_IS_BETTER

FACTORS = ("base_learner", "selector", "rebalance")


def standings(scores: pd.DataFrame, measure: str, overlap: float | None) -> dict[str, Any] | None:
    """Rank the methods by one measure, or return `None` if no table has it."""
    sign = -1 if measure in LOWER_IS_BETTER else 1
    names, tables = _by_split(scores, measure)
    if not tables:
        return None
    by_table = sign * np.array([splits.mean(axis=0) for splits in tables.values()])
    has_scores = ~np.isnan(by_table).all(axis=0)
    ranked = [name for name, has in zip(names, has_scores, strict=True) if has]
    filled = [_worst_for_failed(sign * splits[:, has_scores]) for splits in tables.values()]
    evidence = ranks.Evidence.of(filled, overlap)
    within = ranks.ranks_within(np.nan_to_num(by_table[:, has_scores], nan=-1e200))
    groups, size = evidence.scott_knott_ranks(), ranked.index(SIZE_ALONE)

    def against_size(at: int) -> dict[str, Any]:
        interval = evidence.interval(at, size)
        d = ranks.cohens_d(evidence.means, evidence.variances, at, size)
        deltas = [ranks.cliffs_delta(splits[:, at], splits[:, size]) for splits in filled]
        return {
            "value": float(sign * (evidence.means[at] - evidence.means[size])),
            "interval": sorted(sign * end for end in interval) if interval else None,
            "tables_ahead": int((within[:, at] < within[:, size]).sum()),
            "cohens_d": d if np.isfinite(d) else None,
            "cliffs_delta": float(np.mean(deltas)),
        }

    test = ranks.friedman(within)
    return {
        "ranks": [
            {
                "learner": ranked[at],
                "scott_knott_rank": int(groups[at]),
                "mean_rank": float(within[:, at].mean()),
                "mean": float(sign * evidence.means[at]),
                "minus_size": None if at == size else against_size(at),
            }
            for at in map(int, np.argsort(-evidence.means, kind="stable"))
        ],
        "unit": evidence.unit,
        "friedman": asdict(test) if test else None,
        "by_table": {
            table: {n: None if np.isnan(v) else sign * v for n, v in zip(names, row, strict=True)}
            for table, row in zip(tables, by_table.tolist(), strict=True)
        },
    }


def factor_standings(
    scores: pd.DataFrame, methods: list[dict[str, Any]], measure: str, overlap: float | None
) -> dict[str, Any]:
    """Where several factors vary, rank the choices of each, averaged over the other factors."""
    learners = [method for method in methods if method["learner"] != SIZE_ALONE]
    levels = {factor: {m["learner"]: m[factor] for m in learners} for factor in FACTORS}
    counts = {factor: len(set(level.values())) for factor, level in levels.items()}
    varied = [factor for factor in FACTORS if counts[factor] > 1]
    if len(varied) < 2 or np.prod(list(counts.values())) != len(learners):
        return {}
    split, found = ["table", "repeat", "fold"], {}
    for factor in varied:
        named = scores.assign(learner=scores["learner"].replace(levels[factor]))
        means = named.groupby([*split, "learner"], sort=False)[measure].mean(skipna=False)
        found[factor] = (standings(means.reset_index(), measure, overlap) or {}).get("ranks")
    return found


def _by_split(scores: pd.DataFrame, measure: str) -> tuple[list[str], dict[str, np.ndarray]]:
    """Return the methods, and for each table that has the measure, their scores on each split."""
    names = scores["learner"].unique().tolist()
    values = scores[measure].to_numpy().reshape(-1, len(names))
    table = scores["table"].to_numpy()[:: len(names)]
    is_defined = ~np.isnan(values[:, names.index(SIZE_ALONE)])
    return names, {
        name: values[is_defined & (table == name)] for name in pd.unique(table[is_defined])
    }


def _worst_for_failed(splits: np.ndarray) -> np.ndarray:
    """A method that failed on a table gets the scores of the worst one there, so it never gains."""
    means = splits.mean(axis=0)
    return np.where(np.isnan(means), splits[:, [np.nanargmin(means)]], splits)
