"""The one way to open a model."""

import os
from concurrent.futures import ThreadPoolExecutor
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from faultcast.model import champion_folder
from faultcast.model.archive import REPOSITORY_FILE, TABLE_FILE
from faultcast.model.onnx_session import read_contents

if TYPE_CHECKING:
    from faultcast.scoring.model import Model
    from faultcast.scoring.repository.model import RepositoryModel


def load_model(path: str | os.PathLike[str]) -> "Model | RepositoryModel":
    """Open a model of tables or of repositories. No training library is imported.

    Parameters
    ----------
    path : str or path
        A model's file, or the folder that training wrote it to. `starter` and `repository` name
        the shipped models, unless a model was saved under that name. `models:/NAME@champion` and
        `models:/NAME/VERSION` name a registered model, which needs the `train` extra.

    Raises
    ------
    InputError
        If the file is cut short, altered, or from a newer faultcast.

    Examples
    --------
    >>> import faultcast
    >>> faultcast.load_model("starter").manifest.level
    'function'
    """
    address = os.fspath(path)
    if address.startswith("models:") and champion_folder.stands_in_for(address):
        path = champion_folder.FOLDER
    elif address.startswith("models:"):
        from faultcast.training.tracking.registry import load_registered

        return load_registered(address)
    candidates = (Path(path), Path(path, TABLE_FILE), Path(path, REPOSITORY_FILE))
    file = next((file for file in candidates if file.is_file()), None)
    if file is None and address in ("starter", "repository"):
        from faultcast.scoring import models

        return models.starter_model() if address == "starter" else models.repository_model()
    file = file or candidates[Path(path).is_dir()]
    origin = address if file == Path(path) else str(file)
    # Building a large forest takes as long as importing pandas, and needs no interpreter lock.
    # It stays on this thread, which can then reuse the memory that it frees.
    with ThreadPoolExecutor(1) as pool:
        importing = pool.submit(import_module, "faultcast.scoring.models")
        contents = read_contents(file, origin)
    return importing.result().model_of(contents, origin)
