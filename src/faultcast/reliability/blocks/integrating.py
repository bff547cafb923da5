"""The mean life, as the area under R(t)."""

from collections.abc import Callable
from math import inf

import numpy as np

_MOST_HALVINGS = 7


def integral(reliability: Callable[[np.ndarray], np.ndarray], first: float) -> float:
    """By the trapezoid rule in ln t, which converges very fast. `first` is when failures begin."""
    octaves = np.arange(-12, 9)
    while True:
        values = reliability(np.ldexp(first, octaves))
        areas = values * 2.0**octaves
        if not areas.any():
            return 0.0
        if areas[-1] < 1e-11 * areas.max():
            break
        if octaves[-1] > 250 or first * 2.0 ** octaves[-1] > 1e200:
            return inf
        octaves = np.arange(-12, 2 * octaves[-1])
    last = octaves[np.flatnonzero(areas > 1e-12 * areas.max())[-1]] + 1
    octaves, area = np.arange(min(octaves[areas.argmax()] - 22, last - 24), last), 0.0
    for halvings in range(1, _MOST_HALVINGS + 1):
        steps = 2**halvings
        times = np.ldexp(first * 2 ** (np.arange(steps) / steps), octaves[:, None]).ravel()
        values, step = reliability(times), np.log(2) / steps
        # Before the first time, R is as good as constant.
        earlier, area = area, step * (values @ times + values[0] * times[0] / np.expm1(step))
        if abs(area - earlier) < 1e-7 * area:
            break
    return float(area)
