"""The input and the output of a feature selector."""

from dataclasses import dataclass

import numpy as np

from faultcast.evaluation.measures import roc_auc
from faultcast.training.data.splits import Split, splits_of
from faultcast.training.settings import SelectSettings


@dataclass(frozen=True, eq=False)
class SelectorInput:
    """Training rows as standardised logarithms, with their labels (0 or 1) and inner folds."""

    X: np.ndarray
    y: np.ndarray
    folds: np.ndarray
    settings: SelectSettings
    seed: int

    @property
    def width(self) -> int:
        return self.X.shape[1]

    @property
    def splits(self) -> list[Split]:
        return splits_of(self.folds)

    def top(self, scores: np.ndarray) -> np.ndarray:
        """Return the positions of the best `scores`; `settings.top_share` says how many."""
        count = max(round(self.settings.top_share * self.width), 1)
        return np.sort(np.argsort(-scores, kind="stable")[:count])

    def strongest(self, count: int) -> np.ndarray:
        """Return the positions of the `count` metrics with the best univariate ROC-AUC."""
        strength = np.array([abs(roc_auc(self.y, column) - 0.5) for column in self.X.T])
        return np.sort(np.argsort(-strength, kind="stable")[:count])


@dataclass(frozen=True, eq=False)
class Selection:
    """The positions of the chosen metrics, and an optional sentence for the report."""

    metrics: np.ndarray
    note: str | None = None
