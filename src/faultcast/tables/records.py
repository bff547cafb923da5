"""Read JSON and JSON Lines: a list of records, or any of the layouts that pandas writes."""

import json
import re
from itertools import islice
from typing import Any

from faultcast.errors import InputError, listed, quoted
from faultcast.messages import counted, place, tr
from faultcast.tables.columns import collect
from faultcast.tables.decoding import Text
from faultcast.tables.limits import check_shape
from faultcast.tables.metric_names import KNOWN_METRICS, key_of
from faultcast.tables.names import distinct_names
from faultcast.tables.table import Table, row_place
from faultcast.tables.tool_json import tool_records

_SPACE = re.compile(r"\s*")
_FENCE = re.compile(r"\A\s*```\w*|```\s*\Z")
_START = re.compile(r"""\s*(```\w*\s*)?(\{\s*["}'/]|\[\s*[\[{\]"0-9/])""")
_FREE_CELLS, _CELLS_A_BYTE = 1_000_000, 5


class _RepeatedKey(Exception):
    pass


def looks_like_json(text: Text) -> bool:
    return _START.match(text.open().read(1000)) is not None


def read_json(text: Text, origin: str) -> Table:
    try:
        return _table_of(json_values(text, origin), origin, len(text.data))
    except RecursionError:  # What could just be read may be too deep to write into a cell.
        raise InputError(tr("the JSON nests too deeply."), kind="too_large", place=origin) from None


def _table_of(values: list[Any], origin: str, size: int) -> Table:
    records, notes = tool_records(values, origin) or (None, [])
    if records is None:
        records = _records_of(values[0], origin, size) if len(values) == 1 else values
    keys: dict[str, None] = {}
    for index, record in enumerate(records):
        if not isinstance(record, dict):
            cause = tr("expected an object of names and values; got {value}.", value=quoted(record))
            raise _malformed(cause, origin, index + 1)
        records[index] = _flattened(record, origin, index + 1)
        keys.update(dict.fromkeys(records[index]))
    _check_shape(origin, len(records), len(keys), size)
    rows = ((n, [record.get(key) for key in keys]) for n, record in enumerate(records, start=1))
    names = distinct_names([key.encode(errors="replace").decode() for key in keys])
    cells, places = collect(rows, names, origin, all_text=False)
    return Table(origin=origin, cells=cells, places=places, place_word="record", notes=(*notes,))


def json_values(text: Text, origin: str) -> list[Any]:
    """Parse every JSON value in the text: one for a document, one a line for JSON Lines."""
    source = _FENCE.sub("", text.open().read())
    decoder = json.JSONDecoder(object_pairs_hook=_without_repeats, strict=False)
    values, position = [], 0
    try:
        while (position := after_space(source, position)) < len(source):
            value, position = decoder.raw_decode(source, position)
            values.append(value)
    except json.JSONDecodeError as error:
        cause = tr(
            "not valid JSON ({cause}). JSON allows no comments, trailing commas or single quotes.",
            cause=error.msg,
        )
        where = tr(
            "{file}, line {line}, character {character}",
            file=origin,
            line=error.lineno,
            character=error.colno,
        )
        raise InputError(
            cause, kind="malformed", place=place(origin, line=error.lineno, text=where)
        ) from None
    except _RepeatedKey as error:
        cause = tr("the key {key} has two values in one object. Rename one.", key=quoted(error))
        raise _malformed(cause, origin) from None
    except (RecursionError, ValueError):
        cause = tr("the JSON nests too deeply, or a number is too long.")
        raise InputError(cause, kind="too_large", place=origin) from None
    return values


def _malformed(cause: str, origin: str, record: int | None = None) -> InputError:
    where = origin if record is None else row_place(origin, "record", record)
    return InputError(cause, kind="malformed", place=where)


def after_space(source: str, position: int) -> int:
    found = _SPACE.match(source, position)
    return found.end() if found else position


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    record = dict(pairs)
    if len(record) < len(pairs):
        for key, value in pairs:
            if record[key] != value:
                raise _RepeatedKey(key)
    return record


