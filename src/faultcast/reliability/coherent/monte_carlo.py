"""Discrete-event simulation of many lives of a system at once, where its chain is too large."""

from dataclasses import dataclass
from math import inf

import numpy as np

from faultcast.messages import N_, tr
from faultcast.progress import Progress, silent
from faultcast.reliability.coherent.subsystems import Subsystem
from faultcast.reliability.coherent.system import CoherentSystem
from faultcast.reliability.markov.chain import Unsolved

_MAX_LIVES, _MIN_LIVES = 20_000, 200
# Work is counted, not timed, so that a seed gives one result on any machine.
_MAX_WORK, _WORK_OF_A_STEP = 4e8, 400
_NORMAL_95 = 1.6448536


@dataclass(frozen=True, eq=False)
class Lives:
    """The outcome of a simulation.

    Attributes
    ----------
    outages : array
        The time of each life's first outage, which is infinite if none was seen.
    finished : bool
        Whether every life was followed until its first outage, or until nothing more could happen.
    working, failed : array
        By time, the number of lives in which the system was working, and had failed for good.
    """

    outages: np.ndarray
    finished: bool
    working: np.ndarray
    failed: np.ndarray


def simulate(
    system: CoherentSystem,
    part: Subsystem,
    times: np.ndarray,
    seed: int,
    progress: Progress = silent,
) -> Lives:
    """Only a dependent subsystem is followed past its first outage. Raise `Unsolved` if slow."""
    members = [system.components[member] for member in part.members]
    events = 1 + sum(min(2 * times[-1] / m.mean_life, 2 * m.repairs + 1) for m in members)
    size = _MAX_WORK / 3 / (events * len(members)) - _WORK_OF_A_STEP
    if size < _MIN_LIVES:
        raise Unsolved(
            tr("a simulation would need some {events:,.0f} events a life", events=events)
        )
    run = _Run(system, part, int(min(size, _MAX_LIVES)), np.random.default_rng(seed))
    outages, work = np.full(len(run.lives), inf), 0.0
    counters = np.zeros((2, len(times) + 1), dtype=int)
    while len(run.lives) and work < _MAX_WORK:
        progress(N_("Simulating"), int(100 * work / _MAX_WORK), 100)
        work += (len(run.lives) + _WORK_OF_A_STEP) * len(members)
        began, lives, working = run.now.copy(), run.lives, run.holds(part.root, run.up)
        states = [working, ~run.holds(part.root, ~run.lost)] if part.dependent else []
        outages[lives] = np.minimum(outages[lives], np.where(working, inf, began))
        run.step()
        for counter, state in zip(counters, states, strict=False):
            for moments, sign in ((began, 1), (run.now, -1)):
                counter += sign * np.bincount(
                    np.searchsorted(times, moments[state]), minlength=len(counter)
                )
        watched = part.dependent & (run.now <= times[-1])
        run.keep((run.now < inf) & (np.isinf(outages[lives]) | watched))
    progress(N_("Simulating"), 100, 100)
    if (run.now <= times[-1]).any():
        raise Unsolved(tr("a simulation did not get that far"))
    return Lives(outages, not len(run.lives), *counters.cumsum(axis=1)[:, :-1])


def wilson_interval(share: float, lives: int) -> tuple[float, float]:
    """Return Wilson's 90% score interval, which has a width even where no life failed."""
    spread = _NORMAL_95**2 / lives
    half_width = np.sqrt(spread * share * (1 - share) + spread**2 / 4)
    low, high = (share + spread / 2 + np.array([-half_width, half_width])) / (1 + spread)
    return float(min(max(low, 0), share)), float(max(min(high, 1), share))


def mean_interval(values: np.ndarray) -> tuple[float, float]:
    half_width = _NORMAL_95 * values.std(ddof=1) / np.sqrt(len(values))
    return float(values.mean() - half_width), float(values.mean() + half_width)


class _Run:
    """Arrays have a row for each life and a column for each member.

    `_left` is what remains of each member's present up time or repair.
    """

    def __init__(
        self, system: CoherentSystem, part: Subsystem, size: int, generator: np.random.Generator
    ) -> None:
        self._system, self._part, self._generator = system, part, generator
        self._members = members = [system.components[member] for member in part.members]
        # A life is drawn in units of its scale, and used up at a speed.
        self._shapes = np.array([m.weibull[0] if m.weibull else 1 for m in members])
        self._ageing_rates = np.array([1 / m.weibull[1] if m.weibull else m.rate for m in members])
        self._repair_rates = np.array([m.repair_rate for m in members])
        self.lives, self.now = np.arange(size), np.zeros(size)
        self.lost = generator.random((size, len(members))) < [m.lost for m in members]
        self.up, self._left = ~self.lost, generator.weibull(self._shapes, self.lost.shape)
        self._repairs = np.tile(np.array([m.repairs for m in members], np.float32), (size, 1))

    def holds(self, node: int, mask: np.ndarray) -> np.ndarray:
        every = np.zeros((len(mask), len(self._system.names)), dtype=bool)
        every[:, self._part.members] = mask
        return self._system.bdd(node).holds(every)

    def step(self) -> None:
        down = ~self.up & ~self.lost
        speeds = self.up * self._ageing_rates + down * self._repair_rates
        for place, member in enumerate(self._members):
            if member.standby is not None:
                idle = self.up[:, place] & self.holds(member.standby, self.up)
                speeds[idle, place] = member.standby_rate
        for crew, size in self._system.crews.items():
            waiting = down & [member.crew == crew for member in self._members]
            speeds /= np.where(waiting, np.maximum(waiting.sum(1, keepdims=True) / size, 1), 1)
        with np.errstate(divide="ignore"):
            waits = self._left / speeds
        due = np.arange(len(waits)), waits.argmin(axis=1)
        self.now += waits[due]
        self._left -= speeds * np.nan_to_num(waits[due], posinf=0)[:, None]
        np.maximum(self._left, 1e-300, out=self._left)
        failing = self.up[due]
        self.lost[due] |= failing & (self._repairs[due] == 0)
        self._repairs[due] -= failing
        self.up[due] = ~failing
        self._left[due] = self._generator.weibull(np.where(failing, 1, self._shapes[due[1]]))

    def keep(self, kept: np.ndarray) -> None:
        if not kept.all():
            for name in ("lives", "now", "up", "lost", "_left", "_repairs"):
                setattr(self, name, getattr(self, name)[kept])
