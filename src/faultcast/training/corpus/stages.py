"""The stages that build a repository model. Each reads what the earlier ones wrote to a folder."""

import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from faultcast import __version__
from faultcast.code.git.fix_commits import FixRule
from faultcast.errors import InputError
from faultcast.messages import N_, tr
from faultcast.model.archive import pack
from faultcast.model.features import logistic
from faultcast.model.repository_manifest import Input, RepositoryManifest, Source, UnitModel
from faultcast.scoring.repository.model import SHIPPED_FILE, RepositoryModel
from faultcast.tables.writing import replacing, write_bytes, write_json
from faultcast.training.corpus import learners, selection, stacking, validation
from faultcast.training.corpus.clones import find_clone
from faultcast.training.corpus.mining import mine_repository
from faultcast.training.corpus.samples import (
    UNITS,
    Sample,
    Unit,
    draw_sample,
    read_tables,
    table_path,
)
from faultcast.training.corpus.settings import CorpusRepository, CorpusSettings
from faultcast.training.ensemble.calibration import fit_counts
from faultcast.training.parallel import Workers


@dataclass(frozen=True, eq=False)
class CorpusRun:
    settings: CorpusSettings
    folder: Path
    clones: str
    fetch: bool
    workers: Workers

    @cache  # noqa: B019 (a process holds one run)
    def sample(self, unit: Unit) -> Sample:
        settings = self.settings
        return draw_sample(self.folder / "tables", settings.repositories, unit, settings.seed)

    def earlier(self, name: str) -> Path:
        if not (path := self.folder / name).exists():
            message = tr("this is missing. Run the earlier stages first.")
            raise InputError(message, kind="missing", place=path)
        return path

    def read(self, name: str) -> Any:
        return json.loads(self.earlier(name).read_text("utf-8"))

    def inputs(self, name: str, unit: Unit) -> list[Input]:
        return [Input(**fields) for fields in self.read(name)[unit]["inputs"]]


def mine(run: CorpusRun) -> None:
    _mine(run, run.settings.repositories, "tables", run.settings.years)


def prune(run: CorpusRun) -> None:
    kept = {unit: selection.prune(run.sample(unit), run.settings) for unit in UNITS}
    write_json(run.folder / "pruned.json", {unit: _listed(kept[unit]) for unit in UNITS})


def vote(run: CorpusRun) -> None:
    tasks = [(run.sample(unit), run.inputs("pruned.json", unit), run.settings) for unit in UNITS]
    results = zip(UNITS, run.workers.map(N_("vote"), selection.vote, tasks), strict=True)
    votes = {unit: {**_listed(kept), "ballots": ballots} for unit, (kept, ballots) in results}
    write_json(run.folder / "votes.json", votes)


def learn(run: CorpusRun) -> None:
    settings, folder = run.settings, run.folder / "learners"
    wanted = [
        (unit, name)
        for unit in UNITS
        for name in settings.learners
        if unit != "change" or name not in learners.READS_SEQUENCE
    ]
    tasks = [
        (name, run.sample(unit), run.inputs("votes.json", unit), settings.folds, settings.seed)
        for unit, name in wanted
    ]
    logits: dict[Unit, dict[str, np.ndarray]] = {unit: {} for unit in UNITS}
    results = run.workers.map(N_("learn"), learners.learn, tasks)
    for (unit, name), (logit, graph) in zip(wanted, results, strict=True):
        logits[unit][name] = logit
        write_bytes(folder / f"{unit}_{name}.onnx", graph)
    for unit, columns in logits.items():
        _write_table(folder / f"{unit}.parquet", pd.DataFrame(columns))


