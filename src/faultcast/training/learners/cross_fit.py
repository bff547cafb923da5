"""Fit one learner on one outer split, and predict its training rows out of fold."""

import time
import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
from sklearn.exceptions import ConvergenceWarning

from faultcast.errors import InputError
from faultcast.evaluation.measures import roc_auc
from faultcast.messages import tr
from faultcast.model.manifest import Feature
from faultcast.training.data.splits import FINAL, OuterSplit, Split
from faultcast.training.learners.onnx_export import serialised
from faultcast.training.learners.registry import LEARNERS
from faultcast.training.learners.spec import LearnerSpec
from faultcast.training.serialization import Array, Blob

_PROBE_ROWS = 2000


@dataclass(frozen=True, eq=False)
class FitTask:
    """The work of one worker. `X` and `y` are the split's training rows."""

    spec: LearnerSpec
    split: OuterSplit
    features: tuple[Feature, ...]
    X: np.ndarray
    y: np.ndarray
    X_test: np.ndarray


@dataclass(frozen=True, eq=False)
class FitResult:
    """A learner's probabilities in one outer split.

    inner, transfer: for the training rows, each from a model that did not see the row. `transfer`
        is NaN for a row that no transfer split holds out.
    test: for the test rows, or in the final split for the rows of `probe_rows`.
    graph, coefficients: the ONNX graph and a linear model's weights, in the final split only.
    reads: its setting `metrics`.
    """

    parameters: dict[str, Any]
    stacks: bool
    features: tuple[Feature, ...]
    inner: Array
    transfer: Array
    test: Array
    graph: Blob | None
    coefficients: list[float] | None
    reads: str = ""


def probe_rows(split: OuterSplit) -> np.ndarray:
    """Return the rows on which the saved model is checked against the trained one."""
    return split.train[:: len(split.train) // _PROBE_ROWS + 1]


def run_task(task: FitTask) -> FitResult:
    spec, export = task.spec, LEARNERS[task.spec.name].export
    estimator = fit(spec, task.X, task.y)
    is_final = task.split.protocol == FINAL
    coefficients = None
    if is_final and hasattr(estimator, "coef_"):
        coefficients = [*estimator.intercept_.tolist(), *estimator.coef_[0].tolist()]
    transfer = task.split.transfer if spec.stacks else []
    return FitResult(
        parameters=spec.parameters,
        stacks=spec.stacks,
        features=task.features,
        inner=out_of_fold_predict(spec, task.X, task.y, task.split.inner_splits),
        transfer=out_of_fold_predict(spec, task.X, task.y, transfer),
        test=probability(estimator, task.X_test),
        graph=serialised(export(estimator)) if is_final and export and spec.stacks else None,
        coefficients=coefficients,
        reads=spec.options.metrics,
    )


def run_trial(task: FitTask) -> tuple[float | None, float]:
    """Return the inner folds' ROC-AUC, or `None` if fitting fails, and the seconds taken."""
    started = time.perf_counter()
    try:
        predicted = out_of_fold_predict(task.spec, task.X, task.y, task.split.inner_splits)
        auc = roc_auc(task.y, predicted)
    except InputError:
        auc = None
    return auc, time.perf_counter() - started


def out_of_fold_predict(
    spec: LearnerSpec, X: np.ndarray, y: np.ndarray, splits: list[Split]
) -> np.ndarray:
    predicted = np.full(len(y), np.nan, dtype=np.float32)
    for train, test in splits:
        predicted[test] = probability(fit(spec, X[train], y[train]), X[test])
    return predicted


def fit(spec: LearnerSpec, X: np.ndarray, y: np.ndarray) -> Any:
    try:
        with warnings.catch_warnings():
            # The held-out scores say more about a fit than these warnings do.
            warnings.simplefilter("ignore", ConvergenceWarning)
            warnings.filterwarnings("ignore", "Using the fractional value max_samples")
            return spec.fit(X, y)
    except (ImportError, MemoryError):
        raise
    except Exception as error:  # LightGBM's error class derives directly from Exception.
        raise InputError(
            tr(
                "could not be fitted ({cause}). Change its settings, or set `enabled: false`.",
                cause=str(error).strip(),
            ),
            place=f"learners.{spec.name}",
        ) from error


def probability(estimator: Any, X: np.ndarray) -> np.ndarray:
    # The last bits of a double depend on the memory layout of the inputs, which a cluster changes.
    predicted = estimator.predict_proba(X)[:, 1].astype(np.float32)
    if not np.isfinite(predicted).all():
        raise InputError(tr("training diverged. Lower its learning_rate."), place=estimator)
    return predicted
