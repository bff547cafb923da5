"""The two selectors as scikit-learn transformers."""

import numpy as np
import pandas as pd
import pytest
from sklearn.feature_selection import SelectKBest
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import roc_auc_score
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import parametrize_with_checks

import faultcast
from faultcast import CorrelationPruner, InputError, VotingSelector
from faultcast.training.selection import voting
from faultcast.training.selection.base import Selection
from support import modules, only, shared

QUICK = ["stepwise", "lightgbm", "pca"]
TABLE = modules().assign(bytes=lambda table: 31 * table["loc"], same=1)
X, Y = TABLE.drop(columns=["file", "bugs"]), np.where(TABLE["bugs"] > 0, "buggy", "clean")


@parametrize_with_checks([CorrelationPruner(), VotingSelector(["lightgbm", "pca"])])
def test_scikit_learns_checks_pass_with_no_exception(estimator, check):
    check(estimator)


def test_they_choose_what_the_stages_choose_whatever_the_order_of_columns():
    metrics = faultcast.train(TABLE, settings=only("svm", split={"protocols": []})).metrics
    pipeline = make_pipeline(CorrelationPruner(), VotingSelector(QUICK, inner_folds=2))
    pipeline.set_output(transform="pandas").fit(X[X.columns[::-1]], Y)
    assert set(pipeline[0].get_feature_names_out()) == set(metrics["pruning"]["kept"])
    assert (pipeline[0].dropped_, pipeline[0].constant_) == ({"bytes": ("loc", 1.0)}, ["same"])
    ballots = pipeline[1].ballots_
    assert {name: list(ballots.columns[row]) for name, row in ballots.iterrows()} == (
        metrics["selection"]["votes"]
    )
    assert set(pipeline.get_feature_names_out()) == set(metrics["selection"]["kept"])


def test_your_own_selector_votes_and_a_search_reaches_it():
    selector = VotingSelector(["pca", ("best", SelectKBest(k=1))], votes_needed=2)
    selector.set_params(best__k=2, settings__top_share=1.0)
    assert (selector.get_params()["best__k"], selector.settings) == (2, {"top_share": 1.0})
    assert list(selector.fit(X.drop(columns="bytes"), Y).get_feature_names_out()) == [
        "loc",
        "churn",
    ]


def test_a_categorical_column_is_kept_whole_and_weights_steer_the_vote():
    is_late = X.index >= 150
    table = X[["churn", "noise"]].assign(team=np.where(is_late & (Y == "buggy"), "new", "old"))
    selector = VotingSelector([SelectKBest(k=1)])
    assert selector.fit(table, Y, sample_weight=0.01 + is_late).transform(table)[0] == ["old"]
    selector.fit(table, Y, sample_weight=0.01 + ~is_late)
    assert list(selector.get_feature_names_out()) == ["churn"]


def test_preferences_go_by_name_or_position():
    assert "loc" in CorrelationPruner(prefer=["bytes"]).fit(X).dropped_
    assert CorrelationPruner(prefer=[5]).fit(X.to_numpy()).dropped_ == {"x0": ("x5", 1.0)}
    with pytest.raises(InputError, match="Did you mean 'bytes'"):
        CorrelationPruner(prefer=["byte"]).fit(X)


def test_columns_that_name_one_metric_stay_apart():
    twice = X[["loc"]].assign(LOC=X["churn"])
    assert CorrelationPruner().fit(twice).support_.all()
    assert VotingSelector(["lightgbm"]).fit(twice, Y).support_.tolist() == [False, True]


def test_a_group_stays_in_one_inner_fold(monkeypatch):
    seen = []
    monkeypatch.setitem(
        voting.SELECTORS, "spy", lambda data: seen.append(data.folds) or Selection(np.array([0]))
    )
    groups = np.array([f"project {row % 7}" for row in range(len(X))])
    VotingSelector(["spy"]).fit(X, Y, groups=groups)
    assert pd.Series(seen[0]).groupby(groups).nunique().max() == 1
    assert len(set(seen[0])) == 3


def test_their_parameters_can_be_searched():
    pipeline = make_pipeline(VotingSelector(QUICK), StandardScaler(), LogisticRegression())
    grid = {"votingselector__selectors": [["lightgbm"], ["stepwise"]]}
    assert GridSearchCV(pipeline, grid, cv=2, scoring="roc_auc").fit(X, Y).best_score_ > 0.7


@pytest.mark.parametrize(
    ("estimator", "y", "message"),
    [
        (CorrelationPruner(2), Y, "threshold"),
        (VotingSelector(["borota"]), Y, "Did you mean 'boruta'"),
        (VotingSelector(settings={"top_shar": 1}), Y, "Did you mean 'top_share'"),
        (VotingSelector(), TABLE["bugs"], "pass `y > 0`"),
    ],
)
def test_bad_arguments_are_refused(estimator, y, message):
    with pytest.raises(InputError, match=message):
        estimator.fit(X, y)


@pytest.mark.xdist_group("keras")
@pytest.mark.parametrize("selector", [CorrelationPruner(), VotingSelector()], ids=repr)
def test_before_a_logistic_regression_each_ranks_the_next_release_of_ant(selector):
    old, new = (pd.read_csv(shared(f"jureczko/ant-{n}.csv")).iloc[:, 3:] for n in (1.6, 1.7))
    pipeline = make_pipeline(selector, StandardScaler(), LogisticRegression())
    pipeline.fit(old.drop(columns="bug"), old["bug"] > 0)
    auc = roc_auc_score(new["bug"] > 0, pipeline.predict_proba(new.drop(columns="bug"))[:, 1])
    assert auc > 0.75
