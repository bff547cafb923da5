"""The MLflow store: the one that `MLFLOW_TRACKING_URI` names, or SQLite in the project's folder."""

import math
import os
import re
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager, nullcontext
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import mlflow
from filelock import FileLock
from mlflow.entities import Metric, Param
from mlflow.exceptions import MlflowException
from sqlalchemy.exc import SQLAlchemyError

import faultcast
from faultcast.errors import InputError
from faultcast.messages import tr
from faultcast.training.tracking.dvc_workspace import project_folder
from faultcast.training.tracking.relocation import ARTIFACTS, relocate
from faultcast.versions import FORMAT_VERSION

MAX_VALUE_LENGTH = 6000
NOT_FOUND = ("RESOURCE_DOES_NOT_EXIST", "INVALID_PARAMETER_VALUE")

_SQLITE = "sqlite:///"


def tracking_uri() -> str:
    uri = os.environ.get("MLFLOW_TRACKING_URI") or f"{_SQLITE}mlflow.db"
    if not uri.startswith(_SQLITE):
        return uri
    # MLflow caches a store by its URI, so a relative one would outlive a change of folder.
    return f"{_SQLITE}{(project_folder() / uri.removeprefix(_SQLITE)).resolve()}"


def local_database() -> Path | None:
    """Return the store's SQLite file, or `None` for any other kind of store."""
    uri = tracking_uri()
    return Path(uri.removeprefix(_SQLITE).partition("?")[0]) if uri.startswith(_SQLITE) else None


@contextmanager
def connected(*, create: bool) -> Iterator[Any]:
    """Yield an MLflow client, and turn the store's errors into `InputError`.

    With `create`, a local store is made if there is none, and other writers wait their turn.
    """
    uri, database = tracking_uri(), local_database()
    if database and not create and not database.is_file():
        raise InputError(
            tr(
                "no runs are tracked here. Run `faultcast train` in this folder, or set "
                "MLFLOW_TRACKING_URI. In a clone of a DVC project, `dvc pull` brings the champion, "
                "but not its history."
            ),
            kind="missing",
            place=database,
        )
    # MLflow's default of seven retries takes minutes to report a server that is down.
    os.environ.setdefault("MLFLOW_HTTP_REQUEST_MAX_RETRIES", "2")
    try:
        with write_lock() if create else nullcontext():
            if database and database.is_file():
                relocate(database)
            yield mlflow.MlflowClient(uri, os.environ.get("MLFLOW_REGISTRY_URI") or uri)
    except (MlflowException, SQLAlchemyError, OSError) as error:
        cause = _without_password(str(error).strip().partition("\n")[0])[:300]
        raise InputError(
            tr(
                "MLflow failed ({cause}). Check MLFLOW_TRACKING_URI, or train with --no-track.",
                cause=cause,
            ),
            kind="external",
            place=_without_password(uri),
        ) from None


def write_lock() -> AbstractContextManager[Any]:
    """Keep parallel runs from creating one local store, or moving one alias, at the same time."""
    database = local_database()
    return FileLock(database.parent / ARTIFACTS / ".lock") if database else nullcontext()


@contextmanager
def active_run(experiment: str, name: str | None, tags: Mapping[str, str]) -> Iterator[str]:
    """Start a run for MLflow's fluent API, inside the caller's run if any, and yield its id."""
    earlier = os.environ.get("MLFLOW_TRACKING_URI")
    mlflow.set_tracking_uri(tracking_uri())
    versions = {
        "faultcast.format_version": str(FORMAT_VERSION),
        "faultcast.version": faultcast.__version__,
    }
    try:
        with mlflow.start_run(
            experiment_id=experiment,
            run_name=name,
            tags={**versions, **tags},
            nested=mlflow.active_run() is not None,
        ) as run:
            yield run.info.run_id
    finally:
        # Setting the earlier URI instead would override later changes to the variable.
        mlflow.set_tracking_uri(None)
        if earlier is not None:
            os.environ["MLFLOW_TRACKING_URI"] = earlier


def experiment_id(client: Any, name: str) -> str:
    """Return the id of an experiment, which is created if it is new."""
    if experiment := client.get_experiment_by_name(name):
        if experiment.lifecycle_stage != "active":
            raise InputError(
                tr("{name!r} was deleted in MLflow. Restore it, or choose another.", name=name),
                kind="conflict",
                place="track.experiment",
            )
        return experiment.experiment_id
    database = local_database()
    artifacts = (database.parent / ARTIFACTS).as_uri() if database else None
    try:
        return client.create_experiment(name, artifacts)
    except MlflowException as error:
        if error.error_code != "RESOURCE_ALREADY_EXISTS":
            raise
    return experiment_id(client, name)  # Another run has just created it.


def log_values(
    client: Any, run_id: str, params: Mapping[str, Any], metrics: Mapping[str, float | None]
) -> None:
    now = int(time.time() * 1000)
    client.log_batch(
        run_id,
        metrics=[
            Metric(valid_key(key), float(value), now, 0)
            for key, value in metrics.items()
            if value is not None and math.isfinite(value)
        ],
        params=[
            Param(valid_key(key), str(value)[:MAX_VALUE_LENGTH])
            for key, value in _flattened(params).items()
        ],
    )


def log_child(
    client: Any,
    experiment: str,
    parent: str,
    kind: str,
    name: str,
    params: Mapping[str, Any],
    metrics: Mapping[str, float | None],
) -> str:
    tags = {"mlflow.parentRunId": parent, "faultcast.kind": kind}
    run_id = client.create_run(experiment, tags=tags, run_name=name).info.run_id
    log_values(client, run_id, params, metrics)
    client.set_terminated(run_id)
    return run_id


def read_artifact(client: Any, run_id: str, name: str) -> bytes | None:
    """Return one of a run's files, or `None` if the run lacks it or it cannot be reached."""
    # This path also holds for a store that has moved and is read-only.
    database = local_database()
    if database and (path := database.parent / ARTIFACTS / run_id / "artifacts" / name).is_file():
        return path.read_bytes()
    try:
        with TemporaryDirectory() as folder:
            return Path(client.download_artifacts(run_id, name, folder)).read_bytes()
    except (MlflowException, OSError):
        return None


def all_pages(search: Callable[..., Any], *arguments: Any, **options: Any) -> list[Any]:
    """Call one of MLflow's `search_*` methods until it has returned every page."""
    page = search(*arguments, **options)
    found = list(page)
    while page.token:
        page = search(*arguments, **options, page_token=page.token)
        found += page
    return found


def valid_key(name: object) -> str:
    """Replace the characters that MLflow refuses in the name of a tag, parameter or metric."""
    return re.sub(r"[^\w.-]", "_", str(name))[:200]


def _flattened(settings: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for key, value in settings.items():
        if isinstance(value, Mapping):
            flat |= _flattened(value, f"{prefix}{key}.")
        else:
            flat[f"{prefix}{key}"] = list(value) if isinstance(value, tuple) else value
    return flat


def _without_password(text: str) -> str:
    return re.sub(r"(://[^:/@]*):[^@/]*@", r"\1:***@", text)
