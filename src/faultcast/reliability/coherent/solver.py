"""Availability and reliability, subsystem by subsystem, each by the cheapest exact method."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial
from math import inf

import numpy as np

from faultcast.messages import tr
from faultcast.progress import Progress, silent
from faultcast.reliability.boolean.quadrature import integral, mean_of_smooth
from faultcast.reliability.coherent.chain_cache import ChainCache
from faultcast.reliability.coherent.components import Component, states_at, steady_states
from faultcast.reliability.coherent.monte_carlo import Lives, mean_interval, simulate
from faultcast.reliability.coherent.probabilities import Probabilities, in_series
from faultcast.reliability.coherent.subsystems import Subsystem, joined, series_subsystems
from faultcast.reliability.coherent.system import CoherentSystem
from faultcast.reliability.markov.chain import Chain, Unsolved
from faultcast.reliability.markov.chebyshev import JointSurvival
from faultcast.reliability.markov.long_run import fate

# Smaller chains are solved by dense matrices, and larger ones cannot afford a second matrix.
_STATES_FOR_CHEBYSHEV = range(150, 100_000)


@dataclass(frozen=True)
class MeanTime:
    """A mean time to failure, with its 90% confidence interval if it was simulated."""

    value: float
    method: str
    interval: tuple[float, float] | None = None


class Solver:
    """Each method raises `Unsolved`, with the reason, if nothing can give its figure."""

    def __init__(self, system: CoherentSystem, seed: int = 0, progress: Progress = silent) -> None:
        self.system, self._seed, self._progress = system, seed, progress
        self._lives: Lives | None = None
        self._simulated_times = b""
        self._chain_of = ChainCache(system, progress).get
        self._joined = cache(partial(joined, system))

    def availability(self, times: np.ndarray) -> tuple[Probabilities, Probabilities]:
        """Return the probabilities that the system works, and that it has not failed for good."""
        try:
            found = [self._chain_of(part, whole=True).over_time(times) for part in self._dependent]
        except Unsolved as limit:
            lives = self._simulated(times, limit)
            surviving = len(lives.outages) - lives.failed
            return _as_shares(lives.working, lives), _as_shares(surviving, lives)
        working = alive = None
        if (node := self._rest(self._dependent)) is not None:
            working, alive = self._by_bdd(node, states_at(self.system.components, times))
        return in_series([f[0] for f in found], working), in_series([f[1] for f in found], alive)

    def average_availability(self, times: np.ndarray, working: Probabilities) -> Probabilities:
        """Return the mean from 0 to the last time. `working` is `availability` at those times."""
        if working.lives or not times[-1]:
            # A share of time varies less than a state does, so that interval is wide enough.
            down = np.trapezoid(working.fails) / (len(times) - 1)
        else:
            down = mean_of_smooth(lambda at: self.availability(at)[0].fails, times[-1])
        return replace(working, holds=np.array([1 - down]), fails=np.array([down]))

    def steady_availability(self) -> Probabilities:
        found = [self._chain_of(p, whole=True).steady_availability() for p in self._dependent]
        if (node := self._rest(self._dependent)) is None:
            return in_series(found, None)
        return in_series(found, self._by_bdd(node, steady_states(self.system.components))[0])

    def reliability(self, times: np.ndarray) -> Probabilities:
        """Return the probability that there has been no outage."""
        try:
            return self._exact_reliability(times)
        except Unsolved as limit:
            lives = self._simulated(times, limit)
            return _as_shares((lives.outages > times[:, None]).sum(axis=1), lives)

    def mttf(self) -> MeanTime:
        try:
            return self._exact_mttf()
        except Unsolved as limit:
            lives = self._lives or self._simulated(np.zeros(1), limit)
            if not lives.finished:
                raise _both(limit, tr("simulated lives outlast the work allowed")) from None
            if np.isinf(lives.outages).any():
                return MeanTime(inf, _simulation(lives))
            mean = float(lives.outages.mean())
            return MeanTime(mean, _simulation(lives), mean_interval(lives.outages))

    @cached_property
    def _subsystems(self) -> list[Subsystem]:
        if self.system.dependents or any(c.repairable for c in self.system.components):
            return series_subsystems(self.system)
        return [self._everything]

    @cached_property
    def _everything(self) -> Subsystem:
        members = tuple(range(len(self.system.names)))
        return Subsystem(self.system.root, members, bool(self.system.dependents))

    @cached_property
    def _dependent(self) -> list[Subsystem]:
        """The subsystems with a shared crew or a spare."""
        if not self.system.dependents:
            return []
        return [part for part in self._subsystems if part.dependent]

    @cached_property
    def _redundant(self) -> list[Subsystem]:
        """The subsystems in which a repair or a spare can prevent an outage."""
        components, kind = self.system.components, self.system.structure.kind
        return [
            part
            for part in self._subsystems
            if part.dependent
            or (
                kind(part.root) != "component"
                and any(components[m].repairable for m in part.members)
            )
        ]

    @cached_property
    def _unrepaired(self) -> list[Component]:
        return [replace(c, repairs=0) if c.repairs else c for c in self.system.components]

    def _rest(self, taken: list[Subsystem]) -> int | None:
        """Return the node of all the other subsystems together, if there are any."""
        if not taken:
            return self.system.root
        roots = {part.root for part in taken}
        rest = tuple(part for part in self._subsystems if part.root not in roots)
        return self._joined(rest) if rest else None

    def _by_bdd(self, node: int, states: np.ndarray) -> tuple[Probabilities, Probabilities]:
        up, down, lost = states
        bdd, method = self.system.bdd(node), tr("decision diagram")
        if any(c.weibull and c.repairable for c in self.system.components):
            method = tr("decision diagram, with repaired Weibull lives on a grid")
        working = Probabilities(*bdd.probabilities(up, down + lost), method)
        if not down.any():
            return working, working
        return working, Probabilities(*bdd.probabilities(up + down, lost), method)

    def _exact_reliability(self, times: np.ndarray) -> Probabilities:
        chains = [self._chain_of(part, whole=False) for part in self._redundant]
        solved = {chain: chain.over_time(times)[1] for chain in dict.fromkeys(chains)}
        return in_series([solved[chain] for chain in chains], self._reliability_of_rest(times))

    def _reliability_of_rest(self, times: np.ndarray) -> Probabilities | None:
        """No repair can prevent the first outage of these subsystems, so repairs are left out."""
        if (node := self._rest(self._redundant)) is None:
            return None
        up, _, lost = states_at(self._unrepaired, times)
        return Probabilities(*self.system.bdd(node).probabilities(up, lost), tr("decision diagram"))

    def _exact_mttf(self) -> MeanTime:
        components, redundant = self.system.components, self._redundant
        independent = (part for part in self._subsystems if not part.dependent)
        singles = [components[part.root] for part in independent if part.root < len(components)]
        rest_are_single = len(redundant) == 1 and len(singles) == len(self._subsystems) - 1
        if rest_are_single and not any(c.weibull for c in singles):
            # Constant failure rates in series only add to every state's rate of leaving the chain.
            part = self._chain_of(redundant[0], whole=False)
            start = part.chain.start * np.prod([1 - component.lost for component in singles])
            loss = part.chain.loss + sum(component.rate for component in singles)
            chain = Chain(part.chain.inflow, loss, start)
            return MeanTime(fate(chain, self._progress).mean_time, part.method)
        method = self._exact_reliability(np.zeros(1)).method
        lives = [component.mean_life for component in components if component.mean_life < inf]
        lives += [1 / component.standby_rate for component in components if component.standby_rate]
        if not lives:
            return MeanTime(inf, method)
        first_failure = 1 / sum(1 / life for life in lives)
        area = integral(self._reliability_to_integrate(), first_failure)
        return MeanTime(area, tr("{method}, integrated", method=method))

    def _reliability_to_integrate(self) -> Callable[[np.ndarray], np.ndarray]:
        """Return R(t) with a small absolute error, which is all that its integral needs."""
        copies = Counter(self._chain_of(part, whole=False).chain for part in self._redundant)
        is_worthwhile = len(copies) > 1 and max(map(len, copies)) in _STATES_FOR_CHEBYSHEV
        expansion = JointSurvival(copies, self._progress) if is_worthwhile else None

        def reliability(times: np.ndarray) -> np.ndarray:
            nonlocal expansion
            if expansion and (survival := expansion.at(times)) is not None:
                rest = self._reliability_of_rest(times)
                return survival * rest.holds if rest else survival
            expansion = None
            return self._exact_reliability(times).holds

        return reliability

    def _simulated(self, times: np.ndarray, limit: Unsolved) -> Lives:
        key = times.tobytes()
        if self._lives is None or self._simulated_times != key:
            try:
                self._lives = simulate(
                    self.system, self._everything, times, self._seed, self._progress
                )
                self._simulated_times = key
            except Unsolved as second:
                raise _both(limit, second.reason) from None
        return self._lives


def _both(limit: Unsolved, reason: str) -> Unsolved:
    return Unsolved(tr("{first}, and {second}", first=limit.reason, second=reason))


def _simulation(lives: Lives) -> str:
    return tr("simulation of {count:,} lives", count=len(lives.outages))


def _as_shares(counts: np.ndarray, lives: Lives) -> Probabilities:
    size = len(lives.outages)
    return Probabilities(counts / size, 1 - counts / size, _simulation(lives), size)
