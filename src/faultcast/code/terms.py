"""The words of source code and of paths as hashed terms, which a test and a change can share."""

import base64
import re
import zlib
from collections import Counter
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from faultcast.code import cache
from faultcast.code.files.content import as_narrow_text
from faultcast.code.git.repository import Repository

TERMS = 2**22
"""Terms are numbers below this. One word has a different term in each field."""
TEXT, NAME, STEM, FOLDERS, FOLDER = range(5)

_MAX_BYTES = 500_000
_IDENTIFIER = re.compile(rb"[A-Za-z_]\w{1,60}")
_WORD = re.compile(rb"[A-Z]?[a-z]+|[A-Z]+(?![a-z])")
_IMPORT = re.compile(
    rb"\n[ \t]*+(?:import|from|use|using|#include|require|\} from|[^\n=]{1,80}= require)\b.{0,300}"
)
_DEFINES_A_TEST = re.compile(
    rb"\n\s{0,16}+(?:(?:async |public |static )*+(?:def|func|function|void) (?:[Tt]est|Fuzz)"
    rb"|@\w*Test\b|\[(?:\w*Fact|\w*Theory|Test\w*)\b|#\[(?:\w++::)?test|(?:RSpec\.)?describe\b"
    rb"|(?:it|test|scenario)(?:\.\w++)?[ (]+['\"`(]|TEST\w*\(|\* @test\b)"
)


class Document(NamedTuple):
    """The terms of a file's text, and how often each occurs. An import counts three times."""

    terms: np.ndarray
    counts: np.ndarray
    defines_a_test: bool

    @classmethod
    def of(cls, content: bytes) -> "Document":
        text = b"\n" + readable(content)
        imported = b" ".join(_IMPORT.findall(text)).replace(b"-", b"_")
        found = text_terms(b" ".join((text, imported, imported)))
        terms, counts = np.array([list(found), list(found.values())], dtype="<u4")
        return cls(terms, counts, _DEFINES_A_TEST.search(text) is not None)

    def to_lists(self) -> list[Any]:
        packed = np.concatenate([self.terms, self.counts]).tobytes()
        return [base64.b64encode(packed).decode(), self.defines_a_test]

    @classmethod
    def from_lists(cls, stored: list[Any]) -> "Document":
        terms, counts = np.frombuffer(base64.b64decode(stored[0]), "<u4").reshape(2, -1)
        return cls(terms, counts, stored[1])


def documents(repository: Repository, blobs: Iterable[str]) -> Mapping[str, Document]:
    """Return each blob's document, through the cache. One that a partial clone lacks is empty."""
    wanted = set(blobs)
    known = cache.look_up(cache.DOCUMENTS, wanted, Document.from_lists)
    if missing := sorted(wanted - known.keys()):
        fresh = {}
        for blob, content in zip(missing, repository.contents(missing), strict=True):
            known[blob] = Document.of(content or b"")
            if content is not None:
                fresh[blob] = known[blob].to_lists()
        cache.keep(cache.DOCUMENTS, fresh)
    return known


def readable(content: bytes | None) -> bytes:
    return (as_narrow_text(content or b"") or b"")[:_MAX_BYTES]


def term(field: int, name: bytes) -> int:
    """`UserProfile`, `user_profile` and `user-profile` give one term."""
    return zlib.crc32(name.translate(None, b"_-").lower(), field) % TERMS


def words_of(name: bytes) -> list[bytes]:
    """Split a name into its words, in lower case and without a plural's s."""
    return [word.lower().removesuffix(b"s") or word for word in _WORD.findall(name)]


def text_terms(text: bytes) -> Counter[int]:
    """Count the identifiers, and the words within them."""
    found: Counter[int] = Counter()
    for name, count in Counter(_IDENTIFIER.findall(text)).items():
        for one in _identifier_terms(name):
            found[one] += count
    return found


@lru_cache(maxsize=100_000)
def _identifier_terms(name: bytes) -> frozenset[int]:
    parts = (word for word in words_of(name) if len(word) > 2)
    return frozenset(term(TEXT, word) for word in (name, *parts))
