"""How each existing test file relates to a change: by past changes, by name and by its text."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import lru_cache
from inspect import getfile
from itertools import filterfalse
from math import sqrt
from pathlib import Path
from typing import NamedTuple

import numpy as np

from faultcast.code import cache, terms
from faultcast.code.bundles import bundled, integers
from faultcast.code.files.paths import TEST
from faultcast.code.files.roles import roles_of
from faultcast.code.git.repository import Repository
from faultcast.code.history.mainline import IMPORTED
from faultcast.code.history.patches import FileDiff
from faultcast.code.history.process_metrics import packed_pairs
from faultcast.code.history.state import History
from faultcast.code.terms import Document, term, text_terms, words_of

ReadSides = Callable[[Sequence[FileDiff]], Iterable[tuple[bytes | None, bytes | None]]]
"""Gives the old and the new content of each file."""
Signals = dict[str, np.ndarray]
"""Each signal's value for each test."""
Query = Counter[int]

_OF_TEXT = ("mentions_it", "edited_lines", "edited_functions", "whole_file")
_MAX_FILES = 20
_MAX_HUNKS = 50
# Of a file's last changes, each counts this share of the one after it.
_RECENT_CHANGES, _DECAY = 60, 0.93
_TEST_WORDS = {b"test", b"spec", b"it", b"cy", b"unittest"}
_HELPER_WORDS = {b"helper", b"util", b"utilitie", b"setup", b"config", b"support", b"base"}
# These say nothing about a file, so its folder names it.
_PLAIN_STEMS = {b"index", b"init", b"mod", b"main", b"lib"}
_DATA_FOLDER = re.compile(
    rf"(?i)^{IMPORTED}|(^|/)_*(fixtures?|test[-_]?data|snapshots|mocks|resources)_*/"
)
_DEFINED_NAME = re.compile(rb"(\w+)\s*(?:[(<]|= (?:async )?(?:\(|function))|(?:def|class) ([\w.]+)")


class _PathTerms(NamedTuple):
    stem: bytes
    name: list[int]
    folders: list[int]
    folder: int
    is_named_as_a_test: bool

    @property
    def all(self) -> list[int]:
        return [term(terms.STEM, self.stem), self.folder, *self.name, *self.folders]


class Runnable(NamedTuple):
    """A test's `Document`, with the terms of its path added, and those of its `name` apart."""

    terms: bytes
    counts: bytes
    defines_a_test: bytes
    name: bytes


_NOT_RUNNABLE = Runnable(b"", b"", b"", b"")


class Relevance:
    """Reads the tests of `history` as it stands at each call, and keeps what it has read."""

    def __init__(self, repository: Repository, history: History) -> None:
        self._repository, self._history = repository, history
        self._roles: dict[str, str] = {}
        self._tests: dict[str, Runnable] = {}

    def runnable_tests(self) -> dict[str, Runnable]:
        """Return the files that a test runner would take, without helpers and test data."""
        files, place = self._history.files, self._repository.top().path
        unknown = [*filterfalse(self._roles.__contains__, files)]
        self._roles |= roles_of(unknown, self._history.scope, place)
        paths = sorted([path for path in files if self._roles[path] == TEST])
        blobs = (file.blob.decode() for file in files.packed(paths))
        keys = [f"{blob} {path}" for blob, path in zip(blobs, paths, strict=True)]
        if new := [key for key in keys if key not in self._tests]:
            rules = Path(getfile(Relevance)).read_bytes()
            name = cache.key_of(cache.DOCUMENTS, rules, place.resolve())
            self._tests |= bundled(name, new, Runnable, self._read)
            # What a partial clone lacks is empty for now, and is not cached.
            absent = (key for key in new if key not in self._tests)
            self._tests |= {k: _with_path(Document.of(b""), k.partition(" ")[2]) for k in absent}
        found = zip(paths, map(self._tests.__getitem__, keys), strict=True)
        return {path: test for path, test in found if test.terms}

    def _read(self, keys: list[str]) -> dict[str, Runnable]:
        found = {key: _NOT_RUNNABLE for key in keys if _DATA_FOLDER.search(key.partition(" ")[2])}
        rest = {key: key.partition(" ")[::2] for key in keys if key not in found}
        read = terms.documents(self._repository, (blob for blob, _ in rest.values()))
        return found | {k: _with_path(read[b], path) for k, (b, path) in rest.items() if b in read}

    def signals(
        self, tests: Mapping[str, Runnable], diffs: Sequence[FileDiff], read: ReadSides
    ) -> Signals:
        """`diffs` are of product code. A signal that depends on them is 1 for its best test."""
        largest = sorted(diffs, key=lambda diff: -diff.added - diff.removed)[:_MAX_FILES]
        sizes = [sqrt(1 + diff.added + diff.removed) for diff in largest]
        shares = [size / sum(sizes) for size in sizes]
        queries = _queries(largest, shares, read(largest))
        signals = _matches(list(tests.values()), queries)
        signals |= _co_change(self._history, list(tests), largest, shares)
        signals = {name: values / (values.max() or 1) for name, values in signals.items()}
        _, sizes, defines_a_test, words = np.array([[*map(len, t)] for t in tests.values()]).T / 4
        signals["name_words"], signals["size"] = np.log(1 + words), np.log(sizes)
        signals["defines_a_test"] = defines_a_test
        return signals


