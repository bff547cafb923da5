"""The real dvc.yaml and stage scripts, in a copy of the project, with quick settings."""

import json
import os
import re
import shutil
import subprocess
from pathlib import Path

from ruamel.yaml import YAML

import faultcast
from support import ROOT, merged, modules, only

CONFIG = Path("configs/default.yaml")


def run(command):
    environment = os.environ | {"DVC_SITE_CACHE_DIR": str(Path(".dvc/tmp/site").resolve())}
    done = subprocess.run(command.split(), capture_output=True, text=True, env=environment)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout + done.stderr


def stages_run(output):
    return re.findall(r"Running stage '(\w+)'", output)


def copy_the_project():
    for name in ("src", "pipelines", "configs"):
        shutil.copytree(ROOT / name, name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in (
        "dvc.yaml",
        ".dvcignore",
        ".gitignore",
        ".dvc/config",
        ".dvc/.gitignore",
        "data/raw/.gitignore",
    ):
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, name)
    modules().to_csv("data/raw/app.csv", index=False)
    yaml, quick = (
        YAML(typ="safe"),
        only("svm", "decision_tree", data={"tables": ["data/raw/app.csv"]}),
    )
    yaml.dump(merged(yaml.load(CONFIG), quick), CONFIG)
    for command in (
        "init -q",
        "config user.name test",
        "config user.email test@example.invalid",
        "add .",
        "commit -qm start",
    ):
        run(f"git {command}")


def test_the_pipeline_reproduces_shares_and_reruns_only_what_changed(tmp_path_factory, warm_path):
    copy_the_project()
    first = run("dvc repro")
    assert len(stages_run(first)) == 14
    assert "R(100) (illustrative)" in first
    assert stages_run(run("dvc repro")) == []

    faultcast.train(out="direct", config=CONFIG)
    for name in ("model.fcm", "metrics.json", "predictions.csv", "reliability.json"):
        assert Path("results", name).read_bytes() == Path("direct", name).read_bytes()

    run(f"dvc remote add --local -d folder {tmp_path_factory.mktemp('remote')}")
    run("dvc push")
    for folder in ("results", "data/stages", ".dvc/cache"):
        shutil.rmtree(folder)
    run("dvc pull")
    assert Path("results/model.fcm").read_bytes() == Path("direct/model.fcm").read_bytes()

    before = json.loads(Path("results/summary.json").read_text())
    changed = stages_run(run(f"dvc exp run -S {CONFIG}:learners.svm.C=0.01"))
    assert changed[:2] == ["learn_classical", "stack"]
    assert json.loads(Path("results/summary.json").read_text()) != before
    assert "index.html" in run("dvc plots show")
