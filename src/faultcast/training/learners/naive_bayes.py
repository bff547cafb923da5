"""Gaussian Naive Bayes, in double precision and with a temperature."""

from numbers import Real
from typing import Any, ClassVar, Self

import numpy as np
from scipy.special import log_softmax
from sklearn.naive_bayes import GaussianNB
from sklearn.utils._param_validation import Interval


class NaiveBayes(GaussianNB):
    """`temperature` divides the log-odds, which changes neither the ranking nor the cut at 0.5.

    Correlated metrics push most probabilities so near 0 or 1 that a stack's bounds would tie them.
    """

    _parameter_constraints: ClassVar[dict[str, Any]] = GaussianNB._parameter_constraints | {
        "temperature": [Interval(Real, 0, None, closed="neither"), None]
    }

    def __init__(
        self, *, priors: Any = None, var_smoothing: float = 1e-9, temperature: float | None = None
    ) -> None:
        super().__init__(priors=priors, var_smoothing=var_smoothing)
        self.temperature = temperature

    def fit(self, X: Any, y: Any, sample_weight: Any = None) -> Self:
        return super().fit(np.asarray(X, dtype=float), y, sample_weight)

    def predict_log_proba(self, X: Any) -> np.ndarray:
        return log_softmax(self.predict_joint_log_proba(X) / (self.temperature or 1), axis=1)
