"""A trend's tables, for the page and for `--details`."""

from collections.abc import Sequence

from faultcast.evaluation.trend.rates import CLEAR, Comparison
from faultcast.evaluation.trend.result import Trend, UnitTrend
from faultcast.messages import tr
from faultcast.report.common.table import TextTable, with_range
from faultcast.report.risk.short_list import where
from faultcast.report.trend import wording
from faultcast.scoring.repository.reasons import date_in_words


def folder_table(trend: Trend, most: int | None = None) -> TextTable:
    """A folder with a clear trend is listed even if it is not among the `most` fixed."""

    def cells(name: str, fixes: Comparison) -> list[str]:
        return [name, f"{fixes.before:,}", f"{fixes.after:,}", wording.direction(fixes)]

    clear = [one for one in trend.folders[most:] if most and one.fixes.direction in CLEAR]
    shown = [*trend.folders[:most], *clear]
    rows = [cells(tr("All"), trend.fixes), *(cells(one.folder, one.fixes) for one in shown)]
    if rest := [one.fixes for one in trend.folders if one not in shown]:
        counts = (sum(one.before for one in rest), sum(one.after for one in rest))
        rows.append([tr("Other folders"), *(f"{count:,}" for count in counts), ""])
    caption = tr(
        "These are the fixes before and since {day}. A fix counts in the folder where it edited "
        "most lines.",
        day=date_in_words(trend.halfway),
    )
    header = (tr("Folder"), tr("Before"), tr("Since"), tr("Trend"))
    return TextTable(header, rows, caption, strong_rows=(0,))


def period_table(trend: Trend) -> TextTable:
    rows = [
        (
            period.start,
            with_range(period.expected, period.expected_interval, ",.0f"),
            f"{period.actual:,}",
            f"{period.baseline:,.0f}",
            f"{period.fixes - period.actual:,}",
        )
        for period in trend.periods
    ]
    header = (
        *(tr("From"), tr("Expected (90% range)"), tr("Actual")),
        *(tr("At last year's rate"), tr("Other fixes")),
    )
    caption = (
        tr("Other fixes touched only files that were added later.")
        if trend.level == "file"
        else tr("Other fixes touched only functions that were added later, or no function.")
    )
    return TextTable(header, rows, caption, ())


def unit_table(trend: Trend, units: Sequence[UnitTrend]) -> TextTable:
    rows = [(where(vars(unit)), *wording.unit_cells(trend, unit)) for unit in units]
    caption = tr(
        "Rank and complexity are those of {then} and {now}. Fixes are those before and since "
        "{halfway}.",
        then=date_in_words(trend.compared_with),
        now=date_in_words(trend.until),
        halfway=date_in_words(trend.halfway),
    )
    return TextTable(
        (tr("Where"), tr("Rank"), wording.complexity(trend), tr("Fixes")), rows, caption
    )


def clean_up_table(trend: Trend) -> TextTable:
    rows = [
        (
            where(vars(one)),
            one.end,
            wording.arrow([one.complexity_before, one.complexity_after]),
            tr(
                "{fixes} in {days} days",
                fixes=wording.arrow([one.fixes_before, one.fixes_after]),
                days=one.days,
            )
            if one.days
            else tr("too early"),
        )
        for one in trend.clean_ups
    ]
    header = (tr("Where"), tr("Done by"), wording.complexity(trend), tr("Fixes"))
    caption = tr(
        "Fixes are counted for as many days before the clean-up as after it. They often fall by "
        "themselves after a bad stretch, and code that was moved out takes its fixes with it."
    )
    return TextTable(header, rows, caption)


def turnover_table(trend: Trend) -> TextTable:
    rows = [(one.end, "\n".join(one.entered), "\n".join(one.left)) for one in trend.periods]
    return TextTable((tr("Until"), tr("Entered the top"), tr("Left the top")), rows, "", (1, 2))
