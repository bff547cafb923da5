"""Hazard-rate models: the failure rate depends on how many faults have been removed.

A model gives its rate, up to a factor that the fitter solves for, and that rate's integral over
each stretch of the history. Time is scaled so that the history lasts 1.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy import exp, log1p, sqrt

from faultcast.messages import N_
from faultcast.reliability.growth.history import History
from faultcast.reliability.growth.models.parameters import Coordinate, between, from_zero


@dataclass(frozen=True)
class Stretches:
    """The gaps or intervals of a history. The last is what has passed since, and may be empty.

    `fixed` holds the faults fixed before each, as a share of the `failures` found in all.
    """

    start: np.ndarray
    length: np.ndarray
    fixed: np.ndarray
    counts: np.ndarray
    failures: float

    @classmethod
    def of(cls, history: History) -> "Stretches":
        edges = np.concatenate([[0], history.times, [history.span]]) / history.span
        fixed = np.cumsum(history.counts if history.fixed is None else history.fixed)
        shares = np.minimum(np.append(0, fixed) / history.failures, 1)
        return cls(
            edges[:-1], np.diff(edges), shares, np.append(history.counts, 0), history.failures
        )

    @property
    def end(self) -> np.ndarray:
        return self.start + self.length


@dataclass(frozen=True, kw_only=True)
class Hazard:
    """A model whose hazard rate changes with each fix.

    Attributes
    ----------
    rate, exposure : callable
        The rate at the end of each stretch, and its integral over each.
    parameters : callable
        Maps the span, the failures, the solved factor and the coordinates to the formula's
        parameters, on the user's clock.
    unlimited : bool
        Whether there is no total. Otherwise the first coordinate is the share of faults found.
    takes : {"times", "counts"}
        The kind of history that it fits.
    pace : callable, optional
        Maps the stretches, the factor and the coordinates to the reciprocal of the mean gap. A
        forecast needs it if `rate` is zero just after a fix.
    """

    name: str
    formula: str
    coordinates: tuple[Coordinate, ...]
    rate: Callable[..., np.ndarray]
    exposure: Callable[..., np.ndarray]
    parameters: Callable[..., dict[str, float]]
    unlimited: bool = False
    takes: str = "times"
    pace: Callable[..., np.ndarray] | None = None


_SHARE_FOUND = between(1e-9, 1)

JELINSKI_MORANDA = Hazard(
    name="jelinski-moranda",
    formula=N_("rate x (N - fixed)"),
    coordinates=(_SHARE_FOUND,),
    rate=lambda s, found: 1 - found * s.fixed,
    exposure=lambda s, found: (1 - found * s.fixed) * s.length,
    parameters=lambda span, k, factor, found: {"N": k / found, "rate": factor * found / k / span},
)
SCHICK_WOLVERTON = Hazard(
    name="schick-wolverton",
    formula=N_("rate x (N - fixed) x the time since the last failure"),
    coordinates=(_SHARE_FOUND,),
    rate=lambda s, found: (1 - found * s.fixed) * s.length,
    exposure=lambda s, found: (1 - found * s.fixed) * s.length**2 / 2,
    parameters=lambda span, k, factor, found: {
        "N": k / found,
        "rate": factor * found / k / span**2,
    },
    pace=lambda s, factor, found: sqrt(2 / np.pi * factor * np.maximum(1 - found * s.fixed, 0)),
)
GROUPED_JELINSKI_MORANDA = replace(
    JELINSKI_MORANDA,
    name="grouped-jelinski-moranda",
    formula=N_("rate x (N - fixed before the interval); also Shooman's, and Lipow's first"),
    takes="counts",
)
GROUPED_SCHICK_WOLVERTON = replace(
    SCHICK_WOLVERTON,
    name="grouped-schick-wolverton",
    formula=N_("rate x (N - fixed before the interval) x t; also Lipow's second"),
    rate=lambda s, found: (1 - found * s.fixed) * s.end,
    exposure=lambda s, found: (1 - found * s.fixed) * s.length * (s.start + s.length / 2),
    takes="counts",
    pace=None,
)
MORANDA_GEOMETRIC = Hazard(
    name="moranda-geometric",
    formula=N_("D K^fixed"),
    coordinates=(from_zero(),),
    rate=lambda s, fall: exp(-fall * s.fixed),
    exposure=lambda s, fall: exp(-fall * s.fixed) * s.length,
    parameters=lambda span, k, factor, fall: {"D": factor / span, "K": exp(-fall / k)},
    unlimited=True,
)
LITTLEWOOD_VERRALL = Hazard(
    name="littlewood-verrall",
    formula=N_("alpha / (beta1 + beta2 (fixed + 1) + the time since the last failure)"),
    # Two failures at one instant give an endless likelihood far out, which is no fit to the rest.
    coordinates=(replace(from_zero(median=30), high=1e12), from_zero(median=5)),
    rate=lambda s, b, rise: 1 / (1 + rise * s.fixed + b * s.length),
    exposure=lambda s, b, rise: log1p(b * s.length / (1 + rise * s.fixed)) / b,
    parameters=lambda span, k, factor, b, rise: {
        "alpha": factor / b,
        "beta1": span * (1 - rise / k) / b,
        "beta2": span * rise / k / b,
    },
    unlimited=True,
)


def _squares(s: Stretches) -> np.ndarray:
    """Return (i^2 - 1) / k^2, in the gap before failure i of k."""
    return s.fixed * (s.fixed + 2 / s.failures)


LITTLEWOOD_VERRALL_QUADRATIC = replace(
    LITTLEWOOD_VERRALL,
    name="littlewood-verrall-quadratic",
    formula=N_("alpha / (beta1 + beta2 (fixed + 1)^2 + the time since the last failure)"),
    rate=lambda s, b, rise: 1 / (1 + rise * _squares(s) + b * s.length),
    exposure=lambda s, b, rise: log1p(b * s.length / (1 + rise * _squares(s))) / b,
    parameters=lambda span, k, factor, b, rise: {
        "alpha": factor / b,
        "beta1": span * (1 - rise / k**2) / b,
        "beta2": span * rise / k**2 / b,
    },
)
# The rate is zero in the gap before failure E0, so the total of faults is E0 - 1.
LITTLEWOOD_VERRALL_MUSA = Hazard(
    name="littlewood-verrall-musa",
    formula=N_("alpha / (E0 T0 alpha / (E0 - fixed - 1) + the time since the last failure)"),
    coordinates=(_SHARE_FOUND, LITTLEWOOD_VERRALL.coordinates[0]),
    rate=lambda s, found, b: (1 - found * s.fixed) / (1 + b * s.length * (1 - found * s.fixed)),
    exposure=lambda s, found, b: log1p(b * s.length * (1 - found * s.fixed)) / b,
    parameters=lambda span, k, factor, found, b: {
        "alpha": factor / b,
        "E0": k / found + 1,
        "T0": span / factor * k / (k + found),
    },
)
GROWTH_FUNCTIONS: dict[str, Callable[..., np.ndarray]] = {
    LITTLEWOOD_VERRALL.name: lambda s, b, rise: (1 + rise * s.fixed) / b,
    LITTLEWOOD_VERRALL_QUADRATIC.name: lambda s, b, rise: (1 + rise * _squares(s)) / b,
    LITTLEWOOD_VERRALL_MUSA.name: lambda s, found, b: 1 / b / np.maximum(1 - found * s.fixed, 0),
}
"""Littlewood and Verrall's psi(i): the scale of the Pareto distribution of each gap."""

LITTLEWOOD = Hazard(
    name="littlewood",
    formula=N_("alpha (N - fixed) / (beta + t)"),
    coordinates=(_SHARE_FOUND, from_zero()),
    rate=lambda s, found, b: (1 - found * s.fixed) / (1 + b * s.end),
    exposure=lambda s, found, b: (
        (1 - found * s.fixed) * log1p(b * s.length / (1 + b * s.start)) / b
    ),
    parameters=lambda span, k, factor, found, b: {
        "N": k / found,
        "alpha": factor * found / k / b,
        "beta": span / b,
    },
)
