"""Parse what `git diff --raw -p -U0` prints into hunks, and find the lines that only moved."""

import re
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from faultcast.code.files.content import as_narrow_text, kind_of_content, may_decide_kind
from faultcast.code.files.other_files import SCRIPT, TEXT
from faultcast.code.files.paths import language_of
from faultcast.code.git.blobs import MAX_SOURCE_BYTES
from faultcast.code.git.comparing import diff_of
from faultcast.code.git.fix_evidence import ChangelogEntry
from faultcast.code.history.reformatting import (
    has_same_characters,
    has_same_lines,
    has_same_tokens,
    is_same_program,
)

_HUNK = re.compile(rb"-(\d+)(?:,(\d+))? \+\d+(?:,(\d+))? @@ ?(.*)")
_BLANK_OR_COMMENT = re.compile(rb"\n[+-][ \t]*(?:\r?(?=\n|\Z)|#(?![a-z\[])|//|/\*|\*[ /\r\n])")
_BRANCHES = (b"if ", b"if(", b"for ", b"for(", b"while", b"case ", b" && ", b" || ", b"catch")
_FIRST_INDENT = re.compile(rb"\n[+-]([ \t]*)[^\s#]")
# A shorter line, such as `return None`, is too common to tell where it came from.
_MIN_DISTINCTIVE_LENGTH = 12
_MIN_MOVED_LINES = 3
_MAX_LINES_TO_MATCH = 200_000
_MAX_CHANGELOG_ENTRIES = 20
_MAX_ENTRY_LENGTH = 400


class Hunk(NamedTuple):
    """Replace `removed` lines, from the zero-based `start` in the old file, with `added` lines.

    new_code: the added lines that are not blank, comments, moved or reformatted.
    moves: runs of added lines that stood elsewhere before. Each has its offset in the hunk, its
    length, and its position among all the lines that the patch removes.
    """

    start: int
    removed: int
    added: int
    new_code: int
    is_reformatting: bool
    moves: list[tuple[int, int, int]]


class FileDiff(NamedTuple):
    """A new file has no `old_path`, and a deleted one no `path`. `blob` is the new content's id.

    kind: why the new content is left out, such as "generated", or else an empty text. It is `None`
    if the edit cannot have changed that.
    """

    old_path: str | None
    path: str | None
    blob: str
    hunks: list[Hunk]
    branches_added: int = 0
    kind: str | None = None

    @property
    def added(self) -> int:
        return sum(hunk.added for hunk in self.hunks)

    @property
    def removed(self) -> int:
        return sum(hunk.removed for hunk in self.hunks)

    @property
    def is_edited(self) -> bool:
        """Whether the file still exists, with more than its name or its layout changed."""
        return self.path is not None and not all(hunk.is_reformatting for hunk in self.hunks)


class Patch(NamedTuple):
    files: list[FileDiff]
    changelog: list[ChangelogEntry]

    @classmethod
    def from_lists(cls, stored: list[Any]) -> "Patch":
        files = [
            FileDiff(old_path, path, blob, list(map(Hunk._make, hunks)), *rest)
            for old_path, path, blob, hunks, *rest in stored[0]
        ]
        return cls(files, list(map(ChangelogEntry._make, stored[1])))


class RawEntry(NamedTuple):
    """A line of `git diff --raw`. A side that is no plain file has no path."""

    old_path: str | None
    path: str | None
    old_blob: str
    blob: str
    is_retyped: bool


LanguageOf = Callable[[str], str | None]
ReadFile = Callable[[RawEntry], tuple[bytes, bytes]]
"""Gives a file's old and new content, for the few cases in which its hunks tell too little."""


class _Edit(NamedTuple):
    """A hunk and its two texts, in which each line follows a line break and a sign."""

    hunk: Hunk
    removed: bytes
    added: bytes


