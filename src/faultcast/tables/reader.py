"""The one way in for every table. The format is told by content, not by the file's name."""

import hashlib
import os
import sys
from contextlib import suppress
from dataclasses import replace
from io import BytesIO
from pathlib import Path
from typing import Any, BinaryIO, TypeAlias

import pandas as pd

from faultcast.errors import InputError
from faultcast.tables import limits
from faultcast.tables.arff import looks_like_arff, read_arff
from faultcast.tables.decoding import decode
from faultcast.tables.delimited import read_delimited
from faultcast.tables.frames import read_parquet, table_from_frame
from faultcast.tables.grid import without_summary_rows
from faultcast.tables.options import ReadOptions
from faultcast.tables.records import json_values, looks_like_json, read_json
from faultcast.tables.table import Table

TableSource: TypeAlias = str | os.PathLike[str] | pd.DataFrame | Table

_YAML = (
    "a YAML file holds settings or a system. Give it to --config, or to `faultcast architecture`, "
    "`blocks` or `chain`"
)
_NO_TABLES = {".yaml": _YAML, ".yml": _YAML, ".fcm": "that is a model. Give it to --model"}
_UNREAD_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old or password-protected Excel workbook. Save it as xlsx or CSV",
    b"\x1f\x8b": "a gzip archive. Unpack it first",
    b"%PDF-": "a PDF. Export the table as CSV",
}


def read_table(source: TableSource, options: ReadOptions | None = None) -> Table:
    """Read CSV, TSV, ARFF, xlsx, JSON, JSON Lines, Parquet or a data frame.

    `source` is a path, `-` for standard input, or a data frame. Raises `InputError` where the
    file is damaged, or can be read in two ways that `options` does not settle.
    """
    options = options or ReadOptions()
    if isinstance(source, Table):
        return source
    if isinstance(source, pd.DataFrame):
        table = table_from_frame(source)
    elif not isinstance(source, str | os.PathLike):
        raise InputError(f"A table is a path or a data frame; got {type(source).__name__}.")
    else:
        origin = "stdin" if source == "-" else os.fspath(source)
        if held := _NO_TABLES.get(Path(origin).suffix.lower()):
            raise InputError(f"{origin}: this needs a table, and {held}.")
        data = _read_stdin() if source == "-" else _read_file(Path(source))
        table = replace(_parse(data, origin, options), sha256=hashlib.sha256(data).hexdigest())
    if len(table) == 0:
        raise InputError(f"{table.origin}: there are no data rows. Export the table again.")
    table = replace(table, decimal=table.decimal or options.decimal)
    return table if isinstance(source, pd.DataFrame) else without_summary_rows(table)


def read_json_values(source: str | os.PathLike[str], marks: tuple[str, ...]) -> list[Any]:
    """The values in a JSON or JSON Lines file that opens with one of `marks`; otherwise none."""
    path = Path(source)
    if not path.is_file():
        return []
    with suppress(OSError), path.open("rb") as file:
        head = file.read(1000).replace(b"\0", b"")  # UTF-16 too.
        if any(mark.encode() in head for mark in marks):
            text = decode(_read_file(path), str(path))
            # A cell of a table may spell a mark too.
            return json_values(text, str(path)) if looks_like_json(text) else []
    return []


def _read_stdin() -> bytes:
    return _read_to_the_limit(sys.stdin.buffer, "stdin")


def _read_file(path: Path) -> bytes:
    try:
        limits.check_file_size(str(path), path.stat().st_size)
        with path.open("rb") as file:
            return _read_to_the_limit(file, str(path))
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Give the path of a table.") from None


def _read_to_the_limit(stream: BinaryIO, origin: str) -> bytes:
    """A pipe has no size to check beforehand."""
    content = BytesIO()
    while block := stream.read(1 << 22):
        content.write(block)
        limits.check_file_size(origin, content.tell())
    return content.getvalue()


def _parse(data: bytes, origin: str, options: ReadOptions) -> Table:
    if data.startswith(b"PK\x03\x04"):
        from faultcast.tables.workbook import read_workbook  # Kept off the start-up path.

        return read_workbook(data, origin, options)
    if options.sheet is not None:
        raise InputError(f"{origin}: --sheet was given, but this is no xlsx workbook.")
    if data.startswith(b"PAR1") and (data.endswith(b"PAR1") or b"\0" in data[:1000]):
        return read_parquet(data, origin)
    for signature, what in _UNREAD_FORMATS.items():
        if data.startswith(signature):
            raise InputError(f"{origin}: this is {what}.")
    text = decode(data, origin, options.encoding)
    suffix = Path(origin).suffix.lower()
    if looks_like_arff(text):
        table = read_arff(text, origin)
    elif looks_like_json(text) or (suffix in (".json", ".jsonl") and data.strip()):
        table = read_json(text, origin)
    else:
        table = read_delimited(text, origin, options)
    return replace(table, notes=(*text.notes, *table.notes))
