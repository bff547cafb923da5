"""Fit one learner on one outer split, and predict its training rows out of fold."""

import time
import warnings
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from sklearn.exceptions import ConvergenceWarning

from faultcast.errors import InputError
from faultcast.evaluation.measures import roc_auc
from faultcast.messages import tr
from faultcast.model.features import logistic
from faultcast.model.manifest import Feature
from faultcast.training.data.splits import FINAL, OuterSplit, Split
from faultcast.training.learners.checked_export import NotExportable, faithful_graph
from faultcast.training.learners.onnx_export import serialised
from faultcast.training.learners.registry import LEARNERS
from faultcast.training.learners.spec import LearnerSpec
from faultcast.training.own_estimators import cause_of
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
    weight: np.ndarray | None = None


@dataclass(frozen=True, eq=False)
class FitResult:
    """A learner's probabilities in one outer split.

    inner, transfer: for the training rows, each from a model that did not see the row. `transfer`
        is NaN for a row that no transfer split holds out.
    test: for the test rows, or in the final split for the rows of `probe_rows`.
    graph, coefficients: the ONNX graph and a linear model's weights, in the final split only.
    reads: its setting `metrics`.
    estimator: the final fit itself, if it has no graph and may stay in memory.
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
    estimator: Any = None


def probe_rows(split: OuterSplit) -> np.ndarray:
    """Return the rows on which the saved model is checked against the trained one."""
    return split.train[:: len(split.train) // _PROBE_ROWS + 1]


def run_task(task: FitTask) -> FitResult:
    spec = task.spec
    estimator = fit(spec, task.X, task.y, task.weight)
    is_final = task.split.protocol == FINAL
    coefficients = None
    if is_final and not spec.own and hasattr(estimator, "coef_"):
        coefficients = [*estimator.intercept_.tolist(), *estimator.coef_[0].tolist()]
    transfer = task.split.transfer if spec.stacks else []
    graph = _graph(spec, estimator, task.X_test) if is_final and spec.stacks else None
    return FitResult(
        parameters=spec.described,
        stacks=spec.stacks,
        features=task.features,
        inner=out_of_fold_predict(spec, task.X, task.y, task.split.inner_splits, task.weight),
        transfer=out_of_fold_predict(spec, task.X, task.y, transfer, task.weight),
        test=probability(estimator, task.X_test),
        graph=graph,
        coefficients=coefficients,
        reads=spec.options.metrics,
        estimator=estimator if is_final and spec.may_stay_in_memory and not graph else None,
    )


def _graph(spec: LearnerSpec, estimator: Any, X: np.ndarray) -> bytes | None:
    if spec.own:
        with suppress(NotExportable):
            return faithful_graph(estimator, X, probability(estimator, X))
    elif export := LEARNERS[spec.name].export:
        return serialised(export(estimator))
    return None


def run_trial(task: FitTask) -> tuple[float | None, float]:
    """Return the inner folds' ROC-AUC, or `None` if fitting fails, and the seconds taken."""
    started = time.perf_counter()
    try:
        splits = task.split.inner_splits
        predicted = out_of_fold_predict(task.spec, task.X, task.y, splits, task.weight)
        auc = roc_auc(task.y, predicted, task.weight)
    except InputError:
        auc = None
    return auc, time.perf_counter() - started


def out_of_fold_predict(
    spec: LearnerSpec,
    X: np.ndarray,
    y: np.ndarray,
    splits: list[Split],
    weight: np.ndarray | None = None,
) -> np.ndarray:
    predicted = np.full(len(y), np.nan, dtype=np.float32)
    for train, test in splits:
        fitted = fit(spec, X[train], y[train], None if weight is None else weight[train])
        predicted[test] = probability(fitted, X[test])
    return predicted


def fit(spec: LearnerSpec, X: np.ndarray, y: np.ndarray, weight: np.ndarray | None = None) -> Any:
    try:
        with warnings.catch_warnings(record=bool(spec.own)) as caught:
            # The held-out scores say more about a fit than these warnings do.
            warnings.simplefilter("ignore", ConvergenceWarning)
            warnings.filterwarnings("ignore", "Using the fractional value max_samples")
            estimator = spec.fit(X, y, weight)
    except Exception as error:  # LightGBM's error class derives directly from Exception.
        if isinstance(error, ImportError | MemoryError) and not spec.own:
            raise
        raise InputError(
            tr(
                "could not be fitted ({cause}). Change its settings, or set `enabled: false`.",
                cause=cause_of(error),
            ),
            place=f"learners.{spec.name}",
        ) from error
    for warning in caught or ():
        _warn_once(f"{spec.name}: {warning.message}")
    return estimator


@lru_cache(maxsize=256)
def _warn_once(text: str) -> None:
    """Python would repeat an own learner's warning at each of hundreds of fits."""
    warnings.warn(text, stacklevel=2)


def probability(estimator: Any, X: np.ndarray, dtype: type = np.float32) -> np.ndarray:
    """A double's last bits depend on the memory layout of `X`, which a cluster may change."""
    try:
        if hasattr(estimator, "predict_proba"):
            predicted = np.asarray(estimator.predict_proba(X.copy("K")))[:, 1]
        else:
            predicted = logistic(np.asarray(estimator.decision_function(X.copy("K")), dtype=float))
        predicted = predicted.astype(dtype).reshape(len(X))
    except Exception as error:  # The user's own learner may raise anything.
        raise InputError(
            tr("could not predict ({cause}).", cause=cause_of(error)), place=estimator
        ) from error
    if not np.isfinite(predicted).all():
        raise InputError(tr("training diverged. Lower its learning_rate."), place=estimator)
    return predicted
