"""What to look at first: the expected faults for each line that must be read."""

import numpy as np
import pandas as pd

from faultcast.code.metrics.table import Level

OPENING_LINES = {"function": 10, "file": 50}
"""The effort of finding and understanding a unit, counted as so many more lines to read."""

_WEIGHT_OF_MINOR_CODE = 0.2
_PIPELINE = r"\.|Jenkinsfile|azure-pipelines|bitbucket-pipelines"
# A short function with no branch is ordinary code. A long one, or such a file, is a table.
_MIN_LINES_OF_DATA = {"function": 20, "file": 0}


def per_kloc(amount: np.ndarray, metrics: pd.DataFrame, level: Level) -> np.ndarray:
    return 1000 * amount / (metrics["loc"].to_numpy() + OPENING_LINES[level])


def priority(faults: np.ndarray, metrics: pd.DataFrame, level: Level) -> np.ndarray:
    """Examples, tables of constants and CI pipelines are fixed too, but nobody reads them first."""
    branches = metrics["cyclomatic_complexity"] - metrics.get("functions", 1)
    # Code with no tokens was not parsed, so nothing is known of its branches.
    is_parsed = (metrics["halstead_length"] > 0) | (metrics["loc"] == 0)
    is_data = is_parsed & (branches <= 0) & (metrics["loc"] >= _MIN_LINES_OF_DATA[level])
    is_pipeline = ~is_parsed & metrics["path"].str.match(_PIPELINE) if "path" in metrics else False
    is_minor = ((metrics["is_peripheral"] > 0) | is_data | is_pipeline).to_numpy()
    return per_kloc(faults, metrics, level) * np.where(is_minor, _WEIGHT_OF_MINOR_CODE, 1)
