"""Run one stage of a DVC project, with the results of the other stages in files."""

from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path

from faultcast.errors import InputError
from faultcast.messages import tr
from faultcast.progress import Progress
from faultcast.report.common.table import TextTable
from faultcast.stages.table import JOURNAL, STAGES, Context, Stage, unknown_stage
from faultcast.training import serialization
from faultcast.training.parallel import Workers, start_workers
from faultcast.training.settings import load_settings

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
    stages = [stage for stage in STAGES if stage.name == name]
    if not stages:
        raise unknown_stage(name, [stage.name for stage in STAGES])
    if not CONFIG.is_file():
        raise InputError(
            tr("not found. Run this in a folder that `faultcast init` set up."),
            kind="missing",
            place=CONFIG,
        )
    settings = load_settings(CONFIG)
    context = Context(
        settings, RESULTS, WORKING_FILES / JOURNAL, under_dvc=True, note=note, show=show
    )
    is_parallel = any(stage.parallel for stage in stages)
    with start_workers(settings.run, progress) if is_parallel else nullcontext(Workers()) as pool:
        for stage in stages:
            _run_on_files(stage, replace(context, workers=pool))


def path_of(result: str) -> Path:
    return WORKING_FILES / f"{result}.json"


def _run_on_files(stage: Stage, context: Context) -> None:
    inputs, outputs = stage.types()
    results = {name: serialization.load(path_of(name), kind) for name, kind in inputs.items()}
    stage.run(context, results)
    for name, kind in outputs.items():
        serialization.save(path_of(name), kind, results[name])
