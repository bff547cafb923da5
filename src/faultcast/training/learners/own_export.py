"""Find out, before training, which of the user's own learners a model file can hold."""

import numpy as np

from faultcast.messages import notice, tr
from faultcast.training.data.dataset import Dataset
from faultcast.training.data.features import fit_features, ratio_keys
from faultcast.training.learners.checked_export import NotExportable, faithful_graph
from faultcast.training.learners.cross_fit import fit, probability
from faultcast.training.learners.spec import LearnerSpec

_ROWS_OF_EACH_CLASS = 200


def without_unexportable(
    specs: list[LearnerSpec], dataset: Dataset
) -> tuple[list[LearnerSpec], list[str]]:
    """Return the learners with the unexportable ones out of the stack, and a note on each."""
    reasons = why_unexportable(specs, dataset)
    return (
        [spec.with_options(in_stack=False) if spec.name in reasons else spec for spec in specs],
        [not_saved(name, reason) for name, reason in reasons.items()],
    )


def why_unexportable(specs: list[LearnerSpec], dataset: Dataset) -> dict[str, str]:
    """Fit each own learner on a sample, and try to export it. Nothing learned here is kept."""
    own = [spec for spec in specs if spec.own and spec.stacks]
    if not own:
        return {}
    order = np.random.default_rng(0).permutation(len(dataset.label))
    rows = np.concatenate([order[dataset.label[order] == c][:_ROWS_OF_EACH_CLASS] for c in (0, 1)])
    X = fit_features(dataset, rows, [*dataset.keys, *ratio_keys(dataset)])[1]
    probes, reasons = X[order[: 10 * _ROWS_OF_EACH_CLASS]], {}
    for spec in own:
        estimator = fit(spec, X[rows], dataset.label[rows])
        try:
            faithful_graph(estimator, probes, probability(estimator, probes))
        except NotExportable as reason:
            reasons[spec.name] = str(reason)
    return reasons


def not_saved(name: str, reason: str) -> str:
    text = tr(
        "{name} will be compared but not saved: {reason}, and a model file holds no code. It "
        "stays out of the stack.",
        name=name,
        reason=reason,
    )
    return notice(text, kind="not_exportable")
