"""The largest table that is read. Input past a limit is refused before it fills memory."""

from faultcast.errors import InputError

MAX_FILE_BYTES = 2 * 1024**3
MAX_UNPACKED_BYTES = 2 * 1024**3
MAX_COLUMNS = 10_000
MAX_CELLS = 200_000_000


def check_shape(origin: str, rows: int, columns: int) -> None:
    if columns > MAX_COLUMNS:
        raise InputError(
            f"{origin}: {columns:,} columns is past the limit of {MAX_COLUMNS:,}. "
            "Keep one row a module and one column a metric."
        )
    if rows * columns > MAX_CELLS:
        raise InputError(
            f"{origin}: {rows:,} rows by {columns:,} columns is past the limit of "
            f"{MAX_CELLS:,} cells. Split the table."
        )


def check_file_size(origin: str, size: int) -> None:
    _check_bytes(origin, "the file", size, MAX_FILE_BYTES)


def check_unpacked_size(origin: str, size: int) -> None:
    _check_bytes(origin, "the unpacked content", size, MAX_UNPACKED_BYTES)


def _check_bytes(origin: str, what: str, size: int, limit: int) -> None:
    if size > limit:
        raise InputError(
            f"{origin}: {what} is past the limit of {limit / 1024**2:,.0f} MB. Split the table."
        )
