"""A review for a terminal, at 80 columns."""

import pandas as pd

from faultcast.messages import counted, tr
from faultcast.report.review import sentences
from faultcast.report.risk.short_list import WIDTH, entry, paragraph
from faultcast.scoring.review.change import RatedChange


def review_lines(review: RatedChange, shown: int) -> list[str]:
    lines = paragraph(sentences.answer(review, str))
    for reason in sentences.reasons(review, str):
        first, *rest = paragraph(reason, "    ")
        lines += [f"  - {first.lstrip()}", *rest]
    if len(review.functions):
        lines += ["", tr("Read these first:")]
    for number, row in enumerate(review.functions.head(shown).to_dict("records"), start=1):
        place = f"{row['path']}:{row['first_changed_line']}"
        lines += entry(f"{number}.", place, row["function"], sentences.function_facts(row))
    asides = [*sentences.untested_functions(review, shown, str), *sentences.left_out(review, str)]
    if review.kind != "empty":
        asides.append(sentences.scope(review, str))
    return lines + [line for aside in asides for line in ("", *paragraph(aside))]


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
        line = f"{int(row['percentile']):>3}%  {row['commit'][:8]}  {added:>6}  {row['subject']}"
        lines.append(line if len(line) <= WIDTH else f"{line[: WIDTH - 3]}...")
    return lines
