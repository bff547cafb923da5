"""Checks of one column's known values, which come sorted, against those in training."""

import numpy as np

from faultcast.model.manifest import Distribution
from faultcast.model.summary import MIN_ROWS, quantiles, shares_up_to
from faultcast.scoring.data_checks import findings
from faultcast.scoring.data_checks.findings import Finding

MIN_VALUES = 8
"""Even a sign that real data never shows needs this many values."""
WHOLE_TABLE = 100
"""Fewer rows may be one package's, and alike in any metric."""
_MIN_UNIT = 4.0
_MIN_UNIT_BY_SIZE = 6.0
_CERTAIN_UNIT = 100.0
_LEVELS = (np.arange(40) + 0.5) / 40


def missing(known: int, rows: int, usually_known: float) -> Finding | None:
    expected = rows * usually_known
    if expected >= MIN_VALUES and known <= 0.6 * expected - np.sqrt(expected) / 2:
        return Finding(findings.MISSING, {"share": 1 - known / rows})
    return None


def constant(column: np.ndarray, trained: Distribution) -> Finding | None:
    if len(column) < MIN_ROWS or column[0] != column[-1] or len(trained.values) == 1:
        return None
    usual = _share_at(trained, column[0])
    # A metric that is nearly always 0 may well be 0 throughout.
    is_unlikely = usual <= 0.95 and min(len(column), trained.known) * (1 - usual) >= 10
    if is_unlikely and (len(column) >= WHOLE_TABLE or usual <= 0.1):
        return Finding(findings.CONSTANT, {"value": column[0]})
    return None


def filled(column: np.ndarray, trained: Distribution) -> Finding | None:
    """Find gaps that were filled with 0, or with a mark such as -1 or 9999."""
    if len(column) < MIN_ROWS:
        return None
    value = column[len(column) // 2]
    share, usual = float(np.mean(column == value)), _share_at(trained, value)
    is_mark = value <= 0 or value > 2 * trained.values[-1] > 0
    is_sure = len(column) >= WHOLE_TABLE or (usual == 0 and value != 0)
    # The share of the other values that are gone.
    lost = (share - usual) / max(1 - usual, 1e-9)
    if is_mark and is_sure and lost >= 0.55 and share - usual >= (0.2 if lost >= 0.85 else 0.4):
        return Finding(findings.FILLED, {"value": value, "share": share, "usual": usual})
    return None


def negative(column: np.ndarray, lowest: float) -> Finding | None:
    count = int((column < 0).sum())
    if lowest >= 0 and count >= max(MIN_VALUES, len(column) / 4):
        return Finding(findings.NEGATIVE, {"share": count / len(column)})
    return None


def certain_unit(column: np.ndarray, trained: Distribution, is_unsteady: bool) -> Finding | None:
    """Find a change of scale with a sign that larger or smaller modules cannot give."""
    new, old = np.abs(column[column != 0]), _magnitudes(trained)
    if len(new) < MIN_VALUES or not len(old):
        return None
    factor, ends = _factor(new, old), np.abs([value for value in trained.values if value])
    is_count = trained.is_whole and ends.max() < 2**53
    step = _common_divisor(column) / np.gcd.reduce(ends.astype(int)) if is_count else 1
    if step >= _MIN_UNIT and factor >= _MIN_UNIT / 2:
        return findings.changed_unit(step)
    if 1 / _MIN_UNIT < factor < _MIN_UNIT:
        return None
    is_no_count = is_count and np.mean(new % 1 != 0) > 0.5
    is_no_share = 0.5 < ends.max() <= 1 and np.mean(new > 2) > 0.5 and not is_unsteady
    is_far_above = factor >= _CERTAIN_UNIT and np.mean(new > ends.max()) > 0.5
    is_far_below = factor <= 1 / _CERTAIN_UNIT and np.mean(new < ends.min()) > 0.5
    if is_no_count or is_no_share or ((is_far_above or is_far_below) and not is_unsteady):
        return findings.changed_unit(factor)
    return None


def likely_unit(column: np.ndarray, trained: Distribution) -> Finding | None:
    """Find a change of scale that is too large for chance."""
    new, old = np.abs(column[column != 0]), _magnitudes(trained)
    if len(new) < MIN_ROWS or not len(old):
        return None
    factor = _factor(new, old)
    nonzero = trained.known * (1 - _share_at(trained, 0))
    error = np.sqrt(np.log(new).var() / len(new) + np.log(old).var() / nonzero)
    least = _MIN_UNIT_BY_SIZE if len(column) >= WHOLE_TABLE else _MIN_UNIT_BY_SIZE**2
    if abs(np.log(factor)) >= max(np.log(least), np.log(3) + 3 * error):
        return findings.changed_unit(factor)
    return None


def _common_divisor(column: np.ndarray) -> int:
    """Counts that were multiplied share the factor. A few distinct ones may do so by chance."""
    distinct = np.unique(np.abs(column[column != 0]))
    if distinct[-1] >= 2**53 or (distinct % 1).any():
        return 1
    divisor = int(np.gcd.reduce(distinct.astype(int)))
    is_unlikely = (len(distinct) - 1) * np.log10(divisor) >= 4
    return divisor if is_unlikely or len(column) >= WHOLE_TABLE else 1


def _share_at(trained: Distribution, value: float) -> float:
    below, through = shares_up_to(trained, np.array([value]))
    return float(through[0] - below[0])


def _magnitudes(trained: Distribution) -> np.ndarray:
    """Return evenly spaced quantiles of the training values that are not 0, without their sign."""
    (below,), (through,) = shares_up_to(trained, np.zeros(1))
    levels = _LEVELS * (1 - through + below)
    values = np.abs(quantiles(trained, np.where(levels < below, levels, levels + through - below)))
    return values[values > 0]


def _factor(new: np.ndarray, old: np.ndarray) -> float:
    """Return the ratio of the geometric means."""
    return float(np.exp(np.clip(np.log(new).mean() - np.log(old).mean(), -600, 600)))
