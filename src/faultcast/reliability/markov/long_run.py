"""Where a chain ends up, and how long that takes."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse.csgraph import connected_components

from faultcast.progress import Progress, silent
from faultcast.reliability.markov.chain import Chain, reachable
from faultcast.reliability.markov.occupation import Occupation

# A loss so slow that a closed class is in its steady state all the while.
_LEAK = 1e-40


@dataclass(frozen=True, eq=False)
class Fate:
    """times: spent in each state that can still lead to a loss. certain: that a loss comes."""

    times: np.ndarray
    certain: bool

    @property
    def mean_time(self) -> float:
        return float(self.times.sum()) if self.certain else np.inf


def fate(chain: Chain, progress: Progress = silent) -> Fate:
    """Every state is taken to be reachable from the start."""
    times, doomed = np.zeros(len(chain)), reachable(chain.inflow, chain.loss > 0)
    if doomed.any():
        part = chain.within(doomed)
        times[doomed] = Occupation(part, progress)(part.start)
    return Fate(times, bool(doomed.all()))


def steady_state(chain: Chain, progress: Progress = silent) -> np.ndarray:
    """Each state's share of all time, in a chain with no loss."""
    count, classes = connected_components(chain.inflow, connection="strong")
    arriving = chain.start
    if count > 1:
        moves = chain.inflow.tocoo()
        passing = np.isin(classes, classes[moves.col[classes[moves.row] != classes[moves.col]]])
        times = np.zeros(len(chain))
        if passing.any():
            times[passing] = Occupation(chain.within(passing), progress)(chain.start[passing])
        arriving = np.where(passing, 0, chain.start + chain.inflow @ times)
    shares, sizes = arriving.astype(float), np.bincount(classes)
    for closed in np.unique(classes[(arriving > 0) & (sizes[classes] > 1)]):
        members = classes == closed
        part = chain.within(members)
        leaking = replace(part, loss=np.full(len(part), _LEAK * part.inflow.data.min()))
        times = Occupation(leaking, progress)(arriving[members])
        shares[members] = times / times.sum() * arriving[members].sum()
    return shares
