"""The mean time to failure, as the integral of R(t)."""

from collections.abc import Callable
from math import inf

import numpy as np

_STEPS_AN_OCTAVE = (4, 16, 64, 256)
_NEGLIGIBLE = 1e-10
_MAX_OCTAVES = 200


def integral(reliability: Callable[[np.ndarray], np.ndarray], first: float) -> float:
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
