import shutil
import subprocess
from pathlib import Path

import pytest
from ruamel.yaml import YAML

import faultcast
from faultcast.project.scaffold import create_project
from faultcast.training.settings import load_settings
from faultcast.training.tracking.comparison import compare
from faultcast.training.tracking.registry import load_registered
from support import merged, modules, only

CONFIG = Path("configs/default.yaml")


@pytest.fixture(autouse=True)
def _table():
    table = modules(150).rename(columns={"bugs": "trouble"})
    table.to_csv("my app.csv", index=False, sep=";", decimal=",")


def everything():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


def run(*command):
    return subprocess.check_output(command, text=True)


def check_a_temporary_experiment_is_tracked_and_never_promoted():
    """Only the first and last stages run again, since DVC has cached the rest."""
    for key, value in (("user.name", "Test"), ("user.email", "test@example.com")):
        run("git", "config", key, value)
    run("git", "add", "-A")
    run("git", "commit", "-qm", "Start")
    run("dvc", "exp", "run", "--temp", "--name", "trial", "-S", f"{CONFIG}:track.enabled=true")
    (tracked,) = compare(None, "roc_auc", 5, with_curves=True)["runs"]
    assert tracked["name"] == "trial" and tracked["curves"] and not tracked["champion"]


def check_dvc_add_versions_a_table():
    table = Path("data/raw/my app.csv")
    content = table.read_bytes()
    run("dvc", "add", str(table))
    assert run("git", "ls-files", "--others", "--exclude-standard") == f"{table}.dvc\n"
    table.unlink()
    run("dvc", "checkout")
    assert table.read_bytes() == content


def test_a_new_project_works_with_dvc_repro_exp_run_and_add(cli, monkeypatch, warm_path):
    cli("init", "my app.csv", "--label", "trouble", "--out", "project")
    monkeypatch.chdir("project")
    yaml = YAML(typ="safe")
    yaml.dump(merged(yaml.load(CONFIG), only("logistic_regression")), CONFIG)
    monkeypatch.setenv("DVC_SITE_CACHE_DIR", str(Path(".dvc/tmp/site").resolve()))
    monkeypatch.setenv("DVC_NO_ANALYTICS", "1")
    run("dvc", "repro")

    direct = faultcast.train(out="../direct", config=CONFIG)
    assert Path("results/model.fcm").read_bytes() == direct.model.read_bytes()
    assert (direct.reliability["fault_rate"], direct.reliability["illustrative"]) == (None, False)
    assert "up to date" in run("dvc", "status")
    to_commit = run("git", "status", "--short", "-uall")
    assert "dvc.lock" in to_commit and "my app" not in to_commit and "results" not in to_commit
    check_a_temporary_experiment_is_tracked_and_never_promoted()
    check_dvc_add_versions_a_table()
    assert "experiment" in faultcast.promote("trial").held_back
    assert load_registered("models:/faultcast@champion").metrics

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
