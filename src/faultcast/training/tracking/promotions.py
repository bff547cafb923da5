"""The `champion` alias: moving it, and the history of its moves.

MLflow keeps no history of an alias, so each move is stored as a tag of the registered model.
"""

import json
import random
import re
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass, field
from itertools import pairwise
from typing import Any

from faultcast.errors import InputError
from faultcast.messages import tr
from faultcast.training.tracking.client import all_pages, connected
from faultcast.training.tracking.search import iso_time

ALIAS = "champion"
RELEASE_TAG = "faultcast.release."

_TAG, _LOCK = "faultcast.promotion.", "faultcast.lock."
# A lock is held for a few requests. One this old was left by a process that died.
_LOCK_SECONDS = 60
# Runs without the tag `faultcast.contest` recorded a promotion only as this sentence.
_STORED_SENTENCE = re.compile(
    r"Version (?P<version>\d+) is now the champion: (?:on (?P<rows>[\d,]+) rows that neither has "
    r"seen, ROC-AUC is (?P<new>[\d.]+) for the new model and (?P<old>[\d.]+) for the old)?"
)


@dataclass(frozen=True)
class Promotion:
    """One move of the alias, at a `time` in milliseconds.

    how: `first` (there was no champion), `contest`, `manual`, `rollback`, `shipped` (the shipped
        repository model) or `restored` (the champion that came with a project's files).
    evidence: a contest's figures, or the user's `reason`.
    """

    time: int
    version: str
    previous: str | None
    how: str
    evidence: dict[str, Any] = field(default_factory=dict)


def current_champion(client: Any, model: str) -> str | None:
    version = client.get_registered_model(model).aliases.get(ALIAS)
    return None if version is None else str(version)


def champion_runs(client: Any) -> set[str]:
    """Return the ids of the runs whose models hold the alias."""
    return {
        client.get_model_version_by_alias(model.name, ALIAS).run_id
        for model in all_pages(client.search_registered_models)
        if ALIAS in model.aliases
    }


def move_alias(
    client: Any, model: str, version: str, replaces: str | None, how: str, evidence: dict[str, Any]
) -> Promotion | None:
    """Move the alias and record that, unless the champion is no longer version `replaces`."""
    with _locked(client, model):
        if current_champion(client, model) != replaces:
            return None
        # Machines' clocks differ, and the records must stay in order.
        earlier = _promotions_in_model_tags(client.get_registered_model(model).tags)
        now = max([time.time_ns() // 1_000_000, *(move.time + 1 for move in earlier)])
        promotion = Promotion(now, version, replaces, how, evidence)
        client.set_registered_model_alias(model, ALIAS, version)
        record = json.dumps(asdict(promotion), ensure_ascii=False)
        client.set_registered_model_tag(model, f"{_TAG}{now}.{version}", record)
    return promotion


def promotions_of(client: Any, model: str) -> list[Promotion]:
    """Return a model's promotions, the earliest first."""
    tags = client.get_registered_model(model).tags
    found = _promotions_in_run_tags(client, model) + _promotions_in_model_tags(tags)
    return sorted(found, key=lambda promotion: promotion.time)


def rolled_back(client: Any, model: str) -> set[str]:
    """Return the versions that a person replaced with an earlier one, here or in MLflow itself."""
    moves, champion = promotions_of(client, model), current_champion(client, model)
    holders = [version for move in moves for version in (move.previous, move.version)]
    undone = {(move.previous, move.version) for move in moves if move.how == "rollback"}
    rejected: set[str] = set()
    for old, new in pairwise(filter(None, [*holders, champion])):
        if int(new) < int(old) or (old, new) in undone:
            rejected.add(old)
        rejected.discard(new)
    return rejected


def releases_of(client: Any, model: str) -> list[dict[str, Any]]:
    """Return what was recorded of a model's releases, the earliest first."""
    records = []
    for key, text in client.get_registered_model(model).tags.items():
        with suppress(ValueError, TypeError, KeyError):  # Anyone can edit a tag in MLflow.
            if key.startswith(RELEASE_TAG):
                record = json.loads(text)
                records.append(record | {"time": int(record["time"]), "table": record["table"]})
    return sorted(records, key=lambda record: record["time"])


def champion_history() -> list[dict[str, Any]]:
    """Return each registered model's champion and its promotions, the latest first.

    Its `timeline` has the promotions among the releases that were scored, the earliest first.
    """
    histories = []
    with connected(create=False) as client:
        for model in all_pages(client.search_registered_models):
            champion = str(model.aliases[ALIAS]) if ALIAS in model.aliases else None
            if moves := promotions_of(client, model.name)[::-1]:
                events = [*releases_of(client, model.name), *map(asdict, moves)]
                events.sort(key=lambda event: event["time"])
                histories.append(
                    {
                        "model": model.name,
                        "champion": champion,
                        "changed_elsewhere": champion != moves[0].version,
                        "promotions": [asdict(p) | {"time": iso_time(p.time)} for p in moves],
                        "timeline": [event | {"time": iso_time(event["time"])} for event in events],
                    }
                )
    return histories


@contextmanager
def _locked(client: Any, model: str) -> Iterator[None]:
    """MLflow has no transactions. A writer sets a tag, and goes on only if it sees no other's."""
    mine, first_seen = f"{_LOCK}{uuid.uuid4().hex}", dict[str, float]()
    deadline = time.monotonic() + 3 * _LOCK_SECONDS
    while True:
        client.set_registered_model_tag(model, mine, "")
        try:
            tags, now = client.get_registered_model(model).tags, time.monotonic()
            others = [key for key in tags if key.startswith(_LOCK) and key != mine]
            if not others:
                yield
                return
        finally:
            client.delete_registered_model_tag(model, mine)
        first_seen = {key: first_seen.get(key, now) for key in others}
        for key in (key for key in others if now - first_seen[key] > _LOCK_SECONDS):
            client.delete_registered_model_tag(model, key)
        if now > deadline:
            message = tr("others kept changing its champion. Try again.")
            raise InputError(message, kind="conflict", place=model)
        time.sleep(random.SystemRandom().uniform(0.05, 0.5))


def _promotions_in_model_tags(tags: dict[str, str]) -> list[Promotion]:
    promotions = []
    for key, text in tags.items():
        if key.startswith(_TAG):
            with suppress(ValueError, TypeError):  # Anyone can edit a tag in MLflow.
                promotions.append(Promotion(**json.loads(text)))
    return promotions


def _promotions_in_run_tags(client: Any, model: str) -> list[Promotion]:
    experiments = [found.experiment_id for found in all_pages(client.search_experiments)]
    query = "tags.`faultcast.champion` LIKE 'Version % is now the champion: %'"
    promotions: list[Promotion] = []
    for run in reversed(all_pages(client.search_runs, experiments, query)):
        tags = run.data.tags
        found = _STORED_SENTENCE.match(tags["faultcast.champion"])
        is_ours = tags.get("faultcast.model", "").rpartition("/")[0] == model
        if found is None or "faultcast.contest" in tags or not is_ours:
            continue
        how, evidence = "first", {}
        if found["rows"]:
            scores = {key: float(found[key]) for key in ("new", "old")}
            how, evidence = "contest", {"rows": int(found["rows"].replace(",", "")), **scores}
        when = run.info.end_time or run.info.start_time
        previous = promotions[-1].version if promotions else None
        promotions.append(Promotion(when, found["version"], previous, how, evidence))
    return promotions
