"""Split a commit message into its title, body and merged branch, whichever forge wrote it."""

import re
from typing import NamedTuple

MAX_TITLE = 200
MAX_BODY = 600


class ParsedMessage(NamedTuple):
    """The title is empty for a merge that only names its branch."""

    title: str
    body: str = ""
    branch: str = ""


# The first line of a merge whose pull request's title is the next paragraph.
_TITLE_BELOW = re.compile(
    r"Merge pull request #\d+ from [^/\s]+/(\S+)"  # GitHub
    r"|Merge pull request #?\d+ (?:in \S+ )?from (\S+)"  # Bitbucket Server and Azure DevOps
    r"|Merged in (\S+) \(pull request"  # Bitbucket Cloud
    r"|(?:Auto|Rollup) merge of #\d+ - [^:\s]+:([^,\s]+)"  # homu
    r"|Merge (?:remote[- ](?:tracking )?)?(?:branch(?:es)?|topic|tag) '([^']+)'"  # git and GitLab
    r"|Merged? (?:branch )?'?([^\s']+)'? (?:back )?(?:into|to) \S+(?: \(#\d+\))?$"
    r"|Merge(?: #\d+)+$|Merge commit '|Merge (?:https?|git)://",  # bors, and git again
    re.IGNORECASE,
)
# The first line of a merge that holds the title itself.
_TITLE_WITHIN = re.compile(
    r"Merge pull request '(?P<gitea>.*)' \(#\d+\) from (?P<branch>\S+)"
    r'|Merge "(?P<gerrit>.*)"'
    r"|(?:Merged PR |Pull request #|Merge [\w./-]*[#!])\d+: (?P<numbered>.*)"
)
_BITBUCKET_BRANCH = re.compile(r"Merge in \S+ from (\S+)")
# Lines that git and the forges put where a title could stand.
_NO_TITLE = re.compile(
    r"[*#] |Conflicts:|See merge request|[\w-]+-by:|(?:Closes|Resolves) \S+$|Merge[d ]"
)
# GitLab's default title for a branch that was made from an issue, and bors's numbered title.
_WRAPPED_TITLE = re.compile(r'Resolve "(.*)"|\d+: (.*?)(?: r=.*)?$')
_FAULTY_COMMIT = re.compile(
    r"(?:\n[ \t]*[Ff]ixes:[ \t]*(?:commit )?|This reverts commit )([0-9a-f]{7,64})\b(?![-/])"
)
_REAPPLIES = re.compile(r"""Revert ["']Revert |Reapply """)


def faulty_commits(message: str) -> list[str]:
    """Return the commits that `Fixes:` trailers name, or that the message says it reverts."""
    if ("ixes:" not in message and "reverts" not in message) or _REAPPLIES.match(message):
        return []
    return _FAULTY_COMMIT.findall(message)


def parse_message(message: str) -> ParsedMessage:
    subject, _, body = message[: MAX_TITLE + MAX_BODY].strip().partition("\n")
    subject, body = subject.rstrip()[:MAX_TITLE], body.lstrip()
    if merge := _TITLE_WITHIN.match(subject):
        title = merge["gitea"] or merge["gerrit"] or merge["numbered"] or ""
        below = _BITBUCKET_BRANCH.match(body)
        return ParsedMessage(title, body, below[1] if below else merge["branch"] or "")
    if merge := _TITLE_BELOW.match(subject):
        branch = merge[merge.lastindex] if merge.lastindex else ""
        title, _, rest = body.partition("\n")
        title = title.rstrip()[:MAX_TITLE]
        if _NO_TITLE.match(title):
            return ParsedMessage("", body, branch)
        if wrapped := _WRAPPED_TITLE.match(title):
            title = wrapped[1] or wrapped[2] or ""
        return ParsedMessage(title, rest.lstrip(), branch)
    return ParsedMessage(subject, body)
