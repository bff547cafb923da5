"""Experts' ratings in words, as one score."""

from collections.abc import Callable, Sequence
from typing import Literal

import numpy as np

from faultcast.errors import InputError, listed, quoted
from faultcast.reliability.estimators.estimate import Estimate, no_answer

Rule = Literal["min", "max", "sum"]

_SCALE = np.linspace(0, 1, 11)
# Symmetry would put 0.32 for 0.38, but the source's results rest on 0.38.
_LOW = np.array([1, 0.98, 0.92, 0.82, 0.68, 0.5, 0.38, 0.18, 0.08, 0.02, 0])
_MEDIUM = np.array([0, 0.08, 0.32, 0.68, 0.92, 1, 0.92, 0.68, 0.32, 0.08, 0])
_TERMS = {"low": _LOW, "medium": _MEDIUM, "high": _LOW[::-1]}
_HEDGES = {"very": 2, "fairly": 1.25, "almost": 0.75, "more-or-less": 0.5}
_RULES: dict[str, Callable[..., np.ndarray]] = {"min": np.min, "max": np.max, "sum": np.sum}


def fuzzy(ratings: Sequence[str], rule: Rule = "min") -> Estimate:
    """Ratings such as `very high`, joined by the weakest (`min`), the best or a capped sum."""
    if rule not in _RULES or not ratings:
        raise InputError(f"Give one rating or more, and a --rule of {listed(_RULES)}.")
    joined = np.minimum(_RULES[rule]([*map(_membership, ratings)], axis=0), 1)
    if not joined.any():
        raise no_answer("the ratings have nothing in common. Try --rule sum.")
    return Estimate(
        name="fuzzy",
        values={"score": float(joined @ _SCALE / joined.sum()), "agreement": float(joined.max())},
        assumes="The score ranks opinions from about 0.2 to 0.8, and is no probability.",
    )


def _membership(rating: str) -> np.ndarray:
    words = " ".join(rating.lower().replace("-", " ").split())
    *hedges, term = words.replace("more or less", "more-or-less").split() or [""]
    if term not in _TERMS or not set(hedges) <= set(_HEDGES):
        raise InputError(
            f"{quoted(rating)} is no rating. Use {listed(_TERMS)}, perhaps after {listed(_HEDGES)}."
        )
    return _TERMS[term] ** np.prod([_HEDGES[hedge] for hedge in hedges])
