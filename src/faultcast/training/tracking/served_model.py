"""The registered model. MLflow stores this file as code, so nothing is pickled."""

import inspect
import logging
import sys
from collections.abc import Callable
from pathlib import Path
from types import ModuleType
from typing import Any, TextIO

import mlflow.pyfunc
import pandas as pd
from mlflow.exceptions import MlflowException
from mlflow.models import set_model
from mlflow.protos.databricks_pb2 import INVALID_PARAMETER_VALUE
from mlflow.pyfunc import PythonModel
from mlflow.types.schema import AnyType, Schema

from faultcast.errors import InputError, listed, quoted
from faultcast.messages import tr
from faultcast.scoring.data_checks.findings import BROKEN_COLUMN
from faultcast.scoring.model import Model
from faultcast.tables.decoding import decode
from faultcast.tables.delimited import read_delimited
from faultcast.tables.metrics import MetricColumns
from faultcast.tables.options import ReadOptions
from faultcast.tables.reader import read_table


class BadRequest(MlflowException, InputError):
    """MLflow's server answers with status 400 and this text, and hides that of other errors."""


class DefectModel(PythonModel):
    def load_context(self, context: Any) -> None:
        self._model = Model(Path(context.artifacts["model"]).read_bytes(), "model.fcm")
        # MLflow has no setting that passes on the columns which a signature does not name.
        metrics = frozenset(metric.name for metric in self._model.manifest.metrics)
        _skip_schema(mlflow.pyfunc, "_validate_prediction_input", "input_schema", metrics)
        if server := sys.modules.get("mlflow.pyfunc.scoring_server"):
            _skip_schema(server, "parse_csv_input", "schema", metrics, _csv_as_text)

    def predict(self, context: Any, model_input: pd.DataFrame, params: Any = None) -> pd.DataFrame:
        frame = pd.DataFrame(model_input)
        try:
            self._require_metrics(frame)
            scores = self._model.score(frame)
        except InputError as error:
            raise _refusal(error) from None
        for note in scores.attrs["notes"]:
            if getattr(note, "kind", None) == BROKEN_COLUMN:
                logging.getLogger("faultcast").warning("%s", note)
        return scores

    def _require_metrics(self, frame: pd.DataFrame) -> None:
        """Name the missing columns without the advice on flags that `score` would add."""
        absent = list(self._model.manifest.metrics)
        if len(frame.columns):
            header = read_table(frame.head(1))
            columns = MetricColumns(header, header.columns)
            absent = [metric for metric in absent if not columns.has(metric.key)]
        if absent:
            names = listed((quoted(metric.name) for metric in absent), 300)
            raise InputError(
                tr("The input is missing columns that the model needs: {names}.", names=names),
                kind="missing",
            )


def _refusal(error: InputError) -> BadRequest:
    refusal = BadRequest(str(error), INVALID_PARAMETER_VALUE)
    refusal.kind, refusal.place = error.kind, error.place
    return refusal


def _csv_as_text(csv_input: TextIO, schema: None) -> pd.DataFrame:
    """Read a request's cells as `score` reads a file's. pandas would take module `007` for 7."""
    try:
        text = decode(csv_input.read().encode(), "request", "utf-8")
        return read_delimited(text, "request", ReadOptions(delimiter=",")).cells
    except InputError as error:
        raise _refusal(error) from None


def _skip_schema(
    module: ModuleType,
    function: str,
    parameter: str,
    metrics: frozenset[str],
    substitute: Callable[..., Any] | None = None,
) -> None:
    """Wrap a function of MLflow so that it ignores this model's input schema, and no other."""
    original = getattr(module, function)
    if not hasattr(original, "faultcast_models"):
        models: set[frozenset[str]] = set()
        signature = inspect.signature(original)

        def wrapper(*args: Any, **kwargs: Any) -> Any:
            call = signature.bind(*args, **kwargs)
            if _untyped_columns(call.arguments.get(parameter)) in models:
                call.arguments[parameter] = None
                return (substitute or original)(*call.args, **call.kwargs)
            return original(*call.args, **call.kwargs)

        vars(wrapper)["faultcast_models"] = models
        setattr(module, function, wrapper)
    getattr(module, function).faultcast_models.add(metrics | {"module"})


def _untyped_columns(schema: Schema | None) -> frozenset[str] | None:
    if schema is None or not all(isinstance(column.type, AnyType) for column in schema.inputs):
        return None
    return frozenset(map(str, schema.input_names()))


set_model(DefectModel())
