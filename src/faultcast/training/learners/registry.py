"""Every learner: its estimator, its default settings, its search space and its export."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from lightgbm import LGBMClassifier
from sklearn import ensemble
from sklearn.linear_model import LogisticRegression
from sklearn.neighbors import KNeighborsClassifier
from sklearn.tree import DecisionTreeClassifier

from faultcast.code.history.process_metrics import SEQUENCE_LENGTH
from faultcast.training.learners import onnx_export
from faultcast.training.learners.anchored_trees import AnchoredTrees
from faultcast.training.learners.keras_classifier import ACTIVATIONS, OPTIMISERS, NetworkClassifier
from faultcast.training.learners.naive_bayes import NaiveBayes
from faultcast.training.learners.nystroem_svm import KernelSvm


@dataclass(frozen=True)
class Learner:
    """An entry in the table of learners.

    build: makes the unfitted estimator.
    defaults: its parameters, and any of the keys of `LearnerOptions`.
    space: the values that tuning tries.
    export: converts it to ONNX. A learner with `None` is evaluated, but cannot join a stack.
    published: replaces `defaults` under `architecture: published`.
    for_corpus: replaces `defaults` for a corpus. Without it, a corpus must name the learner.
    by_default: whether `train` fits it when the settings do not name it.
    """

    build: Callable[..., Any]
    defaults: dict[str, Any]
    space: dict[str, list[Any]]
    export: Callable[[Any], Any] | None
    published: dict[str, Any] | None = None
    for_corpus: dict[str, Any] | None = None
    by_default: bool = True

    @property
    def is_network(self) -> bool:
        return self.export is onnx_export.of_network


def _network(shape: str, defaults: dict[str, Any], published: dict[str, Any]) -> Learner:
    space: dict[str, list[Any]] = {
        "epochs": [5, 10, 20, 50],
        "units": [5, 10, 20, 50],
        "batch_size": [64, 128, 256],
        "optimiser": list(OPTIMISERS),
    }
    if shape != "rbf":
        space["activation"] = list(ACTIVATIONS)
    build, for_corpus = partial(NetworkClassifier, shape), _CORPUS_NETWORKS.get(shape)
    return Learner(build, defaults, space, onnx_export.of_network, published, for_corpus)


_SMALL: dict[str, Any] = {"units": 12, "epochs": 6, "batch_size": 512, "weight_decay": 0.05}
_OF_PAST_CHANGES = _SMALL | {"metrics": "changes", "steps": SEQUENCE_LENGTH}
_CORPUS_NETWORKS = {"mlp": _SMALL, "rnn": _OF_PAST_CHANGES, "lstm": _OF_PAST_CHANGES}
_FOREST_SPACE: dict[str, list[Any]] = {
    "min_samples_leaf": [3, 5, 10, 20],
    "max_features": ["sqrt", 0.3, 0.5],
}
_WIDE = {
    "metrics": "all",
    "other_lines": True,
    "anneal": True,
    "batch_size": 256,
    "fewest_steps": 30,
}
# The networks of Symets (2022) take the voted metrics, at each optimiser's default learning rate.
_PUBLISHED = {"metrics": "voted", "ratios": False, "learning_rate": None}
_RECURRENT = _PUBLISHED | {"units": 20, "metric_a_step": True}
_MLP = {"units": 50, "layers": 2, "activation": "relu"}

LEARNERS = {
    "logistic_regression": Learner(
        partial(LogisticRegression, solver="newton-cholesky"),
        {"metrics": "voted", "C": 0.02},
        {"C": [0.001, 0.01, 0.1, 1.0, 10.0]},
        onnx_export.by_skl2onnx,
        for_corpus={"C": 0.01},
    ),
    # The field's usual baseline.
    "naive_bayes": Learner(
        NaiveBayes,
        {},
        {"var_smoothing": [1e-9, 1e-3, 0.1, 1.0]},
        onnx_export.of_naive_bayes,
        by_default=False,
    ),
    "random_forest": Learner(
        ensemble.RandomForestClassifier,
        {"other_lines": True, "n_estimators": 80, "min_samples_leaf": 5, "max_samples": 0.5},
        _FOREST_SPACE,
        onnx_export.of_forest,
    ),
    "svm": Learner(
        KernelSvm,
        {"C": 0.3, "sharpness": 1.0, "landmarks": 200},
        {"C": [0.03, 0.1, 0.3, 1.0, 3.0], "sharpness": [0.3, 1.0, 3.0]},
        onnx_export.of_svm,
    ),
    # It scores too slowly, breaks ties differently once exported, and would store training rows.
    "k_nearest_neighbours": Learner(
        partial(KNeighborsClassifier, algorithm="brute"),
        {"n_neighbors": 35},
        {"n_neighbors": [5, 15, 35, 75], "weights": ["uniform", "distance"]},
        None,
    ),
    "decision_tree": Learner(
        DecisionTreeClassifier,
        {"max_depth": 5, "min_samples_leaf": 20},
        {"max_depth": [3, 5, 8, 12], "min_samples_leaf": [5, 20, 50]},
        onnx_export.of_forest,
    ),
    "adaboost": Learner(
        partial(
            ensemble.AdaBoostClassifier, DecisionTreeClassifier(max_depth=1, max_features=0.25)
        ),
        {"n_estimators": 50, "learning_rate": 0.5},
        {"n_estimators": [25, 50, 100], "learning_rate": [0.1, 0.5, 1.0]},
        onnx_export.by_skl2onnx,
    ),
    "gradient_boosting": Learner(
        partial(ensemble.GradientBoostingClassifier, max_features="sqrt", subsample=0.5),
        {"n_estimators": 100, "learning_rate": 0.05, "max_depth": 3, "min_samples_leaf": 10},
        {
            "n_estimators": [50, 100, 200],
            "learning_rate": [0.02, 0.05, 0.1],
            "max_depth": [2, 3, 5],
        },
        onnx_export.by_skl2onnx,
    ),
    "extra_trees": Learner(
        partial(ensemble.ExtraTreesClassifier, criterion="entropy"),
        # The anchored trees do its job in the stack, and two deep forests would double the file.
        {"in_stack": False, "other_lines": True, "n_estimators": 150, "min_samples_leaf": 3},
        _FOREST_SPACE,
        onnx_export.of_forest,
    ),
    "anchored_trees": Learner(
        AnchoredTrees,
        {"other_lines": True, "n_estimators": 150, "min_samples_leaf": 3},
        _FOREST_SPACE,
        onnx_export.of_anchored_trees,
    ),
    "lightgbm": Learner(
        partial(
            LGBMClassifier,
            colsample_bytree=0.4,
            subsample=0.7,
            subsample_freq=1,
            reg_lambda=5.0,
            n_jobs=1,
            force_col_wise=True,
            verbose=-1,
        ),
        {"other_lines": True, "n_estimators": 200, "learning_rate": 0.025, "num_leaves": 31},
        {
            "n_estimators": [100, 200, 400],
            "learning_rate": [0.01, 0.025, 0.05],
            "num_leaves": [7, 15, 31],
        },
        onnx_export.by_onnxmltools,
        for_corpus={
            "n_estimators": 250,
            "learning_rate": 0.04,
            "num_leaves": 10,
            "min_child_samples": 100,
            "reg_lambda": 20,
        },
    ),
    "mlp": _network(
        "mlp",
        _MLP | {"epochs": 10},
        _PUBLISHED
        | _MLP
        | {"batch_size": 64, "epochs": 5, "optimiser": "rmsprop", "fewest_steps": 0},
    ),
    "rbf": _network(
        "rbf",
        _WIDE
        | {"metrics": "voted", "other_lines": False}
        | {"bins": 16, "units": 256, "members": 2, "learning_rate": 0.03, "epochs": 15},
        _PUBLISHED
        | {"units": 50, "batch_size": 128, "epochs": 5, "optimiser": "sgd", "fewest_steps": 0},
    ),
    "rnn": _network(
        "rnn",
        _WIDE
        | {
            "bins": 8,
            "units": 64,
            "layers": 2,
            "activation": "relu",
            "members": 3,
            "learning_rate": 0.005,
            "epochs": 10,
        },
        _RECURRENT | {"batch_size": 256, "epochs": 50, "optimiser": "adam"},
    ),
    "lstm": _network(
        "lstm",
        _WIDE
        | {"bins": 8, "units": 48, "layers": 1, "members": 2, "learning_rate": 0.01, "epochs": 10},
        _RECURRENT | {"layers": 3, "batch_size": 128, "epochs": 20, "optimiser": "sgd"},
    ),
}

NEURAL_STACK = ("rbf", "rnn", "lstm")
