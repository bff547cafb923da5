"""A project from `init`, through new releases, a holdout, a rollback and a colleague's clone.

The stages run in this process, which is quicker. DVC itself says what is stale, pushes and pulls.
"""

import hashlib
import json
import shutil
import subprocess
from contextlib import chdir
from pathlib import Path

import pandas as pd
import pytest
from dvc.repo import Repo
from dvc.stage import run as dvc_run
from ruamel.yaml import YAML
from typer.testing import CliRunner

import faultcast
from faultcast.cli.main import app
from faultcast.project.scaffold import create_project
from faultcast.training.tracking.client import connected
from faultcast.training.tracking.comparison import read_index
from faultcast.training.tracking.promotions import releases_of
from support import merged, modules, only

CONFIG = Path("configs/default.yaml")


@pytest.fixture
def project(monkeypatch):
    def in_this_process(executable, command, **_):
        done = CliRunner().invoke(app, command.split()[1:], catch_exceptions=False)
        if done.exit_code:
            raise ValueError(done.stderr)

    monkeypatch.setattr(dvc_run, "_run", in_this_process)
    monkeypatch.setenv("DVC_SITE_CACHE_DIR", str(Path("site").resolve()))
    monkeypatch.setenv("DVC_NO_ANALYTICS", "1")
    modules(300, 0).to_csv("app-1.0.csv", index=False)
    create_project(Path("project"), [Path("app-1.0.csv")], {})
    monkeypatch.chdir("project")
    quick = only("logistic_regression", data={"tables": ["data/raw/app-*.csv"]})
    change(merged(quick, {"track": {"enabled": True}}))


def change(settings):
    YAML(typ="safe").dump(merged(YAML(typ="safe").load(CONFIG), settings), CONFIG)


def dvc(command, *arguments):
    with Repo() as repository:
        return getattr(repository, command)(*arguments)


def result(name):
    return json.loads(Path("results", name).read_text())


def git(*arguments):
    identity = ["-c", "user.name=Test", "-c", "user.email=test@example.invalid"]
    subprocess.run(["git", *identity, *arguments], check=True, capture_output=True)


def test_a_models_life_under_dvc(project, tmp_path, monkeypatch):
    unlabelled = modules(300, 2).drop(columns="bugs")
    dvc("reproduce")
    assert result("reliability.json")["project"] == "app-1.0"

    # A labelled release, the metrics of newer code, and a holdout outside the project.
    modules(300, 1).to_csv("data/raw/app-1.1.csv", index=False)
    unlabelled.to_csv("data/new/app-1.2.csv", index=False)
    modules(300, 8).to_csv("../holdout.csv", index=False)
    change({"track": {"holdout": "../holdout.csv"}})
    dvc("reproduce")
    assert dvc("status") == {}
    assert (
        result("promotion.json")["promoted"] and result("champion/champion.json")["version"] == "2"
    )
    expected = faultcast.load_model("models:/faultcast/2").score(unlabelled)
    assert pd.read_csv("results/scores/app-1.2.csv")["probability"].equals(expected["probability"])
    assert result("monitoring/app-1.2.json")["verdict"] == "ok"
    reliability = result("reliability.json")
    assert reliability["project"] == "app-1.2"
    assert reliability["expected_faults"]["value"] == pytest.approx(
        expected["expected_faults"].sum()
    )
    digest = hashlib.sha256(Path("../holdout.csv").read_bytes()).hexdigest()
    assert read_index(None).runs[0].tags["faultcast.holdout_sha256"] == digest
    with connected(create=False) as client:
        seen = [(one["table"], one["version"]) for one in releases_of(client, "faultcast")]
    assert seen == [("app-1.1", "1"), ("app-1.2", "2")]

    # The replaced holdout makes the contest run again, and the rollback stands.
    faultcast.promote(rollback=True)
    modules(300, 9).to_csv("../holdout.csv", index=False)
    assert "register" in dvc("status")
    dvc("reproduce")
    assert (result("promotion.json")["cause"], result("champion/champion.json")["version"]) == (
        "rolled_back",
        "1",
    )
    expected = faultcast.load_model("models:/faultcast/1").score(unlabelled)
    assert pd.read_csv("results/scores/app-1.2.csv")["probability"].equals(expected["probability"])

    with Repo() as repository, repository.config.edit() as config:
        config["remote"]["store"], config["core"]["remote"] = (
            {"url": str(tmp_path / "remote")},
            "store",
        )
    dvc("add", "data/new/app-1.2.csv")
    dvc("push")
    git("add", "-A")
    git("commit", "-qm", "Three releases")
    git("clone", ".", "../clone")
    monkeypatch.chdir("../clone")
    dvc("pull")
    assert Path("data/new/app-1.2.csv").is_file()
    assert faultcast.score(unlabelled, model="models:/faultcast@champion")["probability"].equals(
        expected["probability"]
    )

    # The clone has no store, and still knows the champion and the rollback.
    shutil.copytree("../project/data/raw", "data/raw", dirs_exist_ok=True)
    unlabelled.assign(loc=unlabelled["loc"] / 1000).to_csv("data/new/app-1.2.csv", index=False)
    with pytest.raises(Exception, match="reliability") as failure:
        dvc("reproduce")
    assert "broken" in str(failure.value.__cause__)
    assert result("promotion.json")["cause"] == "rolled_back"
    assert result("monitoring/app-1.2.json")["verdict"] == "broken"

    # A champion that the clone chose comes back, and the project's own store takes it over.
    monkeypatch.chdir("../project")
    modules(300, 3).to_csv("../app-1.3.csv", index=False)
    with chdir("../clone"):
        settings = only("logistic_regression", track={"enabled": True})
        chosen = faultcast.train("../app-1.3.csv", "../out", settings=settings)
        faultcast.promote(chosen.run_id)
        CliRunner().invoke(app, ["stage", "champion"], catch_exceptions=False)
    shutil.copytree("../clone/results/champion", "results/champion", dirs_exist_ok=True)
    CliRunner().invoke(app, ["stage", "champion"], catch_exceptions=False)
    assert Path("results/champion/model.fcm").read_bytes() == Path("../out/model.fcm").read_bytes()
