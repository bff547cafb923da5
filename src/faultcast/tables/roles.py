"""Find which column is the label, the module's name and its size, and which may predict."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from faultcast.errors import InputError, listed, quoted
from faultcast.messages import N_, tr
from faultcast.tables.bookkeeping import IDENTIFIER, bookkeeping
from faultcast.tables.dates import holds_dates
from faultcast.tables.entities import are_within_files
from faultcast.tables.exports import Export, export_of, is_finding
from faultcast.tables.labels import looks_like_labels
from faultcast.tables.metric_names import KNOWN_METRICS, SIZE_KEYS, metric_keys
from faultcast.tables.table import Table


def _words(text: str) -> list[str]:
    return text.split()


# Each list is in order of preference, and holds squashed names.
_LABELS = _words(
    "defects defective realbug bug bugs buggy isbuggy isdefective problems label post faults "
    "faulty defect bugcount defectcount errorcount"
)
# These name a label only over cells that look like one.
_VAGUE_LABELS = ["class", "target"]
_MODULE_NAMES = _words(
    "module modulename longname qualifiedname fullname function functionname method methodname "
    "classname class file filename filepath path name packagename package component модуль файл"
)
_FILE_NAMES = _words("file filename filepath path")
_COMMIT_IDS = _words(
    "commitid commithash commit commitsha sha hash transactionid changeid revision id"
)
_OUTCOME = re.compile(
    r"(?<!de)bug|defect|(?<!de)fault|дефект|ошиб|помил|^post(release.*)?$|^error(count|density)"
    r"|^(label|target|class|problems|probability|predicted|prediction|outcome)$"
)
_NEGATED = re.compile(r"free$|less$|^(is)?(no|non|not|without)(bug|defect|fault)")
_HISTORY = re.compile(r"until|prior(?!ity)|earlier|before|past|histor|^pre(?!dict)")
_ANOTHER_OUTCOME = N_("another outcome")


@dataclass(frozen=True, kw_only=True)
class RoleOptions:
    """Say what a table's columns mean, where their names do not show it.

    Parameters
    ----------
    label : str, optional
        The column that says which modules were defective.
    id : str, optional
        The column that names the modules.
    size : str, optional
        The column with each module's size, which is the baseline and the measure of effort.
    ignore : sequence of str
        Columns that must not predict.
    keep : sequence of str
        Columns that may predict although they look like an outcome, an id, a date or a tool's
        own finding.
    positive : str, optional
        The label's value that means defective.

    Examples
    --------
    >>> import faultcast
    >>> roles = faultcast.RoleOptions(label="state", positive="broken", ignore=["owner_id"])
    >>> roles.label, roles.size
    ('state', None)
    """

    label: str | None = None
    id: str | None = None
    size: str | None = None
    ignore: Sequence[str] = ()
    keep: Sequence[str] = ()
    positive: str | None = None


@dataclass(frozen=True)
class Roles:
    """The role of each column. `left_out` gives the reason, in English, for each unused one."""

    label: str
    count: str | None
    module: str | None
    size: str | None
    predictors: tuple[str, ...]
    left_out: dict[str, str]


def find_roles(table: Table, options: RoleOptions) -> Roles:
    keys, export = metric_keys(table.columns), export_of(table.columns)
    ignored = {table.find(name, "--ignore") for name in options.ignore}
    kept = {table.find(name, "--keep") for name in options.keep}
    size = options.size and table.find(options.size, "--size")
    label = find_label(table, options)
    module = find_module_name(table, options.id, taken={label, *ignored})
    count = next((c for c in table.columns if keys[c] == keys[label] + "count"), None)
    if size in (label, *ignored) or label in ignored:
        cause = tr("--label, --size and --ignore must name other columns.")
        raise InputError(cause, kind="conflict", place=table.origin)

    predictors, left_out = [], {}
    for column in table.columns:
        if column in (label, module):
            continue
        if column in ignored:
            left_out[column] = N_("ignored")
        elif reason := _why_left_out(table, column, keys, export, column in (*kept, size)):
            left_out[column] = reason
        elif keys[column] == keys[label]:
            left_out[column] = _ANOTHER_OUTCOME
        else:
            predictors.append(column)
    if size and size not in predictors:
        cause = tr("--size needs a column of numbers; got {column}.", column=quoted(size))
        raise InputError(cause, place=table.origin)
    if not predictors:
        cause = tr("no column of numbers is left to predict from.")
        raise InputError(cause, kind="insufficient_data", place=table.origin)
    size = size or _first_named(SIZE_KEYS, predictors, keys)
    if size is None and export.tool == "commits":
        # A commit's size is its added lines, unless the table has scaled them to a ratio.
        added = _first_named(["la"], predictors, keys)
        size = added if added and not (table.numbers(added) % 1 > 0).any() else None
    return Roles(label, None if count in ignored else count, module, size, (*predictors,), left_out)


def find_label(table: Table, options: RoleOptions) -> str:
    if options.label is not None:
        return table.find(options.label, "--label")
    keys, export = metric_keys(table.columns), export_of(table.columns)
    ignored = {table.find(name, "--ignore") for name in (*options.ignore, *options.keep)}
    findings = [c for c in table.columns if c not in ignored and is_finding(c, export)]
    free = [column for column in table.columns if column not in (*ignored, *findings)]
    outcomes = [
        column
        for column in free
        if _is_outcome(keys[column])
        and (options.positive is not None or looks_like_labels(table, column))
    ]
    label = _first_named(_LABELS + _VAGUE_LABELS, outcomes, keys) or _first_named(
        _LABELS, free, keys
    )
    outcomes = [c for c in outcomes if keys[c] not in ("probability", "predicted", "prediction")]
    if label is None and len(outcomes) != 1:
        raise _no_label(table, outcomes, [c for c in findings if _is_outcome(keys[c])])
    label = label or outcomes[0]
    if options.positive is None and _NEGATED.search(keys[label]):
        cause = tr(
            "the name {label} may mean that true is clean. Give the value that means defective "
            "with --positive.",
            label=quoted(label),
        )
        raise InputError(cause, kind="ambiguous", place=table.origin)
    return label


def find_module_name(table: Table, given: str | None, taken: set[str]) -> str | None:
    """Return the column that names the rows: the best known name, or else distinct text."""
    if given is not None:
        return table.find(given, "--id")
    keys = metric_keys(table.columns)
    free = [column for column in table.columns if column not in taken]
    ids = [c for c in free if keys[c] in _COMMIT_IDS and table.cells[c].is_unique]
    commit = _first_named(_COMMIT_IDS, ids, keys)
    if commit and export_of(table.columns).tool == "commits":
        return commit
    texts = [c for c in free if table.kind(c) == "text" and not looks_like_labels(table, c)]
    keys |= {c: keys.get(c.rpartition(".")[0], keys[c]) for c in texts}  # pandas: name.1
    named = [column for column in texts if keys[column] in _MODULE_NAMES]
    if len(named) > 1 and are_within_files(table):
        # With one class in each file, the two columns would tie in one release and not in the next.
        named = [column for column in named if keys[column] not in _FILE_NAMES] or named
    if len(named) == 1:
        return named[0]
    distinct = {column: table.cells[column].nunique() for column in texts}
    if named:
        # Jureczko's tables have `name` twice, the project's before the class's.
        return max(reversed(named), key=lambda c: (distinct[c], -_MODULE_NAMES.index(keys[c])))
    unique = [c for c in texts if distinct[c] >= 0.9 * len(table) and not holds_dates(table, c)]
    # A hash beside other text names the revision, and not the module.
    unique.sort(key=lambda column: column in ids and keys[column] != "id")
    return unique[0] if unique else _first_named(["module", "moduleid", "id"], free, keys) or commit


def _no_label(table: Table, outcomes: list[str], findings: list[str]) -> InputError:
    if outcomes:
        cause = tr(
            "several columns could be the label (among {columns}). Name the one that says which "
            "modules were defective with --label.",
            columns=listed(outcomes, 30),
        )
        return InputError(cause, kind="ambiguous", place=table.origin)
    if findings:
        cause = tr(
            "{column} looks like the analysis tool's own finding, and not like defects that were "
            "observed. Add a column of those, or pass --label {column} if it holds them.",
            column=quoted(findings[0]),
        )
        return InputError(cause, kind="ambiguous", place=table.origin)
    cause = tr(
        "no column looks like a label (among {columns}). Name the one that says which modules "
        "were defective with --label.",
        columns=listed(table.columns, 30),
    )
    return InputError(cause, kind="missing", place=table.origin)


def _first_named(names: Sequence[str], columns: Sequence[str], keys: dict[str, str]) -> str | None:
    return next((column for name in names for column in columns if keys[column] == name), None)


def _is_outcome(key: str) -> bool:
    return key not in KNOWN_METRICS and bool(_OUTCOME.search(key)) and not _HISTORY.search(key)


def _why_left_out(
    table: Table, column: str, keys: dict[str, str], export: Export, is_trusted: bool
) -> str | None:
    key, kind = keys[column], table.kind(column)
    if key == "labelling":
        return N_("how the table was mined")
    if not is_trusted:
        if is_finding(column, export):
            return N_("the tool's own finding; --keep admits it")
        if _is_outcome(key) and (kind != "text" or looks_like_labels(table, column)):
            return _ANOTHER_OUTCOME
        if key in export.codes:
            return IDENTIFIER
        if reason := bookkeeping(table, column, keys):
            return reason
    return {"text": N_("text"), "empty": N_("empty")}.get(kind)
