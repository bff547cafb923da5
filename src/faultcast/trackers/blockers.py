"""Which reports are severe enough to hold up a release, and whose severity is not understood."""

from collections.abc import Sequence
from dataclasses import dataclass

from faultcast.trackers import vocabulary
from faultcast.trackers.coded import Coded, combined
from faultcast.trackers.column_names import key_of
from faultcast.trackers.selection import NO_VALUE, Selection, chosen_keys
from faultcast.trackers.versions import value_key


@dataclass(frozen=True, eq=False)
class Levels:
    """For each report, the level for which it is `blocking`, and any level that is `unknown`."""

    blocking: Coded[str | None]
    unknown: Coded[str | None]


def levels_of(selection: Selection, named: Sequence[str] = ()) -> Levels:
    """Rate every report of an export, whatever its type.

    Blocker and critical count in any wording, as do severity 0 or 1 and priority 0. Priority 1
    counts where it is the top of the scale and there is no severity. `named` adds other levels or
    labels. Whoever names a level, or `none`, has said which of the unknown levels block.
    """
    reports, wanted = selection.reports, [name for name in named if key_of(name) != "none"]
    levels = dict.fromkeys(filter(None, (*reports.severity.values, *reports.priority.values)))
    labels = dict.fromkeys(label for row in reports.labels.values for label in row)
    extra = chosen_keys(selection.fields.table, levels | labels, wanted, "--blocking")
    is_stated = len(wanted) < len(named) or not extra.isdisjoint(map(value_key, levels))
    has_zero = 0 in map(vocabulary.numbered_level, reports.priority.values)

    def chosen(values: Sequence[str]) -> str | None:
        return next((name for name in values if extra and name and value_key(name) in extra), None)

    def blocking(severity: str, priority: str, label: str | None, flag: str | None) -> str | None:
        top_priorities = (0,) if has_zero or severity else (0, 1)
        for level, prefix, numbers in ((severity, "S", (0, 1)), (priority, "P", top_priorities)):
            if vocabulary.is_blocking(level) or vocabulary.numbered_level(level) in numbers:
                return prefix + level if level.isdecimal() else level
        return chosen((severity, priority)) or label or flag

    # Where most bugs have a level, one with none has not been triaged.
    is_rated = reports.severity.where() | reports.priority.where()
    is_untriaged = selection.is_bug & ~is_rated & (is_rated[selection.is_bug].mean() > 0.5)

    def unknown(severity: str, priority: str, untriaged: bool, level: str | None) -> str | None:
        odd = [
            name for name in (severity, priority) if name and not vocabulary.is_known_level(name)
        ]
        if not odd and not has_zero and vocabulary.numbered_level(priority) == 1:
            odd = [
                priority
            ]  # Beside a lesser severity, the top priority blocks only in some teams.
        return None if level or is_stated else next(iter(odd), NO_VALUE if untriaged else None)

    own = reports.severity, reports.priority
    found = combined(blocking, *own, reports.labels.map(chosen), selection.fields.blocking_flags())
    return Levels(found, combined(unknown, *own, Coded(is_untriaged * 1, [False, True]), found))
