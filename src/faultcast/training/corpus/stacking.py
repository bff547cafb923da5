"""Weigh the learners on repositories that they did not see, and fit the level of the chances."""

import hashlib
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from sklearn.linear_model import Ridge

from faultcast.evaluation.measures import roc_auc
from faultcast.model.repository_manifest import Input, Learner, Rate, Stack
from faultcast.training.corpus.learners import READS_SEQUENCE
from faultcast.training.corpus.samples import Sample, Unit
from faultcast.training.ensemble.calibration import fit_logistic

# A learner with less of the weight than this is not worth its loading time.
_MIN_WEIGHT_SHARE = 0.05
_RIDGE = 1.0
_RATE_RIDGE = 3.0
# What next year's count equals, before the other rates correct it.
_RATE_BASES = {"fixed_units": "fix_units_365d", "fixes": "fix_count_365d"}


def fit_stack(
    unit: Unit,
    sample: Sample,
    inputs: Sequence[Input],
    logits: pd.DataFrame,
    graphs: Mapping[str, bytes],
) -> tuple[Stack, np.ndarray]:
    """Return the stack, and its out-of-fold log-odds at each snapshot's own base rate."""
    weights, _ = _meta_learner(sample, logits)
    kept = logits.loc[:, weights >= _MIN_WEIGHT_SHARE * weights.sum()]
    weights, intercepts = _meta_learner(sample, kept)
    learners = tuple(
        Learner(
            name=f"{unit}_{name}",
            sha256=hashlib.sha256(graphs[f"{unit}_{name}"]).hexdigest(),
            weight=float(weight),
            reads_sequence=name in READS_SEQUENCE,
        )
        for name, weight in zip(kept.columns, weights, strict=True)
    )
    stack = Stack(inputs=tuple(inputs), intercept=float(np.median(intercepts)), learners=learners)
    return stack, kept.to_numpy() @ weights + intercepts[sample.stratum] + sample.offset


def fit_rate(rates: pd.DataFrame, outcome: str) -> Rate:
    """Start from the past yearly rate, and correct it by the latest trends and by age.

    The rates' weights sum to one, so a repository twice as busy expects twice the fixes.
    """
    base, kinds = _RATE_BASES[outcome], ("fix", "change")
    trends = [rates[f"{kind}_count_90d"] - rates[f"{kind}_count_365d"] for kind in kinds]
    X, y = np.column_stack([*trends, rates["age"]]), np.log(rates[outcome] + 0.5) - rates[base]
    fitted = Ridge(_RATE_RIDGE).fit(X, y)
    weights = {"age": float(fitted.coef_[-1])}
    for kind, weight in zip(kinds, fitted.coef_.tolist(), strict=False):
        weights |= {f"{kind}_count_90d": weight, f"{kind}_count_365d": -weight}
    weights[base] = weights.get(base, 0) + 1
    return Rate(intercept=float(fitted.intercept_), weights=weights)


def mean_roc_auc(sample: Sample, score: np.ndarray) -> float:
    """Average over each repository's snapshots, and then over the repositories."""
    rows = pd.DataFrame({"repository": sample.repository, "stratum": sample.stratum})
    areas = {
        key: roc_auc(sample.label[at], score[at])
        for key, at in rows.groupby(["repository", "stratum"]).indices.items()
    }
    return float(pd.Series(areas).groupby(level=0).mean().mean())


def _meta_learner(sample: Sample, logits: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    """A logistic regression with no negative weight, and an intercept for each snapshot."""
    return fit_logistic(logits.to_numpy(), sample.label, _RIDGE, strata=sample.stratum)
