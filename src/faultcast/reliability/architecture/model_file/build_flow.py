"""Build the flow that a model file declares, in the fewest states that its histories need.

Histories that no rule tells apart behave alike, so this chain gives the same answers as the full
expansion at any order.
"""

from typing import Any

import numpy as np

from faultcast.errors import InputError, listed, quoted
from faultcast.messages import N_, notice, place, tr
from faultcast.reliability.architecture.flow import Flow, closed_orders, padded
from faultcast.reliability.architecture.model_file.transitions import Path, Rule, Rules


def declared_flow(rules: Rules, wanted: np.ndarray, origin: str) -> tuple[Flow, list[str]]:
    """Return the flow at the orders `wanted` for each module, and notes on unused histories."""
    used = {path: rule for path, rule in rules.by_path.items() if len(path) <= wanted[path[-1]]}
    contexts = {path[:length] for path in used for length in range(1, len(path) + 1)}
    states: dict[Path, int] = {}
    pending: list[Path] = []

    def state_of(path: Path) -> int:
        while path not in contexts:
            path = path[1:]
        if path not in states:
            states[path] = len(pending)
            pending.append(path)
        return states[path]

    def setting(path: Path, key: str) -> Rule:
        rules = (used.get(path[cut:]) for cut in range(len(path)))
        return next((rule for rule in rules if rule and getattr(rule, key) is not None), Rule())

    first = [state_of(path) for path in rules.start]
    edges: list[tuple[Any, ...]] = []
    for source, path in enumerate(pending):  # It grows as states are reached.
        for to, (weight, failing) in (setting(path, "moves").moves or {}).items():
            if weight:
                edges.append((source, state_of((*path, to)), weight, failing))
    sources, targets, weights, faulty = np.array(edges).reshape(-1, 4).T
    sources, targets, paths = sources.astype(int), targets.astype(int), padded(pending)
    flow = Flow(
        modules=rules.names,
        orders=closed_orders(wanted, paths[sources, -1], paths[targets, -1]),
        discrete=rules.discrete,
        paths=paths,
        start=np.bincount(first, list(rules.start.values()), len(pending)),
        sources=sources,
        targets=targets,
        weights=weights,
        faulty=faulty,
        exits=np.array([setting(path, "moves").exit for path in pending]),
        durations=np.array([setting(p, "duration").duration for p in pending], dtype=float),
        own_rates=np.array([setting(p, "failure_rate").failure_rate for p in pending], dtype=float),
    )
    _check(flow, origin)
    met = {path[cut:] for path in pending for cut in range(len(path))}
    notes = []
    for left_out, template in (
        (
            [path for path in rules.by_path if path not in used],
            N_("left out {count} of its histories, longer than the order: {names}."),
        ),
        (
            [path for path in used if path not in met],
            N_("left out {count} of its histories, which no run can go through: {names}."),
        ),
    ):
        if left_out:
            names = listed((" > ".join(rules.names[m] for m in path) for path in left_out), 4)
            notes.append(
                notice(
                    tr(template, count=len(left_out), names=names), kind="left_out", place=origin
                )
            )
    return flow, notes


def _check(flow: Flow, origin: str) -> None:
    if len(idle := np.setdiff1d(np.arange(len(flow.modules)), flow.module)):
        text = tr(
            "no run can reach {names} from the start. Add a transition that leads there, change "
            "`start`, or remove it.",
            names=listed(quoted(flow.modules[m]) for m in idle),
        )
        first = f"modules.{flow.modules[idle[0]]}"
        raise InputError(text, place=place(origin, key=first, text=origin))
    if flow.discrete:
        flow.check_ends(origin)
