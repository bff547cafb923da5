"""The rows on which a challenger and the champion can be judged fairly."""

import hashlib
import json
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import compress
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from faultcast.errors import InputError
from faultcast.evaluation.bootstrap import identical_rows
from faultcast.evaluation.verdict import MIN_OF_A_CLASS
from faultcast.messages import tr
from faultcast.model.row_fingerprints import fingerprints, outline_of
from faultcast.scoring.model import Model
from faultcast.scoring.repository.model import RepositoryModel
from faultcast.tables.labelled import LabelledTable, label_table
from faultcast.tables.metrics import MetricColumns
from faultcast.tables.projects import release_of
from faultcast.tables.reader import read_table
from faultcast.training.corpus.settings import CorpusSettings
from faultcast.training.corpus.validation import beside_champion
from faultcast.training.data.dataset import Dataset
from faultcast.training.data.ingest import with_gaps
from faultcast.training.data.project_matching import name_digest, name_digests
from faultcast.training.data.splits import group_rows
from faultcast.training.results.files import PREDICTIONS, read_predictions
from faultcast.training.settings import Settings
from faultcast.training.tracking import paired

HOLDOUT, NEW_ROWS, OUT_OF_FOLD, REPOSITORIES = "holdout", "new_rows", "out_of_fold", "repositories"


@dataclass(frozen=True, eq=False)
class Champion:
    """seen: its run's seen_rows.json. tested: its out-of-fold predictions, where they are kept.

    data, rows: as for a challenger. earlier_data: the same digests of the champions before it.
    """

    version: str
    model: Model | RepositoryModel
    seen: dict[str, Any]
    data: str | None
    sha256: str
    tested: pd.DataFrame | None = None
    rows: str | None = None
    earlier_data: frozenset[str | None] = frozenset()

    @property
    def names(self) -> list[int]:
        """The digests of its modules' names. An earlier release kept them only as predictions."""
        modules = [] if self.tested is None else self.tested["module"]
        return self.seen.get("names") or name_digests(modules)


@dataclass(frozen=True, eq=False)
class Challenger:
    """A run's results. `tables` are its training tables as read, with their unused columns."""

    dataset: Dataset
    metrics: dict[str, Any]
    files: list[Path]
    settings: Settings
    tables: list[LabelledTable] = field(default_factory=list)

    @property
    def predictions(self) -> Path | None:
        return next((path for path in self.files if path.name == PREDICTIONS), None)

    @cached_property
    def data(self) -> str:
        """A digest of the training data. A table that was no file is known by its rows."""
        dataset, identity = self.dataset, list[list[Any]]()
        for index, table in enumerate(dataset.tables):
            rows = dataset.table == index
            size = dataset.values[rows, dataset.keys.index(dataset.size)]
            content = table.sha256 or outline_of(size, dataset.label[rows])
            identity.append([content, table.label, table.rows, table.defective])
        if dataset.corpus:  # Its rows are a sample, which the seed changes.
            identity = [[table.name] for table in dataset.tables]
        return hashlib.sha256(json.dumps(sorted(identity)).encode()).hexdigest()

    @cached_property
    def rows(self) -> str:
        """A digest of the training rows and labels, however they were sorted or saved."""
        labelled = np.sort(2 * fingerprints(self.dataset.values) + self.dataset.label)
        return hashlib.sha256(labelled.astype("<i8").tobytes()).hexdigest()

    def has_data_of(self, data: str | None, rows: str | None) -> bool:
        return data == self.data or rows == self.rows

    @cached_property
    def holdout(self) -> LabelledTable | None:
        return read_holdout(self.settings)


@dataclass(frozen=True, eq=False)
class FairRows:
    """Two models' predictions of the same rows, in the form that `paired` resamples.

    basis: where the rows come from.
    pooled: whether one score covers them all, or each table has its own.
    """

    basis: str
    new: pd.DataFrame
    old: pd.DataFrame | None
    pooled: bool = False

    def of_new_modules(self, champion: Champion) -> "FairRows":
        """Keep the modules that the champion never saw in any release."""
        assert self.old is not None
        is_new = ~np.isin([*map(name_digest, self.new["module"])], [0, *champion.names])
        return replace(self, new=self.new[is_new], old=self.old[is_new])

    @property
    def are_enough(self) -> bool:
        return is_enough(self.new["label"].to_numpy())


def is_enough(label: np.ndarray) -> bool:
    return bool(np.bincount(label.astype(int), minlength=2).min() >= MIN_OF_A_CLASS)


def seen_rows(dataset: Dataset) -> dict[str, Any]:
    """Return the fingerprints by which a later run recognises this run's training rows."""
    return {"keys": dataset.keys, "rows": np.unique(fingerprints(dataset.values)).tolist()}


def training_record(dataset: Dataset) -> dict[str, Any]:
    """Return the content of seen_rows.json, which also tells a later run the project."""
    return seen_rows(dataset) | {"names": name_digests(dataset.modules)}


def read_holdout(settings: Settings) -> LabelledTable | None:
    if settings.track.holdout is None:
        return None
    if settings.is_corpus:
        message = tr("a corpus is judged on repositories. List them under `held_out`.")
        raise InputError(message, kind="conflict", place="track.holdout")
    return label_table(
        read_table(settings.track.holdout, settings.data.reading), settings.data.roles
    )


