"""Export an estimator that faultcast does not know, and check that the graph agrees with it."""

import logging
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from lightgbm import LGBMModel
from sklearn.naive_bayes import GaussianNB

from faultcast.messages import tr
from faultcast.model.onnx_session import Graph
from faultcast.training.learners import onnx_export

# Tighter than a whole stack's tolerance, since calibration can stretch a member's errors.
_TOLERANCE = 1e-5


class NotExportable(Exception):
    """Its text says why."""


def faithful_graph(estimator: Any, X: np.ndarray, expected: np.ndarray) -> bytes:
    """Return the first export that gives the probabilities `expected` for the rows `X`."""
    gaps = []
    for export in _exporters(estimator):
        try:
            with warnings.catch_warnings(action="ignore"):
                logging.getLogger("skl2onnx").setLevel(logging.ERROR)
                content = onnx_export.serialised(export(estimator))
            gaps.append(np.abs(Graph(content, "learner", "").probability(X) - expected).max())
        except Exception:  # Converters raise many kinds of error for what they do not know.
            continue
        if gaps[-1] <= _TOLERANCE:
            return content
    if gaps:
        raise NotExportable(tr("its ONNX graph differs from it by {gap:.1e}", gap=min(gaps)))
    raise NotExportable(tr("no converter to ONNX knows it"))


def _exporters(estimator: Any) -> list[Callable[[Any], Any]]:
    if hasattr(estimator, "to_onnx"):
        return [onnx_export.of_network]
    if isinstance(estimator, LGBMModel):
        return [onnx_export.by_onnxmltools]
    if isinstance(estimator, GaussianNB):
        return [onnx_export.of_naive_bayes]
    return [onnx_export.of_linear, onnx_export.of_forest, onnx_export.by_skl2onnx]
