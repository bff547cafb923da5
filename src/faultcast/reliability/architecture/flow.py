"""Control flow as a first-order chain whose states are histories of modules."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from faultcast.errors import InputError, listed, quoted
from faultcast.reliability.markov.chain import reachable

NOBODY = -1


@dataclass(frozen=True, eq=False, kw_only=True)
class Flow:
    """paths: a row a state: its last modules, the oldest first, with NOBODY before a short one.

    orders: by module, the length of a full history.
    discrete: `weights` are probabilities, and runs end; otherwise they are rates.
    sources: of the transitions, never falling. faulty: each transition's chance of failing.
    exits, durations: by state, in discrete time.
    own_rates: by state, a failure rate in place of its module's; else NaN.
    expanded: there is a state for every history, and not just for those that behave apart.
    visits: by state, how often it was seen, where the flow was estimated from traces.
    """

    modules: list[str]
    orders: np.ndarray
    discrete: bool
    paths: np.ndarray
    start: np.ndarray
    sources: np.ndarray
    targets: np.ndarray
    weights: np.ndarray
    faulty: np.ndarray
    exits: np.ndarray
    durations: np.ndarray
    own_rates: np.ndarray
    expanded: bool = False
    visits: np.ndarray | None = None

    def __len__(self) -> int:
        return len(self.start)

    @cached_property
    def module(self) -> np.ndarray:
        """The module that runs in each state."""
        return self.paths[:, -1].astype(np.intp)

    @property
    def full(self) -> np.ndarray:
        """A mask of the states that are past the start-up."""
        return (self.paths != NOBODY).sum(axis=1) >= self.orders[self.module]

    def by_module(self, values: np.ndarray) -> np.ndarray:
        return np.bincount(self.module, values, len(self.modules))

    def by_source(self, values: np.ndarray) -> np.ndarray:
        return np.bincount(self.sources, values, len(self))

    def state_rates(self, module_rates: np.ndarray) -> np.ndarray:
        """Each state's failure rate: its history's, if that has one, or else its module's."""
        return np.where(np.isnan(self.own_rates), module_rates[self.module], self.own_rates)

    def check_ends(self, origin: str) -> None:
        """Raise `InputError` if a run can get where it never ends."""
        links = sparse.csr_array((self.weights, (self.targets, self.sources)), (len(self),) * 2)
        if not (ending := reachable(links, self.exits > 0)).all():
            caught = listed(quoted(self.modules[m]) for m in np.unique(self.module[~ending]))
            raise InputError(
                f"{origin}: a run can never end once it is among {caught}. Add a transition to a "
                "module that has none, or an `exit` probability. For a system that runs for ever, "
                "give rates in place of probabilities."
            )


def padded(paths: list[tuple[int, ...]]) -> np.ndarray:
    width = max(map(len, paths))
    return np.array([(NOBODY,) * (width - len(path)) + path for path in paths], dtype=np.int32)


def closed_orders(orders: np.ndarray, sources: np.ndarray, targets: np.ndarray) -> np.ndarray:
    """A module must remember all but one of the steps that its successors look back on."""
    orders = orders.copy()
    while (orders[sources] < orders[targets] - 1).any():
        np.maximum.at(orders, sources, orders[targets] - 1)
    return orders
