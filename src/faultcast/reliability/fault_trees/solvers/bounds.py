"""Guaranteed bounds on a top event's probability, for trees whose BDD is too large.

Intervals are passed up through the gates. Inputs that share no event multiply exactly. Those that
do share one are bounded by Fréchet's inequalities or, where no negation stands between them, by
the inequality of Esary and Proschan. The bounds are then narrowed by conditioning on the events
that are shared most, since an event of known state makes nothing dependent.
"""

from collections import Counter
from itertools import count, product

import numpy as np

from faultcast.messages import N_
from faultcast.progress import Progress
from faultcast.reliability.boolean.builder import Gate, Gates
from faultcast.reliability.fault_trees.solvers.graph import FALSE, TRUE
from faultcast.reliability.fault_trees.solvers.modular_bdd import ModularBdd
from faultcast.reliability.fault_trees.solvers.ordering import supports_of

_EVENTS_A_ROUND, _CASES_KEPT = 3, 128
_MAX_INPUTS_VISITED = 300_000
_NARROW_ENOUGH = 1e-3
_RISING, _FALLING = 1, 2

Interval = np.ndarray
"""The bounds on a probability and on its complement, by `[negated, upper]` and maybe by case."""


def probability_bounds(
    diagram: ModularBdd, events: np.ndarray, progress: Progress
) -> tuple[float, float]:
    intervals = [_exactly(probability, 1 - probability) for probability in events.tolist()]
    for module in diagram.modules:
        inputs = np.array([intervals[row] for row in module.rows])
        if module.bdd and (inputs[:, :, 0] == inputs[:, :, 1]).all():
            holds, fails = module.bdd.probabilities(inputs[:, 0, :1], inputs[:, 1, :1])
            intervals.append(_exactly(holds[0], fails[0]))
            continue
        leaves = {
            2 * node + diagram.at_rest[node]: interval
            for node, interval in zip(module.nodes, inputs, strict=True)
        }
        interval = _conditioned(_as_and_gates(module.gates), leaves, progress)
        intervals.append(interval[::-1] if module.negated else interval)
    lower, upper = np.clip(intervals[-1][0], 0, 1)
    return float(min(lower, upper)), float(upper)


def _exactly(holds: float | np.ndarray, fails: float | np.ndarray) -> Interval:
    return np.array([[holds, holds], [fails, fails]], dtype=float)


def _as_and_gates(gates: Gates) -> Gates:
    """Rewrite the `atleast` and `xor` gates with `and` and negation."""
    plain: Gates = {}
    numbers = count(1 + max(max(gates), *(max(gate.inputs) >> 1 for gate in gates.values())))

    def both(first: int, second: int) -> int:
        if min(first, second) <= TRUE:
            return FALSE if FALSE in (first, second) else max(first, second)
        plain[node := next(numbers)] = Gate("and", (first, second))
        return 2 * node

    for node, gate in gates.items():
        inputs = gate.inputs
        if gate.operator == "xor":
            inputs = (both(*inputs) ^ 1, both(inputs[0] ^ 1, inputs[1] ^ 1) ^ 1)
        elif gate.operator == "atleast":
            reached = [TRUE] + [FALSE] * gate.needed
            for taken, literal in enumerate(inputs, start=1):
                fewest = max(gate.needed - len(inputs) + taken, 1)
                for level in range(min(taken, gate.needed), fewest - 1, -1):
                    newly = both(literal, reached[level - 1])
                    reached[level] = both(reached[level] ^ 1, newly ^ 1) ^ 1
            inputs = (reached[-1],)
        plain[node] = Gate("and", inputs)
    return plain


