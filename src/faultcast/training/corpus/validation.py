"""Score the held-out repositories with the finished model, beside the trivial rankings."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from faultcast.code.metrics.table import Level
from faultcast.evaluation.backtest import (
    YEARS_OF_CHANGES,
    change_rankings,
    rankings,
)
from faultcast.evaluation.curves import curves
from faultcast.evaluation.measures import roc_auc
from faultcast.evaluation.scorecard import SIZE_ALONE, EvaluationSet, ModelPredictions
from faultcast.evaluation.verdict import MAX_LAG_UNMENTIONED
from faultcast.messages import N_, tr
from faultcast.scoring.repository.model import RepositoryModel, levelled
from faultcast.training.corpus.mining import HELD_OUT, LEVELS, TABLES, read_tables, sequences_of
from faultcast.training.corpus.settings import CorpusRepository, CorpusSettings
from faultcast.training.data.splits import HELD_OUT_REPOSITORIES
from faultcast.training.ensemble.stacking import saved_name
from faultcast.training.parallel import Workers
from faultcast.training.results.cross_validation import Assessment, score_tables
from faultcast.training.results.files import read_predictions

SNAPSHOTS = 3
_TRAILED = {
    "function": N_(
        "When this model was validated, it ranked functions worse than their size did (ROC-AUC "
        "{auc:.3f} against {size:.3f})."
    ),
    "file": N_(
        "When this model was validated, it ranked files worse than their size did (ROC-AUC "
        "{auc:.3f} against {size:.3f})."
    ),
    "change": N_(
        "When this model was validated, it ranked changes worse than their lines added did "
        "(ROC-AUC {auc:.3f} against {size:.3f})."
    ),
}
_OF_CHANGES = ("roc_auc", "in_riskiest_fifth")
_CALIBRATION_EDGES = (0, 0.01, 0.03, 0.1, 0.2, 0.4, 0.6, 1)


def scored_snapshots(
    model: RepositoryModel, folder: Path, repositories: Sequence[CorpusRepository], level: Level
) -> Iterator[pd.DataFrame]:
    """Yield the mined rows of each snapshot, with the model's predictions and those of size."""
    for repository in repositories:
        for table in read_tables(folder, [repository], level):
            (rates,) = read_tables(folder, [repository], "rate")
            for date, rows in table.groupby("snapshot"):
                rate = rates[(rates["snapshot"] == date) & (rates["level"] == level)].iloc[0]
                logits = model.rank_rows(level, rows, sequences_of(rows)), np.log1p(rows["loc"])
                ours, by_size = (
                    levelled(model.unit_model(level), logit, logit, rate).set_axis(rows.index)
                    for logit in map(np.asarray, logits)
                )
                scored = rows.join(ours).join(by_size.add_prefix("size_"))
                yield scored.assign(snapshot_fixes=rate["fixes"])


def validate(
    model: RepositoryModel, folder: Path, settings: CorpusSettings, workers: Workers
) -> tuple[dict[str, Any], Assessment | None]:
    """Return each repository's figures and their mean by unit, and the functions' assessment."""
    results: dict[str, Any] = {}
    assessment = None
    for level in LEVELS:
        scored = scored_snapshots(model, folder, settings.held_out, level)
        if recent := [rows for rows in scored if 1 <= rows["years_back"].iloc[0] <= SNAPSHOTS]:
            figures = pd.DataFrame([_snapshot_figures(rows, level) for rows in recent])
            results[level] = _summarised(figures, pd.concat(recent))
            if level == "function":
                assessment = _assessed(pd.concat(recent), settings, workers)
    tables = read_tables(folder, settings.held_out, "change")
    if judged := [figures for table in tables if (figures := _change_figures(model, table))]:
        results["change"] = _with_mean(pd.DataFrame(judged).set_index("repository"))
    return results, assessment


def cautions(summary: dict[str, Any]) -> tuple[str, ...]:
    """Warn of each stack that trailed size: on the held-out repositories, or else in folds."""
    areas = {
        unit: (of["stack"], of["size"]) for unit, of in summary["cross_validated_roc_auc"].items()
    }
    for unit, figures in summary["held_out"].items():
        baseline = "roc_auc.lines_added" if unit == "change" else "roc_auc.size"
        if baseline in figures["mean"]:
            areas[unit] = figures["mean"]["roc_auc.model"], figures["mean"][baseline]
    return tuple(
        str(tr(_TRAILED[unit], auc=ours, size=size))
        for unit, (ours, size) in areas.items()
        if ours < size - MAX_LAG_UNMENTIONED
    )


