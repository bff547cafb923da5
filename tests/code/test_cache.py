"""The cache heals when it is damaged, and keeps to its size."""

import random
import sqlite3
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

import pytest

from faultcast.code import bundles, cache

FILE = Path("cache/cache.sqlite")


@pytest.fixture(autouse=True)
def _cache(monkeypatch):
    monkeypatch.setenv("FAULTCAST_CACHE", str(Path("cache").resolve()))


def values(prefix, count, size=2000):
    return {f"{prefix}{n}": random.Random(n).randbytes(size) for n in range(count)}


def run(wanted):
    """Do as a command does, and return how many values had to be computed."""
    found = cache.look_up(cache.PATCHES, wanted)
    assert found.items() <= wanted.items()
    cache.keep(cache.PATCHES, {key: wanted[key] for key in wanted if key not in found})
    return len(wanted) - len(found)


def test_damage_anywhere_heals():
    wanted, pick = values("a", 40) | values("large", 3, 30_000), random.Random(0)
    run(wanted)
    sound = FILE.read_bytes()
    schema = sound.index(b"CREATE TABLE")
    places = [*((at, 1) for at in range(16, 100, 2)), *((schema + n, 1) for n in range(0, 70, 3))]
    places += [(pick.randrange(len(sound)), pick.choice([1, 100, 4096])) for _ in range(60)]
    places += [(page, 4096) for page in range(0, 5 * 4096, 4096)]
    for start, length in places:
        FILE.write_bytes(sound[:start] + pick.randbytes(length) + sound[start + length :])
        run(wanted)
        run(wanted)
        assert run(wanted) == 0, (start, length)


def test_a_damaged_checkpoint_does_not_hide_an_older_one():
    cache.keep(cache.CHECKPOINTS, {"new": b"one", "old": b"two"})
    FILE.write_bytes(FILE.read_bytes().replace(b"one", b"eno"))
    assert cache.look_up(cache.CHECKPOINTS, ["new", "old"], first_only=True) == {"old": b"two"}


def test_a_locked_cache_is_not_taken_for_a_damaged_one(monkeypatch):
    run(wanted := values("a", 3))
    connect = sqlite3.connect
    monkeypatch.setattr(sqlite3, "connect", lambda path, timeout: connect(path, 0))
    with closing(connect(FILE)) as other:
        other.execute("BEGIN EXCLUSIVE")
        assert run(wanted) == 3
    assert run(wanted) == 0


def test_what_has_gone_unused_for_longest_is_trimmed(monkeypatch):
    monkeypatch.setattr(cache, "MAX_BYTES", 400_000)
    FILE.parent.mkdir()
    with closing(sqlite3.connect(FILE)) as earlier_release, earlier_release:
        earlier_release.execute("CREATE TABLE patches_2 AS SELECT zeroblob(300000)")
    daily = values("daily", 10)
    for day in range(20):
        monkeypatch.setattr(cache, "_today", lambda day=day: day)
        assert run(daily) == (0 if day else 10)
        run(values(f"day {day} ", 20))
        assert FILE.stat().st_size <= cache.MAX_BYTES
    assert run(values("day 19 ", 20)) == 0
    assert run(values("day 1 ", 20)) == 20


def test_checkpoints_take_only_their_share(monkeypatch):
    monkeypatch.setattr(cache, "MAX_BYTES", 400_000)
    run(patches := values("a", 20))
    for key, value in (checkpoints := values("c", 30, 30_000)).items():
        cache.keep(cache.CHECKPOINTS, {key: value})
    assert list(cache.look_up(cache.CHECKPOINTS, checkpoints)) == ["c27", "c28", "c29"]
    assert run(patches) == 0


class Row(NamedTuple):
    name: bytes
    empty: bytes


def test_a_bundle_is_asked_only_for_new_rows_and_drops_old_ones():
    asked = []

    def rows(numbers):
        def find(keys):
            asked.append(len(keys))
            return {key: Row(ascii(key).encode(), b"") for key in keys}

        keys = [f"\0\udcff{number}" for number in numbers]
        found = bundles.bundled("name", keys, Row, find)
        assert [found[key] for key in keys] == [(ascii(key).encode(), b"") for key in keys]

    for numbers in (range(300), range(300), range(5, 305), range(150, 450), range(300)):
        rows(numbers)
    assert asked == [300, 5, 150, 150]
