from pathlib import Path

import numpy as np
import pytest
from sklearn.metrics import precision_recall_fscore_support

from faultcast.report.defects.study_page import study_tables
from faultcast.training.data.ingest import ingest
from faultcast.training.leakage_study import BALANCED, GROUPED, LEAKING, run_study, score_equation
from faultcast.training.parallel import Workers
from faultcast.training.settings import load_settings
from support import ROOT, modules, only, shared


def test_only_the_leaking_protocol_finds_skill_in_noise():
    table = modules(1200).assign(bugs=np.random.default_rng(0).random(1200) < 0.15)
    unlimited = {"decision_tree": {"max_depth": None, "min_samples_leaf": 1}}
    settings = load_settings(None, only("decision_tree", learners=unlimited, study={}))
    study = run_study(ingest([table], settings.data), settings, Workers())
    protocols = study["protocols"]
    accuracy = {
        name: value["scores"]["all"]["decision_tree"]["balanced_accuracy"]
        for name, value in protocols.items()
    }
    assert accuracy[LEAKING] > 0.85
    assert abs(accuracy[GROUPED] - 0.5) < 0.06 and abs(accuracy[BALANCED] - 0.5) < 0.1
    assert protocols[GROUPED]["test_rows_with_a_copy_in_training"] == 0
    assert [name for name, value in protocols.items() if value["leaks"]] == [LEAKING]
    assert "(leaks)" in study_tables(study)[1][1].header[3]
    assert list(Path().iterdir()) == []


def study_of(tables, **study):
    settings = load_settings(None, only("logistic_regression", study={"samples": 1, **study}))
    return run_study(ingest(tables, settings.data), settings, Workers())


def test_an_equation_is_scored_on_raw_metrics_as_scikit_learn_scores_it():
    table = modules(400)
    equation = {"intercept": -2, "coefficients": {"loc": 0.02}}
    scores = study_of([table], pinned=["loc"], equation=equation)["equation"]
    truth, called = table["bugs"] > 0, table["loc"] >= 100
    expected = precision_recall_fscore_support(truth, called, average="binary")[:3]
    assert [scores[name] for name in ("precision", "recall", "f1")] == pytest.approx(expected)
    assert scores["accuracy"] == pytest.approx((truth == called).mean())


def test_a_learner_on_one_pinned_metric_ranks_as_that_metric_does():
    balanced = study_of([modules(400)], pinned=["loc"])["protocols"][BALANCED]
    pinned = balanced["scores"]["pinned"]["logistic_regression"]
    assert pinned["roc_auc"] == pytest.approx(balanced["size_alone_roc_auc"])


def test_printed_figures_stand_only_beside_a_study_of_their_own_projects():
    modules(400).to_csv("shop.csv", index=False)
    row = {"learner": "logistic_regression", "metrics": "all", "protocol": "balanced"}
    printed = [row | {"accuracy": 0.987}]
    for project, is_shown in (("shop", True), ("jm1", False)):
        study = study_of(["shop.csv"], printed=printed, printed_for=[project])
        assert ("/0.987" in str(study_tables(study))) == is_shown


def test_a_table_without_the_pinned_metrics_is_studied_without_them_and_says_so():
    study = study_of([modules(400)], pinned=["loc", "fan_in"])
    assert "pinned" not in study["protocols"][GROUPED]["scores"]
    assert "lack fan_in" in study["notes"][0]


def test_the_published_equation_is_barely_more_accurate_than_calling_every_module_clean():
    settings = load_settings(ROOT / "configs/leakage-study.yaml")
    dataset = ingest(sorted(shared("promise").glob("*.arff")), settings.data)
    assert {table.project for table in dataset.tables} == set(settings.study.printed_for)
    scores = score_equation(dataset, settings.study.equation)
    assert scores["accuracy"] == pytest.approx(settings.study.equation.printed_accuracy, abs=0.002)
    assert scores["all_clean_accuracy"] == pytest.approx(0.824, abs=0.0005)
    assert [scores["recall"], scores["roc_auc"]] == pytest.approx([0.09, 0.58], abs=0.005)
