"""A learner with its settings resolved: everything that a worker needs in order to fit it."""

import math
from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
from sklearn.utils._param_validation import InvalidParameterError
from sklearn.utils.validation import has_fit_parameter

from faultcast.errors import InputError, listed, quoted, unknown_name
from faultcast.messages import N_, tr
from faultcast.tables.documents import validate
from faultcast.training.data.weights import resampled_by_weight
from faultcast.training.learners.naive_bayes import NaiveBayes
from faultcast.training.learners.rebalancing import rebalanced
from faultcast.training.learners.registry import LEARNERS
from faultcast.training.own_estimators import (
    ESTIMATOR,
    OwnEstimator,
    as_json,
    built_arguments,
    check_own_name,
    own_estimator,
)
from faultcast.training.settings import Section, Settings

# On a large table, leaves are made larger to keep a tree near this many, and the model file small.
_MAX_LEAVES = 5100
# The baselines, the stacks and the other columns of predictions.csv.
_TAKEN_NAMES = (
    *("size", "size_alone", "all_clean", "activity", "stack_full", "stack_neural", "source"),
    *("row", "fold", "label", "probability", "predicted", "module", "expected_faults"),
)


class LearnerOptions(Section):
    """The keys of a learner's section that are not its estimator's parameters."""

    enabled: bool = True
    in_stack: bool = True
    architecture: Literal["default", "published"] = "default"
    metrics: Literal["voted", "pruned", "all", "changes"] = "pruned"
    ratios: bool = True
    other_lines: bool = False


