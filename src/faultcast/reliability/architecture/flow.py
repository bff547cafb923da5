"""Control flow as a first-order chain whose states are histories of modules."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from faultcast.errors import InputError, listed, quoted
from faultcast.messages import place, tr
from faultcast.reliability.markov.chain import reachable

NOBODY = -1
"""Pads a history that is shorter than the order, as at the start of a run."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Flow:
    """A higher-order Markov chain over modules, reduced to first order.

    Attributes
    ----------
    orders : numpy.ndarray
        For each module, the length of a full history that ends in it.
    discrete : bool
        If true, `weights` are probabilities and runs end. Otherwise they are rates.
    paths : numpy.ndarray
        A row for each state, which holds its last modules with the oldest first.
    start : numpy.ndarray
        The probability of starting in each state.
    sources, targets, weights, faulty : numpy.ndarray
        Each transition's states, its weight and its probability of failing, sorted by source.
    exits, durations : numpy.ndarray
        In discrete time, each state's probability of ending the run, and its duration.
    own_rates : numpy.ndarray
        For each state, a failure rate that replaces its module's, or NaN.
    expanded : bool
        Whether every history has a state, and not only those that behave differently.
    visits : numpy.ndarray or None
        How often each state was seen, if the flow was estimated from traces.
    spread : numpy.ndarray or None
        If the states were hidden, a square root of the covariance of `weights`, `exits` and
        `start`, with their rows in that order.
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
    spread: np.ndarray | None = None

    def __len__(self) -> int:
        return len(self.start)

    @cached_property
    def module(self) -> np.ndarray:
        """The module that runs in each state."""
        return self.paths[:, -1].astype(np.intp)

    @property
    def full(self) -> np.ndarray:
        """A mask of the states whose history has its full length."""
        return (self.paths != NOBODY).sum(axis=1) >= self.orders[self.module]

    def by_module(self, values: np.ndarray) -> np.ndarray:
        return np.bincount(self.module, values, len(self.modules))

    def by_source(self, values: np.ndarray) -> np.ndarray:
        return np.bincount(self.sources, values, len(self))

    def state_rates(self, module_rates: np.ndarray) -> np.ndarray:
        """Return each state's failure rate: its history's if that has one, or else its module's."""
        return np.where(np.isnan(self.own_rates), module_rates[self.module], self.own_rates)

    def check_ends(self, origin: str) -> None:
        """Raise `InputError` if a run can reach a state from which it never ends."""
        links = sparse.csr_array((self.weights, (self.targets, self.sources)), (len(self),) * 2)
        if not (ending := reachable(links, self.exits > 0)).all():
            caught = [self.modules[m] for m in np.unique(self.module[~ending])]
            text = tr(
                "a run can never end once it is among {names}. Add a transition to a module that "
                "has none, or an `exit` probability. For a system that runs for ever, give rates "
                "in place of probabilities.",
                names=listed(map(quoted, caught)),
            )
            raise InputError(text, place=place(origin, key=f"modules.{caught[0]}", text=origin))


def padded(paths: list[tuple[int, ...]]) -> np.ndarray:
    """Return histories as the rows of one array."""
    width = max(map(len, paths))
    return np.array([(NOBODY,) * (width - len(path)) + path for path in paths], dtype=np.int32)


def closed_orders(orders: np.ndarray, sources: np.ndarray, targets: np.ndarray) -> np.ndarray:
    """Raise orders until each module remembers all but one of the steps its successors need."""
    orders = orders.copy()
    while (orders[sources] < orders[targets] - 1).any():
        np.maximum.at(orders, sources, orders[targets] - 1)
    return orders
