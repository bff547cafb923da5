"""Scoring and evaluating with the previous release's labels."""

import json
import zipfile
from itertools import pairwise

import numpy as np
import pytest
from scipy.special import expit, logit
from sklearn.metrics import roc_auc_score

import faultcast
from faultcast import InputError, RoleOptions
from faultcast.scoring.module_matching import match_modules
from faultcast.scoring.previous_release import DEFAULT_WEIGHTS
from support import modules, only, shared

QUICK = only("logistic_regression", split={"protocols": []})


def release(number, recurrence=1.0, rows=300):
    """One of a series of releases. Each module has a proneness that no metric shows."""
    proneness = np.random.default_rng(0).normal(size=rows)
    generator = np.random.default_rng(number)
    table = modules(rows, seed=7)
    table["loc"] += generator.integers(0, 2, rows) * generator.integers(1, 30, rows)
    rate = np.exp(-4 + 0.6 * np.log(table["loc"]) + recurrence * proneness)
    names = [f"org.app.p{n % 9}.Class{n}" for n in range(rows)]
    return table.assign(file=names, bugs=generator.poisson(rate))


OLD, NEW = release(1), release(2)


def kinds(notes):
    return [getattr(note, "kind", None) for note in notes]


@pytest.mark.parametrize(
    ("new", "old", "rows", "moved"),
    [
        (["a.B", "a.C", "a.D"], ["a.C", "a.B"], [1, 0, -1], 0),
        (["org.new.io.B", "org.new.net.B"], ["com.net.B", "com.io.B"], [1, 0], 2),
        (["a/b/C.java", "a\\b\\D.java"], ["a.b.D", "a.b.C"], [1, 0], 0),
        (["a.A", "x.B", "y.B"], ["a.A", "z.B"], [0, -1, -1], 0),
        (["a.B", "test.B"], ["a.B"], [0, -1], 0),
        (["A.f", "A.f", "A.f"], ["A.f", "A.f"], [0, 1, -1], 0),
        (["y.A.f(x.T)", "y.A.g(x.T)"], ["z.A.g(x.T)"], [-1, 0], 1),
        (["", "a"], ["", "a"], [-1, 1], 0),
    ],
)
def test_modules_match_by_name_and_then_by_an_unambiguous_ending(new, old, rows, moved):
    matching = match_modules(new, np.ones(len(new)), old, np.ones(len(old)))
    assert (matching.previous_row.tolist(), matching.moved.sum()) == (rows, moved)


def test_a_bare_name_matches_only_at_a_similar_size():
    matching = match_modules(["a.X", "a.Y"], np.array([90, 90]), ["b.X", "b.Y"], np.array([99, 9]))
    assert matching.previous_row.tolist() == [0, -1]


def test_the_adjustment_is_the_documented_formula(model):
    new = NEW.assign(file=NEW["file"].mask(NEW.index < 10, "added" + NEW.index.astype(str) + "x"))
    known, change = new.index >= 10, (NEW["loc"] - OLD["loc"]).abs()
    defective = model.manifest.data[0].defective
    base = np.log((defective + 0.5) / (400 - defective + 0.5))
    history = (
        0.8 * (np.log1p(OLD["bugs"]) - np.log1p(OLD["bugs"]).mean())
        - 0.22 * (change == 0)
        + 0.15 * (np.log1p(change) - 1.5) / 2
    )
    plain = logit(model.score(new)["probability"])
    expected = expit(base + 0.8 * (plain - base) + np.where(known, history, 0.15))
    shuffled = OLD.sample(frac=1, random_state=0)
    np.testing.assert_allclose(
        model.score(new, previous=shuffled)["probability"], expected, atol=1e-4
    )


def test_the_scored_tables_labels_are_never_read(model):
    expected = model.score(NEW.drop(columns="bugs"), previous=OLD, explain=True, top=20)
    for labels in (NEW["bugs"][::-1].to_numpy(), "not a label"):
        assert model.score(NEW.assign(bugs=labels), previous=OLD, explain=True, top=20).equals(
            expected
        )
    assert expected["reasons"].str.contains(r"\d+ defects in the previous release").any()


def test_a_moved_package_scores_as_if_it_had_stayed(model):
    moved = model.score(
        NEW, previous=OLD.assign(file=OLD["file"].str.replace("org.app", "com.old"))
    )
    assert moved.equals(model.score(NEW, previous=OLD))
    assert moved.attrs["notes"][-1].arguments["moved"] == len(NEW)


