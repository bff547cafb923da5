"""The MLflow signature of a registered model.

MLflow drops the columns that a signature does not name, and refuses integers for a `double`
column. `score` takes a metric under any of its names and spellings, which no signature can list.
So the signature describes the input, and `served_model` checks it.
"""

from mlflow.models import ModelSignature
from mlflow.types.schema import AnyType, ColSpec, Schema

from faultcast.model.manifest import Manifest


def model_signature(manifest: Manifest) -> ModelSignature:
    """List the model's metrics, and then the column that names modules."""
    inputs = dict.fromkeys([*(metric.name for metric in manifest.metrics), "module"])
    outputs = {
        "module": "string",
        "probability": "double",
        "expected_faults": "double",
        "predicted": "long",
        **({} if manifest.size_is_stand_in else {"size": "double"}),
        "flags": "string",
    }
    return ModelSignature(
        Schema([ColSpec(AnyType(), name, required=False) for name in inputs]),
        Schema([ColSpec(kind, name) for name, kind in outputs.items()]),
    )
