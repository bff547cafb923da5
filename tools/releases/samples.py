"""Freeze what a release stores, and score with each stored model."""

import io
import json
import shutil
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import ZipFile

import pandas as pd

import faultcast
from releases.outputs import run
from releases.repository import write_repository
from support import ROOT, modules

FOLDER = ROOT / "tests" / "samples"
Scores = dict[str, dict[str, list]]

_COLUMNS = ("module", "commit", "probability", "expected_faults", "predicted", "percentile")
_CORPUS = {"repositories": [{"url": f"r{seed}"} for seed in range(1, 7)], "run": {"jobs": 1}}
_QUICK = {
    "split": {"folds": 2, "inner_folds": 3},
    "learners": {
        name: {"n_estimators": 20}
        for name in ("random_forest", "extra_trees", "anchored_trees", "lightgbm")
    },
    "evaluate": {"resamples": 100},
    "run": {"jobs": 1},
}
_MAKING = (
    "mine project --out mined.csv",
    "train mined.csv --config quick.yaml --out mined --no-evaluate --no-track",
    "train table.csv --config quick.yaml --out table",
    "corpus corpus.yaml --out corpus",
    "init table.csv --out scaffold",
    "blocks fault-tree.yaml --save fault-tree.xml",
)
_KEPT = {
    "mined.csv": "mined.csv",
    "mined/model.fcm": "mined.fcm",
    "scaffold/configs/default.yaml": "project/settings.yaml",
    "scaffold/dvc.yaml": "project/stages.yaml",  # Under its own name, DVC would run it.
    "fault-tree.yaml": "fault-tree.yaml",
    "fault-tree.xml": "fault-tree.xml",
}


def write_inputs(folder: Path) -> None:
    write_repository(folder / "project")
    modules(20, seed=9).to_csv(folder / "unseen.csv", index=False)


def scores(model: Path, folder: Path) -> Scores:
    """Return what each command that takes this model gives, in a folder from `write_inputs`."""
    with ZipFile(model) as archive:
        manifest = json.loads(archive.read("manifest.json"))
    commands = ["score unseen.csv"]
    if manifest.get("labelling"):
        commands = ["score project", "score project --level file"]
    elif "repository" in manifest["format"]:
        commands = ["score project", "score project --level file", "review project --base HEAD~3"]
        commands.append("review project --commits HEAD~20..HEAD")
    shutil.copy(model, folder / "stored.fcm")
    found = {}
    for command in commands:
        table = pd.read_csv(io.StringIO(run(f"{command} --model stored.fcm --format csv", folder)))
        found[command] = table.filter(_COLUMNS).to_dict("list")
    return found


def record_scores(release: str, models: list[Path]) -> None:
    with TemporaryDirectory() as folder:
        write_inputs(Path(folder))
        lines = [
            f"{json.dumps(model.relative_to(FOLDER).as_posix())}: "
            + json.dumps(scores(model, Path(folder)))
            for model in models
        ]
    (FOLDER / "scores" / f"{release}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


def freeze(release: str) -> None:
    target, package = FOLDER / release, Path(faultcast.__file__).parent
    (target / "project").mkdir(parents=True)
    shutil.copy(next(package.rglob("repository.fcm")), target)
    with TemporaryDirectory() as name:
        folder = Path(name)
        write_inputs(folder)
        for seed in range(1, 7):
            write_repository(folder / f"r{seed}", seed)
        modules(300).to_csv(folder / "table.csv", index=False)
        (folder / "quick.yaml").write_text(json.dumps(_QUICK))
        (folder / "corpus.yaml").write_text(json.dumps(_CORPUS))
        shutil.copy(ROOT / "configs/fault-trees/cooling.yaml", folder / "fault-tree.yaml")
        for command in _MAKING:
            run(command, folder)
        for source, kept in _KEPT.items():
            shutil.copy(folder / source, target / kept)
        _freeze_run(folder, "faultcast", target / "run")
        _freeze_run(folder, "faultcast-corpus", target / "corpus-run")
    record_scores(release, sorted(target.rglob("*.fcm")))


def _freeze_run(folder: Path, experiment: str, target: Path) -> None:
    """Keep a run's values, and the artifacts that faultcast reads. The database is MLflow's."""
    import mlflow

    client = mlflow.MlflowClient(f"sqlite:///{folder}/mlflow.db")
    found = client.search_runs([client.get_experiment_by_name(experiment).experiment_id])
    (tracked,) = (each for each in found if "mlflow.parentRunId" not in each.data.tags)
    stored = tracked.data.to_dictionary()
    stored["tags"] = {k: v for k, v in stored["tags"].items() if not k.startswith("mlflow.")}
    target.with_suffix(".json").write_text(json.dumps(stored, indent=0) + "\n")
    target.mkdir()
    for path in next(folder.rglob(f"{tracked.info.run_id}/artifacts")).iterdir():
        if path.suffix in (".fcm", ".json", ".csv"):
            shutil.copy(path, target)
