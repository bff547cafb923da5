"""A block diagram's analysis as plain values for strict JSON."""

from math import log10
from typing import TYPE_CHECKING, Any

import numpy as np

from faultcast.messages import tr
from faultcast.reliability.json_values import json_result
from faultcast.reliability.time_units import HOURS_A_YEAR

if TYPE_CHECKING:
    from faultcast.reliability.blocks.analysis import BlocksResult, StateCounts
    from faultcast.reliability.boolean.minimal_sets import MinimalSets
    from faultcast.reliability.fault_trees import FaultTreeResult

# Python refuses to read an integer of more than 4,300 digits.
_MAX_COUNT = 10**4000


def summary(result: "BlocksResult | FaultTreeResult") -> dict[str, Any]:
    """Return what `faultcast blocks --json` prints.

    Examples
    --------
    >>> from faultcast.reliability import blocks
    >>> components = {"a": {"failure_probability": 0.5}, "b": {"failure_probability": 0.25}}
    >>> system = blocks.load_system({"components": components, "works": "a or b"})
    >>> figures = blocks.summary(blocks.analyse(system))
    >>> figures["unavailability"], figures["minimal_cuts"]["sets"]
    (0.125, [['a', 'b']])
    """
    from faultcast.reliability import fault_trees

    if isinstance(result, fault_trees.FaultTreeResult):
        return fault_trees.summary(result)
    system, working, alive, steady = result.system, result.working, result.alive, result.steady
    reliability, mttf, allotment = result.reliability, result.mttf, result.rated.allotment
    curves: dict[str, Any] = {
        "availability": working and working.holds,
        "unavailability": working and working.fails,
        "down": result.down,
        "failed": alive and alive.fails,
        "reliability": reliability and reliability.holds,
        "unreliability": reliability and reliability.fails,
    }
    figures = {"availability": working, "reliability": reliability, "steady_availability": steady}
    ranges = {name: figure and figure.interval(-1) for name, figure in figures.items()}
    ranges["mttf"] = mttf.interval if mttf else None
    if (average := result.average) and (interval := average.interval(0)):
        ranges["average_unavailability"] = 1 - interval[1], 1 - interval[0]
    undefined = dict(result.undefined)
    if result.function is None:
        undefined["function"] = tr("it would be too long to read")
    if result.states["system"].working + result.states["system"].down > _MAX_COUNT:
        undefined["states"] = tr("a count has too many digits; see its log10")
    return json_result(
        illustrative=system.document.illustrative,
        function=result.function,
        time_unit=system.document.time_unit,
        time=None if result.rated.ranks_only else result.times[-1],
        **{name: None if figure is None else figure[-1] for name, figure in curves.items()},
        average_unavailability=average and average.fails[0],
        mttf=mttf and mttf.value,
        steady_availability=steady and steady.holds[0],
        downtime_hours_a_year=steady and steady.fails[0] * HOURS_A_YEAR,
        outage_rate=result.outage_rate,
        methods={
            name: figure.method for name, figure in (figures | {"mttf": mttf}).items() if figure
        },
        ranges={name: figure for name, figure in ranges.items() if figure},
        undefined=undefined,
        states=_counts(result.states["system"])
        | {name: _counts(result.states[name]) for name in ("series", "parallel")},
        fault_rate=result.rated.fault_rate,
        components=component_rows(result),
        minimal_paths=_sets(result.paths, system.names),
        minimal_cuts=_sets(result.cuts, system.names),
        curves={"time": result.times, **curves},
        unmatched=allotment.unmatched if allotment else (),
        matched_twice=allotment.shared if allotment else (),
        notes=result.notes,
    )


def component_rows(result: "BlocksResult") -> list[dict[str, Any]]:
    """Return a row for each component, the most critical first. NaN stands for the unknown."""
    system, allotment = result.system, result.rated.allotment
    known = np.nan if result.rated.ranks_only else 1.0
    faults = allotment.faults if allotment else {}
    rows = []
    for number in result.importance.ranking():
        name, component = system.names[number], system.components[number]
        rows.append(
            {
                "name": name,
                **result.importance.row(number, ranks_only=result.rated.ranks_only),
                "availability": known * result.own_availability[number],
                "failure_rate": np.nan if component.weibull else known * component.rate,
                "expected_faults": faults.get(name, np.nan),
            }
        )
    return rows


def _counts(counts: "StateCounts") -> dict[str, Any]:
    found: dict[str, Any] = {}
    for name, count in (("working", counts.working), ("down", counts.down)):
        if count <= _MAX_COUNT:
            found[name] = count
        else:
            found |= {name: None, f"{name}_log10": log10(count)}
    return found


def _sets(found: "MinimalSets", names: list[str]) -> dict[str, Any]:
    sets = [[names[member] for member in members] for members in found.sets]
    return {"complete": found.complete, "sets": sets}
