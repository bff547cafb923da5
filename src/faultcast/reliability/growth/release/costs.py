"""The release time of least expected cost."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from faultcast.errors import InputError
from faultcast.messages import tr
from faultcast.reliability.growth.argument_checks import (
    check_at_least,
)

Expected = Callable[[np.ndarray], np.ndarray]
"""Maps times from now to the failures expected by each, with a row for each posterior draw."""

_POINTS = 81


@dataclass(frozen=True, kw_only=True)
class Costs:
    """The costs from which the cheapest release time is found.

    Parameters
    ----------
    test : float
        The cost of one unit of test time.
    field, fix : float
        The cost of a fault that is found after release, and of one that is found in testing.
    risk : float
        The cost of any failure within the first mission after release.
    lifetime : float, optional
        The reading of the history's clock after which faults cost nothing.
    warranty : float, optional
        For how long after release faults cost. With neither this nor `lifetime`, they always do.
    per : str, optional
        The unit in which the cost of testing is worded, such as `"week"`. It changes no figure.

    References
    ----------
    Okumoto and Goel (1980), Optimum release time for software systems based on reliability and
    cost criteria.

    Examples
    --------
    >>> from faultcast.reliability.growth import Costs
    >>> Costs(test=100, field=2000, fix=150).warranty is None
    True
    """

    test: float
    field: float = 0.0
    fix: float = 0.0
    risk: float = 0.0
    lifetime: float | None = None
    warranty: float | None = None
    per: str | None = None

    def __post_init__(self) -> None:
        for name in ("test", "field", "fix", "risk", "lifetime", "warranty"):
            flag = f"--{name}" if name in ("lifetime", "warranty") else f"--{name}-cost"
            check_at_least(flag, getattr(self, name), 0)
        if self.test == 0:
            raise InputError(tr("--test-cost must be above 0, or testing would never stop."))
        if self.lifetime is not None and self.warranty is not None:
            raise InputError(tr("Give --lifetime or --warranty, not both."), kind="conflict")


@dataclass(frozen=True, eq=False)
class CostCurve:
    """The expected cost of a release, against the length of further testing.

    Attributes
    ----------
    extra : numpy.ndarray
        The cost of releasing after each of `times`, less the cost of releasing now.
    best_time : float
        The time of least cost. It is infinite where the cost still falls at the last time searched.
    waits_for_backlog : bool
        Whether that time is set by the bugs that must first be closed, and not by the costs.
    """

    times: np.ndarray
    extra: np.ndarray
    best_time: float
    saving: float
    waits_for_backlog: bool = False


def cost_curve(
    expected: Expected, costs: Costs, mission: float | None, longest: float, earliest: float = 0.0
) -> CostCurve:
    """Minimise the expected cost over ever finer grids, since it can have several minima."""

    def cost(times: np.ndarray) -> np.ndarray:
        found = expected(times)
        # With no warranty, whatever testing finds is spared the field; the rest is a constant.
        until = 0.0 if costs.warranty is None else expected(times + costs.warranty)
        faults_cost = costs.fix * found + costs.field * (until - found)
        if costs.risk and mission:
            faults_cost -= costs.risk * np.expm1(found - expected(times + mission))
        return costs.test * times + faults_cost.mean(0)

    longest = max(longest, earliest)
    grid = earliest + (longest - earliest) * np.linspace(0, 1, _POINTS) ** 3
    now, best = cost(np.zeros(1))[0], earliest
    for _ in range(3):
        place = int(cost(grid).argmin())
        best = float(grid[place])
        grid = np.linspace(grid[max(place - 1, 0)], grid[min(place + 1, len(grid) - 1)], 25)
    times = np.linspace(0, min(max(2.5 * best, longest / 40), longest), _POINTS)
    saving = float(now - cost(np.array([best]))[0])
    endless = earliest < best >= longest and costs.lifetime is None
    return CostCurve(
        times, cost(times) - now, np.inf if endless else best, saving, 0 < earliest == best
    )
