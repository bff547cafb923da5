"""The cache of files' metrics and terms, commits' patches and checkpoints of history.

A key names everything that its value depends on, so a rebase can make no entry wrong. A value
that fails its checksum is computed again.
"""

import json
import sqlite3
import zlib
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import closing, contextmanager, suppress
from typing import Any, TypeVar

from faultcast.code.cache_folder import cache_folder
from faultcast.garbage import collector_paused

# Raise this number whenever a count changes its meaning, or a new release of a parser is allowed.
MEASURES = "measures_5"
# Raise this one whenever a patch is parsed differently.
PATCHES = "patches_2"
# And this one whenever a test file is split into other terms.
DOCUMENTS = "documents_2"
CHECKPOINTS = "checkpoints"

_MAX_CHECKPOINTS = 40
# A cache that is locked, damaged or read-only makes a run slower, and must not stop it.
_TROUBLE = (sqlite3.Error, OSError, RuntimeError)

_Value = TypeVar("_Value")


def look_up(
    table: str, keys: Iterable[str], build: Callable[[Any], _Value], *, first_only: bool = False
) -> dict[str, _Value]:
    """Return the values that are found, each built from its JSON."""
    rows: list[tuple[str, bytes]] = []
    with suppress(*_TROUBLE), _transaction(table) as database:
        for key in keys:
            rows += database.execute(f"SELECT key, value FROM {table} WHERE key = ?", (key,))
            if rows and first_only:
                break
    found = {}
    with collector_paused():
        for key, packed in rows:
            with suppress(zlib.error, ValueError, TypeError):
                stored_key, value = json.loads(zlib.decompress(packed))
                if stored_key == key:
                    found[key] = build(value)
    return found


def keep(table: str, values: Mapping[str, Any]) -> None:
    rows = [
        (key, zlib.compress(json.dumps([key, value], separators=(",", ":")).encode(), 1))
        for key, value in values.items()
    ]
    with suppress(*_TROUBLE), _transaction(table) as database:
        database.executemany(f"INSERT OR REPLACE INTO {table} VALUES (?, ?)", rows)
        if table == CHECKPOINTS:
            newest = f"SELECT rowid FROM {table} ORDER BY rowid DESC LIMIT {_MAX_CHECKPOINTS}"
            database.execute(f"DELETE FROM {table} WHERE rowid NOT IN ({newest})")


@contextmanager
def _transaction(table: str) -> Iterator[sqlite3.Connection]:
    path = cache_folder() / "cache.sqlite"
    try:
        with closing(sqlite3.connect(path, timeout=5)) as database, database:
            database.execute("PRAGMA synchronous = OFF")
            database.execute(f"CREATE TABLE IF NOT EXISTS {table} (key TEXT PRIMARY KEY, value)")
            database.execute("BEGIN")
            yield database
    except sqlite3.Error as error:
        if getattr(error, "sqlite_errorname", "").startswith(("SQLITE_NOTADB", "SQLITE_CORRUPT")):
            path.unlink()  # The next call starts a new cache.
        raise
