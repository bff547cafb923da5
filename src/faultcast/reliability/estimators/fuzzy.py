"""Combine experts' ratings in words into one score."""

from collections.abc import Callable, Sequence
from typing import Literal

import numpy as np

from faultcast.errors import InputError, listed, quoted
from faultcast.messages import tr
from faultcast.reliability.estimators.estimate import Estimate, no_answer

Rule = Literal["min", "max", "sum"]

SCALE = np.linspace(0, 1, 11)
# Symmetry would put 0.32 for 0.38, but the source's results rest on 0.38.
_LOW = np.array([1, 0.98, 0.92, 0.82, 0.68, 0.5, 0.38, 0.18, 0.08, 0.02, 0])
_MEDIUM = np.array([0, 0.08, 0.32, 0.68, 0.92, 1, 0.92, 0.68, 0.32, 0.08, 0])
_TERMS = {"low": _LOW, "medium": _MEDIUM, "high": _LOW[::-1]}
_HEDGES = {"very": 2, "fairly": 1.25, "almost": 0.75, "more-or-less": 0.5}
_RULES: dict[str, Callable[..., np.ndarray]] = {"min": np.min, "max": np.max, "sum": np.sum}


def fuzzy(ratings: Sequence[str], rule: Rule = "min") -> Estimate:
    """Combine experts' ratings in words into one score, as the centroid of their fuzzy sets.

    Parameters
    ----------
    ratings : sequence of str
        Each is `low`, `medium` or `high`, perhaps after `very`, `fairly`, `almost` or `more-or-
        less`.
    rule : {"min", "max", "sum"}
        Whether to combine them by intersection, by union, or by a sum that is capped at 1.

    Examples
    --------
    >>> from faultcast.reliability import estimators
    >>> round(estimators.fuzzy(["medium"])["score"], 2)
    0.5
    """
    if rule not in _RULES or not ratings:
        raise InputError(
            tr("Give one rating or more, and a --rule of {rules}.", rules=listed(_RULES))
        )
    joined = np.minimum(_RULES[rule]([*map(membership, ratings)], axis=0), 1)
    if not joined.any():
        raise no_answer(tr("the ratings have nothing in common. Try --rule sum."))
    return Estimate(
        name="fuzzy",
        values={"score": float(joined @ SCALE / joined.sum()), "agreement": float(joined.max())},
        assumes=tr("The score ranks opinions from about 0.2 to 0.8, and is not a probability."),
    )


def membership(rating: str) -> np.ndarray:
    words = " ".join(rating.lower().replace("-", " ").split())
    *hedges, term = words.replace("more or less", "more-or-less").split() or [""]
    if term not in _TERMS or not set(hedges) <= set(_HEDGES):
        raise InputError(
            tr(
                "{rating} is no rating. Use {terms}, perhaps after {hedges}.",
                rating=quoted(rating),
                terms=listed(_TERMS),
                hedges=listed(_HEDGES),
            ),
            kind="unknown_name",
        )
    return _TERMS[term] ** np.prod([_HEDGES[hedge] for hedge in hedges])
