"""The whole defect model as one scikit-learn classifier."""

import os
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from numbers import Real
from pathlib import Path
from typing import Any, Self

import joblib
import numpy as np
from sklearn.base import ClassifierMixin
from sklearn.utils import Tags
from sklearn.utils.validation import check_is_fitted

from faultcast.errors import InputError, listed, quoted
from faultcast.messages import tr
from faultcast.model.archive import pack
from faultcast.model.features import logistic
from faultcast.scoring.model import DECIMALS, Model
from faultcast.tables.metric_names import metric_keys
from faultcast.tables.writing import write_bytes
from faultcast.training.data.arrays import (
    array_data,
    binary_labels,
    final_split,
    seed_from,
)
from faultcast.training.data.categories import validated
from faultcast.training.data.dataset import Dataset
from faultcast.training.data.splits import FINAL, OuterSplit
from faultcast.training.data.weights import weighted_rows
from faultcast.training.ensemble.stacking import check_stack, saved_name, stack
from faultcast.training.learners.learn import learn
from faultcast.training.learners.own_export import why_unexportable
from faultcast.training.learners.registry import LEARNERS
from faultcast.training.learners.spec import LearnerSpec, learner_specs
from faultcast.training.nested_parameters import NestedParameters, parameters_of
from faultcast.training.own_estimators import ESTIMATOR, learner_sections, with_imports
from faultcast.training.parallel import Workers
from faultcast.training.results.export import RunningMembers, assemble
from faultcast.training.selection.correlation import prune
from faultcast.training.selection.voting import Vote, check_selectors, select
from faultcast.training.settings import Settings, load_settings, merge_settings

_SECTIONS = ("split", "prune", "select", "learn", "learners", "tune", "stack")


