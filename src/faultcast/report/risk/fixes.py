"""The changes that were taken for fixes, for a person to check."""

import pandas as pd

from faultcast.messages import tr
from faultcast.report.common.markdown import markdown_table
from faultcast.report.common.table import TextTable
from faultcast.scoring.overview.scores import REPOSITORY


def fix_lines(fixes: pd.DataFrame, most: int | None) -> list[str]:
    """Count the fixes by signal, and then give a line to each, which `grep` can pick by that."""
    if fixes.empty:
        return [tr("No change was taken for a fix.")]
    width, counts = fixes["signal"].str.len().max(), fixes.value_counts(["signal", "reason"])
    lines = [f"{count:>6,}  {signal:{width}}  {why}" for (signal, why), count in counts.items()]
    rows = [
        f"{_commit(fix)} {fix['date']} {fix['signal']:{width}} {fix['subject']}"
        for fix in fixes.iloc[:most].to_dict("records")
    ]
    return [tr("A change was taken for a fix mainly because:"), *lines, "", *rows]


def fix_markdown(fixes: pd.DataFrame, most: int | None) -> str:
    rows = [
        (_commit(fix), fix["date"], fix["subject"], fix["reason"])
        for fix in fixes.iloc[:most].to_dict("records")
    ]
    header = (tr("Commit"), tr("Date"), tr("Subject"), tr("Why"))
    return markdown_table(TextTable(header, rows, text_columns=(0, 2))) + "\n"


def _commit(fix: dict) -> str:
    return f"{fix[REPOSITORY]}@{fix['commit'][:8]}" if REPOSITORY in fix else fix["commit"][:8]
