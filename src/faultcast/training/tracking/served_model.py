"""The registered model. MLflow stores this file as code, so nothing is pickled."""

from typing import Any

import pandas as pd
from mlflow.models import set_model
from mlflow.pyfunc import PythonModel

from faultcast.scoring import load_model


class DefectModel(PythonModel):
    def load_context(self, context: Any) -> None:
        self._model = load_model(context.artifacts["model"])

    def predict(self, context: Any, model_input: pd.DataFrame, params: Any = None) -> pd.DataFrame:
        return self._model.score(pd.DataFrame(model_input))


set_model(DefectModel())
