"""Log a training run: a parent run, a child for each learner, and below those their trials."""

import json
import os
import subprocess
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from faultcast.errors import InputError, listed
from faultcast.evaluation.scorecard import SIZE_ALONE, headline_models
from faultcast.messages import tr
from faultcast.tables.writing import to_json, write_text
from faultcast.training.data.dataset import Dataset
from faultcast.training.results.files import PROMOTION
from faultcast.training.settings import Settings
from faultcast.training.tracking import evidence, paired
from faultcast.training.tracking.champion import announcement, contest
from faultcast.training.tracking.client import (
    MAX_VALUE_LENGTH,
    active_run,
    connected,
    experiment_id,
    log_child,
    log_values,
    valid_key,
)
from faultcast.training.tracking.evidence import Challenger
from faultcast.training.tracking.project_champion import SEEN_ROWS, adopt_champion
from faultcast.training.tracking.registry import register
from faultcast.training.tracking.releases import record_training_tables
from faultcast.training.tracking.search import DATA_FRAME
from faultcast.versions import versioned


@dataclass(frozen=True)
class Tracked:
    """A logged run, its registered model, and the content of its promotion.json."""

    run_id: str
    model_uri: str
    promotion: dict[str, Any]


def check_tracking(dataset: Dataset, settings: Settings) -> None:
    """Fail before training if the store cannot be reached or the holdout cannot be scored."""
    holdout = evidence.read_holdout(settings)
    if holdout and (absent := [n for k, n in dataset.names.items() if not holdout.metrics.has(k)]):
        raise InputError(
            tr("the holdout lacks {names}. Add these columns.", names=listed(absent)),
            kind="missing",
            place=holdout.table.origin,
        )
    with connected(create=True) as client:
        experiment_id(client, settings.track.experiment)


def track(challenger: Challenger, texts: Mapping[str, str]) -> Tracked:
    """Log a run, register its model, and let it challenge the champion.

    `texts` maps the names of further files to their content.
    """
    dataset, metrics, settings = challenger.dataset, challenger.metrics, challenger.settings
    model, tags = settings.track.model_name, _tags(challenger) | _source_tags()
    texts = {**texts, SEEN_ROWS: json.dumps(evidence.training_record(dataset))}
    if predictions := challenger.predictions:
        rows = paired.read_test_rows(predictions.read_bytes())
        tags["faultcast.test_rows"] = paired.rows_digest(rows)
        if dataset.corpus:  # Two corpora can be compared on the same held-out repositories.
            tags["faultcast.data"] = tags["faultcast.test_rows"]
            tags["faultcast.tables"] = listed(rows["source"].unique(), 100)[:MAX_VALUE_LENGTH]
        else:
            texts[paired.RESAMPLING] = evidence.resampling(dataset, predictions)
    params = settings.model_dump(exclude={"format_version", "run", "track", "study", "benchmark"})
    params |= {key: len(params[key]) for key in ("repositories", "held_out") if key in params}
    scores = _scores(metrics, metrics["main"]) | _effort_scores(metrics) | _corpus_scores(metrics)
    name = settings.track.run_name or tags.get("dvc.experiment")
    with connected(create=True) as client:
        experiment = experiment_id(client, settings.track.experiment)
        adopt_champion(client, experiment, settings)
        with active_run(experiment, name, tags) as run_id:
            log_values(client, run_id, params, scores)
            _log_children(client, experiment, run_id, metrics)
            _log_files(client, run_id, challenger.files, texts)
            version = register(client, run_id, challenger.files[-1], model)
            client.set_tag(run_id, "faultcast.model", f"{model}/{version}")
            decision, champion, holder = contest(client, version, challenger)
            if champion and decision.cause not in ("experiment", "other_project"):
                started = client.get_run(run_id).info.start_time
                record_training_tables(client, challenger, champion, started)
            text = str(announcement(decision, version, holder))
            record = {"model": model, "version": version, "challenged": holder, "text": text}
            record = versioned(record | asdict(decision))
            _log_files(client, run_id, [], {PROMOTION: to_json(record)})
            client.set_tag(run_id, "faultcast.contest", "won" if decision.promoted else "lost")
            client.set_tag(run_id, "faultcast.cause", decision.cause)
            client.set_tag(run_id, "faultcast.champion", text[:MAX_VALUE_LENGTH])
    return Tracked(run_id, f"models:/{model}/{version}", record)


