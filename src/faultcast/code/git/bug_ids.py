"""The ids of the bugs in a tracker's export, which commit messages refer to."""

from faultcast.errors import InputError
from faultcast.messages import tr
from faultcast.tables.reader import TableSource
from faultcast.trackers.api_pages import read_export
from faultcast.trackers.fields import Fields
from faultcast.trackers.selection import select_bugs


def read_bug_ids(source: TableSource) -> tuple[str, ...]:
    """Return the ids of an export's bugs, in lower case. In a plain list, every id is a bug."""
    return read_bug_ids_with_notes(source)[0]


def read_bug_ids_with_notes(source: TableSource) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """Return the ids, and notes that say what was counted and whether the export is whole."""
    table = read_export(source)
    if not Fields(table).has("id"):
        cause = tr("it has no column of ids. Call that column `key`, `number` or `id`.")
        raise InputError(cause, kind="missing", place=table.origin)
    no_bug = tr("it lists no bug. Export the tracker's bugs, or only a column of their ids.")
    try:
        selection = select_bugs(table)
    except InputError as error:
        if error.kind not in ("ambiguous", "insufficient_data"):
            raise
        # The reader's own remedy is a flag of `growth`.
        raise InputError(no_bug, kind=error.kind, place=table.origin) from None
    ids = {key.lower().removeprefix("#") for key in selection.reports.ids[selection.counted]} - {""}
    if not ids:
        raise InputError(no_bug, kind="insufficient_data", place=table.origin)
    total = tr(
        "{file}: {count:,} of its {total:,} reports are bugs.",
        file=table.origin,
        count=len(ids),
        total=len(table),
    )
    return tuple(sorted(ids)), (*table.notes, total)
