"""Monte Carlo ranges for the uncertainty in scores, histories, span errors and transitions."""

from dataclasses import dataclass, replace

import numpy as np

from faultcast.messages import N_, tr
from faultcast.progress import Progress
from faultcast.reliability.architecture.flow import Flow
from faultcast.reliability.architecture.solvers.failure_rates import FailureRates, solved_fault_rate
from faultcast.reliability.architecture.solvers.solver import Solution
from faultcast.reliability.faults import TOTAL_SPREAD

_MAX_DRAWS, _MIN_DRAWS, _WORK = 400, 40, 200_000
_NORMAL_95 = 1.6449


@dataclass(frozen=True, eq=False)
class Ranges:
    """The 5th and 95th percentiles. `covers` names the sources of uncertainty that they include."""

    covers: tuple[str, ...]
    draws: int
    reliability: np.ndarray
    mttf: np.ndarray
    shares: np.ndarray


def ranges_of(
    flow: Flow,
    rating: FailureRates,
    usage: np.ndarray,
    time: float | None,
    seed: int,
    progress: Progress,
) -> Ranges | None:
    """Return the 90% ranges, or `None` if nothing in the model was estimated."""
    curves = {module: curve for module, curve in rating.curves.items() if curve.draws}
    is_uncertain = {
        N_("scores"): rating.faults.any(),
        N_("failure histories"): curves
        or (rating.observed is not None and np.ptp(rating.observed)),
        N_("error counts"): rating.span_errors is not None,
        N_("transitions"): flow.visits is not None,
    }
    if not any(is_uncertain.values()):
        return None
    # Each row is one future of the module, now and after the further testing.
    futures = {
        module: np.column_stack([curve.drawn_rates(0), curve.drawn_rates(rating.test_time)])
        for module, curve in curves.items()
    }
    generator, rows = np.random.default_rng(seed), []
    present = rating.after(0).given.rates
    draws = int(np.clip(_WORK / (len(flow) + len(flow.sources)), _MIN_DRAWS, _MAX_DRAWS))
    for done in range(1, draws + 1):
        drawn = _drawn_rating(flow, rating, present, futures, usage, generator)
        solution = Solution(_drawn_flow(flow, generator), drawn.hazards)
        shares = np.zeros(len(flow.modules)) if solution.shares is None else solution.shares
        rows.append([solution.reliability(time), solution.mttf, *shares])
        progress(tr("Drawing ranges"), done, draws)
    ends = np.quantile(rows, [0.05, 0.95], axis=0, method="nearest")
    if rating.counts_user_errors and not Solution(flow, rating.hazards).can_fail:
        ends[1, :2] = 1, np.inf  # With no failure seen, there may be none.
    covers = tuple(name for name, applies in is_uncertain.items() if applies)
    return Ranges(covers, draws, ends[:, 0], ends[:, 1], ends[:, 2:])


def _drawn_rating(
    flow: Flow,
    rating: FailureRates,
    present: np.ndarray,
    futures: dict[int, np.ndarray],
    usage: np.ndarray,
    generator: np.random.Generator,
) -> FailureRates:
    """Draw failure rates. Faults vary as Poisson counts do, and their total varies too."""
    rates, present = rating.given.rates.copy(), present.copy()
    for module, rows in futures.items():
        present[module], rates[module] = generator.choice(rows)
    faults = np.maximum(generator.gamma(rating.faults), 1e-12 * rating.faults)
    faults *= TOTAL_SPREAD ** (generator.normal() / _NORMAL_95)
    given = replace(rating.given, rates=rates)
    if rating.span_errors:
        given = rating.span_errors.added_to(given, generator)
    drawn = replace(rating, given=given, faults=faults)
    if rating.observed is None:
        return drawn
    # The system's rate was observed before any further testing.
    now = replace(drawn, given=replace(given, rates=present))
    rate = solved_fault_rate(flow, now, usage, generator.choice(rating.observed))
    return replace(drawn, fault_rate=max(rate, 0))


def _drawn_flow(flow: Flow, generator: np.random.Generator) -> Flow:
    """Draw transitions by the Bayesian bootstrap, as Dirichlet in each state's observed counts.

    Where the states were hidden, their counts were not observed, so the draws are normal.
    """
    if flow.visits is None:
        return flow
    if flow.spread is None:
        weights = generator.gamma(flow.weights * flow.visits[flow.sources])
        exits = generator.gamma(flow.exits * flow.visits)
        start = generator.gamma(flow.start * (flow.exits @ flow.visits))
    else:
        fitted = np.concatenate([flow.weights, flow.exits, flow.start])
        drawn = fitted + flow.spread @ generator.normal(size=flow.spread.shape[1])
        weights, exits, start = np.split(
            np.maximum(drawn, fitted / 100), [len(flow.weights), -len(flow)]
        )
    whole = flow.by_source(weights) + exits
    return replace(
        flow, weights=weights / whole[flow.sources], exits=exits / whole, start=start / start.sum()
    )
