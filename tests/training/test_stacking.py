import numpy as np
import pandas as pd
import pytest
from scipy.special import expit
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import matthews_corrcoef, roc_auc_score

import faultcast
from faultcast.evaluation.verdict import other_project_cautions
from faultcast.training.ensemble.calibration import best_threshold, fit_counts, fit_logistic, platt
from faultcast.training.ensemble.meta_learner import OutOfFold, fit_meta_learner
from faultcast.training.learners.registry import LEARNERS
from faultcast.training.learners.spec import learner_specs
from faultcast.training.settings import Settings, StackSettings
from support import modules, only

_generator = np.random.default_rng(0)
INPUTS = _generator.normal(size=(20_000, 3))
LABEL = (_generator.logistic(size=20_000) < INPUTS @ [1.0, 0.5, -1.0] - 1).astype(int)


def test_the_meta_learner_is_logistic_regression_with_no_negative_weight():
    weights, intercept = fit_logistic(INPUTS, LABEL, ridge=10)
    oracle = LogisticRegression(C=0.1, tol=1e-8).fit(INPUTS[:, :2], LABEL)
    assert [*weights, *intercept] == pytest.approx(
        [*oracle.coef_[0], 0, *oracle.intercept_], abs=1e-4
    )


def test_calibration_undoes_a_known_distortion():
    distorted = (INPUTS @ [1.0, 0.5, -1.0] - 1 - 3) / 2
    assert platt(distorted, LABEL) == pytest.approx((3, 2), rel=0.05)


def test_the_threshold_is_the_best_by_brute_force():
    probability, label = expit(INPUTS[:120, 0]).round(2), LABEL[:120]
    best = max(matthews_corrcoef(label, probability >= cut) for cut in np.unique(probability))
    assert (
        matthews_corrcoef(label, probability >= best_threshold(probability, label, "mcc")) == best
    )


def test_counts_recover_their_law():
    faults = LABEL * (1 + _generator.poisson(np.exp(-0.5 + 0.4 * INPUTS[:, 0])))
    counts = fit_counts(INPUTS[:, 0], faults)
    assert (counts.intercept, counts.slope) == pytest.approx((-0.5, 0.4), abs=0.04)


def run_of(effects, protocols=(), **changes):
    for seed, effect in enumerate(effects):
        table = modules(500, seed, effect=1.2)
        # A project that measures churn the other way round, so that the lesson does not transfer.
        table.assign(churn=table["churn"] if effect > 0 else 55 / table["churn"]).to_csv(
            f"p{seed}.csv", index=False
        )
    settings = only("anchored_trees", split={"protocols": protocols}, **changes)
    return faultcast.train([f"p{seed}.csv" for seed in range(len(effects))], settings=settings)


def size_share(effects, **changes):
    return run_of(effects, **changes).metrics["stack"]["shares"].get("size", 0)


def test_the_shrinkage_toward_size_can_be_fixed():
    free, shrunk, wholly = (size_share([1], stack={"size_share": share}) for share in (0, 0.4, 1))
    assert free < shrunk < wholly == 1


def test_with_several_projects_what_does_not_transfer_loses_weight():
    assert size_share([1, -1]) > 0.7
    assert size_share([1, 1]) < 0.4


def test_the_first_protocol_sets_what_the_saved_stack_is_fitted_for():
    evaluated = run_of([1, 1], ["leave-one-project-out"]).metrics["stack"]
    assert (evaluated["target"], evaluated["lean"]) == ("other-project", 0.8)
    assert run_of([1, 1], stack={"target": "other-project"}).metrics["stack"] == evaluated
    assert run_of([1, 1]).metrics["stack"]["lean"] == 0


@pytest.mark.parametrize(
    ("target", "lead", "count"),
    [("same-project", -0.05, 1), ("same-project", 0, 0), ("other-project", -0.05, 0)],
)
def test_a_stack_that_fell_behind_size_on_other_projects_says_so(target, lead, count):
    assert len(other_project_cautions(target, lead)) == count


