"""A component's life, and its chances of being up, down and lost while nothing else affects it."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from math import gamma, inf

import numpy as np

from faultcast.reliability.blocks.renewal import weibull_states
from faultcast.reliability.markov.exponential import stepped

_CELLS_AT_ONCE = 2_000_000


@dataclass(frozen=True, kw_only=True)
class Component:
    """weibull: the shape and the scale, in place of `rate`. lost: its chance at the start.

    repairs: infinite where unlimited. standby: the node under which it idles, at `standby_rate`.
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
    def wears(self) -> bool:
        return bool(self.rate or self.weibull or self.standby_rate)

    @property
    def repairable(self) -> bool:
        return self.wears and self.repairs > 0

    @property
    def mean_life(self) -> float:
        if self.weibull:
            return self.weibull[1] * gamma(1 + 1 / self.weibull[0])
        return 1 / self.rate if self.rate else inf

    @property
    def state_counts(self) -> tuple[int, int, int]:
        """Its up, down and lost states."""
        if not self.repairable:
            return 1, 0, int(self.wears or self.lost > 0)
        if self.repairs == inf:
            return 1, 1, int(self.lost > 0)
        return int(self.repairs) + 1, int(self.repairs), 1


def states_at(components: Sequence[Component], times: np.ndarray) -> np.ndarray:
    """The chances of up, down and lost: each by component and time. `times` must not fall."""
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


def states_in_the_end(components: Sequence[Component]) -> np.ndarray:
    """As `states_at`, for one time that is endlessly far off."""

    def final(component: Component) -> tuple[float, float, float]:
        if component.mean_life == inf:
            return 1 - component.lost, 0, component.lost
        if component.repairs < inf:
            return 0, 0, 1
        ratio = 1 / component.repair_rate / component.mean_life
        return (
            (1 - component.lost) / (1 + ratio),
            (1 - component.lost) * ratio / (1 + ratio),
            component.lost,
        )

    return np.array([final(component) for component in components]).T[:, :, None]


@np.errstate(over="ignore")
def _unrepaired(group: list[Component], times: np.ndarray) -> np.ndarray:
    shapes, scales = np.array([c.weibull or (1, c.mean_life) for c in group]).T[:, :, None]
    doses = (times / scales) ** shapes
    return np.array([np.exp(-doses), np.zeros_like(doses), -np.expm1(-doses)])


def _repaired(group: list[Component], repairs: float, times: np.ndarray) -> np.ndarray:
    failing, mending = np.array([(c.rate, c.repair_rate) for c in group]).T[:, :, None]
    if repairs == inf:
        down = -failing / (failing + mending) * np.expm1(-(failing + mending) * times)
        up = (mending + failing * np.exp(-(failing + mending) * times)) / (failing + mending)
        return np.array([up, down, np.zeros_like(up)])
    # Up and down in turn, and at last lost.
    size, parts = 2 * int(repairs) + 2, []
    steps = np.arange(size - 1)
    onward = np.where(steps % 2, mending, failing)
    batches = 1 + len(group) * size * max(size, len(times)) // _CELLS_AT_ONCE
    for batch in np.array_split(onward, batches):
        rates = np.zeros((len(batch), size, size))
        rates[:, steps, steps + 1] = batch
        chances = stepped(rates, np.eye(size)[0], times)
        parts.append([chances[..., ::2].sum(-1), chances[..., 1:-1:2].sum(-1), chances[..., -1]])
    return np.concatenate(parts, axis=2).transpose(0, 2, 1)
