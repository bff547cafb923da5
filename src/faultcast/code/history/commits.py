"""Which of a commit's files are product code, and the evidence that the fix rule reads."""

import re
from collections.abc import Callable
from functools import lru_cache

from faultcast.code.files.paths import NOT_SOURCE, TEST, Scope
from faultcast.code.git.fix_evidence import FixEvidence
from faultcast.code.history.mainline import Commit
from faultcast.code.history.patches import FileDiff, Patch

PRODUCT = "product"

_PERIPHERAL = re.compile(
    r"(^|/)(_?examples?|samples?|demos?|docs?|documentation|website|bench(es|marks?)?|playgrounds?"
    r"|tutorials?|fuzz(ers?|ing)?)/|[.-](examples?|samples?|benchmarks?)/",
    re.IGNORECASE,
)
# Java's conventional package for a first project, which says nothing about the code in it.
_EXAMPLE_PACKAGE = re.compile(r"\b(com|org|net)/example/(demo/)?")

Classify = Callable[[str], str]
"""Gives `PRODUCT` for a path in the repository, or the reason why it is left out."""


def classifier(scope: Scope) -> Classify:
    known: dict[str, str] = {}

    def classify(path: str) -> str:
        if path not in known:
            known[path] = (
                (scope.why_left_out(path) or PRODUCT) if scope.language_of(path) else NOT_SOURCE
            )
        return known[path]

    return classify


@lru_cache(maxsize=10_000)
def is_peripheral(path: str) -> bool:
    """Whether the path is that of an example, a benchmark or documentation, not of the product."""
    return _PERIPHERAL.search(_EXAMPLE_PACKAGE.sub("", path)) is not None


def evidence_of(commit: Commit, patch: Patch, role_of: Callable[[FileDiff], str]) -> FixEvidence:
    edited = [(diff, role_of(diff)) for diff in patch.files if diff.is_edited]
    product = [diff for diff, kind in edited if kind == PRODUCT]
    return FixEvidence(
        commit.message,
        tuple(message for _, message in commit.merged),
        commit.is_bot,
        files=len(product),
        new_files=sum(diff.old_path is None for diff in product),
        lines_added=sum(diff.added for diff in product),
        lines_deleted=sum(diff.removed for diff in product),
        test_lines_added=sum(diff.added for diff, kind in edited if kind == TEST),
        changelog=tuple(patch.changelog),
    )
