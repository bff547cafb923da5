"""Read labelled tables, and merge them into one matrix of the metrics that they share."""

import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from glob import glob
from pathlib import Path

import numpy as np
import pandas as pd

from faultcast.code.mining_settings import go_together
from faultcast.errors import InputError, listed, quoted, suggestion
from faultcast.evaluation.measures import roc_auc
from faultcast.messages import counted, notice, tr
from faultcast.tables.labelled import LabelledTable, label_table, module_names
from faultcast.tables.metric_names import in_standard_order, key_of, metric_keys
from faultcast.tables.projects import project_of, release_of
from faultcast.tables.provenance import labelling_of, snapshots_of
from faultcast.tables.reader import TableSource, read_table
from faultcast.training.data.dataset import Dataset, TableRecord
from faultcast.training.data.project_matching import by_shared_modules
from faultcast.training.data.public_datasets import promise_at_hand
from faultcast.training.settings import DataSettings

MAX_METRICS = 2000
_SUSPECT_AUC = 0.97
_MIN_ROWS_TO_SUSPECT = 200


def read_labelled(
    sources: Sequence[TableSource], settings: DataSettings
) -> tuple[list[LabelledTable], list[str]]:
    """Read `sources`, or else the tables that the settings name, or else the PROMISE sets."""
    notes: list[str] = []
    sources = list(sources) or [*named_tables(settings)]
    if not sources:
        sources, notes = promise_at_hand()
    return [label_table(read_table(s, settings.reading), settings.roles) for s in sources], notes


def named_tables(settings: DataSettings) -> list[str]:
    """Expand patterns such as `data/raw/app-*.csv`, so that a new release needs no new setting."""
    found = []
    for name in settings.tables:
        matches = [] if os.path.lexists(name) else glob(name)  # noqa: PTH207
        tables = [path for path in matches if not path.endswith(".dvc")]
        found += sorted(tables, key=lambda p: (release_of(Path(p).stem) or (), p)) or [name]
    return found


def ingest(sources: Sequence[TableSource], settings: DataSettings) -> Dataset:
    tables, notes = read_labelled(sources, settings)
    return merge_tables(dict(zip(distinct_names(tables), tables, strict=True)), settings, notes)


def merge_tables(
    named: dict[str, LabelledTable], settings: DataSettings, notes: list[str]
) -> Dataset:
    tables = list(named.values())
    _refuse_repeats(tables)
    keys = _shared_keys(tables, notes)
    keys = named_metrics(keys, settings.metrics, key_of) or keys
    names = {
        key: next(t.metrics.names[key] for t in tables if key in t.metrics.names) for key in keys
    }

    blocks, modules, table_of_row = [], [], []
    records: list[TableRecord] = []
    for name, labelled in named.items():
        read = labelled.metrics.read([key for key in keys if labelled.metrics.has(key)])
        blocks.append(with_gaps(read.values, [*map(labelled.metrics.has, keys)])[labelled.kept])
        record = _record(labelled, name, blocks[-1], names)
        pieces, piece_of_row = _by_snapshot(labelled, record)
        table_of_row.append(len(records) + piece_of_row)
        records += pieces
        modules += module_names(labelled.table, labelled.roles.module)[labelled.kept].tolist()
        notes += [*labelled.notes, *read.notes, *_imputation_notes(labelled, record)]
    values = np.concatenate(blocks)
    faults = np.concatenate([t.faults[t.kept] for t in tables])
    _refuse_one_class(tables, faults)
    records = by_shared_modules(records, np.concatenate(table_of_row), modules, notes)

    size = _shared_size(tables, keys)
    warnings = leak_warnings(values, faults > 0, list(names.values()))
    if size is None:
        stand_in = keys[stand_in_for_size(values)]
        text = tr(
            "No size column was found, so {name} stands in as the baseline and effort is not "
            "measured. Name the size column with --size.",
            name=quoted(names[stand_in]),
        )
        warnings.append(notice(text, kind="no_size"))
    return Dataset(
        values=values,
        keys=keys,
        names=names,
        size=size or stand_in,
        size_is_stand_in=size is None,
        faults=faults,
        labelling=_shared_labelling(tables),
        table=np.concatenate(table_of_row),
        row=np.concatenate([t.kept + 1 for t in tables]),
        modules=modules,
        tables=records,
        notes=notes,
        warnings=warnings,
    )


def with_gaps(values: np.ndarray, is_present: list[bool]) -> np.ndarray:
    """Spread the columns of `values` among missing ones."""
    if all(is_present):
        return values
    spread = np.full((len(values), len(is_present)), np.nan)
    spread[:, is_present] = values
    return spread


