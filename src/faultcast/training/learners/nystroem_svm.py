"""A support vector machine whose cost grows linearly with the rows."""

from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any, ClassVar

import numpy as np
from scipy.special import expit
from sklearn.kernel_approximation import Nystroem
from sklearn.metrics.pairwise import rbf_kernel
from sklearn.svm import LinearSVC
from sklearn.utils._param_validation import Interval

from faultcast.training.learners.base import BinaryLearner

MARGIN_TO_LOG_ODDS = 2.0


@dataclass(repr=False, eq=False, kw_only=True)
class KernelSvm(BinaryLearner):
    """An SVM with a Gaussian kernel over at most `landmarks` rows (the Nystroem method).

    sharpness: the kernel's gamma times the number of features.
    Its probability is only the logistic of the margin, because the stack calibrates every learner.
    """

    _parameter_constraints: ClassVar[dict[str, Any]] = {
        "C": [Interval(Real, 0, None, closed="neither")],
        "sharpness": [Interval(Real, 0, None, closed="neither")],
        "landmarks": [Interval(Integral, 1, None, closed="left")],
    }

    C: float = 1.0
    sharpness: float = 1.0
    landmarks: int = 200
    random_state: int = 0

    def _fit(self, X: np.ndarray, y: np.ndarray) -> None:
        self.gamma_ = self.sharpness / X.shape[1]
        kernel = Nystroem(
            gamma=self.gamma_,
            n_components=min(self.landmarks, len(X)),
            random_state=self.random_state,
        )
        mapped = kernel.fit_transform(X.astype(float))
        machine = LinearSVC(C=self.C, dual=False, tol=1e-3).fit(mapped, y)
        self.centres_ = kernel.components_
        self.weights_ = kernel.normalization_.T @ machine.coef_[0]
        self.intercept_ = float(machine.intercept_[0])

    def decision_function(self, X: Any) -> np.ndarray:
        return self._margin(self._validated(X))

    def _margin(self, X: np.ndarray) -> np.ndarray:
        similarity = rbf_kernel(X.astype(float), self.centres_, gamma=self.gamma_)
        return similarity @ self.weights_ + self.intercept_

    def _probability(self, X: np.ndarray) -> np.ndarray:
        return expit(MARGIN_TO_LOG_ODDS * self._margin(X))
