"""Read one coverage report, and tell its format by its content."""

import io
import os
import re
from pathlib import Path

from faultcast.code.coverage.go_profile import read_go_profile
from faultcast.code.coverage.lcov import read_lcov
from faultcast.code.coverage.report import Report
from faultcast.code.coverage.xml_formats import read_xml, unsupported
from faultcast.errors import InputError, past_limit
from faultcast.messages import N_, place, tr
from faultcast.tables.decoding import unicode_encoding

MAX_REPORT_BYTES = 512 * 1024**2

_HEAD_BYTES = 64 * 1024
_LCOV = re.compile(rb"(?<!\S)(?:TN|SF):")
_RAW_DATA = {b"SQLite format 3": "coverage.py SQLite", b"\x01\xc0\xc0": "JaCoCo .exec"}


def read_report(file: Path) -> Report:
    report = Report(str(file))
    content, modified = _content_of(file)
    # Windows PowerShell writes UTF-16 when output is redirected to a file.
    encoding = unicode_encoding(content)
    if encoding is not None:
        content = content.decode(encoding, errors="replace").encode()
    head = content[:_HEAD_BYTES].lstrip()
    lines = io.TextIOWrapper(io.BytesIO(content), encoding="utf-8", errors="replace")
    if head.startswith(b"<"):
        read_xml(content, report, encoding and "utf-8")
    elif head.startswith(b"mode:"):
        read_go_profile(lines, report)
    elif _LCOV.search(head):
        read_lcov(lines, report)
    elif head:
        known = (name for start, name in _RAW_DATA.items() if head.startswith(start))
        raise unsupported(report, "JSON" if head.startswith(b"{") else next(known, None))
    if not report.files:
        raise InputError(
            tr(
                "The report lists no executable line. Check that the tests ran with coverage on, "
                "and that the code was compiled with line numbers."
            ),
            kind="insufficient_data",
            place=place(file),
        )
    report.timestamp = report.timestamp or modified
    return report


def _content_of(file: Path) -> tuple[bytes, float]:
    """Return the file's bytes, and when it was last written."""
    try:
        with file.open("rb") as stream:
            status = os.fstat(stream.fileno())
            # A pipe has no size, so its limit is checked after reading.
            is_large = status.st_size > MAX_REPORT_BYTES
            content = b"" if is_large else stream.read(status.st_size or MAX_REPORT_BYTES + 1)
    except OSError as error:
        raise InputError(
            tr(
                "The coverage report cannot be read: {error}. Check its path.", error=error.strerror
            ),
            kind="missing" if isinstance(error, FileNotFoundError) else "external",
            place=place(file),
        ) from None
    if is_large or len(content) > MAX_REPORT_BYTES:
        template = N_(
            "The report is past the limit of {limit} MB. "
            "Leave dependencies and generated code out of it, or split it."
        )
        raise past_limit(template, MAX_REPORT_BYTES // 1024**2, place(file))
    return content, status.st_mtime
