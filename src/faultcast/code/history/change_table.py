"""A row for each main-line change: its features, and whether a later fix blamed it."""

import numpy as np
import pandas as pd

from faultcast.code.history.change_features import ChangeFeatures
from faultcast.code.history.dates import YEAR
from faultcast.code.history.state import History


def change_table(history: History) -> pd.DataFrame:
    """Return `commit`, `time` and the features, indexed by position in `history.changes`."""
    values = np.array(history.change_features, dtype=float).reshape(len(history.changes), -1)
    frame = pd.DataFrame(values, columns=list(ChangeFeatures._fields))
    frame.insert(0, "commit", [change.id for change in history.changes])
    frame.insert(1, "time", [change.time for change in history.changes])
    return frame.loc[[not change.is_imported for change in history.changes]]


def labelled_changes(history: History, years: int) -> pd.DataFrame:
    """Return the changes that added product code, over the last `years` years that have labels.

    `is_blamed` says that within a year a fix named the change as its cause, or that a fix which
    names no cause replaced one of its lines. The last year's changes have no label yet.
    """
    is_blamed = np.zeros(len(history.changes), dtype=int)
    for fix in history.changes:
        for number in fix.names or fix.blames:
            is_blamed[number] |= fix.time - history.changes[number].time <= YEAR
    frame = change_table(history)
    age = history.now - frame["time"]
    wanted = (age >= YEAR) & (age < (years + 1) * YEAR) & (frame["lines_added"] > 0)
    return frame.assign(is_blamed=is_blamed[frame.index])[wanted]