@pytest.mark.parametrize(
    ("new", "old"),
    [
        (NEW, modules(seed=3)),
        (NEW, modules(seed=3).replace({"src/m3_0.py": NEW["file"][0]})),
        (NEW.drop(columns="file"), OLD.drop(columns="file")),
        (
            NEW.assign(id=NEW.index).drop(columns="file"),
            OLD.assign(id=OLD.index).drop(columns="file"),
        ),
    ],
    ids=["other names", "one name by chance", "no names", "row numbers"],
)
def test_with_no_names_in_common_nothing_changes_and_it_says_so(model, new, old):
    scores = model.score(new, previous=old, explain=True, top=5)
    assert scores.equals(model.score(new, explain=True, top=5))
    assert "previous_unmatched" in kinds(scores.attrs["notes"])
    result = faultcast.evaluate(model, new, previous=old)
    assert result.metrics["previous"] == {"matched": 0, "moved": 0, "gain": None}
    assert "previous_unmatched" in kinds(result.notes)


def test_the_previous_table_may_name_its_label_otherwise_and_lack_the_size(model):
    old = OLD[["file"]].assign(other=1.5, trouble=OLD["bugs"])
    scores = model.score(NEW, previous=old, previous_roles=RoleOptions(label="trouble"))
    assert "previous_no_size" in kinds(scores.attrs["notes"])
    assert not scores.equals(model.score(NEW))
    with pytest.raises(InputError, match="label"):
        model.score(NEW, previous=old)


def test_a_table_is_not_its_own_previous_release(model):
    NEW.to_csv("app-1.csv", index=False)
    with pytest.raises(InputError, match="the table being scored"):
        model.score("app-1.csv", previous="app-1.csv")
    with pytest.raises(InputError, match="the table being scored"):
        faultcast.evaluate(model, "app-1.csv", previous=NEW.sort_values("loc"))
    OLD.to_csv("app-2.csv", index=False)
    assert "previous_is_later" in kinds(
        model.score("app-1.csv", previous="app-2.csv").attrs["notes"]
    )


def test_evaluate_measures_what_score_gives_and_the_gain(model):
    old, new = release(1, rows=1200), release(2, rows=1200)
    metrics = faultcast.evaluate(model, new, previous=old).metrics
    with_history, without = (
        roc_auc_score(new["bugs"] > 0, model.score(new, previous=previous)["probability"])
        for previous in (old, None)
    )
    gain = metrics["previous"]["gain"]["roc_auc"]
    assert metrics["models"]["model"]["roc_auc"] == pytest.approx(with_history)
    assert gain["value"] == pytest.approx(with_history - without)
    assert gain["interval"][0] > 0


def test_training_on_several_releases_learns_how_much_defects_recur():
    def learned(recurrence, names=("app-1.9.csv", "app-1.10.csv", "app-2.0.csv")):
        for number, name in enumerate(names):
            release(number + 1, recurrence, rows=1500).to_csv(name, index=False)
        run = faultcast.train(names, settings=QUICK)
        weights = faultcast.load_model(run.model).manifest.previous
        assert run.metrics["previous_weights"] == weights.model_dump()
        return weights

    never, always = learned(0), learned(2)
    assert (
        never.faults < DEFAULT_WEIGHTS.faults - 0.2 < DEFAULT_WEIGHTS.faults + 0.2 < always.faults
    )
    assert always.pairs == 2
    scores = faultcast.load_model("faultcast-out/model.fcm").score(NEW, previous=OLD)
    assert "learned" in scores.attrs["notes"][-1]


def test_a_model_of_one_release_keeps_the_released_manifest(trained):
    with zipfile.ZipFile(trained.model) as archive:
        assert "previous" not in json.loads(archive.read("manifest.json"))


def test_it_helps_on_real_releases():
    tables = [
        *sorted(shared("jureczko").glob("camel-*")),
        *sorted(shared("other").glob("activemq-*")),
    ]
    gains = [
        faultcast.evaluate(faultcast.train(old, settings=QUICK).model, new, previous=old).metrics[
            "previous"
        ]["gain"]["roc_auc"]["value"]
        for old, new in pairwise(tables)
        if old.parent == new.parent
    ]
    assert np.mean(gains[:-1]) > 0 and gains[-1] > 0
