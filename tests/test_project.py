import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from ruamel.yaml import YAML

import faultcast
from faultcast.project.scaffold import create_project
from faultcast.training.settings import load_settings
from support import merged, modules, only

CONFIG = Path("configs/default.yaml")


@pytest.fixture(autouse=True)
def _table():
    table = modules(150).rename(columns={"bugs": "trouble"})
    table.to_csv("my app.csv", index=False, sep=";", decimal=",")


def everything():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


def test_dvc_reproduces_a_new_project_as_train_would(cli, monkeypatch):
    cli("init", "my app.csv", "--label", "trouble", "--out", "project")
    monkeypatch.chdir("project")
    yaml = YAML(typ="safe")
    yaml.dump(merged(yaml.load(CONFIG), only("logistic_regression")), CONFIG)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    monkeypatch.setenv("DVC_SITE_CACHE_DIR", str(Path(".dvc/tmp/site").resolve()))
    subprocess.run(["dvc", "repro"], check=True)

    direct = faultcast.train(out="../direct", config=CONFIG)
    assert Path("results/model.fcm").read_bytes() == direct.model.read_bytes()
    assert (direct.reliability["fault_rate"], direct.reliability["illustrative"]) == (None, False)
    assert "up to date" in subprocess.check_output(["dvc", "status"], text=True)
    to_commit = subprocess.check_output(["git", "status", "--short", "-uall"], text=True)
    assert "dvc.lock" in to_commit and "my app" not in to_commit and "results" not in to_commit

    Path("data/stages/parts.json").write_text("{}")
    assert "dvc repro --force" in cli("stage", "prune", code=2).stderr
    assert "'select'" in cli("stage", "selekt", code=2).stderr


def test_it_joins_a_repository_and_keeps_what_is_there():
    subprocess.run(["git", "init", "-q"], check=True)
    Path("data/raw").mkdir(parents=True)
    table = Path(shutil.move("my app.csv", "data/raw"))
    Path(".gitignore").write_text("/results/\n*.log")
    create_project(Path(), [table], {"label": "trouble", "ignore": ["noise"]})
    lines = Path(".gitignore").read_text().splitlines()
    assert (lines[:2], lines.count("/results/")) == (["/results/", "*.log"], 1)
    data = load_settings(CONFIG).data
    assert (data.tables, data.label, data.ignore) == ((table.as_posix(),), "trouble", ("noise",))


@pytest.mark.parametrize(
    ("tables", "label", "present", "message"),
    [
        (["my app.csv"], "trouble", "project/dvc.yaml", "dvc.yaml: it exists"),
        (["my app.csv"], "trouble", "project/data/raw/my app.csv", "app.csv: it exists"),
        (["my app.csv", "old/my app.csv"], "trouble", "old/my app.csv", "Two tables"),
        (["my app.csv"], "troubel", "other", "trouble"),
        (["a-folder"], "trouble", "other", "--out"),
    ],
)
def test_a_refusal_writes_nothing(tables, label, present, message):
    Path(present).parent.mkdir(parents=True, exist_ok=True)
    Path(present).write_text("mine")
    before = everything()
    with pytest.raises(faultcast.InputError, match=message):
        create_project(Path("project"), [*map(Path, tables)], {"label": label})
    assert everything() == before
