"""The cache of files' metrics and terms, commits' patches and checkpoints of history.

A key names everything that its value depends on, so a rebase can make no entry wrong. A value
that fails its checksum is dropped, and a file that is damaged otherwise is started anew.
"""

import hashlib
import json
import os
import sqlite3
import time
import zlib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing, contextmanager, suppress
from functools import lru_cache
from pathlib import Path
from typing import Any

from faultcast.code.cache_folder import cache_folder

# Raise this number whenever a count changes its meaning, or a new release of a parser is allowed.
MEASURES = "measures_6"
# Raise this one whenever a patch is parsed differently.
PATCHES = "patches_4"
# And this one whenever a test file is split into other terms.
DOCUMENTS = "documents_3"
CHECKPOINTS, BUNDLES = "checkpoints", "bundles"

MAX_BYTES = 1024**3
"""A larger cache loses what has gone unused for longest, until `_SHARE_KEPT` of this is left."""
_SHARE_KEPT = 0.5
# Checkpoints are large and soon outdated, so they must not crowd out the rest.
_MAX_CHECKPOINTS, _SHARE_OF_CHECKPOINTS = 40, 0.25
_BYTES_BESIDE_A_VALUE = 40
_DAY = 86_400
_MIN_BYTES_TO_COMPRESS = 1000
_ENCODER = json.JSONEncoder(separators=(",", ":"), check_circular=False)

# A cache that is locked, damaged or read-only makes a run slower, and must not stop it.
_TROUBLE = (sqlite3.Error, OSError, RuntimeError, UnicodeError)
_NO_SIGN_OF_DAMAGE = tuple(
    f"SQLITE_{name}"
    for name in ("BUSY", "LOCKED", "FULL", "CANTOPEN", "INTERRUPT", "NOMEM", "IOERR", "TOOBIG")
)
# `used` is a day, so that an entry which is read again and again is written only once in each.
_TABLE = "CREATE TABLE IF NOT EXISTS entries (key TEXT PRIMARY KEY, used, checksum, value)"
_SELECT = """
    SELECT rowid, used, checksum, CASE WHEN length(value) < 1e6 THEN value END
    FROM entries WHERE key = ?"""
_BEYOND = f"""
    DELETE FROM entries WHERE rowid IN (
        SELECT id FROM (
            SELECT rowid AS id, row_number() OVER latest AS place,
                sum(length(value) + 2 * length(key) + {_BYTES_BESIDE_A_VALUE}) OVER latest AS size
            FROM entries WHERE key BETWEEN :start AND :start || '~'
            WINDOW latest AS (ORDER BY used DESC, rowid DESC)
        ) WHERE place > :most OR (size > :size AND place > :least)
    )"""


def look_up(kind: str, keys: Iterable[str], *, first_only: bool = False) -> dict[str, bytes]:
    """Return the values that are found, and are sound."""
    found: dict[str, bytes] = {}
    damaged, unmarked, today = [], [], _today()
    with suppress(*_TROUBLE), _opened() as database:
        with database:
            database.execute("BEGIN")
            for key in keys:
                name = f"{kind} {key}"
                for row, used, checksum, small in database.execute(_SELECT, (name,)).fetchall():
                    value = _large_value(database, row) if small is None else small
                    if isinstance(value, bytes) and checksum == _checksum(name, value):
                        found[key] = value
                        unmarked += [(today, name)] * (used != today)
                    else:
                        damaged.append((name,))
                if found and first_only:
                    break
        if damaged or unmarked:
            with database:
                database.executemany("DELETE FROM entries WHERE key = ?", damaged)
                database.executemany("UPDATE entries SET used = ? WHERE key = ?", unmarked)
    return found


def keep(kind: str, values: Mapping[str, bytes]) -> None:
    if not values:
        return
    named, today = ((f"{kind} {key}", value) for key, value in values.items()), _today()
    rows = [(name, today, _checksum(name, value), value) for name, value in named]
    with suppress(*_TROUBLE), _opened() as database:
        with database:
            database.executemany("INSERT OR REPLACE INTO entries VALUES (?, ?, ?, ?)", rows)
            if kind == CHECKPOINTS:
                size = _SHARE_OF_CHECKPOINTS * MAX_BYTES
                limits = {"most": _MAX_CHECKPOINTS, "least": 2, "size": size}
                database.execute(_BEYOND, {"start": CHECKPOINTS, **limits})
        if _file().stat().st_size > MAX_BYTES:
            _trim(database)


def packed(value: list[Any] | tuple[Any, ...]) -> bytes:
    """Return JSON, which is compressed unless it is too short to repay that."""
    text = _ENCODER.encode(value).encode()
    return text if len(text) < _MIN_BYTES_TO_COMPRESS else zlib.compress(text, 1)


def unpacked(stored: bytes) -> Any:
    return json.loads((stored if stored.startswith(b"[") else zlib.decompress(stored)).decode())


def key_of(*facts: object) -> str:
    """Name the facts, and the source code of this package, whose rules a value also depends on."""
    return hashlib.sha256(ascii((facts, _rules())).encode()).hexdigest()[:24]


@lru_cache
def _rules() -> str:
    patterns = ("*.py", "history/*.py", "git/fix_*", "files/*.py", "metrics/packed.py")
    sources = sorted(path for pattern in patterns for path in Path(__file__).parent.glob(pattern))
    return hashlib.sha256(b"".join(p.read_bytes() for p in sources if p.is_file())).hexdigest()


def _large_value(database: sqlite3.Connection, row: int) -> bytes:
    """A query would copy it twice."""
    with database.blobopen("entries", "value", row, readonly=True) as blob:
        return blob.read()


def _trim(database: sqlite3.Connection) -> None:
    # Earlier releases kept a table for each kind of entry, and never trimmed them.
    asked = "SELECT name FROM sqlite_master WHERE type = 'table' AND name GLOB '[cdmp]*'"
    with database:
        for (table,) in database.execute(asked).fetchall():
            database.execute(f'DROP TABLE "{table}"')
        limits = {"most": MAX_BYTES, "least": 0, "size": _SHARE_KEPT * MAX_BYTES}
        database.execute(_BEYOND, {"start": "", **limits})
    database.execute("VACUUM")


def _checksum(name: str, value: bytes) -> int:
    return zlib.crc32(value, zlib.crc32(name.encode()))


def _today() -> int:
    return int(time.time()) // _DAY


def _file() -> Path:
    return cache_folder() / "cache.sqlite"


@contextmanager
def _opened() -> Iterator[sqlite3.Connection]:
    path = _file()
    try:
        with closing(sqlite3.connect(path, timeout=5)) as database:
            database.execute("PRAGMA synchronous = OFF")
            database.execute(_TABLE)
            yield database
    except (sqlite3.Error, UnicodeDecodeError) as error:
        # Damage has many names. One wrong byte can even make the file seem read-only.
        is_damaged = not getattr(error, "sqlite_errorname", "").startswith(_NO_SIGN_OF_DAMAGE)
        if is_damaged and os.access(path, os.W_OK):
            path.unlink()  # The next call starts a new cache.
        raise
