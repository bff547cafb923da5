"""The checks that an older model file allows, from each metric's median and range alone."""

import numpy as np

from faultcast.model.manifest import Metric
from faultcast.model.summary import MIN_ROWS
from faultcast.scoring.data_checks import findings, single_columns
from faultcast.scoring.data_checks.findings import Finding

# The median function of another code base is within a factor of 10 of the starter's.
_UNIT = 30.0


def check(column: np.ndarray, metric: Metric, is_unsteady: bool, rows: int) -> Finding | None:
    """`column` holds the known values among `rows`, sorted."""
    if metric.low == metric.high:  # It may have been empty in training too.
        return None
    found = single_columns.missing(len(column), rows, usually_known=0.9)
    if found or len(column) < single_columns.MIN_VALUES:
        return found
    found = single_columns.negative(column, metric.low)
    return found if found or is_unsteady else _constant(column, metric) or _unit(column, metric)


def _constant(column: np.ndarray, metric: Metric) -> Finding | None:
    value = column[0]
    least = single_columns.WHOLE_TABLE if metric.low <= value <= metric.high else MIN_ROWS
    # A metric whose median is an end of its range may well have that value throughout.
    is_usual = value == metric.median and value in (metric.low, metric.high)
    if value == column[-1] and len(column) >= least and not is_usual:
        return Finding(findings.CONSTANT, {"value": value})
    return None


def _unit(column: np.ndarray, metric: Metric) -> Finding | None:
    median = float(np.median(column))
    if metric.low < 0 or min(median, metric.median) <= 0:
        return None
    factor = median / metric.median
    # A few rows may all be large or small, but not beyond the range, nor in parts of a count.
    was_count = not np.mod([metric.low, 2 * metric.median, metric.high], 1).any()
    is_odd = (column < metric.low) | (column > metric.high) | (was_count & (column % 1 != 0))
    is_sure = len(column) >= single_columns.WHOLE_TABLE and factor > _UNIT**1.5
    if not 1 / _UNIT < factor < _UNIT and (is_sure or is_odd.mean() > 0.5):
        return findings.changed_unit(factor)
    return None
