"""Where a DVC project keeps its champion, so that a clone has it without the MLflow store."""

import json
import os
from contextlib import suppress
from pathlib import Path
from typing import Any

FOLDER = Path("results/champion")
RECORD = "champion.json"


def stored_record(name: str) -> dict[str, Any] | None:
    """Return what the project in this folder says of its champion, if that is of model `name`."""
    with suppress(OSError, ValueError, KeyError, TypeError):
        record = json.loads((FOLDER / RECORD).read_bytes())
        return record if record["model"] == name else None
    return None


def stands_in_for(address: str) -> bool:
    """Tell whether the folder holds the champion at `address`, and there is no store to ask."""
    name = address.removeprefix("models:/").removesuffix("@champion")
    has_store = os.environ.get("MLFLOW_TRACKING_URI") or Path("mlflow.db").exists()
    is_wanted = address.endswith("@champion") and not has_store
    return bool(is_wanted and (stored_record(name) or {}).get("version"))
