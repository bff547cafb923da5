"""Which reports count as failures, and why each of the others was left out."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from faultcast.errors import InputError, listed, quoted, suggestion
from faultcast.messages import N_, notice, tr, tr_plural, warning
from faultcast.tables.table import Table
from faultcast.trackers import vocabulary
from faultcast.trackers.coded import Coded, combined, constant
from faultcast.trackers.column_names import column_key, key_of
from faultcast.trackers.fields import Fields, Values
from faultcast.trackers.reports import Names, Reports, read_reports
from faultcast.trackers.versions import Release, value_key

Rule = Coded[str | None]
"""For each report, the value for which it is left out, or `None` if it is kept."""

NO_VALUE = "(none)"
_REASONS = {
    "repeated": N_("Left out {count:,} that were listed twice."),
    "pull_request": N_("Left out {count:,} that are pull requests."),
    "type": N_("Left out {count:,} by type or label ({values})."),
    "version": N_("Left out {count:,} by version ({values})."),
    "component": N_("Left out {count:,} by component ({values})."),
    "resolution": N_("Left out {count:,} by resolution ({values})."),
}
_HINTS = {
    "type": N_("To choose the types, give --type."),
    "resolution": N_("To choose the resolutions, give --resolution."),
}
# Above this share of the bugs, reports that nobody has classified could change the trend.
_UNCLASSIFIED_SHARE = 0.2


@dataclass(frozen=True, kw_only=True)
class Filters:
    """The values to keep. An empty filter applies the default rule, and `all` keeps everything."""

    types: Sequence[str] = ()
    resolutions: Sequence[str] = ()
    versions: Sequence[str] = ()
    components: Sequence[str] = ()


@dataclass(frozen=True, eq=False, kw_only=True)
class Selection:
    """The reports of an export, and which of them count. Each array is a mask of the reports.

    Attributes
    ----------
    rules : dict
        For each reason to leave a report out, the value for which each report is.
    doubtful : dict
        For some of those reasons, the reports that were left out on a guess.
    left_out : dict
        For each reason, the number of reports left out for each value.
    could_block : numpy.ndarray
        The reports of any type and component that do not clearly belong to another release.
    notes : tuple of str
        What was counted and left out, and any doubts.
    """

    fields: Fields
    reports: Reports
    filters: Filters
    rules: dict[str, Rule]
    doubtful: dict[str, np.ndarray]
    left_out: dict[str, dict[str, int]]
    could_block: np.ndarray
    notes: tuple[str, ...]

    @property
    def counted(self) -> np.ndarray:
        """The reports that are failures."""
        return self.counted_with(())

    @property
    def is_bug(self) -> np.ndarray:
        return self._kept("repeated", "pull_request", "type")

    @property
    def bugs(self) -> np.ndarray:
        """The failures, and the other real bugs that affect the release or are planned for it."""
        in_scope = self._kept("version")
        if release := _release(self.filters):
            in_scope |= self.reports.planned.where(lambda row: any(map(release.includes, row)))
        is_real = ~self.reports.outcomes.map(_not_a_failure).where()
        return self.counted | (self.is_bug & in_scope & self._kept("component") & is_real)

    def counted_with(self, reasons: Collection[str]) -> np.ndarray:
        """Return the failures, were the reports that are doubtful for these reasons to count."""
        return np.logical_and.reduce(
            [self._kept(name) | (name in reasons and self.doubtful[name]) for name in self.rules]
        )

    def _kept(self, *reasons: str) -> np.ndarray:
        return ~np.logical_or.reduce([self.rules[reason].where() for reason in reasons])


def select_bugs(table: Table, filters: Filters | None = None) -> Selection:
    """Read a tracker's export, and pick the reports that are failures."""
    fields, filters = Fields(table), filters or Filters()
    reports = read_reports(fields)
    issues, release = ~reports.is_pull_request, _release(filters)
    rules: dict[str, Rule] = {
        "repeated": Coded(_repeated(fields, reports) * 1, [None, NO_VALUE]),
        "pull_request": Coded(reports.is_pull_request * 1, [None, NO_VALUE]),
        "type": _type_rule(fields, reports, filters.types),
        "version": _version_rule(table, reports, filters.versions),
        "component": _filter(table, reports.components, filters.components, "--component"),
        "resolution": _resolution_rule(table, reports, filters.resolutions),
    }
    kept, left_out = np.ones(len(table), dtype=bool), {}
    for reason, rule in rules.items():
        if (dropped := kept & rule.where()).any():
            left_out[reason] = {str(name): n for name, n in rule.counts(dropped).most_common()}
        kept &= ~dropped
    notes = [left_out_text(reason, values) for reason, values in left_out.items()]
    notes += [tr(hint) for reason, hint in _HINTS.items() if reason in left_out]
    if not kept.any():
        cause = tr("no report is left to count. {reasons}", reasons=" ".join(notes))
        raise InputError(cause, kind="insufficient_data", place=table.origin)
    total = tr_plural(
        "counted {count:,} bug among {total:,} reports.",
        "counted {count:,} bugs among {total:,} reports.",
        int(kept.sum()),
        total=len(table),
    )
    has_kinds = bool((_kinds(reports).where() & issues).any())
    doubts = (
        [] if filters.types else _doubts(fields, has_kinds, left_out.get("type", {}), kept.sum())
    )
    could_block = ~rules["repeated"].where()
    if release:
        could_block &= combined(release.is_blocked_by, reports.affected, reports.planned).where()
    return Selection(
        fields=fields,
        reports=reports,
        filters=filters,
        rules=rules,
        doubtful=_doubtful(reports, filters),
        left_out=left_out,
        could_block=could_block,
        notes=(notice(" ".join([total, *notes]), kind="counted", place=table.origin), *doubts),
    )


