"""The pictures of the terminal, in characters."""

import numpy as np

from faultcast.messages import tr
from faultcast.reliability.growth import Growth
from faultcast.reliability.growth.units import rounded_text
from faultcast.report.growth.arrivals import arrivals_of

_HEIGHT, _WIDTH = 5, 60
_EIGHTHS = " ▁▂▃▄▅▆▇█"
_FORECAST, _TARGET = "·", "-"
_INDEX_ROWS, _LOWEST_TOP = 6, 0.5
_ESTIMATE, _EDGE = "•", "o"


def arrivals_chart(growth: Growth) -> list[str]:
    """Draw bars for the rate so far, dots for its forecast, and a line for the target."""
    arrivals, span = arrivals_of(growth), growth.history.span
    ahead = min(arrivals.after[-1], 1.5 * span)
    past = round(_WIDTH * span / (span + ahead))
    middles = (np.arange(past) + 0.5) / past * span
    bars = arrivals.rates[np.searchsorted(arrivals.edges, middles) - 1]
    times = np.linspace(0, ahead, _WIDTH - past)
    forecast = np.interp(times, arrivals.after, arrivals.forecast[0])
    top = max(bars.max(), forecast.max(initial=0), arrivals.target or 0) or 1.0

    def row_of(rate: float) -> int:
        return min(int(rate / top * _HEIGHT), _HEIGHT - 1)

    eighths = np.ceil(bars / top * _HEIGHT * 8 - 1e-9).astype(int)
    target_row = None if arrivals.target is None else row_of(arrivals.target)
    lines: list[str] = [tr("{title} (bars), and the forecast (dots)", title=arrivals.title)]
    for row in reversed(range(_HEIGHT)):
        cells = "".join(_EIGHTHS[level] for level in np.clip(eighths - 8 * row, 0, 8))
        cells += "|" + "".join(_FORECAST if row_of(rate) == row else " " for rate in forecast)
        if row == target_row:
            name = tr("target {rate}", rate=rounded_text(arrivals.target or 0, 3))
            cells = f"{cells.replace(' ', _TARGET)} {name}"
        tick = rounded_text(top) if row == _HEIGHT - 1 else "0" if row == 0 else ""
        lines.append(f"{tick:>6} {cells}".rstrip())
    return [*lines, _time_axis(growth, past + 1)]


def index_chart(growth: Growth) -> list[str]:
    """Draw the complexity index of each refit. There is no picture if it never had an estimate."""
    span = growth.history.span
    cells = [[" "] * _WIDTH for _ in range(_INDEX_ROWS)]
    points = [(w.end, w.index, w.status) for w in growth.sufficiency.windows if w.index is not None]
    if not points:
        return []
    top = max(round(max(index for _, index, _ in points) + 0.05, 1), _LOWEST_TOP)
    for end, index, status in points:
        row, column = round(index / top * (_INDEX_ROWS - 1)), round(end / span * (_WIDTH - 1))
        cells[row][column] = _ESTIMATE if status == "ok" else _EDGE
    lines: list[str] = [tr("The complexity index as testing went on (o: on the edge of its range)")]
    for row in reversed(range(_INDEX_ROWS)):
        tick = rounded_text(top) if row == _INDEX_ROWS - 1 else "0" if row == 0 else ""
        lines.append(f"{tick:>5} |{''.join(cells[row])}".rstrip())
    return [*lines, _time_axis(growth, _WIDTH)]


def _time_axis(growth: Growth, width: int) -> str:
    first, last = (_reading(growth, time) for time in (0, growth.history.span))
    return f"{'':6} {first}{last:>{width - len(first)}}"


def _reading(growth: Growth, elapsed: float) -> str:
    clock = growth.history.clock
    return str(clock.day(elapsed) or format(clock.start + elapsed, ",.7g"))
