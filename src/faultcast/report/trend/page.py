"""The page of a trend, which the workbench shows too."""

from faultcast.evaluation.trend.result import Trend
from faultcast.messages import tr
from faultcast.report.common.page import Block, Bullets, Callout, Details, Section, page, present
from faultcast.report.trend import figures, tables, wording
from faultcast.scoring.repository.reasons import date_in_words

_FOLDERS = 10
_TONES = {"rose": "warn", "fell": "good"}


def trend_report(trend: Trend, name: str) -> str:
    subtitle = tr(
        "From {since} to {until}, scored with {model}",
        since=date_in_words(trend.since),
        until=date_in_words(trend.until),
        model=trend.model,
    )
    return page(tr("Trend in {name}", name=name), subtitle, trend_sections(trend))


def trend_sections(trend: Trend) -> list[Section]:
    answer, tone = wording.answer(trend), _TONES.get(trend.fixes.direction)
    fixes = present(
        Callout(answer, tone) if tone else answer,
        [figures.fixes_figure(trend)] if trend.folders else None,
        wording.ratio(trend),
        tables.folder_table(trend, _FOLDERS) if trend.folders else None,
    )
    return [
        ("", fixes),
        (tr("Expected against actual"), _forecasts(trend) if trend.periods else []),
        (tr("Today's top"), _top(trend)),
        (tr("What left the top"), _left(trend) if trend.left else []),
        (tr("Clean-ups"), [tables.clean_up_table(trend)] if trend.clean_ups else []),
        (tr("Notes"), present(Bullets(trend.notes))),
    ]


def _forecasts(trend: Trend) -> list[Block]:
    method = tr("Each forecast is for the code as it stood, and uses only the history before it.")
    return [
        f"{method} {wording.forecast_error(trend)}",
        *map(Callout, wording.cautions(trend)),
        [figures.forecast_figure(trend)],
        tables.period_table(trend),
    ]


def _top(trend: Trend) -> list[Block]:
    return [
        f"{wording.turnover(trend)} {tr(wording.CLEAN_UP)}",
        tables.unit_table(trend, trend.top),
        figures.top_figures(trend),
    ]


def _left(trend: Trend) -> list[Block]:
    return [
        tables.unit_table(trend, wording.farthest_fallen(trend)),
        Details(tr("Period by period"), [("", [tables.turnover_table(trend)])]),
    ]
