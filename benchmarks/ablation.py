"""What the vote, the networks and rebalancing add to the full stack, on the five PROMISE sets."""

from collections import Counter
from itertools import combinations
from pathlib import Path

import numpy as np

from faultcast.model.features import logistic
from faultcast.training.data.ingest import ingest
from faultcast.training.data.splits import make_splits
from faultcast.training.ensemble.stacking import inputs_of, stack
from faultcast.training.learners.learn import FitResults, learn
from faultcast.training.learners.registry import LEARNERS
from faultcast.training.learners.spec import learner_specs
from faultcast.training.parallel import start_workers
from faultcast.training.selection.correlation import prune
from faultcast.training.selection.voting import select
from faultcast.training.settings import load_settings
from harness import data, header, row
from peers import leads, paired

CORE = ("logistic_regression", "anchored_trees", "lightgbm")
NETWORKS = tuple(name for name, learner in LEARNERS.items() if learner.is_network)
VOTED = {"metrics": "voted", "ratios": False, "other_lines": False}
# Each is a change to the three learners that hold nearly all of the stack's weight.
CHANGES = {
    "Pruned metrics, no ratios": {"learners": dict.fromkeys(CORE, VOTED | {"metrics": "pruned"})},
    "Voted metrics, no ratios": {"learners": dict.fromkeys(CORE, VOTED)},
    "Random oversampling": {"learn": {"rebalance": "over"}},
    "Random undersampling": {"learn": {"rebalance": "under"}},
    "SMOTE": {"learn": {"rebalance": "smote"}},
}


def main() -> None:
    settings = load_settings(None, {"seed": 1})
    dataset = ingest(data("promise/*.arff"), settings.data)
    splits = make_splits(dataset, settings.split, settings.seed)[1:]

    def stacked(learned: FitResults) -> np.ndarray:
        blends, probability = (
            stack(dataset, splits, learned, settings.stack),
            np.empty(len(dataset.row)),
        )
        for split in splits:
            tested = {name: value.test for name, value in learned.fitted[split.name].items()}
            inputs = inputs_of(dataset, split, split.test, tested)
            probability[split.test] = logistic(blends[split.name]["stack_full"].logit(inputs))
        return probability

    with start_workers(settings.run) as workers:
        votes = select(
            dataset, splits, prune(dataset, splits, settings.prune), settings.select, 1, workers
        )

        def learned(names: tuple[str, ...], changes: dict) -> FitResults:
            value = [
                r
                for r in learner_specs(load_settings(None, {"seed": 1} | changes))
                if r.name in names
            ]
            return learn(dataset, splits, votes, value, settings.tune, Path(), workers)

        core = learned(CORE, {})
        scores = {
            "Core": stacked(core),
            "With the networks": stacked(core.joined(learned(NETWORKS, {}))),
        }
        scores |= {name: stacked(learned(CORE, changes)) for name, changes in CHANGES.items()}

    draws = paired(scores, dataset)
    header("Stack", "ROC-AUC", "Avg. precision", "Change in ROC-AUC", "In avg. precision")
    for name, value in draws.items():
        row(name, *(float(values[0]) for values in value.values()), *leads(draws, name, "Core"))
    kept = [{dataset.names[key] for key in vote.kept} for vote in votes.values()]
    print(
        "\nFolds that kept each metric:",
        Counter(name for value in kept for name in value).most_common(),
    )
    overlap = np.mean([len(a & b) / len(a | b) for a, b in combinations(kept, 2)])
    print(f"Mean Jaccard overlap of two folds' votes: {overlap:.2f}")


if __name__ == "__main__":
    main()
