"""A company's own corpus, from local repositories to a model that scores and is tracked."""

import json
import shlex
import shutil
from contextlib import chdir
from functools import partial
from pathlib import Path
from typing import get_args

import numpy as np
import pandas as pd
import pytest
from ruamel.yaml import YAML
from sklearn.metrics import roc_auc_score
from sklearn.tree import ExtraTreeClassifier

import faultcast
from faultcast import InputError, RoleOptions
from faultcast.cli.corpus import Stage
from faultcast.stages.table import CORPUS_STAGES
from faultcast.training.corpus.clones import Clones
from faultcast.training.corpus.mining import mine_into
from faultcast.training.corpus.settings import CorpusRepository, read_corpus
from faultcast.training.learners import onnx_export
from faultcast.training.learners.registry import LEARNERS, Learner
from faultcast.training.learners.spec import learner_specs
from faultcast.training.parallel import Workers
from faultcast.training.tracking import comparison, decision, on_new_data
from faultcast.training.tracking.client import connected
from faultcast.workflow import train_corpus
from repositories import Repo, buggy_repo
from support import ROOT

pytestmark = pytest.mark.xdist_group("corpus")
NAMES = ("one", "two", "three", "unseen")
LATER_STAGES = ("prune", "vote", "learn", "stack", "validate", "track")


@pytest.fixture(scope="module")
def mined(tmp_path_factory):
    """Four repositories, and their tables."""
    folder = tmp_path_factory.mktemp("corpus")
    with chdir(folder):
        for seed, name in enumerate(NAMES):
            # A repository is known by its first commit, which one more file changes.
            buggy_repo(name, weeks=190, seed=seed, files=50 + (name == "unseen"))
        repositories = [CorpusRepository(url=name) for name in NAMES]
        mine_into(Path("tables"), repositories, 5, Clones(), Workers())
    return folder


def write_corpus(mined, held_out=("unseen",), **settings):
    for name in NAMES:
        if not Path(name).exists():
            Path(name).symlink_to(mined / name)
    document = {
        "repositories": [{"url": name} for name in NAMES[:3]],
        "held_out": [{"url": name} for name in held_out],
        "selectors": ["lightgbm", "pca"],
        "learners": ["logistic_regression", "lightgbm"],
        "evaluate": {"resamples": 50},
        "run": {"jobs": 1},
    }
    Path("corpus.yaml").write_text(json.dumps(document | settings))


def trained(mined, out, **settings):
    write_corpus(mined, **settings)
    shutil.copytree(mined / "tables", Path(out, "tables"))
    for stage in LATER_STAGES:
        train_corpus("corpus.yaml", out, stage=stage)
    return json.loads(Path(out, "metrics.json").read_text())


def test_a_corpus_gives_a_model_that_scores_and_that_compare_judges_against_another(cli, mined):
    write_corpus(mined)
    said = cli("corpus", "corpus.yaml", "--out", "out").stdout
    metrics = json.loads(Path("out/metrics.json").read_text())
    held_out = metrics["held_out"]["function"]["mean"]
    assert f"{held_out['roc_auc.model']:.3f}" in said
    assert held_out["found.model"] > 0.6 > held_out["found.size"]
    assert not list(Path("out/tables").glob("unseen*"))
    rows = pd.read_csv("out/predictions.csv")
    areas = [roc_auc_score(year["label"], year["probability"]) for _, year in rows.groupby("fold")]
    assert np.mean(areas) == pytest.approx(held_out["roc_auc.model"], abs=1e-4)

    model = faultcast.load_model("out")
    assert [source.name for source in model.manifest.corpus] == ["one", "two", "three"]
    registered = [faultcast.load_model(f"models:/faultcast-repository/{n}") for n in (1, 2)]
    assert [one.manifest for one in registered] == [
        faultcast.load_model("repository").manifest,
        model.manifest,
    ]
    decided = json.loads(Path("out/promotion.json").read_text())
    assert (decided["challenged"], decided["evidence"]["basis"]) == ("1", "repositories")
    assert decided["evidence"]["new"] == pytest.approx(held_out["roc_auc.model"], abs=1e-4)
    first = faultcast.score("unseen", model=model, top=2)
    assert set(first["module"]) == {"pkg/m0.py::hot0", "pkg/m1.py::hot1"}
    run_id = json.loads(Path("out/run.json").read_text())["run_id"]
    with connected(create=False) as client:
        tracked = client.get_run(run_id).data.metrics
    assert tracked["held_out.function.found.model"] == held_out["found.model"]

    trained(mined, "by-size", stack={"size_share": 1})
    index = comparison.read_index(None)
    # Only the two hot functions can be foreseen, which shows at the top of the ranking.
    (verdict,) = decision.decide(index, index.runs[:2], "average_precision")["verdicts"]
    assert (verdict["outcome"], verdict["best"]) == ("better", run_id)
    assert not json.loads(Path("by-size/promotion.json").read_text())["promoted"]

    # The held-out repository, as new data, gives the figures of the contest with the shipped model.
    tested, _ = on_new_data.tested_on(index.runs[1:], "unseen", RoleOptions(), Workers())
    expected = [decided["evidence"][key] for key in ("new", "old")]
    assert [run.metrics["roc_auc"] for run in tested] == pytest.approx(expected)
    with pytest.raises(InputError, match="it was trained on two"):
        on_new_data.tested_on(index.runs[1:], "two", RoleOptions(), Workers())


