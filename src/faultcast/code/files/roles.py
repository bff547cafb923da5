"""What a scope makes of each of many paths. The rules are slow, so their answers are cached."""

from collections.abc import Collection
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from faultcast.code import cache
from faultcast.code.bundles import bundled
from faultcast.code.files.paths import NOT_SOURCE, Scope

MEASURED = "."
"""Begins the role of a file that is not left out. Its language follows, and what is kept of it."""


class _Role(NamedTuple):
    text: bytes


def roles_of(paths: Collection[str], scope: Scope, place: Path) -> dict[str, str]:
    """Return why each path is left out, or else how it is measured. The paths are in `place`."""

    def role(path: str) -> str:
        if not (language := scope.language_of(path)):
            return NOT_SOURCE
        kept = ".all" if scope.includes(path) else ".generated" * scope.keeps_generated(path)
        return scope.why_left_out(path) or f"{MEASURED}{language}{kept}"

    def find(missing: list[str]) -> dict[str, _Role]:
        return {path: _Role(role(path).encode()) for path in missing}

    name = cache.key_of("roles", place.resolve(), replace(scope, ceiling=None))
    rows = bundled(name, paths, _Role, find)
    texts = {row: row.text.decode() for row in set(rows.values())}
    return {path: texts[rows[path]] for path in paths}
