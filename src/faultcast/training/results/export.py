"""Pack the final split's stack into a model file, and check it against the trained stack."""

import hashlib
from functools import partial
from types import SimpleNamespace
from typing import Any

import numpy as np

from faultcast import __version__
from faultcast.code.mining_settings import level_of, window_of
from faultcast.errors import InputError
from faultcast.evaluation import verdict
from faultcast.evaluation.scorecard import SIZE_ALONE, headline_models
from faultcast.messages import tr
from faultcast.model.archive import pack
from faultcast.model.features import logistic
from faultcast.model.manifest import PAIRED_METRICS, Manifest, Member, Metric, Source
from faultcast.model.onnx_session import Graphs
from faultcast.model.row_fingerprints import outline_of, record_of
from faultcast.model.stack import Stack
from faultcast.model.summary import summary_of
from faultcast.training.data.dataset import Dataset
from faultcast.training.data.ingest import leak_warnings
from faultcast.training.data.splits import FINAL, OuterSplit
from faultcast.training.ensemble.activity_prior import ACTIVITY, activity_weights
from faultcast.training.ensemble.meta_learner import SIZE
from faultcast.training.ensemble.stacking import Blend, Blends, inputs_of
from faultcast.training.learners.cross_fit import FitResult, probability, probe_rows
from faultcast.training.learners.learn import FitResults
from faultcast.training.results.metrics_json import headline

TOLERANCE = 1e-4


Members = dict[str, Any]
"""By name, each member's graph in bytes, or the fitted estimator of one that has none."""


class RunningMembers(Graphs):
    """Runs graphs, and estimators in the place of graphs."""

    def __init__(self, members: Members, origin: str) -> None:
        super().__init__({n: m for n, m in members.items() if isinstance(m, bytes)}, origin)
        self._estimators = {n: m for n, m in members.items() if not isinstance(m, bytes)}

    def __getitem__(self, name: str) -> Any:
        if name in self._estimators:
            return SimpleNamespace(probability=partial(probability, self._estimators[name]))
        return super().__getitem__(name)


def export(
    dataset: Dataset,
    splits: list[OuterSplit],
    learned: FitResults,
    blends: Blends,
    main: str,
    metrics: dict[str, Any] | None = None,
) -> bytes:
    """Return the bytes of model.fcm for the stack called `main`."""
    return pack(*assemble(dataset, splits, learned, blends, main, metrics))


def assemble(
    dataset: Dataset,
    splits: list[OuterSplit],
    learned: FitResults,
    blends: Blends,
    main: str,
    metrics: dict[str, Any] | None = None,
) -> tuple[Manifest, Members]:
    """Return the parts of a model, once they are known to score as the trained stack does.

    It holds only the learners that have weight, and the metrics that they use. `metrics` is
    the content of metrics.json, where the stack was evaluated.
    """
    split = next(split for split in splits if split.protocol == FINAL)
    blend = blends[FINAL][main]
    members = {name: fit for name, fit in learned.fitted[FINAL].items() if name in blend.weights}
    graphs = {
        name: fit.estimator if fit.graph is None else fit.graph for name, fit in members.items()
    }
    size_alone = blends[FINAL][SIZE_ALONE]
    activity = activity_weights(dataset, split.train) if ACTIVITY in blend.weights else {}
    used = {key for fit in members.values() for feature in fit.features for key in feature.metrics}
    needed = _metrics(dataset, split, {*used, *activity, dataset.size})
    keys = [metric.key for metric in needed]
    unused = [key for key in dataset.keys if key not in keys][: max(PAIRED_METRICS - len(keys), 0)]
    values = dataset.values[:, dataset.columns(keys + unused)]
    manifest = Manifest(
        faultcast_version=__version__,
        stack=main,
        level=level_of(dataset.labelling)
        or ("file" if "functions" in dataset.keys else "function"),
        labelling=dataset.labelling,
        metrics=needed,
        size=dataset.size,
        size_is_stand_in=dataset.size_is_stand_in,
        size_weight=blend.weights.get(SIZE, 0.0),
        metric_weights={key: blend.weights[ACTIVITY] * weight for key, weight in activity.items()},
        intercept=blend.intercept,
        members=tuple(
            Member(
                name=name,
                sha256=hashlib.sha256(fit.graph or b"").hexdigest(),
                features=fit.features,
                weight=blend.weights[name],
            )
            for name, fit in members.items()
        ),
        threshold=blend.threshold,
        counts=blend.counts,
        previous=blend.previous,
        size_alone=(size_alone.intercept, size_alone.weights.get(SIZE, 0.0), size_alone.threshold),
        data=_sources(dataset, split),
        seen=record_of(dataset.keys, dataset.values, dataset.label),
        unused=tuple(unused),
        summary=summary_of(values, dataset.table, dataset.tables),
        scores=headline(metrics) if metrics else None,
        cautions=_cautions(dataset, metrics, blend),
    )
    stack = Stack.of_tables(manifest, RunningMembers(graphs, "the new model"))
    check_faithful(stack, dataset, split, blend, members)
    return manifest, graphs


