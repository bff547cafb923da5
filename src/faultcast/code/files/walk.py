"""List source files where git cannot be asked, by reading .gitignore files directly."""

import os
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from pathspec import GitIgnoreSpec

from faultcast.code.files.paths import IGNORED, LINK, NOT_SOURCE, UNREADABLE, language_of

# A folder's path with a closing slash, and the patterns that apply below it.
Rules = list[tuple[str, GitIgnoreSpec]]


def walk(
    root: Path,
    ceiling: Path | None,
    list_repository: Callable[[Path], Mapping[str, str | None] | None],
) -> Iterator[tuple[str, str | None]]:
    """Yield each file's relative path, with the reason if it is left out.

    An ignored or unreadable folder is one entry that ends in a slash. A repository found on the
    way is listed by `list_repository`, unless that returns `None`. Links are never followed.
    """
    top = root.resolve().as_posix().removesuffix("/") + "/"
    pending = [(top, _inherited_rules(root.resolve(), ceiling))]
    while pending:
        folder, rules = pending.pop()
        is_repository = folder != top and os.path.lexists(f"{folder}.git")
        if is_repository and (listing := list_repository(Path(folder))) is not None:
            yield from ((folder.removeprefix(top) + path, why) for path, why in listing.items())
            continue
        rules = rules + _rules_in(folder, ".gitignore")
        try:
            entries = list(os.scandir(folder))
        except OSError:
            yield folder.removeprefix(top) or "./", UNREADABLE
            continue
        for entry in entries:
            is_folder = entry.is_dir(follow_symlinks=False)
            if entry.name in (".git", ".hg", ".svn"):
                continue
            path = folder + entry.name + ("/" if is_folder else "")
            if not (is_folder or language_of(entry.name)):
                yield path.removeprefix(top), NOT_SOURCE
            elif _is_ignored(path, rules):
                yield path.removeprefix(top), IGNORED
            elif is_folder:
                pending.append((path, rules))
            else:
                why = None if entry.is_file(follow_symlinks=False) else LINK
                yield path.removeprefix(top), why


def _inherited_rules(root: Path, ceiling: Path | None) -> Rules:
    """Return the rules of the repository around `root`, unless they ignore `root` itself."""
    rules: Rules = []
    for folder in (root, *root.parents):
        base = folder.as_posix().removesuffix("/") + "/"
        if folder != root:  # The walk itself reads the root's rules.
            rules = _rules_in(base, ".gitignore") + rules
        if os.path.lexists(folder / ".git"):
            rules = _rules_in(base, ".git/info/exclude") + rules
            return [] if folder != root and _is_ignored(root.as_posix() + "/", rules) else rules
        if folder == ceiling:
            return rules
    return []


def _rules_in(folder: str, name: str) -> Rules:
    path = Path(folder, name)
    patterns: list[Any] = []
    with suppress(OSError):
        is_plain = path.is_file() and not path.is_symlink()  # git follows no link here either.
        text = path.read_text("utf-8-sig", errors="surrogateescape") if is_plain else ""
        for line in text.splitlines():
            with suppress(ValueError, re.error):  # git also skips a malformed pattern.
                patterns += GitIgnoreSpec.from_lines([line]).patterns
    return [(folder, GitIgnoreSpec(patterns))] if patterns else []


def _is_ignored(path: str, rules: Rules) -> bool:
    verdicts = (spec.check_file(path.removeprefix(base)).include for base, spec in reversed(rules))
    return next((verdict for verdict in verdicts if verdict is not None), False)
