"""An architecture analysis as sentences."""

import numpy as np

from faultcast.errors import listed
from faultcast.messages import N_, counted, tr
from faultcast.reliability.architecture import ArchitectureResult
from faultcast.reliability.architecture.summary import failed_requests, module_rows
from faultcast.reliability.time_units import unit_label
from faultcast.report.architecture.tables import CRITERION_NAMES
from faultcast.report.common.table import (
    ILLUSTRATION,
    quantity,
    share,
)


def headlines(result: ArchitectureResult) -> list[str]:
    """Return the findings as sentences, with the most important first."""
    architecture, first = result.architecture, module_rows(result)[0]
    texts: list[str] = [tr(ILLUSTRATION)] if architecture.document.illustrative else []
    is_for_user = result.rating.counts_user_errors
    texts += _requests(result) if is_for_user else []
    if not np.isnan(first["share"]):
        texts.append(
            tr(
                "{name} costs the system most: {failures} of its failures, in {time} of its time.",
                name=first["name"],
                failures=share(first["share"]),
                time=share(first["time_share"]),
            )
        )
    texts += [] if is_for_user else _requests(result)
    if result.rating.unrated and not result.withheld:
        texts.append(
            tr(
                "The figures leave out the modules that have no failure rate: {names}.",
                names=listed(result.rating.unrated, 6),
            )
        )
    if architecture.criterion:
        size = N_(
            "Order {order}, chosen by {criterion}: {states} and {transitions} among {modules}."
        )
    else:
        size = N_("Order {order}: {states} and {transitions} among {modules}.")
    texts.append(
        tr(
            size,
            order=architecture.order,
            criterion=CRITERION_NAMES.get(architecture.criterion or ""),
            states=counted(architecture.states, "state"),
            transitions=counted(architecture.transitions, "transition"),
            modules=counted(len(architecture.flow.modules), "module"),
        )
    )
    if result.withheld:
        texts.append(tr("There is no reliability figure: {reason}.", reason=result.withheld))
    if budget := result.budget:
        if result.surely_meets_target:
            template = N_("The {measure} of {target:g} is met.")
        elif budget.met and result.needs_testing:
            template = N_("The {measure} of {target:g} is met only until a failure rate rises.")
        elif budget.met:
            template = N_(
                "The {measure} of {target:g} is met by the estimate, but not by all of its 90% "
                "range, so the data are too few to show it."
            )
        else:
            template = N_("The {measure} of {target:g} needs fewer failures in {modules}.")
        measure = tr("MTTF") if budget.measure == "mttf" else tr("reliability")
        cut = counted(int((budget.factors < 1).sum()), "module")
        texts.append(tr(template, measure=measure, target=budget.target, modules=cut))
    return texts + _further_testing(result) + ([result.advice.text] if result.advice else [])


def _further_testing(result: ArchitectureResult) -> list[str]:
    if (outlook := result.testing) is None:
        return []
    words = {"unit": unit_label(result.architecture.time_unit), "names": listed(outlook.modules, 6)}
    texts, needed = [], outlook.needed_test_time
    if test_time := result.rating.test_time:
        template = N_("The figures are those after {time:,g} more {unit}s of testing for: {names}.")
        texts.append(tr(template, time=test_time, **words))
    if needed == np.inf:
        texts.append(tr("Testing alone does not meet the target."))
    elif needed:
        template = N_(
            "By the estimate, the target is met after {time} more {unit}s of testing from now, for "
            "each of: {names}."
        )
        texts.append(tr(template, time=quantity(needed, 4), **words))
    return texts


def _requests(result: ArchitectureResult) -> list[str]:
    """Say how many traced requests failed, and offer the other way to count if it would differ."""
    traces, failed = result.architecture.traces, failed_requests(result)
    if traces is None or (observed := traces.errors) is None or result.rating.allotment:
        return []
    is_same = failed == observed.runs_with_errors == observed.errors.sum()
    if not result.rating.counts_user_errors:
        template = N_(
            "Every error counts here, even if it was retried or caught. For the user, {failed:,} "
            "of {runs:,} requests failed; to count only those, give --errors user."
        )
        return [] if is_same else [tr(template, failed=failed, runs=observed.runs)]
    text = tr(
        "{failed:,} of {runs:,} requests failed for the user.", failed=failed, runs=observed.runs
    )
    if not observed.recovered_runs:
        return [text]
    template = N_("{failed} In {recovered:,} that succeeded, an error was retried or caught.")
    return [tr(template, failed=text, recovered=observed.recovered_runs)]
