"""The model that ships in the package. configs/starter.yaml says how it is built."""

from importlib.resources import files

from faultcast.scoring.model import Model

_CAUTION = (
    "The starter model was trained on other projects (NASA's, in C and C++), so trust its ranking "
    "more than its probabilities. To train on your own: faultcast mine . --out history.csv, then "
    "faultcast train history.csv."
)


def starter_model() -> Model:
    content = files("faultcast.scoring").joinpath("starter.fcm").read_bytes()
    model = Model(content, "the starter model")
    model.manifest = model.manifest.model_copy(update={"cautions": (_CAUTION,)})
    return model
