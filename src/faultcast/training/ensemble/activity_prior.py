"""For mined history: a prior score that the stack is shrunk toward.

One repository has too few fixed files to learn as well as a score that was set beforehand. The
prior is the shipped repository model's risk where a table has that column. Otherwise it is a fixed
blend of size and recent activity, chosen on nine repositories that the benchmarks do not report on.
"""

import numpy as np

from faultcast.evaluation import bootstrap
from faultcast.evaluation.measures import ranking
from faultcast.model.features import signed_log
from faultcast.tables.names import squash
from faultcast.training.data.dataset import BASELINE_RISK, Dataset
from faultcast.training.ensemble.meta_learner import OutOfFold

ACTIVITY = "size_and_activity"
_BASELINE_SHARES_TRIED = (0.7, 0.4, 0.0)
_RESAMPLES = 200
_SHARES = {
    "loc": 0.25,
    "cyclomatic_complexity": 0.25,
    squash("recent_commits"): 0.3,
    squash("recent_earlier_fixes"): 0.2,
}


def activity_weights(dataset: Dataset, train: np.ndarray) -> dict[str, float]:
    """Return a weight for each metric's logarithm, or nothing if any of the metrics is absent."""
    shares = {BASELINE_RISK: 1.0} if BASELINE_RISK in dataset.keys else _SHARES
    if not set(shares) <= set(dataset.keys):
        return {}
    values = dataset.filled(train)[train][:, dataset.columns(list(shares))]
    spreads = signed_log(values).std(axis=0)
    return {
        key: float(shares[key] / spread)
        for key, spread in zip(shares, spreads, strict=True)
        if spread > 1e-6
    }


def toward_activity(
    weights: dict[str, float], dataset: Dataset, rows: OutOfFold, share: float
) -> dict[str, float]:
    """Give the prior `share` of the weight. A `share` of 0 turns the prior off."""
    if not share:
        return weights
    if BASELINE_RISK in dataset.keys and share < 1:
        share = _share_on_evidence(weights, rows)
    return _mixed(weights, rows, share)


def _mixed(weights: dict[str, float], rows: OutOfFold, share: float) -> dict[str, float]:
    mixed = {name: (1 - share) * weight for name, weight in weights.items() if share < 1}
    prior = {ACTIVITY: share / max(float(rows.inner[ACTIVITY].std()), 1e-6)} if share else {}
    return mixed | prior


def _share_on_evidence(weights: dict[str, float], rows: OutOfFold) -> float:
    """Keep the shipped model's score unless a blend clearly beats it on held-out rows."""
    inputs = rows.across or rows.inner
    scores = {
        str(share): sum(w * inputs[name] for name, w in _mixed(weights, rows, share).items())
        for share in (1.0, *_BASELINE_SHARES_TRIED)
        if weights or share == 1
    }
    known = ~np.isnan(np.array(list(scores.values()))).any(axis=0)
    draws = bootstrap.draw(
        lambda resampled: {
            share: ranking(np.asarray(score)[known], rows.label[known], resampled)
            for share, score in scores.items()
        },
        np.arange(known.sum()),
        _RESAMPLES,
        seed=0,
    )
    gains = {share: draw["roc_auc"] - draws["1.0"]["roc_auc"] for share, draw in draws.items()}
    clear = [share for share, gain in gains.items() if np.nanquantile(gain, 0.025) > 0]
    return float(max(clear, key=lambda share: gains[share][0], default=1.0))
