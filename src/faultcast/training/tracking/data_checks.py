"""Reasons to doubt a challenger's training data, judged by what the champion knows."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from faultcast.evaluation import bootstrap, measures
from faultcast.messages import tr
from faultcast.scoring.inputs import read_inputs
from faultcast.scoring.model import Model
from faultcast.tables.projects import project_of, release_of
from faultcast.training.data.dataset import Dataset, TableRecord
from faultcast.training.data.ingest import leak_warnings
from faultcast.training.data.project_matching import is_same_project, name_digests
from faultcast.training.tracking.evidence import Challenger, Champion, is_enough, new_tables
from faultcast.training.tracking.paired import RESAMPLES

Doubt = tuple[str, str]
"""A cause for programs, and a clause that explains it."""

_SHIFTS = (-2, -1, 1, 2)
_MAX_REPEATED_SHARE = 0.1


def table_doubts(dataset: Dataset) -> Iterator[Doubt]:
    """Find a metric that gives the label away, and modules that a faulty join has repeated."""
    keys = [key for key in dataset.keys if key != dataset.size]
    values, names = dataset.values[:, dataset.columns(keys)], [*map(dataset.name_of, keys)]
    for text in leak_warnings(values, dataset.label > 0, names):
        yield "label_leak", text
    modules = np.array(dataset.modules, dtype=object)
    for table, rows in _tables(dataset):
        is_repeat = pd.DataFrame(dataset.values[rows]).assign(name=modules[rows]).duplicated()
        # A column that only groups the rows, such as a package, names no module.
        has_names = len(set(modules[rows])) > 0.9 * (~is_repeat).sum()
        if has_names and is_repeat.mean() > _MAX_REPEATED_SHARE:
            text = tr(
                "{share:.0%} of the rows of {table} repeat another row's module and metrics. Check "
                "how the table was joined.",
                share=is_repeat.mean(),
                table=table.name,
            )
            yield "broken_data", text


def project_doubts(challenger: Challenger, champion: Champion) -> Iterator[Doubt]:
    assert isinstance(champion.model, Model)
    dataset, trained_on = challenger.dataset, champion.model.manifest.data
    known_tables, hashes = [one.name for one in trained_on], {one.sha256 for one in trained_on}
    known = champion.names
    ours = {table.sha256 for table in dataset.tables}
    # Where nothing shows the project, different files are of different ones, as cm1 and kc1 are.
    # A data frame has no name to go by.
    may_continue = bool(ours & hashes) or None in ours | hashes
    for table, rows in _tables(dataset):
        if table.sha256 is None or table.sha256 not in hashes:
            names = name_digests(np.array(dataset.modules)[rows])
            is_same = is_same_project(table.name, names, known_tables, known)
            if not (may_continue if is_same is None else is_same):
                text = tr(
                    "{table} seems to be of another project than the champion's data. Give "
                    "another project's model a name of its own, with --name. Name one project's "
                    "releases like app-1.0.csv.",
                    table=table.name,
                )
                yield "other_project", text
    for project in {table.project for table in dataset.tables if not challenger.holdout}:
        theirs = [release_of(name) or () for name in known_tables if project_of(name) == project]
        releases = [table for table in dataset.tables if table.project == project]
        if theirs and all(one.release and not one.is_snapshot for one in releases):
            latest = max(releases, key=lambda table: table.release or ())
            if (latest.release or ()) < max(theirs):
                text = tr(
                    "its latest release, {table}, is older than the champion's.", table=latest.name
                )
                yield "older_data", text


def column_doubts(challenger: Challenger, champion: Model) -> Iterator[Doubt]:
    """A model that learns from a bad export would be wrong on the next good one."""
    for one in new_tables(challenger, champion):
        for column in read_inputs(one.table, champion.manifest, champion.origin).broken:
            if any(column.column == name for name in one.metrics.names.values()):
                text = tr(
                    "{table} looks like a bad export. {text}",
                    table=one.table.name,
                    text=column.text,
                )
                yield "broken_data", text


def label_doubts(
    dataset: Dataset, champion: Model | None, old: np.ndarray | None
) -> Iterator[Doubt]:
    """Hold each table's labels against size, and against the champion's probabilities, `old`."""
    # The same file may have been read with another label.
    known = (
        {(t.sha256, t.defective) for t in champion.manifest.data if t.sha256} if champion else ()
    )
    scores = (
        {} if dataset.size_is_stand_in else {"size": dataset.sizes(np.arange(len(dataset.row)))}
    )
    scores |= {} if old is None else {"champion": old}
    for table, rows in _tables(dataset):
        label = dataset.label[rows]
        if not scores or (table.sha256, table.defective) in known or not is_enough(label):
            continue
        judge = "size" if old is None else "champion"
        areas = _areas({name: score[rows] for name, score in scores.items()}, judge, label)
        low, high = ({k: np.nanquantile(v, q) for k, v in areas.items()} for q in (0.025, 0.975))
        values = {"table": table.name, "auc": areas[judge][0]}
        shift = max(_SHIFTS, key=lambda shift: areas[str(shift)][0])
        if high[judge] < 0.5 and old is None:
            text = tr(
                "in {table}, smaller modules have more defects (ROC-AUC of size {auc:.3f}), so its "
                "labels may be inverted. Check --label and --positive.",
                **values,
            )
            yield "contradicting_labels", text
        elif high[judge] < 0.5:
            text = tr(
                "the labels of {table} contradict the champion, which is below chance on them "
                "(ROC-AUC {auc:.3f}). They may be inverted.",
                **values,
            )
            yield "contradicting_labels", text
        elif low[str(shift)] > 0.5 and np.nanquantile(areas[str(shift)] - areas[judge], 0.005) > 0:
            text = tr(
                "the labels of {table} fit the neighbouring rows better than their own (ROC-AUC "
                "{shifted:.3f} against {auc:.3f}). Check how they were joined to the metrics.",
                shifted=areas[str(shift)][0],
                **values,
            )
            yield "contradicting_labels", text
        elif old is not None and _is_latest(table, dataset) and max(low[n] for n in scores) <= 0.5:
            text = tr(
                "neither the champion (ROC-AUC {auc:.3f}) nor size is clearly better than chance "
                "on the labels of {table}. They may be shuffled or incomplete.",
                **values,
            )
            yield "chance", text


def _tables(dataset: Dataset) -> Iterator[tuple[TableRecord, np.ndarray]]:
    for index, rows in pd.Series(dataset.table).groupby(dataset.table).indices.items():
        yield dataset.tables[index], rows


def _is_latest(table: TableRecord, dataset: Dataset) -> bool:
    """One noisy release must not hold back every model that is trained on it and on later ones."""
    others = (one.release for one in dataset.tables if one.project == table.project)
    return not (table.release and any(release and release > table.release for release in others))


def _areas(scores: dict[str, np.ndarray], judge: str, label: np.ndarray) -> dict[str, np.ndarray]:
    """Bootstrap the ROC-AUC of each score, and that of the judge's when moved by a few rows."""
    scores = scores | {str(shift): np.roll(scores[judge], shift) for shift in _SHIFTS}
    draws = bootstrap.draw(
        lambda weights: {n: measures.ranking(score, label, weights) for n, score in scores.items()},
        np.arange(len(label)),
        RESAMPLES,
        seed=0,
    )
    return {name: draw["roc_auc"] for name, draw in draws.items()}
