"""How far the change in a table's metrics moves a model's predictions.

The table is scored as it is, and again with each metric mapped rank for rank onto its training
distribution. The training rows' own scores would not do, since a forest overfits those.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from faultcast.model.features import logistic
from faultcast.model.summary import quantiles
from faultcast.progress import Progress
from faultcast.scoring.data_checks.comparison import Comparison
from faultcast.scoring.model import Model

LIMIT = 0.15
_MAX_WEIGHED = 30
_WEIGHED_ROWS = 1000
_DRAWS = 1000
_MAX_DRAWN_ROWS = 5000
_LEVELS = (np.arange(200) + 0.5) / 200


@dataclass(frozen=True)
class MetricDrift:
    """One metric's change.

    drift: the drift that it would cause alone.
    effect: the change that it alone would make to the mean probability.
    distance: the Kolmogorov-Smirnov distance from its training values.
    """

    metric: str
    drift: float
    effect: float
    distance: float
    training_median: float
    median: float


@dataclass(frozen=True)
class Drift:
    """`value` is the Wasserstein distance of the probabilities, over their mean in training.

    by_chance: what three tables in a thousand of this size would exceed, if nothing had changed.
    reference: the training table that this one is most like, or `None` for all of them together.
    metrics: those that moved most, the most responsible first.
    """

    value: float
    interval: tuple[float, float]
    limit: float
    by_chance: float
    reference: str | None
    training_mean: float
    mean: float
    metrics: tuple[MetricDrift, ...]

    @property
    def is_material(self) -> bool:
        return self.value > max(self.limit, self.by_chance)


def measure_drift(
    model: Model, comparison: Comparison, names: list[str], seed: int, progress: Progress
) -> tuple[Drift, np.ndarray, np.ndarray]:
    """Return the drift, the sample's probabilities, and those that it would have without drift."""
    random = np.random.default_rng(seed)
    medians = [metric.median for metric in model.manifest.metrics]
    sample = comparison.sample.values
    mapped = _as_in_training(comparison, model.manifest.size_column, random)
    new, old = (np.where(np.isnan(values), medians, values) for values in (sample, mapped))
    now, before = (logistic(model.log_odds(values)) for values in (new, old))
    # Where most modules are defective, it is the chance of being clean that informs.
    scale = max(min(before.mean(), 1 - before.mean()), 1e-6)

    def resampled(probabilities: np.ndarray, rows: int) -> np.ndarray:
        return _quantiles(random.choice(probabilities.astype(np.float32), (_DRAWS, rows)))

    reference = resampled(before, min(comparison.trained.rows, _MAX_DRAWN_ROWS))
    again, unchanged = (
        np.abs(resampled(one, len(now)) - reference).mean(axis=1) / scale for one in (now, before)
    )
    value, margin = _distance(now, before) / scale, 1.96 * float(again.std())

    rows = random.permutation(len(new))[:_WEIGHED_ROWS]
    # An empty column has a distance of 0.
    farthest = np.argsort(-comparison.distances, kind="stable")[:_MAX_WEIGHED]
    weighed = farthest[comparison.distances[farthest] > 0].tolist()
    metrics = []
    for done, metric in enumerate(weighed, 1):
        alone = old[rows]
        alone[:, metric] = new[rows, metric]
        moved = logistic(model.log_odds(alone))
        metrics.append(
            MetricDrift(
                metric=names[metric],
                drift=float(_distance(moved, before[rows]) / scale),
                effect=float(moved.mean() - before[rows].mean()),
                distance=float(comparison.distances[metric]),
                training_median=float(quantiles(comparison.trained.metrics[metric], np.array(0.5))),
                median=float(np.quantile(comparison.sample.columns[metric], 0.5, method="lower")),
            )
        )
        progress("drift", done, len(weighed))
    drift = Drift(
        value=float(value),
        interval=(float(max(value - margin, 0)), float(value + margin)),
        limit=LIMIT,
        by_chance=float(np.quantile(unchanged, 0.997)),
        reference=comparison.trained.name,
        training_mean=float(before.mean()),
        mean=float(now.mean()),
        metrics=tuple(sorted(metrics, key=lambda one: -one.drift)),
    )
    return drift, now, before


def _as_in_training(comparison: Comparison, size: int, random: np.random.Generator) -> np.ndarray:
    """Give each value the training value of the same rank. Ties go by size, as most metrics do."""
    values = comparison.sample.values
    order = np.lexsort((random.random(len(values)), values[:, size]))
    ranks = pd.DataFrame(values[order]).rank(method="first")
    levels = ((ranks - 0.5) / ranks.count()).to_numpy()
    mapped = values.copy()
    for metric, trained in enumerate(comparison.trained.metrics):
        if trained.known:
            mapped[order, metric] = quantiles(trained, levels[:, metric])
    return np.where(np.isnan(values), np.nan, mapped)


def _quantiles(draws: np.ndarray) -> np.ndarray:
    return np.sort(draws, axis=1)[:, (_LEVELS * draws.shape[1]).astype(int)]


def _distance(first: np.ndarray, second: np.ndarray) -> float:
    return float(np.abs(np.sort(first) - np.sort(second)).mean())
