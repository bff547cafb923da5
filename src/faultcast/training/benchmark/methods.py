"""What a benchmark compares: each learner, with each selector and each way to rebalance."""

import json
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

from faultcast.errors import InputError
from faultcast.evaluation.scorecard import SIZE_ALONE
from faultcast.messages import tr
from faultcast.training.learners.spec import (
    LearnerSpec,
    check_learner_name,
    learner_names,
    learner_specs,
)
from faultcast.training.own_estimators import as_json, fingerprints
from faultcast.training.selection.voting import named_selectors
from faultcast.training.settings import SelectSettings, Settings

NONE, PRUNE, VOTE = "none", "prune", "vote"
_SELECTOR_FOR_METRICS = {"all": NONE, "pruned": PRUNE, "voted": VOTE}


@dataclass(frozen=True, eq=False)
class Method:
    """One row of the results. Size alone has no `spec`.

    select: the vote that chooses its metrics, which may have a single voter.
    fingerprint: everything that its scores depend on, beside the rows.
    """

    name: str
    spec: LearnerSpec | None = None
    selector: str = NONE
    select: SelectSettings | None = None
    fingerprint: str = SIZE_ALONE

    def to_dict(self) -> dict[str, Any]:
        spec = self.spec
        return {
            "learner": self.name,
            "base_learner": spec.name if spec else self.name,
            "selector": self.selector,
            "rebalance": spec.rebalance if spec else NONE,
            "parameters": spec.described if spec else {},
        }


def methods_of(settings: Settings) -> list[Method]:
    """Return size alone, and then every combination that the settings ask for."""
    chosen = settings.benchmark
    selectors = _selectors(settings)
    rebalancings = list(dict.fromkeys(chosen.rebalance or [settings.learn.rebalance]))
    methods = [Method(SIZE_ALONE)]
    for spec, selector, rebalance in product(_learners(settings), selectors, rebalancings):
        varied = [selector] * (len(selectors) > 1) + [rebalance] * (len(rebalancings) > 1)
        name = "+".join([spec.name, *(part for part in varied if part != NONE)])
        if not chosen.selectors and "metrics" in settings.learners.get(spec.name, {}):
            selector = _SELECTOR_FOR_METRICS[spec.options.metrics]
        select = _vote_of(selectors.get(selector, selector), settings)
        # Outside a stack, trees grow as their settings say, with no cap for the model file's sake.
        metrics = "voted" if select else "pruned" if selector == PRUNE else "all"
        spec = replace(spec, rebalance=rebalance).with_options(metrics=metrics, in_stack=False)
        methods.append(Method(name, spec, selector, select, _fingerprint(spec, select, settings)))
    if len({method.name for method in methods}) < len(methods):
        cause = tr("a selector has the name of a way to rebalance. Give it another `name`.")
        raise InputError(cause, kind="conflict", place="benchmark.selectors")
    return methods


def _learners(settings: Settings) -> list[LearnerSpec]:
    """Take the named learners, or else all that are not turned off."""
    known = learner_names(settings)
    named = [name for name in settings.benchmark.learners if name not in ("size", SIZE_ALONE)]
    for name in named:
        check_learner_name(name, known)
    sections = {name: settings.learners.get(name, {}) for name in (*known, *settings.learners)}
    if settings.benchmark.learners:
        sections = {name: given | {"enabled": name in named} for name, given in sections.items()}
    specs = learner_specs(settings.model_copy(update={"learners": sections}))
    if not specs:
        raise InputError(
            tr("There is no learner to compare with size. Name one with --learner."), kind="missing"
        )
    return specs


def _selectors(settings: Settings) -> dict[str, Any]:
    """A name may also be that of an own selector which votes."""
    voters = named_selectors(settings.select.selectors, "select.selectors")
    entries = [
        voters.get(entry, entry) if isinstance(entry, str) else entry
        for entry in settings.benchmark.selectors or [NONE]
    ]
    return named_selectors(entries, "benchmark.selectors", (NONE, PRUNE, VOTE))


def _vote_of(entry: Any, settings: Settings) -> SelectSettings | None:
    if entry in (NONE, PRUNE):
        return None
    if entry == VOTE:
        return settings.select
    return settings.select.model_copy(update={"selectors": (entry,), "votes_needed": None})


def _fingerprint(spec: LearnerSpec, select: SelectSettings | None, settings: Settings) -> str:
    is_tuned = settings.tune.method != NONE
    parts = [
        spec.name,
        spec.described,
        spec.options.model_dump(),
        spec.rebalance,
        settings.prune.model_dump() if spec.options.metrics != "all" else None,
        select.model_dump() if select else None,
        settings.tune.model_dump() if is_tuned else None,
        settings.split.inner_folds if select or is_tuned else None,
        fingerprints([spec.own, spec.parameters, select.selectors if select else ()]),
    ]
    return json.dumps(as_json(parts), sort_keys=True)
