"""A review as Markdown, for a pull request's comment or a job's summary."""

import re
from typing import Any

import pandas as pd

from faultcast.messages import printable, tr
from faultcast.report.review import sentences
from faultcast.report.review.text import commits_heading, riskiest_commits
from faultcast.scoring.review.change import RatedChange


def code_span(text: str) -> str:
    """Set users' text as code, in which links, mentions and HTML mean nothing."""
    text = printable(text) or " "
    fence = "`" * (1 + max(map(len, re.findall("`+", text)), default=0))
    return f"{fence} {text} {fence}" if "`" in text else f"{fence}{text}{fence}"


def review_markdown(review: RatedChange, shown: int, gate: str | None) -> str:
    # Lists, and not tables, because a bar ends a table's cell even within code.
    functions = [
        f"{number}. {_function(row)}"
        for number, row in enumerate(review.functions.head(shown).to_dict("records"), start=1)
    ]
    return _document(
        sentences.answer(review, code_span),
        gate and f"**{gate}**",
        "\n".join(f"- {reason}" for reason in sentences.reasons(review, code_span)),
        "\n".join([tr("Read these first:"), "", *functions]) if functions else None,
        *sentences.untested_functions(review, shown, code_span),
        *sentences.left_out(review, code_span),
        sentences.scope(review, code_span) if review.kind != "empty" else None,
    )


def commits_markdown(commits: pd.DataFrame, shown: int, gate: str | None) -> str:
    rows = [
        f"- **{int(row['percentile'])}%** {row['commit'][:12]} (+{row['lines_added']:,}) "
        + code_span(row["subject"])
        for row in riskiest_commits(commits, shown).to_dict("records")
    ]
    return _document(commits_heading(commits, shown), gate and f"**{gate}**", "\n".join(rows))


def _function(row: dict[str, Any]) -> str:
    place = code_span(f"{row['path']}:{row['first_changed_line']}")
    return f"{code_span(row['function'])}, {place}. {sentences.function_facts(row)}"


def _document(*blocks: str | None) -> str:
    return "\n\n".join(filter(None, [f"### {tr('Defect risk')}", *blocks])) + "\n"
