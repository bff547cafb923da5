"""Run every selector on each split's training rows, and count their votes."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from faultcast.errors import InputError, quoted, unknown_name
from faultcast.messages import N_, tr
from faultcast.training.data.dataset import OVER, Dataset
from faultcast.training.data.features import fit_features, ratio_keys
from faultcast.training.data.splits import OuterSplit
from faultcast.training.own_estimators import ESTIMATOR, own_estimator
from faultcast.training.parallel import Workers
from faultcast.training.selection import importance, panel, subset_search, unsupervised
from faultcast.training.selection.base import Selection, SelectorInput
from faultcast.training.selection.correlation import Pruning
from faultcast.training.selection.own import OwnSelector
from faultcast.training.settings import SelectSettings

SELECTORS: dict[str, Callable[[SelectorInput], Selection]] = {
    "boruta": importance.boruta,
    "stepwise": subset_search.stepwise,
    "exhaustive": subset_search.exhaustive,
    "random_forest": importance.random_forest,
    "lightgbm": importance.lightgbm,
    "genetic": subset_search.genetic,
    "pca": unsupervised.pca,
    "panel": panel.panel,
    "autoencoder": unsupervised.autoencoder,
}


@dataclass(frozen=True)
class Vote:
    """`ballots` holds each selector's choice among `candidates`: pruned metrics, and ratios."""

    candidates: list[str]
    ballots: dict[str, list[str]]
    needed: int
    kept: list[str]
    notes: list[str]

    @classmethod
    def unheld(cls, candidates: list[str]) -> "Vote":
        """Stand in for a vote that no learner reads."""
        return cls(candidates, {}, 0, candidates, [])

    @property
    def voters(self) -> dict[str, list[str]]:
        """The selectors that chose each candidate."""
        ballots = self.ballots.items()
        return {key: [name for name, chosen in ballots if key in chosen] for key in self.candidates}


def check_selectors(settings: SelectSettings) -> None:
    named_selectors(settings.selectors, "select.selectors")


def named_selectors(
    entries: Sequence[Any], place: str, others: Sequence[str] = ()
) -> dict[str, Any]:
    """Check the entries of a list of selectors, and return each under its name.

    others: further names that the list may hold.
    """
    named: dict[str, Any] = {}
    for entry in entries:
        if isinstance(entry, Mapping) and ESTIMATOR in entry:
            name = OwnSelector.of(entry, place).check(place)
            if name in (*named, *SELECTORS, *others):
                raise InputError(
                    tr("two selectors are called {name}. Give yours a `name`.", name=quoted(name)),
                    kind="conflict",
                    place=place,
                )
        elif (name := str(entry)) not in (*SELECTORS, *others):
            if "." in name:  # An import path, in a file that may not import.
                own_estimator({ESTIMATOR: name}, place)
            template = N_("no selector is called {name}. {hint}")
            raise unknown_name(template, name, [*others, *SELECTORS], place)
        named[name] = entry
    return named


def select(
    dataset: Dataset,
    splits: list[OuterSplit],
    prunings: dict[str, Pruning],
    settings: SelectSettings,
    seed: int,
    workers: Workers,
) -> dict[str, Vote]:
    """Hold the vote on each split's training rows. The result is keyed by the split's name."""
    selectors = named_selectors(settings.selectors, "select.selectors")
    inputs = {
        split.name: _selector_input(dataset, split, prunings[split.name].kept, settings, seed)
        for split in splits
    }
    pairs = [(selector, split) for selector in selectors for split in inputs]
    tasks = [(selectors[selector], inputs[split][1]) for selector, split in pairs]
    selections = dict(zip(pairs, workers.map("select", _run, tasks), strict=True))
    return {
        split: count_votes(keys, {s: selections[s, split] for s in selectors}, settings)
        for split, (keys, _) in inputs.items()
    }


def count_votes(
    keys: list[str], selections: dict[str, Selection], settings: SelectSettings
) -> Vote:
    ballots = {
        name: [keys[at] for at in selection.metrics] for name, selection in selections.items()
    }
    votes = Counter(key for ballot in ballots.values() for key in ballot)
    needed = len(ballots) // 2 + 1 if settings.votes_needed is None else settings.votes_needed
    notes = [
        f"{name}: {selection.note}." for name, selection in selections.items() if selection.note
    ]
    most = max(votes[key] for key in keys)
    if most < needed:
        notes.append(
            tr(
                "No metric won {needed} votes, so those with the most, {most}, were kept.",
                needed=needed,
                most=most,
            )
        )
    return Vote(keys, ballots, needed, [k for k in keys if votes[k] >= min(needed, most)], notes)


def _run(entry: Any, data: SelectorInput) -> Selection:
    run = SELECTORS[entry] if isinstance(entry, str) else OwnSelector.of(entry, "select.selectors")
    return run(data)


def _selector_input(
    dataset: Dataset, split: OuterSplit, metrics: list[str], settings: SelectSettings, seed: int
) -> tuple[list[str], SelectorInput]:
    ratios = ratio_keys(dataset) if settings.ratios else []
    features, values = fit_features(dataset, split.train, [*metrics, *ratios])
    label = dataset.label[split.train]
    rows = np.random.default_rng(seed).permutation(len(label))
    # Past the row limit, the majority class is sampled first: the minority is more informative.
    counts = np.bincount(label)
    quota = np.maximum(settings.most_rows // 2, settings.most_rows - counts[::-1])
    rows = np.sort(np.concatenate([rows[label[rows] == c][: quota[c]] for c in (0, 1)]))
    data = SelectorInput(values[split.train[rows]], label[rows], split.inner[rows], settings, seed)
    return [OVER.join(feature.metrics) for feature in features], data
