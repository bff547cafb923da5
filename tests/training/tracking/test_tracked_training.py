import json
import os
import shutil
import signal
import socket
import subprocess
import sys
import time
import urllib.error
import urllib.request
from contextlib import contextmanager
from pathlib import Path

import pytest
from typer.testing import CliRunner

import faultcast
from faultcast.cli.main import app
from faultcast.training.tracking.client import mlflow
from faultcast.training.tracking.comparison import read_index
from faultcast.training.tracking.decision import decide
from faultcast.training.tracking.paired import MEASURES
from faultcast.training.tracking.promotions import champion_history
from faultcast.training.tracking.registry import load_registered
from support import modules, only

pytestmark = pytest.mark.xdist_group("mlflow")
TRACKED = {"enabled": True, "model_name": "app"}


@pytest.fixture(scope="module")
def history(tmp_path_factory):
    """Five runs in one store, and the notes with which each ended."""
    folder = tmp_path_factory.mktemp("tracked")
    uri = f"sqlite:///{folder}/runs.db"
    for name, seed in (("first", 0), ("later", 1), ("unseen", 2)):
        modules(400, seed).to_csv(folder / f"{name}.csv", index=False)
    weak = {"data": {"ignore": ["churn"]}}
    holdout = {"holdout": str(folder / "unseen.csv")}
    plans = [
        (["first"], weak | {"tune": {"method": "random", "trials": 2}}, {}),
        (["first"], {}, {"promote": False}),
        (["first"], {}, {"holdout": str(folder / "first.csv")}),
        (["first", "later"], {}, {}),
        (["first"], weak, holdout),
    ]
    runs, notes = [], []
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("MLFLOW_TRACKING_URI", uri)
        for number, (tables, changes, track) in enumerate(plans):
            said = []
            settings = only("svm", "decision_tree", track=TRACKED | track, **changes)
            paths = [folder / f"{name}.csv" for name in tables]
            runs.append(
                faultcast.train(paths, folder / str(number), settings=settings, note=said.append)
            )
            notes.append(said[-1])
    return uri, runs, notes


@pytest.fixture
def uri(history, monkeypatch):
    monkeypatch.setenv("MLFLOW_TRACKING_URI", history[0])
    return history[0]


def test_a_run_has_its_children_trials_hashes_and_files(history, uri):
    client, first = mlflow.MlflowClient(uri), history[1][0]
    run = client.get_run(first.run_id)

    def children(parent):
        return client.search_runs([run.info.experiment_id], f"tags.mlflow.parentRunId = '{parent}'")

    assert run.data.metrics["roc_auc"] == first.metrics["models"]["stack_full"]["roc_auc"]
    assert (
        run.data.metrics["size_alone.roc_auc"] == first.metrics["models"]["size_alone"]["roc_auc"]
    )
    assert run.data.params["split.folds"] == "3"
    assert run.data.tags["data.sha256.first"] == first.metrics["data"]["tables"][0]["sha256"]
    learners = {child.info.run_name: child.info.run_id for child in children(first.run_id)}
    assert set(learners) == {"svm", "decision_tree", "stack_full"}
    assert len(children(learners["svm"])) == 2 * 4
    files = {entry.path for entry in client.list_artifacts(first.run_id)}
    assert files >= {"model.fcm", "report.html", "votes.csv", "figures"}
    assert not list(first.model.parent.parent.rglob("*.pkl"))


def test_the_alias_moves_only_on_evidence_from_rows_that_neither_saw(history):
    expected = [
        "Version 1 is now the champion: there was no champion",
        "Version 1 stays the champion: the new model passed, but automatic promotion is turned off",
        "Version 1 stays the champion: a comparison needs",
        "Version 4 is now the champion: on 400 rows that neither has seen",
        "Version 4 stays the champion: on 400 rows that neither has seen",
    ]
    for start, note in zip(expected, history[2], strict=True):
        assert start in note


def test_the_history_has_each_move_once(uri):
    moves = [(p["version"], p["previous"], p["how"]) for p in champion_history()[0]["promotions"]]
    assert moves == [("4", "1", "contest"), ("1", None, "first")]


def test_paired_differences_agree_with_the_tracked_scores_in_every_measure(history, uri):
    index = read_index(None)
    picked = [run for run in index.runs if run.run_id in [r.run_id for r in history[1][:2]]]
    for by in MEASURES:
        decision = decide(index, picked, by)
        best, other = (run["scores"][by] for run in decision["runs"])
        (gap,) = decision["verdicts"][0]["differences"]
        assert gap["value"] == pytest.approx(best - other), by


def command(*arguments):
    """Run in this process, which has already spent seconds on importing MLflow."""
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)