def noisy_views(rows, seed, **noise):
    """Labels, and for each name a view of their true log-odds with that much noise."""
    generator = np.random.default_rng(seed)
    truth = 1.5 * generator.normal(size=rows) - 1.5
    label = (generator.logistic(size=rows) < truth).astype(int)
    return label, {name: truth + sd * generator.normal(size=rows) for name, sd in noise.items()}


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("best", ["size", "svm", "anchored_trees"])
def test_a_stack_stays_close_to_its_best_member_when_the_prior_is_wrong(best, seed):
    noise = {"size": 3, "svm": 3, "anchored_trees": 3, "lightgbm": 3} | {best: 0.5}
    label, views = noisy_views(1500, seed, **noise)
    weights, _ = fit_meta_learner(
        list(noise), OutOfFold(label, 0 * label, views, None), StackSettings()
    )
    label, views = noisy_views(20_000, seed + 10, **noise)
    stacked = sum(weight * views[name] for name, weight in weights.items())
    # Two steps of shrinkage may each use the tolerance, and 1,500 rows measure it only roughly.
    assert roc_auc_score(label, stacked) > roc_auc_score(label, views[best]) - 0.007


@pytest.mark.parametrize(("baseline_noise", "stays"), [(0.0, True), (3.0, False)])
def test_the_shipped_models_risk_is_left_only_on_evidence(baseline_noise, stays):
    table = modules(800)
    truth = 0.6 * np.log(table["loc"]) + 1.2 * np.log(table["churn"])
    table["baseline_risk"] = np.expm1(10 + truth + baseline_noise * INPUTS[:800, 0])
    run = faultcast.train(table, settings=only("logistic_regression", split={"protocols": []}))
    assert (run.metrics["stack"]["shares"] == {"size_and_activity": 1}) == stays
    assert "baseline_risk" in run.metrics["pruning"]["kept"]


def test_the_selectors_change_the_predictions_of_the_default_members_that_read_the_vote():
    table, scores = modules(600), []
    for selectors in (["stepwise"], ["pca"]):
        settings = only(
            "logistic_regression", "anchored_trees", "lightgbm", split={"protocols": []}
        )
        run = faultcast.train(table, settings=settings | {"select": {"selectors": selectors}})
        members = {member["name"]: member for member in run.metrics["stack"]["members"]}
        kept = run.metrics["selection"]["kept"]
        assert sorted(members["logistic_regression"]["features"]) == sorted(
            f"log({k})" for k in kept
        )
        scores.append(faultcast.load_model(run.model).score(table)["probability"])
    assert (scores[0] - scores[1]).abs().max() > 0.005
    networks = [spec for spec in learner_specs(Settings()) if LEARNERS[spec.name].is_network]
    assert any(n.options.metrics == "voted" and n.name in StackSettings().prior for n in networks)


def test_a_ratio_can_win_the_vote_where_neither_of_its_metrics_predicts():
    generator = np.random.default_rng(0)
    loc, density = np.exp(generator.normal(6, 2, 800)), generator.normal(size=800)
    table = pd.DataFrame({"loc": loc, "comment_loc": loc * np.exp(0.2 * density - 1)})
    table["bugs"] = (generator.logistic(size=800) < 3 * density).astype(int)
    run = faultcast.train(table, settings=only("logistic_regression", split={"protocols": []}))
    assert "comment_loc / loc" in run.metrics["selection"]["kept"]
    assert run.metrics["equation"]["terms"][0]["term"] == "log(comment_loc) - log(loc)"


def test_each_weight_is_split_into_what_was_learned_and_what_is_prior():
    label, views = noisy_views(3000, 0, svm=1, anchored_trees=1)
    rows, names = OutOfFold(label, 0 * label, views, None), list(views)
    free, shrinkage = fit_meta_learner(names, rows, StackSettings(prior_share=0))
    assert shrinkage.learned == {"svm": 1, "anchored_trees": 1}
    shrunk, shrinkage = fit_meta_learner(names, rows, StackSettings(prior_share=0.1))
    step = 1 - shrunk["svm"] / free["svm"]
    learned = shrinkage.learned["anchored_trees"] * shrunk["anchored_trees"]
    assert step > 0 and learned == pytest.approx((1 - step) * free["anchored_trees"])