def stack(run: CorpusRun) -> None:
    tables, repositories = run.folder / "tables", run.settings.repositories
    graphs = {path.stem: path.read_bytes() for path in run.earlier("learners").glob("*.onnx")}
    rates = pd.concat(read_tables(tables, repositories, "rate"))
    parts: dict[str, Any] = {}
    scores = {}
    for unit in UNITS:
        sample, inputs = run.sample(unit), run.inputs("votes.json", unit)
        logits = pd.read_parquet(run.earlier(f"learners/{unit}.parquet"))
        fitted, logit = stacking.fit_stack(unit, sample, inputs, logits, graphs)
        size = sample.matrix([selection.size_input(sample.inputs)])[:, 0]
        compared = {
            "stack": logit,
            "size": size,
            **{str(n): c.to_numpy() for n, c in logits.items()},
        }
        scores[unit] = {n: round(stacking.mean_roc_auc(sample, s), 4) for n, s in compared.items()}
        if unit == "change":
            quantiles = np.quantile(logistic(logit), np.arange(1, 100) / 100).round(6)
            parts |= {unit: fitted, "change_quantiles": tuple(quantiles.tolist())}
        else:
            of_unit = rates[rates["level"] == unit]
            parts[unit] = UnitModel(
                stack=fitted,
                fixed_units=stacking.fit_rate(of_unit, "fixed_units"),
                fixes=stacking.fit_rate(of_unit, "fixes"),
                counts=fit_counts(logit, sample.bugs),
            )
    sources = pd.concat(read_tables(tables, repositories, "source"))
    manifest = RepositoryManifest(
        faultcast_version=__version__,
        fix_rule=FixRule().version,
        corpus=tuple(
            Source(name=row.repository, commit=row.commit, first_commit=row.first_commit)
            for row in sources.itertuples()
        ),
        scores={"cross_validated_roc_auc": scores},
        **parts,
    )
    write_bytes(run.folder / SHIPPED_FILE, pack(manifest, graphs))


def validate(run: CorpusRun) -> None:
    model, held_out = RepositoryModel.load(run.earlier(SHIPPED_FILE)), run.settings.held_out
    _mine(run, held_out, "held-out", validation.SNAPSHOTS)
    figures = validation.validate(model, run.folder / "held-out", held_out) if held_out else {}
    weights = {learner.name: round(learner.weight, 4) for learner in model.manifest.members}
    metrics = {"held_out": figures, **(model.manifest.scores or {}), "weights": weights}
    write_json(run.folder / "metrics.json", metrics)


def track(run: CorpusRun) -> None:
    settings, metrics = run.settings, run.read("metrics.json")
    run_id = None
    if settings.experiment is not None:
        from faultcast.training.tracking.client import log_run

        groups = {
            **{f"held_out.{unit}": part["mean"] for unit, part in metrics["held_out"].items()},
            **{
                f"cv_roc_auc.{unit}": part
                for unit, part in metrics["cross_validated_roc_auc"].items()
            },
            "weight": metrics["weights"],
        }
        counts = {"repositories": len(settings.repositories), "held_out": len(settings.held_out)}
        run_id = log_run(
            settings.experiment,
            name="repository model",
            params=settings.model_dump(mode="json", exclude={"run"}) | counts,
            metrics={f"{group}.{k}": v for group, part in groups.items() for k, v in part.items()},
            files=[run.folder / name for name in (SHIPPED_FILE, "metrics.json", "votes.json")],
        )
    write_json(run.folder / "run.json", {"run_id": run_id})


STAGES: dict[str, Callable[[CorpusRun], None]] = {
    stage.__name__: stage for stage in (mine, prune, vote, learn, stack, validate, track)
}


def _mine(run: CorpusRun, repositories: Sequence[CorpusRepository], name: str, years: int) -> None:
    tasks = [
        (find_clone(one, run.clones, fetch=run.fetch).resolve(), one.commit, one.name, years)
        for one in repositories
    ]
    (run.folder / name).mkdir(parents=True, exist_ok=True)
    results = run.workers.map(N_("mine"), mine_repository, tasks)
    for repository, tables in zip(repositories, results, strict=True):
        for kind in ("function", "file", "change", "rate", "source"):
            path = table_path(run.folder / name, repository, kind)
            if kind in tables:
                _write_table(path, tables[kind])
            else:
                path.unlink(missing_ok=True)


def _write_table(path: Path, frame: pd.DataFrame) -> None:
    with replacing(path) as scratch:
        frame.to_parquet(scratch, index=False)


def _listed(inputs: Sequence[Input]) -> dict[str, Any]:
    return {"inputs": [one.model_dump() for one in inputs]}
