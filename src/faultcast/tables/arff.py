"""Weka's ARFF, with quoted names, string and date attributes, and sparse rows."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from faultcast.errors import InputError, counted, quoted
from faultcast.tables.columns import Row, collect
from faultcast.tables.decoding import Text
from faultcast.tables.limits import check_shape
from faultcast.tables.names import distinct_names
from faultcast.tables.table import Table

_QUOTED = r"""'(?:[^'\\]|\\.)*+'|"(?:[^"\\]|\\.)*+\""""
_ATTRIBUTE = re.compile(rf"@attribute\s+({_QUOTED}|[^\s{{]++)\s*+(.+)", re.IGNORECASE)
_VALUE = re.compile(rf"""\s*+({_QUOTED}|(?!['"])[^,%]*+)\s*+(,|%.*|$)""")
_SPARSE_ENTRY = re.compile(rf"""\s*+([0-9]{{1,9}})\s++({_QUOTED}|(?!['"])[^,}}]++)\s*+([,}}])""")
_WEIGHT = re.compile(r",\s*\{\s*[0-9.eE+-]+\s*\}$")
_ESCAPES = {"n": "\n", "t": "\t", "r": "\r"}


@dataclass(frozen=True)
class _Attribute:
    name: str
    # What a sparse row means by leaving it out: zero, or the first declared value.
    omitted: str


def looks_like_arff(text: Text) -> bool:
    first = next(_content(text), (0, ""))[1]
    return re.match(r"@(relation|attribute)(\s|$)", first, re.IGNORECASE) is not None


def read_arff(text: Text, origin: str) -> Table:
    lines = _content(text)
    attributes = _read_header(lines, origin)
    names = distinct_names([attribute.name for attribute in attributes])
    cells, places = collect(_rows(lines, attributes, origin), names, origin, all_text=True)
    return Table(origin=origin, cells=cells, places=places, decimal=".")


def _content(text: Text) -> Iterator[tuple[int, str]]:
    for number, line in enumerate(text.open(), start=1):
        line = line.strip()
        if line and not line.startswith(("%", "```")):
            yield number, line


def _read_header(lines: Iterator[tuple[int, str]], origin: str) -> list[_Attribute]:
    attributes: list[_Attribute] = []
    for number, line in lines:
        place = f"{origin}, line {number}"
        keyword = line.split(maxsplit=1)[0].lower()
        if keyword == "@data" and attributes:
            return attributes
        if declared := _ATTRIBUTE.fullmatch(line):
            attributes.append(_Attribute(_unquoted(declared[1]), _omitted(declared[2], place)))
            check_shape(origin, 0, len(attributes))
        elif keyword != "@relation":
            raise InputError(
                f"{place}: expected '@attribute NAME TYPE' or, after those, '@data'; "
                f"got {quoted(line)}."
            )
    raise InputError(f"{origin}: no @data line, so the file is cut short. Export it again.")


def _omitted(declared_type: str, place: str) -> str:
    if declared_type.startswith("{"):
        return _split(declared_type[1:].rpartition("}")[0], place)[0]
    if declared_type.lower().startswith(("numeric", "real", "integer")):
        return "0"
    if declared_type.lower().startswith(("string", "date")):
        return ""
    raise InputError(
        f"{place}: the type {quoted(declared_type)} is not supported. "
        "Use numeric, string, date or {a,b}."
    )


def _rows(
    lines: Iterator[tuple[int, str]], attributes: list[_Attribute], origin: str
) -> Iterator[Row]:
    for number, line in lines:
        place = f"{origin}, line {number}"
        if line.endswith("}"):
            line = _WEIGHT.sub("", line)
        values = _sparse(line, attributes, place) if line[0] == "{" else _split(line, place)
        if len(values) == len(attributes) + 1 and not values[-1]:
            values.pop()
        if len(values) != len(attributes):
            raise InputError(
                f"{place}: {counted(len(values), 'value')} for "
                f"{counted(len(attributes), 'attribute')}. Write ? for a missing value."
            )
        yield number, values


def _split(line: str, place: str) -> list[str]:
    if not any(mark in line for mark in "'\"%"):
        return line.split("," if "," in line else "\t")
    values, position = [], 0
    while found := _VALUE.match(line, position):
        values.append(_unquoted(found[1]))
        if found[2] != ",":
            return values
        position = found.end()
    raise InputError(f"{place}: a quote is out of place at {quoted(line[position:])}. Close it.")


def _sparse(line: str, attributes: list[_Attribute], place: str) -> list[str]:
    values = [attribute.omitted for attribute in attributes]
    position, seen = 1, set()
    closed = False
    while not closed and (entry := _SPARSE_ENTRY.match(line, position)):
        index = int(entry[1])
        if index >= len(values) or index in seen:
            raise InputError(
                f"{place}: sparse index {index} is repeated, or past the last, {len(values) - 1}."
            )
        seen.add(index)
        values[index] = _unquoted(entry[2])
        position, closed = entry.end(), entry[3] == "}"
    if line[position:].partition("%")[0].strip() != ("" if closed else "}"):
        raise InputError(
            f"{place}: a sparse row is {{INDEX VALUE, ...}}; got {quoted(line[position:])}."
        )
    return values


def _unquoted(value: str) -> str:
    value = value.strip()
    if not value.startswith(("'", '"')):
        return value
    return re.sub(r"\\(.)", lambda escape: _ESCAPES.get(escape[1], escape[1]), value[1:-1])
