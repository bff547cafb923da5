"""Build each subsystem's Markov chain once, and share the work between subsystems that match."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from faultcast.progress import Progress
from faultcast.reliability.coherent.markov import SubsystemChain
from faultcast.reliability.coherent.state_space import (
    OUTSIDE,
    Lump,
    StateSpace,
    lumps_of,
    state_space,
)
from faultcast.reliability.coherent.subsystems import Subsystem
from faultcast.reliability.coherent.system import CoherentSystem
from faultcast.reliability.markov.chain import Chain, Unsolved

_MAX_TRANSITIONS_IN_A_PATTERN = 500_000


class ChainCache:
    """Subsystems that differ only in names share a chain, and only in rates, a state space."""

    def __init__(self, system: CoherentSystem, progress: Progress) -> None:
        self._system, self._progress = system, progress
        self._by_root: dict[tuple[int, bool], SubsystemChain | Unsolved] = {}
        self._by_content: dict[tuple, SubsystemChain | Unsolved] = {}
        self._patterns: dict[tuple, _Pattern] = {}

    def get(self, part: Subsystem, *, whole: bool) -> SubsystemChain:
        """Return the chain of the working states or, if `whole`, of the down states too."""
        if (part.root, whole) not in self._by_root:
            bdd = self._system.bdd(part.root)
            arrays = (np.searchsorted(part.members, bdd.variables), bdd.bounds, bdd.low, bdd.high)
            shape = (whole, *(array.tobytes() for array in arrays))
            key = (shape, tuple(self._system.components[member] for member in part.members))
            if key not in self._by_content:
                try:
                    self._by_content[key] = self._built(part, whole, shape)
                except Unsolved as limit:
                    self._by_content[key] = limit
            self._by_root[part.root, whole] = self._by_content[key]
        if isinstance(found := self._by_root[part.root, whole], Unsolved):
            raise found
        return found

    def _built(self, part: Subsystem, whole: bool, shape: tuple) -> SubsystemChain:
        lumps = lumps_of(self._system, part, lumped=True)
        key = (shape, *(_without_rates(lump, part) for lump in lumps))
        if not part.dependent and (pattern := self._patterns.get(key)):
            return SubsystemChain(pattern.space, pattern.chain(lumps), self._progress)
        space = state_space(self._system, part, whole=whole, progress=self._progress)
        if not part.dependent and len(space.rates) <= _MAX_TRANSITIONS_IN_A_PATTERN:
            self._patterns[key] = _Pattern(space)
        return SubsystemChain(space, space.chain(), self._progress)


def _without_rates(lump: Lump, part: Subsystem) -> tuple:
    # The crew of a component that depends on no other has a repairer free whenever it is needed.
    component = lump.component
    plain = replace(component, rate=float(component.rate > 0), repair_rate=0, crew=None)
    return plain, tuple(np.searchsorted(part.members, lump.members).tolist())


class _Pattern:
    """A state space, from which a chain with any other rates is quickly made."""

    def __init__(self, space: StateSpace) -> None:
        self.space, self._leaves = space, space.targets == OUTSIDE
        self._multiples = np.round(space.rates / _move_rates(space.lumps)[space.moves])
        # A chain whose rates are the transitions' numbers shows where each is stored.
        self._matrix = replace(space, rates=np.arange(1.0, len(space.rates) + 1)).chain().inflow
        self._stored = self._matrix.data.astype(int) - 1

    def chain(self, lumps: list[Lump]) -> Chain:
        space, matrix, leaves = self.space, self._matrix, self._leaves
        rates = self._multiples * _move_rates(lumps)[space.moves]
        inflow = sparse.csr_array(
            (rates[self._stored], matrix.indices, matrix.indptr), matrix.shape
        )
        loss = np.bincount(space.sources[leaves], rates[leaves], len(space.start))
        return Chain(inflow, loss, space.start)


def _move_rates(lumps: list[Lump]) -> np.ndarray:
    """Return one component's rate for each of the lumps' moves."""
    return np.array(
        [
            lump.component.repair_rate if (column - lump.first) % 2 else lump.component.rate
            for lump in lumps
            for column, _ in lump.moves
        ]
    )
