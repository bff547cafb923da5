"""Promotions and rollbacks in a store, and `compare --on`."""

import json
import os
import signal
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pandas as pd
import pytest
from sklearn.metrics import roc_auc_score
from typer.testing import CliRunner

import faultcast
from faultcast.cli.main import app
from faultcast.training.tracking import promotions
from faultcast.training.tracking.client import connected, mlflow
from faultcast.training.tracking.promotions import (
    champion_history,
    move_alias,
    rolled_back,
)
from stores import restore_released_store
from support import modules, only

pytestmark = pytest.mark.xdist_group("promoting")


def command(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)


def moves():
    (history,) = champion_history()
    return [(p["version"], p["previous"], p["how"]) for p in reversed(history["promotions"])]


@pytest.fixture
def store(tmp_path):
    """The first release's store, where version 3 of `app` has replaced version 1."""
    restore_released_store(tmp_path)


def retrained(*seeds, **changes):
    for seed in seeds:
        modules(300, seed).to_csv(f"app-1.{seed}.csv", index=False)
    track = {"enabled": True, "model_name": "app"} | changes.pop("track", {})
    settings = only("logistic_regression", track=track, **changes)
    return faultcast.train([f"app-1.{seed}.csv" for seed in seeds], settings=settings).promotion


def test_a_rollback_stands_until_a_person_promotes_that_model_again(store):
    assert retrained(7)["promoted"]
    said = command("promote", "--rollback", "--reason", "Bad export").stdout
    assert said == "Version 3 of app is now the champion, in place of version 4.\n"
    assert retrained(7, track={"run_name": "again"})["cause"] == "rolled_back"
    assert retrained(7, seed=1)["cause"] == "rolled_back"
    assert json.loads(Path("faultcast-out/promotion.json").read_text())["cause"] == "rolled_back"

    change = faultcast.promote("app/5", reason="The export was fine")
    assert (change.version, change.previous) == ("5", "3") and "rolled back" in change.held_back
    assert moves()[-3:] == [("4", "3", "contest"), ("3", "4", "rollback"), ("5", "3", "manual")]
    *_, release, promoted, undone, _ = champion_history()[0]["timeline"]
    assert (promoted["how"], undone["how"]) == ("contest", "rollback")
    command("compare", "--report", "runs.html")
    assert "Back to v3" in Path("runs.html").read_text()
    table = pd.read_csv("app-1.7.csv")
    scores = faultcast.load_model("models:/app/3").score(table)["probability"]
    assert (release["table"], release["version"]) == ("app-1.7", "3")
    assert release["roc_auc"] == pytest.approx(roc_auc_score(table["bugs"] > 0, scores))


def test_old_data_and_a_rolled_back_tables_rows_are_known_under_any_name_or_order():
    def trained_on(table):
        table.to_csv("metrics.csv", index=False)
        settings = only("logistic_regression", track={"enabled": True})
        return faultcast.train("metrics.csv", settings=settings).promotion["cause"]

    for seed in (0, 1):
        trained_on(modules(300, seed))
    faultcast.promote("faultcast/2")
    assert trained_on(modules(300, 0)) == "older_data"
    faultcast.promote(rollback=True)
    assert trained_on(modules(300, 1).sort_values("loc")) == "rolled_back"


def test_rollbacks_go_further_back_and_never_forward(store):
    faultcast.promote("app/2")
    assert faultcast.promote(rollback=True).version == "1"
    with pytest.raises(faultcast.InputError, match="no earlier champion"):
        faultcast.promote("app", rollback=True)
    assert faultcast.promote("app/1").previous == "1"
    assert len(moves()) == 4
    with pytest.raises(faultcast.InputError, match="rollback="):
        faultcast.promote()


def test_an_alias_that_was_moved_back_in_mlflow_itself_counts_as_a_rollback(store):
    with connected(create=False) as client:
        assert rolled_back(client, "app") == set()
        client.set_registered_model_alias("app", "champion", "1")
        assert rolled_back(client, "app") == {"3"}


