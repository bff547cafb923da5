"""A component, and the probabilities of its states while no other component affects it.

A component is up, down (under repair) or lost (failed, with no repair left).
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from math import gamma, inf

import numpy as np

from faultcast.reliability.markov.exponential import dense_transient

_CELLS_AT_ONCE = 2_000_000


@dataclass(frozen=True, kw_only=True)
class Component:
    """How a component fails and is repaired.

    Attributes
    ----------
    weibull : tuple or None
        The shape and the scale of its life, in place of a constant failure `rate`.
    lost : float
        The probability that it is lost from the start.
    repairs : float
        How many times it can be repaired, which may be infinite.
    standby : int or None
        The node of the structure function that keeps it idle. It then fails at `standby_rate`.
    """

    rate: float = 0.0
    weibull: tuple[float, float] | None = None
    lost: float = 0.0
    repair_rate: float = 0.0
    repairs: float = 0
    crew: str | None = None
    standby: int | None = None
    standby_rate: float = 0.0

    @property
    def can_fail(self) -> bool:
        return bool(self.rate or self.weibull or self.standby_rate)

    wears = can_fail  # Its name in version 0.1.

    @property
    def repairable(self) -> bool:
        return self.can_fail and self.repairs > 0

    @property
    def mean_life(self) -> float:
        if self.weibull:
            return self.weibull[1] * gamma(1 + 1 / self.weibull[0])
        return 1 / self.rate if self.rate else inf

    @property
    def state_counts(self) -> tuple[int, int, int]:
        """How many up, down and lost states it has."""
        if not self.repairable:
            return 1, 0, int(self.can_fail or self.lost > 0)
        if self.repairs == inf:
            return 1, 1, int(self.lost > 0)
        return int(self.repairs) + 1, int(self.repairs), 1


def states_at(components: Sequence[Component], times: np.ndarray) -> np.ndarray:
    """Return the probabilities of up, down and lost, by component and by ascending time."""
    distinct = {component: place for place, component in enumerate(dict.fromkeys(components))}
    kinds = defaultdict(list)
    for component in distinct:
        kinds[component.repairs if component.repairable else 0, bool(component.weibull)].append(
            component
        )
    states = np.empty((3, len(distinct), len(times)))
    for (repairs, is_weibull), group in kinds.items():
        rows = [distinct[component] for component in group]
        if repairs and is_weibull:
            # This imports SciPy, which loading a fault tree should not wait for.
            from faultcast.reliability.coherent.renewal import weibull_states

            for row, component in zip(rows, group, strict=True):
                shape, scale = component.weibull or (1, component.mean_life)
                states[:, row] = weibull_states(shape, scale, component.repair_rate, repairs, times)
        elif repairs:
            states[:, rows] = _repaired(group, repairs, times)
        else:
            states[:, rows] = _unrepaired(group, times)
    lost = np.array([[component.lost] for component in distinct])
    states *= 1 - lost
    states[2] += lost
    return states[:, [distinct[component] for component in components]]


def steady_states(components: Sequence[Component]) -> np.ndarray:
    """Return what `states_at` would for one time in the distant future."""

    def final(component: Component) -> tuple[float, float, float]:
        if component.mean_life == inf:
            return 1 - component.lost, 0, component.lost
        if component.repairs < inf:
            return 0, 0, 1
        ratio = 1 / component.repair_rate / component.mean_life
        kept = 1 - component.lost
        return kept / (1 + ratio), kept * ratio / (1 + ratio), component.lost

    return np.array([final(component) for component in components]).T[:, :, None]


@np.errstate(over="ignore")
def _unrepaired(group: list[Component], times: np.ndarray) -> np.ndarray:
    shapes, scales = np.array([c.weibull or (1, c.mean_life) for c in group]).T[:, :, None]
    hazards = (times / scales) ** shapes
    return np.array([np.exp(-hazards), np.zeros_like(hazards), -np.expm1(-hazards)])


def _repaired(group: list[Component], repairs: float, times: np.ndarray) -> np.ndarray:
    failure_rates, repair_rates = np.array([(c.rate, c.repair_rate) for c in group]).T[:, :, None]
    if repairs == inf:
        total = failure_rates + repair_rates
        down = -failure_rates / total * np.expm1(-total * times)
        up = (repair_rates + failure_rates * np.exp(-total * times)) / total
        return np.array([up, down, np.zeros_like(up)])
    # Its chain passes through up and down states in turn, and ends in the lost state.
    size, parts = 2 * int(repairs) + 2, []
    steps = np.arange(size - 1)
    onward = np.where(steps % 2, repair_rates, failure_rates)
    batches = 1 + len(group) * size * max(size, len(times)) // _CELLS_AT_ONCE
    for batch in np.array_split(onward, batches):
        rates = np.zeros((len(batch), size, size))
        rates[:, steps, steps + 1] = batch
        probabilities = dense_transient(rates, np.eye(size)[0], times)
        parts.append(
            [
                probabilities[..., ::2].sum(-1),
                probabilities[..., 1:-1:2].sum(-1),
                probabilities[..., -1],
            ]
        )
    return np.concatenate(parts, axis=2).transpose(0, 2, 1)
