"""Small synthetic tables, and settings that train on them in seconds."""

import os
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from faultcast.light import LEFT_OUT

ROOT = Path(__file__).parent.parent
AS_IF_LIGHT = f"import sys; sys.modules.update(dict.fromkeys({LEFT_OUT}))"
"""Python that makes the libraries absent which a light install leaves out."""
SAMPLES = Path(__file__).parent / "samples" / "format-1"
NETWORKS = ("mlp", "rbf", "rnn", "lstm")
CLASSICAL = (
    "logistic_regression",
    "random_forest",
    "svm",
    "k_nearest_neighbours",
    "decision_tree",
    "adaboost",
    "gradient_boosting",
    "extra_trees",
    "anchored_trees",
    "lightgbm",
)


def shared(relative):
    folder = os.environ.get("FAULTCAST_TEST_DATA")
    if not folder:
        pytest.skip("FAULTCAST_TEST_DATA is not set")
    return Path(folder, relative)


def modules(rows=300, seed=0, effect=1.2):
    """Modules whose faults are Poisson in size and churn. `noise` and `delta` predict nothing."""
    generator = np.random.default_rng(seed)
    size, churn = generator.normal(size=(2, rows))
    return pd.DataFrame(
        {
            "file": [f"src/m{seed}_{number}.py" for number in range(rows)],
            "loc": np.exp(4.5 + size).round() + 1,
            "churn": np.exp(2 + churn).round(2),
            "methods": np.exp(2 + 0.6 * size + 0.6 * generator.normal(size=rows)).round(),
            "noise": generator.gamma(2, 3, rows).round(3),
            "delta": generator.normal(0, 5, rows).round(1),
            "bugs": generator.poisson(np.exp(-1.6 + 0.6 * size + effect * churn)),
        }
    )


def only(*learners, **changes):
    """Quick settings with just these learners, in this process, untracked."""
    settings = {
        "split": {"folds": 3, "inner_folds": 2},
        "select": {"selectors": ["stepwise", "lightgbm", "pca"]},
        "learners": {name: {"enabled": name in learners} for name in CLASSICAL + NETWORKS},
        "evaluate": {"resamples": 100},
        "track": {"enabled": False},
        "run": {"jobs": 1},
    }
    for name in ("random_forest", "extra_trees", "anchored_trees", "lightgbm"):
        settings["learners"][name]["n_estimators"] = 25
    return merged(settings, changes)


def merged(base, changes):
    if not (isinstance(base, dict) and isinstance(changes, dict)):
        return changes
    return base | {key: merged(base.get(key), value) for key, value in changes.items()}
