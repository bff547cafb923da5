"""The user's own learners and selectors, in training."""

import sys
from pathlib import Path

import numpy as np
import pytest
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.feature_selection import SelectKBest
from sklearn.linear_model import LogisticRegression
from sklearn.naive_bayes import GaussianNB
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.tree import DecisionTreeClassifier

import faultcast
from faultcast import InputError
from faultcast.stages import on_disk
from faultcast.stages.ingest import check_settings
from faultcast.training.learners.checked_export import NotExportable, faithful_graph
from faultcast.training.learners.spec import learner_specs
from faultcast.training.settings import Settings, load_settings
from support import modules, only

MODULE = '''
from sklearn.linear_model import LogisticRegression

class Squared(LogisticRegression):
    """It looks linear to an exporter, and is not."""
    def predict_proba(self, X):
        return super().predict_proba(X) ** 2
'''


@pytest.fixture
def own_module(monkeypatch):
    monkeypatch.setattr(sys, "path", sys.path.copy())
    Path("configs").mkdir()
    Path("configs/mine.py").write_text(MODULE)
    yield
    sys.modules.pop("mine", None)


def test_they_are_tuned_stacked_and_saved_unless_the_export_disagrees(own_module):
    Path("configs/c.yaml").write_text(
        "learners:\n"
        "  bayes: {estimator: sklearn.naive_bayes.GaussianNB}\n"
        "  squared: {estimator: mine.Squared, C: 0.5}\n"
        "tune: {method: grid, spaces: {bayes: {var_smoothing: [0.5, 2.0]}}}\n"
    )
    events = []
    settings = only(split={"folds": 2}, select={"selectors": ["pca", SelectKBest(k=2)]})
    run = faultcast.train(
        modules(),
        config="configs/c.yaml",
        settings=settings,
        note=lambda text: events.append(getattr(text, "kind", None)),
        progress=lambda step, *_: events.append(step),
    )
    assert events.count("not_exportable") == 1
    assert events.index("not_exportable") < events.index("select")
    assert run.metrics["models"]["squared"]["roc_auc"] > 0.75
    assert run.metrics["parameters"]["squared"] == {"estimator": "mine.Squared", "C": 0.5}
    assert {trial["learner"] for trial in run.metrics["trials"]} == {"bayes"}
    assert "select_k_best" in run.metrics["selection"]["votes"]["churn"]
    assert [member.name for member in faultcast.load_model(run.model).manifest.members] == ["bayes"]


def test_with_nothing_to_save_it_stops_before_training():
    class Local(GaussianNB):
        def predict_proba(self, X):
            return super().predict_proba(X) ** 2

    with pytest.raises(InputError, match="stack is empty"):
        faultcast.train(modules(), settings=only(learners={"own": Local()}), progress=pytest.fail)


@pytest.mark.parametrize(
    "estimator",
    [
        GaussianNB(),
        LinearDiscriminantAnalysis(),
        DecisionTreeClassifier(max_depth=3),
        make_pipeline(StandardScaler(), LogisticRegression()),
    ],
    ids=lambda estimator: type(estimator).__name__,
)
def test_usual_estimators_are_exported(estimator):
    X = np.random.default_rng(0).normal(size=(300, 40)).astype("float32")
    expected = estimator.fit(X, X[:, 0] > X[:, 1] ** 2).predict_proba(X)[:, 1]
    assert faithful_graph(estimator, X, expected)
    with pytest.raises(NotExportable, match="differs"):
        faithful_graph(estimator, X, expected + 0.001)


@pytest.mark.parametrize(
    "text", ["learners: {own: {estimator: mine.Squared}}", "select: {selectors: [mine.Squared]}"]
)
def test_a_settings_file_that_was_only_found_imports_nothing(own_module, text):
    sys.path.append("configs")
    Path("configs/default.yaml").write_text(text)
    with pytest.raises(InputError, match="only a settings file that you name"):
        on_disk.run_stage("ingest", print, print, print)
    assert "mine" not in sys.modules


def test_under_dvc_a_named_file_imports_and_dvc_must_watch_the_learner(own_module, monkeypatch):
    Path("data/raw").mkdir(parents=True)
    modules().to_csv("data/raw/app.csv", index=False)
    Path("configs/default.yaml").write_text(
        "{data: {tables: [data/raw/app.csv]}, learners: {own: {estimator: mine.Squared}}}"
    )
    monkeypatch.setenv("FAULTCAST_CONFIG", "./configs/default.yaml")
    pipeline = "stages: {learn_classical: {params: [configs/default.yaml: [%s]]}}"
    Path("dvc.yaml").write_text(pipeline % "seed")
    with pytest.raises(InputError, match=r"add learners\.own to the params"):
        on_disk.run_stage("ingest", print, print, print)
    Path("dvc.yaml").write_text(pipeline % "learners.own")
    on_disk.run_stage("ingest", print, print, print)
    assert on_disk.path_of("dataset").is_file()


def test_arguments_may_be_estimators_and_the_seed_reaches_them():
    tree = {"estimator": "sklearn.tree.DecisionTreeClassifier", "max_depth": 2}
    learners = {
        "bag": {
            "estimator": "sklearn.ensemble.BaggingClassifier",
            "arguments": {"estimator": tree},
        },
        "svm": {"estimator": "sklearn.svm.LinearSVC"},
        "adaboost": {"estimator": DecisionTreeClassifier(max_depth=3)},
        "piped": make_pipeline(DecisionTreeClassifier()),
    }
    specs = learner_specs(load_settings(None, {"seed": 7, "learners": learners}))
    built = {spec.name: spec.estimator() for spec in specs}
    assert (built["bag"].estimator.max_depth, built["bag"].random_state) == (2, 7)
    assert (type(built["svm"]).__name__, built["piped"][0].random_state) == ("LinearSVC", 7)
    assert (built["adaboost"].n_estimators, built["adaboost"].estimator.max_depth) == (50, 3)


def test_naive_bayes_is_fitted_only_when_it_is_named():
    for learners in ({}, {"naive_bayes": {}}):
        names = [spec.name for spec in learner_specs(Settings(learners=learners))]
        assert ("naive_bayes" in names) == bool(learners)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("learners: {a: {estimator: absent.Class}}", r"learners\.a: .*No module named 'absent'"),
        ("learners: {a: {estimator: sklearn.svm.SVC, Cc: 1}}", "unexpected keyword argument 'Cc'"),
        ("learners: {a: {estimator: sklearn.svm.SVC, C: -1}}", "'C' parameter of SVC"),
        ("learners: {a: {estimator: math.sqrt}}", "no method `fit`"),
        ("learners: {a: {estimator: 3}}", "give an import path"),
        ("learners: {a: {estimator: sklearn.svm.SVR}}", "needs `predict_proba`"),
        ("learners: {size: {estimator: sklearn.svm.SVC}}", "Choose another"),
        ("learners: {../a: {estimator: sklearn.svm.SVC}}", "small letters"),
        ("select: {selectors: [sklearn.svm.SVC]}", "svc is no selector"),
        (
            "select: {selectors: [{name: pca, estimator: sklearn.feature_selection.SelectFdr}]}",
            "two",
        ),
    ],
)
def test_a_bad_estimator_is_refused_with_its_place(text, message):
    Path("c.yaml").write_text(text)
    with pytest.raises(InputError, match=message):
        check_settings(load_settings(Path("c.yaml")))
