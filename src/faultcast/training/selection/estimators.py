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
from sklearn.utils.validation import check_is_fitted

from faultcast.tables.documents import validate
from faultcast.training.data.arrays import (
    array_data,
    binary_labels,
    column_number,
    final_split,
    seed_from,
)
from faultcast.training.data.categories import validated
from faultcast.training.data.splits import FINAL
from faultcast.training.data.weights import resampled_by_weight, weighted_rows
from faultcast.training.nested_parameters import NestedParameters, parameters_of
from faultcast.training.own_estimators import with_imports
from faultcast.training.parallel import Workers
from faultcast.training.selection.correlation import prune_rows
from faultcast.training.selection.own import OwnSelector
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
        X = validated(self, X)
        dataset, columns = array_data(self, X, np.zeros(len(X), dtype=int))
        wanted = [self.prefer] if isinstance(self.prefer, str) else self.prefer
        first = [column_number(column, columns.names, "prefer") for column in wanted]
        chosen = {"threshold": self.threshold, "coefficient": self.coefficient}
        pruning = prune_rows(
            dataset,
            np.arange(len(X)),
            validate(PruneSettings, chosen, type(self).__name__),
            first=[key for n in first for key, at in columns.column_of.items() if at == n],
        )
        self.support_ = columns.mask(pruning.kept)
        names = {key: columns.names[at] for key, at in columns.column_of.items()}
        # A categorical column stays if any of its categories does.
        gone = {key for key, at in columns.column_of.items() if not self.support_[at]}
        self.dropped_ = {
            names[key]: (names[kept], correlation)
            for key, (kept, correlation) in pruning.dropped.items()
            if key in gone
        }
        self.constant_ = [names[key] for key in pruning.constant if key in gone]
        return self


@dataclass(repr=False, eq=False)
class VotingSelector(NestedParameters, _MetricSelector):
    """Keep the metrics that a majority of nine feature selectors choose.

    This is the `select` stage of `train`. The selectors see each metric as a standardised signed
    logarithm, with missing values filled by the median. `transform` returns the chosen columns
    unchanged. The label must have two classes.

    Parameters
    ----------
    selectors : sequence, optional
        Any of `boruta`, `stepwise`, `exhaustive`, `random_forest`, `lightgbm`, `genetic`, `pca`,
        `panel` and `autoencoder`. The default is all nine. Only `autoencoder` loads TensorFlow.
        A scikit-learn selector, or a `(name, selector)` pair, votes too.
    votes_needed : int, optional
        The default is a majority. If no metric has enough votes, those with the most are kept.
    inner_folds : int, default=3
        The folds on which subsets of metrics are compared. Very small data gets fewer.
    settings : mapping, optional
        Other keys of the `select` section of `configs/default.yaml`, such as `top_share`.
        A search names it `settings__top_share`.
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

    selectors: Sequence[Any] | None = None
    _: KW_ONLY
    votes_needed: int | None = None
    inner_folds: int = 3
    settings: Mapping[str, Any] | None = None
    n_jobs: int | None = None
    random_state: Any = 0

    def fit(self, X: Any, y: Any, groups: Any = None, sample_weight: Any = None) -> Self:
        """Run the selectors and count their votes.

        Rows with the same value in `groups` stay in one inner fold. Without `groups`, rows with
        identical metrics do. With `sample_weight`, rows are repeated in proportion to it.
        """
        X, y = validated(self, X, y)
        X, y, groups, weight = weighted_rows(X, y, groups, sample_weight)
        given = {"selectors": self.selectors, "votes_needed": self.votes_needed}
        chosen = {**(self.settings or {}), **{k: v for k, v in given.items() if v is not None}}
        origin, seed = type(self).__name__, seed_from(self.random_state)
        # Only columns of X can be chosen.
        settings = validate(SelectSettings, with_imports(chosen | {"ratios": False}), origin)
        folds = validate(SplitSettings, {"inner_folds": self.inner_folds}, origin).inner_folds

        label = binary_labels(y)[2]
        if weight is not None:
            rows = resampled_by_weight(label, weight, seed)
            X, label, groups = X[rows], label[rows], None if groups is None else groups[rows]
        dataset, columns = array_data(self, X, label)
        split = final_split(dataset, groups, folds, seed)
        # No correlation is above 1, so this drops only the constant columns.
        varying = prune_rows(dataset, split.train, PruneSettings(threshold=1))
        workers = Workers(joblib.effective_n_jobs(self.n_jobs))
        vote = select(dataset, [split], {FINAL: varying}, settings, seed, workers)[FINAL]

        self.support_ = columns.mask(vote.kept)
        self.ballots_ = pd.DataFrame(
            {selector: columns.mask(ballot) for selector, ballot in vote.ballots.items()},
            index=columns.names,
        )
        self.votes_ = self.ballots_.sum(axis=1).to_numpy()
        self.notes_ = list(map(str, vote.notes))
        return self

    def _own_parts(self) -> dict[str, Any]:
        entries = with_imports({"selectors": self.selectors})["selectors"]
        own = (OwnSelector.of(e, "selectors") for e in entries or () if isinstance(e, Mapping))
        return {selector.name: selector.estimator.target for selector in own}

    def _nested_values(self) -> dict[str, Any]:
        defaults = SelectSettings().model_dump(exclude={"selectors", "votes_needed", "ratios"})
        return {"settings": defaults | dict(self.settings or {})} | parameters_of(self._own_parts())

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.target_tags.required = True
        tags.classifier_tags = ClassifierTags(multi_class=False)
        return tags
