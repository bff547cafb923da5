"""Judge a saved model on a labelled table."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from faultcast.errors import InputError, quoted
from faultcast.progress import Progress, silent
from faultcast.scoring.bootstrap import identical_rows
from faultcast.scoring.curves import Curves, curves
from faultcast.scoring.features import logistic, signed_log
from faultcast.scoring.inputs import read_inputs
from faultcast.scoring.manifest import Manifest
from faultcast.scoring.model import DECIMALS, Model, expected_faults
from faultcast.scoring.outline import outline_of
from faultcast.scoring.scorecard import SIZE_ALONE, Judged, Opinion, draw_models, scorecard
from faultcast.scoring.verdict import verdict
from faultcast.tables.labelled import LabelledTable, label_table
from faultcast.tables.reader import TableSource, read_table
from faultcast.tables.roles import RoleOptions
from faultcast.tables.table import Table

MODEL = "model"
SEEN = "trained on these rows"
_RESAMPLES = 500


@dataclass(frozen=True, eq=False)
class Evaluation:
    """`metrics` is what `faultcast evaluate --json` prints; `notes` is what was chosen and why."""

    metrics: dict[str, Any]
    curves: Curves
    notes: tuple[str, ...]


def evaluate(
    model: Model,
    table: TableSource,
    *,
    roles: RoleOptions | None = None,
    impute_missing: bool = False,
    seed: int = 0,
    progress: Progress = silent,
) -> Evaluation:
    """Score a labelled table, and measure the scores beside size alone and all clean."""
    roles = roles or RoleOptions()
    manifest = model.manifest
    read = read_table(table)
    labelled = label_table(read, roles)
    inputs = read_inputs(
        read, manifest, model.origin, ignore=roles.ignore, impute_missing=impute_missing
    )
    if labelled.roles.label in inputs.names:
        raise InputError(
            f"{read.origin}: the label {quoted(labelled.roles.label)} is one of the model's own "
            "metrics. Choose another with --label."
        )
    values, faults = inputs.values[labelled.kept], labelled.faults[labelled.kept]
    label = (faults > 0).astype(int)
    if label.min() == label.max():
        raise InputError(
            f"{read.origin}: every row is {'defective' if label[0] else 'clean'} by "
            f"{quoted(labelled.roles.label)}, and judging a model takes both. Check --label."
        )

    odds = model.log_odds(values, progress)
    probability = logistic(odds).round(DECIMALS)
    opinions = {
        MODEL: Opinion(probability, probability >= manifest.threshold),
        SIZE_ALONE: _size_alone(manifest, values, labelled, roles),
    }
    stand_in = manifest.size_is_stand_in and roles.size is None
    judged = Judged(label, identical_rows(values), opinions, MODEL, stand_in)
    card = scorecard(judged, draw_models(judged, _RESAMPLES, seed), _RESAMPLES, seed)
    size_name = inputs.names[manifest.size_column] if stand_in else None
    said = verdict(card["models"], MODEL, card["rows"], card["defective"], size_name)
    if _was_trained_on(manifest, read, values, label):
        text = "No verdict: the model was trained on this very table, so these scores are inflated."
        said = {"outcome": SEEN, "text": text}
    metrics = {"table": read.name, "verdict": said, **card}
    if labelled.are_counts:
        expected = float(expected_faults(odds, manifest.counts).sum())
        metrics["faults"] = {"expected": expected, "found": float(faults.sum())}
    notes = (*labelled.notes, *inputs.notes, *_namesakes(read, manifest))
    return Evaluation(metrics, curves(judged), notes)


def _was_trained_on(
    manifest: Manifest, table: Table, values: np.ndarray, label: np.ndarray
) -> bool:
    digests = {table.sha256, outline_of(values[:, manifest.size_column], label)} - {None}
    return any(digests & {source.sha256, source.outline} for source in manifest.data)


def _size_alone(
    manifest: Manifest, values: np.ndarray, labelled: LabelledTable, roles: RoleOptions
) -> Opinion:
    intercept, slope, threshold = manifest.size_alone
    size = values[:, manifest.size_column]
    probability = logistic(intercept + slope * signed_log(size))
    if roles.size is not None and labelled.roles.size is not None:
        size = labelled.table.numbers(labelled.roles.size)[labelled.kept]
        size = np.nan_to_num(size, nan=float(np.nanmedian(size)))
    return Opinion(probability, probability >= threshold, rank=size)


def _namesakes(table: Table, manifest: Manifest) -> list[str]:
    return [
        f"{table.origin}: the model was trained on a table called {quoted(source.name)} too. "
        "If the two hold the same modules, these scores are inflated."
        for source in manifest.data
        if source.name.casefold() == table.name.casefold()
        and source.sha256 not in (None, table.sha256)
    ]
