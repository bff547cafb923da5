"""The reader that every command shares. It tells a format by its content, not its file name."""

import hashlib
import os
import sys
from contextlib import suppress
from dataclasses import replace
from io import BytesIO
from pathlib import Path
from typing import Any, BinaryIO, TypeAlias

import pandas as pd

from faultcast.errors import InputError, unreadable
from faultcast.messages import N_, tr
from faultcast.tables import limits
from faultcast.tables.arff import looks_like_arff, read_arff
from faultcast.tables.decoding import decode
from faultcast.tables.entities import of_one_kind, with_full_names
from faultcast.tables.frames import read_parquet, table_from_frame
from faultcast.tables.grid import without_summary_rows
from faultcast.tables.options import ReadOptions
from faultcast.tables.records import json_values, looks_like_json, read_json
from faultcast.tables.table import Table

TableSource: TypeAlias = str | os.PathLike[str] | pd.DataFrame | Table

_YAML = N_(
    "this needs a table, and a YAML file holds settings or a system. Give it to --config, or to "
    "`faultcast architecture`, `blocks` or `chain`."
)
_MODEL = N_("this needs a table, and that is a model. Give it to --model.")
_NO_TABLES = {".yaml": _YAML, ".yml": _YAML, ".fcm": _MODEL}
_UNREAD_FORMATS = {
    b"\xd0\xcf\x11\xe0": N_(
        "this is an old or password-protected Excel workbook. Save it as xlsx or CSV."
    ),
    b"\x1f\x8b": N_("this is a gzip archive. Unpack it first."),
    b"%PDF-": N_("this is a PDF. Export the table as CSV."),
}


def read_table(source: TableSource, options: ReadOptions | None = None) -> Table:
    """Read CSV, TSV, ARFF, xlsx, JSON, JSON Lines, Parquet or a data frame.

    The format, the encoding, the separator and the header are found from the content.

    Parameters
    ----------
    source : path or pandas.DataFrame
        The table. The path `"-"` is standard input.
    options : ReadOptions, optional
        Answers to what the file leaves ambiguous.

    Returns
    -------
    Table
        Every function that takes a table takes this too. It has `columns`, `notes` on what was
        guessed or skipped, and the methods `numbers`, `text` and `to_frame`.

    Raises
    ------
    InputError
        If the file is damaged, or can be read in two ways that `options` does not settle.

    Examples
    --------
    >>> from pathlib import Path
    >>> import faultcast
    >>> _ = Path("metrics.csv").write_text("file;loc;coverage\\na.py;120;85%\\nb.py;40;7,5%\\n")
    >>> faultcast.read_table("metrics.csv").to_frame()
       file    loc  coverage
    0  a.py  120.0     0.850
    1  b.py   40.0     0.075
    """
    options = options or ReadOptions()
    if isinstance(source, Table):
        return source
    if isinstance(source, pd.DataFrame):
        table = table_from_frame(source)
    elif not isinstance(source, str | os.PathLike):
        given = type(source).__name__
        raise InputError(tr("A table is a path or a data frame; got {type}.", type=given))
    else:
        origin = "stdin" if source == "-" else os.fspath(source)
        if cause := _NO_TABLES.get(Path(origin).suffix.lower()):
            raise InputError(tr(cause), place=origin)
        data = (
            _read_to_the_limit(sys.stdin.buffer, origin)
            if source == "-"
            else _read_file(Path(source))
        )
        table = replace(_parse(data, origin, options), sha256=hashlib.sha256(data).hexdigest())
    if len(table) == 0:
        cause = tr("there are no data rows. Export the table again.")
        raise InputError(cause, kind="insufficient_data", place=table.origin)
    table = replace(table, decimal=table.decimal or options.decimal)
    if not isinstance(source, pd.DataFrame):
        table = without_summary_rows(table)
    return with_full_names(of_one_kind(table, options.kind))


def read_json_values(source: str | os.PathLike[str], marks: tuple[str, ...]) -> list[Any]:
    """Parse a JSON or JSON Lines file that has one of `marks` near its start. Else return []."""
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


def _read_file(path: Path) -> bytes:
    try:
        limits.check_file_size(str(path), path.stat().st_size)
        with path.open("rb") as file:
            return _read_to_the_limit(file, str(path))
    except OSError as error:
        raise unreadable(path, error) from None


def _read_to_the_limit(stream: BinaryIO, origin: str) -> bytes:
    """Check the size while reading, since a pipe has none to check beforehand."""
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
        raise InputError(
            tr("--sheet was given, but this is no xlsx workbook."), kind="conflict", place=origin
        )
    if data.startswith(b"PAR1") and (data.endswith(b"PAR1") or b"\0" in data[:1000]):
        return read_parquet(data, origin)
    for signature, cause in _UNREAD_FORMATS.items():
        if data.startswith(signature):
            raise InputError(tr(cause), kind="unsupported", place=origin)
    text = decode(data, origin, options.encoding)
    suffix = Path(origin).suffix.lower()
    if looks_like_arff(text):
        table = read_arff(text, origin)
    elif looks_like_json(text) or (suffix in (".json", ".jsonl") and data.strip()):
        table = read_json(text, origin)
    else:
        from faultcast.tables.delimited import read_delimited  # A light install has no Arrow.

        table = read_delimited(text, origin, options)
    return replace(table, notes=(*text.notes, *table.notes))
