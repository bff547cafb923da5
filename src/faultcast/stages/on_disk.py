"""Run one stage of a DVC project, with the results of the other stages in files."""

import os
from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path
from typing import Any

from faultcast.errors import InputError
from faultcast.messages import tr
from faultcast.progress import Progress
from faultcast.report.common.table import TextTable
from faultcast.stages.table import DVC_STAGES, JOURNAL, Context, Stage, unknown_stage
from faultcast.tables.documents import read_document
from faultcast.training import serialization
from faultcast.training.own_estimators import ESTIMATOR, NAMED_CONFIG, OwnEstimator
from faultcast.training.parallel import Workers, start_workers
from faultcast.training.settings import Settings, load_settings

PIPELINE = Path("dvc.yaml")
CONFIG = Path("configs/default.yaml")
WORKING_FILES = Path("data/stages")
RESULTS = Path("results")


def run_stage(
    name: str,
    progress: Progress,
    note: Callable[[str], None],
    show: Callable[[str | TextTable], None],
) -> None:
    """Run the stage that dvc.yaml calls `name`, in the current folder."""
    if name not in (known := [stage.name for stage in DVC_STAGES]):
        raise unknown_stage(name, known)
    if not CONFIG.is_file():
        raise InputError(
            tr("not found. Run this in a folder that `faultcast init` set up."),
            kind="missing",
            place=CONFIG,
        )
    named = Path(os.environ.get(NAMED_CONFIG, ""))
    settings = load_settings(CONFIG, is_named=named.resolve() == CONFIG.resolve())
    listed = read_document(PIPELINE).get("stages") if PIPELINE.is_file() else None
    _check_watched(settings, (listed or {}).get("learn_classical"))
    in_project = {name, *(listed or ())}
    # In a project from an earlier release, `track` registers the model too.
    names = {name, "register"} if name == "track" and "register" not in in_project else {name}
    stages = [stage for stage in DVC_STAGES if stage.name in names]
    context = Context(
        settings, RESULTS, WORKING_FILES / JOURNAL, dvc_stages=in_project, note=note, show=show
    )
    is_parallel = any(stage.parallel for stage in stages)
    with start_workers(settings.run, progress) if is_parallel else nullcontext(Workers()) as pool:
        for stage in stages:
            _run_on_files(stage, replace(context, workers=pool))


def path_of(result: str) -> Path:
    return WORKING_FILES / f"{result}.json"


def _check_watched(settings: Settings, stage: dict[str, Any] | None) -> None:
    """DVC reruns a stage only for the keys that it lists, so an own learner could go stale."""
    if stage is None:
        return
    files = (entry for entry in stage.get("params") or () if isinstance(entry, dict))
    watched = {key for file in files for keys in file.values() for key in keys or ["learners"]}
    for name, section in settings.learners.items():
        is_own = isinstance(section.get(ESTIMATOR), OwnEstimator)
        if is_own and not watched & {"learners", f"learners.{name}"}:
            raise InputError(
                tr(
                    "add learners.{name} to the params of learn_classical, and its source file to "
                    "the deps, so that DVC notices their changes.",
                    name=name,
                ),
                kind="missing",
                place=PIPELINE,
            )


def _run_on_files(stage: Stage, context: Context) -> None:
    inputs, outputs = stage.types()
    results = {name: serialization.load(path_of(name), kind) for name, kind in inputs.items()}
    stage.run(context, results)
    for name, kind in outputs.items():
        serialization.save(path_of(name), kind, results[name])
