"""Precision, recall and speed of the fix rule, on model-labelled changes to public repositories.

Usage: fix_rule.py CLONES [test|development|other-languages]

CLONES says where each repository is cloned, such as "clones/{owner}/{name}".
"""

import csv
import sys
import time
from itertools import groupby
from pathlib import Path

from scipy.stats import binomtest

from faultcast.code.git.fix_commits import FixRule
from faultcast.code.git.fix_evidence import FixEvidence
from faultcast.code.git.repository import Repository
from faultcast.code.history.commits import evidence_of
from faultcast.code.history.diffs import with_patches
from faultcast.code.history.mainline import read_mainline
from faultcast.code.history.state import History, HistorySettings
from harness import header, row

KEYWORDS, SIGNALS = FixRule(version=1), FixRule()


def keywords_in_any_commit(change: FixEvidence) -> bool:
    messages = (change.message, *change.merged_messages)
    return any(KEYWORDS.is_fix(change._replace(message=message)) for message in messages)


RULES = {
    "Keywords (version 1), in the change's own message": KEYWORDS.is_fix,
    "Keywords, in any commit inside it": keywords_in_any_commit,
    "Version 2": FixRule(version=2).is_fix,
    "The built-in rule": SIGNALS.is_fix,
}


def labelled_changes(clones: str, sample: str) -> list[tuple[str, FixEvidence, bool]]:
    with (Path(__file__).parent / "fix_labels" / f"{sample}.csv").open(newline="") as stream:
        labels = sorted(csv.DictReader(stream), key=lambda label: label["repository"])
    changes = []
    for repository, group in groupby(labels, key=lambda label: label["repository"]):
        owner, name = repository.split("/")
        is_fix = {label["commit"]: label["is_fix"] == "1" for label in group}
        clone = Repository.at(Path(clones.format(owner=owner, name=name)))
        mainline = {commit.id: commit for commit in read_mainline(clone, clone.commit())}
        patches = with_patches(clone, [mainline[commit] for commit in is_fix])
        role_of = History(HistorySettings()).role_of
        evidence = [evidence_of(commit, patch, role_of) for commit, patch in patches]
        changes += [(repository, *pair) for pair in zip(evidence, is_fix.values(), strict=True)]
    return changes


def with_interval(successes: int, trials: int) -> str:
    if not trials:
        return "-"
    low, high = binomtest(successes, trials).proportion_ci(method="wilson")
    return f"{successes / trials:.2f} ({low:.2f} to {high:.2f})"


def main(clones: str, sample: str = "test") -> None:
    changes = labelled_changes(clones, sample)
    fixes = sum(is_fix for _, _, is_fix in changes)
    print(f"{len(changes)} changes, of which {fixes} are fixes. Intervals are Wilson's, at 95%.")
    header("Rule", "Called fixes", "Precision", "Recall", "Microseconds a change")
    for name, rule in RULES.items():
        started = time.process_time()
        called = [is_fix for _, change, is_fix in changes if rule(change)]
        seconds = time.process_time() - started
        precision, recall = (with_interval(sum(called), total) for total in (len(called), fixes))
        row(name, len(called), precision, recall, round(1e6 * seconds / len(changes)))

    header("Repository", "Fixes", "Version 1: found, false", "Built-in: found, false")
    for repository, group in groupby(changes, key=lambda change: change[0]):
        pairs = [(change, is_fix) for _, change, is_fix in group]
        cells = []
        for rule in (keywords_in_any_commit, SIGNALS.is_fix):
            called = [is_fix for change, is_fix in pairs if rule(change)]
            cells.append(f"{sum(called)}, {len(called) - sum(called)}")
        row(repository, sum(is_fix for _, is_fix in pairs), *cells)


if __name__ == "__main__":
    main(*sys.argv[1:] or sys.exit(__doc__))
