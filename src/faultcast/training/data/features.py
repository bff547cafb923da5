"""Choose the features that a learner is given, and standardise them on the training rows."""

from collections.abc import Sequence

import numpy as np

from faultcast.model.features import OF_TABLES
from faultcast.model.manifest import Feature
from faultcast.training.data.dataset import Dataset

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


def fit_features(
    dataset: Dataset,
    train: np.ndarray,
    metrics: Sequence[str],
    *,
    ratios: bool = False,
    other_lines: bool = False,
) -> tuple[tuple[Feature, ...], np.ndarray]:
    """Return the features, size first, and their values in every row, scaled on `train`."""
    size_first = sorted(metrics, key=lambda key: key != dataset.size or dataset.size_is_stand_in)
    wanted = [Feature(kind="log", metrics=(key,)) for key in size_first]
    derived = [Feature(kind="ratio", metrics=pair) for pair in _RATIOS if ratios]
    if other_lines:
        derived.append(Feature(kind="remainder", metrics=_OTHER_LINES))
    wanted += [feature for feature in derived if set(feature.metrics) <= set(dataset.keys)]
    values = dataset.filled(train)
    seen = OF_TABLES.unscaled(values[train], dataset.keys, wanted)
    features = tuple(
        feature.model_copy(update={"mean": float(mean), "spread": float(max(spread, _MIN_SPREAD))})
        for feature, mean, spread in zip(wanted, seen.mean(axis=0), seen.std(axis=0), strict=True)
        if spread > _MIN_SPREAD or feature is wanted[0]
    )
    return features, OF_TABLES.transform(values, dataset.keys, features)