def beside_champion(
    champion: RepositoryModel, predictions: Path | None, settings: CorpusSettings
) -> pd.DataFrame:
    """Return a run's tested functions with the champion's predictions, prefixed `old_`.

    Repositories that the champion was trained on are left out.
    """
    columns = ["source", "row", "table", "old_probability", "old_predicted"]
    if predictions is None:
        return pd.DataFrame(columns=[*columns, "module", "label"])
    folder = predictions.parent / (HELD_OUT if settings.held_out else TABLES)
    tested = settings.held_out or settings.repositories
    known = {source.first_commit for source in champion.manifest.corpus}
    sources = zip(tested, read_tables(folder, tested, "source"), strict=True)
    unseen = [one for one, source in sources if source["first_commit"].iloc[0] not in known]
    scored = [
        as_predictions(rows).rename(columns=lambda c: c if c in columns else f"old_{c}")[columns]
        for rows in scored_snapshots(champion, folder, unseen, "function")
    ]
    old = pd.concat(scored) if scored else pd.DataFrame(columns=columns)
    return read_predictions(predictions).merge(old, on=["source", "row"])


def as_predictions(rows: pd.DataFrame) -> pd.DataFrame:
    """Give scored snapshots the columns of predictions.csv, and their names as `table`."""
    return pd.DataFrame(
        {
            "source": rows["repository"],
            "row": rows.index + 1,
            "fold": rows["years_back"],
            "label": (rows["bugs"] > 0).astype(int),
            "size": rows["loc"],
            **{key: rows[key] for key in ("probability", "predicted", "module", "expected_faults")},
            "table": rows["repository"] + " " + rows["snapshot"],
        }
    )


def _assessed(rows: pd.DataFrame, settings: CorpusSettings, workers: Workers) -> Assessment:
    predictions = as_predictions(rows)
    main, sized = saved_name(settings.stack), ["size_probability", "size_predicted", "loc"]
    models = {
        main: ModelPredictions(*rows[["probability", "predicted"]].to_numpy(dtype=float).T),
        SIZE_ALONE: ModelPredictions(*rows[sized].to_numpy(dtype=float).T),
    }
    groups = rows.groupby(["repository", "module"]).ngroup().to_numpy()
    evaluation = EvaluationSet(predictions["label"].to_numpy(), groups, models, main, False)
    tables = predictions.pop("table").to_numpy()
    scores = score_tables(evaluation, tables, HELD_OUT_REPOSITORIES, settings, workers)
    return Assessment(HELD_OUT_REPOSITORIES, predictions, scores, curves(evaluation))


def _snapshot_figures(rows: pd.DataFrame, level: Level) -> dict[str, Any]:
    fixes = int(rows["snapshot_fixes"].iloc[0])
    is_fixed, share = (rows["bugs"].to_numpy() > 0).astype(int), rows["fix_share"].to_numpy()
    figures = {
        "repository": rows["repository"].iloc[0],
        "count.fixes": fixes,
        "count.predicted_fixes": rows["expected_fixes"].sum(),
        "count.fixed_units": is_fixed.sum(),
        "count.predicted_fixed_units": rows["probability"].sum(),
    }
    if fixes and not is_fixed.all():
        for name, (score, picked) in rankings(rows, rows, level).items():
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
    calibration = (
        predictions.assign(is_fixed=predictions["bugs"] > 0)
        .groupby(bins, observed=True)
        .agg(
            rows=("is_fixed", "size"),
            predicted=("probability", "mean"),
            actual=("is_fixed", "mean"),
        )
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
    if (results := change_rankings(model, rows)) is None:
        return None
    return {
        "repository": rows["repository"].iloc[0],
        "count.changes": len(rows),
        "count.blamed": rows["is_blamed"].sum(),
        "count.predicted_blamed": model.change_probability(rows).sum(),
        **{f"{key}.{name}": results[name][key] for name in results for key in _OF_CHANGES},
    }


def _with_mean(table: pd.DataFrame) -> dict[str, Any]:
    def known(row: pd.Series) -> dict[str, float]:
        return {str(name): round(float(value), 4) for name, value in row.dropna().items()}

    return {
        "mean": known(table.mean()),
        "repositories": {name: known(row) for name, row in table.iterrows()},
    }
