"""Write a new project's files. Nothing that is already there is replaced."""

import shutil
import subprocess
from collections import Counter
from collections.abc import Mapping, Sequence
from io import StringIO
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML

from faultcast.errors import InputError, listed
from faultcast.messages import tr
from faultcast.tables.writing import replacing, write_text
from faultcast.training.data.ingest import ingest
from faultcast.training.data.public_datasets import RAW
from faultcast.training.settings import load_settings
from faultcast.training.tracking.dvc_workspace import HOLDOUT_LINKS, NEW_TABLES

PIPELINE, CONFIG = Path("dvc.yaml"), Path("configs/default.yaml")

# A wheel carries those two files in `files/`, and a checkout at its root.
_PACKAGED = Path(__file__).with_name("files")
_HOME = _PACKAGED if _PACKAGED.is_dir() else Path(__file__).parents[3]
_IGNORED = (
    # git ignores the tables, but must see the files that `dvc add` writes beside them.
    "/data/raw/**",
    "!/data/raw/**/",
    "!/data/raw/**/*.dvc",
    "!/data/raw/**/.gitignore",
    "!/data/raw/.gitkeep",
    "/data/new/**",
    "!/data/new/**/",
    "!/data/new/**/*.dvc",
    "!/data/new/**/.git*",
    "/data/holdout/.holdout",
    "/data/stages/",
    "/results/",
    "/mlflow.db",
    "/mlartifacts/",
    "/dvc_plots/",
)
_SOURCE_FOLDERS = ("src/", "pipelines/")
_NO_ILLUSTRATION = {"fault_rate": None, "architecture": None, "illustrative": False}
_HEADING = "# The settings of `dvc repro`, a section for each stage.\n\n"


def create_project(folder: Path, tables: Sequence[Path], data: Mapping[str, Any]) -> list[str]:
    """Write a DVC project, and return notes on how its tables were read.

    `data` holds the settings of the `data` section.
    """
    if taken := [folder / name for name in (PIPELINE, CONFIG) if (folder / name).exists()]:
        raise InputError(
            tr("it exists, and would be replaced. Give another --out."),
            kind="conflict",
            place=taken[0],
        )
    copies = _copies(folder, tables)
    dataset = ingest(tables, load_settings(None, {"data": data}).data)
    in_git = _start_git(folder)
    for table, copy in copies.items():
        with replacing(copy) as scratch:
            shutil.copyfile(table, scratch)
    named = [(RAW / table.name).as_posix() for table in tables]
    support = {
        # DVC needs these folders to exist in every checkout, before the first stage starts.
        RAW / ".gitkeep": "",
        NEW_TABLES / ".gitkeep": "",
        HOLDOUT_LINKS / ".gitkeep": "",
        Path("configs/architecture/.gitkeep"): "",
        Path(".dvc/.gitignore"): "/config.local\n/tmp\n/cache\n",
        Path(".dvc/config"): "[core]\n    analytics = false\n    check_update = false\n"
        + "    no_scm = true\n" * (not in_git),
        Path(".dvcignore"): "mlartifacts\n",
    }
    for name, text in support.items():
        if not (folder / name).exists():
            write_text(folder / name, text)
    _ignore(folder / ".gitignore")
    write_text(folder / CONFIG, _settings({**data, "tables": named}))
    write_text(folder / PIPELINE, _stages())
    return dataset.messages


def _copies(folder: Path, tables: Sequence[Path]) -> dict[Path, Path]:
    """Return where each table must be copied to, leaving out those that are there already."""
    if twice := [name for name, n in Counter(table.name for table in tables).items() if n > 1]:
        raise InputError(
            tr("Two tables are called {names}. Rename one.", names=listed(twice)), kind="conflict"
        )
    copies = {}
    for table in tables:
        if not table.is_file():
            raise InputError(
                tr("no such file. To name the project's folder, give --out."),
                kind="missing",
                place=table,
            )
        if not (copy := folder / RAW / table.name).exists():
            copies[table] = copy
        elif not copy.samefile(table):
            raise InputError(
                tr("it exists, and would be replaced. Give that file instead."),
                kind="conflict",
                place=copy,
            )
    return copies


def _start_git(folder: Path) -> bool:
    """Start a git repository if the folder is in none, and return whether it is in one now."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            tr("cannot be written ({cause}). Change --out.", cause=error.strerror),
            kind="external",
            place=folder,
        ) from None
    return shutil.which("git") is not None and any(
        subprocess.run(["git", *arguments], cwd=folder, capture_output=True).returncode == 0
        for arguments in (("rev-parse", "--git-dir"), ("init",))
    )


def _ignore(path: Path) -> None:
    text = path.read_text("utf-8", "surrogateescape") if path.is_file() else ""
    lines = [line for line in _IGNORED if line not in text.splitlines()]
    with path.open("a") as file:
        file.write("\n" * (text[-1:] not in "\n") + "".join(f"{line}\n" for line in lines))


def _settings(data: Mapping[str, Any]) -> str:
    settings = YAML().load(_HOME / CONFIG)
    settings["data"].update(data)
    settings["reliability"].update(_NO_ILLUSTRATION)
    text = _dumped(settings).replace("ILLUSTRATIVE. ", "")
    return _HEADING + text[text.index("format_version:") :]


def _stages() -> str:
    pipeline = YAML().load(_HOME / PIPELINE)
    for name, stage in pipeline["stages"].items():
        stage["cmd"] = f"faultcast stage {name}"
        stage["deps"] = [path for path in stage["deps"] if not path.startswith(_SOURCE_FOLDERS)]
    return _dumped(pipeline)


def _dumped(document: Any) -> str:
    writer, text = YAML(), StringIO()
    writer.indent(mapping=2, sequence=4, offset=2)
    writer.width = 200
    writer.representer.add_representer(
        type(None), lambda dumper, _: dumper.represent_scalar("tag:yaml.org,2002:null", "null")
    )
    writer.dump(document, text)
    return text.getvalue()
