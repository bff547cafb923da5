"""Confidence intervals by a cluster bootstrap, with the same resamples for every model."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from faultcast.evaluation.measures import ONE_CLASS, WHY_UNDEFINED, Measures

CONFIDENCE = 0.95
_CELLS_PER_BLOCK = 1_500_000

BootstrapScores = dict[str, Measures]
"""By model and measure: the value on the rows as they are, then on each resample."""


def draw(
    measure: Callable[[np.ndarray], BootstrapScores], groups: np.ndarray, resamples: int, seed: int
) -> BootstrapScores:
    """Resample whole groups, since copies of a row are not independent evidence."""
    blocks = [measure(weights) for weights in _weights(groups, resamples, seed)]
    return {
        model: {name: np.concatenate([block[model][name] for block in blocks]) for name in names}
        for model, names in blocks[0].items()
    }


def summarise(scores: Measures, baselines: dict[str, Measures]) -> dict[str, Any]:
    """Return values with their intervals, and paired differences from each baseline, as JSON."""
    defined = {name: values for name, values in scores.items() if not np.isnan(values[0])}
    summary: dict[str, Any] = {
        name: float(values[0]) if name in defined else None for name, values in scores.items()
    }
    summary["intervals"] = {name: _interval(values) for name, values in defined.items()}
    for key, baseline in baselines.items():
        gaps = {name: values - baseline[name] for name, values in defined.items()}
        summary[key] = {
            name: {"value": float(gap[0]), "interval": _interval(gap)}
            for name, gap in gaps.items()
            if not np.isnan(gap[0])
        }
    if undefined := [name for name in scores if name not in defined]:
        summary["undefined"] = {name: WHY_UNDEFINED.get(name, ONE_CLASS) for name in undefined}
    return summary


def _interval(values: np.ndarray) -> list[float]:
    tail = (1 - CONFIDENCE) / 2
    return np.nanquantile(values, [tail, 1 - tail]).tolist()


def _weights(groups: np.ndarray, resamples: int, seed: int) -> Iterator[np.ndarray]:
    generator = np.random.default_rng(seed)
    distinct, member = np.unique(groups, return_inverse=True)
    count = len(distinct)
    yield np.ones((len(groups), 1))
    block = max(_CELLS_PER_BLOCK // len(groups), 1)
    for start in range(0, resamples, block):
        picks = generator.integers(count, size=(min(block, resamples - start), count))
        times = np.column_stack([np.bincount(pick, minlength=count) for pick in picks])
        yield times[member].astype(float)


def identical_rows(values: np.ndarray) -> np.ndarray:
    """Number the rows so that those with identical values share a number."""
    comparable = np.nan_to_num(values, nan=np.inf) + 0.0
    return np.unique(comparable, axis=0, return_inverse=True)[1].ravel()
