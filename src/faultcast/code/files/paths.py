"""Which files are source code, and which of those are not a project's own product code."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import Any

from faultcast.code.files.linguist import GENERATED_MARK, VENDORED_MARK, Mark, marks_of
from faultcast.code.files.other_files import text_or_script, why_not_code
from faultcast.errors import InputError
from faultcast.messages import N_, tr

_SUFFIXES = (
    "c cc cpp cxx h hh hpp java cs js cjs mjs jsx ts tsx vue svelte py ipynb go rs "
    "kt swift scala dart rb php lua m mm zig"
)
# Each suffix of source code, and the suffix that stands for its language.
LANGUAGES = {suffix: suffix for suffix in _SUFFIXES.split()} | {
    "hxx": "hpp",
    "cu": "cpp",
    "mts": "ts",
    "cts": "ts",
    "pyw": "py",
}

# Why a file is left out.
NOT_SOURCE = N_("not source code")
EXCLUDED = N_("excluded")
VENDORED = N_("vendored")
GENERATED = N_("generated")
MINIFIED = N_("minified")
TEST = N_("test")
OUTPUT = N_("output of faultcast")
IGNORED = N_("ignored by git")
SUBMODULE = N_("submodule")
NESTED_REPOSITORY = N_("another repository")
NOT_CHECKED_OUT = N_("not checked out")
LINK = N_("link")
BINARY = N_("binary")
TOO_LARGE = N_("over 4 MB")
UNREADABLE = N_("unreadable")
NOT_A_NOTEBOOK = N_("damaged notebook")
NOT_PYTHON = N_("notebook not in Python")

# Patterns for a path, relative to the folder that is measured. The first that matches decides.
RULES = {
    VENDORED: r"(?i)(^|/)(_?vendor(ed|s)?|third[-_]?party|3rd[-_]?party|node_modules|jspm_packages"
    r"|bower_components|(site|dist)-packages|\.?venv|\.tox|\.nox|\.yarn|pods|carthage|_?deps"
    r"|extern(al)?)/",
    GENERATED: r"(?i)(^|/)(generated(-sources)?|__generated__|gen-src|src-gen|\.ipynb_checkpoints"
    r"|\.next|\.nuxt|\.svelte-kit|cmakefiles|obj/(debug|release))/"
    # Below the top, `dist` is a bundler's output for scripts, and an ordinary module elsewhere.
    r"|^dist/|/dist/.*\.[cm]?[jt]s$"
    r"|(^|/)zz_generated[^/]*$|_pb2(_grpc)?\.py$|_pb\.(js|ts|rb)$|[._]gen(erated)?\.(go|ts)$"
    r"|\.(pb(\.gw)?|g|g\.i|designer|generated|freezed)\.(go|cc|c|h|cs|dart|ts|swift)$"
    r"|\.d\.[cm]?ts$|(^|/)(gradlew|mvnw)(\.bat|\.cmd)?$",
    MINIFIED: r"(?i)[.-](min|bundle)\.([cm]?js|css)$",
    TEST: r"(?i:(^|/)(__)?(tests?|testing|unit_?tests?|specs?|e2e|cypress|fixtures|mocks"
    r"|fuzz(ers|ing)?|test[-_]?(data|suite|lib|kit|utils?|helpers?|support|projects|jdk\d+)"
    r"|tests[-_]\w+|t/(unit|integration|smoke))(__)?/|[._-]tests?/"
    r"|(^|/)(test[_-][^/]*|tests?|conftest|setuptests)\.\w+$"
    r"|[._-](tests?|spec|unittest|perftest)\.\w+$|\.(test|spec)[.-][\w.]+$|\.(cy|stories)\.\w+$"
    r"|_(mock|fuzz)\.go$)"
    r"|[a-z0-9]Tests?\.(java|cs|kt|scala|swift|php)$|[a-z]IT\.java$"
    r"|[A-Za-z0-9]Tests/|(^|/)src/[a-z]\w*Test/",
}
_OUTPUT = re.compile(r"(?:^|/)(?:faultcast-out|mlartifacts|mlruns|\.dvc)/")
_PATTERNS = {reason: re.compile(rule) for reason, rule in RULES.items()}
_MARKS = {VENDORED: VENDORED_MARK, GENERATED: GENERATED_MARK, MINIFIED: GENERATED_MARK}


def language_of(path: str) -> str | None:
    stem, _, suffix = path.rpartition(".")
    return LANGUAGES.get(suffix.lower()) if stem else None


def other_language_of(path: str) -> str | None:
    """As `language_of`, for code that has no grammar."""
    return None if language_of(path) or why_not_code(path) else text_or_script(path)


@dataclass(frozen=True)
class Scope:
    """Which files to measure. Patterns are as in .gitignore, and exclusion wins.

    exclude, include: patterns that count from the folder under study. `include` brings back
    vendored, generated and test code, and `all_files` brings back all of it.
    top_exclude, top_include: the same, counted from the repository's top.
    ceiling: a folder above which nothing may be read, not even ignore files or history.
    other_files: take the code that has no grammar, such as SQL and templates, and only that.

    The rest is filled in by `work_tree.placed`. marks: those of .gitattributes. prefix: where the
    folder under study lies in its repository. root: where the paths that are asked about begin.
    named: files that nothing leaves out, such as one that the user asked for, from the top.
    """

    exclude: Sequence[str] = ()
    all_files: bool = False
    ceiling: Path | None = None
    include: Sequence[str] = ()
    top_exclude: Sequence[str] = ()
    top_include: Sequence[str] = ()
    other_files: bool = False
    marks: tuple[Mark, ...] | None = None
    prefix: str = ""
    root: str = ""
    named: tuple[str, ...] = ()

    def language_of(self, path: str) -> str | None:
        return other_language_of(self.root + path) if self.other_files else language_of(path)

    def why_left_out(self, path: str) -> str | None:
        path = self.root + path
        if path in self.named:
            return None
        if self._matches(path, self.exclude, self.top_exclude, "--exclude"):
            return EXCLUDED
        # A folder that the user names is wanted, whatever its name suggests.
        judged = path.removeprefix(self.prefix) if _reasons_for_folder(self.prefix) else path
        folder, slash, name = judged.rpartition("/")
        reasons = _reasons_for_folder(folder + slash)
        if OUTPUT in reasons:
            return OUTPUT
        # Only the rule for `dist` needs the folder and the name together.
        reasons += _reasons(judged if "/dist/" in judged else name)
        if self.marks:
            marked = marks_of(path, self.marks)
            reasons = tuple(why for why in reasons if marked.get(_MARKS.get(why, "")) is not False)
            reasons += tuple(why for why, mark in _MARKS.items() if marked.get(mark))
        return reasons[0] if reasons and not self._includes(path) else None

    def includes(self, path: str) -> bool:
        """Whether the file is wanted even if its content is generated, or is a test."""
        return self._includes(self.root + path)

    def keeps_generated(self, path: str) -> bool:
        marked = marks_of(self.root + path, self.marks or ())
        return self.includes(path) or marked.get(GENERATED_MARK) is False

    def holds(self, path: str) -> bool:
        return self.language_of(path) is not None and self.why_left_out(path) is None

    def from_top(self) -> "Scope":
        """Return the same scope for the paths of the whole repository."""
        is_local = self.exclude or self.include or _reasons_for_folder(self.prefix)
        return replace(self, prefix=self.prefix if is_local else "", root="")

    def _includes(self, path: str) -> bool:
        is_matched = self._matches(path, self.include, self.top_include, "--include")
        return is_matched or self.all_files or path in self.named

    def _matches(self, path: str, local: Sequence[str], top: Sequence[str], flag: str) -> bool:
        is_local = local and _spec(tuple(local), flag).match_file(path.removeprefix(self.prefix))
        return bool(is_local or (top and _spec(tuple(top), flag).match_file(path)))


@lru_cache
def _spec(patterns: tuple[str, ...], flag: str) -> Any:
    from pathspec import GitIgnoreSpec  # Kept off the start-up path of scoring a table.

    try:
        return GitIgnoreSpec.from_lines(patterns)
    except (ValueError, re.error) as error:
        message = tr("{cause}. Write patterns as in .gitignore.", cause=error)
        raise InputError(message, kind="invalid", place=flag) from None


@lru_cache(maxsize=10_000)
def _reasons_for_folder(folder: str) -> tuple[str, ...]:
    return (OUTPUT,) if _OUTPUT.search(folder) else _reasons(folder)


def _reasons(text: str) -> tuple[str, ...]:
    return tuple(reason for reason, rule in _PATTERNS.items() if rule.search(text))