def _origins(tables: list[LabelledTable]) -> str:
    return listed(labelled.table.origin for labelled in tables)


def _refuse_repeats(tables: list[LabelledTable]) -> None:
    seen: dict[str, str] = {}
    for table in (labelled.table for labelled in tables if labelled.table.sha256):
        if table.sha256 in seen:
            raise InputError(
                tr("the same as {other}. Give it once.", other=seen[table.sha256]),
                kind="conflict",
                place=table.origin,
            )
        seen[str(table.sha256)] = table.origin


def _refuse_one_class(tables: list[LabelledTable], faults: np.ndarray) -> None:
    if (faults > 0).all():
        cause = tr(
            "one class only: every row is defective by {label}.",
            label=quoted(tables[0].roles.label),
        )
    elif (faults == 0).all():
        cause = tr(
            "one class only: every row is clean by {label}.", label=quoted(tables[0].roles.label)
        )
    else:
        return
    raise InputError(
        tr("{cause} Training needs both defective and clean modules. Check --label.", cause=cause),
        kind="insufficient_data",
        place=_origins(tables),
    )


def _shared_keys(tables: list[LabelledTable], notes: list[str]) -> list[str]:
    names = {key: name for t in reversed(tables) for key, name in t.metrics.names.items()}
    keys = in_standard_order([key for key in names if all(t.metrics.has(key) for t in tables)])
    if len(keys) < min(len(t.metrics.names) for t in tables) / 2:
        which = f" ({listed(keys)})" if keys else ""
        raise InputError(
            tr(
                "they share only {metrics}{names}. Train on tables of one kind together.",
                metrics=counted(len(keys), "metric"),
                names=which,
            ),
            kind="conflict",
            place=_origins(tables),
        )
    if added := [key for key in _of_the_latest_release(tables) if key not in keys]:
        keys = in_standard_order([*keys, *added])
        text = tr(
            "The latest release adds {names}. Earlier releases get the median, and tables to score "
            "will need these columns. To do without one, give --ignore.",
            names=listed(quoted(names[key]) for key in added),
        )
        notes.append(notice(text, kind="new_metrics"))
    if len(keys) > MAX_METRICS:
        raise InputError(
            tr(
                "{count:,} metrics is past the limit of {limit:,}.",
                count=len(keys),
                limit=MAX_METRICS,
            ),
            kind="too_large",
            place=_origins(tables),
        )
    for labelled in tables:
        if absent := [n for k, n in names.items() if k not in keys and not labelled.metrics.has(k)]:
            text = tr(
                "lacks {names}. Only metrics that every table has are used.", names=listed(absent)
            )
            notes.append(notice(text, kind="unshared_metrics", place=labelled.table.origin))
    return keys


def _of_the_latest_release(tables: list[LabelledTable]) -> list[str]:
    """Return the latest release's metrics, if the tables are the releases of one project."""
    stems = [labelled.table.name for labelled in tables]
    releases = [release for stem in stems if (release := release_of(stem))]
    if len(set(releases)) < len(tables) or len({*map(project_of, stems)}) > 1:
        return []
    return list(tables[releases.index(max(releases))].metrics.names)


def named_metrics(
    keys: list[str], wanted: Sequence[str], key: Callable[[str], str], setting: str = "data.metrics"
) -> list[str]:
    """Return the keys that a setting names, each of which must exist."""
    for name in wanted:
        if key(name) not in keys:
            raise InputError(
                tr(
                    "the tables share no metric {name}. {hint}",
                    name=quoted(name),
                    hint=suggestion(name, keys),
                ),
                kind="unknown_name",
                place=setting,
            )
    return [known for known in keys if known in map(key, wanted)]


def _shared_size(tables: list[LabelledTable], keys: list[str]) -> str | None:
    sizes = {t.table.origin: metric_keys(t.table.columns).get(t.roles.size or "") for t in tables}
    everywhere = [key for key in keys if all(t.metrics.has(key) for t in tables)]
    shared = next((size for size in sizes.values() if size in everywhere), None)
    if shared is None and any(sizes.values()):
        wanted = next(t for t in tables if t.roles.size)
        lacking = next(t for t in tables if not t.metrics.has(sizes[wanted.table.origin] or ""))
        raise InputError(
            tr(
                "the size column {name} is missing. Add it, or name a size that every table has "
                "with --size.",
                name=quoted(wanted.roles.size),
            ),
            kind="missing",
            place=lacking.table.origin,
        )
    return shared


