"""A binary decision diagram (BDD) as arrays, and the sums that are taken over it.

The nodes of one variable are stored together, so that each sum takes one NumPy step a variable.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import prod

import numpy as np

_CELLS_AT_ONCE = 10_000_000


@dataclass(frozen=True, eq=False)
class Bdd:
    """A reduced, ordered BDD. Node 0 is false, node 1 is true, and children precede their parent.

    The methods take the probabilities that each variable is true and that it is false. Both are
    passed, and both are summed, because 1 - p would lose the digits of a tiny probability.

    Attributes
    ----------
    variables : array
        The variables that the function depends on, from the lowest level up. The nodes of each
        run from its entry in `bounds` to the next.
    low, high : array
        Each node's child when its variable is false, and when it is true.
    root : int
        The last node, unless the function is constant.
    """

    variables: np.ndarray
    bounds: np.ndarray
    low: np.ndarray
    high: np.ndarray
    root: int

    @classmethod
    def constant(cls, value: bool) -> "Bdd":
        terminals = np.zeros(2, dtype=np.int32)
        return cls(np.zeros(0, dtype=int), np.array([2]), terminals, terminals, int(value))

    def __len__(self) -> int:
        return len(self.low)

    @cached_property
    def node_variables(self) -> np.ndarray:
        return np.append([0, 0], np.repeat(self.variables, np.diff(self.bounds)))

    def levels(self) -> Iterator[tuple[int, slice]]:
        """Yield each variable with its nodes, from the lowest level up."""
        bounds = self.bounds.tolist()
        return zip(self.variables.tolist(), map(slice, bounds, bounds[1:]), strict=True)

    def probabilities(self, true: np.ndarray, false: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the probabilities that the function holds and that it does not, by column.

        The arguments have a row for each variable, and a column for each time or sample.
        """
        width = max(_CELLS_AT_ONCE // len(self), 1)
        batches = (slice(first, first + width) for first in range(0, true.shape[1], width))
        parts = [self._values(true[:, part], false[:, part])[self.root].copy() for part in batches]
        holds, fails = np.concatenate(parts, axis=1)
        return np.where(fails < 0.5, 1 - fails, holds), np.where(holds < 0.5, 1 - holds, fails)

    def sensitivities(self, true: np.ndarray, false: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return how the function depends on each variable, for one vector of probabilities.

        The first array is the Birnbaum importance: the derivative of the function's probability.
        The second holds conditional probabilities. Its entry `[v, x, y]` is the probability that
        the function has the value `y`, given that variable `v` has the value `x`.
        """
        values = self._values(true[:, None], false[:, None])[:, ::-1, 0]
        birnbaum, conditional = np.zeros(len(true)), np.tile(values[self.root], (len(true), 2, 1))
        reached = np.zeros(len(self))
        reached[self.root] = 1
        # What the paths that enter each level, or a terminal, add to the two outcomes.
        entering = np.zeros((2, len(self.variables) + 1))
        level_of = np.repeat(np.arange(entering.shape[1]), np.diff(self.bounds, prepend=0))
        for level, (variable, nodes) in reversed(list(enumerate(self.levels(), start=1))):
            children, here = (self.low[nodes], self.high[nodes]), reached[nodes]
            if_false, if_true = values[children[0]], values[children[1]]
            # The paths that pass this level by are not affected by its variable.
            passing = entering[:, :level].sum(axis=1)
            conditional[variable] = here @ if_false + passing, here @ if_true + passing
            # The difference is taken between the smaller pair of numbers.
            gaps, is_likely = if_true - if_false, if_false[:, 0] < if_true[:, 1]
            birnbaum[variable] = here @ np.where(is_likely, -gaps[:, 0], gaps[:, 1])
            for child, value, probability in zip(
                children, (if_false, if_true), (false[variable], true[variable]), strict=True
            ):
                flow, child_levels = here * probability, level_of[child]
                np.add.at(reached, child, flow)
                for outcome in (0, 1):
                    np.add.at(entering[outcome], child_levels, flow * value[:, outcome])
        return birnbaum, conditional

    def count(self, true: Sequence[int], false: Sequence[int]) -> int:
        """Count the states in which it holds, given each variable's true and false states."""
        total = prod(trues + falses for trues, falses in zip(true, false, strict=True))
        counts = np.array([0, total, *[0] * (len(self) - 2)], dtype=object)
        for variable, nodes in self.levels():
            trues, falses = true[variable], false[variable]
            weighted = trues * counts[self.high[nodes]] + falses * counts[self.low[nodes]]
            counts[nodes] = weighted // (trues + falses)
        return int(counts[self.root])

    def holds(self, assignments: np.ndarray) -> np.ndarray:
        """Evaluate the function for each row of a mask that has a column for each variable."""
        children = np.column_stack([self.low, self.high]).ravel()
        found = np.zeros(len(assignments), bool)
        if self.root < 2:
            return found | bool(self.root)
        rows, nodes = np.arange(len(assignments)), np.full(len(assignments), self.root)
        while len(rows):
            nodes = children[2 * nodes + assignments[rows, self.node_variables[nodes]]]
            if (ended := nodes < 2).any():
                found[rows[nodes == 1]] = True
                rows, nodes = rows[~ended], nodes[~ended]
        return found

    def _values(self, true: np.ndarray, false: np.ndarray) -> np.ndarray:
        """Return, for each node and column, the probabilities that it holds and does not."""
        values = np.zeros((len(self), 2, true.shape[1]))
        values[1, 0] = values[0, 1] = 1
        for variable, nodes in self.levels():
            if_true, if_false = values.take(self.high[nodes], 0), values.take(self.low[nodes], 0)
            values[nodes] = true[variable] * if_true + false[variable] * if_false
        return values
