"""The two figures, as lines, dots and labels. They are measured in points, from the top left.

They use no colour, so that they print well. `svg`, `latex` and `page` each draw them.
"""

import math
from dataclasses import dataclass, field
from typing import Literal

from faultcast.evaluation.ranks import ALPHA
from faultcast.messages import tr
from faultcast.report.benchmark.tables import Result, name_of
from faultcast.report.common.table import number, words

FONT_SIZE = 8
DOT_RADIUS = 2.2
_WIDTH, _LEAST_AXIS, _ROW, _GAP = 345, 140, 12, 4
_LETTER_WIDTH = 0.56 * FONT_SIZE

Anchor = Literal["start", "middle", "end"]


@dataclass(frozen=True)
class Line:
    points: list[tuple[float, float]]
    width: float = 0.5
    is_faint: bool = False


@dataclass(frozen=True)
class Label:
    x: float
    y: float
    text: str
    anchor: Anchor = "middle"


@dataclass
class Drawing:
    title: str
    caption: str
    width: float
    height: float = 0
    lines: list[Line] = field(default_factory=list)
    dots: list[tuple[float, float]] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)


def drawings(result: Result) -> dict[str, Drawing]:
    """Return the figures that the result has, by the stem of their files."""
    figures = {"ranks": _ranks(result)}
    return figures | ({"critical-difference": _critical(result)} if result["friedman"] else {})


def cliques(mean_ranks: list[float], critical_difference: float) -> list[tuple[int, int]]:
    """Return the first and last position of each longest run of sorted ranks that do not differ."""
    found: list[tuple[int, int]] = []
    for first, rank in enumerate(mean_ranks):
        last = sum(other - rank < critical_difference for other in mean_ranks) - 1
        if last > first and (not found or last > found[-1][1]):
            found.append((first, last))
    return found


def _ranks(result: Result) -> Drawing:
    rows, measure = result["ranks"], words(result["measure"])
    gaps = [row["minus_size"] or {"value": 0, "interval": None} for row in rows]
    ticks = _round_ticks([end for gap in gaps for end in gap["interval"] or [gap["value"]]])
    left = _widest([name_of(row["learner"]) for row in rows]) + 2 * _GAP
    axis = max(_WIDTH - left - 50, _LEAST_AXIS)
    drawing = Drawing(
        tr("Scott-Knott ESD ranks"),
        tr("{measure} minus that of size alone, with its 95% interval.", measure=measure),
        left + axis + 50,
    )

    def x(value: float) -> float:
        return left + axis * (value - ticks[0]) / (ticks[-1] - ticks[0])

    y, rank = 0.0, 0
    for row, gap in zip(rows, gaps, strict=True):
        if row["scott_knott_rank"] != rank:
            rank, y = row["scott_knott_rank"], y + 2
            drawing.lines.append(Line([(0, y), (drawing.width, y)], is_faint=True))
            text = tr("Rank {rank}", rank=rank)
            drawing.labels.append(Label(drawing.width - 2, y + 2 + _ROW / 2, text, "end"))
            y += 2
        middle, y = y + _ROW / 2, y + _ROW
        drawing.labels.append(Label(left - 2 * _GAP, middle, name_of(row["learner"]), "end"))
        drawing.dots.append((x(gap["value"]), middle))
        if gap["interval"]:
            drawing.lines.append(Line([(x(end), middle) for end in gap["interval"]], 0.9))
    y += 2
    drawing.lines += [Line([(x(0), 2), (x(0), y)]), Line([(left, y), (left + axis, y)])]
    for tick in ticks:
        drawing.lines.append(Line([(x(tick), y), (x(tick), y + 3)]))
        drawing.labels.append(Label(x(tick), y + 10, number(tick, "+g" if tick else "g")))
    title = tr("{measure} minus size alone", measure=measure)
    drawing.labels.append(Label(left + axis / 2, y + 23, title))
    drawing.height = y + 30
    return drawing


def _critical(result: Result) -> Drawing:
    """Demšar's diagram: the mean ranks on a scale, joined where Nemenyi's test finds no gap."""
    rows, test = sorted(result["ranks"], key=lambda row: row["mean_rank"]), result["friedman"]
    ranks, count = [row["mean_rank"] for row in rows], len(rows)
    names = [f"{name_of(row['learner'])} ({number(row['mean_rank'], '.1f')})" for row in rows]
    half, critical = math.ceil(count / 2), test["critical_difference"]
    left, right = (_widest(side) + 3 * _GAP for side in (names[:half], names[half:]))
    axis, top = max(_WIDTH - left - right, _LEAST_AXIS, min(_ROW * count, 2 * _LEAST_AXIS)), 38
    caption = tr(
        "Mean ranks by {measure}; 1 is best. A bar joins those that Friedman's and Nemenyi's tests "
        "do not separate at the 5% level.",
        measure=words(result["measure"]),
    )
    drawing = Drawing(tr("Critical difference"), caption, left + axis + right)

    def x(rank: float) -> float:
        return left + axis * (rank - 1) / (count - 1)

    end = min(x(1 + critical), left + axis)  # With few tables it is longer than the scale.
    drawing.lines += [Line([(left, 13), (left, 16), (end, 16), (end, 13)], 0.9)]
    drawing.labels.append(Label(left, 6, tr("CD = {gap:.2f}", gap=critical), "start"))
    drawing.lines.append(Line([(left, top), (left + axis, top)], 0.9))
    for rank in range(1, count + 1, math.ceil(14 * count / axis)):
        drawing.lines.append(Line([(x(rank), top), (x(rank), top - 3)]))
        drawing.labels.append(Label(x(rank), top - 10, str(rank)))
    # Nemenyi's test follows only if Friedman's finds a difference.
    bars = cliques(ranks, critical if test["p_value"] <= ALPHA else math.inf)
    for level, (first, last) in enumerate(bars):
        y = top + 6 + 5 * level
        drawing.lines.append(Line([(x(ranks[first]) - 2, y), (x(ranks[last]) + 2, y)], 2.2))
    below = top + 12 + 5 * len(bars)
    for at, (rank, name) in enumerate(zip(ranks, names, strict=True)):
        side = -1 if at < half else 1
        y = below + _ROW * (at if at < half else count - 1 - at)
        edge = left + axis * (side > 0) + 2 * _GAP * side
        drawing.lines.append(Line([(x(rank), top), (x(rank), y), (edge, y)]))
        drawing.labels.append(Label(edge + 3 * side, y, name, "end" if side < 0 else "start"))
    drawing.height = below + _ROW * half
    return drawing


def _widest(texts: list[str]) -> float:
    return _LETTER_WIDTH * max(map(len, texts))


def _round_ticks(values: list[float]) -> list[float]:
    """Return up to seven round numbers that span the values and zero."""
    low, high = min(0, *values), max(0, *values)
    least = (high - low) / 5 or 0.01
    power = 10 ** math.floor(math.log10(least))
    step = next(factor * power for factor in (1, 2, 5, 10) if factor * power >= least)
    first = math.floor(low / step)
    return [round(n * step, 12) for n in range(first, max(math.ceil(high / step), first + 1) + 1)]
