"""The rule for promotion, without a store: each kind of bad retraining, and the good ones."""

import hashlib
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import roc_auc_score

import faultcast
from faultcast.training.data.ingest import ingest, read_labelled
from faultcast.training.data.project_matching import is_same_project, name_digests
from faultcast.training.results import files
from faultcast.training.settings import load_settings
from faultcast.training.tracking import evidence, paired
from faultcast.training.tracking.evidence import Challenger, Champion
from faultcast.training.tracking.rule import decide
from support import modules, only, shared


def trained(*tables, learner="logistic_regression", **changes):
    chosen = only(learner, **{"select": {"selectors": ["stepwise"]}} | changes)
    folder = Path(f"run-{len(list(Path().glob('run-*')))}")
    run, settings = faultcast.train(tables, folder, settings=chosen), load_settings(None, chosen)
    read, _ = read_labelled(tables, settings.data)
    outputs = files.present(folder, files.MODEL)
    return Challenger(ingest(tables, settings.data), run.metrics, outputs, settings, read)


def crowned(run):
    groups = evidence.resampling(run.dataset, run.predictions).encode()
    return Champion(
        "1",
        faultcast.load_model(run.files[-1]),
        evidence.training_record(run.dataset),
        run.data,
        hashlib.sha256(run.files[-1].read_bytes()).hexdigest(),
        paired.read_test_rows(run.predictions.read_bytes(), groups),
    )


def saved(name, table):
    table.to_csv(name, index=False)
    return name


def release(number, rows=400, **columns):
    return saved(f"app-1.{number}.csv", modules(rows, seed=number).assign(**columns))


DAMAGE = {
    "inverted": lambda bugs: (bugs == 0).astype(int),
    "shuffled": lambda bugs: np.random.default_rng(0).permutation(bugs),
    "one row off": lambda bugs: np.roll(bugs, 1),
}


@pytest.fixture
def champion():
    return crowned(trained(release(0)))


def test_a_new_release_is_promoted_on_rows_that_neither_model_saw(champion):
    run = trained(release(0), release(1))
    decision, rows = decide(run, champion, []), pd.read_csv(run.predictions)
    rows = rows[rows["source"] == "app-1.1"]
    old = champion.model.score("app-1.1.csv")["probability"]
    assert (decision.promoted, decision.evidence["rows"]) == (True, 400)
    assert [decision.evidence[key] for key in ("new", "old", "size_roc_auc")] == pytest.approx(
        [roc_auc_score(rows["label"], s) for s in (rows["probability"], old, rows["size"])]
    )


@pytest.mark.parametrize("earlier", [[], [0]], ids=["alone", "with the last release"])
@pytest.mark.parametrize("damage", DAMAGE)
def test_damaged_labels_are_held_back_even_if_a_holdout_would_pass(champion, damage, earlier):
    bad = release(1, bugs=lambda table: DAMAGE[damage](table["bugs"]))
    run = trained(*map(release, earlier), bad, track={"holdout": release(2)})
    decision = decide(run, champion, [])
    assert not decision.promoted
    assert decision.cause == ("chance" if damage == "shuffled" else "contradicting_labels")


def test_labels_one_row_off_are_found_where_neighbours_are_alike(champion):
    table = modules(1500, seed=1)
    order = np.log(table["churn"]) + np.random.default_rng(0).normal(size=len(table))
    table = table.iloc[np.argsort(order)].assign(bugs=lambda rows: np.roll(rows["bugs"], -1))
    assert roc_auc_score(table["bugs"] > 0, table["churn"]) > 0.58
    assert "neighbouring rows" in decide(trained(saved("app-1.1.csv", table)), champion, []).reason


@pytest.mark.parametrize(
    ("labels", "rows", "cause"),
    [
        ("inverted", 400, "contradicting_labels"),
        ("shuffled", 400, "chance"),
        (None, 19, "too_few_rows"),
    ],
)
def test_a_first_model_needs_evidence_too(labels, rows, cause):
    table = modules(rows)
    table = table.assign(bugs=DAMAGE[labels](table["bugs"])) if labels else table
    assert decide(trained(table), None, []).cause == cause


def test_a_model_without_a_column_gets_a_contest_and_loses_it_if_the_column_mattered(champion):
    for ignored, cause in (("noise", "no_worse"), ("churn", "worse_than_champion")):
        decision = decide(trained(release(0), release(1), data={"ignore": [ignored]}), champion, [])
        assert (decision.cause, decision.evidence["rows"]) == (cause, 400)


def test_a_champion_that_only_remembers_old_modules_does_not_beat_a_newer_model():
    """The first 400 modules keep their labels, which are noise, and barely change."""
    old, added = modules(400, 0, effect=0), modules(400, 1, effect=0)
    both = pd.concat([old.assign(noise=old["noise"] + 0.001), added])
    both["file"] = ["".join(letters) for letters in product("abcdefghij", repeat=3)][:800]
    saved("app-1.0.csv", old.assign(file=both["file"][:400]))
    deep = {"learners": {"anchored_trees": {"min_samples_leaf": 1}}, "stack": {"size_share": 0}}
    champion = crowned(trained("app-1.0.csv", learner="anchored_trees", **deep))
    decision = decide(trained("app-1.0.csv", saved("app-1.1.csv", both)), champion, [])
    assert (
        decision.evidence["gain_interval"][1] < 0 < decision.evidence["gain_on_new_modules"] + 0.02
    )
    assert decision.promoted


