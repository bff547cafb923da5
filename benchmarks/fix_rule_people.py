"""Precision and recall of the fix rule, on commit messages that people labelled.

Usage: fix_rule_people.py CLONE

CLONE is a clone of evidencebp/commit-classification, by Idan Amit and Dror G. Feitelson. Its tables
have no diffs, so the rule is tried with no signal from the diff, and as if each were a small edit.
"""

import sys
from io import StringIO
from pathlib import Path

import pandas as pd

from faultcast.code.git.fix_commits import FixRule
from faultcast.code.git.fix_evidence import FixEvidence
from faultcast.code.git.repository import Repository
from fix_rule import with_interval
from harness import header, row

TABLES = (
    "random_batch_18_nov_2020",
    "repo2018_test",
    "commits_updated5",
    "model_validation_samples",
)
# Each has its rule, and the lines that a change is taken to add.
RULES = {
    "Keywords (version 1)": (FixRule(version=1), 100),
    "The built-in rule": (FixRule(), 100),
    "The built-in rule, for a small edit": (FixRule(), 1),
}


def labelled(clone: Repository, name: str) -> pd.DataFrame:
    table = pd.read_csv(
        StringIO(clone.run("cat-file", "blob", f"HEAD:data/{name}.csv")), dtype=object
    )
    is_fix = table["Is_Corrective"].str.lower().map({"true": True, "false": False})
    return table[["commit", "message"]].assign(is_fix=is_fix).dropna().astype({"is_fix": bool})


def main(path: str) -> None:
    tables = {name: labelled(Repository.at(Path(path)), name) for name in TABLES}
    tables["All, each commit once"] = pd.concat(tables.values(), ignore_index=True).drop_duplicates(
        "commit"
    )
    header("Table", "Messages", "Fixes", "Rule", "Precision", "Recall")
    for name, table in tables.items():
        for title, (rule, lines) in RULES.items():
            changes = (FixEvidence(text, lines_added=lines) for text in table["message"])
            called = pd.Series(map(rule.is_fix, changes), table.index)
            found, fixes = int((called & table["is_fix"]).sum()), int(table["is_fix"].sum())
            figures = (with_interval(found, total) for total in (int(called.sum()), fixes))
            row(name, len(table), fixes, title, *figures)


if __name__ == "__main__":
    main(*sys.argv[1:] or sys.exit(__doc__))
