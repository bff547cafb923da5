"""The whole model as a scikit-learn classifier, and faultcast's own learners."""

import pickle

import numpy as np
import pandas as pd
import pytest
from sklearn.base import clone
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import roc_auc_score
from sklearn.model_selection import GridSearchCV, GroupKFold, cross_validate
from sklearn.naive_bayes import GaussianNB
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline
from sklearn.utils.estimator_checks import parametrize_with_checks

import faultcast
from faultcast import CorrelationPruner, DefectClassifier, InputError
from faultcast.training.learners.anchored_trees import AnchoredTrees
from faultcast.training.learners.nystroem_svm import KernelSvm
from support import modules, only, shared

QUICK = ["logistic_regression"]
TABLE = modules()
X, DEFECTIVE = TABLE.drop(columns=["file", "bugs"]), (TABLE["bugs"] > 0).to_numpy()
NEW = modules(200, seed=1)[X.columns]


def expected_failures(estimator):
    if not isinstance(estimator, DefectClassifier):
        return {}
    return {
        "check_sample_weight_equivalence_on_dense_data": (
            "Inner folds and scaling count a weighted row once, and a repeated row each time."
        ),
        "check_classifiers_train": (
            "It expects `predict` to cut at 0.5, where this cuts at a learned threshold, as "
            "scikit-learn's TunedThresholdClassifierCV does. It passes with threshold=0.5."
        ),
    }


@parametrize_with_checks(
    [DefectClassifier(QUICK), AnchoredTrees(n_estimators=5), KernelSvm(landmarks=20)],
    expected_failed_checks=expected_failures,
)
def test_scikit_learns_checks(estimator, check):
    check(estimator)


def test_the_check_of_training_passes_at_a_threshold_of_one_half():
    from sklearn.utils.estimator_checks import check_classifiers_train

    check_classifiers_train("DefectClassifier", DefectClassifier(QUICK, threshold=0.5))


def test_it_makes_the_model_that_train_makes_and_saves_it():
    learners = ["logistic_regression", "anchored_trees"]
    settings = only(*learners, split={"protocols": []}, learners={QUICK[0]: {"metrics": "voted"}})
    table = X.assign(churn=X["churn"].mask(X.index % 9 == 0))
    trained = faultcast.train(table.assign(bugs=DEFECTIVE), settings=settings).model
    sections = {key: settings[key] for key in ("split", "select", "learners")}
    classifier = DefectClassifier(settings=sections).fit(table, DEFECTIVE)

    new = NEW.assign(churn=NEW["churn"].mask(NEW.index % 7 == 0))
    expected = faultcast.load_model(trained).score(new)
    pd.testing.assert_frame_equal(faultcast.load_model(classifier.save()).score(new), expected)
    np.testing.assert_allclose(
        classifier.predict_proba(new)[:, 1], expected["probability"], atol=1e-6
    )
    np.testing.assert_array_equal(classifier.predict(new), expected["predicted"])


@pytest.mark.parametrize(
    ("bad", "good", "pos_label"),
    [
        ("buggy", "clean", None),
        ("Y", "N", None),
        ("broken", "fine", "broken"),
        (0, 1, 0),
        (1, -1, None),
    ],
)
def test_any_two_labels_give_the_same_model(bad, good, pos_label):
    expected = DefectClassifier(QUICK).fit(X, DEFECTIVE)
    fitted = DefectClassifier(QUICK, pos_label=pos_label).fit(X, np.where(DEFECTIVE, bad, good))
    assert (fitted.pos_label_, fitted.classes_.tolist()) == (bad, sorted([bad, good]))
    column = fitted.classes_.tolist().index(bad)
    assert (fitted.predict_proba(NEW)[:, column] == expected.predict_proba(NEW)[:, 1]).all()
    assert (fitted.predict(NEW) == np.where(expected.predict(NEW), bad, good)).all()
    assert fitted.model_.score(NEW).equals(expected.model_.score(NEW))


