"""An architecture analysis as tables."""

from collections.abc import Callable
from itertools import islice
from typing import Any

import numpy as np

from faultcast.errors import listed
from faultcast.messages import tr
from faultcast.reliability.architecture import ArchitectureResult
from faultcast.reliability.architecture.summary import module_rows
from faultcast.reliability.architecture.traces.estimate_flow import CRITERIA
from faultcast.reliability.time_units import unit_label
from faultcast.report.common.table import (
    NOTHING,
    TextTable,
    chance,
    number,
    quantity,
    share,
)

_BRIEF_COLUMNS = 5
CRITERION_NAMES = {"aic": "AIC", "aicc": "AICc", "bic": "BIC", "hqic": "HQIC"}


def system(result: ArchitectureResult, details: bool = True) -> TextTable | None:
    if result.withheld:
        return None
    figures, ranges, flow = result.figures, result.ranges, result.solution.flow
    unit = unit_label(result.architecture.time_unit)
    if result.time is None:
        rate_name = tr("Failures per {unit}, in the long run", unit=unit)
    else:
        rate_name = tr("Failures per {unit}, at {time:,g}", unit=unit, time=result.time)

    def between(name: str, shown: Callable[[float], str]) -> str:
        return _range(getattr(ranges, name), shown) if ranges else ""

    rows = [[reliability_name(result), chance(figures.reliability), between("reliability", chance)]]
    if details:
        name = tr("approximated as exp(-expected failures)")
        rows.append([f"  {name}", chance(result.approximation), ""])
        if result.testing:
            name = tr("the same, with rates that follow their growth curves")
            rows.append([f"  {name}", chance(result.testing.reliability_along_curves), ""])
    rows += [
        [rate_name, quantity(figures.failure_rate), ""],
        [tr("MTTF, {unit}s", unit=unit), quantity(figures.mttf), between("mttf", quantity)],
    ]
    if flow.discrete:
        length = quantity(result.usage @ flow.durations)
        rows.append([tr("A run lasts, {unit}s", unit=unit), length, ""])
    if (rate := result.rating.fault_rate) is not None:
        is_given = result.rating.observed is None
        name = tr("Fault rate") if is_given else tr("Fault rate, solved from the observed rate")
        rows.append([name, quantity(rate), ""])
    caption = [tr("The MTTF is that of runs with no pause between them.")] if flow.discrete else []
    if ranges:
        causes = listed(map(tr, ranges.covers))
        caption.append(tr("The ranges allow for uncertainty in: {causes}.", causes=causes))
    header = ["", tr("System"), tr("90% range")][: 3 if ranges else 2]
    return TextTable(header, [row[: len(header)] for row in rows], " ".join(caption))


def modules(result: ArchitectureResult, top: int, details: bool = True) -> TextTable:
    """List the costliest modules. Without `details`, keep to the columns that fit a terminal."""
    every = module_rows(result)
    measure, shown = ("reliability", chance) if result.time is None else ("mttf", quantity)
    if_fixed = tr("Reliability if fixed") if result.time is None else tr("MTTF if fixed")
    columns: dict[str, Callable[[dict[str, Any]], str]] = {
        tr("Module"): lambda row: row["name"],
        tr("Share of failures"): lambda row: share(row["share"]),
        tr("90% range"): lambda row: _range(row.get("share_range"), share),
        tr("Share of time"): lambda row: share(row["time_share"]),
        tr("Budget"): lambda row: _budget(row) if row.get("budget_factor", 1) < 1 else "",
        tr("Expected faults"): lambda row: quantity(row["expected_faults"], 3),
        tr("Failed requests"): lambda row: (
            number(row["failed_requests"], ",") if result.rating.counts_user_errors else ""
        ),
        tr("Failed calls"): lambda row: _failed_calls(row) if row.get("calls") else "",
        if_fixed: lambda row: shown(row["if_fixed"][measure]) if row["if_fixed"] else "",
        tr("Failure rate"): lambda row: quantity(row["failure_rate"] or np.nan, 3),
        tr("Failure a visit"): lambda row: quantity(row.get("failure_probability", np.nan), 3),
        tr("Visits a run"): lambda row: quantity(row.get("visits", np.nan), 3),
    }
    cells = {heading: [cell(row) for row in every[:top]] for heading, cell in columns.items()}
    cells = {heading: texts for heading, texts in cells.items() if set(texts) - {"", NOTHING}}
    if not details:
        cells = dict(islice(cells.items(), _BRIEF_COLUMNS))
    caption = []
    if result.solution.shares is not None:
        caption.append(tr("A module's share is the probability that the first failure is in it."))
    if not np.isnan(result.solution.flow.own_rates).all():
        caption.append(tr("Some histories have failure rates of their own."))
    if len(every) > top:
        caption.append(tr("These are {shown} of {total:,}.", shown=top, total=len(every)))
    return TextTable.of_columns(cells, " ".join(caption))


