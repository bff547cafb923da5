"""The pipeline's files, which a wheel carries in `files/` and a checkout has at its top."""

import runpy
import sys
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML

from faultcast.errors import InputError, quoted, suggestion

PIPELINE, CONFIG = Path("dvc.yaml"), Path("configs/default.yaml")

_PACKAGED = Path(__file__).with_name("files")
_HOME = _PACKAGED if _PACKAGED.is_dir() else Path(__file__).parents[3]


def original(name: Path) -> Any:
    """With its comments."""
    return YAML().load(_HOME / name)


def run_stage(name: str) -> None:
    """A user's project names stages and no scripts, so that it outlasts changes to them."""
    stages = original(PIPELINE)["stages"]
    if name not in stages:
        raise InputError(f"No stage is called {quoted(name)}. {suggestion(name, stages)}")
    if not CONFIG.is_file():
        raise InputError(f"{CONFIG}: not found. Run this in a folder that `faultcast init` set up.")
    _, script, *arguments = stages[name]["cmd"].split()
    sys.argv = [script, *arguments]
    sys.path.insert(0, str((_HOME / script).parent))
    runpy.run_path(str(_HOME / script), run_name="__main__")
