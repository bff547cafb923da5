"""Look for settings under which the oversampled stack reaches its printed accuracy of 0.819.

Usage: published_stack.py FOLDER

FOLDER has the five PROMISE sets. Each row is one fold of the leaking protocol, with all metrics.
"""

import sys
from pathlib import Path

import numpy as np
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import StratifiedKFold

from faultcast.training.data.ingest import ingest
from faultcast.training.learners.keras_classifier import NetworkClassifier
from faultcast.training.learners.rebalancing import rebalanced
from faultcast.training.learners.registry import LEARNERS, NEURAL_STACK
from faultcast.training.learners.spec import LearnerOptions
from faultcast.training.settings import DataSettings
from harness import header, row

VARIANTS = {
    "Logarithms, standardised": {"folds": 3},
    "Standardised": {"folds": 3, "scaling": "standard"},
    "Scaled from 0 to 1": {"folds": 3, "scaling": "range"},
    "Raw": {"folds": 3, "scaling": "raw"},
    "Raw, a metric a step, ten folds": {"scaling": "raw", "metric_a_step": True},
    "Ten folds": {},
    "Ten folds, not shuffled": {"shuffle": False},
    "Ten folds, Adam": {"optimiser": "adam"},
    "Ten folds, Adam, 300 epochs": {"optimiser": "adam", "epochs": 300},
}


def scaled(values, train, scaling):
    values = np.log1p(np.maximum(values, 0)) if scaling == "log" else values
    if scaling == "range":
        return (values - values[train].min(0)) / np.ptp(values[train], axis=0)
    return values if scaling == "raw" else (values - values[train].mean(0)) / values[train].std(0)


def accuracies(values, label, folds=10, shuffle=True, scaling="log", **changes):
    """Return the stack's accuracy on the test rows, and on its own training rows."""
    splitter = StratifiedKFold(folds, shuffle=shuffle, random_state=0 if shuffle else None)
    train, test = next(splitter.split(values, label))
    values, members = scaled(values, train, scaling).astype("float32"), []
    for name in NEURAL_STACK:
        published = LEARNERS[name].published.items()
        settings = {
            key: value for key, value in published if key not in LearnerOptions.model_fields
        }
        network = NetworkClassifier(name, **settings | {"metric_a_step": False} | changes)
        members.append(network.fit(values[train], label[train]).predict_proba(values)[:, 1])
    chances = np.nan_to_num(np.column_stack(members), nan=0.5)
    stack = LogisticRegression().fit(chances[train], label[train])
    return [f"{stack.score(chances[rows], label[rows]):.3f}" for rows in (test, train)]


if __name__ == "__main__":
    dataset = ingest(sorted(Path(sys.argv[1]).glob("*.arff")), DataSettings())
    every_row = np.arange(len(dataset.label))
    values, label = rebalanced(dataset.filled(every_row), dataset.label, "over", 0)
    header("Variant", "Test rows", "Training rows")
    for variant, settings in VARIANTS.items():
        row(variant, *accuracies(values, label, **settings))
