"""Probabilities over time, with the method that gave them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from faultcast.messages import tr, tr_plural
from faultcast.reliability.coherent.monte_carlo import wilson_interval


@dataclass(frozen=True, eq=False)
class Probabilities:
    """A probability and its complement by time, each computed to full precision.

    `lives` is the number of simulated lives, where the method is simulation.
    """

    holds: np.ndarray
    fails: np.ndarray
    method: str
    lives: int | None = None

    def interval(self, place: int) -> tuple[float, float] | None:
        """Return the 90% confidence interval at one time, if the figure was simulated."""
        return None if self.lives is None else wilson_interval(float(self.holds[place]), self.lives)


def in_series(chains: Sequence[Probabilities], rest: Probabilities | None) -> Probabilities:
    """Combine independent subsystems: those solved by Markov chains, and the rest by a BDD."""
    parts = [*chains, rest] if rest else chains
    if len(parts) == 1:
        return parts[0]
    holds, fails = np.ones_like(parts[0].holds), np.zeros_like(parts[0].holds)
    for part in parts:
        holds, fails = holds * part.holds, fails + holds * part.fails
    method = chains[0].method
    if len(chains) > 1:
        method = tr_plural("{count} Markov chain", "{count} Markov chains", len(chains))
    if rest:
        method = tr("{first} and {second}", first=method, second=rest.method)
    return Probabilities(holds, fails, method)
