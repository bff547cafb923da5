"""The importance measures that block diagrams and fault trees both report."""

from dataclasses import dataclass
from typing import Any

import numpy as np


@dataclass(frozen=True, eq=False)
class Importance:
    """How much each failure matters to the system's unavailability Q. Each array is by failure.

    Attributes
    ----------
    birnbaum : array
        The derivative of Q by the failure's probability p.
    fussell_vesely : array
        The share of Q that would go if the failure could not occur. It equals the criticality
        importance, `birnbaum * p / Q`.
    raw, rrw : array
        The risk achievement worth, Q(p = 1) / Q, and the risk reduction worth, Q / Q(p = 0).
    diagnosis : array
        The probability that the failure has occurred, given that the system is down.
    """

    birnbaum: np.ndarray
    fussell_vesely: np.ndarray
    raw: np.ndarray
    rrw: np.ndarray
    diagnosis: np.ndarray

    @classmethod
    @np.errstate(all="ignore")
    def of(
        cls, total: float, probabilities: np.ndarray, birnbaum: np.ndarray, conditional: np.ndarray
    ) -> "Importance":
        """`conditional` has Q(p = 0) and Q(p = 1) as its columns. `total` is Q."""
        raw = conditional[:, 1] / total
        share = np.minimum(birnbaum * probabilities / (total or np.inf), 1)
        return cls(birnbaum, share, raw, total / conditional[:, 0], raw * probabilities)

    def ranking(self) -> np.ndarray:
        """Return the failures' numbers, the most important first."""
        return np.lexsort((-self.birnbaum.round(12), -self.fussell_vesely.round(12)))

    def row(self, number: int, *, ranks_only: bool) -> dict[str, Any]:
        """Return one failure's measures. With no fault rate, only its shares mean anything."""
        known = np.nan if ranks_only else 1.0
        return {
            "criticality": self.fussell_vesely[number],
            "birnbaum": known * self.birnbaum[number],
            "fussell_vesely": self.fussell_vesely[number],
            "raw": known * self.raw[number],
            "rrw": self.rrw[number],
            "diagnosis": self.diagnosis[number],
        }
