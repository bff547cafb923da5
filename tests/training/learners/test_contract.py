"""One contract over every learner."""

import numpy as np
import onnx
import pytest
from scipy.stats import rankdata, zscore
from sklearn.base import clone, is_classifier
from sklearn.metrics import roc_auc_score
from sklearn.svm import SVC
from sklearn.tree import DecisionTreeClassifier

from faultcast.model.onnx_session import Graph
from faultcast.training.learners import onnx_export
from faultcast.training.learners.nystroem_svm import KernelSvm
from faultcast.training.learners.rebalancing import rebalanced
from faultcast.training.learners.registry import LEARNERS
from faultcast.training.learners.spec import learner_specs
from faultcast.training.neural.quantile_bins import fit_bins
from faultcast.training.settings import Settings

SPECS = {spec.name: spec for spec in learner_specs(Settings(learners={"naive_bayes": {}}))}
_generator = np.random.default_rng(0)
VALUES = (np.round(_generator.normal(size=(900, 4)) * 2**16) / 2**16).astype("float32")
LABEL = (_generator.logistic(size=900) < 2 * VALUES[:, 0] - VALUES[:, 1] - 1).astype(int)
TRAIN, TEST = slice(500), slice(500, None)


def exported(name, estimator):
    return onnx_export.serialised(LEARNERS[name].export(estimator))


@pytest.mark.xdist_group("keras")
@pytest.mark.parametrize("name", LEARNERS)
def test_it_learns_repeats_itself_and_exports_faithfully(name):
    estimator = SPECS[name].fit(VALUES[TRAIN], LABEL[TRAIN])
    probability = estimator.predict_proba(VALUES[TEST])[:, 1]
    assert is_classifier(estimator)
    assert roc_auc_score(LABEL[TEST], probability) > 0.8

    # A fit in between must leave nothing behind, although networks share a traced graph.
    clone(estimator).fit(VALUES[TEST], 1 - LABEL[TEST])
    again = clone(estimator).fit(VALUES[TRAIN], LABEL[TRAIN])
    np.testing.assert_array_equal(again.predict_proba(VALUES[TEST])[:, 1], probability)
    if LEARNERS[name].export:
        content = exported(name, estimator)
        np.testing.assert_allclose(
            Graph(content, name, "").probability(VALUES[TEST]), probability, atol=1e-5
        )
        assert exported(name, again) == content


@pytest.mark.xdist_group("keras")
def test_a_recurrent_network_can_take_a_metric_a_step():
    estimator = SPECS["rnn"].changed({"metric_a_step": True}).fit(VALUES, LABEL)
    assert estimator.weights_[0][4].shape[0] == 1 + estimator.bins
    saved = Graph(exported("rnn", estimator), "rnn", "").probability(VALUES)
    np.testing.assert_allclose(saved, estimator.predict_proba(VALUES)[:, 1], atol=1e-5)


@pytest.mark.parametrize("name", LEARNERS)
def test_its_search_space_holds_only_valid_settings(name):
    assert learner_specs(Settings(tune={"spaces": {name: LEARNERS[name].space}}))


@pytest.mark.xdist_group("keras")
def test_the_order_of_nodes_leaves_no_trace_in_the_file():
    content = exported("lstm", SPECS["lstm"].fit(VALUES[TRAIN], LABEL[TRAIN]))
    onnx.checker.check_model(content)
    for seed in range(5):
        model = onnx.load_from_string(content)
        nodes = list(model.graph.node)
        np.random.default_rng(seed).shuffle(nodes)
        model.graph.ClearField("node")
        model.graph.node.extend(nodes)
        assert model.SerializeToString() != content
        assert onnx_export.serialised(model) == content


def test_a_tree_that_never_split_exports():
    stump = DecisionTreeClassifier(min_samples_leaf=900).fit(VALUES, LABEL)
    assert Graph(exported("decision_tree", stump), "", "").probability(VALUES) == pytest.approx(
        LABEL.mean()
    )


def test_the_approximate_svm_ranks_like_the_exact_one():
    exact = SVC(gamma=1 / 4).fit(VALUES[TRAIN], LABEL[TRAIN]).decision_function(VALUES[TEST])
    ours = KernelSvm(landmarks=100).fit(VALUES[TRAIN], LABEL[TRAIN]).decision_function(VALUES[TEST])
    assert np.corrcoef(exact, ours)[0, 1] > 0.9


@pytest.mark.parametrize(
    ("method", "each", "distinct"), [("over", 90, 10), ("under", 10, 10), ("smote", 90, 90)]
)
def test_rebalancing_evens_the_classes(method, each, distinct):
    values, label = rebalanced(VALUES[:100], (np.arange(100) < 10).astype(int), method, 0)
    assert np.bincount(label).tolist() == [each, each]
    assert len(np.unique(values[label == 1], axis=0)) == distinct


@pytest.mark.xdist_group("keras")
def test_a_network_is_the_mean_of_members_that_differ():
    estimator = SPECS["rbf"].fit(VALUES, LABEL)
    members, whole = estimator.weights_, estimator.predict_proba(VALUES)[:, 1]
    alone = []
    for weights in members:
        estimator.weights_ = [weights]
        alone.append(estimator.predict_proba(VALUES)[:, 1])
    assert not np.allclose(*alone)
    np.testing.assert_allclose(np.mean(alone, axis=0), whole)


def test_quantile_bins_sum_to_the_standardised_rank():
    X = np.column_stack([np.exp(VALUES[:, 0]), VALUES[:, 1] > 1, np.ones(900)])
    quantiles = fit_bins(X, 32, as_quantiles=True).encode(X).sum(axis=1)
    np.testing.assert_allclose(quantiles[:, :2], zscore(rankdata(X[:, :2], axis=0)), atol=0.11)
    assert not quantiles[:, 2].any()


def test_the_published_networks_are_kept_by_name_and_for_a_study():
    names = ("mlp", "rbf", "rnn", "lstm")
    by_name = Settings(learners={name: {"architecture": "published"} for name in names})
    for settings in (by_name, Settings(study={})):
        specs = [spec for spec in learner_specs(settings) if spec.name in names]
        keys = ("batch_size", "epochs", "optimiser", "units", "layers", "bins", "members")
        assert [tuple(map(spec.estimator().get_params().get, keys)) for spec in specs] == [
            (64, 5, "rmsprop", 50, 2, 0, 1),
            (128, 5, "sgd", 50, 1, 0, 1),
            (256, 50, "adam", 20, 1, 0, 1),
            (128, 20, "sgd", 20, 3, 0, 1),
        ]
        assert {spec.options.metrics for spec in specs} == {"voted"}
