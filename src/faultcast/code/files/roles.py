"""What a scope makes of each of many paths. The rules are slow, so their answers are cached."""

from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

from faultcast.code import cache
from faultcast.code.bundles import bundled
from faultcast.code.files.paths import NOT_SOURCE, Scope

MEASURED = "."
"""Begins the role of a file that is not left out. Its language follows, and what is kept of it."""


def roles_of(paths: Collection[str], scope: Scope, place: Path) -> dict[str, str]:
    """Map `paths`, and perhaps others in `place`, to why each is left out or how it is read."""

    def role(path: str) -> str:
        if not (language := scope.language_of(path)):
            return NOT_SOURCE
        kept = ".all" if scope.includes(path) else ".generated" * scope.keeps_generated(path)
        return scope.why_left_out(path) or f"{MEASURED}{language}{kept}"

    name = cache.key_of("roles", place.resolve(), replace(scope, ceiling=None))
    return bundled(name, paths, str, lambda missing: {path: role(path) for path in missing})
