"""`benchmark`: which of these learners is best over these tables, and is the difference real?"""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from faultcast.errors import InputError
from faultcast.messages import naming_arguments, tr
from faultcast.progress import Progress, silent
from faultcast.report.benchmark.exports import FILES, write_exports
from faultcast.tables.reader import TableSource, read_table
from faultcast.tables.scratch import scratch_folder
from faultcast.tables.table import Table
from faultcast.training.benchmark.fits import score_methods
from faultcast.training.benchmark.methods import methods_of
from faultcast.training.benchmark.protocols import Design, plan
from faultcast.training.benchmark.result import Benchmark, summarise
from faultcast.training.data.ingest import read_labelled
from faultcast.training.own_estimators import learner_sections
from faultcast.training.parallel import start_workers
from faultcast.training.results.files import make_folder, publish
from faultcast.training.settings import load_settings, merge_settings

JOURNAL = "journal.jsonl"


@naming_arguments
def benchmark(
    tables: TableSource | Sequence[TableSource] | Mapping[str, TableSource] = (),
    learners: Sequence[Any] | Mapping[str, Any] | None = None,
    *,
    selectors: Sequence[Any] | None = None,
    rebalance: Sequence[str] | None = None,
    protocol: str | None = None,
    repeats: int | None = None,
    folds: int | None = None,
    by: str | None = None,
    out: str | os.PathLike[str] = "faultcast-out/benchmark",
    config: str | os.PathLike[str] | None = None,
    settings: Mapping[str, Any] | None = None,
    progress: Progress = silent,
    note: Callable[[str], None] = lambda text: None,
) -> Benchmark:
    """Compare learners with each other and with size alone, on the same splits of many tables.

    This needs the `train` extra. Every finished fit is kept in `out`, so that a second call does
    only what is missing. A learner that fails on a table is recorded, and the rest go on.

    Parameters
    ----------
    tables : path or DataFrame, a sequence of them, or a mapping from names to them
        Labelled tables of metrics. The default is the PROMISE sets that are installed or fetched.
    learners : sequence or mapping, optional
        Names of learners, scikit-learn classifiers, or `(name, classifier)` pairs. The default is
        every built-in learner, and those that the settings add.
    selectors : sequence, optional
        Try each learner after each of these: `"none"` (the default), `"prune"`, `"vote"`, the name
        of one selector, or a scikit-learn selector.
    rebalance : sequence of {"none", "over", "under", "smote"}, optional
        Try each learner with each of these.
    protocol : {"grouped", "bootstrap", "next-release", "leave-one-project-out"}, optional
        How to split. The default is `"grouped"`: repeated folds within each table.
    repeats, folds : int, optional
        By default, 5 repeats of 5 folds, or 25 bootstrap samples.
    by : str, optional
        The measure that the answer is about. The default is `"roc_auc"`.
    out : path
        The folder for the JSON, CSV, Markdown, LaTeX and SVG files.
    config, settings, progress, note
        As for `train`.

    Returns
    -------
    Benchmark

    Examples
    --------
    >>> import faultcast, numpy as np, pandas as pd
    >>> from sklearn.dummy import DummyClassifier
    >>> random = np.random.default_rng(0)
    >>> table = pd.DataFrame(random.lognormal(3, 1, (200, 2)), columns=["loc", "churn"])
    >>> table["bugs"] = (table["churn"] > 30).astype(int)
    >>> result = faultcast.benchmark(
    ...     {"app": table},
    ...     ["naive_bayes", ("guess", DummyClassifier())],
    ...     repeats=1,
    ...     settings={"track": {"enabled": False}, "run": {"jobs": 1}},
    ... )
    >>> result.answer
    'naive_bayes has the top rank, ahead of size on 1 of 1 table.'
    >>> int(result.ranks.loc["guess", "scott_knott_rank"])
    2
    """
    sections = learner_sections(learners or ())
    asked = {
        "learners": list(sections),
        "selectors": [selectors] if isinstance(selectors, str) else selectors,
        "rebalance": [rebalance] if isinstance(rebalance, str) else rebalance,
        **{"protocol": protocol, "repeats": repeats, "measure": by},
    }
    changes = {
        "benchmark": {key: value for key, value in asked.items() if value not in (None, [])},
        "learners": {name: section for name, section in sections.items() if section},
        "split": {} if folds is None else {"folds": folds},
    }
    chosen = load_settings(
        Path(config) if config else None, merge_settings(settings or {}, changes)
    )
    methods, design, folder = methods_of(chosen), Design.of(chosen), Path(out)
    if folds and not design.folds:
        raise InputError(tr("--folds applies only to the protocol `grouped`."), kind="conflict")
    if isinstance(tables, Mapping):
        # The suffix keeps `ant-1.7` from losing its last number.
        reading = chosen.data.reading
        tables = [replace(read_table(t, reading), origin=f"{n}.table") for n, t in tables.items()]
    sources = [tables] if isinstance(tables, str | os.PathLike | pd.DataFrame | Table) else tables
    labelled, notes = read_labelled(sources, chosen.data)
    planned = plan(labelled, design, chosen)
    for text in (*notes, *planned.notes):
        note(text)
    make_folder(folder)
    if chosen.track.enabled:
        # MLflow takes seconds to import.
        from faultcast.training.tracking.benchmarks import check_store, track_benchmark

        check_store(chosen.track)

    with start_workers(chosen.run, progress) as workers:
        scores, failures = score_methods(
            planned.splits, methods, chosen, folder / JOURNAL, workers, note
        )
    content = summarise(design, planned, methods, scores, failures, chosen.benchmark.measure)
    with scratch_folder(folder) as scratch:
        write_exports(scratch, content, scores)
        publish(scratch, folder, FILES)
    files = [folder / name for name in FILES if (folder / name).is_file()]
    run_id = track_benchmark(content, files, chosen.track) if chosen.track.enabled else None
    return Benchmark(content, scores, folder, run_id)
