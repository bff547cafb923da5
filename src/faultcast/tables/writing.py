"""Write files whole or not at all, and keep users' text from turning into formulas."""

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO, StringIO
from pathlib import Path
from tempfile import TemporaryDirectory
from traceback import clear_frames
from typing import TYPE_CHECKING, TextIO

from faultcast.errors import InputError, past_limit
from faultcast.messages import N_, printable_json, tr
from faultcast.tables.scratch import scratch_path

if TYPE_CHECKING:
    import pandas as pd

_FORMULA_START = r"(\s*[=+\-@]|[\t\r])"
_XLSX_ROWS = 1_048_575


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a temporary path, which atomically replaces `path` if the block raises no error."""
    if path.exists() and not path.is_file() and not path.is_dir():
        yield path  # A device or a pipe, such as /dev/stdout, is written to and never replaced.
        return
    target = path.resolve()
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        scratch = scratch_path(target.parent, f".{target.name}.", ".part")
        try:
            yield scratch
            with scratch.open("r+b") as written:
                os.fsync(written.fileno())
            scratch.replace(target)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        cause = tr("cannot be written ({reason}).", reason=error.strerror)
        raise InputError(cause, kind="external", place=path) from None


def check_writable(path: Path) -> None:
    """Check, before long work, that its result can be written."""
    folder = next(parent for parent in path.resolve().parents if parent.exists())
    if path.is_dir() or not folder.is_dir() or not os.access(folder, os.W_OK):
        cause = tr("cannot be written. Name a file in a folder that you may change.")
        raise InputError(cause, kind="external", place=path)


def write_bytes(path: Path, content: bytes) -> None:
    with replacing(path) as scratch:
        scratch.write_bytes(content)


def write_text(path: Path, text: str) -> None:
    write_bytes(path, text.encode())


def to_json(value: object) -> str:
    """Serialise as strict JSON. NaN raises an error: the caller must give a null and a reason."""
    return printable_json(json.dumps(value, indent=2, allow_nan=False, ensure_ascii=False)) + "\n"


def write_json(path: Path, value: object) -> None:
    write_text(path, to_json(value))


def to_yaml(value: object, width: int | None = None) -> str:
    """Serialise as YAML, with keys in their own order."""
    from ruamel.yaml import YAML

    writer, text = YAML(typ="safe", pure=True), StringIO()
    writer.sort_base_mapping_type_on_output, writer.width = False, width  # type: ignore[assignment]
    writer.dump(value, text)
    return text.getvalue()


def print_csv(frame: "pd.DataFrame", stream: TextIO) -> None:
    """Write CSV, with an apostrophe before any text that a spreadsheet would run as a formula."""
    safe = frame.assign(
        **{name: _defused(frame[name]) for name in frame.columns if frame[name].dtype.kind == "O"}
    )
    header = list(_defused(frame.columns.to_series()))
    safe.to_csv(stream, index=False, header=header, lineterminator="\n")


def write_csv(path: Path, frame: "pd.DataFrame") -> None:
    with replacing(path) as scratch, scratch.open("w", encoding="utf-8", newline="") as stream:
        print_csv(frame, stream)


def write_xlsx(path: Path, frame: "pd.DataFrame") -> None:
    import xlsxwriter

    if len(frame) > _XLSX_ROWS:
        cause = N_("a sheet holds {limit:,} rows at most. Write CSV instead.")
        raise past_limit(cause, _XLSX_ROWS, path)
    settings = {"strings_to_formulas": False, "strings_to_urls": False, "constant_memory": True}
    # XlsxWriter leaves its temporary files, and an open archive, behind after an error.
    with replacing(path) as scratch, TemporaryDirectory() as folder:
        content = BytesIO()
        book = xlsxwriter.Workbook(content, settings | {"tmpdir": folder})
        sheet = book.add_worksheet()
        # Without this, text of the form {=...} would still be written as an array formula.
        sheet.add_write_handler(str, lambda on, *cell: on.write_string(*cell))
        sheet.freeze_panes(1, 0)
        sheet.set_column(0, 0, 50)
        sheet.set_column(1, len(frame.columns), 16)
        sheet.write_row(0, 0, frame.columns, book.add_format({"bold": True}))
        cells = frame.astype(object).where(frame.notna(), None)
        for number, row in enumerate(cells.itertuples(index=False), start=1):
            sheet.write_row(number, 0, row)
        try:
            book.close()
        except xlsxwriter.exceptions.FileCreateError as error:
            clear_frames(error.args[0].__traceback__)  # This closes the archive.
            raise error.args[0] from None
        scratch.write_bytes(content.getbuffer())


def _defused(column: "pd.Series") -> "pd.Series":
    text = column.astype("str").str.replace(f"^{_FORMULA_START}", r"'\1", regex=True)
    # A bare carriage return is written unquoted, and would start a new row with what follows.
    return text.str.replace(r"\r\n?", "\n", regex=True)


def undefused(column: "pd.Series") -> "pd.Series":
    """Remove the apostrophes that `print_csv` put before formula-like text."""
    return column.str.replace(f"^'{_FORMULA_START}", r"\1", regex=True)
