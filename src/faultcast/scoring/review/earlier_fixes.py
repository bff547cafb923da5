"""The earlier fixes whose lines a change edits or removes, and those that it undoes."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from faultcast.code.git.remote import commit_pages
from faultcast.code.git.repository import Repository
from faultcast.code.history.commits import PRODUCT
from faultcast.code.history.dates import date_of
from faultcast.code.history.mainline import Commit
from faultcast.code.history.patches import FileDiff
from faultcast.code.history.process_metrics import packed_pairs
from faultcast.code.history.state import History
from faultcast.scoring.review.edits import Edit, edits_of, past_contents, past_patches

_MAX_FIXES_TO_COMPARE = 40
_MAX_LINES_OF_A_SMALL_FIX = 30
_CHECK = re.compile(r"\b(if|unless|guard|assert|try|catch|except|rescue|lock|synchronized)\b")
# An import comes and goes with the code that needs it. The last is a line of a list of them in Go.
_IMPORT = re.compile(
    r"(import|#include|(pub )?use|require(_relative)?) |from \S+ import |using [\w.]+;|#\[cfg\("
    r'|"[\w./-]+"$'
)


@dataclass(frozen=True)
class EarlierFix:
    """path, line: where the change first touches the fix, in the new file or in a deleted one.

    is_removed: nothing takes the place of the fix's lines there.
    lines: how many of the fix's lines of code the change edits or removes.
    fix_lines: how many lines of product code the fix added, which says how focused it was.
    """

    commit: str
    subject: str
    date: str
    path: str
    line: int
    is_undone: bool
    is_removed: bool
    lines: int
    fix_lines: int
    url: str | None


def earlier_fixes(
    repository: Repository, history: History, edits: Sequence[Edit]
) -> list[EarlierFix]:
    """`history` ends before the change. Those that are undone come first, then the latest."""
    touched: dict[int, list[tuple[Edit, int]]] = {}
    for edit in edits:
        for number, lines in _fixes_at(history, edit).items():
            touched.setdefault(number, []).append((edit, lines))
    if not touched:
        return []
    undoing, pages = dict(_undone(repository, history, touched, edits)), commit_pages(repository)
    past, (added, _) = packed_pairs([file.edits for file in history.files.packed(history.files)], 3)
    sizes = np.bincount(past.change, added, len(history.changes))
    found = []
    for number in sorted(touched, key=lambda number: (number not in undoing, -number)):
        editing = [(edit, lines) for edit, lines in touched[number] if lines]
        if number not in undoing and not editing:
            continue
        edit, fix = undoing.get(number) or editing[0][0], history.changes[number]
        found.append(
            EarlierFix(
                *(fix.id, fix.subject, date_of(fix.time)),
                path=edit.diff.path or edit.diff.old_path or "",
                line=_line(history, edit, number),
                is_undone=number in undoing,
                is_removed=not edit.hunk.added,
                lines=sum(lines for _, lines in editing),
                fix_lines=int(sizes[number]),
                url=pages and pages + fix.id,
            )
        )
    return found


def _fixes_at(history: History, edit: Edit) -> dict[int, int]:
    """Count the removed lines by the fix that wrote them. A fix that deleted here has none."""
    file = history.files.get(edit.diff.old_path or "")
    if file is None:
        return {}
    lost, hunk = edit.lost, edit.hunk
    gone = (at for at, text in edit.removed.items() if text in lost and not _IMPORT.match(text))
    counts = Counter(file.lines[at][1] for at in gone if at < len(file.lines))
    # A deletion leaves its mark on the line above it, and a diff may place it a little apart.
    near = file.lines[max(hunk.start - 3, 0) : hunk.start + hunk.removed + 2] if edit.added else []
    numbers = {*counts, *(number for line in near for number in line[2])}
    return {number: counts[number] for number in numbers if history.changes[number].is_fix}


def _line(history: History, edit: Edit, number: int) -> int:
    """Return the new line that stands where the fix's first line stood."""
    lines, hunk = history.files[edit.diff.old_path or ""].lines, edit.hunk
    first = next((at for at in edit.removed if lines[at : at + 1] and lines[at][1] == number), None)
    if first is None:
        return min(edit.added, default=edit.line)
    if edit.diff.path is None:
        return first + 1
    return edit.line + min(first - hunk.start, max(hunk.added - 1, 0))


def _undone(
    repository: Repository,
    history: History,
    touched: dict[int, list[tuple[Edit, int]]],
    edits: Sequence[Edit],
) -> Iterator[tuple[int, Edit]]:
    """Yield each fix that the change reverses in substance, with the first edit that does so."""
    ranked = sorted(touched, key=lambda n: (not any(lines for _, lines in touched[n]), -n))
    numbers = [n for n in ranked if not history.changes[n].is_imported][:_MAX_FIXES_TO_COMPARE]
    written = [_words(text) for edit in edits for text in edit.gained]
    with past_contents(repository) as read:

        def of_product(commit: Commit, diff: FileDiff) -> tuple[bytes | None, bytes | None] | None:
            return read(commit, diff) if history.classify(diff.path or "") == PRODUCT else None

        patches = past_patches(repository, history, numbers)
        for number, (commit, patch) in zip(numbers, patches, strict=True):
            own = edits_of(patch, partial(of_product, commit))
            reversals = {
                one: edit
                for edit, lines in touched[number]
                # The file may have been renamed since.
                for one in [one for one in own if one.diff.path == edit.diff.old_path] or own
                if edit.diff.path and _reverses(edit, one, lines, written)
            }
            if reversals and _is_the_substance(reversals, own):
                yield number, next(iter(reversals.values()))


def _is_the_substance(hunks: Collection[Edit], fix: Collection[Edit]) -> bool:
    """A third of a fix is, as is a small fix's check or corrected line. A declaration is not."""

    def size(edits: Collection[Edit]) -> int:
        return sum(_without_imports(edit.gained + edit.lost).total() for edit in edits)

    decides = any((h.gained and h.lost) or any(map(_CHECK.search, h.gained)) for h in hunks)
    return 3 * size(hunks) >= size(fix) or (decides and size(fix) <= _MAX_LINES_OF_A_SMALL_FIX)


def _reverses(edit: Edit, fix: Edit, lines_of_the_fix: int, written: list[set[str]]) -> bool:
    """Whether `edit` takes out all that one hunk of a fix added, and puts back what it removed."""
    wrote, deleted = _without_imports(fix.gained), _without_imports(fix.lost)
    lost, gained = edit.lost, edit.gained
    if (
        not (wrote or deleted)
        or wrote - lost
        or deleted - gained
        or (wrote and not lines_of_the_fix)
    ):
        return False
    if wrote and deleted:
        return True
    if deleted:
        return 2 * deleted.total() >= gained.total()
    # To replace the fix's lines is to rewrite it, and they may just go with the code around them.
    if gained or 2 * wrote.total() <= lost.total():
        return False
    # A check that comes back elsewhere in the change, perhaps widened, has only moved.
    return not any(map(_words(next(iter(wrote))).issubset, written))


def _words(text: str) -> set[str]:
    return set(re.findall(r"\w+", text))


def _without_imports(lines: Counter[str]) -> Counter[str]:
    return Counter({text: count for text, count in lines.items() if not _IMPORT.match(text)})
