"""The learners, all scikit-learn estimators, and their way to ONNX."""

from faultcast.training.learners.catalogue import LEARNERS
from faultcast.training.learners.recipe import Recipe, recipes

__all__ = ["LEARNERS", "Recipe", "recipes"]