def chosen_keys(table: Table, known: Iterable[str], wanted: Sequence[str], flag: str) -> set[str]:
    """Return the keys of the values that a flag names. Each must occur in the export."""
    names = {value_key(name): name for name in known} if wanted else {}
    keys = set()
    for text in wanted:
        for name in [text] if value_key(text) in names else text.split(","):
            if value_key(name) not in names:
                raise _absent(table, flag, name, names.values())
            keys.add(value_key(name))
    return keys


def left_out_text(reason: str, values: Mapping[str, int]) -> str:
    return tr(_REASONS[reason], count=sum(values.values()), values=with_counts(values))


def with_counts(values: Mapping[str, int], limit: int = 6) -> str:
    """Return the likes of `Story 3, Task 1`, with a colon where a value ends in a digit."""
    marks = ((value_text(name), ":" * name[-1:].isdecimal(), n) for name, n in values.items())
    return listed((f"{name}{mark} {count:,}" for name, mark, count in marks), limit)


def value_text(value: str) -> str:
    return tr("(none)") if value == NO_VALUE else value


def _absent(table: Table, flag: str, name: str, known: Collection[str]) -> InputError:
    cause = tr(
        "no report has {flag} {name}. {hint}",
        flag=flag,
        name=quoted(name),
        hint=suggestion(name, known) if known else tr("The export has no such column."),
    )
    return InputError(cause, kind="unknown_name", place=table.origin)


def _names(wanted: Sequence[str]) -> list[str]:
    """Return the names in a filter, or none if it keeps everything."""
    names = [name.strip() for text in wanted for name in text.split(",")]
    return [] if "all" in map(key_of, names) else names


def _release(filters: Filters) -> Release | None:
    return Release(names) if (names := _names(filters.versions)) else None


