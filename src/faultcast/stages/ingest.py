"""Read and clean the tables, and split their rows."""

from pathlib import Path

from faultcast.errors import InputError, listed
from faultcast.messages import notice, tr
from faultcast.stages.table import Context
from faultcast.training.data.dataset import Dataset
from faultcast.training.data.ingest import ingest, named_tables
from faultcast.training.data.public_datasets import RAW
from faultcast.training.data.splits import OuterSplit, make_splits
from faultcast.training.ensemble.stacking import check_stack
from faultcast.training.learners.own_export import without_unexportable
from faultcast.training.learners.spec import learner_specs
from faultcast.training.selection.voting import check_selectors
from faultcast.training.settings import Settings
from faultcast.training.tracking.dvc_workspace import (
    HOLDOUT_LINKS,
    NEW_TABLES,
    copy_untracked_tables,
)


def run(context: Context) -> tuple[Dataset, list[OuterSplit]]:
    settings = context.settings
    check_settings(settings)
    if context.under_dvc:
        copy_untracked_tables()
        _check_dvc_project(context)
        if "score" in context.dvc_stages:  # Later stages depend on these folders.
            NEW_TABLES.mkdir(exist_ok=True)
            HOLDOUT_LINKS.mkdir(exist_ok=True)
    dataset = ingest(context.tables, settings.data)
    for text in dataset.messages:
        context.note(text)
    specs, notes = without_unexportable(learner_specs(settings), dataset)
    for text in notes:
        context.note(text)
    check_stack(specs, settings.stack)
    return dataset, make_splits(dataset, settings.split, settings.seed)


def check_settings(settings: Settings) -> None:
    """Refuse settings that a later stage would refuse, before any time is spent."""
    if settings.study is not None:
        raise InputError(
            tr(
                "These settings have a `study` section. A study runs a protocol that leaks, and so "
                "never saves a model: run it with `faultcast study`."
            ),
            kind="conflict",
        )
    check_selectors(settings.select)
    check_stack(learner_specs(settings), settings.stack)


def _check_dvc_project(context: Context) -> None:
    settings = context.settings
    if not settings.split.protocols:
        raise InputError(
            tr("the DVC pipeline needs a protocol. To train without one, use `faultcast train`."),
            kind="missing",
            place="split.protocols",
        )
    tables = named_tables(settings.data)
    for table in tables:
        if not Path(table).absolute().is_relative_to(RAW.absolute()):
            raise InputError(
                tr("move it into {folder}/, where DVC notices its changes.", folder=RAW),
                place=table,
            )
    named = {Path(table).absolute() for table in (*tables, settings.track.holdout or "")}
    unused = [
        path
        for path in sorted(RAW.rglob("[!.]*"))
        if path.is_file() and path.suffix != ".dvc" and path.absolute() not in named
    ]
    if settings.data.tables and unused:
        text = tr(
            "Not used, since data.tables does not name them: {files}.", files=listed(unused, 5)
        )
        context.note(notice(text, kind="unused_tables"))