def parse_patch(text: bytes, read: ReadFile, language_of: LanguageOf = language_of) -> Patch:
    """Parse one commit's raw entries and patches. Files that are not source are changelogs."""
    # Every line of content starts with a sign, so none can be taken for a header.
    listing, *sections = text.split(b"\ndiff --git ")
    patch, matcher = Patch([], []), _MoveMatcher()
    bodies = iter(sections)
    for entry in _raw_entries(listing):
        body = next(bodies, b"")
        if entry.is_retyped:  # git shows a link that becomes a file as a deletion and an addition.
            addition = next(bodies, b"")
            body = addition if entry.path else body
        name = entry.path or entry.old_path
        if name is None:
            continue
        header, *pieces = body.split(b"\n@@ ")
        # To git, UTF-16 is binary, and so is any file that an attribute marks with `-diff`.
        if is_opaque := b"\nBinary files " in header or b"\0" in body:
            old, new = ({"file": _as_text(content)} for content in read(entry))
            pieces = diff_of(old, new, "--text").split(b"\n@@ ")[1:] if old != new else []
        if language := language_of(name):
            patch.files.append(_file_diff(entry, pieces, language, is_opaque, read, matcher))
        elif entry.path:
            patch.changelog.extend(_changelog_entries(name, pieces[:_MAX_CHANGELOG_ENTRIES]))
    matcher.mark_moves()
    del patch.changelog[_MAX_CHANGELOG_ENTRIES:]
    return patch


def unquoted_path(name: bytes) -> str:
    """Undo the C-style quoting that git gives to names with control characters."""
    if name.startswith(b'"'):
        name = name[1:-1].decode("unicode_escape").encode("latin-1")
    return name.decode(errors="surrogateescape")


def _raw_entries(listing: bytes) -> Iterator[RawEntry]:
    for entry in listing.split(b"\n"):
        if entry.startswith(b":"):
            description, *names = entry.split(b"\t")
            old_mode, mode, old_blob, blob, status = description.decode().split()
            old_path = unquoted_path(names[0]) if old_mode.startswith(":100") else None
            path = unquoted_path(names[-1]) if mode.startswith("100") else None
            yield RawEntry(old_path, path, old_blob, blob, status == "T")


def _as_text(content: bytes) -> bytes:
    """A file that is binary or too large has no lines."""
    return (len(content) <= MAX_SOURCE_BYTES and as_narrow_text(content)) or b""


def _file_diff(
    entry: RawEntry,
    pieces: list[bytes],
    language: str,
    is_opaque: bool,
    read: ReadFile,
    matcher: "_MoveMatcher",
) -> FileDiff:
    edits = [_parse_hunk(piece, language) for piece in pieces]
    if language not in (TEXT, SCRIPT) and any(edit.hunk.is_reformatting for edit in edits):
        edits = _confirmed(edits, entry, language, read)
    hunks: list[Hunk] = []
    branches, may_change_kind = 0, is_opaque
    for hunk, removed, added in edits:
        hunks.append(hunk)
        matcher.add(hunks, removed, added)
        if hunk.new_code:
            branches += sum(map(added.count, _BRANCHES))
        may_change_kind = (
            may_change_kind
            or (language == SCRIPT and hunk.start == 0)
            or may_decide_kind(added, hunk.added, hunk.start)
            or may_decide_kind(removed, hunk.removed, hunk.start)
        )
    kind = kind_of_content(read(entry)[1], language) if may_change_kind and entry.path else None
    return FileDiff(entry.old_path, entry.path, entry.blob, hunks, branches, kind)


def _parse_hunk(piece: bytes, language: str) -> _Edit:
    header = _HUNK.match(piece)
    assert header is not None, "git prints no other hunk header"
    start, removed, added = int(header[1]), int(header[2] or 1), int(header[3] or 1)
    body = piece[header.end() :].replace(b"\n\\ No newline at end of file", b"").rstrip(b"\n")
    middle = body.find(b"\n+") if added else len(body)
    removed_text, added_text = body[:middle], body[middle:]
    old, new = removed_text.replace(b"\n-", b"\n"), added_text.replace(b"\n+", b"\n")
    is_reformatting = has_same_characters(old, new) and (
        has_same_lines(old, new)
        if language in (TEXT, SCRIPT)
        else has_same_tokens(old, new, language)
    )
    new_code = 0 if is_reformatting else _code_lines(added_text, added)
    hunk = Hunk(start - bool(removed), removed, added, new_code, is_reformatting, [])
    return _Edit(hunk, removed_text, added_text)


