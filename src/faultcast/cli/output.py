"""Write a table of results to stdout or to a file, in the format that was asked for."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, TextIO

from faultcast.errors import InputError, listed
from faultcast.messages import printable, printable_json, tr
from faultcast.versions import versioned

if TYPE_CHECKING:
    import pandas as pd

_BLOCK_ROWS = 50_000
_NAMES_OF_GROUPS = ("folder", "owner", "repository", "first_module", "accepted")


def chosen_format(form: str | None, out: Path | None, suffixes: tuple[str, ...]) -> str:
    if out is None:
        return form or "table"
    suffix = out.suffix.lower().removeprefix(".")
    by_name, known = "markdown" if suffix == "md" else suffix, suffix in suffixes
    if form == "table" or (known and form not in (None, by_name)) or not (known or form):
        endings = listed(f".{suffix}" for suffix in suffixes)
        cause = tr("end the name in one of {endings}.", endings=endings)
        if form:
            cause = tr("end the name in one of {endings}, and let --format agree.", endings=endings)
        raise InputError(cause, place=out)
    return form or by_name


@contextmanager
def destination(out: Path | None) -> Iterator[TextIO]:
    from faultcast.tables.writing import replacing

    if out is None:
        yield sys.stdout
    else:
        with replacing(out) as scratch, scratch.open("w", encoding="utf-8", newline="") as stream:
            yield stream


def emit(
    frame: "pd.DataFrame",
    notes: list[str],
    form: str,
    out: Path | None,
    facts: dict[str, object] | None = None,
    rows_key: str = "modules",
) -> None:
    """JSON has the `facts` after the notes, and then the rows under `rows_key`."""
    from faultcast.tables.writing import print_csv, write_xlsx

    if form == "xlsx" and out:
        write_xlsx(out, frame)
        return
    with destination(out) as stream:
        if form == "csv":
            # A file is read back by other commands, so only a log gets escaped names.
            print_csv(frame if out else _printable_names(frame), stream)
        else:
            _print_json(frame, {"notes": notes, **(facts or {})}, rows_key, stream)


def _printable_names(frame: "pd.DataFrame") -> "pd.DataFrame":
    names = ("module", "path", "reasons") if "path" in frame else ()
    texts = [name for name in (*names, *_NAMES_OF_GROUPS) if name in frame]
    return frame.assign(**{name: frame[name].map(printable, na_action="ignore") for name in texts})


def _print_json(
    frame: "pd.DataFrame", head: dict[str, object], rows_key: str, stream: TextIO
) -> None:
    """Write one module a line, in blocks, so that a million rows are never in memory as text."""
    import json

    stream.write(printable_json(json.dumps(versioned(head))[:-1]) + f', "{rows_key}": [')
    for start in range(0, len(frame), _BLOCK_ROWS):
        records = frame.iloc[start : start + _BLOCK_ROWS].to_dict("records")
        lines = (json.dumps(record, ensure_ascii=False, allow_nan=False) for record in records)
        stream.write((",\n" if start else "\n") + printable_json(",\n".join(lines)))
    stream.write("\n]}\n")
