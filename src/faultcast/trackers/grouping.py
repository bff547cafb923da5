"""Split a tracker's reports by severity, version, component, or any other column or label."""

from collections import Counter
from operator import methodcaller

import numpy as np

from faultcast.errors import InputError
from faultcast.messages import tr
from faultcast.tables.names import as_in_header
from faultcast.trackers.column_names import column_key, field_of, key_of
from faultcast.trackers.fields import Values, values_in
from faultcast.trackers.reports import label_values
from faultcast.trackers.selection import NO_VALUE, Selection
from faultcast.trackers.versions import split_versions

_MAX_GROUPS = 20


def groups_of(selection: Selection, by: str, counted: np.ndarray) -> dict[str, np.ndarray]:
    """Return a mask of the reports with each value, the value with most counted reports first."""
    values = _values(selection, by).map(lambda row: row or (NO_VALUE,))
    sizes: Counter[str] = Counter()
    for names, size in values.counts(counted).items():
        sizes.update(dict.fromkeys(names, size))
    if len(sizes) > _MAX_GROUPS:
        cause = tr(
            "--by {name} makes {count} groups; the limit is {limit}.",
            name=by,
            count=len(sizes),
            limit=_MAX_GROUPS,
        )
        raise InputError(cause, kind="too_large", place=selection.fields.table.origin)
    return {name: values.where(methodcaller("count", name)) for name, _ in sizes.most_common()}


def _values(selection: Selection, by: str) -> Values:
    """Try a column of that name, then the field in any language, then labels such as `by: x`."""
    fields, reports = selection.fields, selection.reports
    table, field = fields.table, (field_of(by) or (None,))[0]
    is_version = field in ("version", "fix_version")
    named = [
        column
        for column in table.columns
        if key_of(as_in_header(column, table.columns)) == key_of(by)
        or column_key(column) == column_key(by)
    ]
    severities: Values = reports.severity.map(lambda level: (level,) if level else ())
    priorities: Values = reports.priority.map(lambda level: (level,) if level else ())
    candidates = {
        "severity": [severities, priorities],
        "priority": [priorities, severities],
        "version": [reports.versions],
        "component": [reports.components],
    }
    for values in (
        values_in(table, named, split=is_version or field in ("labels", "component")),
        *candidates.get(field or "", [fields.values(field)] if field else []),
        label_values(reports.labels, key_of(by)),
    ):
        if any(values.values):
            return values.map(split_versions) if is_version else values
    return values_in(table, [table.find(by, "--by")])
