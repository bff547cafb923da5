"""Solve a flow and its modules' failure rates for reliability."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from faultcast.progress import Progress, silent
from faultcast.reliability.architecture.flow import Flow
from faultcast.reliability.markov.chain import Chain
from faultcast.reliability.markov.long_run import Fate, fate, steady_state
from faultcast.reliability.markov.transient import Course, course

_RARE = 1e-12


@dataclass(frozen=True, eq=False)
class Hazards:
    """Each module's failure rate while it runs, and its probability of failing in one visit.

    `scales` multiplies all of a module's failures, with those of its histories and transitions.
    `endings` holds the probability that a run which gets to its end fails there through each
    module, as a request does that ends with an error.
    """

    rates: np.ndarray
    chances: np.ndarray
    scales: np.ndarray | None = None
    endings: np.ndarray | None = None


@dataclass(frozen=True, eq=False)
class Solution:
    """The answers for one flow, each computed when it is first needed.

    A transition that fails counts as a failure of the module that it leaves.
    """

    flow: Flow
    hazards: Hazards
    progress: Progress = silent

    @cached_property
    def _scales(self) -> np.ndarray:
        scales = self.hazards.scales
        return np.ones(len(self.flow)) if scales is None else scales[self.flow.module]

    @cached_property
    def _rates(self) -> np.ndarray:
        return self.flow.state_rates(self.hazards.rates) * self._scales

    @cached_property
    def _exposures(self) -> np.ndarray:
        """The cumulative hazard of one visit to each state."""
        chances = self.hazards.chances[self.flow.module] * self._scales
        with np.errstate(divide="ignore"):
            return self._rates * np.nan_to_num(self.flow.durations) - np.log1p(-chances)

    @cached_property
    def _faulty(self) -> np.ndarray:
        if self.hazards.scales is None:
            return self.flow.faulty
        return self.flow.faulty * self._scales[self.flow.sources]

    @cached_property
    def _endings(self) -> np.ndarray:
        endings, scales = self.hazards.endings, self.hazards.scales
        if endings is None:
            return np.zeros(len(self.flow.modules))
        return endings if scales is None else endings * scales

    @property
    def can_fail(self) -> bool:
        return bool(self.failing.any() or self._endings.any())

    @cached_property
    def failing(self) -> np.ndarray:
        """Each state's failure rate or, in discrete time, its probability of failing a visit."""
        passing = self.flow.by_source(self.flow.weights * self._faulty)
        if self.flow.discrete:
            return -np.expm1(-self._exposures) + np.exp(-self._exposures) * passing
        return self._rates + passing

    @cached_property
    def chain(self) -> Chain:
        flow, weights, loss = self.flow, self.flow.weights * (1 - self._faulty), self.failing
        if flow.discrete:
            surviving = np.exp(-self._exposures)
            weights, loss = weights * surviving[flow.sources], loss + surviving * flow.exits
        return Chain.of(flow.sources, flow.targets, weights, loss, flow.start)

    @cached_property
    def _fate(self) -> Fate:
        return fate(self.chain, self.progress)

    @cached_property
    def _first_failures(self) -> np.ndarray:
        within = self.flow.by_module(self._fate.times * self.failing)
        return within + self._ending * self._endings if self._endings.any() else within

    @property
    def _ending(self) -> float:
        """The probability that a run gets to its end."""
        return float(self._fate.times * np.exp(-self._exposures) @ self.flow.exits)

    @property
    def shares(self) -> np.ndarray | None:
        """The probability that the first failure is in each module, given that one occurs."""
        whole = self._first_failures.sum()
        return self._first_failures / whole if whole else None

    @property
    def failure_chance(self) -> float:
        """The probability that a run fails or, in continuous time, that a failure ever occurs."""
        return min(float(self._first_failures.sum()), 1.0)

    def reliability(self, time: float | None) -> float:
        """Return R(time). With no time, return the probability that a run never fails."""
        if time is not None:
            return float(self.survival(np.array([time])).remaining[0])
        if self.failure_chance < 0.5:
            return 1 - self.failure_chance
        return self._ending * max(1 - float(self._endings.sum()), 0)

    @property
    def mttf(self) -> float:
        """The mean time to failure. In discrete time, runs follow each other with no pause."""
        if not self.flow.discrete:
            return self._fate.mean_time
        # A failure cuts its visit short. One with a fixed probability comes at the visit's end.
        durations = self.flow.durations
        doses = self._rates * durations
        with np.errstate(all="ignore"):
            spent = durations * np.where(doses > 0, -np.expm1(-doses) / doses, 1)
            return float(self._fate.times @ spent / np.float64(self.failure_chance))

    def survival(self, times: np.ndarray) -> Course:
        """Return the exact R(t) in continuous time."""
        return course(self.chain, times, progress=self.progress)

    def failure_rates(self, times: np.ndarray) -> np.ndarray:
        """Return the system's failure rate at each time, supposing that none stops the flow."""
        return course(bare_chain(self.flow), times, self.failing[None], self.progress).values[:, 0]

    def approximate_reliability(self, time: float | None, usage: np.ndarray) -> float:
        """Return exp(-expected failures), the approximation that the literature uses."""
        if time is None:
            return float(np.exp(-self.expected_failures(usage).sum()))
        # Failures so rare that none stops the flow come in proportion to their expected number.
        chain, rare = bare_chain(self.flow), _RARE / max(time * self.failing.max(), 1)
        lost = course(replace(chain, loss=rare * self.failing), [time], progress=self.progress).lost
        return float(np.exp(-lost[0] / rare))

    def expected_failures(self, usage: np.ndarray) -> np.ndarray:
        """Return each module's failures in a run or a unit of time, if none stops the flow."""
        if not self.flow.discrete:
            return self.flow.by_module(usage * self.failing)
        passing = self.flow.by_source(self.flow.weights * self._faulty)
        chances = self.hazards.chances[self.flow.module] * self._scales
        doses = self._rates * np.nan_to_num(self.flow.durations)
        return self.flow.by_module(usage * (doses + chances + passing)) + self._endings


def bare_chain(flow: Flow) -> Chain:
    """Return the control flow as a chain with no failures."""
    return Chain.of(flow.sources, flow.targets, flow.weights, flow.exits, flow.start)


def usage_of(flow: Flow, progress: Progress = silent) -> np.ndarray:
    """Return each state's mean visits in a run or, in continuous time, its share of time."""
    if flow.discrete:
        return fate(bare_chain(flow), progress).times
    return steady_state(bare_chain(flow), progress)
