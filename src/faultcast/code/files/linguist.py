"""What .gitattributes files mark as vendored or generated, or as neither.

They are read here, since `git check-attr` needs every path at once and knows only the work tree.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from fnmatch import translate
from functools import lru_cache
from typing import NamedTuple

ATTRIBUTES_FILE = ".gitattributes"
VENDORED_MARK, GENERATED_MARK = "linguist-vendored", "linguist-generated"

_LINE = re.compile(r'\s*(?:"((?:[^"\\]|\\.)*)"|([^\s#]\S*))\s+(.*)')
_GLOB_PART = re.compile(r"\\.|\*+|\?|\[[!^]?\]?[^\]]*\]|.")
_MACRO = "[attr]"
_IGNORED_LENGTH = 2048  # git skips such a line too.


class Mark(NamedTuple):
    """`pattern` applies below `folder`. A `value` of `None` takes back the marks before it."""

    folder: str
    pattern: str
    attribute: str
    value: bool | None


def read_marks(files: Mapping[str, bytes]) -> tuple[Mark, ...]:
    """Return the marks of .gitattributes files, given by path. A later mark overrules."""
    marks: list[Mark] = []
    macros: dict[str, list[str]] = {}
    for path in sorted(files, key=lambda path: (path.count("/"), path)):
        text = files[path].decode("utf-8-sig", errors="surrogateescape")
        lines = (line for line in text.splitlines() if len(line) < _IGNORED_LENGTH)
        for line in filter(None, map(_LINE.match, lines)):
            pattern = line[2] or line[1]
            words = [part for word in line[3].split() for part in macros.get(word, [word])]
            if pattern.startswith(_MACRO):
                macros[pattern.removeprefix(_MACRO)] = words
            elif not pattern.startswith("!"):  # git ignores a negated pattern here.
                folder = path.removesuffix(ATTRIBUTES_FILE)
                marks += (Mark(folder, pattern, *setting) for setting in _settings(words))
    return tuple(marks)


def marks_of(path: str, marks: Sequence[Mark]) -> dict[str, bool | None]:
    """Return the value of each attribute that `marks` give to a path from the repository's top."""
    return {
        mark.attribute: mark.value
        for mark in marks
        if path.startswith(mark.folder) and _matches(mark.pattern, path[len(mark.folder) :])
    }


def _settings(words: Sequence[str]) -> Iterator[tuple[str, bool | None]]:
    for word in words:
        name, _, value = word.lstrip("-!").partition("=")
        if name in (VENDORED_MARK, GENERATED_MARK):
            yield name, None if word[0] == "!" else word[0] != "-" and value != "false"


def _matches(pattern: str, path: str) -> bool:
    """Unlike in .gitignore, a pattern that matches a folder says nothing of the files in it."""
    names = path.split("/")
    if "/" not in pattern:
        return bool(_name_pattern(pattern).fullmatch(names[-1]))
    parts, reached = pattern.removeprefix("/").split("/"), {0}
    for number, part in enumerate(parts, 1):
        if part == "**":  # At the end, it stands for at least one name.
            reached = set(range(min(reached) + (number == len(parts)), len(names) + 1))
        else:
            fits = _name_pattern(part).fullmatch
            reached = {at + 1 for at in reached if at < len(names) and fits(names[at])}
        if not reached:
            return False
    return len(names) in reached


@lru_cache(maxsize=10_000)
def _name_pattern(glob: str) -> re.Pattern[str]:
    def for_fnmatch(part: re.Match[str]) -> str:
        text = part[0]
        if text[0] == "\\":
            return f"[{text[-1]}]" if text[-1] in "*?[" else text[-1]
        return f"[!{text[2:]}" if text.startswith("[^") else text

    return re.compile(translate(_GLOB_PART.sub(for_fnmatch, glob)))
