"""Evaluate a saved model on a labelled table."""

import os
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np

import faultcast
from faultcast.errors import InputError, quoted
from faultcast.evaluation.bootstrap import BootstrapScores, identical_rows, summarise
from faultcast.evaluation.curves import Curves, curves
from faultcast.evaluation.scorecard import (
    SIZE_ALONE,
    EvaluationSet,
    ModelPredictions,
    draw_models,
    scorecard,
)
from faultcast.evaluation.verdict import MIN_OF_A_CLASS, verdict
from faultcast.messages import N_, counted, notice, tr
from faultcast.model.features import logistic, signed_log
from faultcast.model.manifest import Manifest
from faultcast.model.row_fingerprints import outline_of, recognised
from faultcast.progress import Progress, silent
from faultcast.scoring.inputs import read_inputs
from faultcast.scoring.model import DECIMALS, Model, expected_faults, not_for_tables
from faultcast.scoring.previous_release import ModuleHistory, read_previous, same_table
from faultcast.tables.labelled import LabelledTable, label_table
from faultcast.tables.reader import TableSource, read_table
from faultcast.tables.roles import RoleOptions
from faultcast.tables.table import Table

MODEL = "model"
WITHOUT_PREVIOUS = "without_previous"
SEEN = "trained on these rows"
_RESAMPLES = 500
# Fixing a module changes it. In 13 real next releases, at most 7% of the defective rows repeated
# a defective row of the release before.
_MAX_DEFECTIVE_SEEN = 0.2
_ONE_CLASS = (
    N_("every row is clean by {name}, and an evaluation needs both classes. Check --label."),
    N_("every row is defective by {name}, and an evaluation needs both classes. Check --label."),
)


@dataclass(frozen=True, eq=False)
class Evaluation:
    """`metrics` is what `faultcast evaluate --json` prints; `notes` is what was chosen and why."""

    metrics: dict[str, Any]
    curves: Curves
    notes: tuple[str, ...]


@dataclass(frozen=True)
class Overlap:
    """How many rows the model was trained on. `no_verdict` is set if too few others are left."""

    rows: int
    left_out: bool = False
    no_verdict: str | None = None

    def notes(self, table: Table) -> list[str]:
        if self.left_out or self.no_verdict or not self.rows:
            return []
        text = tr(
            "kept {rows} with the same metrics as training rows, which is usual for small or "
            "unchanged modules.",
            rows=counted(self.rows, "row"),
        )
        return [notice(text, kind="seen_rows", place=table.origin)]


def evaluate(
    model: Model | str | os.PathLike[str],
    table: TableSource,
    *,
    roles: RoleOptions | None = None,
    impute_missing: bool = False,
    previous: TableSource | None = None,
    seed: int = 0,
    progress: Progress = silent,
) -> Evaluation:
    """Evaluate a saved model on a labelled table, beside size alone and calling all clean.

    Parameters
    ----------
    model : Model or path
        The model, or any address that `load_model` takes.
    table : path, DataFrame or Table
        Labelled modules that the model was not trained on.
    roles : RoleOptions, optional
        The label, name and size columns, where they cannot be found from the header.
    impute_missing : bool
        Use training medians for absent metrics, for up to half of them.
    previous : path, DataFrame or Table, optional
        The labelled table of the release before, used as in `Model.score`. `metrics["previous"]`
        then gives the gain from it.
    seed : int
        The seed of the bootstrap.
    progress : callable, optional
        Called with a step's name, the rows done and their total.

    Returns
    -------
    Evaluation
        Its `metrics` is what `faultcast evaluate --json` prints.

    Examples
    --------
    >>> import faultcast, pandas as pd
    >>> model = faultcast.load_model("starter")
    >>> table = pd.DataFrame(dict.fromkeys(model.metrics, range(5, 305, 5)))
    >>> table["bugs"] = (table.index + 9 * (table.index % 4) > 50).astype(int)
    >>> faultcast.evaluate(model, table).metrics["verdict"]["outcome"]
    'no clear difference from size'
    """
    roles = roles or RoleOptions()
    loaded = faultcast.load_model(model) if isinstance(model, str | os.PathLike) else model
    if not isinstance(loaded, Model):
        raise not_for_tables(loaded.origin)
    model, manifest = loaded, loaded.manifest
    read = read_table(table)
    labelled = label_table(read, roles)
    inputs = read_inputs(
        read, manifest, model.origin, ignore=roles.ignore, impute_missing=impute_missing
    )
    if labelled.roles.label in inputs.names:
        raise InputError(
            tr(
                "the label {name} is one of the model's own metrics. Choose another with --label.",
                name=quoted(labelled.roles.label),
            ),
            kind="conflict",
            place=read.origin,
        )
    adjustment = None
    if previous is not None:
        old = read_table(previous)
        adjustment = read_previous(old, roles, read, labelled.roles.module, inputs, manifest)
        _refuse_a_copy(adjustment.history, labelled, old)
    labelled, overlap = without_training_rows(manifest, labelled, inputs.values)
    values, faults = inputs.values[labelled.kept], labelled.faults[labelled.kept]
    label = (faults > 0).astype(int)
    if label.min() == label.max():
        raise InputError(
            tr(_ONE_CLASS[label[0]], name=quoted(labelled.roles.label)),
            kind="insufficient_data",
            place=read.origin,
        )

    unadjusted = model.log_odds(values, progress)
    logit = adjustment.apply(unadjusted, labelled.kept) if adjustment else unadjusted
    probability = logistic(logit).round(DECIMALS)
    models = {
        MODEL: ModelPredictions(probability, probability >= manifest.threshold),
        SIZE_ALONE: size_alone(manifest, values, labelled, roles),
    }
    if adjustment and adjustment.applies:
        without = logistic(unadjusted).round(DECIMALS)
        models[WITHOUT_PREVIOUS] = ModelPredictions(without, without >= manifest.threshold)
    stand_in = manifest.size_is_stand_in and roles.size is None
    evaluation = EvaluationSet(label, identical_rows(values), models, MODEL, stand_in)
    draws = draw_models(evaluation, _RESAMPLES, seed)
    card = scorecard(evaluation, draws, _RESAMPLES, seed)
    size_name = inputs.names[manifest.size_column] if stand_in else None
    conclusion = verdict(card["models"], MODEL, card["rows"], card["defective"], size_name)
    if overlap.no_verdict:
        conclusion = {"outcome": SEEN, "text": overlap.no_verdict}
    seen = {"count": overlap.rows, "left_out": overlap.left_out}
    metrics = {"table": read.name, "verdict": conclusion, "seen_rows": seen, **card}
    metrics["broken"] = [asdict(column) for column in inputs.broken]
    if labelled.are_counts:
        expected = float(expected_faults(logit, manifest.counts).sum())
        metrics["faults"] = {"expected": expected, "found": float(faults.sum())}
    notes = (*labelled.notes, *inputs.notes, *overlap.notes(read), *_namesakes(read, manifest))
    if adjustment:
        metrics["previous"] = _gain(adjustment.history, draws)
        notes += adjustment.notes
    return Evaluation(metrics, curves(evaluation), notes)


