"""Failure histories: two short published series, and simulated ones."""

import numpy as np

from faultcast.reliability.growth import History

# Days between the first 26 failures of the Naval Tactical Data System (Jelinski and Moranda, 1972).
NTDS = [9, 12, 11, 4, 7, 2, 5, 8, 5, 7, 1, 6, 1, 9, 4, 1, 3, 3, 6, 1, 11, 33, 7, 91, 2, 1]
# Failures in each CPU hour of Musa's system 1.
BELL = [27, 16, 11, 10, 11, 7, 2, 5, 3, 1, 4, 7, 2, 5, 5, 6, 0, 5, 1, 1, 2, 1, 2, 1, 1]


def equal_faults(total, decays, seed=0, span=100.0):
    """`total` faults, each found at one rate, watched for `decays` mean times to be found."""
    times = np.sort(np.random.default_rng(seed).exponential(span / decays, total))
    return History.from_times(times[times < span], span)


def steady(rate=5, intervals=40, seed=0):
    return History.from_counts(np.random.default_rng(seed).poisson(rate, intervals))