def is_runnable(path: str, content: bytes) -> bool:
    return not _DATA_FOLDER.search(path) and bool(_with_path(Document.of(content), path).terms)


def _with_path(text: Document, path: str) -> Runnable:
    named = _path_terms(path)
    if not (text.defines_a_test or named.is_named_as_a_test):
        return _NOT_RUNNABLE
    added = named.all
    return Runnable(
        text.terms + integers(added),
        text.counts + integers([1] * len(added)),
        text.defines_a_test,
        integers(named.name),
    )


@lru_cache(maxsize=100_000)
def _path_terms(path: str) -> _PathTerms:
    folder, _, name = path.encode(errors="replace").rpartition(b"/")
    words = words_of(name.rpartition(b".")[0])
    own = [word for word in words if word not in _TEST_WORDS]
    folders = [word for word in words_of(folder) if word not in _TEST_WORDS]
    if not own or b"".join(own) in _PLAIN_STEMS:
        own = words_of(folder.rpartition(b"/")[2])
    return _PathTerms(
        b"".join(own),
        [term(terms.NAME, word) for word in set(own)],
        [term(terms.FOLDERS, word) for word in {*folders, *own}],
        term(terms.FOLDER, b"".join(folders[-1:])),
        not _TEST_WORDS.isdisjoint(words) and _HELPER_WORDS.isdisjoint(words),
    )


def _queries(
    diffs: Sequence[FileDiff],
    shares: Sequence[float],
    contents: Iterable[tuple[bytes | None, bytes | None]],
) -> dict[str, Query]:
    """Return the terms that each signal looks for. A file's terms weigh its share together."""
    queries: dict[str, Query] = {}
    for diff, share, sides in zip(diffs, shares, contents, strict=True):
        path = diff.old_path or diff.path or ""
        old, new = map(terms.readable, sides)
        named, (edited, enclosing) = _path_terms(path), _edited_text(diff, old, new)
        *_, folder, name = f"/{path}".encode(errors="replace").split(b"/")
        stem = name.rpartition(b".")[0]
        module = folder if stem.strip(b"_") in _PLAIN_STEMS else stem
        wanted = {
            "same_stem": [term(terms.STEM, named.stem)],
            "name": named.name,
            "path": named.folders,
            "same_folder": [named.folder],
            "mentions_it": [term(terms.TEXT, module)],
            "edited_lines": list(text_terms(edited)),
            "edited_functions": list(text_terms(b" ".join(enclosing))),
            "functions_in_name": [term(terms.NAME, w) for n in enclosing for w in words_of(n)],
            "whole_file": list(text_terms(new or old)),
        }
        for signal, found in wanted.items():
            weights = dict.fromkeys(found, share / sqrt(len(found) or 1))
            queries.setdefault(signal, Counter()).update(weights)
    return queries


