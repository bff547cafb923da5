"""Cobertura and JaCoCo reports."""

import math
from contextlib import suppress
from io import BytesIO

from faultcast.code.coverage.report import FileName, Report
from faultcast.errors import InputError, past_limit
from faultcast.messages import N_, place, tr
from faultcast.tables.xml_reader import XmlReader

Attributes = dict[str, str]

_OTHER_ROOTS = {"CoverageSession": "OpenCover", "testsuite": "JUnit", "testsuites": "JUnit"}
_MAX_SOURCE_ROOTS = 1000
# Tools write seconds or milliseconds. As seconds, this would be after the year 5000.
_LEAST_MILLISECONDS = 1e11


class _Format:
    """The handlers of one format."""

    def __init__(self, report: Report, reader: XmlReader) -> None:
        self.report, self.reader = report, reader
        self.file: FileName | None = None

    def start(self, tag: str, attributes: Attributes) -> None:
        raise NotImplementedError

    def end(self, tag: str) -> None:
        raise NotImplementedError

    def text(self, text: str) -> None:
        """Most formats hold everything in attributes."""

    def required(self, tag: str, attributes: Attributes, name: str) -> str:
        if name not in attributes:
            cause = tr("This <{tag}> has no {name} attribute.", tag=tag, name=name)
            raise self.report.malformed(cause, self.reader.line)
        return attributes[name]

    def note_time(self, text: str) -> None:
        with suppress(ValueError):
            time = float(text)
            if math.isfinite(time) and time > 0:
                time = time / 1000 if time > _LEAST_MILLISECONDS else time
                self.report.timestamp = max(time, self.report.timestamp or 0)


class _Cobertura(_Format):
    def __init__(self, report: Report, reader: XmlReader) -> None:
        super().__init__(report, reader)
        report.format = "Cobertura"
        self._source: list[str] = []
        self._class_lines: list[tuple[int, bool]] = []
        self._method_lines: list[tuple[int, bool]] = []

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag == "line" and self.file is not None:
            at = self.reader.line
            number = self.report.line_number(self.required(tag, attributes, "number"), at)
            is_hit = self.report.is_hit(self.required(tag, attributes, "hits"), at)
            lines = self._method_lines if "method" in self.reader.parents else self._class_lines
            lines.append((number, is_hit))
        elif tag == "class":
            self.file = FileName(self.required(tag, attributes, "filename"))
        elif tag == "coverage":
            self.note_time(attributes.get("timestamp", ""))
        elif self.reader.parents == ["coverage"] and tag in ("project", "file"):
            raise unsupported(self.report, "Clover" if tag == "project" else "SonarQube")

    def text(self, text: str) -> None:
        if self.reader.parents[-1] == "source":
            self._source.append(text)

    def end(self, tag: str) -> None:
        if tag == "class" and self.file is not None:
            # Methods repeat their class's lines or, from Istanbul, give only their own first line.
            for number, is_hit in self._class_lines or self._method_lines:
                self.report.record(self.file, number, is_hit)
            self.file, self._class_lines, self._method_lines = None, [], []
        elif tag == "source":
            if len(self.report.source_roots) == _MAX_SOURCE_ROOTS:
                template = N_(
                    "The report has more than the limit of {limit:,} source folders. Split it."
                )
                raise past_limit(template, _MAX_SOURCE_ROOTS, self.reader.place)
            self.report.source_roots.append("".join(self._source).strip())
            self._source = []


class _Jacoco(_Format):
    def __init__(self, report: Report, reader: XmlReader) -> None:
        super().__init__(report, reader)
        report.format = "JaCoCo"
        self._groups: list[str] = []
        self._package = ""

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag == "line" and self.file is not None:
            at = self.reader.line
            number = self.report.line_number(self.required(tag, attributes, "nr"), at)
            # These count the line's covered and missed instructions.
            if "ci" not in attributes and "mi" not in attributes:
                cause = tr(
                    "The report does not say which lines ran. If gcovr wrote it, use --cobertura."
                )
                raise InputError(cause, kind="unsupported", place=self.reader.place)
            is_hit = self.report.is_hit(attributes.get("ci", "0"), at)
            if is_hit or self.report.is_hit(attributes.get("mi", "1"), at):
                self.report.record(self.file, number, is_hit)
        elif tag == "sourcefile":
            name = self.required(tag, attributes, "name").rpartition("/")[2]
            module = self._groups[-1] if self._groups else ""
            self.file = FileName(f"{self._package}/{name}" if self._package else name, module)
        elif tag == "package":
            self._package = self.required(tag, attributes, "name")
        elif tag in ("report", "group"):
            self._groups.append(attributes.get("name", ""))
        elif tag == "sessioninfo":
            self.note_time(attributes.get("dump", ""))

    def end(self, tag: str) -> None:
        if tag == "sourcefile":
            self.file = None
        elif tag in ("report", "group"):
            self._groups.pop()


def read_xml(content: bytes, report: Report, encoding: str | None = None) -> None:
    """`encoding` overrides the one that the document declares."""
    reader = XmlReader(report.origin, tr("Write the report again."))
    handlers: _Format

    def start(tag: str, attributes: Attributes) -> None:
        nonlocal handlers
        if not reader.parents:
            if tag not in ("coverage", "report"):
                raise unsupported(report, _OTHER_ROOTS.get(tag))
            handlers = (_Cobertura if tag == "coverage" else _Jacoco)(report, reader)
        handlers.start(tag, attributes)

    reader.read(
        BytesIO(content),
        start,
        lambda tag: handlers.end(tag),
        lambda text: handlers.text(text),
        encoding=encoding,
    )


def unsupported(report: Report, format_name: str | None = None) -> InputError:
    """Return the error for a file in another format, with its name if that is known."""
    if format_name is None:
        cause = tr("This is not a Cobertura XML, LCOV, JaCoCo XML or Go coverage report.")
    else:
        cause = tr("faultcast cannot read the {format} format.", format=format_name)
    return InputError(
        tr(
            "{cause} Have the coverage tool write Cobertura XML, LCOV, JaCoCo XML or a Go profile.",
            cause=cause,
        ),
        kind="unsupported",
        place=place(report.origin),
    )
