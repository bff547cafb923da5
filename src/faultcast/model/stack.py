"""A stack at run time. Model files of both formats load into this."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from faultcast.model.features import OF_REPOSITORIES, OF_TABLES, Scaling
from faultcast.model.manifest import Feature, Manifest, Member
from faultcast.model.onnx_session import Graphs
from faultcast.model.repository_manifest import StoredStack
from faultcast.progress import Progress, silent

CELLS_PER_BLOCK = 200_000


@dataclass(frozen=True, eq=False)
class Stack:
    """Log-odds as a weighted sum of the members' log-odds and of some metrics' logarithms.

    keys: the metrics that `log_odds` takes, in order.
    members: one with no features reads the sequence of a unit's past changes.
    """

    keys: list[str]
    intercept: float
    metric_weights: list[tuple[str, float]]
    members: tuple[Member, ...]
    graphs: Graphs
    scaling: Scaling

    @classmethod
    def of_tables(cls, manifest: Manifest, graphs: Graphs) -> Self:
        weights = [(manifest.size, manifest.size_weight), *manifest.metric_weights.items()]
        return cls(manifest.keys, manifest.intercept, weights, manifest.members, graphs, OF_TABLES)

    @classmethod
    def of_repositories(cls, stored: StoredStack, graphs: Graphs) -> Self:
        features = {
            one.metric: Feature(kind="log", metrics=(one.metric,), mean=one.mean, spread=one.spread)
            for one in stored.inputs
        }
        members = tuple(
            Member(
                **learner.model_dump(include={"name", "sha256", "weight"}),
                features=()
                if learner.reads_sequence
                else tuple(features[key] for key in learner.metrics or features),
            )
            for learner in stored.learners
        )
        weights = list(stored.metric_weights.items())
        return cls(list(features), stored.intercept, weights, members, graphs, OF_REPOSITORIES)

    def log_odds(
        self, values: np.ndarray, progress: Progress = silent, sequences: np.ndarray | None = None
    ) -> np.ndarray:
        """Score complete rows, which have a column for each of `keys`."""
        keys, scaling = self.keys, self.scaling
        logit = np.full(len(values), self.intercept)
        for key, weight in self.metric_weights:
            logit += weight * scaling.logarithm(values[:, keys.index(key)])
        block = max(CELLS_PER_BLOCK // len(keys), 1)
        for start in range(0, len(values), block):
            rows = slice(start, start + block)
            # Members often share their inputs.
            inputs = {
                features: scaling.transform(values[rows], keys, features)
                for features in {member.features for member in self.members if member.features}
            }
            if sequences is not None:
                inputs[()] = sequences[rows]
            for member in self.members:
                probability = self.graphs[member.name].probability(inputs[member.features])
                logit[rows] += member.weight * scaling.log_odds(probability)
            progress("score", min(start + block, len(values)), len(values))
        return logit