def test_a_model_that_was_not_evaluated_can_be_the_first_champion_but_no_later_one():
    assert retrained(0, split={"protocols": []})["cause"] == "first"
    assert retrained(0, 1, split={"protocols": []})["cause"] == "too_few_rows"


def test_compare_on_a_table_judges_models_of_different_data_on_the_rows_new_to_all(store):
    new = modules(400, 9)
    pd.concat([new, modules(150, 1)]).to_csv("next.csv", index=False)
    done = command("compare", "app/1", "champion", "--on", "next.csv", "--json")
    result = json.loads(done.stdout)
    areas = {
        f"app/{n}": roc_auc_score(
            new["bugs"] > 0, faultcast.load_model(f"models:/app/{n}").score(new)["probability"]
        )
        for n in (1, 3)
    }
    assert {run["model"]: run["scores"]["roc_auc"] for run in result["runs"]} == pytest.approx(
        areas
    )
    assert result["runs"][0]["size_alone"]["roc_auc"] == pytest.approx(
        roc_auc_score(new["bugs"] > 0, new["loc"])
    )
    (verdict,) = result["verdicts"]
    assert (verdict["outcome"], verdict["rows"]) == ("better", 400)
    assert verdict["differences"][0]["value"] == pytest.approx(areas["app/3"] - areas["app/1"])
    assert (
        "is better than"
        in command("compare", "app/1", "--on", "next.csv", "--report", "r.html").stdout
    )
    new.assign(loc=new["loc"] / 1000, bugs=new["bugs"] == 0).to_csv("bad.csv", index=False)
    said = command("compare", "app/2", "app/3", "--on", "bad.csv").stderr
    assert "'loc'" in said.partition("Warning")[2] and "below chance" in said
    modules(150, 1).to_csv("old.csv", index=False)
    with pytest.raises(faultcast.InputError, match="trained on all its rows"):
        command("compare", "app/1", "app/3", "--on", "old.csv")


def test_a_lock_that_a_dead_process_left_is_broken(store, monkeypatch):
    monkeypatch.setattr(promotions, "_LOCK_SECONDS", 0.5)
    with connected(create=False) as client:
        client.set_registered_model_tag("app", "faultcast.lock.dead", "")
        assert move_alias(client, "app", "2", "3", "manual", {})
        assert not [key for key in client.get_registered_model("app").tags if "lock" in key]


@pytest.fixture
def server(store, tmp_path, monkeypatch):
    with connected(create=False):  # This repairs the sample's paths.
        pass
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    start = f"-m mlflow server -h 127.0.0.1 -p {port} -w 1 --backend-store-uri sqlite:///mlflow.db"
    quiet = os.environ | {"MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false"}
    process = subprocess.Popen([sys.executable, *start.split()], env=quiet, start_new_session=True)
    try:
        for _ in range(600):
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", port)) == 0 or process.poll() is not None:
                    break
            time.sleep(0.2)
        monkeypatch.setenv("MLFLOW_TRACKING_URI", f"http://127.0.0.1:{port}")
        monkeypatch.setenv("NO_PROXY", "127.0.0.1")
        yield
    finally:
        os.killpg(process.pid, signal.SIGTERM)
        process.wait()


def test_promotions_at_once_on_a_real_server_lose_no_record(server, monkeypatch):
    move = mlflow.MlflowClient.set_registered_model_alias

    def slowly(*arguments):
        time.sleep(0.3)  # Without the lock, both would now have read the same champion.
        move(*arguments)

    monkeypatch.setattr(mlflow.MlflowClient, "set_registered_model_alias", slowly)
    with ThreadPoolExecutor(2) as pool:
        changes = list(pool.map(faultcast.promote, ["app/1", "app/2"]))
    first, second = moves()[2:]
    assert sorted([first[:2], second[:2]]) == sorted((c.version, c.previous) for c in changes)
    assert (first[1], second[1]) == ("3", first[0])
    assert (champion_history()[0]["champion"], retrained(7)["challenged"]) == (second[0],) * 2