def test_a_model_that_trailed_size_when_it_was_validated_says_so_when_it_scores(mined):
    write_corpus(mined, experiment=None, learners=["logistic_regression"])
    shutil.copytree(mined / "tables", "out/tables")
    for path in Path("out/tables").glob("*.change.parquet"):
        rows = pd.read_parquet(path)
        rows.assign(is_blamed=1 - rows["is_blamed"]).to_parquet(path)
    for stage in LATER_STAGES:
        model = train_corpus("corpus.yaml", "out", stage=stage)
    notes = faultcast.score("unseen", model=model).attrs["notes"]
    assert any("ranked changes worse than their lines added" in note for note in notes)


def test_a_learner_that_is_added_once_is_tuned_and_stacked_for_a_corpus(mined, monkeypatch):
    build, space = partial(ExtraTreeClassifier, min_samples_leaf=5), {"max_depth": [2, 4]}
    monkeypatch.setitem(LEARNERS, "extra_tree", Learner(build, {}, space, onnx_export.of_forest))
    metrics = trained(
        mined, "out", held_out=(), learners=["extra_tree"], tune={"method": "grid"}, experiment=None
    )
    assert {trial["parameters"].get("max_depth") for trial in metrics["trials"]} > {2, 4}
    members = faultcast.load_model("out").manifest.function.stack.learners
    assert [member.name for member in members] == ["function_extra_tree"]
    # With no repository held out, each is tested in a fold that was trained without it.
    rows = pd.read_csv("out/predictions.csv")
    assert rows.groupby("fold")["source"].agg(set).tolist() == [{"one"}, {"two"}, {"three"}]


def test_a_recurrent_network_earns_its_weight_where_only_the_order_tells(mined):
    write_corpus(mined, learners=["logistic_regression", "rnn"], folds=2, experiment=None)
    shutil.copytree(mined / "tables", "out/tables")
    generator = np.random.default_rng(0)
    for path in Path("out/tables").glob("*.file.parquet"):
        rows = pd.read_parquet(path).sample(3000, replace=True, random_state=0, ignore_index=True)
        label = generator.random(len(rows)) < 0.3
        steps = np.zeros((len(rows), 8, 5), np.float32)
        steps[np.arange(len(rows)), np.where(label, 7, 3), 2] = (
            1  # The last change is a fix, or not.
        )
        rows[rows.filter(like="step_").columns] = steps.reshape(len(rows), -1)
        rows.assign(bugs=label.astype(int)).to_parquet(path)
    for stage in LATER_STAGES[:4]:
        model = train_corpus("corpus.yaml", "out", stage=stage)
    manifest = faultcast.load_model(model).manifest
    assert [(one.name, one.reads_sequence) for one in manifest.file.stack.learners] == [
        ("file_rnn", True)
    ]
    assert manifest.scores["cross_validated_roc_auc"]["file"]["stack"] > 0.95


def test_the_short_keys_and_the_sections_set_the_same_things():
    repositories = {"repositories": [{"url": "a"}, {"url": "b"}]}
    short = {"folds": 4, "correlation_threshold": 0.9, "votes_needed": 2, "experiment": None}
    full = {
        "split": {"folds": 4, "inner_folds": 4},
        "prune": {"threshold": 0.9},
        "select": {"votes_needed": 2},
        "track": {"enabled": False},
    }
    for name, document in (("short", short), ("full", full), ("svm", {"learners": {"svm": {}}})):
        Path(name).write_text(json.dumps(repositories | document))
    assert read_corpus(Path("short")) == read_corpus(Path("full"))
    enabled = [spec.name for spec in learner_specs(read_corpus(Path("svm")))]
    assert enabled == ["logistic_regression", "svm", "lightgbm", "mlp", "rnn", "lstm"]


def test_the_shipped_model_was_trained_on_the_pinned_corpus_and_not_on_the_held_out():
    corpus, shipped = (
        read_corpus(ROOT / "configs/corpus.yaml"),
        faultcast.load_model("repository").manifest,
    )
    assert [(one.name, one.commit) for one in shipped.corpus] == [
        (one.name, one.commit) for one in corpus.repositories
    ]
    assert (len(corpus.repositories) >= 40, len(corpus.held_out)) == (True, 10)


def test_dvc_runs_every_stage_and_watches_every_setting():
    stages = YAML(typ="safe").load(ROOT / "models/repository/dvc.yaml")["stages"]
    commanded = [shlex.split(stage["cmd"])[4] for stage in stages.values()]
    assert list(stages) == commanded == list(get_args(Stage))
    assert commanded == list(dict.fromkeys(stage.in_corpus for stage in CORPUS_STAGES))
    watched = {
        key for stage in stages.values() for key in stage["params"][0]["configs/corpus.yaml"]
    }
    assert watched == set(YAML(typ="safe").load(ROOT / "configs/corpus.yaml")) - {"run"}


def test_a_clone_is_fetched_only_when_asked_for():
    source = Repo("origin")
    commit = source.commit(0, "Start", {"a.py": "x = 1\n"})
    pinned = CorpusRepository(url=source.path.as_uri())
    with pytest.raises(InputError, match="--fetch"):
        Clones("clones").find(pinned)
    clone = Clones("clones", fetch=True).find(pinned)
    assert source.git("-C", str(clone.resolve()), "rev-parse", "HEAD") == commit
    with pytest.raises(InputError, match="could not clone"):
        Clones("clones", fetch=True).find(CorpusRepository(url=f"{source.path.as_uri()}-absent"))
    assert list(clone.parent.iterdir()) == [clone]


def test_a_corpus_with_few_fixes_is_refused():
    for name in ("one", "two"):
        buggy_repo(name, weeks=20)
    Path("corpus.yaml").write_text("repositories: [{url: one}, {url: two}]\nrun: {jobs: 1}")
    with pytest.raises(InputError, match="earlier stages"):
        train_corpus("corpus.yaml", stage="prune")
    with pytest.raises(InputError, match="too few fixes"):
        train_corpus("corpus.yaml")
