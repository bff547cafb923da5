"""The points of the ROC, precision-recall, calibration and effort curves."""

import numpy as np
import pandas as pd

from faultcast.evaluation.measures import by_rank
from faultcast.evaluation.scorecard import SIZE_ALONE, EvaluationSet

Curves = dict[str, pd.DataFrame]
"""By kind of curve: the columns `line`, `x` and `y`."""

_MAX_POINTS = 300
_MIN_ROWS_PER_BIN = 25


def curves(evaluation: EvaluationSet) -> Curves:
    label = evaluation.label
    points: dict[str, dict[str, tuple[np.ndarray, np.ndarray]]] = {
        "roc": {},
        "precision_recall": {},
        "calibration": {},
    }
    if label.min() == label.max():
        return {}
    for name in (evaluation.main, SIZE_ALONE):
        predictions = evaluation.models[name]
        found, false_alarms = _cumulative(predictions.order, label, 1 - label)
        points["roc"][name] = (false_alarms / false_alarms[-1], found / found[-1])
        points["precision_recall"][name] = (
            found[1:] / found[-1],
            found[1:] / (found + false_alarms)[1:],
        )
        points["calibration"][name] = _binned(predictions.probability, label)
    if not evaluation.size_is_stand_in:
        points["effort"] = {}
        for name, order in evaluation.inspection_orders.items():
            found, read = _cumulative(order, label, evaluation.lines)
            points["effort"][name] = (read / read[-1], found / found[-1])
    return {
        kind: pd.concat([_thinned(name, *xy) for name, xy in lines.items()], ignore_index=True)
        for kind, lines in points.items()
    }


def _cumulative(order: np.ndarray, *amounts: np.ndarray) -> list[np.ndarray]:
    return [np.append(0, steps.cumsum()) for steps in by_rank(order, np.ones(len(order)), *amounts)]


def _binned(probability: np.ndarray, label: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    count = int(np.clip(len(label) // _MIN_ROWS_PER_BIN, 1, 10))
    edges = np.quantile(probability, np.linspace(0, 1, count + 1)[1:-1])
    means = (
        pd.DataFrame({"x": probability, "y": label}).groupby(np.digitize(probability, edges)).mean()
    )
    return means["x"].to_numpy(), means["y"].to_numpy()


def _thinned(name: str, x: np.ndarray, y: np.ndarray) -> pd.DataFrame:
    chosen = np.unique(np.linspace(0, len(x) - 1, _MAX_POINTS).round().astype(int))
    return pd.DataFrame({"line": name, "x": x[chosen].round(5), "y": y[chosen].round(5)})