def _refuse_a_copy(history: ModuleHistory, labelled: LabelledTable, previous: Table) -> None:
    """A copy of the table would hand the model the labels that it is tested on."""
    kept = labelled.kept
    kept = kept[history.matching.matched[kept]]
    if (
        (labelled.faults[kept] > 0).sum() >= MIN_OF_A_CLASS
        and np.array_equal(history.faults[kept], labelled.faults[kept])
        and not np.nan_to_num(history.size_change[kept]).any()
    ):
        raise same_table(previous)


def _gain(history: ModuleHistory, draws: BootstrapScores) -> dict[str, Any]:
    """Count the matches, and give each measure's paired difference from not using them."""
    matching, gain = history.matching, None
    if WITHOUT_PREVIOUS in draws:
        gain = summarise(draws[MODEL], {"gain": draws[WITHOUT_PREVIOUS]})["gain"]
    return {
        "matched": int(matching.matched.sum()),
        "moved": int(matching.moved.sum()),
        "gain": gain,
    }


def without_training_rows(
    manifest: Manifest, labelled: LabelledTable, values: np.ndarray
) -> tuple[LabelledTable, Overlap]:
    kept = labelled.kept
    label = (labelled.faults[kept] > 0).astype(int)
    if _was_trained_on(manifest, labelled.table, values[kept], label):
        text = tr(
            "No verdict: the model was trained on this very table, so these scores are inflated."
        )
        return labelled, Overlap(len(kept), no_verdict=text)
    seen, labelled_alike = recognised(manifest.seen, labelled.table, kept, label)
    count = int(seen.sum())
    by_chance = manifest.seen.twins if manifest.seen else 0
    if labelled_alike @ label <= (by_chance + _MAX_DEFECTIVE_SEEN) * label.sum():
        return labelled, Overlap(count)
    if np.bincount(label[~seen], minlength=2).min() < MIN_OF_A_CLASS:
        text = tr(
            "No verdict: the model was trained on {count:,} of these {rows:,} rows, so these "
            "scores are inflated.",
            count=count,
            rows=len(kept),
        )
        return labelled, Overlap(count, no_verdict=text)
    # Match on metrics alone. Keeping rows whose label changed would keep the model's worst cases.
    dropped = labelled.dropped | {N_("the model was trained on them"): (kept[seen] + 1).tolist()}
    return replace(labelled, dropped=dropped), Overlap(count, left_out=True)


def _was_trained_on(
    manifest: Manifest, table: Table, values: np.ndarray, label: np.ndarray
) -> bool:
    digests = {table.sha256, outline_of(values[:, manifest.size_column], label)} - {None}
    return any(digests & {source.sha256, source.outline} for source in manifest.data)


def size_alone(
    manifest: Manifest, values: np.ndarray, labelled: LabelledTable, roles: RoleOptions
) -> ModelPredictions:
    intercept, slope, threshold = manifest.size_alone
    size = values[:, manifest.size_column]
    probability = logistic(intercept + slope * signed_log(size))
    if roles.size is not None and labelled.roles.size is not None:
        size = labelled.table.numbers(labelled.roles.size)[labelled.kept]
        size = np.nan_to_num(size, nan=float(np.nanmedian(size)))
    return ModelPredictions(probability, probability >= threshold, rank=size)


def _namesakes(table: Table, manifest: Manifest) -> list[str]:
    return [
        notice(
            tr(
                "the model was trained on a table called {name} too. If the two hold the same "
                "modules, these scores are inflated.",
                name=quoted(source.name),
            ),
            kind="same_name",
            place=table.origin,
        )
        for source in manifest.data
        if source.name.casefold() == table.name.casefold()
        and source.sha256 not in (None, table.sha256)
    ]
