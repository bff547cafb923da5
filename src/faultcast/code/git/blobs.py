"""git's id for a file's content, computed without git, and the limit on that content."""

import hashlib
from typing import Any

MAX_SOURCE_BYTES = 4 * 1024**2
PAST_THE_LIMIT = bytes(MAX_SOURCE_BYTES + 1)
"""Stands for the content of a larger blob, which is never read. It is binary, and too large."""


def blob_id(content: bytes, like: str = "") -> str:
    digest = blob_hash(len(content), like)
    digest.update(content)
    return str(digest.hexdigest())


def blob_hash(size: int, like: str) -> Any:
    """`like` is another id of the repository, whose length tells SHA-256 from SHA-1."""
    algorithm = "sha256" if len(like) == 64 else "sha1"
    return hashlib.new(algorithm, b"blob %d\0" % size, usedforsecurity=False)
