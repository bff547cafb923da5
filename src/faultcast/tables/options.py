"""Settings that settle what a file leaves ambiguous."""

from dataclasses import dataclass

from faultcast.errors import InputError, quoted


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """How to read a table. Whatever is `None` is worked out from the file.

    sheet: a workbook's sheet, by name or by number from 1.
    encoding: a text file's encoding, such as `cp1251`.
    delimiter: the character between cells, or `tab`.
    decimal: the decimal mark, `.` or `,`.
    header_row: the line or sheet row, from 1, that holds the column names.
    """

    sheet: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    header_row: int | None = None

    def __post_init__(self) -> None:
        if self.decimal not in (None, ".", ","):
            raise InputError(f"--decimal must be '.' or ','; got {quoted(self.decimal)}.")
        if self.delimiter in ("tab", "\\t"):
            object.__setattr__(self, "delimiter", "\t")
        if self.delimiter is not None and (len(self.delimiter) != 1 or self.delimiter in '"\r\n'):
            raise InputError(
                f"--delimiter must be one character or 'tab'; got {quoted(self.delimiter)}."
            )
        if self.header_row is not None and self.header_row < 1:
            raise InputError(f"--header-row counts from 1; got {self.header_row}.")
