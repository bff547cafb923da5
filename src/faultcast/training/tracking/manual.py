"""Promote a model by hand, or roll a promotion back."""

from typing import Any

from faultcast.errors import InputError, listed, unknown_name
from faultcast.messages import N_, tr
from faultcast.model.champion_folder import stored_record
from faultcast.training.tracking import project_champion
from faultcast.training.tracking.client import all_pages, connected, write_lock
from faultcast.training.tracking.promotions import (
    ALIAS,
    Promotion,
    current_champion,
    move_alias,
    promotions_of,
    rolled_back,
)
from faultcast.training.tracking.registry import version_model
from faultcast.training.tracking.search import TrackedRun

MAX_REASON_LENGTH = 300


def registered_version(client: Any, run: TrackedRun) -> Any:
    """Return the version that a run registered, even if its model has since been renamed."""
    versions = client.search_model_versions(f"run_id = '{run.run_id}'")
    if not versions:
        raise InputError(
            tr("this run has no version in the registry, so it cannot be the champion."),
            kind="missing",
            place=run.name,
        )
    return min(versions, key=lambda v: f"{v.name}/{v.version}" != run.tags.get("faultcast.model"))


def promote_run(
    run: TrackedRun, reason: str = "", *, replaces: str | bool | None = False
) -> tuple[str, str, str | None]:
    """Make a run's model the champion. Return its name and version, and the version before.

    If `replaces` is a version or `None`, the champion must still be that.
    """
    with connected(create=False) as client, write_lock():
        version = registered_version(client, run)
        name, number = version.name, str(version.version)
        while (champion := current_champion(client, name)) != number:
            if replaces not in (False, champion):
                raise _changed_meanwhile()
            if _move(client, name, number, champion, "manual", reason):
                break
    return name, number, champion


def roll_back(model: str | None, reason: str = "") -> tuple[str, Promotion]:
    """Restore the latest earlier champion that was not itself rolled back."""
    with connected(create=False) as client, write_lock():
        name = _model_with_a_champion(client, model)
        champion = current_champion(client, name)
        passed_over = {champion, None, *rolled_back(client, name)}
        holders = [v for move in promotions_of(client, name) for v in (move.previous, move.version)]
        earlier = next((v for v in reversed(holders) if v not in passed_over), None)
        if earlier is None:
            message = tr(
                "there is no earlier champion to go back to from version {version}. Name the "
                "version to promote.",
                version=champion,
            )
            raise InputError(message, kind="missing", place=name)
        if moved := _move(client, name, earlier, champion, "rollback", reason):
            return name, moved
    raise _changed_meanwhile()


def _move(
    client: Any, name: str, version: str, replaces: str | None, how: str, reason: str
) -> Promotion | None:
    if len(reason) > MAX_REASON_LENGTH:
        raise InputError(
            tr("Keep the reason to {count} characters.", count=MAX_REASON_LENGTH), kind="too_large"
        )
    registered = client.get_model_version(name, version)
    version_model(client, registered, f"models:/{name}/{version}")  # It must open.
    moved = move_alias(client, name, version, replaces, how, {"reason": reason})
    if moved and stored_record(name):
        project_champion.store(client, name)
    return moved


def _model_with_a_champion(client: Any, wanted: str | None) -> str:
    names = [m.name for m in all_pages(client.search_registered_models) if ALIAS in m.aliases]
    if wanted in names or (wanted is None and len(names) == 1):
        return wanted or names[0]
    if not names:
        raise InputError(tr("No model has a champion to roll back."), kind="missing")
    if wanted is None:
        message = tr("Name the model to roll back: {names}.", names=listed(names))
        raise InputError(message, kind="ambiguous")
    raise unknown_name(N_("No model with a champion is called {name}. {hint}"), wanted, names)


def _changed_meanwhile() -> InputError:
    message = tr("The champion has changed in the meantime. Look at it, and decide again.")
    return InputError(message, kind="conflict")