@dataclass(frozen=True)
class LearnerSpec:
    """A learner, ready to fit.

    own: the user's estimator. Without one, `name` is an entry in the table of learners.
    may_stay_in_memory: it joins a stack even if it cannot be exported, as an estimator allows.
    """

    name: str
    options: LearnerOptions
    parameters: dict[str, Any]
    rebalance: str
    seed: int
    own: OwnEstimator | None = None
    may_stay_in_memory: bool = False

    @property
    def stacks(self) -> bool:
        can = self.may_stay_in_memory or self.own or LEARNERS[self.name].export
        return self.options.in_stack and bool(can)

    @property
    def is_network(self) -> bool:
        return not self.own and LEARNERS[self.name].is_network

    @property
    def space(self) -> dict[str, list[Any]]:
        return {} if self.own else LEARNERS[self.name].space

    @property
    def described(self) -> dict[str, Any]:
        """Its parameters as JSON."""
        return as_json(({ESTIMATOR: self.own} if self.own else {}) | self.parameters)

    def with_options(self, **options: Any) -> "LearnerSpec":
        return replace(self, options=self.options.model_copy(update=options))

    def changed(self, parameters: dict[str, Any]) -> "LearnerSpec":
        return replace(self, parameters=self.parameters | parameters)

    def estimator(self) -> Any:
        if self.own:
            return self.own.build(self.parameters, self.seed)
        estimator = LEARNERS[self.name].build()
        seed = {"random_state": self.seed} if hasattr(estimator, "random_state") else {}
        return estimator.set_params(**(seed | built_arguments(self.parameters, self.seed)))

    def fit(self, X: np.ndarray, y: np.ndarray, weight: np.ndarray | None = None) -> Any:
        estimator = self.estimator()
        if weight is not None and (
            self.rebalance != "none" or not has_fit_parameter(estimator, "sample_weight")
        ):
            rows = resampled_by_weight(y, weight, self.seed)
            X, y, weight = X[rows], y[rows], None
        X, y = rebalanced(X, y, self.rebalance, self.seed)
        if self.own:
            # Copies, since other learners share these and this one may write to them.
            X, y = X.astype(float), y.copy()
        else:
            self._suit_to_data(estimator, *X.shape)
        estimator.fit(X, y, **({} if weight is None else {"sample_weight": weight}))
        return estimator

    def _suit_to_data(self, estimator: Any, rows: int, features: int) -> None:
        if isinstance(estimator, NaiveBayes) and self.stacks:
            estimator.temperature = estimator.temperature or features
        if hasattr(estimator, "n_neighbors"):
            estimator.n_neighbors = min(estimator.n_neighbors, max(rows // 3, 1))
        if isinstance(leaf := getattr(estimator, "min_samples_leaf", None), int) and self.stacks:
            estimator.min_samples_leaf = max(leaf, math.ceil(rows / _MAX_LEAVES))

    def check(self, place: str) -> None:
        """Refuse an unknown parameter, or a value that its estimator rules out."""
        if self.own:
            estimator = self.own.checked(self.parameters, place)
            if not any(hasattr(estimator, m) for m in ("predict_proba", "decision_function")):
                raise InputError(
                    tr("a learner needs `predict_proba` or `decision_function`, to rank modules."),
                    place=place,
                )
            return
        defaults = LEARNERS[self.name].build().get_params()
        known = [*defaults, *LearnerOptions.model_fields]
        for key in self.parameters:
            if key not in known or key in LearnerOptions.model_fields:
                raise unknown_name(N_("unknown key. {hint}"), key, known, f"{place}.{key}")
        estimator = self.estimator()
        if hasattr(estimator, "_parameter_constraints"):
            try:
                estimator._validate_params()
            except InvalidParameterError as error:
                raise InputError(str(error), place=place) from None
            return
        for key, value in self.parameters.items():
            if type(defaults[key]) in (int, float) and type(value) not in (int, float):
                raise InputError(
                    tr("expected a number; got {value}.", value=quoted(value)),
                    place=f"{place}.{key}",
                )


def learner_names(settings: Settings) -> list[str]:
    """List the built-in learners, and then the user's own."""
    own = [name for name, given in settings.learners.items() if ESTIMATOR in given]
    return list(dict.fromkeys([*LEARNERS, *own]))


def check_learner_name(name: str, names: Collection[str] = LEARNERS) -> None:
    if name not in names:
        known = listed(names, len(names))
        raise InputError(
            tr("No learner is called {name}. Known: {known}.", name=quoted(name), known=known),
            kind="unknown_name",
        )


def learner_specs(settings: Settings) -> list[LearnerSpec]:
    """Return the enabled learners, having checked the settings of all of them."""
    names = learner_names(settings)
    for name in (
        *settings.learners,
        *settings.tune.learners,
        *settings.tune.spaces,
        *settings.stack.prior,
    ):
        check_learner_name(name, names)
    enabled = []
    for name in names:
        parameters = _with_defaults(name, settings)
        options = {
            key: parameters.pop(key) for key in LearnerOptions.model_fields if key in parameters
        }
        place, own = f"learners.{name}", None
        if _is_own(name, settings):
            if options.get("enabled") is False:  # It may not be installed here.
                continue
            _check_name_is_free(name)
            own, parameters = own_estimator(parameters, place)
        spec = LearnerSpec(
            name,
            validate(LearnerOptions, options, place),
            parameters,
            settings.learn.rebalance,
            settings.seed,
            own,
        )
        spec.check(place)
        for key, values in settings.tune.spaces.get(name, {}).items():
            for value in values:
                spec.changed({key: value}).check(f"tune.spaces.{name}")
        if spec.options.enabled:
            enabled.append(spec)
    return enabled


def _is_own(name: str, settings: Settings) -> bool:
    """An estimator replaces the built-in learner of its name, unless that takes one: AdaBoost."""
    return ESTIMATOR in settings.learners.get(name, {}) and not (
        name in LEARNERS and hasattr(LEARNERS[name].build(), ESTIMATOR)
    )


def _check_name_is_free(name: str) -> None:
    if name in _TAKEN_NAMES:
        raise InputError(
            tr("the results use this name for something else. Choose another."),
            kind="conflict",
            place=f"learners.{name}",
        )
    check_own_name(name, f"learners.{name}")


def _with_defaults(name: str, settings: Settings) -> dict[str, Any]:
    """A study reproduces published results, so its networks are the published ones by default."""
    given = settings.learners.get(name, {})
    if given.get("metrics") == "changes" and not settings.is_corpus:
        raise InputError(
            tr("only a corpus has past changes to read."), place=f"learners.{name}.metrics"
        )
    if _is_own(name, settings):
        return ({"metrics": "voted"} if settings.is_corpus else {}) | given
    learner = LEARNERS[name]
    if settings.is_corpus:
        is_enabled = learner.for_corpus is not None or name in settings.learners
        defaults = learner.for_corpus or learner.defaults | {"metrics": "voted"}
        return {"enabled": is_enabled, "metrics": "voted"} | defaults | given
    given = {"enabled": learner.by_default or name in settings.learners} | given
    if learner.published is None:
        if given.get("architecture") == "published":
            raise InputError(
                tr("only the networks have a published architecture."),
                place=f"learners.{name}.architecture",
            )
        return learner.defaults | given
    if given.get("architecture", "published" if settings.study else "default") == "published":
        return learner.published | {"architecture": "published"} | given
    return learner.defaults | given
