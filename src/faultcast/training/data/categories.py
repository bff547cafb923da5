"""The categorical columns of an estimator's data frame."""

from typing import Any

import numpy as np
import pandas as pd
from sklearn.utils.validation import validate_data

from faultcast.errors import InputError, quoted
from faultcast.messages import tr
from faultcast.tables.frames import table_from_frame
from faultcast.tables.table import Table

MAX_CATEGORIES = 30


def validated(estimator: Any, X: Any, y: Any = "no_validation", *, reset: bool = True) -> Any:
    """Do as `validate_data`, with each category as its position in `estimator.categories_`.

    An empty cell, and a category that is not listed there, become -1.
    """
    if reset:
        estimator.categories_ = _categories(X) if isinstance(X, pd.DataFrame) else {}
    if estimator.categories_ and np.ndim(X) == 2:
        X = pd.DataFrame(X).copy(deep=False)
        for at, levels in estimator.categories_.items():
            if at < X.shape[1]:
                X.isetitem(at, pd.Index(levels).get_indexer(_alone(X, at).text("column")))
    least = {"ensure_min_samples": 2} if reset else {}
    return validate_data(estimator, X, y, reset=reset, ensure_all_finite="allow-nan", **least)


def _categories(X: pd.DataFrame) -> dict[int, list[str]]:
    """Return the commonest values of each categorical column, by its position."""
    found = {}
    for at, (name, dtype) in enumerate(X.dtypes.items()):
        is_declared = isinstance(dtype, pd.CategoricalDtype) and not dtype.ordered
        # Numbers with a stray word among them stay numbers, so that the word is refused.
        if dtype.kind != "O" or not (is_declared or _alone(X, at).kind("column") == "text"):
            continue
        text = _alone(X, at).text("column")
        counts = text[text != ""].value_counts().sort_index()
        if len(counts) > MAX_CATEGORIES and counts.max() == 1:
            raise InputError(
                tr("every value of {name} is different, as names are. Drop it.", name=quoted(name)),
                place="X",
            )
        found[at] = sorted(
            counts.sort_values(ascending=False, kind="stable").index[:MAX_CATEGORIES]
        )
    return found


def _alone(X: pd.DataFrame, at: int) -> Table:
    """Read a column as a table to score is read, so that both spell its values alike."""
    return table_from_frame(pd.DataFrame({"column": X.iloc[:, at].reset_index(drop=True)}))