def _repeated(fields: Fields, reports: Reports) -> np.ndarray:
    """Mark the repeats in an export that was joined from overlapping pages."""
    table, ids = fields.table, fields.columns("id")
    repeated = np.zeros(len(table), dtype=bool)
    if reports.ids.is_unique or not ids:
        return repeated
    # Two repositories can both have an issue 12, so a bare number is not enough.
    same = [ids[0]]
    if table.kind(ids[0]) != "text":
        details = [*fields.columns("created"), *fields.columns("title"), *fields.columns("url")]
        same = [*same, *details] if fields.columns("title") else table.columns
    # Of two copies that differ in state, the open one is kept, so that no blocker is lost.
    order = np.argsort(~reports.is_open.where(), kind="stable")
    repeated[order] = table.cells.iloc[order].duplicated(same).to_numpy()
    return repeated & (reports.ids != "").to_numpy(dtype=bool)


def _filter(table: Table, values: Values, wanted: Sequence[str], flag: str) -> Rule:
    if not _names(wanted):
        return constant(None, len(table))
    known = dict.fromkeys(value for row in values.values for value in row)
    keys = chosen_keys(table, known, wanted, flag)
    kept = {value for value in known if value_key(value) in keys}
    return values.map(lambda row: _shown(row) if kept.isdisjoint(row) else None)


def _version_rule(table: Table, reports: Reports, wanted: Sequence[str]) -> Rule:
    if not (names := _names(wanted)):
        return constant(None, len(table))
    rows = (*reports.affected.values, *reports.planned.values)
    known = dict.fromkeys(value for row in rows for value in row)
    for name in names:
        if not any(map(Release([name]).includes, known)):
            raise _absent(table, "--in-version", name, known)
    kept = set(filter(Release(names).includes, known))
    if kept.isdisjoint(value for row in reports.affected.values for value in row):
        # The export names this release only as a plan, as when `Found In` holds build numbers.
        return reports.planned.map(lambda row: _shown(row) if kept.isdisjoint(row) else None)
    return reports.versions.map(lambda row: _shown(row) if kept.isdisjoint(row) else None)


def _shown(values: Sequence[str]) -> str:
    return values[0] if values else NO_VALUE


def _kinds(reports: Reports) -> Values:
    """Return each report's type and labels. Its own type overrules a label that names another."""
    types = {value_key(name) for name in reports.type.values if name}

    def kinds(own: str, labels: Names) -> Names:
        return (own, *(name for name in labels if value_key(name) not in types)) if own else labels

    return combined(kinds, reports.type, reports.labels)


def _is_bug(own: str, labels: Names) -> bool:
    return vocabulary.is_bug_type(own) if own else any(map(vocabulary.is_bug_label, labels))


def _holds_only_bugs(fields: Fields) -> bool:
    """Whether the columns are those of a list of bugs, such as Bugzilla's or Sentry's."""
    keys = [column_key(column) for column in (*fields.columns("id"), *fields.columns("created"))]
    return not {"bugid", "defectid", "bug", "firstseen"}.isdisjoint(keys) or fields.has("is_open")


def _type_rule(fields: Fields, reports: Reports, wanted: Sequence[str]) -> Rule:
    issues, kinds = ~reports.is_pull_request, _kinds(reports)
    is_bug = combined(_is_bug, reports.type, reports.labels)
    has_bugs, known = (is_bug.where() & issues).any(), kinds.counts(issues)
    # `--type bug` also means the tracker's own word for it, such as `Fehler`.
    if has_bugs and [key_of(name) for name in wanted] == ["bug"]:
        is_literal = any(key_of(name) == "bug" for row in known for name in row)
        wanted = wanted if is_literal else ()
    if wanted:
        return _filter(fields.table, kinds, wanted, "--type")
    types = reports.type.counts(issues & reports.type.where())
    classified = bool(types) or (any(known) and not _holds_only_bugs(fields))
    if classified and not has_bugs:
        raise _no_bugs(fields.table, types, known)

    def rule(severity: str, is_bug: bool, kind: str) -> str | None:
        if vocabulary.is_enhancement(severity):
            return severity
        return None if is_bug or not classified else kind

    return combined(rule, reports.severity, is_bug, kinds.map(_shown))