def test_it_works_in_pipelines_searches_and_pickles():
    pipeline = make_pipeline(CorrelationPruner(), DefectClassifier()).set_output(transform="pandas")
    grid = {"defectclassifier__learners": [QUICK, ["decision_tree"]]}
    labels = np.where(DEFECTIVE, "buggy", "clean")
    search = GridSearchCV(pipeline, grid, cv=2, scoring="roc_auc").fit(X, labels)
    assert search.best_score_ > 0.75
    assert (pickle.loads(pickle.dumps(search)).predict(NEW) == search.predict(NEW)).all()

    groups = np.arange(len(X)) // 30
    scores = cross_validate(
        clone(search.best_estimator_[-1]),
        X,
        labels,
        groups=groups,
        cv=GroupKFold(2),
        params={"groups": groups},
        scoring="roc_auc",
    )
    assert scores["test_score"].min() > 0.7


def test_an_array_has_a_size_column_only_if_told():
    assert "size" not in DefectClassifier(QUICK).fit(X.to_numpy(), DEFECTIVE).shares_
    fitted = DefectClassifier(QUICK, size=0).fit(X.to_numpy(), DEFECTIVE)
    named = pd.DataFrame(NEW.to_numpy(), columns=[f"x{n}" for n in range(5)])
    scores = faultcast.load_model(fitted.save()).score(named)
    assert scores["size"].tolist() == NEW["loc"].tolist()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"learners": ["xgboost"]}, "No learner is called 'xgboost'"),
        ({"learners": ["k_nearest_neighbours"]}, "stack is empty"),
        ({"size": "lco"}, "Did you mean 'loc'"),
        ({"pos_label": "bug"}, "y holds 'False', 'True'"),
        ({"threshold": 50}, "from 0 to 1"),
        ({"settings": {"track": {}}}, "no effect"),
    ],
)
def test_bad_arguments_are_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        DefectClassifier(**arguments).fit(X, DEFECTIVE)


def test_a_model_whose_columns_a_file_would_confuse_is_not_saved():
    fitted = DefectClassifier(QUICK).fit(X.rename(columns={"churn": "LOC"}), DEFECTIVE)
    with pytest.raises(InputError, match="'LOC' from another column"):
        fitted.save()


def probabilities(classifier, X=X, y=DEFECTIVE, new=NEW, **weights):
    return classifier.fit(X, y, **weights).predict_proba(new)[:, 1]


def alone(learner="naive_bayes", **arguments):
    return DefectClassifier([learner], anchor=False, metrics="all", **arguments)


def test_weights_of_one_change_nothing_and_a_weight_of_zero_drops_the_row():
    kept = np.arange(len(X)) % 3 > 0
    classifier = DefectClassifier(["svm", "decision_tree"])
    expected = probabilities(classifier, X[kept], DEFECTIVE[kept])
    flipped = DEFECTIVE ^ ~kept
    assert (probabilities(classifier, X, flipped, sample_weight=1.0 * kept) == expected).all()


@pytest.mark.parametrize("learner", ["naive_bayes", LinearDiscriminantAnalysis()])
def test_the_heavier_rows_decide_whether_or_not_the_learner_takes_weights(learner):
    both, labels = pd.concat([X, X]), np.append(DEFECTIVE, ~DEFECTIVE)
    truth = modules(200, seed=1)["bugs"] > 0
    for weight, is_right in ((20, True), (0.05, False)):
        weights = np.repeat([weight, 1], len(X))
        predicted = probabilities(alone(learner), both, labels, sample_weight=weights)
        assert roc_auc_score(truth == is_right, predicted) > 0.75


def test_calibration_follows_the_weights():
    weights = np.where(DEFECTIVE, 4.5, 1)
    predicted = probabilities(alone(), new=X, sample_weight=weights)
    rates = [np.average(values, weights=weights) for values in (predicted, DEFECTIVE)]
    assert rates[0] == pytest.approx(rates[1], abs=0.02)