def errors(result: ArchitectureResult, top: int) -> TextTable | None:
    """List the modules in which spans show errors."""
    failing = sorted(module_rows(result), key=lambda row: -row.get("errors", 0))[:top]
    rows = [
        [
            row["name"],
            _failed_calls(row),
            share(row["observed_failure_probability"]),
            quantity(row["observed_failure_rate"], 3),
        ]
        for row in failing
        if row.get("errors")
    ]
    rate = tr("Errors per {unit}", unit=unit_label(result.architecture.time_unit))
    header = [tr("Module"), tr("Failed calls"), tr("Share of calls"), rate]
    caption = tr(
        "These errors began in each module. The rate is over the module's own running time."
    )
    return TextTable(header, rows, caption) if rows else None


def testing(result: ArchitectureResult) -> TextTable | None:
    """List the system's figures after further testing."""
    if (outlook := result.testing) is None:
        return None
    unit, stages = unit_label(result.architecture.time_unit), outlook.stages
    header = [tr("More testing, {unit}s", unit=unit), reliability_name(result), tr("MTTF")]
    rows = [[quantity(s.test_time), chance(s.reliability), quantity(s.mttf)] for s in stages]
    caption = tr(
        "Each of these is tested for that long: {names}.", names=listed(outlook.modules, 6)
    )
    chosen = [stage.test_time for stage in stages].index(result.rating.test_time)
    return TextTable(header, rows, caption, text_columns=(), strong_rows=(chosen,))


def estimated_moves(result: ArchitectureResult, top: int | None) -> TextTable | None:
    """List the transitions that Baum-Welch estimated."""
    if (fit := result.architecture.symbol_fit) is None:
        return None
    rows = [
        [
            move.source,
            move.to or tr("(the run ends)"),
            number(move.probability),
            _range(np.array([move.low, move.high]), number),
        ]
        for move in fit.moves[:top]
    ]
    caption = [tr("Baum-Welch estimated these from the log's symbols.")]
    if len(rows) < len(fit.moves):
        caption.append(tr("These are {shown} of {total:,}.", shown=top, total=len(fit.moves)))
    header = [tr("From"), tr("To"), tr("Probability"), tr("90% range")]
    return TextTable(header, rows, " ".join(caption), text_columns=(0, 1))


def orders(result: ArchitectureResult) -> TextTable | None:
    if len(result.orders) < 2 or result.withheld:
        return None
    rows = [
        [
            *(number(count, ",") for count in (figures.order, figures.states, figures.transitions)),
            chance(figures.reliability),
            quantity(figures.failure_rate),
            quantity(figures.mttf),
        ]
        for figures in result.orders
    ]
    header = [
        tr("Order"),
        tr("States"),
        tr("Transitions"),
        reliability_name(result),
        tr("Failure rate"),
        tr("MTTF"),
    ]
    return TextTable(
        header, rows, tr("The figures that lower orders would give."), strong_rows=(len(rows) - 1,)
    )


def order_fits(result: ArchitectureResult) -> TextTable | None:
    architecture = result.architecture
    if not architecture.order_fits:
        return None
    rows = [
        [
            str(fit.order),
            number(fit.parameters, ","),
            *(number(getattr(fit, name), ",.1f") for name in ("log_likelihood", *CRITERIA)),
        ]
        for fit in architecture.order_fits
    ]
    caption = tr("Each order is scored on the same steps of the traces. Lower is better.")
    if architecture.criterion and architecture.order == len(rows) > 1:
        caption = tr(
            "{caption} The highest order tried won, so a higher --max-order may fit better still.",
            caption=caption,
        )
    header = [tr("Order"), tr("Parameters"), tr("Log-likelihood"), *CRITERION_NAMES.values()]
    return TextTable(header, rows, caption, strong_rows=(architecture.order - 1,))


def reliability_name(result: ArchitectureResult) -> str:
    return tr("Reliability of a run") if result.time is None else f"R({result.time:,g})"


def _range(ends: np.ndarray | None, shown: Callable[[float], str]) -> str:
    return "" if ends is None else tr("{low} to {high}", low=shown(ends[0]), high=shown(ends[1]))


def _failed_calls(row: dict[str, Any]) -> str:
    return tr("{errors:,} of {calls:,}", errors=row["errors"], calls=row["calls"])


def _budget(row: dict[str, Any]) -> str:
    rate = f" ({quantity(row['budget_failure_rate'], 3)})" if row["budget_failure_rate"] else ""
    return f"× {row['budget_factor']:.3g}{rate}"
