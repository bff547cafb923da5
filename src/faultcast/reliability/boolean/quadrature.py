"""Integrals over time: the mean time to failure, and the mean over a mission."""

from collections.abc import Callable
from math import inf

import numpy as np

_STEPS_AN_OCTAVE = (4, 16, 64, 256)
_NEGLIGIBLE = 1e-10
_MAX_OCTAVES = 200
_OCTAVES_OF_A_MISSION, _POINTS_AN_OCTAVE = 16, 8
_TOLERANCE = 1e-6

Curve = Callable[[np.ndarray], np.ndarray]


def integral(reliability: Curve, first: float) -> float:
    """Integrate by the trapezoid rule in ln t, which converges very fast.

    `first` is roughly the time at which failures begin.
    """
    octaves = np.arange(-12, 4)
    while True:
        areas = reliability(np.ldexp(first, octaves)) * 2.0**octaves
        if areas[-1] <= _NEGLIGIBLE * areas.max():
            break
        if octaves[-1] > _MAX_OCTAVES:
            return inf
        # A chain's cost grows with the time, so the range grows slowly while the end may be near.
        octaves = np.arange(-12, octaves[-1] + 2 + max(octaves[-1] - 16, 0))
    if not areas.any():
        return 0.0
    last = octaves[np.flatnonzero(areas > _NEGLIGIBLE * areas.max())[-1]] + 1
    octaves = np.arange(octaves[areas.argmax()] - 24, last)
    for steps in _STEPS_AN_OCTAVE:
        times = np.ldexp(first * 2 ** (np.arange(steps) / steps), octaves[:, None]).ravel()
        areas, step = reliability(times) * times, np.log(2) / steps
        # Before the first time, R is as good as constant.
        fine, coarse = (
            n * step * (areas[::n].sum() + areas[0] / np.expm1(n * step)) for n in (1, 2)
        )
        if abs(fine - coarse) < 1e-5 * fine:  # Halving the step squares the error.
            break
    return float(fine)


def mean_of_smooth(curve: Curve, end: float) -> float:
    """Average from time 0 by Gauss's rule in each octave, since repairs settle early and fast.

    The times ascend, and each doubles an earlier one, which suits a Markov chain.
    """
    nodes, weights = np.polynomial.legendre.leggauss(_POINTS_AN_OCTAVE)
    starts = 2.0 ** np.arange(-_OCTAVES_OF_A_MISSION, 0)[:, None]
    values = curve((starts * (end * (nodes + 3) / 2)).ravel())
    return float(values @ (starts * weights / 2).ravel() + values[0] * starts[0, 0])


def mean_with_jumps(curve: Curve, edges: np.ndarray, most_points: float) -> float | None:
    """Average between the first edge and the last, or return `None` if that takes too many points.

    The curve may jump at the edges. A piece is split until two rules agree on it, which also finds
    a jump elsewhere. Both rules take the piece's ends, where a quick repair shows.
    """
    nodes = np.clip((1 - np.cos(np.linspace(0, np.pi, 9))) / 2, 1e-9, 1 - 1e-9)
    fine, coarse = _weights(nodes), _weights(nodes[::2])
    starts, widths, area = edges[:-1], np.diff(edges), 0.0
    while len(starts):
        if (most_points := most_points - len(starts) * len(nodes)) < 0:
            return None
        values = curve((starts[:, None] + widths[:, None] * nodes).ravel()).reshape(-1, len(nodes))
        areas = values @ fine * widths
        errors = np.abs(areas - values[:, ::2] @ coarse * widths)
        is_done = errors <= _TOLERANCE * (area + areas.sum()) / len(edges)
        area += areas[is_done].sum()
        starts = (starts[~is_done, None] + widths[~is_done, None] * np.arange(4) / 4).ravel()
        widths = np.repeat(widths[~is_done] / 4, 4)
    return float(area / (edges[-1] - edges[0]))


def _weights(nodes: np.ndarray) -> np.ndarray:
    """Return the weights that integrate a polynomial through the nodes, from 0 to 1."""
    powers = np.arange(len(nodes))
    return np.linalg.solve(nodes ** powers[:, None], 1 / (powers + 1))
