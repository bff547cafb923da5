"""Find the finished runs that faultcast tracked."""

import math
import sqlite3
from collections.abc import Sequence
from contextlib import closing, suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import pandas as pd

from faultcast.errors import InputError, quoted, suggestion
from faultcast.messages import tr
from faultcast.training.tracking import paired
from faultcast.training.tracking.client import all_pages, local_database, read_artifact
from faultcast.versions import FORMAT_VERSION

DATA_FRAME = "a data frame"
"""What a run records as the SHA-256 of a table that was no file."""

_KINDS = ("training", "benchmark", "other")


@dataclass(frozen=True, eq=False)
class TrackedRun:
    """A run as MLflow stores it. `started` is in milliseconds."""

    run_id: str
    name: str
    started: int
    experiment: str
    tags: dict[str, str]
    params: dict[str, str]
    metrics: dict[str, float]

    @property
    def is_training(self) -> bool:
        return self.tags.get("faultcast.kind") == "training"

    @property
    def is_benchmark(self) -> bool:
        return self.tags.get("faultcast.kind") == "benchmark"

    @property
    def model(self) -> str:
        """The name under which the run registered its model."""
        return self.tags.get("faultcast.model", "").rpartition("/")[0]

    @property
    def protocol(self) -> str:
        return self.tags.get("faultcast.protocol", "none")


def find_runs(client: Any, experiment: str | None = None) -> list[TrackedRun]:
    """Return the runs of one experiment or of all, the latest first, without their child runs."""
    names = {found.experiment_id: found.name for found in all_pages(client.search_experiments)}
    if experiment is not None:
        if experiment not in names.values():
            raise InputError(
                tr(
                    "No experiment is called {name}. {suggestion}",
                    name=quoted(experiment),
                    suggestion=suggestion(experiment, names.values()),
                ),
                kind="unknown_name",
            )
        names = {key: name for key, name in names.items() if name == experiment}
    runs = None
    if database := local_database():
        with suppress(sqlite3.Error):  # Another version of MLflow may have other tables.
            runs = _query_database(database, names)
    if runs is None:
        runs = _query_client(client, names)
    if not runs:
        raise InputError(
            tr("No finished run is tracked. Run `faultcast train` first."), kind="missing"
        )
    for run in runs:
        version = run.tags.get("faultcast.format_version", "1")
        if version.isdecimal() and int(version) > FORMAT_VERSION:
            raise InputError(
                tr("A newer faultcast tracked {name}. Upgrade this one.", name=run.name),
                kind="unsupported",
            )
    return sorted(runs, key=lambda run: (-run.started, run.run_id))


def pick_run(runs: Sequence[TrackedRun], wanted: str, champions: set[str]) -> TrackedRun:
    """Find a training run by its id, name or `MODEL/VERSION`, or as `champion`."""
    runs, key = [run for run in runs if run.is_training], wanted.removeprefix("models:/")
    model, _, alias = key.rpartition("@")
    found = [run for run in runs if key in (run.run_id, run.name, run.tags.get("faultcast.model"))]
    if not found and alias == "champion":
        found = [run for run in runs if run.run_id in champions and model in ("", run.model)]
    if not found and len(key) >= 4:
        found = [run for run in runs if run.run_id.startswith(key)]
    if len(found) > 1:
        raise InputError(
            tr(
                "{name} fits several runs. Name one by its model and version, as in {example}.",
                name=quoted(wanted),
                example=found[0].tags.get("faultcast.model", found[0].run_id),
            ),
            kind="ambiguous",
        )
    if not found:
        raise InputError(
            tr(
                "No training run is called {name}. {suggestion}",
                name=quoted(wanted),
                suggestion=suggestion(wanted, [run.name for run in runs]),
            ),
            kind="unknown_name",
        )
    return found[0]


def comparison_key(client: Any, run: TrackedRun) -> tuple[str, ...]:
    """Return a key that two runs share only if they were evaluated on the same rows alike."""
    key = run.tags.get("faultcast.data", run.run_id), run.protocol
    # The files' hashes settle the test rows, except in these cases.
    if run.protocol != "none" and (
        run.protocol == "next-release"
        or DATA_FRAME in run.tags.values()
        or run.params.get("data.sheet", "None") != "None"
    ):
        if digest := run.tags.get("faultcast.test_rows"):
            return *key, digest
        rows = load_test_rows(client, run.run_id)
        return *key, run.run_id if rows is None else paired.rows_digest(rows)
    return key


def load_test_rows(client: Any, run_id: str) -> pd.DataFrame | None:
    """Return a run's out-of-fold predictions, or `None` if they are absent or damaged."""
    if predictions := read_artifact(client, run_id, "predictions.csv"):
        with suppress(ValueError):
            resampling = read_artifact(client, run_id, paired.RESAMPLING)
            return paired.read_test_rows(predictions, resampling)
    return None


def iso_time(milliseconds: int) -> str:
    return datetime.fromtimestamp(milliseconds / 1000, UTC).isoformat(timespec="seconds")


def _query_client(client: Any, experiments: dict[str, str]) -> list[TrackedRun]:
    query = "tags.`faultcast.kind` = '{}' and attributes.status = 'FINISHED'"
    return [
        TrackedRun(
            run.info.run_id,
            run.info.run_name,
            run.info.start_time,
            experiments[run.info.experiment_id],
            run.data.tags,
            run.data.params,
            {key: value for key, value in run.data.metrics.items() if math.isfinite(value)},
        )
        for kind in (_KINDS if experiments else ())
        for run in all_pages(client.search_runs, list(experiments), query.format(kind))
    ]


def _query_database(database: Path, experiments: dict[str, str]) -> list[TrackedRun]:
    """Read what `_query_client` reads, without MLflow's object for every parameter and metric."""
    wanted = (
        "SELECT run_uuid FROM runs JOIN tags USING (run_uuid) WHERE key = 'faultcast.kind' "
        f"AND value IN {_KINDS} AND status = 'FINISHED' AND lifecycle_stage = 'active'"
    )
    with closing(sqlite3.connect(database, timeout=30)) as store:
        store.execute("BEGIN")  # All four queries see the same runs.
        runs = {
            run_id: TrackedRun(run_id, name, started or 0, experiments[str(experiment)], {}, {}, {})
            for run_id, name, started, experiment in store.execute(
                "SELECT run_uuid, name, start_time, experiment_id FROM runs "
                f"WHERE run_uuid IN ({wanted})"
            )
            if str(experiment) in experiments
        }
        for field, table, condition in (
            ("tags", "tags", "1"),
            ("params", "params", "1"),
            ("metrics", "latest_metrics", "NOT is_nan"),
        ):
            query = f"SELECT run_uuid, key, value FROM {table} WHERE {condition} AND run_uuid IN"
            for run_id, key, value in store.execute(f"{query} ({wanted})"):
                if run_id in runs:
                    getattr(runs[run_id], field)[key] = value
    return list(runs.values())
