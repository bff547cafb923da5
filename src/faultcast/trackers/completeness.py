"""Signs that an export holds only some of a tracker's reports."""

import numpy as np

from faultcast.messages import tr
from faultcast.trackers.exports import JoinedTable
from faultcast.trackers.selection import Selection

# Trackers cut an export off at these sizes, and do not say so.
_LIMITS = (30, 100, 500, 1000, 2000, 3000, 5000, 10_000)
_SMALL_PAGES, _PAGE = (20, 25, 30), 50
_MIN_RUN = 10


def sign_of_missing_reports(selection: Selection, stops_suddenly: bool) -> str | None:
    """Return a clause that says how reports may be missing, or `None` if nothing suggests it.

    `stops_suddenly` is whether the reports end in a silence that their rate does not explain.
    """
    table, reports = selection.fields.table, selection.reports
    sizes = table.sizes if isinstance(table, JoinedTable) else (len(table),)
    is_confirmed = any(getattr(note, "kind", None) == "all_pages" for note in table.notes)
    if not is_confirmed:
        numbers = _consecutive_numbers(selection)
        is_from_the_first = (
            numbers[0] % 100 <= 1 if len(numbers) else not selection.fields.columns("id")
        )
        looks_whole = is_from_the_first and not stops_suddenly
        # The last part of a whole export is seldom as full as the others.
        all_are_full = len(sizes) > 1 and len(set(sizes)) == 1 and _is_page(sizes[0])
        if len(table) in _LIMITS or all_are_full or (_is_page(len(table)) and not looks_whole):
            return tr(
                "it was cut off at exactly {count:,} reports, as trackers do", count=len(table)
            )
        holes = np.diff(numbers)[_MIN_RUN - 1 : -_MIN_RUN + 1] - 1
        if lost := [int(size) for size in holes[holes > 1] if _is_page(size)]:
            return tr("a page is missing where its ids skip {count:,} numbers", count=lost[0])
    if selection.counted.sum() >= _MIN_RUN and reports.is_open.where().all():
        return tr("only the open reports were exported, as none is closed")
    return None


def _is_page(size: int) -> bool:
    return size in _SMALL_PAGES or size % _PAGE == 0


def _consecutive_numbers(selection: Selection) -> np.ndarray:
    """Return the numbers in the ids, in order, if nearly all follow one another."""
    digits = selection.reports.ids.str.replace(r"^\D*", "", regex=True)
    if not digits.str.fullmatch("[0-9]{1,15}").all():
        return np.array([], dtype=int)
    numbers = np.sort(digits.astype("int64[pyarrow]").to_numpy(dtype=int))
    steps = np.diff(numbers)
    return numbers if (steps <= 1).sum() > 0.9 * len(steps) else numbers[:0]
