"""The words of source code and of paths as hashed terms, which a test and a change can share."""

import re
import zlib
from collections import Counter
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import NamedTuple

from faultcast.code import cache
from faultcast.code.bundles import integers, packed_fields, unpacked_fields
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
    """The terms of a file's text, and how often each occurs. An import counts three times.

    Each field is an array of integers. `defines_a_test` is empty if the text does not.
    """

    terms: bytes
    counts: bytes
    defines_a_test: bytes

    @classmethod
    def of(cls, content: bytes) -> "Document":
        text = b"\n" + readable(content)
        imported = b" ".join(_IMPORT.findall(text)).replace(b"-", b"_")
        found = text_terms(b" ".join((text, imported, imported)))
        defines_a_test = [1] if _DEFINES_A_TEST.search(text) else []
        return cls(integers(found), integers(found.values()), integers(defines_a_test))


def documents(repository: Repository, blobs: Iterable[str]) -> Mapping[str, Document]:
    """Return the blobs' documents, through the cache. One that a partial clone lacks is absent."""
    wanted = set(blobs)
    stored = cache.look_up(cache.DOCUMENTS, wanted).items()
    known = {blob: Document(*unpacked_fields(value)) for blob, value in stored}
    if missing := sorted(wanted - known.keys()):
        fresh = {}
        for blob, content in zip(missing, repository.contents(missing), strict=True):
            if content is not None:
                known[blob] = Document.of(content)
                fresh[blob] = packed_fields(known[blob])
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
