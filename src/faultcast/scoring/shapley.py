"""Why a module scores as it does: Shapley values of its metrics against a typical module."""

from collections.abc import Callable, Mapping

import numpy as np

from faultcast.messages import local_number, tr
from faultcast.model.manifest import Manifest
from faultcast.progress import Progress, silent
from faultcast.scoring.inputs import Inputs
from faultcast.tables.metric_names import in_words

_EVALUATIONS_PER_ROW = 256
_CELLS_PER_BLOCK = 1_000_000
_MAX_REASONS = 3
_MIN_EFFECT = 0.02


def contributions(
    log_odds_of: Callable[[np.ndarray], np.ndarray],
    values: np.ndarray,
    typical: np.ndarray,
    progress: Progress = silent,
) -> np.ndarray:
    """Return each metric's contribution to a row's log-odds, relative to the `typical` row.

    Metrics move from the typical value to the row's own one at a time, in fixed random orders
    and their reverses. Every row uses the same orders, so no row affects another's result.
    """
    width = len(typical)
    generator = np.random.default_rng(0)
    forward = [
        generator.permutation(width) for _ in range(max(_EVALUATIONS_PER_ROW // width // 2, 2))
    ]
    turns = np.array(forward + [width - 1 - turn for turn in forward])
    moved = turns[:, None, :] < np.arange(width + 1)[None, :, None]

    effects = np.empty_like(values)
    block = max(_CELLS_PER_BLOCK // moved.size, 1)
    for start in range(0, len(values), block):
        rows = values[start : start + block]
        mixed = np.where(moved, rows[:, None, None, :], typical)
        steps = np.diff(log_odds_of(mixed.reshape(-1, width)).reshape(mixed.shape[:3]))
        effects[start : start + block] = np.take_along_axis(steps, turns[None], axis=2).mean(axis=1)
        progress("explain", start + len(rows), len(values))
    return effects


def reasons(
    effects: np.ndarray,
    row: int,
    inputs: Inputs,
    manifest: Manifest,
    others: Mapping[str, float] | None = None,
) -> str:
    """Name what does most to make a row's risk higher, or lower, than is typical.

    `effects` has one entry for each metric. `others` gives further reasons, each with its effect.
    """
    other_phrases = list(others or {})
    effects = np.append(effects, list((others or {}).values()))
    direction = 1 if effects.sum() >= 0 else -1

    def phrase(position: int) -> str:
        if position >= len(manifest.metrics):
            return other_phrases[position - len(manifest.metrics)]
        metric = manifest.metrics[position]
        return tr(
            "{metric} is {value} (typical {typical})",
            metric=in_words(metric.key, inputs.names[position]),
            value=_number(inputs.values[row, position]),
            typical=_number(metric.median),
        )

    top = np.argsort(-direction * effects, kind="stable")[:_MAX_REASONS]
    phrases = [phrase(position) for position in top if direction * effects[position] >= _MIN_EFFECT]
    if not phrases:
        return tr("close to a typical module")
    if direction > 0:
        return tr("higher risk: {reasons}", reasons="; ".join(phrases))
    return tr("lower risk: {reasons}", reasons="; ".join(phrases))


def _number(value: float) -> str:
    return local_number(f"{value:,.0f}") if 100 <= abs(value) < 1e15 else f"{value:.3g}"
