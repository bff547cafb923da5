"""Open a model file while the rest of the scoring code is still being imported."""

import os
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import TYPE_CHECKING

from faultcast.scoring.graphs import read_contents

if TYPE_CHECKING:
    from faultcast.scoring.model import Model


def load_model(path: str | os.PathLike[str]) -> "Model":
    """Open a `model.fcm`. Raises `InputError` if it is cut short, altered or too new."""
    # Building a large forest takes as long as importing pandas, and needs no interpreter lock.
    with ThreadPoolExecutor(1) as pool:
        contents = pool.submit(read_contents, Path(path), os.fspath(path))
        from faultcast.scoring.model import Model

        return Model(contents.result(), os.fspath(path))
