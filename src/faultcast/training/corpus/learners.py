"""The stack's learners, each fitted with whole repositories left out and then on all of them."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from lightgbm import LGBMClassifier
from sklearn.linear_model import LogisticRegression

from faultcast.code.history.process_metrics import SEQUENCE_LENGTH
from faultcast.model.repository_manifest import Input
from faultcast.scoring.repository.inputs import learner_logit
from faultcast.training.corpus.samples import Sample
from faultcast.training.learners import onnx_export
from faultcast.training.learners.keras_classifier import NetworkClassifier

READS_SEQUENCE = ("rnn", "lstm")


class SequenceNetwork(NetworkClassifier):
    """A recurrent network that reads one of a unit's past changes at each step."""

    def _design(self) -> Any:
        return replace(super()._design(), steps=SEQUENCE_LENGTH)


def make_learner(name: str, seed: int) -> Any:
    if name == "logistic_regression":
        return LogisticRegression(C=0.01, max_iter=500)
    if name == "lightgbm":
        return LGBMClassifier(
            n_estimators=250,
            learning_rate=0.04,
            num_leaves=10,
            min_child_samples=100,
            colsample_bytree=0.4,
            reg_lambda=20,
            max_bin=63,
            deterministic=True,
            force_row_wise=True,
            n_jobs=1,
            random_state=seed,
            verbose=-1,
        )
    network = SequenceNetwork if name in READS_SEQUENCE else NetworkClassifier
    return network(name, units=12, epochs=6, batch_size=512, weight_decay=0.05, random_state=seed)


def fold_numbers(sample: Sample, folds: int) -> np.ndarray:
    return sample.repository % folds


def out_of_fold_logit(
    name: str, X: np.ndarray, y: np.ndarray, folds: np.ndarray, seed: int
) -> np.ndarray:
    logit = np.zeros(len(y))
    for fold in np.unique(folds):
        is_left_out = folds == fold
        learner = make_learner(name, seed).fit(X[~is_left_out], y[~is_left_out])
        logit[is_left_out] = learner_logit(learner.predict_proba(X[is_left_out])[:, 1])
    return logit


def learn(
    name: str, sample: Sample, inputs: Sequence[Input], folds: int, seed: int
) -> tuple[np.ndarray, bytes]:
    """Return the log-odds of rows from unseen repositories, and the final learner's ONNX graph."""
    X = sample.sequences if name in READS_SEQUENCE else sample.matrix(inputs)
    logit = out_of_fold_logit(name, X, sample.label, fold_numbers(sample, folds), seed)
    exporters = {
        "logistic_regression": onnx_export.by_skl2onnx,
        "lightgbm": onnx_export.by_onnxmltools,
    }
    export = exporters.get(name, onnx_export.of_network)
    return logit, onnx_export.serialised(export(make_learner(name, seed).fit(X, sample.label)))
