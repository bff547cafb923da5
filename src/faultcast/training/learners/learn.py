"""Fit each learner on each outer split, after tuning it if the settings ask for that."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from faultcast.model.manifest import Feature
from faultcast.training.data.dataset import OVER, Dataset
from faultcast.training.data.features import fit_features, ratio_keys
from faultcast.training.data.splits import FINAL, OuterSplit
from faultcast.training.learners.cross_fit import FitResult, FitTask, probe_rows, run_task
from faultcast.training.learners.spec import LearnerOptions, LearnerSpec
from faultcast.training.learners.tuning import Trial, best_parameters, in_order, search
from faultcast.training.own_estimators import as_json
from faultcast.training.parallel import Workers
from faultcast.training.selection.voting import Vote
from faultcast.training.settings import TuneSettings

FeatureCache = dict[tuple[object, ...], tuple[Any, ...]]


@dataclass(frozen=True, eq=False)
class FitResults:
    """`fitted` is keyed by the split's name, then by learner."""

    fitted: dict[str, dict[str, FitResult]]
    trials: list[Trial]

    def joined(self, other: "FitResults") -> "FitResults":
        fitted = {split: fits | other.fitted[split] for split, fits in self.fitted.items()}
        return FitResults(fitted, in_order(self.trials + other.trials))


def learn(
    dataset: Dataset,
    splits: list[OuterSplit],
    votes: dict[str, Vote],
    specs: list[LearnerSpec],
    tuning: TuneSettings,
    journal: Path | None,
    workers: Workers,
) -> FitResults:
    fitted: dict[str, dict[str, FitResult]] = {split.name: {} for split in splits}
    if not specs:
        return FitResults(fitted, [])
    tasks = [t for split in splits for t in fit_tasks(dataset, split, votes[split.name], specs, {})]
    tasks, trials = tuned(tasks, tuning, journal, workers)
    results = workers.map("learn", run_task, [(task,) for task in tasks])
    for task, result in zip(tasks, results, strict=True):
        fitted[task.split.name][task.spec.name] = result
    # A learner that the saved stack cannot hold is in no evaluated stack either.
    for name, final in list(fitted.get(FINAL, {}).items()):
        if final.stacks and final.graph is None and final.estimator is None:
            for fits in fitted.values():
                fits[name] = replace(fits[name], stacks=False)
    return FitResults(fitted, trials)


def tuned(
    tasks: list[FitTask], tuning: TuneSettings, journal: Path | None, workers: Workers
) -> tuple[list[FitTask], list[Trial]]:
    """Return the tasks with the best parameters that a search on their inner folds finds."""
    trials = search(tasks, tuning, journal, workers)
    tasks = [replace(task, spec=task.spec.changed(best_parameters(trials, task))) for task in tasks]
    return tasks, [replace(trial, parameters=as_json(trial.parameters)) for trial in trials]


def fit_tasks(
    dataset: Dataset, split: OuterSplit, vote: Vote, specs: list[LearnerSpec], inputs: FeatureCache
) -> list[FitTask]:
    """Learners that take the same features share one copy of them, which is kept in `inputs`."""
    test = probe_rows(split) if split.protocol == FINAL else split.test
    y, weight = dataset.label[split.train], dataset.weights(split.train)
    tasks = []
    for spec in specs:
        options = spec.options
        key = (options.metrics, options.ratios, options.other_lines, *vote.kept)
        if key not in inputs:
            features, X = _inputs(dataset, split, vote, options)
            inputs[key] = features, X[split.train], X[test]
        features, X, X_test = inputs[key]
        if X.size:  # A change has no past changes to read.
            tasks.append(FitTask(spec, split, features, X, y, X_test, weight))
    return tasks


def _inputs(
    dataset: Dataset, split: OuterSplit, vote: Vote, options: LearnerOptions
) -> tuple[tuple[Feature, ...], np.ndarray]:
    if options.metrics == "changes":
        assert dataset.corpus
        return (), dataset.corpus.sequences
    chosen = {"voted": vote.kept, "pruned": vote.candidates, "all": dataset.keys}[options.metrics]
    keys = [key for key in chosen if OVER not in key]
    if options.ratios:
        keys += [k for k in ratio_keys(dataset) if k in chosen or options.metrics != "voted"]
    return fit_features(
        dataset, split.train, keys or [dataset.size], other_lines=options.other_lines
    )
