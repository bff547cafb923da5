"""The Markov chain of a subsystem, and the probabilities that the system's figures need of it."""

from functools import cached_property

import numpy as np

from faultcast.messages import tr_plural
from faultcast.progress import Progress
from faultcast.reliability.coherent.probabilities import Probabilities
from faultcast.reliability.coherent.state_space import StateSpace
from faultcast.reliability.markov.chain import Chain
from faultcast.reliability.markov.long_run import steady_state
from faultcast.reliability.markov.transient import Transient


class SubsystemChain:
    """Keeps the chain and not the state space, whose transitions take as much memory again."""

    def __init__(self, space: StateSpace, chain: Chain, progress: Progress) -> None:
        self.chain, self._progress = chain, progress
        self._working, self._outside = space.working, space.outside
        self.method = tr_plural(
            "Markov chain of {count:,} state", "Markov chain of {count:,} states", len(chain)
        )

    @cached_property
    def _transient(self) -> Transient:
        weights = None if self._working.all() else np.array([self._working, ~self._working])
        return Transient(self.chain, weights, self._progress)

    def over_time(self, times: np.ndarray) -> tuple[Probabilities, Probabilities]:
        """Return the probabilities of being in a working state, and of being in any state."""
        found = self._transient.at(times)
        inside = Probabilities(found.remaining, found.lost + self._outside, self.method)
        if not found.values.size:
            return inside, inside
        working, down = found.values.T
        return Probabilities(working, down + inside.fails, self.method), inside

    def steady_availability(self) -> Probabilities:
        shares = steady_state(self.chain.closed(), self._progress)
        working = np.append(self._working, False)
        holds, fails = shares[working].sum(), shares[~working].sum() + self._outside
        return Probabilities(holds[None], fails[None], self.method)
