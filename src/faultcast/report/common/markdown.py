"""Markdown in which users' text stays text."""

import re

from faultcast.messages import printable
from faultcast.report.common.table import TextTable


def code_span(text: str) -> str:
    """Set users' text as code, in which links, mentions and HTML mean nothing."""
    text = printable(text) or " "
    fence = "`" * (1 + max(map(len, re.findall("`+", text)), default=0))
    return f"{fence} {text} {fence}" if "`" in text else f"{fence}{text}{fence}"


def markdown_table(table: TextTable) -> str:
    """The cells of text columns are set as code. A bar would end a cell even there."""

    def cell(column: int, text: str) -> str:
        is_text = text and column in table.text_columns
        return re.sub(r"(\\*)\|", r"\1\1\\|", code_span(text)) if is_text else text

    sides = [":--" if at in table.text_columns else "--:" for at in range(len(table.header))]
    rows = [table.header, sides, *([*map(cell, range(len(row)), row)] for row in table.rows)]
    lines = "\n".join(f"| {' | '.join(row)} |" for row in rows)
    return f"{lines}\n\n{table.caption}".strip()
