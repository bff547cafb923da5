"""Check the fields that a page sends, and hand its uploads to the commands' readers as files."""

import base64
import re
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from pathlib import Path, PureWindowsPath
from tempfile import TemporaryDirectory
from typing import Any

import pandas as pd

from faultcast.errors import InputError, quoted
from faultcast.messages import reworded, tr
from faultcast.progress import Progress
from faultcast.tables import ReadOptions, read_table
from faultcast.tables.table import Table
from faultcast.workbench.folder import Folder

TaskResult = dict[str, Any]
"""JSON for the page. Its key `sections` may hold the sections of a report."""


@dataclass(frozen=True)
class TaskRequest:
    """A page's fields. Each is named after its flag, so that an error can be shown beside it."""

    fields: dict[str, Any]
    folder: Folder
    progress: Progress

    def text(self, key: str) -> str | None:
        value = self.fields.get(key)
        return None if value is None else str(value).strip() or None

    def texts(self, key: str) -> list[str]:
        """Split a field at its commas."""
        return [*filter(None, map(str.strip, (self.text(key) or "").split(",")))]

    def number(self, key: str, unit: str = "") -> float | None:
        """Parse a field as a number, which `unit` may follow."""
        if (text := self.text(key)) is None:
            return None
        digits = text.removesuffix(unit).rstrip()
        try:
            # A lone comma before three digits could be either mark, and is refused.
            return float(re.sub(r"^(0|\d+(?!,\d{3}$)),(?=\d+$)", r"\1.", digits))
        except ValueError:
            raise InputError(
                tr(
                    "--{flag} must be a number, such as 0.5; got {text}.",
                    flag=key,
                    text=quoted(text),
                )
            ) from None

    def numbers(self, **keys: str) -> dict[str, Any]:
        """Map each argument's name to the number in its field, leaving out empty fields."""
        numbers = {name: self.number(key) for name, key in keys.items()}
        return {name: number for name, number in numbers.items() if number is not None}

    def model(self) -> dict[str, Any]:
        if not isinstance(model := self.fields.get("model"), dict):
            raise InputError(tr("A model must be keys and values."), kind="malformed")
        return model

    def scores(self) -> pd.DataFrame | None:
        rows = self.fields.get("scores")
        return pd.DataFrame(rows) if rows else None

    def rating(self) -> dict[str, Any]:
        """Return the arguments that the analyses of architectures and block diagrams share."""
        rates = self.numbers(time="time", fault_rate="fault-rate", failure_rate="failure-rate")
        return rates | {"scores": self.scores(), "progress": self.progress}

    def table(self, read: Callable[[Path, ReadOptions], Table] = read_table) -> Table:
        """Read the upload as a table, whose messages use the name that the user knows."""
        row = self.number("header-row")
        if row is not None and not row.is_integer():
            raise InputError(tr("--header-row must be a whole number; got {row:g}.", row=row))
        options = ReadOptions(
            **{
                key: self.text(key) for key in ("sheet", "encoding", "delimiter", "decimal", "kind")
            },
            header_row=None if row is None else int(row),
        )
        with self.upload() as path:
            table = read(path, options)
        origin, *notes = (
            reworded(text, lambda whole: whole.replace(str(path), path.name))
            for text in (table.origin, *table.notes)
        )
        return replace(table, origin=origin, notes=tuple(notes))

    @contextmanager
    def further_uploads(self) -> Iterator[list[Path]]:
        """Yield the field `more`, which has the other parts of an upload, as temporary files."""
        more = self.fields.get("more")
        with ExitStack() as stack:
            yield [
                stack.enter_context(replace(self, fields={"file": part}).upload())
                for part in (more if isinstance(more, list) else [])
            ]

    @contextmanager
    def upload(self) -> Iterator[Path]:
        """Yield the field `file`, a `name` with `text` or base64 `bytes`, as a temporary file."""
        try:
            sent = self.fields["file"]
            content = sent["text"].encode() if "text" in sent else base64.b64decode(sent["bytes"])
            name = PureWindowsPath(sent["name"].replace("\0", "")).name.strip(". ")[-100:] or "file"
        except (KeyError, TypeError, AttributeError, ValueError):
            raise InputError(
                tr("The file did not arrive whole. Choose it again."), kind="malformed"
            ) from None
        with TemporaryDirectory() as scratch:
            path = Path(scratch, name)
            path.write_bytes(content)
            try:
                yield path
            except InputError as error:
                raise error.reworded(lambda text: text.replace(str(path), name)) from None
