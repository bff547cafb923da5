"""Copy the champion into a DVC project's files, and from there into a store that has none."""

import hashlib
import json
from contextlib import suppress
from importlib.resources import as_file, files
from pathlib import Path
from typing import Any

from faultcast.model.archive import REPOSITORY_FILE, TABLE_FILE
from faultcast.model.champion_folder import FOLDER, RECORD, stored_record
from faultcast.tables.writing import write_bytes, write_json
from faultcast.training.settings import Settings
from faultcast.training.tracking.client import active_run, local_database, read_artifact
from faultcast.training.tracking.dvc_workspace import is_experiment
from faultcast.training.tracking.promotions import (
    current_champion,
    move_alias,
    promotions_of,
    rolled_back,
)
from faultcast.training.tracking.registry import ensure_registered, register, version_file
from faultcast.versions import versioned

SEEN_ROWS = "seen_rows.json"
_REJECTED = "faultcast.rejected"
# As many as fit in one of MLflow's tags.
_MAX_REJECTED = 18


def training_digests(client: Any, name: str, version: str) -> dict[str, str | None]:
    """Return the digests of a version's training tables, and of their rows."""
    run_id = client.get_model_version(name, version).run_id
    tags = client.get_run(run_id).data.tags if run_id else {}
    return {
        "data": tags.get("faultcast.training_data") or tags.get("faultcast.data"),
        "rows": tags.get("faultcast.training_rows"),
    }


def identity(client: Any, name: str, version: str) -> dict[str, Any]:
    """Return the digests of a version's file and of its training data."""
    content = version_file(client, client.get_model_version(name, version)) or b""
    digest = hashlib.sha256(content).hexdigest()
    return {"version": version, "sha256": digest, **training_digests(client, name, version)}


def champions(client: Any, name: str) -> list[str]:
    """Return the versions of the latest champions, the present one included."""
    latest = {move.version for move in promotions_of(client, name)[-_MAX_REJECTED:]}
    return _existing(client, name, {*latest, current_champion(client, name) or ""})


def _existing(client: Any, name: str, versions: set[str]) -> list[str]:
    query = "name = '{}'".format(name.replace("'", ""))
    existing = {str(found.version) for found in client.search_model_versions(query)}
    return sorted(versions & existing, key=int)


def rejected(client: Any, name: str) -> list[dict[str, Any]]:
    """Identify the models that were rolled back, in this store or in the one it was cloned from."""
    inherited = []
    with suppress(KeyError, ValueError):
        inherited = json.loads(client.get_registered_model(name).tags[_REJECTED])
    versions = _existing(client, name, rolled_back(client, name))
    return [*inherited, *(identity(client, name, version) for version in versions)]


def store(client: Any, name: str) -> str | None:
    """Write the champion to the project's folder for it, and return its version."""
    version = current_champion(client, name)
    record: dict[str, Any] = {"model": name, "version": None}
    contents: dict[str, bytes | None] = dict.fromkeys((TABLE_FILE, SEEN_ROWS))
    if version:
        registered = client.get_model_version(name, version)
        contents[TABLE_FILE] = version_file(client, registered)
        contents[SEEN_ROWS] = read_artifact(client, registered.run_id, SEEN_ROWS)
        record |= identity(client, name, version)
    for file, content in contents.items():
        if content is None:
            (FOLDER / file).unlink(missing_ok=True)
        else:
            write_bytes(FOLDER / file, content)
    record["rejected"] = rejected(client, name)[-_MAX_REJECTED:]
    write_json(FOLDER / RECORD, versioned(record))
    return version


def adopt_champion(client: Any, experiment: str, settings: Settings) -> None:
    """Give a store the champion that is in use: the project's, or the shipped model."""
    name = settings.track.model_name
    ensure_registered(client, name)
    record, present = stored_record(name) or {}, current_champion(client, name)
    if settings.is_corpus and not present:
        with as_file(files("faultcast.scoring.repository") / REPOSITORY_FILE) as shipped:
            _adopt(client, experiment, name, "shipped", [shipped], {})
    elif record.get("version") and (FOLDER / TABLE_FILE).is_file() and not settings.is_corpus:
        if present and not _is_behind(client, name, record):
            return
        inherited = {one["sha256"]: one for one in (*rejected(client, name), *record["rejected"])}
        kept = [*inherited.values()][-_MAX_REJECTED:]
        client.set_registered_model_tag(name, _REJECTED, json.dumps(kept))
        paths = [path for path in (FOLDER / SEEN_ROWS, FOLDER / TABLE_FILE) if path.is_file()]
        digests = {f"training_{key}": record.get(key) for key in ("data", "rows")}
        _adopt(client, experiment, name, "restored", paths, digests)


def _is_behind(client: Any, name: str, record: dict[str, Any]) -> bool:
    """Tell whether `dvc pull` has brought a champion that this folder's own store never had.

    A server is shared, so no one clone's files may overrule it.
    """
    if local_database() is None or is_experiment():
        return False
    latest_first = reversed(champions(client, name))
    return all(identity(client, name, v)["sha256"] != record["sha256"] for v in latest_first)


def _adopt(
    client: Any, experiment: str, name: str, how: str, paths: list[Path], tags: dict[str, Any]
) -> None:
    tags = {"kind": "training", "protocol": "none", "tables": how, **tags}
    named = {f"faultcast.{key}": str(value) for key, value in tags.items()}
    with active_run(experiment, how, named) as run_id:
        for path in paths:
            client.log_artifact(run_id, str(path))
        version = register(client, run_id, paths[-1], name)
        client.set_tag(run_id, "faultcast.model", f"{name}/{version}")
    move_alias(client, name, version, current_champion(client, name), how, {})
