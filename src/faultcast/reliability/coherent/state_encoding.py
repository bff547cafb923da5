"""An integer code for each state of a subsystem's chain, and a record of the states seen so far.

A code is a weighted sum of a state's counts, so that a move changes it by a constant.
"""

from collections.abc import Sequence

import numpy as np

_MAX_IN_A_TABLE = 2**25
_UNSEEN = -1


class Codes:
    """Takes, for each lump, its numbers of members, of stages and of reachable stages."""

    def __init__(self, lumps: Sequence[tuple[int, int, int]]) -> None:
        weights, room = [], 1
        for members, stages, reached in lumps:
            digits = [
                digit if members == 1 else (members + 1) ** digit // (members + 1)
                for digit in range(reached)
            ]
            weights += [room * digit for digit in digits] + [0] * (stages - reached)
            room *= members * digits[-1] + 1
        self.exact, self.known = room <= _MAX_IN_A_TABLE, np.zeros(0, dtype=np.int64)
        if self.exact:
            self.weights, self._table = np.array(weights), np.full(room, _UNSEEN, dtype=np.int32)
        else:  # A 64-bit hash. At the limit of states, two collide under once in a million chains.
            self.weights = np.random.default_rng(0).integers(2**63, size=len(weights)) * 2 + 1

    def positions(self, codes: np.ndarray) -> np.ndarray:
        """Return each code's position in `known`, after appending the new ones to it."""
        size = len(self.known)
        if not self.exact:
            import pandas as pd  # Its hash table is the quickest at hand, but slow to import.

            positions, self.known = pd.factorize(np.concatenate([self.known, codes]))
            return positions[size:]
        unseen = codes[self._table[codes] == _UNSEEN]
        # Of the entries that are written for one code, the last stays, which drops the repeats.
        self._table[unseen] = positions = np.arange(len(unseen), dtype=np.int32)
        new = np.sort(unseen[self._table[unseen] == positions])
        self._table[new] = np.arange(size, size + len(new))
        self.known = np.append(self.known, new)
        return self._table[codes]
