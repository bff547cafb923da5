"""What a table's rows stand for: files, classes or functions, and what each is called."""

import re
from dataclasses import replace

import pandas as pd

from faultcast.errors import InputError, listed, quoted
from faultcast.messages import counted, notice, tr, warning
from faultcast.tables.exports import export_of
from faultcast.tables.metric_names import SIZE_KEYS, metric_keys
from faultcast.tables.names import squash
from faultcast.tables.table import Table

_KIND_COLUMNS = ("kind", "qualifier", "entitytype", "elementtype", "type", "level", "granularity")
# A kind such as "Public Static Method" belongs to the level of its last known word.
_WORDS_OF_LEVEL = {
    "function": "function method constructor destructor lambda procedure subroutine property",
    "class": "class innerclass anonymous interface struct union enum record trait annotation type",
    "file": "file module fil uts",
    "package": "package namespace directory folder project dir trk brc",
}
_LEVELS = {word: level for level, words in _WORDS_OF_LEVEL.items() for word in words.split()}
_MIN_SHARE_KNOWN = 0.8
_MAX_KINDS = 1000


def of_one_kind(table: Table, wanted: str | None) -> Table:
    """Keep the rows of the `wanted` kind, since a file's row repeats the rows of its classes.

    With no kind wanted, packages and folders are dropped if one other level remains. A table
    that still has several levels is marked as pooled.
    """
    if wanted is not None and wanted.casefold() == "all":
        return table
    column = _kind_column(table, is_asked=wanted is not None)
    if column is None:
        if wanted is None:
            return table
        cause = tr("--kind was given, but no column says what kind each row is.")
        raise InputError(cause, kind="missing", place=table.origin)
    kinds = table.text(column)
    levels = kinds.map({kind: _level(kind) or kind for kind in kinds.unique()})
    sizes = levels.value_counts()
    found = listed(f"{level or '?'} ({count})" for level, count in sizes.items())
    if wanted is None:
        if len(sizes) == 1:
            return table
        if len(inner := sizes.index.drop("package", errors="ignore")) > 1:
            cause = tr(
                "the column {column} shows that the rows are of several kinds: {kinds}. "
                "Choose one, as in --kind {example}, or pool them with --kind all.",
                column=quoted(column),
                kinds=found,
                example=next(level for level in _WORDS_OF_LEVEL if level in inner)
                if inner.isin(list(_WORDS_OF_LEVEL)).any()
                else "package",
            )
            note = warning(cause, kind="pooled_kinds", place=table.origin)
            return replace(table, pooled=cause, notes=(*table.notes, note))
        wanted = inner[0]
    if wanted.casefold() in _LEVELS:
        kept = levels == _LEVELS[wanted.casefold()]
    else:
        kept = kinds.str.casefold() == wanted.casefold()
    if not kept.any():
        cause = tr(
            "no row is of the kind {kind}. There are: {kinds}.", kind=quoted(wanted), kinds=found
        )
        raise InputError(cause, kind="unknown_name", place=table.origin)
    if kept.all():
        return table
    note = tr(
        "kept the kind {kind} by the column {column}, and left out {rows} (see --kind).",
        kind=quoted(wanted),
        column=quoted(column),
        rows=counted(int((~kept).sum()), "row"),
    )
    return replace(
        table,
        cells=table.cells[kept].reset_index(drop=True),
        places=table.places[kept.to_numpy()],
        notes=(*table.notes, notice(note, kind="left_out", place=table.origin)),
    )


def are_within_files(table: Table) -> bool:
    """Whether a column says that every row is a class or a function."""
    column = _kind_column(table, is_asked=False)
    kinds = [] if column is None else table.text(column).unique()[:_MAX_KINDS]
    return column is not None and {_level(kind) for kind in kinds} <= {"class", "function"}


def with_full_names(table: Table) -> Table:
    """Add a `module` column where a tool spreads each name over two columns."""
    columns = {squash(column): column for column in table.columns}
    parts = export_of(table.columns).name_parts
    if not parts or "module" in columns or not columns.keys() >= set(parts):
        return table
    outer, inner = (table.text(columns[part]) for part in parts)
    return replace(table, cells=table.cells.assign(module=numbered(outer + "::" + inner)))


def numbered(names: pd.Series) -> pd.Series:
    """Add `#2`, `#3` and so on to repeated names, as `faultcast measure` does."""
    copy = names.groupby(names).cumcount() + 1
    return names.where(copy == 1, names + "#" + copy.astype("str"))


def _kind_column(table: Table, is_asked: bool) -> str | None:
    columns = {squash(column): column for column in table.columns}
    candidates = [columns[name] for name in _KIND_COLUMNS if name in columns]
    if not candidates:
        return None
    # Trackers and traces have such columns too.
    has_size = not set(SIZE_KEYS[:-1]).isdisjoint(metric_keys(table.columns).values())
    if is_asked or has_size or export_of(table.columns).tool:
        for column in candidates:
            sizes = table.text(column).value_counts().head(_MAX_KINDS)
            if sum(n for kind, n in sizes.items() if _level(kind)) >= _MIN_SHARE_KNOWN * len(table):
                return column
    return candidates[0] if is_asked else None


def _level(kind: str) -> str | None:
    words = re.findall("[a-z]+", kind[:200].casefold())
    return next((_LEVELS[word] for word in reversed(words) if word in _LEVELS), None)
