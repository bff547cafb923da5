"""Decide which changes to the main line fixed a defect."""

import re
from dataclasses import dataclass
from functools import cached_property

from faultcast.code.git.fix_evidence import FixEvidence
from faultcast.code.git.fix_keywords import has_fix_keyword, is_cosmetic
from faultcast.code.git.fix_signals import THRESHOLD, WEIGHTS, fix_score, fix_signals
from faultcast.errors import InputError, quoted
from faultcast.messages import tr

# A larger change holds more than a fix, and would mark much sound code as defective.
MAX_FIX_LINES = 600

_MOST_MERGED_COMMITS = 10
_REFERENCE = re.compile(
    r"\b[a-z][a-z0-9_]*-\d+\b|(?:#|\bgh-|\b(?:bug|issue)s?[ :/]+)(\d+)\b", re.IGNORECASE
)


@dataclass(frozen=True)
class FixRule:
    """The definition of a fix.

    pattern, bug_ids: with either, a fix is a change whose message matches the pattern or cites one
        of the ids. With neither, the built-in rule decides.
    most_files: a change to more source files than this is never a fix.
    version: 1 looks for keywords in the subject, 2 weighs all the evidence, and 3 reads other
        languages better. A stored model keeps the version that labelled its training data.
    """

    pattern: str | None = None
    bug_ids: tuple[str, ...] = ()
    most_files: int = 15
    version: int = 3

    def is_fix(self, change: FixEvidence) -> bool:
        return bool(self.signal(change))

    def signal(self, change: FixEvidence) -> str:
        """Name what makes a change a fix, or return an empty text if it is none.

        That is `bug_id`, `pattern`, `keyword`, or the heaviest of its signals in `WEIGHTS`.
        """
        if change.is_bot or not 0 < change.files <= self.most_files:
            return ""
        if self.version == 1:
            return self._signal_in(change.message)
        if self.pattern is not None or self.bug_ids:
            # A long branch that holds a fix is mostly something else.
            is_short = len(change.merged_messages) <= _MOST_MERGED_COMMITS
            merged = change.merged_messages if is_short else ()
            return next(filter(None, map(self._signal_in, (change.message, *merged))), "")
        if change.lines_added + change.lines_deleted > MAX_FIX_LINES:
            return ""
        signals = fix_signals(change, translate=self.version > 2)
        if fix_score(signals) < THRESHOLD:
            return ""
        return max((name for name in WEIGHTS if name in signals), key=WEIGHTS.__getitem__)

    def says_fix(self, message: str) -> bool:
        """Judge one message by the ids and the pattern, or else by the keywords of version 1."""
        return bool(self._signal_in(message))

    def _signal_in(self, message: str) -> str:
        if self.pattern is None and not self.bug_ids:
            return "keyword" if has_fix_keyword(message) else ""
        if self.bug_ids and not self._ids.isdisjoint(_references(message)):
            return "bug_id"
        if self._pattern is None or is_cosmetic(message):
            return ""
        return "pattern" if self._pattern.search(message) else ""

    @cached_property
    def _ids(self) -> frozenset[str]:
        return frozenset(self.bug_ids)

    @cached_property
    def _pattern(self) -> re.Pattern[str] | None:
        if self.pattern is None:
            return None
        try:
            return re.compile(self.pattern, re.IGNORECASE | re.MULTILINE)
        except re.error as error:
            raise InputError(
                tr(
                    "--fix-pattern {pattern} is not a regular expression: {error}. Correct it.",
                    pattern=quoted(self.pattern),
                    error=error,
                )
            ) from None


def _references(message: str) -> set[str]:
    found = {(match[1] or match[0]).lower() for match in _REFERENCE.finditer(message)}
    return found | {name.removeprefix("gh-") for name in found}
