"""What each release stored still opens, and means the same. Never write these samples again."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest
from pytest import approx
from ruamel.yaml import YAML

import faultcast
from faultcast.project.scaffold import create_project
from faultcast.reliability import architecture, blocks, chains, fault_trees, growth, scenarios
from faultcast.report.experiments.page import comparison_report
from faultcast.training.data.ingest import ingest
from faultcast.training.settings import DataSettings, load_settings
from faultcast.training.tracking.client import connected, experiment_id
from faultcast.training.tracking.comparison import compare
from faultcast.training.tracking.evidence import seen_rows
from faultcast.training.tracking.registry import load_registered
from releases import samples
from repositories import busy_repo
from support import SAMPLES, modules, only

SYSTEMS = {
    "architecture": (architecture, architecture.load_architecture, 0.9893481639),
    "blocks": (blocks, blocks.load_system, 0.9936214359),
    "chain": (chains, chains.load_chain, 0.1185879974),
}
SECOND = samples.FOLDER / "0.2.0"
SCORES = {
    model: scores
    for path in sorted(samples.FOLDER.glob("scores/*.json"))
    for model, scores in json.loads(path.read_text()).items()
}


@pytest.fixture(scope="module")
def scored_inputs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("scored")
    samples.write_inputs(folder)
    return folder


@pytest.mark.xdist_group("stored models")
@pytest.mark.parametrize("stored", SCORES)
def test_a_stored_model_gives_the_scores_of_its_release(stored, scored_inputs):
    found = samples.scores(samples.FOLDER / stored, scored_inputs)
    for command, columns in SCORES[stored].items():
        assert "probability" in columns
        # A percentile is no score of the model's: it ranks a change among the repository's others,
        # and which of those count has been corrected since.
        for name, values in ((n, v) for n, v in columns.items() if n != "percentile"):
            # The graphs compute in 32 bits, and the output has six decimals.
            expected = values if name in ("module", "commit") else approx(values, 2e-6, 2e-6)
            assert found[command][name] == expected, (command, name)


def test_every_stored_model_has_scores():
    assert {samples.FOLDER / name for name in SCORES} == set(samples.FOLDER.rglob("*.fcm"))


@pytest.mark.parametrize("name", ["fault-tree.yaml", "fault-tree.xml"])
def test_a_fault_tree_gives_the_same_probability(name):
    tree = fault_trees.load_fault_tree(SECOND / name)
    assert fault_trees.analyse(tree, time=720).probability == approx(0.000230354, abs=1e-9)


@pytest.mark.parametrize("kind", SYSTEMS)
def test_a_system_model_gives_the_same_reliability(kind):
    api, load, reliability = SYSTEMS[kind]
    result = api.summary(api.analyse(load(SAMPLES / f"{kind}.yaml"), time=100))
    assert result["reliability"] == approx(reliability, abs=1e-9)


@pytest.mark.parametrize("load", [*(system[1] for system in SYSTEMS.values()), load_settings])
def test_a_newer_file_is_refused_for_its_version_and_not_for_its_keys(load):
    Path("new.yaml").write_text("format_version: 2\nsomething_new: 1\n")
    with pytest.raises(faultcast.InputError, match="version 2 is newer"):
        load(Path("new.yaml"))


def test_a_mined_table_trains_and_its_model_keeps_its_rules(cli):
    settings = only("logistic_regression", split={"protocols": []})
    run = faultcast.train(SAMPLES / "mined.csv", settings=settings)
    stored = pd.read_csv(SAMPLES / "scores.csv")
    busy_repo("repo")
    for model in (run.model, SAMPLES / "mined.fcm"):
        cli("score", "repo", "--model", model, "--out", "scores.csv")
        scores = pd.read_csv("scores.csv")
        assert scores["module"].equals(stored["module"])  # part2/ is still left out.
    pd.testing.assert_frame_equal(scores[stored.columns], stored, atol=1e-5)


def test_a_mined_table_with_the_baseline_risk_trains():
    settings = only("logistic_regression", split={"protocols": []})
    trained = faultcast.train(SECOND / "mined.csv", settings=settings).model
    for model in (trained, SECOND / "mined.fcm"):
        assert "baseline_risk" in faultcast.load_model(model).metrics


def test_scores_traces_and_fixes_feed_the_reliability_models():
    scores = SAMPLES / "scores.csv"
    flow = architecture.load_architecture(traces=SAMPLES / "traces.csv")
    shares = architecture.summary(architecture.analyse(flow, scores=scores))["modules"]
    assert (flow.states, sum(module["share"] for module in shares)) == (4, approx(1))
    history = growth.read_history(SAMPLES / "fixes.csv")
    prior = growth.read_prior(scores, history)
    assert (history.failures, history.span) == (89, 1793)
    assert (prior.faults, prior.time, prior.window) == (approx(18.598785), 1807, 360)


def test_a_round_of_scenarios_steers_the_next():
    usage = scenarios.load_usage(SAMPLES / "architecture.yaml")
    plain, steered = (
        scenarios.summary(scenarios.plan(usage, results=results))["scenarios"]
        for results in (None, SAMPLES / "scenarios.csv")
    )
    assert steered and steered != plain


def test_a_projects_stages_still_exist_and_write_the_same_files():
    modules(80).to_csv("app.csv", index=False)
    create_project(Path("project"), [Path("app.csv")], {})
    old, new = (
        YAML(typ="safe").load(path)["stages"]
        for path in (SAMPLES / "project/stages.yaml", Path("project/dvc.yaml"))
    )
    for name, stage in old.items():
        assert new[name]["cmd"] == stage["cmd"]
        assert all(out in new[name]["outs"] for out in stage["outs"])
    assert load_settings(SAMPLES / "project/settings.yaml").data.tables == ("data/raw/app.csv",)


def track_the_sample(folder=SAMPLES / "run", model="faultcast", **tags):
    """Through the client, since the database's own layout is MLflow's to keep."""
    stored = json.loads(folder.with_suffix(".json").read_text())
    with connected(create=True) as client:
        experiment = experiment_id(client, model or "faultcast-corpus")
        run = client.create_run(experiment, tags=stored["tags"] | tags, run_name="sample").info
        for name, value in stored["params"].items():
            client.log_param(run.run_id, name, value)
        for name, value in stored["metrics"].items():
            client.log_metric(run.run_id, name, value)
        client.log_artifacts(run.run_id, shutil.copytree(folder, folder.name))
        client.set_terminated(run.run_id)
        if model:
            client.create_registered_model(model)
            client.create_model_version(model, run.artifact_uri, run.run_id)
            client.set_registered_model_alias(model, "champion", "1")
    return stored


def test_a_tracked_run_is_compared_loaded_and_challenged():
    stored, columns = track_the_sample(), ["file", "loc", "churn", "bugs"]
    comparison = compare(None, "roc_auc", 5, with_curves=True)
    (run,) = comparison["runs"]
    assert (run["scores"]["roc_auc"], run["champion"]) == (stored["metrics"]["roc_auc"], True)
    assert run["votes"].keys() == {"loc", "churn"}
    assert "Precision and recall" in comparison_report(comparison)
    assert len(load_registered("models:/faultcast@champion").score(modules(5))) == 5

    seen = seen_rows(ingest([modules(80)[columns]], DataSettings()))
    assert seen == json.loads((SAMPLES / "run/seen_rows.json").read_text())
    notes, settings = [], only("logistic_regression", track={"enabled": True})
    faultcast.train(modules(200, seed=1)[columns], settings=settings, note=notes.append)
    assert "on 200 rows that neither has seen" in notes[-1]


def test_a_run_of_the_second_release_is_compared_and_loaded_beside_its_corpus_run():
    stored = track_the_sample(SECOND / "run")
    track_the_sample(SECOND / "corpus-run", model=None)
    comparison = compare(None, "roc_auc", 5, with_curves=True)
    (run,) = (each for each in comparison["runs"] if each["champion"])
    assert run["scores"]["roc_auc"] == stored["metrics"]["roc_auc"]
    assert "Precision and recall" in comparison_report(comparison)
    scores = load_registered("models:/faultcast@champion").score(modules(20, seed=9))
    expected = SCORES["0.2.0/run/model.fcm"]["score unseen.csv"]["probability"]
    assert list(scores["probability"]) == approx(expected, abs=2e-6)


def test_a_run_of_a_newer_format_is_refused():
    track_the_sample(**{"faultcast.format_version": "2"})
    with pytest.raises(faultcast.InputError, match="newer faultcast"):
        compare(None, "roc_auc", 5, with_curves=False)


def test_a_stored_model_still_knows_its_training_rows():
    mixed = pd.concat([modules(100).head(80), modules(100, seed=1)])
    metrics = faultcast.evaluate(SAMPLES / "seen.fcm", mixed).metrics
    assert metrics["seen_rows"] == {"count": 80, "left_out": True}
