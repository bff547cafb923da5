"""The state space of a subsystem's Markov chain, built breadth first, a layer of states at a time.

Identical, interchangeable components are lumped. A state says only how many members of each lump
are at each stage. The stages are up and down in turn, and the last is lost.
"""

from collections import defaultdict
from dataclasses import dataclass
from math import inf

import numpy as np
from scipy.special import binom

from faultcast.messages import N_, tr
from faultcast.progress import Progress, silent
from faultcast.reliability.coherent.components import Component
from faultcast.reliability.coherent.state_encoding import Codes
from faultcast.reliability.coherent.subsystems import Subsystem
from faultcast.reliability.coherent.system import CoherentSystem
from faultcast.reliability.markov.chain import Chain, Unsolved

MAX_STATES = 2_500_000
MAX_TRANSITIONS = 30_000_000
_MAX_CELLS = 300_000_000
OUTSIDE = -1


@dataclass(frozen=True)
class Lump:
    """Components that are counted and not told apart. `first` is their first column in a state.

    `moves` lead from stage to stage. Those from an odd stage are repairs.
    """

    component: Component
    members: tuple[int, ...]
    first: int

    @property
    def stages(self) -> int:
        if not self.component.repairable:
            return 2
        return 3 if self.component.repairs == inf else 2 * int(self.component.repairs) + 2

    @property
    def lost(self) -> int:
        return self.first + self.stages - 1

    @property
    def ups(self) -> slice:
        return slice(self.first, self.lost, 2)

    @property
    def downs(self) -> slice:
        return slice(self.first + 1, self.lost, 2)

    @property
    def moves(self) -> list[tuple[int, int]]:
        if self.stages == 3:
            return [(self.first, self.first + 1), (self.first + 1, self.first)]
        if not self.component.can_fail:
            return []
        return [(stage, stage + 1) for stage in range(self.first, self.lost)]


@dataclass(frozen=True, eq=False)
class StateSpace:
    """States and transitions.

    Attributes
    ----------
    counts : array
        A row for each state, with the number of components at each stage of each lump.
    targets : array
        Each transition's target, which is OUTSIDE if it leaves the states that were kept.
    moves : array
        Each transition's position among the moves of all the lumps.
    outside : float
        The probability of starting outside the states that were kept.
    """

    lumps: list[Lump]
    counts: np.ndarray
    working: np.ndarray
    sources: np.ndarray
    targets: np.ndarray
    moves: np.ndarray
    rates: np.ndarray
    start: np.ndarray
    outside: float

    def chain(self) -> Chain:
        leaves = self.targets == OUTSIDE
        loss = np.bincount(self.sources[leaves], self.rates[leaves], len(self.start))
        targets = np.where(leaves, self.sources, self.targets)
        return Chain.of(self.sources, targets, self.rates, loss, self.start)


def state_space(
    system: CoherentSystem,
    part: Subsystem,
    *,
    whole: bool,
    lumped: bool = True,
    progress: Progress = silent,
) -> StateSpace:
    """Return the working states or, if `whole`, the down ones too. Raise `Unsolved` if too many."""
    return _Builder(system, part, whole, lumped).build(progress)


