"""The model that a file's contents make, and the models in the package."""

from functools import cache
from importlib.resources import files
from typing import TYPE_CHECKING

from faultcast.messages import tr
from faultcast.model.archive import REPOSITORY_FILE
from faultcast.model.manifest import Manifest
from faultcast.model.onnx_session import Contents
from faultcast.scoring.model import Model

if TYPE_CHECKING:
    from faultcast.scoring.repository.model import RepositoryModel


def model_of(contents: Contents, origin: str) -> "Model | RepositoryModel":
    if isinstance(contents[0], Manifest):
        return Model(contents, origin)
    from faultcast.scoring.repository.model import RepositoryModel

    return RepositoryModel(contents, origin)


def starter_model() -> Model:
    """Return the model for code that has no history. configs/starter.yaml builds it."""
    content = files("faultcast.scoring").joinpath("starter.fcm").read_bytes()
    model = Model(content, tr("the starter model"))
    caution = tr(
        "The starter model was trained on other projects (NASA's, in C and C++), and ranks about "
        "as size does. Trust its ranking more than its probabilities."
    )
    model.manifest = model.manifest.model_copy(update={"cautions": (caution,)})
    return model


def repository_model(file: str = REPOSITORY_FILE) -> "RepositoryModel":
    """Return the model for code with history. configs/corpus.yaml builds it."""
    from faultcast.scoring.repository.model import RepositoryModel

    content = files("faultcast.scoring.repository").joinpath(file).read_bytes()
    return RepositoryModel(content, tr("the repository model"))


@cache
def baseline_model() -> "RepositoryModel":
    """Return the model behind the metric `baseline_risk`.

    Users' models were trained on that metric, so this file is never replaced.
    """
    return repository_model("baseline.fcm")
