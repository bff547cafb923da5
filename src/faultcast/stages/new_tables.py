"""Score and monitor the unlabelled metrics of new code, with the champion."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from faultcast.errors import InputError
from faultcast.evaluation.monitoring import monitor_table
from faultcast.messages import counted, tr
from faultcast.model.champion_folder import FOLDER, stored_record
from faultcast.report.monitoring.page import monitoring_report
from faultcast.scoring.model import Model
from faultcast.stages.table import Context
from faultcast.tables.reader import read_table
from faultcast.tables.table import Table
from faultcast.tables.writing import write_csv, write_json, write_text
from faultcast.training.results import files
from faultcast.training.tracking.dvc_workspace import NEW_TABLES, is_experiment


def score(context: Context) -> None:
    folder, data = _emptied(context.folder / files.SCORES), context.settings.data
    for champion, table in _new_tables(context):
        scored = champion.scored(table, id=data.id, progress=context.workers.progress)
        for text in scored.notes:
            context.note(text)
        write_csv(path := folder / f"{table.name}.csv", scored.frame)
        context.note(tr("Wrote {rows} to {out}.", rows=counted(len(table), "row"), out=path))


def monitor(context: Context) -> None:
    folder, track = _emptied(context.folder / files.MONITORING), context.settings.track
    for champion, table in _new_tables(context):
        # These tables may not have the label yet, nor the columns that training leaves out.
        roles = context.settings.data.roles
        label = roles.label if roles.label in table.columns else None
        roles = replace(roles, label=label, positive=label and roles.positive, ignore=(), keep=())
        result = monitor_table(champion, table, roles=roles)
        write_json(folder / f"{table.name}.json", result.to_dict())
        write_text(folder / f"{table.name}.html", monitoring_report(result))
        context.show(f"{table.name}: {result.text}")
        version = (stored_record(track.model_name) or {}).get("version")
        if track.enabled and version and not is_experiment():
            from faultcast.training.tracking.releases import record_new_table

            record_new_table(track.model_name, version, table.name, result)


def _new_tables(context: Context) -> Iterator[tuple[Model, Table]]:
    paths = [p for p in sorted(NEW_TABLES.glob("[!.]*")) if p.is_file() and p.suffix != ".dvc"]
    if not paths:
        return
    if not (FOLDER / files.MODEL).is_file():
        message = tr(
            "there is no champion to score these tables with. {file} says why the model was held "
            "back. To use it all the same, run `faultcast promote`.",
            file=context.folder / files.PROMOTION,
        )
        raise InputError(message, kind="missing", place=NEW_TABLES)
    champion = Model((FOLDER / files.MODEL).read_bytes(), str(FOLDER / files.MODEL))
    names: set[str] = set()
    for path in paths:
        table = read_table(path, context.settings.data.reading)
        if table.name in names:
            message = tr("another table here has the same name. Rename one.")
            raise InputError(message, kind="conflict", place=path)
        names.add(table.name)
        yield champion, table


def _emptied(folder: Path) -> Path:
    """DVC needs the folder to exist, and does not restore one that is empty."""
    for path in folder.glob("*.*"):
        path.unlink()
    write_text(folder / ".keep", "")
    return folder