def test_a_column_that_leaks_and_rows_that_a_join_repeated_are_held_back(champion):
    leaking = trained(release(0), release(1, reopened=lambda table: table["bugs"] + 0.5))
    assert decide(leaking, champion, []).cause == "label_leak"
    table = modules(400, 1)
    repeated = saved("app-1.1.csv", pd.concat([table, table[table["bugs"] > 0]]))
    assert decide(trained(repeated), champion, []).cause == "broken_data"


def test_corrected_labels_are_judged_by_both_models_folds():
    late = crowned(
        trained(release(0, bugs=lambda table: table["bugs"].where(table.index % 2 == 0, 0)))
    )
    decision, label = decide(trained(release(0)), late, []), modules(400)["bugs"] > 0
    assert decision.promoted
    assert decision.evidence["old"] == pytest.approx(
        roc_auc_score(label, late.tested["probability"])
    )


def test_a_retired_metric_that_the_champion_does_not_read_does_not_stop_the_contest():
    champion = crowned(trained(release(0, twin=lambda table: 2 * table["loc"])))
    assert "twin" in champion.seen["keys"] and "twin" not in champion.model.metrics
    assert decide(trained("app-1.0.csv", release(1)), champion, []).promoted


def test_on_the_same_data_both_are_judged_out_of_fold_and_the_gain_must_be_clear(champion):
    weak = crowned(trained(release(0), data={"ignore": ["churn"]}))
    decision = decide(trained(release(0)), weak, [])
    assert (decision.promoted, decision.evidence["basis"]) == (True, "out_of_fold")
    assert decide(trained(release(0)), champion, []).cause == "same_model"
    for seed in (1, 2, 3):
        assert not decide(trained(release(0), seed=seed), champion, []).promoted


def test_a_holdout_counts_only_its_unseen_rows_and_is_recorded(champion):
    saved("holdout.csv", pd.concat([modules(400, seed)[:200] for seed in (0, 1, 2)]))
    figures = decide(trained(release(1), track={"holdout": "holdout.csv"}), champion, []).evidence
    digest = hashlib.sha256(Path("holdout.csv").read_bytes()).hexdigest()
    assert (figures["rows"], figures["holdout"]) == (200, {"name": "holdout.csv", "sha256": digest})


@pytest.mark.parametrize(
    ("track", "cause"),
    [
        ({"min_gain": 0.05}, "too_little_gain"),
        ({"promote": False}, "manual_only"),
        ({"measure": "brier"}, "no_worse"),
    ],
)
def test_a_team_can_change_the_rule(champion, track, cause):
    decision = decide(trained(release(0), release(1), track=track), champion, [])
    figures = decision.evidence
    assert (decision.cause, figures["measure"]) == (cause, track.get("measure", "roc_auc"))
    sign = -1 if figures["measure"] == "brier" else 1
    assert figures["gain"] == pytest.approx(sign * (figures["new"] - figures["old"]))


def test_another_project_an_older_release_and_a_bad_export_are_held_back():
    champion = crowned(trained(release(1)))
    other = saved("shop-2.0.csv", modules(400, 5))
    assert decide(trained(other), champion, []).cause == "other_project"
    assert decide(trained(release(1), other), champion, []).cause == "other_project"
    assert decide(trained(release(0)), champion, []).cause == "older_data"
    decision = decide(trained(release(2, loc=lambda table: table["loc"] / 1000)), champion, [])
    assert decision.cause == "broken_data" and "'loc'" in decision.reason


def test_modules_names_tell_the_project_whatever_the_tables_are_called():
    words = [
        a + b for a in ("Task", "Zip", "Path", "Mail") for b in ("Set", "Reader", "Filter", "Util")
    ]
    known = name_digests(f"org.old.{word}" for word in words)
    moved = name_digests(f"src/new/{word}.java" for word in words)
    others = name_digests(f"org.old.Route{word}" for word in words)
    assert is_same_project("export", moved, ["app-1.0"], known) is True
    assert is_same_project("app-1.1", others, ["app-1.0"], known) is False
    assert is_same_project("kc1", name_digests(["1", "2"]), ["cm1"], []) is None


def test_a_metric_that_a_release_adds_is_used_and_later_contests_go_on(champion):
    def with_reviews(number):
        noise = np.random.default_rng(number).normal(size=400)
        return release(number, reviews=lambda table: np.exp((table["bugs"] > 0) + noise).round(2))

    second = trained(release(0), with_reviews(1), learner="lightgbm")
    assert "reviews" in crowned(second).model.metrics
    third = trained(release(0), with_reviews(1), with_reviews(2), learner="lightgbm")
    assert decide(third, crowned(second), []).evidence["rows"] == 400


def test_one_noisy_release_does_not_hold_back_the_models_after_it(champion):
    noisy = release(
        1,
        bugs=lambda table: table["bugs"].where(table.index < 40, DAMAGE["shuffled"](table["bugs"])),
    )
    assert not decide(trained(release(0), noisy), champion, []).promoted
    assert decide(trained(release(0), noisy, release(2)), champion, []).promoted


def test_the_retraining_cases_on_ant():
    ant = [shared(f"jureczko/ant-1.{number}.csv") for number in (5, 6, 7)]
    champion, latest = crowned(trained(*ant[:2])), pd.read_csv(ant[2])
    for name, damage in DAMAGE.items():
        bad = saved("ant-1.7.csv", latest.assign(bug=damage(latest["bug"])))
        decision = decide(trained(bad), champion, [])
        assert not decision.promoted, name
        assert ("below chance" in decision.reason) == (name == "inverted")
    camel = saved("ant-1.8.csv", pd.read_csv(shared("jureczko/camel-1.2.csv")))
    assert decide(trained(camel), champion, []).cause == "other_project"
    decision = decide(trained(*ant, data={"ignore": ["noc"]}), champion, [])
    assert decision.promoted and decision.evidence["rows"] > 400