@dataclass(repr=False, eq=False)
class DefectClassifier(ClassifierMixin, NestedParameters):
    """A calibrated stack of classical learners and neural networks, anchored on module size.

    `fit` runs the stages of `train` that make the saved model (prune, select, learn, stack and
    export), in memory. Predictions come from the exported model, so `save` writes a file that
    scores exactly as this estimator does. Give raw metrics: it takes logarithms, scales them and
    fills missing values itself. Column names let it find the size column and add ratios of known
    metrics. A data frame's text and category columns are one-hot encoded.

    A search names a learner's parameter as `lightgbm__num_leaves`, and a setting as
    `settings__stack__ridge`.

    Parameters
    ----------
    learners : sequence, optional
        The learners to stack, such as `["logistic_regression", "lightgbm"]`. The default is those
        that `train` stacks. Only the networks load TensorFlow. Your own scikit-learn classifier,
        or a `(name, classifier)` pair, may be among them. If it cannot be exported to ONNX, `fit`
        warns and `save` refuses.
    anchor : bool, optional
        With `False`, size is no member of the stack, so one learner stands by itself.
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
    categories_ : dict
        The categories that were encoded, by the position of their column.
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

    learners: Sequence[Any] | None = None
    _: KW_ONLY
    anchor: bool | None = None
    metrics: str | None = None
    size: str | int | None = None
    pos_label: Any = None
    threshold: str | float | None = None
    settings: Mapping[str, Any] | None = None
    n_jobs: int | None = None
    random_state: Any = 0

    def fit(self, X: Any, y: Any, groups: Any = None, sample_weight: Any = None) -> Self:
        """Train on metrics `X` and labels `y` of two classes.

        Rows with the same value in `groups`, such as one module in several releases, stay in one
        inner fold. Without `groups`, rows with identical metrics do.

        `sample_weight` weights the learners' fits, the stack, its calibration and its threshold.
        A row of weight 0 is dropped. Scaling, pruning and the vote count each other row once.
        """
        X, y = validated(self, X, y)
        X, y, groups, weight = weighted_rows(X, y, groups, sample_weight)
        classes, defective, label = binary_labels(y, self.pos_label)
        settings = self._resolved_settings(seed_from(self.random_state))
        is_alone = not settings.stack.anchor and len(learner_sections(self.learners or ())) == 1
        specs = [
            replace(spec, may_stay_in_memory=is_alone or bool(spec.own))
            for spec in learner_specs(settings)
        ]
        specs = [spec for spec in specs if spec.stacks]
        check_selectors(settings.select)
        check_stack(specs, settings.stack)
        workers, main = Workers(joblib.effective_n_jobs(self.n_jobs)), saved_name(settings.stack)

        dataset, columns = array_data(self, X, label, self.size, weight)
        for name, reason in why_unexportable(specs, dataset).items():
            text = tr("{name} can be fitted but not saved: {reason}.", name=name, reason=reason)
            warnings.warn(text, stacklevel=2)
        splits = [final_split(dataset, groups, settings.split.inner_folds, settings.seed)]
        votes = _votes(dataset, splits, specs, settings, workers)
        learned = learn(dataset, splits, votes, specs, settings.tune, None, workers)
        blends = stack(dataset, splits, learned, settings.stack)
        if isinstance(self.threshold, Real):
            blends[FINAL][main] = replace(blends[FINAL][main], threshold=float(self.threshold))

        self._manifest, self._members = assemble(dataset, splits, learned, blends, main)
        self._columns, self.model_ = columns, self._running_model()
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
        if as_code := [name for name, held in self._members.items() if not isinstance(held, bytes)]:
            raise InputError(
                tr(
                    "{names} cannot be exported to ONNX, and a model file holds no code. Leave it "
                    "out of `learners` to save the rest.",
                    names=listed(as_code),
                ),
                kind="unsupported",
            )
        names = self._columns.names
        keys = metric_keys(names)
        read = {key: names[self._columns.column_of[key]] for key in self._manifest.keys}
        if alike := [
            name for key, name in read.items() if keys[name] not in (key, key.partition("=")[0])
        ]:
            raise InputError(
                tr(
                    "A model file could not tell {names} from another column, since it ignores "
                    "case, punctuation and aliases. Rename the column and fit again.",
                    names=listed(map(quoted, alike)),
                ),
                kind="ambiguous",
            )
        write_bytes(Path(path), pack(self._manifest, self._members))
        return Path(path)

    def _probability_of_defect(self, X: Any) -> np.ndarray:
        check_is_fitted(self)
        values = self._columns.values(validated(self, X, reset=False), self._manifest.keys)
        medians = [metric.median for metric in self.model_.manifest.metrics]
        return logistic(self.model_.log_odds(np.where(np.isnan(values), medians, values)))

    def _resolved_settings(self, seed: int) -> Settings:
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
        named = learner_sections(self.learners or ())
        usual = [name for name, learner in LEARNERS.items() if learner.by_default]
        configured = given["learners"] if isinstance(given.get("learners"), Mapping) else {}
        learners = {name: named.get(name, {}) for name in (*usual, *configured, *named)}
        for name, options in learners.items():
            if self.learners is not None:
                options |= {"enabled": name in named, "in_stack": True}
            if self.metrics is not None:
                options["metrics"] = self.metrics
        stacking: dict[str, Any] = {} if self.anchor is None else {"anchor": self.anchor}
        changes = {"seed": seed, "learners": learners, "stack": stacking}
        if isinstance(self.threshold, Real):
            if not 0 <= float(self.threshold) <= 1:
                raise InputError(tr("a probability is from 0 to 1."), place="threshold")
        elif self.threshold is not None:
            stacking["threshold"] = self.threshold
        return load_settings(None, merge_settings(with_imports(given), changes))

    def _own_parts(self) -> dict[str, Any]:
        sections = learner_sections(self.learners or ())
        return {
            n: own[ESTIMATOR] for n, own in sections.items() if hasattr(own.get(ESTIMATOR), "fit")
        }

    def _nested_values(self) -> dict[str, Any]:
        settings = self._resolved_settings(0)
        specs = learner_specs(settings)
        values = parameters_of({spec.name: spec.estimator() for spec in specs if spec.stacks})
        for parameters in values.values():
            parameters.pop("random_state", None)  # It comes from this estimator's own.
        sections = settings.model_dump(include=set(_SECTIONS) - {"learners"})
        sections = merge_settings(sections, self.settings or {})
        return values | parameters_of(self._own_parts()) | {"settings": sections}

    def _place_in_settings(self, head: str, rest: str) -> list[str]:
        configured = (self.settings or {}).get("learners", ())
        if head in (*LEARNERS, *configured, *learner_sections(self.learners or ())):
            return ["learners", head, rest]
        path = rest if head == "settings" else f"{head}__{rest}" if head in _SECTIONS else ""
        return path.split("__", 3 if path.startswith("tune") else 2) if path else []

    def _running_model(self) -> Model:
        origin = type(self).__name__
        return Model((self._manifest, RunningMembers(self._members, origin)), origin)

    def __getstate__(self) -> dict[str, Any]:
        # An ONNX session cannot be pickled, so it is rebuilt from the graphs.
        return {key: value for key, value in super().__getstate__().items() if key != "model_"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state)
        if "_members" in state:
            self.model_ = self._running_model()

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
    return {name: Vote.unheld(pruning.kept) for name, pruning in prunings.items()}
