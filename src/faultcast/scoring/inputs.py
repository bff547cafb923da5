"""Find a model's metrics in a table, and flag rows that are imputed, out of range or broken."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from faultcast.errors import InputError, listed, quoted
from faultcast.messages import N_, counted, notice, tr
from faultcast.model.features import signed_log
from faultcast.model.manifest import Manifest, Metric
from faultcast.scoring.data_checks.columns import broken_columns
from faultcast.scoring.data_checks.findings import BrokenColumn, warnings_of
from faultcast.tables.metric_names import in_words
from faultcast.tables.metrics import MetricColumns
from faultcast.tables.table import Table


@dataclass(frozen=True, eq=False)
class Inputs:
    """Complete values, a column for each of the model's metrics, and each row's flags.

    absent: the positions of the metrics that the table lacks, which `broken` leaves out.
    """

    values: np.ndarray
    imputed: np.ndarray
    names: list[str]
    flags: np.ndarray
    notes: tuple[str, ...]
    broken: tuple[BrokenColumn, ...] = ()
    absent: tuple[int, ...] = ()


def read_inputs(
    table: Table,
    manifest: Manifest,
    model: str,
    *,
    ignore: Sequence[str] = (),
    impute_missing: bool = False,
    is_export: bool = True,
) -> Inputs:
    """Only an export can have broken columns, and not what faultcast has just measured."""
    ignored = {table.find(name, "--ignore") for name in ignore}
    columns = MetricColumns(table, set(table.columns) - ignored)
    absent = [metric for metric in manifest.metrics if not columns.has(metric.key)]
    if absent and (not impute_missing or len(absent) > len(manifest.metrics) / 2):
        raise _missing(table, absent, len(manifest.metrics), model)

    read = columns.read(manifest.keys)
    values, imputed = read.values, np.isnan(read.values)
    empty = [m for m, gaps in zip(manifest.metrics, imputed.T, strict=True) if gaps.all()]
    if len(empty) == len(manifest.metrics):
        raise InputError(
            tr("every metric is empty. Export the table again."), kind="missing", place=table.origin
        )
    names = [columns.names.get(metric.key, metric.name) for metric in manifest.metrics]
    excused = tuple(manifest.metrics.index(metric) for metric in absent)
    broken = broken_columns(values, names, manifest, excused) if is_export else ()
    outside = np.zeros_like(imputed)
    for position, metric in enumerate(manifest.metrics):
        values[imputed[:, position], position] = metric.median
        outside[:, position] = _far_outside(values[:, position], metric)

    notes = [*warnings_of(broken, table.origin), *read.notes]
    # A script or a client of the served model sees only the rows.
    of_all = f"broken column: {listed(one.column for one in broken)}" if broken else ""
    flags = np.full(len(table), of_all, dtype=object)
    for word, cells in ((N_("imputed"), imputed), (N_("outside training range"), outside)):
        rows = np.flatnonzero(cells.any(axis=1))
        if len(rows):
            earlier = np.where(flags[rows] == "", "", flags[rows] + "; ")
            flags[rows] = earlier + _flag_texts(word, cells[rows], names)
            affected = listed(np.array(names)[cells.any(axis=0)])
            text = tr(
                "{rows} flagged {flag} ({metrics}).",
                rows=counted(len(rows), "row"),
                flag=tr(word),
                metrics=affected,
            )
            notes.append(notice(text, kind="flagged_rows", place=table.origin))
    return Inputs(values, imputed, names, flags, tuple(notes), broken, excused)


def _missing(table: Table, absent: list[Metric], needed: int, model: str) -> InputError:
    # The starter's own names are NASA's abbreviations, and its keys are what `measure` writes.
    is_starter = model == tr("the starter model")
    columns = [metric.key if is_starter else metric.name for metric in absent]
    # Each category of a text column is a metric, `column=value`.
    to_add = {
        name.partition("=")[0] if "=" in metric.key else name: None
        for metric, name in zip(absent, columns, strict=True)
    }
    remedy = tr(
        "Add or rename columns as {columns}, or train a model on tables like this one.",
        columns=listed(map(quoted, to_add), 300),
    )
    if is_starter:
        remedy += " " + tr("Or score the folder of source code, and faultcast measures them.")
    if len(absent) <= needed / 2:
        remedy += " " + tr("--impute-missing scores with typical values in their place.")
    return InputError(
        tr(
            "missing {count} of the {needed} that {model} needs: {names}. {remedy}",
            count=len(absent),
            needed=counted(needed, "metric"),
            model=model,
            names=listed(map(in_words, (metric.key for metric in absent), columns)),
            remedy=remedy,
        ),
        kind="missing",
        place=table.origin,
    )


def _far_outside(values: np.ndarray, metric: Metric) -> np.ndarray:
    """Mark values about a factor of 2 outside the training range, or unexpectedly negative."""
    low, high = signed_log(np.array([metric.low, metric.high]))
    margin = min(np.log(2), (high - low) / 2)
    logs = signed_log(values)
    return (logs > high + margin) | (logs < low - margin) | ((values < 0) & (metric.low >= 0))


def _flag_texts(word: str, cells: np.ndarray, names: list[str]) -> np.ndarray:
    """Return a flag for each row. Rows with the same pattern of cells share one string."""
    texts: dict[bytes, str] = {}
    flags = np.empty(len(cells), dtype=object)
    for row, pattern in enumerate(cells):
        if (key := pattern.tobytes()) not in texts:
            texts[key] = f"{word}: {listed(names[i] for i in np.flatnonzero(pattern))}"
        flags[row] = texts[key]
    return flags
