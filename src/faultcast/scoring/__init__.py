"""Load a saved model, score with it and judge it. No training library is imported."""

from typing import TYPE_CHECKING

from faultcast.lazy import lazy_names

if TYPE_CHECKING:
    from faultcast.api.loading import load_model
    from faultcast.evaluation.holdout import evaluate
    from faultcast.scoring.model import Model

__all__ = ["Model", "evaluate", "load_model"]

_HOMES = {"Model": "model", "evaluate": ".evaluation.holdout", "load_model": ".api.loading"}
__getattr__ = lazy_names(__name__, _HOMES)