def _edited_text(diff: FileDiff, old: bytes, new: bytes) -> tuple[bytes, list[bytes]]:
    """Return the removed and added lines, and the names of the definitions around them."""
    before, after = old.split(b"\n"), new.split(b"\n")
    edited, names, shift = [], set(), 0
    for hunk in diff.hunks[:_MAX_HUNKS]:
        start = hunk.start + shift
        shift += hunk.added - hunk.removed
        if not hunk.is_reformatting:
            edited += before[hunk.start : hunk.start + hunk.removed]
            edited += after[start : start + hunk.added]
            names |= _enclosing_names(after, start)
    return b"\n".join(edited), sorted(names)


def _enclosing_names(lines: list[bytes], at: int) -> set[bytes]:
    """A line encloses those below it that are indented further."""
    names, depth = set(), 1000
    for line in reversed(lines[max(at - 300, 0) : at + 1]):
        text = line.lstrip()
        if len(text) > 3 and len(line) - len(text) < depth:
            depth = len(line) - len(text)
            names |= {b"".join(found) for found in _DEFINED_NAME.findall(text[:200])[:2]}
    return names


def _matches(tests: Sequence[Runnable], queries: Mapping[str, Query]) -> Signals:
    """Score each test for each query as a search engine would: rare terms count most (BM25)."""
    asked = np.array(sorted(set().union(*queries.values())), dtype=int)
    is_asked = np.zeros(terms.TERMS, dtype=bool)
    is_asked[asked] = True
    every_term = np.frombuffer(b"".join([test.terms for test in tests]), np.int32)
    hits = np.flatnonzero(is_asked[every_term])
    sizes = np.array([len(test.terms) for test in tests]) // every_term.itemsize
    test = np.searchsorted(np.cumsum(sizes), hits, side="right")
    column = np.searchsorted(asked, every_term[hits])
    count = np.frombuffer(b"".join([test.counts for test in tests]), np.int32)[hits]
    rarity = np.log((len(tests) + 1) / (np.bincount(column, minlength=len(asked)) + 0.5))
    in_text = count / (count + 3 * np.sqrt(sizes / sizes.mean())[test])
    signals = {}
    for name, query in queries.items():
        weights = np.zeros(len(asked))
        weights[np.searchsorted(asked, list(query))] = list(query.values())
        found = (weights * rarity**2)[column] * (in_text if name in _OF_TEXT else 1)
        signals[name] = np.bincount(test, found, len(tests))
    return signals


def _co_change(
    history: History, tests: Sequence[str], diffs: Sequence[FileDiff], shares: Sequence[float]
) -> Signals:
    edits, _ = packed_pairs([file.test_edits for file in history.files.packed(tests)], 1)
    test, change, count = edits.unit, edits.change, len(history.changes)
    tests_in = np.bincount(change, minlength=count)
    with_files, with_lines = np.zeros(count), np.zeros(count)
    for diff, share in zip(diffs, shares, strict=True):
        if file := history.files.get(diff.old_path or ""):
            past = [number for number, _, _ in file.edits if tests_in[number]][::-1]
            past = past[:_RECENT_CHANGES]
            files = np.array([history.changes[number].files for number in past])
            weights = _DECAY ** np.arange(len(past)) / np.sqrt(files * tests_in[past])
            with_files[past] += share * weights / (weights.sum() + 0.5)
            nearby = (file.lines[max(h.start - 3, 0) : h.start + h.removed + 3] for h in diff.hunks)
            past = sorted(set().union(*{line[2] for lines in nearby for line in lines}))
            files = np.array([history.changes[number].files or 1 for number in past])
            weights = 1 / np.sqrt(files * np.maximum(tests_in[past], 1))
            with_lines[past] += share * weights / (weights.sum() + 0.5)
    focus, age = 1 / np.sqrt(np.maximum(tests_in, 1)), np.arange(count)[::-1]
    weights_of = {
        "co_change": with_files,
        "line_co_change": with_lines,
        "activity": focus * 0.5 ** (age / 300),
        "recent_activity": focus * 0.5 ** (age / 10),
    }
    return {name: np.bincount(test, w[change], len(tests)) for name, w in weights_of.items()}
