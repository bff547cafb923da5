"""Read traces from a table of visits, or from a file or folder of exported spans."""

import codecs
import gzip
import os
import shutil
import sys
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from faultcast.errors import InputError, listed
from faultcast.messages import notice, tr
from faultcast.reliability.architecture.traces.from_spans import traces_from_spans
from faultcast.reliability.architecture.traces.from_table import traces_from_table
from faultcast.reliability.architecture.traces.records import Traces
from faultcast.reliability.architecture.traces.span_formats.registry import MARKS, SpanExport
from faultcast.tables import limits
from faultcast.tables.decoding import decode
from faultcast.tables.reader import TableSource, read_table

_GZIP, _BINARY_TABLES = b"\x1f\x8b", (b"PK\x03\x04", b"PAR1")


def read_traces(
    source: TableSource, module_from: str | None = None, *, symbols: bool = False
) -> Traces:
    """Read traces in any supported format, which is told by the content.

    `module_from` is the attribute of a span that names its module. `symbols` allows a table of the
    symbols that modules wrote.
    """
    if isinstance(source, str | os.PathLike):
        origin = "stdin" if source == "-" else os.fspath(source)
        with _readable_twice(source) as path:
            export = _read_spans(path, origin, module_from)
            if export.spans:
                return traces_from_spans(export, origin)
            table = replace(read_table(path), origin=origin)
    else:
        table = read_table(source)
    if module_from:
        text = tr("--module-from is for spans, and this is a table. Leave it out.")
        raise InputError(text, kind="conflict", place=table.origin)
    return traces_from_table(table, symbols=symbols)


def _read_spans(path: Path, origin: str, attribute: str | None) -> SpanExport:
    export = SpanExport(attribute)
    if not path.is_dir():
        export.read(_text_with_spans(path, origin), origin)
        return export
    passed_over = []
    for file in sorted(file for file in path.rglob("[!.]*") if file.is_file()):
        before = len(export.spans)
        export.read(_text_with_spans(file, str(file)), str(file))
        if len(export.spans) == before:
            passed_over.append(file.relative_to(path))
    if not export.spans:
        raise InputError(tr("no file in this folder holds spans."), kind="missing", place=origin)
    if passed_over:
        text = tr("these files hold no spans: {names}.", names=listed(passed_over, 5))
        export.notes.append(notice(text, place=origin))
    return export


def _text_with_spans(path: Path, origin: str) -> str:
    """Return a file's text, or an empty text if nothing in it suggests spans."""
    data = _content(path, origin)
    if data.startswith(_BINARY_TABLES):
        return ""
    if b"\0" in data[:200]:
        with suppress(InputError):  # PowerShell redirects output as UTF-16.
            data = decode(data, origin).open().read().encode()
    if not any(mark.encode() in data for mark in MARKS):
        return ""
    with suppress(UnicodeError):  # A file may be cut within a character.
        return codecs.getincrementaldecoder("utf-8-sig")().decode(data)
    with suppress(InputError):
        return decode(data, origin).open().read()
    return data.decode(errors="replace")


def _content(path: Path, origin: str) -> bytes:
    try:
        limits.check_file_size(origin, path.stat().st_size)
        data = path.read_bytes()
        if data.startswith(_GZIP):
            with gzip.open(path) as file:
                blocks, size = [], 0
                while block := file.read(1 << 24):
                    limits.check_unpacked_size(origin, size := size + len(block))
                    blocks.append(block)
            return b"".join(blocks)
        return data
    except (OSError, EOFError, zlib.error) as error:
        cause = getattr(error, "strerror", None) or tr("the gzip archive is damaged")
        text = tr("{cause}. Give a file or folder of traces.", cause=cause)
        raise InputError(text, kind="external", place=origin) from None


@contextmanager
def _readable_twice(source: str | os.PathLike[str]) -> Iterator[Path]:
    """Copy a pipe to a file, because it is searched for spans before it is read as a table."""
    if source != "-" and not Path(source).is_fifo():
        yield Path(source)
        return
    with TemporaryDirectory(prefix="faultcast-") as scratch:
        with (path := Path(scratch, "stdin")).open("wb") as copy:
            if source == "-":
                shutil.copyfileobj(sys.stdin.buffer, copy)
            else:
                with Path(source).open("rb") as pipe:
                    shutil.copyfileobj(pipe, copy)
        yield path
