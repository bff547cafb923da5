"""The leakage study: the published protocols beside the grouped one, on the same learners.

It returns scores and never a model, since one of its protocols tests on copies of training rows.
"""

from collections import defaultdict
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.special import expit
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import StratifiedKFold, train_test_split

from faultcast.errors import InputError, listed
from faultcast.evaluation.bootstrap import identical_rows
from faultcast.evaluation.measures import decisions, roc_auc
from faultcast.messages import tr
from faultcast.tables.metric_names import key_of
from faultcast.training.data.dataset import Dataset
from faultcast.training.data.features import fit_features
from faultcast.training.data.splits import OuterSplit, make_splits
from faultcast.training.learners.cross_fit import FitTask, fit, out_of_fold_predict, probability
from faultcast.training.learners.rebalancing import rebalanced
from faultcast.training.learners.registry import NEURAL_STACK
from faultcast.training.learners.spec import LearnerSpec, check_learner_name, learner_specs
from faultcast.training.parallel import Workers
from faultcast.training.selection.correlation import prune
from faultcast.training.selection.voting import Vote, select
from faultcast.training.settings import LogisticEquation, Settings, StudySettings

BALANCED = "balanced samples"
LEAKING = "oversampled before the split (leaks)"
GROUPED = "grouped"
VOTE, PINNED, ALL = "vote", "pinned", "all"
EQUATION, STACK = "equation", "stack_neural"

# By split, set of metrics and learner: out-of-fold probabilities, and those of the test rows.
Outcomes = dict[tuple[str, str, str], tuple[np.ndarray, np.ndarray]]


def run_study(dataset: Dataset, settings: Settings, workers: Workers) -> dict[str, Any]:
    # Outside a stack, trees grow as their settings say, with no cap for the model file's sake.
    learners = [spec.with_options(in_stack=False) for spec in learner_specs(settings)]
    study = settings.study or StudySettings()
    for name in {row.learner for row in study.printed} - {STACK}:
        check_learner_name(name)
    named = [*study.pinned, *(study.equation.coefficients if study.equation else ())]
    absent = [name for name in dict.fromkeys(named) if key_of(name) not in dataset.keys]
    pinned = {PINNED: [*map(key_of, study.pinned)]} if study.pinned and not absent else {}
    splits = _study_splits(dataset, settings)
    prunings = prune(dataset, splits, settings.prune)
    as_published = settings.select.model_copy(update={"ratios": False})
    votes = select(dataset, splits, prunings, as_published, settings.seed, workers)
    tasks = {
        (split.name, metrics, task.spec.name): task
        for split in splits
        for metrics, task in _tasks(dataset, split, votes[split.name], pinned, learners)
    }
    results = workers.map("study", _run, [(task,) for task in tasks.values()])
    outcomes = dict(zip(tasks, results, strict=True))
    _add_stacks(dataset, splits, outcomes)
    protocols = {
        protocol: _scores(dataset, [p for p in splits if p.protocol == protocol], outcomes)
        for protocol in (BALANCED, LEAKING, GROUPED)
    }
    lacking = tr(
        "The tables lack {names}, so the pinned metrics and the equation are left out.",
        names=listed(absent),
    )
    is_as_printed = {table.project for table in dataset.tables} == set(study.printed_for)
    equation = None
    if study.equation and not absent:
        printed = study.equation.printed_accuracy if is_as_printed else None
        equation = score_equation(dataset, study.equation) | {"printed_accuracy": printed}
    return {
        "tables": [table.name for table in dataset.tables],
        "protocols": protocols,
        "networks": [r.name for r in learners if r.is_network] + [STACK],
        EQUATION: equation,
        "printed": _beside_printed(study, protocols) if is_as_printed else [],
        "notes": [lacking] if absent else [],
    }


def _study_splits(dataset: Dataset, settings: Settings) -> list[OuterSplit]:
    """Return the splits of all three protocols. Oversampled ones repeat rows, which is the leak."""
    study, label, seed = settings.study or StudySettings(), dataset.label, settings.seed
    only_grouped = settings.split.model_copy(update={"protocols": (GROUPED,), "transfer_folds": 0})
    splits = [p for p in make_splits(dataset, only_grouped, seed) if p.protocol == GROUPED]

    def add(protocol: str, fold: int, train: np.ndarray, test: np.ndarray) -> None:
        inner = np.empty(len(train), dtype=np.int8)
        splitter = StratifiedKFold(settings.split.inner_folds, shuffle=True, random_state=seed)
        for number, (_, held) in enumerate(splitter.split(train, label[train])):
            inner[held] = number
        splits.append(OuterSplit(protocol, fold, train, test, inner, []))

    defective = np.flatnonzero(label == 1)
    clean = np.random.default_rng(seed).permutation(np.flatnonzero(label == 0))
    if len(clean) < study.samples * len(defective):
        raise InputError(
            tr(
                "{samples} disjoint samples need {needed:,} clean rows; there are {count:,}. "
                "Lower it.",
                samples=study.samples,
                needed=study.samples * len(defective),
                count=len(clean),
            ),
            kind="insufficient_data",
            place="study.samples",
        )
    for sample in range(study.samples):
        rows = np.append(defective, clean[sample * len(defective) :][: len(defective)])
        sides = train_test_split(
            rows, test_size=study.test_share, stratify=label[rows], random_state=seed
        )
        add(BALANCED, sample + 1, *sides)

    rows = rebalanced(np.arange(len(label))[:, None], label, "over", seed)[0].ravel()
    folds = StratifiedKFold(settings.split.folds, shuffle=True, random_state=seed)
    for fold, (train, test) in enumerate(folds.split(rows, label[rows]), start=1):
        add(LEAKING, fold, rows[train], rows[test])
    return splits


