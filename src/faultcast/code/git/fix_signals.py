"""Versions 2 and 3 of the fix rule: a fix is a change whose signals' weights reach a threshold."""

import re
from collections.abc import Callable
from functools import partial

from faultcast.code.git import fix_vocabulary as vocabulary
from faultcast.code.git.fix_changelogs import changelog_signals
from faultcast.code.git.fix_evidence import FixEvidence
from faultcast.code.git.fix_messages import ParsedMessage, parse_message
from faultcast.code.git.fix_wording import CLOSING_REFERENCE, wording_signals

# The weights are about twice the log-odds that a logistic regression finds on the development
# sample in benchmarks/fix_labels. Signals that are rare there have weights set by judgement.
THRESHOLD = 4
WEIGHTS = {
    # The title of the commit or of the pull request.
    "fix_type": 7,  # "fix(parser): ...", "BUG: ..."
    "fix_word": 6,  # "Fixed ...", "... behoben"
    "title_fixes_issue": 4,  # "Fix #12: ..."
    "symptom": 3,  # "crash", "incorrect"
    "corrective_verb": 2,  # "Prevent ...", "... should ..."
    "negation": 1,  # "doesn't"
    "condition": 1,  # "when", "empty"
    "feature_verb": -3,  # "Add ..."
    "maintenance": -3,  # "Rename ...", "unused"
    "non_product": -8,  # "Fix a typo", "Fix the build"
    "other_type": -8,  # "feat: ...", "docs: ..."
    # The rest of the message.
    "advisory": 6,  # A CVE or a GitHub security advisory.
    "body_symptom": 3,
    "fixes_issue": 2,
    "closes_issue": 1,
    # The merged branch.
    "bug_branch": 7,  # bugfix/..., hotfix/...
    "fix_branch": 4,
    "other_branch": -4,  # feature/..., docs/...
    "release_merge": -8,
    # The changelog.
    "changelog_fix": 5,
    "changelog_other": -3,
    # The diff.
    "test_with_small_edit": 2,
    "small_edit": 1,
    "new_file": -1,
    "large_edit": -2,
}

# Lines of product code, added and deleted.
_SMALL_EDIT = 20
_SMALL_EDIT_WITH_TEST = 50
_LARGE_EDIT = 150
_MOST_MERGED_COMMITS = 8

_WORD = re.compile(r"[a-z]+")
_LIST_ITEM = re.compile(r"^ ?[*-] .*", re.MULTILINE)
_ADVISORY = re.compile(r"ghsa-\w{4}-|cve-\d{4}-")
_RELEASE = re.compile(
    r"(?:chore\S* )?(?:(?:prepare|bump|start|release)\w* .{0,30}?)?v?\d+\.\d[\w.-]*"
    r"(?: release)?(?: \(#\d+\))?$",
    re.IGNORECASE,
)


def fix_signals(change: FixEvidence, *, translate: bool = True) -> set[str]:
    """Return the names of the signals that a change shows. Version 2 does not `translate`."""
    message, read = parse_message(change.message), partial(wording_signals, translate=translate)
    signals = _diff_signals(change) | _branch_signals(message.branch)
    signals |= changelog_signals(change.changelog)
    signals |= read(message.title) if message.title else _merged_signals(change, read)
    if len(change.merged_messages) == 1:
        only = parse_message(change.merged_messages[0])
        signals |= _body_signals(only)
    return signals | _body_signals(message)


def fix_score(signals: set[str]) -> int:
    return sum(map(WEIGHTS.__getitem__, signals))


def _diff_signals(change: FixEvidence) -> set[str]:
    lines = change.lines_added + change.lines_deleted
    signals = set()
    if lines <= _SMALL_EDIT:
        signals.add("small_edit")
    if lines <= _SMALL_EDIT_WITH_TEST and change.test_lines_added:
        signals.add("test_with_small_edit")
    if lines > _LARGE_EDIT:
        signals.add("large_edit")
    if change.new_files:
        signals.add("new_file")
    return signals


def _branch_signals(branch: str) -> set[str]:
    names = _WORD.findall(branch.lower().removeprefix("origin/"))
    if not names or names[0] == "revert":
        return set()
    if names[0] in vocabulary.OTHER_TYPES:
        return {"other_branch"}
    if vocabulary.FIX_NAMES.isdisjoint(names) or vocabulary.NON_PRODUCT_NAMES.intersection(names):
        return set()
    # Some projects call every small branch fix/..., but few call one bugfix/... or hotfix/...
    return {"fix_branch" if vocabulary.BUG_NAMES.isdisjoint(names[:2]) else "bug_branch"}


def _merged_signals(change: FixEvidence, read: Callable[[str], set[str]]) -> set[str]:
    """Describe a merge that has no title by the commits in it.

    Where there is a title they add nothing, since most of their fixes are to the branch itself.
    """
    if len(change.merged_messages) > _MOST_MERGED_COMMITS:
        return set()
    titles = [parse_message(message).title for message in change.merged_messages]
    if any(_RELEASE.match(title) for title in titles):
        return {"release_merge"}
    commits = [read(title) for title in titles if title]
    if len(commits) == 1:
        return commits[0]
    commits = [signals for signals in commits if "non_product" not in signals]
    fixes = [signals for signals in commits if fix_score(signals) >= THRESHOLD - 1]
    if any("feature_verb" in signals for signals in commits if signals not in fixes):
        return {"feature_verb"}
    return max(fixes, key=fix_score) if fixes and 2 * len(fixes) >= len(commits) else set()


def _body_signals(message: ParsedMessage) -> set[str]:
    title, body = message.title.lower(), message.body.lower()
    signals = set()
    # GitHub writes this title when it merges the fix for a private security advisory.
    if _ADVISORY.search(f"{title} {body}") or title.startswith("merge commit from fork"):
        signals.add("advisory")
    if not body:
        return signals
    if closing := CLOSING_REFERENCE.search(body):
        signals.add("fixes_issue" if closing[1] else "closes_issue")
    # A squashed pull request lists its commits, and those speak of the pull request's own faults.
    prose = _LIST_ITEM.sub("", body)
    if not vocabulary.SYMPTOMS.isdisjoint(_WORD.findall(prose)):
        signals.add("body_symptom")
    return signals
