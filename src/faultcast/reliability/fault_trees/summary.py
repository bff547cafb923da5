"""A fault tree's analysis as plain values for strict JSON.

Where a block diagram has the same figure, the key is the same.
"""

from typing import TYPE_CHECKING, Any

import numpy as np

from faultcast.messages import tr
from faultcast.reliability.json_values import json_result
from faultcast.reliability.time_units import HOURS_A_YEAR

if TYPE_CHECKING:
    from faultcast.reliability.fault_trees.analysis import FaultTreeResult


def summary(result: "FaultTreeResult") -> dict[str, Any]:
    """Return what `faultcast blocks --json` prints for a fault tree.

    Examples
    --------
    >>> from faultcast.reliability import fault_trees
    >>> events = {"a": {"failure_probability": 0.5}, "b": {"failure_probability": 0.25}}
    >>> tree = fault_trees.load_fault_tree({"gates": {"outage": "a and b"}, "events": events})
    >>> figures = fault_trees.summary(fault_trees.analyse(tree))
    >>> figures["unavailability"], figures["components"][0]["raw"]
    (0.125, 4.0)
    """
    tree, allotment, steady = result.tree, result.allotment, result.steady_unavailability
    curves = {
        "availability": result.availability,
        "unavailability": result.unavailability,
        "reliability": result.availability if result.is_permanent else None,
        "unreliability": result.unavailability if result.is_permanent else None,
    }
    method = tr("bounds") if result.bounds else tr("decision diagram")
    is_quantified = result.unavailability is not None or result.bounds is not None
    return json_result(
        illustrative=tree.illustrative,
        top_event=tree.top,
        time_unit=tree.time_unit,
        time=None if result.ranks_only else result.times[-1],
        probability=result.probability,
        bounds=result.bounds and dict(zip(("lower", "upper"), result.bounds, strict=True)),
        **{name: None if curve is None else curve[-1] for name, curve in curves.items()},
        average_unavailability=result.average_unavailability,
        mttf=result.mttf,
        steady_availability=None if steady is None else 1 - steady,
        downtime_hours_a_year=None if steady is None else steady * HOURS_A_YEAR,
        outage_rate=result.outage_rate,
        uncertainty=_uncertainty(result),
        coherent=result.is_coherent,
        methods={"probability": method} if is_quantified else {},
        ranges={"mttf": result.mttf_interval} if result.mttf_interval else {},
        undefined=result.undefined,
        fault_rate=result.fault_rate,
        components=event_rows(result),
        minimal_cuts={
            "complete": result.cuts.complete,
            "sets": result.cut_sets,
            "probabilities": cut_set_probabilities(result),
        },
        curves={"time": result.times, **curves},
        unmatched=allotment.unmatched if allotment else (),
        matched_twice=allotment.shared if allotment else (),
        notes=result.notes,
    )


def event_rows(result: "FaultTreeResult") -> list[dict[str, Any]]:
    """Return a row for each basic event, the most important first. NaN stands for the unknown."""
    if (importance := result.importance) is None:
        return []
    known = np.nan if result.ranks_only else 1.0
    faults = result.allotment.faults if result.allotment else {}
    return [
        {
            "name": result.names[event],
            "label": result.tree.labels.get(result.names[event]),
            "probability": known * result.probabilities[event],
            **importance.row(event, ranks_only=result.ranks_only),
            "availability": known * (1 - result.probabilities[event]),
            "expected_faults": faults.get(result.names[event], np.nan),
        }
        for event in importance.ranking()
    ]


def cut_set_probabilities(result: "FaultTreeResult") -> list[float]:
    known = np.nan if result.ranks_only else 1.0
    return [known * result.probabilities[list(members)].prod() for members in result.cuts.sets]


def _uncertainty(result: "FaultTreeResult") -> dict[str, Any] | None:
    if (uncertainty := result.uncertainty) is None:
        return None
    return {
        "samples": len(uncertainty.samples),
        "mean": uncertainty.mean,
        "standard_deviation": uncertainty.samples.std(ddof=1),
        "percentiles": {str(percent): uncertainty.percentile(percent) for percent in (5, 50, 95)},
    }
