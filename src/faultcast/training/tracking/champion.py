"""The contest for the `champion` alias: a new model must be no worse on rows that neither saw."""

import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from faultcast.errors import InputError
from faultcast.evaluation.measures import roc_auc
from faultcast.evaluation.verdict import MIN_OF_A_CLASS
from faultcast.messages import tr
from faultcast.model.row_fingerprints import fingerprints, fingerprints_in
from faultcast.scoring.model import Model
from faultcast.scoring.repository.model import RepositoryModel
from faultcast.tables.labelled import LabelledTable, label_table
from faultcast.tables.reader import read_table
from faultcast.training.corpus.settings import CorpusSettings
from faultcast.training.corpus.validation import beside_champion
from faultcast.training.data.dataset import Dataset
from faultcast.training.results.files import MODEL, PREDICTIONS, read_predictions
from faultcast.training.settings import Settings
from faultcast.training.tracking.client import read_artifact
from faultcast.training.tracking.promotions import current_champion, move_alias
from faultcast.training.tracking.registry import version_model

SEEN_ROWS = "seen_rows.json"


@dataclass(frozen=True)
class Outcome:
    """Whether the new model won. `reason` is a clause that follows a colon."""

    won: bool
    reason: str
    evidence: dict[str, Any] = field(default_factory=dict)


def seen_rows(dataset: Dataset) -> str:
    """Return the fingerprints by which a later run recognises this run's training rows."""
    return json.dumps(
        {"keys": dataset.keys, "rows": np.unique(fingerprints(dataset.values)).tolist()}
    )


def read_holdout(settings: Settings) -> LabelledTable | None:
    if settings.track.holdout is None:
        return None
    return label_table(
        read_table(settings.track.holdout, settings.data.reading), settings.data.roles
    )


def contest(
    client: Any, version: str, dataset: Dataset, files: dict[str, Path], settings: Settings
) -> tuple[bool, str]:
    """Move the alias if `version` has earned it. Return whether it moved, and a note on why."""
    name = settings.track.model_name
    champion = current_champion(client, name)
    if champion is None:
        outcome = Outcome(True, tr("there was no champion before it."))
    else:
        outcome = _challenge(client, champion, dataset, files, settings)
    if not outcome.won:
        return False, tr(
            "Version {version} stays the champion: {reason}",
            version=champion,
            reason=outcome.reason,
        )
    move_alias(client, name, version, "contest" if champion else "first", outcome.evidence)
    return True, tr(
        "Version {version} is now the champion: {reason}", version=version, reason=outcome.reason
    )


def _challenge(
    client: Any, champion: str, dataset: Dataset, files: dict[str, Path], settings: Settings
) -> Outcome:
    version = client.get_model_version(settings.track.model_name, champion)
    try:
        model = version_model(client, version, f"models:/{version.name}/{champion}")
        seen = json.loads(read_artifact(client, version.run_id, SEEN_ROWS) or "")
    except ValueError:
        return Outcome(False, tr("its files cannot be read, so the two were not compared."))
    if isinstance(model, RepositoryModel) != bool(dataset.corpus):
        return Outcome(False, tr("one scores tables, and one repositories. Set track.model_name."))
    try:
        if isinstance(model, RepositoryModel):
            return _compare(*_corpus_scores(model, files, settings))
        return _compare(*_unseen_scores(model, seen, dataset, files, settings))
    except InputError:
        return Outcome(False, tr("the two models use different metrics. Set track.model_name."))


def _compare(y_true: np.ndarray, old_score: np.ndarray, new_score: np.ndarray) -> Outcome:
    clean, defective = np.bincount(y_true, minlength=2)
    if min(clean, defective) < MIN_OF_A_CLASS:
        reason = tr(
            "a comparison needs {needed} defective and {needed} clean rows that neither model has "
            "seen; there are {defective} and {clean}. Give a labelled table that neither was "
            "trained on with --holdout.",
            needed=MIN_OF_A_CLASS,
            defective=defective,
            clean=clean,
        )
        return Outcome(False, reason)
    old, new = roc_auc(y_true, old_score), roc_auc(y_true, new_score)
    evidence = {"rows": len(y_true), "new": new, "old": old}
    reason = tr(
        "on {rows:,} rows that neither has seen, ROC-AUC is {new:.4f} for the new model and "
        "{old:.4f} for the old.",
        **evidence,
    )
    return Outcome(new >= old, reason, evidence)


def _unseen_scores(
    champion: Model,
    seen: dict[str, Any],
    dataset: Dataset,
    files: dict[str, Path],
    settings: Settings,
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return the labels, the champion's scores and the new model's, on rows new to both."""
    if holdout := read_holdout(settings):
        table, rows = holdout.table, holdout.kept
        new = Model(files[MODEL].read_bytes(), MODEL).score(table)["probability"].to_numpy()[rows]
        y_true = (holdout.faults[rows] > 0).astype(int)
        training_sets = [seen, json.loads(seen_rows(dataset))]
    else:
        # On its training rows the new model is judged by its out-of-fold predictions.
        rows, new = _out_of_fold(dataset, files)
        table = read_table(pd.DataFrame(dataset.values, columns=dataset.keys))
        y_true, training_sets = dataset.label[rows], [seen]
    old = champion.score(table)["probability"].to_numpy()[rows]
    is_unseen = np.ones(len(rows), dtype=bool)
    for training_set in training_sets:
        if (found := fingerprints_in(table, training_set["keys"], rows)) is None:
            raise InputError(
                tr("Without the training metrics, no row can be shown to be new."), kind="missing"
            )
        is_unseen &= ~np.isin(found, training_set["rows"])
    return y_true[is_unseen], old[is_unseen], new[is_unseen]


def _corpus_scores(
    champion: RepositoryModel, files: dict[str, Path], settings: Settings
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    assert isinstance(settings, CorpusSettings)
    rows = beside_champion(champion, files.get(PREDICTIONS), settings)
    return rows["label"].to_numpy(), rows["old"].to_numpy(), rows["probability"].to_numpy()


def _out_of_fold(dataset: Dataset, files: dict[str, Path]) -> tuple[np.ndarray, np.ndarray]:
    if PREDICTIONS not in files:
        return np.array([], dtype=int), np.array([])
    predictions = read_predictions(files[PREDICTIONS])
    return dataset_rows(dataset, predictions), predictions["probability"].to_numpy()


def dataset_rows(dataset: Dataset, predictions: pd.DataFrame) -> np.ndarray:
    """Return the position in `dataset` of each row of predictions.csv."""
    all_rows = pd.MultiIndex.from_arrays([dataset.sources, dataset.row])
    return all_rows.get_indexer(pd.MultiIndex.from_frame(predictions[["source", "row"]]))
