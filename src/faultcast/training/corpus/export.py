"""Pack a corpus's three stacks into a repository model, and calibrate it to the rate of fixes."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from sklearn.linear_model import Ridge

from faultcast import __version__
from faultcast.code.git.fix_commits import FixRule
from faultcast.evaluation.measures import roc_auc
from faultcast.model.archive import pack
from faultcast.model.features import logistic
from faultcast.model.manifest import Feature
from faultcast.model.onnx_session import Graphs
from faultcast.model.repository_manifest import (
    CorpusSource,
    Input,
    Rate,
    RepositoryManifest,
    StoredLearner,
    StoredStack,
    UnitModel,
)
from faultcast.model.stack import Stack
from faultcast.training.corpus.mining import read_tables
from faultcast.training.corpus.settings import CorpusSettings
from faultcast.training.data.dataset import Dataset
from faultcast.training.data.splits import OuterSplit
from faultcast.training.ensemble.calibration import fit_counts
from faultcast.training.ensemble.meta_learner import SIZE
from faultcast.training.ensemble.stacking import Blend, inputs_of
from faultcast.training.learners.cross_fit import FitResult
from faultcast.training.results.export import check_faithful

_RATE_RIDGE = 3.0
# What next year's count equals, before the other rates correct it.
_RATE_BASES = {"fixed_units": "fix_units_365d", "fixes": "fix_count_365d"}


@dataclass(frozen=True, eq=False)
class TrainedStack:
    """One unit's stack, as fitted on all the rows."""

    dataset: Dataset
    split: OuterSplit
    fitted: dict[str, FitResult]
    blend: Blend


def export_corpus(
    stacks: Mapping[str, TrainedStack], folder: Path, settings: CorpusSettings
) -> bytes:
    """Return the bytes of repository.fcm. `folder` holds the mined tables."""
    rates = pd.concat(read_tables(folder, settings.repositories, "rate"))
    parts: dict[str, Any] = {}
    graphs: dict[str, bytes] = {}
    scores = {}
    for unit, trained in stacks.items():
        dataset, split = trained.dataset, trained.split
        assert dataset.corpus
        graphs |= {f"{unit}_{name}": fit.graph or b"" for name, fit in trained.fitted.items()}
        stored = _stored(unit, trained, graphs)
        stack = Stack.of_repositories(stored, Graphs(graphs, "the new model"))
        check_faithful(stack, dataset, split, trained.blend, trained.fitted)

        out_of_fold = {name: fit.inner for name, fit in trained.fitted.items()}
        inputs = inputs_of(dataset, split, split.train, out_of_fold)
        logit = trained.blend.logit(inputs) + dataset.corpus.offsets[dataset.table]
        scores[unit] = {n: mean_roc_auc(dataset, s) for n, s in {"stack": logit, **inputs}.items()}
        if unit == "change":
            quantiles = np.quantile(logistic(logit), np.arange(1, 100) / 100).round(6)
            parts |= {unit: stored, "change_quantiles": tuple(quantiles.tolist())}
        else:
            of_unit = rates[rates["level"] == unit]
            parts[unit] = UnitModel(
                stack=stored,
                fixed_units=fit_rate(of_unit, "fixed_units"),
                fixes=fit_rate(of_unit, "fixes"),
                counts=fit_counts(logit, dataset.faults),
            )
    sources = pd.concat(read_tables(folder, settings.repositories, "source"))
    manifest = RepositoryManifest(
        faultcast_version=__version__,
        fix_rule=FixRule().version,
        corpus=tuple(
            CorpusSource(name=row.repository, commit=row.commit, first_commit=row.first_commit)
            for row in sources.itertuples()
        ),
        scores={"cross_validated_roc_auc": scores},
        **parts,
    )
    return pack(manifest, graphs)


def scaled_inputs(dataset: Dataset, features: Sequence[Feature]) -> tuple[Input, ...]:
    """Return the inputs behind some features, and size."""
    assert dataset.corpus
    scales: dict[str, Any] = {dataset.size: {}} | {
        feature.metrics[0]: feature.model_dump(include={"mean", "spread"}) for feature in features
    }
    inputs = [one for one in dataset.corpus.inputs if one.metric in scales]
    return tuple(one.model_copy(update=scales[one.metric]) for one in inputs)


def _stored(unit: str, trained: TrainedStack, graphs: Mapping[str, bytes]) -> StoredStack:
    dataset, weights = trained.dataset, trained.blend.weights
    members = {name: fit for name, fit in trained.fitted.items() if name in weights}
    return StoredStack(
        inputs=scaled_inputs(dataset, [one for fit in members.values() for one in fit.features]),
        intercept=trained.blend.intercept,
        learners=tuple(
            StoredLearner(
                name=f"{unit}_{name}",
                sha256=hashlib.sha256(graphs[f"{unit}_{name}"]).hexdigest(),
                weight=weights[name],
                reads_sequence=not fit.features,
                metrics=tuple(feature.metrics[0] for feature in fit.features),
            )
            for name, fit in members.items()
        ),
        metric_weights={dataset.size: weights.get(SIZE, 0.0)},
    )


def fit_rate(rates: pd.DataFrame, outcome: str) -> Rate:
    """Start from the past yearly rate, and correct it by the latest trends and by age.

    The rates' weights sum to one, so a repository twice as busy expects twice the fixes.
    """
    base, kinds = _RATE_BASES[outcome], ("fix", "change")
    trends = [rates[f"{kind}_count_90d"] - rates[f"{kind}_count_365d"] for kind in kinds]
    X, y = np.column_stack([*trends, rates["age"]]), np.log(rates[outcome] + 0.5) - rates[base]
    fitted = Ridge(_RATE_RIDGE).fit(X, y)
    weights = {"age": float(fitted.coef_[-1])}
    for kind, weight in zip(kinds, fitted.coef_.tolist(), strict=False):
        weights |= {f"{kind}_count_90d": weight, f"{kind}_count_365d": -weight}
    weights[base] = weights.get(base, 0) + 1
    return Rate(intercept=float(fitted.intercept_), weights=weights)


def mean_roc_auc(dataset: Dataset, score: np.ndarray) -> float:
    """Average over each repository's snapshots, and then over the repositories."""
    tables = pd.Series(dataset.table).groupby(dataset.table).indices.values()
    areas = pd.Series([roc_auc(dataset.label[rows], score[rows]) for rows in tables])
    return round(float(areas.groupby([t.project for t in dataset.tables]).mean().mean()), 4)
