"""Adaptive importance sampling of a model's parameters."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import gammaln, logsumexp

from faultcast.reliability.growth.history import History
from faultcast.reliability.growth.models.registry import Model

POSTERIOR_DRAWS = 3000
_PROPOSALS = 600
_MAX_ROUNDS = 8
_TARGET_SAMPLE_SIZE = 0.25 * _PROPOSALS
_MIN_SAMPLE_SIZE = 0.05 * _PROPOSALS
_DEGREES = 5
# Every model is an approximation, so the likelihood is tempered beyond this many failures.
_MAX_EVIDENCE = 2000


@dataclass(frozen=True)
class WeightedDraws:
    """`log_weights` and `log_levels` have a row for each memory of the level's drift."""

    values: list[np.ndarray]
    log_weights: np.ndarray
    log_levels: np.ndarray

    @property
    def has_converged(self) -> bool:
        return _effective_size(logsumexp(self.log_weights, axis=0)) >= _MIN_SAMPLE_SIZE


def failures_per_count(history: History, dispersion: float) -> float:
    """Return how many of the history's failures tell as much as one independent failure."""
    return max(dispersion, history.failures / _MAX_EVIDENCE)


def sampled(
    model: Model,
    weighted: Callable[[list[np.ndarray]], WeightedDraws],
    generator: np.random.Generator,
) -> WeightedDraws:
    """Draw from Student's t, adapting it until the effective sample size is large enough."""
    size = len(model.coordinates)
    centre, root = np.zeros(size), 1.3 * np.eye(size)
    for _ in range(_MAX_ROUNDS):
        steps = generator.standard_t(_DEGREES, (_PROPOSALS, size))
        normals = centre + steps @ root.T
        draws = weighted(
            [
                np.clip(coordinate.prior(normals[:, [n]]), coordinate.low, coordinate.high)
                for n, coordinate in enumerate(model.coordinates)
            ]
        )
        draws.log_weights[:] += _log_normal_over_t(normals, steps) + np.log(np.diag(root)).sum()
        log_weights = logsumexp(draws.log_weights, axis=0)
        if np.isinf(log_weights.max()) or _effective_size(log_weights) >= _TARGET_SAMPLE_SIZE:
            break
        for _ in range(40):
            if _effective_size(log_weights) >= _MIN_SAMPLE_SIZE:
                break
            log_weights = log_weights / 2
        weights = _normalised(log_weights)
        centre = weights @ normals
        scatter = (weights * (normals - centre).T) @ (normals - centre)
        root = np.linalg.cholesky(scatter + 1e-10 * np.eye(size))
    return draws


def resampled(log_weights: np.ndarray, generator: np.random.Generator) -> tuple[np.ndarray, ...]:
    """Return the indices of equally likely draws along each axis, by systematic resampling."""
    marks = (np.arange(POSTERIOR_DRAWS) + generator.random()) / POSTERIOR_DRAWS
    cumulative = np.cumsum(_normalised(log_weights))
    return np.unravel_index(np.searchsorted(cumulative, marks * cumulative[-1]), log_weights.shape)


def _log_normal_over_t(normals: np.ndarray, steps: np.ndarray) -> np.ndarray:
    constant = gammaln(_DEGREES / 2) - gammaln((_DEGREES + 1) / 2) + np.log(_DEGREES / 2) / 2
    return (constant - normals**2 / 2 + (_DEGREES + 1) / 2 * np.log1p(steps**2 / _DEGREES)).sum(1)


def _normalised(log_weights: np.ndarray) -> np.ndarray:
    weights = np.exp(log_weights - log_weights.max())
    return weights / weights.sum()


def _effective_size(log_weights: np.ndarray) -> float:
    return float(1 / (_normalised(log_weights) ** 2).sum())
