"""Convert results to the plain values that strict JSON can hold."""

from typing import Any

import numpy as np

from faultcast.versions import versioned


def finite(value: Any) -> Any:
    """Replace NaN and infinity with `None`. The caller should give the reason beside each."""
    if isinstance(value, dict):
        return {key: finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple | np.ndarray):
        return [finite(item) for item in value]
    if isinstance(value, float):
        return float(value) if np.isfinite(value) else None
    return value.item() if isinstance(value, np.generic) else value


def json_result(**values: Any) -> dict[str, Any]:
    """Return what a command prints with --json: the format's version, then these values."""
    return versioned(finite(values))
