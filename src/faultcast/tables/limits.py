"""The largest table that is read. Input past a limit is refused before it fills memory."""

from faultcast.errors import InputError
from faultcast.messages import N_, tr

MAX_FILE_BYTES = 2 * 1024**3
MAX_UNPACKED_BYTES = 2 * 1024**3
MAX_COLUMNS = 10_000
MAX_CELLS = 200_000_000
MAX_CELL_CHARACTERS = 10_000_000


def check_shape(origin: str, rows: int, columns: int) -> None:
    if columns > MAX_COLUMNS:
        cause = tr(
            "{columns:,} columns is past the limit of {limit:,}. Keep one row a module and one "
            "column a metric.",
            columns=columns,
            limit=MAX_COLUMNS,
        )
        raise InputError(cause, kind="too_large", place=origin)
    if rows * columns > MAX_CELLS:
        cause = tr(
            "{rows:,} rows by {columns:,} columns is past the limit of {limit:,} cells. "
            "Split the table.",
            rows=rows,
            columns=columns,
            limit=MAX_CELLS,
        )
        raise InputError(cause, kind="too_large", place=origin)


def check_file_size(origin: str, size: int) -> None:
    cause = N_("the file is past the limit of {limit:,.0f} MB. Split the table.")
    _check_bytes(origin, cause, size, MAX_FILE_BYTES)


def check_unpacked_size(origin: str, size: int) -> None:
    cause = N_("the unpacked content is past the limit of {limit:,.0f} MB. Split the table.")
    _check_bytes(origin, cause, size, MAX_UNPACKED_BYTES)


def _check_bytes(origin: str, template: str, size: int, limit: int) -> None:
    if size > limit:
        raise InputError(tr(template, limit=limit / 1024**2), kind="too_large", place=origin)
