"""A whole training run in one call: every stage in `stages/table.py`, in one process."""

import os
import time
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from faultcast.messages import notice, tr
from faultcast.model.archive import REPOSITORY_FILE
from faultcast.progress import Progress, silent
from faultcast.stages.table import CORPUS_STAGES, JOURNAL, STAGES, Context, Stage, unknown_stage
from faultcast.tables.reader import TableSource, read_table
from faultcast.tables.scratch import scratch_folder
from faultcast.tables.table import Table
from faultcast.training.data.dataset import Dataset
from faultcast.training.data.splits import OuterSplit
from faultcast.training.parallel import start_workers
from faultcast.training.results import files
from faultcast.training.results.reliability_json import (
    architecture_for,
    chosen_project,
    running_time,
)
from faultcast.training.settings import Settings, load_settings


@dataclass(frozen=True)
class TrainingRun:
    """What `train` made.

    Attributes
    ----------
    model : Path
        The saved `model.fcm`.
    metrics, reliability : dict
        The contents of `metrics.json` and `reliability.json`. A run that was not evaluated has no
        `reliability`.
    seconds : dict
        The time that each stage took.
    run_id, model_uri : str or None
        The run and the registered model version in MLflow, if the run was tracked.
    promotion : dict or None
        For a tracked run, the content of `promotion.json`: whether the model was `promoted` to
        champion, and the `cause`, `reason` and `evidence`.
    """

    model: Path
    metrics: dict[str, Any]
    reliability: dict[str, Any] | None
    seconds: dict[str, float]
    run_id: str | None
    model_uri: str | None
    promotion: dict[str, Any] | None = None


def train(
    tables: TableSource | Sequence[TableSource] = (),
    out: str | os.PathLike[str] = "faultcast-out",
    *,
    config: str | os.PathLike[str] | None = None,
    settings: Mapping[str, Any] | None = None,
    progress: Progress = silent,
    note: Callable[[str], None] = lambda text: None,
) -> TrainingRun:
    """Train a defect model, cross-validate it, save it and track the run.

    This needs the `train` extra. Files already in `out` stay as they are until all the new ones
    are complete.

    Parameters
    ----------
    tables : path, DataFrame, or a sequence of them
        Labelled tables of metrics. The default is the PROMISE sets that are installed or fetched.
    out : path
        The folder for `model.fcm`, `metrics.json`, `predictions.csv` and `report.html`.
    config : path, optional
        A settings file like `configs/default.yaml`. It needs only the keys that it changes.
    settings : mapping, optional
        Further changes, nested in the same way as the file.
    progress : callable, optional
        Called with a step's name, the tasks done and their total.
    note : callable, optional
        Called with each thing that a user should know, such as the columns that were chosen.

    Returns
    -------
    TrainingRun

    Examples
    --------
    >>> import faultcast, pandas as pd
    >>> table = pd.DataFrame({"loc": range(10, 210, 2)})
    >>> table["bugs"] = (table["loc"] + 25 * (table.index % 5) > 200).astype(int)
    >>> slow = "random_forest adaboost gradient_boosting extra_trees anchored_trees lightgbm"
    >>> quick = {
    ...     "learners": {n: {"enabled": False} for n in f"{slow} mlp rbf rnn lstm".split()},
    ...     "select": {"selectors": ["pca"]},
    ...     "split": {"folds": 2},
    ...     "track": {"enabled": False},
    ...     "run": {"jobs": 1},
    ... }
    >>> run = faultcast.train(table, "out", settings=quick)
    >>> run.model.name, run.metrics["models"]["stack_full"]["roc_auc"] > 0.8
    ('model.fcm', True)
    """
    chosen = load_settings(Path(config) if config else None, settings)
    sources = [tables] if isinstance(tables, str | os.PathLike | pd.DataFrame | Table) else tables
    # Tracking reads the tables a second time, which a pipe does not allow.
    sources = [read_table(s, chosen.data.reading) if _is_pipe(s) else s for s in sources]
    folder = Path(out)
    context = Context(chosen, folder, folder / JOURNAL, sources, note=note)
    results: dict[str, Any] = {}
    seconds: dict[str, float] = defaultdict(float)

    def run(stage: Stage, context: Context) -> Any:
        started = time.perf_counter()
        returned = stage.run(context, results)
        seconds[stage.timer or stage.name] += time.perf_counter() - started
        return returned

    ingest, *middle, track = STAGES
    dataset, splits = run(ingest, context)
    _check_later_stages(dataset, splits, chosen, folder)
    with scratch_folder(folder) as scratch:
        with start_workers(chosen.run, progress) as workers:
            for stage in middle:
                run(stage, replace(context, folder=scratch, workers=workers))
        files.publish(scratch, folder)

    run_id = model_uri = promotion = None
    if chosen.track.enabled:
        progress("track", 0, 1)
        try:
            tracked = run(track, context)
        except (KeyboardInterrupt, SystemExit):
            text = tr("Stopped while tracking. {folder} already holds the new model.", folder=out)
            note(notice(text, kind="interrupted"))
            raise
        progress("track", 1, 1)
        run_id, model_uri, promotion = tracked.run_id, tracked.model_uri, tracked.promotion
    metrics = files.read_json(folder, files.METRICS)
    reliability = files.read_json(folder, files.RELIABILITY)
    return TrainingRun(
        folder / files.MODEL, metrics, reliability, dict(seconds), run_id, model_uri, promotion
    )


