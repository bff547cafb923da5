"""Measure a file that has no grammar, by its lines alone."""

import zlib

from faultcast.code.files.content import decode_source, kind_of_content
from faultcast.code.files.paths import GENERATED, MINIFIED
from faultcast.code.metrics.records import NOTHING, FileMetrics


def measure_lines(content: bytes, language: str, keep_generated: bool) -> FileMetrics:
    """Comments count as code, since nothing says how the language marks them."""
    kind = kind_of_content(content, language)
    if kind and not (keep_generated and kind in (GENERATED, MINIFIED)):
        return FileMetrics(kind=kind)
    lines = [
        line.rstrip() for line in (decode_source(content) or "").removesuffix("\n").split("\n")
    ]
    code = [*filter(None, lines)]
    whole = NOTHING._replace(
        end_line=len(lines),
        fingerprint=zlib.crc32("\n".join(code).encode(errors="replace")),
        loc=len(code),
        blank_loc=len(lines) - len(code),
    )
    return FileMetrics(None, None, whole, whole)
