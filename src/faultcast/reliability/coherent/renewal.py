"""A Weibull life with repairs, as an alternating renewal process convolved on a time grid."""

import numpy as np
from scipy.special import gamma, gammainc

_CELLS_A_LIFE = 400
_MIN_CELLS, _MAX_CELLS = 2**12, 2**17


@np.errstate(over="ignore")
def weibull_states(
    shape: float, scale: float, repair_rate: float, repairs: float, times: np.ndarray
) -> np.ndarray:
    """Return the probabilities of up, down and lost by time, good to about four digits."""
    if times[-1] == 0:
        return np.array([[1.0], [0], [0]]).repeat(len(times), axis=1)
    mean = scale * gamma(1 + 1 / shape)
    cells = int(np.clip(_CELLS_A_LIFE * times[-1] / min(scale, mean), _MIN_CELLS, _MAX_CELLS))
    edges, width = np.linspace(0, times[-1], cells + 1, retstep=True)
    hazards, size = (edges / scale) ** shape, 1 << (2 * cells - 1).bit_length()

    def convolved(one: np.ndarray, other: np.ndarray) -> np.ndarray:
        return np.maximum(
            np.fft.irfft(np.fft.rfft(one, size) * np.fft.rfft(other, size))[:cells], 0
        )

    # Averaging survival over each cell keeps the mean of a duration far shorter than a cell.
    mean_up_time = np.where(hazards < 1e-12, edges, mean * gammainc(1 / shape, hazards))
    life_survival = np.diff(mean_up_time) / width
    repair_survival = (
        np.exp(-repair_rate * edges[:-1]) * -np.expm1(-repair_rate * width) / (repair_rate * width)
    )
    cycle = convolved(-np.diff(life_survival, prepend=1), -np.diff(repair_survival, prepend=1))
    last_failure = np.exp(-hazards[:-1]) * -np.expm1(-np.diff(np.minimum(hazards, 1e300)))
    earlier_failures = np.zeros(cells)
    if repairs == np.inf:
        earlier_failures, last_failure = last_failure, earlier_failures
        while cycle.sum() > 1e-9:  # Each round doubles the number of cycles that are counted.
            earlier_failures, cycle = (
                earlier_failures + convolved(earlier_failures, cycle),
                convolved(cycle, cycle),
            )
    for _ in range(0 if repairs == np.inf else int(repairs)):
        earlier_failures, last_failure = (
            earlier_failures + last_failure,
            convolved(last_failure, cycle),
        )
    down, lost = (
        np.interp(times, edges, np.append(0, values))
        for values in (convolved(earlier_failures, repair_survival), np.cumsum(last_failure))
    )
    return np.array([np.maximum(1 - down - lost, 0), down, np.minimum(lost, 1)])