def train_corpus(
    config: str | os.PathLike[str],
    out: str | os.PathLike[str] = "faultcast-out/corpus",
    *,
    clones: str | os.PathLike[str] = "faultcast-out/clones",
    fetch: bool = False,
    stage: str | None = None,
    settings: Mapping[str, Any] | None = None,
    progress: Progress = silent,
    note: Callable[[str], None] = lambda text: None,
) -> Path:
    """Train a repository model on a corpus, validate it, and track the run.

    This needs the `train` extra. It returns the path of `repository.fcm`.

    Parameters
    ----------
    config : path
        The repositories and settings, as in `configs/corpus.yaml`.
    out : path
        The folder for the model, `metrics.json`, `report.html` and the stages' files.
    clones : path
        The folder of local clones, or a pattern such as `src/{owner}/{name}.git`.
    fetch : bool
        Clone the repositories that are not there yet.
    stage : str, optional
        Run only this stage, on what the earlier ones left in `out`.
    settings, progress, note
        As for `train`.

    Examples
    --------
    >>> import faultcast
    >>> model = faultcast.train_corpus("corpus.yaml", "out", fetch=True)  # doctest: +SKIP
    >>> scores = faultcast.score(".", model=model)  # doctest: +SKIP
    """
    from faultcast.stages import corpus, ingest
    from faultcast.training.corpus.settings import UNITS, read_corpus

    chosen, folder = read_corpus(Path(config), settings), Path(out)
    for unit in UNITS:
        ingest.check_settings(chosen.of_unit(unit))
    steps = [step for step in CORPUS_STAGES if stage in (None, step.in_corpus)]
    if not steps:
        raise unknown_stage(str(stage), [step.in_corpus for step in CORPUS_STAGES])
    with start_workers(chosen.run, progress) as workers:
        context = Context(chosen, folder, folder / JOURNAL, workers=workers, note=note)
        for step in steps:
            corpus.run_stage(step, replace(context, clones=os.fspath(clones), fetch=fetch))
    return folder / REPOSITORY_FILE


def _is_pipe(source: TableSource) -> bool:
    return isinstance(source, str | os.PathLike) and (source == "-" or Path(source).is_fifo())


def _check_later_stages(
    dataset: Dataset, splits: list[OuterSplit], settings: Settings, folder: Path
) -> None:
    """Raise now whatever error would stop the last stages, before any time goes into training."""
    if tested := [split.test for split in splits[1:] if split.protocol == splits[1].protocol]:
        sources = dataset.sources
        names = pd.unique(sources[np.sort(np.concatenate(tested))]).tolist()
        rows = sources == chosen_project(names, settings.reliability)
        modules = pd.DataFrame({"module": dataset.modules, "size": 1})[rows]
        architecture_for(modules["module"], settings.reliability)
        running_time(modules, settings.reliability)
    files.make_folder(folder)
    if settings.track.enabled:
        from faultcast.training.tracking.runs import check_tracking

        check_tracking(dataset, settings)
