"""How each existing test file relates to a change: by past changes, by name and by its text."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import lru_cache
from itertools import chain
from math import sqrt
from typing import NamedTuple

import numpy as np

from faultcast.code import terms
from faultcast.code.files.paths import TEST
from faultcast.code.git.repository import Repository
from faultcast.code.history.mainline import IMPORTED
from faultcast.code.history.patches import FileDiff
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


class Relevance:
    """Reads the tests of `history` as it stands at each call, and keeps what it has read."""

    def __init__(self, repository: Repository, history: History) -> None:
        self._repository, self._history = repository, history
        self._documents: dict[tuple[str, str], Document | None] = {}

    def runnable_tests(self) -> dict[str, Document]:
        """Return the files that a test runner would take, without helpers and test data."""
        history = self._history
        keys = [(p, file.blob) for p, file in history.files.items() if history.classify(p) == TEST]
        new = [key for key in keys if key not in self._documents]
        self._documents |= dict.fromkeys(new)
        if new := [(path, blob) for path, blob in new if not _DATA_FOLDER.search(path)]:
            read = terms.documents(self._repository, (blob for _, blob in new))
            self._documents |= {(path, blob): _with_path(read[blob], path) for path, blob in new}
        return {path: bag for path, blob in sorted(keys) if (bag := self._documents[path, blob])}

    def signals(
        self, tests: Mapping[str, Document], diffs: Sequence[FileDiff], read: ReadSides
    ) -> Signals:
        """`diffs` are of product code. A signal that depends on them is 1 for its best test."""
        largest = sorted(diffs, key=lambda diff: -diff.added - diff.removed)[:_MAX_FILES]
        sizes = [sqrt(1 + diff.added + diff.removed) for diff in largest]
        shares = [size / sum(sizes) for size in sizes]
        queries = _queries(largest, shares, read(largest))
        signals = _matches(list(tests.values()), queries)
        signals |= _co_change(self._history, list(tests), largest, shares)
        signals = {name: values / (values.max() or 1) for name, values in signals.items()}
        signals["name_words"] = np.log([1 + len(_path_terms(path).name) for path in tests])
        signals["size"] = np.log([len(test.terms) for test in tests.values()])
        signals["defines_a_test"] = np.array(
            [test.defines_a_test for test in tests.values()], float
        )
        return signals


def is_runnable(path: str, content: bytes) -> bool:
    return not _DATA_FOLDER.search(path) and _with_path(Document.of(content), path) is not None


def _with_path(text: Document, path: str) -> Document | None:
    named = _path_terms(path)
    if not (text.defines_a_test or named.is_named_as_a_test):
        return None
    added = np.array(named.all, dtype=text.terms.dtype)
    return text._replace(
        terms=np.concatenate([text.terms, added]),
        counts=np.concatenate([text.counts, np.ones_like(added)]),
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


def _matches(tests: Sequence[Document], queries: Mapping[str, Query]) -> Signals:
    """Score each test for each query as a search engine would: rare terms count most (BM25)."""
    asked = np.array(sorted(set().union(*queries.values())), dtype=int)
    is_asked = np.zeros(terms.TERMS, dtype=bool)
    is_asked[asked] = True
    every_term = np.concatenate([test.terms for test in tests])
    hits = np.flatnonzero(is_asked[every_term])
    sizes = np.array([len(test.terms) for test in tests])
    test = np.searchsorted(np.cumsum(sizes), hits, side="right")
    column = np.searchsorted(asked, every_term[hits])
    count = np.concatenate([test.counts for test in tests])[hits]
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
    edits = [history.files[path].test_edits for path in tests]
    test = np.repeat(np.arange(len(tests)), list(map(len, edits)))
    change = np.fromiter(chain.from_iterable(edits), int, len(test))
    count = len(history.changes)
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
