"""A corpus in the table of stages: running a stage for each unit, and the stages of its own."""

from dataclasses import replace
from pathlib import Path
from types import GenericAlias
from typing import Any

import numpy as np

from faultcast.model.archive import REPOSITORY_FILE, pack, unpack
from faultcast.scoring.repository.model import RepositoryModel
from faultcast.stages import track as tracking
from faultcast.stages.table import Context, Stage
from faultcast.tables.writing import write_bytes, write_json
from faultcast.training import serialization
from faultcast.training.corpus import validation
from faultcast.training.corpus.clones import Clones
from faultcast.training.corpus.export import TrainedStack, export_corpus, scaled_inputs
from faultcast.training.corpus.ingest import ingest_corpus
from faultcast.training.corpus.mining import HELD_OUT, TABLES, mine_into
from faultcast.training.corpus.settings import UNITS, CorpusSettings
from faultcast.training.data.dataset import Dataset
from faultcast.training.data.features import fit_features
from faultcast.training.data.splits import FINAL, OuterSplit, make_splits
from faultcast.training.ensemble.stacking import Blends, saved_name
from faultcast.training.learners.learn import FitResults
from faultcast.training.results import files
from faultcast.training.selection.correlation import Pruning
from faultcast.training.selection.voting import Vote


def run_stage(stage: Stage, context: Context) -> None:
    """Run any stage on a corpus. Each file between stages holds one result for each unit."""

    def path(result: str) -> Path:
        folder = "learners" if result in ("classical", "networks") else "stages"
        return context.folder / folder / f"{result}.json"

    inputs, outputs = stage.types()
    if stage.for_each_unit:
        inputs = {name: GenericAlias(dict, (str, kind)) for name, kind in inputs.items()}
    stored = {
        name: serialization.load(files.earlier(path(name)), kind) for name, kind in inputs.items()
    }
    if not stage.for_each_unit:
        stage.run(context, stored)
        return
    results = {unit: {name: stored[name][unit] for name in inputs} for unit in UNITS}
    for unit in UNITS:
        stage.run(
            replace(context, settings=_settings(context).of_unit(unit), unit=unit), results[unit]
        )
    for name, kind in outputs.items():
        by_unit = {unit: results[unit][name] for unit in UNITS}
        serialization.save(path(name), GenericAlias(dict, (str, kind)), by_unit)


def mine(context: Context) -> None:
    settings, clones = _settings(context), Clones(context.clones, context.fetch)
    folder = context.folder / TABLES
    mine_into(folder, settings.repositories, settings.years, clones, context.workers)


def ingest(context: Context) -> tuple[Dataset, list[OuterSplit]]:
    settings = _settings(context)
    dataset = ingest_corpus(context.folder / TABLES, settings, context.unit or "function")
    return dataset, make_splits(dataset, settings.split, settings.seed)


def list_pruned(
    context: Context, datasets: dict[str, Dataset], prunings: dict[str, dict[str, Pruning]]
) -> None:
    kept = {unit: _inputs(datasets[unit], prunings[unit][FINAL].kept) for unit in UNITS}
    write_json(context.folder / "pruned.json", kept)


def list_votes(
    context: Context, datasets: dict[str, Dataset], votes: dict[str, dict[str, Vote]]
) -> None:
    final = {unit: votes[unit][FINAL] for unit in UNITS}
    kept = {u: _inputs(datasets[u], v.kept) | {"ballots": v.voters} for u, v in final.items()}
    write_json(context.folder / "votes.json", kept)


def _inputs(dataset: Dataset, keys: list[str]) -> dict[str, Any]:
    features, _ = fit_features(dataset, np.arange(len(dataset.row)), keys)
    return {"inputs": [one.model_dump() for one in scaled_inputs(dataset, features)]}


def export(
    context: Context,
    datasets: dict[str, Dataset],
    splits: dict[str, list[OuterSplit]],
    classical: dict[str, FitResults],
    networks: dict[str, FitResults],
    blends: dict[str, Blends],
) -> None:
    settings = _settings(context)
    stacks = {
        str(unit): TrainedStack(
            datasets[unit],
            splits[unit][0],
            classical[unit].joined(networks[unit]).fitted[FINAL],
            blends[unit][FINAL][saved_name(settings.of_unit(unit).stack)],
        )
        for unit in UNITS
    }
    content = export_corpus(stacks, context.folder / TABLES, settings)
    write_bytes(context.folder / REPOSITORY_FILE, content)


def validate(context: Context) -> None:
    """The run's own metrics are those of functions: on the held-out repositories, or in folds."""
    settings, folder = _settings(context), context.folder
    model = RepositoryModel(files.earlier(folder / REPOSITORY_FILE).read_bytes(), REPOSITORY_FILE)
    clones = Clones(context.clones, context.fetch)
    mine_into(folder / HELD_OUT, settings.held_out, validation.SNAPSHOTS, clones, context.workers)
    figures, assessment = validation.validate(model, folder / HELD_OUT, settings, context.workers)
    weights = {learner.name: round(learner.weight, 4) for learner in model.manifest.members}
    summary = {"held_out": figures, **(model.manifest.scores or {}), "weights": weights}
    write_json(folder / files.SUMMARY, summary)

    if cautions := validation.cautions(summary):
        manifest, graphs = unpack(folder / REPOSITORY_FILE, REPOSITORY_FILE)
        cautioned = manifest.model_copy(update={"cautions": cautions})
        write_bytes(folder / REPOSITORY_FILE, pack(cautioned, graphs))

    by_unit = {unit: files.read_json(folder / unit, files.METRICS) for unit in UNITS}
    metrics = by_unit["function"] | summary
    metrics["stacks"] = {unit: of_unit["stack"] for unit, of_unit in by_unit.items()}
    if assessment:
        metrics.pop("undefined", None)
        metrics |= assessment.scores
    files.write_evaluation(folder, metrics, [assessment] if assessment else [])
    for name in () if assessment else (files.PREDICTIONS, files.CURVES):
        if (folder / "function" / name).is_file():
            write_bytes(folder / name, (folder / "function" / name).read_bytes())


def track(context: Context, datasets: dict[str, Dataset]) -> None:
    tracked = tracking.run(context, datasets["function"])
    run_id, uri = (tracked.run_id, tracked.model_uri) if tracked else (None, None)
    write_json(context.folder / files.RUN, {"run_id": run_id, "model_uri": uri})


def _settings(context: Context) -> CorpusSettings:
    assert isinstance(context.settings, CorpusSettings)
    return context.settings
