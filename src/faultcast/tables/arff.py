"""Read Weka's ARFF, with quoted names, string and date attributes, and sparse rows."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from faultcast.errors import InputError, past_limit, quoted
from faultcast.messages import N_, counted, place, tr
from faultcast.tables.columns import Row, collect
from faultcast.tables.decoding import Text
from faultcast.tables.limits import check_shape
from faultcast.tables.names import distinct_names
from faultcast.tables.table import Table

_QUOTED = r"""'(?:[^'\\]|\\.)*+'|"(?:[^"\\]|\\.)*+\""""
_ATTRIBUTE = re.compile(rf"""@attribute\s+({_QUOTED}|(?!['"])[^\s{{]++)\s*+(.+)""", re.IGNORECASE)
_NUMERIC = re.compile(r"(numeric|real|integer)\s*([\[(].*)?", re.IGNORECASE)
_TEXTUAL = re.compile(r"string|date\b.*", re.IGNORECASE)
_VALUES = {
    mark: re.compile(rf"""{gap}({_QUOTED}|(?!['"])[^{mark}]*+){gap}({mark}|$)""")
    for mark, gap in ((",", r"\s*+"), ("\t", " *+"))
}
_SPACED_VALUE = re.compile(rf"""({_QUOTED}|(?!['"])\S++)(?:\s++|$)""")
_SPARSE_ENTRY = re.compile(rf"""\s*+([0-9]{{1,9}})\s++({_QUOTED}|(?!['"])[^\s,}}]++)\s*+([,}}])""")
# A quote opens only at the start of a value, so that O'Brien needs none.
_WITHIN_QUOTES = rf"""(?<![^\s,{{])(?:{_QUOTED}|['"].*)"""
_BEFORE_COMMENT = re.compile(rf"(?:{_WITHIN_QUOTES}|[^%])*+")
_COMMA_OUTSIDE = re.compile(rf"(?:{_WITHIN_QUOTES}|[^,])*+,")
_WEIGHT = re.compile(r"(?<=.),\s*\{\s*[0-9.eE+-]+\s*\}$")
# Sparse rows may stand for this many cells, and for so many more a byte of the file.
_FREE_CELLS, _CELLS_A_BYTE = 1_000_000, 30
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
    max_rows = (_FREE_CELLS + _CELLS_A_BYTE * len(text.data)) // len(names)
    rows = _rows(lines, attributes, origin, max_rows)
    cells, places = collect(rows, names, origin, all_text=True)
    return Table(origin=origin, cells=cells, places=places, decimal=".")


def _content(text: Text) -> Iterator[tuple[int, str]]:
    for number, line in enumerate(text.open(), start=1):
        line = line.strip()
        if line and not line.startswith(("%", "```")):
            yield number, line


def _uncommented(text: str) -> str:
    found = _BEFORE_COMMENT.match(text) if "%" in text else None
    return found[0].rstrip() if found else text


def _read_header(lines: Iterator[tuple[int, str]], origin: str) -> list[_Attribute]:
    attributes: list[_Attribute] = []
    for number, line in lines:
        keyword = line.split(maxsplit=1)[0].lower()
        if _uncommented(line).lower() == "@data" and attributes:
            return attributes
        if declared := _ATTRIBUTE.fullmatch(line):
            try:
                omitted = _omitted(_uncommented(declared[2]))
            except InputError as error:
                raise _at_line(error, origin, number) from None
            attributes.append(_Attribute(_unquoted(declared[1]), omitted))
            check_shape(origin, 0, len(attributes))
        elif keyword != "@relation":
            cause = tr(
                "expected '@attribute NAME TYPE' or, after those, '@data'; got {line}.",
                line=quoted(line),
            )
            raise InputError(cause, kind="malformed", place=place(origin, line=number))
    cause = tr("no @data line, so the file is cut short. Export it again.")
    raise InputError(cause, kind="malformed", place=origin)


def _at_line(error: InputError, origin: str, number: int) -> InputError:
    return InputError(error.cause, kind=error.kind, place=place(origin, line=number))


