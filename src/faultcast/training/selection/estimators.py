"""Correlation pruning and the selectors' vote as scikit-learn transformers."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, Self

import joblib
import numpy as np
import pandas as pd
from sklearn.base import BaseEstimator
from sklearn.feature_selection import SelectorMixin
from sklearn.utils import ClassifierTags, Tags
from sklearn.utils.validation import check_is_fitted, validate_data

from faultcast.tables.documents import validate
from faultcast.training.data.arrays import (
    array_data,
    binary_labels,
    column_number,
    final_split,
    seed_from,
)
from faultcast.training.data.splits import FINAL
from faultcast.training.parallel import Workers
from faultcast.training.selection.correlation import prune_rows
from faultcast.training.selection.voting import select
from faultcast.training.settings import PruneSettings, SelectSettings, SplitSettings


class _MetricSelector(SelectorMixin, BaseEstimator):
    support_: np.ndarray

    def _get_support_mask(self) -> np.ndarray:
        check_is_fitted(self)
        return self.support_

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = True
        tags.transformer_tags.preserves_dtype = ["float64", "float32"]
        return tags


@dataclass(repr=False, eq=False)
class CorrelationPruner(_MetricSelector):
    """Keep one metric of each group of nearly collinear ones, and drop constant metrics.

    This is the `prune` stage of `train`. Metrics are visited in order of preference, and one is
    dropped if it is correlated with a metric that was already kept. Missing values count as the
    column's median, and `transform` passes them through.

    Parameters
    ----------
    threshold : float, default=0.95
        A metric is dropped if its absolute correlation with a kept one is above this.
    coefficient : {"spearman", "pearson"}, default="spearman"
        The measure of correlation.
    prefer : sequence of str or int, default=()
        Columns to keep first, by name or position. A size column such as `loc` comes next, then
        the McCabe and Halstead metrics, then the other columns by name. The columns of an array
        are taken from left to right.

    Attributes
    ----------
    support_ : ndarray of bool
        Whether each column is kept.
    dropped_ : dict
        For each correlated column that was dropped, the kept column and their correlation.
    constant_ : list of str
        The columns that were dropped because they never vary.

    Examples
    --------
    >>> import pandas as pd
    >>> from faultcast import CorrelationPruner
    >>> X = pd.DataFrame({"bytes": [90, 410, 700, 2900], "loc": [3, 14, 22, 95]})
    >>> pruner = CorrelationPruner().fit(X.assign(authors=[2, 1, 4, 1]))
    >>> pruner.get_feature_names_out().tolist()
    ['loc', 'authors']
    >>> pruner.dropped_
    {'bytes': ('loc', 1.0)}
    """

    threshold: float = 0.95
    _: KW_ONLY
    coefficient: str = "spearman"
    prefer: Sequence[str | int] = ()

    def fit(self, X: Any, y: Any = None) -> Self:
        """Find the columns to keep. `y` is ignored."""
        X = validate_data(self, X, ensure_all_finite="allow-nan", ensure_min_samples=2)
        data = array_data(self, X, np.zeros(len(X), dtype=int))
        names, keys = data.dataset.names, list(data.column_of)
        columns = [names[key] for key in keys]
        wanted = [self.prefer] if isinstance(self.prefer, str) else self.prefer
        chosen = {"threshold": self.threshold, "coefficient": self.coefficient}
        pruning = prune_rows(
            data.dataset,
            np.arange(len(X)),
            validate(PruneSettings, chosen, type(self).__name__),
            first=[keys[column_number(column, columns, "prefer")] for column in wanted],
        )
        self.support_ = data.mask(pruning.kept)
        self.dropped_ = {
            names[key]: (names[kept], correlation)
            for key, (kept, correlation) in pruning.dropped.items()
        }
        self.constant_ = [names[key] for key in pruning.constant]
        return self


@dataclass(repr=False, eq=False)
class VotingSelector(_MetricSelector):
    """Keep the metrics that a majority of nine feature selectors choose.

    This is the `select` stage of `train`. The selectors see each metric as a standardised signed
    logarithm, with missing values filled by the median. `transform` returns the chosen columns
    unchanged. The label must have two classes.

    Parameters
    ----------
    selectors : sequence of str, optional
        Any of `boruta`, `stepwise`, `exhaustive`, `random_forest`, `lightgbm`, `genetic`, `pca`,
        `panel` and `autoencoder`. The default is all nine. Only `autoencoder` loads TensorFlow.
    votes_needed : int, optional
        The default is a majority. If no metric has enough votes, those with the most are kept.
    inner_folds : int, default=3
        The folds on which subsets of metrics are compared. Very small data gets fewer.
    settings : mapping, optional
        Other keys of the `select` section of `configs/default.yaml`, such as `top_share`.
    n_jobs : int, optional
        How many selectors run at once. The result does not depend on it.
    random_state : int, RandomState or None, default=0
        The seed.

    Attributes
    ----------
    support_ : ndarray of bool
        Whether each column is kept.
    votes_ : ndarray of int
        The number of selectors that chose each column.
    ballots_ : DataFrame
        A row for each column of `X` and a column for each selector, true where it was chosen.
    notes_ : list of str
        What a user should know, such as that a search was limited to the strongest metrics.

    References
    ----------
    Symets, Lviv Polytechnic, 2022, which proposes this vote for defect prediction.

    Examples
    --------
    >>> import numpy as np
    >>> from faultcast import VotingSelector
    >>> X = np.random.default_rng(0).lognormal(size=(300, 4))
    >>> y = np.where(X[:, 2] > 1.5, "buggy", "clean")
    >>> selector = VotingSelector(["stepwise", "lightgbm", "random_forest"]).fit(X, y)
    >>> selector.get_feature_names_out().tolist()
    ['x2']
    """

    selectors: Sequence[str] | None = None
    _: KW_ONLY
    votes_needed: int | None = None
    inner_folds: int = 3
    settings: Mapping[str, Any] | None = None
    n_jobs: int | None = None
    random_state: Any = 0

    def fit(self, X: Any, y: Any, groups: Any = None) -> Self:
        """Run the selectors and count their votes.

        Rows with the same value in `groups` stay in one inner fold. Without `groups`, rows with
        identical metrics do.
        """
        X, y = validate_data(self, X, y, ensure_all_finite="allow-nan", ensure_min_samples=2)
        given = {"selectors": self.selectors, "votes_needed": self.votes_needed}
        chosen = {**(self.settings or {}), **{k: v for k, v in given.items() if v is not None}}
        origin, seed = type(self).__name__, seed_from(self.random_state)
        # Only columns of X can be chosen.
        settings = validate(SelectSettings, chosen | {"ratios": False}, origin)
        folds = validate(SplitSettings, {"inner_folds": self.inner_folds}, origin).inner_folds

        data = array_data(self, X, binary_labels(y)[2])
        split = final_split(data.dataset, groups, folds, seed)
        # No correlation is above 1, so this drops only the constant columns.
        varying = prune_rows(data.dataset, split.train, PruneSettings(threshold=1))
        workers = Workers(joblib.effective_n_jobs(self.n_jobs))
        vote = select(data.dataset, [split], {FINAL: varying}, settings, seed, workers)[FINAL]

        self.support_ = data.mask(vote.kept)
        self.ballots_ = pd.DataFrame(
            {selector: data.mask(ballot) for selector, ballot in vote.ballots.items()},
            index=[data.dataset.names[key] for key in data.column_of],
        )
        self.votes_ = self.ballots_.sum(axis=1).to_numpy()
        self.notes_ = list(map(str, vote.notes))
        return self

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.target_tags.required = True
        tags.classifier_tags = ClassifierTags(multi_class=False)
        return tags
