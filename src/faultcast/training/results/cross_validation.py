"""Score each split's models on its test rows, under every protocol that was asked for."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from faultcast.evaluation.bootstrap import BootstrapScores
from faultcast.evaluation.curves import Curves, curves
from faultcast.evaluation.scorecard import (
    SIZE_ALONE,
    EvaluationSet,
    ModelPredictions,
    draw_models,
    headline_models,
    scorecard,
    summarise_counts,
    summarise_models,
)
from faultcast.evaluation.verdict import verdict
from faultcast.model.features import logistic
from faultcast.scoring.model import DECIMALS, expected_faults
from faultcast.training.data.dataset import Dataset
from faultcast.training.data.splits import FINAL, OuterSplit, group_rows
from faultcast.training.ensemble.meta_learner import SIZE
from faultcast.training.ensemble.stacking import Blends, inputs_of, saved_name
from faultcast.training.learners.learn import FitResults
from faultcast.training.parallel import Workers
from faultcast.training.settings import Settings

NOT_EVALUATED = "not evaluated"


@dataclass(frozen=True, eq=False)
class Assessment:
    """One protocol's out-of-fold predictions, and the scores that follow from them."""

    protocol: str
    predictions: pd.DataFrame
    scores: dict[str, Any]
    curves: Curves


def assess(
    dataset: Dataset,
    splits: list[OuterSplit],
    learned: FitResults,
    blends: Blends,
    settings: Settings,
    workers: Workers,
) -> list[Assessment]:
    groups, main = group_rows(dataset), saved_name(settings.stack)
    names = np.array([table.name for table in dataset.tables])[dataset.table]
    stand_in = dataset.names[dataset.size] if dataset.size_is_stand_in else None
    assessments = []
    for protocol in dict.fromkeys(split.protocol for split in splits if split.protocol != FINAL):
        folds = [split for split in splits if split.protocol == protocol]
        frames = [_predictions(dataset, p, learned, blends, main) for p in folds]
        predictions = pd.concat(frames).sort_index()
        thresholds = {
            name: [blends[split.name][name].threshold for split in folds]
            for name in blends[folds[0].name]
        }
        rows = predictions.index
        evaluation = _evaluation_set(predictions, thresholds, groups[rows], main, dataset)
        scores = score_tables(evaluation, names[rows], protocol, settings, workers, stand_in)
        if all(table.are_counts for table in dataset.tables):
            scores["faults"] = {
                "expected": float(predictions["expected_faults"].sum()),
                "found": float(dataset.faults[rows].sum()),
            }
        scores["thresholds"] = thresholds
        assessments.append(Assessment(protocol, predictions, scores, curves(evaluation)))
    return assessments


def inner_verdict(
    dataset: Dataset, split: OuterSplit, learned: FitResults, blends: Blends, settings: Settings
) -> dict[str, str]:
    """Judge a stack on its inner folds. They also chose its weights, so they flatter it."""
    main, fitted = saved_name(settings.stack), learned.fitted[split.name]
    inputs = inputs_of(dataset, split, split.train, {n: fit.inner for n, fit in fitted.items()})
    scores = {main: blends[split.name][main].logit(inputs), SIZE_ALONE: inputs[SIZE]}
    models = {name: ModelPredictions(logistic(s), s > 0, s) for name, s in scores.items()}
    evaluation = EvaluationSet(dataset.label, group_rows(dataset), models, main, True)
    summary = summarise_models(draw_models(evaluation, settings.evaluate.resamples, settings.seed))
    return verdict(summary, main, len(dataset.row), int(dataset.label.sum()), None)


def _predictions(
    dataset: Dataset, split: OuterSplit, learned: FitResults, blends: Blends, main: str
) -> pd.DataFrame:
    rows, models = split.test, blends[split.name]
    tested = {name: fitted.test for name, fitted in learned.fitted[split.name].items()}
    inputs = inputs_of(dataset, split, rows, tested)
    logit = {name: blend.logit(inputs) for name, blend in models.items()}
    probability = {name: logistic(logit[name]).round(DECIMALS) for name in models}
    columns = {
        "source": dataset.sources[rows],
        "row": dataset.row[rows],
        "fold": split.fold,
        "label": dataset.label[rows],
        "size": dataset.sizes(split.train)[rows],
        "probability": probability[main],
        "predicted": (probability[main] >= models[main].threshold).astype(int),
        "module": [dataset.modules[row] for row in rows],
        "expected_faults": expected_faults(logit[main], models[main].counts).round(DECIMALS),
    }
    return pd.DataFrame(columns | probability, index=rows)


def _evaluation_set(
    predictions: pd.DataFrame,
    thresholds: dict[str, list[float]],
    groups: np.ndarray,
    main: str,
    dataset: Dataset,
) -> EvaluationSet:
    models = {}
    for name, by_fold in thresholds.items():
        probability = predictions[name].to_numpy()
        predicted = probability >= np.array(by_fold)[predictions["fold"] - 1]
        rank = predictions["size"].to_numpy() if name == SIZE_ALONE else None
        models[name] = ModelPredictions(probability, predicted, rank)
    return EvaluationSet(
        predictions["label"].to_numpy(), groups, models, main, dataset.size_is_stand_in
    )


def score_tables(
    evaluation: EvaluationSet,
    sources: np.ndarray,
    protocol: str,
    settings: Settings,
    workers: Workers,
    stand_in: str | None = None,
) -> dict[str, Any]:
    """Score the rows as a whole, and in each table that `sources` names for them."""
    resamples, seed = settings.evaluate.resamples, settings.seed
    tables = {name: evaluation.take(np.flatnonzero(sources == name)) for name in pd.unique(sources)}
    separate = list(tables.values()) if len(tables) > 1 else []
    tasks = [
        (rows, resamples, seed + number) for number, rows in enumerate([evaluation, *separate])
    ]
    pooled, *draws = workers.map("evaluate", draw_models, tasks)
    draws = draws or [pooled]

    card = scorecard(evaluation, pooled, resamples, seed)
    card["by_project"] = {
        name: summarise_counts(rows, drawn)
        for (name, rows), drawn in zip(tables.items(), draws, strict=True)
    }
    card["mean_of_projects"] = _mean_of_tables(draws, evaluation.main)
    # Where each table was scored by a different model, pooling their rankings would be meaningless.
    headline = "pooled" if protocol == "grouped" else "mean_of_projects"
    models = headline_models({"headline": headline, **card})
    conclusion = verdict(models, evaluation.main, card["rows"], card["defective"], stand_in)
    return {"protocol": protocol, "headline": headline, "verdict": conclusion, **card}


def _mean_of_tables(draws: list[BootstrapScores], main: str) -> dict[str, Any]:
    """Average over the tables with both classes. A measure undefined in any stays undefined."""
    usable = [table for table in draws if not np.isnan(table[main]["roc_auc"][0])] or draws
    means = {
        model: {
            name: np.mean([table[model][name] for table in usable], axis=0) for name in measures
        }
        for model, measures in usable[0].items()
    }
    ahead = sum(
        bool(table[main]["roc_auc"][0] > table[SIZE_ALONE]["roc_auc"][0]) for table in usable
    )
    return {"tables": len(usable), "ahead_of_size": ahead, "models": summarise_models(means)}
