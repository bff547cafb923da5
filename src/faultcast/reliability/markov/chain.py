"""A continuous-time Markov chain, and a test for when repeated steps have converged."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order

from faultcast.cores import usable_cores
from faultcast.errors import InputError
from faultcast.messages import tr

_ROUNDING = 3e-15
_TOLERANCE = 1e-10
_WORTH_SHARING, _MAX_THREADS = 1_000_000, 4


class Unsolved(InputError):
    """A model is past what the methods here can solve. `reason` is a clause that says why."""

    def __init__(self, reason: str) -> None:
        message = tr("The model cannot be solved: {reason}. Simplify it.", reason=reason)
        super().__init__(message, kind="too_large")
        self.reason = reason


@dataclass(frozen=True, eq=False)
class Chain:
    """A chain whose absorbing state, if it has one, is left implicit.

    Attributes
    ----------
    inflow : sparse array
        The rate from each column's state to each row's state, with no diagonal.
    loss : array
        The rate at which each state is absorbed, and so leaves the chain for good.
    start : array
        The initial probabilities.
    """

    inflow: sparse.csr_array
    loss: np.ndarray
    start: np.ndarray

    @classmethod
    def of(
        cls,
        sources: np.ndarray,
        targets: np.ndarray,
        rates: np.ndarray,
        loss: np.ndarray,
        start: np.ndarray,
    ) -> "Chain":
        moves = (sources != targets) & (rates > 0)
        places = (targets[moves].astype(np.int32), sources[moves].astype(np.int32))
        return cls(sparse.csr_array((rates[moves], places), (len(start),) * 2), loss, start)

    def __len__(self) -> int:
        return len(self.start)

    @cached_property
    def leaving(self) -> np.ndarray:
        """Each state's total exit rate."""
        return np.bincount(self.inflow.indices, self.inflow.data, len(self)) + self.loss

    @property
    def uniform_rate(self) -> float:
        """A rate a little above every exit rate, at which to uniformise the chain."""
        return 1.02 * float(self.leaving.max()) or 1.0

    def step_matrix(self, rate: float, times: float = 1) -> sparse.csr_array:
        """Return `times` the matrix of one step of the chain, uniformised at `rate`."""
        states = np.arange(len(self) + 1, dtype=self.inflow.indices.dtype)
        staying = sparse.csr_array((rate - self.leaving, states[:-1], states), self.inflow.shape)
        matrix = self.inflow + staying
        matrix.data *= times / rate
        return matrix

    def arriving(self, amounts: np.ndarray) -> np.ndarray:
        """Return `inflow @ amounts`, computed on several cores if the chain is large."""
        if self.inflow.nnz < _WORTH_SHARING:
            return self.inflow @ amounts
        with ThreadPoolExecutor(len(self._bands)) as pool:
            return np.concatenate(list(pool.map(lambda band: band @ amounts, self._bands)))

    @cached_property
    def _bands(self) -> list[sparse.csr_array]:
        """Slices of the rows of `inflow`, which share its memory."""
        whole, bands = self.inflow, []
        shares = np.linspace(0, whole.nnz, min(usable_cores(), _MAX_THREADS) + 1)[:-1]
        for first, last in pairwise([*np.searchsorted(whole.indptr, shares), len(self)]):
            band = sparse.csr_array((last - first, len(self)))
            cells = slice(*whole.indptr[[first, last]])
            band.data, band.indices = whole.data[cells], whole.indices[cells]
            band.indptr = whole.indptr[first : last + 1] - cells.start
            bands.append(band)
        return bands

    def closed(self) -> "Chain":
        """Return the chain with its absorbing state added as the last state."""
        inflow = sparse.vstack([self.inflow, sparse.csr_array(self.loss[None])], format="csr")
        inflow.resize((len(self) + 1,) * 2)
        return Chain(inflow, np.zeros(len(self) + 1), np.append(self.start, 0))

    def within(self, kept: np.ndarray) -> "Chain":
        """Return the chain of the states in a mask. A move to any other state becomes a loss."""
        if kept.all():
            return self
        columns = self.inflow[:, kept]
        escapes = np.asarray(columns[~kept].sum(axis=0)).ravel()
        return Chain(columns[kept], self.loss[kept] + escapes, self.start[kept])


def reachable(links: sparse.csr_array, seeds: np.ndarray) -> np.ndarray:
    """Return a mask of the nodes reachable from a mask of seeds. Links run from row to column."""
    size, first = len(seeds), np.flatnonzero(seeds).astype(links.indices.dtype)
    if len(first) in (0, size):
        return seeds.copy()
    indices = np.concatenate([links.indices, first])
    pointers = np.append(links.indptr, len(indices)).astype(indices.dtype)
    rooted = sparse.csr_array((np.ones(len(indices)), indices, pointers), (size + 1, size + 1))
    found = np.zeros(size + 1, dtype=bool)
    found[breadth_first_order(rooted, size, return_predecessors=False)] = True
    return found[:-1]


def has_settled(before: np.ndarray, after: np.ndarray, weights: np.ndarray, steps: float) -> bool:
    """Return whether `steps` more steps would only rescale the sums that `weights` takes."""
    change = weights @ np.abs(after / after.sum() - before / before.sum())
    allowed = max(_ROUNDING, _TOLERANCE / max(steps, 1000))
    return bool((change <= allowed * (weights @ after) / after.sum()).all())
