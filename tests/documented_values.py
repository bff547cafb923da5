"""What the manual's examples must print, worked out with no help from the product."""

import math
from itertools import product

import numpy as np
from scipy.linalg import expm
from scipy.optimize import brentq


def goel_okumoto_total():
    """The maximum-likelihood equation for grouped counts."""
    counts = np.array([27, 16, 11, 10, 11, 7, 2, 5, 3, 1])
    mean_interval = counts @ np.arange(10) / counts.sum()
    rate = brentq(lambda b: 1 / math.expm1(b) - 10 / math.expm1(10 * b) - mean_interval, 0.01, 2)
    return counts.sum() / -math.expm1(-10 * rate)


def shop_reliability():
    """The chain of configs/architecture/shop.yaml. `write` is the database after a payment."""
    gateway, catalogue, basket, payment, database, write = range(6)
    rates = np.zeros((6, 6))
    rates[gateway, [catalogue, basket, payment]] = 2400, 900, 150
    rates[catalogue, [database, gateway]] = 3000, 6000
    rates[basket, database], rates[payment, write] = 7000, 1200
    rates[[database, write], gateway] = 4000, 1000
    leaving = rates.sum(axis=1) + np.array([1e-5, 4e-5, 6e-5, 3e-4, 2e-5, 9e-4])
    rates[payment, write] *= 1 - 1e-7
    return expm(100 * (rates - np.diag(leaving)))[gateway].sum()


def plant_availability():
    """Every state of configs/blocks/plant.yaml, where 1 is down."""
    states = list(product((0, 1), repeat=6))
    rates = np.zeros((64, 64))
    for state in states:
        failing = [1e-3, 5e-3 if state[0] else 1e-4, 8e-4, 8e-4, 8e-4, 2e-5]
        repairing = [0.5, *[0.1 / max(sum(state[1:5]), 1)] * 4, 0.25]
        for at, is_down in enumerate(state):
            after = states.index((*state[:at], 1 - is_down, *state[at + 1 :]))
            rates[states.index(state), after] = repairing[at] if is_down else failing[at]
    works = [not (s[0] and s[1]) and sum(s[2:5]) <= 1 and not s[5] for s in states]
    return expm(1000 * (rates - np.diag(rates.sum(axis=1))))[0] @ works


# The last number that each page's Python prints.
PRINTED = {
    "python": lambda: math.exp(-0.04),
    "estimators": lambda: 25 * 30 / 15,
    "growth": goel_okumoto_total,
    "blocks": plant_availability,
    "architecture": shop_reliability,
}
