"""Measure the content of one file, with the parser that suits its language."""

import re
from collections.abc import Iterable
from itertools import accumulate
from typing import Literal

from faultcast.code.files.content import decode_source, kind_of
from faultcast.code.files.paths import BINARY, TEST
from faultcast.code.metrics.components import COMPONENTS, split_component
from faultcast.code.metrics.counter import count
from faultcast.code.metrics.notebooks import notebook_code
from faultcast.code.metrics.parsing.languages import GRAMMARS
from faultcast.code.metrics.parsing.recovery import outline_of
from faultcast.code.metrics.records import NOTHING, FileMetrics, Problem

MAX_FUNCTIONS = 50_000
# A line counts once for each function around it, as it does in the cost of their history.
MAX_SPANNED_LINES = 1_000_000

_OBJECTIVE_C = re.compile(r"^@(?:interface|protocol)\b", re.MULTILINE)


def measure_content(
    content: bytes, language: str, all_files: bool, keep_generated: bool = False
) -> FileMetrics:
    """Return a file's metrics. If it cannot be parsed, their `problem` says so."""
    text = decode_source(content)
    if text is None:
        return FileMetrics(kind=BINARY)
    if language == "ipynb":
        code = notebook_code(text)
        if isinstance(code, str):
            return FileMetrics(kind=code)
        return code.relocated(
            _parsed(code.text, language, all_files), text.rstrip().count("\n") + 1
        )
    if not (all_files or keep_generated) and (kind := kind_of(text)):
        return FileMetrics(kind=kind)
    if language == "h" and _OBJECTIVE_C.search(text):
        language = "m"
    if language in GRAMMARS or language in COMPONENTS:
        return _parsed(text, language, all_files)

    from faultcast.code.metrics.lizard_counts import measure_with_lizard  # Few projects need it.

    try:
        measured = measure_with_lizard(text, language)
    except Exception:  # lizard's state machines can fail in any way on odd text.
        return lines_only(content)
    spans = [row.end_line - row.line + 1 for row in measured.functions]
    return lines_only(content, "limit") if _is_past_limit(spans) else measured


def lines_only(content: bytes, why: Literal["failed", "limit"] = "failed") -> FileMetrics:
    """Return what can be said of a file whose functions are not measured."""
    lines = content.removesuffix(b"\n").split(b"\n")
    whole = NOTHING._replace(loc=sum(bool(line.strip()) for line in lines), end_line=len(lines))
    return FileMetrics(None, Problem(why), whole, whole)


def _parsed(text: str, language: str, all_files: bool) -> FileMetrics:
    source = text.encode(errors="replace")
    component = split_component(source) if language in COMPONENTS else None
    grammars = GRAMMARS[component.language if component else language]
    try:
        outline = outline_of(component.scripts if component else source, grammars, all_files)
    except TimeoutError:
        return lines_only(source)
    if component:
        component.add_markup(outline)
    if outline.is_test:
        return FileMetrics(kind=TEST)
    spans = (source.count(b"\n", each.start, each.end) + 1 for each in outline.functions)
    if _is_past_limit(spans):
        return lines_only(source, "limit")
    return count(source, outline, grammars[0])


def _is_past_limit(spans: Iterable[int]) -> bool:
    """Take the number of lines of each function, and stop at the first that is too much."""
    totals = enumerate(accumulate(spans), 1)
    return any(number > MAX_FUNCTIONS or lines > MAX_SPANNED_LINES for number, lines in totals)
