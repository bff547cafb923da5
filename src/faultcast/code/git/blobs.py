"""git's id for a file's content, computed without git."""

import hashlib


def blob_id(content: bytes, like: str = "") -> str:
    """`like` is another id of the repository, whose length tells SHA-256 from SHA-1."""
    algorithm = "sha256" if len(like) == 64 else "sha1"
    framed = b"blob %d\0%b" % (len(content), content)
    return hashlib.new(algorithm, framed, usedforsecurity=False).hexdigest()
