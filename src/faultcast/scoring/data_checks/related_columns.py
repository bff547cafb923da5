"""Checks of how columns stand to one another: swapped, copied, or joined to the wrong rows.

Each takes `usable`, which marks the paired metrics that vary and have no finding yet.
"""

import numpy as np

from faultcast.model.summary import square
from faultcast.scoring.data_checks import findings
from faultcast.scoring.data_checks.comparison import Comparison
from faultcast.scoring.data_checks.findings import Finding
from faultcast.scoring.data_checks.single_columns import MIN_VALUES, WHOLE_TABLE

# Between releases, a column's misfit to its own metric is about 0.1, and between projects 0.3.
_FITS = 0.5
_DISPLACED = 0.45


def swapped(comparison: Comparison, usable: np.ndarray) -> dict[int, Finding]:
    """Find pairs of columns that each fit the other's metric better than their own."""
    misfits, noise, rows = comparison.misfits, comparison.noise, len(comparison.sample)
    gains = misfits.diagonal()[:, None] - misfits
    gain, least = (gains + gains.T) / 2, np.minimum(gains, gains.T)
    crossed = np.maximum(misfits, misfits.T)
    chance = max(0.06, 0.75 * noise) if rows >= WHOLE_TABLE else 2 * noise
    is_better = (least > 0) & (gain >= crossed / 3 + chance)
    # Some metrics bound others: a class has no more public methods than methods.
    old, new = square(comparison.trained.larger), comparison.sample.larger
    was_bound = (old == 0) & (old.T * comparison.trained.rows >= MIN_VALUES)
    is_reversed = was_bound & (new.T == 0) & (new * rows >= MIN_VALUES) & (least > -noise)
    is_swap = (is_better | is_reversed | is_reversed.T) & (crossed < _FITS)
    pairs = np.argwhere(np.triu(is_swap & np.outer(usable, usable))).tolist()
    found: dict[int, Finding] = {}
    for first, second in sorted(pairs, key=lambda pair: -gain[pair[0], pair[1]]):
        if first not in found and second not in found:
            found[first] = Finding(findings.SWAPPED, other=second)
            found[second] = Finding(findings.SWAPPED, other=first)
    return found


def displaced(comparison: Comparison, usable: np.ndarray) -> dict[int, Finding]:
    """Find columns that fit another metric far better, as when a header has slipped by one."""
    misfits = comparison.misfits
    best = misfits.min(axis=1)
    is_displaced = (misfits.diagonal() - best >= _DISPLACED + 2 * comparison.noise) & (best < 0.4)
    return {
        metric: Finding(findings.DISPLACED, other=int(misfits[metric].argmin()))
        for metric in np.flatnonzero(usable & is_displaced).tolist()
    }


def copied(comparison: Comparison, usable: np.ndarray) -> dict[int, Finding]:
    old, new = square(comparison.trained.larger), comparison.sample.larger
    is_copy = np.outer(usable, usable) & (new + new.T == 0) & (old + old.T >= 0.4)
    values, far = comparison.sample.values, comparison.distances
    return {
        metric: Finding(findings.COPIED, other=other)
        for metric, other in np.argwhere(is_copy).tolist()
        if far[metric] >= far[other]
        and np.sum(values[:, metric] == values[:, other]) >= WHOLE_TABLE
    }


def misaligned(comparison: Comparison, usable: np.ndarray) -> dict[int, Finding]:
    """Find columns that keep their values, but no longer vary with the columns close to them."""
    # Rows that were picked by one metric weaken its correlations, but move its values too.
    steady = usable & (comparison.distances[: len(usable)] < 0.15)
    old, new = comparison.correlations, comparison.sample.correlations
    chance = 1 / np.sqrt(len(comparison.sample))
    ties = old * np.outer(steady, steady) * (abs(old) >= max(0.5, 0.3 + 3 * comparison.noise))
    found: dict[int, Finding] = {}
    while True:
        count = np.count_nonzero(ties, axis=1)
        left = (new * np.sign(ties)).sum(axis=1) / np.maximum(count, 1)
        is_lost = (count >= 2) & (left < min(0.12, 2.5 * chance))
        if not is_lost.any():
            return found
        metric = int(np.argmax(count * is_lost))
        found[metric] = Finding(findings.MISALIGNED, other=int(abs(ties[metric]).argmax()))
        ties[metric] = ties[:, metric] = 0
