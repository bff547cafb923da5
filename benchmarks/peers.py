"""What a user would pick instead, and how far ahead of it a model is."""

import numpy as np
from flaml import AutoML
from sklearn.ensemble import RandomForestClassifier

from faultcast.evaluation import bootstrap, measures
from faultcast.training.data.dataset import Dataset

PEERS = ("FLAML", "Random forest", "Size alone")


def peer_scores(
    dataset: Dataset, train: np.ndarray, test: np.ndarray, seconds: float, seed: int = 0
) -> dict[str, np.ndarray]:
    """Each peer's scores for the test rows. FLAML has both cores for `seconds`."""
    values, label = dataset.filled(train), dataset.label[train]
    automl = AutoML(
        task="classification", metric="roc_auc", time_budget=seconds, seed=seed, verbose=0
    )
    automl.fit(values[train], label)
    forest = RandomForestClassifier(random_state=seed, n_jobs=-1).fit(values[train], label)
    return {
        "FLAML": automl.predict_proba(values[test])[:, 1],
        "Random forest": forest.predict_proba(values[test])[:, 1],
        "Size alone": values[test, dataset.keys.index(dataset.size)],
    }


def paired(scores: dict[str, np.ndarray], dataset: Dataset) -> bootstrap.BootstrapScores:
    """ROC-AUC and average precision of each model, on the same 1,000 resamples."""

    def measure(weights: np.ndarray) -> bootstrap.BootstrapScores:
        return {name: measures.ranking(own, dataset.label, weights) for name, own in scores.items()}

    return bootstrap.draw(measure, bootstrap.identical_rows(dataset.values), 1000, 0)


def leads(draws: bootstrap.BootstrapScores, model: str, other: str) -> list[str]:
    gaps = bootstrap.summarise(draws[model], {"lead": draws[other]})["lead"].values()
    return [
        f"{gap['value']:+.3f} ({gap['interval'][0]:+.3f} to {gap['interval'][1]:+.3f})"
        for gap in gaps
    ]
