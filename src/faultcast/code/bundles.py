"""Keep what is known of each of a repository's files in one entry of the cache.

To look up 20,000 entries takes most of a second, and to split one takes a hundredth. Each row of a
bundle has its own key, so a bundle that is out of date only lacks rows, and has no wrong ones.
"""

import json
from array import array
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from functools import partial
from io import BytesIO
from itertools import chain, filterfalse
from typing import Any, TypeVar, cast

from faultcast.code import cache

Row = TypeVar("Row", bound=tuple[Any, ...])
"""A named tuple of bytes. A field of all rows, laid end to end, is a column that NumPy can read."""
Value = TypeVar("Value", bound=tuple[Any, ...] | str)

MIN_ROWS = 200
# To find fewer rows than this again at each run is quicker than to write the bundle.
MIN_NEW_ROWS = 40
# Rows that are not asked for may serve another branch, and stay while they are this few.
_MAX_SPARE_SHARE = 0.2


def bundled(
    name: str,
    keys: Collection[str],
    kind: type[Value],
    find: Callable[[list[str]], Mapping[str, Value]],
) -> dict[str, Value]:
    """Return the rows of `keys`, and perhaps others. `find` gives those that the bundle lacks.

    A row is a text or a `Row`. It must depend on nothing but `name` and its key, so `find` leaves
    out one that would.
    """
    stored = cache.look_up(cache.BUNDLES, [name]) if len(keys) >= MIN_ROWS else {}
    rows: dict[str, Any] = {}
    if stored and issubclass(kind, str):
        rows = json.loads(stored.pop(name))
    elif stored:
        _, rows = unpacked_rows(stored.pop(name), cast(type[Any], kind))
    missing = list(dict.fromkeys(filterfalse(rows.__contains__, keys)))
    found = find(missing) if missing else {}
    rows |= found
    if len(keys) >= MIN_ROWS and len(found) >= MIN_NEW_ROWS:
        if len(rows) > (1 + _MAX_SPARE_SHARE) * len(keys):
            rows = {key: rows[key] for key in keys if key in rows}
        packed = json.dumps(rows).encode() if kind is str else packed_rows(rows)
        cache.keep(cache.BUNDLES, {name: packed})
    return rows


def integers(numbers: Iterable[int]) -> bytes:
    return array("i", numbers).tobytes()


def packed_fields(fields: Sequence[bytes]) -> bytes:
    return b"".join([array("I", [len(fields), *map(len, fields)]), *fields])


def unpacked_fields(stored: bytes) -> list[bytes]:
    stream = BytesIO(stored)
    (count,) = array("I", stream.read(4))
    return list(map(stream.read, array("I", stream.read(4 * count))))


def packed_rows(rows: Mapping[str, tuple[bytes, ...]], heading: bytes = b"") -> bytes:
    """`heading` is whatever else goes with the rows."""
    keys = json.dumps(list(rows), separators=(",", ":")).encode()
    return packed_fields([heading, keys, *chain.from_iterable(rows.values())])


def unpacked_rows(stored: bytes, kind: type[Row]) -> tuple[bytes, dict[str, Row]]:
    """Return the heading, and the rows."""
    fields = iter(unpacked_fields(stored))
    heading, keys = next(fields), json.loads(next(fields))
    rows = zip(*[fields] * len(kind.__annotations__), strict=True)
    # This takes half the time of `_make`.
    return heading, dict(zip(keys, map(partial(tuple.__new__, kind), rows), strict=True))
