"""A benchmark as a page, for --report and for the Experiments page."""

import plotly.graph_objects as go

from faultcast.messages import tr
from faultcast.report.benchmark import tables
from faultcast.report.benchmark.drawings import Drawing, drawings
from faultcast.report.benchmark.tables import Result
from faultcast.report.common.figures import COLOURS, label, styled
from faultcast.report.common.page import Block, Bullets, Callout, Details, Section, page, present
from faultcast.report.common.table import words
from faultcast.training.benchmark.wording import answer, beats_size, cautions

_PIXELS_PER_POINT = 1.6
_TABLES_ACROSS = 12
_SIDES = {"start": "left", "middle": "center", "end": "right"}


def benchmark_report(result: Result) -> str:
    return page(tr("Benchmark"), tables.design(result), benchmark_sections(result))


def benchmark_sections(result: Result) -> list[Section]:
    measure = result["measure"]
    ranks, *critical = (_plotted(drawing) for drawing in drawings(result).values())
    others = [(words(name), _by_table(result, name)) for name in result["other_measures"]]
    return [
        (
            "",
            present(
                Callout(answer(result), "good" if beats_size(result) else "warn"),
                Bullets(cautions(result)),
                *ranks,
                tables.ranking(result["ranks"], measure),
                *tables.factor_rankings(result),
            ),
        ),
        (
            tr("Friedman's test"),
            present(tables.friedman(result), *(b for f in critical for b in f)),
        ),
        (
            tr("Other measures"),
            present(*(tables.measures_table(result, effort=effort) for effort in (False, True))),
        ),
        (
            tr("Learners by tables"),
            [*_by_table(result, measure), Details(tr("Other measures"), others)],
        ),
        (tr("The data"), [tables.data_table(result)]),
    ]


def _by_table(result: Result, measure: str) -> list[Block]:
    return [*tables.by_table(result, measure, _TABLES_ACROSS)]


def _plotted(drawing: Drawing) -> list[Block]:
    hidden = {"visible": False, "fixedrange": True}
    figure = styled(
        drawing.title,
        width=20 + _PIXELS_PER_POINT * drawing.width,
        height=50 + _PIXELS_PER_POINT * drawing.height,
        margin={"l": 10, "r": 10, "t": 40, "b": 10},
        xaxis={"range": [0, drawing.width], **hidden},
        yaxis={"range": [drawing.height, 0], **hidden},
        hovermode=False,
        showlegend=False,
        annotations=[
            {
                **{"x": text.x, "y": text.y, "text": label(text.text)},
                **{"xanchor": _SIDES[text.anchor], "showarrow": False},
            }
            for text in drawing.labels
        ],
    )
    for width, is_faint in sorted({(line.width, line.is_faint) for line in drawing.lines}):
        alike = [line for line in drawing.lines if (line.width, line.is_faint) == (width, is_faint)]
        x, y = zip(
            *(point for line in alike for point in (*line.points, (None, None))), strict=True
        )
        style = {"width": 2 * width, "color": "#d1d5db" if is_faint else "#1f2937"}
        figure.add_scatter(x=x, y=y, mode="lines", line=style)
    dots = go.Scatter(
        x=[x for x, _ in drawing.dots], y=[y for _, y in drawing.dots], mode="markers"
    )
    return [
        [figure.add_trace(dots.update(marker={"size": 8, "color": COLOURS[0]}))],
        drawing.caption,
    ]