def _metrics(dataset: Dataset, split: OuterSplit, needed: set[str]) -> tuple[Metric, ...]:
    medians, columns = dataset.medians(split.train), dataset.filled(split.train).T
    return tuple(
        Metric(key=key, name=dataset.names[key], median=median, low=seen.min(), high=seen.max())
        for key, median, seen in zip(dataset.keys, medians, columns, strict=True)
        if key in needed
    )


def _sources(dataset: Dataset, split: OuterSplit) -> tuple[Source, ...]:
    sizes = dataset.sizes(split.train)
    return tuple(
        Source(
            name=table.name,
            sha256=table.sha256,
            rows=table.rows,
            defective=table.defective,
            outline=outline_of(sizes[dataset.table == n], dataset.label[dataset.table == n]),
        )
        for n, table in enumerate(dataset.tables)
    )


def check_faithful(
    stack: Stack, dataset: Dataset, split: OuterSplit, blend: Blend, members: dict[str, FitResult]
) -> None:
    rows = probe_rows(split)
    probed = {name: fit.test for name, fit in members.items()}
    trained = blend.logit(inputs_of(dataset, split, rows, probed))
    values = dataset.filled(split.train)[rows][:, dataset.columns(stack.keys)]
    sequences = dataset.corpus.sequences[rows] if dataset.corpus else None
    exported = stack.log_odds(values, sequences=sequences)
    gap = float(np.abs(logistic(exported) - logistic(trained)).max())
    if not gap <= TOLERANCE:
        raise InputError(
            tr(
                "The exported model differs from the trained one by {gap:.1e}, so it was not "
                "saved. A changed setting of {learners} may be one that ONNX cannot express.",
                gap=gap,
                learners=", ".join(members),
            ),
            kind="unsupported",
        )


def _is_doubtful(metrics: dict[str, Any]) -> bool:
    outcome = metrics["verdict"]["outcome"]
    if outcome == verdict.UNCLEAR:
        lead = headline_models(metrics)[metrics["main"]]["minus_size"]["roc_auc"]["value"]
        return lead < -verdict.MAX_LAG_UNMENTIONED
    return outcome in (verdict.CHANCE, verdict.WORSE, verdict.TOO_FEW)


def _cautions(dataset: Dataset, metrics: dict[str, Any] | None, blend: Blend) -> tuple[str, ...]:
    """Return the warnings that are shown to everyone who scores with this model."""
    cautions: list[str] = [
        tr("When this model was trained: {text}", text=text)
        for text in leak_warnings(dataset.values, dataset.faults > 0, [*dataset.names.values()])
    ]
    if metrics and _is_doubtful(metrics):
        cautions.append(
            tr("When this model was evaluated: {text}", text=metrics["verdict"]["text"])
        )
    cautions += verdict.other_project_cautions(blend.target, blend.lead_on_other_projects)
    if days := window_of(dataset.labelling):
        cautions.append(
            tr(
                "Expected faults are the fixes due within {days} days, not all faults left.",
                days=days,
            )
        )
    if not blend.weights:
        cautions.append(
            tr("Nothing in its training data predicted defects: all modules score alike.")
        )
    return tuple(map(str, cautions))
