"""Which files are source code, and which of those are not a project's own product code."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any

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

MAX_SOURCE_BYTES = 4 * 1024**2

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
    r"|\.d\.[cm]?ts$",
    MINIFIED: r"(?i)[.-](min|bundle)\.[cm]?js$",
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


def language_of(path: str) -> str | None:
    stem, _, suffix = path.rpartition(".")
    return LANGUAGES.get(suffix.lower()) if stem else None


@dataclass(frozen=True)
class Scope:
    """Which files to measure.

    `exclude` holds patterns as in .gitignore. `all_files` includes vendored, generated and test
    code. `ceiling` is a folder above which nothing may be read, not even ignore files or history.
    """

    exclude: Sequence[str] = ()
    all_files: bool = False
    ceiling: Path | None = None

    def why_left_out(self, path: str) -> str | None:
        if self.exclude and self._excluded.match_file(path):
            return EXCLUDED
        folder, slash, name = path.rpartition("/")
        reason = _reason_for_folder(folder + slash)
        if self.all_files:
            return reason if reason == OUTPUT else None
        # Only the rule for `dist` needs the folder and the name together.
        return reason or _first_reason(path if "/dist/" in path else name)

    def holds(self, path: str) -> bool:
        return language_of(path) is not None and self.why_left_out(path) is None

    @cached_property
    def _excluded(self) -> Any:
        from pathspec import GitIgnoreSpec  # Kept off the start-up path of scoring a table.

        try:
            return GitIgnoreSpec.from_lines(self.exclude)
        except (ValueError, re.error) as error:
            message = tr("{cause}. Write patterns as in .gitignore.", cause=error)
            raise InputError(message, kind="invalid", place="--exclude") from None


@lru_cache(maxsize=10_000)
def _reason_for_folder(folder: str) -> str | None:
    return OUTPUT if _OUTPUT.search(folder) else _first_reason(folder)


def _first_reason(text: str) -> str | None:
    return next((reason for reason, rule in _PATTERNS.items() if rule.search(text)), None)
