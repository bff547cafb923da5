"""dvc.yaml against the table of stages, and against the code that each stage imports."""

import ast
from functools import cache
from pathlib import Path

import pytest
from ruamel.yaml import YAML

from faultcast.stages.on_disk import WORKING_FILES, path_of
from faultcast.stages.table import DVC_STAGES as STAGES
from faultcast.training.learners.registry import LEARNERS
from support import ROOT

DVC = YAML(typ="safe").load(ROOT / "dvc.yaml")["stages"]


def file_of(module):
    path = Path("src", *module.split("."))
    return next((p for p in (path.with_suffix(".py"), path / "__init__.py") if exists(p)), None)


def exists(path):
    return (ROOT / path).is_file() and path.name in {p.name for p in (ROOT / path).parent.iterdir()}


@cache
def import_statements(file):
    """Return the imports that can run, also inside functions, and those only for type checkers."""
    tree = ast.parse((ROOT / file).read_text("utf-8"))
    guards = [n for n in ast.walk(tree) if isinstance(n, ast.If)]
    typed = {n for g in guards if ast.unparse(g.test) == "TYPE_CHECKING" for n in ast.walk(g)}
    imports = [n for n in ast.walk(tree) if isinstance(n, ast.Import | ast.ImportFrom)]
    return [n for n in imports if n not in typed], [n for n in imports if n in typed]


def homes_of(module, name):
    """Yield the modules that `from module import name` loads, following a package's lazy names."""
    yield from (module, f"{module}.{name}")
    if (file := file_of(module)) and file.name == "__init__.py":
        for statement in import_statements(file)[1]:
            if name in [alias.name for alias in statement.names]:
                yield from homes_of(statement.module, name)


@cache
def imported_modules(file):
    modules = set()
    for statement in import_statements(file)[0]:
        for alias in statement.names:
            is_from = isinstance(statement, ast.ImportFrom)
            modules.update(homes_of(statement.module, alias.name) if is_from else [alias.name])
    return modules


def files_imported_by(name):
    script = Path(DVC[name]["cmd"].split()[1])
    waiting = [*imported_modules(script), *(s.module for s in STAGES if s.name == name)]
    found = {script}
    while waiting:
        module = waiting.pop()
        if module.startswith("faultcast") and (file := file_of(module)) and file not in found:
            found.add(file)
            waiting += [module.rpartition(".")[0], *imported_modules(file)]
    return found


def unlisted(name, dependencies):
    listed = set(map(Path, dependencies))
    return sorted(str(f) for f in files_imported_by(name) if not listed & {f, *f.parents})


@pytest.mark.parametrize("name", DVC)
def test_dvc_lists_every_module_that_a_stage_imports(name):
    assert unlisted(name, DVC[name]["deps"]) == [], f"Add these to the deps of {name} in dvc.yaml."


def test_a_module_that_is_imported_indirectly_or_late_would_be_noticed():
    dependencies = [path for path in DVC["select"]["deps"] if not path.endswith("neural")]
    assert "src/faultcast/training/neural/runtime.py" in unlisted("select", dependencies)


def test_every_listed_source_exists():
    paths = {path for stage in DVC.values() for path in stage["deps"]}
    assert [
        p for p in paths if p.startswith(("src", "pipelines")) and not (ROOT / p).exists()
    ] == []


def test_dvc_has_the_tables_stages_with_their_inputs_and_outputs():
    assert sorted(DVC) == sorted(stage.name for stage in STAGES)
    for name, listed in DVC.items():
        for key, side in (("deps", "inputs"), ("outs", "outputs")):
            results = {r for stage in STAGES if stage.name == name for r in getattr(stage, side)}
            working = {p for p in listed[key] if str(p).startswith(WORKING_FILES.as_posix())}
            assert working == {path_of(result).as_posix() for result in results}


def test_a_change_to_a_learner_reruns_neither_pruning_nor_selection():
    registry = Path("src/faultcast/training/learners/registry.py")
    for name in ("prune", "select"):
        assert not set(map(Path, DVC[name]["deps"])) & {registry, *registry.parents}


def test_each_learners_settings_belong_to_one_stage():
    for name, learner in LEARNERS.items():
        readers = [
            s for s, stage in DVC.items() if f"'learners.{name}'" in str(stage.get("params"))
        ]
        assert readers == ["learn_networks" if learner.is_network else "learn_classical"]
