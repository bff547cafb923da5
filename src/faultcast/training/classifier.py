"""The whole defect model as one scikit-learn classifier."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from numbers import Real
from pathlib import Path
from typing import Any, Self

import joblib
import numpy as np
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils import Tags
from sklearn.utils.validation import check_is_fitted, validate_data

from faultcast.errors import InputError, listed, quoted
from faultcast.messages import tr
from faultcast.model.features import logistic
from faultcast.scoring.model import DECIMALS, Model
from faultcast.tables.metric_names import metric_keys
from faultcast.tables.writing import write_bytes
from faultcast.training.data.arrays import array_data, binary_labels, final_split, seed_from
from faultcast.training.data.dataset import Dataset
from faultcast.training.data.splits import FINAL, OuterSplit
from faultcast.training.ensemble.stacking import check_stack, saved_name, stack
from faultcast.training.learners.learn import learn
from faultcast.training.learners.registry import LEARNERS
from faultcast.training.learners.spec import LearnerSpec, check_learner_name, learner_specs
from faultcast.training.parallel import Workers
from faultcast.training.results.export import export
from faultcast.training.selection.correlation import prune
from faultcast.training.selection.voting import Vote, check_selectors, select
from faultcast.training.settings import Settings, load_settings, merge_settings

_SECTIONS = ("split", "prune", "select", "learn", "learners", "tune", "stack")


@dataclass(repr=False, eq=False)
class DefectClassifier(ClassifierMixin, BaseEstimator):
    """A calibrated stack of classical learners and neural networks, anchored on module size.

    `fit` runs the stages of `train` that make the saved model (prune, select, learn, stack and
    export), in memory. Predictions come from the exported model, so `save` writes a file that
    scores exactly as this estimator does. Give raw metrics: it takes logarithms, scales them and
    fills missing values itself. Column names let it find the size column and add ratios of known
    metrics.

    Parameters
    ----------
    learners : sequence of str, optional
        The learners to stack, such as `["logistic_regression", "lightgbm"]`. The default is every
        learner that can join a stack. Only the networks load TensorFlow.
    metrics : {"all", "pruned", "voted"}, optional
        The metrics that every learner is given. By default each learner has its own setting. The
        vote is held only if a learner uses it.
    size : str or int, optional
        The name or position of the size column. By default it is found by name, such as `loc`.
        Without one, the stack is not anchored on size.
    pos_label : optional
        The class that means defective. By default, words such as `buggy`, `clean`, `yes` and `no`
        are understood, and otherwise it is the last of `classes_`.
    threshold : {"mcc", "f1"} or float, optional
        The probability from which `predict` says defective, or the measure that it should maximise
        on out-of-fold predictions. The default is MCC. Defects are rare, so 0.5 would flag few.
    settings : mapping, optional
        Changes to the sections `split`, `prune`, `select`, `learn`, `learners`, `tune` and `stack`
        of `configs/default.yaml`, nested in the same way.
    n_jobs : int, optional
        How many learners are fitted at once. The result does not depend on it.
    random_state : int, RandomState or None, default=0
        The seed.

    Attributes
    ----------
    classes_ : ndarray
        The two labels, sorted. The columns of `predict_proba` follow this order.
    pos_label_
        The label that was taken to mean defective.
    threshold_ : float
        The probability of a defect from which `predict` returns `pos_label_`.
    shares_ : dict
        The share of the stack's weight that each learner, and size, was given.
    model_ : Model
        The exported model. Its `score` method also gives expected faults and reasons.

    References
    ----------
    Wolpert, "Stacked generalization", Neural Networks 5, 1992.

    Examples
    --------
    >>> import faultcast, numpy as np, pandas as pd
    >>> random = np.random.default_rng(0)
    >>> X = pd.DataFrame(random.lognormal(3, 1, (200, 2)), columns=["loc", "churn"])
    >>> y = np.where(X["loc"] * X["churn"] > 900, "buggy", "clean")
    >>> classifier = faultcast.DefectClassifier(["logistic_regression", "svm"]).fit(X, y)
    >>> classifier.predict(pd.DataFrame({"loc": [5, 400], "churn": [2, 90]})).tolist()
    ['clean', 'buggy']
    >>> faultcast.load_model(classifier.save("model.fcm")).metrics
    ['loc', 'churn']
    """

    learners: Sequence[str] | None = None
    _: KW_ONLY
    metrics: str | None = None
    size: str | int | None = None
    pos_label: Any = None
    threshold: str | float | None = None
    settings: Mapping[str, Any] | None = None
    n_jobs: int | None = None
    random_state: Any = 0

    def fit(self, X: Any, y: Any, groups: Any = None) -> Self:
        """Train on metrics `X` and labels `y` of two classes.

        Rows with the same value in `groups`, such as one module in several releases, stay in one
        inner fold. Without `groups`, rows with identical metrics do.
        """
        X, y = validate_data(self, X, y, ensure_all_finite="allow-nan", ensure_min_samples=2)
        classes, defective, label = binary_labels(y, self.pos_label)
        settings = self._resolved_settings()
        specs = [spec for spec in learner_specs(settings) if spec.stacks]
        check_selectors(settings.select)
        check_stack(specs, settings.stack)
        workers, main = Workers(joblib.effective_n_jobs(self.n_jobs)), saved_name(settings.stack)

        data = array_data(self, X, label, self.size)
        dataset = data.dataset
        splits = [final_split(dataset, groups, settings.split.inner_folds, settings.seed)]
        votes = _votes(dataset, splits, specs, settings, workers)
        learned = learn(dataset, splits, votes, specs, settings.tune, None, workers)
        blends = stack(dataset, splits, learned, settings.stack)
        if isinstance(self.threshold, Real):
            blends[FINAL][main] = replace(blends[FINAL][main], threshold=float(self.threshold))

        self._content = export(dataset, splits, learned, blends, main)
        self.model_ = Model(self._content, type(self).__name__)
        self._columns = [data.column_of[key] for key in self.model_.manifest.keys]
        self.classes_, self.pos_label_ = classes, classes[defective]
        self.threshold_, self.shares_ = blends[FINAL][main].threshold, blends[FINAL][main].shares
        return self

    def predict_proba(self, X: Any) -> np.ndarray:
        """Return the calibrated probability of each class, in the order of `classes_`."""
        defective = self._probability_of_defect(X)[:, None]
        return np.where(self.classes_ == self.pos_label_, defective, 1 - defective)

    def predict(self, X: Any) -> np.ndarray:
        """Return `pos_label_` where the probability of a defect is at least `threshold_`."""
        is_defective = self._probability_of_defect(X).round(DECIMALS) >= self.threshold_
        return self.classes_[(is_defective == (self.classes_[1] == self.pos_label_)).astype(int)]

    def save(self, path: str | os.PathLike[str] = "model.fcm") -> Path:
        """Write the model file that `load_model` and `faultcast score --model` read.

        Scoring finds metrics by column name. A model that was fitted on an array expects the
        columns `x0`, `x1` and so on.
        """
        check_is_fitted(self)
        metrics = self.model_.manifest.metrics
        keys = metric_keys(list(getattr(self, "feature_names_in_", self.model_.metrics)))
        if alike := [metric.name for metric in metrics if keys[metric.name] != metric.key]:
            raise InputError(
                tr(
                    "A model file could not tell {names} from another column, since it ignores "
                    "case, punctuation and aliases. Rename the column and fit again.",
                    names=listed(map(quoted, alike)),
                ),
                kind="ambiguous",
            )
        write_bytes(Path(path), self._content)
        return Path(path)

    def _probability_of_defect(self, X: Any) -> np.ndarray:
        check_is_fitted(self)
        X = validate_data(self, X, ensure_all_finite="allow-nan", reset=False)
        values = X[:, self._columns].astype(float)
        medians = [metric.median for metric in self.model_.manifest.metrics]
        return logistic(self.model_.log_odds(np.where(np.isnan(values), medians, values)))

    def _resolved_settings(self) -> Settings:
        given = dict(self.settings or {})
        if unused := [section for section in given if section not in _SECTIONS]:
            raise InputError(
                tr(
                    "{name} has no effect on this estimator. It reads {sections}.",
                    name=quoted(unused[0]),
                    sections=listed(_SECTIONS),
                ),
                kind="unknown_name",
                place="settings",
            )
        names = [self.learners] if isinstance(self.learners, str) else self.learners
        learners: dict[str, dict[str, Any]] = {name: {} for name in LEARNERS}
        for name in names or ():
            check_learner_name(name)
        for name, options in learners.items():
            if names is not None:
                options |= {"enabled": name in names, "in_stack": True}
            if self.metrics is not None:
                options["metrics"] = self.metrics
        changes = {"seed": seed_from(self.random_state), "learners": learners}
        if isinstance(self.threshold, Real):
            if not 0 <= float(self.threshold) <= 1:
                raise InputError(tr("a probability is from 0 to 1."), place="threshold")
        elif self.threshold is not None:
            changes["stack"] = {"threshold": self.threshold}
        return load_settings(None, merge_settings(given, changes))

    def __getstate__(self) -> dict[str, Any]:
        # An ONNX session cannot be pickled, so it is rebuilt from the model file's bytes.
        return {key: value for key, value in super().__getstate__().items() if key != "model_"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state)
        if "_content" in state:
            self.model_ = Model(self._content, type(self).__name__)

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = True
        tags.classifier_tags.multi_class = False
        return tags


def _votes(
    dataset: Dataset,
    splits: list[OuterSplit],
    specs: list[LearnerSpec],
    settings: Settings,
    workers: Workers,
) -> dict[str, Vote]:
    prunings = prune(dataset, splits, settings.prune)
    if any(spec.options.metrics == "voted" for spec in specs):
        return select(dataset, splits, prunings, settings.select, settings.seed, workers)
    return {name: Vote(pruning.kept, {}, 0, pruning.kept, []) for name, pruning in prunings.items()}
