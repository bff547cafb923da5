"""A review for a terminal, at 80 columns."""

import pandas as pd

from faultcast.messages import counted, printable, tr
from faultcast.report.review import sentences
from faultcast.report.risk.short_list import WIDTH, paragraph
from faultcast.scoring.review.change import RatedChange


def review_lines(review: RatedChange, top: int | None = None) -> list[str]:
    if review.kind == "empty":
        return paragraph(sentences.answer(review))
    lines = [*paragraph(printable(f"{sentences.lane(review)}. {sentences.answer(review)}")), ""]
    for item in sentences.advice(review, top=top):
        first, *rest = paragraph(printable(item), "  ")
        lines += [f"- {first.lstrip()}", *rest]
    return [*lines, *([""] if lines[-1] else []), *paragraph(sentences.scope(review))]


def commits_heading(commits: pd.DataFrame, shown: int) -> str:
    if commits.empty:
        return tr("The range holds no commit.")
    return tr(
        "These {shown:,} of {commits} most deserve a second look. Each is riskier than the given "
        "share of the changes before it.",
        shown=min(shown, len(commits)),
        commits=counted(len(commits), "commit"),
    )


def riskiest_commits(commits: pd.DataFrame, count: int) -> pd.DataFrame:
    ranked = commits.sort_values(["percentile", "probability"], ascending=False, kind="stable")
    return ranked.head(count)


def commit_lines(commits: pd.DataFrame, shown: int) -> list[str]:
    lines = [*paragraph(commits_heading(commits, shown)), ""]
    for row in riskiest_commits(commits, shown).to_dict("records"):
        added = f"+{row['lines_added']:,}"
        line = f"{int(row['percentile']):>3}%  {row['lane']:<8}  {row['commit'][:8]}  {added:>6}"
        line = printable(f"{line}  {row['subject']}")
        lines.append(line if len(line) <= WIDTH else f"{line[: WIDTH - 3]}...")
    return lines
