"""A report's sections as JSON for the page, in its language."""

import json
from collections.abc import Sequence
from typing import Any

import plotly.graph_objects as go

from faultcast.report.listing import Listing
from faultcast.report.page import Block, Callout, Section
from faultcast.workbench.translation import translated

# Under these headings stand users' own names for things.
_NAMES = {"Module", "Component", "Path", "Function", "Group", "Run", "Metric", "What differs"}


def shown(sections: Sequence[Section], language: str) -> list[dict[str, Any]]:
    return [
        {"heading": translated(heading, language), "blocks": [_block(b, language) for b in blocks]}
        for heading, blocks in sections
        if blocks
    ]


def _block(block: Block, language: str) -> dict[str, Any]:
    if isinstance(block, str):
        return {"text": translated(block, language)}
    if isinstance(block, Callout):
        return {"text": translated(block.text, language), "tone": block.tone}
    if isinstance(block, Listing):
        kept = [heading in _NAMES for heading in block.header]
        return {
            "header": [translated(own, language) for own in block.header],
            "rows": [
                [
                    own if keep else translated(own, language)
                    for own, keep in zip(row, kept, strict=True)
                ]
                for row in block.rows
            ],
            "caption": translated(block.caption, language),
            "text_columns": block.text_columns,
            "strong_rows": block.strong_rows,
        }
    return {"figures": [_figure(own, language) for own in block]}


def _figure(figure: go.Figure, language: str) -> dict[str, Any]:
    plain = json.loads(figure.to_json())
    layout, traces = plain["layout"], plain["data"]
    bars = (trace.get("marker", {}).get("colorbar", {}) for trace in traces)
    for holder in (layout, layout.get("xaxis", {}), layout.get("yaxis", {}), *bars):
        if text := holder.get("title", {}).get("text"):
            holder["title"]["text"] = translated(text, language)
    for trace in (own for own in traces if "name" in own):
        trace["name"] = translated(trace["name"], language)
    return plain
