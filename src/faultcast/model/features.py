"""Turn metrics into a learner's features. Training and scoring share this code."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from faultcast.model.manifest import Feature
from faultcast.model.repository_manifest import Input

MAX_DEVIATIONS = 6.0


def signed_log(values: np.ndarray) -> np.ndarray:
    """Return ln(1 + |x|) with the sign of x. Metrics are heavy-tailed, and some are negative."""
    return np.sign(values) * np.log1p(np.abs(values))


def logistic(logit: np.ndarray) -> np.ndarray:
    return np.exp(-np.logaddexp(0, -logit))


@dataclass(frozen=True)
class Scaling:
    """How a kind of model scales what goes into its learners, and what comes out.

    grid: inputs lie on a grid that float32 holds exactly, so that a tree's threshold falls on the
        same side of each in the training library and in ONNX.
    max_probability: keeps a forest's 0 or 1 from outvoting the other learners.
    """

    logarithm: Callable[[np.ndarray], np.ndarray]
    grid: float
    max_probability: float

    def unscaled(
        self, values: np.ndarray, keys: Sequence[str], features: Sequence[Feature]
    ) -> np.ndarray:
        """Return a column for each feature, from complete `values` with a column for each key."""
        position = {key: index for index, key in enumerate(keys)}
        logs = self.logarithm(values)
        result = np.empty((len(values), len(features)))
        for column, feature in zip(result.T, features, strict=True):
            first, *others = (position[key] for key in feature.metrics)
            if feature.kind == "remainder":
                column[:] = self.logarithm(values[:, first] - values[:, others].sum(axis=1))
            else:
                column[:] = logs[:, first] - sum(logs[:, other] for other in others)
        return result

    def transform(
        self, values: np.ndarray, keys: Sequence[str], features: Sequence[Feature]
    ) -> np.ndarray:
        return self.scaled(self.unscaled(values, keys, features), features)

    def scaled(self, unscaled: np.ndarray, features: Sequence[Feature]) -> np.ndarray:
        means, spreads = np.array([(feature.mean, feature.spread) for feature in features]).T
        bounded = np.clip((unscaled - means) / spreads, -MAX_DEVIATIONS, MAX_DEVIATIONS)
        return (np.round(bounded * self.grid) / self.grid).astype(np.float32)

    def log_odds(self, probability: np.ndarray) -> np.ndarray:
        most = self.max_probability
        bounded = np.clip(np.asarray(probability, dtype=float), 1 - most, most)
        return np.log(bounded / (1 - bounded))


OF_TABLES = Scaling(signed_log, 2.0**16, 0.99)
# A repository's values are logarithms already, from `relative_logarithms`.
OF_REPOSITORIES = Scaling(np.asarray, 2.0**12, 0.9999)


def relative_logarithms(
    rows: pd.DataFrame, inputs: Sequence[Input], snapshot: pd.DataFrame
) -> np.ndarray:
    """Return the values of a repository's `rows`, which compare them with their `snapshot`."""

    def logarithms(frame: pd.DataFrame) -> np.ndarray:
        values = frame[[one.metric for one in inputs]].to_numpy(dtype=np.float32).astype(float)
        return np.log(values + [one.floor for one in inputs])

    logs = logarithms(rows)
    means = (logs if snapshot is rows else logarithms(snapshot)).mean(axis=0)
    return logs - means * [one.is_relative for one in inputs]


def describe(feature: Feature, names: dict[str, str]) -> str:
    """Write a feature as a formula of column names, where log stands for `signed_log`."""
    terms = [names[key] for key in feature.metrics]
    if feature.kind == "remainder":
        return f"log({' - '.join(terms)})"
    return " - ".join(f"log({term})" for term in terms)