def scored_rows(
    model: Model, table: LabelledTable, *, impute_missing: bool = False
) -> pd.DataFrame:
    """Return a model's predictions of a table's labelled rows, indexed by their position."""
    scores = (
        model.score(table.table, impute_missing=impute_missing)
        .reset_index(drop=True)
        .iloc[table.kept]
    )
    values = table.metrics.read(list(table.metrics.names)).values[table.kept]
    size = table.table.numbers(table.roles.size)[table.kept] if table.roles.size else 1.0
    return scores[["probability", "predicted"]].assign(
        label=(table.faults[table.kept] > 0).astype(int),
        size=np.nan_to_num(size),
        table=0,
        group=identical_rows(values),
    )


def is_unseen(table: LabelledTable, seen: dict[str, Any]) -> np.ndarray:
    """Mark the labelled rows whose metrics are not those of any training row.

    A table that has lost a training metric counts as wholly new, which can only flatter the model.
    """
    columns = MetricColumns(table.table, table.table.columns)
    is_present = [*map(columns.has, seen["keys"])]
    values = columns.read([*compress(seen["keys"], is_present)]).values[table.kept]
    return ~np.isin(fingerprints(with_gaps(values, is_present)), seen["rows"])


def new_tables(challenger: Challenger, champion: Model) -> list[LabelledTable]:
    """Return the training tables that the champion was not trained on, and could score."""
    known = {source.sha256 for source in champion.manifest.data} - {None}
    return [
        one
        for one in challenger.tables
        if one.table.sha256 not in known
        and all(map(MetricColumns(one.table, one.table.columns).has, champion.manifest.keys))
    ]


def champion_scores(challenger: Challenger, champion: Champion) -> pd.DataFrame:
    """Score every training row. Only an earlier release may lack a metric that was added since."""
    assert isinstance(champion.model, Model)
    latest = max(release_of(one.table.name) or () for one in challenger.tables)
    scored = []
    for table in challenger.tables:
        is_earlier = (release_of(table.table.name) or ()) < latest
        scored.append(scored_rows(champion.model, table, impute_missing=is_earlier))
    return pd.concat(scored)


def on_holdout(challenger: Challenger, champion: Champion | None) -> FairRows:
    table, model = challenger.holdout, Model(challenger.files[-1].read_bytes(), "the new model")
    assert table
    fair = is_unseen(table, seen_rows(challenger.dataset))
    if champion is None or not isinstance(champion.model, Model):
        return FairRows(HOLDOUT, scored_rows(model, table)[fair], None)
    fair &= is_unseen(table, champion.seen)
    return FairRows(HOLDOUT, *(scored_rows(one, table)[fair] for one in (model, champion.model)))


def on_training_rows(challenger: Challenger, champion: Champion, old: pd.DataFrame) -> FairRows:
    """Judge the challenger by its out-of-fold predictions. `old` has the champion's of every row.

    Take the rows that are new to the champion or, if both were tested on the same rows, all.
    """
    dataset, path = challenger.dataset, challenger.predictions
    if path is None:
        return FairRows(NEW_ROWS, old[:0], old[:0])
    if champion.tested is not None and champion.data == challenger.data:
        new = paired.read_test_rows(path.read_bytes(), resampling(dataset, path).encode())
        if paired.rows_digest(new) == paired.rows_digest(champion.tested):
            pooled = challenger.metrics["headline"] == "pooled"
            return FairRows(OUT_OF_FOLD, new, champion.tested, pooled)
    new = read_predictions(path)
    rows = dataset_rows(dataset, new)
    fair = np.concatenate([is_unseen(table, champion.seen) for table in challenger.tables])[rows]
    shared = {"table": dataset.table[rows], "group": group_rows(dataset)[rows]}
    old = old.iloc[rows].assign(size=new["size"].to_numpy())
    new, old = new.assign(**shared), old.assign(**shared)
    if champion.tested is not None and not is_enough(new["label"].to_numpy()[fair]):
        # The labels were corrected, so the champion's own folds are scored on the new ones.
        keys, outputs = ["source", "row", "size"], ["probability", "predicted"]
        theirs = champion.tested[[*keys, *outputs]].astype({"row": int})
        both = new.merge(theirs, on=keys, suffixes=("", "_old"))
        if is_enough(both["label"].to_numpy()):
            old = both.assign(**{name: both[f"{name}_old"] for name in outputs})
            return FairRows(OUT_OF_FOLD, both, old)
    return FairRows(NEW_ROWS, new[fair], old[fair])


def on_repositories(challenger: Challenger, champion: RepositoryModel) -> FairRows:
    assert isinstance(challenger.settings, CorpusSettings)
    new = beside_champion(champion, challenger.predictions, challenger.settings)
    new = new.assign(group=new.groupby(["source", "module"]).ngroup())
    old = new.assign(probability=new["old_probability"], predicted=new["old_predicted"])
    return FairRows(REPOSITORIES, new, old)


def resampling(dataset: Dataset, predictions: Path) -> str:
    """Return what a later comparison needs in order to resample as the evaluation did."""
    rows = dataset_rows(dataset, read_predictions(predictions))
    return json.dumps(
        {"table": dataset.table[rows].tolist(), "group": group_rows(dataset)[rows].tolist()}
    )


def dataset_rows(dataset: Dataset, predictions: pd.DataFrame) -> np.ndarray:
    """Return the position in `dataset` of each row of predictions.csv."""
    all_rows = pd.MultiIndex.from_arrays([dataset.sources, dataset.row])
    return all_rows.get_indexer(pd.MultiIndex.from_frame(predictions[["source", "row"]]))