def _tags(challenger: Challenger) -> dict[str, str]:
    metrics, settings = challenger.metrics, challenger.settings
    tables = metrics["data"]["tables"]
    tags = {
        "faultcast.kind": "training",
        "faultcast.protocol": metrics["protocol"] or "none",
        "faultcast.verdict": metrics["verdict"]["outcome"],
        "faultcast.tables": ", ".join(table["name"] for table in tables)[:MAX_VALUE_LENGTH],
        "faultcast.data": challenger.data,
        "faultcast.training_data": challenger.data,
        "faultcast.training_rows": challenger.rows,
        "faultcast.split": f"{settings.split.folds} folds, seed {settings.seed}",
    }
    if holdout := challenger.holdout:
        tags["faultcast.holdout"] = holdout.table.origin[:MAX_VALUE_LENGTH]
        tags["faultcast.holdout_sha256"] = holdout.table.sha256 or DATA_FRAME
    for table in () if settings.is_corpus else tables:
        tags[f"data.sha256.{valid_key(table['name'])}"] = table["sha256"] or DATA_FRAME
    return tags


def _source_tags() -> dict[str, str]:
    """Return the git commit and the DVC experiment, where the run has them."""
    tags = {"dvc.experiment": name} if (name := os.environ.get("DVC_EXP_NAME")) else {}
    try:
        head = subprocess.run(
            ["git", "rev-parse", "HEAD"], capture_output=True, text=True, check=True
        )
    except (OSError, subprocess.CalledProcessError):
        return tags
    return tags | {"mlflow.source.git.commit": head.stdout.strip()}


def _effort_scores(metrics: dict[str, Any]) -> dict[str, float | None]:
    """Return the effort-aware scores of reading the riskiest first, and the largest first."""
    if not (effort := metrics.get("effort")):
        return {}
    return {
        prefix + name: effort[order][name]
        for prefix, order in (("", "riskiest_first"), (f"{SIZE_ALONE}.", "largest_first"))
        for name in paired.EFFORT_MEASURES
    }


def _corpus_scores(metrics: dict[str, Any]) -> dict[str, float | None]:
    groups = {
        **{f"held_out.{unit}": part["mean"] for unit, part in metrics.get("held_out", {}).items()},
        **{
            f"cv_roc_auc.{u}": part
            for u, part in metrics.get("cross_validated_roc_auc", {}).items()
        },
        "weight": metrics.get("weights", {}),
    }
    return {f"{group}.{k}": value for group, part in groups.items() for k, value in part.items()}


def _scores(metrics: dict[str, Any], model: str) -> dict[str, float | None]:
    """Return a model's scores and the baseline's. Those of further protocols carry a prefix."""
    if model not in (metrics["models"] or ()):
        return {}
    scores: dict[str, float | None] = {}
    protocols = {"": metrics} | {
        f"{name}.": other for name, other in metrics["other_protocols"].items()
    }
    for prefix, protocol in protocols.items():
        models = headline_models(protocol)
        for name in models[model]["intervals"]:
            scores[prefix + name] = models[model][name]
            scores[f"{prefix}{SIZE_ALONE}.{name}"] = models[SIZE_ALONE][name]
        if gap := models[model]["minus_size"].get("roc_auc"):
            values = (gap["value"], *gap["interval"])
            for suffix, value in zip(("", "_low", "_high"), values, strict=True):
                scores[f"{prefix}roc_auc_minus_size{suffix}"] = value
    return scores


def _log_children(client: Any, experiment: str, parent: str, metrics: dict[str, Any]) -> None:
    child = partial(log_child, client, experiment)
    stacks = [name for name in metrics["models"] or () if name.startswith("stack_")]
    for name in [*metrics["parameters"], *stacks]:
        scores = _scores(metrics, name) | {"stack_share": metrics["stack"]["shares"].get(name, 0.0)}
        learner = child(parent, "learner", name, metrics["parameters"].get(name, {}), scores)
        for trial in (trial for trial in metrics["trials"] if trial["learner"] == name):
            found = {key: trial[key] for key in ("inner_roc_auc", "seconds")}
            parameters = trial["parameters"] | {"part": trial["part"]}
            child(learner, "trial", f"{name} trial", parameters, found)


def _log_files(client: Any, run_id: str, files: list[Path], texts: Mapping[str, str]) -> None:
    for path in files:
        client.log_artifact(run_id, str(path))
    with TemporaryDirectory() as folder:
        for name, text in texts.items():
            write_text(Path(folder, name), text)
        client.log_artifacts(run_id, folder)
