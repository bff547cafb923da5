"""How the champion did on each new release, kept as tags of the registered model."""

import json
import time
from contextlib import suppress
from dataclasses import replace
from typing import Any

from faultcast.errors import InputError
from faultcast.evaluation.monitoring import Monitoring, monitor_table
from faultcast.scoring.model import Model
from faultcast.training.tracking.client import connected, valid_key
from faultcast.training.tracking.evidence import Challenger, Champion, new_tables
from faultcast.training.tracking.promotions import RELEASE_TAG, releases_of
from faultcast.training.tracking.registry import ensure_registered


def record_training_tables(
    client: Any, challenger: Challenger, champion: Champion, when: int
) -> None:
    """Record how the champion did on the labelled releases that were new to it at that time."""
    if not isinstance(champion.model, Model):
        return
    name, roles = challenger.settings.track.model_name, challenger.settings.data.roles
    for one in new_tables(challenger, champion.model):
        with suppress(InputError):  # The decision has said what is wrong with such a table.
            result = monitor_table(champion.model, one.table, roles=replace(roles, ignore=()))
            _record(client, name, champion.version, one.table.name, result, when)


def record_new_table(model: str, version: str, table: str, result: Monitoring) -> None:
    with connected(create=True) as client:
        ensure_registered(client, model)
        _record(client, model, version, table, result, time.time_ns() // 1_000_000)


def _record(
    client: Any, model: str, version: str, table: str, result: Monitoring, when: int
) -> None:
    """A release keeps the time when it was first seen. Its labels arrive later, and are final."""
    key, performance = RELEASE_TAG + valid_key(table), result.performance
    earlier = next((one for one in releases_of(client, model) if one["table"] == table), {})
    if earlier.get("roc_auc") is not None and performance is None:
        return
    record = {
        "time": earlier.get("time", when),
        "table": table,
        "version": version,
        "rows": result.rows,
        "verdict": result.verdict if result.conclusive else None,
        "drift": result.drift and result.drift.value,
        "drift_limit": result.drift and result.drift.limit,
        "roc_auc": performance and performance.roc_auc,
        "size_roc_auc": performance and performance.size_roc_auc,
    }
    client.set_registered_model_tag(model, key, json.dumps(record, ensure_ascii=False))
