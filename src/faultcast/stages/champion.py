"""Keep a copy of the champion among the project's results, where DVC versions it."""

from faultcast.model.champion_folder import FOLDER, RECORD
from faultcast.stages.table import Context
from faultcast.tables.writing import write_bytes, write_json
from faultcast.training.results import files
from faultcast.versions import versioned


def run(context: Context) -> None:
    track = context.settings.track
    if not track.enabled:  # With no registry there is no contest, and the latest model is used.
        write_bytes(FOLDER / files.MODEL, (context.folder / files.MODEL).read_bytes())
        write_json(FOLDER / RECORD, versioned({"model": track.model_name, "version": None}))
        return
    from faultcast.training.tracking import project_champion
    from faultcast.training.tracking.client import connected, experiment_id

    with connected(create=True) as client:
        experiment = experiment_id(client, track.experiment)
        project_champion.adopt_champion(client, experiment, context.settings)
        project_champion.store(client, track.model_name)
