"""Every measure of several models on the same rows, each beside the baselines."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from faultcast.evaluation import bootstrap, measures
from faultcast.evaluation.bootstrap import BootstrapScores

SIZE_ALONE = "size_alone"
ALL_CLEAN = "all_clean"
NO_SIZE = "the table has no size column; name one with --size"


@dataclass(frozen=True, eq=False)
class ModelPredictions:
    """One model's predictions. Rows are ranked by `rank` if given, or else by probability."""

    probability: np.ndarray
    predicted: np.ndarray
    rank: np.ndarray | None = None

    @property
    def order(self) -> np.ndarray:
        return self.probability if self.rank is None else self.rank

    def take(self, rows: np.ndarray) -> "ModelPredictions":
        return ModelPredictions(self.probability[rows], self.predicted[rows], self.order[rows])


@dataclass(frozen=True, eq=False)
class EvaluationSet:
    """Labelled rows and each model's predictions. The model `SIZE_ALONE` ranks by size itself."""

    label: np.ndarray
    groups: np.ndarray
    models: dict[str, ModelPredictions]
    main: str
    size_is_stand_in: bool

    def take(self, rows: np.ndarray) -> "EvaluationSet":
        models = {name: predictions.take(rows) for name, predictions in self.models.items()}
        return EvaluationSet(
            self.label[rows], self.groups[rows], models, self.main, self.size_is_stand_in
        )

    @property
    def lines(self) -> np.ndarray:
        return measures.inspection_cost(self.models[SIZE_ALONE].order)

    @property
    def inspection_orders(self) -> dict[str, np.ndarray]:
        probability = self.models[self.main].probability
        return {
            "riskiest_first": probability,
            "riskiest_per_line_first": probability / self.lines,
            "largest_first": self.lines,
            "smallest_first": -self.lines,
        }


def draw_models(evaluation: EvaluationSet, resamples: int, seed: int) -> BootstrapScores:
    nothing = np.zeros(len(evaluation.label))
    models = {**evaluation.models, ALL_CLEAN: ModelPredictions(nothing, nothing)}

    def measure(weights: np.ndarray) -> BootstrapScores:
        return {
            name: measures.ranking(predictions.order, evaluation.label, weights)
            | measures.decisions(predictions.predicted, evaluation.label, weights)
            | measures.calibration(predictions.probability, evaluation.label, weights)
            for name, predictions in models.items()
        }

    return bootstrap.draw(measure, evaluation.groups, resamples, seed)


def summarise_models(draws: BootstrapScores) -> dict[str, Any]:
    baselines = {"minus_size": draws[SIZE_ALONE]}
    return {
        name: bootstrap.summarise(scores, {} if name == SIZE_ALONE else baselines)
        for name, scores in draws.items()
    }


def summarise_counts(evaluation: EvaluationSet, draws: BootstrapScores) -> dict[str, Any]:
    return {
        "rows": len(evaluation.label),
        "defective": int(evaluation.label.sum()),
        "models": summarise_models(draws),
    }


def scorecard(
    evaluation: EvaluationSet, draws: BootstrapScores, resamples: int, seed: int
) -> dict[str, Any]:
    card = summarise_counts(evaluation, draws)
    if evaluation.size_is_stand_in:
        return card | {"effort": None, "undefined": {"effort": NO_SIZE}}
    return card | {"effort": _effort(evaluation, resamples, seed)}


def _effort(evaluation: EvaluationSet, resamples: int, seed: int) -> dict[str, Any]:
    orders, lines = evaluation.inspection_orders, evaluation.lines

    def measure(weights: np.ndarray) -> BootstrapScores:
        return {
            n: measures.effort(order, evaluation.label, lines, weights)
            for n, order in orders.items()
        }

    draws = bootstrap.draw(measure, evaluation.groups, resamples, seed)
    baselines = {f"minus_{name}": draws[name] for name in ("largest_first", "smallest_first")}
    return {
        name: bootstrap.summarise(scores, baselines if name.startswith("riskiest") else {})
        for name, scores in draws.items()
    }


def headline_models(scores: dict[str, Any]) -> dict[str, Any]:
    """Return the scores that a protocol's verdict is based on."""
    return (scores if scores["headline"] == "pooled" else scores["mean_of_projects"])["models"]
