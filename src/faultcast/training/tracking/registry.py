"""Add a model to MLflow's registry, and open one by its address there."""

import re
import warnings
from importlib import metadata
from pathlib import Path
from typing import Any

import mlflow
from mlflow.exceptions import MlflowException

import faultcast
from faultcast.errors import InputError, quoted
from faultcast.messages import tr
from faultcast.model.archive import REPOSITORY_FILE, TABLE_FILE
from faultcast.model.onnx_session import read_contents
from faultcast.scoring.model import Model
from faultcast.scoring.models import model_of
from faultcast.scoring.repository.model import RepositoryModel
from faultcast.training.tracking.client import NOT_FOUND, connected, read_artifact
from faultcast.training.tracking.signature import model_signature

_ADDRESS = re.compile(r"models:/(?P<name>[^/@]+)(?:@(?P<alias>[\w-]+)|/(?P<version>[0-9]+))")


def ensure_registered(client: Any, name: str) -> None:
    try:
        client.create_registered_model(name)
    except MlflowException as error:
        if error.error_code != "RESOURCE_ALREADY_EXISTS":
            raise


def register(client: Any, run_id: str, model: Path, name: str) -> str:
    """Add a model file of the active run to a registered model, and return its version."""
    if model.name == REPOSITORY_FILE:  # It reads a git history, which no request can carry.
        source, model_id = f"runs:/{run_id}/{model.name}", None
    else:
        source, model_id = _log_for_serving(model)
    return str(client.create_model_version(name, source, run_id, model_id=model_id).version)


def _log_for_serving(model: Path) -> tuple[str, str]:
    """faultcast's code is stored with the model, so serving it needs no training library."""
    with warnings.catch_warnings():
        # MLflow would check an example by loading the stored code into this process.
        warnings.filterwarnings("ignore", ".*input example was not provided")
        logged = mlflow.pyfunc.log_model(
            name="model",
            python_model=str(Path(__file__).with_name("served_model.py")),
            artifacts={"model": str(model)},
            code_paths=[str(Path(faultcast.__file__).parent)],
            pip_requirements=[
                need for need in metadata.requires("faultcast") or () if ";" not in need
            ],
            signature=model_signature(Model(model.read_bytes(), model.name).manifest),
        )
    return logged.model_uri, logged.model_id


def load_registered(address: str) -> Model | RepositoryModel:
    """Open `models:/NAME@ALIAS` or `models:/NAME/VERSION`."""
    wanted = _ADDRESS.fullmatch(address)
    if wanted is None:
        raise InputError(
            tr("expected models:/NAME@ALIAS or models:/NAME/VERSION."), place=quoted(address)
        )
    with connected(create=False) as client:
        try:
            if wanted["alias"]:
                version = client.get_model_version_by_alias(wanted["name"], wanted["alias"])
            else:
                version = client.get_model_version(wanted["name"], wanted["version"])
        except MlflowException as error:
            if error.error_code not in NOT_FOUND:
                raise
            raise InputError(
                tr("this model is not in the registry. `faultcast compare` lists those that are."),
                kind="unknown_name",
                place=address,
            ) from None
        return version_model(client, version, address)


def version_file(client: Any, version: Any) -> bytes | None:
    file = REPOSITORY_FILE if str(version.source).endswith(REPOSITORY_FILE) else TABLE_FILE
    return read_artifact(client, version.run_id, file) if version.run_id else None


def version_model(client: Any, version: Any, address: str) -> Model | RepositoryModel:
    """Open a version's model file. The code that MLflow stores with it is never run."""
    content = version_file(client, version)
    if content is None:
        raise InputError(
            tr(
                "its model file is not among the run's artifacts. If you moved mlflow.db, move "
                "mlartifacts/ with it."
            ),
            kind="missing",
            place=address,
        )
    return model_of(read_contents(content, address), address)