def _tasks(
    dataset: Dataset,
    split: OuterSplit,
    vote: Vote,
    pinned: dict[str, list[str]],
    learners: list[LearnerSpec],
) -> list[tuple[str, FitTask]]:
    tasks, label = [], dataset.label[split.train]
    rebalance = "over" if split.protocol == GROUPED else "none"
    for name, metrics in {**vote.ballots, VOTE: vote.kept, **pinned, ALL: dataset.keys}.items():
        # A selector that chose no metric is treated as keeping them all.
        features, values = fit_features(dataset, split.train, metrics or vote.candidates)
        views = values[split.train], label, values[split.test]
        tasks += [
            (name, FitTask(replace(spec, rebalance=rebalance), split, features, *views))
            for spec in learners
            if name not in vote.ballots or not spec.is_network
        ]
    return tasks


def _run(task: FitTask) -> tuple[np.ndarray, np.ndarray]:
    inner_splits = task.split.inner_splits if task.spec.name in NEURAL_STACK else []
    inner = out_of_fold_predict(task.spec, task.X, task.y, inner_splits)
    return inner, probability(fit(task.spec, task.X, task.y), task.X_test)


def _add_stacks(dataset: Dataset, splits: list[OuterSplit], outcomes: Outcomes) -> None:
    for split in splits:
        for metrics in (VOTE, PINNED, ALL):
            keys = [(split.name, metrics, name) for name in NEURAL_STACK]
            if members := [outcomes[key] for key in keys if key in outcomes]:
                inner, test = (np.column_stack(side) for side in zip(*members, strict=True))
                meta = LogisticRegression(class_weight="balanced")
                meta.fit(inner, dataset.label[split.train])
                outcomes[split.name, metrics, STACK] = inner, meta.predict_proba(test)[:, 1]


def _scores(dataset: Dataset, splits: list[OuterSplit], outcomes: Outcomes) -> dict[str, Any]:
    """Score the predictions pooled over a protocol's splits."""
    label = np.concatenate([dataset.label[split.test] for split in splits])
    size = np.concatenate([dataset.sizes(split.train)[split.test] for split in splits])
    copies = identical_rows(dataset.values)
    scores: dict[str, dict[str, Any]] = defaultdict(dict)
    for _, metrics, learner in (key for key in outcomes if key[0] == splits[0].name):
        pooled = np.concatenate([outcomes[split.name, metrics, learner][1] for split in splits])
        scores[metrics][learner] = _measures(label, pooled)
    seen = np.concatenate([np.isin(copies[split.test], copies[split.train]) for split in splits])
    return {
        "leaks": splits[0].protocol == LEAKING,
        "test_rows_with_a_copy_in_training": float(seen.mean()),
        "all_clean_accuracy": float(1 - label.mean()),
        "size_alone_roc_auc": roc_auc(label, size),
        "scores": dict(scores),
    }


def _measures(label: np.ndarray, chances: np.ndarray) -> dict[str, float]:
    """A module is called defective at the published threshold, 0.5."""
    called = chances >= 0.5
    counted = decisions(called, label, np.ones((len(label), 1)))
    right = called == label
    return {
        **{name: float(counted[name][0]) for name in ("accuracy", "precision", "recall", "f1")},
        "balanced_accuracy": float(right[label == 0].mean() + right[label == 1].mean()) / 2,
        "roc_auc": roc_auc(label, chances),
    }


def score_equation(dataset: Dataset, equation: LogisticEquation) -> dict[str, float]:
    """Score a given equation on the raw metrics. Nothing is fitted, so every row is a test row."""
    every_row = np.arange(len(dataset.label))
    columns = dataset.columns([*map(key_of, equation.coefficients)])
    raw = dataset.filled(every_row)[:, columns]
    chances = expit(equation.intercept + raw @ np.array([*equation.coefficients.values()]))
    return _measures(dataset.label, chances) | {
        "all_clean_accuracy": float(1 - dataset.label.mean()),
        "size_alone_roc_auc": roc_auc(dataset.label, dataset.sizes(every_row)),
    }


def _beside_printed(study: StudySettings, protocols: dict[str, Any]) -> list[dict[str, Any]]:
    rows = []
    for row in study.printed:
        protocol = BALANCED if row.protocol == "balanced" else LEAKING
        if ours := protocols[protocol]["scores"].get(row.metrics, {}).get(row.learner):
            printed = row.model_dump(exclude={"learner", "metrics", "protocol"})
            names = {"learner": row.learner, "metrics": row.metrics, "protocol": protocol}
            rows.append(names | {"printed": printed, "ours": ours})
    return rows
