"""Patterns of paths as in .gitignore, and the findings that a team has accepted."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from faultcast.settings.schema import AcceptedFinding


@cache
def matcher(patterns: tuple[str, ...]) -> Callable[[str], bool]:
    from pathspec import GitIgnoreSpec

    return GitIgnoreSpec.from_lines(patterns).match_file


def from_top(pattern: str, prefix: str) -> str:
    """Respell a pattern that starts at the folder `prefix`, so that it starts at the top."""
    any_depth = "" if "/" in pattern.rstrip().removesuffix("/") else "**/"
    return f"{literal(prefix)}{any_depth}{pattern.removeprefix('/')}" if prefix else pattern


def literal(path: str) -> str:
    """Return the pattern that matches only this path."""
    return "/" + re.sub(r"[][*?\\]", r"\\\g<0>", path)


@dataclass(frozen=True)
class Accepted:
    """`prefix` is where the scored folder lies below the top, with a closing slash."""

    findings: Sequence["AcceptedFinding"] = ()
    prefix: str = ""

    def __bool__(self) -> bool:
        return bool(self.findings)

    def reason(self, path: str, function: str | None = None) -> str | None:
        """Say why a file, or a function in it, is accepted. `path` starts at the scored folder."""
        # The number of an overload shifts when another is added above it.
        names = (None, function, function and re.sub(r"#\d+$", "", function))
        reasons = (
            finding.reason
            for finding in self.findings
            if finding.function in names and matcher((finding.path,))(self.prefix + path)
        )
        return next(reasons, None)
