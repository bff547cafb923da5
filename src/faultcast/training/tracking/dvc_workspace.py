"""Find the real project from inside a temporary DVC workspace.

`dvc exp run --temp` and `--queue` run the stages in a copy of the project under `.dvc/tmp`. The
copy lacks the files that git ignores, and DVC deletes it afterwards.
"""

import os
import shutil
from pathlib import Path

from faultcast.errors import InputError
from faultcast.messages import tr

_TABLES = Path("data/raw")
NEW_TABLES = Path("data/new")
HOLDOUT_LINKS = Path("data/holdout")


def is_experiment() -> bool:
    """Tell whether `dvc exp run` started this process."""
    return bool(os.environ.get("DVC_EXP_NAME") or os.environ.get("DVC_EXP_BASELINE_REV"))


def watch_holdout(holdout: str | None) -> str | None:
    """Link to a holdout from a folder that DVC watches, and return the path to read it at.

    A stage's dependencies cannot follow a setting that may be null.
    """
    folder = HOLDOUT_LINKS if HOLDOUT_LINKS.is_dir() else _TABLES
    (link := folder / ".holdout").unlink(missing_ok=True)
    if holdout is None:
        return None
    path = Path(holdout) if Path(holdout).exists() else project_folder() / holdout
    if path.is_file() and not path.absolute().is_relative_to(_TABLES.absolute()):
        try:
            link.symlink_to(os.path.relpath(path.absolute(), folder.resolve()))
        except (OSError, ValueError):  # Windows allows few users to make links.
            message = tr("move it into {folder}/, where DVC notices its changes.", folder=_TABLES)
            raise InputError(message, place=holdout) from None
    return str(path) if path.exists() else holdout


def project_folder() -> Path:
    """Return the current folder, or the folder that it is a temporary copy of."""
    current = Path.cwd().resolve()
    root = os.environ.get("DVC_ROOT")
    if not root or not current.is_relative_to(Path(root, ".dvc", "tmp").resolve()):
        return current
    copy = next((path for path in (current, *current.parents) if (path / ".dvc").is_dir()), current)
    return Path(root).resolve() / current.relative_to(copy)


def copy_untracked_tables() -> None:
    """Give a temporary workspace the project's tables that neither git nor DVC brought along."""
    project = project_folder()
    if project == Path.cwd().resolve() or _is_versioned(project, _TABLES):
        return
    for folder, _, names in os.walk(project / _TABLES, followlinks=True):
        for name in names:
            table = Path(folder, name).relative_to(project)
            if not (table.exists() or table.suffix == ".dvc" or _is_versioned(project, table)):
                table.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(project / table, table)


def _is_versioned(project: Path, table: Path) -> bool:
    """Whether `dvc add` covers a path. DVC then decides which version an experiment gets."""
    return any(Path(project, f"{path}.dvc").is_file() for path in (table, *table.parents[:-1]))
