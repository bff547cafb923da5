"""Load a saved model, score with it and judge it. No training library is imported."""

from faultcast.scoring.evaluation import Evaluation, evaluate
from faultcast.scoring.model import Model, load_model

__all__ = ["Evaluation", "Model", "evaluate", "load_model"]
