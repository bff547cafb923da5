"""JSON as trackers' APIs return it: reports inside an envelope, on one page or several."""

import json
import os
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from faultcast.errors import listed
from faultcast.messages import notice, tr, warning
from faultcast.tables.decoding import decode
from faultcast.tables.options import ReadOptions
from faultcast.tables.reader import TableSource, read_json_values, read_table
from faultcast.tables.records import read_json
from faultcast.tables.table import Table

_LIST_KEYS = ("issues", "items", "bugs", "value", "nodes", "edges")
_WRAPPER_KEYS = ("data", "repository", "project", "search", "issues", "workItems")
_TOTAL_KEYS = ("total", "total_count", "totalCount", "total_matches", "issueCount")
_JSON_START = re.compile(rb"[\s\0\xef\xbb\xbf\xfe\xff]*[\[{]")


def read_export(source: TableSource, options: ReadOptions | None = None) -> Table:
    """Read any table. An API's pages are joined, with a warning if some are missing."""
    if isinstance(source, str | os.PathLike) and (
        pages := read_pages([os.fspath(source)], options)
    ):
        return pages
    return read_table(source, options)


def read_pages(paths: Sequence[str], options: ReadOptions | None) -> Table | None:
    """Join the pages in JSON files, or return `None` if a file holds anything else."""
    pages: list[Any] = []
    for path in paths:
        documents = read_json_values(path, ("[", "{")) if _is_json_file(Path(path), options) else []
        if len(documents) == 1 and isinstance(documents[0], list) and _all_pages(documents[0]):
            documents = documents[0]
        if not _all_pages(documents):
            return None
        pages += map(_unwrapped, documents)
    origin = paths[0] if len(paths) == 1 else listed(paths, 3)
    records = [record for page in pages for record in _records(page)]
    try:
        text = decode(json.dumps(records).encode(), origin)
    except RecursionError:
        return None
    table = replace(read_json(text, origin), decimal=options.decimal if options else None)
    return replace(table, notes=(*table.notes, *_page_notes(pages, records, origin)))


def _is_json_file(path: Path, options: ReadOptions | None) -> bool:
    if options and (options.encoding or options.sheet):
        return False
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return _JSON_START.match(file.read(1000)) is not None
    return False


def _unwrapped(document: Any) -> Any:
    """Descend through GraphQL's wrappers, such as `data.repository.issues`."""
    while isinstance(document, dict):
        inner = [document[key] for key in _WRAPPER_KEYS if isinstance(document.get(key), dict)]
        if not inner:
            break
        document = inner[0]
    return document


def _listed(page: Any) -> list[Any] | None:
    if isinstance(page, dict):
        page = next((page[key] for key in _LIST_KEYS if isinstance(page.get(key), list)), None)
    return page if isinstance(page, list) and all(isinstance(row, dict) for row in page) else None


def _all_pages(documents: list[Any]) -> bool:
    lists = [_listed(_unwrapped(document)) for document in documents]
    return any(lists) and None not in lists


def _records(page: Any) -> list[dict[str, Any]]:
    names = page.get("names") if isinstance(page, dict) else None
    records = [
        row["node"] if isinstance(row.get("node"), dict) else row for row in _listed(page) or []
    ]
    for record in records:
        # A table would lose a mark whose members are all null. Old exports nulled its address.
        if isinstance(mark := record.get("pull_request"), dict):
            record["pull_request"] = mark.get("html_url", True) is not None
    return [_with_custom_fields(row, names if isinstance(names, dict) else {}) for row in records]


def _with_custom_fields(record: dict[str, Any], names: dict[str, Any]) -> dict[str, Any]:
    """Give Jira's and Redmine's custom fields the names that their CSV exports would have."""
    fields, custom = record.get("fields"), record.get("custom_fields")
    named = {}
    if isinstance(fields, dict):
        named = {str(names[key]): fields[key] for key in names if key in fields and "_" in key}
    elif isinstance(custom, list):
        named = {str(row.get("name")): row.get("value") for row in custom if isinstance(row, dict)}
    return record | {f"Custom field ({name})": value for name, value in named.items()}


def _page_notes(pages: list[Any], records: list[dict[str, Any]], origin: str) -> list[str]:
    """Say whether the pages are all there, if they tell. They may overlap, and be in any order."""
    envelopes = [page for page in pages if isinstance(page, dict)]
    totals = [page[key] for page in envelopes for key in _TOTAL_KEYS if type(page.get(key)) is int]
    held = len({str(row.get("id", row.get("key", at))) for at, row in enumerate(records)})
    if totals and totals[-1] > held:
        cause = tr(
            "it holds only {held:,} of the {total:,} reports that the tracker found. Download "
            "every page.",
            held=held,
            total=totals[-1],
        )
    elif totals:
        cause = tr("it holds all {total:,} reports that the tracker found.", total=totals[-1])
        return [notice(cause, kind="all_pages", place=origin)]
    elif envelopes and all(map(_has_more, envelopes)):
        cause = tr("the tracker had more pages of reports than this. Download every page.")
    else:
        return []
    return [warning(cause, kind="partial_export", place=origin)]


def _has_more(page: dict[str, Any]) -> bool:
    paging = page.get("pageInfo")
    has_next = isinstance(paging, dict) and paging.get("hasNextPage")
    return bool(page.get("nextPageToken") or page.get("isLast") is False or has_next)
