"""A review as Markdown, for a pull request's comment or a job's summary."""

import pandas as pd

from faultcast.messages import tr
from faultcast.report.common.markdown import code_span
from faultcast.report.review import sentences
from faultcast.report.review.text import commits_heading, riskiest_commits
from faultcast.scoring.review.change import RatedChange
from faultcast.scoring.review.earlier_fixes import EarlierFix


def _title(fix: EarlierFix) -> str:
    commit = f"[{fix.commit[:8]}]({fix.url})" if fix.url else fix.commit[:8]
    return f"{code_span(fix.subject)} ({commit})"


_STYLE = sentences.Style(code_span, _title, lambda text: f"**{text}**")


def review_markdown(review: RatedChange, top: int | None, gate: str | None) -> str:
    """Return 15 lines at most, unless `top` asks for more functions."""
    heading = tr("Defect risk: {lane}", lane=sentences.lane(review).lower())
    answer = " ".join(filter(None, [sentences.answer(review, _STYLE), gate and f"**{gate}**"]))
    return _document(heading, answer, sentences.advice(review, _STYLE, top))


def commits_markdown(commits: pd.DataFrame, shown: int, gate: str | None) -> str:
    rows = [
        f"**{int(row['percentile'])}%** {row['commit'][:12]} (+{row['lines_added']:,}) "
        + code_span(row["subject"])
        for row in riskiest_commits(commits, shown).to_dict("records")
    ]
    answer = " ".join(filter(None, [commits_heading(commits, shown), gate and f"**{gate}**"]))
    return _document(tr("Defect risk"), answer, rows)


def _document(heading: str, answer: str, items: list[str]) -> str:
    # A list, and not a table, because a bar ends a table's cell even within code.
    bullets = "".join(f"- {item}\n" for item in items)
    return f"### {heading}\n{answer}\n" + (f"\n{bullets}" if bullets else "")
