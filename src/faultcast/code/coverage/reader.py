"""Merge coverage reports into the line coverage of a repository's files."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from faultcast.code.coverage.formats import read_report
from faultcast.code.coverage.matching import Matches, match_paths
from faultcast.code.coverage.paths import PathIndex
from faultcast.code.coverage.report import COVERED, UNCOVERED, FileName, Report
from faultcast.code.files.paths import Scope, language_of
from faultcast.errors import ErrorKind, InputError, quoted
from faultcast.messages import notice, place, tr, warning

# A report is taken for stale when this share of its product files is not in the repository.
_STALE_SHARE = 0.2
# Tests often run just before their change is committed, and clocks differ.
_GRACE_SECONDS = 24 * 3600
# Most callbacks there take one line, and so have only that line to go by.
_JAVASCRIPT = {"js", "cjs", "mjs", "jsx", "ts", "tsx", "vue", "svelte"}
_DEFINED_BY_A_STATEMENT = {"py", "rb", "lua", *_JAVASCRIPT}
_EXAMPLES = 3
_LONGEST_EXAMPLE = 70


@dataclass(frozen=True)
class Coverage:
    """Which lines of a repository's files the tests ran. Lines are numbered from 1.

    states: for each path, the state of each line, as `report` defines it.
    notes: what each report held and what was left out, and warnings.
    """

    states: Mapping[str, bytes]
    notes: tuple[str, ...] = ()

    def share(self, path: str, first_line: int = 1, last_line: int | None = None) -> float | None:
        """Return the covered share of the executable lines in a range, both ends included.

        It is `None` where the reports know of no executable line.
        """
        states = self.states.get(path, b"")
        start, end = max(first_line, 0), len(states) if last_line is None else max(last_line + 1, 0)
        covered = states.count(COVERED, start, end)
        executable = covered + states.count(UNCOVERED, start, end)
        return covered / executable if executable else None

    def function_share(self, path: str, first_line: int, last_line: int) -> float | None:
        """As `share`, but without a first line that runs when the function is only defined."""
        language, whole = language_of(path), self.share(path, first_line, last_line)
        if language not in _DEFINED_BY_A_STATEMENT or not whole:
            return whole
        body = self.share(path, first_line + 1, last_line - (language == "lua"))
        return whole if body is None and language in _JAVASCRIPT else body

    def within(self, folder: str) -> "Coverage":
        """Return the coverage of a folder, by the paths within it."""
        inside = (path for path in self.states if path.startswith(folder))
        return Coverage({path[len(folder) :]: self.states[path] for path in inside}, self.notes)

    def uncovered(self, path: str) -> frozenset[int]:
        """Return the executable lines that no test ran."""
        states = np.frombuffer(self.states.get(path, b""), np.uint8)
        return frozenset(np.flatnonzero(states == UNCOVERED).tolist())


def read_coverage(
    files: Sequence[Path],
    paths: Collection[str],
    *,
    line_counts: Mapping[str, int] | None = None,
    changed_at: Mapping[str, float] | None = None,
) -> Coverage:
    """Read Cobertura XML, LCOV, JaCoCo XML or Go reports. A line is covered if any of them ran it.

    paths: all of the repository's source files, tests included, relative to its root. A file that
        is not among them can be mistaken for another of the same name.
    line_counts, changed_at: each file's length, and the Unix time of its last change, where they
        are known. They show when a report is stale.
    """
    index = PathIndex(paths)
    states: dict[str, bytes] = {}
    notes: list[str] = []
    for file in dict.fromkeys(map(Path, files)):
        report = read_report(file)
        matches = match_paths(report, index)
        if not matches.paths:
            raise _nothing_matches(report, matches)
        matched: dict[str, bytes] = {}
        for name, path in matches.paths.items():
            matched[path] = _merged(matched.get(path, b""), bytes(report.files[name]))
        for path, lines in matched.items():
            states[path] = _merged(states.get(path, b""), lines)
        notes += [*_counts(report, matches, matched), *report.notes]
        if cause := _why_stale(report, matches, matched, line_counts or {}, changed_at or {}):
            text = tr("The report seems stale. {cause} Run the tests again.", cause=cause)
            notes.append(warning(text, kind="stale_coverage", place=place(file)))
    return Coverage(states, tuple(notes))


def _merged(first: bytes, second: bytes) -> bytes:
    if not first:
        return second
    size = max(len(first), len(second))
    padded = (np.frombuffer(states.ljust(size, b"\0"), np.uint8) for states in (first, second))
    return bytes(np.maximum(*padded))


def _nothing_matches(report: Report, matches: Matches) -> InputError:
    if matches.ambiguous:
        cause = tr(
            "Each of the report's paths, such as {examples}, fits several files or none. Have the "
            "coverage tool write paths from the repository's root.",
            examples=_examples(matches.ambiguous),
        )
    else:
        cause = tr(
            "None of the report's files, such as {examples}, is in this repository. Give a report "
            "of this repository's source code.",
            examples=_examples(list(report.files)),
        )
    kind: ErrorKind = "ambiguous" if matches.ambiguous else "conflict"
    return InputError(cause, kind=kind, place=place(report.origin))


def _counts(report: Report, matches: Matches, matched: dict[str, bytes]) -> Iterator[str]:
    origin = place(report.origin)
    covered = sum(states.count(COVERED) for states in matched.values())
    executable = covered + sum(states.count(UNCOVERED) for states in matched.values())
    summary = tr(
        "{format} report. Files matched: {matched:,} of {files:,}. "
        "Lines covered: {covered:,} of {executable:,} ({share:.0%}).",
        format=report.format,
        matched=len(matches.paths),
        files=len(report.files),
        covered=covered,
        executable=executable,
        share=covered / executable,
    )
    yield notice(summary, kind="coverage", place=origin)
    if unmatched := matches.missing + matches.outside:
        text = tr(
            "Files left out because they are not among the repository's source files: "
            "{count:,}, such as {examples}.",
            count=len(unmatched),
            examples=_examples(unmatched),
        )
        yield notice(text, kind="unmatched_coverage", place=origin)
    if matches.ambiguous:
        text = tr(
            "Files left out because their paths are ambiguous: {count:,}, such as {examples}. "
            "Have the coverage tool write paths from the repository's root.",
            count=len(matches.ambiguous),
            examples=_examples(matches.ambiguous),
        )
        yield warning(text, kind="ambiguous_coverage", place=origin)


def _why_stale(
    report: Report,
    matches: Matches,
    matched: dict[str, bytes],
    line_counts: Mapping[str, int],
    changed_at: Mapping[str, float],
) -> str | None:
    # Some tools count the empty line after the last newline. Kotlin numbers inlined code past it.
    shorter = [
        FileName(path)
        for path, states in matched.items()
        if len(states) - 1 > line_counts.get(path, len(states)) + 1 and not path.endswith(".kt")
    ]
    if shorter:
        return tr(
            "Files that end before the lines that it lists: {count:,}, such as {examples}.",
            count=len(shorter),
            examples=_examples(shorter),
        )
    written = (report.timestamp or 0) + _GRACE_SECONDS
    if changed := [FileName(path) for path in matched if changed_at.get(path, 0) > written]:
        return tr(
            "Files that have changed since it was written: {count:,}, such as {examples}.",
            count=len(changed),
            examples=_examples(changed),
        )
    scope = Scope()
    gone = [file for file in matches.missing if scope.holds(file.name.replace("\\", "/"))]
    if len(gone) >= _STALE_SHARE * (len(gone) + len(matched)):
        return tr(
            "Files that are no longer in the repository: {count:,}, such as {examples}.",
            count=len(gone),
            examples=_examples(gone),
        )
    return None


def _examples(files: Sequence[FileName]) -> str:
    """Quote the first few names. A long one keeps its end, which says the most."""
    names = (file.name for file in files[:_EXAMPLES])
    ends = (n if len(n) <= _LONGEST_EXAMPLE else f"...{n[3 - _LONGEST_EXAMPLE :]}" for n in names)
    return ", ".join(quoted(end, _LONGEST_EXAMPLE) for end in ends)
