"""What the stage scripts share: the settings, and each stage's result on disk."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from faultcast.cli.console import ProgressLine, reporting_errors
from faultcast.training import store
from faultcast.training.dataset import Dataset
from faultcast.training.learning import Learned
from faultcast.training.parts import Part
from faultcast.training.pruning import Pruning
from faultcast.training.selection.vote import Vote
from faultcast.training.settings import Settings, load_settings
from faultcast.training.stacking import Blends
from faultcast.training.workers import start_workers

CONFIG = Path("configs/default.yaml")
STAGES = Path("data/stages")
RESULTS = Path("results")

_KINDS: dict[str, Any] = {
    "dataset": Dataset,
    "parts": list[Part],
    "prunings": dict[str, Pruning],
    "votes": dict[str, Vote],
    "classical": Learned,
    "networks": Learned,
    "blends": Blends,
}


def run(stage: Callable[[Settings], None]) -> None:
    with reporting_errors():
        stage(load_settings(CONFIG))


def workers_for(settings: Settings) -> Any:
    return start_workers(settings.run, ProgressLine())


def save(name: str, result: Any) -> None:
    store.save(STAGES / f"{name}.json", _KINDS[name], result)


def load(name: str) -> Any:
    return store.load(STAGES / f"{name}.json", _KINDS[name])


def load_learned() -> Learned:
    return load("classical").joined(load("networks"))
