"""Stage results as JSON files, so that nothing in a DVC cache or remote is a pickle."""

import base64
from io import BytesIO
from pathlib import Path
from typing import Annotated, Any, TypeVar

import numpy as np
from pydantic import PlainSerializer, PlainValidator, TypeAdapter, ValidationError

from faultcast.errors import InputError
from faultcast.messages import tr
from faultcast.tables.writing import write_bytes

Result = TypeVar("Result")


def _array_to_text(array: np.ndarray) -> str:
    stored = BytesIO()
    np.save(stored, array, allow_pickle=False)
    return _bytes_to_text(stored.getvalue())


def _bytes_to_text(content: bytes) -> str:
    return base64.b64encode(content).decode()


def _array_from_text(text: str) -> np.ndarray:
    return np.load(BytesIO(base64.b64decode(text)), allow_pickle=False)


# JSON has no arrays of floats or bytes, so fields of these types are stored in base64.
Array = Annotated[np.ndarray, PlainValidator(_array_from_text), PlainSerializer(_array_to_text)]
Blob = Annotated[
    bytes, PlainValidator(lambda text: base64.b64decode(text)), PlainSerializer(_bytes_to_text)
]


def save(path: Path, kind: Any, result: Any) -> None:
    write_bytes(path, TypeAdapter(kind).dump_json(result))


def load(path: Path, kind: type[Result]) -> Result:
    try:
        return TypeAdapter(kind).validate_json(path.read_bytes())
    except (OSError, ValidationError):
        raise InputError(
            tr("it is missing, or another version of faultcast wrote it. Run `dvc repro --force`."),
            kind="malformed",
            place=path,
        ) from None
