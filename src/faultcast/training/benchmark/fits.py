"""Fit and score every method on every split, through the stages that `train` runs."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import sklearn

from faultcast import __version__
from faultcast.errors import InputError
from faultcast.evaluation import measures
from faultcast.messages import notice, tr
from faultcast.model.features import logistic, signed_log
from faultcast.training.benchmark import MEASURES
from faultcast.training.benchmark.methods import NONE, Method
from faultcast.training.benchmark.protocols import BenchmarkSplit
from faultcast.training.data.splits import OuterSplit, assign_folds
from faultcast.training.ensemble.calibration import platt
from faultcast.training.journal import append_to_journal, read_journal
from faultcast.training.learners.cross_fit import fit, probability
from faultcast.training.learners.learn import FeatureCache, fit_tasks, tuned
from faultcast.training.parallel import Workers
from faultcast.training.selection.correlation import prune
from faultcast.training.selection.voting import Vote, select
from faultcast.training.settings import Settings

_THRESHOLD = 0.5

Outcome = list[list[float]] | str
"""One method on one split: `MEASURES` for each tested table, or else why it failed."""


@dataclass(frozen=True)
class Failure:
    learner: str
    table: str
    cause: str


def score_methods(
    splits: list[BenchmarkSplit],
    methods: list[Method],
    settings: Settings,
    journal: Path,
    workers: Workers,
    note: Callable[[str], None],
) -> tuple[pd.DataFrame, list[Failure]]:
    """Return a row of scores for each table, split and method. A failed fit's are missing.

    Each split's scores go into `journal` as they come, and what it holds is not fitted again.
    """
    keys = [_keys(split, methods) for split in splits]
    outcomes: dict[str, Outcome] = {k: v for k, (v,) in read_journal(journal, "scores").items()}
    pending = [
        (split, waiting)
        for split, of_split in zip(splits, keys, strict=True)
        if (waiting := {key: method for key, method in of_split.items() if key not in outcomes})
    ]
    total = len(splits) * len(methods)
    if done := total - sum(len(waiting) for _, waiting in pending):
        text = tr("{done:,} of {total:,} fits are done already.", done=done, total=total)
        note(notice(text, kind="resumed", place=journal))

    tasks = [(split, [*waiting.values()], settings) for split, waiting in pending]
    results = workers.map("benchmark", score_split, tasks) if tasks else []
    for (_, waiting), result in zip(pending, results, strict=True):
        new = dict(zip(waiting, result, strict=True))
        outcomes |= new
        # A failure may come from the machine, so the next run tries it again.
        entries = [{"key": k, "scores": v} for k, v in new.items() if not isinstance(v, str)]
        append_to_journal(journal, entries)

    rows = []
    failures: dict[tuple[str, str], Failure] = {}
    for split, of_split in zip(splits, keys, strict=True):
        for at, table in enumerate(split.tests):
            for key, method in of_split.items():
                if isinstance(outcome := outcomes[key], str):
                    failures.setdefault((method.name, table), Failure(method.name, table, outcome))
                scores = [np.nan] * len(MEASURES) if isinstance(outcome, str) else outcome[at]
                rows.append((table, split.repeat, split.fold, method.name, *scores))
    columns = ["table", "repeat", "fold", "learner", *MEASURES]
    return pd.DataFrame(rows, columns=columns), list(failures.values())


def score_split(split: BenchmarkSplit, methods: list[Method], settings: Settings) -> list[Outcome]:
    """The work of one worker. Methods that read the same metrics share their selection."""
    dataset, train = split.pool.dataset, split.train
    test = np.concatenate(list(split.tests.values()))
    label, sizes = dataset.label, dataset.sizes(train)
    features: FeatureCache = {}

    @cache
    def outer(with_inner_folds: bool) -> OuterSplit:
        inner = np.zeros(len(train), dtype=np.int8)
        if with_inner_folds:
            folds, groups = settings.split.inner_folds, split.pool.groups
            inner = assign_folds(dataset, train, groups, folds, split.seed, "split.inner_folds")
        return OuterSplit("benchmark", split.fold, train, test, inner, [])

    votes = {NONE: Vote.unheld(dataset.keys)}
    pruned = cache(lambda: prune(dataset, [outer(False)], settings.prune))

    def vote_of(method: Method) -> Vote:
        if method.selector not in votes:
            (pruning,) = pruned().values()
            vote = Vote.unheld(pruning.kept)
            if method.select:
                held = select(
                    dataset, [outer(True)], pruned(), method.select, split.seed, Workers()
                )
                (vote,) = held.values()
            votes[method.selector] = vote
        return votes[method.selector]

    def predict(method: Method) -> np.ndarray:
        if method.spec is None:
            intercept, slope = platt(signed_log(sizes[train]), label[train])
            return logistic(intercept + slope * signed_log(sizes[test]))
        spec, with_folds = replace(method.spec, seed=split.seed), settings.tune.method != NONE
        tasks = fit_tasks(dataset, outer(with_folds), vote_of(method), [spec], features)
        (task,), _ = tuned(tasks, settings.tune, None, Workers())
        # The settings were checked, and the features are finite.
        is_known = None if spec.own else True
        with sklearn.config_context(assume_finite=is_known, skip_parameter_validation=is_known):
            # Single precision would tie the probabilities near 1.
            return probability(fit(task.spec, task.X, task.y), task.X_test, float)

    def outcome(method: Method) -> Outcome:
        try:
            predicted = predict(method)
        except InputError as error:
            return str(error.arguments.get("cause") or error.cause)
        ends = np.cumsum([len(rows) for rows in split.tests.values()])[:-1]
        return [
            _measures(part, label[rows], sizes[rows], dataset.size_is_stand_in, not method.spec)
            for rows, part in zip(split.tests.values(), np.split(predicted, ends), strict=True)
        ]

    return list(map(outcome, methods))


def _measures(
    predicted: np.ndarray, label: np.ndarray, size: np.ndarray, lacks_size: bool, is_size: bool
) -> list[float]:
    once, chance = np.ones((len(label), 1)), predicted.clip(0, 1)
    decided = measures.decisions(predicted >= _THRESHOLD, label, once)
    # A method that flags nothing has found nothing, so its precision and MCC are 0.
    found = {name: np.where(np.isnan(value), 0, value) for name, value in decided.items()}
    found |= measures.ranking(size if is_size else predicted, label, once)
    found |= measures.calibration(chance, label, once)
    if not lacks_size:
        lines = measures.inspection_cost(size)
        found |= measures.effort((1 if is_size else chance) / lines, label, lines, once)
    return [float(found[name][0]) if name in found else np.nan for name in MEASURES]


def _keys(split: BenchmarkSplit, methods: list[Method]) -> dict[str, Method]:
    versions = f"{__version__} {sklearn.__version__} {MEASURES}"
    rows = hashlib.sha256(f"{versions} {split.pool.digest} {split.seed}".encode())
    for side in (split.train, *split.tests.values()):
        rows.update(side.tobytes() + b"|")
    keys = {}
    for method in methods:
        digest = rows.copy()
        digest.update(f"{method.name} {method.fingerprint}".encode())
        keys[digest.hexdigest()[:32]] = method
    return keys