def _omitted(declared_type: str) -> str:
    if declared_type.startswith("{"):
        if "}" not in declared_type:
            cause = tr("the list of values is never closed. End it with {brace}.", brace="}")
            raise InputError(cause, kind="malformed")
        values = declared_type[1:].rpartition("}")[0].strip()
        return ((not _COMMA_OUTSIDE.match(values) and _spaced(values)) or _split(values))[0]
    if _NUMERIC.fullmatch(declared_type):
        return "0"
    if _TEXTUAL.fullmatch(declared_type):
        return ""
    cause = tr(
        "the type {type} is not supported. Use numeric, string, date or {{a,b}}.",
        type=quoted(declared_type),
    )
    raise InputError(cause, kind="unsupported")


def _rows(
    lines: Iterator[tuple[int, str]], attributes: list[_Attribute], origin: str, max_rows: int
) -> Iterator[Row]:
    for count, (number, line) in enumerate(lines, start=1):
        if count > max_rows:
            cause = N_(
                "its sparse rows unpack to over {limit} cells a byte of the file. Remove the "
                "attributes that are not used."
            )
            raise past_limit(cause, _CELLS_A_BYTE, place(origin, line=number))
        try:
            yield number, _values(_uncommented(line), attributes)
        except InputError as error:
            raise _at_line(error, origin, number) from None


def _values(line: str, attributes: list[_Attribute]) -> list[str]:
    width = len(attributes)
    if line.endswith("}"):
        line = _WEIGHT.sub("", line)
    if line[0] == "{":
        return _sparse(line, attributes)
    is_plain = "'" not in line and '"' not in line
    has_commas = "," in line and (is_plain or _COMMA_OUTSIDE.match(line))
    # Between tabs, a value may hold spaces or be empty.
    if not has_commas and line.count("\t") != width - 1:
        values = _spaced(line)
        if len(values) == width + 1 and _WEIGHT.search(f"0,{values[-1]}"):
            values.pop()
        if len(values) == width:
            return values
    values = _split(line)
    if len(values) == width + 1 and not values[-1]:
        values.pop()
    if len(values) != width:
        cause = tr(
            "{values} for {attributes}. Write ? for a missing value.",
            values=counted(len(values) if has_commas else len(_spaced(line) or values), "value"),
            attributes=counted(width, "attribute"),
        )
        raise InputError(cause, kind="malformed")
    return values


def _spaced(line: str) -> list[str]:
    """Split a line at white space outside quotes. Return [] if a quote is out of place."""
    values, position = [], 0
    while found := _SPACED_VALUE.match(line, position):
        values.append(_unquoted(found[1]))
        position = found.end()
    return values if position == len(line) else []


def _split(line: str) -> list[str]:
    if "'" not in line and '"' not in line:
        return line.split("," if "," in line else "\t")
    values, position = [], 0
    pattern = _VALUES["\t" if "\t" in line and not _COMMA_OUTSIDE.match(line) else ","]
    while found := pattern.match(line, position):
        values.append(_unquoted(found[1]))
        if not found[2]:
            return values
        position = found.end()
    cause = tr("a quote is out of place at {text}. Close it.", text=quoted(line[position:]))
    raise InputError(cause, kind="malformed")


def _sparse(line: str, attributes: list[_Attribute]) -> list[str]:
    values = [attribute.omitted for attribute in attributes]
    position, seen = 1, set()
    closed = False
    while not closed and (entry := _SPARSE_ENTRY.match(line, position)):
        index = int(entry[1])
        if index >= len(values) or index in seen:
            cause = tr(
                "sparse index {index} is repeated, or past the last, {last}.",
                index=index,
                last=len(values) - 1,
            )
            raise InputError(cause, kind="malformed")
        seen.add(index)
        values[index] = _unquoted(entry[2])
        position, closed = entry.end(), entry[3] == "}"
    if line[position:].strip() != ("" if closed else "}"):
        cause = tr(
            "a sparse row is {{INDEX VALUE, ...}}; got {text}.", text=quoted(line[position:])
        )
        raise InputError(cause, kind="malformed")
    return values


def _unquoted(value: str) -> str:
    value = value.strip()
    if not value.startswith(("'", '"')):
        return value
    return re.sub(r"\\(.)", lambda escape: _ESCAPES.get(escape[1], escape[1]), value[1:-1])