def test_a_search_reaches_the_learners_and_the_settings():
    base = DefectClassifier(["decision_tree", ("mine", LogisticRegression())], settings={})
    grid = {"decision_tree__max_depth": [1], "mine__C": [1e-3], "settings__stack__ridge": [1, 99]}
    best = GridSearchCV(base, grid, cv=2, scoring="roc_auc").fit(X, DEFECTIVE).best_estimator_
    assert {key: [best.get_params()[key]] for key in list(grid)[:2]} == dict(list(grid.items())[:2])
    assert (base.settings, base.learners[1][1].C) == ({}, 1.0)
    assert base.get_params()["decision_tree__max_depth"] == 5

    stump = alone("decision_tree").set_params(decision_tree__max_depth=1)
    assert len(set(probabilities(stump))) == 2
    assert len(set(probabilities(stump.set_params(**stump.get_params())))) == 2
    with pytest.raises(ValueError, match="Did you mean 'decision_tree__max_depth'"):
        stump.set_params(decison_tree__max_depth=2)


@pytest.mark.parametrize("dtype", ["str", "object", "category"])
def test_categories_are_learned_and_a_saved_model_reads_them(dtype):
    teams = np.where(DEFECTIVE, "a / b", np.where(X.index % 2, "C++", "C#"))
    table = X.assign(team=pd.Series(teams).mask(X.index % 11 == 0).astype(dtype))
    pipeline = make_pipeline(CorrelationPruner(), alone("lightgbm")).set_output(transform="pandas")
    new = NEW[:4].assign(**NEW.iloc[0], team=["a / b", "C++", "unseen", None])
    bad, good, unseen, empty = probabilities(pipeline, table, new=new)
    assert bad > 0.9 > 0.1 > good
    assert unseen == empty
    new.to_csv("new.csv", index=False)
    scores = faultcast.load_model(pipeline[-1].save()).score("new.csv")["probability"]
    np.testing.assert_allclose(scores, [bad, good, unseen, empty], atol=1e-6)
    with pytest.raises(faultcast.InputError, match="rename columns as 'team', or"):
        faultcast.load_model(pipeline[-1].save()).score(new.drop(columns="team"))


def test_names_and_damaged_numbers_are_not_taken_for_categories():
    with pytest.raises(InputError, match="every value of 'file' is different"):
        alone().fit(TABLE.drop(columns="bugs"), DEFECTIVE)
    with pytest.raises(ValueError, match="oops"):
        alone().fit(X.astype(object).mask(X > 900, "oops"), DEFECTIVE)


def test_a_learner_by_itself_ranks_as_scikit_learns_own():
    assert "size" in DefectClassifier(["decision_tree"]).fit(X, DEFECTIVE).shares_
    assert alone("decision_tree").fit(X, DEFECTIVE).shares_ == {"decision_tree": 1}

    def logs(frame):
        return np.sign(frame) * np.log1p(frame.abs())

    # Many metrics that say the same make Naive Bayes far too sure.
    wide, new = (t.assign(**{f"copy{n}": t["churn"] for n in range(20)}) for t in (X, NEW))
    expected = GaussianNB().fit(logs(wide), DEFECTIVE).predict_log_proba(logs(new))[:, 1]
    found = probabilities(alone(), wide, new=new)
    assert pd.Series(found).corr(pd.Series(expected), "spearman") > 0.999
    assert alone("k_nearest_neighbours").fit(X, DEFECTIVE).score(X, DEFECTIVE) > 0.7


def test_a_learner_that_cannot_be_exported_predicts_but_is_not_saved():
    classifier = alone(KNeighborsClassifier(15, weights=np.exp2))
    with pytest.warns(UserWarning, match="k_neighbors_classifier can be fitted but not saved"):
        predicted = probabilities(classifier)
    assert roc_auc_score(modules(200, seed=1)["bugs"] > 0, predicted) > 0.7
    assert (pickle.loads(pickle.dumps(classifier)).predict_proba(NEW)[:, 1] == predicted).all()
    with pytest.raises(InputError, match="a model file holds no code"):
        classifier.save()


@pytest.mark.xdist_group("keras")
def test_with_no_arguments_it_ranks_the_next_release_of_ant():
    old, new = (pd.read_csv(shared(f"jureczko/ant-{n}.csv")).iloc[:, 3:] for n in (1.6, 1.7))
    classifier = DefectClassifier().fit(old.drop(columns="bug"), old["bug"] > 0)
    probability = classifier.predict_proba(new.drop(columns="bug"))[:, 1]
    assert roc_auc_score(new["bug"] > 0, probability) > 0.75