def distinct_names(tables: list[LabelledTable]) -> list[str]:
    stems = [labelled.table.name for labelled in tables]
    names: list[str] = []
    for stem, labelled in zip(stems, tables, strict=True):
        folder = Path(labelled.table.origin).parent.name
        name = f"{folder}/{stem}" if folder and stems.count(stem) > 1 else stem
        names.append(name if name not in names else f"{name}#{len(names) + 1}")
    return names


def _record(
    labelled: LabelledTable, name: str, values: np.ndarray, names: dict[str, str]
) -> TableRecord:
    gaps = dict(zip(names.values(), np.isnan(values).T, strict=True))
    stem = labelled.table.name
    return TableRecord(
        name=name,
        source=name,
        release=release_of(stem),
        # cm1 and CM1 are one project; a/metrics and b/metrics are two.
        project=project_of(name if Path(name).name == stem or "#" in name else stem),
        sha256=labelled.table.sha256,
        label=labelled.roles.label,
        rows=len(values),
        defective=int((labelled.faults[labelled.kept] > 0).sum()),
        are_counts=labelled.are_counts,
        left_out=labelled.roles.left_out,
        dropped=labelled.dropped,
        imputed={n: (labelled.kept[gap] + 1).tolist() for n, gap in gaps.items() if gap.any()},
    )


def _by_snapshot(
    labelled: LabelledTable, whole: TableRecord
) -> tuple[list[TableRecord], np.ndarray]:
    """Return a record for each snapshot date in a table, and the record of each row."""
    dates = snapshots_of(labelled.table)
    if dates is None:
        return [whole], np.zeros(whole.rows, dtype=int)
    distinct, piece = np.unique(dates[labelled.kept], return_inverse=True)

    def on(date: str, rows_by_key: dict[str, list[int]]) -> dict[str, list[int]]:
        found = {
            key: [row for row in rows if dates[row - 1] == date]
            for key, rows in rows_by_key.items()
        }
        return {key: rows for key, rows in found.items() if rows}

    records = [
        replace(
            whole,
            name=f"{whole.name} {date}",
            release=tuple(map(int, date.split("-"))),
            is_snapshot=True,
            rows=int((piece == at).sum()),
            defective=int((labelled.faults[labelled.kept][piece == at] > 0).sum()),
            dropped=on(date, whole.dropped),
            imputed=on(date, whole.imputed),
        )
        for at, date in enumerate(distinct)
    ]
    return records, piece


def _shared_labelling(tables: list[LabelledTable]) -> str | None:
    texts = {labelling_of(labelled.table) for labelled in tables} - {None}
    if not go_together(filter(None, texts)):
        raise InputError(
            tr("they were mined with different flags. Mine them again with the same flags."),
            kind="conflict",
            place=_origins(tables),
        )
    return max(filter(None, texts), default=None)


def _imputation_notes(labelled: LabelledTable, record: TableRecord) -> list[str]:
    rows = sorted({row for rows in record.imputed.values() for row in rows})
    text = tr(
        "imputed the training median in {count} ({metrics} missing): {rows}.",
        count=counted(len(rows), "row"),
        metrics=listed(record.imputed),
        rows=listed(rows),
    )
    return [notice(text, kind="imputed", place=labelled.table.origin)] if rows else []


def leak_warnings(values: np.ndarray, label: np.ndarray, names: list[str]) -> list[str]:
    """Warn of columns that give the label away, by their values or by where they are empty."""
    warnings: list[str] = []
    for name, column in zip(names, values.T, strict=True):
        known = ~np.isnan(column)
        views = [(known.astype(float), label)]
        if known.mean() > 0.5 or known.sum() >= _MIN_ROWS_TO_SUSPECT:
            views.append((column[known], label[known]))
        auc = max(np.nan_to_num(abs(roc_auc(y.astype(int), x) - 0.5)) + 0.5 for x, y in views)
        if auc >= _SUSPECT_AUC:
            text = tr(
                "{name} alone predicts the label almost perfectly (ROC-AUC {auc:.3f}). If it was "
                "known only after the defects, it leaks: pass --ignore {name}.",
                name=quoted(name),
                auc=auc,
            )
            warnings.append(notice(text, kind="label_leak"))
    return warnings


def stand_in_for_size(values: np.ndarray) -> int:
    """Return the column most correlated with the others, since size drives most metrics."""
    return int(pd.DataFrame(values).rank().corr().fillna(0).sum().argmax())
