"""Log a benchmark as a run with a child for each learner, and read it back."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from faultcast.errors import InputError
from faultcast.evaluation.scorecard import SIZE_ALONE
from faultcast.messages import tr
from faultcast.training.benchmark import RESULT
from faultcast.training.settings import TrackSettings
from faultcast.training.tracking.client import (
    MAX_VALUE_LENGTH,
    active_run,
    connected,
    experiment_id,
    log_child,
    log_values,
    read_artifact,
)
from faultcast.training.tracking.search import TrackedRun


def check_store(settings: TrackSettings) -> None:
    with connected(create=True) as client:
        experiment_id(client, settings.experiment)


def track_benchmark(result: dict[str, Any], files: Sequence[Path], settings: TrackSettings) -> str:
    """Return the run's id. `files` include `RESULT`."""
    measure = result["measure"]
    tags = {
        "faultcast.kind": "benchmark",
        "faultcast.protocol": result["protocol"],
        "faultcast.tables": ", ".join(t["name"] for t in result["tables"])[:MAX_VALUE_LENGTH],
        "faultcast.answer": result["answer"][:MAX_VALUE_LENGTH],
    }
    params = {key: result[key] for key in ("measure", "protocol", "repeats", "folds", "seed")}
    best = next(row for row in result["ranks"] if row["learner"] != SIZE_ALONE)
    size = next(row for row in result["ranks"] if row["learner"] == SIZE_ALONE)
    headline = {f"best.{measure}": best["mean"], f"{SIZE_ALONE}.{measure}": size["mean"]}
    with connected(create=True) as client:
        experiment = experiment_id(client, settings.experiment)
        with active_run(experiment, settings.run_name, tags) as run_id:
            log_values(client, run_id, params, headline)
            for method in result["learners"]:
                name = method["learner"]
                log_child(
                    client, experiment, run_id, "learner", name, method, _scores(result, name)
                )
            for path in files:
                client.log_artifact(run_id, str(path))
    return run_id


def stored_benchmark(run: TrackedRun) -> dict[str, Any]:
    with connected(create=False) as client:
        content = read_artifact(client, run.run_id, RESULT)
    try:
        return json.loads(content or b"")
    except ValueError:
        cause = tr("its {file} is missing or damaged. Run the benchmark again.", file=RESULT)
        raise InputError(cause, kind="malformed", place=run.name) from None


def _scores(result: dict[str, Any], learner: str) -> dict[str, float]:
    scores = {}
    for measure, standings in (result["other_measures"] | {result["measure"]: result}).items():
        for row in (row for row in standings["ranks"] if row["learner"] == learner):
            scores[measure] = row["mean"]
            if standings is result:
                scores |= {key: row[key] for key in ("scott_knott_rank", "mean_rank")}
    return scores
