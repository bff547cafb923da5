"""Extra trees fitted to the residuals of a size model, so that size is their fallback."""

from dataclasses import dataclass
from numbers import Integral
from typing import Any, ClassVar

import numpy as np
from sklearn.ensemble import ExtraTreesRegressor
from sklearn.linear_model import LogisticRegression
from sklearn.utils._param_validation import Interval

from faultcast.training.learners.base import BinaryLearner

# A node with less squared error than this holds rows of one label only.
_MIN_SQUARED_ERROR = 0.3
_LEAF = -1


@dataclass(repr=False, eq=False, kw_only=True)
class AnchoredTrees(BinaryLearner):
    """A logistic curve in the first feature, which is size, plus a forest on its residuals.

    A plain forest flattens the effect of size among the largest modules, where rows are few.
    """

    _parameter_constraints: ClassVar[dict[str, Any]] = {
        "n_estimators": [Interval(Integral, 1, None, closed="left")],
        "min_samples_leaf": [Interval(Integral, 1, None, closed="left")],
        "max_features": ExtraTreesRegressor._parameter_constraints["max_features"],
    }

    n_estimators: int = 150
    min_samples_leaf: int = 3
    max_features: str | float = "sqrt"
    random_state: int = 0

    def _fit(self, X: np.ndarray, y: np.ndarray) -> None:
        self.anchor_ = LogisticRegression().fit(X[:, :1].astype(float), y)
        residuals = y - self._by_size(X)
        self.forest_ = ExtraTreesRegressor(**self.get_params()).fit(X, residuals)
        for tree in (estimator.tree_ for estimator in self.forest_.estimators_):
            # Unlike a classifier, a regression tree goes on splitting rows of one label.
            is_pure = tree.impurity * tree.n_node_samples < _MIN_SQUARED_ERROR
            tree.children_left[is_pure] = _LEAF

    def _probability(self, X: np.ndarray) -> np.ndarray:
        return np.clip(self._by_size(X) + self.forest_.predict(X), 0, 1)

    def _by_size(self, X: np.ndarray) -> np.ndarray:
        return self.anchor_.predict_proba(X[:, :1].astype(float))[:, 1]