def _conditioned(gates: Gates, leaves: dict[int, Interval], progress: Progress) -> Interval:
    """Bound the last gate by branch and bound. A case fixes the first few of the shared events."""
    paths = Counter({next(reversed(gates)): 1})
    for node, gate in reversed(gates.items()):
        for literal in gate.inputs:
            paths[literal >> 1] += paths[node]
    exact = [literal for literal, bounds in leaves.items() if bounds[0, 0] == bounds[0, 1]]
    shared = sorted((leaf for leaf in exact if paths[leaf >> 1] > 1), key=lambda e: -paths[e >> 1])
    rounds = max(_MAX_INPUTS_VISITED // sum(len(gate.inputs) for gate in gates.values()), 1)
    supports, directions = supports_of(gates), _directions(gates, leaves)
    states, weights, settled = np.zeros((0, 1), dtype=bool), np.ones(1), np.zeros((2, 2))
    for done in range(rounds):
        progress(N_("Narrowing the bounds"), done, rounds)
        batch = shared[len(states) : len(states) + _EVENTS_A_ROUND]
        splits = np.array(list(product((False, True), repeat=len(batch))), dtype=bool).T
        shares = np.ones(splits.shape[1])
        for leaf, occurs in zip(batch, splits, strict=True):
            shares *= np.where(occurs, leaves[leaf][0, 0], leaves[leaf][1, 0])
        states = np.vstack([states.repeat(len(shares), axis=1), np.tile(splits, len(weights))])
        weights = np.outer(weights, shares).ravel()
        values = {leaf: interval[:, :, None] for leaf, interval in leaves.items()}
        values |= {leaf: _exactly(row, ~row) for leaf, row in zip(shared, states, strict=False)}
        known = sum(supports[leaf >> 1] for leaf in shared[: len(states)])
        cases = _propagated(gates, values, supports, ~known, directions) * weights
        total = settled + cases.sum(axis=-1)
        if (
            len(states) == len(shared)
            or (np.diff(total)[:, 0] <= _NARROW_ENOUGH * total[:, 0]).all()
        ):
            break
        # The cases with the widest gaps are split further. The others keep the bounds they have.
        widest = np.argsort(np.diff(cases, axis=1)[total[:, 1].argmin(), 0], kind="stable")
        settled = settled + cases[:, :, widest[:-_CASES_KEPT]].sum(axis=-1)
        states, weights = states[:, widest[-_CASES_KEPT:]], weights[widest[-_CASES_KEPT:]]
    progress(N_("Narrowing the bounds"), rounds, rounds)
    return np.clip(total, 0, 1)


def _directions(gates: Gates, leaves: dict[int, Interval]) -> dict[int, int]:
    """Return, for each literal, whether it can rise or fall (or both) as more events occur."""
    directions = dict.fromkeys(leaves, _RISING) | {leaf ^ 1: _FALLING for leaf in leaves}
    for node, gate in gates.items():
        for negated in (0, 1):
            found = {directions[literal ^ negated] for literal in gate.inputs}
            directions[2 * node + negated] = found.pop() if len(found) == 1 else _RISING | _FALLING
    return directions


def _propagated(
    gates: Gates,
    leaves: dict[int, Interval],
    supports: dict[int, int],
    unknown: int,
    directions: dict[int, int],
) -> Interval:
    values = leaves | {leaf ^ 1: interval[::-1] for leaf, interval in leaves.items()}
    for node, gate in gates.items():
        # Each group holds inputs that depend on one another, and none on another group.
        groups: list[tuple[int, int, Interval]] = []
        seen = 0
        for literal in gate.inputs:
            support, direction = supports[literal >> 1] & unknown, directions[literal]
            value = values[literal]
            if support & seen:
                tied = [group for group in groups if group[0] & support]
                groups = [group for group in groups if not group[0] & support]
                others = tied[0][2]
                for group in tied[1:]:
                    others = _independent(others, group[2])
                for group in tied:
                    support, direction = support | group[0], direction | group[1]
                value = _dependent(value, others, direction != _RISING | _FALLING)
            groups.append((support, direction, value))
            seen |= support
        value = groups[0][2]
        for group in groups[1:]:
            value = _independent(value, group[2])
        values[2 * node], values[2 * node + 1] = value, value[::-1]
    return value


def _independent(first: Interval, second: Interval) -> Interval:
    """Return the bounds on both holding."""
    both = first * second
    both[1] = first[1] + second[1] - both[1]
    return both


def _dependent(first: Interval, second: Interval, associated: bool) -> Interval:
    both = _independent(first, second)
    both[0, 1], both[1, 0] = (
        np.minimum(first[0, 1], second[0, 1]),
        np.maximum(first[1, 0], second[1, 0]),
    )
    if not associated:
        both[0, 0] = np.maximum(first[0, 0] - second[1, 1], 0)
        both[1, 1] = np.minimum(first[1, 1] + second[1, 1], 1)
    return both
