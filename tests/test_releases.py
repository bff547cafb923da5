"""A program that was written against any release keeps working. See tools/record_release.py."""

import json
import shutil
import sys
from pathlib import Path
from types import ModuleType

import pytest
from ruamel.yaml import YAML
from typer.main import get_command
from typer.testing import CliRunner

import faultcast
from faultcast.cli.main import app
from faultcast.reliability import estimators
from faultcast.reliability.fault_trees import analyse, load_fault_tree
from releases import interface, outputs
from support import SAMPLES, modules

RELEASES = {
    path.stem: json.loads(path.read_text("utf-8"))
    for path in sorted(Path(__file__).with_name("releases").glob("*.json"))
}
FIRST = RELEASES["0.1.0"]
every_release = pytest.mark.parametrize("release", RELEASES.values(), ids=RELEASES)


def python_breaks(release):
    paths = [path for path in release["python"] if "." not in path.partition(":")[2]]
    return interface.breaks(release["python"], interface.python(paths))


@every_release
def test_commands_and_flags_remain(release):
    assert interface.breaks(release["commands"], interface.commands()) == []


@every_release
def test_python_names_arguments_and_attributes_remain(release):
    assert python_breaks(release) == []


@every_release
def test_the_routes_of_the_workbench_remain(release):
    assert interface.breaks(release["workbench"], interface.workbench()) == []


@pytest.fixture(scope="module")
def inputs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("inputs")
    outputs.write_inputs(folder)
    return folder


@pytest.mark.xdist_group("releases")
@pytest.mark.parametrize(
    "command", list({line: 0 for release in RELEASES.values() for line in release["outputs"]})
)
def test_json_keys_and_csv_columns_remain(command, inputs):
    released = {key for release in RELEASES.values() for key in release["outputs"].get(command, ())}
    assert released
    # `undefined` says why a figure is null, and this repaired tree's MTTF no longer is.
    if command == "blocks fault-tree.yaml --samples 100 --json":
        assert analyse(load_fault_tree(inputs / "fault-tree.yaml"), samples=2).mttf > 0
        released.remove(".undefined.mttf")
    assert sorted(released - set(outputs.fields(command, inputs))) == []


def test_removing_or_requiring_a_flag_is_a_break():
    program = get_command(app)
    score = program.commands["score"]
    score.params = [flag for flag in score.params if "--explain" not in flag.opts]
    next(flag for flag in score.params if "--top" in flag.opts).required = True
    del program.commands["chain"]
    assert interface.breaks(FIRST["commands"], interface.commands(program)) == [
        "faultcast score lost --explain",
        "faultcast score now requires --top",
        "faultcast chain is gone",
    ]


def test_removing_a_name_an_argument_or_an_attribute_is_a_break(monkeypatch):
    blocks = ModuleType("faultcast.reliability.blocks")
    blocks.__all__, blocks.summary = ["summary"], lambda outcome: {}
    monkeypatch.setitem(sys.modules, blocks.__name__, blocks)
    monkeypatch.delattr(faultcast.Model, "score")
    assert {
        "faultcast.reliability.blocks:load_system is gone",
        "faultcast.reliability.blocks:summary lost result=",
        "faultcast:Model lost .score",
    } <= set(python_breaks(FIRST))


def test_changing_the_constructor_of_a_result_is_a_break(monkeypatch):
    path = "faultcast.reliability.estimators:Estimate"
    monkeypatch.setattr(estimators.Estimate, "__init__", lambda self, source: None)
    found = interface.breaks({path: FIRST["python"][path]}, interface.python([path]))
    assert {f"{path} lost assumes=", f"{path} now requires source"} <= set(found)


@pytest.mark.parametrize(
    "project", sorted(SAMPLES.parent.glob("*/project")), ids=lambda p: p.parent.name
)
def test_the_project_of_each_release_runs_every_stage(project):
    """Its settings and commands are as `init` wrote them, but for fewer learners and selectors."""
    settings = YAML().load(project / "settings.yaml")
    for name, learner in settings["learners"].items():
        learner["enabled"] = name in ("logistic_regression", "decision_tree")
    settings["select"]["selectors"] = ["stepwise"]
    settings["run"]["jobs"], settings["track"]["enabled"] = 1, False
    for folder in ("configs/architecture", "data/raw"):
        Path(folder).mkdir(parents=True)
    YAML().dump(settings, Path("configs/default.yaml"))
    shutil.copy(project / "stages.yaml", "dvc.yaml")
    modules(200).to_csv(settings["data"]["tables"][0], index=False)

    for stage in YAML(typ="safe").load(Path("dvc.yaml"))["stages"].values():
        assert all(Path(path).exists() for path in stage["deps"])
        done = CliRunner().invoke(app, stage["cmd"].split()[1:], catch_exceptions=False)
        assert done.exit_code == 0, done.output
        for out in [*stage["outs"], *stage.get("metrics", ())]:
            assert Path(out if isinstance(out, str) else next(iter(out))).exists()
    assert len(faultcast.load_model("results/model.fcm").score(modules(5))) == 5
