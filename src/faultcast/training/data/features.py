"""Choose the features that a learner is given, and standardise them on the training rows."""

from collections.abc import Sequence

import numpy as np

from faultcast.model.manifest import Feature
from faultcast.training.data.dataset import OVER, Dataset

# Nearly every metric grows with size. A ratio describes a module independently of its size.
_RATIOS = (
    ("comment_loc", "loc"),
    ("blank_loc", "loc"),
    ("executable_loc", "loc"),
    ("code_and_comment_loc", "loc"),
    ("cyclomatic_complexity", "loc"),
    ("halstead_length", "loc"),
    ("unique_operands", "loc"),
    ("comment_loc", "blank_loc"),
    ("halstead_length", "executable_loc"),
    ("cyclomatic_complexity", "halstead_length"),
    ("essential_complexity", "cyclomatic_complexity"),
    ("design_complexity", "cyclomatic_complexity"),
    ("branch_count", "cyclomatic_complexity"),
    ("unique_operands", "total_operands"),
    ("unique_operators", "total_operators"),
    ("unique_operators", "unique_operands"),
    ("total_operators", "total_operands"),
)
# The lines that no line count covers. They differ by project and counting tool: trees gain from
# that, while smooth learners extrapolate it to other projects and lose.
_OTHER_LINES = ("loc", "executable_loc", "comment_loc", "blank_loc", "code_and_comment_loc")
_MIN_SPREAD = 1e-9


def ratio_keys(dataset: Dataset) -> list[str]:
    """List the ratios that a table's metrics allow. A corpus has ratios among its metrics."""
    known = set() if dataset.corpus else set(dataset.keys)
    return [OVER.join(pair) for pair in _RATIOS if known.issuperset(pair)]


def fit_features(
    dataset: Dataset, train: np.ndarray, keys: Sequence[str], *, other_lines: bool = False
) -> tuple[tuple[Feature, ...], np.ndarray]:
    """Return the features for some metrics and ratios, size first, and their values in every row.

    They are scaled on the `train` rows. Those that are constant there are left out.
    """
    size_first = sorted(keys, key=lambda key: key != dataset.size or dataset.size_is_stand_in)
    wanted = [
        Feature(kind="ratio" if OVER in key else "log", metrics=tuple(key.split(OVER)))
        for key in size_first
    ]
    if other_lines and not dataset.corpus and set(_OTHER_LINES) <= set(dataset.keys):
        wanted.append(Feature(kind="remainder", metrics=_OTHER_LINES))
    unscaled = dataset.scaling.unscaled(dataset.filled(train), dataset.keys, wanted)
    seen = unscaled[train]
    means, spreads = seen.mean(axis=0).tolist(), seen.std(axis=0).tolist()
    kept = [at for at, spread in enumerate(spreads) if spread > _MIN_SPREAD or at == 0]
    features = tuple(
        wanted[at].model_copy(update={"mean": means[at], "spread": max(spreads[at], _MIN_SPREAD)})
        for at in kept
    )
    return features, dataset.scaling.scaled(unscaled.take(kept, axis=1), features)
