"""Performance measures, computed for many weightings of the rows at once.

`weights` has a row for each module and a column for each bootstrap resample. Every measure
returns a value for each column, NaN where it is undefined.
"""

import numpy as np

Measures = dict[str, np.ndarray]

INSPECTED_SHARE = 0.2
CALIBRATION_BINS = 10

WHY_UNDEFINED = {
    "precision": "no module was predicted defective",
    "recall": "no module is defective",
    "f1": "no module is, or was predicted, defective",
    "mcc": "the labels or the predictions hold one class only",
}
ONE_CLASS = "the labels hold one class only"


def ranking(score: np.ndarray, label: np.ndarray, weights: np.ndarray) -> Measures:
    """Return ROC-AUC and average precision."""
    defective, clean = by_rank(score, weights, label, 1 - label)
    found, false_alarms = defective.cumsum(axis=0), clean.cumsum(axis=0)
    all_defective, all_clean = found[-1], false_alarms[-1]
    outranked = (clean * (found - defective / 2)).sum(axis=0)
    summed_precision = (defective * found / np.maximum(found + false_alarms, 1e-12)).sum(axis=0)
    return {
        "roc_auc": _ratio(outranked, all_defective * all_clean),
        "average_precision": _ratio(summed_precision, all_defective * (all_clean > 0)),
    }


def roc_auc(y_true: np.ndarray, y_score: np.ndarray, weight: np.ndarray | None = None) -> float:
    weights = np.ones((len(y_true), 1)) if weight is None else weight[:, None]
    return float(ranking(y_score, y_true, weights)["roc_auc"][0])


def decisions(predicted: np.ndarray, label: np.ndarray, weights: np.ndarray) -> Measures:
    cells = [
        (predicted == prediction) & (label == truth) for prediction in (1, 0) for truth in (1, 0)
    ]
    return from_confusion(*np.array(cells, dtype=float) @ weights)


def from_confusion(tp: np.ndarray, fp: np.ndarray, fn: np.ndarray, tn: np.ndarray) -> Measures:
    margins = (tp + fp) * (tp + fn) * (tn + fp) * (tn + fn)
    return {
        "accuracy": _ratio(tp + tn, tp + fp + fn + tn),
        "precision": _ratio(tp, tp + fp),
        "recall": _ratio(tp, tp + fn),
        "f1": _ratio(2 * tp, 2 * tp + fp + fn),
        "mcc": _ratio(tp * tn - fp * fn, np.sqrt(margins)),
    }


def calibration(probability: np.ndarray, label: np.ndarray, weights: np.ndarray) -> Measures:
    """Return the Brier score, and the expected calibration error over bins of equal width."""
    bins = np.minimum((probability * CALIBRATION_BINS).astype(int), CALIBRATION_BINS - 1)
    gaps = (bins == np.arange(CALIBRATION_BINS)[:, None]) * (probability - label)
    rows = weights.sum(axis=0)
    return {
        "brier": _ratio((probability - label) ** 2 @ weights, rows),
        "calibration_error": _ratio(np.abs(gaps @ weights).sum(axis=0), rows),
    }


def inspection_cost(size: np.ndarray) -> np.ndarray:
    """Return the lines to read in each module. An empty one costs as much as the smallest other."""
    return np.maximum(size, size[size > 0].min() if (size > 0).any() else 1)


def effort(
    priority: np.ndarray, label: np.ndarray, lines: np.ndarray, weights: np.ndarray
) -> Measures:
    """Return effort-aware measures of inspecting by falling `priority`, with ties at random."""
    defective, clean, cost = by_rank(priority, weights, label, 1 - label, lines)
    total = defective.sum(axis=0)
    budget_left = INSPECTED_SHARE * cost.sum(axis=0) - (cost.cumsum(axis=0) - cost)
    inspected = np.clip(budget_left / np.maximum(cost, 1e-12), 0, 1)

    best = _area(*by_rank(label / lines, weights, label, lines))
    worst = 1 - best
    first = (defective > 0).argmax(axis=0), np.arange(weights.shape[1])
    clean_before = (clean.cumsum(axis=0) - clean)[first] + clean[first] / (defective[first] + 1)
    return {
        "recall_at_20_percent": _ratio((defective * inspected).sum(axis=0), total),
        "popt": 1 - _ratio(best - _area(defective, cost), (best - worst).round(12)),
        "clean_before_first": np.where(total > 0, clean_before, np.nan),
    }


def by_rank(score: np.ndarray, weights: np.ndarray, *amounts: np.ndarray) -> list[np.ndarray]:
    """Sum each weighted amount over the rows of equal score, from the highest score down."""
    distinct, rank = np.unique(-score, return_inverse=True)
    if weights.size == len(score):  # With one weighting, a sparse matrix costs more than it saves.
        shape = (len(distinct), *weights.shape[1:])
        return [np.bincount(rank, amount * weights.ravel()).reshape(shape) for amount in amounts]

    from scipy.sparse import csr_array  # Kept off the start-up path of `score`.

    cells, shape = (rank, np.arange(len(score))), (len(distinct), len(score))
    return [csr_array((amount.astype(float), cells), shape=shape) @ weights for amount in amounts]


def _area(defective: np.ndarray, cost: np.ndarray) -> np.ndarray:
    """Return the area under the curve of the share of defects found against that of lines read."""
    found = defective.cumsum(axis=0)
    return _ratio((cost * (found - defective / 2)).sum(axis=0), found[-1] * cost.sum(axis=0))


def _ratio(numerator: np.ndarray, denominator: np.ndarray) -> np.ndarray:
    return np.divide(
        numerator, denominator, out=np.full(np.shape(numerator), np.nan), where=denominator > 0
    )
