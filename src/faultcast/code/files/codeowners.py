"""Who owns a path, by a CODEOWNERS file as GitHub or GitLab reads it."""

import re
import warnings
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

from pathspec import GitIgnoreSpec

from faultcast.code.files.globs import has_too_many_stars

LOCATIONS = (".github/CODEOWNERS", "CODEOWNERS", "docs/CODEOWNERS", ".gitlab/CODEOWNERS")
"""Where the file may be. The first that exists counts."""
MAX_BYTES = 3 * 1024**2
"""GitHub ignores a larger file."""

_SECTION = re.compile(r"\^?\[([^\]]+)\](?:\[\d+\])?(?:\s+(.*))?")
_RULE = re.compile(r"((?:\\.|\S)+)(.*)")


@dataclass
class _Rule:
    """A large file has thousands of rules, so one is compiled only if its plain text fits."""

    pattern: str
    owners: list[str]
    excludes: bool

    def matches(self, path: str) -> bool:
        return self._plain_text in path and self._spec.match_file(path)

    @cached_property
    def _plain_text(self) -> str:
        return max(re.split(r"\[.*\]|[*?/\\]", self.pattern), key=len)

    @cached_property
    def _spec(self) -> GitIgnoreSpec:
        # Unlike in .gitignore, `docs/*` does not reach into folders.
        is_flat = self.pattern.endswith("/*") and not self.pattern.endswith("**/*")
        # Both hosts skip a faulty line. `re` warns of a set within a set.
        with suppress(ValueError, re.error), warnings.catch_warnings(action="ignore"):
            if not has_too_many_stars(self.pattern):
                return GitIgnoreSpec.from_lines([self.pattern, *[f"!{self.pattern}/**"] * is_flat])
        return GitIgnoreSpec.from_lines([])


class CodeOwners:
    """The last rule that matches decides. In GitLab's sections, each section decides by itself."""

    def __init__(self, text: str, location: str = "CODEOWNERS") -> None:
        lines = [line.strip() for line in text.splitlines()]
        has_sections = not location.startswith(".github/") and any(map(_SECTION.fullmatch, lines))
        is_gitlab = has_sections or location.startswith(".gitlab/")
        self._sections: dict[str, list[_Rule]] = {}
        name, default_owners = "", list[str]()
        for line in lines:
            if has_sections and (section := _SECTION.fullmatch(line)):
                name, default_owners = section[1].casefold(), _owners(section[2] or "")
            elif (rule := _RULE.fullmatch(line)) and not line.startswith("#"):
                pattern, excludes = rule[1].removeprefix("!"), line.startswith("!")
                # GitLab looks for a relative path at any depth, and GitHub only without a slash.
                if is_gitlab and not pattern.startswith("/"):
                    pattern = f"**/{pattern}"
                if is_gitlab or not excludes:
                    found = _Rule(pattern, _owners(rule[2]) or default_owners, excludes)
                    self._sections.setdefault(name, []).append(found)

    def of(self, path: str) -> list[str]:
        owners: list[str] = []
        for rules in self._sections.values():
            matching = [rule for rule in rules if rule.matches(path)]
            if matching and not any(rule.excludes for rule in matching):
                owners += matching[-1].owners
        return list(dict.fromkeys(owners))


def _owners(text: str) -> list[str]:
    return [word for word in re.split(r"(?:^|\s)#", text)[0].split() if "@" in word]
