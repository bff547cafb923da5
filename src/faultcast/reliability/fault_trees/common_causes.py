"""The parametric models of common-cause failure.

Each splits a member's total probability among events in which exactly k given members fail
together. The formulas are those of the Open-PSA format, where alpha factors assume non-staggered
testing.
"""

from collections.abc import Sequence
from itertools import combinations
from math import comb

import numpy as np

from faultcast.errors import InputError, listed, past_limit, quoted
from faultcast.messages import N_, tr
from faultcast.reliability.fault_trees.tree import CommonCauseGroup

MODELS = ("beta-factor", "MGL", "alpha-factor", "phi-factor")
_MAX_EVENTS_A_GROUP = 5000
_SUM_TOLERANCE = 1e-3


def first_level(model: str, size: int) -> int:
    """Return how many members fail together in the events that the first factor describes."""
    return {"beta-factor": size, "MGL": 2}.get(model, 1)


def check_group(group: CommonCauseGroup, place: str) -> None:
    if group.model not in MODELS:
        message = tr(
            "The common-cause model {model} is not supported. Use one of {known}.",
            model=quoted(group.model),
            known=listed(MODELS),
        )
        raise InputError(message, kind="unsupported", place=place)
    size = len(group.members)
    if size < 2:
        raise InputError(tr("A common-cause group needs at least two members."), place=place)
    most = size - first_level(group.model, size) + 1
    if not 1 <= len(group.factors) <= most:
        message = tr(
            "With {size} members, the number of factors of the {model} model is from 1 to {most}; "
            "got {count}.",
            size=size,
            model=group.model,
            most=most,
            count=len(group.factors),
        )
        raise InputError(message, place=place)
    events = 0
    for level in levels(group):
        if (events := events + comb(size, level)) > _MAX_EVENTS_A_GROUP:
            message = N_(
                "The group would need more than the limit of {limit:,} common-cause events. Use "
                "fewer factors, or the beta-factor model."
            )
            raise past_limit(message, _MAX_EVENTS_A_GROUP, place)


def levels(group: CommonCauseGroup) -> list[int]:
    """Return the numbers of members that can fail together."""
    if group.model == "beta-factor":
        return [1, len(group.members)]
    return list(range(1, len(group.factors) + first_level(group.model, len(group.members))))


def events_of(name: str, group: CommonCauseGroup) -> list[tuple[str, tuple[str, ...]]]:
    """Return each event's name and members. A member's independent failure keeps its name."""
    return [
        (members[0] if level == 1 else f"{name}[{', '.join(members)}]", members)
        for level in levels(group)
        for members in combinations(group.members, level)
    ]


def shares(group: CommonCauseGroup, factors: Sequence[np.ndarray]) -> dict[int, np.ndarray]:
    """Return, by level, the probability of one event as a share of a member's total."""
    size = len(group.members)
    if group.model == "beta-factor":
        return {1: 1 - factors[0], size: factors[0]}
    if group.model == "phi-factor":
        return dict(enumerate(factors, start=1))
    if group.model == "alpha-factor":
        weights = [level * alpha for level, alpha in enumerate(factors, start=1)]
        total = np.maximum(sum(weights), 1e-300)
        parts = [weight / total for weight in weights]
    else:
        parts, reached = [], np.ones(())
        for letter in (*factors, np.zeros(())):
            parts.append(reached * (1 - letter))
            reached = reached * letter
    return {level: part / comb(size - 1, level - 1) for level, part in enumerate(parts, start=1)}


def check_factors(group: CommonCauseGroup, factors: Sequence[np.ndarray], place: str) -> None:
    total = np.asarray(sum(factors))
    if group.model == "phi-factor" and (np.abs(total - 1) > _SUM_TOLERANCE).any():
        message = tr("Phi factors must sum to 1; got {total:g}.", total=float(total.max()))
        raise InputError(message, place=place)
    if group.model == "alpha-factor" and not total.all():
        raise InputError(tr("The alpha factors cannot all be 0."), place=place)