def _check_shape(origin: str, rows: int, columns: int, size: int) -> None:
    """Refuse records that share so few keys that their table would be a vast one of gaps."""
    check_shape(origin, rows, columns)
    if rows * columns > _FREE_CELLS + _CELLS_A_BYTE * size:
        cause = tr(
            "its {rows:,} records have {columns:,} keys between them, and share few. "
            "Give every record the same keys.",
            rows=rows,
            columns=columns,
        )
        raise InputError(cause, kind="too_large", place=origin)


def _records_of(document: Any, origin: str, size: int) -> list[Any]:
    if isinstance(document, list):
        if document and all(isinstance(row, list) for row in document):
            return _zipped(document[0], document[1:], origin)
        return document
    if not isinstance(document, dict) or not document:
        return [document]
    if isinstance(document.get("columns"), list) and isinstance(document.get("data"), list):
        return _zipped(document["columns"], document["data"], origin)
    parts = list(document.values())
    lists = [key for key, part in document.items() if _is_list_of_records(part)]
    if len(lists) > 1:
        cause = tr("it holds several tables ({names}). Keep one.", names=listed(lists))
        raise InputError(cause, kind="ambiguous", place=origin)
    if lists:
        return document[lists[0]]
    if all(isinstance(part, list) for part in parts):
        if len(set(map(len, parts))) > 1:
            raise _malformed(tr("its columns differ in length. Write null for a gap."), origin)
        return [dict(zip(document, row, strict=True)) for row in zip(*parts, strict=True)]
    if all(isinstance(part, dict) for part in parts):
        return _from_nested_objects(document, origin, size)
    return [document]


def _is_list_of_records(part: Any) -> bool:
    return isinstance(part, list) and bool(part) and all(isinstance(row, dict) for row in part)


def _from_nested_objects(document: dict[str, dict[str, Any]], origin: str, size: int) -> list[Any]:
    """Read columns keyed by row, as pandas writes by default, or records keyed by name."""
    inner = dict.fromkeys(key for part in document.values() for key in part)

    def across(row: str) -> dict[str, Any]:
        return {name: column.get(row) for name, column in document.items()}

    is_numbered = all(key.isdigit() for key in inner)
    if is_numbered or _metrics_among(document) > _metrics_among(inner):
        _check_shape(origin, len(inner), len(document), size)
        return [across(row) if is_numbered else {"module": row} | across(row) for row in inner]
    if all(key.isdigit() for key in document):
        return list(document.values())
    return [{"module": name, **record} for name, record in document.items()]


def _metrics_among(names: dict[str, Any]) -> int:
    return sum(key_of(name) in KNOWN_METRICS for name in islice(names, 100))


def _zipped(header: list[Any], rows: list[Any], origin: str) -> list[Any]:
    if not all(isinstance(name, str) for name in header):
        raise _malformed(tr("the first list must hold the column names."), origin)
    names = distinct_names(header)
    for number, row in enumerate(rows, start=1):
        if not isinstance(row, list) or len(row) != len(names):
            cause = tr("expected a list of {values}.", values=counted(len(names), "value"))
            raise _malformed(cause, origin, number)
    return [dict(zip(names, row, strict=True)) for row in rows]


def _flattened(record: dict[str, Any], origin: str, number: int) -> dict[str, Any]:
    """Lift one level of nesting: {"metrics": {"loc": 3}} gives the column `loc`."""
    groups = {key: value for key, value in record.items() if isinstance(value, dict)}
    if not groups:
        return record
    flat = {key: value for key, value in record.items() if key not in groups}
    for group, members in groups.items():
        for key, value in members.items():
            name = key if group.lower() == "metrics" and key not in flat else f"{group}.{key}"
            if flat.setdefault(name, value) is not value and flat[name] != value:
                cause = tr("{name} has two values. Rename one.", name=quoted(name))
                raise _malformed(cause, origin, number)
    return flat
