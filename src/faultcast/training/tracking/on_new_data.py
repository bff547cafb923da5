"""Score the models of several runs on one labelled table, or on one repository's past."""

import json
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pandas as pd

from faultcast.errors import InputError, listed
from faultcast.messages import counted, notice, tr, warning
from faultcast.scoring.inputs import read_inputs
from faultcast.scoring.model import Model, not_for_tables
from faultcast.scoring.repository.model import RepositoryModel
from faultcast.tables.labelled import LabelledTable, label_table
from faultcast.tables.reader import read_table
from faultcast.tables.roles import RoleOptions
from faultcast.training.corpus import validation
from faultcast.training.corpus.clones import Clones
from faultcast.training.corpus.mining import mine_into, read_tables
from faultcast.training.corpus.settings import CorpusRepository
from faultcast.training.parallel import Workers
from faultcast.training.tracking import evidence, paired
from faultcast.training.tracking.client import connected, read_artifact
from faultcast.training.tracking.manual import registered_version
from faultcast.training.tracking.project_champion import SEEN_ROWS
from faultcast.training.tracking.registry import version_model
from faultcast.training.tracking.search import TrackedRun

PROTOCOL = "new data"


def tested_on(
    runs: Sequence[TrackedRun], source: str, roles: RoleOptions, workers: Workers
) -> tuple[dict[TrackedRun, pd.DataFrame], list[str]]:
    """Return each run, with its scores on `source` for its own, its predictions, and notes."""
    with connected(create=False) as client:
        versions = [registered_version(client, run) for run in runs]
        models = [version_model(client, v, f"models:/{v.name}/{v.version}") for v in versions]
        seen = [json.loads(read_artifact(client, run.run_id, SEEN_ROWS) or "null") for run in runs]
    notes: list[str] = []
    if Path(source).is_dir():
        predictions = _on_repository(models, Path(source), workers)
    else:
        # The table's label is most likely named as it was in training.
        label, positive = (
            runs[0].params.get(f"data.{key}", "None") for key in ("label", "positive")
        )
        table = read_table(source)
        if roles.label is None and label in table.columns:
            roles = replace(roles, label=label, positive=None if positive == "None" else positive)
        predictions, notes = _on_table(models, seen, label_table(table, roles))
    tags = {"tables": source, "protocol": PROTOCOL, "data": source, "split": "", "verdict": ""}
    return {
        replace(
            run,
            metrics=_scores(rows),
            tags=run.tags | {f"faultcast.{key}": value for key, value in tags.items()},
        ): rows
        for run, rows in zip(runs, predictions, strict=True)
    }, notes


def _on_table(
    models: list[Model | RepositoryModel], seen: list[Any], table: LabelledTable
) -> tuple[list[pd.DataFrame], list[str]]:
    predictions, is_new = [], np.ones(len(table.kept), dtype=bool)
    broken: list[Any] = []
    absent: set[str] = set()
    for model, rows in zip(models, seen, strict=True):
        if not isinstance(model, Model):
            raise not_for_tables(model.origin)
        if rows is None:
            message = tr(
                "its run has no record of its training rows, so no row is known to be new."
            )
            raise InputError(message, kind="missing", place=model.origin)
        predictions.append(evidence.scored_rows(model, table))
        broken += read_inputs(table.table, model.manifest, model.origin).broken
        absent |= {key for key in rows["keys"] if not table.metrics.has(key)}
        is_new &= evidence.is_unseen(table, rows)
    if not is_new.any():
        message = tr("one of the models was trained on all its rows. Give a later release.")
        raise InputError(message, kind="insufficient_data", place=table.table.origin)
    doubts = [column.text for column in broken]
    if absent:
        text = tr(
            "it lacks {names}, so its rows cannot be told from a model's training rows.",
            names=listed(sorted(absent)),
        )
        doubts.append(text)
    if all(paired.score(rows, "roc_auc") < 0.5 for rows in predictions):
        doubts.append(tr("every model is below chance on its labels, which may be inverted."))
    notes = table.notes + [
        warning(text, kind="doubtful_table", place=table.table.origin)
        for text in dict.fromkeys(doubts)
    ]
    if known := int((~is_new).sum()):
        text = tr(
            "left out {rows} that one of the models was trained on.", rows=counted(known, "row")
        )
        notes.append(notice(text, kind="left_out", place=table.table.origin))
    return [rows[is_new].assign(row=table.kept[is_new] + 1) for rows in predictions], notes


def _on_repository(
    models: list[Model | RepositoryModel], path: Path, workers: Workers
) -> list[pd.DataFrame]:
    repository, predictions = [CorpusRepository(url=str(path.resolve()))], []
    with TemporaryDirectory() as scratch:
        folder = Path(scratch)
        mine_into(folder, repository, validation.SNAPSHOTS, Clones(), workers)
        (source,) = read_tables(folder, repository, "source")
        for model in models:
            if not isinstance(model, RepositoryModel):
                message = tr("it scores tables. Give a labelled table, such as `mine` writes.")
                raise InputError(message, kind="unsupported", place=model.origin)
            if source["first_commit"][0] in [one.first_commit for one in model.manifest.corpus]:
                message = tr("it was trained on {repository}. Give another.", repository=path)
                raise InputError(message, kind="conflict", place=model.origin)
            if not (
                scored := [*validation.scored_snapshots(model, folder, repository, "function")]
            ):
                message = tr("it has no functions with a year of history after them.")
                raise InputError(message, kind="insufficient_data", place=path)
            rows = validation.as_predictions(pd.concat(scored))
            predictions.append(rows.assign(group=pd.factorize(rows["module"])[0]))
    return predictions


def _scores(rows: pd.DataFrame) -> dict[str, float]:
    by_size = rows.assign(probability=rows["size"])
    scores = {name: paired.score(rows, name) for name in paired.MEASURES}
    for name in (*paired.RANKING_MEASURES, *paired.EFFORT_MEASURES):
        scores[f"size_alone.{name}"] = paired.score(by_size, name)
    return {name: value for name, value in scores.items() if np.isfinite(value)}
