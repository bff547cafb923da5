"""Test sufficiency: whether the complexity index has settled, and the limit of its totals."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from faultcast.messages import tr
from faultcast.progress import Progress, silent
from faultcast.reliability.growth.argument_checks import (
    check_range,
)
from faultcast.reliability.growth.estimation.mle import Status, optimum
from faultcast.reliability.growth.history import History
from faultcast.reliability.growth.models.nhpp import COMPLEXITY_INDEX

Outcome = Literal["sufficient", "insufficient", "inconclusive"]

_WINDOWS, _MAX_WINDOWS = 20, 500
LATE_SHARE = 0.25
_INDEX_TOLERANCE = 0.1
_TOTAL_TOLERANCE = 0.02
_MIN_TO_REFINE = 5


@dataclass(frozen=True)
class Window:
    """The complexity-index model, fitted to the history until `end`.

    `slope` is the index's change per unit of time since the window before: the published criterion.
    """

    end: float
    status: Status
    index: float | None
    total: float | None
    slope: float | None = None


@dataclass(frozen=True)
class Sufficiency:
    outcome: Outcome
    reason: str
    windows: tuple[Window, ...]
    refined_total: float | None

    @property
    def index(self) -> float | None:
        """The complexity index of the whole history."""
        return self.windows[-1].index if self.windows else None

    def given(self, target_met: bool | None) -> "Sufficiency":
        """Return the outcome in view of the target. `target_met` is `None` where there is none."""
        if self.outcome != "sufficient" or target_met:
            return self
        if target_met is None:
            reason = tr("the index and the total have settled, but there is no target")
            return replace(self, outcome="inconclusive", reason=reason)
        reason = tr("the index and the total have settled, but the target is not met")
        return replace(self, outcome="insufficient", reason=reason)


def sufficiency_of(
    history: History, every: float | None = None, progress: Progress = silent
) -> Sufficiency:
    """Refit the index as testing went on, and judge it as if the target were met."""
    windows = _windows(history, every or history.span / _WINDOWS, progress)
    late = [window for window in windows if window.end >= (1 - LATE_SHARE) * history.span]
    return Sufficiency(*_outcome(late), windows, _refined_total(windows, history.failures))


def check_every(every: float | None, history: History) -> None:
    if every is not None:
        check_range("--every", every, history.span / _MAX_WINDOWS, history.span)


def _windows(history: History, every: float, progress: Progress) -> tuple[Window, ...]:
    ends = [*np.arange(every, history.span * (1 - 1e-9), every), history.span]
    windows: list[Window] = []
    for done, end in enumerate(ends, start=1):
        known, last = history.until(end), windows[-1] if windows else None
        if known.failures > 1 and not (last and last.end == known.span):
            best, slope = optimum(COMPLEXITY_INDEX, known), None
            index = None if best.total is None or best.point is None else float(best.point[1])
            if last and last.index is not None and index is not None:
                slope = (index - last.index) / (known.span - last.end)
            windows.append(Window(known.span, best.status, index, best.total, slope))
        progress(tr("Refitting the index"), done, len(ends))
    return tuple(windows)


def _outcome(late: list[Window]) -> tuple[Outcome, str]:
    indices = [window.index for window in late if window.index is not None]
    totals = [window.total for window in late if window.total is not None]
    if len(late) < 3:
        return "inconclusive", tr("the last quarter of testing has under three points to refit at")
    if len(totals) < len(late):
        return "insufficient", tr("in the last quarter of testing, the index model had no estimate")
    if np.ptp(totals) > max(_TOTAL_TOLERANCE * totals[-1], 0.5):
        return "insufficient", tr(
            "in the last quarter of testing, the total moved between {low:.1f} and {high:.1f}",
            low=min(totals),
            high=max(totals),
        )
    if np.ptp(indices) > _INDEX_TOLERANCE:
        return "insufficient", tr(
            "in the last quarter of testing, the index moved between {low:.2f} and {high:.2f}",
            low=min(indices),
            high=max(indices),
        )
    if late[-1].status == "boundary":
        return "inconclusive", tr("the index rests on the edge of its range, where it cannot move")
    return "sufficient", tr("the index and the total have settled, and the target is met")


def _refined_total(windows: tuple[Window, ...], found: float) -> float | None:
    """Fit A (1 - exp(-(k (T - c))^d)) to the totals, and return A if they rise to a limit."""
    from scipy.optimize import least_squares

    pairs = np.array([(w.end, w.total) for w in windows if w.total is not None])
    if len(pairs) < _MIN_TO_REFINE or windows[-1].total is None:
        return None
    times, totals = (pairs / pairs[-1]).T

    def residuals(point: np.ndarray) -> np.ndarray:
        top, (rate, lead, power) = point[0], np.exp(point[1:])
        return -top * np.expm1(-((rate * (times - times[0] + lead)) ** power)) - totals

    bounds = ([0, -5, -12, -3], [2, 12, 2, 2])
    best = least_squares(
        residuals, [1, np.log(10), np.log(times[0]), -0.5], bounds=bounds, max_nfev=200
    )
    total = float(best.x[0] * pairs[-1, 1])
    explained = 2 * best.cost < 0.2 * len(totals) * totals.var()
    return max(total, found) if explained and best.x[0] < 1.99 else None
