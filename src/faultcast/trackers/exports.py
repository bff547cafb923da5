"""An export as one table, from one file or several."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from faultcast.errors import InputError, listed
from faultcast.messages import Place, notice, reworded, tr
from faultcast.progress import Progress, silent
from faultcast.tables.options import ReadOptions
from faultcast.tables.reader import TableSource
from faultcast.tables.table import Table, row_place
from faultcast.trackers.api_pages import read_export, read_pages
from faultcast.trackers.junit import is_xml, junit_table

Sources = TableSource | Sequence[TableSource]

_ROWS_A_FILE = 2**32


@dataclass(frozen=True, eq=False, kw_only=True)
class JoinedTable(Table):
    """The rows of several files. A row's place holds the position of its file too."""

    origins: tuple[str, ...]
    place_words: tuple[str, ...]
    sizes: tuple[int, ...]

    def place(self, row: int, column: str | None = None) -> Place:
        file, number = divmod(int(self.places[row]), _ROWS_A_FILE)
        return row_place(self.origins[file], self.place_words[file], number, column)


def read_exports(
    sources: Sources, options: ReadOptions | None = None, progress: Progress = silent
) -> Table:
    """Read tables, an API's pages or JUnit XML, and join them. A folder gives its XML files."""
    if isinstance(sources, str) or not isinstance(sources, Sequence):
        sources = [sources]
    files = [file for source in sources for file in _files_in(source)]
    if not files:
        raise InputError(tr("No file was given."), kind="missing")
    paths = [os.fspath(file) for file in files if isinstance(file, str | os.PathLike)]
    if len(paths) == len(files):
        if all(map(is_xml, paths)):
            return junit_table(paths, progress)
        if xml := next(filter(is_xml, paths), None):
            cause = tr("JUnit XML cannot be joined with tables. Give files of one kind.")
            raise InputError(cause, kind="conflict", place=xml)
        if len(paths) > 1 and (pages := read_pages(paths, options)):
            return pages
    tables = []
    for done, file in enumerate(files):
        progress(tr("Reading files"), done, len(files))
        tables.append(_without_repeated_header(read_export(file, options)))
    progress(tr("Reading files"), len(files), len(files))
    return tables[0] if len(tables) == 1 else _joined(tables)


def renamed(table: Table, names: Mapping[str, str]) -> Table:
    """Return the table with other names for its files in every message, as for uploads."""

    def change(text: str) -> str:
        for path, name in names.items():
            text = text.replace(path, name)
        return text

    if isinstance(table, JoinedTable):
        table = replace(table, origins=tuple(map(change, table.origins)))
    notes = tuple(reworded(note, change) for note in table.notes)
    return replace(table, origin=change(table.origin), notes=notes)


def _files_in(source: TableSource) -> list[TableSource]:
    if isinstance(source, str | os.PathLike) and source != "-" and Path(source).is_dir():
        found = sorted(Path(source).rglob("*.xml"))
        return [*found] or [source]
    return [source]


def _without_repeated_header(table: Table) -> Table:
    """Drop the further rows of column names in files that were joined end to end."""
    repeats = np.ones(len(table), dtype=bool)
    for name in table.columns[:2]:
        repeats &= (table.cells[name] == name).to_numpy(dtype=bool)
    if len(table.columns) < 2 or not repeats.any() or repeats.all():
        return table
    note = notice(tr("skipped the rows that repeat the column names."), place=table.origin)
    cells, places = table.cells[~repeats], table.places[~repeats]
    return replace(table, cells=cells, places=places, notes=(*table.notes, note))


def _joined(tables: list[Table]) -> JoinedTable:
    first = tables[0]
    for table in tables[1:]:
        shared = set(first.columns) & set(table.columns)
        if len(shared) <= min(len(first.columns), len(table.columns)) / 2:
            cause = tr(
                "its columns differ from those of {file}. Export every part with the same columns.",
                file=first.origin,
            )
            raise InputError(cause, kind="conflict", place=table.origin)
    texts = [pd.DataFrame({name: table.text(name) for name in table.columns}) for table in tables]
    return JoinedTable(
        origin=listed((table.origin for table in tables), 3),
        notes=tuple(note for table in tables for note in table.notes),
        cells=pd.concat(texts, ignore_index=True).fillna("").astype("str"),
        places=np.concatenate([n * _ROWS_A_FILE + table.places for n, table in enumerate(tables)]),
        decimal=first.decimal,
        point_is_usual=first.point_is_usual,
        origins=tuple(table.origin for table in tables),
        place_words=tuple(table.place_word for table in tables),
        sizes=tuple(map(len, tables)),
    )
