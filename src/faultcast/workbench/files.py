"""Open and save model files for the page, and pack a folder of exports as one download."""

import base64
import shutil
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, get_args

from faultcast.errors import InputError
from faultcast.messages import tr
from faultcast.reliability.architecture.model_file.adjacency_matrix import Holds, matrix_model
from faultcast.tables import read_table
from faultcast.tables.documents import read_document, read_text
from faultcast.versions import versioned
from faultcast.workbench.model_text import at_its_line, json_values, written
from faultcast.workbench.request import TaskRequest, TaskResult

_MATRICES = (".csv", ".tsv", ".xlsx")


def opened(request: TaskRequest) -> TaskResult:
    """Return an uploaded model file's content. An adjacency matrix is turned into a model."""
    return opened_model(request, _keys_and_values)


def text_of_file(request: TaskRequest) -> TaskResult:
    """Return the text of a model that was refused, so that it can be corrected on the page."""
    with request.upload() as path:
        return {"text": None if path.suffix.lower() in _MATRICES else read_text(path)}


def saved(request: TaskRequest) -> TaskResult:
    earlier = request.fields.get("text")
    return {"text": written(versioned(request.model()), str(earlier or ""))}


def opened_model(request: TaskRequest, read: Callable[[Path], dict[str, Any]]) -> TaskResult:
    """Return the model that `read` finds in an upload, and its text. An error gets its line."""
    note = text = None
    with request.upload() as path:
        if path.suffix.lower() in _MATRICES:
            holds = next((kind for kind in get_args(Holds) if kind == request.text("matrix")), None)
            model, note = matrix_model(read_table(path), holds)
            note = note.replace(str(path), path.name)
        else:
            try:
                model, text = read(path), read_text(path)
            except InputError as error:
                has_key = getattr(error.place, "key", None)
                raise (at_its_line(error, path, None) if has_key else error) from None
    modules = model.get("modules")
    if isinstance(modules, dict) and any(str(name).isdigit() for name in modules):
        # A run starts at the first module, and JavaScript moves such keys to the front.
        model["start"] = model.get("start") or str(next(iter(modules)))
    return {"model": json_values(model), "note": note, "text": text}


def zipped(write: Callable[[Path], object]) -> TaskResult:
    with TemporaryDirectory() as scratch:
        folder = Path(scratch, "chain")
        write(folder)
        archive = Path(shutil.make_archive(str(folder), "zip", folder))
        return {"bytes": base64.b64encode(archive.read_bytes()).decode()}


def _keys_and_values(path: Path) -> dict[str, Any]:
    if not isinstance(model := read_document(path), dict):
        raise InputError(tr("a model must be keys and values."), kind="malformed", place=path)
    return model