def _code_lines(text: bytes, lines: int) -> int:
    return lines - len(_BLANK_OR_COMMENT.findall(text))


def _confirmed(edits: list[_Edit], entry: RawEntry, language: str, read: ReadFile) -> list[_Edit]:
    """Check the hunks that seem to reformat. One may lie within a long string, or end a block."""
    if not all(edit.hunk.is_reformatting for edit in edits):
        return [_as_real(e) if language == "py" and _is_reindented(e) else e for e in edits]
    old, new = map(_as_text, read(entry))
    return edits if is_same_program(old, new, language) else list(map(_as_real, edits))


def _is_reindented(edit: _Edit) -> bool:
    old, new = _FIRST_INDENT.search(edit.removed), _FIRST_INDENT.search(edit.added)
    return bool(old and new and old[1] != new[1])


def _as_real(edit: _Edit) -> _Edit:
    new_code = _code_lines(edit.added, edit.hunk.added)
    return edit._replace(hunk=edit.hunk._replace(is_reformatting=False, new_code=new_code))


def _changelog_entries(path: str, pieces: list[bytes]) -> Iterator[ChangelogEntry]:
    for piece in pieces:
        header, *lines = piece.decode(errors="replace").split("\n")
        if text := "\n".join(line[1:] for line in lines if line.startswith("+")).strip():
            yield ChangelogEntry(path, header.partition("@@")[2].strip(), text[:_MAX_ENTRY_LENGTH])


class _MoveMatcher:
    """Match added lines with removed lines of the same text, indentation aside."""

    def __init__(self) -> None:
        self._hunks: list[tuple[list[Hunk], int, bytes, bytes]] = []
        self._removed = self._added = 0

    def add(self, hunks: list[Hunk], removed_text: bytes, added_text: bytes) -> None:
        self._hunks.append((hunks, len(hunks) - 1, removed_text, added_text))
        self._removed += hunks[-1].removed
        self._added += hunks[-1].added

    def mark_moves(self) -> None:
        if not (0 < self._removed <= _MAX_LINES_TO_MATCH and self._added):
            return
        removed = _stripped(b"".join(text for _, _, text, _ in self._hunks), b"\n-")
        anywhere = _positions(removed, 0, len(removed))
        end = 0
        for hunks, index, _, added_text in self._hunks:
            hunk = hunks[index]
            start, end = end, end + hunk.removed
            if hunk.is_reformatting or not anywhere:
                continue
            added = _stripped(added_text, b"\n+")
            if anywhere.keys().isdisjoint(added):
                continue
            here = _positions(removed, start, end)
            hunk.moves.extend(_runs(added, removed, here, anywhere))
            kept = hunk.added - sum(length for _, length, _ in hunk.moves)
            hunks[index] = hunk._replace(new_code=round(hunk.new_code * kept / hunk.added))


def _stripped(text: bytes, sign: bytes) -> list[bytes]:
    return list(map(bytes.strip, text.split(sign)[1:]))


def _positions(lines: list[bytes], start: int, end: int) -> dict[bytes, int]:
    """Map each distinctive text to its first position."""
    return {
        lines[at]: at
        for at in range(end - 1, start - 1, -1)
        if len(lines[at]) >= _MIN_DISTINCTIVE_LENGTH
    }


def _runs(
    added: list[bytes], removed: list[bytes], here: dict[bytes, int], anywhere: dict[bytes, int]
) -> Iterator[tuple[int, int, int]]:
    """One line is enough within a hunk. A block from elsewhere needs several."""
    taken = 0
    for at, line in enumerate(added):
        if at < taken or line not in anywhere:
            continue
        shift = here.get(line, anywhere[line]) - at
        first, end = at, at + 1
        while first > max(taken, -shift) and added[first - 1] == removed[first - 1 + shift]:
            first -= 1
        while end < min(len(added), len(removed) - shift) and added[end] == removed[end + shift]:
            end += 1
        if line in here or end - first >= _MIN_MOVED_LINES:
            yield first, end - first, first + shift
            taken = end
