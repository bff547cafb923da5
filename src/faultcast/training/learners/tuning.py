"""Resumable grid and random search on a split's inner folds, within a time budget."""

import hashlib
import json
import math
import random
from collections import deque
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from sklearn.model_selection import ParameterGrid

from faultcast import __version__
from faultcast.training.journal import append_to_journal, read_journal
from faultcast.training.learners.cross_fit import FitTask, run_trial
from faultcast.training.own_estimators import as_json, fingerprints
from faultcast.training.parallel import Workers
from faultcast.training.settings import TuneSettings

_MAX_GRID = 100_000
_RECORDED = ("inner_roc_auc", "seconds")


@dataclass(frozen=True)
class Trial:
    """One tried setting of a learner, on the outer split named `part`.

    `parameters` are the changes to the configured settings. The first trial makes none.
    """

    learner: str
    part: str
    parameters: dict[str, Any]
    inner_roc_auc: float | None
    seconds: float


@dataclass
class _Search:
    task: FitTask
    fingerprint: str
    waiting: deque[dict[str, Any]]
    seconds: float = 0.0

    def key(self, parameters: dict[str, Any]) -> str:
        resolved = self.task.spec.parameters | parameters
        text = json.dumps([self.fingerprint, as_json(resolved)], sort_keys=True)
        return hashlib.sha256(text.encode()).hexdigest()


def search(
    tasks: list[FitTask], settings: TuneSettings, journal: Path | None, workers: Workers
) -> list[Trial]:
    """Run the trials that `journal` does not hold yet, and append each to it as it ends."""
    if settings.method == "none":
        return []
    searches = [
        _Search(task, _fingerprint(task), _candidates(task, settings))
        for task in tasks
        if task.spec.name in (settings.learners or [task.spec.name])
        and (task.spec.space or task.spec.name in settings.spaces)
    ]
    known = read_journal(journal, *_RECORDED) if journal else {}
    trials: list[Trial] = []
    planned = sum(len(run.waiting) for run in searches)
    while active := [run for run in searches if run.waiting and run.seconds < settings.seconds]:
        share = math.ceil(workers.jobs / len(active))
        wave = [(s, s.waiting.popleft()) for s in active for _ in range(min(share, len(s.waiting)))]
        new = [(run, changes) for run, changes in wave if run.key(changes) not in known]
        calls = [(replace(run.task, spec=run.task.spec.changed(changes)),) for run, changes in new]
        results = Workers(workers.jobs).map("tune", run_trial, calls)
        for done, ((run, changes), result) in enumerate(zip(new, results, strict=True), start=1):
            known[run.key(changes)] = result
            if journal:
                entry = {"key": run.key(changes)} | dict(zip(_RECORDED, result, strict=True))
                append_to_journal(journal, [entry])
            workers.progress("tune", len(trials) + done, planned)
        for run, changes in wave:
            auc, seconds = known[run.key(changes)]
            run.seconds += seconds
            trials.append(Trial(run.task.spec.name, run.task.split.name, changes, auc, seconds))
    workers.progress("tune", len(trials), len(trials))
    return in_order(trials)


def in_order(trials: list[Trial]) -> list[Trial]:
    return sorted(trials, key=lambda trial: (trial.learner, trial.part))


def best_parameters(trials: list[Trial], task: FitTask) -> dict[str, Any]:
    tried = [t for t in trials if (t.learner, t.part) == (task.spec.name, task.split.name)]
    return max(tried, key=lambda trial: trial.inner_roc_auc or 0).parameters if tried else {}


def _candidates(task: FitTask, settings: TuneSettings) -> deque[dict[str, Any]]:
    """Shuffle the grid, so that a search that runs out of time has still varied every key."""
    grid = ParameterGrid(settings.spaces.get(task.spec.name, task.spec.space))
    count = min(len(grid), _MAX_GRID if settings.method == "grid" else settings.trials - 1)
    order = random.Random(task.spec.seed).sample(range(len(grid)), count)
    return deque([{}, *(grid[index] for index in order)])


def _fingerprint(task: FitTask) -> str:
    spec = task.spec
    digest = hashlib.sha256(f"{__version__} {spec.name} {spec.rebalance} {spec.seed}".encode())
    digest.update("".join(fingerprints([spec.own, spec.parameters])).encode())
    for array in (task.X, task.y, task.split.inner):
        digest.update(array.tobytes())
    return digest.hexdigest()