def test_the_champion_scores_from_the_command_line(history, uri):
    modules(20, 5).to_csv("new.csv", index=False)
    scores = [
        json.loads(command("score", "new.csv", "--json", "--model", model).stdout)
        for model in ("models:/app@champion", history[1][3].model)
    ]
    assert scores[0] == scores[1]
    with pytest.raises(faultcast.InputError, match="not in the registry"):
        load_registered("models:/app@best")


def test_compare_ranks_within_groups_and_warns_across_them(history, uri):
    done = command("compare", "--json", "--report", "runs.html")
    runs = json.loads(done.stdout)["runs"]
    assert [(run["group"], run["rank"]) for run in runs] == [(1, 1), (1, 2), (1, 3), (1, 4), (2, 1)]
    aucs = [run["scores"]["roc_auc"] for run in runs[:4]]
    assert aucs == sorted(aucs, reverse=True)
    assert runs[3]["settings"]["data.ignore"] == "['churn']"
    assert [run["model"] for run in runs if run["champion"]] == ["app/4"]
    assert "differ in their data" in done.stderr
    assert "Group 2: first, later" in Path("runs.html").read_text()


def test_compare_creates_no_store():
    with pytest.raises(faultcast.InputError, match="no runs are tracked here"):
        read_index(None)
    assert list(Path().iterdir()) == []


def test_mlflow_serves_a_moved_projects_model_and_names_a_missing_column(history, monkeypatch):
    original, moved = history[1][0].model.parent.parent, Path("renamed").resolve()
    expected = faultcast.load_model(history[1][1].model)
    shutil.copytree(original, moved)
    monkeypatch.setenv("MLFLOW_TRACKING_URI", f"sqlite:///{moved}/runs.db")
    load_registered("models:/app/2")  # Any use by faultcast repairs the store's paths.
    source = mlflow.MlflowClient().get_model_version_download_uri("app", "2")
    assert source.startswith(moved.as_uri())
    inputs = mlflow.models.get_model_info("models:/app/2").signature.inputs.input_names()
    assert inputs[: len(expected.metrics)] == expected.metrics

    table = modules(20, 5).astype({"loc": int})
    table.loc[3, "noise"] = None
    scores = expected.score(table).to_dict("records")
    # Spellings that no signature could list.
    renamed = table.rename(columns={"loc": "Loc - total", "churn": "cHurn", "file": "File Name"})
    assert mlflow.pyfunc.load_model("models:/app/2").predict(renamed).to_dict("records") == scores
    with serving("models:/app/2") as post:
        split = f'{{"dataframe_split": {table.to_json(orient="split", index=False)}}}'
        assert post(split, "application/json") == (200, {"predictions": scores})
        records = f'{{"dataframe_records": {renamed.to_json(orient="records")}}}'
        assert post(records, "application/json") == post(split, "application/json")
        assert post(renamed.to_csv(index=False)) == (200, {"predictions": scores})
        names = ["007", "1.10", "NA", "1e3"]
        odd = table.head(4).drop(columns="file").assign(module=names).to_csv(index=False)
        assert [row["module"] for row in post(odd)[1]["predictions"]] == names
        in_thousands = table.assign(loc=table["loc"] / 1000).to_csv(index=False)
        assert post(in_thousands)[1]["predictions"][0]["flags"].startswith("broken column: loc")
        for wrong, message in (
            (table.drop(columns="churn"), "missing columns that the model needs: 'churn'."),
            (table[["bugs"]], "missing columns that the model needs: 'loc', "),
            (table.assign(loc="large"), "'large'"),
        ):
            status, answer = post(wrong.to_csv(index=False))
            assert status == 400 and message in answer["message"].rpartition("Error: ")[2]


@contextmanager
def serving(model):
    """Run `mlflow models serve`, and yield a function that posts to it."""
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    command = f"mlflow models serve -m {model} -h 127.0.0.1 -p {port} --env-manager local"
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    server = subprocess.Popen(
        command.split(), env=os.environ | {"PATH": path}, start_new_session=True
    )
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))

    def post(body, kind="text/csv"):
        address = f"http://127.0.0.1:{port}/invocations"
        request = urllib.request.Request(address, body.encode(), {"Content-Type": kind})
        try:
            return 200, json.load(direct.open(request, timeout=60))
        except urllib.error.HTTPError as error:
            return error.code, json.load(error)

    try:
        for _ in range(480):
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", port)) == 0 or server.poll() is not None:
                    break
            time.sleep(0.5)
        yield post
    finally:
        os.killpg(server.pid, signal.SIGTERM)
        server.wait()
