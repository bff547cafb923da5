"""Open and save model files for the page, and pack a folder of exports as one download."""

import base64
import math
import shutil
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, get_args

from faultcast.errors import InputError
from faultcast.messages import tr
from faultcast.reliability.architecture.model_file.adjacency_matrix import Holds, matrix_model
from faultcast.tables import read_table
from faultcast.tables.documents import read_document
from faultcast.tables.writing import to_yaml
from faultcast.versions import versioned
from faultcast.workbench.request import TaskRequest, TaskResult

_MATRICES = (".csv", ".tsv", ".xlsx")


def opened(request: TaskRequest) -> TaskResult:
    """Return an uploaded model file's content. An adjacency matrix is turned into a model."""
    note = None
    with request.upload() as path:
        if path.suffix.lower() in _MATRICES:
            holds = next((kind for kind in get_args(Holds) if kind == request.text("matrix")), None)
            model, note = matrix_model(read_table(path), holds)
            note = note.replace(str(path), path.name)
        elif not isinstance(model := read_document(path), dict):
            raise InputError(tr("a model must be keys and values."), kind="malformed", place=path)
    modules = model.get("modules")
    if isinstance(modules, dict) and any(str(name).isdigit() for name in modules):
        # A run starts at the first module, and JavaScript moves such keys to the front.
        model.setdefault("start", str(next(iter(modules))))
    return {"model": _as_json(model), "note": note}


def saved(request: TaskRequest) -> TaskResult:
    return {"text": to_yaml(versioned(request.model()))}


def zipped(write: Callable[[Path], object]) -> TaskResult:
    with TemporaryDirectory() as scratch:
        folder = Path(scratch, "chain")
        write(folder)
        archive = Path(shutil.make_archive(str(folder), "zip", folder))
        return {"bytes": base64.b64encode(archive.read_bytes()).decode()}


def _as_json(value: Any) -> Any:
    """Turn YAML's dates, infinities and numeric keys, which JSON lacks, into text."""
    if isinstance(value, dict):
        return {str(key): _as_json(item) for key, item in value.items()}
    if isinstance(value, list):
        return [*map(_as_json, value)]
    is_json = value is None or (isinstance(value, int | float) and abs(value) < math.inf)
    return value if is_json else str(value)