class _Builder:
    def __init__(self, system: CoherentSystem, part: Subsystem, whole: bool, lumped: bool) -> None:
        self._system, self._whole = system, whole
        self._bdd = system.bdd(part.root)
        self._lumps = lumps_of(system, part, lumped)
        self._width = self._lumps[-1].lost + 1
        self._type = np.min_scalar_type(max(len(lump.members) for lump in self._lumps))
        self._codes = Codes(
            [(len(k.members), k.stages, sum(k.component.state_counts)) for k in self._lumps]
        )
        self._max_states = min(MAX_STATES, _MAX_CELLS // max(self._width, len(system.names)))
        if any(lump.component.weibull for lump in self._lumps):
            raise Unsolved(tr("a Weibull life has no Markov chain"))
        if len(self._lumps) == len(part.members) and self._predicted(part) > self._max_states:
            raise self._too_many()

    def build(self, progress: Progress) -> StateSpace:
        counts, start, outside = self._start()
        if not len(counts):
            raise Unsolved(tr("the system is down from the start"))
        codes = self._codes
        steps = np.array([move for lump in self._lumps for move in lump.moves], int).reshape(-1, 2)
        changes = codes.weights[steps[:, 1]] - codes.weights[steps[:, 0]]
        move_type = np.min_scalar_type(len(steps))
        front = counts @ codes.weights
        # The number of each state that has been seen, or OUTSIDE.
        numbers = np.argsort(codes.positions(front)).astype(np.int32)
        layers, edges, done, moved = [], [], 0, 0
        while len(counts):
            layers.append((counts, self._bdd.holds(up := self._mask(counts, alive=False))))
            rows, moves, rates = self._transitions(counts, up)
            if (moved := moved + len(rows)) > MAX_TRANSITIONS:
                raise self._too_many()
            seen, size = len(codes.known), done + len(counts)
            positions = codes.positions(front[rows] + changes[moves])
            if (len(codes.known) - seen) * max(self._width, len(up[0])) > 3 * _MAX_CELLS:
                raise self._too_many()
            # One transition into each new state is enough to work out its counts.
            ways = np.empty(len(codes.known), dtype=np.int32)
            ways[positions] = np.arange(len(positions), dtype=np.int32)
            ways, every = ways[seen:], np.arange(len(ways) - seen)
            counts = counts[rows[ways]]
            counts[every, steps[moves[ways], 0]] -= 1
            counts[every, steps[moves[ways], 1]] += 1
            kept = self._kept(counts)
            numbers = np.append(
                numbers, np.where(kept, kept.cumsum(dtype=np.int32) + (size - 1), OUTSIDE)
            )
            edges.append((done + rows, numbers[positions], moves.astype(move_type), rates))
            counts, front, done = counts[kept], codes.known[seen:][kept], size
            if done + len(counts) > self._max_states:
                raise self._too_many()
            progress(N_("Building the chain"), done, done + len(counts))
        counts, working = map(np.concatenate, zip(*layers, strict=True))
        sources, targets, moves, rates = map(np.concatenate, zip(*edges, strict=True))
        start = np.pad(start, (0, done - len(start)))
        return StateSpace(
            self._lumps, counts, working, sources, targets, moves, rates, start, outside
        )

    def _too_many(self) -> Unsolved:
        return Unsolved(
            tr(
                "its chain has over {states:,} states or {transitions:,} transitions",
                states=self._max_states,
                transitions=MAX_TRANSITIONS,
            )
        )

    def _predicted(self, part: Subsystem) -> int:
        good, bad = [1] * len(self._system.names), [0] * len(self._system.names)
        for member in part.members:
            up, down, lost = self._system.components[member].state_counts
            good[member], bad[member] = (up + down, lost) if self._whole else (up, down + lost)
        return self._bdd.count(good, bad)

    def _mask(self, counts: np.ndarray, *, alive: bool) -> np.ndarray:
        """Mark the components that are up or, if `alive`, not lost. Any of a lump would do."""
        mask = np.zeros((len(counts), len(self._system.names)), dtype=bool)
        for lump in self._lumps:
            good = len(lump.members) - counts[:, lump.lost] if alive else counts[:, lump.ups].sum(1)
            mask[:, lump.members] = good[:, None] > np.arange(len(lump.members))
        return mask

    def _kept(self, counts: np.ndarray) -> np.ndarray:
        return self._bdd.holds(self._mask(counts, alive=self._whole))

    def _start(self) -> tuple[np.ndarray, np.ndarray, float]:
        counts, probabilities, outside = np.zeros((1, self._width), self._type), np.ones(1), 0.0
        for lump in self._lumps:
            counts[0, lump.first] = len(lump.members)
        for lump in (k for k in self._lumps if k.component.lost):
            size, probability = len(lump.members), lump.component.lost
            if len(counts) * (size + 1) > self._max_states:
                raise self._too_many()
            lost = np.tile(np.arange(size + 1), len(counts))
            counts, probabilities = counts.repeat(size + 1, axis=0), probabilities.repeat(size + 1)
            probabilities = (
                probabilities
                * binom(size, lost)
                * probability**lost
                * (1 - probability) ** (size - lost)
            )
            counts[:, lump.first], counts[:, lump.lost] = size - lost, lost
            kept = self._kept(counts)
            outside += float(probabilities[~kept].sum())
            kept &= probabilities > 0
            counts, probabilities = counts[kept], probabilities[kept]
        return counts, probabilities, outside

    def _transitions(self, counts: np.ndarray, up: np.ndarray) -> list[np.ndarray]:
        """Return each transition's row in `counts`, its position among the moves, and its rate."""
        waiting: dict[str | None, np.ndarray | int] = defaultdict(int)
        for lump in (lump for lump in self._lumps if lump.component.crew):
            waiting[lump.component.crew] += counts[:, lump.downs].sum(1, dtype=int)
        found = [(np.zeros(0, np.int32), np.zeros(0, np.int32), np.zeros(0))]
        for lump in self._lumps:
            component, failure_rates = lump.component, np.full(len(counts), lump.component.rate)
            if component.standby is not None:
                failure_rates[self._system.bdd(component.standby).holds(up)] = (
                    component.standby_rate
                )
            repair_rates = np.full(len(counts), component.repair_rate)
            if component.crew:
                repair_rates /= np.maximum(
                    waiting[component.crew] / self._system.crews[component.crew], 1
                )
            for column, _ in lump.moves:
                rates = counts[:, column] * (
                    repair_rates if (column - lump.first) % 2 else failure_rates
                )
                rows = np.flatnonzero(rates).astype(np.int32)
                found.append((rows, np.full(len(rows), len(found) - 1, np.int32), rates[rows]))
        return [np.concatenate(pieces) for pieces in zip(*found, strict=True)]


def lumps_of(system: CoherentSystem, part: Subsystem, lumped: bool) -> list[Lump]:
    spares = (system.components[member].standby for member in part.members)
    roots = [part.root, *(node for node in spares if node is not None)]
    siblings = system.structure.siblings(*roots) if lumped else []
    gates = {member: gate for gate, members in enumerate(siblings) for member in members}
    alike = defaultdict(list)
    for member in part.members:
        alike[gates.get(member, -1 - member), system.components[member]].append(member)
    lumps: list[Lump] = []
    for (_, component), members in alike.items():
        lumps.append(Lump(component, tuple(members), lumps[-1].lost + 1 if lumps else 0))
    return lumps
