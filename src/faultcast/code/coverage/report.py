"""One coverage report as it was written, before its paths are matched to the repository."""

from dataclasses import dataclass, field
from typing import NamedTuple

from faultcast.errors import InputError, past_limit, quoted
from faultcast.messages import N_, place, tr

# A file's lines are an array of these states, indexed by line number. The greater state wins when
# reports are merged.
NOT_EXECUTABLE, UNCOVERED, COVERED = 0, 1, 2

MAX_LINE_NUMBER = 1_000_000
MAX_LINES = 100_000_000
# .NET compilers give this number to code that stands on no line of the source.
_HIDDEN_LINE = 0xFEEFEE


class FileName(NamedTuple):
    """`module` is the JaCoCo group that holds the file. Two groups may have files of one name."""

    name: str
    module: str = ""


@dataclass
class Report:
    """origin: the report's own path. source_roots: the folders that its names are relative to."""

    origin: str
    format: str = ""
    files: dict[FileName, bytearray] = field(default_factory=dict)
    source_roots: list[str] = field(default_factory=list)
    timestamp: float | None = None
    notes: list[str] = field(default_factory=list)
    _size: int = 0

    def record(self, file: FileName, line: int, is_covered: bool) -> None:
        if line:
            states = self.states_of(file, line)
            states[line] = COVERED if is_covered else states[line] or UNCOVERED

    def states_of(self, file: FileName, last_line: int) -> bytearray:
        """Return a file's line states, made long enough to hold `last_line`."""
        states = self.files.get(file)
        if states is None:
            states = self.files[file] = bytearray()
        missing = last_line + 1 - len(states)
        if missing > 0:
            self._size += missing
            if self._size > MAX_LINES:
                template = N_(
                    "The report covers more than the limit of {limit:,} lines. "
                    "Leave dependencies and generated code out of it."
                )
                raise past_limit(template, MAX_LINES, place(self.origin))
            states.extend(bytes(missing))
        return states

    def line_number(self, text: str, at: int) -> int:
        """Parse a line number, which is 0 for code that has none. `at` is the report's own line."""
        try:
            number = int(text)
        except ValueError:
            raise self.malformed(
                tr("{text} is not a line number.", text=quoted(text)), at
            ) from None
        if number <= 0 or number == _HIDDEN_LINE:
            return 0
        if number > MAX_LINE_NUMBER:
            raise InputError(
                tr(
                    "The line number {text} is past the limit of {limit:,}. "
                    "Leave that file out of the report.",
                    text=quoted(text),
                    limit=MAX_LINE_NUMBER,
                ),
                kind="too_large",
                place=place(self.origin, line=at),
            )
        return number

    def is_hit(self, text: str, at: int) -> bool:
        """Parse a count of executions. A negative one has overflowed, so the line did run."""
        try:
            count = float(text)
        except ValueError:
            count = float("nan")
        if count != count:
            raise self.malformed(tr("{text} is not a count of executions.", text=quoted(text)), at)
        return count != 0

    def malformed(self, cause: str, at: int) -> InputError:
        return InputError(
            tr("{cause} Write the report again.", cause=cause),
            kind="malformed",
            place=place(self.origin, line=at),
        )
