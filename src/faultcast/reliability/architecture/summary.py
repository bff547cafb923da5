"""An architecture analysis as plain values that strict JSON can hold."""

from dataclasses import asdict
from typing import Any

import numpy as np

from faultcast.messages import tr
from faultcast.reliability.architecture.analysis import ArchitectureResult
from faultcast.reliability.architecture.symbol_logs.estimate_flow import SymbolFit
from faultcast.reliability.json_values import json_result
from faultcast.reliability.rate_arguments import MAY_NEVER_FAIL


def summary(result: ArchitectureResult) -> dict[str, Any]:
    """Return what `faultcast architecture --json` prints.

    Returns
    -------
    dict
        An unknown figure is `None`, and the key `undefined` gives the reason.

    Examples
    --------
    >>> from faultcast.reliability.architecture import analyse, load_architecture, summary
    >>> model = load_architecture({"modules": {"app": {"failure_probability": 0.02}}})
    >>> [(row["name"], row["share"]) for row in summary(analyse(model))["modules"]]
    [('app', 1.0)]
    """
    architecture, rating, ranges = result.architecture, result.rating, result.ranges
    flow, allotment, known = result.solution.flow, rating.allotment, not result.withheld
    return json_result(
        illustrative=architecture.document.illustrative,
        kind="discrete" if flow.discrete else "continuous",
        time_unit=architecture.time_unit,
        time=result.time,
        **asdict(result.figures),
        undefined=_undefined(result),
        approximate_reliability=result.approximation,
        run_time=result.usage @ flow.durations if flow.discrete else None,
        fault_rate=rating.fault_rate,
        ranges=ranges
        and {
            "covers": ranges.covers,
            "draws": ranges.draws,
            "reliability": ranges.reliability if known else None,
            "mttf": ranges.mttf if known else None,
        },
        budget=result.budget
        and {key: getattr(result.budget, key) for key in ("measure", "target", "met")}
        | {"surely_met": result.surely_meets_target},
        testing=result.testing and {"test_time": rating.test_time} | asdict(result.testing),
        advice=result.advice and asdict(result.advice),
        observed=_observed_runs(result),
        errors="user" if rating.counts_user_errors else "all",
        failed_requests=failed_requests(result),
        unrated=rating.unrated,
        modules=module_rows(result),
        orders=[asdict(figures) for figures in result.orders],
        criterion=architecture.criterion,
        order_fits=[asdict(fit) for fit in architecture.order_fits],
        baum_welch=_baum_welch(architecture.symbol_fit),
        unmatched=allotment.unmatched if allotment else (),
        matched_twice=allotment.shared if allotment else (),
        notes=result.notes,
    )


def module_rows(result: ArchitectureResult) -> list[dict[str, Any]]:
    """Return a row for each module, with the largest share first. An unknown value is NaN."""
    solution, rating = result.solution, result.rating
    flow, shares, allotment = solution.flow, solution.shares, rating.allotment
    visits, nothing = flow.by_module(result.usage), np.full(len(flow.modules), np.nan)
    times = flow.by_module(result.usage * flow.durations) if flow.discrete else visits
    spent = visits if np.isnan(times).any() or not times.any() else times
    rates = nothing if result.withheld else solution.hazards.rates
    scored = allotment.faults if allotment else {}
    columns: dict[str, Any] = {
        "name": flow.modules,
        "share": nothing if shares is None else shares,
        "failure_rate": rates,
        "expected_faults": [scored.get(name, np.nan) for name in flow.modules],
        "time_share": spent / spent.sum(),
    }
    if flow.discrete:
        columns |= {"visits": visits, "time": times}
    if solution.hazards.chances.any():
        columns["failure_probability"] = solution.hazards.chances
    columns |= _observed_columns(result, times)
    if result.ranges and solution.can_fail:
        columns["share_range"] = result.ranges.shares.T
    if result.budget:
        factors = result.budget.factors
        columns |= {"budget_factor": factors, "budget_failure_rate": factors * rates}
    rows = [dict(zip(columns, cells, strict=True)) for cells in zip(*columns.values(), strict=True)]
    for module, row in enumerate(rows):
        row["if_fixed"] = asdict(result.gains[module]) if module in result.gains else None
    return [rows[module] for module in np.lexsort((-spent, -np.nan_to_num(columns["share"])))]


def failed_requests(result: ArchitectureResult) -> int | None:
    """Return how many traced requests failed for the user, if the traces are spans."""
    traces = result.architecture.traces
    return None if traces is None or traces.errors is None else int(traces.errors.user_errors.sum())


def _baum_welch(fit: SymbolFit | None) -> dict[str, Any] | None:
    if fit is None:
        return None
    moves = [
        {"from": m.source, "to": m.to, "probability": m.probability, "range": [m.low, m.high]}
        for m in fit.moves
    ]
    return {
        "start": dict(zip(fit.flow.modules, fit.flow.start, strict=True)),
        "transitions": moves,
        "emits": fit.emissions,
        "log_likelihood": fit.log_likelihood,
        "baseline_log_likelihood": fit.baseline_log_likelihood,
    }


def _observed_runs(result: ArchitectureResult) -> dict[str, int] | None:
    traces = result.architecture.traces
    if traces is None or traces.errors is None:
        return None
    return {key: getattr(traces.errors, key) for key in ("runs", "runs_with_errors", "failed_runs")}


def _observed_columns(result: ArchitectureResult, times: np.ndarray) -> dict[str, np.ndarray]:
    """Return what spans show of each module's errors. `times` is its mean time in a run."""
    traces = result.architecture.traces
    if traces is None or traces.errors is None:
        return {}
    untraced = len(times) - len(traces.names)
    calls, errors = (np.pad(n, (0, untraced)) for n in (traces.errors.calls, traces.errors.errors))
    is_timed = not np.isnan(traces.durations).all()
    with np.errstate(all="ignore"):
        return {
            "calls": calls,
            "errors": errors,
            "failed_requests": np.pad(traces.errors.user_errors, (0, untraced)),
            "observed_failure_probability": errors / calls,
            "observed_failure_rate": errors / (times * traces.errors.runs if is_timed else np.nan),
        }


def _undefined(result: ArchitectureResult) -> dict[str, str]:
    figures, reasons = result.figures, {}
    unseen = tr("no request failed") if result.rating.counts_user_errors else None
    if result.withheld:
        reasons = dict.fromkeys(("reliability", "failure_rate", "mttf"), result.withheld)
    elif np.isnan(figures.failure_rate):
        reasons = dict.fromkeys(("failure_rate", "mttf"), tr("no visit has a duration"))
    elif not np.isfinite(figures.mttf):
        reasons["mttf"] = unseen or tr(MAY_NEVER_FAIL)
    if result.testing and result.testing.needed_test_time == np.inf:
        reasons["needed_test_time"] = tr("testing alone does not meet the target")
    if result.solution.shares is None:
        reasons["share"] = result.withheld or unseen or tr("no module can fail")
    return reasons
