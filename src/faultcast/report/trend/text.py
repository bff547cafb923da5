"""The one screen of `trend`."""

from collections.abc import Sequence
from math import ceil

import numpy as np

from faultcast.evaluation.trend.rates import CLEAR, Comparison
from faultcast.evaluation.trend.result import Trend
from faultcast.messages import printable, tr
from faultcast.report.common.figures import shortened
from faultcast.report.risk.short_list import WIDTH, paragraph
from faultcast.report.trend import wording

_BARS = "▁▂▃▄▅▆▇█"
_MAX_BARS = 24
_FOLDERS, _PERIODS, _UNITS, _UNITS_THAT_LEFT = 3, 8, 5, 2


def trend_screen(trend: Trend) -> list[str]:
    parts = [
        paragraph(wording.answer(trend)),
        _fixes(trend),
        _forecasts(trend),
        [*_units(trend), *paragraph(tr(wording.CLEAN_UP))],
    ]
    return [line for part in parts if part for line in ("", *part)][1:]


def _fixes(trend: Trend) -> list[str]:
    """A folder with a clear trend is shown before a larger one with none."""
    whole = [month.fixes for month in trend.months]

    def line(name: str, counts: Sequence[int], fixes: Comparison) -> str:
        rates = (wording.rate(fixes.rate_before), wording.rate(fixes.rate_after))
        return _fix_line(name, bars(counts), *rates, wording.direction(fixes))

    folders = sorted(trend.folders, key=lambda one: one.fixes.direction not in CLEAR)
    shown = folders[:_FOLDERS] if len(folders) > 1 else []
    span = f"{trend.months[0].month} – {trend.months[-1].month}"
    return [
        _fix_line(tr("Fixes a month"), span, tr("Before"), tr("Since"), ""),
        line(tr("All"), whole, trend.fixes),
        *(line(one.folder, one.fixes_by_month, one.fixes) for one in shown),
    ]


def _fix_line(name: str, drawn: str, before: str, after: str, direction: str) -> str:
    name = shortened(printable(name), 31)
    return f"{name:31} {drawn:{_MAX_BARS}} {before:>6} {after:>6}  {direction}".rstrip()


def bars(counts: Sequence[int]) -> str:
    """Draw a bar for each month, or for each few if there are many. No fix is a dot."""
    step = ceil(len(counts) / _MAX_BARS)
    means = [np.mean(counts[start : start + step]) for start in range(0, len(counts), step)]
    return "".join(_BARS[ceil(8 * mean / max(means)) - 1] if mean else "·" for mean in means)


def _forecasts(trend: Trend) -> list[str]:
    periods = trend.periods[-_PERIODS:]
    rows = {
        tr("From"): [period.start[:7] for period in periods],
        tr("Expected"): [f"{period.expected:,.0f}" for period in periods],
        tr("Last year's rate"): [f"{period.baseline:,.0f}" for period in periods],
        tr("Actual"): [f"{period.actual:,}" for period in periods],
    }
    lines = [f"{name:16}" + "".join(f"{cell:>8}" for cell in row) for name, row in rows.items()]
    return (
        [tr("Fixes to the code that existed at the start of each period"), *lines]
        if periods
        else []
    )


def _units(trend: Trend) -> list[str]:
    left = wording.farthest_fallen(trend)[:_UNITS_THAT_LEFT]
    wanted = {unit.module: unit for unit in (trend.top[0], *trend.entered[:1], *trend.top)}
    shown = [*wanted.values()][: _UNITS - len(left)]
    marked = [
        *(("+" if unit in trend.entered else " ", unit) for unit in trend.top if unit in shown),
        *(("-", unit) for unit in left),
    ]
    heading = tr(
        "The top {size}: {entered} entered (+), {left} left (-)",
        size=len(trend.top),
        entered=len(trend.entered),
        left=len(trend.left),
    )
    rows = [
        (heading, tr("Rank"), wording.complexity(trend), tr("Fixes")),
        *((f"{mark} {unit.module}", *wording.unit_cells(trend, unit)) for mark, unit in marked),
    ]
    widths = [2 + max(len(row[column]) for row in rows) for column in (1, 2, 3)]
    room = WIDTH - sum(widths)
    return [
        f"{name[:2] + shortened(printable(name[2:]), room - 2):{room}}"
        + "".join(f"{cell:>{width}}" for cell, width in zip(cells, widths, strict=True))
        for name, *cells in rows
    ]
