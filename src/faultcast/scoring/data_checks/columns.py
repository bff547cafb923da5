"""Run the checks in order, so that each column gets the finding that explains it best."""

import re
from collections.abc import Collection, Iterable, Sequence

import numpy as np

from faultcast.model.manifest import PAIRED_METRICS, Manifest
from faultcast.model.summary import MIN_ROWS, sample_of
from faultcast.scoring.data_checks import ranges
from faultcast.scoring.data_checks import related_columns as related
from faultcast.scoring.data_checks import single_columns as single
from faultcast.scoring.data_checks.comparison import Comparison, Sample, comparisons
from faultcast.scoring.data_checks.findings import (
    DISPLACED,
    FILLED,
    LARGER,
    SMALLER,
    BrokenColumn,
    Finding,
)

SAMPLED_ROWS = 5000
_AS_LIKE = 1.5
# The findings that a second project's way of counting a metric can explain.
_BY_VALUES = (DISPLACED, FILLED, LARGER, SMALLER)
# Mined metrics that follow the calendar or the layout. A quiet year shrinks some a thousandfold.
_UNSTEADY = re.compile(
    r"recent|days|\dd$|density|activity|adjacent|linesfrom|share|peripheral|imports"
)


def broken_columns(
    values: np.ndarray,
    names: list[str],
    manifest: Manifest,
    absent: Collection[int] = (),
    unused: Sequence[str] = (),
) -> tuple[BrokenColumn, ...]:
    """Check `values`, which has a column for each of the model's metrics and NaN for gaps.

    `absent` holds the positions of metrics that the user knows the table to lack. `unused` holds
    the keys of any further columns, in the manifest's order.
    """
    if len(values) < single.MIN_VALUES:
        return ()
    sample = Sample(values[sample_of(len(values), SAMPLED_ROWS)])
    keys = [*manifest.keys, *unused]
    is_unsteady = [bool(manifest.labelling and _UNSTEADY.search(key)) for key in keys]
    if manifest.summary:
        nearest, *others = comparisons(sample, manifest, unused)
        found = _findings(nearest, is_unsteady)
        for other in others:
            # What another training table explains is no damage, if the new one resembles it too.
            is_alike = other.distance <= _AS_LIKE * nearest.distance
            is_closer = other.distances < nearest.distances / 2
            doubted = {
                m for m in found if is_alike or (is_closer[m] and found[m].template in _BY_VALUES)
            }
            if doubted - set(absent):
                explained = doubted - _findings(other, is_unsteady).keys()
                found = {m: one for m, one in found.items() if m not in explained}
    else:
        every = zip(sample.columns, manifest.metrics, is_unsteady, strict=True)
        found = _kept(enumerate(ranges.check(*one, rows=len(sample)) for one in every))
    return tuple(found[metric].about(metric, names) for metric in sorted(found.keys() - absent))


def _findings(comparison: Comparison, is_unsteady: list[bool]) -> dict[int, Finding]:
    sample, trained = comparison.sample, comparison.trained
    new, old = sample.columns, trained.metrics
    found = _kept(
        (m, single.missing(len(new[m]), len(sample), old[m].known / trained.rows))
        for m in range(len(old))
    )
    known = [m for m in range(len(old)) if len(new[m]) and old[m].known >= MIN_ROWS]

    def left(*, unsteady_too: bool = False) -> list[int]:
        return [m for m in known if m not in found and (unsteady_too or not is_unsteady[m])]

    def usable() -> np.ndarray:
        return (sample.varies & np.isin(np.arange(len(old)), left()))[:PAIRED_METRICS]

    def alone(suspects: dict[int, Finding], distrusted: Collection[int]) -> dict[int, Finding]:
        # In a quiet release most files get 0 in the metrics of change, and in no others.
        return {
            m: one
            for m, one in suspects.items()
            if not comparison.follows_peers(m, distrusted, one.template in (FILLED, DISPLACED))
        }

    constants = _kept((m, single.constant(new[m], old[m])) for m in left())
    found |= alone(constants, {*found, *constants})
    if len(sample) >= MIN_ROWS:
        found |= related.swapped(comparison, usable())
        found |= related.copied(comparison, usable())
    found |= _kept(
        (
            m,
            single.negative(new[m], old[m].values[0])
            or single.certain_unit(new[m], old[m], is_unsteady[m]),
        )
        for m in left(unsteady_too=True)
    )
    moved = _kept(
        (m, single.filled(new[m], old[m]) or single.likely_unit(new[m], old[m])) for m in left()
    )
    found |= alone(moved, found)
    if len(sample) >= single.WHOLE_TABLE:
        found |= alone(related.displaced(comparison, usable()), found)
        found |= related.misaligned(comparison, usable())
    return found


def _kept(checked: Iterable[tuple[int, Finding | None]]) -> dict[int, Finding]:
    return {metric: finding for metric, finding in checked if finding}
