"""A file of finished work, one JSON line each, from which an interrupted run resumes."""

import json
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from faultcast.errors import InputError
from faultcast.messages import tr


def read_journal(journal: Path, *fields: str) -> dict[str, tuple[Any, ...]]:
    """Return the `fields` of each entry, by its `key`."""
    known = {}
    for line in journal.read_bytes().splitlines() if journal.is_file() else []:
        with suppress(ValueError, KeyError, TypeError):  # A line that a kill cut short.
            entry = json.loads(line)
            known[entry["key"]] = tuple(entry[field] for field in fields)
    return known


def append_to_journal(journal: Path, entries: Iterable[dict[str, Any]]) -> None:
    try:
        journal.parent.mkdir(parents=True, exist_ok=True)
        with journal.open("a", encoding="utf-8") as stream:
            # The line break comes first, to end any line that a kill cut short.
            stream.write("".join("\n" + json.dumps(entry) for entry in entries))
    except OSError as error:
        cause = tr("cannot be written ({reason}).", reason=error.strerror)
        raise InputError(cause, kind="external", place=journal) from None
