"""Measure the content of one file, with the parser that suits its language."""

import re

from faultcast.code.files.content import decode_source, kind_of
from faultcast.code.files.paths import BINARY, TEST
from faultcast.code.metrics.components import COMPONENTS, split_component
from faultcast.code.metrics.counter import count
from faultcast.code.metrics.notebooks import notebook_code
from faultcast.code.metrics.parsing.languages import GRAMMARS
from faultcast.code.metrics.parsing.recovery import outline_of
from faultcast.code.metrics.records import NOTHING, FileMetrics, Problem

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
        return measure_with_lizard(text, language)
    except Exception:  # lizard's state machines can fail in any way on odd text.
        return lines_only(content)


def lines_only(content: bytes) -> FileMetrics:
    """Return what can be said of a file on which the parser failed."""
    lines = content.removesuffix(b"\n").split(b"\n")
    whole = NOTHING._replace(loc=sum(bool(line.strip()) for line in lines), end_line=len(lines))
    return FileMetrics(None, Problem("failed"), whole, whole)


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
    return FileMetrics(kind=TEST) if outline.is_test else count(source, outline, grammars[0])
