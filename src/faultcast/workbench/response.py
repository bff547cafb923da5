"""Turn a task's result, or its error, into JSON for the page."""

import json
import re
from collections.abc import Sequence
from typing import Any

from faultcast.errors import InputError
from faultcast.messages import local_number
from faultcast.report.common.page import Block, Bullets, Callout, Details, Html, Section
from faultcast.report.common.table import TextTable

_GROUPED_NUMBER = re.compile(r"\d{1,3}(?:,\d{3})+")


def as_json(result: dict[str, Any]) -> dict[str, Any]:
    return result | {"sections": shown(result["sections"])} if "sections" in result else result


def shown(sections: Sequence[Section]) -> list[dict[str, Any]]:
    """Return the sections of a report that have content, in the form that sections.js draws."""
    return [
        {"heading": heading, "blocks": [*map(_block, blocks)]}
        for heading, blocks in sections
        if blocks
    ]


def with_cautions(sections: Sequence[Section], *cautions: str) -> list[Section]:
    """Put `cautions`, and the notes on what was assumed or left unused, right under the answer."""

    def is_caution(block: Block) -> bool:
        return getattr(block, "kind", "") in ("assumed", "unused")

    noted = [str(block) for _, blocks in sections for block in blocks if is_caution(block)]
    (heading, first), *others = [
        (heading, [block for block in blocks if not is_caution(block)])
        for heading, blocks in sections
    ]
    end = next((n for n, block in enumerate(first) if not isinstance(block, Callout)), len(first))
    marked = [Callout(text) for text in (*cautions, *noted)]
    return [(heading, [*first[:end], *marked, *first[end:]]), *others]


def fault(error: InputError) -> dict[str, Any]:
    """Return the facts of an error, by which a page marks the field or the node at fault."""
    return {
        "kind": error.kind,
        "cause": str(error.cause),
        **{name: getattr(error.place, name, None) for name in ("file", "line", "column", "key")},
        "arguments": {name: str(value) for name, value in error.arguments.items()},
    }


def _block(block: Block) -> dict[str, Any]:
    if isinstance(block, str):
        return {"text": block}
    if isinstance(block, Callout):
        return {"text": block.text, "tone": block.tone, "heading": block.heading}
    if isinstance(block, Bullets):
        return {"items": block.items}
    if isinstance(block, Details):
        return {"summary": block.summary, "sections": shown(block.sections)}
    if isinstance(block, TextTable):
        return {
            "header": block.header,
            "rows": [
                [cell if n in block.text_columns else _number(cell) for n, cell in enumerate(row)]
                for row in block.rows
            ],
            "caption": block.caption.strip(),
            "text_columns": block.text_columns,
            "strong_rows": block.strong_rows,
        }
    if isinstance(block, Html):
        raise TypeError("The workbench never parses HTML.")
    return {"figures": [json.loads(figure.to_json()) for figure in block]}


def _number(cell: str) -> str:
    return _GROUPED_NUMBER.sub(lambda found: local_number(found[0]), cell)
