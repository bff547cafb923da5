"""JSON and JSON Lines: a list of records, or any of the layouts that pandas writes."""

import json
import re
from itertools import islice
from typing import Any

from faultcast.errors import InputError, listed, quoted
from faultcast.tables.columns import collect
from faultcast.tables.decoding import Text
from faultcast.tables.limits import check_shape
from faultcast.tables.metric_names import KNOWN_METRICS, key_of
from faultcast.tables.names import distinct_names
from faultcast.tables.table import Table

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
        raise InputError(f"{origin}: the JSON nests too deeply.") from None


def _table_of(values: list[Any], origin: str, size: int) -> Table:
    records = _records_of(values[0], origin, size) if len(values) == 1 else values
    keys: dict[str, None] = {}
    for index, record in enumerate(records):
        if not isinstance(record, dict):
            raise InputError(
                f"{origin}, record {index + 1}: expected an object of names and values; "
                f"got {quoted(record)}."
            )
        records[index] = _flattened(record, origin, index + 1)
        keys.update(dict.fromkeys(records[index]))
    _check_shape(origin, len(records), len(keys), size)
    rows = ((n, [record.get(key) for key in keys]) for n, record in enumerate(records, start=1))
    names = distinct_names([key.encode(errors="replace").decode() for key in keys])
    cells, places = collect(rows, names, origin, all_text=False)
    return Table(origin=origin, cells=cells, places=places, place_word="record")


def json_values(text: Text, origin: str) -> list[Any]:
    """Every JSON value in the text: one for a document, one a line for JSON Lines."""
    source = _FENCE.sub("", text.open().read())
    decoder = json.JSONDecoder(object_pairs_hook=_without_repeats, strict=False)
    values, position = [], 0
    try:
        while (position := _after_space(source, position)) < len(source):
            value, position = decoder.raw_decode(source, position)
            values.append(value)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{origin}, line {error.lineno}, character {error.colno}: not valid JSON "
            f"({error.msg}). JSON allows no comments, trailing commas or single quotes."
        ) from None
    except _RepeatedKey as error:
        raise InputError(
            f"{origin}: the key {quoted(error)} has two values in one object. Rename one."
        ) from None
    except (RecursionError, ValueError):
        raise InputError(f"{origin}: the JSON nests too deeply, or a number is too long.") from None
    return values


def _after_space(source: str, position: int) -> int:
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
    """A few records with keys of their own make a vast table of gaps."""
    check_shape(origin, rows, columns)
    if rows * columns > _FREE_CELLS + _CELLS_A_BYTE * size:
        raise InputError(
            f"{origin}: its {rows:,} records have {columns:,} keys between them, and share few. "
            "Give every record the same keys."
        )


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
        raise InputError(f"{origin}: it holds several tables ({listed(lists)}). Keep one.")
    if lists:
        return document[lists[0]]
    if all(isinstance(part, list) for part in parts):
        if len(set(map(len, parts))) > 1:
            raise InputError(f"{origin}: its columns differ in length. Write null for a gap.")
        return [dict(zip(document, row, strict=True)) for row in zip(*parts, strict=True)]
    if all(isinstance(part, dict) for part in parts):
        return _from_nested_objects(document, origin, size)
    return [document]


def _is_list_of_records(part: Any) -> bool:
    return isinstance(part, list) and bool(part) and all(isinstance(row, dict) for row in part)


def _from_nested_objects(document: dict[str, dict[str, Any]], origin: str, size: int) -> list[Any]:
    """Columns keyed by row, as pandas writes by default, or records keyed by name."""
    inner = dict.fromkeys(key for part in document.values() for key in part)

    def across(row: str) -> dict[str, Any]:
        return {name: column.get(row) for name, column in document.items()}

    if all(key.isdigit() for key in inner):
        _check_shape(origin, len(inner), len(document), size)
        return [across(row) for row in inner]
    if _metrics_among(document) > _metrics_among(inner):
        _check_shape(origin, len(inner), len(document), size)
        return [{"module": row} | across(row) for row in inner]
    if all(key.isdigit() for key in document):
        return list(document.values())
    return [{"module": name, **record} for name, record in document.items()]


def _metrics_among(names: dict[str, Any]) -> int:
    return sum(key_of(name) in KNOWN_METRICS for name in islice(names, 100))


def _zipped(header: list[Any], rows: list[Any], origin: str) -> list[Any]:
    if not all(isinstance(name, str) for name in header):
        raise InputError(f"{origin}: the first list must hold the column names.")
    names = distinct_names(header)
    for number, row in enumerate(rows, start=1):
        if not isinstance(row, list) or len(row) != len(names):
            raise InputError(f"{origin}, record {number}: expected a list of {len(names)} values.")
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
                raise InputError(
                    f"{origin}, record {number}: {quoted(name)} has two values. Rename one."
                )
    return flat
