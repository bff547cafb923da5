"""Choose each stack's inputs: prune the correlated metrics, and let the selectors vote."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from faultcast.model.repository_manifest import Input
from faultcast.training.corpus.samples import Sample
from faultcast.training.corpus.settings import CorpusSettings
from faultcast.training.selection.estimators import CorrelationPruner, VotingSelector

# Size is the baseline, so no stack may lose it.
_SIZES = ("loc", "lines_added")
_MAX_ROWS = 12_000


def prune(sample: Sample, settings: CorpusSettings) -> list[Input]:
    frame, size = _frame(sample, sample.inputs), size_input(sample.inputs).metric
    pruner = CorrelationPruner(settings.correlation_threshold, prefer=[size])
    kept = pruner.fit(frame).get_support()
    return [one for one, is_kept in zip(sample.inputs, kept, strict=True) if is_kept]


def vote(
    sample: Sample, inputs: Sequence[Input], settings: CorpusSettings
) -> tuple[list[Input], dict[str, list[str]]]:
    """Return the inputs that are kept, and the selectors that chose each metric."""
    selector = VotingSelector(
        settings.selectors,
        votes_needed=settings.votes_needed,
        inner_folds=min(3, int(sample.repository.max()) + 1),
        settings={"most_rows": _MAX_ROWS},
        random_state=settings.seed,
    ).fit(_frame(sample, inputs), sample.label, groups=sample.repository)
    kept = [
        one
        for one, is_kept in zip(inputs, selector.get_support(), strict=True)
        if is_kept or one == size_input(inputs)
    ]
    ballots = {str(name): list(row.index[row]) for name, row in selector.ballots_.iterrows()}
    return kept, ballots


def size_input(inputs: Sequence[Input]) -> Input:
    return next(one for size in _SIZES for one in inputs if one.metric == size)


def _frame(sample: Sample, inputs: Sequence[Input]) -> pd.DataFrame:
    """The selectors take signed logarithms, which this undoes so that they see the inputs."""
    matrix = sample.matrix(inputs).astype(float)
    values = np.sign(matrix) * np.expm1(np.abs(matrix))
    return pd.DataFrame(values, columns=[one.metric for one in inputs])
