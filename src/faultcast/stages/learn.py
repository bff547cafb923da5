"""Fit the learners. The two families are separate stages, so that DVC can rerun one alone."""

from faultcast.messages import tr
from faultcast.stages.table import Context
from faultcast.training.data.dataset import Dataset
from faultcast.training.data.splits import FINAL, OuterSplit
from faultcast.training.learners.learn import FitResults, learn
from faultcast.training.learners.own_export import not_saved, without_unexportable
from faultcast.training.learners.spec import learner_specs
from faultcast.training.selection.voting import Vote


def classical(
    context: Context, dataset: Dataset, splits: list[OuterSplit], votes: dict[str, Vote]
) -> FitResults:
    return _fit_family(context, dataset, splits, votes, is_network=False)


def networks(
    context: Context, dataset: Dataset, splits: list[OuterSplit], votes: dict[str, Vote]
) -> FitResults:
    return _fit_family(context, dataset, splits, votes, is_network=True)


def _fit_family(
    context: Context,
    dataset: Dataset,
    splits: list[OuterSplit],
    votes: dict[str, Vote],
    *,
    is_network: bool,
) -> FitResults:
    settings = context.settings
    specs = [spec for spec in learner_specs(settings) if spec.is_network == is_network]
    specs, _ = without_unexportable(specs, dataset)
    learned = learn(dataset, splits, votes, specs, settings.tune, context.journal, context.workers)
    for spec in specs:
        fitted = learned.fitted[FINAL].get(spec.name)
        if spec.stacks and fitted and not fitted.stacks:
            context.note(not_saved(spec.name, tr("its export failed after training")))
    return learned
