"""A learner with its settings resolved: everything that a worker needs in order to fit it."""

import math
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
from sklearn.utils._param_validation import InvalidParameterError

from faultcast.errors import InputError, listed, quoted, unknown_name
from faultcast.messages import N_, tr
from faultcast.tables.documents import validate
from faultcast.training.learners.rebalancing import rebalanced
from faultcast.training.learners.registry import LEARNERS
from faultcast.training.settings import Section, Settings

# On a large table, leaves are made larger to keep a tree near this many, and the model file small.
_MAX_LEAVES = 5100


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
    name: str
    options: LearnerOptions
    parameters: dict[str, Any]
    rebalance: str
    seed: int

    @property
    def stacks(self) -> bool:
        return self.options.in_stack and LEARNERS[self.name].export is not None

    def changed(self, parameters: dict[str, Any]) -> "LearnerSpec":
        return replace(self, parameters=self.parameters | parameters)

    def estimator(self) -> Any:
        estimator = LEARNERS[self.name].build()
        seed = {"random_state": self.seed} if "random_state" in estimator.get_params() else {}
        return estimator.set_params(**(seed | self.parameters))

    def fit(self, X: np.ndarray, y: np.ndarray) -> Any:
        X, y = rebalanced(X, y, self.rebalance, self.seed)
        estimator = self.estimator()
        if hasattr(estimator, "n_neighbors"):
            estimator.n_neighbors = min(estimator.n_neighbors, max(len(y) // 3, 1))
        if isinstance(leaf := getattr(estimator, "min_samples_leaf", None), int) and self.stacks:
            estimator.min_samples_leaf = max(leaf, math.ceil(len(y) / _MAX_LEAVES))
        return estimator.fit(X, y)

    def check(self, place: str) -> None:
        """Refuse an unknown parameter, or a value that its estimator rules out."""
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


def check_learner_name(name: str) -> None:
    if name not in LEARNERS:
        known = listed(LEARNERS, len(LEARNERS))
        raise InputError(
            tr("No learner is called {name}. Known: {known}.", name=quoted(name), known=known),
            kind="unknown_name",
        )


def learner_specs(settings: Settings) -> list[LearnerSpec]:
    """Return the enabled learners, having checked the settings of all of them."""
    for name in (
        *settings.learners,
        *settings.tune.learners,
        *settings.tune.spaces,
        *settings.stack.prior,
    ):
        check_learner_name(name)
    enabled = []
    for name in LEARNERS:
        parameters = _with_defaults(name, settings)
        options = {
            key: parameters.pop(key) for key in LearnerOptions.model_fields if key in parameters
        }
        place = f"learners.{name}"
        spec = LearnerSpec(
            name,
            validate(LearnerOptions, options, place),
            parameters,
            settings.learn.rebalance,
            settings.seed,
        )
        spec.check(place)
        for key, values in settings.tune.spaces.get(name, {}).items():
            for value in values:
                spec.changed({key: value}).check(f"tune.spaces.{name}")
        if spec.options.enabled:
            enabled.append(spec)
    return enabled


def _with_defaults(name: str, settings: Settings) -> dict[str, Any]:
    """A study reproduces published results, so its networks are the published ones by default."""
    learner, given = LEARNERS[name], settings.learners.get(name, {})
    if settings.is_corpus:
        is_enabled = learner.for_corpus is not None or name in settings.learners
        defaults = learner.for_corpus or learner.defaults | {"metrics": "voted"}
        return {"enabled": is_enabled, "metrics": "voted"} | defaults | given
    if given.get("metrics") == "changes":
        raise InputError(
            tr("only a corpus has past changes to read."), place=f"learners.{name}.metrics"
        )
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