def _no_bugs(table: Table, types: Counter[str], kinds: Counter[Names]) -> InputError:
    if types:
        cause = tr(
            "none of its types ({names}) is a bug. Name those that are failures with --type, or "
            "pass --type all.",
            names=listed(name for name, _ in types.most_common()),
        )
    else:
        labels = Counter(label for row in kinds.elements() for label in row)
        cause = tr(
            "none of its labels ({names}) marks a bug. Name those that do with --type, or pass "
            "--type all.",
            names=listed(name for name, _ in labels.most_common()),
        )
    return InputError(cause, kind="ambiguous", place=table.origin)


def _not_a_failure(outcomes: Names) -> str | None:
    return next(filter(vocabulary.is_not_a_failure, outcomes), None)


def _resolution_rule(table: Table, reports: Reports, wanted: Sequence[str]) -> Rule:
    if not wanted:
        return reports.outcomes.map(_not_a_failure)
    resolutions: Values = reports.resolutions.map(lambda row: row or ("Unresolved",))
    return _filter(table, resolutions, wanted, "--resolution")


def _doubtful(reports: Reports, filters: Filters) -> dict[str, np.ndarray]:
    """Mark the reports that a rule may leave out although nothing says that they do not belong."""

    def may_be_bug(own: str, labels: Names) -> bool:
        if any(map(vocabulary.is_bug_label, labels)) or vocabulary.may_be_bug_type(own):
            return True
        return not any(map(vocabulary.names_other_work, (own,) if own else labels))

    doubtful = {"component": ~reports.components.where()}
    if not filters.types:
        doubtful["type"] = combined(may_be_bug, reports.type, reports.labels).where()
        doubtful["type"] &= ~reports.severity.where(vocabulary.is_enhancement)
    if release := _release(filters):
        # Where bugs name the version that they affect, a plan does not say where one was found.
        names_affected = reports.affected.where(lambda row: any(map(release.includes, row))).any()
        found_in = reports.affected if names_affected else reports.planned
        doubtful["version"] = ~found_in.where(lambda row: any(map(release.is_comparable, row)))
        for versions in (reports.affected, reports.planned):
            doubtful["version"] |= versions.where(lambda row: any(map(release.overlaps, row)))
    return doubtful


def _doubts(fields: Fields, has_kinds: bool, left_out: dict[str, int], counted: int) -> list[str]:
    """Warn of reports that may be bugs and were left out, or may not be and were counted."""
    doubts: list[str] = []
    origin = fields.table.origin
    if not has_kinds and _is_general_tracker(fields):
        cause = tr(
            "it has no types or labels that tell bugs from other work. Export them too or, if "
            "every report is a bug, pass --type all."
        )
        doubts.append(warning(cause, kind="unknown_types", place=origin))
    if doubtful := [name for name in left_out if vocabulary.may_be_bug_type(name)]:
        cause = tr(
            "reports marked {names} were left out. If they are failures, name them with --type, "
            "beside the bugs.",
            names=listed(doubtful),
        )
        doubts.append(warning(cause, kind="doubtful_types", place=origin))
    if left_out.get(NO_VALUE, 0) > _UNCLASSIFIED_SHARE * counted:
        cause = tr(
            "reports with no type or label were left out ({count:,}). If some are bugs, failures "
            "are undercounted: label them, or pass --type all.",
            count=left_out[NO_VALUE],
        )
        doubts.append(warning(cause, kind="unclassified_reports", place=origin))
    return doubts


def _is_general_tracker(fields: Fields) -> bool:
    """Whether the export is of a tracker that holds all kinds of work, and not a failure log."""
    if _holds_only_bugs(fields) or fields.columns("severity"):
        return False
    ids = [column_key(column) for column in fields.columns("id")]
    has_key = bool(ids) and ids[0] not in ("id", "#", "number")
    has_title = fields.has("title") and (bool(ids) or fields.has("state"))
    is_forge = ids[:1] == ["number"] and fields.has("state")
    return has_key or has_title or is_forge or fields.has("labels") or fields.has("type")
